package web

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/project"
)

func TestTheUserSaysWhatTheSeriesAre(t *testing.T) {
	s := newTestServer(app.Request{})
	r := s.after(reply{}, "file - "+exampleFile("prototype.csv"), "file later "+exampleFile("panel-driver.csv"),
		"file - lot.csv:Gray,A,B\n0,0.2,0.2\n64,10,10.2\n128,44,44.5\n255,200,201\n", "view - start")
	if !strings.Contains(r.HTML, "The file has 2 series") || s.reopened(t, r).work().lotSize() != 2 {
		t.Fatalf("no lot of two: %s", r.HTML)
	}
	w := s.reopened(t, s.after(r, "series measured:0 run")).work()
	if m := w.project.History.Measurement; w.lotSize() != 0 || len(m.Readings) != 8 || m.ReaderWarnings != nil {
		t.Errorf("as repeats: %+v", m)
	}
	w = s.reopened(t, s.after(r, "series measured:0 unit")).work()
	if m := w.project.History.Measurement; w.lotSize() != 2 || m.ReaderWarnings != nil {
		t.Errorf("as units: %+v", m)
	}
}

func TestDroppedFilesOfSeriesFindTheirUse(t *testing.T) {
	for name, want := range map[string]project.Role{
		"lot-serial.csv": project.RampFile, "lot-columns.csv": project.RampFile, "lot-sheets.xlsx": project.RampFile,
		"ramp-repeats.csv": project.RampFile, "flicker-columns.csv": project.FlickerFile,
		"flicker-codes.csv": project.FlickerFile, "vt-temperatures.csv": project.CurveFile,
		"divider-resistors.csv": project.OwnFile, "divider-table.md": project.OwnFile,
	} {
		if got := app.Role(name, must(os.ReadFile("../../testdata/series/"+name))); got != want {
			t.Errorf("%s is taken as %s", name, got)
		}
	}
	if got := app.Role("t.csv", []byte("Symbol,Voltage,Panel A,Panel B\nV1,9,9.1,9.2\nV2,5,5.1,5.2\n")); got != project.OwnFile {
		t.Errorf("targets beside their measurements are taken as %s", got)
	}
}

func TestBrowserShowsALotInOneFile(t *testing.T) {
	b := open(t, app.Request{})
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#pick"), []string{must(filepath.Abs("../../testdata/series/lot-columns.csv"))}),
		chromedp.WaitVisible(chromedp.CSS("#series-measured")))
	b.shows("page", "The file has 3 units")
	b.get(`document.querySelector('#ledger-measured').scrollIntoView(), ""`)
	b.picture("series")
	b.click("to-picture")
	b.shows("page", "the worst is Unit 2")
	b.picture("series-graded")
}

package web

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/chip/chiptest"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/part"
)

// These tests are of what the page keeps, and of its one verdict.

var verdictWord = regexp.MustCompile(`<strong>([A-Z ]*)</strong>`)

func (r reply) verdict() string { return verdictWord.FindStringSubmatch(r.HTML)[1] }

func (r reply) work() *work { return newWork(r.Session, nil) }

func (s *server) file(r reply, name string) (data string, ok bool) {
	w := s.send("file", post{Session: r.Session, File: name})
	return w.Body.String(), w.Code == http.StatusOK
}

// reopened drops the saved design on an empty page.
func (s *server) reopened(t *testing.T, r reply) reply {
	t.Helper()
	saved, ok := s.file(r, savedName)
	if !ok {
		t.Fatal(saved)
	}
	return s.after(reply{}, "file - saved.json:"+saved)
}

func codesOf(r *design.Result) (codes []string) {
	for _, f := range r.Findings {
		codes = append(codes, string(f.Severity)+" "+f.Code)
	}
	slices.Sort(codes)
	return codes
}

func TestEveryFieldSurvivesSavingEditingAndSolvingAfresh(t *testing.T) {
	t.Parallel()
	s := newTestServer(app.Request{})
	for turn, o := range testtool.Sample(option.All, 2, 0) {
		if !o.Saved() {
			continue
		}
		field, value := o.Name, cmp.Or(o.Example, "true")
		if of, price, isPrice := strings.Cut(value, "="); isPrice {
			field, value = pricePrefix+of, price
		}
		start := []string{"example - panel", "option vdd 15", "option samples 100", "option spec-mv 300"}
		if o.Group == option.Panel || o.Name == "spec-dl" {
			start = []string{"example - curve", "option samples 100"}
		}
		if o.Name == "white" || o.Name == "ambient-light" {
			start = append(start, "option gamma dicom", "option white 400")
		}
		var r reply
		for _, name := range part.Names() { // the first part that it suits
			if !o.AppliesTo(must(part.Builtin(name))) {
				continue
			}
			r = s.after(reply{}, append(start, "option part "+name, "option "+field+" "+value)...)
			if w := r.work(); w.err == nil && new(w.result.Values()).Texts(o.Name) != nil {
				break
			}
		}
		for _, edit := range testtool.Sample([]string{"view - design", "cell 1,2 0.5", "solve-again"}, 3, turn) {
			r = s.reopened(t, s.after(r, edit))
			if got := r.work().fieldText(field); got != value {
				t.Errorf("%s is %q after %q, want %q", field, got, edit, value)
			}
		}
	}
}

// Random walks. At each stop the saved design must give the banner's verdict, here and at a terminal.
func TestTheSavedDesignHasThePagesVerdict(t *testing.T) {
	t.Parallel()
	ramp := "file - r.csv:" + string(must(os.ReadFile("../../examples/ramp-2.csv")))
	moves := []string{
		"example - panel", "example - curve", "example - tune", "example - tune", "example - datasheet", ramp, "next-round", "reopen", "reopen",
		"option part add8708", "option part buf20800", "option part buf12840", "option part el5625", "option vdd 13", "option vdd", "option ambient 100",
		"option spec-dl 2", "option samples 100", "option vcom 5", "option vreg 12.5", "option bank 1", "option objective rms", "cell 1,1 11.3", "cell 2,2 3",
		"cell 3,3 1", "nudge VOUT18 490", "nudge OUTB 900", "solve-again", "bind-ramp", "forget-ramp",
	}
	s, rng, r, judged := newTestServer(app.Request{}), rand.New(rand.NewPCG(19, 0)), reply{}, 0
	stops := testtool.Size(12, 120)
	for range stops {
		move := moves[rng.IntN(len(moves))]
		if move != "reopen" {
			r = s.after(r, move, "option samples 100")
		}
		w := r.work()
		if w.err != nil {
			continue
		}
		again := s.reopened(t, r)
		checked := must(w.run(w.onDesign("check"), nil)).Result
		for _, other := range []*design.Result{again.work().result.Result, checked} {
			if other.Fingerprint != w.result.Fingerprint || !slices.Equal(codesOf(other), codesOf(w.result.Result)) {
				t.Fatalf("after %.30q: %s with %q, but saved %s with %q", move, w.result.Fingerprint, codesOf(w.result.Result), other.Fingerprint, codesOf(other))
			}
		}
		judged++
		if move == "reopen" {
			r = again
		}
	}
	if judged < stops/2 {
		t.Errorf("only %d stops had a design", judged)
	}
}

func TestARampThatMissesItsLimitStopsTheForm(t *testing.T) {
	s := newTestServer(app.Request{})
	r := s.after(s.after(reply{}, "example - tune"), "option part add8708", "view - take")
	if !strings.Contains(r.HTML, "Open findings") || !strings.Contains(r.HTML, "measured ΔL* 10.76, and no limit") {
		t.Error("the measurement is no finding")
	}
	r = s.after(r, "option spec-dl 2")
	for _, r := range []reply{r, s.reopened(t, r), s.after(r, "cell 4,1 9.9")} {
		if _, given := s.file(r, "request.xlsx"); given || r.verdict() != "FAILS" {
			t.Errorf("%s, and the form was given: %v", r.verdict(), given)
		}
	}
	forced, _ := s.file(s.after(r, "option force true"), "request.xlsx")
	if back := s.after(reply{}, "file - request.xlsx:"+forced); !strings.Contains(unzipped(forced), "FORCED") || strings.Contains(unzipped(forced), "10.76") || back.verdict() != "FAILS" {
		t.Errorf("the forced form is unmarked, or reads back as %s", back.verdict())
	}
}

func unzipped(book string) string {
	var all bytes.Buffer
	for _, f := range must(zip.NewReader(strings.NewReader(book), int64(len(book)))).File {
		must(io.Copy(&all, must(f.Open())))
	}
	return all.String()
}

func TestTheVendorGetsNoCostsPanelOrNames(t *testing.T) {
	s := newTestServer(app.Request{})
	odd := "file - secret-driver.csv:grey,secret\n0,1.5\n7,1.4\n31,1.3\n63,1.2\n127,1.1\n191,0.9\n223,0.8\n247,0.7\n255,0.6\n"
	r := s.after(reply{}, "example - tune")
	r.Session.Example = ""
	r = s.after(r, odd, "option next-part add8708", "next-round", "option mask-cost 98765", "option price-el5625 4.321", "option volume 54321")
	saved, _ := s.file(r, savedName)
	book, ok := s.file(r, "request.xlsx")
	if !ok {
		t.Fatal(book)
	}
	for _, private := range []string{"98765", "4.321", "54321", "secret", "readings", "greys"} {
		if !strings.Contains(saved, private) || strings.Contains(unzipped(book), private) {
			t.Errorf("%q is not saved, or is in the form", private)
		}
	}
}

func TestClearingAFieldBringsTheTablesRowBack(t *testing.T) {
	s := newTestServer(app.Request{})
	r := s.after(reply{}, "paste - A,13.49\nB,6\nC,1\nVCOM,5\nAVDD,12.5", "option vdd 15", "option vcom 6", "cell 1,1 6.1")
	for _, r := range []reply{r, s.reopened(t, r)} {
		cleared := s.after(r, "option vdd", "option vcom")
		if got := cleared.work().result; r.verdict() != "HOLDS" || cleared.verdict() != "FAILS" || got.SupplyV != 12.5 || *got.VCOM.TargetV != 5 {
			t.Errorf("%s and then %s, on %g V with VCOM %g", r.verdict(), cleared.verdict(), got.SupplyV, *got.VCOM.TargetV)
		}
	}
}

func TestARampStaysWithItsVoltages(t *testing.T) {
	s := newTestServer(app.Request{})
	next := func(r reply) string { return must(r.work().run(r.work().tune(), nil)).Result.Fingerprint }
	measured := s.after(reply{}, "example - tune")
	edited := s.after(measured, "cell 4,1 9.95")
	for _, r := range []reply{edited, s.reopened(t, edited)} {
		if strings.Contains(r.HTML, "Measured ΔL*</dt>") || !slices.Contains(codesOf(r.work().result.Result), "warning ramp-outdated") || next(r) != next(measured) {
			t.Errorf("the ramp is credited to the edited voltages: %q", codesOf(r.work().result.Result))
		}
	}
	if rebound := s.after(edited, "bind-ramp"); !strings.Contains(rebound.HTML, "Measured ΔL*</dt>") || next(rebound) == next(measured) {
		t.Error("the user's word does not move it")
	}
}

func TestARampWaitsForTheLastDigitOfAReference(t *testing.T) {
	s := newTestServer(app.Request{})
	r := s.after(reply{}, "option part el5625", "option refl 0", "paste - channel,code\nOUTA,1800\nOUTR,200", "paste - level,Lv\n0,0.2\n128,40\n255,200")
	r = s.after(s.after(r, "option refh 1"), "option refh 14")
	if r = s.after(r, "view - design", "option refh 15"); !slices.Equal(r.Session.MeasuredV, []float64{1800 * 14.0 / 2048, 200 * 14.0 / 2048}) {
		t.Error(r.Session.MeasuredV)
	}
}

func TestATunedDesignTakesLoadsAndKeepsAllElse(t *testing.T) {
	s := newTestServer(app.Request{})
	tuned := s.after(reply{}, "example - tune", "option next-part add8708", "next-round")
	was := tuned.work().result
	for _, edit := range []string{"cell 0,2 5", "solve-again"} {
		got := s.after(tuned, "cell 0,2 5", edit).work().result
		if got.Fingerprint != was.Fingerprint || *got.UsedOutputs()[0].CurrentMA != 5 || !slices.Contains(codesOf(got.Result), "warning unconfirmed") {
			t.Errorf("after %q: %s, was %s, with %q", edit, got.Fingerprint, was.Fingerprint, codesOf(got.Result))
		}
	}
	if got := s.after(tuned, "cell 4,1 9.9").work().result; *got.UsedOutputs()[4].TargetV != 9.9 || got.Picture == nil {
		t.Error("an edited target is not followed, or the panel is gone")
	}
}

func TestAReopenedDesignBehavesAsBeforeItWasSaved(t *testing.T) {
	s := newTestServer(app.Request{})
	text := func(name string) string { return string(must(os.ReadFile("examples/" + name))) }
	own := []string{"file - v.csv:" + text("prototype.csv") + "#", "file - r.csv:" + text("ramp-1.csv") + "#", "option spec-dl 1", "option name Ann"}
	curve := []string{"file - vt.csv:" + text("panel-vt.csv") + "#", "file - d.csv:" + text("panel-driver.csv") + "#", "option center 7.2", "option drivers 4"}
	for edit, start := range map[string][]string{
		"paste - " + text("prototype.csv"): own, "option drivers 40": curve,
	} {
		before := s.after(reply{}, start...)
		want, got := s.after(before, edit), s.after(s.reopened(t, before), edit)
		if got.verdict() != "FAILS" || !slices.Equal(codesOf(got.work().result.Result), codesOf(want.work().result.Result)) || got.work().fieldText("name") != want.work().fieldText("name") {
			t.Errorf("%.20q: %s with %q", edit, got.verdict(), codesOf(got.work().result.Result))
		}
	}
	other := s.after(s.reopened(t, s.after(reply{}, curve...)), "file - d2.csv:grey,kohm\n0,1\n31,1\n63,1\n95,1\n127,1\n159,1\n191,1\n223,1\n255,")
	if got := other.work().result.Picture.MaxDeltaL; got < 5 {
		t.Errorf("another driver gives ΔL* %g", got)
	}
}

func TestCodesWithoutTargetsCanBeCompared(t *testing.T) {
	s := newTestServer(app.Request{})
	hex, _ := s.file(s.after(reply{}, "example - panel", "option part el5625"), "codes.hex")
	if pdf, _ := s.file(s.after(reply{}, "file - codes.hex:"+hex), "compare.pdf"); !strings.HasPrefix(pdf, "%PDF") {
		t.Error(pdf)
	}
}

func TestNoVerdictStandsBesideARefusedEntry(t *testing.T) {
	s := newTestServer(app.Request{})
	held := s.after(reply{}, "example - datasheet")
	for _, entry := range [][]string{
		{"nudge VOUT1 9", "nudge VOUT1 99", "nudge VOUT1 999"}, {"nudge VOUT1"}, {"option date 1/2/2026"}, {"option price-el5625 dear"},
		{"option mask-cost -5"}, {"cell 1,3 1\t2"}, {"file - picture.png:\x89PNG\x00\x00"},
	} {
		if r := s.after(held, entry...); r.verdict() == "HOLDS" || len(r.Session.Nudges) > 0 {
			t.Errorf("%q: %s, with the nudges %v", entry, r.verdict(), r.Session.Nudges)
		}
	}
	if r := s.after(held, "nudge VOUT1 999", "nudge VOUT1 7"); r.verdict() != "HOLDS" {
		t.Error("a corrected entry gives", r.verdict())
	}
}

func TestLiveAsksBeforeBytesThatWouldBurnAnotherPart(t *testing.T) {
	board := &chiptest.Board{T: t, Part: "el5226", Addresses: []uint16{0x74}, Standard: true}
	q := app.Request{Inputs: []string{"examples/lg-la070wv1.csv"}, Ports: board}
	q.Part, q.BusPath = "el5226", "/dev/i2c-1"
	s := newTestServer(q)
	if page := s.send("view", post{Live: true}).Body.String(); board.Opened != 0 || !strings.Contains(page, "data-do=\\\"confirm") {
		t.Errorf("opened %d times", board.Opened)
	}
	if s.send("view", post{Live: true, Confirmed: true}); board.Opened != 1 {
		t.Errorf("opened %d times after a yes", board.Opened)
	}
}

func TestWorkThatEachReleaseStoredOpens(t *testing.T) {
	for _, folder := range []string{"../../testdata/v1-08545d1/", "../../testdata/v1-2dcac6a/"} {
		var shown map[string]struct{ Fingerprint, Verdict string }
		must(0, json.Unmarshal(must(os.ReadFile(folder+"sessions.json")), &shown))
		for name, want := range shown {
			var stored reply
			must(0, json.Unmarshal(must(os.ReadFile(folder+name)), &stored.Session))
			r := newTestServer(app.Request{}).after(stored)
			if r.verdict() != want.Verdict || !strings.Contains(r.HTML, want.Fingerprint) {
				t.Errorf("%s: %s, want %+v", name, r.verdict(), want)
			}
			for field, text := range stored.Session.Options {
				if r.Session.Options[field] != text {
					t.Errorf("%s: the field %s is lost", name, field)
				}
			}
		}
		if len(shown) < 3 {
			t.Error(shown)
		}
	}
}

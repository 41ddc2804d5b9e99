package web

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/tapgen/tapgen/internal/app"
)

func exampleFile(name string) string {
	return filepath.Base(name) + ":" + string(must(os.ReadFile("../../examples/"+name)))
}

func unitsOf(r reply) (names []string) {
	for _, ramp := range r.Session.ramps() {
		names = append(names, ramp.Name)
	}
	return names
}

func TestRampsThatComeTogetherAreALot(t *testing.T) {
	s := newTestServer(app.Request{})
	r := s.after(reply{}, "file - "+exampleFile("prototype.csv"), "file later "+exampleFile("panel-driver.csv"))
	for _, step := range []struct {
		actions []string
		units   string
	}{
		{[]string{"file - " + exampleFile("ramp-1.csv")}, "ramp-1.csv"},
		{[]string{"file - " + exampleFile("lot/unit-1.csv"), "file later " + exampleFile("lot/unit-2.csv")}, "unit-1.csv unit-2.csv"},
		{[]string{"file - " + exampleFile("lot/unit-3.csv")}, "unit-1.csv unit-2.csv unit-3.csv"},
		{[]string{"remove 2"}, "unit-2.csv unit-3.csv"},
	} {
		if r = s.after(r, step.actions...); strings.Join(unitsOf(r), " ") != step.units {
			t.Fatalf("want %s, got %v", step.units, unitsOf(r))
		}
	}
	tuned := s.after(s.reopened(t, r), "next-round").work().result
	if tuned.Lot == nil || len(tuned.Lot.Units) != 2 || tuned.Lot.Units[0].Name != "unit-2.csv" {
		t.Errorf("the saved work gives the lot %+v", tuned.Lot)
	}
	edited := s.after(r, "cell 3,1 10.2", "file - "+exampleFile("lot/unit-4.csv"))
	if got := unitsOf(edited); len(got) != 1 || !strings.Contains(edited.HTML, "measured with other voltages") {
		t.Errorf("a ramp of other voltages joined the lot: %v", got)
	}
}

func TestBrowserGoesFromALotsRampsToThePlans(t *testing.T) {
	slowWalk(t)
	b := open(t, app.Request{})
	folder := must(filepath.Abs("../../examples"))
	files := append(must(filepath.Glob(folder+"/lot/*.csv")), folder+"/prototype.csv", folder+"/panel-driver.csv")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#pick"), files), chromedp.WaitVisible(chromedp.CSS("#role-9")))
	b.click("to-picture")
	b.shows("page", "would reach ΔL* 2.45")
	b.picture("lot")
	b.click("to-compare")
	b.click("next-round")
	b.shows("page", "95 % ΔL*")
	for _, field := range [][2]string{
		{"mask-cost", "20000"}, {"volume", "200000"}, {"price-add8708", "0.9"}, {"price-buf20800", "1.4"},
		{"tune-cost", "0.8"}, {"reject-cost", "20"}, {"spec-dl", "3.5"},
	} {
		b.retype("field-"+field[0], field[1])
	}
	b.shows("page", "These 8 units cannot decide: the BUF20800 with each unit tuned is the likelier choice")
	b.picture("lot-plans")
}

func TestALotGoesOnToThePickAndTheMask(t *testing.T) {
	s := newTestServer(app.Request{})
	lot := s.after(reply{}, "file - "+exampleFile("prototype.csv"), "file later "+exampleFile("panel-driver.csv"),
		"file later "+exampleFile("lot/unit-1.csv"), "file later "+exampleFile("lot/unit-2.csv"), "view - bench")
	mask := s.after(lot, "bench mask")
	mask.says(t, "<h2>Order the mask", "a lot of 2 units")
	s.after(mask, "file - "+exampleFile("lot/unit-2.csv")).says(t, "go back to before tuning")
	s.after(s.reopened(t, lot), "file - "+exampleFile("ramp-1.csv")).says(t, "replaces the ramp that was saved")
	priced := s.after(mask, "option mask-cost 20000", "option volume 10", "option "+pricePrefix+"add8708 1",
		"option "+pricePrefix+"buf20800 1", "option tune-cost 1", "view - compare")
	priced.says(t, "Move the design to the BUF20800")
}

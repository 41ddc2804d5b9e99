package web

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tapgen/tapgen/internal/app"
)

// withoutFacts is a request that says nothing of the board's references, or of the panel's polarity.
func (b *simulatedBench) withoutFacts(flags ...string) app.Request {
	q := b.request(flags...)
	for _, name := range []string{"refh", "refl", "normally"} {
		q.Clear(name)
	}
	return q
}

func TestBenchAsksForTheBoardBeforeItGivesCodes(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).withoutFacts())
	r := s.after(reply{}, "view - bench")
	for _, fact := range []string{"refh 14", "refl 0.5", "normally black"} {
		name, _, _ := strings.Cut(fact, " ")
		if r.says(t, `id="fill-`+name+`"`); strings.Contains(r.HTML, `class="codes"`) {
			t.Fatal("there are codes without", name)
		}
		r = s.after(r, "option "+fact)
	}
	r.says(t, `class="codes"`, "REFH 14.00 V, REFL 0.50 V and a normally black panel")
	newTestServer(app.Request{}).after(reply{}, "paste - A,9\nB,7\nC,6\nD,4\nE,3\nF,1", "file - "+exampleFile("panel-driver.csv"), "option part buf16821", "view - bench").says(t, `id="fill-vdd"`)
}

func TestARunNeedsTheBoardsReferences(t *testing.T) {
	t.Parallel()
	bench := newSimulatedBench(t)
	page := runner{t, serving(t, bench.withoutFacts("bus", "meter"))}
	page.run(post{Session: page.start(), Loop: true, Confirmed: true}, nil).says(t, "must know the board", "REFH")
	if len(bench.written()) > 0 {
		t.Error("the chip was written")
	}
}

func TestLiveAsksAboutReferencesThatTheSearchChose(t *testing.T) {
	bench := newSimulatedBench(t)
	s := newTestServer(bench.withoutFacts("bus"))
	asked := s.after(reply{Live: true}, "view - design")
	if asked.says(t, "which the search chose", `data-do="confirm-board"`); bench.Opened > 0 {
		t.Fatal("it was sent")
	}
	sent := s.after(asked, "confirm-board")
	if bench.Opened != 1 || sent.work().result.Fingerprint != asked.work().result.Fingerprint {
		t.Fatalf("the bus was opened %d times, for %s", bench.Opened, sent.work().result.Fingerprint)
	}
	if got, want := s.after(sent, "cell 0,1 12.1").work().result.Chips[0], sent.work().result.Chips[0]; !sameReferences(got, want) {
		t.Errorf("an edit moved the references from %+v to %+v", want, got)
	}
}

func TestReadingsGoOnAfterAChangeOfTheBoard(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).request())
	begun := s.typed(s.after(reply{}, "view - bench", "bench begin"), 390)
	for _, change := range []string{"option refh 13.7", "option refl", "option levels 1023", "option part el5625"} {
		changed := s.after(begun, change)
		changed.says(t, "is interrupted")
		back := s.atBench(changed, "resume", "")
		if back.says(t, "Set back to what the readings were taken with"); readIn(s.typed(back, 380).Session) != 2 {
			t.Errorf("after %q, the ramp does not go on", change)
		}
	}
}

func TestALimitForTheProductDoesNotStopTheBench(t *testing.T) {
	for _, limits := range [][]string{{"option spec-dl 0.2"}, {"option spec-dl 1.2", "option min-yield 99"}} {
		bench := newSimulatedBench(t)
		s := newTestServer(bench.request("bus"))
		tuned := s.after(reply{}, "file - "+exampleFile("ramp-1.csv"), "bench next", "option samples 100")
		tuned.Live = true
		r := s.after(tuned, limits...)
		if _, given := s.file(r, "codes.hex"); r.verdict() != "FAILS" || bench.Opened != 1 || !given {
			t.Errorf("%q: %s; sent %d times; the codes are given: %v", limits, r.verdict(), bench.Opened, given)
		}
		if _, given := s.file(s.after(r, "pick - add8708"), "request.xlsx"); given {
			t.Errorf("%q: there is a form", limits)
		}
	}
}

func TestBrowserKeepsOneRampInTwoTabs(t *testing.T) {
	slowWalk(t)
	q := newSimulatedBench(t).request()
	address := serving(t, q)
	first := visit(t, address)
	first.click("to-bench")
	first.click("begin")
	first.retype("reading", "390"+kb.Enter)
	waitFor(t, func() bool { return first.get("sessionStorage.waiting") == "[]" })

	ctx, closeTab := chromedp.NewContext(first.ctx)
	defer closeTab()
	second := load(ctx, t, address)
	second.retype("reading", "150"+kb.Enter)
	second.shows("step", "2 of 36")
	waitFor(t, func() bool {
		return strings.Contains(first.get("document.getElementById('step').textContent"), "2 of 36")
	})
}

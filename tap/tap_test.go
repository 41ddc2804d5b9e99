package tap_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/tap"
)

func ExampleSolve() {
	p := tap.Problem{
		Ladder:    tap.Ladder{Steps: 500, MaxCode: 500},
		Lows:      tap.List(0),
		Highs:     tap.Grid(6.9, 15.4, 0.01),
		Objective: tap.Max,
	}
	for _, volts := range []float64{0.202, 3.398, 6.480, 11.405, 14.4} {
		p.Outputs = append(p.Outputs, tap.Output{MaxV: 16, Targets: []tap.Target{{Volts: volts, Weight: 1}}})
	}
	best, err := tap.Solve(p)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.2f V, taps %v, worst error %.1f mV\n", best[0].Reference.HighV, best[0].Codes, best[0].Worst*1e3)
	// Output: 14.40 V, taps [7 118 225 396 500], worst error 0.4 mV
}

func TestSolveRefusesBadProblems(t *testing.T) {
	for want, spoil := range map[string]func(*tap.Problem){
		"ladder":         func(p *tap.Problem) { p.Ladder.MaxCode = 501 },
		"objective":      func(p *tap.Problem) { p.Objective = "" },
		"penalty":        func(p *tap.Problem) { p.SpanPenalty = math.NaN() },
		"runners-up":     func(p *tap.Problem) { p.RunnersUp = -1 },
		"no candidate":   func(p *tap.Problem) { p.Highs = tap.Grid(1, 2, 0) },
		"not a number":   func(p *tap.Problem) { p.Outputs[0].MinV = math.NaN() },
		"NaN V":          func(p *tap.Problem) { p.Outputs[0].Targets[0].Volts = math.NaN() },
		"weight 0":       func(p *tap.Problem) { p.Outputs[0].Targets[0].Weight = 0 },
		"must not fall":  func(p *tap.Problem) { p.Outputs[0].Targets[0].Volts = 15 },
		"has 1 targets":  func(p *tap.Problem) { p.Outputs[0].Targets = append(p.Outputs[0].Targets, p.Outputs[0].Targets...) },
		"no output has ": func(p *tap.Problem) { p.Outputs = nil },
	} {
		p := maskProblem(table5, 0.01)
		spoil(&p)
		if _, err := tap.Solve(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestNearest(t *testing.T) {
	ladder, ref := tap.Ladder{Steps: 1024, MaxCode: 1023}, tap.Reference{LowV: 1, HighV: 11.24}
	for volts, want := range map[float64]int{0: 0, 1.005: 0, 1.005001: 1, 6.12: 512, 11.24: 1023} {
		if got := ladder.Nearest(ref, volts); got != want {
			t.Errorf("Nearest(%g) = %d, want %d", volts, got, want)
		}
	}
}

func TestSolveAllocatesLittle(t *testing.T) {
	p := maskProblem(table5, 0.001)
	if n := testing.AllocsPerRun(10, func() { _, _ = tap.Solve(p) }); n >= 10 {
		t.Errorf("%v allocations, want under 10", n)
	}
}

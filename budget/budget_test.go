package budget_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/part"
)

var table5 = []int{500, 396, 369, 361, 354, 350, 341, 317, 299, 225, 211, 177, 167, 163, 154, 146, 118, 7}

func ExampleOf() {
	p, _ := part.Builtin("add8708")
	b := budget.Of(p,
		budget.Conditions{SpanV: 14.4, LowestSupplyV: 16, HighestSupplyV: 16, AmbientC: 25, RegulatorLoadMA: 1, Codes: []int{500}},
		budget.Output{Pin: p.Pins()[0], Code: 500, Volts: 14.4, CurrentMA: new(4.0)})
	fmt.Printf("worst case %.1f mV: gain %.1f, shape %.1f\n", b.WorstMV, b.Gain.WorstMV, b.Shape.WorstMV)
	// Output: worst case 291.0 mV: gain 230.4, shape 60.6
}

// The figures are Table 1 of ADD8708 Rev. 0 applied to VOUT9 of Table 5, worked out apart from the code.
func TestVOUT9OfTable5(t *testing.T) {
	p, _ := part.Builtin("add8708")
	b := budget.Of(p,
		budget.Conditions{SpanV: 14.4, LowestSupplyV: 15, HighestSupplyV: 16.5, AmbientC: 95, RegulatorLoadMA: 5, Codes: table5},
		budget.Output{Pin: p.Pins()[9], Code: 225, Volts: 6.48, ErrorMV: new(-2.0), CurrentMA: new(-4.2)})
	want := []struct {
		name           string
		class          budget.Class
		typical, worst float64
	}{
		{"rounding", budget.Shape, 2, 2},
		{"regulator initial", budget.Gain, 25.92, 97.2},
		{"regulator line", budget.Gain, 0.648, 12.96},
		{"regulator load", budget.Gain, 6.48, 32.4},
		{"curve accuracy", budget.Shape, 14.4, 57.6},
		{"bias current", budget.Shape, 19.47, 58.42},
		{"drift", budget.Shape, 1.4, 1.4},
		{"load shift", budget.Shape, 4.2, 4.2},
	}
	if len(b.Terms) != len(want) {
		t.Fatalf("%d terms, want %d", len(b.Terms), len(want))
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 0.06 }
	var squares, sum float64
	for i, w := range want {
		got := b.Terms[i]
		if got.Name != w.name || got.Class != w.class || !near(*got.TypicalMV, w.typical) || !near(*got.WorstMV, w.worst) {
			t.Errorf("%s: %s, %g, %g; want %+v", got.Name, got.Class, *got.TypicalMV, *got.WorstMV, w)
		}
		squares, sum = squares+w.typical*w.typical, sum+w.worst
	}
	if !near(b.TypicalMV, math.Sqrt(squares)) || !near(b.WorstMV, sum) || !near(b.Gain.WorstMV, 142.56) || b.AtLeast {
		t.Errorf("totals %+v, gain %+v, at least %v", b.Amount, b.Gain, b.AtLeast)
	}
	if curve := b.Terms[4]; math.Abs(*curve.WorstPct-0.4) > 1e-9 || *curve.Included[0].WorstMV != 15 || !b.Terms[6].NoMaximum {
		t.Errorf("curve accuracy %+v, drift %+v", curve, b.Terms[6])
	}
	if got := budget.SpanPenalty(p); math.Abs(got-0.004) > 1e-12 {
		t.Errorf("span penalty %g", got)
	}
}

func TestEL5625Terms(t *testing.T) {
	p, _ := part.Builtin("el5625")
	b := budget.Of(p, budget.Conditions{SpanV: 10.24, ReferencePct: new(0.5)},
		budget.Output{Pin: p.Pins()[0], Volts: 8, CurrentMA: new(5.0)})
	// references 40, accuracy 20, 1.3 steps of 5 mV, 2 mV/ms for 0.86 ms, 3 mV/mA
	if want := 40 + 20 + 6.5 + 1.72 + 15; math.Abs(b.WorstMV-want) > 1e-9 || b.AtLeast {
		t.Errorf("worst case %g, at least %v; want %g", b.WorstMV, b.AtLeast, want)
	}
}

func TestUnknownIsNotZero(t *testing.T) {
	p, _ := part.Builtin("buf20800")
	b := budget.Of(p, budget.Conditions{SpanV: 10}, budget.Output{Pin: p.Pins()[0], Volts: 8, CurrentMA: new(5.0)})
	for _, term := range b.Terms {
		if term.TypicalMV != nil || term.WorstMV != nil {
			t.Errorf("%s has a figure", term.Name)
		}
	}
	if !b.AtLeast || len(b.Terms) != 3 {
		t.Errorf("%+v", b)
	}
}

package budget_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/regulator"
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
	if !near(b.TypicalMV, math.Sqrt(squares)) || !near(b.WorstMV, sum) || !near(b.Gain.WorstMV, 142.56) || !b.AtLeast {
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
	if want := 40 + 20 + 6.5 + 1.72 + 15; math.Abs(b.WorstMV-want) > 1e-9 || !b.AtLeast { // the accuracy is a typical figure
		t.Errorf("worst case %g, at least %v; want %g", b.WorstMV, b.AtLeast, want)
	}
}

func TestUnknownIsNotZero(t *testing.T) {
	p, _ := part.Builtin("buf20800")
	b := budget.Of(p, budget.Conditions{SpanV: 10}, budget.Output{Pin: p.Pins()[0], Volts: 8, CurrentMA: new(5.0)})
	if first, last := b.Terms[0], b.Terms[len(b.Terms)-1]; !b.AtLeast || first.Name != budget.References || first.WorstMV != nil || last.WorstMV != nil {
		t.Errorf("%+v", b)
	}
}

// worst lists the worst case of each known term.
func worst(b budget.Budget) (text string) {
	for _, t := range b.Terms {
		if t.WorstMV != nil {
			text += fmt.Sprintf("%s %s %.1f; ", t.Name, t.Class, *t.WorstMV)
		}
	}
	return text
}

// SBOS571C, 6.5: 50 mV, 1.5 or 2.5 steps of 10 mV, and 0.12 % of 8 V.
func TestBUF20800Terms(t *testing.T) {
	p, _ := part.Builtin("buf20800")
	for ambient, inl := range map[float64]int{25: 15, 85: 25} {
		b := budget.Of(p, budget.Conditions{SpanV: 10.24, AmbientC: ambient}, budget.Output{Pin: p.Pins()[0], Volts: 8})
		if want := fmt.Sprintf("accuracy shape 50.0; nonlinearity shape %d.0; gain error gain 9.6; ", inl); worst(b) != want {
			t.Errorf("at %g °C: %s", ambient, worst(b))
		}
	}
}

// From 4 to 12 V at 1 %, the output at 10 V is three quarters REFH and a quarter REFL. Their
// errors add up to 100 mV. REFL can part from REFH by 2 % of 4 V, and a quarter of that arrives.
func TestReferencesErrApart(t *testing.T) {
	p, _ := part.Builtin("el5226")
	for several, want := range map[bool]string{
		false: "external references gain 80.0; references apart shape 20.0; ", true: "external references gain 0.0; references apart shape 100.0; ",
	} {
		b := budget.Of(p, budget.Conditions{LowV: 4, SpanV: 8, ReferencePct: new(1.0), SeveralChips: several}, budget.Output{Pin: p.Pins()[0], Volts: 10})
		if !strings.HasPrefix(worst(b), want) || !b.Terms[0].NoTypical {
			t.Errorf("got %s, want %s", worst(b), want)
		}
	}
}

// The budget takes slopes. This solves the circuit at all eight corners of its resistors.
func TestDividerAgreesWithItsCorners(t *testing.T) {
	p, _ := part.Builtin("el5625")
	output := func(top, middle, bottom, pins, x float64) float64 {
		middle = middle * pins / (middle + pins)
		return 16 * (bottom + x*middle) / (top + middle + bottom)
	}
	lowV, highV := output(1000, 8000, 2000, 32000, 0), output(1000, 8000, 2000, 32000, 1)
	c := budget.Conditions{LowV: lowV, SpanV: highV - lowV, SupplyPct: new(3.0), Divider: &budget.Divider{
		Divider: regulator.Divider{TopOhm: 1000, MiddleOhm: 8000, BottomOhm: 2000}, SupplyV: 16, ResistorPct: 0.1, PinOhm: p.References.InputOhm,
	}}
	for _, x := range []float64{0, 0.3, 0.8, 1} {
		volts, corner := lowV+x*(highV-lowV), 0.0
		for k := range 8 {
			off := func(bit int) float64 { return 0.999 + 0.002*float64(k>>bit&1) }
			corner = max(corner, math.Abs(output(1000*off(0), 8000*off(1), 2000*off(2), 32000, x)-volts)*1e3)
		}
		terms, lowPins := budget.Of(p, c, budget.Output{Pin: p.Pins()[0], Volts: volts}).Terms, math.Abs(output(1000, 8000, 2000, 25000, x)-volts)*1e3
		if math.Abs(*terms[0].WorstMV-30*volts) > 1e-9 || math.Abs(*terms[1].WorstMV+*terms[2].WorstMV-corner) > 0.01 || math.Abs(*terms[3].WorstMV-lowPins) > 1e-6 {
			t.Errorf("x = %g: %s; the corners give %.2f and the pins %.2f", x, worst(budget.Budget{Terms: terms}), corner, lowPins)
		}
	}
}

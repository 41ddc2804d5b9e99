package budget

import (
	"cmp"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/calc/spread"
	"github.com/tapgen/tapgen/part"
)

// A Cause is one thing that varies from chip to chip, for a simulation.
type Cause = spread.Cause

// Causes returns what varies among the outputs of one chip, and how far each output lies from its
// nominal voltage on every chip alike, in mV. Terms that are unknown are left out.
func Causes(p *part.Part, c Conditions, outputs []Output) (causes []Cause, offsetMV []float64) {
	offsetMV = make([]float64, len(outputs))
	if p == nil || !(c.SpanV > 0) {
		return nil, offsetMV
	}
	each := func(mv func(Output) float64) []float64 {
		all := make([]float64, len(outputs))
		for i, o := range outputs {
			all[i] = mv(o)
			if math.IsNaN(all[i]) {
				all[i] = 0
			}
		}
		return all
	}
	add := func(cause Cause, figures part.Spec) {
		if typical := cmp.Or(figures.Typical, figures.Max); typical != nil &&
			slices.ContainsFunc(cause.MV, func(mv float64) bool { return mv**typical != 0 }) {
			cause.Deviation, cause.Most = *typical, max(num.Or(figures.Max, math.Inf(1)), *typical)
			causes = append(causes, cause)
		}
	}
	hasReferencePins := p.Mask == nil && !p.FromSupply()
	dividesSupply := hasReferencePins && c.ReferencePct == nil && c.Divider != nil
	if p.FromSupply() || dividesSupply {
		add(Cause{Name: Supply, MV: each(func(o Output) float64 { return o.Volts * 10 })}, part.Spec{Max: c.SupplyPct})
	}
	if hasReferencePins && (c.ReferencePct != nil || c.Divider != nil) {
		name := References
		if c.ReferencePct == nil {
			name = Resistors
			offsetMV = each(func(o Output) float64 { return c.misfit(num.Or(c.Divider.PinOhm.Typical, math.Inf(1)), o.Volts) })
		}
		own, pct := c.apart()
		for _, k := range own {
			add(Cause{Name: name, MV: each(func(o Output) float64 { return k.at(c, o.Volts) })}, part.Spec{Max: &pct})
		}
	}
	for _, e := range p.Errors {
		if class, _ := scaleOf(p, e, c, Output{}); e.PartOf == "" {
			add(Cause{
				Name: e.Name, MV: each(func(o Output) float64 { _, mv := scaleOf(p, e, c, o); return mv }),
				EachOutput: class == Shape && e.Kind != part.BiasMicroamps, Drifts: e.Kind.Drifts(),
			}, figuresAt(e, c.AmbientC))
		}
	}
	for i, o := range outputs { // each has the figures of its own group
		mv := make([]float64, len(outputs))
		mv[i] = num.Or(o.CurrentMA, 0)
		add(Cause{Name: LoadShift, MV: mv, EachOutput: true}, num.Or(o.Pin.Group, part.Group{}).LoadOhm)
	}
	return causes, offsetMV
}

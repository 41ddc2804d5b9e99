package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/render/doc"
)

func designCharts(r *design.Result) []doc.Chart {
	var pins []string
	var target, output, nominal, typical, worst []float64
	for _, c := range r.Channels {
		if !c.Used {
			continue
		}
		pins, output = append(pins, pinName(r, c)), append(output, c.OutputV)
		typical, worst = append(typical, c.Budget.TypicalMV), append(worst, c.Budget.WorstMV)
		if c.TargetV != nil {
			target, nominal = append(target, *c.TargetV), append(nominal, *c.ErrorMV)
		}
	}
	if labels := plainLabels(r); labels != nil {
		pins = labels
	}
	bound := func(atLeast bool) string {
		if atLeast {
			return " (at least)"
		}
		return ""
	}
	volts := doc.Chart{ID: OutputsChart, Title: "Target and output", XLabel: "Output", YLabel: "Voltage (V)",
		Categories: pins,
		Series:     []doc.Series{{Name: "Output", Style: doc.Dots, Y: output}}}
	errs := doc.Chart{ID: ErrorsChart, Title: "Error by output", XLabel: "Output", YLabel: "Error (mV)", Categories: pins,
		Series: []doc.Series{{Name: "Worst case" + bound(r.Accuracy.AtLeast), Style: doc.Band, Y: worst},
			{Name: "Typical" + bound(r.Accuracy.TypicalAtLeast), Style: doc.Band, Y: typical}}}
	if target != nil {
		volts.Series = append(volts.Series, doc.Series{Name: "Target", Style: doc.Rings, Y: target})
		errs.Series = append(errs.Series, doc.Series{Name: "Nominal", Style: doc.Dots, Y: nominal})
	}
	addTolerances(&errs, r)
	charts := append(gammaCharts(r), errs, volts)
	if r.Sweep != nil {
		charts = append(charts, sweepChart(r))
	}
	if r.Thermal.Chosen().TjC != nil {
		charts = append(charts, junctionChart(r))
	}
	return charts
}

var plainLabel = lazy.Regexp(`^\w[\w +./()-]{0,11}$`)

// plainLabels returns those of the outputs in use, or nil if one is too long for an axis or needs another font.
func plainLabels(r *design.Result) (labels []string) {
	for _, c := range r.Channels {
		if !c.Used {
			continue
		}
		if !plainLabel().MatchString(c.Label) {
			return nil
		}
		labels = append(labels, c.Label)
	}
	return labels
}

// addBothLimits draws a limit above and below zero.
func addBothLimits(c *doc.Chart, name string, limit func(point int) float64) {
	c.AddLimit(name, limit)
	c.AddLimit(name, func(point int) float64 { return -limit(point) })
}

// addDeltaLLimit is for a chart of ΔL* against the grey level. The limit may be nil.
func addDeltaLLimit(c *doc.Chart, limit *float64) {
	if limit != nil && c.YLabel == "ΔL*" {
		addBothLimits(c, "Your limit", func(int) float64 { return *limit })
	}
}

// addTolerances draws each output's tolerance, or the limit in mV. If only some have one, it draws the tightest.
func addTolerances(c *doc.Chart, r *design.Result) {
	var limits []float64
	for _, output := range r.Channels {
		if limit := cmp.Or(output.ToleranceMV, r.Options.SpecMV); output.Used && limit != nil {
			limits = append(limits, *limit)
		}
	}
	switch {
	case len(limits) == len(c.Categories):
		addBothLimits(c, "Your tolerance", func(point int) float64 { return limits[point] })
	case limits != nil:
		addBothLimits(c, "Tightest tolerance", func(int) float64 { return slices.Min(limits) })
	}
}

// gammaCharts come first, since they matter most where there is a panel.
func gammaCharts(r *design.Result) (charts []doc.Chart) {
	if r.Picture == nil {
		return nil
	}
	subject := "Outputs"
	if r.Lot != nil {
		charts, subject = lotChart(r), "The worst unit"
	}
	if r.Tune != nil {
		charts = append(charts, tuneChart(r))
	}
	tone := toneCharts(namedLevels{subject, r.Picture.Levels})
	slices.Reverse(tone) // the error before the curve
	charts = append(charts, tone...)
	if r.Spread != nil && len(r.Spread.Band) > 0 {
		charts = append(charts, spreadChart(r))
	}
	for i := range charts {
		addDeltaLLimit(&charts[i], r.Options.SpecDeltaL)
	}
	return charts
}

// sweepChart leaves out the VREG values that miss the top target by far: they would flatten the rest.
func sweepChart(r *design.Result) doc.Chart {
	best := slices.MinFunc(r.Sweep, func(a, b design.SweepPoint) int { return int((a.MaxErrorMV - b.MaxErrorMV) * 1e3) })
	line := doc.Series{Name: "Best taps", Style: doc.Line}
	for _, p := range r.Sweep {
		if p.MaxErrorMV <= max(best.MaxErrorMV, *r.MaxErrorMV)+1.5*r.Chips[0].StepMV {
			line.X, line.Y = append(line.X, p.VregV), append(line.Y, p.MaxErrorMV)
		}
	}
	return doc.Chart{Title: "Worst nominal error against VREG", XLabel: "VREG (V)", YLabel: "Error (mV)",
		Series: []doc.Series{line, {Name: "This design", Style: doc.Dots, X: []float64{r.Regulator.VregV}, Y: []float64{*r.MaxErrorMV}}}}
}

func junctionChart(r *design.Result) doc.Chart {
	h := r.Thermal
	ambients := []float64{h.AmbientC - 25, h.AmbientC + 25}
	if rated := r.Spec.Thermal.AmbientC; rated.Min != nil && rated.Max != nil {
		ambients = []float64{min(*rated.Min, h.AmbientC), max(*rated.Max, h.AmbientC)}
	}
	c := doc.Chart{ID: JunctionChart, Title: "Junction temperature against ambient",
		XLabel: "Ambient (°C)", YLabel: "Junction (°C)"}
	if h.AtLeast {
		c.YLabel += ", at least"
	}
	for _, m := range h.Mountings {
		if m.TjC != nil { // the junction follows the ambient degree for degree
			c.Series = append(c.Series, doc.Series{Name: m.Title, Style: doc.Line, X: ambients,
				Y: []float64{*m.TjC + ambients[0] - h.AmbientC, *m.TjC + ambients[1] - h.AmbientC}})
		}
	}
	c.Series = append(c.Series, doc.Series{Name: "This design", Style: doc.Dots, X: []float64{h.AmbientC},
		Y: []float64{*h.Chosen().TjC}})
	for _, limit := range []*float64{&h.LimitC, h.DamageC} {
		if limit != nil {
			c.Series = append(c.Series, doc.Series{Name: fmt.Sprintf("%g °C limit", *limit), Style: doc.Limit, X: ambients,
				Y: []float64{*limit, *limit}})
		}
	}
	return c
}

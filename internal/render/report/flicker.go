package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file writes what a flicker sweep adds to a report.

func flickerFacts(s *doc.Section, r *design.Result) {
	f := r.Flicker
	if f == nil {
		return
	}
	setsCenters := len(f.Centers) > 0 && f.MaxDCMV != nil
	vcomV, _ := r.CommonVoltages()
	switch {
	case vcomV != nil && math.Abs(*vcomV-f.VCOMV) >= 0.0005:
		s.Fact("VCOM", "%.3f V, though the flicker sweep found %.3f V", *vcomV, f.VCOMV)
	case setsCenters:
		s.Fact("VCOM", "%.3f V, from the flicker sweep, which also set the centres", f.VCOMV)
	default:
		s.Fact("VCOM", "%.3f V for the least flicker at %s", f.VCOMV, sweptLevel(r))
	}
	if !setsCenters {
		return
	}
	const enoughLevels = 5 // see docs/performance.md
	proviso := ""
	if count := len(f.Levels); count > 1 && count < enoughLevels {
		proviso = fmt.Sprintf(". It may be more between the %d swept levels; seven, from black to white, are safer.", count)
	}
	s.Fact("Residual DC", "up to %.0f mV across the cell%s", *f.MaxDCMV, proviso)
}

// sweptLevel names the one level of a sweep. Tuning moves its voltage, and with that its best VCOM.
func sweptLevel(r *design.Result) string {
	text := "the level that was swept"
	if levels := r.Flicker.Levels; len(levels) == 1 && levels[0].Grey != nil {
		text = "grey level " + show.Number(*levels[0].Grey) + "; other levels may differ"
	}
	if r.Tune != nil && !r.Tune.Done {
		text += ". This design moves the gamma voltages, so sweep again with it."
	}
	return text
}

func flickerSection(s *doc.Section, f *design.FlickerReport) {
	t := s.Table("Grey level", "Least flicker at (V)", "Uncertainty (mV)", "Centre shift (mV)")
	for _, l := range f.Levels {
		grey := doc.Text(none)
		if l.Grey != nil {
			grey = doc.Number(*l.Grey, show.Decimals(*l.Grey, 0))
		}
		t.Add(grey, doc.Number(l.BestVCOMV, 4), doc.Number(l.UncertaintyMV, 1), doc.Number(l.ShiftMV, 1).WithSign())
	}
	if f.MaxDCMV != nil {
		s.Say("The nominal outputs leave up to %.1f mV of DC across the cell, if the sweep is exact. A real chip's error adds to that, and another panel may differ.", *f.MaxDCMV)
	}
}

// FlickerSummary returns the lines of the verdict that are about the sweep.
func FlickerSummary(r *design.Result) *doc.Document {
	d := &doc.Document{}
	flickerFacts(d.Section(""), r)
	return d
}

// FlickerCharts draws the V of each grey level. The minima are the sweep's own, or nil if it was refused.
func FlickerCharts(sweep design.FlickerSweep, minima []design.FlickerLevel) (charts []doc.Chart) {
	byGrey := map[float64][]design.FlickerReading{}
	for _, r := range sweep.Readings {
		grey := num.Or(r.Grey, 0)
		byGrey[grey] = append(byGrey[grey], r)
	}
	for i, grey := range slices.Sorted(maps.Keys(byGrey)) {
		c := flickerChart(byGrey[grey])
		if i < len(minima) {
			leastV := minima[i].BestVCOMV
			c.Title += fmt.Sprintf(": least at %.3f V", leastV)
			c.Series = append(c.Series, doc.Series{Name: "Minimum", Style: doc.Limit,
				X: []float64{leastV, leastV}, Y: []float64{0, slices.Max(c.Series[0].Y)}})
		}
		charts = append(charts, c)
	}
	return charts
}

// flickerChart takes the readings of one level. It shows amplitudes, since only those make a V.
func flickerChart(readings []design.FlickerReading) doc.Chart {
	slices.SortFunc(readings, func(a, b design.FlickerReading) int { return cmp.Compare(a.VCOMV, b.VCOMV) })
	measured := doc.Series{Name: "Measured", Style: doc.Dots}
	for _, r := range readings {
		measured.X, measured.Y = append(measured.X, r.VCOMV), append(measured.Y, r.Flicker)
	}
	joined := measured
	joined.Style = doc.Faint
	c := doc.Chart{Title: "Flicker", XLabel: "VCOM (V)", YLabel: "Flicker (amplitude)", Series: []doc.Series{measured, joined}}
	if grey := readings[0].Grey; grey != nil {
		c.Title = "Grey level " + show.Number(*grey)
	}
	return c
}

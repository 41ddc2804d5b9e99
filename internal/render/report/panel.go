package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/panel"
)

// Curve returns the report on targets found from a panel's physics.
func Curve(c *panel.Curve) *doc.Document {
	d := &doc.Document{Title: "Targets from the V-T curve", Stamp: fmt.Sprintf("Tone curve %s, centre %s",
		c.Tone, show.Volts(c.CenterV))}
	s := d.Section("")
	s.Fact("Worst ΔL*", "%.2f over all %d grey levels. With each pin set on the curve by itself: %.2f.",
		c.MaxDeltaL, len(c.Levels), c.PointwiseMaxDeltaL)
	toneFacts(s, c.Tone, c.FittedGamma, c.Contrast)
	for _, w := range c.Warnings {
		s.Item(doc.Caution, "warning  ", w)
	}
	t := d.Section("Targets").Table("Label", "Grey", "Target (V)", "Point by point (V)", "Current (mA)")
	if c.Targets[0].DriverPin != "" {
		t.Heads = slices.Insert(t.Heads, 1, "Driver's pin")
	}
	for _, target := range c.Targets {
		row := []doc.Cell{doc.Text(target.Label), doc.Int(target.Grey), doc.Number(target.Volts, 4),
			doc.Number(target.PointwiseV, 4),
			doc.Maybe(target.CurrentMA, 3, doc.Unknown).WithSign()}
		if target.DriverPin != "" {
			row = slices.Insert(row, 1, doc.Text(target.DriverPin))
		}
		t.Add(row...)
	}
	d.Section("Conditions").Say("The cell is normally %s, with black at %s and white at %s across it. "+
		"The centre is %s at black, and shifts by %s to white.",
		blackOrWhite(c.NormallyWhite), show.Volts(c.BlackV), show.Volts(c.WhiteV), show.Volts(c.CenterV),
		show.Volts(c.CenterShiftV))
	list(d, AssumptionsSection, "Assumptions and unknowns", c.Notes)
	d.Charts = toneCharts(namedLevels{"Fitted together", c.Levels}, namedLevels{"Point by point", c.PointwiseLevels})
	return d
}

func toneFacts(s *doc.Section, tone string, gamma, contrast *float64) {
	s.Fact("Fitted gamma", "%s, against the target curve %s", doc.Maybe(gamma, 2, doc.Unknown), tone)
	if contrast == nil {
		s.Fact("Contrast", "unknown, as black has no luminance")
		return
	}
	s.Fact("Contrast", "%.0f:1", *contrast)
}

// CurveCSV writes a targets file.
func CurveCSV(w io.Writer, c *panel.Curve) error {
	rows := [][]string{{"channel", "voltage", "current_ma"}}
	for _, t := range c.Targets {
		rows = append(rows, []string{t.Label, show.Fixed(t.Volts, 4), optional(t.CurrentMA)})
	}
	if c.Targets[0].CurrentMA == nil {
		for i := range rows {
			rows[i] = rows[i][:2]
		}
	}
	return writeCSV(w, rows)
}

func picture(s *doc.Section, p *panel.Picture) {
	toneFacts(s, p.Tone, p.FittedGamma, p.Contrast)
	s.Fact("Merged levels", "%s", greys(p.Merged))
	s.Fact("Reversed levels", "%s", greys(p.Reversed))
	s.Say("Imbalance between the polarities, which shows as flicker, about %s:", p.CenterFrom)
	t := s.Table("Grey", "Positive (V)", "Negative (V)", "Centre (V)", "Imbalance (mV)", "Flicker (ΔL*)")
	for _, pair := range p.Pairs {
		t.Add(doc.Int(pair.Grey), doc.Number(pair.PositiveV, 4), doc.Number(pair.NegativeV, 4), doc.Number(pair.CenterV, 4),
			doc.Number(pair.ImbalanceMV, 1).WithSign(), doc.Number(pair.FlickerDeltaL, 2))
	}
}

func greys(levels []int) string {
	if len(levels) == 0 {
		return "none"
	}
	return show.Runs(levels)
}

type namedLevels struct {
	name   string
	levels []panel.Level
}

func toneCharts(sets ...namedLevels) []doc.Chart {
	tone := doc.Chart{ID: ToneChart, Title: "Tone curve", XLabel: "Grey level", YLabel: "Luminance (share of white)"}
	errs := doc.Chart{ID: LightnessChart, Title: "Lightness error", XLabel: "Grey level", YLabel: "ΔL*"}
	var x, wanted []float64
	for _, l := range sets[0].levels {
		x, wanted = append(x, float64(l.Grey)), append(wanted, l.WantedLight)
	}
	for _, set := range sets {
		var light, deltaL []float64
		for _, l := range set.levels {
			light, deltaL = append(light, l.Light), append(deltaL, l.DeltaL)
		}
		tone.Series = append(tone.Series, doc.Series{Name: set.name, X: x, Y: light})
		errs.Series = append(errs.Series, doc.Series{Name: set.name, X: x, Y: deltaL})
	}
	tone.Series = append(tone.Series, doc.Series{Name: "Target", Style: doc.Limit, X: x, Y: wanted})
	return []doc.Chart{tone, errs}
}

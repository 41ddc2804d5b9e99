package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/panel"
)

// Curve returns the report on targets found from a panel's physics.
func Curve(c *panel.Curve) *doc.Document {
	d := &doc.Document{Title: "Targets from the V-T curve", Stamp: fmt.Sprintf("Tone curve %s, centre %s", c.Tone, show.Volts(c.CenterV))}
	s := d.Section("")
	s.Say("Worst lightness error over all %d grey levels: ΔL* %.2f, against %.2f point by point.", len(c.Levels), c.MaxDeltaL, c.PointwiseMaxDeltaL)
	s.Say("%s", toneSummary(c.Tone, c.FittedGamma, c.Contrast))
	for _, w := range c.Warnings {
		s.Item(doc.Caution, "warning  ", w)
	}
	t := d.Section("Targets").Table("Label", "Grey", "Target (V)", "Point by point (V)", "Current (mA)")
	if c.Targets[0].DriverPin != "" {
		t.Heads = slices.Insert(t.Heads, 1, "Driver's pin")
	}
	for _, target := range c.Targets {
		row := []doc.Cell{doc.Text(target.Label), doc.Int(target.Grey), doc.Number(target.Volts, 4), doc.Number(target.PointwiseV, 4),
			doc.Maybe(target.CurrentMA, 3, doc.Unknown).WithSign()}
		if target.DriverPin != "" {
			row = slices.Insert(row, 1, doc.Text(target.DriverPin))
		}
		t.Add(row...)
	}
	mode := "black"
	if c.NormallyWhite {
		mode = "white"
	}
	d.Section("Conditions").Say("The cell is normally %s, with black at %s and white at %s across it. The centre is %s at black, and shifts by %s to white.",
		mode, show.Volts(c.BlackV), show.Volts(c.WhiteV), show.Volts(c.CenterV), show.Volts(c.CenterShiftV))
	list(d, AssumptionsSection, "Assumptions and unknowns", c.Notes)
	d.Charts = toneCharts(namedLevels{"Fitted together", c.Levels}, namedLevels{"Point by point", c.PointwiseLevels})
	return d
}

func toneSummary(tone string, gamma, contrast *float64) string {
	ratio := "unknown, as black measures no light"
	if contrast != nil {
		ratio = fmt.Sprintf("%.0f:1", *contrast)
	}
	return fmt.Sprintf("Wanted tone curve %s; fitted gamma %s; contrast %s.", tone, doc.Maybe(gamma, 2, doc.Unknown), ratio)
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

func lightnessError(p *panel.Picture) string {
	text := fmt.Sprintf("Worst lightness error of the nominal outputs: ΔL* %.2f, at grey level %d", p.MaxDeltaL, p.WorstGrey)
	if p.RoundedDeltaL != nil {
		text = fmt.Sprintf("Worst lightness error ΔL* %.3f, at grey %d; free voltages give %.3f, and rounding those %.3f", p.MaxDeltaL, p.WorstGrey, num.Or(p.FreeDeltaL, 0), *p.RoundedDeltaL)
	} else if p.TargetsDeltaL != nil {
		text += fmt.Sprintf("; the targets themselves give %.2f", *p.TargetsDeltaL)
	}
	return text
}

func picture(s *doc.Section, p *panel.Picture) {
	s.Say("%s", toneSummary(p.Tone, p.FittedGamma, p.Contrast))
	s.Say("Grey levels that merge: %s. That reverse: %s.", greys(p.Merged), greys(p.Reversed))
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
	tone := doc.Chart{ID: ToneChart, Title: "Tone curve", XLabel: "Grey level", YLabel: "Light (share of white)"}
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
	tone.Series = append(tone.Series, doc.Series{Name: "Wanted", Style: doc.Limit, X: x, Y: wanted})
	return []doc.Chart{tone, errs}
}

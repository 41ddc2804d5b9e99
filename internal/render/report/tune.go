package report

import (
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/panel"
)

// This file writes what a round of tuning adds to a report.

func tuneFacts(s *doc.Section, r *design.Result) {
	t := r.Tune
	measured := fmt.Sprintf("%.2f in round %d", t.MeasuredDeltaL, t.Round)
	if r.Lot != nil {
		measured += ", on the worst of its ramps"
	}
	measured += fmt.Sprintf(" (tone curve %s, normally %s)", r.Picture.Tone, blackOrWhite(t.NormallyWhite))
	if t.Done {
		measured += fmt.Sprintf(". Fitted over all grey levels, it is %.2f. Another round will gain nothing.",
			t.BeforeDeltaL)
	}
	s.Fact("Measured ΔL*", "%s", measured)
	expected := fmt.Sprintf("%.2f", t.ExpectedDeltaL)
	if low, high := t.ExpectedRange[0], t.ExpectedRange[1]; high > 0 { // earlier releases saved no range
		expected += fmt.Sprintf(" (90 %% range: %.2f to %.2f)", low, high)
	}
	if t.DriverLimited && t.ExpectedDeltaL <= *r.Picture.FreeDeltaL {
		expected += fmt.Sprintf(". That is as low as this driver's %d gamma inputs allow.", len(r.Panel.Driver.Greys))
	} else if t.DriverLimited {
		expected += fmt.Sprintf(". With this driver's %d gamma inputs, even ideal voltages give about %.2f.",
			len(r.Panel.Driver.Greys), *r.Picture.FreeDeltaL)
	}
	s.Fact("Expected ΔL*", "%s", expected)
	if t.LadderInDoubt {
		s.Fact("Main doubt", "The shape of the driver's ladder. Its resistances, in an ohm column of {driver}, would remove that doubt.")
	}
	if r.Lot != nil {
		lotFacts(s, r)
	}
	if t.Done && t.Round == 1 {
		s.Fact("Assumed", "The panel had these voltages as you measured it. If it had newer ones, tune their file.")
	}
	if r.Regulator != nil {
		s.Fact("Assumed", "The prototype's outputs were exact. If they were not, this mask has the same error.")
	}
	if assumesWholeRange(r.Panel.Learnt) {
		s.Fact("Assumed", "0 to 100 %% is the panel's whole range. For video levels, give {levels} 16-235.")
	}
}

func blackOrWhite(white bool) string {
	if white {
		return "white"
	}
	return "black"
}

// assumesWholeRange reports whether the last ramp is in per cent, and nothing says which codes were sent.
func assumesWholeRange(l *panel.Learnt) bool {
	rounds := l.Measurements()
	if len(rounds) == 0 {
		return false
	}
	last := rounds[len(rounds)-1]
	return last.Top == 100 && last.Sent == nil
}

// changes lists every output that is in use, with what it was if it moves.
func changes(s *doc.Section, r *design.Result, label func(string) string) {
	hadCodes := slices.ContainsFunc(r.Tune.Changes, func(c design.Change) bool { return c.FromCode != nil })
	t := s.Table(withoutWas(hadCodes, "Label", "Pin", "Was", CodeWord(r), "Was (V)", "Output (V)", "Change (mV)")...)
	for _, c := range r.Channels {
		i := slices.IndexFunc(r.Tune.Changes, func(change design.Change) bool { return change.Chip == c.Chip && change.Pin == c.Pin })
		was, wasV, by := doc.Text(none), doc.Text(none), doc.Text(none)
		if i >= 0 {
			change := r.Tune.Changes[i]
			wasV, by = doc.Number(change.FromV, 4), doc.Number((change.ToV-change.FromV)*1e3, 1).WithSign()
			if change.FromCode != nil {
				was = doc.Int(*change.FromCode)
			}
		}
		if c.Used {
			t.Add(withoutWas(hadCodes, doc.Text(label(c.Label)), doc.Text(pinName(r, c)), was, doc.Int(c.Code), wasV,
				doc.Number(c.OutputV, 4), by)...)
		}
	}
}

// withoutWas leaves out the column of the old codes, if there were none.
func withoutWas[T any](hadCodes bool, row ...T) []T {
	const was = 2
	if hadCodes {
		return row
	}
	return slices.Delete(row, was, was+1)
}

func tuneChart(r *design.Result) doc.Chart {
	measured, expected := doc.Series{Name: "Measured", Style: doc.Dots}, doc.Series{Name: "Expected"}
	leftOut := doc.Series{Name: "Left out", Style: doc.Rings}
	for _, p := range r.Tune.Levels {
		series := &measured
		if p.LeftOut {
			series = &leftOut
		}
		series.X, series.Y = append(series.X, p.Grey), append(series.Y, p.DeltaL)
	}
	for _, l := range r.Picture.Levels {
		expected.X, expected.Y = append(expected.X, float64(l.Grey)), append(expected.Y, l.DeltaL)
	}
	c := doc.Chart{ID: RoundChart, Title: "Before and after this round",
		XLabel: "Grey level", YLabel: "ΔL*", Series: []doc.Series{expected, measured}}
	if leftOut.X != nil {
		c.Series = append(c.Series, leftOut)
	}
	return c
}

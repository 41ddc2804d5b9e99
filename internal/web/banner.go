package web

import (
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/report"
)

// This file has the banner: the verdict, and the few figures beside it.

func (w *work) verdict() verdict {
	if w.err != nil {
		return w.noVerdict()
	}
	r := w.result.Result
	v := verdict{Word: "HOLDS", Tone: "good", Figures: bannerFigures(r)}
	v.Text = fmt.Sprintf("%s, %s", report.PartName(r), report.Tally(r))
	if len(r.Chips) > 1 {
		v.Text = fmt.Sprint(len(r.Chips), " × ", v.Text)
	}
	if len(r.Findings) > 0 {
		v.Tone, v.FindingsIn = "warning", "design"
		if w.View == "take" {
			v.FindingsIn = w.View
		}
	}
	if !r.Holds {
		v.Word, v.Tone = "FAILS", "error"
	}
	if assumed := report.AssumedSupply(r); assumed != nil && w.View != "take" { // Export lists it
		v.Assumed = sentence(assumed)
	}
	if i := slices.IndexFunc(r.Findings, report.MissesOwnLimit); i >= 0 {
		v.Missed = r.Findings[i].Message
	}
	return v
}

// noVerdict says what is wrong, or what is still missing. Before any work is done, that is no news.
func (w *work) noVerdict() verdict {
	const remedy = " Drop that file, or paste it."
	switch {
	case w.Taken != nil && w.rampIsUnreadable():
		return verdict{Word: noVerdict, Tone: "error", Text: sentence(w.rampFault()) + " Measure again, under Bench."}
	case w.hasBadInput():
		return verdict{Word: noVerdict, Tone: "error", Text: sentence(w.err), Assumed: "Your work is kept. Correct that, or Undo."}
	case w.file(project.CurveFile) != nil:
		return verdict{Text: "A V-T curve needs the source driver's grey levels too." + remedy}
	case w.file(project.DriverFile) != nil:
		return verdict{Text: "A source driver needs a V-T curve, or the voltages that a ramp was measured with." + remedy}
	}
	return verdict{Text: sentence(w.err)}
}

const noVerdict = "NO VERDICT"

func (w *work) hasBadInput() bool { return w.err != nil && w.err != project.ErrNoDesign }

func bannerFigures(r *design.Result) (figures []figure) {
	add := func(name, format string, args ...any) {
		figures = append(figures, figure{name, fmt.Sprintf(format, args...)})
	}
	switch m := r.Measured; {
	case m != nil && m.OfThisDesign: // a measurement comes before any model
		add("Measured ΔL*", "%.2f", m.MaxDeltaL)
	case r.Picture != nil:
		add("Predicted ΔL*, perfect chip", "%.2f", r.Picture.MaxDeltaL)
	}
	if r.MaxErrorMV != nil && r.Options.Objective != design.BestPicture {
		add("Worst nominal error", "%.2f mV", *r.MaxErrorMV)
	}
	switch o := r.Optimum; {
	case o == nil || o.Reached:
	case o.MaxDeltaL != nil:
		add("Optimum", "%.2f", *o.MaxDeltaL)
	default:
		add("Over the optimum", "%+.2f mV", o.GapMV)
	}
	add("Real chip, typical", "%s", report.Typical(r))
	if r.Regulator != nil {
		add("VREG", "%s", show.Volts(r.Regulator.VregV))
	}
	if m := r.Thermal.Chosen(); m.TjC != nil {
		add("Junction", "%s", report.Junction(r.Thermal, m))
	}
	add("Fingerprint", "%s", r.Fingerprint)
	return figures
}

package web

import (
	"errors"

	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/report"
)

// This file has the flicker sweep of a session. Like a ramp, it belongs to the voltages that it was measured at.

// patterns are named after the inversion that they suit. page/patch.js draws them.
var patterns = []choice{
	{"dot", "Dot"}, {"two-dot", "Two-dot"}, {"one-two-dot", "1+2-dot"}, {"two-across", "Two-dot, horizontal"},
	{"pixel", "Pixel"}, {"column", "Column"}, {"two-column", "Two-column"}, {"row", "Row"}, {"two-row", "Two-row"},
	{"frame", "Frame (plain grey)"},
}

// bindSweep notes the voltages that a new sweep was measured at, as soon as there is a design.
func (s *session) bindSweep() {
	if s.file(project.FlickerFile) == nil || s.SweptV != nil {
		return
	}
	if w := newWork(s, nil); w.result != nil {
		s.SweptV = w.onPanel()
	}
}

// hasSweep reports whether there is one of the design as it is.
func (w *work) hasSweep() bool {
	return w.file(project.FlickerFile) != nil && w.result != nil && sameVolts(w.SweptV, w.onPanel())
}

func (w *work) tellOutdatedSweep() {
	if f := w.file(project.FlickerFile); f != nil && w.SweptV != nil && !w.hasSweep() {
		w.notify(errors.New(f.Name + " is not used, as it was measured with other voltages than the design has now"))
	}
}

// withSweep adds the sweep to the command tune.
func (w *work) withSweep(c command) command {
	if !w.hasSweep() {
		return c
	}
	c = c.with("flicker", w.file(project.FlickerFile).Name)
	if levels := w.Options["levels"]; levels != "" {
		c = c.with("levels", levels)
	}
	if vcom := w.result.VCOM; w.KeepVCOM && vcom != nil && vcom.TargetV != nil {
		c = c.with("vcom", text(vcom.TargetV))
	}
	if _, chosen := w.Choices[project.FlickerFile]; chosen {
		c.choices = map[project.Role]project.Choices{project.FlickerFile: w.projectChoices()[project.FlickerFile]}
	}
	return c
}

type flickerView struct {
	Patterns          []choice
	Sweep             string // its file
	Outdated          bool
	HasVCOM, KeepVCOM bool
	WithRamp          bool
	Result            card
}

func (w *work) flickerView(t tuning) *flickerView {
	v := &flickerView{Patterns: patterns, KeepVCOM: w.KeepVCOM, WithRamp: w.hasRamp()}
	f := w.file(project.FlickerFile)
	if f == nil || w.result == nil {
		return v
	}
	v.Sweep, v.Outdated = f.Name, !w.hasSweep()
	v.HasVCOM = w.result.VCOM != nil && w.result.VCOM.TargetV != nil
	if v.Outdated {
		return v
	}
	if t.err != nil {
		v.Result.Charts = report.FlickerCharts(*w.project.WaitingSweep(), nil)
		v.Result.Fault = sentence(t.err)
		if t.rampErr != nil { // the round says why
			v.Result.Fault = "The sweep is applied together with the ramp, which cannot be used."
		}
		return v
	}
	v.Result.Charts = report.FlickerCharts(*w.project.WaitingSweep(), t.next.Flicker.Levels)
	v.Result.Sections = report.FlickerSummary(t.next).Sections
	v.Result.Folded = report.Design(t.next).Pick(report.FlickerSection)
	if !v.WithRamp { // or the round has them
		v.Result.Sections = append(v.Result.Sections, roundCard(t.next, t.notices).Sections...)
	}
	return v
}

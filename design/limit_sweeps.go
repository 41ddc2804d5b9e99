package design

import (
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/sweeps"
	"github.com/tapgen/tapgen/panel"
)

// This file keeps a verdict from resting on the mean of readings that disagree.

// NoVerdict reports whether the limits were not judged, since readings of one level disagree.
// Holds is then false.
func (g *Graded) NoVerdict() bool {
	return g != nil && slices.ContainsFunc(g.Findings, func(f Finding) bool { return f.Code == "readings-disagree" })
}

func columnsOf(r panel.Ramp) (levels, lights []float64) {
	for _, reading := range r.Readings {
		levels, lights = append(levels, reading.Level), append(lights, reading.Light)
	}
	return levels, lights
}

// disagreement returns an error that names a level whose readings disagree, if there is one.
func disagreement(r panel.Ramp) error {
	levels, lights := columnsOf(r)
	conflicts := sweeps.Conflicts(levels, lights)
	if conflicts == nil {
		return nil
	}
	c := conflicts[len(conflicts)/2]
	remedy := say.Errorf("delete the wrong reading from the ramp's file")
	if n := len(sweeps.Split(levels)); n > 1 {
		remedy = say.Errorf("give the ramp's file with {sheet} and one of its %d sweeps", n)
	}
	return say.Errorf("level %s reads both %.5g and %.5g, which is more than noise; %w",
		show.Number(levels[c.First]), lights[c.First], lights[c.Second], remedy)
}

// judgeLimits holds the ramp against the specs, unless its readings disagree.
func (g *Graded) judgeLimits(r panel.Ramp) (f findings) {
	if g.Specs == (Specs{}) {
		return nil
	}
	if err := disagreement(r); err != nil {
		f.fail("readings-disagree", "No limit is judged on the mean of readings that disagree: %s.",
			say.Word(err, say.Flag))
		return f
	}
	return g.judgeSpecs()
}

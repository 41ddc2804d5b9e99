package read

import (
	"cmp"

	"github.com/tapgen/tapgen/internal/calc/sweeps"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// This file warns of readings of one level that disagree.

// A place is where a reading stands.
type place struct {
	*table.Table
	greyPatch
}

// warnOfConflicts names each level whose readings disagree. If there is advice on choosing a sweep, one is enough.
func warnOfConflicts(places []place, readings []panel.Reading, advice string) {
	var levels []float64
	for _, p := range places {
		levels = append(levels, p.level)
	}
	conflicts := sweeps.Conflicts(levels, lightsOf(readings))
	if conflicts != nil && advice != "" {
		conflicts = conflicts[len(conflicts)/2:][:1]
	}
	for _, c := range conflicts {
		first, second := places[c.First], places[c.Second]
		second.Guess(second.row, luminance, "Level %g reads %s on %s, but %s on %s; the figures are of their mean. %s",
			second.level, second.Cell(second.row, luminance), second.Where(second.row, luminance),
			first.Cell(first.row, luminance), first.Where(first.row, luminance), cmp.Or(advice, "Delete the wrong one."))
	}
}

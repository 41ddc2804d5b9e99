package read

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/calc/sweeps"
)

// This file reads the first line of a ramp that tapgen measured. A plain table follows it.

const measuredMark = "# tapgen-ramp:"

// isMeasuredRamp allows for the quote that a spreadsheet may add.
func isMeasuredRamp(head string) bool {
	return strings.HasPrefix(strings.TrimPrefix(head, `"`), measuredMark)
}

func (p toolText) measuredRamp() (t toolFile, err error) {
	_, line, _ := strings.Cut(p.lines[0], measuredMark)
	fields := map[string]string{}
	for field := range strings.FieldsSeq(strings.TrimRight(line, "\",;\t\r ")) {
		name, value, _ := strings.Cut(field, "=")
		fields[name] = value
	}
	if fields["complete"] != "true" {
		return t, p.errorf(0, "this ramp was broken off, as complete is %s; measure again, or add the missing readings and set complete=true", show.Quote(fields["complete"]))
	}
	const mostLevel = 1<<mostBits - 1
	black, blackErr := p.number(0, "black", fields["black"], 0, mostLevel-1)
	white, whiteErr := p.number(0, "white", fields["white"], black+1, mostLevel)
	isPlain := black == 0 && slices.Contains(namedTops(), white)
	p.lines[0] = ""
	return toolFile{levels: Levels{black, white, !isPlain}, repeatsWhite: true}, cmp.Or(blackErr, whiteErr)
}

// takeDriftCheck warns of drift, and leaves out the readings that only show it. In the mean they would bend
// the ramp.
func (r *rampReader) takeDriftCheck(greys []greyPatch, s rampScale, unit units.Unit) ([]greyPatch, error) {
	last := len(greys) - 1
	endsAreWhite := last > 0 && greys[0].level == s.white && greys[last].level == s.white
	if !r.tool.repeatsWhite || !endsAreWhite {
		return greys, nil
	}
	readings, err := r.readings(greys, s, unit)
	if err != nil {
		return nil, err
	}
	levels := levelsOf(greys)
	for _, drift := range sweeps.Drifts(levels, lightsOf(readings)) {
		r.Guess(greys[drift.Place].row, luminance, "%s", drift.Warning)
	}
	var ramp []greyPatch
	for _, place := range sweeps.WithoutChecks(levels) {
		ramp = append(ramp, greys[place])
	}
	return ramp, nil
}

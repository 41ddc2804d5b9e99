package web

import (
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/calc/sweeps"
)

// This file judges a reading by those before it, while its patch is still shown. The patches run from white down
// to black, with the checks for drift around them.

const (
	// A level may read brighter than the one above by noise: these are shares of that level, and of white.
	noiseOfLevel, noiseOfWhite = 0.02, 0.0002
	// Near black a slipped decimal point moves L* too little, so it is caught as a ratio.
	steepestFall = 8
	// A step in L* may differ from the step before by this much and this share, as at a pin of the driver.
	bendDeltaL, bendShare = 1.5, 0.5
	// A step under this share of the one before looks like the last patch, read twice.
	stallShare = 0.1
	// The middle grey is at least this share of white, which is a gamma of 3.6.
	darkestMiddle = 0.08
)

// doubt says why a reading of the next patch looks like a stray, or returns "".
func (r *takenRamp) doubt(light float64) string {
	levels := r.order()
	ramp := sweeps.WithoutChecks(levels)
	at := slices.Index(ramp, r.next())
	if at < 0 {
		return r.doubtCheck(light)
	}
	if rest := ramp[at+1:]; len(rest) > 0 && r.Light[rest[0]] != nil { // the patch is taken again
		below := *r.Light[rest[0]]
		if below > light*(1+noiseOfLevel)+noiseOfWhite*num.Or(r.Light[0], light) {
			return fmt.Sprintf("It is darker than level %g, which read %.5g", levels[rest[0]], below)
		}
	}
	if at == 0 {
		return ""
	}
	white, above, levelAbove := *r.Light[0], *r.Light[ramp[at-1]], levels[ramp[at-1]]
	switch {
	case light > above+noiseOfLevel*math.Abs(above)+noiseOfWhite*white:
		return fmt.Sprintf("It is brighter than level %g, which read %.5g", levelAbove, above)
	case light < above/steepestFall && above > noiseOfWhite*white:
		return fmt.Sprintf("It is far darker than level %g, which read %.5g", levelAbove, above)
	case r.leavesTheCurve(ramp[:at], light):
		return fmt.Sprintf("It does not continue the curve; level %g read %.5g", levelAbove, above)
	}
	return ""
}

// doubtCheck judges a patch that only shows drift, by the first reading of its level.
func (r *takenRamp) doubtCheck(light float64) string {
	place, levels, white := r.next(), r.order(), *r.Light[0]
	first := slices.Index(levels, levels[place])
	switch {
	case first == 0 && !sweeps.WhitesAgree(white, light):
		return fmt.Sprintf("White read %.5g at first. If both are right, the backlight has drifted", white)
	case first == place && (light > white || light < darkestMiddle*white):
		return fmt.Sprintf("It is no middle grey beside white, which read %.5g", white)
	case first < place && !sweeps.Agree(*r.Light[first], light, white):
		return fmt.Sprintf("Level %g read %.5g at first. If both are right, the panel has drifted",
			levels[place], *r.Light[first])
	}
	return ""
}

// leavesTheCurve compares the step to a reading with the slope before it; above are the ramp's places so far.
// The first step has no such slope, and may be anything from flat to three times an even one.
func (r *takenRamp) leavesTheCurve(above []int, light float64) bool {
	levels, last := r.order(), above[len(above)-1]
	lightness := func(light float64) float64 { return greys.Lightness(light / *r.Light[0]) }
	step, width := lightness(*r.Light[last])-lightness(light), levels[last]-levels[r.next()]
	for _, earlier := range slices.Backward(above) {
		span := levels[earlier] - levels[last]
		if span < width/2 { // as from a pin's level to its neighbour, where the slope is mostly noise
			continue
		}
		expected := (lightness(*r.Light[earlier]) - lightness(*r.Light[last])) * width / span
		stalls := expected > bendDeltaL && step < stallShare*expected
		return stalls || math.Abs(step-expected) > bendDeltaL+bendShare*math.Abs(expected)
	}
	return step > max(bendDeltaL, 3*100*width/(r.Scale.White-r.Scale.Black))
}

package web

import (
	"fmt"
	"math"

	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/calc/sweeps"
)

// This file judges a reading by those before it, while its patch is still shown. The patches run from white down
// to black, and then white comes again.

const (
	// A level may read brighter than the one above by noise: these are shares of that level, and of white.
	noiseOfLevel, noiseOfWhite = 0.02, 0.0002
	// Near black a slipped decimal point moves L* too little, so it is caught as a ratio.
	steepestFall = 8
	// A step in L* may differ from the step before by this much and this share, as at a pin of the driver.
	bendDeltaL, bendShare = 1.5, 0.5
	// A step under this share of the one before looks like the last patch, read twice.
	stallShare = 0.1
)

// doubt says why a reading of the next patch looks like a stray, or returns "".
func (r *takenRamp) doubt(light float64) string {
	place, levels := r.next(), r.Scale.Order()
	if below := place + 1; below < len(levels)-1 && r.Light[below] != nil { // the patch is taken again
		if *r.Light[below] > light*(1+noiseOfLevel)+noiseOfWhite*num.Or(r.Light[0], light) {
			return fmt.Sprintf("It is darker than level %g, which read %.5g", levels[below], *r.Light[below])
		}
	}
	if place == 0 {
		return ""
	}
	white, above := *r.Light[0], *r.Light[place-1]
	switch {
	case place == len(levels)-1:
		if sweeps.DriftWarning(white, light) == "" {
			return ""
		}
		return fmt.Sprintf("White read %.5g at first. If both are right, the backlight has drifted", white)
	case light > above+noiseOfLevel*math.Abs(above)+noiseOfWhite*white:
		return fmt.Sprintf("It is brighter than level %g, which read %.5g", levels[place-1], above)
	case light < above/steepestFall && above > noiseOfWhite*white:
		return fmt.Sprintf("It is far darker than level %g, which read %.5g", levels[place-1], above)
	case r.leavesTheCurve(light):
		return fmt.Sprintf("It does not continue the curve; level %g read %.5g", levels[place-1], above)
	}
	return ""
}

// leavesTheCurve compares the step to a reading with the step before. The first step has none, and may be
// anything from flat to three times an even one.
func (r *takenRamp) leavesTheCurve(light float64) bool {
	place, levels := r.next(), r.Scale.Order()
	lightness := func(light float64) float64 { return greys.Lightness(light / *r.Light[0]) }
	step, width := lightness(*r.Light[place-1])-lightness(light), levels[place-1]-levels[place]
	if place == 1 {
		return step > 3*100*width/(r.Scale.White-r.Scale.Black)
	}
	before := lightness(*r.Light[place-2]) - lightness(*r.Light[place-1])
	expected := before * width / (levels[place-2] - levels[place-1])
	stalls := expected > bendDeltaL && step < stallShare*expected
	return stalls || math.Abs(step-expected) > bendDeltaL+bendShare*math.Abs(expected)
}

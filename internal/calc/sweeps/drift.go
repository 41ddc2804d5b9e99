package sweeps

import (
	"fmt"
	"math"

	"github.com/tapgen/tapgen/internal/calc/greys"
)

// This file finds drift in a ramp that tapgen took: white, a middle grey, the other levels from white down to
// black, and then that grey and white again. Earlier releases read only white twice.

// mostDriftPct is 0.8 ΔL* at white, and several times the noise of a usual meter.
const mostDriftPct = 2

// hasGreyCheck reports whether the second level is out of turn, and is also the last but one.
func hasGreyCheck(levels []float64) bool {
	last := len(levels) - 1
	return last > 4 && levels[1] == levels[last-1] && levels[1] < levels[2]
}

// WithoutChecks returns the places of the ramp itself. The other readings only show drift.
// The levels must begin and end with white.
func WithoutChecks(levels []float64) (places []int) {
	from, to := 1, len(levels)-1
	if hasGreyCheck(levels) {
		from, to = from+1, to-1
	}
	places = []int{0}
	for place := from; place < to; place++ {
		places = append(places, place)
	}
	return places
}

// A Drift is a level that read otherwise at the end of a ramp, at Place, than at its start.
type Drift struct {
	Place   int
	Warning string
}

// Drifts compares the end of a ramp with its start. The levels must begin and end with white.
func Drifts(levels, lights []float64) (drifts []Drift) {
	last, white := len(levels)-1, lights[0]
	if white <= 0 {
		return nil
	}
	if !WhitesAgree(white, lights[last]) {
		drifts = append(drifts, Drift{last, fmt.Sprintf(
			"White drifted by %+.1f %% during the ramp, from %.5g to %.5g; allowed: %d %%. Let the backlight warm up, turn automatic brightness off, and measure again.",
			(lights[last]/white-1)*100, white, lights[last], mostDriftPct)})
	}
	if hasGreyCheck(levels) && !Agree(lights[1], lights[last-1], white) {
		first, again := lights[1], lights[last-1]
		drifts = append(drifts, Drift{last - 1, fmt.Sprintf(
			"Grey level %g drifted by %+.1f L* during the ramp, from %.5g to %.5g; allowed: %g %% of its luminance. Let the panel warm up, and measure again.",
			levels[1], greys.Lightness(again/white)-greys.Lightness(first/white), first, again, repeatShare*100)})
	}
	return drifts
}

// WhitesAgree reports whether two readings of white show no drift.
func WhitesAgree(first, again float64) bool { return math.Abs(again/first-1)*100 <= mostDriftPct }

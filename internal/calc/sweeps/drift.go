package sweeps

import (
	"fmt"
	"math"
)

// mostDriftPct is 0.8 ΔL* at white, and several times the noise of a usual meter.
const mostDriftPct = 2

// DriftWarning compares white at the start of a ramp with white at its end. It returns "" if they agree.
func DriftWarning(first, last float64) string {
	pct := (last/first - 1) * 100
	if first <= 0 || math.Abs(pct) <= mostDriftPct {
		return ""
	}
	return fmt.Sprintf("White drifted by %+.1f %% during the ramp, from %.5g to %.5g; allowed: %d %%. "+
		"Let the backlight warm up, turn automatic brightness off, and measure again.", pct, first, last, mostDriftPct)
}

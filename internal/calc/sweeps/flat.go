package sweeps

import (
	"fmt"
	"slices"
)

// Shares of the grey scale over which the brightest reading may repeat, digit for digit. A panel's own
// noise makes more than a little of that unlikely; a meter that is over its range gives just that.
const (
	FlatTopWarning = 0.025
	FlatTopError   = 0.06
)

// FlatTop returns the lowest level that has exactly the brightest reading, and the share of the ramp's
// levels from there to the highest such level. The lists must not be empty.
func FlatTop(levels, lights []float64) (from, share float64) {
	brightest := slices.Max(lights)
	var flat []float64
	for i, light := range lights {
		if light == brightest {
			flat = append(flat, levels[i])
		}
	}
	scale := slices.Max(levels) - slices.Min(levels)
	if len(flat) == 0 || !(scale > 0) {
		return 0, 0
	}
	return slices.Min(flat), (slices.Max(flat) - slices.Min(flat)) / scale
}

// FlatTopText says what was seen, what it may mean and what to do.
func FlatTopText(from, brightest float64) string {
	return fmt.Sprintf("from level %g up, the readings are all exactly %g, so the meter may be over its range. "+
		"Dim the backlight or change the meter's range, and measure again", from, brightest)
}

package sweeps

import (
	"fmt"
	"math"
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
	return fmt.Sprintf("from level %g up, the readings are all exactly %g, so the meter may be over its range. Dim the backlight or change the meter's range, and measure again", from, brightest)
}

// Shares of the grey scale, from black up, that show a meter whose black is wrong.
const (
	// An LCD leaks light at every level. So one level beside black that reads none is a doubt, and more is a fault.
	unlitWarning, unlitError = 0.025, 0.1
	// A cell below its threshold may be flat on a meter with few digits, so equal readings are only a doubt.
	flatBlackWarning = 0.1
)

// unlitShare of white is less than any LCD gives: a contrast of 20000:1.
const unlitShare = 5e-5

// CalibrateText is the likely cause of readings that are too dark, and what to do.
const CalibrateText = "The meter may have stored a lit patch as black. Cap the meter, calibrate it, and measure again"

// LostBlack says what is wrong if the dark levels read no light, or are all the same, and otherwise returns "".
// isSure means that no panel explains it. The lists must not be empty.
func LostBlack(levels, lights []float64) (text string, isSure bool) {
	lowest, highest := slices.Min(levels), slices.Max(levels)
	black, brightest := lights[slices.Index(levels, lowest)], slices.Max(lights)
	// reach returns the level up to which every reading is so, and its share of the scale.
	reach := func(isSo func(light float64) bool) (level, share float64) {
		end := math.Inf(1)
		for i, light := range lights {
			if !isSo(light) {
				end = min(end, levels[i])
			}
		}
		level = lowest
		for _, l := range levels {
			if l < end {
				level = max(level, l)
			}
		}
		return level, (level - lowest) / (highest - lowest)
	}
	if to, share := reach(func(light float64) bool { return light <= unlitShare*brightest }); share >= unlitWarning {
		return fmt.Sprintf("up to level %g, the readings show no light. %s", to, CalibrateText), share >= unlitError
	}
	if to, share := reach(func(light float64) bool { return light == black }); share >= flatBlackWarning {
		return fmt.Sprintf("up to level %g, the readings are all exactly %g. %s", to, black, CalibrateText), false
	}
	return "", false
}

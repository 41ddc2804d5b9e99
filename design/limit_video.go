package design

import (
	"math"
	"slices"

	"github.com/tapgen/tapgen/panel"
)

// This file warns of ramps that were measured at video levels, or seem to be.

// judgeEnds warns unless some ramp has shown the panel's own black, and some its white.
func judgeEnds(l *panel.Learnt) (f findings) {
	least, most := measuredShares(l)
	if len(l.Measurements()) == 0 || least == 0 && most == 1 {
		return nil
	}
	white := float64(slices.Max(append([]int{0}, l.Driver.Greys...)))
	f.warn("ends-unmeasured", "The ramps cover grey levels %.0f to %.0f of %.0f only, so the panel's own black and "+
		"white were not measured, and the tone curve between them is an estimate. Measure the whole range, "+
		"and tune again.", least*white, most*white, white)
	return f
}

// measuredShares returns the lowest and the highest level of all ramps, as shares of the panel's scale.
// Of a lot, it returns what every unit's ramp covers.
func measuredShares(l *panel.Learnt) (least, most float64) {
	if len(l.Units) > 0 {
		least, most = 0, 1
		for _, r := range l.Measurements() {
			least, most = max(least, panelShare(r.Ramp, r.Bottom)), min(most, panelShare(r.Ramp, r.Top))
		}
		return least, most
	}
	least, most = 1, 0
	for _, r := range l.Rounds {
		least, most = min(least, panelShare(r.Ramp, r.Bottom)), max(most, panelShare(r.Ramp, r.Top))
	}
	return least, most
}

// panelShare returns what the panel got for a level, from 0 at its own black to 1 at its own white.
func panelShare(r panel.Ramp, level float64) float64 {
	signal := (level - r.Bottom) / (r.Top - r.Bottom)
	if !isVideo(r) {
		return signal
	}
	return math.Round(r.Sent.Black+signal*(r.Sent.White-r.Sent.Black)) / r.Sent.Top
}

func isVideo(r panel.Ramp) bool {
	return r.Sent != nil && (r.Sent.Black > 0 || r.Sent.White < r.Sent.Top)
}

// judgeVideoSteps warns of per cents that were rounded to video codes, as HCFR does, if nothing says what was sent.
func judgeVideoSteps(r panel.Ramp) (f findings) {
	const videoSteps, fullSteps = 219, 255
	inPlainPerCent := r.Sent == nil && r.Top == 100
	if inPlainPerCent && areSteps(r, videoSteps) && !areSteps(r, fullSteps) {
		f.warn("input", "The ramp's levels are steps of 1/219, as video levels are, but were taken as the panel's "+
			"whole range. If the panel got video levels, tune again with {levels} 16-235; if not, with {levels} 0-255.")
	}
	return f
}

func areSteps(r panel.Ramp, steps float64) bool {
	const rounding = 0.02 // of a step: a per cent with two decimals
	return !slices.ContainsFunc(r.Readings, func(reading panel.Reading) bool {
		return math.Abs(math.Remainder(reading.Level/r.Top*steps, 1)) > rounding
	})
}

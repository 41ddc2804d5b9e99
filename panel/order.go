package panel

import (
	"math"

	"github.com/tapgen/tapgen/internal/calc/sweeps"
)

// This file finds the levels of a ramp that merge or reverse, and tells them from a meter's noise.

const (
	// A step from one level to the next may fall short of the wanted step by this share of its
	// luminance: several deviations of a fair meter.
	stepNoise = 0.02
	// It may also fall short by this share of white, which is 0.18 ΔL* at most.
	darkNoise = 2e-4
	// Below this share of white, panels are often flat, so the wanted step says nothing.
	darkShare = 0.01
)

// findDisorder fills in Merged and Reversed.
func (g *Grade) findDisorder(r Ramp) {
	peak := g.Levels[0] // where the ramp last rose
	for i, l := range g.Levels[1:] {
		before := g.Levels[i]
		switch {
		case l.Light > before.Light:
			peak = l
		case r.sameCode(before, l) && sweeps.Agree(before.Light, l.Light, g.White):
		case l.Light == before.Light:
			g.Merged = append(g.Merged, l.Grey)
		case !g.isNoise(peak, l):
			g.Reversed = append(g.Reversed, l.Grey)
		}
	}
}

// sameCode reports whether two levels in per cent, or from 0 to 1, are one 8-bit code.
func (r Ramp) sameCode(a, b GradedLevel) bool {
	if r.Top != 1 && r.Top != 100 {
		return false
	}
	steps := 255.0
	if r.Sent != nil {
		steps = r.Sent.White - r.Sent.Black
	}
	return math.Round(a.Signal*steps) == math.Round(b.Signal*steps)
}

// isNoise reports whether a meter explains that a level reads darker than a lower one.
func (g *Grade) isNoise(lower, l GradedLevel) bool {
	fall, floor := lower.Light-l.Light, darkNoise*g.White
	if lower.Light < darkShare*g.White && fall <= floor {
		return true
	}
	return fall+l.WantedLight-lower.WantedLight <= stepNoise*lower.Light+floor
}

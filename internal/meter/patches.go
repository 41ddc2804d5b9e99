package meter

import (
	"math"
	"math/bits"
	"slices"
)

// This file chooses the levels of a ramp. Wherever it takes pins, they are the grey levels of the source driver's
// reference pins, from 0 to the driver's white, or nil if the driver is not known.

// A Scale is the levels of black and white. White is 1 for shares, and 100 for per cent.
type Scale struct{ Black, White float64 }

// EightBits is the usual scale.
var EightBits = Scale{0, 255}

// steps between black and white are enough for tune; see docs/performance.md.
const steps = 32

// nearest returns the level that can be shown: a whole number, unless white is 1.
func (s Scale) nearest(level float64) float64 {
	if s.White == 1 {
		return math.Round(level*1e6) / 1e6
	}
	return math.Round(level)
}

// at returns the level at a share of the way from black to white.
func (s Scale) at(share float64) float64 { return s.nearest(s.Black + (s.White-s.Black)*share) }

// ofDriver returns the level at a share of the driver's range. Video levels reach the driver as they are, so
// its range is wider than theirs.
func (s Scale) ofDriver(share float64) float64 {
	if isVideo := s.Black > 1; isVideo {
		top := 1<<bits.Len(uint(s.White)) - 1
		return s.nearest(share * float64(top))
	}
	return s.at(share)
}

// Patches returns 33 even levels from black to white, or every level if there are fewer, and the level of each pin
// that the scale reaches.
func (s Scale) Patches(pins []int) []float64 {
	var levels, pinLevels []float64
	for step := range steps + 1 {
		levels = append(levels, s.at(float64(step)/steps))
	}
	for _, pin := range pins {
		level := s.ofDriver(float64(pin) / float64(slices.Max(pins)))
		if level > s.Black && level < s.White {
			pinLevels = append(pinLevels, level)
		}
	}
	// An even level gives way to a pin's beside it. On a coarse driver the two are one code, and would seem to reverse.
	levels = slices.DeleteFunc(levels, func(even float64) bool {
		isBeside := func(pin float64) bool { return math.Abs(pin-even) < (s.White-s.Black)/steps/2.5 }
		return even > s.Black && even < s.White && slices.ContainsFunc(pinLevels, isBeside)
	})
	levels = append(levels, pinLevels...)
	slices.Sort(levels)
	return slices.Compact(levels)
}

// PlainOrder returns the patches from white down to black, and white again. So a ramp that was broken off has no
// black, and no reader takes it for a whole one.
func (s Scale) PlainOrder(pins []int) []float64 {
	levels := s.Patches(pins)
	slices.Reverse(levels)
	return append(levels, s.White)
}

// Order returns the patches as tapgen measures them: the [Scale.PlainOrder], with a middle grey after the first
// white and before the last. The greys of a panel that warms up drift more than its white.
func (s Scale) Order(pins []int) []float64 {
	levels, grey := s.PlainOrder(pins), s.at(0.5)
	if tooFewLevels := levels[1] <= grey; tooFewLevels {
		return levels
	}
	last := len(levels) - 1
	return slices.Concat(levels[:1], []float64{grey}, levels[1:last], []float64{grey}, levels[last:])
}

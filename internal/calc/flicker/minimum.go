// Package flicker finds the VCOM at which a sweep's flicker is least, and carries what was found at a few
// voltages across the cell over to the others. docs/bench.md gives the method.
package flicker

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Point is one reading. Flicker is an amplitude in any unit, and not in dB.
type Point struct {
	Volts, Flicker float64
	Line           int // for messages
}

// A Minimum is the foot of a sweep.
type Minimum struct {
	Volts        float64
	UncertaintyV float64 // two standard errors, from the scatter about the fit
}

// An Error says why a sweep has no minimum, and which reading shows that.
type Error struct {
	Line int
	text string
}

func (e *Error) Error() string { return e.text }

func errorAt(p Point, format string, args ...any) error {
	return &Error{p.Line, fmt.Sprintf(format, args...)}
}

func volts(v float64) string { return fmt.Sprintf("%.6g V", v) }

const (
	leastPoints = 3
	// leastRise is how far above the lowest reading each side must reach, as a share of that reading.
	leastRise = 0.1
	// These are shares of the sweep's height. They are several times a meter's noise.
	mostDisagreement, mostReversal, mostScatter = 0.15, 0.25, 0.12
	// leastOnSide is how many readings of each side are fitted, if it has so many.
	leastOnSide = 3
)

// Least returns the minimum of one sweep, whose readings may be in any order. Its error is an [*Error].
func Least(readings []Point) (Minimum, error) {
	if len(readings) == 0 {
		return Minimum{}, errorAt(Point{}, "there are no readings")
	}
	points, err := averaged(readings)
	if err != nil {
		return Minimum{}, err
	}
	if len(points) < leastPoints {
		return Minimum{}, errorAt(points[0], "too few values of VCOM: %d; allowed: %d or more, "+
			"on both sides of the minimum", len(points), leastPoints)
	}
	lowest := slices.Index(points, slices.MinFunc(points, byFlicker))
	below, above := slices.Clone(points[:lowest+1]), points[lowest:]
	slices.Reverse(below) // both sides run outwards from the lowest reading
	err = cmp.Or(checkRises(below, above), checkSide(below, height(points)), checkSide(above, height(points)))
	if err != nil {
		return Minimum{}, err
	}
	halfHeight := min(height(below), height(above)) / 2
	return fitFoot(points[lowest-reach(below, halfHeight) : lowest+reach(above, halfHeight)+1])
}

func byVolts(a, b Point) int   { return cmp.Compare(a.Volts, b.Volts) }
func byFlicker(a, b Point) int { return cmp.Compare(a.Flicker, b.Flicker) }

func height(points []Point) float64 {
	return slices.MaxFunc(points, byFlicker).Flicker - slices.MinFunc(points, byFlicker).Flicker
}

// averaged returns one point for each voltage, rising.
func averaged(readings []Point) (points []Point, err error) {
	sorted := slices.SortedStableFunc(slices.Values(readings), byVolts)
	allowed, count := mostDisagreement*height(sorted), 0.0
	for i, p := range sorted {
		if i == 0 || p.Volts != sorted[i-1].Volts {
			points, count = append(points, p), 1
			continue
		}
		mean := &points[len(points)-1]
		if math.Abs(p.Flicker-mean.Flicker) > allowed {
			return nil, errorAt(p, "the readings at VCOM = %s disagree, here and on line %d; delete the wrong one, "+
				"or add a grey column if they are of two levels", volts(p.Volts), mean.Line)
		}
		count++
		mean.Flicker += (p.Flicker - mean.Flicker) / count
	}
	return points, nil
}

// checkRises refuses a sweep that does not bracket its minimum.
func checkRises(below, above []Point) error {
	lowest := below[0]
	rises := func(side []Point) bool { return height(side) > leastRise*lowest.Flicker }
	const problem = "the sweep does not bracket a minimum: flicker is least at VCOM = %s, and does not rise again %s"
	switch {
	case !rises(below) && !rises(above):
		return errorAt(lowest, problem, volts(lowest.Volts),
			"on either side; sweep a wider range, or try another pattern")
	case !rises(below):
		return errorAt(lowest, problem, volts(lowest.Volts), "below it; measure at lower VCOM too")
	case !rises(above):
		return errorAt(lowest, problem, volts(lowest.Volts), "above it; measure at higher VCOM too")
	}
	return nil
}

// checkSide refuses a second minimum, or a stray reading.
func checkSide(side []Point, sweepHeight float64) error {
	peak := side[0]
	for _, p := range side {
		if peak.Flicker-p.Flicker > mostReversal*sweepHeight {
			return errorAt(peak, "the sweep is no V: flicker is least at VCOM = %s, rises to %s, "+
				"and falls again to %s; measure those again", volts(side[0].Volts), volts(peak.Volts), volts(p.Volts))
		}
		if p.Flicker > peak.Flicker {
			peak = p
		}
	}
	return nil
}

// reach returns how many readings of a side are fitted: those up to a height. Far from the foot, flicker
// levels off.
func reach(side []Point, upTo float64) int {
	count := slices.IndexFunc(side, func(p Point) bool { return p.Flicker-side[0].Flicker >= upTo })
	return min(max(count, leastOnSide), len(side)-1)
}

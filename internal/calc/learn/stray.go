package learn

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tapgen/tapgen/internal/calc/greys"
)

// This file finds the readings that lie far off the curve of the others. Its fits have one unit.

// predict returns how far a point lies from the model, and the variance of the model there.
func (f *fit) predict(p point) (miss, variance float64) {
	u := f.units[0]
	row := make([]float64, len(f.shared.x)+len(u.x))
	miss = f.miss(u, p, row)
	return miss, f.variance(u, row)
}

// mostDoubtful returns the point that the others explain least, and whether that is worth a fit without it.
func (f *fit) mostDoubtful() (index int, isOdd bool) {
	const oddDeviations, oddNoise = 2.5, 0.006 // a stray hides behind the noise that it causes
	points, noise := f.units[0].points, f.sizes[noiseSize]
	scores := make([]float64, len(points))
	for i, p := range points {
		miss, variance := f.predict(p)
		scores[i] = miss * miss / max(noise*noise-variance, noise*noise*1e-6)
	}
	index = floats.MaxIdx(scores)
	for scores[index] > 0 && f.anchors(points[index]) {
		scores[index] = 0
		index = floats.MaxIdx(scores)
	}
	return index, scores[index] > oddDeviations*oddDeviations || noise > oddNoise
}

// anchors reports whether a point is the only one at an end, and in order. Nothing can tell against it.
func (f *fit) anchors(p point) bool {
	const nearV = 0.02
	u := f.units[0]
	volts := func(p point) float64 { return f.ladder.rung(p.Grey).Volts(u.rounds[p.round].PinV) }
	var hasLower, hasHigher, hasDarker, hasBrighter bool
	for _, q := range u.points {
		if q == p {
			continue
		}
		byV, byLight := volts(q)-volts(p), q.Light/u.gain(q.round)-p.Light/u.gain(p.round)
		hasLower, hasHigher = hasLower || byV < nearV, hasHigher || byV > -nearV
		hasDarker, hasBrighter = hasDarker || byLight < 0, hasBrighter || byLight > 0
		if hasLower && hasHigher || hasDarker && hasBrighter {
			return false
		}
	}
	return true
}

// expects returns the reading that the model gives for a point.
func (f *fit) expects(p point) float64 {
	u := f.units[0]
	return u.gain(p.round) * f.light(u, u.rounds[p.round].PinV, p.Grey, nil)
}

// rejects reports whether a point that the fit has not seen is beyond chance, and far enough off to matter.
func (f *fit) rejects(p point) bool {
	const deviations, visible = 6, 0.5
	miss, variance := f.predict(p)
	gain, noise := f.units[0].gain(p.round), f.sizes[noiseSize]
	deltaL := greys.Lightness(p.Light/gain) - greys.Lightness(f.expects(p)/gain)
	return miss*miss > deviations*deviations*(variance+noise*noise) && math.Abs(deltaL) > visible
}

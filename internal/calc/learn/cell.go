package learn

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A cell is light, as a share of white, from 0 a little beyond black's voltage to 1 beyond white's. The logarithm of
// its slope is a cubic spline. So it always rises, and it levels off as cells do where readings are few.
type cell struct {
	// terms are the spline's coefficients, and then the light at black.
	terms [cellTerms]float64
	// At each strip's start: the light, and how it changes with each term.
	light   [strips + 1]float64
	byTerms [strips + 1][cellTerms]float64
}

const (
	pieces      = 24
	splineTerms = pieces + 3
	blackTerm   = splineTerms
	cellTerms   = splineTerms + 1
	strips      = 12 * pieces // of the integral
)

// basis returns the first of the four coefficients that a place lies under, and their weights.
func basis(at float64) (first int, weights [4]float64) {
	first = min(int(at*pieces), pieces-1)
	t := at*pieces - float64(first)
	s := 1 - t
	return first, [4]float64{s * s * s / 6, (3*t*t*t - 6*t*t + 4) / 6, (3*s*s*s - 6*s*s + 4) / 6, t * t * t / 6}
}

func (c *cell) slope(at float64) float64 {
	first, weights := basis(at)
	return math.Exp(floats.Dot(weights[:], c.terms[first:first+4]))
}

// integrate follows a change of the terms.
func (c *cell) integrate() {
	c.light[0], c.byTerms[0][blackTerm] = c.terms[blackTerm], 1
	for i := range strips {
		at := (float64(i) + 0.5) / strips
		first, weights := basis(at)
		rise := c.slope(at) / strips
		c.light[i+1], c.byTerms[i+1] = c.light[i]+rise, c.byTerms[i]
		floats.AddScaled(c.byTerms[i+1][first:first+4], rise, weights[:])
	}
}

// strip returns the one that a place from 0 to 1 lies in, and how far into it.
func strip(at float64) (i int, share float64) {
	i = min(int(at*strips), strips-1)
	return i, at*strips - float64(i)
}

// at returns the light anywhere. Past an end, the slope dies away as fast as it did before it.
func (c *cell) at(at float64) float64 {
	end := min(max(at, 0), 1)
	i, share := strip(end)
	light, past := c.light[i]+share*(c.light[i+1]-c.light[i]), math.Abs(at-end)
	if past == 0 {
		return light
	}
	const step = 1.0 / pieces
	decay := max(math.Log(c.slope(math.Abs(end-step))/c.slope(end))/step, 0.1)
	return light + math.Copysign(c.slope(end)*-math.Expm1(-decay*past)/decay, at-end)
}

// Package spread draws the errors of real chips. It knows no chip: the caller says what varies.
package spread

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A Cause is one thing that varies from chip to chip. It is normal about zero, and cut at Most.
type Cause struct {
	Name            string
	Deviation, Most float64   // Most is infinite if no maximum is known
	MV              []float64 // what one unit of it does to each output
	EachOutput      bool      // it is drawn for each output, and not once for all
	Drifts          bool      // tuning cannot take it out
}

// AtThreeSigma returns the causes with each maximum read as three deviations. One that has no maximum stays.
func AtThreeSigma(causes []Cause) []Cause {
	read := slices.Clone(causes)
	for i, c := range read {
		if !math.IsInf(c.Most, 1) {
			read[i].Deviation = c.Most / 3
		}
	}
	return read
}

// A Lot draws chips. The same causes and seed give the same chips.
type Lot struct {
	causes []Cause
	rng    *rand.Rand
}

// NewLot returns a lot.
func NewLot(causes []Cause, seed uint64) *Lot { return &Lot{causes, rand.New(rand.NewPCG(seed, 8708))} }

func (l *Lot) draw(c *Cause) float64 {
	for c.Deviation > 0 { // a maximum is never under the deviation, so most draws are kept
		if x := l.rng.NormFloat64() * c.Deviation; math.Abs(x) <= c.Most {
			return x
		}
	}
	return 0
}

// Next adds the errors of the next chip to fixed, and those that drift to drifting.
func (l *Lot) Next(fixedMV, driftingMV []float64) {
	for i := range l.causes {
		c, sum := &l.causes[i], fixedMV
		if c.Drifts {
			sum = driftingMV
		}
		if !c.EachOutput {
			floats.AddScaled(sum, l.draw(c), c.MV)
			continue
		}
		for k, mv := range c.MV {
			if mv != 0 {
				sum[k] += l.draw(c) * mv
			}
		}
	}
}

// Quantiles sorts the values, and returns those under which each share of them lies.
func Quantiles(values []float64, shares ...float64) (quantiles []float64) {
	slices.Sort(values)
	for _, share := range shares {
		quantiles = append(quantiles, stat.Quantile(share, stat.Empirical, values, nil))
	}
	return quantiles
}

package spread

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Population is the panels that will be built, as far as a few measured units tell. Each panel is a curve of errors,
// and the curves are taken to be normal about their mean.
type Population struct {
	units int
	mean  []float64
	modes [][]float64 // the ways in which the units differ, each one deviation long
	rng   *rand.Rand
}

// NewPopulation takes the curves of two or more units.
func NewPopulation(curves [][]float64, seed uint64) *Population {
	const mostModes = 8 // the rest is the meter's noise
	n, levels := len(curves), len(curves[0])
	p := &Population{units: n, mean: make([]float64, levels), rng: rand.New(rand.NewPCG(seed, 27))}
	for _, curve := range curves {
		floats.AddScaled(p.mean, 1/float64(n), curve)
	}
	about := mat.NewDense(n, levels, nil)
	for i, curve := range curves {
		floats.SubTo(about.RawRowView(i), curve, p.mean)
	}
	var svd mat.SVD
	var directions mat.Dense
	svd.Factorize(about, mat.SVDThinV) // it fails only on what is not a number
	svd.VTo(&directions)
	for i, size := range svd.Values(nil)[:min(n-1, levels, mostModes)] {
		mode := mat.Col(nil, i, &directions)
		floats.Scale(size/math.Sqrt(float64(n-1)), mode)
		p.modes = append(p.modes, mode)
	}
	return p
}

// Mean returns the units' mean curve.
func (p *Population) Mean() []float64 { return p.mean }

// Draw writes how one more panel differs from the mean.
func (p *Population) Draw(difference []float64) {
	clear(difference)
	for _, mode := range p.modes {
		floats.AddScaled(difference, p.widening()*p.rng.NormFloat64(), mode)
	}
}

// widening allows for the true mean, which is not the units' own.
func (p *Population) widening() float64 { return math.Sqrt(1 + 1/float64(p.units)) }

// A Panel is one that was drawn: its curve of errors, with those of its chip, and the part of that which Draw gave.
type Panel struct{ Errors, Difference []float64 }

// Interval returns where the share of the panels within a limit lies, in 9 lots of 10. It tries the panels in many
// populations that could have given the units: their spread and their mean follow Student's rule.
func (p *Population) Interval(panels []Panel, levels []int, limit float64) [2]float64 {
	const populations = 300
	n, shares := float64(p.units), make([]float64, populations)
	shift := make([]float64, len(p.mean))
	for i := range shares {
		chance := (float64(i) + 0.5) / populations
		spread := math.Sqrt((n-1)/distuv.ChiSquared{K: n - 1}.Quantile(chance)) / p.widening()
		p.Draw(shift)
		floats.Scale(spread/math.Sqrt(n), shift)
		for _, panel := range panels {
			if panel.isWithin(limit, levels, shift, spread) {
				shares[i] += 1 / float64(len(panels))
			}
		}
	}
	// On test panels, the high end from few units was too low. It needs this much more room.
	return [2]float64(Quantiles(shares, 0.05, min(0.95+0.15/n, 0.99)))
}

// isWithin moves the panel to another population, with a shifted mean and so many times the spread.
func (p Panel) isWithin(limit float64, levels []int, shift []float64, spread float64) bool {
	for _, level := range levels {
		if math.Abs(p.Errors[level]+shift[level]+(spread-1)*p.Difference[level]) > limit {
			return false
		}
	}
	return true
}

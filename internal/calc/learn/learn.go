// Package learn finds a cell's curve, and the true shape of its driver's ladder, from grey ramps
// that were measured at known voltages. docs/tune.md gives the method.
//
// The cell is a smooth rising curve. Each span of the ladder has a
// bend, and each round a gain. How smooth the curve is, how large bends are and how noisy the
// meter is are not known: they are chosen to make the readings most likely.
package learn

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tapgen/tapgen/internal/calc/greys"
)

// A Reading is the light at a grey level, which need not be whole.
type Reading struct{ Grey, Light float64 }

// A Round is one ramp, and the voltages across the cell that it was measured at, from black to white.
type Round struct {
	PinV     []float64
	Readings []Reading
}

// A Stray is a reading that was left out, as it lies far from the curve of the others.
type Stray struct {
	Round, Reading int
	Expected       float64 // light
}

// A Model is what was learnt.
type Model struct {
	Bends      []float64 // a share x of a span is really x + bend × x × (1 − x)
	Noise      float64   // of a reading, as a share of it
	Evidence   float64   // the logarithm of how likely the readings are; to compare models by
	MinV, MaxV float64   // what the cell was measured at
	Strays     []Stray

	ladder        greys.Ladder
	cell          cell
	normallyWhite bool
	gains         []float64 // by round: its white, in its own unit
	prior         prior
	fit           *fit // that it came from
}

const (
	maxBend  = 0.9
	gainSD   = 0.3
	maxStray = 3
)

// Floor, as a share of white, is added to the light before its logarithm is taken, since dark readings are no better than that.
const Floor = 0.002

// A point is a reading on its ladder.
type point struct {
	round, reading, span int
	share, light         float64
}

// Fit learns from rounds that each have several readings, and light in the brightest.
func Fit(ladder greys.Ladder, rounds []Round) (*Model, error) {
	var points []point
	rungs := ladder.Rungs()
	for k, round := range rounds {
		for i, r := range round.Readings {
			under := min(int(r.Grey), len(rungs)-2)
			from, to := rungs[under], rungs[under+1]
			if to.Pin != from.Pin {
				to.Share = 1
			}
			points = append(points, point{k, i, from.Pin, from.Share + (r.Grey-float64(under))*(to.Share-from.Share), r.Light})
		}
	}
	f, err := newFit(ladder, rounds, points)
	var strays []Stray
	for err == nil && len(strays) < maxStray && len(points) > 8 {
		i := f.mostDoubtful()
		p, rest := points[i], slices.Delete(slices.Clone(points), i, i+1)
		without, failed := newFit(ladder, rounds, rest)
		if failed != nil || !without.rejects(p) {
			break
		}
		strays = append(strays, Stray{p.round, p.reading, without.gains[p.round] * without.share(without.volts(p))})
		f, points = without, rest
	}
	if err != nil {
		return nil, err
	}
	f.Strays, f.fit = strays, f
	f.Evidence -= 20 * float64(len(strays)) // each is taken to be as unlikely as six deviations
	return &f.Model, nil
}

// MeanBends returns the ladder that several panels have in common. Each counts by its rounds.
func MeanBends(models []*Model) []float64 {
	sum, rounds := make([]float64, len(models[0].Bends)), 0.0
	for _, m := range models {
		floats.AddScaled(sum, float64(len(m.gains)), m.Bends)
		rounds += float64(len(m.gains))
	}
	floats.Scale(1/rounds, sum)
	return sum
}

// SetBends fits the cell again, on a ladder that is known.
func (m *Model) SetBends(bends []float64) error {
	f := m.fit
	f.Bends, f.bendsKnown = slices.Clone(bends), true
	if err := f.converge(); err != nil {
		return err
	}
	f.choosePrior()
	f.Noise = math.Exp(f.prior[0])
	return f.converge()
}

// place returns where a voltage lies, from 0 at black to 1 at white.
func (m *Model) place(volts float64) float64 {
	if m.normallyWhite {
		return (m.MaxV - volts) / (m.MaxV - m.MinV)
	}
	return (volts - m.MinV) / (m.MaxV - m.MinV)
}

func (m *Model) share(volts float64) float64 { return m.cell.at(m.place(volts)) }

// Light returns the light at a voltage across the cell, as the last round would read it.
func (m *Model) Light(volts float64) float64 { return m.gains[len(m.gains)-1] * m.share(volts) }

// StepOhms returns the ladder with its bends. Each span keeps its resistance.
func (m *Model) StepOhms() (steps []float64) {
	rungs := m.ladder.Rungs()
	for grey, r := range rungs[:len(rungs)-1] {
		from, to := r.Share, rungs[grey+1].Share
		if rungs[grey+1].Pin != r.Pin {
			to = 1
		}
		ohm := 1.0
		if m.ladder.StepOhms != nil {
			ohm = m.ladder.StepOhms[grey]
		}
		steps = append(steps, ohm*(1+m.Bends[r.Pin]*(1-from-to)))
	}
	return steps
}

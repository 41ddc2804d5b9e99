// Package learn finds a cell's curve, and the true shape of its driver's ladder, from grey ramps
// that were measured at known voltages. docs/tune.md gives the method.
//
// The cell is a smooth rising curve. The ladder's steps may differ from those that were given, the chip may be a
// little off at each pin, and each round has a gain. How large all that is, and how noisy the meter, is not known:
// it is chosen to make the readings most likely.
package learn

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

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

// A Model is what was learnt of one panel.
type Model struct {
	Noise      float64 // of a reading, as a share of it
	Evidence   float64 // the logarithm of how likely the readings are; to compare models by
	MinV, MaxV float64 // what the cell was measured at
	Strays     []Stray

	fit  *fit
	unit *unit
}

const (
	maxStray = 3
	// strayOdds is the logarithm of how much likelier the other readings must be without a stray. A true reading next
	// to black may be the only sign of a large step there, and gives odds of up to 4.
	strayOdds = 6
)

// Floor, as a share of white, is added to the light before its logarithm is taken, since dark readings are no better than that.
const Floor = 0.002

// Fit learns from rounds that each have several readings, and light in the brightest.
func Fit(ladder greys.Ladder, rounds []Round) (*Model, error) {
	var points []point
	for k, round := range rounds {
		for i, r := range round.Readings {
			points = append(points, point{k, i, r})
		}
	}
	f, err := fitOne(ladder, rounds, points)
	if err != nil {
		return nil, err
	}
	var strays []Stray
	for len(strays) < maxStray && len(points) > 8 {
		i, isOdd := f.mostDoubtful()
		if !isOdd {
			break
		}
		p, rest := points[i], slices.Delete(slices.Clone(points), i, i+1)
		without, err := fitOne(ladder, rounds, rest)
		if err != nil || !without.rejects(p) || without.evidence-f.evidence < strayOdds {
			break
		}
		strays, f, points = append(strays, Stray{p.round, p.reading, without.expects(p)}), without, rest
	}
	m := f.model(f.units[0], strays)
	m.Noise = f.sizes[noiseSize]
	m.Evidence = f.evidence - 20*float64(len(strays)) // each is taken to be as unlikely as six deviations
	return m, nil
}

func fitOne(ladder greys.Ladder, rounds []Round, points []point) (*fit, error) {
	return fitAll(ladder, []*unit{{rounds: rounds, points: points}})
}

func fitAll(ladder greys.Ladder, units []*unit) (*fit, error) {
	f, err := newFit(ladder, units)
	if err != nil {
		return nil, err
	}
	return f, f.search()
}

// Together fits panels of one type again, on one ladder and about one usual cell. Their strays stay out.
func Together(alone []*Model) (models []*Model, err error) {
	var units []*unit
	for _, m := range alone {
		units = append(units, &unit{rounds: m.unit.rounds, points: m.unit.points})
	}
	f, err := fitAll(alone[0].fit.ladder.Ladder, units)
	if err != nil {
		return nil, err
	}
	for i, u := range units {
		m := f.model(u, alone[i].Strays)
		for _, p := range u.points {
			m.Noise += math.Pow(f.miss(u, p, nil), 2) / float64(len(u.points))
		}
		m.Noise = math.Sqrt(m.Noise)
		models = append(models, m)
	}
	return models, nil
}

func (f *fit) model(u *unit, strays []Stray) *Model {
	m := &Model{MinV: math.Inf(1), MaxV: math.Inf(-1), Strays: strays, fit: f, unit: u}
	for _, p := range u.points {
		volts := f.ladder.rung(p.Grey).Volts(u.rounds[p.round].PinV)
		m.MinV, m.MaxV = min(m.MinV, volts), max(m.MaxV, volts)
	}
	return m
}

// Cell returns the light at a voltage across the cell, as the last round would read it. One panel is taken together
// with its chip, whose error the next round will have too. The units of a lot are not, since each will get another.
func (m *Model) Cell() func(volts float64) float64 {
	u, chipErrorV := m.unit, m.chipError()
	gain := u.gain(len(u.rounds) - 1)
	return func(volts float64) float64 {
		return gain * u.cell.at(m.fit.place(u, volts+chipErrorV.Predict(volts)))
	}
}

// chipError spreads the pins' offsets over the voltages of the last round, as the ladder does.
func (m *Model) chipError() interp.Predictor {
	u := m.unit
	if u.inLot {
		return interp.Constant(0)
	}
	pinV, offsetsV := slices.Clone(u.rounds[len(u.rounds)-1].PinV), slices.Clone(u.x[u.firstOffset:u.firstGain])
	if m.fit.spanV < 0 {
		slices.Reverse(pinV)
		slices.Reverse(offsetsV)
	}
	for pin := 1; pin < len(pinV); pin++ { // pins that nearly meet must not turn the curve back
		pinV[pin] = max(pinV[pin], pinV[pin-1]+1e-6)
		offsetsV[pin] = max(offsetsV[pin], offsetsV[pin-1]-(pinV[pin]-pinV[pin-1])/2)
	}
	var line interp.PiecewiseLinear
	_ = line.Fit(pinV, offsetsV) // it returns no error
	return line
}

// StepOhms returns the ladder that was learnt. Each span keeps its resistance.
func (m *Model) StepOhms() []float64 { return slices.Clone(m.fit.ladder.steps) }

// Bend returns how far the learnt ladder puts a level from where the given one does, at most, as a share of its span.
func (m *Model) Bend() (most float64) {
	for grey, given := range m.fit.ladder.Rungs()[:len(m.fit.ladder.share)] {
		most = max(most, math.Abs(m.fit.ladder.share[grey]-given.Share))
	}
	return most
}

// Package greys finds the voltages, or the codes, that give a grey scale its least worst
// lightness error. docs/curve.md gives the method.
//
// Between two pins the driver's voltage is linear in theirs, and light is monotonic in voltage.
// So a limit on the error gives each level a window of voltage, which binds two pins only.
// A lot of panels just has more windows: a level must lie in that of every cell.
package greys

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Ladder is a source driver's resistors, for one polarity.
type Ladder struct {
	Greys    []int     // of the pins, rising from 0
	StepOhms []float64 // from each level to the next; nil if the steps between two pins are equal
}

// ohms returns the resistance between two grey levels, or their distance if it is unknown.
func (l Ladder) ohms(from, to int) float64 {
	if l.StepOhms == nil {
		return float64(to - from)
	}
	return floats.Sum(l.StepOhms[from:to])
}

// A Rung places a grey level between a pin and the next one.
type Rung struct {
	Pin   int
	Share float64
}

// Volts returns the level's voltage, given those of the pins.
func (r Rung) Volts(pinV []float64) float64 { return pinV[r.Pin] + r.Share*(pinV[r.Pin+1]-pinV[r.Pin]) }

// Rungs returns one for each grey level.
func (l Ladder) Rungs() []Rung {
	last := len(l.Greys) - 1
	rungs := make([]Rung, 0, l.Greys[last]+1)
	for pin, from := range l.Greys[:last] {
		span, passed := l.ohms(from, l.Greys[pin+1]), 0.0
		for grey := from; grey < l.Greys[pin+1]; grey++ {
			rungs = append(rungs, Rung{pin, passed / span})
			passed += l.ohms(grey, grey+1)
		}
	}
	return append(rungs, Rung{last - 1, 1})
}

// CurrentsMA returns what each pin sources into so many ladders, to 0.1 µA.
func (l Ladder) CurrentsMA(pinV []float64, ladders int) []float64 {
	currents := make([]float64, len(pinV))
	for i := range len(pinV) - 1 {
		ma := (pinV[i] - pinV[i+1]) / l.ohms(l.Greys[i], l.Greys[i+1]) * 1e3
		currents[i], currents[i+1] = currents[i]+ma, -ma
	}
	for i, ma := range currents {
		currents[i] = math.Round(ma*float64(ladders)*1e4) / 1e4
	}
	return currents
}

// Lightness returns CIE 1976 L* for a share of white.
func Lightness(light float64) float64 {
	if light <= 216.0/24389 {
		return light * 24389 / 27
	}
	return 116*math.Cbrt(light) - 16
}

// StrayDeltaL is how far a measured point may lie from its curve as noise. Near black it is 0.17 % of white.
const StrayDeltaL = 1.5

// Apart returns the ΔL* between two luminances, without its sign.
func Apart(a, b, white float64) float64 { return math.Abs(Lightness(a/white) - Lightness(b/white)) }

// A Scale is one or more cells on a ladder, and the lightness wanted of each level. Its error is that of
// the worst cell. Inside it, a voltage across the cell is called u once it has the sign that makes
// light rise with it.
type Scale struct {
	Ladder
	rungs          []Rung
	sign           float64
	blackU, whiteU float64
	cells          []*response
}

// New returns the scale of cells that all get the same voltages.
func New(l Ladder, blackV, whiteV float64, cells ...Cell) *Scale {
	s := &Scale{Ladder: l, rungs: l.Rungs(), sign: math.Copysign(1, whiteV-blackV)}
	s.blackU, s.whiteU = s.sign*blackV, s.sign*whiteV
	for _, c := range cells {
		s.cells = append(s.cells, newResponse(c, s.sign, s.blackU, s.whiteU))
	}
	return s
}

// Cells returns how many cells the scale has.
func (s *Scale) Cells() int { return len(s.cells) }

// Only returns the scale of one of the cells.
func (s Scale) Only(cell int) *Scale {
	s.cells = s.cells[cell : cell+1]
	return &s
}

// Without returns the scale of all cells but one.
func (s Scale) Without(cell int) *Scale {
	s.cells = slices.Delete(slices.Clone(s.cells), cell, cell+1)
	return &s
}

// flip turns voltages into u, or back.
func (s *Scale) flip(values []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), s.sign, values)
}

// errors returns the worst error and the sum of the eighth powers of the levels from one pin to another.
func (s *Scale) errors(pinU []float64, from, to int) (worst, powers float64) {
	for _, c := range s.cells {
		for grey := s.Greys[from]; grey <= s.Greys[to]; grey++ {
			e := c.at(s.rungs[grey].Volts(pinU)) - c.wanted[grey]
			fourth := e * e * e * e
			worst, powers = max(worst, math.Abs(e)), powers+fourth*fourth
		}
	}
	return worst, powers
}

// Estimate writes each level's ΔL* on one cell to errs, from its table, and returns the worst. It serves
// a simulation, where speed matters more than the fourth decimal.
func (s *Scale) Estimate(cell int, pinV, errs []float64) (worst float64) {
	c := s.cells[cell]
	perV, origin := s.sign/c.pitch, c.fromU/c.pitch
	for grey, r := range s.rungs {
		volts := r.Volts(pinV)
		place := volts*perV - origin
		if i := int(place); place >= 0 && place < tableSteps {
			errs[grey] = c.table[i] + (place-float64(i))*(c.table[i+1]-c.table[i]) - c.wanted[grey]
		} else {
			errs[grey] = c.at(s.sign*volts) - c.wanted[grey]
		}
		if size := math.Abs(errs[grey]); size > worst {
			worst = size
		}
	}
	return worst
}

// polish lowers the other large errors without passing the limit, since the worst error leaves most
// pins some room. move changes a pin's u by so many strides, or reports that the rules forbid it.
func (s *Scale) polish(pinU []float64, limit float64, strides []int, move func(pin, by int) bool) {
	last := len(pinU) - 1
	for _, stride := range strides {
		for round, moved := 0, true; moved && round < 20; round++ {
			moved = false
			for pin := range pinU {
				from, to := max(pin-1, 0), min(pin+1, last)
				_, least := s.errors(pinU, from, to)
				for _, by := range []int{stride, -stride} {
					for move(pin, by) {
						worst, powers := s.errors(pinU, from, to)
						if worst > limit || powers >= least*(1-1e-4) {
							move(pin, -by)
							break
						}
						least, moved = powers, true
					}
				}
			}
		}
	}
}

// NormallyBlack reports whether light rises with the voltage across the cell.
func (s *Scale) NormallyBlack() bool { return s.sign > 0 }

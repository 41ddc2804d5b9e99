package learn

import (
	"math"
)

// This file says what is expected before any reading: which sums of unknowns are small, and how small.

// A size is a deviation that is not known. It is chosen to make the readings most likely.
type size int

const (
	noiseSize  size = iota // of a reading, as a share of it
	cellSize               // of the second differences of the cell's spline
	innerSize              // of the ladder's terms
	outerSize              // of those in the spans at black and white
	rippleSize             // of its cosines
	offsetSize             // of a chip's error at each pin, in volts across the cell
	unitSize               // of the second differences of a unit's own spline, in a lot
	fixedSize              // is 1
	sizes
)

// expected has each size's usual value, and by how many factors of e it may be off.
var expected = [sizes]struct{ usual, doubt float64 }{
	noiseSize:  {0.003, 1},
	cellSize:   {0.05, 2.5},
	innerSize:  {0.1, 2},
	outerSize:  {0.3, 2},
	rippleSize: {0.01, 1.5},
	offsetSize: {0.002, 1.5},
	unitSize:   {0.01, 1.5},
	fixedSize:  {1, 0},
}

// leastNoise is better than any meter. Without a limit the arithmetic would lose its digits.
const leastNoise = 2e-4

// A belief is that a weighted sum of neighbouring unknowns is 0, give or take a size.
type belief struct {
	first   int
	weights []float64
	size    size
}

func small(unknown int, deviation float64, of size) belief {
	return belief{unknown, []float64{1 / deviation}, of}
}

func smooth(first int, of size) (beliefs []belief) {
	for i := range splineTerms - 2 {
		beliefs = append(beliefs, belief{first + i, []float64{1, -2, 1}, of})
	}
	return beliefs
}

// A leeway says how far the terms of one part of the ladder may stray: in which size, and how many times that.
type leeway struct {
	size          size
	logs, ripples float64
}

// leewayOf gives most to the spans next to black and white. A built-in gamma has its large steps there.
func leewayOf(isOuter bool) leeway {
	if isOuter {
		return leeway{outerSize, 0.5, 9}
	}
	return leeway{innerSize, 0.15, 3}
}

// sharedBeliefs are about the cell and the ladder.
func (f *fit) sharedBeliefs() []belief {
	const nearEnd = 0.04 // of the scale
	beliefs, pins := smooth(0, cellSize), f.ladder.Greys
	white := float64(pins[len(pins)-1])
	for span := range f.ladder.spans() {
		atBlack, atWhite := float64(pins[span]) < nearEnd*white, float64(pins[span+1]) > (1-nearEnd)*white
		whole, start, end := leewayOf(atBlack || atWhite), leewayOf(atBlack), leewayOf(atWhite)
		first := cellTerms + span*spanTerms
		beliefs = append(beliefs, small(first+slopeTerm, 1, whole.size), small(first+bowTerm, 0.5, whole.size),
			small(first+startTerm, start.logs, start.size), small(first+endTerm, end.logs, end.size))
		for term := firstRippleTerm; term < spanTerms; term++ {
			beliefs = append(beliefs, small(first+term, whole.ripples/halfWaves(term), rippleSize))
		}
	}
	return beliefs
}

// ownBeliefs are about one unit's unknowns.
func (f *fit) ownBeliefs(u *unit) (beliefs []belief) {
	for pin := range f.ladder.Greys {
		beliefs = append(beliefs, small(u.firstOffset+pin, 1, offsetSize))
	}
	for round := range u.rounds {
		deviation := 0.3              // of the backlight
		if round == len(u.rounds)-1 { // the last round sets the scale
			deviation = 1e-4
		}
		beliefs = append(beliefs, small(u.firstGain+round, deviation, fixedSize))
	}
	if u.inLot {
		beliefs = append(beliefs, smooth(0, unitSize)...)
		beliefs = append(beliefs, small(0, 0.5, fixedSize), small(splineTerms-1, 0.5, fixedSize), small(blackTerm, 0.01, fixedSize),
			small(shiftTerm, 0.1, fixedSize), small(stretchTerm, 0.05, fixedSize))
	}
	return beliefs
}

// likeliest returns a size from the sum of the squares that it stands for, and how many of those the readings decide.
func (s size) likeliest(now, squares, decided float64) float64 {
	e := expected[s]
	if e.doubt == 0 {
		return e.usual
	}
	at := math.Log(now)
	for range 20 { // Newton's method, on the logarithm
		pull := squares * math.Exp(-2*at)
		step := (pull - decided - (at-math.Log(e.usual))/(e.doubt*e.doubt)) / (2*pull + 1/(e.doubt*e.doubt))
		at += min(max(step, -0.5), 0.5)
	}
	return math.Exp(at)
}

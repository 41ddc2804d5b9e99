package learn

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tapgen/tapgen/internal/calc/greys"
)

// This file has the model of the readings, and the search for its likeliest unknowns.

// A fit is a model being worked out. All units share the first unknowns: the cell's terms, and then the ladder's.
type fit struct {
	ladder       *ladder
	units        []*unit
	shared       block
	sizes        [sizes]float64
	fromV, spanV float64 // the cell's place 0, and the way from there to its place 1
	evidence     float64
}

// A unit is one panel with its chip. Its own unknowns are the chip's offset at each pin, and the logarithm of each
// round's gain. In a lot, these come first: what its cell's terms add to the shared ones, and a shift and a stretch of
// its voltages.
type unit struct {
	block
	rounds                 []Round
	points                 []point
	whites                 []float64 // by round: its brightest reading
	inLot                  bool
	firstOffset, firstGain int
	cell                   cell
	equations              equations
}

const shiftTerm, stretchTerm = cellTerms, cellTerms + 1

// A point is a reading that is fitted.
type point struct {
	round, reading int
	Reading
}

var errNoFit = errors.New("no curve fits the readings")

// marginV is how far the cell's spline reaches beyond the pins' voltages, since a unit's own voltages differ.
const marginV = 0.1

func newFit(given greys.Ladder, units []*unit) (*fit, error) {
	f := &fit{ladder: newLadder(given), units: units}
	leastV, mostV := math.Inf(1), math.Inf(-1)
	for _, u := range units {
		u.inLot, u.whites = len(units) > 1, make([]float64, len(u.rounds))
		if u.inLot {
			u.firstOffset = stretchTerm + 1
		}
		u.firstGain = u.firstOffset + len(given.Greys)
		u.block = block{x: make([]float64, u.firstGain+len(u.rounds)), beliefs: f.ownBeliefs(u)}
		for _, p := range u.points {
			u.whites[p.round] = max(u.whites[p.round], p.Light)
		}
		for _, r := range u.rounds {
			leastV, mostV = min(leastV, slices.Min(r.PinV)), max(mostV, slices.Max(r.PinV))
		}
		if !(slices.Min(u.whites) > 0) {
			return nil, errNoFit
		}
	}
	if !(mostV-leastV > 1e-3) {
		return nil, errNoFit
	}
	f.fromV, f.spanV = leastV-marginV, mostV-leastV+2*marginV
	if pinV := units[0].rounds[0].PinV; pinV[0] > pinV[len(pinV)-1] {
		f.fromV, f.spanV = mostV+marginV, -f.spanV
	}
	f.shared = block{x: make([]float64, cellTerms+f.ladder.spans()*spanTerms), beliefs: f.sharedBeliefs()}
	f.follow()
	return f, nil
}

// follow works out the ladder and the cells from the unknowns.
func (f *fit) follow() {
	f.ladder.follow(f.shared.x[cellTerms:])
	for _, u := range f.units {
		copy(u.cell.terms[:], f.shared.x)
		if u.inLot {
			floats.Add(u.cell.terms[:], u.x[:cellTerms])
		}
		u.cell.integrate()
	}
}

// place returns where a voltage across a unit's cell lies on its spline.
func (f *fit) place(u *unit, volts float64) float64 {
	at := (volts - f.fromV) / f.spanV
	if u.inLot {
		at += u.x[shiftTerm]/f.spanV + u.x[stretchTerm]*(at-0.5)
	}
	return at
}

// light returns a level's share of the unit's white, and writes to row, unless that is nil, how it changes with each
// unknown: first the shared ones, then the unit's.
func (f *fit) light(u *unit, pinV []float64, grey float64, row []float64) float64 {
	r, offsetsV := f.ladder.rung(grey), u.x[u.firstOffset:u.firstGain]
	volts := r.Volts(pinV) + r.Volts(offsetsV)
	at := f.place(u, volts)
	if row == nil {
		return u.cell.at(at)
	}
	clear(row)
	own, inside := row[len(f.shared.x):], min(max(at, 0), 1)
	i, share := strip(inside)
	floats.AddScaled(row[:cellTerms], 1-share, u.cell.byTerms[i][:])
	floats.AddScaled(row[:cellTerms], share, u.cell.byTerms[i+1][:])
	perV := u.cell.slope(inside) / f.spanV
	spanV := pinV[r.Pin+1] + offsetsV[r.Pin+1] - pinV[r.Pin] - offsetsV[r.Pin]
	floats.AddScaled(row[cellTerms+r.Pin*spanTerms:][:spanTerms], perV*spanV, r.byTerms[:])
	own[u.firstOffset+r.Pin], own[u.firstOffset+r.Pin+1] = perV*(1-r.Share), perV*r.Share
	if u.inLot {
		copy(own, row[:cellTerms])
		own[shiftTerm], own[stretchTerm] = perV, perV*f.spanV*(at-0.5)
	}
	return u.cell.at(at)
}

// gain returns a round's white, in the unit of its readings.
func (u *unit) gain(round int) float64 { return u.whites[round] * math.Exp(u.x[u.firstGain+round]) }

// miss returns how far a reading lies above the model, and writes to row, unless that is nil, how much each unknown
// would close that gap. It is in the logarithm of the light, where the noise is even.
func (f *fit) miss(u *unit, p point, row []float64) float64 {
	lifted := func(share float64) float64 { return max(share, -Floor/2) + Floor }
	model, read := lifted(f.light(u, u.rounds[p.round].PinV, p.Grey, row)), lifted(p.Light/u.gain(p.round))
	if row != nil {
		floats.Scale(1/model, row)
		row[len(f.shared.x)+u.firstGain+p.round] = 1 - Floor/read
	}
	return math.Log(read / model)
}

// squares returns, for each size, the sum of the squares that it stands for.
func (f *fit) squares() (sums [sizes]float64) {
	f.shared.addSquares(&sums)
	for _, u := range f.units {
		u.addSquares(&sums)
		for _, p := range u.points {
			miss := f.miss(u, p, nil)
			sums[noiseSize] += miss * miss
		}
	}
	return sums
}

// misfit is what the likeliest unknowns make least.
func (f *fit) misfit() (sum float64) {
	for s, squares := range f.squares() {
		sum += squares / (f.sizes[s] * f.sizes[s])
	}
	return sum
}

// The search needs a start that is near. So it first fits loosely, on nearly the ladder that was given, and then goes
// on from sizes that leave the ladder and the chip free.
var (
	roughSizes = [sizes]float64{noiseSize: 0.03, cellSize: 0.1, innerSize: 0.03, outerSize: 0.1, rippleSize: 1e-3, offsetSize: 1e-4, unitSize: 0.01, fixedSize: 1}
	startSizes = [sizes]float64{noiseSize: 0.01, cellSize: 0.1, innerSize: 0.1, outerSize: 0.3, rippleSize: 0.01, offsetSize: 0.003, unitSize: 0.01, fixedSize: 1}
)

func (f *fit) search() error {
	f.sizes = roughSizes
	if err := f.settle(false); err != nil {
		return err
	}
	f.sizes = startSizes
	return f.settle(true)
}

// settle is the Gauss–Newton method. Between its steps it may choose the sizes, by MacKay's rule.
func (f *fit) settle(choosesSizes bool) error {
	const mostSteps, leastGain, leastChange = 60, 0.05, 0.03
	const nearGain = 10 // farther off, the misses say nothing of the noise
	for range mostSteps {
		if err := f.solve(); err != nil {
			return err
		}
		gain, change := f.step(), 0.0
		if choosesSizes && gain < nearGain*float64(len(f.units)) {
			change = f.chooseSizes()
		}
		if gain < leastGain*float64(len(f.units)) && change < leastChange {
			break
		}
	}
	return f.solve()
}

// step goes towards the last solve, as far as that lowers the misfit. It returns by how much.
func (f *fit) step() (gain float64) {
	blocks, before := []*block{&f.shared}, f.misfit()
	for _, u := range f.units {
		blocks = append(blocks, &u.block)
	}
	move := func(by float64) {
		for _, b := range blocks {
			floats.AddScaled(b.x, by, b.toward)
		}
		f.follow()
	}
	length := min(1, 2/floats.Norm(f.shared.toward, math.Inf(1))) // the linear model is no good farther out
	for range 8 {
		move(length)
		if gain = before - f.misfit(); gain >= 0 {
			return gain
		}
		move(-length)
		length /= 3
	}
	return 0
}

// chooseSizes returns the largest change, as a share.
func (f *fit) chooseSizes() (change float64) {
	decided := f.decided()
	for s, squares := range f.squares() {
		next := size(s).likeliest(f.sizes[s], squares, decided[s])
		if size(s) == noiseSize {
			next = max(next, leastNoise)
		}
		change, f.sizes[s] = max(change, math.Abs(math.Log(next/f.sizes[s]))), next
	}
	return change
}

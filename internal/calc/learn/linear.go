package learn

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// This file solves the fit as far as it is linear about its present state. Units are tied to one another only
// by the shared unknowns, so each is taken out by itself, and the time grows only as their number.

// A block is the shared unknowns, or those of one unit.
type block struct {
	x, toward []float64 // toward is the step that the last solve asks for
	beliefs   []belief
	// factors are those of its normal equations: for a unit with the shared unknowns fixed, and for the shared ones
	// with every unit free.
	factors mat.Cholesky
}

// A unit's equations say how its unknowns follow the shared ones: its step is alone − follows × their step.
type equations struct {
	alone   mat.VecDense
	follows mat.Dense
}

func (b belief) of(x []float64) float64 { return floats.Dot(b.weights, x[b.first:][:len(b.weights)]) }

func (b *block) addSquares(sums *[sizes]float64) {
	for _, belief := range b.beliefs {
		sums[belief.size] += math.Pow(belief.of(b.x), 2)
	}
}

// factorize adds the beliefs to the readings' normal equations.
func (b *block) factorize(normal *mat.SymDense, right []float64, sized [sizes]float64) bool {
	for _, belief := range b.beliefs {
		weight := 1 / (sized[belief.size] * sized[belief.size])
		for i, wi := range belief.weights {
			right[belief.first+i] -= weight * wi * belief.of(b.x)
			for k, wk := range belief.weights[:i+1] {
				normal.SetSym(belief.first+i, belief.first+k, normal.At(belief.first+i, belief.first+k)+weight*wi*wk)
			}
		}
	}
	return b.factors.Factorize(normal)
}

// linearise returns a row for each of a unit's readings, and their misses, in deviations of the noise.
func (f *fit) linearise(u *unit) (rows *mat.Dense, misses *mat.VecDense) {
	rows, misses = mat.NewDense(len(u.points), len(f.shared.x)+len(u.x), nil), mat.NewVecDense(len(u.points), nil)
	for i, p := range u.points {
		misses.SetVec(i, f.miss(u, p, rows.RawRowView(i))/f.sizes[noiseSize])
	}
	rows.Scale(1/f.sizes[noiseSize], rows)
	return rows, misses
}

// solve finds the next step, and the evidence for the sizes. The solvers' errors only warn of a large condition number.
func (f *fit) solve() error {
	shared := len(f.shared.x)
	normal, right := mat.NewSymDense(shared, nil), mat.NewVecDense(shared, nil)
	for _, u := range f.units {
		if !f.takeOut(u, normal, right) {
			return errNoFit
		}
	}
	if !f.shared.factorize(normal, right.RawVector().Data, f.sizes) {
		return errNoFit
	}
	var step mat.VecDense
	_ = f.shared.factors.SolveVecTo(&step, right)
	f.shared.toward = step.RawVector().Data
	for _, u := range f.units {
		var own mat.VecDense
		own.MulVec(&u.equations.follows, &step)
		own.SubVec(&u.equations.alone, &own)
		u.toward = own.RawVector().Data
	}
	if f.evidence = f.weigh(); math.IsNaN(f.evidence) {
		return errNoFit
	}
	return nil
}

// takeOut adds what a unit says of the shared unknowns to their normal equations.
func (f *fit) takeOut(u *unit, normal *mat.SymDense, right *mat.VecDense) bool {
	rows, misses := f.linearise(u)
	shared, all := len(f.shared.x), len(f.shared.x)+len(u.x)
	var whole mat.Dense
	var wholeRight mat.VecDense
	whole.Mul(rows.T(), rows)
	wholeRight.MulVec(rows.T(), misses)
	own, ownRight := upperOf(whole.Slice(shared, all, shared, all)), wholeRight.SliceVec(shared, all)
	if !u.factorize(own, wholeRight.RawVector().Data[shared:], f.sizes) {
		return false
	}
	ties := whole.Slice(shared, all, 0, shared)
	_ = u.factors.SolveTo(&u.equations.follows, ties)
	_ = u.factors.SolveVecTo(&u.equations.alone, ownRight)
	var left mat.Dense
	var taken mat.VecDense
	left.Mul(ties.T(), &u.equations.follows)
	left.Sub(whole.Slice(0, shared, 0, shared), &left)
	normal.AddSym(normal, upperOf(&left))
	taken.MulVec(ties.T(), &u.equations.alone)
	right.AddVec(right, wholeRight.SliceVec(0, shared))
	right.SubVec(right, &taken)
	return true
}

// upperOf copies a square matrix that is symmetric but for rounding.
func upperOf(square mat.Matrix) *mat.SymDense {
	n, _ := square.Dims()
	return mat.NewSymDense(n, mat.DenseCopyOf(square).RawMatrix().Data)
}

// weigh returns the logarithm of how likely the readings are, whatever the unknowns.
func (f *fit) weigh() float64 {
	sum := f.misfit() / 2
	addBlock := func(b *block) {
		sum += b.factors.LogDet() / 2
		for _, belief := range b.beliefs {
			sum += math.Log(f.sizes[belief.size])
		}
	}
	addBlock(&f.shared)
	for _, u := range f.units {
		addBlock(&u.block)
		sum += float64(len(u.points)) * math.Log(f.sizes[noiseSize])
	}
	for s, e := range expected {
		if e.doubt > 0 {
			sum += math.Pow(math.Log(f.sizes[s]/e.usual)/e.doubt, 2) / 2
		}
	}
	return -sum
}

// decided returns, for each size, how many of its beliefs the readings have overruled. For the noise, it is how many
// readings are left over once the unknowns are fitted.
func (f *fit) decided() (counts [sizes]float64) {
	addBlock := func(b *block, covariance mat.Matrix) {
		counts[noiseSize] -= float64(len(b.x))
		for _, belief := range b.beliefs {
			variance := 0.0
			for i, wi := range belief.weights {
				for k, wk := range belief.weights {
					variance += wi * wk * covariance.At(belief.first+i, belief.first+k)
				}
			}
			undecided := variance / (f.sizes[belief.size] * f.sizes[belief.size])
			counts[belief.size] += 1 - undecided
			counts[noiseSize] += undecided
		}
	}
	var shared mat.SymDense
	_ = f.shared.factors.InverseTo(&shared)
	addBlock(&f.shared, &shared)
	sharedDense := mat.DenseCopyOf(&shared)
	for _, u := range f.units {
		var alone mat.SymDense
		var own mat.Dense
		_ = u.factors.InverseTo(&alone)
		own.Product(&u.equations.follows, sharedDense, u.equations.follows.T())
		own.Add(&own, &alone)
		addBlock(&u.block, &own)
		counts[noiseSize] += float64(len(u.points))
	}
	return counts
}

// variance returns that of a figure of one unit, given how it changes with each unknown.
func (f *fit) variance(u *unit, row []float64) float64 {
	shared := len(f.shared.x)
	own := mat.NewVecDense(len(u.x), row[shared:])
	var net, solved, ownSolved mat.VecDense
	net.MulVec(u.equations.follows.T(), own)
	net.SubVec(mat.NewVecDense(shared, row[:shared]), &net)
	_ = f.shared.factors.SolveVecTo(&solved, &net)
	_ = u.factors.SolveVecTo(&ownSolved, own)
	return mat.Dot(&net, &solved) + mat.Dot(own, &ownSolved)
}

// draws returns errors that the block's unknowns may have, one set in each column. The shared ones stay fixed for a unit's.
func (b *block) draws(rng *rand.Rand, sets int) *mat.Dense {
	normal := mat.NewDense(len(b.x), sets, nil)
	normal.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, normal)
	var upper mat.TriDense
	var errs mat.Dense
	b.factors.UTo(&upper)
	_ = upper.SolveTo(&errs, false, normal)
	return &errs
}

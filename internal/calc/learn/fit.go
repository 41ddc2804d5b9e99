package learn

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/tapgen/tapgen/internal/calc/greys"
)

// A prior holds the logarithms of three deviations: of a reading, of the spline's differences, and of a bend.
type prior [3]float64

// usual is the middle of what is expected, and doubt how many factors of e it may be off.
var usual, doubt = prior{math.Log(0.003), math.Log(0.05), math.Log(0.1)}, prior{1, 2.5, 2}

// difference is what the prior takes to be small along the spline.
var difference = []float64{1, -2, 1}

// A fit is a model being worked out. Its unknowns are the cell, the bends, and the logarithms of
// the gains, in that order. Around its present state it is linear: rows × unknowns = values.
type fit struct {
	Model
	rounds  []Round
	points  []point
	whites  []float64
	rows    *mat.Dense
	values  *mat.VecDense
	normal  mat.SymDense // rowsᵀ × rows
	right   mat.VecDense // rowsᵀ × values
	factors mat.Cholesky // of the last solve
	x       mat.VecDense
	// bendsKnown keeps the bends as they are.
	bendsKnown bool
}

var errNoFit = errors.New("no curve fits the readings")

func newFit(ladder greys.Ladder, rounds []Round, points []point) (*fit, error) {
	f, pinV := &fit{rounds: rounds, points: points, whites: make([]float64, len(rounds))}, rounds[0].PinV
	f.Model = Model{ladder: ladder, Bends: make([]float64, len(pinV)-1), prior: usual, MinV: math.Inf(1), MaxV: math.Inf(-1), normallyWhite: pinV[0] > pinV[len(pinV)-1]}
	for _, p := range points {
		f.MinV, f.MaxV, f.whites[p.round] = min(f.MinV, f.volts(p)), max(f.MaxV, f.volts(p)), max(f.whites[p.round], p.light)
	}
	if f.gains = slices.Clone(f.whites); !(f.MaxV-f.MinV > 1e-3 && slices.Min(f.whites) > 0) {
		return nil, errNoFit
	}
	f.cell.integrate()
	f.prior[0], f.prior[2] = math.Log(0.03), math.Log(0.001) // the cell is found roughly first, on a straight ladder
	for stage := range 4 {
		if stage > 0 {
			f.choosePrior()
		}
		if err := f.converge(); err != nil {
			return nil, err
		}
		if stage == 0 {
			f.prior[2] = usual[2]
		}
	}
	f.Noise = math.Exp(f.prior[0])
	return f, nil
}

// converge is the Gauss–Newton method.
func (f *fit) converge() error {
	for pass, moved := 0, 1.0; pass < 25 && moved > 0.01; pass++ {
		f.linearise()
		f.Evidence = f.solve(f.prior)
		if f.Evidence <= impossible {
			return errNoFit
		}
		moved = f.step()
	}
	return nil
}

// choosePrior takes the one that makes the readings most likely.
func (f *fit) choosePrior() {
	found, err := optimize.Minimize(optimize.Problem{Func: func(x []float64) float64 { return -f.solve(prior(x)) }}, f.prior[:],
		&optimize.Settings{FuncEvaluations: 120, Converger: &optimize.FunctionConverge{Absolute: 0.01, Iterations: 12}}, &optimize.NelderMead{SimplexSize: 1})
	if err == nil {
		f.prior = prior(found.X)
	}
}

// step goes towards the last solve, no farther than the linear model can be trusted. It returns how far that solve lay.
func (f *fit) step() float64 {
	x := f.x.RawVector().Data
	far := floats.Distance(x[:cellTerms], f.cell.terms[:], math.Inf(1))
	toward := func(from, to float64) float64 { return from + (to-from)*min(1, 1/far) }
	for i, term := range f.cell.terms {
		f.cell.terms[i] = toward(term, x[i])
	}
	f.cell.terms[cellTerms-1] = max(f.cell.terms[cellTerms-1], -Floor/2)
	f.cell.integrate()
	for i, bend := range f.Bends {
		if !f.bendsKnown {
			f.Bends[i] = min(max(toward(bend, x[cellTerms+i]), -maxBend), maxBend)
		}
	}
	for i, gain := range f.gains {
		f.gains[i] = f.whites[i] * math.Exp(toward(math.Log(gain/f.whites[i]), x[cellTerms+len(f.Bends)+i]))
	}
	return far
}

func (f *fit) volts(p point) float64 {
	return greys.Rung{Pin: p.span, Share: p.share + f.Bends[p.span]*p.share*(1-p.share)}.Volts(f.rounds[p.round].PinV)
}

// equation fills in a point's row, and returns its value. It is in the logarithm of the light, where the noise is even.
func (f *fit) equation(p point, row []float64) float64 {
	pinV, volts := f.rounds[p.round].PinV, f.volts(p)
	at := min(max(f.place(volts), 0), 1)
	model, read := max(f.share(volts), -Floor/2)+Floor, max(p.light/f.gains[p.round], -Floor/2)+Floor
	i, share := strip(at)
	floats.AddScaled(row[:cellTerms], (1-share)/model, f.cell.byTerms[i][:])
	floats.AddScaled(row[:cellTerms], share/model, f.cell.byTerms[i+1][:])
	byBend := f.cell.slope(at) / model * (f.place(pinV[p.span+1]) - f.place(pinV[p.span])) * p.share * (1 - p.share)
	if f.bendsKnown {
		byBend = 0
	}
	byGain := 1 - Floor/read
	row[cellTerms+p.span], row[cellTerms+len(f.Bends)+p.round] = byBend, byGain
	return math.Log(read/model) + floats.Dot(row[:cellTerms], f.cell.terms[:]) + byBend*f.Bends[p.span] + byGain*math.Log(f.gains[p.round]/f.whites[p.round])
}

func (f *fit) unknowns() int { return cellTerms + len(f.Bends) + len(f.gains) }

func (f *fit) linearise() {
	f.rows, f.values = mat.NewDense(len(f.points), f.unknowns(), nil), mat.NewVecDense(len(f.points), nil)
	for i, p := range f.points {
		f.values.SetVec(i, f.equation(p, f.rows.RawRowView(i)))
	}
	f.normal.SymOuterK(1, f.rows.T())
	f.right.MulVec(f.rows.T(), f.values)
}

const impossible = -1e30

// solve leaves the most likely unknowns under a prior in f.x, and returns the evidence for it.
func (f *fit) solve(p prior) float64 {
	weight := func(i int) float64 { return math.Exp(-2 * p[i]) }
	a := mat.NewSymDense(f.unknowns(), nil)
	a.ScaleSym(weight(0), &f.normal)
	add := func(i, k int, by float64) { a.SetSym(i, k, a.At(i, k)+by) }
	differences := cellTerms - len(difference)
	for first := range differences {
		for i, di := range difference {
			for k, dk := range difference[:i+1] {
				add(first+i, first+k, weight(1)*di*dk)
			}
		}
	}
	for i := range f.Bends {
		add(cellTerms+i, cellTerms+i, weight(2))
	}
	for i := range f.gains {
		at, sd := cellTerms+len(f.Bends)+i, gainSD
		if i == len(f.gains)-1 { // the last round sets the scale
			sd = 1e-4
		}
		add(at, at, 1/(sd*sd))
	}
	if !f.factors.Factorize(a) {
		return impossible
	}
	_ = f.factors.SolveVecTo(&f.x, &f.right) // it only warns of a large condition number
	f.x.ScaleVec(weight(0), &f.x)
	misfit := weight(0) * (mat.Dot(f.values, f.values) - mat.Dot(&f.x, &f.right))
	evidence := -(misfit+f.factors.LogDet())/2 - float64(len(f.points))*p[0] - float64(differences)*p[1] - float64(len(f.Bends))*p[2]
	for i := range p {
		evidence -= math.Pow((p[i]-usual[i])/doubt[i], 2) / 2
	}
	// No meter is better than this, and without a limit the arithmetic would lose its digits.
	const leastNoise = 2e-4
	if math.IsNaN(evidence) || p[0] < math.Log(leastNoise) {
		return impossible
	}
	return evidence
}

// miss returns how far a point lies from the model, and the variance of the model there.
func (f *fit) miss(p point) (miss, variance float64) {
	row := mat.NewVecDense(f.unknowns(), nil)
	miss = f.equation(p, row.RawVector().Data) - mat.Dot(row, &f.x)
	var spread mat.VecDense
	_ = f.factors.SolveVecTo(&spread, row)
	return miss, mat.Dot(row, &spread)
}

// mostDoubtful returns the point that the others explain least.
func (f *fit) mostDoubtful() int {
	scores := make([]float64, len(f.points))
	for i, p := range f.points {
		if miss, variance := f.miss(p); !f.anchors(p) {
			scores[i] = miss * miss / max(f.Noise*f.Noise-variance, f.Noise*f.Noise*1e-6)
		}
	}
	return floats.MaxIdx(scores)
}

// anchors reports whether a point is the only one at an end, and in order. Nothing can tell against it.
func (f *fit) anchors(p point) bool {
	const nearV = 0.02
	var side, light [2]int // how many others lie under it and over it
	for _, q := range f.points {
		if by := f.volts(q) - f.volts(p); q != p {
			side[0], side[1] = side[0]+count(by < nearV), side[1]+count(by > -nearV)
			by = q.light/f.gains[q.round] - p.light/f.gains[p.round]
			light[0], light[1] = light[0]+count(by < 0), light[1]+count(by > 0)
		}
		if min(side[0], side[1]) > 0 || min(light[0], light[1]) > 0 {
			return false
		}
	}
	return true
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// rejects reports whether a point that the fit has not seen is beyond chance, and far enough off to matter.
func (f *fit) rejects(p point) bool {
	const deviations, visible = 6, 0.5
	miss, variance := f.miss(p)
	deltaL := greys.Lightness(p.light/f.gains[p.round]) - greys.Lightness(f.share(f.volts(p)))
	return miss*miss > deviations*deviations*(variance+f.Noise*f.Noise) && math.Abs(deltaL) > visible
}

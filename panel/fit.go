package panel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// keepApartV is about one tap of a mask. The fit would otherwise gladly put two pins on one
// voltage, which merges the grey levels between them.
const keepApartV = 0.03

// A fit moves the inner pins. Each gap between pins is its least size plus a share of the
// room left over; the shares are a softmax of the free variables, so any values keep the order.
type fit struct {
	*model
	least   []float64 // signed, like room
	room    float64
	wantedL []float64
}

func softmax(z []float64) []float64 {
	shares, total := make([]float64, len(z)), floats.LogSumExp(z)
	for i := range z {
		shares[i] = math.Exp(z[i] - total)
	}
	return shares
}

func (f *fit) pins(z []float64) []float64 {
	pinV := []float64{f.blackV}
	for i, share := range softmax(z) {
		pinV = append(pinV, pinV[i]+f.least[i]+f.room*share)
	}
	return pinV
}

func (f *fit) errors(pinV []float64) []float64 {
	errs := make([]float64, len(f.rungs))
	for grey, r := range f.rungs {
		errs[grey] = lightness(f.light(r.volts(pinV))) - f.wantedL[grey]
	}
	return errs
}

// norm returns the p-norm of the lightness errors, and its gradient if grad is not nil.
func (f *fit) norm(p float64, z, grad []float64) float64 {
	pinV := f.pins(z)
	errs := f.errors(pinV)
	worst, sum := floats.Norm(errs, math.Inf(1))+1e-12, 1e-300
	for _, e := range errs {
		sum += math.Pow(math.Abs(e)/worst, p)
	}
	norm := worst * math.Pow(sum, 1/p)
	if grad == nil {
		return norm
	}
	const h = 1e-6
	byPin := make([]float64, len(pinV))
	for grey, r := range f.rungs {
		v := r.volts(pinV)
		slope := (lightness(f.light(v+h)) - lightness(f.light(v-h))) / (2 * h)
		pull := math.Copysign(math.Pow(math.Abs(errs[grey])/norm, p-1), errs[grey]) * slope
		byPin[r.pin] += pull * (1 - r.share)
		byPin[r.pin+1] += pull * r.share
	}
	shares, above := softmax(z), 0.0
	for i := range slices.Backward(z) { // a gap moves every pin after it
		above += byPin[i+1]
		grad[i] = above * f.room
	}
	floats.AddConst(-floats.Dot(grad, shares), grad)
	floats.Mul(grad, shares)
	return norm
}

// fitPins returns pins with a small worst lightness error, and whether the search came to rest.
// The worst error has corners that stall gradient methods, so smooth norms of rising order lead
// the way, and a simplex search on the worst error itself ends it.
func (m *model) fitPins(start []float64, maxEvaluations int) (pinV []float64, converged bool) {
	if len(start) == 2 {
		return start, true
	}
	f := &fit{model: m, room: m.whiteV - m.blackV}
	var z []float64
	for i := range len(start) - 1 {
		gap := math.Abs(start[i+1] - start[i])
		least := math.Copysign(min(gap*0.9, keepApartV), m.whiteV-m.blackV)
		f.least, f.room = append(f.least, least), f.room-least
		z = append(z, math.Log(max(gap-math.Abs(least), 0.01)))
	}
	for _, light := range m.wanted {
		f.wantedL = append(f.wantedL, lightness(light))
	}
	for _, p := range []float64{4, 16, 64, 256, 1024} {
		// A line search that gives up still leaves its best point, and the next stage goes on from it.
		result, _ := optimize.Minimize(optimize.Problem{
			Func: func(z []float64) float64 { return f.norm(p, z, nil) },
			Grad: func(grad, z []float64) { f.norm(p, z, grad) },
		}, z, &optimize.Settings{GradientThreshold: 1e-5, FuncEvaluations: maxEvaluations / 50}, &optimize.BFGS{})
		if result != nil && f.norm(p, result.X, nil) < f.norm(p, z, nil) {
			z = result.X
		}
	}
	result, err := optimize.Minimize(optimize.Problem{
		Func: func(z []float64) float64 { return floats.Norm(f.errors(f.pins(z)), math.Inf(1)) },
	}, z, &optimize.Settings{
		FuncEvaluations: maxEvaluations,
		Converger:       &optimize.FunctionConverge{Absolute: 1e-4, Iterations: 40 * len(z)},
	}, &optimize.NelderMead{SimplexSize: 0.002})
	if err != nil {
		return f.pins(z), false
	}
	return f.pins(result.X), !result.Status.Early()
}

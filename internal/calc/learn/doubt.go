package learn

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tapgen/tapgen/internal/calc/greys"
)

// This file says how far a design's true error may be from what the model expects.

// A Forecast is the lightness error that a model expects at some grey levels.
type Forecast struct {
	*Model
	Greys, DeltaL []float64
}

// WorstErrors returns the worst ΔL* with the pins' voltages, over all the forecasts, for each of many panels that could
// have given the readings. The models must come from one fit. With isLadderKnown, only the rest is in doubt.
func WorstErrors(forecasts []Forecast, pinV []float64, isLadderKnown bool) []float64 {
	const panels = 400
	f, rng := forecasts[0].fit, rand.New(rand.NewPCG(1, 8708))
	chosen := f.sizes
	if isLadderKnown {
		f.sizes[innerSize], f.sizes[outerSize], f.sizes[rippleSize] = 1e-4, 1e-4, 1e-4
	}
	err := f.solve()
	f.sizes = chosen
	if err != nil {
		return nil
	}
	shared, worst := f.shared.draws(rng, panels), make([]float64, panels)
	for _, forecast := range forecasts {
		var own, all, errs mat.Dense
		own.Mul(&forecast.unit.equations.follows, shared)
		own.Sub(forecast.unit.draws(rng, panels), &own)
		all.Stack(shared, &own)
		errs.Mul(forecast.sensitivity(pinV), &all)
		for level, expected := range forecast.DeltaL {
			for panel := range worst {
				worst[panel] = max(worst[panel], math.Abs(expected+errs.At(level, panel)))
			}
		}
	}
	return worst
}

// sensitivity returns how the ΔL* of each level changes with each unknown. The target runs from the panel's own black
// to its own white, so a change of those moves the target too.
func (c Forecast) sensitivity(pinV []float64) *mat.Dense {
	f, u := c.fit, c.unit
	unknowns := len(f.shared.x) + len(u.x)
	byBlack, byWhite, rows := make([]float64, unknowns), make([]float64, unknowns), mat.NewDense(len(c.Greys), unknowns, nil)
	black, white := f.light(u, pinV, 0, byBlack), f.light(u, pinV, float64(len(f.ladder.steps)), byWhite)
	for i, grey := range c.Greys {
		row := rows.RawRowView(i)
		light := f.light(u, pinV, grey, row)
		way := (light - black) / (white - black)
		floats.AddScaled(row, -way, byWhite)
		floats.AddScaled(row, way-1, byBlack)
		const dust = 1e-6
		floats.Scale((greys.Lightness(light/white+dust)-greys.Lightness(light/white))/dust/white, row)
		if u.inLot { // its chip will be another
			clear(row[len(f.shared.x)+u.firstOffset:])
		}
	}
	return rows
}

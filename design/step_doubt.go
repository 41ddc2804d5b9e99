package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/learn"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/calc/spread"
	"github.com/tapgen/tapgen/panel"
)

// This file says how sure the expected ΔL* of a tuned design is.

// The fit's own doubt is too small in two ways, whose sizes were found on the test panels.
const (
	roughDeltaL = 0.04 // a real cell lies this far from any curve of the model
	widening    = 1.6  // the fit takes the sizes of its unknowns as known, and their effect as linear
)

// fillRange draws panels that could have given the readings. Each doubt adds to their worst error, so the high end
// is theirs. The model's own errors add to the expected ΔL* in the same way, so the truth may be that much lower.
func (l *learntPanel) fillRange(r *Result) error {
	outputsV, _ := pictureVolts(r)
	pictures, err := r.Panel.Pictures(outputsV, nil)
	if err != nil {
		return err
	}
	t, forecasts := r.Tune, l.forecasts(pictures)
	pinV, _ := halves(outputsV, t.NormallyWhite)
	rangeOf := func(isLadderKnown bool) [2]float64 {
		worst := learn.WorstErrors(forecasts, pinV, isLadderKnown)
		if worst == nil {
			return [2]float64{0, 100}
		}
		q := spread.Quantiles(worst, 0.5, 0.95)
		low, high := t.ExpectedDeltaL-math.Abs(q[0]-t.ExpectedDeltaL), t.ExpectedDeltaL+widening*max(q[1]-t.ExpectedDeltaL, 0)
		return [2]float64{num.Tidy(max(low-roughDeltaL, 0)), num.Tidy(high + roughDeltaL)}
	}
	t.ExpectedRange = rangeOf(false)
	const wideDeltaL = 0.7
	if doubt := t.ExpectedRange[1] - t.ExpectedDeltaL; doubt > wideDeltaL && l.Learnt.Driver.StepOhms == nil {
		t.LadderInDoubt = rangeOf(true)[1]-t.ExpectedDeltaL < doubt/2
		t.DriverLimited = t.DriverLimited && !t.LadderInDoubt // what the driver allows is then in doubt too
	}
	return nil
}

// forecasts are for the units that fare worst. The others hardly ever set a lot's error.
func (l *learntPanel) forecasts(pictures []*panel.Picture) (all []learn.Forecast) {
	const mostUnits = 8
	for i, pic := range pictures {
		f := learn.Forecast{Model: l.models[i]}
		for grey, level := range pic.Levels {
			if isPlotted(grey, l.Driver.Greys) || grey == pic.WorstGrey {
				f.Greys, f.DeltaL = append(f.Greys, float64(grey)), append(f.DeltaL, level.DeltaL)
			}
		}
		all = append(all, f)
	}
	worstOf := func(f learn.Forecast) float64 { return max(slices.Max(f.DeltaL), -slices.Min(f.DeltaL)) }
	slices.SortStableFunc(all, func(a, b learn.Forecast) int { return cmp.Compare(worstOf(b), worstOf(a)) })
	return all[:min(len(all), mostUnits)]
}

package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
)

// judgePictureRules holds a design of the best picture to the rules that its search keeps.
func (j *job) judgePictureRules(r *Result, f *findings) {
	before := len(*f)
	pairs, stepMV := r.Picture.Pairs, max(r.Chips[0].StepMV, r.Chips[len(r.Chips)-1].StepMV)
	reach := say.Sprintf("Move {center}, bring {v-black} and {v-white} nearer to 0, free the references, or raise {vdd}.")
	for _, end := range []struct {
		name   string
		pair   panel.Pair
		askedV float64
	}{{"black", pairs[0], r.Picture.BlackV}, {"white", pairs[len(pairs)-1], r.Picture.WhiteV}} {
		if cellV := (end.pair.PositiveV - end.pair.NegativeV) / 2; math.Abs(cellV-end.askedV)*1e3 > stepMV/2+dustMV {
			f.fail("picture-rule", "The cell gets %.3f V at %s; the rule is %s within half a step (%.1f mV), which takes outputs at %.3f and %.3f V. %s",
				cellV, end.name, show.Volts(end.askedV), stepMV/2, end.pair.CenterV+end.askedV, end.pair.CenterV-end.askedV, reach)
		}
	}
	worst := slices.MaxFunc(pairs, func(a, b panel.Pair) int { return cmp.Compare(math.Abs(a.ImbalanceMV), math.Abs(b.ImbalanceMV)) })
	if math.Abs(worst.ImbalanceMV) > stepMV+dustMV {
		f.fail("picture-rule", "The two outputs of grey level %d sum to %+.1f mV from twice the centre; the rule is one step (%.1f mV), or the panel flickers. %s",
			worst.Grey, worst.ImbalanceMV, stepMV, reach)
	}
	used := r.used()
	if ups, downs := num.Steps(len(used), func(i int) float64 { return num.Tidy(used[i].OutputV - used[i-1].OutputV) }); len(ups)+len(downs) < len(used)-1 && len(*f) == before {
		f.fail("picture-rule", "Two outputs share a %s; the rule is that they are strictly ordered. Move {v-black} and {v-white} further apart, or take a part with finer steps.", j.codeWord())
	}
}

// judgeImbalance is for designs that the rules of the best picture do not bind. A tuned panel's centres were on a real
// panel, so DC that is well beyond rounding fails the design, whatever it was solved for.
func (j *job) judgeImbalance(r *Result, f *findings) {
	imbalanceMV, limitMV := r.Picture.MaxImbalanceMV, 2*r.Chips[0].StepMV
	if j.Panel.CenterV == nil { // the centres may be those of a design with coarser steps
		limitMV = max(limitMV, 2*aimDCV*1e3)
	}
	hasCenters := j.Panel.CenterV != nil || j.Panel.PairCentersV != nil
	if !hasCenters || imbalanceMV <= limitMV {
		return
	}
	report := f.warn
	if j.Panel.Learnt != nil && imbalanceMV > 2*aimDCV*1e3 {
		report = f.fail
	}
	report("imbalance", "A pair of outputs sums to %.0f mV from twice the centre; beyond %.0f mV, the panel may flicker. Check {center} and the outputs.", imbalanceMV, limitMV)
}

// judgeAgainstBest is to a picture what off-target is to a code.
func judgeAgainstBest(r *Result) (f findings) {
	const noticeable = 0.1
	if best := r.Optimum; best != nil && r.Picture.MaxDeltaL > *best.MaxDeltaL+noticeable {
		f.warn("off-best", "These settings give a worst ΔL* of %.2f; the best for this panel give %.2f. Check that this is meant, or solve again.", r.Picture.MaxDeltaL, *best.MaxDeltaL)
	}
	return f
}

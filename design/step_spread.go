package design

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/calc/spread"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
)

// This file simulates the chips that will be delivered.

func (j *job) fillSpread(r *Result, pictures []*panel.Picture) error {
	if !j.Spread && j.MinYieldPct == nil {
		return nil
	}
	b := j.newSimulation(r, pictures)
	s := &Spread{Samples: cmp.Or(j.Samples, defaultSamples), Seed: num.Or(j.Seed, 1), YieldOf: b.yieldOf()}
	switch {
	case j.SpecDeltaL != nil && r.Picture == nil && num.Or(j.History, History{}).Measurement == nil:
		return say.Errorf("{spec-dl} needs the panel: give {vt} and {driver}")
	case j.MinYieldPct != nil && s.YieldOf == "":
		return say.Errorf("{min-yield} needs something to meet: give {spec-mv}, {spec-dl}, or tolerances with the targets")
	}
	s.AtBest = r.Accuracy.TypicalAtLeast || j.driftIsUnknown()
	all := run{causes: b.causes, samples: s.Samples, seed: s.Seed, progress: stage{j.Progress, 0, 1}}
	if j.Part.Mask != nil {
		s.Lot, _ = b.bothWays(all)
	} else if err := b.deliveredAndTuned(r, s, all); err != nil {
		return err
	}
	few := run{causes: b.causes, samples: min(s.Samples, 1000), seed: s.Seed}
	s.Causes, s.Band = b.eachCause(few), b.band(few)
	r.Spread = s
	r.Notes = append(r.Notes, "Assumed for part-to-part variation: each term is normal, with its typical figure as σ, and cut at its maximum. The 3σ yield takes the maximum as 3σ. Datasheets give no distribution.")
	return nil
}

// driftIsUnknown reports whether the ambient may move the outputs by more than any term says.
func (j *job) driftIsUnknown() bool {
	coversAmbient := func(e part.ErrorTerm) bool {
		return e.MaxOverAmbient != nil || e.Kind == part.DriftUVPerC && e.Worst() != nil
	}
	// A mask's drift is that of its buffers. Its regulator is specified at 25 °C only.
	known := j.Part.Mask == nil && slices.ContainsFunc(j.Part.Errors, coversAmbient)
	return j.ambientC != defaultAmbientC && !known
}

func (b *simulation) deliveredAndTuned(r *Result, s *Spread, all run) (err error) {
	if b.tuneToV, err = b.tuningTargets(r); err != nil {
		return err
	}
	delivered, tuned := all, all
	delivered.progress, tuned.progress = evenStage(all.progress, 0, 2), evenStage(all.progress, 1, 2)
	tuned.tuned = true
	s.Lot, _ = b.bothWays(delivered)
	lot, stuck := b.bothWays(tuned)
	s.Tuned, s.TunedAtBest = &lot, b.driftIsUnknown()
	if stuck*20 > s.Samples {
		r.Notes = append(r.Notes, fmt.Sprintf("Assumed for tuning: the references are widened to leave room. Between these, %.0f %% of the units would run out of codes.", 100*float64(stuck)/float64(s.Samples)))
	}
	if note := r.TuningAssumption(); note != "" {
		r.Notes = append(r.Notes, note)
	}
	return nil
}

// TuningAssumption says what the figures for a tuned unit take for granted of the supply. It is "" if
// the supply does not reach the outputs.
func (r *Result) TuningAssumption() string {
	if r == nil || r.Accuracy == nil {
		return ""
	}
	i := slices.IndexFunc(r.Accuracy.Terms, func(t budget.Term) bool { return t.Name == budget.Supply })
	if i < 0 {
		return ""
	}
	size := ""
	if mv := r.Accuracy.Terms[i].WorstMV; mv != nil {
		size = fmt.Sprintf(" (%.0f mV)", *mv)
	}
	return "Assumed: tuning removes all of the supply's tolerance" + size + ". The supply must not drift."
}

// bothWays simulates a run, and for its yield once more with each maximum read as 3σ.
func (b *simulation) bothWays(first run) (lot Lot, stuck int) {
	if b.yieldOf() == "" {
		return b.lot(first)
	}
	second := first
	second.causes = spread.AtThreeSigma(first.causes)
	first.progress, second.progress = evenStage(first.progress, 0, 2), evenStage(first.progress, 1, 2)
	lot, stuck = b.lot(first)
	good := 0
	b.each(second, func(s *sample) {
		if b.isGood(s, b.deltaL(s)) {
			good++
		}
	})
	lot.ThreeSigmaYield = new(float64(good) / float64(second.samples))
	lot.YieldInterval = b.yieldInterval(first, *lot.Yield)
	return lot, stuck
}

func quantiles(values []float64) *Quantiles {
	if len(values) == 0 {
		return nil
	}
	q := spread.Quantiles(values, 0.5, 0.95)
	return &Quantiles{num.Tidy(q[0]), num.Tidy(q[1])}
}

// lot also returns how many chips ran out of codes in tuning.
func (b *simulation) lot(r run) (lot Lot, stuck int) {
	var worstMV, worstL, imbalanceMV, trimmedMV []float64
	good := 0
	b.each(r, func(s *sample) {
		deltaL := b.deltaL(s)
		worstMV = append(worstMV, s.worstMV())
		if b.scale != nil {
			worstL = append(worstL, deltaL)
		}
		if b.centersV != nil {
			least, most := b.imbalanceMV(s)
			imbalanceMV, trimmedMV = append(imbalanceMV, max(most, -least)), append(trimmedMV, (most-least)/2)
		}
		if b.isGood(s, deltaL) {
			good++
		}
		if s.outOfCodes {
			stuck++
		}
	})
	lot = Lot{ErrorMV: *quantiles(worstMV), DeltaL: quantiles(worstL)}
	lot.ImbalanceMV, lot.TrimmedImbalanceMV = quantiles(imbalanceMV), quantiles(trimmedMV)
	if b.yieldOf() != "" {
		lot.Yield = new(float64(good) / float64(r.samples))
	}
	return lot, stuck
}

// eachCause returns what each term would do alone, the largest first. Errors count from the nominal outputs.
func (b simulation) eachCause(r run) []SpreadCause {
	b.offsetMV, b.aimV = make([]float64, len(b.used)), b.nominalV
	causes := []SpreadCause{}
	for _, c := range b.causes {
		if slices.ContainsFunc(causes, func(listed SpreadCause) bool { return listed.Name == c.Name }) {
			continue
		}
		r.causes = slices.DeleteFunc(slices.Clone(b.causes), func(other spread.Cause) bool { return other.Name != c.Name })
		lot, _ := b.lot(r)
		cause := SpreadCause{Name: c.Name, ErrorMV: lot.ErrorMV.P95}
		if lot.DeltaL != nil {
			cause.DeltaL = &lot.DeltaL.P95
		}
		causes = append(causes, cause)
	}
	slices.SortStableFunc(causes, func(a, b SpreadCause) int {
		return cmp.Or(cmp.Compare(num.Or(b.DeltaL, 0), num.Or(a.DeltaL, 0)), cmp.Compare(b.ErrorMV, a.ErrorMV))
	})
	return causes
}

func (b *simulation) band(r run) (band []SpreadLevel) {
	if b.scale == nil {
		return nil
	}
	for _, grey := range b.plottedLevels() {
		band = append(band, SpreadLevel{Grey: grey})
	}
	errs := make([][]float64, len(band))
	b.each(r, func(s *sample) {
		b.deltaL(s)
		for i, level := range band {
			errs[i] = append(errs[i], b.errs[level.Grey])
		}
	})
	for i := range band {
		q := spread.Quantiles(errs[i], 0.05, 0.95)
		band[i].P5, band[i].P95 = num.Tidy(q[0]), num.Tidy(q[1])
	}
	return band
}

func (b *simulation) plottedLevels() (levels []int) {
	for grey := range b.errs {
		if isPlotted(grey, b.scale.Greys) {
			levels = append(levels, grey)
		}
	}
	return levels
}

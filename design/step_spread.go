package design

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/calc/spread"
)

// This file simulates the chips that will be delivered.

// A bench measures one chip after another against a design.
type bench struct {
	*job
	used        []Channel
	chips       []Chip
	causes      []spread.Cause
	offsetMV    []float64 // of every chip alike, from the target
	scale       *greys.Scale
	specDeltaL  *float64  // nil without a panel: the limit is then the measured ramp's alone
	volts, errs []float64 // scratch
}

func (j *job) fillSpread(r *Result) error {
	if !j.Spread && j.MinYieldPct == nil {
		return nil
	}
	b := j.newBench(r)
	s := &Spread{Samples: cmp.Or(j.Samples, defaultSamples), Seed: num.Or(j.Seed, 1), AtBest: r.Accuracy.TypicalAtLeast, YieldOf: b.yieldOf()}
	switch {
	case j.SpecDeltaL != nil && r.Picture == nil && num.Or(j.History, History{}).Measurement == nil:
		return say.Errorf("{spec-dl} needs the panel: give {vt} and {driver}")
	case j.MinYieldPct != nil && s.YieldOf == "":
		return say.Errorf("{min-yield} needs something to meet: give {spec-mv}, {spec-dl}, or tolerances with the targets")
	}
	s.Lot = b.lot(b.causes, s.Samples, s.Seed, nil)
	if j.Part.Mask == nil {
		stuck := 0
		s.Tuned = new(b.lot(b.causes, s.Samples, s.Seed, &stuck))
		if stuck*20 > s.Samples {
			r.Notes = append(r.Notes, say.Sprintf("Assumed for tuning: the references are widened to leave room. Between these, %.0f %% of the units would run out of codes.", 100*float64(stuck)/float64(s.Samples)))
		}
	}
	few := min(s.Samples, 1000)
	s.Causes = []SpreadCause{}
	for _, c := range b.causes {
		if !slices.ContainsFunc(s.Causes, func(listed SpreadCause) bool { return listed.Name == c.Name }) {
			s.Causes = append(s.Causes, b.alone(c.Name, few, s.Seed))
		}
	}
	slices.SortStableFunc(s.Causes, func(a, b SpreadCause) int {
		return cmp.Or(cmp.Compare(num.Or(b.DeltaL, 0), num.Or(a.DeltaL, 0)), cmp.Compare(b.ErrorMV, a.ErrorMV))
	})
	s.Band = b.band(few, s.Seed)
	r.Spread, r.Notes = s, append(r.Notes, "Assumed for the spread: each term is normal, with its typical figure as the deviation, and cut at its maximum. Datasheets give no distribution.")
	return nil
}

func (j *job) newBench(r *Result) *bench {
	b := &bench{job: j, chips: r.Chips, used: r.used()}
	b.offsetMV, b.volts = make([]float64, len(b.used)), make([]float64, len(b.used))
	for chip := range r.Chips {
		var outputs []budget.Output
		first := slices.IndexFunc(b.used, func(c Channel) bool { return c.Chip == chip })
		for _, c := range b.used {
			if c.Chip == chip {
				outputs = append(outputs, j.budgetOutput(c))
			}
		}
		causes, offsetMV := budget.Causes(j.Part, j.budgetConditions(r, chip), outputs)
		for i, mv := range offsetMV {
			b.offsetMV[first+i] = mv + num.Or(outputs[i].ErrorMV, 0)
		}
		for _, c := range causes {
			own := c.MV
			if i := slices.IndexFunc(b.causes, func(o spread.Cause) bool { return o.Name == budget.Supply }); i >= 0 && c.Name == budget.Supply {
				c = b.causes[i] // two chips have one supply
			} else {
				c.MV = make([]float64, len(b.used))
				b.causes = append(b.causes, c)
			}
			copy(c.MV[first:], own)
		}
	}
	if r.Picture != nil {
		b.scale, b.errs = scaleOf(*j.Panel, r.Picture), make([]float64, len(r.Picture.Levels))
		b.specDeltaL = j.SpecDeltaL
	}
	return b
}

func (b *bench) yieldOf() string {
	var specs []string
	if b.SpecMV != nil {
		specs = append(specs, show.Number(*b.SpecMV)+" mV")
	}
	if b.specDeltaL != nil {
		specs = append(specs, "ΔL* "+show.Number(*b.specDeltaL))
	}
	if specs == nil && slices.ContainsFunc(b.used, func(c Channel) bool { return c.ToleranceMV != nil }) {
		return "the targets' tolerances"
	}
	return show.And(specs)
}

// each calls measure with the errors of every chip. If stuck is not nil, each is tuned first, and
// those that run out of codes are counted.
func (b *bench) each(causes []spread.Cause, samples, seed int, stuck *int, measure func(errorMV []float64)) {
	lot, fixed, drifting := spread.NewLot(causes, uint64(seed)), make([]float64, len(b.used)), make([]float64, len(b.used))
	for range samples {
		copy(fixed, b.offsetMV)
		clear(drifting)
		if lot.Next(fixed, drifting); stuck != nil && !b.tune(fixed) {
			*stuck++
		}
		floats.Add(fixed, drifting)
		measure(fixed)
	}
}

// tune moves each output by whole codes towards its target, and reports whether the ladder has them all.
func (b *bench) tune(errorMV []float64) bool {
	reached := true
	for i := range b.used {
		c := &b.used[i]
		stepMV := b.chips[c.Chip].StepMV
		wanted := -math.Round(errorMV[i] / stepMV)
		errorMV[i], reached = errorMV[i]+wanted*stepMV, reached && c.Code+int(wanted) >= 0 && c.Code+int(wanted) <= b.ladder.MaxCode
	}
	return reached
}

// deltaL returns a chip's worst, and leaves each level's in b.errs.
func (b *bench) deltaL(errorMV []float64) float64 {
	n := len(b.used) / 2
	for i := range b.used {
		b.volts[i] = b.used[i].OutputV + (errorMV[i]-num.Or(b.used[i].ErrorMV, 0))/1e3
	}
	for i := range n {
		b.volts[i] = math.Abs(b.volts[i]-b.volts[2*n-1-i]) / 2
	}
	if b.scale.NormallyBlack() { // white is outermost
		slices.Reverse(b.volts[:n])
	}
	return b.scale.Estimate(b.volts[:n], b.errs)
}

func quantiles(values []float64) Quantiles {
	q := spread.Quantiles(values, 0.5, 0.95)
	return Quantiles{num.Tidy(q[0]), num.Tidy(q[1])}
}

func (b *bench) lot(causes []spread.Cause, samples, seed int, stuck *int) Lot {
	worstMV, worstL, good := make([]float64, 0, samples), make([]float64, 0, samples), 0
	byTolerance := b.SpecMV == nil && b.specDeltaL == nil
	b.each(causes, samples, seed, stuck, func(errorMV []float64) {
		mv, deltaL, within := 0.0, 0.0, true
		for i, e := range errorMV {
			mv, within = max(mv, math.Abs(e)), within && !(byTolerance && math.Abs(e) > num.Or(b.used[i].ToleranceMV, math.Inf(1)))
		}
		if b.scale != nil {
			deltaL = b.deltaL(errorMV)
		}
		if worstMV, worstL = append(worstMV, mv), append(worstL, deltaL); within && mv <= num.Or(b.SpecMV, mv) && deltaL <= num.Or(b.specDeltaL, deltaL) {
			good++
		}
	})
	lot := Lot{ErrorMV: quantiles(worstMV)}
	if b.scale != nil {
		lot.DeltaL = new(quantiles(worstL))
	}
	if b.yieldOf() != "" {
		lot.Yield = new(float64(good) / float64(samples))
	}
	return lot
}

func (b bench) alone(name string, samples, seed int) SpreadCause {
	b.offsetMV, b.used = make([]float64, len(b.used)), slices.Clone(b.used)
	for i := range b.used { // errors now count from the nominal outputs
		b.used[i].ErrorMV = nil
	}
	lot := b.lot(slices.DeleteFunc(slices.Clone(b.causes), func(c spread.Cause) bool { return c.Name != name }), samples, seed, nil)
	cause := SpreadCause{Name: name, ErrorMV: lot.ErrorMV.P95}
	if lot.DeltaL != nil {
		cause.DeltaL = &lot.DeltaL.P95
	}
	return cause
}

// band takes some 64 levels, and every pin.
func (b *bench) band(samples, seed int) (band []SpreadLevel) {
	if b.scale == nil {
		return nil
	}
	for grey := range b.errs {
		if grey%max(len(b.errs)/64, 1) == 0 || slices.Contains(b.scale.Greys, grey) {
			band = append(band, SpreadLevel{Grey: grey})
		}
	}
	errs := make([][]float64, len(band))
	b.each(b.causes, samples, seed, nil, func(errorMV []float64) {
		b.deltaL(errorMV)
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

package design

import (
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// Below poorYield, most panels miss the limit.
const poorYield = 0.5

// reaches compares a yield, from 0 to 1, with a least one in per cent.
func reaches(yield, leastPct float64) bool { return num.Tidy(yield*100) >= leastPct }

func (j *job) judgeYield(s *Spread, f *findings) {
	if num.Or(j.MinYieldPct, 0) == 0 {
		return
	}
	misses := func(yield float64) bool { return !reaches(yield, *j.MinYieldPct) }
	percent := func(yield float64) string { return show.Number(yield * 100) }
	if misses(*s.Yield) {
		f.fail("yield", "%s %% of simulated chips meet %s; the limit is %g %% ({min-yield}). Relax a limit, or plan to sort or tune.", percent(*s.Yield), s.YieldOf, *j.MinYieldPct)
		return
	}
	if s.AtBest {
		f.warn("yield-at-best", "At best %s %% of chips meet %s, against a limit of %g %%, but a term of the budget is unknown. Give it before you rely on that.", percent(*s.Yield), s.YieldOf, *j.MinYieldPct)
	}
	if s.YieldInterval != nil && misses(s.YieldInterval[0]) {
		f.warn("yield-unproven", "The yield is likely %.0f %%, but these units do not rule out %.0f %%, against a limit of %g %%. Measure more units, or leave more margin.", *s.Yield*100, math.Floor(s.YieldInterval[0]*100), *j.MinYieldPct)
	}
	if misses(*s.ThreeSigmaYield) {
		f.warn("yield-model", "The yield meets the limit of %g %% if the datasheet's typical figures are σ (%s %%), but not if its maxima are 3σ (%s %%). Ask the vendor for the distribution, or leave more margin.",
			*j.MinYieldPct, percent(*s.Yield), percent(*s.ThreeSigmaYield))
	}
}

// judgeLimitsAlone warns of a limit that is missed, though no least yield makes that an error.
func (j *job) judgeLimitsAlone(r *Result, f *findings) {
	before := len(*f)
	j.judgeNominal(r, f)
	isSaid := len(*f) > before || j.MinYieldPct != nil
	hasLimit := j.SpecMV != nil || j.SpecDeltaL != nil
	if !hasLimit || isSaid {
		return
	}
	if s := r.Spread; s != nil && num.Or(s.Yield, 1) < poorYield {
		f.warn("yield-low", "Most chips miss your limit: %.0f %% meet %s. Relax the limit, or plan to sort or tune. Give {min-yield} to make this an error.", math.Round(*s.Yield*100), s.YieldOf)
	}
}

// judgeNominal fails a design that misses a limit even with a perfect chip; a lot, if half of its units do.
// A least yield replaces that rule, and leaves a warning.
func (j *job) judgeNominal(r *Result, f *findings) {
	report := func(mostMiss bool, text string) {
		if mostMiss && j.MinYieldPct == nil {
			f.fail("spec-nominal", "%s Relax that limit, or give {min-yield} to be judged by the yield; 0 waives the limit.", text)
		} else {
			f.warn("spec-nominal", "%s Relax that limit, or plan to sort or tune.", text)
		}
	}
	limit := num.Or(j.SpecDeltaL, math.Inf(1))
	switch {
	case r.Picture == nil || r.Picture.MaxDeltaL <= limit:
	case r.Lot != nil:
		missing, units := r.Lot.missing(limit), len(r.Lot.Units)
		report(2*missing >= units, say.Sprintf("Even with a perfect chip, %d of the %d units miss {spec-dl} %g; the worst has ΔL* %.2f.",
			missing, units, limit, r.Picture.MaxDeltaL))
	default:
		report(true, say.Sprintf("Even a perfect chip is off by ΔL* %.2f, against {spec-dl} %g.", r.Picture.MaxDeltaL, limit))
	}
	if num.Or(r.MaxErrorMV, 0) > num.Or(j.SpecMV, math.Inf(1)) {
		report(true, say.Sprintf("Even a perfect chip is off by %.2f mV, against {spec-mv} %g.", *r.MaxErrorMV, *j.SpecMV))
	}
}

// HoldsOnBench is like Holds, but leaves out the limits that were given for the product: the options SpecMV,
// SpecDeltaL and MinYieldPct. A design that misses only those is safe to load, measure and tune.
func (r *Result) HoldsOnBench() bool {
	isUnsafe := func(f Finding) bool { return f.Severity == Error && f.Code != "yield" && f.Code != "spec-nominal" }
	return r != nil && (r.Holds || len(r.Findings) > 0 && !slices.ContainsFunc(r.Findings, isUnsafe))
}

// missing counts the units beyond a limit on ΔL*.
func (l *PanelLot) missing(limit float64) (n int) {
	for _, u := range l.Units {
		if u.MaxDeltaL > limit {
			n++
		}
	}
	return n
}

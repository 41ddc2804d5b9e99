package design

import (
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// This file lays out the plans: the mask, and a programmable part with one code table or with each unit tuned.

// A plan is a Plan, and the design behind it.
type plan struct {
	Plan
	result *Result
}

func (c *Comparison) plansOf(r *Result) []*plan {
	delivered := &plan{result: r}
	delivered.Plan = Plan{PlanName: PlanName{Part: r.Part, Mask: r.Spec.Mask != nil}, Chips: len(r.Chips), Holds: r.Holds}
	tuned := new(*delivered)
	tuned.Tuned = true
	if s := r.Spread; s != nil && s.Yield != nil {
		delivered.takeYield(s.Lot, s.AtBest)
		if s.Tuned != nil {
			tuned.takeYield(*s.Tuned, s.TunedAtBest)
			tuned.Holds = holdsWhenTuned(r)
		}
	}
	plans := []*plan{delivered}
	if !delivered.Mask {
		plans = append(plans, tuned)
	}
	for _, p := range plans {
		p.fillCost(c.Costs)
	}
	return plans
}

func (p *plan) takeYield(l Lot, atBest bool) {
	p.Yield, p.ThreeSigmaYield, p.YieldAtBest = num.Copy(l.Yield), num.Copy(l.ThreeSigmaYield), atBest
	p.YieldInterval = num.Copy(l.YieldInterval)
}

// holdsWhenTuned judges the limits for the product on the tuned units, and not on the chips as delivered.
func holdsWhenTuned(r *Result) bool {
	yield := *r.Spread.Tuned.Yield
	if least := r.Options.MinYieldPct; least != nil {
		return r.HoldsOnBench() && reaches(yield, *least)
	}
	return r.Holds || r.HoldsOnBench() && yield > poorYield
}

// works reports whether the plan holds, with a yield that does not round to 0 %.
func (p *plan) works() bool { return p.Holds && num.Or(p.Yield, 1) >= 0.005 }

// workingWith returns the plans that would work with other yields.
func workingWith(plans []*plan, yield yieldModel) []*plan {
	return only(plans, func(p *plan) bool {
		leastPct := num.Or(p.result.Options.MinYieldPct, 0)
		if leastPct == 0 || p.Yield == nil {
			return p.works()
		}
		return p.result.HoldsOnBench() && reaches(*yield(p), leastPct)
	})
}

// isShownToWork leaves out a yield that comes only of not knowing the chip's errors.
func (p *plan) isShownToWork() bool { return p.works() && !(p.Yield != nil && p.restsOnUnknownChip()) }

// inTheRunning returns the masks' plans, and those of each programmable part that has a price. If none
// of those parts works, it adds the best one by its facts.
func (c *Comparison) inTheRunning() (plans []*plan) {
	var programmable [][]*plan
	pricedOneWorks := false
	for _, r := range c.Parts {
		own := c.plansOf(r)
		switch {
		case r.Spec.Mask != nil:
			plans = append(plans, own...)
		case c.Costs.priceOf(r.Part) != nil:
			plans = append(plans, own...)
			pricedOneWorks = pricedOneWorks || slices.ContainsFunc(own, (*plan).works)
		default:
			programmable = append(programmable, own)
		}
	}
	if pricedOneWorks || programmable == nil {
		return plans
	}
	return append(plans, slices.MinFunc(programmable, byFacts)...)
}

// byFacts orders programmable parts by what is known of every one. So no part gains or loses by the
// errors that its datasheet leaves out.
func byFacts(a, b []*plan) int { return slices.Compare(facts(a), facts(b)) }

// facts lists a part's merits, the weightiest first. Less is better.
func facts(plans []*plan) []float64 {
	tuned := plans[len(plans)-1]
	r := tuned.result
	if len(r.Chips) == 0 {
		return []float64{2}
	}
	fails := 1.0
	if slices.ContainsFunc(plans, (*plan).isShownToWork) {
		fails = 0
	}
	const perCent = 100
	rejects := math.Round(perCent * (1 - num.Or(tuned.Yield, 1)))
	stepMV := max(r.Chips[0].StepMV, r.Chips[len(r.Chips)-1].StepMV)
	return []float64{fails, supplyRisk(r.Spec), rejects, float64(len(r.Chips)), stepMV}
}

// supplyRisk is 0 for a part that is still made, 1 if that is unknown, and 2 if it is retired.
func supplyRisk(p *part.Part) float64 {
	switch {
	case p.LifeCycle == nil:
		return 1
	case p.LifeCycle.Status == part.InProduction:
		return 0
	}
	return 2
}

// listPlans puts the masks first, and then the programmable part that does best.
func (c *Comparison) listPlans(plans []*plan, contenders []*plan) {
	rank := func(p *plan) []float64 {
		if p.Mask {
			return []float64{0}
		}
		ofPart := func(other *plan) bool { return other.Part == p.Part }
		place, least := 3.0, math.Inf(1)
		for _, own := range only(plans, ofPart) {
			if own.works() {
				place, least = 2, min(least, own.cost(c.Costs, own.Yield).known)
			}
		}
		if slices.ContainsFunc(contenders, ofPart) {
			place = 1
		}
		return []float64{place, least}
	}
	byRank := func(a, b *plan) int { return slices.Compare(rank(a), rank(b)) }
	for _, p := range slices.SortedStableFunc(slices.Values(plans), byRank) {
		c.Plans = append(c.Plans, p.Plan)
	}
}

// only returns the items that pass a test.
func only[T any](items []T, passes func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !passes(item) })
}

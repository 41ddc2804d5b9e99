package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
)

// This file says how sure a pick is, since a lot's yields are known only within their intervals. All plans build the
// same panels, so their yields are low together or high together.

var intervalEnds = []yieldModel{intervalEnd(0), intervalEnd(1)}

func intervalEnd(end int) yieldModel {
	return func(p *plan) *float64 {
		if p.YieldInterval == nil {
			return p.Yield
		}
		return &p.YieldInterval[end]
	}
}

func (p *plan) intervalWidth() float64 { return *intervalEnds[1](p) - *intervalEnds[0](p) }

// weighSample takes the plans that were picked: one, or the two of one part.
func (c *Comparison) weighSample(picked, all []*plan) {
	isNew := func(p *plan) bool { return !slices.Contains(picked, p) }
	overturns := func(end yieldModel) bool {
		left := c.withoutHopeless(c.contenders(workingWith(all, end), end), end)
		return len(left) == 0 || slices.ContainsFunc(left, isNew)
	}
	isOpen := slices.ContainsFunc(intervalEnds, overturns)
	if pick := picked[0]; len(picked) == 1 && pick.CostPerPanel != nil {
		rivals := only(all, func(p *plan) bool { return p != pick && p.works() && p.CostPerPanel != nil })
		c.fillSaving(pick, rivals)
		c.fillBreakEven(pick, rivals)
	}
	c.PickIsSure = !isOpen && !c.PickDependsOnModel && !c.isNarrowOnUnknownError(picked[0])
	if isOpen {
		c.Recommendation = c.cannotDecide(picked)
	}
}

// isNarrowOnUnknownError reports whether the pick's yield is at best, and a few points of it would cost the saving.
func (c *Comparison) isNarrowOnUnknownError(pick *plan) bool {
	const fewPoints = 0.1
	return pick.YieldAtBest && c.Saving != nil && c.Saving.PerPanel < fewPoints*num.Or(c.Costs.RejectCost, 0)
}

func (c *Comparison) fillSaving(pick *plan, rivals []*plan) {
	next := c.runnerUp(pick, rivals)
	if next == nil {
		return
	}
	c.Saving = &Saving{Against: next.PlanName, PerPanel: num.Tidy(*next.CostPerPanel - *pick.CostPerPanel)}
	if c.Costs.Volume != nil {
		c.Saving.Total = new(num.Tidy(c.Saving.PerPanel * float64(*c.Costs.Volume)))
	}
}

// A race is the pick against one rival. Its yield is that of the plan whose yield is more in doubt.
type race struct {
	pick, rival, watched *plan
}

func newRace(pick, rival *plan) race {
	if cmp.Or(cmp.Compare(rival.intervalWidth(), pick.intervalWidth()), cmp.Compare(*pick.Yield, *rival.Yield)) > 0 {
		return race{pick, rival, rival}
	}
	return race{pick, rival, pick}
}

// lead returns what the pick saves on a panel.
func (r race) lead(costs Costs, yield yieldModel) float64 {
	return r.rival.cost(costs, yield(r.rival)).known - r.pick.cost(costs, yield(r.pick)).known
}

// leastLead returns the lead at the worse end of the intervals, and that end.
func (r race) leastLead(costs Costs) (float64, yieldModel) {
	end := slices.MinFunc(intervalEnds, func(a, b yieldModel) int { return cmp.Compare(r.lead(costs, a), r.lead(costs, b)) })
	return r.lead(costs, end), end
}

func (c *Comparison) fillBreakEven(pick *plan, rivals []*plan) {
	reject := num.Or(c.Costs.RejectCost, 0)
	if len(rivals) == 0 || reject == 0 { // with a reject cost, every plan with a known cost has a yield
		return
	}
	leastLead := func(rival *plan) float64 {
		lead, _ := newRace(pick, rival).leastLead(c.Costs)
		return lead
	}
	r := newRace(pick, slices.MinFunc(rivals, func(a, b *plan) int { return cmp.Compare(leastLead(a), leastLead(b)) }))
	even := &BreakEven{Plan: pick.PlanName, Against: r.rival.PlanName}
	worseEnd, towardsWorse := intervalEnds[0], -1.0
	if r.watched == r.rival {
		even.Plan, even.Against, worseEnd, towardsWorse = r.rival.PlanName, pick.PlanName, intervalEnds[1], 1
	}
	even.Yield = num.Tidy(*worseEnd(r.watched) + towardsWorse*r.lead(c.Costs, worseEnd)/reject)
	if least, end := r.leastLead(c.Costs); least < 0 {
		lead := r.lead(c.Costs, typicalAsSigma)
		way := lead / (lead - least) // from the estimate to that end
		even.Yield = num.Tidy(*r.watched.Yield + way*(*end(r.watched)-*r.watched.Yield))
		even.UnitsToDecide = new(unitsToDecide(r.watched, even.Yield))
	}
	if even.Yield > 0 && even.Yield < 1 {
		c.BreakEven = even
	}
}

// unitsToDecide returns how many units would narrow a plan's interval so far that it misses a yield, as a multiple of 5.
// The width falls as the root of their number.
func unitsToDecide(p *plan, yield float64) int {
	const most = 10_000
	units, narrower := float64(len(p.result.Lot.Units)), p.intervalWidth()/2/math.Abs(*p.Yield-yield)
	return int(math.Ceil(min(units*max(narrower*narrower, 1.5), most)/5) * 5)
}

func (c *Comparison) cannotDecide(picked []*plan) string {
	likelier := picked[0].PlanName.String()
	if len(picked) > 1 {
		likelier = title(picked[0].result.Spec)
	}
	remedy := "Measure more units."
	switch units := num.Or(num.Or(c.BreakEven, BreakEven{}).UnitsToDecide, 0); {
	case units > panel.MaxUnits:
		remedy = fmt.Sprintf("It would take more than %d units, so choose on other grounds.", panel.MaxUnits)
	case units > 0:
		remedy = fmt.Sprintf("About %d units would decide.", units)
	}
	return fmt.Sprintf("These %s cannot decide: the %s is the likelier choice. %s",
		show.Count(len(picked[0].result.Lot.Units), "unit"), likelier, remedy)
}

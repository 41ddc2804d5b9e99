package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/num"
)

// This file works out what a panel costs:
//
//	mask cost / volume + chips × price + tuning cost + (1 − yield) × reject cost
//
// A figure that was not given is not zero. It stays in the sum as an unknown, which is 0 or more.

// An unknown is a figure that the user has not given: an option, and the part or plan that it is for.
type unknown struct {
	option string
	of     PlanName
}

// unknownAccuracy stands for the rejects of a chip of which no error is known. No option but a part file gives it.
const unknownAccuracy = "part-file"

// A cost is what is known of a sum, and how many times it has each unknown.
type cost struct {
	known    float64
	unknowns map[unknown]float64
}

// add adds so many times a figure, and returns the term, or nil if it is unknown.
func (c *cost) add(times float64, figure *float64, name unknown) *float64 {
	if times == 0 {
		return new(0.0)
	}
	if figure == nil {
		c.unknowns[name] += times
		return nil
	}
	term := num.Tidy(times * *figure)
	c.known = num.Tidy(c.known + term)
	return &term
}

// atMost reports whether c is no more than the other, whatever the unknowns are.
func (c cost) atMost(other cost) bool {
	for name, times := range c.unknowns {
		if times > other.unknowns[name] {
			return false
		}
	}
	return c.known <= other.known
}

// total returns nil if a figure is missing. An unknown accuracy leaves it a lower bound.
func (c cost) total() *float64 {
	for name := range c.unknowns {
		if name.option != unknownAccuracy {
			return nil
		}
	}
	return &c.known
}

func (p *plan) cost(costs Costs, yield *float64) cost {
	sum, _ := p.itemise(costs, yield)
	return sum
}

func (p *plan) itemise(costs Costs, yield *float64) (sum cost, terms CostTerms) {
	sum.unknowns = map[unknown]float64{}
	terms = CostTerms{Mask: new(0.0), Tuning: new(0.0)}
	if p.Mask {
		terms.Mask = sum.addMask(costs)
	}
	terms.Chips = sum.add(float64(max(p.Chips, 1)), costs.priceOf(p.Part), unknown{"price", PlanName{Part: p.Part}})
	if p.Tuned {
		terms.Tuning = sum.add(1, costs.TuneCost, unknown{option: "tune-cost"})
	}
	rejectsMatter := num.Or(costs.RejectCost, 1) > 0
	switch {
	case yield == nil && costs.RejectCost != nil && rejectsMatter:
		terms.Rejects = sum.add(1, nil, unknown{p.limitOption(), p.PlanName})
	default:
		terms.Rejects = sum.add(num.Tidy(1-num.Or(yield, 1)), costs.RejectCost, unknown{option: "reject-cost"})
	}
	if yield != nil && rejectsMatter && p.restsOnUnknownChip() {
		sum.add(1, nil, unknown{unknownAccuracy, p.PlanName})
	}
	return sum, terms
}

// restsOnUnknownChip is not so for a plan that tunes the chip's errors away.
func (p *plan) restsOnUnknownChip() bool { return !p.Tuned && !p.result.KnowsChip() }

func (c *cost) addMask(costs Costs) *float64 {
	if costs.Volume != nil {
		return c.add(1/float64(*costs.Volume), costs.MaskCost, unknown{option: "mask-cost"})
	}
	if costs.MaskCost == nil {
		c.add(1, nil, unknown{option: "mask-cost"})
	}
	return c.add(num.Or(costs.MaskCost, 1), nil, unknown{option: "volume"})
}

// limitOption is the one that would give the plan a yield.
func (p *plan) limitOption() string {
	if p.result.Picture != nil {
		return "spec-dl"
	}
	return "spec-mv"
}

func (p *plan) fillCost(costs Costs) {
	if p.Chips == 0 { // the part has too few outputs
		return
	}
	sum, terms := p.itemise(costs, p.Yield)
	p.CostTerms, p.CostPerPanel = terms, sum.total()
	if p.ThreeSigmaYield != nil {
		p.ThreeSigmaCostPerPanel = p.cost(costs, p.ThreeSigmaYield).total()
	}
}

// CostAt returns the cost per panel at another volume, or nil if it is unknown.
func (p Plan) CostAt(costs Costs, volume float64) *float64 {
	t := p.CostTerms
	once := new(0.0)
	if p.Mask {
		once = costs.MaskCost
	}
	if slices.Contains([]*float64{once, t.Chips, t.Tuning, t.Rejects}, nil) || !(volume > 0) {
		return nil
	}
	return new(num.Tidy(*once/volume + *t.Chips + *t.Tuning + *t.Rejects))
}

// volumeTurn sets the first mask against the cheapest programmable plan. It returns nil if a cost is
// unknown, or if the mask never pays.
func volumeTurn(plans []*plan, costs Costs) []Turn {
	const endless = math.MaxFloat64
	priced := only(plans, func(p *plan) bool { return p.CostAt(costs, endless) != nil })
	masks, others := only(priced, func(p *plan) bool { return p.Mask }),
		only(priced, func(p *plan) bool { return !p.Mask })
	if len(masks) == 0 || len(others) == 0 {
		return nil
	}
	running := func(p *plan) float64 { return *p.CostAt(costs, endless) }
	rival := slices.MinFunc(others, func(a, b *plan) int { return cmp.Compare(running(a), running(b)) })
	volume, pays := num.BreakEven(*costs.MaskCost, num.Tidy(running(rival)-running(masks[0])))
	if !pays {
		return nil
	}
	return []Turn{{"volume", float64(max(volume, 1)), rival.PlanName, masks[0].PlanName}}
}

// rejectTurns follows the cheapest plan as the reject cost rises from 0. Each plan's cost is a straight line in it.
func rejectTurns(plans []*plan, costs Costs) (turns []Turn) {
	costs.RejectCost = new(0.0)
	base := func(p *plan) float64 { return p.cost(costs, p.Yield).known }
	lines := only(plans, func(p *plan) bool { return p.Yield != nil && p.cost(costs, p.Yield).total() != nil })
	if len(lines) == 0 {
		return nil
	}
	cheapest := slices.MinFunc(lines, func(a, b *plan) int {
		return cmp.Or(cmp.Compare(base(a), base(b)), cmp.Compare(*b.Yield, *a.Yield))
	})
	for {
		better := only(lines, func(p *plan) bool { return *p.Yield > *cheapest.Yield })
		if len(better) == 0 {
			return turns
		}
		crossing := func(p *plan) float64 { return num.Tidy((base(p) - base(cheapest)) / (*p.Yield - *cheapest.Yield)) }
		next := slices.MinFunc(better, func(a, b *plan) int {
			return cmp.Or(cmp.Compare(crossing(a), crossing(b)), cmp.Compare(*b.Yield, *a.Yield))
		})
		turns, cheapest = append(turns, Turn{"reject-cost", crossing(next), cheapest.PlanName, next.PlanName}), next
	}
}

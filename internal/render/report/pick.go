package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/part"
)

// This file writes the few figures that stand under the pick, for someone who decides.

func surenessFact(s *doc.Section, c *design.Comparison) {
	if c.Pick == nil {
		return
	}
	hasLimit := slices.ContainsFunc(c.Plans, func(p design.Plan) bool { return p.Yield != nil })
	isAtBest := slices.ContainsFunc(c.Plans, func(p design.Plan) bool { return p.Picked && p.YieldAtBest })
	first := c.Parts[0]
	var text string
	switch {
	case c.PickDependsOnModel:
		text = "Not sure: it depends on how the datasheets are read."
	case !c.PickIsSure:
		text = "Not sure."
	case !hasLimit:
		text = "By price only: without a limit, no rejects are counted."
	case first.Options.SpecDeltaL == nil:
		text = "Sure, by the datasheets' figures."
	case first.Lot != nil:
		text = "Sure, for any yield that the measured units make likely."
	default:
		text = "Sure, if all panels are alike."
	}
	if isAtBest {
		text += " An error of that chip is unknown, so its yield may be lower."
	}
	s.Fact("How sure", "%s", text+breakEvenText(c))
	picked := c.Parts[slices.IndexFunc(c.Parts, func(r result) bool { return r.Part == *c.Pick })]
	if l := picked.Spec.LifeCycle; l != nil && l.Status != part.InProduction {
		s.Fact("Take care", "The %s is %s.", PartName(picked), l.Status)
	}
}

func breakEvenText(c *design.Comparison) string {
	even := c.BreakEven
	if even == nil {
		return ""
	}
	p := c.Plans[slices.IndexFunc(c.Plans, func(p design.Plan) bool { return p.PlanName == even.Plan })]
	own := fmt.Sprintf("%s %%", yieldCell(p.Yield, p.YieldAtBest))
	if p.YieldInterval != nil && p.YieldInterval[0] < p.YieldInterval[1] {
		own = "likely " + intervalText(*p.YieldInterval) + " %"
	}
	against := ""
	if saving := c.Saving; saving != nil && saving.Against != even.Against && saving.Against != even.Plan {
		against = fmt.Sprintf(" against the %s", even.Against)
	}
	return fmt.Sprintf(" The break-even yield of the %s%s is %g %%, and its yield is %s.", even.Plan, against, percent(even.Yield), own)
}

func savingFact(s *doc.Section, c *design.Comparison) {
	saving := c.Saving
	if saving == nil {
		return
	}
	amount := show.Cost(saving.PerPanel) + " a panel"
	if saving.Total != nil {
		amount = fmt.Sprintf("about %s in all, or %s", show.Rough(*saving.Total), amount)
	}
	if !c.PickIsSure {
		amount = "likely " + amount
	}
	s.Fact("Saving", "%s, against the %s", amount, saving.Against)
}

// pricesFact repeats the costs that were given, as far as the plans use them.
func pricesFact(s *doc.Section, c *design.Comparison, plans []design.Plan) {
	var given []string
	add := func(name string, cost *float64) {
		if cost != nil {
			given = append(given, name+" "+show.Number(*cost))
		}
	}
	if c.Costs.Volume != nil {
		given = append(given, show.Count(*c.Costs.Volume, "panel"))
	}
	add("mask", c.Costs.MaskCost)
	for _, price := range c.Costs.Prices {
		if slices.ContainsFunc(plans, func(p design.Plan) bool { return p.Part == price.Part }) {
			add(strings.ToUpper(price.Part), &price.Each)
		}
	}
	add("tuning", c.Costs.TuneCost)
	add("reject", c.Costs.RejectCost)
	if given != nil {
		s.Fact("Your prices", "%s", strings.Join(given, "; "))
	}
}

// imbalanceFact is there because no cost counts flicker, and no tuning can take it out of a mask.
func imbalanceFact(s *doc.Section, c *design.Comparison) {
	if len(c.Plans) == 0 || !c.Plans[0].Mask {
		return
	}
	switch mask := rowOf(c, c.Plans[0]).result; {
	case mask.Spread != nil && mask.Spread.ImbalanceMV != nil && mask.Spread.TrimmedImbalanceMV != nil:
		s.Fact("Flicker", "The mask's imbalance is up to %.0f mV, or %.0f mV with VCOM trimmed, on 95 %% of panels. No yield or cost counts it.",
			mask.Spread.ImbalanceMV.P95, mask.Spread.TrimmedImbalanceMV.P95)
	case mask.Picture != nil:
		s.Fact("Flicker", "The mask's imbalance is %.0f mV with a perfect chip. No cost counts it.", mask.Picture.MaxImbalanceMV)
	}
}

package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// This file picks the cheapest plan, or says which inputs would.

// A yieldModel is one way to read the datasheets.
type yieldModel func(*plan) *float64

func typicalAsSigma(p *plan) *float64      { return p.Yield }
func maximumAsThreeSigma(p *plan) *float64 { return p.ThreeSigmaYield }

func (c *Comparison) decide() {
	all := c.inTheRunning()
	working := only(all, (*plan).works)
	left := c.contenders(working, typicalAsSigma)
	reason := ""
	if usable := c.withoutHopeless(left, typicalAsSigma); len(usable) < len(left) {
		left, reason = usable, "with the other plans, most panels miss "+left[0].result.Spread.YieldOf
	}
	ofOtherPart := func(p *plan) bool { return p.Part != left[0].Part }
	switch {
	case len(left) == 0:
		c.Recommendation = "No pick: every plan breaks a limit, or has a yield of 0 %."
	case len(left) == 1 && !left[0].isShownToWork():
		c.Needs, c.Undecided = []string{unknownAccuracy}, []string{left[0].Part}
		c.Recommendation = fmt.Sprintf("No pick yet: no plan is shown to meet the limits. To decide, give %s.",
			wordNeeds(c.Needs, nil, []string{title(left[0].result.Spec)}))
	case len(left) == 1:
		left[0].Picked, c.Pick = true, new(left[0].Part)
		c.Recommendation = fmt.Sprintf("Pick the %s: %s.", left[0].PlanName, cmp.Or(reason, c.whyCheapest(left[0], working)))
		c.weighPick(left[0], all)
	case !slices.ContainsFunc(left, ofOtherPart):
		c.Pick = new(left[0].Part)
		c.Recommendation = fmt.Sprintf("Pick the %s: %s. To tell whether to tune each unit, give %s.",
			title(left[0].result.Spec),
			cmp.Or(reason, c.whyPart(left[0], working)), c.askFor(left))
		c.noteLifeCycle(left[0].result.Spec)
	default:
		c.Recommendation = fmt.Sprintf("No pick yet. To decide, give %s.", c.askFor(left))
		for _, p := range left {
			c.Undecided = appendOnce(c.Undecided, p.Part)
		}
	}
	if c.Pick != nil {
		c.weighSample(left, all)
	}
	c.Turns = append(c.Turns, volumeTurn(working, c.Costs)...)
	c.Turns = append(c.Turns, rejectTurns(working, c.Costs)...)
	c.listPlans(all, left)
}

func appendOnce(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// contenders returns the plans that may be the cheapest. Of equals, the first stays.
func (c *Comparison) contenders(plans []*plan, yield yieldModel) (left []*plan) {
	noDearer := func(a, b *plan) bool { return a.cost(c.Costs, yield(a)).atMost(b.cost(c.Costs, yield(b))) }
	for _, p := range plans {
		if !slices.ContainsFunc(left, func(kept *plan) bool { return noDearer(kept, p) }) {
			left = append(slices.DeleteFunc(left, func(kept *plan) bool { return noDearer(p, kept) }), p)
		}
	}
	return left
}

// withoutHopeless is for a user who has given no prices. It sets aside the plans that reject most
// panels, if another is known not to.
func (c *Comparison) withoutHopeless(plans []*plan, yield yieldModel) []*plan {
	serves := func(p *plan) bool {
		return p.Yield != nil && !p.YieldAtBest && min(*yield(p), *p.ThreeSigmaYield) >= poorYield
	}
	if c.Costs.Prices != nil || !slices.ContainsFunc(plans, serves) {
		return plans
	}
	return only(plans, func(p *plan) bool { return p.Yield == nil || max(*yield(p), *p.ThreeSigmaYield) >= poorYield })
}

// runnerUp returns the other plan with the least known cost, or nil.
func (c *Comparison) runnerUp(pick *plan, plans []*plan) *plan {
	others := only(plans, func(p *plan) bool { return p != pick })
	if len(others) == 0 {
		return nil
	}
	least := func(p *plan) float64 { return p.cost(c.Costs, p.Yield).known }
	return slices.MinFunc(others, func(a, b *plan) int { return cmp.Compare(least(a), least(b)) })
}

func (c *Comparison) whyCheapest(pick *plan, plans []*plan) string {
	next := c.runnerUp(pick, plans)
	rivals := only(plans, func(p *plan) bool { return p.Part != pick.Part })
	if next != nil && next.CostPerPanel == nil && len(rivals) > 0 { // its own part, at an unknown cost, says little
		next = c.runnerUp(pick, rivals)
	}
	switch {
	case next == nil:
		return "every other plan breaks a limit, or has a yield of 0 %"
	case pick.CostPerPanel == nil:
		return c.whyPart(pick, plans)
	}
	nextCost := show.Cost(next.cost(c.Costs, next.Yield).known)
	if next.CostPerPanel == nil || next.YieldAtBest {
		nextCost = "at least " + nextCost
	}
	cost := show.Cost(*pick.CostPerPanel)
	if pick.YieldAtBest && pick.Yield != nil {
		cost = "at least " + cost
	}
	return fmt.Sprintf("it costs %s a panel, against %s for the %s", cost, nextCost, next.PlanName)
}

func (c *Comparison) whyPart(pick *plan, plans []*plan) string {
	if slices.ContainsFunc(plans, func(p *plan) bool { return p.Part != pick.Part }) {
		return "no other part is cheaper"
	}
	return "no mask meets the limits"
}

// weighPick adds what could change the pick.
func (c *Comparison) weighPick(pick *plan, plans []*plan) {
	switch {
	case pick.Yield == nil:
		c.addCaveat("No limit was given, so rejects are not counted. To count them, give %s, {reject-cost} and {tune-cost}.", say.Option(pick.limitOption()))
	case *pick.Yield < poorYield:
		c.addCaveat("Even with this plan, most panels miss the limit. Relax the limit, or give {min-yield}.")
	}
	if pick.Yield != nil && pick.CostPerPanel != nil {
		c.weighModel(pick, plans)
		c.weighUnknownErrors(pick, only(plans, (*plan).works))
	}
	c.noteLifeCycle(pick.result.Spec)
}

func (c *Comparison) weighModel(pick *plan, plans []*plan) {
	contenders := c.contenders(workingWith(plans, maximumAsThreeSigma), maximumAsThreeSigma)
	others := only(contenders, func(p *plan) bool { return p != pick })
	if len(others) == 0 {
		return
	}
	verb := "is"
	if len(contenders) > 1 {
		verb = "may be"
	}
	c.PickDependsOnModel = true
	c.addCaveat("The pick depends on how the chips vary: if the datasheets' maxima are 3σ, the %s %s the better choice. Ask the vendor for the distribution.", others[0].PlanName, verb)
}

func (c *Comparison) weighUnknownErrors(pick *plan, plans []*plan) {
	next := c.runnerUp(pick, plans)
	if !pick.YieldAtBest || next == nil {
		return
	}
	text := fmt.Sprintf("The %s's real yield may be lower, as this is unknown: %s.",
		title(pick.result.Spec), show.And(pick.unknownTerms()))
	margin := next.cost(c.Costs, next.Yield).known - *pick.CostPerPanel
	if reject := num.Or(c.Costs.RejectCost, 0); reject > 0 && margin/reject < *pick.Yield {
		text += fmt.Sprintf(" The pick stands for any yield of %.0f %% or more.",
			math.Ceil(num.Tidy(100*(*pick.Yield-margin/reject))))
	}
	c.Caveats = append(c.Caveats, text)
}

// unknownTerms is for a plan whose yield is at best.
func (p *plan) unknownTerms() (names []string) {
	for _, t := range p.result.Accuracy.Terms {
		if t.WorstMV == nil && !p.Tuned {
			names = append(names, t.Name)
		}
	}
	if names == nil {
		return []string{"drift"}
	}
	return names
}

func (c *Comparison) noteLifeCycle(p *part.Part) {
	switch l := p.LifeCycle; {
	case l == nil:
		c.addCaveat("Ask the vendor whether the %s is still made.", title(p))
	case l.Status != part.InProduction:
		c.addCaveat("The %s is %s.", title(p), l.Status)
	}
}

func (c *Comparison) addCaveat(format string, args ...any) {
	c.Caveats = append(c.Caveats, say.Sprintf(format, args...))
}

// askFor fills Needs with the unknowns in which the plans differ, and returns them in words.
func (c *Comparison) askFor(plans []*plan) string {
	var unpriced, unrated []string
	for _, p := range plans {
		for name, times := range p.cost(c.Costs, p.Yield).unknowns {
			differs := func(other *plan) bool { return other.cost(c.Costs, other.Yield).unknowns[name] != times }
			if !slices.ContainsFunc(plans, differs) {
				continue
			}
			c.Needs = appendOnce(c.Needs, name.option)
			switch name.option {
			case "price":
				unpriced = appendOnce(unpriced, title(p.result.Spec))
			case unknownAccuracy:
				unrated = appendOnce(unrated, title(p.result.Spec))
			}
		}
	}
	order := []string{"price", "mask-cost", "volume", "spec-dl", "spec-mv", "reject-cost", "tune-cost", unknownAccuracy}
	c.Needs = only(order, func(name string) bool { return slices.Contains(c.Needs, name) })
	return wordNeeds(c.Needs, unpriced, unrated)
}

// wordNeeds asks for the next two things at most, so that the answer stays short.
func wordNeeds(needs, unpriced, unrated []string) string {
	flags := func(names ...string) (list []string) {
		for _, name := range only(names, func(name string) bool { return slices.Contains(needs, name) }) {
			list = append(list, say.Flag(name))
		}
		return list
	}
	var asks []string
	prices := flags("mask-cost", "volume")
	if unpriced != nil {
		prices = append(prices, say.Sprintf("a {price} for the %s", show.And(unpriced)))
	}
	if prices != nil {
		asks = append(asks, show.And(prices))
	}
	if limit := flags("spec-dl", "spec-mv"); limit != nil {
		asks = append(asks, "a limit ("+limit[0]+")")
	}
	if perPanel := flags("reject-cost", "tune-cost"); perPanel != nil {
		asks = append(asks, show.And(perPanel))
	}
	if unrated != nil {
		asks = append(asks, say.Sprintf("the accuracy of the %s, from its datasheet ({part-file})", show.And(unrated)))
	}
	return strings.Join(asks[:min(len(asks), 2)], "; and ")
}

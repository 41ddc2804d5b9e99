package design

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// Compare solves a table for each part, with the options that [Options.Among] gives it.
func Compare(o Options, t Table, parts []*part.Part, costs Costs) (*Comparison, error) {
	if len(parts) == 0 {
		return nil, errors.New("no parts to compare")
	}
	if err := o.ValidateAmong(parts...); err != nil {
		return nil, err
	}
	if err := costs.validate(parts); err != nil {
		return nil, err
	}
	costs = Costs{num.Copy(costs.MaskCost), slices.Clone(costs.Prices), num.Copy(costs.Volume)}
	c := &Comparison{FormatVersion: FormatVersion, Costs: costs}
	for _, p := range parts {
		own := o.Among(p)
		r, err := Solve(own, t)
		if full, ok := errors.AsType[capacityError](err); ok {
			r, err = tooSmall(own, t, full)
		}
		if err != nil {
			return nil, err
		}
		c.Parts = append(c.Parts, r)
	}
	c.price()
	c.recommend()
	return c, nil
}

func tooSmall(o Options, t Table, reason error) (*Result, error) {
	j, err := newJob(o, []Table{t})
	if err != nil {
		return nil, err
	}
	r := &Result{
		FormatVersion: FormatVersion, Part: o.Part.Name, Spec: o.Part, Source: t.Name, SupplyV: j.supplyV, Options: o.clone(),
		Chips: []Chip{}, Channels: []Channel{}, Notes: []string{}, InputNotes: append([]string{}, t.Notes...),
	}
	r.Conditions = j.conditions(r)
	r.add(findings{{Error, "too-many-targets", reason.Error() + "."}})
	return r, nil
}

func (c Costs) validate(parts []*part.Part) error {
	const most = 1e12
	if c.MaskCost != nil && !(*c.MaskCost >= 0 && *c.MaskCost <= most) {
		return say.Errorf("{mask-cost} is %g; allowed: 0 to %g", *c.MaskCost, most)
	}
	if c.Volume != nil && *c.Volume < 1 {
		return say.Errorf("{volume} is %d; allowed: 1 or more", *c.Volume)
	}
	var names []string
	for _, p := range parts {
		names = append(names, p.Name)
	}
	for i, p := range c.Prices {
		if !slices.Contains(names, p.Part) || !(p.Each >= 0 && p.Each <= most) ||
			slices.ContainsFunc(c.Prices[:i], func(before Price) bool { return before.Part == p.Part }) {
			return say.Errorf("{price} %s=%g; allowed: a price from 0 to %g, once for each of %s", p.Part, p.Each, most, strings.Join(names, ", "))
		}
	}
	return nil
}

func (c *Comparison) price() {
	mask := -1
	for i, r := range c.Parts {
		cost, once := PartCost{Part: r.Part}, new(0.0)
		if r.Spec.Mask != nil {
			if once = c.Costs.MaskCost; mask < 0 {
				mask = i
			}
		}
		if k := slices.IndexFunc(c.Costs.Prices, func(p Price) bool { return p.Part == r.Part }); k >= 0 && len(r.Chips) > 0 {
			cost.PerPanel = new(num.Tidy(c.Costs.Prices[k].Each * float64(len(r.Chips))))
			if once != nil && c.Costs.Volume != nil {
				cost.Total = new(*once + num.Tidy(*cost.PerPanel*float64(*c.Costs.Volume)))
			}
		}
		c.PartCosts = append(c.PartCosts, cost)
	}
	if mask < 0 || c.Costs.MaskCost == nil || c.PartCosts[mask].PerPanel == nil {
		return
	}
	for i, cost := range c.PartCosts {
		if c.Parts[i].Spec.Mask != nil || cost.PerPanel == nil {
			continue
		}
		if volume, pays := num.BreakEven(*c.Costs.MaskCost, num.Tidy(*cost.PerPanel-*c.PartCosts[mask].PerPanel)); pays {
			c.PartCosts[i].BreakEvenVolume = &volume
		} else {
			c.PartCosts[i].MaskNeverPays = true
		}
	}
}

// A criterion ranks the parts that hold; the lower value wins.
type criterion struct {
	value  func(i int) float64
	reason func(winner, next int) string
}

func (c *Comparison) criteria() []criterion {
	name := func(i int) string { return title(c.Parts[i].Spec) }
	penalty := func(bad func(p *part.Part) bool) func(int) float64 {
		return func(i int) float64 {
			if bad(c.Parts[i].Spec) {
				return 1
			}
			return 0
		}
	}
	worstCase := func(i int) string { return show.Millivolts(c.Parts[i].Accuracy.WorstMV, c.Parts[i].Accuracy.AtLeast) }
	return []criterion{{
		func(i int) float64 { return num.Or(c.PartCosts[i].Total, math.Inf(1)) },
		func(w, n int) string {
			own := fmt.Sprintf("it costs %.2f for %s", *c.PartCosts[w].Total, show.Count(*c.Costs.Volume, "panel"))
			if c.PartCosts[n].Total == nil {
				return own + ", and no other part that holds has a known cost"
			}
			return fmt.Sprintf("%s, against %.2f for the %s", own, *c.PartCosts[n].Total, name(n))
		},
	}, {
		penalty(func(p *part.Part) bool { return p.LifeCycle != nil && p.LifeCycle.Status != part.InProduction }),
		func(_, n int) string {
			return fmt.Sprintf("the next best, the %s, is %s", name(n), c.Parts[n].Spec.LifeCycle.Status)
		},
	}, {
		penalty(func(p *part.Part) bool {
			return slices.ContainsFunc(p.Errors, func(e part.ErrorTerm) bool { return e.Worst() == nil })
		}),
		func(_, n int) string {
			return fmt.Sprintf("the accuracy of the next best, the %s, is unknown", name(n))
		},
	}, {
		func(i int) float64 { return float64(len(c.Parts[i].Chips)) },
		func(w, n int) string {
			return fmt.Sprintf("it takes %s where the next best, the %s, takes %d", show.Count(len(c.Parts[w].Chips), "chip"), name(n), len(c.Parts[n].Chips))
		},
	}, {
		func(i int) float64 { return c.Parts[i].Accuracy.WorstMV },
		func(w, n int) string {
			return fmt.Sprintf("its worst-case error is %s, against %s for the next best, the %s", worstCase(w), worstCase(n), name(n))
		},
	}}
}

func (c *Comparison) recommend() {
	var holders []int
	for i, r := range c.Parts {
		if r.Holds {
			holders = append(holders, i)
		}
	}
	if holders == nil {
		c.Recommendation = "Pick none: every part breaks a limit, as the findings say."
		return
	}
	criteria := c.criteria()
	decide := func(a, b int) (int, criterion) {
		for _, k := range criteria {
			if order := cmp.Compare(k.value(a), k.value(b)); order != 0 {
				return order, k
			}
		}
		return 0, criterion{reason: func(_, n int) string { return "the " + title(c.Parts[n].Spec) + " does as well" }}
	}
	slices.SortStableFunc(holders, func(a, b int) int { order, _ := decide(a, b); return order })
	winner, why := c.Parts[holders[0]], "no other part does"
	if len(holders) > 1 {
		_, k := decide(holders[0], holders[1])
		why = k.reason(holders[0], holders[1])
	}
	caveat := ""
	switch l := winner.Spec.LifeCycle; {
	case l == nil:
		caveat = "; ask the vendor whether it is still made"
	case l.Status != part.InProduction:
		caveat = "; but it is " + string(l.Status)
	}
	if winner.Spec.Mask != nil && c.PartCosts[holders[0]].Total == nil {
		caveat += "; the cost of its mask is not weighed here"
	}
	c.Pick = new(winner.Part)
	c.Recommendation = fmt.Sprintf("Pick the %s: it holds every known limit with a worst rounding error of %.1f mV, and %s%s.",
		title(winner.Spec), *winner.MaxErrorMV, why, caveat)
}

package design

import (
	"errors"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
)

// Compare solves a table for each part, with the options that [Options.Among] gives it. With
// Options.Panel, a table without targets asks for each part's best picture. If there is a limit to
// meet, or a lot, real chips are simulated as with Options.Spread.
func Compare(o Options, t Table, parts []*part.Part, costs Costs) (*Comparison, error) {
	if err := o.ValidateAmong(parts...); err != nil {
		return nil, err
	}
	var each []Options
	for _, p := range parts {
		each = append(each, o.Among(p))
	}
	return CompareEach(each, t, costs)
}

// CompareEach is like Compare, but each part comes with options of its own.
func CompareEach(each []Options, t Table, costs Costs) (*Comparison, error) {
	var parts []*part.Part
	for _, o := range each {
		parts = append(parts, o.Part)
	}
	if len(parts) == 0 || slices.Contains(parts, nil) {
		return nil, errors.New("no parts to compare")
	}
	if err := costs.validate(parts); err != nil {
		return nil, err
	}
	c := &Comparison{
		FormatVersion: FormatVersion, Costs: costs.clone(),
		Undecided: []string{}, Needs: []string{}, Turns: []Turn{}, Caveats: []string{},
	}
	simulate := slices.ContainsFunc(each, func(o Options) bool { return o.needsYield(t) })
	for i, own := range each {
		own.Spread, own.Progress = own.Spread || simulate, evenStage(own.Progress, i, len(each))
		tables := []Table{t.forPart(own.Part)}
		if t.Targets == nil && own.Panel != nil {
			tables = nil
		}
		r, err := Solve(own, tables...)
		if full, ok := errors.AsType[capacityError](err); ok {
			r, err = tooSmall(own, t, tables, full)
		}
		if err != nil {
			return nil, err
		}
		c.Parts = append(c.Parts, r)
		own.Progress.Reach(1)
	}
	c.price()
	c.decide()
	return c, nil
}

// needsYield reports whether there is a limit to meet, or a lot whose units could be tuned.
func (o Options) needsYield(t Table) bool {
	if o.SpecDeltaL != nil {
		return o.Panel != nil
	}
	hasTolerances := slices.ContainsFunc(t.Targets, func(target Target) bool { return target.ToleranceMV != nil })
	return o.SpecMV != nil || hasTolerances || len(num.Or(o.Panel, panel.Panel{}).Lot()) > 0
}

func (c Costs) clone() Costs {
	for field := range option.Fields(&c) {
		field.Detach()
	}
	c.Prices = slices.Clone(c.Prices)
	return c
}

// priceOf returns that of one chip, or nil.
func (c Costs) priceOf(part string) *float64 {
	i := slices.IndexFunc(c.Prices, func(p Price) bool { return p.Part == part })
	if i < 0 {
		return nil
	}
	return &c.Prices[i].Each
}

func tooSmall(o Options, t Table, tables []Table, reason error) (*Result, error) {
	j, err := newJob(o, tables)
	if err != nil {
		return nil, err
	}
	r := &Result{
		FormatVersion: FormatVersion, Part: o.Part.Name, Spec: o.Part, Source: t.Name, SupplyV: j.supplyV,
		SupplyFrom: j.supplyFrom, Options: o.clone(),
		Chips: []Chip{}, Channels: []Channel{}, Kept: []KeptFinding{}, Notes: []string{},
		InputNotes: append([]string{}, t.Notes...),
	}
	r.Conditions = j.conditions(r)
	r.add(findings{{Error, "too-many-targets", reason.Error() + "."}})
	return r, nil
}

func (c Costs) validate(parts []*part.Part) error {
	const most = 1e12
	for field := range option.Fields(&c) {
		if err := field.Check(); err != nil {
			return err
		}
	}
	if c.Volume != nil && *c.Volume < 1 {
		return say.Errorf("{volume} is %d; allowed: 1 or more", *c.Volume)
	}
	var names []string
	for _, p := range parts {
		names = append(names, p.Name)
	}
	for i, p := range c.Prices {
		inRange := p.Each >= 0 && p.Each <= most
		repeated := slices.ContainsFunc(c.Prices[:i], func(before Price) bool { return before.Part == p.Part })
		if repeated {
			return say.Errorf("{price} is given twice for %s; allowed: one price for each part", p.Part)
		}
		if !slices.Contains(names, p.Part) || !inRange {
			return say.Errorf("{price} %s=%g; allowed: a price from 0 to %g, once for each of %s",
				p.Part, p.Each, most, strings.Join(names, ", "))
		}
	}
	return nil
}

func (c *Comparison) price() {
	mask := -1
	for i, r := range c.Parts {
		cost, once := PartCost{Part: r.Part}, new(0.0)
		if r.Spec.Mask != nil {
			once = c.Costs.MaskCost
			if mask < 0 {
				mask = i
			}
		}
		if price := c.Costs.priceOf(r.Part); price != nil && len(r.Chips) > 0 {
			cost.PerPanel = new(num.Tidy(*price * float64(len(r.Chips))))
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

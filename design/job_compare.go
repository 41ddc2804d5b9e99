package design

import (
	"errors"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/part"
)

// Compare solves a table for each part, with the options that [Options.Among] gives it. With
// Options.Panel, a table without targets asks for each part's best picture.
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
	costs = Costs{num.Copy(costs.MaskCost), slices.Clone(costs.Prices), num.Copy(costs.Volume)}
	c := &Comparison{FormatVersion: FormatVersion, Costs: costs, Undecided: []string{}}
	for _, own := range each {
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
	}
	c.price()
	c.recommend()
	return c, nil
}

func tooSmall(o Options, t Table, tables []Table, reason error) (*Result, error) {
	j, err := newJob(o, tables)
	if err != nil {
		return nil, err
	}
	r := &Result{
		FormatVersion: FormatVersion, Part: o.Part.Name, Spec: o.Part, Source: t.Name, SupplyV: j.supplyV, SupplyFrom: j.supplyFrom, Options: o.clone(),
		Chips: []Chip{}, Channels: []Channel{}, Kept: []KeptFinding{}, Notes: []string{}, InputNotes: append([]string{}, t.Notes...),
	}
	r.Conditions = j.conditions(r)
	r.add(findings{{Error, "too-many-targets", reason.Error() + "."}})
	return r, nil
}

func (c Costs) validate(parts []*part.Part) error {
	const most = 1e12
	if err := option.Named("mask-cost").CheckRange(c.MaskCost); err != nil {
		return err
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

package project

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/stamp"
)

// The options of one part never apply to another. This file keeps them under that part's name, until the design
// returns to it.

// PartOptions were chosen for a part that the design is not on now.
type PartOptions struct {
	Part    string        `json:"part"`
	Options []stamp.Value `json:"options"`
}

func isOfOnePart(o *option.Option) bool { return o.Saved() && o.Group.OfOnePart }

// layOver clears the file's values that the user does without, and adds what was given for other parts.
func (p *Project) layOver(in Inputs) {
	p.asOpened = p.inherited(p.Part)
	for _, name := range in.Cleared {
		ofFilesPart := option.Named(name).Group.OfOnePart && p.changesPart(p.Part)
		if !ofFilesPart {
			p.File.Clear(name)
		}
	}
	p.File.Costs.Prices = slices.DeleteFunc(slices.Clone(p.File.Costs.Prices), func(price design.Price) bool {
		return slices.Contains(in.ClearedPrices, price.Part)
	})
	p.cleared = slices.Concat(p.cleared, in.Cleared)
	for _, other := range in.OtherParts {
		p.takeOtherPart(other)
	}
}

// AsOpened returns what the file gives for the project's part, before any value covers or clears it.
func (p *Project) AsOpened() Values {
	v := p.asOpened
	if p.editsPicture() { // no search follows it any longer
		v.Clear("objective")
	}
	return v
}

// takeOtherPart leaves out a value that is refused. The user will see why on that part, where it has a field.
func (p *Project) takeOtherPart(other PartOptions) {
	values := p.otherParts[other.Part]
	isFilesPart := strings.EqualFold(other.Part, p.File.Part)
	if isFilesPart {
		values = p.File
	}
	for _, v := range other.Options {
		if v.Value == "" || values.Set(v.Name, v.Value) != nil {
			values.Clear(v.Name)
		}
	}
	if isFilesPart {
		p.File = values
	} else {
		p.keepForPart(other.Part, values)
	}
}

// keepForPart leaves the map as it is, since copies of the project share it.
func (p *Project) keepForPart(name string, values Values) {
	kept := map[string]Values{}
	maps.Copy(kept, p.otherParts)
	kept[name], p.otherParts = values, kept
}

// optionsOfOtherParts returns what a design on the named part saves of the others.
func (p Project) optionsOfOtherParts(name string) (all []PartOptions) {
	if own, err := p.partNamed(p.File.Part); err == nil {
		p.keepForPart(own.Name, p.inherited(own))
	}
	for _, other := range slices.Sorted(maps.Keys(p.otherParts)) {
		values := p.otherParts[other]
		if options := values.List(isOfOnePart); options != nil && other != name {
			all = append(all, PartOptions{other, options})
		}
	}
	return all
}

// readOtherParts is the inverse of optionsOfOtherParts.
func (p *Project) readOtherParts(all []PartOptions) error {
	for _, other := range all {
		var values Values
		if err := values.setList(other.Options); err != nil {
			return fmt.Errorf("in its other_parts: %w", err)
		}
		p.keepForPart(other.Part, values.Without(func(f option.Field) bool { return !f.Group.OfOnePart }))
	}
	return nil
}

func (p *Project) keepsForAnyPart(name string) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(p.otherParts)), func(v Values) bool { return v.Has(name) })
}

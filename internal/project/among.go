package project

import (
	"cmp"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/part"
)

// This file has the steps that take more than one part. Each part gets the given options that apply to it.

// among returns the project for one of several parts.
func (p Project) among(target *part.Part) *Project {
	own := p.Given.Design.Among(target)
	p.Part, p.Given = target, p.Given.Without(func(f option.Field) bool {
		kept, inDesign := option.FieldOf(&own, f.Option)
		if inDesign {
			return f.Given() && !kept.Given()
		}
		return f.Group == option.Bus && target.Mask != nil
	})
	return &p
}

// Compare solves the targets, or the panel, for every part.
func (p *Project) Compare() (*design.Comparison, error) {
	parts, err := p.Parts()
	if err := cmp.Or(err, p.Given.Design.ValidateAmong(parts...)); err != nil {
		return nil, err
	}
	if p.IsSaved() && p.Targets == nil {
		outputs, err := p.outputsAsTargets()
		if err != nil {
			return nil, err
		}
		p.Targets = []read.TargetTable{{Table: outputs}}
	}
	var t design.Table
	if p.Name() != "" || p.Targets != nil {
		if t, err = p.onlyTable(); err != nil {
			return nil, err
		}
	}
	if p.File.Part != "" {
		t.Notes = append([]string{p.comparedNote()}, t.Notes...)
	}
	var each []design.Options
	for _, target := range parts {
		o := p.among(target).searchOptions()
		// like is compared with like
		if p.File.Design.Objective == design.BestPicture && p.HasPanel() && !p.Given.Has("objective") {
			o.Objective = design.BestPicture
		}
		each = append(each, o)
	}
	return design.CompareEach(each, t, p.Values().Costs)
}

func (p *Project) comparedNote() string {
	note := "Every part was solved for the file's targets; its codes were not used."
	own := names(p.File.List(func(o *option.Option) bool {
		_, inDesign := option.FieldOf(&p.File.Design, o)
		return inDesign && o.Group.OfOnePart && !p.Given.Has(o.Name)
	}))
	if own != nil {
		note += say.Sprintf(" For the %s only: its %s.", title(p.File.Part), say.Options(own))
	}
	return note
}

// Match designs the mask, or takes a saved one, and then solves the given part for its outputs.
func (p *Project) Match() (*Design, error) {
	programmable, err := p.FindPart(p.Given.Part)
	if err != nil {
		return nil, err
	}
	maskName := DefaultPart()
	if p.IsSaved() {
		maskName = p.File.Part
	}
	maskPart, err := p.FindPart(maskName)
	if err != nil {
		return nil, err
	}
	if err := p.Given.Design.ValidateAmong(maskPart, programmable); err != nil {
		return nil, err
	}
	ofMask := p.among(maskPart)
	ofMask.Notify = nil
	if err := ofMask.readEither(); err != nil {
		return nil, err
	}
	mask, err := ofMask.Design()
	if err != nil {
		return nil, err
	}
	prototype := p.among(programmable)
	prototype.Targets = ofMask.Targets
	// The prototype is placed and searched as the mask was.
	searched := mask.values.Without(func(f option.Field) bool { return f.Group != option.Search || !f.AppliesTo(programmable) })
	r, err := design.Match(prototype.options(searched.over(prototype.Values()), programmable), mask.Result)
	if err != nil {
		return nil, err
	}
	prototype.moveTargets(r)
	return prototype.designOf(r), nil
}

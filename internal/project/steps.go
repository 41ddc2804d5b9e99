package project

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/tap"
)

// This file has the steps that give a design of the project's own part.

// Solve finds new settings for the targets, or without any for the panel.
func (p Project) Solve() (*Design, error) {
	r, err := design.Solve(p.searchOptions(), p.Tables()...)
	if err != nil {
		return nil, err
	}
	if r.Options.Objective == design.BestPicture {
		p.moveTargets(r)
	}
	if p.IsSaved() {
		r.InputNotes = slices.Insert(r.InputNotes, 0, p.solvedAgain(r))
	}
	followsSupply := slices.ContainsFunc(p.Targets, func(t read.TargetTable) bool { return t.Shares != nil })
	if followsSupply && HasFinding(r.Findings, "out-of-reach") { // its remedy takes the targets as fixed voltages
		r.InputNotes = slices.Insert(r.InputNotes, 0, say.Sprintf("The targets follow the supply, so a higher {vdd} raises them too. If it does not help, move the target."))
	}
	return p.designOf(r), nil
}

// searchOptions are for a new search. A form knows that its design was the best picture, but has no panel to find
// it by.
func (p *Project) searchOptions() design.Options {
	o := p.options(p.Values(), p.Part)
	objectiveIsSaved := p.IsSaved() && !p.Given.Has("objective")
	if objectiveIsSaved && o.Objective == design.BestPicture && o.Panel == nil {
		o.Objective = ""
	}
	return o
}

// solvedAgain says what a new search took over from a saved design.
func (p *Project) solvedAgain(r *design.Result) string {
	note := "The saved targets were solved again."
	if p.Settings.Resistors != nil {
		note += " The resistors were left out."
	}
	used := Values{Design: r.Options}
	steers := names(used.List(func(o *option.Option) bool { return Steers(o) && !p.Given.Has(o.Name) }))
	if steers != nil {
		note += say.Sprintf(" The search used the file's %s; to do without one, give {unset} and its name.", say.Options(steers))
	}
	return note
}

// Steers reports whether an option is there to change what a search finds.
func Steers(o *option.Option) bool { return o.Group == option.Search || o.Group == option.References }

// Check judges the settings as they are, but for the codes that the user sets.
func (p *Project) Check() (*Design, error) {
	settings, err := p.changedSettings()
	if err != nil {
		return nil, err
	}
	r, err := design.Check(p.checkOptions(), settings, p.Tables()...)
	if err != nil {
		return nil, err
	}
	return p.designOf(r), nil
}

// checkOptions are for settings that exist. The file's own references count, whatever it was solved for.
func (p *Project) checkOptions() design.Options {
	inherited := p.inherited(p.Part)
	if refs := p.Settings.References; refs != nil && !keepsTo(inherited.Design, refs) {
		inherited = inherited.Without(func(f option.Field) bool { return f.Group == option.References })
	}
	o := p.options(p.Given.over(inherited), p.Part)
	if p.source.LacksSupply && o.SupplyV == nil {
		doubtful := *p
		doubtful.keepWarnings(design.AboutDesign, "", []string{
			say.Sprintf("The file does not say which supply it was written for, so the default was used. Give {vdd}."),
		})
		o.History = doubtful.history(p.Values())
	}
	return o
}

// keepsTo reports whether the references are those that the options fix.
func keepsTo(o design.Options, refs []tap.Reference) bool {
	is := func(fixed *float64, volts float64) bool { return num.Or(fixed, volts) == volts }
	first := is(cmp.Or(o.VregV, o.RefHV), refs[0].HighV) && is(o.RefLV, refs[0].LowV)
	if len(refs) == 1 {
		return first
	}
	return first && is(cmp.Or(o.RefH2V, o.RefHV), refs[1].HighV) && is(cmp.Or(o.RefL2V, o.RefLV), refs[1].LowV)
}

// CheckCodes works out what the settings give, and leaves out the picture and the spread.
func (p *Project) CheckCodes() (*design.Result, error) {
	o := p.checkOptions()
	o.Panel, o.Objective, o.Spread, o.MinYieldPct, o.Sweep = nil, "", false, nil, false
	o.History.Measurement = nil
	return design.Check(o, *p.Settings, p.Tables()...)
}

// changedSettings sets the codes that the user gives. The fingerprint does not bind them, but it
// still tells of a file that had been edited before.
func (p *Project) changedSettings() (design.Settings, error) {
	s := *p.Settings
	if len(p.Given.Changes) == 0 {
		return s, nil
	}
	if s.Fingerprint != "" {
		was, err := p.CheckCodes()
		if err != nil {
			return s, err
		}
		if !HasFinding(was.Findings, "fingerprint") {
			s.Fingerprint = ""
		}
	}
	s.Outputs = slices.Clone(s.Outputs)
	var pins []string
	for _, o := range s.Outputs {
		pins = append(pins, cmp.Or(o.Pin, o.Label))
	}
	for _, c := range p.Given.Changes {
		i := slices.IndexFunc(s.Outputs, func(o design.Setting) bool {
			return o.Chip == c.Chip && strings.EqualFold(cmp.Or(o.Pin, o.Label), c.Pin)
		})
		if i < 0 {
			return s, say.Errorf("{set}: %s has no output %s on chip %d; allowed: %s",
				s.Name, show.Quote(c.Pin), c.Chip, show.List(pins, 20))
		}
		s.Outputs[i].Code = c.Code
	}
	return s, nil
}

// HasFinding reports whether one of the findings has the code.
func HasFinding(findings []design.Finding, code string) bool {
	return slices.ContainsFunc(findings, func(f design.Finding) bool { return f.Code == code })
}

// Trim finds resistors of a series that move the mask to the targets.
func (p *Project) Trim(series string) (*Design, error) {
	t, err := p.onlyTable()
	if err != nil {
		return nil, err
	}
	r, err := design.Trim(p.checkOptions(), *p.Settings, t, design.TrimOptions{WithinMV: p.Given.WithinMV, Series: series})
	if err != nil {
		return nil, err
	}
	return p.designOf(r), nil
}

package project

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/tap"
)

// This file reads a project's targets and settings, and gives the targets as they are in force.

// ReadTargets reads the file as a table of targets. A saved design has its own already.
func (p *Project) ReadTargets() error { return p.readTargets(OwnFile) }

func (p *Project) readTargets(in Role) error {
	if p.IsSaved() {
		return p.needTargets()
	}
	o := p.Values().Design
	t, err := read.Targets(p.source.Table, p.reading(in), read.Known{SupplyV: o.SupplyV, VCOMV: o.VCOMV})
	if err == nil {
		chosen := p.Choices[in].notes()
		t.Notes, t.Lasting = append(t.Notes, chosen...), append(t.Lasting, chosen...)
		p.Targets = []read.TargetTable{t}
	}
	return err
}

func (p *Project) needTargets() error {
	if p.Targets == nil {
		return fmt.Errorf("%s: this saved design has no targets; `tapgen check` with -o FILE.csv turns its outputs into a table of them", p.Name())
	}
	return nil
}

// onlyTable returns the targets of a step that serves one panel.
func (p *Project) onlyTable() (design.Table, error) {
	if len(p.Targets) != 1 {
		return design.Table{}, fmt.Errorf("%s: this saved design has %d tables of targets, not one; `tapgen check` with -o FILE.csv turns its outputs into one", p.Name(), len(p.Targets))
	}
	return p.Tables()[0], nil
}

// ReadSettings reads the file as a table of taps or codes. Of tapgen's own CSV it takes the targets
// too, as long as they still belong to the codes.
func (p *Project) ReadSettings() error {
	if p.IsSaved() {
		return nil
	}
	o := p.Values().Design
	o.Part = p.Part
	stamped := p.stampedReferences(o)
	settings, err := read.Settings(p.source.Table, p.reading(OwnFile), withReferences(o, stamped))
	if err != nil {
		return err
	}
	settings.Notes = append(settings.Notes, p.Choices[OwnFile].notes()...)
	if stamped != nil {
		settings.References, settings.CodesSupplyV = stamped, p.source.CSV.CodesSupplyV
	}
	p.Settings = &settings
	if p.IsOwnCSV() && p.Targets == nil && len(settings.Warnings) == 0 {
		quiet := *p
		quiet.Ledger = nil
		if quiet.ReadTargets() == nil && quiet.targetsFit() {
			p.Targets = quiet.Targets
		}
	}
	return nil
}

// stampedReferences returns those that tapgen's own CSV states for the part, unless the options say otherwise.
func (p *Project) stampedReferences(o design.Options) []tap.Reference {
	csv := p.source.CSV
	statesReferences := csv != nil && csv.References != nil
	if !statesReferences || p.changesPart(p.Part) || !keepsTo(o, csv.References) {
		return nil
	}
	return csv.References
}

// withReferences returns the options that describe a table of codes with those references.
func withReferences(o design.Options, refs []tap.Reference) design.Options {
	switch last := len(refs) - 1; {
	case refs == nil:
	case o.Part.Mask != nil:
		o.VregV = &refs[0].HighV
	case o.Part.FromSupply():
		o.SupplyV = &refs[0].HighV
	default:
		o.RefLV, o.RefHV, o.RefL2V, o.RefH2V = &refs[0].LowV, &refs[0].HighV, &refs[last].LowV, &refs[last].HighV
	}
	return o
}

// readEither reads a table of targets, or else one of settings. Of tapgen's own CSV it takes both, as
// long as it is as it was written.
func (p *Project) readEither() error {
	if p.IsSaved() {
		return nil
	}
	if p.Choices[OwnFile].gives(CodeRole) {
		return p.ReadSettings()
	}
	err := p.ReadTargets()
	takesCodes := p.Part.Bus != nil || p.purpose == ToWorkOn // a mask's taps are checked before they are ordered
	if errors.Is(err, read.ErrHoldsCodes) && takesCodes {
		return p.ReadSettings()
	}
	if err != nil || !p.IsOwnCSV() {
		return err
	}
	coded := *p
	coded.Ledger = nil
	if coded.ReadSettings() == nil && len(coded.Settings.Warnings) == 0 && coded.targetsFit() {
		p.Settings = coded.Settings
	}
	return nil
}

// targetsFit reports whether the targets can be held against the settings.
func (p *Project) targetsFit() bool {
	_, err := p.CheckCodes()
	return err == nil
}

// targetsOf returns the one table in another file, with that file's findings about it. Its options
// are not used.
func (p *Project) targetsOf(
	f read.File, in Role, known design.Options,
) (read.TargetTable, []design.KeptFinding, error) {
	other := Project{Given: p.Given, Ledger: p.Ledger, Choices: p.Choices, Applied: p.Applied, Notify: p.Notify,
		partFiles: p.userParts()}
	other.Given.Unset, other.Given.Design = nil, design.Options{SupplyV: known.SupplyV, VCOMV: known.VCOMV}
	if err := other.Open(f); err != nil {
		return read.TargetTable{}, nil, err
	}
	if err := other.readTargets(in); err != nil {
		return read.TargetTable{}, nil, err
	}
	if _, err := other.onlyTable(); err != nil {
		return read.TargetTable{}, nil, err
	}
	t, own := other.Targets[0], other.File.Design
	t.SupplyV, t.VCOMV = cmp.Or(own.SupplyV, t.SupplyV), cmp.Or(own.VCOMV, t.VCOMV)
	if other.IsSaved() || other.File.Part != "" {
		t.Notes = append(t.Notes, "Only the targets, the supply and VCOM were taken from this file.")
		if unused := names(other.File.List(func(o *option.Option) bool { return o.Saved() && !isRail(o) })); unused != nil {
			p.notify("%s: only its targets were taken; not used: %s", f.Name, say.Options(unused))
		}
	}
	return t, other.History.Without(design.AboutSettings, design.AboutResistors).Findings, nil
}

// isRail reports whether a table can give the option in a row of its own.
func isRail(o *option.Option) bool { return o.Name == "vdd" || o.Name == "vcom" }

// AddTargets adds the table of a panel that shares the design.
func (p *Project) AddTargets(f read.File) error {
	t, findings, err := p.targetsOf(f, OtherTargets, p.Values().Design)
	p.Targets = append(slices.Clip(p.Targets), t)
	p.History.Findings = slices.Concat(p.History.Findings, findings)
	return err
}

// ReplaceTargets takes those of another file. A saved design keeps its supply and its VCOM.
func (p *Project) ReplaceTargets(f read.File) error {
	var was design.Table
	if p.IsSaved() && p.Targets != nil {
		was = p.Targets[0].Table
	} else if p.IsSaved() {
		was.SupplyV = p.Settings.SupplyV
	}
	o := p.Values().Design
	known := design.Options{SupplyV: cmp.Or(o.SupplyV, was.SupplyV), VCOMV: cmp.Or(o.VCOMV, was.VCOMV)}
	t, findings, err := p.targetsOf(f, OtherTargets, known)
	if err != nil {
		return err
	}
	if was.SupplyV != nil && *was.SupplyV != num.Or(t.SupplyV, 0) { // the new table's Min is of another supply
		t.LowestSupplyV = nil
	}
	t.SupplyV, t.LowestSupplyV = cmp.Or(was.SupplyV, t.SupplyV), cmp.Or(t.LowestSupplyV, was.LowestSupplyV)
	if was.VCOMV != nil {
		t.VCOMV, t.VCOM2V = was.VCOMV, was.VCOM2V
	}
	p.Targets, p.History = []read.TargetTable{t}, *p.History.Without(design.AboutTargets)
	for i, k := range p.History.Findings {
		if k.About == design.AboutMissingData { // the new table may have that data
			p.History.Findings[i].Severity = design.Warning
		}
	}
	p.History.Findings = append(p.History.Findings, findings...)
	return nil
}

// Tables returns the targets as they are in force. Those that are relative to the supply follow it,
// and an option for VCOM covers both of a table's.
func (p *Project) Tables() (tables []design.Table) {
	o := p.Values().Design
	for _, t := range p.Targets {
		t = t.AtSupply(num.Or(cmp.Or(o.SupplyV, t.SupplyV), t.AtSupplyV))
		if o.VCOMV != nil && t.VCOM2V != nil {
			t.Notes = append(slices.Clip(t.Notes), say.Sprintf("{vcom} is for both VCOM outputs, so VCOM2 = %s was not used.",
				show.Volts(*t.VCOM2V)))
			t.VCOM2V = nil
		}
		tables = append(tables, t.Table)
	}
	return tables
}

// moveTargets is for a step that gives its result other targets than the tables have. The rails stay.
func (p *Project) moveTargets(r *design.Result) {
	tolerant := slices.ContainsFunc(r.Channels, func(c design.Channel) bool { return c.ToleranceMV != nil })
	var lost []string
	p.Targets = slices.Clone(p.Targets[:min(len(p.Targets), 1)])
	for i, t := range p.Targets {
		if !tolerant && slices.ContainsFunc(t.Targets, func(t design.Target) bool { return t.ToleranceMV != nil }) {
			lost = append(lost, lossOfTolerances)
		}
		if t.Shares != nil {
			lost = append(lost, lossOfShares)
		}
		p.Targets[i].Shares = nil
	}
	if lost != nil {
		p.notify("not kept from %s, since this step moves the targets: %s", cmp.Or(p.Name(), "the table"), show.And(lost))
	}
}

// outputsAsTargets returns the table that asks for just what the project's codes give. A saved design's
// give that on its own part and board.
func (p Project) outputsAsTargets() (design.Table, error) {
	if p.IsSaved() {
		p.Given = Values{}
		if err := p.KeepPart(); err != nil {
			return design.Table{}, err
		}
	}
	r, err := p.CheckCodes()
	if err != nil {
		return design.Table{}, err
	}
	t := design.Table{Name: p.Name(), Notes: []string{"The file has no targets, so its outputs were taken as those."}}
	for _, c := range r.UsedOutputs() {
		t.Targets = append(t.Targets, design.Target{Label: cmp.Or(c.Label, c.Pin), Volts: num.Tidy(c.OutputV),
			CurrentMA: c.CurrentMA})
	}
	if r.Options.VCOMV == nil {
		t.VCOMV, t.VCOM2V = r.CommonVoltages()
	}
	if r.SupplyFrom == design.FromFile {
		t.SupplyV = &r.SupplyV
	}
	return t, nil
}

package project

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/own"
	"github.com/tapgen/tapgen/panel"
)

// Open takes all that a file says. A table's rows are read later, as targets or as settings,
// since that depends on the step and on the part.
func (p *Project) Open(f read.File) (err error) {
	if p.source, err = own.Open(f, p.reading(OwnFile), p.partNamed); err != nil {
		return err
	}
	if p.source.Notice != nil {
		p.notify("%w", p.source.Notice)
	}
	earlier := p.History.Findings // about a panel that was read first
	if err := p.takeSource(); err != nil {
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	p.History.Findings = slices.Concat(p.History.Findings, earlier)
	return p.unset()
}

// keepConditions forgets the file's targets and codes, so that another table can be opened under its
// options, with its panel and its ramp.
func (p *Project) keepConditions() {
	p.File = p.File.Without(func(f option.Field) bool { return f.Name == "objective" && f.String() == string(design.BestPicture) })
	p.source, p.Targets, p.Settings = own.File{}, nil, nil
	p.History.Findings = slices.DeleteFunc(slices.Clone(p.History.Findings), func(k design.KeptFinding) bool {
		return k.About != design.AboutPanel
	})
}

func (p *Project) takeSource() error {
	if err := p.File.setList(p.source.Options); err != nil {
		return err
	}
	if csv := p.source.CSV; csv != nil {
		p.File.Part, p.History.Findings = csv.Part, csv.Findings
		p.File.Design.I2CAddress = cmp.Or(csv.Address, p.File.Design.I2CAddress)
	}
	if p.source.Saved == nil {
		return nil
	}
	extras, err := parseExtras(p.source.JSON)
	if err == nil {
		err = p.takeExtras(extras)
	}
	if err == nil {
		p.takeSaved(*p.source.Saved, extras.Tables)
		p.takeRampNotes(extras.RampNotes)
	}
	return err
}

func (p *Project) takeRampNotes(notes []string) {
	if p.History.Measurement != nil {
		p.History.Measurement = num.Copy(p.History.Measurement)
		p.History.Measurement.Notes, p.rampNotes = notes, notes
	}
}

// takeSaved sorts a saved design into the project. Its values cover those that the file gave by name.
func (p *Project) takeSaved(saved design.Saved, tables []tableExtras) {
	settings := saved.Settings
	p.Settings, p.History = &settings, num.Or(saved.Options.History, design.History{})
	// A form or bus data has one reader for its targets and its settings.
	p.keepWarnings(design.AboutDesign, "", settings.Warnings)
	settings.Warnings = nil
	if len(tables) != len(saved.Tables) {
		tables = make([]tableExtras, len(saved.Tables))
	}
	for i, t := range saved.Tables {
		p.Targets = append(p.Targets, read.TargetTable{Table: t})
		tables[i].restore(&p.Targets[i])
	}

	v := Values{Part: saved.Part, Design: saved.Options, Bus: saved.Bus, Panel: num.Or(saved.Options.Panel, panel.Panel{})}
	v = Values{Design: saved.Fixed}.over(v)
	v.Design.Panel, v.Design.History = nil, nil
	p.takeSupply(&v)
	p.takeVCOM(&v, saved.VCOMFrom)
	for i := range p.Targets {
		tables[i].restoreShares(&p.Targets[i], num.Or(saved.Settings.SupplyV, 0))
	}
	byName := p.File.Without(func(f option.Field) bool { return v.Has(f.Name) })
	p.File = byName.over(v)
}

// takeSupply leaves the supply among the options only if the user gave it. One from a table goes back there.
func (p *Project) takeSupply(v *Values) {
	supplyV, from := p.Settings.SupplyV, p.Settings.SupplyFrom
	p.Settings.SupplyV, p.Settings.SupplyFrom = nil, ""
	if from == design.Given {
		return
	}
	v.Design.SupplyV = nil
	if from == design.Default {
		return
	}
	if p.Targets == nil {
		p.Settings.SupplyV = supplyV
	}
	for i := range p.Targets {
		p.Targets[i].SupplyV = supplyV
	}
}

// takeVCOM is like takeSupply. Two different VCOMs can only have come from a table.
func (p *Project) takeVCOM(v *Values, from design.Origin) {
	if p.Targets == nil || v.Design.VCOMV == nil {
		return
	}
	if from == design.Given && p.source.Saved.Tables[0].VCOM2V == nil {
		return
	}
	for i := range p.Targets {
		p.Targets[i].VCOMV = v.Design.VCOMV
	}
	v.Design.VCOMV = nil
}

// unset takes away the file's values that the user asks to do without.
func (p *Project) unset() error {
	for _, name := range p.Given.Unset {
		if name == "flicker" { // the file keeps what the sweep showed, and not its path
			p.forgetFlicker()
			continue
		}
		if o := option.Named(name); o == nil || !o.Saved() {
			return say.Errorf("{unset} is %s; allowed: the name of an option that a design keeps, such as vreg",
				show.Quote(name))
		}
		if !p.File.Has(name) && !p.keepsForAnyPart(name) {
			p.notify("{unset} %s had no effect: %s has not saved it as an option", name, p.Name())
		}
		p.File.Clear(name)
		p.cleared = append(slices.Clip(p.cleared), name)
	}
	return nil
}

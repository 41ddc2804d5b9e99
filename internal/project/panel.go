package project

import (
	"path/filepath"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// This file reads the panel's curve and driver.

// panelFiles is what was read beside the project's own file. It replaces a saved panel's curve or
// driver. But a panel that was learnt keeps its driver until the next ramp is tuned.
type panelFiles struct {
	cell   *panel.Cell
	inNits bool
	driver *panel.Driver
	notes  []string
}

// ReadPanel reads a V-T curve and a driver. With hasOwnFile, a sheet and columns are not theirs.
func (p *Project) ReadPanel(vt, driver read.File, hasOwnFile bool) error {
	source, err := vt.Decode(string(p.Given.Encoding))
	if err != nil {
		return err
	}
	wanted := p.Values().Panel
	said, err := read.Cell(source, p.sideReading(CurveFile, hasOwnFile), &wanted)
	if err != nil {
		return err
	}
	if learnt := p.File.Panel.Learnt; learnt != nil {
		p.notify("%s: {vt} replaces the panel that was learnt from %s",
			p.Name(), show.Count(len(learnt.Rounds)+len(learnt.Units), "ramp"))
	}
	p.History = *p.History.Without(design.AboutPanel)
	p.panelFiles = panelFiles{cell: wanted.Cell, inNits: wanted.InNits}
	said.Notes = append(said.Notes, p.Choices[CurveFile].notes()...)
	p.addReaderNotes(said)
	return p.readDriver(driver, p.sideReading(DriverFile, hasOwnFile))
}

// ReadDriver reads a driver that has no curve with it.
func (p *Project) ReadDriver(f read.File) error {
	return p.readDriver(f, p.sideReading(DriverFile, true))
}

// PinGreys returns the grey levels of the pins of the driver that the next round of tuning will use, or nil.
func (p *Project) PinGreys() []int {
	if p.panelFiles.driver != nil {
		return p.panelFiles.driver.Greys
	}
	if learnt := p.File.Panel.Learnt; learnt != nil {
		return learnt.Driver.Greys
	}
	return p.File.Panel.Driver.Greys
}

// WaitingDriver returns a driver that only the next round of tuning will use, or nil.
func (p *Project) WaitingDriver() *panel.Driver {
	read, whole := p.panelFiles.driver, p.panel(p.File)
	if whole == nil || read == nil {
		return read
	}
	if whole.Learnt == nil || read.Equal(whole.Learnt.Driver) {
		return nil
	}
	return read
}

func (p *Project) readDriver(f read.File, o table.Options) error {
	source, err := f.Decode(o.Encoding)
	if err != nil {
		return err
	}
	driver, said, err := read.Driver(source, o)
	p.panelFiles.driver = &driver
	said.Notes = append(said.Notes, p.Choices[DriverFile].notes()...)
	p.addReaderNotes(said)
	return err
}

// addReaderNotes keeps what a reader says of one of the panel's files, under that file's name.
func (p *Project) addReaderNotes(said table.Report) {
	name := show.Text(filepath.Base(said.Name)) + ": "
	for _, note := range said.Notes {
		p.panelFiles.notes = append(slices.Clip(p.panelFiles.notes), name+note)
	}
	p.keepWarnings(design.AboutPanel, name, said.Warnings)
}

// HasPanel reports whether there is a curve to judge the picture by.
func (p *Project) HasPanel() bool { return p.panelFiles.cell != nil || p.File.Panel.Cell != nil }

// panel returns nil if there is no curve.
func (p *Project) panel(v Values) *panel.Panel {
	if !p.HasPanel() {
		return nil
	}
	whole, files := v.Panel, p.panelFiles
	if files.cell != nil {
		whole.Cell, whole.InNits, whole.Learnt = files.cell, files.inNits, nil
	}
	if files.driver != nil && whole.Learnt == nil {
		whole.Driver = *files.driver
	}
	whole.Notes = files.notes
	return &whole
}

// Curve finds the panel's target voltages.
func (p *Project) Curve() (*panel.Curve, error) {
	whole := num.Or(p.panel(p.Values()), panel.Panel{})
	for _, k := range p.History.Findings {
		whole.Warnings = append(whole.Warnings, k.Message)
	}
	return whole.Curve()
}

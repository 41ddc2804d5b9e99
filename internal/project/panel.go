package project

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/own"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// This file reads the panel's curve and driver, and a ramp that was measured on it.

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
		p.notify("%s: {vt} replaces the panel that was learnt from %s", p.Name(), show.Count(len(learnt.Rounds)+len(learnt.Units), "ramp"))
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

// ReadRamp takes a ramp as measured at the voltages, from the highest down. Without them, it was measured
// with the design as it is.
func (p *Project) ReadRamp(f read.File, outputsV []float64) error {
	o := p.reading(RampFile)
	_, o.Sheet = p.sheets()
	source, err := f.Decode(o.Encoding)
	if err != nil {
		return err
	}
	ramp, err := read.Ramp(source, o, p.Given.Levels)
	if err != nil {
		return err
	}
	if p.History.Measurement != nil {
		p.notify("%s: the ramp that it contains was not used; %s replaces it", p.Name(), f.Name)
	}
	p.rampNotes = p.Choices[RampFile].notes()
	ramp.Notes = append(ramp.Notes, p.rampNotes...)
	m := design.Measurement{Round: panel.Round{OutputsV: outputsV, Ramp: ramp}, ReaderWarnings: ramp.Warnings}
	m.Warnings = nil
	p.History.Measurement = &m
	return nil
}

// sheets shares the option sheet out between the project's own file and its ramp.
func (p *Project) sheets() (own, ramp string) {
	if p.IsSaved() || p.source.Table.Sheets == nil {
		return "", p.Given.Sheet
	}
	return read.SplitSheet(p.source.Table, p.Given.Sheet)
}

// OpenRamp reads a file that is either a ramp, or a saved design that contains one.
func (p *Project) OpenRamp(f read.File) error {
	if source, err := f.Decode(string(p.Given.Encoding)); err == nil && own.IsJSON(source) {
		return p.Open(f)
	}
	return p.ReadRamp(f, nil)
}

// history gives the measurement the tone curve and the limits that are in force.
func (p *Project) history(v Values) *design.History {
	h := p.History
	if h.Measurement != nil {
		m := *h.Measurement
		m.Tone, m.AmbientLightNits, m.WhiteNits, m.Specs = v.Panel.Tone, v.Panel.AmbientNits, v.Panel.WhiteNits, v.specs()
		m.Name = cmp.Or(m.Name, "the saved ramp")
		h.Measurement = &m
	}
	return &h
}

// specs takes a bare number for the contrast as what is usual for the curve: for DICOM, a response of
// 10 or 20 %, or else a ratio.
func (v Values) specs() design.Specs {
	specs := design.Specs{DeltaL: v.Design.SpecDeltaL, GammaWithin: v.SpecGamma}
	switch c := v.SpecContrast; {
	case c == nil:
	case c.Unit == "%", c.Unit == "" && v.Panel.Tone.IsDICOM() && c.Value < 100:
		specs.ContrastErrorPct = &c.Value
	default:
		specs.Contrast = &c.Value
	}
	return specs
}

// Grade judges the project's ramp.
func (p *Project) Grade() (*design.Graded, error) {
	m := p.history(p.Values()).Measurement
	if m == nil {
		return nil, say.Errorf("%s: this design has no ramp that waits to be tuned; give the file of the ramp", p.Name())
	}
	return m.Grade()
}

package project

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/own"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// This file reads the ramps that were measured with a design: one, or those of a lot.

// ReadRamp takes a ramp as measured at the voltages, from the highest down. Without them, it was measured
// with the design as it is.
func (p *Project) ReadRamp(f read.File, outputsV []float64) error {
	return p.ReadRamps([]read.File{f}, outputsV)
}

// ReadRamps is like ReadRamp. Each of several files is one unit of a lot, and so is each series of units in
// a file. So is a single ramp, if the design has a lot already.
func (p *Project) ReadRamps(files []read.File, outputsV []float64) error {
	var units []design.UnitRamp
	var names []unitName
	for i, fileName := range fileNames(files, p.File.Panel.Lot()) {
		if count := len(units) + len(files) - i; count > panel.MaxUnits {
			return errTooManyUnits(count)
		}
		inFile, err := p.readRampFile(files[i], i == 0)
		if err != nil {
			return err
		}
		for _, u := range inFile {
			unit := design.UnitRamp{Ramp: u.Ramp, ReaderWarnings: u.Ramp.Warnings}
			unit.Warnings = nil
			units, names = append(units, unit), append(names, unitName{u.Ramp.Serial, u.Name, fileName})
		}
	}
	if len(units) > panel.MaxUnits {
		return errTooManyUnits(len(units))
	}
	for i, name := range nameUnits(names, p.File.Panel.Lot()) {
		units[i].Unit = name
	}
	if p.History.Measurement != nil {
		p.notify("%s: the ramp that it contains was not used; %s replaces it", p.Name(), files[0].Name)
	}
	first := units[0]
	m := design.Measurement{Round: panel.Round{OutputsV: outputsV, Ramp: first.Ramp}, ReaderWarnings: first.ReaderWarnings}
	if len(units) > 1 || p.File.Panel.Lot() != nil {
		m.Units = units
	}
	p.History.Measurement, p.rampNotes = &m, p.Choices[RampFile].notes()
	return nil
}

// warnOfSkipped gives the warning to every ramp, so that each result and saved design has it.
func (p *Project) warnOfSkipped(files []string) {
	warning := fmt.Sprintf("Skipped in the folder of ramps: %s. Give a ramp the extension .csv or .txt, and move any other file out.", show.Text(show.List(files, 5)))
	m := p.History.Measurement
	m.ReaderWarnings = append(slices.Clip(m.ReaderWarnings), warning)
	for i, u := range m.Units {
		m.Units[i].ReaderWarnings = append(slices.Clip(u.ReaderWarnings), warning)
	}
}

func errTooManyUnits(count int) error {
	return fmt.Errorf("there are %d ramps; allowed: a lot of up to %d units", count, panel.MaxUnits)
}

// readRampFile shows only the first file in the ledger, and so takes the user's choices for that one only.
func (p Project) readRampFile(f read.File, isFirst bool) ([]read.Unit, error) {
	if !isFirst {
		p.Choices, p.Ledger = nil, nil
	}
	o := p.reading(RampFile)
	_, o.Sheet = p.sheets()
	source, err := f.Decode(o.Encoding)
	if err != nil {
		return nil, err
	}
	units, err := read.Ramps(source, o, p.Given.Levels)
	for i, u := range units {
		units[i].Ramp.Notes = append(u.Ramp.Notes, p.Choices[RampFile].notes()...)
	}
	return units, err
}

// takeRamps gives a trial the measurement's ramps. What their reader said stays with the panel.
func (p *Project) takeRamps(t *design.Trial, m design.Measurement) {
	if m.Units == nil {
		t.Ramp = m.Ramp
		t.Ramp.Name, t.Ramp.Notes = cmp.Or(m.Name, savedRamp), nil
		p.addReaderNotes(table.Report{Name: t.Ramp.Name, Notes: m.Notes, Warnings: m.ReaderWarnings})
		return
	}
	for _, u := range m.Units {
		u.Name, u.Notes = u.Unit, nil
		t.Units = append(t.Units, u.Ramp)
	}
	notes := byRemark(m.Units, func(u design.UnitRamp) []string { return u.Notes })
	p.panelFiles.notes = slices.Concat(p.panelFiles.notes, notes)
	p.keepWarnings(design.AboutPanel, "", byRemark(m.Units, func(u design.UnitRamp) []string { return u.ReaderWarnings }))
}

// byRemark lists each remark once, after the units that have it.
func byRemark(units []design.UnitRamp, remarksOf func(design.UnitRamp) []string) (list []string) {
	var remarks []string
	owners := map[string][]string{}
	for _, u := range units {
		for _, remark := range remarksOf(u) {
			if owners[remark] == nil {
				remarks = append(remarks, remark)
			}
			owners[remark] = append(owners[remark], show.Text(u.Unit))
		}
	}
	for _, remark := range remarks {
		list = append(list, show.List(owners[remark], 3)+": "+remark)
	}
	return list
}

const savedRamp = "the measured ramp"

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
		m.Name = cmp.Or(m.Name, savedRamp)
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
		return nil, say.Errorf("%s: this design has no ramp that has yet to be tuned; give the file of the ramp", p.Name())
	}
	return m.Grade()
}

package project

import (
	"cmp"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file has the one order in which inputs are opened, for every command and for the page.

// Build returns a project even with an error, so that a front end can show what was understood.
func Build(in Inputs) (*Project, error) {
	p := &Project{
		Given: in.Given, Choices: in.Choices, Sweep: in.Sweep, Notify: in.Notify, Ledger: in.Ledger, Progress: in.Progress,
		Applied: &table.Applied{}, purpose: in.Purpose, unfinished: in.Unfinished, solveAgain: in.SolveAgain, nudges: in.Nudges,
	}
	stages := []func(Inputs) error{p.openDesign, p.openPanel, p.openRamps, p.openSweep, p.refuseUnused}
	var first error
	for _, stage := range stages {
		if first == nil || in.Unfinished {
			first = cmp.Or(first, stage(in))
		}
	}
	if p.Part == nil && in.Unfinished {
		p.Part = p.likeliestPart()
	}
	return p, first
}

// openDesign gives the project its part, its options, its targets and its codes.
func (p *Project) openDesign(in Inputs) error {
	own, err := in.files(OwnFile)
	if err != nil {
		return err
	}
	if err := in.each(PartFile, p.AddPart); err != nil {
		return err
	}
	if err := in.each(ConditionsFile, p.openConditions); err != nil {
		return err
	}
	if len(own) == 1 { // it may bring the part with it
		if err := p.openOwn(own[0]); err != nil {
			return err
		}
	}
	if err := p.choosePart(); err != nil {
		return err
	}
	p.layOver(in)
	switch len(own) {
	case 0:
	case 1:
		err = p.readOwnTable()
	default:
		err = in.each(OwnFile, p.AddTargets)
	}
	if err == nil {
		err = p.openOtherTargets(in)
	}
	if err != nil && !in.has(EditedTargets) { // the edits may have mended the table
		return err
	}
	return p.openEdits(in)
}

func (p *Project) openConditions(f read.File) error {
	if err := p.Open(f); err != nil {
		return err
	}
	p.keepConditions()
	return nil
}

func (p *Project) openOwn(f read.File) error {
	if p.purpose == ToGrade {
		return p.OpenRamp(f)
	}
	return p.Open(f)
}

func (p *Project) choosePart() error {
	switch p.purpose {
	case ToCompare, ToMatch, ToGrade: // they take several parts, or none
		return nil
	case ToWorkOn:
		return p.UsePart(cmp.Or(p.Given.Part, p.File.Part))
	case ToTune:
		return p.UsePart(p.OwnPart())
	case ToLoad:
		if p.IsSaved() && p.File.Part == DefaultPart() {
			return say.Errorf("%s: this is a mask; add {match} mask to give a programmable {part} its voltages", p.Name())
		}
		return p.KeepPart()
	case ToCheck:
		return p.KeepPart()
	case ToOrder:
		if p.IsSaved() {
			return p.KeepPart()
		}
	}
	return p.UsePart(p.Given.Part)
}

func (p *Project) readOwnTable() error {
	switch p.purpose {
	case ToTune, ToMatch, ToGrade: // the step reads it, for the part that it was measured on or is meant for
		return nil
	case ToCheck:
		return p.ReadSettings()
	case ToSolve:
		return p.ReadTargets()
	case ToCompare:
		if p.IsSaved() {
			return nil
		}
		return p.ReadTargets()
	}
	return p.readEither()
}

func (p *Project) openPanel(in Inputs) error {
	curves, curveErr := in.files(CurveFile)
	drivers, driverErr := in.files(DriverFile)
	if err := cmp.Or(curveErr, driverErr); err != nil {
		return err
	}
	hasOwnFile := in.has(OwnFile) || p.purpose == ToSolveEach
	switch {
	case curves != nil && drivers != nil:
		return p.ReadPanel(curves[0], drivers[0], hasOwnFile)
	case curves != nil && !in.Unfinished:
		return p.errNeedsCurve("vt")
	case curves != nil && (hasOwnFile || in.has(EditedTargets)):
		p.notify("%s is not used yet: a V-T curve needs its {driver} too", curves[0].Name)
	case drivers != nil && !in.Unfinished && p.purpose != ToTune:
		return p.errNeedsCurve("driver")
	case drivers != nil:
		return p.openLoneDriver(drivers[0])
	}
	return nil
}

func (p *Project) openLoneDriver(f read.File) error {
	if err := p.ReadDriver(f); err != nil {
		return err
	}
	if p.purpose != ToTune && p.HasPanel() && p.WaitingDriver() != nil {
		p.notify("%s is not the driver that this panel was learnt with; the next round of tuning will use it", f.Name)
	}
	return nil
}

// openOtherTargets reads what the codes are held against. Edits cover those, as they do the file's own.
func (p *Project) openOtherTargets(in Inputs) error {
	return in.each(OtherTargets, func(f read.File) error {
		if p.purpose == ToWorkOn && p.Settings == nil {
			p.notify("%s is not used, as there are no codes to check against it", f.Name)
			return nil
		}
		return p.ReplaceTargets(f)
	})
}

func (p *Project) openRamps(in Inputs) error {
	files, err := in.files(RampFile)
	if in.NoSavedRamp || files != nil && in.Unfinished { // the page has said so when the ramp came
		p.History.Measurement = nil
	}
	switch {
	case err != nil:
		return err
	case files != nil:
		err = p.ReadRamps(files, in.MeasuredV)
	case p.History.Measurement != nil && in.MeasuredV != nil:
		p.History.Measurement = num.Copy(p.History.Measurement)
		p.History.Measurement.OutputsV = in.MeasuredV
	}
	if p.History.Measurement != nil && in.SkippedRamps != nil {
		p.warnOfSkipped(in.SkippedRamps)
	}
	if p.History.Measurement != nil && p.Part != nil {
		p.doubtBoard()
	}
	return err
}

func (p *Project) openSweep(in Inputs) error {
	return in.each(FlickerFile, func(f read.File) error { return p.ReadFlicker(f, nil) })
}

package project

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"
	"sync"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/tap"
)

// This file reads a flicker sweep, and applies it in a round of tuning.

// ReadFlicker takes a sweep as measured at the voltages, from the highest down. Without them, it was measured
// with the design as it is. [Project.Tune] applies it, with a ramp or without.
func (p *Project) ReadFlicker(f read.File, outputsV []float64) error {
	o := p.reading(FlickerFile)
	source, err := f.Decode(o.Encoding)
	if err != nil {
		return err
	}
	switch {
	case source.Sheets != nil && p.source.Table.Sheets == nil:
	case source.Sheets == nil && p.History.Measurement == nil:
		_, o.Sheet = p.sheets()
	default: // the option is another file's
		o.Sheet, o.OutOfReach = "", true
	}
	s, err := read.Flicker(source, o, p.Given.Levels, p.vcomVolts())
	if err != nil {
		return err
	}
	s.Notes = append(s.Notes, p.Choices[FlickerFile].notes()...)
	for _, said := range [][]string{s.Notes, s.Warnings} {
		for i, text := range said {
			said[i] = show.Text(filepath.Base(f.Name)) + ": " + text
		}
	}
	s.OutputsV, p.flicker = outputsV, &s
	return nil
}

// vcomVolts gives the VCOM of a code on the board that was measured. That is worked out only if a sweep has codes.
func (p Project) vcomVolts() read.VCOMVolts {
	p.Notify, p.Ledger = nil, nil
	output := sync.OnceValues(p.vcomOutput)
	return func(code int) (float64, error) {
		o, err := output()
		if err != nil {
			return 0, err
		}
		if code < 0 || code > o.ladder.MaxCode {
			return 0, fmt.Errorf("allowed: 0 to %d", o.ladder.MaxCode)
		}
		return o.ladder.Volts(o.reference, code), nil
	}
}

type vcomOutput struct {
	ladder    tap.Ladder
	reference tap.Reference
}

// vcomOutput takes the references of the design's codes. For a table of voltages they must be given.
func (p Project) vcomOutput() (o vcomOutput, err error) {
	if p.Part == nil {
		return o, ErrNoDesign
	}
	t, err := p.trial()
	if err != nil {
		return o, err
	}
	board, given := p.Part, p.Values().Design
	supplyV := cmp.Or(given.SupplyV, t.Voltages.SupplyV)
	if t.Design != nil {
		board = t.Design.Spec
	}
	switch {
	case board.VCOM == nil:
		return o, say.Errorf("the %s has no VCOM output; give VCOM in volts, or name the board's {part}",
			strings.ToUpper(board.Name))
	case t.Design != nil:
		o.reference = tap.Reference{LowV: t.Design.Chips[0].RefLV, HighV: t.Design.Chips[0].RefHV}
	case board.FromSupply() && supplyV != nil:
		o.reference.HighV = *supplyV
	case board.FromSupply():
		return o, say.Errorf("its voltage depends on the board's supply; give {vdd}")
	case given.RefLV != nil && given.RefHV != nil:
		o.reference = tap.Reference{LowV: *given.RefLV, HighV: *given.RefHV}
	default:
		return o, say.Errorf("its voltage depends on the board's references; give {refl} and {refh}")
	}
	o.ladder = tap.Ladder{Steps: board.Ladder.Steps, MaxCode: board.Ladder.MaxCode}
	return o, nil
}

// WaitingSweep returns the one that waits for [Project.Tune], or nil.
func (p *Project) WaitingSweep() *design.FlickerSweep { return p.flicker }

// tuneAndBalance is design.Tune, with the sweep if there is one.
func (p *Project) tuneAndBalance(o design.Options, t design.Trial) (*design.Result, error) {
	if p.flicker == nil {
		return design.Tune(o, t)
	}
	r, err := design.TuneAndBalance(o, t, p.flickerSweep())
	if err != nil {
		return nil, err
	}
	return r, p.takeFlicker(r)
}

// balance is a round of tuning that has a sweep and no ramp.
func (p Project) balance() (*Design, error) {
	t, err := p.trial()
	if err != nil {
		return nil, err
	}
	if normally := p.Values().Normally; normally != "" {
		t.NormallyWhite = new(normally == "white")
	}
	o := p.searchOptions()
	if p.File.Design.Objective == design.BestPicture && p.HasPanel() { // on another part too, as with a ramp
		o.Objective = design.BestPicture
	}
	r, err := design.Balance(o, t, p.flickerSweep())
	if err != nil {
		return nil, err
	}
	if err := p.takeFlicker(r); err != nil {
		return nil, err
	}
	keepsTargets := len(r.Flicker.Levels) == 1 && (r.Checked || t.Design == nil)
	if !keepsTargets {
		p.moveTargets(r)
	}
	return p.designOf(r), nil
}

// flickerSweep keeps VCOM only if a flag gives it. A file's VCOM is what the sweep is there to correct.
func (p *Project) flickerSweep() design.FlickerSweep {
	s := *p.flicker
	s.Driver = p.panelFiles.driver
	if p.Given.Explicit("vcom") {
		s.KeepVCOMV = p.Given.Design.VCOMV
	}
	return s
}

// takeFlicker lets the sweep's VCOM cover the file's, and tells the user of the options that gave way to it.
func (p *Project) takeFlicker(r *design.Result) error {
	f, name := r.Flicker, cmp.Or(p.flicker.Name, "the flicker sweep")
	if f.Repeated {
		p.notify("%s was applied to %s already, and is not applied a second time; to check the result, sweep again",
			name, cmp.Or(p.Name(), "this design"))
	}
	if given := p.Given.Design.VCOMV; given != nil && *given != f.VCOMV {
		p.notify("{vcom} %s was not used: %s sets VCOM to %s", show.Number(*given), name, show.Volts(f.VCOMV))
	}
	p.Given.Design.VCOMV = new(f.VCOMV)
	for _, option := range []string{"center", "center-shift"} {
		if len(f.Levels) == 1 || !p.Given.Has(option) {
			continue
		}
		if p.Given.Explicit(option) {
			return say.Errorf("%s has several grey levels, which set the centres; leave out %s",
				name, say.Option(option))
		}
		p.notify("%w", p.Given.At(option, say.Errorf("%s was not used: %s sets the centres", option, name)))
	}
	return nil
}

// forgetFlicker leaves VCOM and the targets as they are.
func (p *Project) forgetFlicker() {
	if p.History.Flicker == nil {
		p.notify("{unset} flicker had no effect: %s has no flicker sweep", p.Name())
	}
	p.History.Flicker = nil
}

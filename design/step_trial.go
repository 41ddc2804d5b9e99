package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

// This file takes from a trial what was on the panel, and keeps the next design to its board.

// outputs returns the voltages that were on the panel, from the highest down.
func (t Trial) outputs() (Table, error) {
	was := t.Voltages
	if r := t.Design; r != nil {
		if err := r.Validate(); err != nil {
			return was, err
		}
		was = Table{Name: r.Source, Notes: r.InputNotes}
		for _, c := range t.Design.UsedOutputs() {
			was.Targets = append(was.Targets, Target{Label: c.Label, Volts: c.OutputV, CurrentMA: c.CurrentMA})
		}
		if t.MeasuredV != nil && len(t.MeasuredV) != len(was.Targets) {
			return was, fmt.Errorf("%sthe ramp was measured with %d outputs, but this design uses %d; measure again",
				where(r.Source, 0), len(t.MeasuredV), len(was.Targets))
		}
		for i, volts := range t.MeasuredV {
			was.Targets[i].Volts = volts
		}
		for _, f := range r.Findings {
			if f.Code == "fingerprint" {
				return was, fmt.Errorf("%s%s", where(r.Source, 0), f.Message)
			} else if f.Code == "input" {
				was.Warnings = append(was.Warnings, f.Message)
			}
		}
		if r.SupplyFrom != Default {
			was.SupplyV = &r.SupplyV
		}
		was.VCOMV, was.VCOM2V = r.CommonVoltages()
	}
	if err := was.validate(); err != nil {
		return was, err
	}
	was.Targets = falling(was)
	for i := range was.Targets {
		was.Targets[i].ToleranceMV = nil // they were about the old voltages
	}
	return was, nil
}

// samePart reports whether the next design is for the board that was measured.
func (t Trial) samePart(p *part.Part) bool {
	if t.Design == nil || t.Design.Part != cmp.Or(p, defaultPart()).Name {
		return false
	}
	unmadeMask := t.Design.Regulator != nil && t.MeasuredV != nil
	return !unmadeMask
}

func (t Trial) solve(o Options, was Table) (*Result, error) {
	if !t.samePart(o.Part) {
		return solvePicture(o, []Table{was}, nil)
	}
	var seats []int
	for _, c := range t.Design.UsedOutputs() {
		seats = append(seats, c.Chip*len(t.Design.Spec.Pins())+exactPin(t.Design.Spec.Pins(), c.Pin))
	}
	board := &board{seats: seats, chips: len(t.Design.Chips)}
	if t.Design.Regulator != nil || t.Design.Spec.FromSupply() {
		return solvePicture(o, []Table{was}, board)
	}
	for chip, c := range t.Design.Chips {
		lowV, highV := o.references(chip)
		board.refs = append(board.refs, tap.Reference{LowV: num.Or(lowV, c.RefLV), HighV: num.Or(highV, c.RefHV)})
	}
	r, err := solvePicture(o, []Table{was}, board)
	if err != nil || !slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Code == "picture-rule" }) {
		return r, err
	}
	board.refs = nil
	moved, err := solvePicture(o, []Table{was}, board)
	if err != nil || !moved.HoldsOnBench() {
		return r, err
	}
	var f findings
	f.warn("references-move", "The measured design's references cannot give this gamma curve, so this design has other references. Change them on the board, or fix them with {refh} and {refl}.")
	moved.keep(AboutSettings, f)
	return moved, nil
}

func (t Trial) changes(r *Result, was Table) []Change {
	changes := []Change{}
	for i, c := range r.UsedOutputs() {
		change := Change{Label: c.Label, Chip: c.Chip, Pin: c.Pin, ToCode: c.Code, FromV: was.Targets[i].Volts,
			ToV: c.OutputV}
		if t.samePart(r.Spec) {
			change.FromCode = new(t.Design.UsedOutputs()[i].Code)
		}
		if num.Or(change.FromCode, c.Code) != c.Code || math.Abs(change.ToV-change.FromV) > 1e-6 {
			changes = append(changes, change)
		}
	}
	return changes
}

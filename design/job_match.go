package design

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// Match solves for the voltages that a mask really gives, so that a programmable prototype
// shows the mask before it is paid for. The mask's findings are carried over.
func Match(o Options, mask *Result) (*Result, error) {
	if err := mask.Validate(); err != nil {
		return nil, err
	}
	if mask.Regulator == nil {
		return nil, errors.New("the design to match is not a mask")
	}
	t := Table{Name: mask.Source, SupplyV: &mask.SupplyV, Notes: mask.InputNotes}
	t.VCOMV, t.VCOM2V = mask.CommonVoltages()
	for _, c := range mask.Channels {
		if c.Used {
			t.Targets = append(t.Targets, Target{Label: c.Label, Volts: c.OutputV, CurrentMA: c.CurrentMA})
		}
	}
	if o.Objective == BestPicture { // the mask has it already
		o.Objective = ""
	}
	o.Spread, o.MinYieldPct = false, nil                                        // the prototype is one chip
	o.History = &History{Measurement: num.Or(o.History, History{}).Measurement} // the mask brings the findings
	if mask.Flicker != nil {
		o.History.Flicker = &mask.Flicker.Flicker
	}
	r, err := Solve(o, t.forPart(o.Part))
	if err != nil {
		return nil, err
	}
	if r.SupplyV == mask.SupplyV { // then it has the same origin
		r.Conditions[0], r.SupplyFrom = mask.Conditions[0], mask.SupplyFrom
	}
	r.Conditions = append(r.Conditions, Condition{"match", fmt.Sprintf("%s mask %s", title(mask.Spec), mask.Fingerprint),
		"given: the targets are its outputs at VREG = " + show.Volts(mask.Regulator.VregV)})
	for _, f := range mask.Findings {
		about := AboutSettings
		if i := slices.IndexFunc(mask.Kept, func(k KeptFinding) bool { return k.Finding == f }); i >= 0 &&
			mask.Kept[i].About != AboutMissingData {
			about = mask.Kept[i].About
		}
		r.keep(about, findings{{f.Severity, f.Code, "In the mask: " + f.Message}})
	}
	return r, nil
}

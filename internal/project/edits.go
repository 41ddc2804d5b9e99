package project

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/read"
)

// This file lays a user's edits over a design: other targets, and codes that are some steps from its own.

// openEdits replaces the targets. Other voltages ask for a new search; loads, tolerances and labels do not.
func (p *Project) openEdits(in Inputs) error {
	if p.purpose != ToWorkOn {
		return nil
	}
	p.unedited = p.fileTargets()
	if !in.has(EditedTargets) {
		if p.Targets == nil && p.unedited != nil && !p.KeepsCodes() {
			p.Targets = []read.TargetTable{*p.unedited}
		}
		return nil
	}
	if err := in.each(EditedTargets, p.editTargets); err != nil {
		return err
	}
	p.targetsMoved = p.unedited == nil || !asksTheSame(*p.unedited, p.Targets[0])
	return nil
}

// Unedited returns the file's targets, or nil if it has no one table of them.
func (p *Project) Unedited() *read.TargetTable { return p.unedited }

// fileTargets takes the outputs of codes that have no targets. A saved design's are those on its own board.
func (p *Project) fileTargets() *read.TargetTable {
	if len(p.Targets) == 1 {
		return new(p.Targets[0])
	}
	if p.Targets != nil || p.Settings == nil {
		return nil
	}
	t, err := p.outputsAsTargets()
	if err != nil { // checking the design will say why
		return nil
	}
	return &read.TargetTable{Table: t}
}

// asksTheSame reports whether two tables have the same voltages, on one supply.
func asksTheSame(a, b read.TargetTable) bool {
	if a.Shares != nil {
		b = b.AtSupply(a.AtSupplyV)
	}
	const dustV = 1e-6
	same := func(x, y float64) bool { return math.Abs(x-y) < dustV }
	sameTarget := func(x, y design.Target) bool { return same(x.Volts, y.Volts) }
	sameVCOM := same(num.Or(a.VCOMV, -1), num.Or(b.VCOMV, -1)) && same(num.Or(a.VCOM2V, -1), num.Or(b.VCOM2V, -1))
	return sameVCOM && slices.EqualFunc(a.Targets, b.Targets, sameTarget)
}

// editTargets takes the targets, the supply and VCOM from a table that was made from the project's own.
// An edit does not answer a reader's doubts about the original.
func (p *Project) editTargets(f read.File) error {
	plain := *p
	plain.Given.Sheet, plain.Given.Columns, plain.Given.Encoding = "", nil, ""
	t, _, err := plain.targetsOf(f, EditedTargets, p.Values().Design)
	if err != nil {
		return err
	}
	for _, was := range p.Targets {
		t.Notes, t.Lasting = append(t.Notes, was.Lasting...), append(t.Lasting, was.Lasting...)
		if num.Or(t.SupplyV, 0) == num.Or(was.SupplyV, 0) {
			t.LowestSupplyV = was.LowestSupplyV
		}
		p.keepWarnings(design.AboutTargets, "Before the edits: ", was.Warnings)
	}
	p.Targets = []read.TargetTable{t}
	if p.Settings != nil { // the table has the loads and the supply now
		settings := *p.Settings
		settings.Outputs, settings.SupplyV = slices.Clone(settings.Outputs), nil
		for i := range settings.Outputs {
			settings.Outputs[i].CurrentMA = nil
		}
		p.Settings = &settings
	}
	return nil
}

// NudgeKey lets a nudge stay with its target, if that moves to another pin.
func NudgeKey(c design.Channel) string {
	if c.Used && c.Label != "" {
		return c.Label
	}
	return "spare " + PinKey(c)
}

// PinKey names an output as the option set does.
func PinKey(c design.Channel) string {
	if c.Chip > 0 {
		return fmt.Sprint(c.Chip, ":", c.Pin)
	}
	return c.Pin
}

// nudge checks the design with the codes that the nudges give.
func (p *Project) nudge(base *Design) (*Design, error) {
	var changes []design.Setting
	left := maps.Clone(p.nudges)
	for _, c := range base.Channels {
		code := c.Code + left[NudgeKey(c)]
		if code != c.Code && code >= 0 && code <= base.Spec.Ladder.MaxCode {
			changes = append(changes, design.Setting{Chip: c.Chip, Pin: c.Pin, Code: code})
			delete(left, NudgeKey(c))
		}
	}
	if len(left) > 0 {
		p.notify("not applied, as the output is gone or would leave its range: the nudge of %s",
			show.List(slices.Sorted(maps.Keys(left)), 6))
	}
	if changes == nil {
		return base, nil
	}
	nudged, err := base.checkAgain(Values{Changes: changes})
	if err == nil {
		nudged.beforeNudges = base
	}
	return nudged, err
}

// BeforeNudges returns the design that the nudges count from.
func (d *Design) BeforeNudges() *Design {
	if d.beforeNudges == nil {
		return d
	}
	return d.beforeNudges
}

// checkAgain is the command check, on the design's saved file.
func (d *Design) checkAgain(given Values) (*Design, error) {
	p, err := d.Reopen(SavedName)
	if err != nil {
		return nil, err
	}
	p.Given = given
	return p.Check()
}

// SavedName stands for the file of a design that has not been saved yet.
const SavedName = "design.json"

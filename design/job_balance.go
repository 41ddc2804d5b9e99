package design

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/tap"
)

// Balance sets VCOM from a flicker sweep that was measured with the trial's design, whose ramp it does not
// need. With one grey level, the same part keeps all its other codes. Several levels move the pairs'
// centres too, and keep the voltages across the cell. They need the driver and which end is black, from
// o.Panel or else from the sweep and the trial.
//
// The result's Flicker belongs in the History of later steps. They judge their design by it, and a best
// picture takes its centres from it. If the sweep is there already, it is not applied a second time.
func Balance(o Options, t Trial, s FlickerSweep) (*Result, error) {
	b, err := newBalancing(o, t, s, func(outputsV []float64) (wiring, error) { return t.wiring(o, s, outputsV) })
	if err != nil {
		return nil, err
	}
	o = b.applyTo(o)
	if len(b.Levels) == 1 && t.keepsCodes(o) {
		return b.describe(t.checkWithVCOM(o, b.was))
	}
	o.History = o.History.Without(AboutSettings, AboutResistors)
	was := b.was
	was.VCOM2V = nil
	if t.Design != nil && t.Design.Resistors != nil {
		was.Notes = append(slices.Clip(was.Notes), "The trimmed outputs were solved again; the resistors were left out.")
	}
	if o.Objective == BestPicture && o.Panel != nil {
		return b.describe(t.solve(o, was))
	}
	targets, err := b.targets(t, was)
	if err != nil {
		return nil, err
	}
	return b.describe(t.solveTargets(o, targets))
}

// TuneAndBalance is [Tune] and [Balance] in one step, for a ramp and a sweep of the same design.
func TuneAndBalance(o Options, t Trial, s FlickerSweep) (*Result, error) {
	b, err := newBalancing(o, t, s, func(outputsV []float64) (wiring, error) {
		plain := o // only the ramp can tell which end is black, and where the levels lie between the pins
		plain.Spread, plain.MinYieldPct, plain.Progress = false, nil, evenStage(o.Progress, 0, 2)
		o.Progress = evenStage(o.Progress, 1, 2)
		r, err := Tune(plain, t)
		if err != nil {
			return wiring{}, err
		}
		return wiring{r.Panel.Driver, r.Tune.NormallyWhite}, nil
	})
	if err != nil {
		return nil, err
	}
	return b.describe(Tune(b.applyTo(o), t))
}

// A balancing is a sweep, and what it asks of the next design.
type balancing struct {
	*Flicker
	sweep    FlickerSweep
	was      Table // the design that was swept
	repeated bool
}

// newBalancing asks for the wiring only if there are several levels.
func newBalancing(
	o Options, t Trial, s FlickerSweep, wire func(outputsV []float64) (wiring, error),
) (*balancing, error) {
	t.MeasuredV = s.OutputsV // the trial's own are the ramp's
	was, err := t.outputs()
	if err != nil {
		return nil, err
	}
	levels, err := s.minima()
	if err != nil {
		return nil, err
	}
	known := o.History.flicker()
	if known != nil {
		if err := known.validate(); err != nil {
			return nil, err
		}
	}
	b, round := &balancing{sweep: s, was: was}, FlickerRound{voltsOf(was), levels}
	switch {
	case known.isLatest(levels):
		b.Flicker, b.repeated = known, true
		if len(levels) > 1 {
			b.Flicker = known.withVCOM(num.Or(s.KeepVCOMV, known.VCOMV))
		}
		return b, nil
	case len(levels) == 1:
		b.Flicker, err = s.oneLevel(known, round)
	default:
		var w wiring
		if w, err = wire(round.OutputsV); err == nil {
			b.Flicker, err = s.severalLevels(known, round, w, t.intended(round.OutputsV))
		}
	}
	if err != nil {
		return nil, err
	}
	b.Warnings, b.Earlier = slices.Concat(s.Warnings, known.contradictedBy(round)), known.rounds()
	return b, nil
}

// wiring is for a trial without a ramp.
func (t Trial) wiring(o Options, s FlickerSweep, outputsV []float64) (wiring, error) {
	if p := o.Panel; p != nil && p.Cell != nil {
		if _, err := p.Picture(outputsV, nil); err != nil {
			return wiring{}, err
		}
		w := wiringOf(p, outputsV)
		if num.Or(t.NormallyWhite, w.normallyWhite) != w.normallyWhite {
			return w, say.Errorf("by {normally} the panel is normally %s, but the design's panel is normally %s",
				normally(*t.NormallyWhite), normally(w.normallyWhite))
		}
		return w, nil
	}
	const problem = "%sthe centres cannot be moved until it is known which outputs each grey level gets: "
	if s.Driver == nil {
		return wiring{}, say.Errorf(problem+"give {driver}, and set {normally} to black or white", where(s.Name, 0))
	}
	if t.NormallyWhite == nil {
		return wiring{}, say.Errorf(problem+"set {normally} to black or white, or add a ramp ({measured})",
			where(s.Name, 0))
	}
	return wiring{*s.Driver, *t.NormallyWhite}, s.Driver.Validate()
}

// intended returns the outputs as they were before rounding: each pair about the centre that the panel asks
// for, or else at its targets. A pair that is farther from those than rounding explains was set by hand, and stays.
func (t Trial) intended(outputsV []float64) []float64 {
	volts, last := slices.Clone(outputsV), len(outputsV)-1
	if t.Design == nil {
		return volts
	}
	used, askedV := t.Design.UsedOutputs(), askedCenters(t.Was, outputsV)
	cellV, _ := halves(outputsV, true)
	for i, v := range cellV {
		up, down := used[i], used[last-i]
		upV, downV := num.Or(up.TargetV, volts[i]), num.Or(down.TargetV, volts[last-i])
		if askedV != nil {
			upV, downV = askedV[i]+v, askedV[i]-v
		}
		halfStepMV := max(t.Design.Chips[up.Chip].StepMV, t.Design.Chips[down.Chip].StepMV) / 2
		if max(math.Abs(upV-volts[i]), math.Abs(downV-volts[last-i]))*1e3 <= halfStepMV+dustMV {
			volts[i], volts[last-i] = upV, downV
		}
	}
	return volts
}

// askedCenters returns those that a panel names, from the outermost pair inwards, or nil.
func askedCenters(p *panel.Panel, outputsV []float64) (centersV []float64) {
	if p == nil || p.CenterV == nil && p.PairCentersV == nil {
		return nil
	}
	pic, err := p.Picture(outputsV, nil)
	if err != nil { // it is a panel with another driver
		return nil
	}
	for _, pair := range pic.Pairs {
		centersV = append(centersV, pair.CenterV)
	}
	if !wiringOf(p, outputsV).normallyWhite {
		slices.Reverse(centersV)
	}
	return centersV
}

// applyTo returns the options for the next design.
func (b *balancing) applyTo(o Options) Options {
	o.History = o.History.Without()
	o.History.Flicker, o.VCOMV = b.Flicker, new(b.VCOMV)
	if o.Panel != nil && len(b.Levels) > 1 {
		o.Panel = clonePanel(*o.Panel)
		o.Panel.CenterV, o.Panel.CenterShiftV, o.Panel.PairCentersV = nil, 0, nil
	}
	return o
}

// describe adds what only this step can say.
func (b *balancing) describe(r *Result, err error) (*Result, error) {
	if err != nil {
		return nil, err
	}
	r.Flicker.Repeated = b.repeated
	r.InputNotes = append(r.InputNotes, b.sweep.Notes...)
	if _, secondV := r.CommonVoltages(); b.was.VCOM2V != nil && secondV == nil {
		var f findings
		f.warn("flicker-sweep", "VCOM2 was %s. The flicker sweep gives one VCOM, and it is now on every VCOM output. "+
			"Check the part of the panel that VCOM2 drives.", show.Volts(*b.was.VCOM2V))
		r.keep(AboutTargets, f)
	}
	return r, nil
}

// targets keeps the voltages across the cell.
func (b *balancing) targets(t Trial, was Table) (Table, error) {
	if t.Design == nil && len(b.Levels) == 1 { // nothing moves, so the tolerances stay too
		was.Targets = t.Voltages.Targets
		return was, nil
	}
	volts := t.intended(voltsOf(was))
	if curve, _ := b.centerCurve(); len(b.Levels) > 1 { // it has been validated
		volts = centered(volts, curve)
	}
	was.Targets = slices.Clone(was.Targets)
	for i, v := range volts {
		was.Targets[i].Volts, was.Targets[i].Line = num.Tidy(v), 0
	}
	if err := was.validate(); err != nil {
		return was, fmt.Errorf("with the centres that %s asks for: %w", b.sweep.Name, err)
	}
	return was, nil
}

// keepsCodes reports whether the options are for the design that was measured, with its references.
func (t Trial) keepsCodes(o Options) bool {
	if !t.samePart(o.Part) {
		return false
	}
	for chip, c := range t.Design.Chips {
		lowV, highV := o.references(chip)
		if num.Or(lowV, c.RefLV) != c.RefLV || num.Or(highV, num.Or(o.VregV, c.RefHV)) != c.RefHV {
			return false
		}
	}
	return true
}

// checkWithVCOM judges the measured design with another VCOM, and all else as it was.
func (t Trial) checkWithVCOM(o Options, was Table) (*Result, error) {
	d := t.Design
	s := Settings{
		Name: d.Source, Notes: d.InputNotes, Resistors: d.Resistors, SupplyV: was.SupplyV, CodesSupplyV: d.CodesSupplyV,
	}
	for _, c := range d.Chips {
		s.References = append(s.References, tap.Reference{LowV: c.RefLV, HighV: c.RefHV})
	}
	own := Table{Name: d.Source}
	for _, c := range d.Channels {
		s.Outputs = append(s.Outputs,
			Setting{Label: c.Label, Pin: c.Pin, Chip: c.Chip, Code: c.Code, Unused: !c.Used, CurrentMA: c.CurrentMA})
		if c.TargetV != nil {
			own.Targets = append(own.Targets,
				Target{Label: c.Label, Volts: *c.TargetV, CurrentMA: c.CurrentMA, ToleranceMV: c.ToleranceMV})
		}
	}
	if vcom := d.Spec.VCOM; vcom != nil {
		ladder := tap.Ladder{Steps: d.Spec.Ladder.Steps, MaxCode: d.Spec.Ladder.MaxCode}
		for _, pin := range vcom.Pins {
			s.Outputs = append(s.Outputs, Setting{Pin: pin, Code: ladder.Nearest(s.References[0], *o.VCOMV)})
		}
	}
	var tables []Table
	for _, p := range d.Panels {
		tables = append(tables, Table{Name: p.Name, Targets: p.Targets})
	}
	if tables == nil && own.Targets != nil {
		tables = []Table{own}
	}
	o.History.Findings = slices.Concat(o.History.Findings, d.Kept)
	return Check(o, s, tables...)
}

// solveTargets keeps the board, as Tune does: the pins, and the references of a programmable part unless
// only others reach the targets.
func (t Trial) solveTargets(o Options, targets Table) (*Result, error) {
	if o.Objective == BestPicture {
		return nil, errors.New("the best picture needs the panel")
	}
	if !t.samePart(o.Part) {
		return Solve(o, targets)
	}
	if t.Design.Regulator != nil || t.Design.Spec.FromSupply() {
		return t.solveOnPins(o, targets, nil)
	}
	var refs []tap.Reference
	for chip, c := range t.Design.Chips {
		lowV, highV := o.references(chip)
		refs = append(refs, tap.Reference{LowV: num.Or(lowV, c.RefLV), HighV: num.Or(highV, c.RefHV)})
	}
	r, err := t.solveOnPins(o, targets, refs)
	if err != nil || reachesTargets(r) {
		return r, err
	}
	moved, err := t.solveOnPins(o, targets, nil)
	if err != nil || !reachesTargets(moved) {
		return r, err
	}
	var f findings
	f.warn("references-move", "The measured design's references cannot give these centres, so this design has others. "+
		"Change them on the board, or hold them with {refh} and {refl}.")
	moved.keep(AboutSettings, f)
	return moved, nil
}

// reachesTargets reports whether no output, and no VCOM, is held back by the references.
func reachesTargets(r *Result) bool {
	nearest := func(errorMV *float64, chip int) bool {
		return math.Abs(num.Or(errorMV, 0)) <= r.Chips[chip].StepMV/2+dustMV
	}
	missesTarget := slices.ContainsFunc(r.Channels, func(c Channel) bool { return !nearest(c.ErrorMV, c.Chip) })
	missesVCOM := slices.ContainsFunc(r.VCOM.Outputs, func(o VCOMOutput) bool { return !nearest(o.ErrorMV, 0) })
	return !missesTarget && !missesVCOM
}

// solveOnPins searches for the references if refs is nil.
func (t Trial) solveOnPins(o Options, targets Table, refs []tap.Reference) (*Result, error) {
	tables := []Table{targets}
	j, err := newJob(o, tables)
	if err != nil {
		return nil, err
	}
	j.chosen, j.board = refs, &board{chips: len(t.Design.Chips)}
	for _, c := range t.Design.UsedOutputs() {
		j.board.seats = append(j.board.seats, c.Chip*len(j.pins)+exactPin(j.pins, c.Pin))
	}
	return j.solve(tables, seatAll(tables, j.board.seats, j.board.chips*len(j.pins)))
}

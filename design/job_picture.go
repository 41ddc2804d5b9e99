package design

import (
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/tap"
)

// This file is Solve for the objective BestPicture.

// An aim is the picture that is asked for.
type aim struct {
	panel.Panel // with its ends and centres settled
	scale       *greys.Scale
	free        Table // the best free voltages, from the highest down
	freeDeltaL  float64
}

// A board is what is soldered: the seats of the targets from the highest down, and perhaps the references.
type board struct {
	seats []int
	chips int
	refs  []tap.Reference
}

func solvePicture(o Options, tables []Table, b *board) (*Result, error) {
	switch {
	case o.Panel == nil:
		return nil, say.Errorf("{objective} picture needs the panel: give {vt} and {driver}")
	case o.Objective != "" && o.Objective != BestPicture:
		return nil, say.Errorf("{objective} %s needs a file of targets; without one the objective is picture", o.Objective)
	case len(tables) > 1 || o.Alternatives > 0:
		return nil, say.Errorf("the optimised gamma curve is one design for one panel; leave out {shared} and {alternatives}")
	}
	o.Objective, o.AllowSharedTaps = BestPicture, false
	j, err := newJob(o, tables)
	if err != nil {
		return nil, err
	}
	a, err := newAim(*o.Panel, append(slices.Clone(tables), Table{})[0])
	if err != nil {
		return nil, err
	}
	if err := a.followFlicker(o.History.flicker()); err != nil {
		return nil, err
	}
	j.Panel, j.board = &a.Panel, b
	if b != nil {
		j.chosen = b.refs
	}
	found, err := j.bestPicture(a)
	if err != nil {
		return nil, err
	}
	t := a.free // if no codes meet the rules, the limits say which ones plain rounding breaks
	if found.volts != nil {
		t, j.chosen = a.table(found.volts), found.refs
	}
	var moves findings
	if len(tables) > 0 && a.Learnt == nil {
		moves = moved(&t, tables[0])
	}
	r, err := j.solve([]Table{t}, seatAll([]Table{t}, found.seats, found.chips*len(j.pins)))
	if err != nil {
		return nil, err
	}
	found.describe(r, a)
	if o.findCostliest {
		found.nameCostliest(r.Lot, a)
	}
	r.keep(AboutTargets, moves)
	return r, nil
}

func clonePanel(p panel.Panel) *panel.Panel {
	p.BlackV, p.WhiteV, p.CenterV, p.PairCentersV = num.Copy(p.BlackV), num.Copy(p.WhiteV), num.Copy(p.CenterV),
		slices.Clone(p.PairCentersV)
	p.AmbientNits, p.WhiteNits = num.Copy(p.AmbientNits), num.Copy(p.WhiteNits)
	p.Notes, p.Warnings = slices.Clone(p.Notes), slices.Clone(p.Warnings)
	p.Driver.Greys, p.Driver.StepOhms = slices.Clone(p.Driver.Greys), slices.Clone(p.Driver.StepOhms)
	return &p
}

// scaleOf has a cell for each picture, which are those of the panel's units.
func scaleOf(p panel.Panel, pictures []*panel.Picture) *greys.Scale {
	var cells []greys.Cell
	for i, one := range p.Each() {
		cell := greys.Cell{Light: one.Cell.Light}
		for _, l := range pictures[i].Levels {
			cell.Wanted = append(cell.Wanted, l.WantedLight)
		}
		cells = append(cells, cell)
	}
	ladder := greys.Ladder{Greys: p.Driver.Greys, StepOhms: p.Driver.StepOhms}
	return greys.New(ladder, pictures[0].BlackV, pictures[0].WhiteV, cells...)
}

// takeEndsAndCenters fills in what the panel leaves open, if there are targets.
func takeEndsAndCenters(p *panel.Panel, t Table) error {
	if t.Targets == nil {
		return nil
	}
	volts := voltsOf(Table{Targets: falling(t)})
	asked, err := p.Picture(volts, volts)
	if err != nil {
		return fmt.Errorf("%s%w", where(t.Name, 0), err)
	}
	p.BlackV, p.WhiteV = new(num.Tidy(asked.BlackV)), new(num.Tidy(asked.WhiteV))
	if p.CenterV == nil && p.PairCentersV == nil {
		for _, pair := range asked.Pairs {
			p.PairCentersV = append(p.PairCentersV, num.Tidy(pair.CenterV))
		}
	}
	return nil
}

// newAim takes from the targets, if there are any, what the panel leaves open.
func newAim(p panel.Panel, t Table) (*aim, error) {
	if err := takeEndsAndCenters(&p, t); err != nil {
		return nil, err
	}
	high := p // the centre does not change the picture, and here no target can be negative
	if p.CenterV != nil || p.PairCentersV != nil {
		high.CenterV = new(float64(MaxVolts))
	}
	curve, err := high.Curve()
	if err != nil && t.Targets != nil && p.Learnt == nil {
		return nil, fmt.Errorf("%swith black and white as its targets have them: %w", where(t.Name, 0), err)
	} else if err != nil {
		return nil, err
	}
	p.BlackV, p.WhiteV = &curve.BlackV, &curve.WhiteV
	a := &aim{Panel: p, freeDeltaL: curve.MaxDeltaL, free: t}
	last, volts := len(curve.Targets)-1, make([]float64, len(curve.Targets))
	for i, target := range curve.Targets {
		volts[i] = target.Volts
	}
	pictures, err := p.Pictures(volts, nil) // it checks the centre too
	if err != nil {
		return nil, err
	}
	a.scale = scaleOf(p, pictures)
	for pin := range p.Driver.Greys {
		up := a.upper(pin)
		cellV := (curve.Targets[up].Volts - curve.Targets[last-up].Volts) / 2
		centerV, slope := a.center(pin)
		volts[up], volts[last-up] = min(centerV+(slope+1)*cellV, MaxVolts), max(centerV+(slope-1)*cellV, 0)
	}
	a.free.Targets = falling(t)
	if t.Targets == nil {
		for _, target := range curve.Targets {
			a.free.Targets = append(a.free.Targets, Target{Label: target.Label})
		}
	}
	for i := 1; i <= last; i++ { // centres that differ could take two out of order
		volts[i] = min(volts[i], volts[i-1])
	}
	a.free = a.table(volts)
	return a, nil
}

// upper returns the place of a pin's positive output among the targets.
func (a *aim) upper(pin int) int {
	if a.scale.NormallyBlack() {
		return len(a.Driver.Greys) - 1 - pin
	}
	return pin
}

// center returns a pair's centre with no voltage across the cell, and what each volt adds.
func (a *aim) center(pin int) (centerV, slope float64) {
	if a.CenterV == nil {
		return a.PairCentersV[pin], 0
	}
	slope = a.CenterShiftV / (*a.WhiteV - *a.BlackV)
	return *a.CenterV - slope**a.BlackV, slope
}

// table returns the aim's targets at other voltages.
func (a *aim) table(volts []float64) Table {
	t := a.free
	t.Targets = slices.Clone(t.Targets)
	for i, v := range volts {
		t.Targets[i].Volts = num.Tidy(v)
	}
	if a.Drivers == 0 {
		return t
	}
	for _, negative := range []bool{false, true} {
		place := func(pin int) int {
			if negative {
				return len(volts) - 1 - a.upper(pin)
			}
			return a.upper(pin)
		}
		var pinV []float64
		for pin := range a.Driver.Greys {
			pinV = append(pinV, volts[place(pin)])
		}
		for pin, ma := range a.scale.CurrentsMA(pinV, a.Drivers) {
			t.Targets[place(pin)].CurrentMA = &ma
		}
	}
	return t
}

// moved notes how far the picture's targets lie from a file's. One that has left its tolerance loses
// it, with a warning.
func moved(t *Table, file Table) (f findings) {
	var errs num.Errors
	var beyond []string
	for i, target := range falling(file) {
		mv := num.Millivolts(t.Targets[i].Volts - target.Volts)
		errs.Add(mv)
		if math.Abs(mv) > num.Or(target.ToleranceMV, math.Inf(1)) {
			beyond = append(beyond, fmt.Sprintf("%s (%+.0f mV against %s mV)",
				target.Label, mv, show.Number(*target.ToleranceMV)))
			t.Targets[i].ToleranceMV = nil
		}
	}
	t.Notes = append(slices.Clone(t.Notes), fmt.Sprintf("The targets gave the centres and the end points; "+
		"the optimised gamma curve lies up to %.0f mV from them.", errs.Worst))
	if beyond != nil {
		f.warn("picture-moved", "The optimum lies outside these targets' tolerances, so those tolerances are ignored: "+
			"%s. If they must be met, solve with {objective} max.", show.List(beyond, 3))
	}
	return f
}

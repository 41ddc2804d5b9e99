package design

import (
	"errors"
	"math"
	"slices"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/tap"
)

// This file states a design as a problem for package tap.

// search returns for each chip the best setting, then the runners-up.
func (j *job) search(seatings []seating, runnersUp int) ([][]Alternative, error) {
	var ranked [][]Alternative
	for chip := range len(seatings[0]) / len(j.pins) {
		p := j.problem(seatings, chip)
		p.RunnersUp = runnersUp
		var err error
		if p.Lows, p.Highs, err = j.candidates(chip); err != nil {
			return nil, err
		}
		solutions, err := tap.Solve(p)
		if errors.Is(err, tap.ErrNoRoom) {
			// The supply or the references leave some output no legal code. The user still
			// gets a whole report, in which the limits flag those outputs.
			liftRanges(p)
			solutions, err = tap.Solve(p)
		}
		if err != nil {
			return nil, err
		}
		var settings []Alternative
		for _, s := range solutions {
			settings = append(settings, j.alternative(p, s, chip, upsideDown(seatings)))
		}
		ranked = append(ranked, settings)
	}
	return ranked, nil
}

func liftRanges(p tap.Problem) {
	for i := range p.Outputs {
		p.Outputs[i].MinV, p.Outputs[i].MaxV = math.Inf(-1), math.Inf(1)
	}
}

// problem states one chip's part of the work, all but the candidates.
func (j *job) problem(seatings []seating, chip int) tap.Problem {
	p := tap.Problem{Ladder: j.ladder, Objective: j.objective(), SpanPenalty: budget.SpanPenalty(j.Part),
		ShareCodes: j.AllowSharedTaps}
	floor, ceiling := j.chipBounds(seatings, chip)
	tightest, unstated := j.tolerances(seatings)
	for i, pin := range j.pins {
		minV, maxV := j.swing(pin)
		o := tap.Output{MinV: max(minV, floor), MaxV: min(maxV, ceiling)}
		for _, s := range seatings {
			if t := s[chip*len(j.pins)+i]; t != nil {
				o.Targets = append(o.Targets, tap.Target{Volts: t.Volts, Weight: tightest / num.Or(t.ToleranceMV, unstated)})
			}
		}
		p.Outputs = append(p.Outputs, o)
	}
	if !upsideDown(seatings) {
		slices.Reverse(p.Outputs)
	}
	return p
}

// chipBounds keeps two chips in order: each stays on its side of the middle between the two
// targets where they meet.
func (j *job) chipBounds(seatings []seating, chip int) (floor, ceiling float64) {
	floor, ceiling = math.Inf(-1), math.Inf(1)
	if len(seatings[0]) == len(j.pins) {
		return floor, ceiling
	}
	var middle, gap float64
	for _, s := range seatings {
		above, below := math.Inf(1), math.Inf(-1)
		for seat, t := range s {
			if t != nil && seat < len(j.pins) {
				above = min(above, t.Volts)
			} else if t != nil {
				below = max(below, t.Volts)
			}
		}
		middle += (above + below) / 2 / float64(len(seatings))
		if above > below && !j.AllowSharedTaps {
			gap = 1e-6
		}
	}
	if chip == 0 {
		return middle + gap, ceiling
	}
	return floor, middle
}

// tolerances returns the tightest tolerance, and the one that a target without any is weighed
// against: the loosest given, but no less than half of the coarsest step, which rounding alone
// can cost. So such a target never crowds out one that has a tolerance.
func (j *job) tolerances(seatings []seating) (tightestMV, unstatedMV float64) {
	tightestMV, unstatedMV = math.Inf(1), j.ladder.StepV(j.widest())/2*1e3
	for _, s := range seatings {
		for _, t := range s {
			if t != nil && t.ToleranceMV != nil {
				tightestMV, unstatedMV = min(tightestMV, *t.ToleranceMV), max(unstatedMV, *t.ToleranceMV)
			}
		}
	}
	return min(tightestMV, unstatedMV), unstatedMV
}

// alternative restates a solution in millivolts and in the order of the pins.
func (j *job) alternative(p tap.Problem, s tap.Solution, chip int, upsideDown bool) Alternative {
	a := Alternative{Chip: chip, RefHV: s.Reference.HighV, RefLV: s.Reference.LowV, Codes: slices.Clone(s.Codes)}
	var errs num.Errors
	below := -1
	for i, o := range p.Outputs {
		for _, t := range o.Targets {
			errs.Add(num.Millivolts(j.ladder.Volts(s.Reference, s.Codes[i]) - t.Volts))
		}
		if o.Targets == nil {
			continue
		}
		if below >= 0 && s.Codes[below] == s.Codes[i] && p.Outputs[below].Targets[0].Volts != o.Targets[0].Volts {
			a.Merged++
		}
		below = i
	}
	a.MaxErrorMV, a.RMSErrorMV = errs.Worst, errs.RMS()
	if !upsideDown {
		slices.Reverse(a.Codes)
	}
	return a
}

// plainRounding is the spreadsheet method: the first multiple of 0.1 V that covers the targets,
// and each tap rounded by itself.
func (j *job) plainRounding(seatings []seating) *Alternative {
	p := j.problem(seatings, 0)
	liftRanges(p)
	top := 0.0
	for _, o := range p.Outputs {
		for _, t := range o.Targets {
			top = max(top, t.Volts)
		}
	}
	round := min(math.Ceil(num.Tidy(top*10)), math.Floor(num.Tidy(j.widest().HighV*10))) / 10
	p.ShareCodes, p.Lows, p.Highs = true, tap.List(0), tap.List(max(round, j.regulator().MinV))
	solutions, err := tap.Solve(p)
	if err != nil {
		return nil
	}
	return new(j.alternative(p, solutions[0], 0, upsideDown(seatings)))
}

// sweep gives the worst error against VREG, on the default grid and at the chosen VREG.
func (j *job) sweep(seatings []seating, chosenV float64) []SweepPoint {
	p, grid := j.problem(seatings, 0), tap.Grid(j.regulator().MinV, j.widest().HighV, referenceStepV)
	vregs := []float64{chosenV}
	for i := range grid.Len() {
		vregs = append(vregs, grid.Volts(i))
	}
	slices.Sort(vregs)
	var points []SweepPoint
	for _, v := range slices.Compact(vregs) {
		p.Lows, p.Highs = tap.List(0), tap.List(v)
		if solutions, err := tap.Solve(p); err == nil {
			points = append(points, SweepPoint{v, j.alternative(p, solutions[0], 0, false).MaxErrorMV})
		}
	}
	return points
}

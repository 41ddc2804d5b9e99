package design

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/calc/spread"
	"github.com/tapgen/tapgen/panel"
)

// This file measures one simulated chip after another against a design.

// A simulation has what is the same for every chip. Its lists follow the outputs in use.
type simulation struct {
	*job
	used           []Channel
	chips          []Chip
	causes         []spread.Cause
	nominalV, aimV []float64 // the aim is the target, or without one the nominal output
	offsetMV       []float64 // of every chip alike, from the aim
	swings         []greys.Range
	centersV       []float64   // of each pair, from the outermost in; nil if the outputs do not form pairs
	tuneToV        [][]float64 // for each unit, what tuning aims at
	scale          *greys.Scale
	specDeltaL     *float64  // nil without a panel: the limit is then the measured ramp's alone
	cellV, errs    []float64 // scratch
}

// A run is a series of chips.
type run struct {
	causes        []spread.Cause
	samples, seed int
	tuned         bool
	progress      stage
}

// A sample is one chip on one unit.
type sample struct {
	unit       int
	population *population // nil if the chip stays on the measured unit
	aimV       []float64
	errorMV    []float64 // from aimV
	outOfCodes bool
}

func (s *sample) volts(output int) float64 { return s.aimV[output] + s.errorMV[output]/1e3 }

func (s *sample) worstMV() float64 { return floats.Norm(s.errorMV, math.Inf(1)) }

func (j *job) newSimulation(r *Result, pictures []*panel.Picture) *simulation {
	b := &simulation{job: j, chips: r.Chips, used: r.used()}
	for _, c := range b.used {
		b.nominalV, b.aimV = append(b.nominalV, c.OutputV), append(b.aimV, c.OutputV-num.Or(c.ErrorMV, 0)/1e3)
		minV, maxV := j.swing(j.pin(c))
		b.swings = append(b.swings, greys.Range{Min: minV, Max: maxV})
	}
	b.offsetMV = make([]float64, len(b.used))
	for chip := range r.Chips {
		b.addCauses(r, chip)
	}
	if len(b.used)%2 == 0 {
		for i := range len(b.used) / 2 {
			b.centersV = append(b.centersV, (b.aimV[i]+b.aimV[len(b.used)-1-i])/2)
		}
	}
	if r.Picture != nil {
		b.scale, b.specDeltaL = scaleOf(*j.Panel, pictures), j.SpecDeltaL
		b.cellV, b.errs = make([]float64, len(b.centersV)), make([]float64, len(r.Picture.Levels))
		for pin, pair := range r.Picture.Pairs {
			b.centersV[b.pairOf(pin)] = pair.CenterV
		}
	}
	return b
}

// pairOf returns the pair that drives a pin of the driver, counted from the outermost.
func (b *simulation) pairOf(pin int) int {
	if b.scale.NormallyBlack() { // white is outermost
		return len(b.centersV) - 1 - pin
	}
	return pin
}

func (b *simulation) addCauses(r *Result, chip int) {
	var outputs []budget.Output
	first := slices.IndexFunc(b.used, func(c Channel) bool { return c.Chip == chip })
	for _, c := range b.used {
		if c.Chip == chip {
			outputs = append(outputs, b.budgetOutput(c))
		}
	}
	causes, offsetMV := budget.Causes(b.Part, b.budgetConditions(r, chip), outputs)
	for i, mv := range offsetMV {
		b.offsetMV[first+i] = mv + num.Or(outputs[i].ErrorMV, 0)
	}
	for _, c := range causes {
		own := c.MV
		supply := slices.IndexFunc(b.causes, func(o spread.Cause) bool { return o.Name == budget.Supply })
		if supply >= 0 && c.Name == budget.Supply {
			c = b.causes[supply] // two chips have one supply
		} else {
			c.MV = make([]float64, len(b.used))
			b.causes = append(b.causes, c)
		}
		copy(c.MV[first:], own)
	}
}

func (b *simulation) yieldOf() string {
	var specs []string
	if b.SpecMV != nil {
		specs = append(specs, show.Number(*b.SpecMV)+" mV")
	}
	if b.specDeltaL != nil {
		specs = append(specs, "ΔL* "+show.Number(*b.specDeltaL))
	}
	if specs == nil && slices.ContainsFunc(b.used, func(c Channel) bool { return c.ToleranceMV != nil }) {
		return "the targets' tolerances"
	}
	return show.And(specs)
}

// tuningTargets are the design's own for a single panel. Each unit of a lot gets the voltages that are best for it.
func (b *simulation) tuningTargets(r *Result) (targets [][]float64, err error) {
	if r.Lot == nil {
		return [][]float64{b.aimV}, nil
	}
	targets = make([][]float64, b.scale.Cells())
	err = inParallel(len(targets), stage{}, func(unit int) error {
		cellV, ok := b.scale.Only(unit).BestVolts(make([]float64, len(b.centersV)-1))
		if !ok {
			return say.Errorf("black and white are too near to tune a unit; check {v-black} and {v-white}")
		}
		targets[unit] = b.outputsFor(cellV)
		return nil
	})
	return targets, err
}

// outputsFor puts the voltages across the cell, from black to white, about the pairs' centres.
func (b *simulation) outputsFor(cellV []float64) []float64 {
	last := len(b.used) - 1
	firstSide := math.Copysign(1, b.nominalV[0]-b.nominalV[last]) // a part may be wired upside down
	volts := make([]float64, len(b.used))
	for pin, v := range cellV {
		pair := b.pairOf(pin)
		volts[pair], volts[last-pair] = b.centersV[pair]+firstSide*v, b.centersV[pair]-firstSide*v
	}
	return volts
}

// each calls measure with every chip of a run. In a lot, the units take turns to tell what a chip's error does.
func (b *simulation) each(r run, measure func(*sample)) {
	lot, drifting := spread.NewLot(r.causes, uint64(r.seed)), make([]float64, len(b.used))
	s := &sample{population: b.newPopulation(r), aimV: b.aimV, errorMV: make([]float64, len(b.used))}
	for i := range r.samples {
		if b.scale != nil {
			s.unit = i % b.scale.Cells()
		}
		copy(s.errorMV, b.offsetMV)
		clear(drifting)
		lot.Next(s.errorMV, drifting)
		if r.tuned {
			b.tune(s)
		}
		floats.Add(s.errorMV, drifting)
		measure(s)
		if i%1000 == 999 {
			r.progress.Reach(float64(i+1) / float64(r.samples))
		}
	}
}

// tune moves each output by whole codes towards its unit's target, as far as its buffer reaches.
func (b *simulation) tune(s *sample) {
	s.aimV, s.outOfCodes = b.tuneToV[s.unit], false
	for i := range b.used {
		c := &b.used[i]
		stepMV, actualV := b.chips[c.Chip].StepMV, b.aimV[i]+s.errorMV[i]/1e3
		errorMV := s.errorMV[i] + (b.aimV[i]-s.aimV[i])*1e3
		fewest, most := b.reach(i, actualV)
		steps := min(max(-math.Round(errorMV/stepMV), fewest), most)
		s.errorMV[i] = errorMV + steps*stepMV
		if code := c.Code + int(steps); code < 0 || code > b.ladder.MaxCode {
			s.outOfCodes = true
		}
	}
}

// reach returns the steps by which an output can move and stay in its buffer's range.
func (b *simulation) reach(output int, actualV float64) (fewest, most float64) {
	c := &b.used[output]
	stepV, swing := b.chips[c.Chip].StepMV/1e3, b.swings[output]
	fewest, most = math.Inf(-1), math.Inf(1)
	if b.Part.FromSupply() { // its range moves with the supply, and no reference can be widened
		actualV, fewest, most = c.OutputV, float64(-c.Code), float64(b.ladder.MaxCode-c.Code)
	}
	const dust = 1e-6
	return max(fewest, math.Ceil((swing.Min-actualV)/stepV-dust)), min(most, math.Floor((swing.Max-actualV)/stepV+dust))
}

// deltaL returns a chip's worst, and leaves each level's in b.errs. It is 0 without a panel.
func (b *simulation) deltaL(s *sample) float64 {
	if b.scale == nil {
		return 0
	}
	for pin := range b.cellV {
		pair := b.pairOf(pin)
		b.cellV[pin] = math.Abs(s.volts(pair)-s.volts(len(b.used)-1-pair)) / 2
	}
	worst := b.scale.Estimate(s.unit, b.cellV, b.errs)
	if s.population == nil {
		return worst
	}
	return s.population.replace(s.unit, b.errs)
}

// imbalanceMV returns the least and the most by which a pair's sum misses twice its centre.
func (b *simulation) imbalanceMV(s *sample) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for pair, centerV := range b.centersV {
		mv := (s.volts(pair) + s.volts(len(b.used)-1-pair) - 2*centerV) * 1e3
		least, most = min(least, mv), max(most, mv)
	}
	return least, most
}

// isGood holds a chip to the limits, or without any to the targets' tolerances.
func (b *simulation) isGood(s *sample, deltaL float64) bool {
	if b.SpecMV != nil || b.specDeltaL != nil {
		return s.worstMV() <= num.Or(b.SpecMV, math.Inf(1)) && deltaL <= num.Or(b.specDeltaL, math.Inf(1))
	}
	for i, mv := range s.errorMV {
		if math.Abs(mv) > num.Or(b.used[i].ToleranceMV, math.Inf(1)) {
			return false
		}
	}
	return true
}

package design

import (
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/tap"
)

// This file states the best picture as a problem for package greys.

// A bestPicture is the optimum, and what it is measured against.
type bestPicture struct {
	seats         []int // of the targets, from the highest down
	chips         int
	refs          []tap.Reference
	volts         []float64 // nil if no codes meet the rules
	deltaL        float64
	roundedDeltaL float64
	// The problem as it was stated.
	rules    []greys.Pair
	families []greys.Family
}

func (j *job) bestPicture(a *aim) (b bestPicture, err error) {
	seatings, err := j.place([]Table{a.free})
	if err != nil {
		return b, err
	}
	rounded, _, err := j.best(seatings)
	if err != nil {
		return b, err
	}
	for seat, t := range seatings[0] {
		if t != nil {
			b.seats = append(b.seats, seat)
		}
	}
	if upsideDown(seatings) {
		slices.Reverse(b.seats)
	}
	b.chips = len(rounded.refs)
	volts := make([]float64, len(b.seats))
	for i, seat := range b.seats {
		volts[i] = j.ladder.Volts(rounded.refs[seat/len(j.pins)], rounded.outputs[seat].Code)
	}
	pic, err := a.Picture(volts, nil)
	if err != nil {
		return b, err
	}
	b.roundedDeltaL = pic.MaxDeltaL
	families, refsOf, err := j.families(a, rounded.refs)
	if err != nil {
		return b, err
	}
	b.rules, b.families = j.pairRules(a, b.seats), families
	codes, found := a.scale.BestCodes(b.rules, families, a.freeDeltaL)
	if !found {
		return b, nil
	}
	b.refs, b.volts, b.deltaL = refsOf(codes.Family, codes.Member), volts, codes.Worst
	for pin := range codes.Up {
		volts[a.upper(pin)] = j.ladder.Volts(b.refs[0], codes.Up[pin])
		volts[len(volts)-1-a.upper(pin)] = j.ladder.Volts(b.refs[b.chips-1], codes.Down[pin])
	}
	return b, nil
}

func (b bestPicture) describe(r *Result, a *aim) {
	r.Picture.FreeDeltaL, r.Picture.RoundedDeltaL = new(a.freeDeltaL), new(b.roundedDeltaL)
	if b.chips > 1 && !r.Spec.FromSupply() {
		r.Notes = append(r.Notes, "On two chips, only references near the narrowest are tried; "+
			"the codes are the best for those.")
	}
}

func (j *job) pairRules(a *aim, seats []int) []greys.Pair {
	// A spare beside an output needs a legal code too, so the output keeps to the spare's range.
	limit := func(seat int) greys.Range {
		own, r := seat%len(j.pins), greys.Range{Min: math.Inf(-1), Max: math.Inf(1)}
		for i, pin := range j.pins {
			minV, maxV := j.swing(pin)
			if below := (i > own) == (seats[0] < seats[1]); i == own || below {
				r.Min = max(r.Min, minV)
			}
			if above := (i < own) == (seats[0] < seats[1]); i == own || above {
				r.Max = min(r.Max, maxV)
			}
		}
		return r
	}
	pairs := make([]greys.Pair, len(a.Driver.Greys))
	for pin := range pairs {
		pairs[pin] = greys.Pair{Up: limit(seats[a.upper(pin)]), Down: limit(seats[len(seats)-1-a.upper(pin)])}
		pairs[pin].CenterV, pairs[pin].Slope = a.center(pin)
	}
	return pairs
}

func (j *job) choice(refs []tap.Reference) greys.Choice {
	dac := func(ref tap.Reference) greys.DAC {
		return greys.DAC{LowV: ref.LowV, StepV: j.ladder.StepV(ref), MaxCode: j.ladder.MaxCode}
	}
	return greys.Choice{Up: dac(refs[0]), Down: dac(refs[len(refs)-1])}
}

// covering returns a chip's candidates that may cover two voltages, give or take slackV.
func (j *job) covering(chip int, bottomV, topV, slackV float64) (lows, highs []float64, err error) {
	allLows, allHighs, err := j.candidates(chip)
	for i := 0; i < allLows.Len() && allLows.Volts(i) <= bottomV+slackV; i++ {
		lows = append(lows, allLows.Volts(i))
	}
	for i := range allHighs.Len() {
		if v := allHighs.Volts(i); v >= topV-slackV {
			highs = append(highs, v)
		}
	}
	return lows, highs, err
}

// families returns the references to try, from the narrowest and lowest up.
func (j *job) families(a *aim, rounded []tap.Reference) (families []greys.Family, refsOf func(family, member int) []tap.Reference, err error) {
	if len(rounded) > 1 {
		all, err := j.twoChipReferences(a, rounded)
		for _, refs := range all {
			families = append(families, greys.Family{Size: 1, Choice: func(int) greys.Choice { return j.choice(refs) }})
		}
		return families, func(family, _ int) []tap.Reference { return all[family] }, err
	}
	targets := a.free.Targets
	lows, highs, err := j.covering(0, targets[len(targets)-1].Volts, targets[0].Volts, 2*j.ladder.StepV(j.widest()))
	// Lows and highs lie on one grid, or one of them is fixed, so each diagonal is one span.
	at := func(family, member int) tap.Reference {
		diagonal := family - (len(lows) - 1)
		low := max(-diagonal, 0) + member
		return tap.Reference{LowV: lows[low], HighV: highs[low+diagonal]}
	}
	for family := 0; family < len(lows)+len(highs)-1 && lows != nil && highs != nil; family++ {
		f := greys.Family{StepV: j.ladder.StepV(at(family, 0)), Size: min(family+1, len(lows), len(highs),
			len(lows)+len(highs)-1-family)}
		f.Choice = func(member int) greys.Choice { return j.choice([]tap.Reference{at(family, member)}) }
		if f.StepV <= 0 {
			f.Size = 0
		}
		families = append(families, f)
	}
	return families, func(family, member int) []tap.Reference { return []tap.Reference{at(family, member)} }, err
}

// twoChipReferences are too many to try all. The narrowest give the finest steps, so it takes the
// few narrowest of each chip, and those that plain rounding chose.
func (j *job) twoChipReferences(a *aim, rounded []tap.Reference) ([][]tap.Reference, error) {
	const few = 5
	var own [2][]tap.Reference
	for chip, targets := range slices.Collect(slices.Chunk(a.free.Targets, len(a.free.Targets)/2)) {
		lows, highs, err := j.covering(chip, targets[len(targets)-1].Volts, targets[0].Volts, 0)
		if err != nil {
			return nil, err
		}
		for _, high := range highs[:min(len(highs), few)] {
			for _, low := range lows[max(len(lows)-few, 0):] {
				if low < high {
					own[chip] = append(own[chip], tap.Reference{LowV: low, HighV: high})
				}
			}
		}
		own[chip] = append(own[chip], rounded[chip])
	}
	var all [][]tap.Reference
	for _, upper := range own[0] {
		for _, lower := range own[1] {
			all = append(all, []tap.Reference{upper, lower})
		}
	}
	return all, nil
}

// pictureOptimum sets a design that was checked against the best picture.
func (j *job) pictureOptimum(r *Result, tables []Table) (*Optimum, error) {
	a, err := newAim(*j.Panel, tables[0])
	if err != nil {
		return nil, err
	}
	found, err := j.bestPicture(a)
	if err != nil || found.volts == nil {
		return nil, err
	}
	best := &Optimum{Chips: []Alternative{}, MaxDeltaL: &found.deltaL, Reached: r.Picture.MaxDeltaL <= found.deltaL+1e-5}
	if best.Reached {
		found.describe(r, a)
	}
	for chip, ref := range found.refs {
		best.Chips = append(best.Chips, Alternative{Chip: chip, RefHV: ref.HighV, RefLV: ref.LowV, Codes: []int{}})
	}
	return best, nil
}

package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/regulator"
	"github.com/tapgen/tapgen/tap"
)

// This file says which references may be tried, and what makes the chosen ones.

func (j *job) regulator() regulator.Regulator {
	m := j.Part.Mask
	return regulator.Regulator{FeedbackV: *m.FeedbackV.Value, MinV: *m.VregV.Min, MaxV: *m.VregV.Max,
		HeadroomV: *m.HeadroomV.Value}
}

func (j *job) stringMA(vregV float64) float64 { return vregV / *j.Part.Mask.StringOhm.Value * 1e3 }

// widest returns the widest references at the lowest supply. On a supply too low for any, they
// are the narrowest that exist, so that there is still a design to report on.
func (j *job) widest() tap.Reference {
	if j.Part.Mask != nil {
		reg := j.regulator()
		return tap.Reference{HighV: max(reg.HighestV(j.lowestV), reg.MinV)}
	}
	if j.Part.FromSupply() {
		return tap.Reference{HighV: j.supplyV}
	}
	lowV := *j.Part.References.AboveGroundV
	return tap.Reference{LowV: lowV, HighV: num.Tidy(max(j.lowestV-*j.Part.References.BelowSupplyV,
		lowV+2*referenceStepV))}
}

// standardPairs returns the pairs of the chosen series, or nil if none is chosen.
func (j *job) standardPairs() ([]regulator.Pair, error) {
	if j.Series == "" {
		return nil, nil
	}
	series, err := regulator.ParseSeries(j.Series)
	if err != nil {
		return nil, say.Errorf("{series}: %w", err)
	}
	reg, usual := j.regulator(), *j.Part.Mask.R1Ohm.Value
	r1s := series.Values(usual/math.Sqrt(10), usual*math.Sqrt(10)) // one decade holds every ratio
	slices.SortStableFunc(r1s, func(a, b float64) int { return cmp.Compare(math.Abs(a-usual), math.Abs(b-usual)) })
	if r1 := j.R1Ohm; r1 != nil {
		if r1s = series.Values(*r1, *r1); r1s == nil {
			return nil, say.Errorf("{r1} is %s, which is not an %s value; near it are %v Ω",
				show.Ohms(*r1), series, series.Values(*r1/1.1, *r1*1.1))
		}
	}
	return reg.StandardPairs(series, r1s, reg.MaxV), nil
}

// vregs returns the VREG values to try.
func (j *job) vregs() (tap.Candidates, error) {
	reg, highest := j.regulator(), j.widest().HighV
	if j.Series == "" {
		if j.bounds.VregV != nil {
			return tap.List(*j.bounds.VregV), nil
		}
		step := num.Or(j.VregStepV, referenceStepV)
		return tap.Grid(reg.MinV, max(highest, math.Ceil(num.Tidy(reg.MinV/step))*step), step), nil
	}
	var volts []float64
	nearest := math.Inf(1)
	for i, p := range j.pairs {
		if p.VregV <= highest || i == 0 {
			volts = append(volts, p.VregV)
		}
		if j.bounds.VregV != nil && math.Abs(p.VregV-*j.bounds.VregV) < math.Abs(nearest-*j.bounds.VregV) {
			nearest = p.VregV
		}
	}
	if j.bounds.VregV == nil {
		return tap.List(volts...), nil
	}
	if math.Abs(nearest-*j.bounds.VregV) > 0.5e-6 {
		return tap.Candidates{}, say.Errorf("no %s pair gives {vreg} %s; the nearest gives %s",
			j.Series, show.Volts(*j.bounds.VregV), show.Volts(nearest))
	}
	return tap.List(nearest), nil
}

// candidates returns the references to try for one chip.
func (j *job) candidates(chip int) (lows, highs tap.Candidates, err error) {
	if j.chosen != nil {
		return tap.List(j.chosen[chip].LowV), tap.List(j.chosen[chip].HighV), nil
	}
	if j.Part.Mask != nil {
		highs, err = j.vregs()
		return tap.List(0), highs, err
	}
	w := j.widest()
	lowestHigh, highestLow := w.LowV, w.HighV
	if j.vcomV != nil && j.Part.VCOM != nil && chip == 0 {
		// Whatever REFL is, this REFH puts the last code at VCOM or above.
		lowestHigh = min(max(max(*j.vcomV, num.Or(j.vcom2V, *j.vcomV))*float64(j.ladder.Steps)/float64(j.ladder.MaxCode),
			w.LowV), w.HighV-referenceStepV)
		highestLow = max(min(*j.vcomV, num.Or(j.vcom2V, *j.vcomV), w.HighV),
			math.Ceil(num.Tidy(w.LowV/referenceStepV))*referenceStepV)
	}
	lows, highs = tap.Grid(w.LowV, highestLow, referenceStepV), tap.Grid(lowestHigh, w.HighV, referenceStepV)
	lowV, highV := j.fixedReferences(chip)
	if lowV != nil {
		lows = tap.List(*lowV)
	}
	if highV != nil {
		highs = tap.List(*highV)
	}
	if low, high := lows.Volts(0), highs.Volts(highs.Len()-1); low >= high {
		return lows, highs, errReferences(tap.Reference{LowV: low, HighV: high})
	}
	return lows, highs, nil
}

func errReferences(r tap.Reference) error {
	return fmt.Errorf("REFL is %s and REFH %s; allowed: REFL under REFH, both from 0 to %d V",
		show.Volts(r.LowV), show.Volts(r.HighV), MaxVolts)
}

func (j *job) regulatorFor(vregV, extraLoadMA float64) *Regulator {
	reg, r1 := j.regulator(), j.Part.Mask.R1Ohm
	pair := reg.PairFor(vregV, num.Or(j.R1Ohm, *r1.Value))
	r := &Regulator{
		VregV: vregV, R1Assumed: j.R1Ohm == nil && r1.Assumed, MinSupplyV: reg.SupplyNeededV(vregV),
		HeadroomV: num.Tidy(j.lowestV - vregV), LoadMA: num.Tidy(num.Or(j.RegLoadMA, j.stringMA(vregV)) + extraLoadMA),
	}
	if i := slices.IndexFunc(j.pairs, func(p regulator.Pair) bool { return p.VregV == vregV }); i >= 0 {
		series, _ := regulator.ParseSeries(j.Series)
		pair, r.Series, r.R1Assumed = j.pairs[i], string(series), false
	}
	r.R1Ohm, r.R2Ohm, r.Ratio = pair.R1Ohm, pair.R2Ohm, num.Tidy(pair.R2Ohm/pair.R1Ohm)
	return r
}

// dividerFor suggests E96 resistors that make a chip's references, or nil if none can.
func (j *job) dividerFor(chip int, ref tap.Reference, channels []Channel) *Divider {
	if j.Part.FromSupply() {
		return nil
	}
	input := j.Part.References.InputOhm
	pinOhm := num.Or(input.Typical, math.Inf(1))
	found, ok := regulator.FindStiffDivider(regulator.E96, j.supplyV, ref.LowV, ref.HighV, pinOhm,
		num.Or(input.Min, pinOhm))
	if !ok {
		return nil
	}
	d := &Divider{TopOhm: found.TopOhm, MiddleOhm: found.MiddleOhm, BottomOhm: found.BottomOhm,
		PinOhm: num.Copy(input.Typical)}
	d.RefLV, d.RefHV = found.References(j.supplyV, pinOhm)
	for _, c := range channels {
		if c.Chip != chip || !c.Used {
			continue
		}
		with := func(pinOhm float64) float64 {
			low, high := found.References(j.supplyV, pinOhm)
			return j.ladder.Volts(tap.Reference{LowV: low, HighV: high}, c.Code)
		}
		d.ShiftMV = max(d.ShiftMV, math.Abs(num.Millivolts(with(pinOhm)-c.OutputV)))
		if c.TargetV != nil {
			d.MaxErrorMV = new(max(num.Or(d.MaxErrorMV, 0), math.Abs(num.Millivolts(with(pinOhm)-*c.TargetV))))
		}
		if input.Min != nil {
			d.LowPinShiftMV = new(max(num.Or(d.LowPinShiftMV, 0), math.Abs(num.Millivolts(with(*input.Min)-c.OutputV))))
		}
	}
	return d
}

package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/flicker"
	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
)

// This file moves the pairs' centres, from the minima of several grey levels.

// A wiring is how grey levels get their voltages from a design's outputs.
type wiring struct {
	driver        panel.Driver
	normallyWhite bool
}

// wiringOf takes which end is black from the cell, at the voltages that the outputs give it.
func wiringOf(p *panel.Panel, outputsV []float64) wiring {
	cellV, _ := halves(outputsV, true)
	return wiring{p.Driver, p.Cell.Light(cellV[0]) < p.Cell.Light(cellV[len(cellV)-1])}
}

// rungs places the levels on the driver's ladder.
func (w wiring) rungs(s FlickerSweep, levels []FlickerLevel) (rungs []greys.Rung, err error) {
	white, highest := float64(slices.Max(w.driver.Greys)), *levels[len(levels)-1].Grey
	const eightBits = 255
	mayBeEightBits := white > eightBits+1 && highest <= eightBits
	if s.Top == 0 && (highest > white || mayBeEightBits) {
		return nil, say.Errorf("%sthe highest grey level is %g, and the driver's white is %g; "+
			"give the level of white in this file with {levels}, such as 255", where(s.Name, 0), highest, white)
	}
	all := greys.Ladder{Greys: w.driver.Greys, StepOhms: w.driver.StepOhms}.Rungs()
	for _, l := range levels {
		rungs = append(rungs, all[int(math.Round(*l.Grey/cmp.Or(s.Top, white)*white))])
	}
	return rungs, nil
}

// severalLevels finds VCOM, and the centre for each voltage across the cell. intendedV is the outputs
// as they were before rounding.
func (s FlickerSweep) severalLevels(
	known *Flicker, round FlickerRound, w wiring, intendedV []float64,
) (*Flicker, error) {
	if pins := len(w.driver.Greys); 2*pins != len(round.OutputsV) {
		return nil, errOtherDriver(s.Name, len(round.OutputsV), pins)
	}
	rungs, err := w.rungs(s, round.Levels)
	if err != nil {
		return nil, err
	}
	cellV, centersV := halves(round.OutputsV, w.normallyWhite)
	err = s.refuseOutdated(known, round.Levels, func(level int, oldV []float64) float64 {
		if len(oldV) != len(round.OutputsV) {
			return 0
		}
		_, oldCentersV := halves(oldV, w.normallyWhite)
		return rungs[level].Volts(centersV) - rungs[level].Volts(oldCentersV)
	})
	if err != nil {
		return nil, err
	}

	// The shifts are laid over the intended centres, so that the measured design's rounding does not pass on.
	_, intendedCentersV := halves(intendedV, w.normallyWhite)
	var swept []sweptLevel
	for i, r := range rungs {
		roundingV := r.Volts(centersV) - r.Volts(intendedCentersV)
		swept = append(swept, sweptLevel{round.Levels[i], r.Volts(cellV), r.Volts(intendedCentersV), roundingV})
	}
	slices.SortStableFunc(swept, func(a, b sweptLevel) int { return cmp.Compare(a.cellV, b.cellV) })
	vcomV := swept[len(swept)-1].BestVCOMV
	shift, err := s.shiftCurve(swept, vcomV, slices.Max(cellV)-slices.Min(cellV))
	if err != nil {
		return nil, err
	}

	f := Flicker{FlickerRound: round, VCOMV: vcomV}
	for pin, v := range cellV {
		f.addCenter(v, intendedCentersV[pin]+shift.At(v))
		f.ExtrapolatedMV = max(f.ExtrapolatedMV, num.Millivolts(toTenthMV(math.Abs(shift.Extrapolated(v)))))
	}
	for _, l := range swept {
		f.addCenter(l.cellV, l.intendedCenterV+shift.At(l.cellV))
	}
	return f.withVCOM(num.Or(s.KeepVCOMV, vcomV)), nil
}

// A sweptLevel is a minimum, and the voltages that its level had.
type sweptLevel struct {
	FlickerLevel
	cellV, intendedCenterV float64
	roundingV              float64 // its centre less the intended one
}

// shiftCurve takes the levels by rising voltage across the cell. swingV is that voltage from black to white.
func (s FlickerSweep) shiftCurve(swept []sweptLevel, vcomV, swingV float64) (*flicker.Curve, error) {
	var cellV, shiftsV []float64
	for i, l := range swept {
		if i > 0 && l.cellV == swept[i-1].cellV {
			return nil, fmt.Errorf("%sgrey levels %g and %g get the same voltage; keep one of them",
				where(s.Name, 0), *swept[i-1].Grey, *l.Grey)
		}
		cellV, shiftsV = append(cellV, l.cellV), append(shiftsV, vcomV-l.BestVCOMV+l.roundingV)
	}
	const leastShare = 0.1
	if spanV := cellV[len(cellV)-1] - cellV[0]; spanV < leastShare*swingV {
		return nil, fmt.Errorf("%sthe grey levels span %.2f V of the %.2f V from black to white, "+
			"which says too little of the other levels; allowed: a tenth or more. Sweep a dark and a bright level too",
			where(s.Name, 0), spanV, swingV)
	}
	return flicker.NewCurve(cellV, shiftsV)
}

// addCenter keeps the centres in order, and leaves out one that is all but there already.
func (f *Flicker) addCenter(cellV, centerV float64) {
	const apartV = 0.005
	if slices.ContainsFunc(f.Centers, func(c Center) bool { return math.Abs(c.CellV-cellV) < apartV }) {
		return
	}
	f.Centers = append(f.Centers, Center{toTenthMV(cellV), toTenthMV(centerV)})
	slices.SortFunc(f.Centers, func(a, b Center) int { return cmp.Compare(a.CellV, b.CellV) })
}

// centered returns outputs, from the highest down, with each pair moved to its centre on the curve.
func centered(outputsV []float64, curve *flicker.Curve) []float64 {
	cellV, _ := halves(outputsV, true)
	moved, last := slices.Clone(outputsV), len(outputsV)-1
	for i, v := range cellV {
		centerV := toTenthMV(curve.At(v))
		moved[i], moved[last-i] = num.Tidy(centerV+v), num.Tidy(centerV-v)
	}
	return moved
}

// followFlicker gives each pair the centre that the sweeps found for its voltage across the cell. That
// voltage changes with each round and each tone curve. A centre that the user gives comes first.
func (a *aim) followFlicker(f *Flicker) error {
	curve, err := f.centerCurve()
	if curve == nil || a.CenterV != nil {
		return err
	}
	volts := centered(voltsOf(a.free), curve)
	_, a.PairCentersV = halves(volts, !a.scale.NormallyBlack())
	ceilingV := float64(MaxVolts)
	for i, v := range volts { // the limits then say which output cannot get there
		volts[i] = max(min(v, ceilingV), 0)
		ceilingV = volts[i]
	}
	a.free = a.table(volts)
	return nil
}

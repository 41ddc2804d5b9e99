package design

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/flicker"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// This file turns a sweep into its minima, and tells whether they have been applied before.

// toTenthMV rounds a voltage that was measured, to well below what any sweep resolves.
func toTenthMV(volts float64) float64 { return num.Tidy(math.Round(volts*1e4) / 1e4) }

func (s FlickerSweep) validate() error {
	if len(s.Readings) == 0 || len(s.Readings) > mostFlickerReadings {
		return fmt.Errorf("%s%s; allowed: 3 to %d",
			where(s.Name, 0), show.Count(len(s.Readings), "flicker reading"), mostFlickerReadings)
	}
	const mostFlicker, mostGrey = 1e12, 65535
	if !(s.Top >= 0 && s.Top <= mostGrey) {
		return fmt.Errorf("%swhite is level %g; allowed: up to %d", where(s.Name, 0), s.Top, mostGrey)
	}
	for _, r := range s.Readings {
		at, grey, top := where(s.Name, r.Line), num.Or(r.Grey, 0), cmp.Or(s.Top, mostGrey)
		switch {
		case !isVoltage(r.VCOMV):
			return fmt.Errorf("%sVCOM is %g V; allowed: -%d to %[3]d V", at, r.VCOMV, MaxVolts)
		case !(r.Flicker >= 0 && r.Flicker <= mostFlicker):
			return fmt.Errorf("%sflicker is %g; allowed: an amplitude from 0 to %g", at, r.Flicker, mostFlicker)
		case (r.Grey == nil) != (s.Readings[0].Grey == nil):
			return fmt.Errorf("%ssome readings have a grey level and some have none; allowed: all, or none", at)
		case !(grey >= 0 && grey <= top):
			return fmt.Errorf("%sgrey level %g; allowed: 0 to %g", at, grey, top)
		}
	}
	if slices.ContainsFunc(s.OutputsV, func(v float64) bool { return !isVoltage(v) }) {
		return fmt.Errorf("%sit was measured at %v V; allowed: up to %d V", where(s.Name, 0), s.OutputsV, MaxVolts)
	}
	return nil
}

// minima returns that of each level, by rising level.
func (s FlickerSweep) minima() (levels []FlickerLevel, err error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	byGrey := map[float64][]flicker.Point{}
	for _, r := range s.Readings {
		grey := num.Or(r.Grey, 0)
		byGrey[grey] = append(byGrey[grey], flicker.Point{Volts: r.VCOMV, Flicker: r.Flicker, Line: r.Line})
	}
	if len(byGrey) > mostFlickerLevels {
		return nil, fmt.Errorf("%s%d grey levels; allowed: up to %d", where(s.Name, 0), len(byGrey), mostFlickerLevels)
	}
	for _, grey := range slices.Sorted(maps.Keys(byGrey)) {
		var level FlickerLevel
		if s.Readings[0].Grey != nil {
			level.Grey = &grey
		}
		least, err := flicker.Least(byGrey[grey])
		if fault, ok := errors.AsType[*flicker.Error](err); ok {
			return nil, fmt.Errorf("%s%s%w", where(s.Name, fault.Line), level.prefix(), err)
		}
		level.BestVCOMV, level.UncertaintyMV = toTenthMV(least.Volts), num.Millivolts(toTenthMV(least.UncertaintyV))
		levels = append(levels, level)
	}
	return levels, nil
}

// prefix names the level at the start of a message, if it is known.
func (l FlickerLevel) prefix() string {
	if l.Grey == nil {
		return ""
	}
	return fmt.Sprintf("grey level %s: ", show.Number(*l.Grey))
}

// sameMinimum reports whether two minima come from the same readings, whatever their unit and order.
func sameMinimum(a, b FlickerLevel) bool {
	otherLevel := a.Grey != nil && b.Grey != nil && *a.Grey != *b.Grey
	return !otherLevel && math.Abs(a.BestVCOMV-b.BestVCOMV) < 0.15e-3
}

// isLatest reports whether the minima are those of the last sweep again. f may be nil.
func (f *Flicker) isLatest(levels []FlickerLevel) bool {
	return f != nil && slices.EqualFunc(f.Levels, levels, sameMinimum)
}

// refuseOutdated finds readings of an earlier sweep. A minimum moves with its level's centre, so one that has
// stayed where it was, while the centre moved, was not measured again. moveV says how far the centre of a
// level has moved since the panel had other outputs.
func (s FlickerSweep) refuseOutdated(
	known *Flicker, levels []FlickerLevel, moveV func(level int, oldV []float64) float64,
) error {
	const noticeableV = 0.01
	for round, old := range known.rounds() {
		for i, level := range levels {
			seen := slices.ContainsFunc(old.Levels, func(was FlickerLevel) bool { return sameMinimum(was, level) })
			if !seen {
				continue
			}
			if moved := math.Abs(moveV(i, old.OutputsV)); moved > noticeableV {
				return say.Errorf("%s%sthese are the readings of sweep %d again, but the centres have moved "+
					"by %.0f mV since; put this design on the panel, and sweep every level again",
					where(s.Name, 0), level.prefix(), round+1, moved*1e3)
			}
		}
	}
	return nil
}

// contradictedBy warns of a sweep whose minima are not where the centres of an earlier one put them. f may be nil.
func (f *Flicker) contradictedBy(round FlickerRound) []string {
	curve, _ := f.centerCurve() // it has been validated
	if curve == nil {
		return nil
	}
	allowedV := aimDCV + largestOffCurve(curve, round.OutputsV, 0)
	for _, l := range round.Levels {
		if math.Abs(l.BestVCOMV-f.VCOMV) > allowedV {
			return []string{fmt.Sprintf("Flicker sweep: %sthe minimum is at %.3f V, but by the sweep before "+
				"it should be at %.3f V. Check that the last design was on the same panel, "+
				"and sweep once more to confirm this one.", l.prefix(), l.BestVCOMV, f.VCOMV)}
		}
	}
	return nil
}

// largestCenterMove compares two designs pair by pair. It is 0 if they have not as many outputs.
func largestCenterMove(oldV, newV []float64) float64 {
	if len(oldV) != len(newV) {
		return 0
	}
	_, oldCenters := halves(oldV, true)
	_, newCenters := halves(newV, true)
	return floats.Distance(oldCenters, newCenters, math.Inf(1))
}

// oneLevel takes the minimum as VCOM. Centres from an earlier sweep stay, if the design still has them.
func (s FlickerSweep) oneLevel(known *Flicker, round FlickerRound) (*Flicker, error) {
	moveV := func(_ int, oldV []float64) float64 { return largestCenterMove(oldV, round.OutputsV) }
	if err := s.refuseOutdated(known, round.Levels, moveV); err != nil {
		return nil, err
	}
	f := &Flicker{FlickerRound: round, VCOMV: round.Levels[0].BestVCOMV}
	curve, err := known.centerCurve()
	if curve != nil && largestOffCurve(curve, round.OutputsV, 0) <= aimDCV {
		f.Centers, f.ExtrapolatedMV = known.Centers, known.ExtrapolatedMV
	}
	return f, err
}

// withVCOM returns what the same sweep gives for another VCOM: all centres move with it.
func (f Flicker) withVCOM(vcomV float64) *Flicker {
	moved := f.clone()
	moved.VCOMV = vcomV
	for i, c := range f.Centers {
		moved.Centers[i].CenterV = toTenthMV(c.CenterV + vcomV - f.VCOMV)
	}
	for i, l := range f.Levels {
		moved.Levels[i].ShiftMV = num.Millivolts(vcomV - l.BestVCOMV)
	}
	return &moved
}

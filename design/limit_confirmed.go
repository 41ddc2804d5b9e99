package design

import (
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/panel"
)

// This file says whether measurements have confirmed a design. A unit's single ramp fits almost any voltages, so it
// takes one unit that was measured twice: at an earlier design, and at this one or one near it.

// nearDeltaL is how far a design's greys may lie from the measured ones. It leaves room for a mask's coarse taps.
const nearDeltaL = 1.5

// isConfirmed takes the picture of each unit with the design's outputs.
func isConfirmed(p panel.Panel, pictures []*panel.Picture) bool {
	return slices.ContainsFunc(measuredAgainAt(p.Learnt), func(outputsV []float64) bool {
		measured, err := p.Pictures(outputsV, nil)
		if err != nil {
			return false
		}
		gain := panel.Worst(measured).MaxDeltaL - panel.Worst(pictures).MaxDeltaL
		return gain < worthwhileDeltaL && largestGap(measured[0], pictures[0]) <= nearDeltaL
	})
}

// measuredAgainAt returns the voltages of the last ramp of each unit that has had two, each set of them once.
func measuredAgainAt(l *panel.Learnt) (sets [][]float64) {
	if last := len(l.Rounds) - 1; last > 0 && len(serialsOf(l.Rounds)) < 2 && !isCopy(l.Rounds[last-1], l.Rounds[last]) {
		sets = append(sets, l.Rounds[last].OutputsV)
	}
	for _, u := range l.Units {
		isMeasuredTwice := u.Earlier != nil && !isCopy(*u.Earlier, u.Measured)
		if isMeasuredTwice || isOldSettledLot(l) {
			sets = append(sets, u.Measured.OutputsV)
		}
	}
	return slices.CompactFunc(sets, slices.Equal)
}

// isCopy knows one ramp that was saved in another unit or with fewer digits, and given again for other voltages.
// No meter repeats every reading so well.
func isCopy(first, second panel.Round) bool {
	const ofReading, ofWhite = 5e-4, 2e-5 // four digits; two decimals of cd/m²
	brightest := func(r panel.Round) float64 {
		_, lights := columnsOf(r.Ramp)
		return slices.Max(append(lights, 0))
	}
	firstWhite, secondWhite := brightest(first), brightest(second)
	same := func(a, b panel.Reading) bool {
		share := a.Light / firstWhite
		return math.Abs(b.Light/secondWhite-share) <= ofReading*share+ofWhite
	}
	return !slices.Equal(first.OutputsV, second.OutputsV) && slices.EqualFunc(first.Readings, second.Readings, same)
}

// serialsOf returns each serial number that the rounds state, once.
func serialsOf(rounds []panel.Round) (serials []string) {
	for _, r := range rounds {
		if r.Serial != "" && !slices.Contains(serials, r.Serial) {
			serials = append(serials, r.Serial)
		}
	}
	return serials
}

// isOldSettledLot is for a file of release 2dcac6a, which kept no unit's earlier ramp. If a later round has left no unit
// at other voltages, that round measured them all again.
func isOldSettledLot(l *panel.Learnt) bool {
	differs := func(u panel.Unit) bool {
		return u.Earlier != nil || !slices.Equal(u.Measured.OutputsV, l.Units[0].Measured.OutputsV)
	}
	return l.Settled && len(l.Rounds) < 2 && l.LotRounds > 1 && !slices.ContainsFunc(l.Units, differs)
}

// largestGap returns the ΔL* between two pictures of one unit, at the level where they differ most.
func largestGap(a, b *panel.Picture) (deltaL float64) {
	for grey, level := range a.Levels {
		deltaL = max(deltaL, math.Abs(level.DeltaL-b.Levels[grey].DeltaL))
	}
	return deltaL
}

// judgeUnconfirmed warns of a mask for a picture that no ramp has shown yet, and of rounds that cannot confirm one.
func judgeUnconfirmed(r *Result) (f findings) {
	if serials := serialsOf(r.Panel.Learnt.Rounds); len(serials) > 1 && r.Lot == nil {
		f.warn("input", "The rounds are of different units (%s), but were fitted as one panel, so they confirm nothing. Repeat this round with a ramp of the first unit, or with {one-unit} to forget that unit.", show.Text(show.List(serials, 5)))
	}
	if !r.Panel.Learnt.Settled && r.Regulator != nil {
		f.warn("unconfirmed", "No round of tuning has confirmed these voltages, and a mask cannot be edited. Before you order, measure the same panel again on a prototype, until a round gains nothing.")
	}
	return f
}

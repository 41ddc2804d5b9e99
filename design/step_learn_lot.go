package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/learn"
	"github.com/tapgen/tapgen/panel"
)

// This file learns a lot. Each unit has a cell of its own, and all share the driver's ladder.

// A learner is one unit while it is fitted, or the prototype that was tuned before the lot.
type learner struct {
	learntPanel
	ramp panel.Ramp // as it was read
	ways [2]*attempt
}

// way fits with one end as black, once.
func (u *learner) way(normallyWhite bool) attempt {
	slot := &u.ways[0]
	if normallyWhite {
		slot = &u.ways[1]
	}
	if *slot == nil {
		*slot = new(u.attempt(normallyWhite))
	}
	return **slot
}

func (l *learntPanel) newLearner(ramp panel.Ramp, rounds ...panel.Round) *learner {
	u := &learner{learntPanel: learntPanel{Panel: l.Panel, fitted: roundsToFit(rounds)}, ramp: ramp}
	u.Learnt = &panel.Learnt{Driver: l.Driver, Rounds: rounds}
	return u
}

func (l *learntPanel) learnLot(t Trial, was Table, progress stage) error {
	units, err := l.gatherUnits(t, was)
	if err != nil {
		return err
	}
	all := units
	if rounds := l.Learnt.Rounds; len(rounds) > 0 {
		all = slices.Insert(slices.Clone(units), 0, l.newLearner(rounds[len(rounds)-1].Ramp, rounds...))
	}
	normallyWhite, err := l.decideLotPolarity(all, l.statedPolarity(t))
	if err != nil {
		return err
	}
	const fitting = 0.8 // its share of the time
	models := make([]*learn.Model, len(all))
	err = inParallel(len(all), stage{progress, 0, fitting}, func(i int) error {
		fit := all[i].way(normallyWhite)
		models[i] = fit.Model
		return all[i].refuseMisfit(all[i].ramp, fit, was)
	})
	if err != nil {
		return err
	}
	bends := learn.MeanBends(models)
	l.keepEnds(t.Was, was, normallyWhite)
	err = inParallel(len(units), stage{progress, fitting, 1}, func(i int) error {
		units[i].BlackV, units[i].WhiteV = l.BlackV, l.WhiteV
		return units[i].settle(units[i].way(normallyWhite), bends, was)
	})
	if err != nil {
		return err
	}
	l.takeModel(units[0].way(normallyWhite).Model, units[0].ramp)
	l.Cell, l.Learnt.LotRounds = units[0].Cell, t.learnt().LotRounds+1
	for _, u := range units {
		l.Learnt.Units = append(l.Learnt.Units, panel.Unit{Name: u.ramp.Name, Cell: u.Cell, Measured: u.Learnt.Rounds[0]})
		l.noise = max(l.noise, u.way(normallyWhite).Noise)
		l.findings = append(l.findings, u.findings.ofUnit(u.ramp.Name)...)
	}
	return nil
}

// settle gives a unit its cell on the shared ladder.
func (u *learner) settle(fit attempt, bends []float64, was Table) error {
	fit.err = fit.SetBends(bends)
	if !fit.fits() {
		return fmt.Errorf("%sthis ramp does not fit the source driver of the other units. Check that it is of "+
			"the same type of panel, and was measured with %s", where(u.ramp.Name, 0), was.Name)
	}
	return cmp.Or(u.judgeStrays(fit.Model, u.ramp), u.fitCell(fit.Model))
}

// decideLotPolarity adds up the odds of the first few ramps. More would take time, and tell no more.
func (l *learntPanel) decideLotPolarity(all []*learner, stated polarity) (normallyWhite bool, err error) {
	const few, certain = 4, 10 * plainOdds
	odds := make([]float64, min(len(all), few))
	_ = inParallel(len(odds), stage{}, func(i int) error {
		first, other := all[i].way(stated.first()), all[i].way(!stated.first())
		if first.fits() || other.fits() {
			odds[i] = math.Max(-certain, math.Min(oddsAgainst(first, other), certain))
		}
		return nil
	})
	normallyWhite, l.Learnt.InDoubt, err = stated.decide(floats.Sum(odds))
	return normallyWhite, err
}

// gatherUnits returns those of the saved lot that were not measured again, and then the trial's.
func (l *learntPanel) gatherUnits(t Trial, was Table) (units []*learner, err error) {
	ramps, err := l.namedRamps(t, was)
	if err != nil {
		return nil, err
	}
	var rounds []panel.Round
	for _, saved := range t.learnt().Units {
		if !isWhole(saved.Measured, was) {
			return nil, fmt.Errorf("%sits unit %s is damaged", where(was.Name, 0), show.Quote(saved.Name))
		}
		if !slices.ContainsFunc(ramps, func(r panel.Ramp) bool { return r.Name == saved.Name }) {
			saved.Measured.Name = saved.Name
			rounds = append(rounds, saved.Measured)
		}
	}
	l.noteSavedUnits(len(t.learnt().Units), len(rounds), len(ramps))
	for _, ramp := range ramps {
		rounds = append(rounds, panel.Round{OutputsV: voltsOf(was), Ramp: ramp})
	}
	if len(rounds) > panel.MaxUnits {
		return nil, fmt.Errorf("the lot has %d units; allowed: up to %d", len(rounds), panel.MaxUnits)
	}
	for _, round := range rounds {
		read := round.Ramp
		round.Ramp = pooledForLot(read, len(rounds))
		if len(round.Readings) < len(read.Readings) {
			l.notes = append(l.notes, fmt.Sprintf("The %d readings of %s were pooled into %d medians.",
				len(read.Readings), read.Name, len(round.Readings)))
		}
		units = append(units, l.newLearner(read, round))
	}
	return units, nil
}

func (l *learntPanel) noteSavedUnits(saved, kept, measured int) {
	if saved == 0 {
		return
	}
	again := saved - kept
	l.inputNotes = append(l.inputNotes, fmt.Sprintf("Units of the saved lot: %d kept, and %d replaced by a ramp "+
		"of the same name. New units: %d.", kept, again, measured-again))
}

// namedRamps returns the trial's ramps, once it is sure that each can stand for a unit.
func (l *learntPanel) namedRamps(t Trial, was Table) ([]panel.Ramp, error) {
	ramps := t.ramps()
	for i, ramp := range ramps {
		if ramp.Name == "" || slices.ContainsFunc(ramps[:i], func(r panel.Ramp) bool { return r.Name == ramp.Name }) {
			return nil, fmt.Errorf("ramp %d of the lot is named %s; allowed: a name of its own", i+1, show.Quote(ramp.Name))
		}
		if err := cmp.Or(refuseFewLevels(ramp, l.Driver), t.refuseOldReadings(ramp, was)); err != nil {
			return nil, err
		}
		if twin := slices.IndexFunc(ramps[:i], func(r panel.Ramp) bool { return sameReadings(r, ramp) }); twin >= 0 {
			l.findings.warn("input", "%s has the same readings as %s, and both count as units. Remove the copy.",
				show.Text(ramp.Name), show.Text(ramps[twin].Name))
		}
	}
	return ramps, nil
}

// refuseOldReadings knows a ramp that the saved design has already, with other voltages.
func (t Trial) refuseOldReadings(ramp panel.Ramp, was Table) error {
	kept := pooledForLot(ramp, len(t.learnt().Units))
	isOld := func(r panel.Round) bool {
		return (sameReadings(r.Ramp, ramp) || sameReadings(r.Ramp, kept)) && !slices.Equal(r.OutputsV, voltsOf(was))
	}
	if i := slices.IndexFunc(t.learnt().Rounds, isOld); i >= 0 {
		return errMeasuredBefore(ramp, fmt.Sprint("round ", i+1), was)
	}
	for _, u := range t.learnt().Units {
		if isOld(u.Measured) {
			return errMeasuredBefore(ramp, "the saved unit "+show.Quote(u.Name), was)
		}
	}
	return nil
}

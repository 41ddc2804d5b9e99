package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/learn"
	"github.com/tapgen/tapgen/internal/calc/num"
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
	u := &learner{learntPanel: learntPanel{Panel: l.Panel, fitted: upToPeaks(roundsToFit(rounds))}, ramp: ramp}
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
	normallyWhite := l.decideLotPolarity(all, l.knownPolarity(t))
	const fitting = 0.6 // its share of the time
	models := make([]*learn.Model, len(all))
	firstUnit := len(all) - len(units)
	units = all[firstUnit:]
	err = inParallel(len(all), stage{progress, 0, fitting}, func(i int) error {
		if i >= firstUnit {
			all[i] = l.aloneIfUnlike(all[i], normallyWhite)
		}
		fit := all[i].way(normallyWhite)
		models[i] = fit.Model
		return all[i].refuseMisfit(all[i].ramp, fit, was)
	})
	if err != nil {
		return err
	}
	together, err := learn.Together(models)
	if err != nil {
		return fmt.Errorf("%sthese ramps do not fit one type of panel: %w", where(was.Name, 0), err)
	}
	progress.Reach(0.9)
	l.models = together[firstUnit:]
	isWhiteGiven := l.WhiteV != nil
	l.keepEnds(t.Was, was, normallyWhite)
	for i, u := range units {
		if err := l.keepWhiteBeforePeak(u.ramp, l.models[i], isWhiteGiven); err != nil {
			return err
		}
	}
	l.takeModel(l.models[0], units[0].ramp)
	for i, u := range units {
		u.BlackV, u.WhiteV = l.BlackV, l.WhiteV
		if err := u.settle(l.models[i], was); err != nil {
			return err
		}
		progress.Reach(0.9 + 0.1*float64(i+1)/float64(len(units)))
		l.Learnt.Units = append(l.Learnt.Units, u.unit())
		l.noise = max(l.noise, models[firstUnit+i].Noise)
		l.findings = append(l.findings, u.findings.ofUnit(u.ramp.Name)...)
	}
	l.Cell, l.Learnt.LotRounds = units[0].Cell, t.learnt().LotRounds+1
	return nil
}

// settle gives a unit its cell on the shared ladder.
func (u *learner) settle(m *learn.Model, was Table) error {
	if m.Noise > mostNoise {
		return fmt.Errorf("%sthis ramp does not fit the source driver of the other units. Check that it is of the same type of panel, and was measured with %s", where(u.ramp.Name, 0), was.Name)
	}
	return cmp.Or(u.judgeStrays(m, u.ramp), u.fitCell(m))
}

// decideLotPolarity adds up the odds of the first few ramps. More would take time, and tell no more.
func (l *learntPanel) decideLotPolarity(all []*learner, known polarity) (normallyWhite bool) {
	const few, certain = 4, 10 * plainOdds
	odds := make([]float64, min(len(all), few))
	_ = inParallel(len(odds), stage{}, func(i int) error {
		first, other := all[i].way(known.normallyWhite), all[i].way(!known.normallyWhite)
		if first.fits() || other.fits() {
			odds[i] = math.Max(-certain, math.Min(oddsAgainst(first, other), certain))
		}
		return nil
	})
	return l.decidePolarity(known, floats.Sum(odds))
}

// gatherUnits returns those of the saved lot that were not measured again, and then the trial's.
func (l *learntPanel) gatherUnits(t Trial, was Table) ([]*learner, error) {
	ramps, err := l.namedRamps(t, was)
	if err != nil {
		return nil, err
	}
	saved := t.learnt().Units
	var units []panel.Unit
	for _, u := range saved {
		if !isWhole(u.Measured, was) || !isWhole(num.Or(u.Earlier, u.Measured), was) {
			return nil, fmt.Errorf("%sits unit %s is damaged", where(was.Name, 0), show.Quote(u.Name))
		}
		if !slices.ContainsFunc(ramps, func(r panel.Ramp) bool { return r.Name == u.Name }) {
			u.Measured.Name = u.Name
			units = append(units, u)
		}
	}
	l.noteSavedUnits(len(saved), len(units), len(ramps))
	for _, ramp := range ramps {
		units = append(units, withNewRamp(saved, panel.Round{OutputsV: voltsOf(was), Ramp: ramp}))
	}
	if len(units) > panel.MaxUnits {
		return nil, fmt.Errorf("the lot has %d units; allowed: up to %d", len(units), panel.MaxUnits)
	}
	return l.learnersOf(units), nil
}

// withNewRamp returns the unit that a ramp is named after. A ramp at the same voltages replaces the unit's last one.
func withNewRamp(saved []panel.Unit, round panel.Round) panel.Unit {
	u := panel.Unit{Name: round.Name, Measured: round}
	i := slices.IndexFunc(saved, func(old panel.Unit) bool { return old.Name == u.Name })
	switch {
	case i < 0:
	case slices.Equal(saved[i].Measured.OutputsV, round.OutputsV):
		u.Earlier = saved[i].Earlier
	default:
		u.Earlier = &saved[i].Measured
	}
	return u
}

// learnersOf gives each ramp an equal share of the readings that a lot may have.
func (l *learntPanel) learnersOf(units []panel.Unit) (learners []*learner) {
	ramps := len(units) + len(only(units, func(u panel.Unit) bool { return u.Earlier != nil }))
	for _, u := range units {
		rounds := []panel.Round{u.Measured}
		if u.Earlier != nil {
			rounds = []panel.Round{*u.Earlier, u.Measured}
		}
		for i := range rounds {
			rounds[i].Ramp = pooledForLot(rounds[i].Ramp, ramps)
		}
		if read, kept := len(u.Measured.Readings), len(rounds[len(rounds)-1].Readings); kept < read {
			l.notes = append(l.notes, fmt.Sprintf("The %d readings of %s were pooled into %d medians.", read, u.Name, kept))
		}
		learners = append(learners, l.newLearner(u.Measured.Ramp, rounds...))
	}
	return learners
}

// unit returns what a saved lot keeps of the learner.
func (u *learner) unit() panel.Unit {
	rounds := u.Learnt.Rounds
	unit := panel.Unit{Name: u.ramp.Name, Cell: u.Cell, Measured: rounds[len(rounds)-1]}
	if len(rounds) > 1 {
		unit.Earlier = &rounds[0]
	}
	return unit
}

// aloneIfUnlike returns a unit without its earlier ramp, if no one panel gave both. Names of files are often used again.
func (l *learntPanel) aloneIfUnlike(u *learner, normallyWhite bool) *learner {
	if len(u.Learnt.Rounds) == 1 || u.way(normallyWhite).fits() {
		return u
	}
	alone := l.newLearner(u.ramp, u.unit().Measured)
	alone.findings.warn("input", "This ramp and the earlier one of that name do not fit the same panel, so the earlier one was left out. If it is the same unit, check that this design was on it.")
	return alone
}

func (l *learntPanel) noteSavedUnits(saved, kept, measured int) {
	if saved == 0 {
		return
	}
	again := saved - kept
	l.inputNotes = append(l.inputNotes, fmt.Sprintf("Units of the saved lot: %d kept, and %d measured again, by a ramp of the same name. New units: %d.", kept, again, measured-again))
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

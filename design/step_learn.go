package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/internal/calc/learn"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
)

// This file turns measured ramps into a panel.

// A learntPanel has its cell, its driver's true steps, and its end points and centres.
type learntPanel struct {
	panel.Panel
	fitted   []panel.Round  // Learnt.Rounds, pooled if they are long
	models   []*learn.Model // of the panel, or of each unit of its lot
	noise    float64
	findings findings
	leftOut  []float64 // the levels of the last round's strays
	// For the result's Notes and InputNotes.
	notes, inputNotes []string
}

const (
	leastLevels, mostRounds = 8, 50
	// mostNoise is several times a poor meter's. More means that no one panel gave the readings.
	mostNoise = 0.02
)

// halves returns the voltage across the cell, and the centre, of each pair from black to white.
func halves(outputsV []float64, normallyWhite bool) (cellV, centersV []float64) {
	for i, up := range outputsV[:len(outputsV)/2] {
		down := outputsV[len(outputsV)-1-i]
		cellV, centersV = append(cellV, num.Tidy((up-down)/2)), append(centersV, num.Tidy((up+down)/2))
	}
	if !normallyWhite {
		slices.Reverse(cellV)
		slices.Reverse(centersV)
	}
	return cellV, centersV
}

func (l *learntPanel) fitRounds(normallyWhite bool) (*learn.Model, error) {
	driver := l.Learnt.Driver
	white := float64(slices.Max(driver.Greys))
	var rounds []learn.Round
	for _, r := range l.fitted {
		round := learn.Round{}
		round.PinV, _ = halves(r.OutputsV, normallyWhite)
		for _, reading := range r.Readings {
			grey := panelShare(r.Ramp, num.Or(reading.Sent, reading.Level)) * white
			if white >= 255 && reading.Sent == nil { // a coarser driver gets its other levels by dithering
				grey = math.Round(grey)
			}
			round.Readings = append(round.Readings, learn.Reading{Grey: grey, Light: reading.Light})
		}
		rounds = append(rounds, round)
	}
	return learn.Fit(greys.Ladder{Greys: driver.Greys, StepOhms: driver.StepOhms}, rounds)
}

// earlierRounds returns those of the saved panel.
func (t Trial) earlierRounds(was Table) ([]panel.Round, error) {
	rounds := slices.Clone(t.learnt().Rounds)
	for i, r := range rounds {
		if !isWhole(r, was) || i >= mostRounds {
			return nil, fmt.Errorf("%sits round %d is damaged, or one of more than %d", where(was.Name, 0), i+1, mostRounds)
		}
	}
	return rounds, nil
}

// learnt is empty if the saved design has no learnt panel.
func (t Trial) learnt() panel.Learnt {
	return num.Or(num.Or(t.Was, panel.Panel{}).Learnt, panel.Learnt{})
}

// isWhole reports whether a saved round can be fitted with the outputs of a design.
func isWhole(r panel.Round, was Table) bool {
	_, err := panel.Panel{}.Grade(r.Ramp)
	return err == nil && r.Top > 0 && len(r.OutputsV) == len(was.Targets)
}

func sameReadings(a, b panel.Ramp) bool {
	same := func(a, b panel.Reading) bool { return a.Level == b.Level && a.Light == b.Light }
	return slices.EqualFunc(a.Readings, b.Readings, same)
}

func errMeasuredBefore(ramp panel.Ramp, earlier string, was Table) error {
	return fmt.Errorf("%sthese are the readings of %s again, so they cannot belong to the voltages of %s; put that design on the panel, and measure it", where(ramp.Name, 0), earlier, was.Name)
}

func refuseFewLevels(ramp panel.Ramp, driver panel.Driver) error {
	levels := map[float64]bool{}
	for _, reading := range ramp.Readings {
		levels[reading.Level] = true
	}
	if least := max(leastLevels, len(driver.Greys)); len(levels) < least {
		return fmt.Errorf("%stoo few levels: %d; allowed: %d or more, and 33 even ones serve well",
			where(ramp.Name, 0), len(levels), least)
	}
	return nil
}

// An attempt is a fit with one end as black.
type attempt struct {
	*learn.Model
	normallyWhite bool
	err           error
}

// fits reports whether one panel explains the readings.
func (a attempt) fits() bool { return a.err == nil && a.Noise <= mostNoise }

func (l *learntPanel) attempt(normallyWhite bool) attempt {
	m, err := l.fitRounds(normallyWhite)
	return attempt{m, normallyWhite, err}
}

func learnPanel(p panel.Panel, t Trial, was Table, progress stage) (*learntPanel, error) {
	if err := p.Driver.Validate(); err != nil {
		return nil, err
	}
	if p.Drivers > 0 && p.Driver.StepOhms == nil {
		return nil, say.Errorf("{drivers} needs resistances in the driver table: add an ohm column")
	}
	rounds, err := t.earlierRounds(was)
	if err != nil {
		return nil, err
	}
	l := &learntPanel{Panel: p}
	l.Learnt = &panel.Learnt{Driver: p.Driver, Rounds: rounds}
	if old := t.learnt().Driver; old.Greys != nil && !old.Equal(p.Driver) {
		l.findings.warn("input", "This driver is not that of the earlier rounds, whose pins were at %v. All rounds were fitted with the new one; leave out {driver} to keep the old.", old.Greys)
	}
	if len(t.Units) > 1 || len(t.learnt().Units) > 0 {
		return l, l.learnLot(t, was, progress)
	}
	return l, l.learnOne(t, was)
}

// learnOne adds the trial's ramp to the rounds of a single panel.
func (l *learntPanel) learnOne(t Trial, was Table) error {
	ramp := t.ramps()[0]
	kept := pooledIfLong(ramp)
	for i, r := range l.Learnt.Rounds {
		if sameReadings(r.Ramp, kept) {
			return errMeasuredBefore(ramp, fmt.Sprint("round ", i+1), was)
		}
	}
	if err := refuseFewLevels(ramp, l.Driver); err != nil {
		return err
	}
	l.Learnt.Rounds = append(l.Learnt.Rounds, panel.Round{OutputsV: voltsOf(was), Ramp: kept})
	pooled := roundsToFit(l.Learnt.Rounds)
	l.fitted = upToPeaks(pooled)
	if fitted := len(pooled[len(pooled)-1].Readings); fitted < len(ramp.Readings) {
		l.notes = append(l.notes, fmt.Sprintf("The ramp's %d readings were pooled into %d medians.",
			len(ramp.Readings), fitted))
	}
	known := l.knownPolarity(t)
	fit, other := l.attempt(known.normallyWhite), l.attempt(!known.normallyWhite)
	normallyWhite := l.decidePolarity(known, oddsAgainst(fit, other))
	if normallyWhite != known.normallyWhite {
		fit = other
	}
	if err := l.refuseMisfit(ramp, fit, was); err != nil {
		return err
	}
	l.takeModel(fit.Model, ramp)
	l.models = []*learn.Model{fit.Model}
	isWhiteGiven := l.WhiteV != nil
	l.keepEnds(t.Was, was, normallyWhite)
	if err := cmp.Or(l.judgeStrays(fit.Model, ramp), l.keepWhiteBeforePeak(ramp, fit.Model, isWhiteGiven)); err != nil {
		return err
	}
	return l.fitCell(fit.Model)
}

func (l *learntPanel) takeModel(m *learn.Model, ramp panel.Ramp) {
	l.noise, l.InNits, l.AmbientNits = m.Noise, ramp.InNits, cmp.Or(l.AmbientNits, ramp.AmbientNits)
	l.Driver.StepOhms = m.StepOhms()
}

// refuseMisfit takes the ramp of the last round.
func (l *learntPanel) refuseMisfit(ramp panel.Ramp, fit attempt, was Table) error {
	if err := l.refuseDisagreement(ramp, fit); err != nil || fit.fits() {
		return err
	}
	if other := l.attempt(!fit.normallyWhite); other.fits() {
		return say.Errorf("%sthis ramp cannot belong to a panel that is normally %s, but fits one that is normally %s. If that is right, give {normally} %[3]s. If not, check that %[4]s was on the panel", where(ramp.Name, 0),
			normally(fit.normallyWhite), normally(other.normallyWhite), was.Name)
	}
	why := "no smooth curve comes near its readings"
	if len(l.Learnt.Rounds) > 1 {
		why = "it and the earlier rounds do not fit the same panel"
	}
	return fmt.Errorf("%sthis ramp cannot belong to the voltages of %s on this driver: %s. Check that this design was on the panel, its supply, and the driver's grey levels", where(ramp.Name, 0), was.Name, why)
}

// keepEnds fills in the end points and the centres that no option moves: those first asked for, so
// that they do not creep from round to round, or else those that were measured.
func (l *learntPanel) keepEnds(earlier *panel.Panel, was Table, normallyWhite bool) {
	const nearV = 0.05 // farther off, the design was changed since
	askedOr := func(askedV *float64, measuredV float64) *float64 {
		if askedV != nil && math.Abs(*askedV-measuredV) < nearV {
			return new(*askedV)
		}
		return &measuredV
	}
	asked := num.Or(earlier, panel.Panel{})
	cellV, centersV := halves(voltsOf(was), normallyWhite)
	l.BlackV = cmp.Or(l.BlackV, askedOr(asked.BlackV, cellV[0]))
	l.WhiteV = cmp.Or(l.WhiteV, askedOr(asked.WhiteV, cellV[len(cellV)-1]))
	if len(asked.PairCentersV) == len(centersV) && floats.Distance(asked.PairCentersV, centersV, math.Inf(1)) < nearV {
		centersV = asked.PairCentersV
	}
	l.PairCentersV = nil
	if l.CenterV == nil {
		l.PairCentersV = centersV
	}
}

// refuseDisagreement lets readings of one level disagree only if the fit has left the wrong ones out.
func (l *learntPanel) refuseDisagreement(ramp panel.Ramp, fit attempt) error {
	last := len(l.fitted) - 1
	if fit.fits() {
		var lost []panel.Reading
		for _, s := range fit.Strays {
			if s.Round == last {
				lost = append(lost, l.fitted[last].Readings[s.Reading])
			}
		}
		isLost := func(r panel.Reading) bool { return slices.Contains(lost, r) }
		ramp.Readings = slices.DeleteFunc(slices.Clone(ramp.Readings), isLost)
	}
	if err := disagreement(ramp); err != nil {
		return say.Errorf("%s%w", where(ramp.Name, 0), err)
	}
	return nil
}

func (l *learntPanel) judgeStrays(m *learn.Model, ramp panel.Ramp) error {
	for _, s := range m.Strays {
		r, at := l.fitted[s.Round].Readings[s.Reading], fmt.Sprintf("of round %d", s.Round+1)
		if s.Round == len(l.Learnt.Rounds)-1 && r.Line > 0 {
			at = fmt.Sprintf("on line %d", r.Line)
		}
		text := fmt.Sprintf("the reading %s at level %s, %s, is far off the curve of the others, which gives %.4g",
			show.Number(r.Light), show.Number(r.Level), at, s.Expected)
		if len(l.Learnt.Rounds) == 1 && (r.Level == ramp.Bottom || r.Level == ramp.Top) {
			return fmt.Errorf("%s%s; the tone curve is set by black and white, so measure it again. If it stays, the cell is driven past its peak there, and that pin needs a voltage nearer to the next", where(ramp.Name, 0), text)
		}
		l.findings.warn("stray-reading", "Left out: %s. Measure it again; if it stays, check the voltages of the pins near it.", text)
		if s.Round == len(l.fitted)-1 {
			l.leftOut = append(l.leftOut, r.Level)
		}
	}
	return nil
}

// fitCell samples the model, as far as the end points need it.
func (l *learntPanel) fitCell(m *learn.Model) (err error) {
	const samples = 160
	fromV, toV := max(min(m.MinV, *l.BlackV, *l.WhiteV)-1e-6, 0), min(max(m.MaxV, *l.BlackV, *l.WhiteV)+1e-6, MaxVolts)
	light := m.Cell()
	if least, _ := measuredShares(l.Learnt); least > 0 {
		light = aboveZero(m)
	}
	var points []panel.Point
	for _, volts := range floats.Span(make([]float64, samples+1), fromV, toV) {
		points = append(points, panel.Point{Volts: volts, Light: light(volts)})
	}
	points[samples].Volts = toV // to the last bit
	if l.Cell, err = panel.FitCell(points); err != nil {
		return fmt.Errorf("%sthis ramp does not rise with the level as a panel's does: %w",
			where(l.Learnt.Rounds[len(l.Learnt.Rounds)-1].Name, 0), err)
	}
	return nil
}

// aboveZero is for a panel whose black was not measured. Below the darkest reading the model's slope
// would lead below zero, so there the luminance dies away instead.
func aboveZero(m *learn.Model) func(volts float64) float64 {
	cell := m.Cell()
	darkest := min(cell(m.MinV), cell(m.MaxV))
	return func(volts float64) float64 {
		light := cell(volts)
		if light >= darkest || darkest <= 0 {
			return light
		}
		return darkest * math.Exp(light/darkest-1)
	}
}

package design

import (
	"cmp"
	"errors"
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
	fitted   []panel.Round // Learnt.Rounds, pooled if they are long
	noise    float64
	findings findings
}

const (
	leastLevels, mostRounds = 8, 50
	// mostNoise is several times a poor meter's. More means that no one panel gave the readings.
	mostNoise = 0.02
	// plainOdds is the logarithm of the odds from which the ramps leave no doubt which end is black.
	plainOdds = 5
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

// rounds returns the earlier ones and this one.
func (t Trial) rounds(p panel.Panel, was Table) (*panel.Learnt, error) {
	known, at := &panel.Learnt{Driver: p.Driver}, where(t.Ramp.Name, 0)
	if t.Was != nil && t.Was.Learnt != nil {
		known.Rounds = slices.Clone(t.Was.Learnt.Rounds)
	}
	ramp := pooledIfLong(t.Ramp)
	same := func(a, b panel.Reading) bool { return a.Level == b.Level && a.Light == b.Light }
	for i, r := range known.Rounds {
		if _, err := (panel.Panel{}).Grade(r.Ramp); err != nil || !(r.Top > 0) || len(r.OutputsV) != len(was.Targets) || i >= mostRounds {
			return nil, fmt.Errorf("%sits round %d is damaged, or one of more than %d", where(was.Name, 0), i+1, mostRounds)
		}
		if slices.EqualFunc(r.Readings, ramp.Readings, same) {
			return nil, fmt.Errorf("%sthese are the readings of round %d again, so they cannot belong to the voltages of %s; put that design on the panel, and measure it", at, i+1, was.Name)
		}
	}
	levels := map[float64]bool{}
	for _, reading := range t.Ramp.Readings {
		levels[reading.Level] = true
	}
	if least := max(leastLevels, len(p.Driver.Greys)); len(levels) < least {
		return nil, fmt.Errorf("%stoo few levels: %d; allowed: %d or more, and 33 even ones serve well", at, len(levels), least)
	}
	known.Rounds = append(known.Rounds, panel.Round{OutputsV: voltsOf(was), Ramp: ramp})
	return known, nil
}

// fitEitherWay tries both ends as black. The wrong way leaves kinks at the pins.
func (l *learntPanel) fitEitherWay(told *bool) (m *learn.Model, normallyWhite bool, err error) {
	by := say.Options{"normally"}
	if told == nil && l.BlackV != nil && l.WhiteV != nil {
		told, by = new(*l.BlackV > *l.WhiteV), say.Options{"v-black", "v-white"}
	}
	m, err = l.fitRounds(num.Or(told, false))
	other, otherErr := l.fitRounds(!num.Or(told, false))
	odds := math.Inf(-1) // for the other way
	if otherErr == nil && other.Noise <= mostNoise {
		if odds = math.Inf(1); err == nil {
			odds = other.Evidence - m.Evidence
		}
	}
	switch {
	case told == nil && odds > 0.5:
		l.Learnt.InDoubt = odds < plainOdds
		return other, true, nil
	case told == nil:
		l.Learnt.InDoubt = odds > -plainOdds
	case odds > 4*plainOdds:
		return nil, false, say.Errorf("by %s the panel is normally %s, but the ramp plainly shows one that is normally %s; correct that, or check the driver's grey levels",
			by, normally(*told), normally(!*told))
	default:
		l.Learnt.InDoubt = odds > plainOdds
	}
	return m, num.Or(told, false), err
}

func normally(white bool) string {
	if white {
		return "white"
	}
	return "black"
}

func learnPanel(p panel.Panel, t Trial, was Table) (l *learntPanel, err error) {
	l = &learntPanel{Panel: p}
	if err := p.Driver.Validate(); err != nil {
		return nil, err
	}
	if p.Drivers > 0 && p.Driver.StepOhms == nil {
		return nil, say.Errorf("{drivers} needs resistances in the driver table: add an ohm column")
	}
	if l.Learnt, err = t.rounds(p, was); err != nil {
		return nil, err
	}
	if old := num.Or(t.Was, panel.Panel{}).Learnt; old != nil && !(slices.Equal(old.Driver.Greys, p.Driver.Greys) && slices.Equal(old.Driver.StepOhms, p.Driver.StepOhms)) {
		l.findings.warn("input", "This driver is not that of the earlier rounds, whose pins were at %v. All rounds were fitted with the new one; leave out {driver} to keep the old.", old.Driver.Greys)
	}
	l.fitted = roundsToFit(l.Learnt.Rounds)
	m, normallyWhite, err := l.fitEitherWay(t.NormallyWhite)
	if _, told := errors.AsType[*say.Error](err); told {
		return nil, err
	}
	fits := err == nil && m.Noise <= mostNoise
	if err := l.refuseDisagreement(t.Ramp, m, fits); err != nil {
		return nil, err
	}
	if !fits {
		why := "no smooth curve comes near its readings"
		if len(l.Learnt.Rounds) > 1 {
			why = "no one panel gives both it and the earlier rounds"
		}
		return nil, fmt.Errorf("%sthis ramp cannot belong to the voltages of %s on this driver: %s. Check that this design was on the panel, its supply, and the driver's grey levels",
			where(t.Ramp.Name, 0), was.Name, why)
	}
	l.noise, l.InNits, l.AmbientNits = m.Noise, t.Ramp.InNits, cmp.Or(p.AmbientNits, t.Ramp.AmbientNits)
	l.Driver.StepOhms = m.StepOhms()
	l.keepEnds(t.Was, was, normallyWhite)
	if err := l.judgeStrays(m, t.Ramp); err != nil {
		return nil, err
	}
	return l, l.fitCell(m)
}

// keepEnds fills in the end points and the centres that no option moves: those first asked for, so
// that they do not creep from round to round, or else those that were measured.
func (l *learntPanel) keepEnds(asked *panel.Panel, was Table, normallyWhite bool) {
	cellV, centersV := halves(voltsOf(was), normallyWhite)
	blackV, whiteV := cellV[0], cellV[len(cellV)-1]
	const nearV = 0.05 // farther off, the design was changed since
	if asked != nil && math.Abs(num.Or(asked.BlackV, -1)-blackV) < nearV && math.Abs(num.Or(asked.WhiteV, -1)-whiteV) < nearV {
		blackV, whiteV = *asked.BlackV, *asked.WhiteV
		if len(asked.PairCentersV) == len(centersV) && floats.Distance(asked.PairCentersV, centersV, math.Inf(1)) < nearV {
			centersV = asked.PairCentersV
		}
	}
	if l.BlackV, l.WhiteV, l.PairCentersV = cmp.Or(l.BlackV, &blackV), cmp.Or(l.WhiteV, &whiteV), nil; l.CenterV == nil {
		l.PairCentersV = centersV
	}
}

// refuseDisagreement lets readings of one level disagree only if the fit has left the wrong ones out.
func (l *learntPanel) refuseDisagreement(ramp panel.Ramp, m *learn.Model, fits bool) error {
	last := len(l.fitted) - 1
	if fits {
		var lost []panel.Reading
		for _, s := range m.Strays {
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
		text := fmt.Sprintf("the reading %s at level %s, %s, is far off the curve of the others, which gives %.4g", show.Number(r.Light), show.Number(r.Level), at, s.Expected)
		if len(l.Learnt.Rounds) == 1 && (r.Level == ramp.Bottom || r.Level == ramp.Top) {
			return fmt.Errorf("%s%s; black and white anchor the picture, so measure it again", where(ramp.Name, 0), text)
		}
		l.findings.warn("stray-reading", "Left out: %s. Measure it again; if it stays, check the voltages of the pins near it.", text)
	}
	return nil
}

// fitCell samples the model, as far as the end points need it.
func (l *learntPanel) fitCell(m *learn.Model) (err error) {
	const samples = 120
	fromV, toV := max(min(m.MinV, *l.BlackV, *l.WhiteV)-1e-6, 0), min(max(m.MaxV, *l.BlackV, *l.WhiteV)+1e-6, MaxVolts)
	light := m.Light
	if least, _ := measuredShares(l.Learnt); least > 0 {
		light = aboveZero(m)
	}
	var points []panel.Point
	for _, volts := range floats.Span(make([]float64, samples+1), fromV, toV) {
		points = append(points, panel.Point{Volts: volts, Light: light(volts)})
	}
	points[samples].Volts = toV // to the last bit
	if l.Cell, err = panel.FitCell(points); err != nil {
		return fmt.Errorf("%sthis ramp does not rise with the level as a panel's does: %w", where(l.Learnt.Rounds[len(l.Learnt.Rounds)-1].Name, 0), err)
	}
	return nil
}

// aboveZero is for a panel whose black was not measured. Below the darkest reading the model's slope
// would lead below zero, so there the luminance dies away instead.
func aboveZero(m *learn.Model) func(volts float64) float64 {
	darkest := min(m.Light(m.MinV), m.Light(m.MaxV))
	return func(volts float64) float64 {
		light := m.Light(volts)
		if light >= darkest || darkest <= 0 {
			return light
		}
		return darkest * math.Exp(light/darkest-1)
	}
}

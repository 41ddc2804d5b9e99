package design

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/learn"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/calc/sweeps"
	"github.com/tapgen/tapgen/panel"
)

// Tune learns a panel from measured ramps, and returns its best picture on o.Part. o.Panel needs
// no cell: it gives the driver and the tone curve, and may move the end points and the centre.
// The result keeps the measurements, for the next round. For a lot, it is the one design with the
// least worst error over all units.
//
// The same part keeps its pins. A programmable one keeps its references too, unless the options
// give others, or leave them free and no codes can meet the rules with them.
func Tune(o Options, t Trial) (*Result, error) {
	was, err := t.outputs()
	if err != nil {
		return nil, err
	}
	p := num.Or(o.Panel, panel.Panel{})
	if pins := len(p.Driver.Greys); 2*pins != len(was.Targets) {
		return nil, errOtherDriver(was.Name, len(was.Targets), pins)
	}
	ramps, err := gradeForTuning(p, t.ramps())
	if err != nil {
		return nil, err
	}
	const learning = 0.6 // its share of the time
	l, err := learnPanel(p, t, was, stage{o.Progress, 0, learning})
	if err != nil {
		return nil, err
	}
	o.Panel, o.Objective, o.History = &l.Panel, BestPicture, o.History.beforeTuning()
	o.Progress, o.findCostliest = stage{o.Progress, learning, 1}, true
	if o.VCOMV != nil && *o.VCOMV != num.Or(was.VCOMV, *o.VCOMV) { // a new one is for every VCOM output
		was.VCOM2V = nil
	}
	was = was.forPart(o.Part)
	r, err := t.solve(o, was)
	if err != nil {
		return nil, err
	}
	if r.Tune, err = t.report(r, l, was, ramps); err != nil {
		return nil, err
	}
	if err := l.fillRange(r); err != nil {
		return nil, err
	}
	t.addNotes(r, l)
	for _, g := range ramps {
		g.keepFindings(r, l)
	}
	r.keep(AboutPanel, l.findings)
	r.keep(AboutSettings, judgeOddUnit(r))
	return r, nil
}

func (t Trial) ramps() []panel.Ramp {
	if len(t.Units) > 0 {
		return t.Units
	}
	return []panel.Ramp{t.Ramp}
}

// A gradedRamp is one of the trial's, and how it did.
type gradedRamp struct {
	panel.Ramp
	grade *panel.Grade
}

// gradeForTuning refuses a ramp whose black or white cannot anchor the tone curve.
func gradeForTuning(p panel.Panel, ramps []panel.Ramp) (graded []gradedRamp, err error) {
	for _, ramp := range ramps {
		at := where(ramp.Name, 0)
		grade, err := p.Grade(ramp)
		if err != nil {
			return nil, fmt.Errorf("%s%w", at, err)
		}
		if text, isSure := sweeps.LostBlack(columnsOf(ramp)); isSure { // tuning would make the panel undo that
			return nil, errors.New(at + text)
		}
		last, before := grade.Levels[len(grade.Levels)-1], grade.Levels[len(grade.Levels)-2]
		switch {
		case grade.WhiteEstimated:
			return nil, fmt.Errorf("%sthe ramp has no white: it ends at level %g of %g; black and white anchor the tone curve, so measure that too", at, last.Grey, ramp.Top)
		case before.Signal > 0.9 && last.Light > 2*before.Light: // no other reading could tell
			return nil, fmt.Errorf("%sthe reading %.4g at level %g is more than twice that at level %g; measure both again", at, last.Light, last.Grey, before.Grey)
		}
		if share, text := flatTop(ramp); share >= sweeps.FlatTopError {
			return nil, errors.New(at + text)
		}
		graded = append(graded, gradedRamp{ramp, grade})
	}
	return graded, nil
}

// flatTop returns the share of the scale that has the brightest reading, and the message for that.
func flatTop(ramp panel.Ramp) (share float64, text string) {
	levels, lights := columnsOf(ramp)
	from, share := sweeps.FlatTop(levels, lights)
	return share, sweeps.FlatTopText(from, slices.Max(lights))
}

// worthwhileDeltaL is the least change that a meter's noise does not hide.
const worthwhileDeltaL = 0.15

func (t Trial) report(r *Result, l *learntPanel, was Table, ramps []gradedRamp) (*TuneReport, error) {
	before, err := l.Picture(voltsOf(was), nil)
	if err != nil {
		return nil, err
	}
	free, next := *r.Picture.FreeDeltaL, r.Picture.MaxDeltaL
	if !t.samePart(r.Spec) { // its steps say nothing of what the measured board could do
		next = free
	}
	worst := slices.MaxFunc(ramps, func(a, b gradedRamp) int { return cmp.Compare(a.grade.MaxDeltaL, b.grade.MaxDeltaL) })
	return &TuneReport{
		Round:          len(l.Learnt.Rounds) + l.Learnt.LotRounds,
		MeasuredDeltaL: worst.grade.MaxDeltaL,
		BeforeDeltaL:   before.MaxDeltaL,
		ExpectedDeltaL: r.Picture.MaxDeltaL,
		NormallyWhite:  *l.BlackV > *l.WhiteV,
		NoisePct:       l.noise * 100,
		Changes:        t.changes(r, was),
		Done:           before.MaxDeltaL-next < worthwhileDeltaL,
		DriverLimited:  r.Lot == nil && free >= 0.5 && r.Picture.MaxDeltaL-free < worthwhileDeltaL,
		Levels:         measuredPoints(worst.grade, worst.Ramp, float64(len(r.Picture.Levels)-1), l.leftOut),
	}, nil
}

func (t Trial) addNotes(r *Result, l *learntPanel) {
	r.InputNotes = append(r.InputNotes, l.inputNotes...)
	r.Notes = append(r.Notes, l.notes...)
	r.Notes = append(r.Notes, fmt.Sprintf("The panel is a model, learnt from %s with %.1f %% of noise. Measure again to confirm it.", show.Count(len(l.Learnt.Rounds)+len(l.Lot()), "ramp"), r.Tune.NoisePct))
	if !t.samePart(r.Spec) {
		r.Notes = append(r.Notes, "Assumed: the panel got exactly the voltages of the measured design. A prototype's own error passes into this one, unless its outputs are read with a voltmeter and given as a table.")
	}
}

// keepFindings adds the doubts about the ramp. In a lot, each names its unit.
func (g gradedRamp) keepFindings(r *Result, l *learntPanel) {
	unit := ""
	if r.Lot != nil {
		unit = g.Name
	}
	r.InputNotes = append(r.InputNotes, g.Notes...)
	fitted := *g.grade // a reading that was left out has a finding of its own
	fitted.Levels = only(fitted.Levels, func(level panel.GradedLevel) bool { return !slices.Contains(l.leftOut, level.Grey) })
	grade := beyondNoise(fitted, l.noise)
	if peak, isPastPeak := peakOf(g.Ramp); isPastPeak { // and so has a peak
		grade.Reversed = only(grade.Reversed, func(level float64) bool { return level < peak })
	}
	r.keep(AboutSettings, judgeGreyOrder(grade).ofUnit(unit))
	f := append(inputWarnings(g.Warnings), judgeMeterBlack(g.Ramp)...) // the ramp stays in every later fit
	if share, text := flatTop(g.Ramp); share >= sweeps.FlatTopWarning {
		f.warn("meter-range", "In the ramp, %s.", text)
	}
	if g.Readings[0].Sent != nil {
		f.warn("input", "The ramp was measured through a video card's curve. Its green one was taken as what the panel got; measure with a straight curve to be sure.")
	}
	r.keep(AboutPanel, append(f, judgeVideoSteps(g.Ramp)...).ofUnit(unit))
}

// ofUnit puts the name of a unit, if there is one, before each message.
func (f findings) ofUnit(name string) findings {
	if name == "" {
		return f
	}
	named := slices.Clone(f)
	for i := range named {
		named[i].Message = show.Text(name) + ": " + named[i].Message
	}
	return named
}

// measuredPoints puts the levels on the driver's scale. Of a long ramp it keeps even ones, and the worst.
func measuredPoints(g *panel.Grade, ramp panel.Ramp, white float64, leftOut []float64) (points []Point) {
	every := (len(g.Levels) + mostReadings - 1) / mostReadings
	for i, l := range g.Levels {
		if i%every == 0 || i == len(g.Levels)-1 || l.Grey == g.WorstLevel {
			points = append(points, Point{panelShare(ramp, l.Grey) * white, l.DeltaL, slices.Contains(leftOut, l.Grey)})
		}
	}
	return points
}

// beforeTuning returns what a round of tuning inherits. The panel is learnt from the measured design,
// so a reader's doubts about that design become doubts about the panel. Stray readings, a peak
// and doubts about the polarity are found again.
func (h *History) beforeTuning() *History {
	rest := &History{Flicker: h.flicker()}
	for _, k := range num.Or(h, History{}).Findings {
		if k.Code == "input" {
			k.About = AboutPanel
		}
		replaced := k.About == AboutSettings || k.About == AboutResistors
		foundAgain := slices.Contains([]string{"stray-reading", "polarity-guess", "past-peak"}, k.Code)
		if !replaced && !foundAgain {
			rest.Findings = append(rest.Findings, k)
		}
	}
	return rest
}

// beyondNoise keeps the levels that reverse by more than the meter explains. The model always rises, and cannot
// show them.
func beyondNoise(g panel.Grade, noise float64) *panel.Grade {
	graded := g.Reversed
	g.Merged, g.Reversed = nil, nil
	for i, l := range g.Levels[1:] {
		_, reverses := slices.BinarySearch(graded, l.Grey)
		if reverses && g.Levels[i].Light-l.Light > 5*noise*(l.Light+learn.Floor*g.White) {
			g.Reversed = append(g.Reversed, l.Grey)
		}
	}
	return &g
}

func voltsOf(t Table) (volts []float64) {
	for _, target := range t.Targets {
		volts = append(volts, target.Volts)
	}
	return volts
}

// errOtherDriver takes the driver's pins for one polarity.
func errOtherDriver(file string, outputs, pins int) error {
	remedy := "check that this is the panel's driver"
	if outputs > 2*pins {
		remedy += ", and mark the other outputs as unused"
	}
	return fmt.Errorf("%s%d outputs are in use, but the driver has %s for each polarity and needs %d; %s",
		where(file, 0), outputs, show.Count(pins, "reference pin"), 2*pins, remedy)
}

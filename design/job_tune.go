package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/learn"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

// Tune learns a panel from measured ramps, and returns its best picture on o.Part. o.Panel needs
// no cell: it gives the driver and the tone curve, and may move the end points and the centre.
// The result keeps the measurements, for the next round.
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
		return nil, fmt.Errorf("%s%d outputs are in use, but the driver has %s for each polarity and needs %d; mark spare outputs as unused",
			where(was.Name, 0), len(was.Targets), show.Count(pins, "reference pin"), 2*pins)
	}
	grade, err := p.Grade(t.Ramp)
	if err != nil {
		return nil, fmt.Errorf("%s%w", where(t.Ramp.Name, 0), err)
	}
	last, before := grade.Levels[len(grade.Levels)-1], grade.Levels[len(grade.Levels)-2]
	switch {
	case grade.WhiteEstimated:
		return nil, fmt.Errorf("%sthe ramp has no white: it ends at level %g of %g; black and white anchor the picture, so measure that too", where(t.Ramp.Name, 0), last.Grey, t.Ramp.Top)
	case before.Signal > 0.9 && last.Light > 2*before.Light: // no other reading could tell
		return nil, fmt.Errorf("%sthe reading %.4g at level %g is more than twice that at level %g; measure both again", where(t.Ramp.Name, 0), last.Light, last.Grey, before.Grey)
	}
	l, err := learnPanel(p, t, was)
	if err != nil {
		return nil, err
	}
	o.Panel, o.Objective, o.History = &l.Panel, BestPicture, o.History.beforeTuning()
	if o.VCOMV != nil && *o.VCOMV != num.Or(was.VCOMV, *o.VCOMV) { // a new one is for every VCOM output
		was.VCOM2V = nil
	}
	was = was.forPart(o.Part)
	l.Learnt.Settled = true // until that is known
	r, err := t.solve(o, was)
	if err != nil {
		return nil, err
	}
	measured, err := l.Picture(voltsOf(was), nil)
	if err != nil {
		return nil, err
	}
	// A change of less than this is lost in a meter's noise.
	const worthwhileDeltaL = 0.15
	free, next := *r.Picture.FreeDeltaL, r.Picture.MaxDeltaL
	if !t.samePart(r.Spec) { // its steps say nothing of what the measured board could do
		next = free
	}
	r.Tune = &TuneReport{
		Round: len(l.Learnt.Rounds), MeasuredDeltaL: grade.MaxDeltaL, BeforeDeltaL: measured.MaxDeltaL, ExpectedDeltaL: r.Picture.MaxDeltaL,
		NormallyWhite: *l.BlackV > *l.WhiteV, NoisePct: l.noise * 100, Changes: t.changes(r, was),
		Done: measured.MaxDeltaL-next < worthwhileDeltaL, DriverLimited: free >= 0.5 && r.Picture.MaxDeltaL-free < worthwhileDeltaL,
	}
	r.Panel.Learnt.Settled = r.Tune.Done
	r.add(judgeUnconfirmed(r, r.Panel.Learnt))
	r.Tune.Levels = measuredPoints(grade, t.Ramp, float64(len(r.Picture.Levels)-1))
	if len(t.Ramp.Readings) > len(l.fitted[len(l.fitted)-1].Readings) {
		r.Notes = append(r.Notes, fmt.Sprintf("The ramp's %d readings were pooled into %d medians.",
			len(t.Ramp.Readings), len(l.fitted[len(l.fitted)-1].Readings)))
	}
	r.InputNotes = append(r.InputNotes, t.Ramp.Notes...)
	r.Notes = append(r.Notes, fmt.Sprintf("The panel is a model, learnt from %s with %.1f %% of noise. Measure again to confirm it.", show.Count(r.Tune.Round, "ramp"), r.Tune.NoisePct))
	if !t.samePart(r.Spec) {
		r.Notes = append(r.Notes, "Assumed: the panel got exactly the voltages of the measured design. A prototype's own error passes into this one, unless its outputs are read with a voltmeter and given as a table.")
	}
	r.keep(AboutSettings, judgeRamp(beyondNoise(*grade, l.noise), t.Ramp))
	if t.Ramp.Readings[0].Sent != nil {
		l.findings.warn("input", "The ramp was measured through a video card's curve. Its green one was taken as what the panel got; measure with a straight curve to be sure.")
	}
	r.keep(AboutPanel, append(l.findings, judgeVideoSteps(t.Ramp)...))
	return r, nil
}

// measuredPoints puts the levels on the driver's scale. Of a long ramp it keeps even ones, and the worst.
func measuredPoints(g *panel.Grade, ramp panel.Ramp, white float64) (points []Point) {
	every := (len(g.Levels) + mostReadings - 1) / mostReadings
	for i, l := range g.Levels {
		if i%every == 0 || i == len(g.Levels)-1 || l.Grey == g.WorstLevel {
			points = append(points, Point{panelShare(ramp, l.Grey) * white, l.DeltaL})
		}
	}
	return points
}

// beforeTuning returns what a round of tuning inherits. The panel is learnt from the measured design,
// so a reader's doubts about that design become doubts about the panel. Every round's stray readings
// are found again.
func (h *History) beforeTuning() *History {
	rest := &History{}
	for _, k := range num.Or(h, History{}).Findings {
		if k.Code == "input" {
			k.About = AboutPanel
		}
		replaced := k.About == AboutSettings || k.About == AboutResistors
		if !replaced && k.Code != "stray-reading" {
			rest.Findings = append(rest.Findings, k)
		}
	}
	return rest
}

// beyondNoise keeps the levels that reverse by more than the meter explains. The model always rises, and cannot show them.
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

// outputs returns the voltages that were on the panel, from the highest down.
func (t Trial) outputs() (Table, error) {
	was := t.Voltages
	if r := t.Design; r != nil {
		if err := r.Validate(); err != nil {
			return was, err
		}
		was = Table{Name: r.Source, Notes: r.InputNotes}
		for _, c := range t.Design.UsedOutputs() {
			was.Targets = append(was.Targets, Target{Label: c.Label, Volts: c.OutputV, CurrentMA: c.CurrentMA})
		}
		if t.MeasuredV != nil && len(t.MeasuredV) != len(was.Targets) {
			return was, fmt.Errorf("%sthe ramp was measured with %d outputs, but this design uses %d; measure again",
				where(r.Source, 0), len(t.MeasuredV), len(was.Targets))
		}
		for i, volts := range t.MeasuredV {
			was.Targets[i].Volts = volts
		}
		for _, f := range r.Findings {
			if f.Code == "fingerprint" {
				return was, fmt.Errorf("%s%s", where(r.Source, 0), f.Message)
			} else if f.Code == "input" {
				was.Warnings = append(was.Warnings, f.Message)
			}
		}
		if r.SupplyFrom != Default {
			was.SupplyV = &r.SupplyV
		}
		was.VCOMV, was.VCOM2V = r.CommonVoltages()
	}
	if err := was.validate(); err != nil {
		return was, err
	}
	was.Targets = falling(was)
	for i := range was.Targets {
		was.Targets[i].ToleranceMV = nil // they were about the old voltages
	}
	return was, nil
}

// samePart reports whether the next design is for the board that was measured.
func (t Trial) samePart(p *part.Part) bool {
	if t.Design == nil || t.Design.Part != cmp.Or(p, defaultPart()).Name {
		return false
	}
	unmadeMask := t.Design.Regulator != nil && t.MeasuredV != nil
	return !unmadeMask
}

func (t Trial) solve(o Options, was Table) (*Result, error) {
	if !t.samePart(o.Part) {
		return solvePicture(o, []Table{was}, nil)
	}
	var seats []int
	for _, c := range t.Design.UsedOutputs() {
		seats = append(seats, c.Chip*len(t.Design.Spec.Pins())+exactPin(t.Design.Spec.Pins(), c.Pin))
	}
	board := &board{seats: seats, chips: len(t.Design.Chips)}
	if t.Design.Regulator != nil || t.Design.Spec.FromSupply() {
		return solvePicture(o, []Table{was}, board)
	}
	for chip, c := range t.Design.Chips {
		lowV, highV := o.references(chip)
		board.refs = append(board.refs, tap.Reference{LowV: num.Or(lowV, c.RefLV), HighV: num.Or(highV, c.RefHV)})
	}
	r, err := solvePicture(o, []Table{was}, board)
	if err != nil || !slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Code == "picture-rule" }) {
		return r, err
	}
	board.refs = nil
	moved, err := solvePicture(o, []Table{was}, board)
	if err != nil || !moved.Holds {
		return r, err
	}
	var f findings
	f.warn("references-move", "The measured design's references cannot give this picture, so it has others. Change them on the board, or hold them with {refh} and {refl}.")
	moved.keep(AboutSettings, f)
	return moved, nil
}

func (t Trial) changes(r *Result, was Table) []Change {
	changes := []Change{}
	for i, c := range r.UsedOutputs() {
		change := Change{Label: c.Label, Chip: c.Chip, Pin: c.Pin, ToCode: c.Code, FromV: was.Targets[i].Volts, ToV: c.OutputV}
		if t.samePart(r.Spec) {
			change.FromCode = new(t.Design.UsedOutputs()[i].Code)
		}
		if num.Or(change.FromCode, c.Code) != c.Code || math.Abs(change.ToV-change.FromV) > 1e-6 {
			changes = append(changes, change)
		}
	}
	return changes
}

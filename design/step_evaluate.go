package design

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/tap"
)

// A state is settings on their seats, however they were arrived at.
type state struct {
	refs      []tap.Reference
	outputs   []*Setting // by seat; nil if not known
	vcom      []Setting
	resistors []Resistor // not nil for a trimmed mask
	// given means that no search chose the references, so reach is judged by them alone.
	given bool
}

// evaluate works out all that follows from the settings. seats is nil if there are no targets.
func (j *job) evaluate(s state, t Table, seats seating) (*Result, error) {
	r := &Result{
		FormatVersion: FormatVersion, Part: j.Part.Name, Spec: j.Part, Source: t.Name, SupplyV: j.supplyV,
		SupplyFrom: j.supplyFrom,
		Kept:       []KeptFinding{}, Options: j.Options.clone(), InputNotes: append(append([]string{}, t.Notes...),
			num.Or(j.Panel, panel.Panel{}).Notes...), Resistors: slices.Clone(s.resistors),
	}
	if j.I2CAddress != nil && len(s.refs) > 1 {
		return nil, say.Errorf("{i2c-address} is for a single chip, but this design takes two, which need both addresses; leave it out")
	}
	volts, extraLoadMA := j.outputVolts(s, 1)
	j.fillChannels(r, s, seats, volts)
	for chip, ref := range s.refs {
		c := Chip{RefHV: ref.HighV, RefLV: ref.LowV, StepMV: num.Millivolts(j.ladder.StepV(ref))}
		if bus := j.Part.Bus; bus != nil {
			c.Divider = j.dividerFor(chip, ref, r.Channels)
			if bus.Addresses != nil {
				c.Address = new(num.Or(j.I2CAddress, bus.Addresses[chip]))
			}
		}
		r.Chips = append(r.Chips, c)
	}
	if j.Part.Mask != nil {
		r.Regulator = j.regulatorFor(s.refs[0].HighV, extraLoadMA)
	}
	j.fillVCOM(r, s, t)
	j.fillBudgets(r)
	r.MinSupplyV = j.minSupplyV(r)
	r.Accuracy, r.Thermal = j.accuracy(r.Channels, r.Chips), j.thermal(r)
	pictures, err := j.fillPicture(r)
	if err != nil {
		return nil, err
	}
	r.Fingerprint, r.Conditions, r.Notes = fingerprint(r), j.conditions(r), j.notes(r)
	if err := j.fillSpread(r, pictures); err != nil {
		return nil, err
	}
	r.add(j.judge(r, s, t))
	r.keep(AboutTargets, inputWarnings(t.Warnings))
	r.keep(AboutPanel, inputWarnings(num.Or(j.Panel, panel.Panel{}).Warnings))
	return r, nil
}

func (j *job) fillChannels(r *Result, s state, seats seating, volts []float64) {
	var errs num.Errors
	r.Channels = make([]Channel, 0, len(s.outputs))
	for seat, o := range s.outputs {
		if o == nil {
			continue
		}
		chip, pin := seat/len(j.pins), j.pins[seat%len(j.pins)]
		c := Channel{Chip: chip, Pin: pin.Name, Code: o.Code, OutputV: volts[seat]}
		if s.resistors != nil {
			c.UntrimmedV = new(j.ladder.Volts(s.refs[chip], o.Code))
		}
		switch {
		case seats == nil && !o.Unused:
			c.Used, c.Label, c.CurrentMA = true, cmp.Or(o.Label, pin.Name), num.Copy(o.CurrentMA)
			if len(s.refs) > 1 && j.pinIndex(c.Label) >= 0 {
				c.Label = fmt.Sprintf("chip %d %s", chip, c.Label)
			}
		case seats != nil && seats[seat] != nil:
			t := seats[seat]
			c.Used, c.Label, c.CurrentMA = true, t.Label, num.Copy(cmp.Or(t.CurrentMA, o.CurrentMA))
			c.TargetV, c.ErrorMV, c.ToleranceMV = new(t.Volts), new(num.Millivolts(c.OutputV-t.Volts)), num.Copy(t.ToleranceMV)
			errs.Add(*c.ErrorMV)
		}
		r.Channels = append(r.Channels, c)
	}
	if errs.Count > 0 {
		r.MaxErrorMV, r.RMSErrorMV = &errs.Worst, new(errs.RMS())
	}
}

func (j *job) fillVCOM(r *Result, s state, t Table) {
	if j.vcomV == nil && s.vcom == nil {
		return
	}
	r.VCOM = &VCOM{TargetV: num.Copy(j.vcomV), Outputs: []VCOMOutput{}}
	if j.vcomV != nil {
		r.VCOM.From = j.vcomFrom
	}
	if j.Part.VCOM == nil && !j.shared {
		r.VCOM.SecondTargetV = num.Copy(t.VCOM2V)
	}
	for _, v := range s.vcom {
		o := VCOMOutput{Pin: v.Pin, Code: v.Code, OutputV: j.ladder.Volts(s.refs[0], v.Code)}
		if j.vcomV != nil {
			o.TargetV = num.Copy(j.ownVCOM(v.Pin))
			o.ErrorMV = new(num.Millivolts(o.OutputV - *cmp.Or(o.TargetV, j.vcomV)))
		}
		r.VCOM.Outputs = append(r.VCOM.Outputs, o)
	}
}

// load returns a channel's current, or nil if it is unknown. A spare drives nothing.
func (c Channel) load() *float64 {
	if !c.Used {
		return new(0.0)
	}
	return c.CurrentMA
}

// pictureVolts returns the outputs and their targets, from the highest down.
func pictureVolts(r *Result) (outputV, targetV []float64) {
	for _, c := range r.UsedOutputs() {
		outputV = append(outputV, c.OutputV)
		if c.TargetV != nil {
			targetV = append(targetV, *c.TargetV)
		}
	}
	return outputV, targetV
}

// fillPicture returns the picture of each unit.
func (j *job) fillPicture(r *Result) (each []*panel.Picture, err error) {
	if j.Panel == nil {
		return nil, nil
	}
	each, err = j.Panel.Pictures(pictureVolts(r))
	if err == nil {
		r.Picture, r.Panel = panel.Worst(each), clonePanel(*j.Panel)
		r.Lot, err = lotOf(*j.Panel, each)
	}
	if err != nil {
		return nil, fmt.Errorf("%s%w", where(r.Source, 0), err)
	}
	if j.Panel.Learnt != nil {
		r.Panel.Learnt = num.Copy(j.Panel.Learnt)
		r.Panel.Learnt.Settled = isConfirmed(*j.Panel, each)
	}
	return each, nil
}

// fingerprint must never change: saved forms and results are checked against it.
func fingerprint(r *Result) string {
	text := fmt.Append(nil, r.Part)
	for _, c := range r.Chips {
		text = fmt.Appendf(text, " %.0f:%.0f", math.Round(c.RefLV*1e6), math.Round(c.RefHV*1e6))
	}
	for _, c := range r.Channels {
		text = fmt.Appendf(text, " %s=%d", c.Pin, c.Code)
	}
	if r.VCOM != nil {
		for _, o := range r.VCOM.Outputs {
			text = fmt.Appendf(text, " %s=%d", o.Pin, o.Code)
		}
	}
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%X-%X", sum[:2], sum[2:4])
}

// evaluateAll judges the settings against every table and joins the results.
func (j *job) evaluateAll(s state, tables []Table, seatings []seating) (*Result, error) {
	if len(tables) == 0 {
		r, err := j.evaluate(s, Table{}, nil)
		if err != nil {
			return nil, err
		}
		return r, j.recall(r)
	}
	var results []*Result
	for i, t := range tables {
		r, err := j.evaluate(s, t, seatings[i])
		if err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	r := results[0]
	if len(tables) > 1 {
		var err error
		if r, err = j.share(results, tables); err != nil {
			return nil, err
		}
	}
	isPlainMask := r.Regulator != nil && s.resistors == nil
	if j.Sweep && isPlainMask && j.Objective != BestPicture {
		r.Sweep = j.sweep(seatings, r.Regulator.VregV)
	}
	if tightest, unstated := j.tolerances(seatings); tightest < unstated && slices.ContainsFunc(r.Channels,
		func(c Channel) bool { return c.TargetV != nil && c.ToleranceMV == nil }) {
		r.Notes = append(r.Notes, fmt.Sprintf("Assumed: targets without a tolerance are weighed as if it were %s mV.",
			show.Fixed(unstated, 1)))
	}
	return r, j.recall(r)
}

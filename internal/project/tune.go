package project

import (
	"errors"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/panel"
)

// Tune learns the panel from the project's ramp, and gives the next design, on the project's part.
func (p Project) Tune() (*Design, error) {
	m := p.History.Measurement
	if m == nil && p.Given.OneUnit {
		return nil, say.Errorf("{one-unit} needs that unit's ramp: give {measured}")
	}
	if m == nil && p.flicker != nil {
		return p.balance()
	}
	if m == nil {
		return nil, say.Errorf("tune needs the grey ramp that was measured with this design: give {measured}, or {flicker} for VCOM")
	}
	t, err := p.trial()
	if err != nil {
		return nil, err
	}
	p.takeRamps(&t, *m)
	if t.Design != nil && m.OutputsV != nil && !slices.Equal(m.OutputsV, OutputsV(t.Design)) {
		t.MeasuredV = m.OutputsV
	}
	v := p.Values()
	if v.Normally != "" {
		t.NormallyWhite = new(v.Normally == "white")
	}
	if v.OneUnit {
		if err := startUnitAfresh(&t); err != nil {
			return nil, err
		}
	}
	o := p.options(v, p.Part)
	if o.Panel, err = p.panelToLearn(v); err != nil {
		return nil, err
	}
	if first, _ := t.Design.CommonVoltages(); first != nil && !p.Given.Has("vcom") && *first != num.Or(o.VCOMV, *first) {
		o.VCOMV = nil // its code was set by hand since
	}
	r, err := p.tuneAndBalance(o, t)
	if err != nil {
		return nil, err
	}
	p.moveTargets(r)
	p.panelFiles.driver = nil // the learnt panel has it
	return p.designOf(r), nil
}

// startUnitAfresh forgets what was learnt of other units. Their type's polarity, end points and centres stay.
func startUnitAfresh(t *design.Trial) error {
	if len(t.Units) > 1 {
		return say.Errorf("{one-unit} takes one ramp, but got %d; run tune once for each", len(t.Units))
	}
	if t.Was == nil || t.Was.Learnt == nil {
		return nil
	}
	was := *t.Was
	was.Learnt, t.Was = &panel.Learnt{InDoubt: was.Learnt.InDoubt}, &was
	return nil
}

// OutputsV returns the voltages that a design gives the panel, from the highest down.
func OutputsV(r *design.Result) (volts []float64) {
	for _, c := range r.UsedOutputs() {
		volts = append(volts, c.OutputV)
	}
	return volts
}

// trial returns what was on the panel. In a table that has both, the codes outrank the voltages.
func (p *Project) trial() (t design.Trial, err error) {
	if p.File.Panel.Cell != nil {
		t.Was = &p.File.Panel
	}
	p.Given.Sheet, _ = p.sheets()
	measured := *p
	switch {
	case p.changesPart(p.Part): // then the options are for the next design
		measured.Given = p.Given.Without(func(f option.Field) bool { return f.Group != option.Reading })
		if measured.Part, err = p.partNamed(p.File.Part); err != nil {
			return t, err
		}
	case p.IsSaved(): // and so are new references
		measured.Given = p.Given.Without(func(f option.Field) bool { return Steers(f.Option) && f.Name != "ignore-pin-names" })
	}
	if !p.IsSaved() {
		err := measured.ReadTargets()
		if err != nil && !errors.Is(err, read.ErrHoldsCodes) {
			return t, err
		}
		if err == nil && !read.HasCodes(p.source.Table, p.reading(OwnFile)) {
			p.Targets, t.Voltages = measured.Targets, measured.Tables()[0]
			return t, nil
		}
		measured.Targets = nil
		if err := measured.ReadSettings(); err != nil {
			return t, err
		}
	}
	p.Targets = measured.Targets
	t.Design, err = measured.CheckCodes()
	return t, err
}

// panelToLearn has the driver and the tone curve. A saved panel's end points, and the centre of a design
// that did not keep to it, come with the trial; only the user's word moves them.
func (p *Project) panelToLearn(v Values) (*panel.Panel, error) {
	wanted, given := v.Panel, p.Given.Panel
	if wanted.Cell != nil {
		wanted.Cell, wanted.BlackV, wanted.WhiteV = nil, given.BlackV, given.WhiteV
		if p.File.Design.Objective != design.BestPicture {
			wanted.CenterV, wanted.CenterShiftV = given.CenterV, given.CenterShiftV
		}
	}
	switch {
	case p.panelFiles.driver != nil:
		wanted.Driver = *p.panelFiles.driver
	case wanted.Learnt != nil:
		wanted.Driver = wanted.Learnt.Driver
	case wanted.Driver.Greys == nil:
		return nil, say.Errorf("tune needs the grey levels of the source driver's reference pins: give {driver}, a table with the header grey and a row for each pin of one polarity, such as 0, 63, 127, 191 and 255")
	}
	wanted.Notes = p.panelFiles.notes
	return &wanted, nil
}

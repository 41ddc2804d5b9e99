package app

import (
	"errors"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// Tune learns the panel from a ramp that was measured with a design, and gives the next design.
func Tune(q Request) (*Outcome, error) { return run("tune", q, (*work).tune) }

func (w *work) tune() (*Outcome, error) {
	s, err := w.source()
	if err != nil {
		return nil, err
	}
	if w.Measured == nil {
		return nil, say.Errorf("tune needs the grey ramp that was measured with this design: give {measured}")
	}
	o, err := w.nextOptions(s.Saved)
	if err != nil {
		return nil, err
	}
	t, err := w.trial(s, o)
	if err != nil {
		return nil, err
	}
	reading := w.Reading
	if s.Saved == nil && s.Sheets != nil { // it names the sheet of the job's own file
		reading.Sheet = ""
	}
	if t.Ramp, err = w.ramp(*w.Measured, reading); err != nil {
		return nil, err
	}
	if o.Panel, err = w.panelToLearn(s.Saved); err != nil {
		return nil, err
	}
	hear(o.Panel, table.Report{Name: t.Ramp.Name, Notes: t.Ramp.Notes, Warnings: t.Ramp.Warnings})
	t.Ramp.Notes, t.Ramp.Warnings = nil, nil // the panel has them now, with the file's name
	if w.Normally != "" {
		t.NormallyWhite = new(w.Normally == "white")
	}
	r, err := design.Tune(o, t)
	if err != nil {
		return nil, err
	}
	return w.verdict(r, w.reviewFormats(r))
}

// nextOptions returns the part and the conditions of the next design. Another part takes over
// only those of the board.
func (w *work) nextOptions(saved *design.Saved) (o design.Options, err error) {
	name, was := w.Part, design.Options{}
	if saved != nil {
		if was = saved.Stated(); !w.direct("part") || strings.EqualFold(name, saved.Part) {
			name, was.RefHV, was.RefLV, was.RefH2V, was.RefL2V = saved.Part, saved.Fixed.RefHV, saved.Fixed.RefLV, saved.Fixed.RefH2V, saved.Fixed.RefL2V
		} else {
			was = design.Options{SupplyV: was.SupplyV, SupplyTolPct: was.SupplyTolPct, AmbientC: was.AmbientC, VCOMV: was.VCOMV}
		}
	}
	p, err := w.part(name)
	if err != nil {
		return o, err
	}
	o = w.over(was).Design
	o.Spread, o.Objective = o.Spread || w.asksSpread(), ""
	return w.forPart(o, p)
}

// trial returns what was on the panel. In a table that has both, the codes outrank the voltages.
func (w *work) trial(s read.Content, next design.Options) (t design.Trial, err error) {
	o := design.Options{Part: next.Part, SupplyV: next.SupplyV, VCOMV: next.VCOMV, I2CAddress: next.I2CAddress, IgnorePinNames: next.IgnorePinNames}
	if s.Saved == nil {
		o.VregV, o.RefHV, o.RefLV, o.RefH2V, o.RefL2V = next.VregV, next.RefHV, next.RefLV, next.RefH2V, next.RefL2V
		if t.Voltages, err = w.targetsIn(s, o); !errors.Is(err, read.ErrHoldsCodes) && (err != nil || !s.HasCodes(w.Reading)) {
			return t, err
		}
	} else if t.Was = s.Saved.Options.Panel; !strings.EqualFold(s.Saved.Part, next.Part.Name) {
		was := s.Saved.Stated()
		o = design.Options{SupplyV: was.SupplyV, VCOMV: was.VCOMV, I2CAddress: was.I2CAddress}
		if o.Part, err = w.part(s.Saved.Part); err != nil {
			return t, err
		}
	}
	settings, err := s.Settings(w.Reading, o)
	if err == nil {
		t.Design, err = design.Check(o, settings)
	}
	return t, err
}

// panelToLearn has the driver and the tone curve, and the end points only if the request moves them.
func (w *work) panelToLearn(saved *design.Saved) (*panel.Panel, error) {
	was := num.Or(saved, design.Saved{}).Options
	p := w.over(was).Panel
	p.Cell, p.BlackV, p.WhiteV = nil, w.Panel.BlackV, w.Panel.WhiteV
	if was.Objective != design.BestPicture { // it did not keep to a centre
		p.CenterV, p.CenterShiftV = w.Panel.CenterV, w.Panel.CenterShiftV
	}
	if p.Learnt != nil {
		p.Driver = p.Learnt.Driver
	}
	if w.Driver != nil {
		if err := w.readDriver(&p, table.Options{Encoding: w.Reading.Encoding, Ledger: w.Reading.Ledger}); err != nil {
			return nil, err
		}
	} else if p.Driver.Greys == nil {
		return nil, say.Errorf("tune needs the grey levels of the source driver's reference pins: give {driver}")
	}
	return &p, w.needDICOM(p)
}

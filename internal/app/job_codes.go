package app

import (
	"cmp"
	"io"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/render/report"
)

// Codes gives bus-ready data for a programmable part.
func Codes(q Request) (*Outcome, error) { return run("codes", q, (*work).codes) }

func (w *work) codes() (*Outcome, error) {
	s, err := w.source()
	if err != nil {
		return nil, err
	}
	var r *design.Result
	switch {
	case w.Match:
		r, err = w.matchMask(s)
	case s.Saved != nil && s.Saved.Part == defaultMask():
		err = say.Errorf("%s: this is a mask; add {match} mask to give a programmable {part} its voltages", s.Name)
	default:
		r, err = w.ownResult(s)
	}
	if err != nil {
		return nil, err
	}
	own := s.Framing(r.Spec) // the request's word comes first
	own.Mode, own.ByteOrder = cmp.Or(w.Bus.Mode, own.Mode), cmp.Or(w.Bus.ByteOrder, own.ByteOrder)
	own.Oscillator, own.BandgapTrimMV = cmp.Or(w.Bus.Oscillator, own.Oscillator), cmp.Or(w.Bus.BandgapTrimMV, own.BandgapTrimMV)
	own.Bank = cmp.Or(w.Bus.Bank, own.Bank)
	if err := r.Encode(own); err != nil {
		return nil, err
	}
	if err := chip.PermitAll(r); err != nil { // a script or firmware will send them
		return nil, err
	}
	return w.verdict(r, append(w.dataFormats(r, report.BriefCodes, report.Codes), formatOf("hex", ".hex", report.Hex, r), formatOf("c", ".h", report.CHeader, r),
		Format{"i2ctransfer", ".sh", func(out io.Writer) error { return report.I2CTransfer(out, r, num.Or(w.I2CBus, 1)) }}))
}

// matchMask designs the mask, or takes a saved one, and then solves for its outputs. Each of
// the two steps gets the options that apply to its part.
func (w *work) matchMask(s read.Content) (*design.Result, error) {
	programmable, err := w.part(w.Part)
	if err != nil {
		return nil, err
	}
	name := defaultMask()
	if s.Saved != nil {
		name = s.Saved.Part
	}
	maskPart, err := w.part(name)
	if err != nil {
		return nil, err
	}
	o, err := w.conditions(s.Saved)
	if err := cmp.Or(err, o.ValidateAmong(maskPart, programmable)); err != nil {
		return nil, err
	}
	mask, err := w.result(s, o.Among(maskPart))
	if err != nil {
		return nil, err
	}
	return design.Match(o.Among(programmable), mask)
}

package main

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/render/report"
	"github.com/tapgen/tapgen/part"
)

func codesCommand() command {
	return command{
		name: "codes", args: "FILE", summary: "write bus-ready data for a programmable part", run: codes,
		examples: `tapgen codes targets.csv --part el5625 --refl 0 --refh 15 --format hex
tapgen codes targets.csv --part el5226 --mode register -o gamma.h
tapgen codes mask.json --part buf20800 --match mask --format i2ctransfer

--format: text, json, csv, hex, c, i2ctransfer. -o: .txt, .json, .csv, .hex, .h, .sh.`,
		flags: slices.Concat(partFlags, []string{"match", "mode", "byte-order", "osc", "bandgap-trim", "i2c-bus"}, conditionFlags, referenceFlags, maskFlags, fileFlags),
	}
}

func codes(c *call) error {
	bus := design.BusOptions{
		Mode:       part.Mode(c.choice("mode", string(part.Standard), string(part.Register), string(part.Burst))),
		ByteOrder:  part.ByteOrder(c.choice("byte-order", string(part.HighFirst), string(part.LowFirst))),
		Oscillator: c.choice("osc", "internal", "external"), BandgapTrimMV: c.number("bandgap-trim", units.Millivolt),
	}
	busNumber, match := valueOr(c.count("i2c-bus", 0), 1), c.choice("match", "mask") != ""
	s, err := c.source()
	if err != nil {
		return err
	}
	result := c.codesResult
	if match {
		result = c.matchMask
	}
	r, err := result(s)
	if err != nil {
		return err
	}
	if err := r.Encode(bus); err != nil {
		return err
	}
	return c.deliver(r, append(c.dataFormats(r, report.Codes),
		format{"hex", ".hex", func(w io.Writer) error { return report.Hex(w, r) }},
		format{"c", ".h", func(w io.Writer) error { return report.CHeader(w, r) }},
		format{"i2ctransfer", ".sh", func(w io.Writer) error { return report.I2CTransfer(w, r, busNumber) }}))
}

func (c *call) codesResult(s source) (*design.Result, error) {
	if s.saved != nil && s.saved.Part == part.Names()[0] {
		return nil, errors.New(s.Name + ": this is a mask; add --match mask to give a programmable --part its voltages")
	}
	o, err := c.sourceOptions(s)
	if err != nil {
		return nil, err
	}
	return s.result(o)
}

// matchMask designs the mask, or takes a saved one, and then solves for its outputs. Each of
// the two steps gets the options that apply to its part.
func (c *call) matchMask(s source) (*design.Result, error) {
	programmable, err := c.part(c.text("part"))
	if err != nil {
		return nil, err
	}
	name, base := "", design.Options{}
	if s.saved != nil {
		name, base = s.saved.Part, s.saved.Options
	}
	maskPart, err := c.part(cmp.Or(name, part.Names()[0]))
	if err != nil {
		return nil, err
	}
	o, err := c.overlay(base)
	if err != nil {
		return nil, err
	}
	if err := o.ValidateAmong(maskPart, programmable); err != nil {
		return nil, err
	}
	mask, err := s.result(o.Among(maskPart))
	if err != nil {
		return nil, err
	}
	return design.Match(o.Among(programmable), mask)
}

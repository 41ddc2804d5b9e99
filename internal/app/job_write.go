package app

import (
	"io"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/part"
)

// Write is [Codes], and on delivery sends the codes to a live chip.
func Write(q Request) (*Outcome, error) { return run("write", q, (*work).write) }

func (w *work) write() (*Outcome, error) {
	if w.BusPath == "" && !w.DryRun {
		return nil, say.Errorf("name the chip's bus, as in {bus} /dev/i2c-1; there is no default. {dry-run} needs none")
	}
	o, err := w.codes()
	if err != nil || w.DryRun {
		return o, err
	}
	if o.Status != Holds && !w.Force {
		o.remark("nothing was sent; {force} sends it all the same")
		return o, nil
	}
	o.late = func(io.Writer) (err error) {
		if o.Result.Sent, err = chip.Send(w.Ports, w.BusPath, o.Result); err == nil && o.Main.Name != "text" {
			o.remark("%s", o.Result.Sent.Message)
		}
		return err
	}
	return o, nil
}

// live returns the settings of the chips on the bus: one, or as many as the targets need.
func (w *work) live() (e design.Saved, err error) {
	if len(w.Inputs) > 0 {
		return e, say.Errorf("check takes a file or {bus}, not both; give the wanted voltages with {targets}")
	}
	if e.Options, err = w.options(read.Content{}); err != nil {
		return e, err
	}
	p := e.Options.Part
	if p.Bus == nil || p.Bus.Read == nil {
		return e, say.Errorf("the %s cannot be read; {bus} needs a {part} whose read format is known, such as buf20800", strings.ToUpper(p.Name))
	}
	pins, addresses := p.Pins(), []int{num.Or(e.Options.I2CAddress, p.Bus.Addresses[0])}
	if w.Targets != nil {
		t, err := w.targets(*w.Targets, e.Options)
		if err != nil {
			return e, err
		}
		if e.Tables = []design.Table{t}; len(t.Targets) > len(pins) {
			addresses = p.Bus.Addresses
		}
	}
	e.Settings.Name = w.BusPath
	for i := range len(addresses) * len(pins) {
		e.Settings.Outputs = append(e.Settings.Outputs, design.Setting{Chip: i / len(pins), Pin: pins[i%len(pins)].Name})
	}
	for _, pin := range num.Or(p.VCOM, part.VCOM{}).Pins {
		e.Settings.Outputs = append(e.Settings.Outputs, design.Setting{Pin: pin})
	}
	offset, err := w.Bus.BankOffset(p)
	if err != nil {
		return e, err
	}
	trial := e.Options // bad input is named before the bus is touched
	trial.Panel, trial.Spread, trial.MinYieldPct = nil, false, nil
	if _, err := design.Check(trial, e.Settings, e.Tables...); err != nil {
		return e, err
	}
	if e.Settings.Notes = []string{"The codes were read from " + chip.Place(w.BusPath, p, addresses) + "."}; p.Bus.Read.Assumed {
		e.Settings.Notes = append(e.Settings.Notes, "Assumed: the read format, "+p.Bus.Read.Source+".")
	}
	return e, chip.Fetch(w.Ports, w.BusPath, p, addresses, offset, e.Settings.Outputs)
}

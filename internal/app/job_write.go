package app

import (
	"io"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/part"
)

// Write is [Codes], and on delivery sends the codes to a live chip.
func Write(q Request) (*Outcome, error) { return run("write", q, (*work).write) }

func (w *work) write() (*Outcome, error) {
	if w.BusPath == "" && !w.DryRun {
		return nil, say.Errorf("name the chip's bus, as in {bus} /dev/i2c-1; there is no default. {dry-run} needs none")
	}
	d, err := w.programmable()
	if err != nil {
		return nil, err
	}
	o, err := w.busData(d)
	if err != nil {
		return nil, err
	}
	if o.Status != Holds && !w.Force && !w.DryRun {
		o.remark("nothing was sent; {force} sends it all the same")
		return o, nil
	}
	o.Hazard, o.AssumedBoard = chip.Hazard(o.Result), AssumedBoard(d)
	o.late = func(io.Writer) error { return w.send(o) }
	return o, nil
}

// AssumedBoard returns the warning that a design's references are not known to be the board's, or nil.
func AssumedBoard(d *project.Design) error {
	var names say.Options
	for _, v := range d.AssumedBoard() {
		names = append(names, v.Name)
	}
	switch {
	case names == nil:
		return nil
	case d.Spec.FromSupply():
		return say.Errorf("these codes are for a supply of %s, which is only the default. On another supply, every output is wrong; give your board's with {vdd}", show.Volts(d.SupplyV))
	}
	return say.Errorf("these codes are for %s, which the search chose. With other references, every output is wrong; solve with your board's %s", project.Voltages(d.AssumedBoard()), names)
}

func (w *work) send(o *Outcome) (err error) {
	for _, warning := range []error{o.AssumedBoard, o.Hazard} {
		if warning != nil {
			w.notify(say.Errorf("warning: %w", warning))
		}
	}
	if w.DryRun {
		return nil
	}
	if o.AssumedBoard != nil && w.Confirm != nil && !w.Confirm("Does the board have those voltages?") {
		return &chip.Fault{Message: "the board's references were not confirmed. No output was written."}
	}
	name := strings.ToUpper(o.Result.Part)
	if o.Hazard != nil && w.Confirm != nil && !w.Confirm("Is the chip on "+w.BusPath+" really the "+name+"?") {
		return &chip.Fault{Message: "the part was not confirmed. No output was written."}
	}
	o.Result.Sent, err = chip.Send(w.Ports, w.BusPath, o.Result)
	if err == nil && o.Main.Name != "text" {
		o.remark("%s", o.Result.Sent.Message)
	}
	return err
}

// buildFromChip is like buildOne, with a live chip in place of the file.
func (w *work) buildFromChip(purpose project.Purpose) (*project.Project, error) {
	if len(w.Inputs) > 0 {
		return nil, say.Errorf("check takes a file or {bus}, not both; give the target voltages with {targets}")
	}
	p, err := w.build(purpose)
	if err != nil {
		return nil, err
	}
	return p, w.readLive(p)
}

// readLive reads the settings of the chips on the bus: one, or as many as the targets need.
func (w *work) readLive(p *project.Project) error {
	bus := p.Part.Bus
	if bus == nil || bus.Read == nil {
		return say.Errorf("the %s cannot be read; {bus} needs a {part} whose read format is known, such as buf20800",
			strings.ToUpper(p.Part.Name))
	}
	addresses := []int{num.Or(p.Given.Design.I2CAddress, bus.Addresses[0])}
	if p.Targets != nil && len(p.Targets[0].Targets) > len(p.Part.Pins()) {
		addresses = bus.Addresses
	}
	offset, err := p.Given.Bus.BankOffset(p.Part)
	if err != nil {
		return err
	}
	p.Settings = unreadSettings(w.BusPath, p.Part, addresses)
	if _, err := p.CheckCodes(); err != nil { // bad input is named before the bus is touched
		return err
	}
	return chip.Fetch(w.Ports, w.BusPath, p.Part, addresses, offset, p.Settings.Outputs)
}

// unreadSettings has every output of the chips at code 0.
func unreadSettings(path string, p *part.Part, addresses []int) *design.Settings {
	s := &design.Settings{Name: path, Notes: []string{"The codes were read from " + chip.Place(path, p, addresses) + "."}}
	if p.Bus.Read.Assumed {
		s.Notes = append(s.Notes, "Assumed: the read format, "+p.Bus.Read.Source+".")
	}
	for i := range addresses {
		for _, pin := range p.Pins() {
			s.Outputs = append(s.Outputs, design.Setting{Chip: i, Pin: pin.Name})
		}
	}
	for _, pin := range num.Or(p.VCOM, part.VCOM{}).Pins {
		s.Outputs = append(s.Outputs, design.Setting{Pin: pin})
	}
	return s
}

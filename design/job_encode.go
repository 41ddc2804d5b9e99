package design

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// Encode fills r.Program. The result must pass [Result.Validate].
func (r *Result) Encode(o BusOptions) error {
	if err := r.Validate(); err != nil {
		return err
	}
	bus, pins := r.Spec.Bus, r.Spec.Pins()
	if bus == nil {
		return say.Errorf("the %s is set by its mask and has no bus; choose a programmable {part}, or use `tapgen form`",
			title(r.Spec))
	}
	p := &Program{Bus: bus.Kind, Notes: []string{}}
	if err := p.frame(r.Spec, o); err != nil {
		return err
	}
	extra, err := p.controlAndVCOM(r, o)
	if err != nil {
		return err
	}
	offset, err := o.BankOffset(r.Spec)
	if err != nil {
		return err
	}
	if bus.Banks != nil {
		p.Bank, p.Notes = new(num.Or(o.Bank, 0)), append(p.Notes, say.Sprintf("These bytes are for bank %d ({bank}).",
			num.Or(o.Bank, 0)))
	}
	for chip, c := range r.Chips {
		var writes []Write
		for _, ch := range r.Channels {
			if ch.Chip == chip {
				writes = append(writes, Write{pins[exactPin(pins, ch.Pin)].Register, ch.Pin, ch.Label, ch.Code, &ch.OutputV})
			}
		}
		if chip == 0 {
			writes = append(writes, extra...)
		}
		for i := range writes {
			writes[i].Register += offset
		}
		if err := p.send(bus, Transfer{Chip: chip, Address: num.Copy(c.Address)}, writes); err != nil {
			return err
		}
	}
	r.Program = p
	return nil
}

// BankOffset returns what the chosen bank adds to a part's registers.
func (o BusOptions) BankOffset(p *part.Part) (int, error) {
	if err := p.Validate(); err != nil {
		return 0, err
	}
	switch banks, bank := num.Or(p.Bus, part.Bus{}).Banks, num.Or(o.Bank, 0); {
	case len(banks) == 0 && o.Bank != nil:
		return 0, say.Errorf("the %s has no banks; leave out {bank}", title(p))
	case len(banks) == 0:
		return 0, nil
	case bank < 0 || bank >= len(banks):
		return 0, say.Errorf("{bank} is %d; allowed for the %s: 0 to %d", bank, title(p), len(banks)-1)
	default:
		return banks[bank], nil
	}
}

func (p *Program) frame(spec *part.Part, o BusOptions) error {
	bus := spec.Bus
	if bus.SPIMode != nil {
		speed := ""
		if bus.MaxHz != nil {
			speed = fmt.Sprintf(", at most %s MHz", show.Number(*bus.MaxHz/1e6))
		}
		p.Notes = append(p.Notes, fmt.Sprintf("The bus is SPI mode %d, most significant bit first%s.", *bus.SPIMode, speed))
	}
	p.Notes = append(p.Notes, bus.Notes...)
	if bus.Kind == part.SPI {
		if o.Mode != "" || o.ByteOrder != "" {
			return say.Errorf("{mode} and {byte-order} are for I²C parts; the %s takes 16-bit words", title(spec))
		}
		return nil
	}
	p.Mode, p.ByteOrder = cmp.Or(o.Mode, bus.Modes[0]), cmp.Or(o.ByteOrder, bus.ByteOrder)
	switch {
	case bus.ByteOrderAssumed != "":
		p.Notes = append(p.Notes, say.Sprintf("Assumption: byte order %s, with the top bits of a code in the low bits of "+
			"the high byte; %s. Check it on the bench; {byte-order} changes it.",
			p.ByteOrder, bus.ByteOrderAssumed))
	case p.ByteOrder != bus.ByteOrder:
		return say.Errorf("{byte-order} is %s; allowed for the %s: %s (%s)",
			show.Quote(string(p.ByteOrder)), title(spec), bus.ByteOrder, bus.Source)
	}
	if bus.LatchBit != nil {
		p.Notes = append(p.Notes, fmt.Sprintf("Bit %d of a chip's last word moves all its outputs together, so send the "+
			"words in order.", *bus.LatchBit))
	}
	if slices.Contains(bus.Modes, part.Standard) && len(bus.Modes) > 1 {
		p.Notes = append(p.Notes, fmt.Sprintf("These bytes are for %s mode; the chip's mode pin must agree.", p.Mode))
	} else if p.Mode != bus.Modes[0] {
		p.Notes = append(p.Notes, fmt.Sprintf("These bytes are for %s mode.", p.Mode))
	}
	return nil
}

func (p *Program) controlAndVCOM(r *Result, o BusOptions) ([]Write, error) {
	var writes []Write
	if vcom := r.Spec.VCOM; vcom != nil && (r.VCOM == nil || len(r.VCOM.Outputs) == 0) {
		p.Notes = append(p.Notes, say.Sprintf("VCOM is not written, because the design has no code for it; "+
			"solve the targets with {vcom} to get one."))
	} else if vcom != nil {
		for _, v := range r.VCOM.Outputs {
			writes = append(writes, Write{vcom.Registers[slices.Index(vcom.Pins, v.Pin)], v.Pin, "VCOM", v.Code, &v.OutputV})
		}
	}
	control := r.Spec.Bus.Control
	if control == nil {
		if o.Oscillator != "" || o.BandgapTrimMV != nil {
			return nil, say.Errorf("the %s has no register for {osc} or {bandgap-trim}", title(r.Spec))
		}
		return writes, nil
	}
	p.Oscillator = cmp.Or(o.Oscillator, "internal")
	if p.Oscillator != "internal" && p.Oscillator != "external" {
		return nil, say.Errorf("{osc} is %s; allowed: internal, external", show.Quote(o.Oscillator))
	}
	value, trimMV, err := control.Value(p.Oscillator == "external", num.Or(o.BandgapTrimMV, 0))
	if err != nil {
		return nil, err
	}
	p.BandgapTrimMV = &trimMV
	label := fmt.Sprintf("%s oscillator, band-gap trim %s mV", p.Oscillator, show.Number(trimMV))
	return append(writes, Write{control.Register, "CONTROL", label, value, nil}), nil
}

func (p *Program) send(bus *part.Bus, to Transfer, writes []Write) error {
	var raw []part.Write
	for _, w := range writes {
		raw = append(raw, part.Write{Register: w.Register, Value: w.Value})
	}
	transfers, err := bus.Encode(raw, p.Mode, p.ByteOrder)
	for _, t := range transfers {
		sent := to
		for _, b := range t.Bytes {
			sent.Bytes = append(sent.Bytes, int(b))
		}
		for _, w := range t.Writes {
			sent.Writes = append(sent.Writes, writes[slices.Index(raw, w)])
		}
		p.Transfers = append(p.Transfers, sent)
	}
	return err
}

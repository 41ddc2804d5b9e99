package design

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/show"
	"github.com/tapgen/tapgen/part"
)

// BusOptions say how codes are sent. The zero value takes the part's defaults.
type BusOptions struct {
	Mode          part.Mode
	ByteOrder     part.ByteOrder
	Oscillator    string // "internal" or "external"
	BandgapTrimMV *float64
}

// A Program is what firmware sends to set a design.
type Program struct {
	Bus           part.BusKind   `json:"bus"`
	Mode          part.Mode      `json:"mode,omitempty"`
	ByteOrder     part.ByteOrder `json:"byte_order,omitempty"`
	Oscillator    string         `json:"oscillator,omitempty"`
	BandgapTrimMV *float64       `json:"bandgap_trim_mv,omitempty"` // the nearest that the bits give
	Transfers     []Transfer     `json:"transfers"`
	Notes         []string       `json:"notes"` // what the bytes assume or leave out
}

// A Transfer is one 16-bit word, or one I²C write.
type Transfer struct {
	Chip    int     `json:"chip"`
	Address *int    `json:"address,omitempty"` // 7-bit I²C
	Bytes   []int   `json:"bytes"`             // after the address; a word's high byte first
	Writes  []Write `json:"writes"`
}

// A Write is the value of one register.
type Write struct {
	Register int      `json:"register"`
	Name     string   `json:"name"` // of the pin, or "CONTROL"
	Label    string   `json:"label"`
	Value    int      `json:"value"`
	OutputV  *float64 `json:"output_v"`
}

// Encode fills r.Program.
func (r *Result) Encode(o BusOptions) error {
	bus := r.Spec.Bus
	if bus == nil {
		return fmt.Errorf("the %s is set by its mask and has no bus; choose a programmable --part, or use `tapgen form`", title(r.Spec))
	}
	p := &Program{Bus: bus.Kind, Notes: []string{}}
	if err := p.frame(r.Spec, o); err != nil {
		return err
	}
	extra, err := p.controlAndVCOM(r, o)
	if err != nil {
		return err
	}
	for chip, c := range r.Chips {
		var writes []Write
		for _, ch := range r.Channels {
			if ch.Chip == chip {
				writes = append(writes, Write{ch.pin.Register, ch.Pin, ch.Label, ch.Code, &ch.OutputV})
			}
		}
		if chip == 0 {
			writes = append(writes, extra...)
		}
		if err := p.send(bus, Transfer{Chip: chip, Address: c.Address}, writes); err != nil {
			return err
		}
	}
	r.Program = p
	return nil
}

func (p *Program) frame(spec *part.Part, o BusOptions) error {
	bus := spec.Bus
	if bus.Kind == part.SPI {
		if o.Mode != "" || o.ByteOrder != "" {
			return fmt.Errorf("--mode and --byte-order are for I²C parts; the %s takes 16-bit words", title(spec))
		}
		return nil
	}
	p.Mode, p.ByteOrder = cmp.Or(o.Mode, bus.Modes[0]), cmp.Or(o.ByteOrder, bus.ByteOrder)
	switch {
	case bus.ByteOrderAssumed != "":
		p.Notes = append(p.Notes, fmt.Sprintf("Assumption: byte order %s, with the top bits of a code in the low bits of the high byte; %s. Check it on the bench; --byte-order changes it.",
			p.ByteOrder, bus.ByteOrderAssumed))
	case p.ByteOrder != bus.ByteOrder:
		return fmt.Errorf("--byte-order is %s; allowed for the %s: %s (%s)", show.Quote(string(p.ByteOrder)), title(spec), bus.ByteOrder, bus.Source)
	}
	if slices.Contains(bus.Modes, part.Standard) && len(bus.Modes) > 1 {
		p.Notes = append(p.Notes, fmt.Sprintf("These bytes are for %s mode; the chip's mode pin must agree.", p.Mode))
	}
	return nil
}

func (p *Program) controlAndVCOM(r *Result, o BusOptions) ([]Write, error) {
	var writes []Write
	if vcom := r.Spec.VCOM; vcom != nil && (r.VCOM == nil || len(r.VCOM.Outputs) == 0) {
		p.Notes = append(p.Notes, "VCOM is not written, because the design has no code for it; solve the targets with --vcom to get one.")
	} else if vcom != nil {
		for _, v := range r.VCOM.Outputs {
			writes = append(writes, Write{vcom.Registers[slices.Index(vcom.Pins, v.Pin)], v.Pin, "VCOM", v.Code, &v.OutputV})
		}
	}
	control := r.Spec.Bus.Control
	if control == nil {
		if o.Oscillator != "" || o.BandgapTrimMV != nil {
			return nil, fmt.Errorf("the %s has no register for --osc or --bandgap-trim", title(r.Spec))
		}
		return writes, nil
	}
	if p.Oscillator = cmp.Or(o.Oscillator, "internal"); p.Oscillator != "internal" && p.Oscillator != "external" {
		return nil, fmt.Errorf("--osc is %s; allowed: internal, external", show.Quote(o.Oscillator))
	}
	value, trimMV, err := control.Value(p.Oscillator == "external", or(o.BandgapTrimMV, 0))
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

// Match solves for the voltages that a mask really gives, so that a programmable prototype
// shows the mask before it is paid for. The mask's findings are carried over.
func Match(o Options, mask *Result) (*Result, error) {
	if mask.Regulator == nil {
		return nil, errors.New("the design to match is not a mask")
	}
	t := Table{Name: mask.Source, SupplyV: &mask.SupplyV, Notes: mask.InputNotes}
	if mask.VCOM != nil {
		t.VCOMV = mask.VCOM.TargetV
	}
	for _, c := range mask.Channels {
		if c.Used {
			t.Targets = append(t.Targets, Target{Label: c.Label, Volts: c.OutputV, CurrentMA: c.CurrentMA})
		}
	}
	r, err := Solve(o, t)
	if err != nil {
		return nil, err
	}
	r.Conditions[0] = mask.Conditions[0] // the supply, with its true origin
	r.Conditions = append(r.Conditions, Condition{"match", fmt.Sprintf("%s mask %s", title(mask.Spec), mask.Fingerprint),
		"given: the targets are its outputs at VREG = " + show.Volts(mask.Regulator.VregV)})
	var carried findings
	for _, f := range mask.Findings {
		carried = append(carried, Finding{f.Severity, f.Code, "In the mask: " + f.Message})
	}
	r.add(carried)
	return r, nil
}

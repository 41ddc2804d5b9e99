package design

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/tap"
)

// This file puts settings that exist, and their targets, on the outputs.

// splitSettings checks each setting, and tells the gamma outputs from VCOM.
func (j *job) splitSettings(given Settings) (gamma, vcom []Setting, err error) {
	for _, o := range given.Outputs {
		name, at := cmp.Or(o.Pin, o.Label), where(given.Name, o.Line)
		if o.Code < 0 || o.Code > j.ladder.MaxCode {
			return nil, nil, fmt.Errorf("%s%s has %s %d, which is out of range; allowed: a whole number from 0 to %d",
				at, name, j.codeWord(), o.Code, j.ladder.MaxCode)
		}
		if fault := checkCurrent(o.CurrentMA); fault != "" {
			return nil, nil, fmt.Errorf("%s%s %s", at, name, fault)
		}
		switch pin := j.vcomPin(name); {
		case slices.ContainsFunc(vcom, func(v Setting) bool { return v.Pin == pin }):
			return nil, nil, fmt.Errorf("%s%s is repeated; allowed: each output once", at, pin)
		case pin != "":
			o.Pin = pin
			vcom = append(vcom, o)
		case strings.Contains(strings.ToUpper(name), "VCOM"):
			return nil, nil, fmt.Errorf("%sthe %s has no output %s; leave that row out", at, title(j.Part), name)
		default:
			gamma = append(gamma, o)
		}
	}
	return gamma, vcom, nil
}

// namesItsPin reports whether a setting says which output it is for.
func (j *job) namesItsPin(o Setting) bool {
	labelIsPin := !j.IgnorePinNames && j.pinIndex(o.Label) >= 0
	return o.Pin != "" || labelIsPin
}

func (j *job) seatSettings(given Settings) (s state, err error) {
	gamma, vcom, err := j.splitSettings(given)
	if err != nil {
		return s, err
	}
	s.vcom = vcom
	if used := len(only(gamma, func(o Setting) bool { return !o.Unused })); used < 2 {
		return s, fmt.Errorf("%s%s in use; allowed: 2 or more", where(given.Name, 0), show.Count(used, "output"))
	}
	chips, err := j.chipsFor(len(gamma), given.Name, 0)
	if err != nil {
		return s, err
	}
	byPin, lastChip := len(only(gamma, j.namesItsPin)) == len(gamma), 0
	if byPin {
		lastChip = j.Part.MaxChips() - 1
	}
	for _, o := range gamma {
		if o.Chip < 0 || o.Chip > lastChip {
			return s, fmt.Errorf("%s%s is on chip %d; allowed: 0 to %d, and beyond 0 only with pin names",
				where(given.Name, o.Line), cmp.Or(o.Pin, o.Label), o.Chip, j.Part.MaxChips()-1)
		}
		chips = max(chips, o.Chip+1)
	}
	if s.refs, err = j.givenReferences(given, chips); err != nil {
		return s, err
	}
	s.outputs, s.resistors = make([]*Setting, chips*len(j.pins)), given.Resistors
	if byPin {
		err = j.seatByPin(&s, gamma, given.Name)
	} else {
		err = j.seatInOrder(&s, gamma, given.Name)
	}
	if err == nil && s.resistors != nil {
		err = j.checkResistors(s, given.Name)
	}
	return s, err
}

// vcomPin returns the VCOM output that a name means, or "".
func (j *job) vcomPin(name string) string {
	if v := j.Part.VCOM; v != nil {
		if i := slices.IndexFunc(v.Pins, func(pin string) bool { return samePin(pin, name) }); i >= 0 ||
			samePin(name, "VCOM") {
			return v.Pins[max(i, 0)]
		}
	}
	return ""
}

func (j *job) givenReferences(given Settings, chips int) ([]tap.Reference, error) {
	refs, at := given.References, where(given.Name, 0)
	if j.Part.FromSupply() { // the same codes follow another supply
		return slices.Repeat([]tap.Reference{j.widest()}, chips), nil
	}
	if refs != nil && len(refs) != chips {
		return nil, fmt.Errorf("%sreferences for %s, but outputs on %d", at, show.Count(len(refs), "chip"), chips)
	}
	for chip := range chips {
		lowV, highV := j.fixedReferences(chip)
		switch {
		case given.References != nil:
		case highV == nil && j.Part.Mask != nil:
			return nil, say.Errorf("%staps alone give no voltages; add {vreg}", at)
		case highV == nil || lowV == nil:
			return nil, say.Errorf("%scodes alone give no voltages; add {refh} and {refl}", at)
		default:
			refs = append(refs, tap.Reference{LowV: *lowV, HighV: *highV})
		}
		ref := refs[chip]
		if !(ref.LowV >= 0 && ref.LowV+1e-6 <= ref.HighV && ref.HighV <= MaxVolts) {
			return nil, fmt.Errorf("%s%w", at, errReferences(ref))
		}
		if num.Or(lowV, ref.LowV) != ref.LowV || num.Or(highV, ref.HighV) != ref.HighV {
			return nil, say.Errorf("%sits references are %s to %s, and existing settings are never changed; "+
				"leave out {vreg}, {refh} and {refl}",
				at, show.Volts(ref.LowV), show.Volts(ref.HighV))
		}
	}
	return refs, nil
}

func (j *job) seatByPin(s *state, settings []Setting, name string) error {
	for _, o := range settings {
		pin := j.pinIndex(cmp.Or(o.Pin, o.Label))
		if pin < 0 {
			return fmt.Errorf("%sthe %s has no output %s; allowed: %s to %s",
				where(name, o.Line), title(j.Part), show.Quote(o.Pin), j.pins[0].Name, j.pins[len(j.pins)-1].Name)
		}
		seat := o.Chip*len(j.pins) + pin
		if s.outputs[seat] != nil {
			return fmt.Errorf("%s%s is repeated; allowed: each output of a chip once", where(name, o.Line), j.pins[pin].Name)
		}
		s.outputs[seat] = &o
	}
	return nil
}

// seatInOrder places settings that carry the panel's labels. It keeps their order, right or
// wrong, and only finds out which end is the top.
func (j *job) seatInOrder(s *state, settings []Setting, name string) error {
	trend := 0
	for i, o := range settings {
		if slices.ContainsFunc(settings[:i], func(before Setting) bool { return !o.Unused && strings.EqualFold(before.Label, o.Label) }) {
			return fmt.Errorf("%schannel %s is repeated; allowed: each channel once", where(name, o.Line), show.Quote(o.Label))
		}
		trend += cmp.Compare(o.Code, settings[max(i-1, 0)].Code)
	}
	if trend > 0 {
		slices.Reverse(settings)
	}
	volts := make([]float64, len(settings))
	for i, o := range settings {
		chip := 0
		if i >= chipEnd(len(settings), 0, len(s.refs)) {
			chip = 1
		}
		volts[i] = j.ladder.Volts(s.refs[chip], o.Code)
	}
	for i, seat := range j.seatsByVoltage([][]float64{volts}, len(s.refs)) {
		s.outputs[seat] = &settings[i]
	}
	return nil
}

// match finds the outputs that targets belong to: by pin name, else by the settings' own
// labels, else the used outputs in order, else where Solve would put them.
func (j *job) match(s state, tables []Table) ([]seating, error) {
	seatings, err := j.place(tables)
	if err != nil {
		return nil, err
	}
	t := tables[0]
	var inUse, byLabel []int
	for seat, o := range s.outputs {
		if o != nil && !o.Unused {
			inUse = append(inUse, seat)
		}
	}
	for _, target := range falling(t) {
		if seat := slices.IndexFunc(s.outputs,
			func(o *Setting) bool { return o != nil && strings.EqualFold(o.Label, target.Label) }); seat >= 0 {
			byLabel = append(byLabel, seat)
		}
	}
	switch {
	case j.pinNames(t) == len(t.Targets):
	case len(byLabel) == len(t.Targets) && inOrder(byLabel):
		seatings = seatAll(tables, byLabel, len(s.outputs))
	case len(inUse) == len(t.Targets):
		seatings = seatAll(tables, inUse, len(s.outputs))
	case slices.ContainsFunc(s.outputs, func(o *Setting) bool { return o == nil || o.Unused }):
		return nil, fmt.Errorf("%s%d targets, but the settings use %d outputs; give one for each, or label them with "+
			"pin names",
			where(t.Name, 0), len(t.Targets), len(inUse))
	}
	for seat, target := range seatings[0] {
		if len(seatings[0]) != len(s.outputs) || target != nil && s.outputs[seat] == nil {
			return nil, fmt.Errorf("%sthe targets do not fit the outputs that have a %s; give one target for each",
				where(t.Name, 0), j.codeWord())
		}
	}
	return seatings, nil
}

func inOrder(seats []int) bool {
	return slices.IsSorted(seats) || slices.IsSortedFunc(seats, func(a, b int) int { return b - a })
}

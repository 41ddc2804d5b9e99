package read

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
	"github.com/tapgen/tapgen/part"
)

// This file finds the output that each row of a table of settings is for.

// Registers returns a programmable part's outputs in the order of their registers, VCOM too.
func Registers(p *part.Part) []part.Pin {
	pins := p.Pins()
	slices.SortStableFunc(pins, func(a, b part.Pin) int { return a.Register - b.Register })
	if p.VCOM != nil && p.Bus != nil {
		for i, name := range p.VCOM.Pins {
			pins = append(pins, part.Pin{Name: name, Register: p.VCOM.Registers[i]})
		}
	}
	return pins
}

// PinNamed returns the output that a label names, as VOUT07 does VOUT7, or "".
func PinNamed(pins []part.Pin, name string) string {
	for _, pin := range pins {
		if vocab.Same(pin.Name, name) || IsGammaLabel(name) && vocab.ParseLabel(pin.Name) == vocab.ParseLabel(name) {
			return pin.Name
		}
	}
	return ""
}

// findPins takes the pin names of the first gamma outputs, or their numbers. It takes all or none.
func (s *settingsReader) findPins(gamma int) error {
	outputs, pins := s.result.Outputs[:gamma], s.given.Part.Pins()
	var named, unnamed []int
	for i, o := range outputs {
		if pin := PinNamed(pins, o.Label); o.Pin == "" && !s.given.IgnorePinNames && s.Labelled() {
			outputs[i].Pin = pin
		}
		if outputs[i].Pin != "" {
			named = append(named, i)
		} else {
			unnamed = append(unnamed, i)
		}
	}
	var err error
	switch {
	case gamma == 0 || unnamed == nil:
	case named != nil:
		r, is := s.rows[unnamed[0]], "is no"
		if len(named) < len(unnamed) {
			r, is = s.rows[named[0]], "is a"
		}
		return s.CellErrorf(r.Row, s.LabelRole(), "%s %s pin name of the %s, unlike the other labels; "+
			"correct it, or give {ignore-pin-names} to place the rows in their order",
			show.Quote(r.Name), is, strings.ToUpper(s.given.Part.Name))
	case s.given.IgnorePinNames:
	case s.given.Part.Bus == nil:
		s.doubtMaskNumbers(outputs)
	case s.Has(register) && (!s.Labelled() || strings.HasPrefix(strings.ToLower(s.Heading(register)), "reg")):
		err = s.pinsByRegister(outputs)
	default:
		err = s.pinsByNumber(outputs)
	}
	for _, r := range s.rows {
		s.Pass(r.Row, register, "register")
	}
	return err
}

// numbers returns the labels as numbers, or nil if they are none.
func (s *settingsReader) numbers(outputs []design.Setting) (numbers []int) {
	for _, o := range outputs {
		n, ok := units.Whole(o.Label, s.HeaderUnit(s.LabelRole()))
		if !ok {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

// doubtMaskNumbers warns of numbers that count from the top, as a panel's do and the mask's pins do not.
func (s *settingsReader) doubtMaskNumbers(outputs []design.Setting) {
	pins := s.given.Part.Pins()
	if last := len(outputs) - 1; s.numbers(outputs) != nil && outputs[0].Code > outputs[last].Code &&
		vocab.ParseLabel(pins[0].Name).Number > vocab.ParseLabel(pins[len(pins)-1].Name).Number {
		r := s.rows[0].Row
		s.Guess(r, s.LabelRole(), "Number %s on %s has the highest tap, so it was put on %s. "+
			"If it means %s, the mask is upside down. Label the rows with pin names.",
			outputs[0].Label, s.Where(r, s.LabelRole()), pins[0].Name, pins[len(pins)-1].Name)
	}
}

func (s *settingsReader) pinsByRegister(outputs []design.Setting) error {
	pins := Registers(s.given.Part)
	for i, r := range s.rows[:len(outputs)] {
		n, err := s.Whole(r.Row, register, "the register is")
		if err != nil {
			return err
		}
		at := slices.IndexFunc(pins, func(p part.Pin) bool { return p.Register == n })
		if at < 0 {
			return s.CellErrorf(r.Row, register, "the %s has no output in register %d; allowed: %d to %d. "+
				"If the rows count the outputs from 1, head the column channel; for another bank, give the first's registers "+
				"and {bank}",
				strings.ToUpper(s.given.Part.Name), n, pins[0].Register, pins[len(pins)-1].Register)
		}
		outputs[i].Pin = pins[at].Name
		if !s.Labelled() {
			outputs[i].Label = pins[at].Name
		}
	}
	s.Note("The rows were placed by register; register %d is %s.", pins[0].Register, pins[0].Name)
	return nil
}

// pinsByNumber puts number n on the n-th output, counting from 0 if there is a 0. The elements of
// an array count so too, and a bare list that is as long as the part's registers.
func (s *settingsReader) pinsByNumber(outputs []design.Setting) error {
	p, role := s.given.Part, s.LabelRole()
	pins, numbers := Registers(p), s.numbers(outputs)
	if s.IsArray() || !s.Labelled() && len(outputs) > len(p.Pins()) {
		for i := range outputs {
			numbers = append(numbers, i+1)
		}
	}
	if numbers == nil {
		return nil
	}
	first, highest := min(max(slices.Min(numbers), 0), 1), slices.Max(numbers)
	firstPin := vocab.ParseLabel(pins[0].Name)
	pinsCountFromZero := firstPin.Kind != vocab.Unknown && firstPin.Number == 0
	if pinsCountFromZero && s.Labelled() && highest < len(pins) {
		first = 0 // number n is OUTn
	}
	mayNumberTwoChips := p.MaxChips() > 1 && !s.Has(chip)
	if mayNumberTwoChips && highest-first >= len(p.Pins()) {
		return nil // two chips share them
	}
	for i, n := range numbers {
		if n < first || n-first >= len(pins) {
			return s.CellErrorf(s.rows[i].Row, cmp.Or(role, code), "the %s has no output number %d; allowed: "+
				"%d to %d, or pin names, or {ignore-pin-names} to place the rows in their order",
				strings.ToUpper(p.Name), n, first, len(pins)-1+first)
		}
		outputs[i].Pin = pins[n-first].Name
		if !s.Labelled() {
			outputs[i].Label = outputs[i].Pin
		}
	}
	s.doubtComments(outputs, pins)
	s.Note("The rows were placed by number; %d is %s.", first, pins[0].Name)
	if role == table.Pin && strings.Contains(strings.ToLower(s.Heading(role)), "pin") {
		s.Guess(s.rows[0].Row, role, "%s on %s was taken as %s, and not as a lead of the package. "+
			"Label the rows with pin names.",
			show.Quote(outputs[0].Label), s.Where(s.rows[0].Row, role), outputs[0].Pin)
	}
	return nil
}

// doubtComments warns if a row's own comment names another output than its place gives.
func (s *settingsReader) doubtComments(outputs []design.Setting, pins []part.Pin) {
	for _, c := range s.Comments[:min(len(s.Comments), 200)] {
		first, _, _ := strings.Cut(strings.TrimLeft(c.Text(), "/# "), " ")
		onLine := slices.DeleteFunc(slices.Clone(outputs), func(o design.Setting) bool { return o.Line != c.Line })
		if named := PinNamed(pins, strings.TrimRight(first, ":,")); named != "" && len(onLine) == 1 &&
			onLine[0].Pin != named {
			s.GuessRow(c, "The comment on line %d names %s, but by its place that code went to %s. "+
				"Label the rows with pin names.", c.Line, named, onLine[0].Pin)
			return
		}
	}
}

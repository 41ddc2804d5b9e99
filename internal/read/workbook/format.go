package workbook

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/units"
)

// This file writes a stored value as text that means what its format shows: with its scale, its
// unit or the letters that make it a label, and with all its digits.

// Date is the text of a cell that is shown as a date.
const Date = "#DATE!"

// decorations is text beside a number that cannot change its meaning.
var decorations = []string{
	"#", "no.", ".", "typ", "typ.", "nom", "nom.", "lsb", "code", "codes", "step", "steps", "level", "levels",
}

// applyFormat turns the text of a cell from its stored value into what it means.
func (c *Cell) applyFormat(f *numberFormat) {
	switch {
	case f == nil:
	case c.kind == numeric:
		c.Text = f.show(c.Text, c.number)
	case c.kind == textual && f.addsToText() && c.Text != "":
		c.Text, c.kind = f.text.before+c.Text+f.text.after, uncertain
	}
}

// size bounds the text that a format can add to a cell, and the work of adding it.
func (f *numberFormat) size() int {
	if f == nil {
		return 0
	}
	return min(len(f.code), maxFormatBytes)
}

func (f *numberFormat) addsToText() bool {
	return f.text != nil && strings.TrimSpace(f.text.before+f.text.after) != ""
}

// refusal is the text of a number whose format is not understood. No table takes it for a number.
func (f *numberFormat) refusal() string { return "?number format " + clip(f.code) }

func (f *numberFormat) show(stored string, x float64) string {
	s, onlyNegative := f.sectionFor(x)
	switch {
	case s.date: // what a spreadsheet makes of 14.2 where the decimal mark is a comma
		return Date
	case s.unclear:
		return f.refusal()
	case s.pattern == "":
		return f.showWithoutDigits(s, x)
	}
	s, minus := s.withoutSign(x < 0 && len(f.sections) > 1)
	hidesSign := onlyNegative && !minus && !s.coloured
	doublesSign := x < 0 && minus && len(f.sections) == 1
	if hidesSign || doublesSign {
		return f.refusal()
	}
	if s.power != 0 {
		stored = digits(x * math.Pow10(s.power))
	}
	if minus && x > 0 {
		stored = "-" + stored
	}
	text, ok := f.withUnit(s).surround(stored)
	if !ok {
		return f.refusal()
	}
	return text
}

// sectionFor picks the section that shows a number. One that is only for negative numbers prints no sign itself.
func (f *numberFormat) sectionFor(x float64) (s section, onlyNegative bool) {
	for i, s := range f.sections {
		operator := cmp.Or(s.operator, f.usualOperator(i))
		if strings.Contains(operator, orderMarks[cmp.Compare(x, s.bound)]) {
			return s, x < 0 && s.bound <= 0 && (operator == "<" || operator == "<=")
		}
	}
	return section{unclear: true}, false
}

// usualOperator compares a number with 0, for a section that states no condition.
func (f *numberFormat) usualOperator(i int) string {
	const always = "<=>"
	switch count := len(f.sections); {
	case count == 3:
		return []string{">", "<", always}[i]
	case count == 2 && f.sections[0].operator == "":
		return []string{">=", "<"}[i]
	case count <= 2:
		return always
	}
	return ""
}

// showWithoutDigits gives the words that stand for a number. A dash or a blank can stand only for 0.
func (f *numberFormat) showWithoutDigits(s section, x float64) string {
	switch {
	case strings.Trim(s.before, "-–— ") != "":
		return s.before
	case x == 0:
		return "0"
	}
	return f.refusal()
}

// withUnit gives a bare section the unit of the first, as in 0" mV";-0. A condition may change the unit.
func (f *numberFormat) withUnit(s section) section {
	first := f.sections[0]
	alike := first.operator == "" && first.power == s.power
	if alike && s.before+s.after == "" && isUnit(first.after) {
		s.after = first.after
	}
	return s
}

// withoutSign takes the sign out of the literal text. Accountants write a minus as brackets or a triangle.
func (s section) withoutSign(negative bool) (_ section, minus bool) {
	s.before = strings.TrimPrefix(s.before, "+")
	marks := [][2]string{{"-", ""}, {"−", ""}, {"(", ")"}, {"", "-"}, {"▲", ""}, {"△", ""}}
	if !negative {
		marks = marks[:2]
	}
	for _, mark := range marks {
		before, opens := strings.CutPrefix(strings.TrimLeft(s.before, " "), mark[0])
		after, closes := strings.CutSuffix(strings.TrimRight(s.after, " "), mark[1])
		if opens && closes {
			s.before, s.after = plain(before), plain(after)
			return s, true
		}
	}
	return s, false
}

// plain returns literal text without currency signs, or nothing if it only decorates.
func plain(literal string) string {
	literal = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Sc, r) {
			return -1
		}
		return r
	}, literal)
	word := strings.ToLower(strings.TrimSpace(literal))
	if word == "" || slices.Contains(decorations, word) {
		return ""
	}
	return literal
}

func isUnit(literal string) bool {
	if literal == "" {
		return false
	}
	_, known := units.Lookup(strings.Trim(literal, " ()[]"))
	return known
}

// surround puts the literal text around a number. It refuses text that would run into the digits.
func (s section) surround(number string) (text string, ok bool) {
	if s.after == "" && isUnit(s.before) && strings.Contains(s.pattern, ".") { // "V "0.00 is no label
		s.before, s.after = "", s.before
	}
	if s.before != "" && strings.Trim(s.pattern, "0") == "" { // "V"00 shows V01
		number = strings.Repeat("0", max(len(s.pattern)-len(number), 0)) + number
	}
	const partOfNumber = "0123456789.,"
	runsIn := strings.TrimRight(s.before, partOfNumber) != s.before
	runsOn := strings.TrimLeft(s.after, partOfNumber) != s.after
	if s.after != "%" && isUnit(s.after) {
		s.after = " " + strings.Trim(s.after, " ()[]")
	}
	return s.before + number + s.after, !runsIn && !runsOn
}

// An overlay is a number format that conditional formatting may put on an area.
type overlay struct {
	area
	format *numberFormat
}

// applyOverlays refuses the numbers whose meaning depends on a rule of conditional formatting.
func (b *book) applyOverlays() error {
	b.worked = 0
	for _, o := range b.overlays {
		for _, c := range b.cellsIn(o.area) {
			if c.kind != numeric {
				continue
			}
			bare := digits(c.number)
			shown := o.format.show(bare, c.number)
			if shown != bare && shown != c.Text {
				c.Text, c.kind = o.format.refusal(), uncertain
			}
			b.worked += 8 + o.format.size()
		}
	}
	if b.work(0) != nil {
		return errTooFull
	}
	return nil
}

package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file types each cell, once. The later stages ask for a cell's kind; of a row of text, they
// ask for that of each word.

// A kind is what a cell is, before its place is known.
type kind uint8

const (
	empty    kind = iota
	dash          // what datasheets print in an empty cell
	number        // with or without a unit
	label         // of a gamma voltage
	rail          // AVDD, VCOM, GND and the like
	unitName      // alone
	broken        // a number with a slip in it, or a spreadsheet's error
	word          // anything else
)

// A content is a text and its type. Cells with one text share it.
type content struct {
	text     string
	kind     kind
	quantity units.Quantity // of a number that is a plain one
	plain    bool           // it is digits and perhaps a unit, and no formula
	hex      bool           // it is marked so
	digits   string         // of a number that has a prefix, such as L63
	unit     units.Unit     // that a unitName names
	label    vocab.Label    // a whole number has one too
	role     *Role          // nil until [Schema.role] is asked
	header   *heading       // nil until [Schema.heading] is asked
}

// A cell is a content at its place in the file.
type cell struct {
	*content
	line, column int32
	span         int16 // how many more columns it is merged over
	copy         bool  // it is the lower part of a merged cell
	replaced     bool  // other cells stand for it in the ledger
	*verdict           // nil until it is accounted for
}

// nothing is every empty cell. It never gets a verdict.
var nothing = &cell{content: &content{header: unknownHeading, role: new(Role)}}

const maxRemembered = 4096

// typeOf types a text, which is folded and trimmed.
func (s *Schema) typeOf(text string) *content {
	if text == "" {
		return nothing.content
	}
	if c, seen := s.seen[text]; seen {
		return c
	}
	c := &content{text: text}
	if s.hasPrefixes {
		c.digits = levelIn(text)
	}
	c.quantity, c.plain = units.Parse(c.value())
	_, c.hex = units.CutHex(text)
	if !c.plain {
		c.unit, _ = UnitIn(text)
	}
	if s.mayNamePins() && (!c.plain || isDigits(text)) {
		c.label = vocab.ParseLabel(text)
	}
	c.kind = s.kindOf(c)
	if len(s.seen) == maxRemembered {
		clear(s.seen)
	}
	s.seen[text] = c
	return c
}

func (s *Schema) kindOf(c *content) kind {
	switch {
	case c.plain, c.hex && s.valueUnit() == units.Decimal, s.IsValue != nil && s.IsValue(c.text):
		return number
	case IsBlank(c.text):
		return dash
	case c.label.Kind.IsGamma() && c.label.Family != "":
		return label
	case c.label.Kind.IsRail():
		return rail
	case NearNumber(c.text):
		return broken
	case c.namesUnit() && !strings.EqualFold(c.text, "AVDD"):
		return unitName
	}
	return word
}

func (c *content) filled() bool   { return c.kind != empty }
func (c *content) blank() bool    { return c.kind == empty || c.kind == dash }
func (c *content) isNumber() bool { return c.kind == number }
func (c *content) isLabel() bool  { return c.kind == label }
func (c *content) isData() bool   { return c.kind == number || c.kind == label }
func (c *content) isWhole() bool  { return isDigits(c.value()) }

// isName is true of a label, a rail, and letters with a number, which may be a label of the user's own.
func (c *content) isName() bool { return c.kind == rail || c.kind != number && c.label.Family != "" }

// hasDecimals is true of a bare number with a decimal mark, which no pin or footnote has.
func (c *content) hasDecimals() bool {
	return c.plain && c.quantity.Unit == units.Unit{} && strings.ContainsAny(c.text, ".,")
}

// value returns a number's text without its prefix.
func (c *content) value() string { return cmp.Or(c.digits, c.text) }

// magnitude returns a plain number as it is written, whatever its unit.
func (c *content) magnitude() float64 {
	x, _ := c.quantity.In(c.quantity.Unit, c.quantity.Unit, units.Point)
	return x
}

// IsBlank recognises an empty cell, and what datasheets print in one.
func IsBlank(text string) bool {
	return text == "" || len(text) <= 3 && slices.Contains(vocab.NoValue, strings.ToLower(text))
}

// UnitIn reads a cell of a unit column.
func UnitIn(text string) (units.Unit, bool) {
	if strings.EqualFold(text, "AVDD") {
		return units.Share, true
	}
	return units.Lookup(strings.Trim(text, "()[]"))
}

// NearNumber reports whether text is a number with one slip in it, or a spreadsheet's error.
func NearNumber(text string) bool {
	if isDate(text) {
		return false
	}
	digits, others := 0, 0
	for _, r := range strings.TrimRight(strings.TrimPrefix(text, "0x"), "mVkΩ%") {
		if r >= '0' && r <= '9' {
			digits++
		} else if !strings.ContainsRune(".,+-() ", r) {
			others++
		}
	}
	failed := strings.IndexAny(text, "#=?") == 0 || slices.Contains(vocab.NotANumber, strings.ToLower(text))
	return failed || digits > 0 && others <= 1
}

func isDate(text string) bool {
	return len(text) >= len("1/1/2026") && (strings.Count(text, "-") == 2 || strings.Count(text, "/") == 2)
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// namesUnit is true of a unit's name, and of AVDD, which is one in a unit column.
func (c *content) namesUnit() bool { return c.unit != units.Unit{} }

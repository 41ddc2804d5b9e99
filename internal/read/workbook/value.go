package workbook

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
)

// This file has the values that formulas work on, and a spreadsheet's rules for converting them.

type kind uint8

const (
	blank kind = iota
	numeric
	textual
	logical
	failed    // the cell shows an error, such as #N/A
	uncertain // it is not known what a formula would find in the cell
)

// A value is what a cell or an expression is worth, whatever its format.
type value struct {
	kind   kind
	number float64 // 0 or 1 if it is logical
	text   string
}

var (
	// errInSheet is an error that a spreadsheet shows too, such as #DIV/0!. IFERROR catches it.
	errInSheet = errors.New("the formula gives an error")
	// errUnknown stands for a result that a spreadsheet may find, and this package cannot.
	errUnknown = errors.New("the formula cannot be worked out")
)

func ofNumber(x float64) (value, error) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return value{}, errInSheet
	}
	return value{kind: numeric, number: x}, nil
}

func ofText(text string) value { return value{kind: textual, text: text} }

func ofTruth(truth bool) value {
	if truth {
		return value{kind: logical, number: 1}
	}
	return value{kind: logical}
}

// digits writes a number with the 15 digits that a spreadsheet keeps.
func digits(x float64) string {
	if x == 0 {
		return "0" // also of minus zero
	}
	return strconv.FormatFloat(x, 'g', 15, 64)
}

// tidy drops the noise of binary arithmetic, so that 1.005 × 100 is 100.5.
func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(digits(x), 64)
	return x
}

// same reports whether two numbers differ by no more than that noise.
func same(a, b float64) bool { return math.Abs(a-b) <= math.Abs(a)*0x1p-48 }

var decimal = lazy.Regexp(`^ *[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})? *$`)

func (v value) asNumber() (float64, error) {
	switch {
	case v.kind != textual:
		return v.number, nil
	case decimal().MatchString(v.text):
		return strconv.ParseFloat(strings.TrimSpace(v.text), 64)
	case strings.ContainsAny(v.text, "0123456789"): // "9,1" is a number in some countries
		return 0, errUnknown
	}
	return 0, errInSheet
}

func (v value) asTruth() (bool, error) {
	if v.kind == textual {
		return false, errUnknown
	}
	return v.number != 0, nil
}

func (v value) asText() string {
	switch {
	case v.kind == numeric:
		return digits(v.number)
	case v.kind == logical && v.number == 0:
		return "FALSE"
	case v.kind == logical:
		return "TRUE"
	}
	return v.text
}

// compare puts numbers before texts, and texts before truths. A blank is the least of the other's kind.
func compare(a, b value) int {
	a.kind, b.kind = cmp.Or(a.kind, b.kind), cmp.Or(b.kind, a.kind)
	switch {
	case a.kind != b.kind:
		return cmp.Compare(a.kind, b.kind)
	case a.kind == textual:
		return strings.Compare(strings.ToLower(a.text), strings.ToLower(b.text))
	case same(a.number, b.number):
		return 0
	}
	return cmp.Compare(a.number, b.number)
}

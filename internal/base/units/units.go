// Package units reads numbers as people type them, with or without a unit. It reads the whole
// text or refuses it.
package units

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/tapgen/tapgen/internal/base/lazy"
)

// A Unit is a power of ten of a base unit. The zero value is "none given".
type Unit struct {
	base     string
	exponent int
}

// The units that callers ask for.
var (
	Volt      = Unit{"V", 0}
	Millivolt = Unit{"V", -3}
	Milliamp  = Unit{"A", -3}
	Ohm       = Unit{"Ω", 0}
	Percent   = Unit{"%", 0}
	Celsius   = Unit{"°C", 0}
	CPerWatt  = Unit{"°C/W", 0}
	Nit       = Unit{"cd/m²", 0}
	Decibel   = Unit{"dB", 0}

	// Peak is a wave's peak or peak-to-peak voltage, which no reader takes.
	Peak = Unit{"Vpp", 0}
	// Share and SharePct are a voltage as a share of the analog supply.
	Share    = Unit{"× AVDD", 0}
	SharePct = Unit{"× AVDD", -2}
	// The bases of whole numbers stand where units do.
	Hex     = Unit{"hex", 0}
	Decimal = Unit{"decimal", 0}
	Binary  = Unit{"binary", 0}
)

// Base returns the number base that the unit names, or 0.
func (u Unit) Base() int {
	switch u {
	case Hex:
		return 16
	case Decimal:
		return 10
	case Binary:
		return 2
	}
	return 0
}

// Like reports whether two units are of one kind of quantity.
func (u Unit) Like(other Unit) bool { return u.kind() == other.kind() }

func (u Unit) kind() string {
	switch {
	case u == Peak || u.base == Share.base:
		return Volt.base
	case u.Base() > 0:
		return Decimal.base
	case u == Nit || u == Decibel: // light and flicker come in per cent too
		return Percent.base
	}
	return u.base
}

func (u Unit) String() string {
	if u == SharePct {
		return "% of AVDD"
	}
	return [...]string{"µ", "m", "", "k", "M"}[u.exponent/3+2] + u.base
}

var spelling = strings.NewReplacer("\u03bc", "u", "\u00b5", "u", "ω", "ohm", " ", "", "°", "", "º", "", "℃", "c")

const longestName = 24 // with spaces

// Lookup finds a unit by name, in any case. Nothing here comes in megavolts or milliohms.
func Lookup(name string) (Unit, bool) {
	if len(name) > longestName {
		return Unit{}, false
	}
	switch spelling.Replace(strings.ToLower(name)) {
	case "v", "volt", "volts", "vdc", "vrms":
		return Volt, true
	case "mv", "millivolt", "millivolts":
		return Millivolt, true
	case "uv":
		return Unit{"V", -6}, true
	case "kv":
		return Unit{"V", 3}, true
	case "a":
		return Unit{"A", 0}, true
	case "ma":
		return Milliamp, true
	case "ua":
		return Unit{"A", -6}, true
	case "ohm", "ohms":
		return Ohm, true
	case "k", "kohm", "kohms":
		return Unit{"Ω", 3}, true
	case "meg", "mohm":
		return Unit{"Ω", 6}, true
	case "%", "pct", "percent":
		return Percent, true
	case "c", "degc":
		return Celsius, true
	case "c/w", "k/w":
		return CPerWatt, true
	case "nit", "nits", "cd/m2", "cd/m²", "cd/m^2":
		return Nit, true
	case "db":
		return Decibel, true
	case "vpp", "vp-p", "mvpp", "pp", "vpk", "vpeak", "peak":
		return Peak, true
	case "xavdd", "×avdd", "*avdd", "/avdd", "ofavdd":
		return Share, true
	case "%avdd", "%ofavdd":
		return SharePct, true
	case "hex", "hexadecimal":
		return Hex, true
	case "dec", "decimal":
		return Decimal, true
	case "bin", "binary":
		return Binary, true
	}
	return Unit{}, false
}

// Fold maps the look-alikes of ASCII that spreadsheets, PDFs and Asian keyboards produce to
// ASCII. Superscripts stay, so that a footnote mark never becomes a digit.
func Fold(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r > 127 }) {
		return s
	}
	return strings.Map(func(r rune) rune {
		switch r {
		case '\u00a0', '\u2002', '\u2003', '\u2007', '\u2009', '\u202f', '\u3000':
			return ' '
		case '\u2010', '\u2011', '\u2012', '\u2013', '\u2014', '\u2212':
			return '-'
		case '\u200b', '\u200e', '\u200f', '\u2060', '\ufeff':
			return -1
		}
		return r
	}, width.Fold.String(s))
}

// A Mark is what a file is known to use as its decimal mark.
type Mark int

const (
	// Unmarked is a file that gives no clue; a point is then a decimal point.
	Unmarked Mark = iota
	// Doubtful is a file whose clues conflict, or only hint at a decimal comma.
	Doubtful
	// Point is a file with decimal points.
	Point
	// Comma is a file with decimal commas.
	Comma
)

var (
	plain        = lazy.Regexp(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?$`)
	eitherWay    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	groupedPoint = lazy.Regexp(`^[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.\d+)?$`)
	groupedComma = lazy.Regexp(`^[+-]?[1-9]\d{0,2}([. ']\d{3})+(,\d+)?$`)
	ungroup      = strings.NewReplacer(" ", "", "'", "")
)

// A Quantity is a number as it was written, and its unit.
type Quantity struct {
	digits string
	Unit   Unit
}

// Parse splits folded text into number and unit.
func Parse(text string) (q Quantity, ok bool) {
	text = strings.TrimSpace(text)
	end := 0
	for end < len(text) && (strings.IndexByte("0123456789.,+-' ", text[end]) >= 0 ||
		end > 0 && text[end]|0x20 == 'e' && end+1 < len(text)) {
		end++
	}
	if end == 0 || len(text) > 64 {
		return q, false
	}
	if q.digits = strings.TrimSpace(text[:end]); end < len(text) {
		if q.Unit, ok = Lookup(text[end:]); !ok {
			return q, false
		}
	}
	if strings.HasSuffix(q.digits, ",") {
		return q, false
	}
	return q, simple(q.digits) || plain().MatchString(q.digits) || groupedPoint().MatchString(q.digits) || groupedComma().MatchString(q.digits)
}

// simple recognises most numbers without a pattern.
func simple(digits string) bool {
	whole, fraction, _ := strings.Cut(digits, ".")
	return whole != "" && strings.Trim(whole, "0123456789") == "" && strings.Trim(fraction, "0123456789") == ""
}

// Mark returns the decimal mark that the number proves, if any.
func (q Quantity) Mark() Mark {
	switch {
	case !strings.ContainsAny(q.digits, ".,") || eitherWay.MatchString(q.digits) || !simple(q.digits) && !plain().MatchString(q.digits):
		return Unmarked
	case strings.Contains(q.digits, ","):
		return Comma
	}
	return Point
}

// In returns the quantity in the unit want. If it has no unit of its own, it is in implied.
func (q Quantity) In(want, implied Unit, mark Mark) (float64, error) {
	unit := q.Unit
	if unit == (Unit{}) {
		unit = implied
	}
	if unit.base != want.base {
		if unit == Peak && want.base == Volt.base {
			return 0, errors.New("it is a peak or peak-to-peak voltage, and the wave's shape is not known; " +
				"give V rms, which is Vpp / 2 for a square wave and Vpp / 2.828 for a sine")
		}
		if want == (Unit{}) {
			return 0, fmt.Errorf("it is in %s; allowed: a plain number", unit)
		}
		if unit == (Unit{}) {
			return 0, fmt.Errorf("it has no unit; add one such as %s to the value or the header", want)
		}
		return 0, fmt.Errorf("it is in %s; allowed: %s", unit, want)
	}
	digits, err := q.canonical(unit, mark)
	if err != nil {
		return 0, err
	}
	// Scaling the text, not the number, makes 9100 mV the very same float as 9.1 V.
	mantissa, exponent, _ := strings.Cut(strings.ToLower(digits), "e")
	power, _ := strconv.Atoi(exponent)
	value, err := strconv.ParseFloat(mantissa+"e"+strconv.Itoa(power+unit.exponent-want.exponent), 64)
	if err != nil {
		return 0, errors.New("it is too large")
	}
	if value == 0 {
		return 0, nil // not -0
	}
	return value, nil
}

// canonical drops thousands separators and makes the decimal mark a point.
func (q Quantity) canonical(unit Unit, mark Mark) (string, error) {
	d := q.digits
	decimal := strings.Replace(d, ",", ".", 1)
	switch {
	case eitherWay.MatchString(d):
		// Thousands of volts or milliamps never occur here; thousands of mV or Ω do.
		thousands := unit == Millivolt || unit == Ohm || unit == Nit || unit == Unit{} || unit.exponent == -6
		comma := strings.Contains(d, ",")
		switch {
		case !thousands, comma && mark == Comma, !comma && (mark == Point || mark == Unmarked):
			return decimal, nil
		case mark == Point || mark == Comma:
			return strings.Replace(decimal, ".", "", 1), nil
		}
		return "", fmt.Errorf("it could be %s0 or %s; write it without a thousands separator", decimal, strings.Replace(decimal, ".", "", 1))
	case simple(d) || plain().MatchString(d):
		return decimal, nil
	case groupedPoint().MatchString(d) && !groupedComma().MatchString(d):
		return ungroup.Replace(strings.ReplaceAll(d, ",", "")), nil
	}
	return ungroup.Replace(strings.Replace(strings.ReplaceAll(d, ".", ""), ",", ".", 1)), nil
}

// Option reads the value of a flag or a config key: a bare number is in the unit want.
func Option(text string, want Unit) (float64, error) {
	q, ok := Parse(Fold(text))
	if !ok {
		if want == (Unit{}) {
			return 0, errors.New("it is not a number")
		}
		return 0, fmt.Errorf("it is not a number; allowed: a number of %s, with or without the unit", want)
	}
	if strings.Contains(q.digits, ",") {
		return 0, errors.New("a comma could mean two things; write a decimal point, and no thousands separator")
	}
	value, err := q.In(want, want, Point)
	if err != nil && want == (Unit{}) {
		return 0, errors.New("allowed: a plain number, with no unit or prefix")
	}
	return value, err
}

package units

import (
	"math"
	"strconv"
	"strings"
)

// CutHex returns the digits of a number that is marked as hex: 0x7AE, 7AEh or $7AE.
func CutHex(text string) (digits string, ok bool) {
	if len(text) < 2 || len(text) > 10 {
		return text, false
	}
	switch last := len(text) - 1; {
	case text[0] == '0' && text[1]|0x20 == 'x':
		digits = text[2:]
	case text[0] == '$':
		digits = text[1:]
	case text[last]|0x20 == 'h' && (strings.ContainsAny(text, "0123456789") || last == 2): // "CH" and "each" are words
		digits = text[:last]
	}
	if digits == "" || strings.Trim(digits, "0123456789abcdefABCDEF") != "" {
		return text, false
	}
	return digits, true
}

// Whole reads a whole number. Unless it is marked as hex, it is in the base that unit names, or decimal.
func Whole(text string, unit Unit) (int, bool) {
	base := unit.Base()
	if digits, marked := CutHex(text); marked {
		text, base = digits, 16
	} else if base == 0 || base == 10 {
		base = 10
		if at := strings.IndexAny(text, ".,"); at > 0 && len(text)-at <= 3 && strings.Trim(text[at+1:], "0") == "" {
			text = text[:at] // 1.000 may be a thousand
		} else if exact, err := strconv.ParseFloat(text, 64); err == nil && strings.Contains(strings.ToLower(text), "e+") { // 1E2 may be hex
			text = strconv.FormatFloat(exact, 'f', -1, 64)
		}
	}
	n, err := strconv.ParseInt(text, base, 64)
	return int(n), err == nil && n >= math.MinInt32 && n <= math.MaxInt32
}

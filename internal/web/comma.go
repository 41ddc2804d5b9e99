package web

import (
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/option"
)

// This file takes a decimal comma in what is typed, where that cannot be a comma between thousands.

var commaNumber = lazy.Regexp(`^\s*([-+−]?(\d+)),(\d+)([^\d.,][^.,]*)?$`)

// withPoint leaves 1,500 as it is, for its reader to refuse, unless the value cannot be that large.
func withPoint(text string, canReachThousands bool) string {
	m := commaNumber().FindStringSubmatch(text)
	if m == nil {
		return text
	}
	signed, whole, fraction, unit := m[1], m[2], m[3], m[4]
	looksLikeThousands := len(fraction) == 3 && len(whole) <= 3 && whole != "0"
	hasUnit := strings.TrimSpace(unit) != "" // as in 1,500 mV
	if looksLikeThousands && (canReachThousands || hasUnit) {
		return text
	}
	return signed + "." + fraction + unit
}

// fieldWithPoint leaves text, and a list of columns, as they are.
func fieldWithPoint(field *option.Option, text string) string {
	if field == nil || field.Group == option.Customer || field.Group == option.Reading {
		return text
	}
	return withPoint(text, field.Max == 0 || field.Max >= 1000)
}

package web

import (
	"fmt"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read/table"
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

var thousands = lazy.Regexp(`^\s*[-+−]?[1-9]\d{0,2}[.,]\d{3}\s*$`)

// refuseThousands finds an entry that its reader would take in one way, though it can be meant in another.
func (s *session) refuseThousands() error {
	if text := s.Options["volume"]; thousands().MatchString(text) {
		return say.Errorf("{volume} is %s; allowed: a whole number, in digits only", show.Quote(text))
	}
	for i, r := range s.Rows {
		for column, text := range r {
			if column > 0 && strings.Contains(r.withPoints()[column], ",") && thousands().MatchString(text) {
				why := fmt.Errorf("%s can be read in two ways; allowed: a decimal point, or digits only", show.Quote(text))
				return &table.Error{File: editedName, Line: i + 2, Column: column + 1, Err: why}
			}
		}
	}
	return nil
}

// withPoints is for the label, the target, the load and the tolerance.
func (r row) withPoints() row {
	return row{r[0], withPoint(r[1], false), withPoint(r[2], true), withPoint(r[3], true)}
}

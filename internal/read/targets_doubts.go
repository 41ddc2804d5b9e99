package read

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file looks at a table of targets once it is read, for what may have been meant otherwise.

var (
	mentionsSupply = lazy.Regexp(`(?i)\b(AVDD|VDDA|VDA)\b(\W{0,3}\d)?`)
	statesVCOM     = lazy.Regexp(`(?i)\bVCOM ?= ?\d`)
)

// opening returns as much of a row as is searched for a rail's name.
func opening(r table.Row) string {
	text := r.Text()
	return text[:min(len(text), 200)]
}

// doubtVCOM warns of one that stands among other words, where it may be a condition of something else.
func (s *targetsReader) doubtVCOM(known Known) {
	const lastRows = 5
	if s.result.VCOMV != nil || known.VCOMV != nil {
		return
	}
	for _, r := range slices.Concat(s.Titles, s.Rows[max(len(s.Rows)-lastRows, 0):]) {
		if text := opening(r); strings.Contains(text, "=") && statesVCOM().MatchString(text) {
			s.Guess(r, "", "Line %d names a VCOM among other words, which was not used. "+
				"Give it a row of its own, or give {vcom}.", r.Line)
			return
		}
	}
}

// doubtSupply warns of a supply that the file may give, where none was read.
func (s *targetsReader) doubtSupply() {
	if s.supplyV != nil {
		return
	}
	s.doubtVDD()
	plain := len(s.Titles) + len(s.Rows) // a comment or the header counts only with a number
	for i, r := range slices.Concat(s.Rows, s.Outside()) {
		text := opening(r)
		if !strings.Contains(strings.ToUpper(text), "VD") {
			continue
		}
		if m := mentionsSupply().FindStringSubmatch(text); m != nil && (i < plain || m[2] != "") {
			s.Guess(r, "", "Line %d names the analog supply, but gives no value that could be read, "+
				"so the default was used. Give {vdd}.", r.Line)
			return
		}
	}
}

// doubtVDD warns of one that is high enough to be the analog supply.
func (s *targetsReader) doubtVDD() {
	top := 0.0
	for _, t := range s.result.Targets {
		top = max(top, t.Volts)
	}
	for _, r := range s.Rows {
		q, ok := units.Parse(s.Cell(r, voltage))
		if !ok || vocab.Squeeze(r.Name) != "VDD" {
			continue
		}
		unit, _ := table.UnitIn(s.Cell(r, table.Unit))
		volts, err := q.In(units.Volt, cmp.Or(unit, s.HeaderUnit(voltage), units.Volt), s.Mark())
		if err == nil && volts >= top {
			s.GuessRow(r, "VDD = %s V on line %d was not taken as the analog supply. "+
				"If it is that, give {vdd} or name the row AVDD.", show.Number(volts), r.Line)
		}
	}
}

// checkPlausible refuses tables that can only be in the wrong unit, and warns of those that may be.
func (s *targetsReader) checkPlausible(gamma []labelled) error {
	const leastTopV = 0.1
	if len(gamma) < 2 {
		return nil
	}
	first := gamma[0].Row
	anyIs := func(is func(volts float64) bool) bool {
		return slices.ContainsFunc(s.result.Targets, func(t design.Target) bool { return is(t.Volts) })
	}
	if !anyIs(func(volts float64) bool { return volts < 0 || volts >= leastTopV }) {
		return s.CellErrorf(first, voltage, "every target is under %g V, such as %s; "+
			"check the unit and the decimal mark", leastTopV, show.Quote(s.Cell(first, voltage)))
	}
	onValue := func(r labelled) bool { return strings.ContainsAny(s.Cell(r.Row, voltage), "Vv") }
	hasUnit := s.HeaderUnit(voltage) != units.Unit{} || s.Has(table.Unit) || slices.ContainsFunc(gamma, onValue)
	if !hasUnit && !anyIs(func(volts float64) bool { return volts > 1 }) {
		s.Guess(first, voltage, "No target from %s on is above 1, and they were read as volts. "+
			"If they are shares of the supply, head the column x AVDD.", s.Where(first, voltage))
	}
	return nil
}

package read

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file reads the supply and VCOM from a table of targets.

// railTitle matches a title line that states a rail and nothing else, such as "AVDD = 10 V".
var railTitle = lazy.Regexp(`(?i)^(AVDD|VDDA|VDA|VCOM) ?[=:]? ?([+-]?\d[\d.,]* ?(?:m?V)?)$`)

// readRails reads the supply first, since other values may be relative to it.
func (s *sorter) readRails(known Known) (err error) {
	if s.result.SupplyV, err = s.rail(s.railRows(supplyRow), "the supply", "vdd", known.SupplyV); err != nil {
		return err
	}
	if s.supplyV == nil {
		s.supplyV = s.result.SupplyV
	}
	first := s.railRows(vcomRow)
	second := slices.DeleteFunc(slices.Clone(first), func(r labelled) bool { return !s.isVCOM2(r) })
	if first = slices.DeleteFunc(first, s.isVCOM2); len(first) == 0 {
		first, second = second, nil
	}
	if s.result.VCOMV, err = s.rail(first, "VCOM", "vcom", known.VCOMV); err != nil {
		return err
	}
	other, err := s.rail(second, "the second VCOM", "vcom", known.VCOMV)
	if s.result.VCOMV = cmp.Or(s.result.VCOMV, other); other != nil && *other != *s.result.VCOMV {
		s.result.VCOM2V = other
	}
	return err
}

func (s *sorter) isVCOM2(r labelled) bool {
	return squeeze(r.name) == "VCOM2" || r.titled == "" && squeeze(s.Cell(r.Row, table.Pin)) == "VCOM2"
}

// railRows returns the rows of a rail.
func (s *sorter) railRows(of kind) (rows []labelled) {
	for _, r := range s.Titles {
		if m := railTitle().FindStringSubmatch(r.Text()); m != nil && parseLabel(m[1]).kind == of {
			rows = append(rows, labelled{Row: r, label: label{kind: of}, name: m[1], titled: m[2]})
		}
	}
	for _, r := range s.rows {
		if r.kind == of {
			rows = append(rows, r)
		}
	}
	return rows
}

func (s *sorter) rail(rows []labelled, what string, option say.Option, given *float64) (*float64, error) {
	var value *float64
	var used []labelled
	for _, r := range rows {
		blank := r.titled == "" && r.Doubt == nil && table.IsBlank(s.Cell(r.Row, voltage))
		if given != nil || blank {
			why := "no value"
			if given != nil {
				why = say.Sprintf("%s or the saved design comes first", option)
			} else if slices.ContainsFunc(r.Cells, hasDecimals) && table.IsBlank(s.Cell(r.Row, minimum)) && table.IsBlank(s.Cell(r.Row, maximum)) && r.kind == vcomRow {
				s.GuessRow(r.Row, "%s on %s has a number, but not as its voltage, and was passed over. Move it, or give %s.", r.name, s.Where(r.Row, ""), option)
			}
			s.PassRow(r.Row, "known rail")
			s.passed = append(s.passed, fmt.Sprintf("%s (line %d: %s)", r.name, r.Line, why))
			continue
		}
		volts, err := s.railVolts(r, string(option))
		if err != nil {
			return nil, say.Errorf("%w (or give %s)", err, option)
		}
		if value != nil && *value != volts {
			return nil, s.Errorf(r.Row, "%s is %s V here but %s V on line %d; correct one, or choose with %s",
				r.name, show.Number(volts), show.Number(*value), used[0].Line, option)
		}
		value, used = &volts, append(used, r)
	}
	if value != nil {
		note := fmt.Sprintf("%s = %s V was used as %s (%s).", used[0].name, show.Number(*value), what, lineList(used))
		if used[0].kind == supplyRow && used[0].titled == "" && !table.IsBlank(s.Cell(used[0].Row, minimum)) {
			note += say.Sprintf(" Its Min and Max were not: give your supply's tolerance with {vdd-tol}.")
		}
		s.result.Notes = append(s.result.Notes, note)
	}
	return value, nil
}

func (s *sorter) railVolts(r labelled, as string) (float64, error) {
	if r.titled == "" {
		s.Use(r.Row, labelRole(s.Table))
		volts, err := s.volts(r, voltage)
		s.PassRow(r.Row, "known rail") // its limits and its current
		return volts, err
	}
	s.UseRow(r.Row, as)
	volts, err := s.parse(r.titled, units.Volt)
	if err != nil {
		return 0, s.Errorf(r.Row, "%s: %v", show.Quote(r.Text()), err)
	}
	return volts, nil
}

package read

import (
	"fmt"
	"regexp"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file reads the supply and VCOM from a table of targets.

// railTitle matches a title line that states a rail and nothing else, such as "AVDD = 10 V".
var railTitle = regexp.MustCompile(`(?i)^(AVDD|VDDA|VDA|VCOM) ?[=:]? ?([+-]?\d[\d.,]* ?(?:m?V)?)$`)

// readRails reads the supply first, since other values may be relative to it.
func (s *sorter) readRails(known Known) (err error) {
	if s.result.SupplyV, err = s.rail(supplyRow, "the supply", "vdd", known.SupplyV); err != nil {
		return err
	}
	if s.supplyV == nil {
		s.supplyV = s.result.SupplyV
	}
	s.result.VCOMV, err = s.rail(vcomRow, "VCOM", "vcom", known.VCOMV)
	return err
}

func (s *sorter) rail(of kind, what string, option say.Option, given *float64) (*float64, error) {
	var value *float64
	var used []labelled
	use := func(r labelled, blank bool, read func() (float64, error)) error {
		if given != nil || blank {
			why := "no value"
			if given != nil {
				why = say.Sprintf("%s or the saved design comes first", option)
			}
			s.passed = append(s.passed, fmt.Sprintf("%s (line %d: %s)", r.name, r.Line, why))
			return nil
		}
		volts, err := read()
		if err != nil {
			return say.Errorf("%w (or give %s)", err, option)
		}
		if value != nil && *value != volts {
			return s.Errorf(r.Row, "%s is %s V here but %s V on line %d; correct one, or choose with %s",
				r.name, show.Number(volts), show.Number(*value), used[0].Line, option)
		}
		value, used = &volts, append(used, r)
		return nil
	}
	for _, r := range s.Titles {
		if m := railTitle.FindStringSubmatch(r.Text()); m != nil && parseLabel(m[1]).kind == of {
			if err := use(labelled{Row: r, name: m[1]}, false, func() (float64, error) { return s.titleVolts(r, m[2]) }); err != nil {
				return nil, err
			}
		}
	}
	for _, r := range s.rows {
		if r.kind == of {
			if err := use(r, r.Doubt == "" && isBlank(s.Cell(r.Row, voltage)), func() (float64, error) { return s.volts(r, voltage) }); err != nil {
				return nil, err
			}
		}
	}
	if value != nil {
		note := fmt.Sprintf("%s = %s V was used as %s (%s).", used[0].name, show.Number(*value), what, lineList(used))
		if of == supplyRow && !isBlank(s.Cell(used[0].Row, minimum)) {
			note += say.Sprintf(" Its Min and Max were not: give your supply's tolerance with {vdd-tol}.")
		}
		s.result.Notes = append(s.result.Notes, note)
	}
	return value, nil
}

func (s *sorter) titleVolts(r table.Row, text string) (float64, error) {
	volts, err := s.parse(text, units.Volt)
	if err != nil {
		return 0, s.Errorf(r, "%s: %v", show.Quote(r.Text()), err)
	}
	return volts, nil
}

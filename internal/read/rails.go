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
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file reads the supply and VCOM from a table of targets.

// railTitle matches a title line that states a rail and nothing else, such as "AVDD = 10 V".
var railTitle = lazy.Regexp(`(?i)^(AVDD|VDDA|VDA|VCOM) ?[=:]? ?([+-]?\d[\d.,]* ?(?:m?V)?)$`)

// readRails reads the supply first, since other values may be relative to it.
func (s *targetsReader) readRails(known Known) (err error) {
	if s.result.SupplyV, err = s.rail(s.railRows(vocab.Supply), "the supply", "vdd", known.SupplyV); err != nil {
		return err
	}
	if s.supplyV == nil {
		s.supplyV = s.result.SupplyV
	}
	first := s.railRows(vocab.VCOM)
	second := slices.DeleteFunc(slices.Clone(first), func(r labelled) bool { return !s.isVCOM2(r) })
	if first = slices.DeleteFunc(first, s.isVCOM2); len(first) == 0 {
		first, second = second, nil
	}
	if s.result.VCOMV, err = s.rail(first, "VCOM", "vcom", known.VCOMV); err != nil {
		return err
	}
	other, err := s.rail(second, "the second VCOM", "vcom", known.VCOMV)
	s.result.VCOMV = cmp.Or(s.result.VCOMV, other)
	if other != nil && *other != *s.result.VCOMV {
		s.result.VCOM2V = other
		s.keepShare(second[0], SecondVCOM, roundDust(*other))
	}
	if s.result.VCOMV != nil {
		s.keepShare(slices.Concat(first, second)[0], FirstVCOM, roundDust(*s.result.VCOMV))
	}
	return err
}

func (s *targetsReader) isVCOM2(r labelled) bool {
	return vocab.Squeeze(r.Name) == "VCOM2" || r.titled == "" && vocab.Squeeze(s.Cell(r.Row, table.Pin)) == "VCOM2"
}

// railRows returns the rows of a rail.
func (s *targetsReader) railRows(of vocab.Kind) (rows []labelled) {
	for _, r := range s.Titles {
		if m := railTitle().FindStringSubmatch(r.Text()); m != nil && vocab.ParseLabel(m[1]).Kind == of {
			r.Name, r.Kind = m[1], of
			rows = append(rows, labelled{Row: r, titled: m[2]})
		}
	}
	for _, r := range s.rails {
		if r.Kind == of {
			rows = append(rows, r)
		}
	}
	return rows
}

// rail returns the voltage that a rail's rows agree on, or nil if they give none.
func (s *targetsReader) rail(rows []labelled, what string, option say.Option, known *float64) (*float64, error) {
	volts, used, err := s.agreedVolts(s.withoutBlanks(rows, option, known != nil), option)
	switch {
	case err != nil && known != nil:
		for _, r := range rows {
			s.skipRail(r, say.Sprintf("%s or the saved design comes first", option))
		}
		return nil, nil
	case err != nil || used == nil:
		return nil, err
	}
	first := used[0]
	note := fmt.Sprintf("%s = %s V was used as %s (%s).", first.Name, show.Number(volts), what, lineList(used))
	hasLimits := first.Kind == vocab.Supply && first.titled == "" && !table.IsBlank(s.Cell(first.Row, minimum))
	if hasLimits {
		s.takeLowestSupply(first, volts)
	}
	if known != nil && *known != volts {
		note = say.Sprintf("%s = %s V (%s) was not used: %s or the saved design comes first.",
			first.Name, show.Number(volts), lineList(used), option)
	} else if hasLimits {
		limits := say.Sprintf("The Min and Max of %s were not used for the search: the supply's tolerance comes only from {vdd-tol}.",
			first.Name)
		note, s.result.Lasting = note+" "+limits, append(s.result.Lasting, limits)
	}
	s.result.Notes = append(s.result.Notes, note)
	return &volts, nil
}

func (s *targetsReader) takeLowestSupply(r labelled, supplyV float64) {
	lowestV, err := s.volts(r, minimum)
	if err != nil || lowestV <= 0 || lowestV > supplyV {
		s.GuessRow(r.Row, "The Min of %s on %s is %s, which is no voltage from 0 to %s V, and was skipped.",
			r.Name, s.Where(r.Row, ""), show.Quote(s.Cell(r.Row, minimum)), show.Number(supplyV))
		return
	}
	s.result.LowestSupplyV = &lowestV
}

func (s *targetsReader) skipRail(r labelled, why string) {
	s.PassRow(r.Row, "known rail")
	s.passed = append(s.passed, fmt.Sprintf("%s (line %d: %s)", r.Name, r.Line, why))
}

// withoutBlanks skips the rows that give no voltage.
func (s *targetsReader) withoutBlanks(rows []labelled, option say.Option, known bool) (valued []labelled) {
	for _, r := range rows {
		if r.titled != "" || r.Doubt != nil || !table.IsBlank(s.Cell(r.Row, voltage)) {
			valued = append(valued, r)
			continue
		}
		hasLimits := !table.IsBlank(s.Cell(r.Row, minimum)) || !table.IsBlank(s.Cell(r.Row, maximum))
		misplaced := r.HasDecimals() && !hasLimits
		if r.Kind == vocab.VCOM && misplaced && !known {
			s.GuessRow(r.Row, "%s on %s has a number, but not as its voltage, and was skipped. Move it, or give %s.", r.Name, s.Where(r.Row, ""), option)
		}
		s.skipRail(r, "no value")
	}
	return valued
}

func (s *targetsReader) agreedVolts(rows []labelled, option say.Option) (agreed float64, used []labelled, err error) {
	for _, r := range rows {
		volts, err := s.railVolts(r, string(option))
		if err != nil {
			return 0, nil, say.Errorf("%w (or give %s)", err, option)
		}
		if used != nil && volts != agreed {
			return 0, nil, s.Errorf(r.Row, "%s is %s V here but %s V on line %d; correct one, or choose with %s",
				r.Name, show.Number(volts), show.Number(agreed), used[0].Line, option)
		}
		agreed, used = volts, append(used, r)
	}
	return agreed, used, nil
}

func (s *targetsReader) railVolts(r labelled, as string) (float64, error) {
	if r.titled == "" {
		s.Use(r.Row, s.LabelRole())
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

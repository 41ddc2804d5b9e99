package read

import (
	"cmp"
	"math"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file reads flicker against VCOM.

const (
	// mostFlickerPct is the contrast method's figure for a light that goes out in every other frame.
	mostFlickerPct = 200
	mostFlickerDB  = 200
)

// Flicker reads a sweep. levels may give the scale of its grey levels.
func Flicker(f table.Source, o table.Options, levels Levels) (s design.FlickerSweep, err error) {
	report, err := table.Read(f, flickerSchema, o, func(t *table.Table) (err error) {
		s, err = readFlicker(t, levels)
		return err
	})
	s.Name, s.Notes, s.Warnings = f.Name, report.Notes, report.Warnings
	return s, err
}

// IsFlicker reports whether the file has the headers of a sweep.
func (f File) IsFlicker() bool {
	s, err := f.Decode("")
	return err == nil && heads(s, flickerSchema, table.Options{})
}

func readFlicker(t *table.Table, levels Levels) (s design.FlickerSweep, err error) {
	rows, err := t.Data()
	if err != nil {
		return s, err
	}
	unit := flickerUnit(t, rows)
	for _, row := range rows {
		r := design.FlickerReading{Line: row.Line}
		if r.VCOMV, err = t.Number(row, vcom, units.Volt, units.Volt); err != nil {
			return s, err
		}
		if math.Abs(r.VCOMV) > design.MaxVolts {
			return s, t.CellErrorf(row, vcom, "VCOM %s; allowed: -%d to %[2]d V. If the values are in mV, "+
				"say so in the header, as in vcom (mV); a register's codes must be turned into volts",
				show.Quote(t.Cell(row, vcom)), design.MaxVolts)
		}
		if r.Flicker, err = flickerAmplitude(t, row, unit); err != nil {
			return s, err
		}
		s.Readings = append(s.Readings, r)
	}
	doubtCodes(t, rows, s.Readings)
	if t.Has(grey) {
		err = readFlickerGreys(t, rows, levels, &s)
	}
	return s, err
}

// flickerUnit goes by the table's word. Failing that, only dB can be negative.
func flickerUnit(t *table.Table, rows []table.Row) units.Unit {
	if stated := lightUnit(t, rows, flicker); stated == units.Percent || stated == units.Decibel {
		return stated
	}
	negative := 0
	for _, row := range rows {
		if value, err := t.Number(row, flicker, units.Percent, units.Percent); err == nil && value < 0 {
			negative++
		}
	}
	if negative > 1 && 3*negative >= len(rows) {
		t.Note("Flicker has no unit, and was read in dB, since it is negative.")
		return units.Decibel
	}
	t.Note("Flicker has no unit, and was read in per cent.")
	return units.Percent
}

func flickerAmplitude(t *table.Table, row table.Row, unit units.Unit) (float64, error) {
	value, err := t.Number(row, flicker, unit, unit)
	text := show.Quote(t.Cell(row, flicker))
	switch {
	case err != nil:
		return 0, err
	case unit == units.Decibel && math.Abs(value) > mostFlickerDB:
		return 0, t.CellErrorf(row, flicker, "flicker %s; allowed: -%d to %[2]d dB", text, mostFlickerDB)
	case unit == units.Decibel:
		return math.Pow(10, value/20), nil
	case value < 0 || value > mostFlickerPct:
		return 0, t.CellErrorf(row, flicker, "flicker %s; allowed: 0 to %d %%. If the values are in dB, say so in the "+
			"header, as in flicker (dB)", text, mostFlickerPct)
	}
	return value, nil
}

// doubtCodes warns of a sweep that looks like the settings of a VCOM register.
func doubtCodes(t *table.Table, rows []table.Row, readings []design.FlickerReading) {
	hasFraction := slices.ContainsFunc(readings, func(r design.FlickerReading) bool {
		return r.VCOMV != math.Trunc(r.VCOMV)
	})
	if len(rows) > 0 && !hasFraction {
		t.Guess(rows[0], vcom, "Every VCOM, from %s on, is a whole number, and was read in volts. "+
			"If they are a register's codes, turn them into volts.", t.Where(rows[0], vcom))
	}
}

// readFlickerGreys leaves Top at 0 unless the table or the option gives the scale.
func readFlickerGreys(t *table.Table, rows []table.Row, levels Levels, s *design.FlickerSweep) error {
	inPercent := false
	for i, row := range rows {
		value, percent, err := levelOf(t, row, grey)
		if err != nil {
			return err
		}
		s.Readings[i].Grey, inPercent = &value, inPercent || percent
	}
	first := 0.0
	switch {
	case inPercent:
		s.Top = 100
	case levels.isVideo(): // the levels are the panel's own codes all the same
		s.Top = levels.sent().Top
	default:
		first, s.Top = levels.Black, levels.White-levels.Black
	}
	last := first + cmp.Or(s.Top, 1<<mostBits-1)
	for i, r := range s.Readings {
		if *r.Grey < first || *r.Grey > last {
			return t.CellErrorf(rows[i], grey, "grey level %s; allowed: %g to %g",
				show.Quote(t.Cell(rows[i], grey)), first, last)
		}
		*r.Grey -= first
	}
	return nil
}

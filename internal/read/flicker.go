package read

import (
	"cmp"
	"math"
	"slices"
	"strings"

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
func Flicker(f table.Source, o table.Options, levels Levels, volts VCOMVolts) (s design.FlickerSweep, err error) {
	kind, points := seriesKind{schema: flickerSchema, joins: []table.Key{table.BySweep, table.ByGrey}}, flickerPoints
	choice := chooseBeside(f, o)
	o.Sheet = choice.sheet
	if sweepsCodes(f, o) {
		kind.schema, points = flickerCodesSchema, volts.points
	}
	said, err := kind.read(f, o, choice, points, func(g group) (err error) {
		s, err = readFlicker(g, levels)
		return err
	})
	if err != nil {
		return s, err
	}
	s.Name, s.Notes, s.Warnings = f.Name, said[0].Notes, said[0].Warnings
	return s, nil
}

// IsFlicker reports whether the file has the headers of a sweep.
func (f File) IsFlicker() bool {
	s, err := f.Decode("")
	if err != nil {
		return false
	}
	isSweep := func(t *table.Table) bool { // series under "Voltage" may as well be V-T curves
		headers := strings.ToLower(t.Heading(vcom) + " " + t.Heading(flicker))
		isPlain := !t.HasSeriesColumns() || strings.Contains(headers, "com") || strings.Contains(headers, "flicker")
		return t.Named(vcom) && t.Named(flicker) && isPlain
	}
	return looks(s, flickerSchema, table.Options{}, isSweep) || looks(s, flickerCodesSchema, table.Options{}, isSweep)
}

func flickerPoints(t *table.Table) ([]table.Point, error) {
	points, err := pointsAt(t, func(row table.Row) (float64, error) {
		volts, err := t.Number(row, vcom, units.Volt, units.Volt)
		if err == nil && math.Abs(volts) > design.MaxVolts {
			return 0, t.CellErrorf(row, vcom, "VCOM %s; allowed: -%d to %[2]d V. If the values are in mV, say so in the header, as in vcom (mV); if they are the part's codes, call it vcom code",
				show.Quote(t.Cell(row, vcom)), design.MaxVolts)
		}
		return volts, err
	})
	if err == nil {
		doubtCodes(t, points)
	}
	return points, err
}

func readFlicker(g group, levels Levels) (s design.FlickerSweep, err error) {
	for _, part := range g.parts {
		unit := flickerUnit(part.Table, rowsOf(part.points))
		for _, p := range part.points {
			r := design.FlickerReading{Line: p.Row.Line, VCOMV: p.At}
			if r.Flicker, err = flickerAmplitude(part.Table, p.Row, unit); err != nil {
				return s, err
			}
			if r.Grey, s.Top, err = flickerGrey(part.Table, p, levels, s.Top); err != nil {
				return s, err
			}
			s.Readings = append(s.Readings, r)
		}
	}
	return s, nil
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
		return 0, t.CellErrorf(row, flicker, "flicker %s; allowed: 0 to %d %%. If the values are in dB, say so in the header, as in flicker (dB)", text, mostFlickerPct)
	}
	return value, nil
}

// doubtCodes warns of a sweep that looks like the settings of a VCOM register.
func doubtCodes(t *table.Table, points []table.Point) {
	hasFraction := slices.ContainsFunc(points, func(p table.Point) bool { return p.At != math.Trunc(p.At) })
	if len(points) > 0 && !hasFraction {
		t.Guess(points[0].Row, vcom, "Every VCOM, from %s on, is a whole number, and was read in volts. If they are the part's codes, call the column vcom code.", t.Where(points[0].Row, vcom))
	}
}

// flickerGrey returns a reading's level, if its row or its series has one, and that of white. White stays
// at 0 unless the table or the option gives the scale.
func flickerGrey(t *table.Table, p table.Point, levels Levels, top float64) (_ *float64, white float64, err error) {
	name := p.Named(table.ByGrey)
	value, inPercent, found := table.LevelIn(name)
	switch {
	case t.Has(grey):
		name = t.Cell(p.Row, grey)
		if value, inPercent, err = levelOf(t, p.Row, grey); err != nil {
			return nil, 0, err
		}
	case name == "":
		return nil, top, nil
	case !found:
		return nil, 0, t.Errorf(p.Row, "%s is no grey level; allowed: one number, such as L64", show.Quote(name))
	}
	first := 0.0
	switch {
	case inPercent, top == 100:
		white = 100
	case levels.isVideo(): // the levels are the panel's own codes all the same
		white = levels.sent().Top
	default:
		first, white = levels.Black, levels.White-levels.Black
	}
	if last := first + cmp.Or(white, 1<<mostBits-1); value < first || value > last {
		return nil, 0, t.CellErrorf(p.Row, grey, "grey level %s; allowed: %g to %g", show.Quote(name), first, last)
	}
	return new(value - first), white, nil
}

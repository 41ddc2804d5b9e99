package read

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file reads a flicker sweep that has the codes of the part's VCOM output in place of volts.

// VCOMVolts gives the voltage of a code, or says why that is not known.
type VCOMVolts func(code int) (float64, error)

// sweepsCodes reports whether the header or a hex value says so, and no column has VCOM in volts.
func sweepsCodes(f table.Source, o table.Options) bool {
	isHex := func(t *table.Table, r table.Row) bool { _, hex := units.CutHex(t.Cell(r, vcom)); return hex }
	saysCodes := looks(f, flickerCodesSchema, o, func(t *table.Table) bool {
		words := strings.FieldsFunc(strings.ToLower(t.Heading(vcom)), func(r rune) bool { return !unicode.IsLetter(r) })
		namesCodes := slices.ContainsFunc(words, func(word string) bool { return slices.Contains(vocab.SweptCode, word) })
		return namesCodes || t.HeaderUnit(vcom).Base() != 0 ||
			slices.ContainsFunc(t.Rows, func(r table.Row) bool { return isHex(t, r) })
	})
	return saysCodes && !looks(f, flickerSchema, o, func(t *table.Table) bool {
		return t.HeaderUnit(vcom).Like(units.Volt) || slices.ContainsFunc(t.Rows, func(r table.Row) bool {
			return strings.ContainsAny(t.Cell(r, vcom), ".,")
		})
	})
}

func (volts VCOMVolts) points(t *table.Table) ([]table.Point, error) {
	points, err := pointsAt(t, func(row table.Row) (float64, error) {
		code, err := t.Whole(row, vcom, "VCOM code")
		if err != nil {
			return 0, err
		}
		v, err := volts(code)
		if err != nil {
			return 0, t.CellErrorf(row, vcom, "VCOM code %s: %w", show.Quote(t.Cell(row, vcom)), err)
		}
		return v, nil
	})
	if err == nil && points != nil {
		t.Note("VCOM was read as codes of the part's VCOM output: %s is %s V.",
			t.Cell(points[0].Row, vcom), show.Fixed(points[0].At, 3))
	}
	return points, err
}

package read

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file names and orders the rows of targets and settings.

// IsGammaLabel reports whether a cell is a usual name of a gamma voltage.
func IsGammaLabel(cell string) bool {
	l := vocab.ParseLabel(cell)
	return l.Kind.IsGamma() && l.Family != ""
}

// labelText returns a label as it will be shown, without the quote that kept a spreadsheet from
// taking it for a formula.
func labelText(cell string) string {
	if len(cell) > 1 && cell[0] == '\'' && strings.ContainsRune(show.Quoted, rune(cell[1])) {
		cell = cell[1:]
	}
	return show.Text(cell)
}

// A labelled row has its Name as it will be shown.
type labelled struct {
	table.Row
	unused bool   // a setting is marked so
	titled string // the value, if the row is a title that states a rail
}

func withLabel(r table.Row) labelled {
	r.Name = labelText(r.Name)
	return labelled{Row: r}
}

// numberRows names the rows of a bare list V1, V2 and so on.
func numberRows(t *table.Table, rows []labelled) {
	if t.Labelled() {
		return
	}
	for i := range rows {
		rows[i].Name = "V" + strconv.Itoa(i+1)
	}
}

// hasOrder reports whether a label's number gives its place among those of its family.
func (r labelled) hasOrder() bool { return r.Kind.IsGamma() && !r.ByRow }

// byChannel puts rows in the order of their channel numbers, if they are all of one family;
// otherwise the rows' own order stands.
func byChannel(t *table.Table, rows []labelled) error {
	if slices.ContainsFunc(rows, func(r labelled) bool { return !r.hasOrder() || r.Family != rows[0].Family }) {
		return nil
	}
	slices.SortStableFunc(rows, func(a, b labelled) int { return cmp.Compare(a.Number, b.Number) })
	for i := 1; i < len(rows); i++ {
		if rows[i].Number == rows[i-1].Number {
			return t.CellErrorf(rows[i].Row, t.LabelRole(), "channel %s is repeated, first on line %d; allowed: "+
				"each channel once", show.Quote(rows[i].Name), rows[i-1].Line)
		}
	}
	return nil
}

func isNumber(cell string) bool {
	_, ok := units.Parse(cell)
	return ok
}

package table

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file reads a sheet as a person sees it: without what is hidden or struck out.

// hiddenColumns has the cells of each, by its index.
type hiddenColumns map[int][]*cell

// counts reports whether a cell could have changed the result.
func (t *Table) counts(c *content) bool { return c.isData() || t.schema.hasRole(c) }

// visible returns a row without what a person does not see, or sees struck out.
func (t *Table) visible(row Row, r workbook.Row, hidden hiddenColumns) Row {
	switch {
	case row.isEmpty():
		return row
	case r.Hidden:
		return t.leaveOut(row, "hidden")
	case isStruckOut(row, r):
		return t.leaveOut(row, "struck out")
	}
	row.cells = slices.Clone(row.cells)
	for _, look := range r.Cells {
		c := row.at(look.Column)
		if !c.filled() {
			continue
		}
		c.span, c.copy = int16(look.Span), look.Copy
		switch {
		case look.Hidden:
			hidden[look.Column] = append(hidden[look.Column], c)
			t.account(SkippedCell, "hidden column", c)
		case look.Struck && t.counts(c.content):
			t.guess("struck out", []*cell{c}, "%s on %s is struck out, and was skipped. Delete it, or restore it.",
				show.Quote(c.text), t.place(c))
		case look.Struck:
			t.account(SkippedCell, "struck out", c)
		case look.Amended && t.counts(c.content):
			t.guess("amended", []*cell{c}, "%s on %s was read without the part of it that is struck out. Delete that part.", show.Quote(c.text), t.place(c))
		}
		if look.Hidden || look.Struck {
			row.cells[look.Column] = nothing
		}
	}
	return row.trimmed()
}

func (t *Table) leaveOut(row Row, how string) Row {
	t.PassRow(row, how)
	if row.has(t.counts) {
		t.guess(how, row.cells, "%s on line %d is %s, and was skipped. Delete the row, or restore it.",
			show.Quote(row.Text()), row.Line, how)
	}
	return Row{}
}

// isStruckOut reports whether a whole row is: its first cell or its label is, and nothing that
// counts is left standing. In a short row, the label alone is enough.
func isStruckOut(row Row, r workbook.Row) bool {
	var struck, standing Row
	for _, look := range r.Cells {
		c := row.at(look.Column)
		if look.Struck {
			struck.cells = append(struck.cells, c)
		} else if !look.Copy || c.isLabel() {
			standing.cells = append(standing.cells, c)
		}
	}
	begun := r.Cells[0].Struck || struck.has(isLabel)
	labelIsEnough := row.at(r.Cells[0].Column).isLabel() && len(r.Cells) < 4
	valueStands := standing.has(isNumber) && !labelIsEnough
	return begun && !standing.has(isLabel) && !valueStands
}

// judgeHidden warns of a hidden column that might have been read, or names it as the cause of a refusal.
func (t *Table) judgeHidden(hidden hiddenColumns, refused bool) error {
	for _, index := range slices.Sorted(maps.Keys(hidden)) {
		column := Row{cells: hidden[index]}
		first := column.first()
		switch {
		case !t.matters(column):
		case refused:
			return t.refuse(first, "the column of %s is hidden, and the table cannot be read without it; unhide it",
				show.Quote(first.text))
		default:
			value := t.schema.value()
			source := cmp.Or(t.Heading(value), "the visible cells")
			t.guess("hidden column", column.cells,
				"The column of %s on %s is hidden and was skipped; the %s was read from %s. Delete it, or unhide it.", show.Quote(first.text), t.place(first), value, show.Quote(source))
		}
	}
	return nil
}

func (t *Table) matters(column Row) bool {
	at := slices.IndexFunc(column.cells, func(c *cell) bool { return int(c.line) == t.header.Line })
	if at < 0 || t.turned {
		return column.has(t.counts)
	}
	h := t.schema.heading(column.at(at).content)
	if t.schema.Measured && !slices.Contains([]Key{ByUnknown, ByRun}, t.schema.keyOfHeader(column.at(at).text)) {
		return true // without it, series would be joined or lost
	}
	if h.role == Pin || h.topic != unknownTopic {
		return false
	}
	return len(column.cells) > at+1 && (h.role != "" || column.has(isData))
}

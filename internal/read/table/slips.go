package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
)

// This file finds the rows of a text file whose cells may have slid into other columns.

// doubtSplitNumbers looks for 14,4 in a file of commas, which must not be read as 14, and for
// numbers where the header has no column.
func (t *Table) doubtSplitNumbers() {
	for _, c := range t.columns {
		if kind := t.schema.unit(c.role); t.kind == ',' && !t.turned && kind != (units.Unit{}) && kind != units.Decimal {
			t.doubtCommas(c)
		}
	}
	for i, r := range t.Rows {
		if extra := r.Cells[min(len(r.Cells), len(t.header.Cells)):]; t.Headed && r.Doubt == nil && t.kind != sheet && slices.ContainsFunc(extra, t.schema.number) {
			t.Rows[i].Doubt = fmt.Errorf("it has %d cells but the header has %d; remove the extra number, or give it a header", len(r.Cells), len(t.header.Cells))
		}
	}
}

func (t *Table) doubtCommas(c column) {
	s, next := t.schema, c.index+1
	var pairs []int
	values, numbers, pointed, ragged, widest := 0, 0, 0, false, 0 // widest is of the rows that have a decimal point
	for i, r := range t.Rows {
		if !s.number(r.Cell(c.index)) {
			continue
		}
		values, numbers, ragged = values+1, numbers+count([]string{r.Cell(next)}, s.number), ragged || r.width == next
		if strings.Contains(r.Cell(c.index), ".") {
			pointed, widest = pointed+1, max(widest, r.width)
		} else if isDigits(strings.TrimLeft(r.Cell(c.index), "-(")) && isDigits(strings.TrimRight(r.Cell(next), " mVAk%)")) {
			pairs = append(pairs, i)
		}
	}
	beside, main := t.columnAt(next), slices.Contains(s.Needs, c.role) || s.unit(c.role) == units.Ohm
	h := s.heading(t.header.Cell(next))
	// The next column should hold no numbers, or seldom does and is left out elsewhere.
	stray := beside.role == "" && (t.header.Cell(next) == "" && c.unit != units.Millivolt || h.names == remarks && (c.unit != units.Millivolt || 2*numbers <= values)) ||
		main && 2*numbers <= len(t.Rows) && (ragged || beside.role == "")
	// Nothing shows that the file has decimal points, and every row could be a number with a comma.
	throughout := s.Fractions && main && widest == 0 && 2*len(pairs) > values && len(pairs) == numbers && t.inVolts(c) && beside.role != Pin && beside.role != Channel
	warned := false
	for _, i := range pairs {
		r := t.Rows[i]
		switch text := r.Cell(c.index) + "," + r.Cell(next); {
		case t.Headed && r.width > t.header.width, stray, throughout && r.width < t.header.width:
			t.Rows[i].Doubt = fmt.Errorf(`"%s" looks like one number with a comma in it; write a decimal point and no thousands separator, or put it in quotes`, text)
		case !warned && (throughout || 2*pointed >= values && r.width > widest):
			warned = true
			t.guess(string(c.role), []*entry{r.entry(c.index)}, `"%s" on line %d was read as two numbers. If it is one, write a decimal point; if not, write %s.0.`, text, r.Line, r.Cell(c.index))
		}
	}
}

// inVolts reports whether a column's numbers are small enough to need decimals.
func (t *Table) inVolts(c column) bool {
	return !slices.ContainsFunc(t.Rows, func(r Row) bool { return isDigits(r.Cell(c.index)) && len(r.Cell(c.index)) > 2 })
}

// GuessOddRow warns of the one row that has a cell more or less than all the others, if that may
// have put one of its numbers in the wrong column.
func (t *Table) GuessOddRow(rows []Row) {
	odd := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.width == t.header.width })
	if len(odd) != 1 || len(rows) < 3 || !t.Headed || t.turned || t.kind == sheet || t.kind == spaces {
		return
	}
	r, numeric, gap := odd[0], 0, false
	for _, c := range t.columns {
		usual := slices.ContainsFunc(rows, func(r Row) bool { return t.schema.number(r.Cell(c.index)) })
		if t.schema.unit(c.role) != (units.Unit{}) && usual {
			numeric, gap = numeric+1, gap || !t.schema.number(r.Cell(c.index)) && (r.width < t.header.width || c.index < len(r.Cells))
		}
	}
	if numeric > 1 && gap {
		t.guess("odd row", []*entry{r.first()}, "The row on line %d has %s where all the others have %d, so a number may be in the wrong column. Give it as many.",
			r.Line, show.Count(r.width, "cell"), t.header.width)
	}
}

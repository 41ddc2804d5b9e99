package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/units"
)

// This file finds the header among the rows.

var errNoTable = errors.New("no table was found")

func (t *Table) layOut(rows []Row) error {
	s := t.schema
	rows, err := t.upright(slices.DeleteFunc(slices.Clone(rows), func(r Row) bool {
		if slices.Contains(s.skip, r.Line) {
			t.PassRow(r, "your choice")
		}
		return slices.Contains(s.skip, r.Line)
	}))
	if err != nil {
		return err
	}
	t.Rows = rows
	if at := t.findHeader(rows); at >= 0 {
		t.Headed, t.header, t.Rows = true, rows[at], rows[at+1:]
		t.Titles = append(t.Titles, rows[:at]...)
		switch t.kind {
		case spaces:
			if t.header.text != "" {
				t.align(t.header, t.Rows)
			}
		case '\t':
			collapseTabs(&t.header, t.Rows, s.number)
		}
		t.account(Used, asHeader, t.header.entries...)
		t.joinHeaderRows()
	}
	t.dropTotals()
	if !t.Headed && !slices.ContainsFunc(t.Rows, func(r Row) bool {
		return slices.ContainsFunc(r.Cells, s.number) || slices.ContainsFunc(r.Cells, s.label)
	}) {
		return fmt.Errorf("%s: %w; expected %s, with a header such as %s", t.Name, errNoTable, s.What, s.Example)
	}
	if len(t.Rows) == 0 {
		return fmt.Errorf("%s:%d: %w under this header", t.Name, t.header.Line, errNoTable)
	}
	t.unfold()
	if err := t.assignColumns(); err != nil {
		return err
	}
	t.dropMergedRows()
	t.centreMerged()
	if err := t.dropRepeatedHeaders(); err != nil {
		return err
	}
	t.adoptTitleUnits()
	t.surveyUnits()
	t.doubtSplitNumbers()
	return nil
}

// findHeader returns the row that names the most roles, or -1.
func (t *Table) findHeader(rows []Row) int {
	best, bestRoles, afterData := -1, 0, false
	for i, r := range rows[:min(len(rows), sampleRows)] {
		roles := t.schema.roles(r)
		// One known word is too little after data, or in a line of prose. A lone V is a unit.
		weak := roles == 1 && (afterData || t.kind == spaces && len(r.Cells) > 2)
		if roles > bestRoles && !weak {
			best, bestRoles = i, roles
		}
		numbers := count(r.Cells, t.schema.number)
		afterData = afterData || numbers > 0 && (numbers == len(filled(r.Cells)) || slices.ContainsFunc(r.Cells, t.schema.label))
	}
	// A title such as "Voltage" over rows of two columns is no header.
	if best >= 0 && best+1 < len(rows) && len(filled(rows[best].Cells)) == 1 && len(rows[best+1].Cells) > len(rows[best].Cells) {
		best = -1
	}
	if best < 0 {
		return t.findUnknownHeader(rows)
	}
	return best
}

// findUnknownHeader returns the row just over the data if it says anything of a column, as
// "Drive (mV)" and "Time" do, or -1.
func (t *Table) findUnknownHeader(rows []Row) int {
	s := t.schema
	at := slices.IndexFunc(rows, func(r Row) bool {
		numbers := count(r.Cells, s.number)
		return numbers > 0 && (numbers == len(filled(r.Cells)) || slices.ContainsFunc(r.Cells, s.label) || t.kind != spaces)
	}) - 1
	if at < 0 || len(rows[at].Cells) != len(rows[at+1].Cells) || slices.ContainsFunc(rows[at].Cells, s.label) {
		return -1
	}
	for i, cell := range rows[at].Cells {
		h := s.heading(cell)
		title := len(rows[at].Cells) == 1 && len(strings.Fields(cell)) > 2
		if s.number(rows[at+1].Cell(i)) && !title && (s.unit(h.like) != units.Unit{} || h.names == otherQuantity) {
			return at
		}
	}
	return -1
}

// joinHeaderRows takes in a second header row: units, or Min, Typ and Max under "Values".
func (t *Table) joinHeaderRows() {
	s := t.schema
	overlay := func(upper, lower Row) {
		t.account(Used, asHeader, slices.Concat(upper.entries, lower.entries)...)
		joined, span := Row{Line: lower.Line}, heading{}
		for i := range max(len(upper.Cells), len(lower.Cells)) {
			name, above, below := strings.Trim(lower.Cell(i), "()[]"), s.heading(upper.Cell(i)), s.heading(lower.Cell(i))
			if upper.Cell(i) != "" {
				span = above
			}
			unit, isUnit := units.Lookup(name)
			if name == "" || name == "-" || isUnit && upper.Cell(i) != "" {
				if joined.add(upper, i); isUnit && unit != above.unit {
					joined.Cells[i] += " (" + name + ")"
				}
				continue
			}
			// The unit over Min, Typ and Max is that of all three.
			if joined.add(lower, i); below.unit == (units.Unit{}) && span.unit != (units.Unit{}) && (upper.Cell(i) != "" || s.unit(below.role) == s.unit(s.Needs[0])) {
				joined.Cells[i] += " (" + span.unit.String() + ")"
			}
		}
		joined.width = max(upper.width, lower.width)
		t.header = joined
	}
	if n := len(t.Titles) - 1; n >= 0 && !t.turned && t.kind != spaces && s.roles(t.Titles[n]) > 0 && len(filled(t.Titles[n].Cells)) > 1 &&
		slices.ContainsFunc(t.header.entries, func(e *entry) bool { return e == nil || e.copy }) {
		overlay(t.Titles[n], t.header)
		t.Titles = t.Titles[:n]
	}
	if len(t.Rows) > 0 && t.continuesHeader(t.Rows[0]) {
		overlay(t.header, t.Rows[0])
		t.Rows = t.Rows[1:]
	}
}

func (t *Table) continuesHeader(r Row) bool {
	s := t.schema
	for i, cell := range r.Cells {
		_, isUnit := units.Lookup(strings.Trim(cell, "()[]"))
		above := s.heading(t.header.Cell(i)).role
		switch {
		case cell == "" || cell == "-" || cell == t.header.Cell(i):
		case isUnit && (above == Channel || above == Pin) && len(cell) == 1: // a pin may be called A
			return false
		case cell[0] == '#' && excelError().MatchString(cell) || !isUnit && s.heading(cell).role == "":
			return false
		}
	}
	return r.Doubt == nil && (len(t.header.Cells) > 1 || r.Cell(0) != "-")
}

// dropRepeatedHeaders passes over a header that comes again after a page break, and refuses a
// second table, whose columns may mean something else.
func (t *Table) dropRepeatedHeaders() (err error) {
	t.Rows = slices.DeleteFunc(t.Rows, func(r Row) bool {
		if t.Headed && slices.Equal(r.Cells, t.header.Cells) {
			t.PassRow(r, asHeader)
			return true
		}
		if t.Headed && err == nil && r.Doubt == nil && t.schema.heading(t.Cell(r, t.schema.Needs[0])).role != "" && t.schema.roles(r) > 1 {
			err = t.Errorf(r, "a second table with other headers starts here; give one table")
		}
		return false
	})
	if err == nil && len(t.Rows) == 0 {
		return fmt.Errorf("%s:%d: %w under this header", t.Name, t.header.Line, errNoTable)
	}
	return err
}

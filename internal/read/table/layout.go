package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/units"
)

// This file finds the header among the rows, and turns a table that lies on its side.

var errNoTable = errors.New("no table was found")

func (t *Table) layOut(rows []Row) error {
	s := t.schema
	rows = t.upright(rows)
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
		t.joinHeaderRows()
	}
	if !t.Headed && !slices.ContainsFunc(t.Rows, func(r Row) bool {
		return slices.ContainsFunc(r.Cells, s.number) || slices.ContainsFunc(r.Cells, s.label)
	}) {
		return fmt.Errorf("%s: %w; expected %s, with a header such as %s", t.Name, errNoTable, s.What, s.Example)
	}
	if len(t.Rows) == 0 {
		return fmt.Errorf("%s:%d: %w under this header", t.Name, t.header.Line, errNoTable)
	}
	if err := t.assignColumns(); err != nil {
		return err
	}
	if err := t.dropRepeatedHeaders(); err != nil {
		return err
	}
	t.findMark()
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
		return -1
	}
	return best
}

// joinHeaderRows takes in a second header row: units, or Min, Typ and Max under "Values".
func (t *Table) joinHeaderRows() {
	s := t.schema
	overlay := func(upper, lower Row) {
		joined := lower
		joined.Cells = make([]string, max(len(upper.Cells), len(lower.Cells)))
		joined.width = max(upper.width, lower.width)
		for i := range joined.Cells {
			joined.Cells[i] = cmp.Or(strings.TrimPrefix(lower.Cell(i), "-"), upper.Cell(i))
			name, above := strings.Trim(lower.Cell(i), "()[]"), s.heading(upper.Cell(i))
			if unit, isUnit := units.Lookup(name); isUnit && above.role != "" {
				if joined.Cells[i] = upper.Cell(i); unit != above.unit {
					joined.Cells[i] += " (" + name + ")"
				}
			}
		}
		t.header = joined
	}
	if n := len(t.Titles) - 1; n >= 0 && t.kind != spaces && s.roles(t.Titles[n]) > 0 && len(filled(t.Titles[n].Cells)) > 1 && slices.Contains(t.header.Cells, "") {
		overlay(t.Titles[n], t.header)
		t.Titles = t.Titles[:n]
	}
	if len(t.Rows) > 0 && t.Rows[0].Doubt == "" && !slices.ContainsFunc(t.Rows[0].Cells, func(cell string) bool {
		_, isUnit := units.Lookup(strings.Trim(cell, "()[]"))
		return cell != "" && cell != "-" && !isUnit && s.heading(cell).role == ""
	}) && (len(t.header.Cells) > 1 || t.Rows[0].Cells[0] != "-") {
		overlay(t.header, t.Rows[0])
		t.Rows = t.Rows[1:]
	}
}

// dropRepeatedHeaders passes over a header that comes again after a page break, and refuses a
// second table, whose columns may mean something else.
func (t *Table) dropRepeatedHeaders() (err error) {
	t.Rows = slices.DeleteFunc(t.Rows, func(r Row) bool {
		if t.Headed && slices.Equal(r.Cells, t.header.Cells) {
			return true
		}
		if t.Headed && err == nil && r.Doubt == "" && t.schema.heading(t.Cell(r, t.schema.Needs[0])).role != "" && t.schema.roles(r) > 1 {
			err = t.Errorf(r, "a second table with other headers starts here; give one table")
		}
		return false
	})
	if err == nil && len(t.Rows) == 0 {
		return fmt.Errorf("%s:%d: %w under this header", t.Name, t.header.Line, errNoTable)
	}
	return err
}

// upright turns a table that is laid out across the page, and returns any other as it is.
func (t *Table) upright(rows []Row) []Row {
	const mostRows = 40
	if len(rows) > mostRows {
		return rows
	}
	s := t.schema
	var numeric []int
	first := -1
	for i, r := range rows {
		cells := filled(r.Cells)
		numbers, labels := count(cells, s.number), count(cells, s.label)
		if s.roles(r) > 1 && first < 0 {
			return rows
		}
		if numbers > 1 {
			numeric = append(numeric, i)
		}
		if first < 0 && (numbers == 0 && labels > 1 && 2*labels > len(cells) || numbers > 1 && s.heading(cells[0]).role != "") {
			first = i
		}
	}
	alone := len(numeric) == 1 && !slices.ContainsFunc(rows, func(r Row) bool { return count(r.Cells, s.number) == 1 && count(r.Cells, s.label) > 0 })
	numbered := len(numeric) == 2 && countsUp(filled(rows[numeric[0]].Cells))
	if first < 0 && (alone || numbered) {
		first = numeric[0]
	}
	if first < 0 || numeric == nil {
		return rows
	}
	width := len(rows[numeric[0]].Cells)
	if first == numeric[0] && first > 0 && !numbered && len(rows[first-1].Cells) == width && count(rows[first-1].Cells, s.number) == 0 && t.kind != spaces {
		first-- // labels of the user's own
	}
	var across []Row
	for i, r := range rows {
		if i < first || len(filled(r.Cells)) <= 2 && width > 3 && s.heading(r.Cells[0]).role == "" {
			t.Titles = append(t.Titles, r)
		} else {
			across, width = append(across, r), max(width, len(r.Cells))
		}
	}
	var turned []Row
	for column := range width {
		var cells []string
		for _, r := range across {
			cells = append(cells, r.Cell(column))
		}
		r := newRow(rows[numeric[len(numeric)-1]].Line, cells)
		if t.kind == spaces && slices.ContainsFunc(across, func(r Row) bool { return len(r.Cells) != width }) {
			r.Doubt = "the rows across have different numbers of cells, so the columns are in doubt; give each the same number"
		}
		if len(r.Cells) > 0 {
			turned = append(turned, r)
		}
	}
	t.Notes = append(t.Notes, "The table was read across the page.")
	return turned
}

// countsUp reports whether cells number three or more channels, up or down.
func countsUp(cells []string) bool {
	var numbers []int
	for i, cell := range cells {
		n, err := strconv.Atoi(cell)
		if numbers = append(numbers, n); err != nil || i > 0 && n-numbers[i-1] != 1 && n-numbers[i-1] != -1 {
			return false
		}
	}
	return len(cells) > 2
}

// findMark looks for proof of the decimal mark in the columns that are read.
func (t *Table) findMark() {
	var point, comma bool
	for _, r := range t.Rows {
		for _, c := range t.columns {
			if q, ok := units.Parse(r.Cell(c.index)); ok {
				point, comma = point || q.Mark() == units.Point, comma || q.Mark() == units.Comma
			}
		}
	}
	switch {
	case point && comma, t.kind == ';' && !point && !comma:
		t.mark = units.Doubtful
	case comma:
		t.mark = units.Comma
	case point, t.kind == ',':
		t.mark = units.Point
	}
}

// doubtSplitNumbers marks rows with a number where the header has no column. Most often that
// is 14,4 in a file of commas, which must not be read as 14.
func (t *Table) doubtSplitNumbers() {
	if !t.Headed {
		return
	}
	isDigits := func(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }
	for _, c := range t.columns {
		if c.role == Channel || c.role == Pin || t.kind != ',' {
			continue
		}
		next, numbers, ragged := c.index+1, 0, false
		for _, r := range t.Rows {
			numbers += count([]string{r.Cell(next)}, t.schema.number)
			ragged = ragged || r.width == next && t.schema.number(r.Cell(c.index))
		}
		// A row as wide as the header is suspect too, if the next column seldom holds a number
		// and either should hold none or is left out elsewhere.
		stray := t.schema.Fractions && c.role == t.schema.Needs[0] && 2*numbers <= len(t.Rows) && (ragged || !t.taken(next))
		for i, r := range t.Rows {
			if isDigits(strings.TrimPrefix(r.Cell(c.index), "-")) && isDigits(strings.TrimRight(r.Cell(next), " mV")) &&
				(r.width > t.header.width || stray) {
				t.Rows[i].Doubt = fmt.Sprintf(`"%s,%s" looks like one number with a comma in it; write a decimal point and no thousands separator, or put it in quotes`,
					r.Cell(c.index), r.Cell(next))
			}
		}
	}
	for i, r := range t.Rows {
		if extra := r.Cells[min(len(r.Cells), len(t.header.Cells)):]; r.Doubt == "" && t.kind != sheet && slices.ContainsFunc(extra, t.schema.number) {
			t.Rows[i].Doubt = fmt.Sprintf("it has %d cells but the header has %d; remove the extra number, or give it a header", len(r.Cells), len(t.header.Cells))
		}
	}
}

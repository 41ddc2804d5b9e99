package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// A Row is one line of cells, without the empty ones at its end. In a table that lies across the
// page it is one column of the file.
type Row struct {
	Line int
	// Doubt, if not nil, says why the cells may not be what the writer meant. It is an error
	// only if the row is used.
	Doubt error
	Half  int // counts the parts of a table that stand side by side, from 0

	// [Table.Classify] sets these.
	Name string // the text of its label
	vocab.Label
	Outcome Outcome

	cells   []*cell
	source  string // the line of text that it was split from
	width   int    // cells before trimming
	uneven  bool   // where its characters stand says nothing, as they are not all one column wide
	outside bool   // it is a line of the file, in a table whose rows are not
}

func (s *Schema) newRow(line int, texts ...string) Row {
	r := Row{Line: line, width: len(texts), cells: make([]*cell, len(texts))}
	for i, text := range texts {
		r.cells[i] = nothing
		if c := s.typeOf(strings.TrimSpace(units.Fold(text))); c.filled() {
			r.cells[i] = &cell{content: c, line: int32(line), column: int32(i + 1)}
		}
	}
	return r.trimmed()
}

// at returns the i-th cell, which is empty beyond the row's ends.
func (r Row) at(i int) *cell {
	if i < 0 || i >= len(r.cells) {
		return nothing
	}
	return r.cells[i]
}

// A test asks something of a cell.
type test func(*content) bool

func (r Row) index(is test) int {
	return slices.IndexFunc(r.cells, func(c *cell) bool { return is(c.content) })
}

func (r Row) has(is test) bool { return r.index(is) >= 0 }
func (r Row) first() *cell     { return r.at(r.index(isFilled)) }
func (r Row) isEmpty() bool    { return len(r.cells) == 0 }

func (r Row) count(is test) (n int) {
	for _, c := range r.cells {
		if is(c.content) {
			n++
		}
	}
	return n
}

// all reports whether every filled cell passes the test.
func (r Row) all(is test) bool { return r.count(is) == r.count(isFilled) }

var (
	isFilled test = (*content).filled
	isNumber test = (*content).isNumber
	isLabel  test = (*content).isLabel
	isData   test = (*content).isData
	isName   test = (*content).isName

	isRail     test = func(c *content) bool { return c.kind == rail }
	isUnitName test = func(c *content) bool { return c.kind == unitName }
)

// with returns the row with other cells.
func (r Row) with(cells []*cell) Row {
	r.cells, r.width = cells, len(cells)
	return r.trimmed()
}

// put returns the row with a cell at place i.
func (r Row) put(i int, c *cell) Row {
	r.cells = slices.Clone(r.cells)
	for len(r.cells) <= i {
		r.cells = append(r.cells, nothing)
	}
	r.cells[i], r.width = c, max(r.width, i+1)
	return r.trimmed()
}

func (r Row) trimmed() Row {
	for !r.isEmpty() && !r.cells[len(r.cells)-1].filled() {
		r.cells = r.cells[:len(r.cells)-1]
	}
	return r
}

// packed drops every empty cell.
func (r Row) packed() Row {
	return r.with(slices.DeleteFunc(slices.Clone(r.cells), func(c *cell) bool { return !c.filled() }))
}

func (r Row) equals(other Row) bool {
	return slices.EqualFunc(r.cells, other.cells, func(a, b *cell) bool { return a.text == b.text })
}

// Texts returns the text of each cell.
func (r Row) Texts() []string {
	texts := make([]string, len(r.cells))
	for i, c := range r.cells {
		texts[i] = c.text
	}
	return texts
}

// Text returns the filled cells, joined by spaces.
func (r Row) Text() string { return strings.Join(r.packed().Texts(), " ") }

// HasDecimals reports whether a cell is a bare number with a decimal mark.
func (r Row) HasDecimals() bool { return r.has((*content).hasDecimals) }

func countRows(rows []Row, is func(Row) bool) (n int) {
	for _, r := range rows {
		if is(r) {
			n++
		}
	}
	return n
}

func anyRowHas(rows []Row, is test) bool {
	return slices.ContainsFunc(rows, func(r Row) bool { return r.has(is) })
}

// columnOf returns the i-th cell of each row, as a row.
func columnOf(rows []Row, i int) Row {
	cells := make([]*cell, len(rows))
	for k, r := range rows {
		cells[k] = r.at(i)
	}
	return Row{}.with(cells)
}

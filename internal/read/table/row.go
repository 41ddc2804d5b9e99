package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/units"
)

// A Row is one line of cells, trimmed and without trailing empty ones. In a table that lies
// across the page it is one column of the file.
type Row struct {
	Line  int
	Cells []string
	// Doubt, if not nil, says why the cells may not be what the writer meant. It is an error
	// only if the row is used.
	Doubt error
	Half  int // counts the parts of a table that stand side by side, from 0

	entries []*entry // of each cell; nil for an empty one
	text    string   // of a line split at spaces
	width   int      // cells before trimming
	loose   bool     // its characters are not all one column wide
	outside bool     // it is a title of a table that was turned
}

func newRow(line int, cells []string) Row {
	r := Row{Line: line, width: len(cells)}
	for len(cells) > 0 && strings.TrimSpace(units.Fold(cells[len(cells)-1])) == "" {
		cells = cells[:len(cells)-1]
	}
	r.Cells, r.entries = make([]string, len(cells)), make([]*entry, len(cells))
	for i, cell := range cells {
		if r.Cells[i] = strings.TrimSpace(units.Fold(cell)); r.Cells[i] != "" {
			r.entries[i] = &entry{text: r.Cells[i], line: int32(line), column: int32(i + 1)}
		}
	}
	return r
}

// Cell returns the i-th cell, or "".
func (r Row) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

func (r Row) entry(i int) *entry {
	if i < 0 || i >= len(r.entries) {
		return nil
	}
	return r.entries[i]
}

func (r Row) first() *entry {
	return r.entry(slices.IndexFunc(r.entries, func(e *entry) bool { return e != nil }))
}

// add puts another row's cell at the end.
func (r *Row) add(from Row, i int) {
	r.Cells, r.entries, r.width = append(r.Cells, from.Cell(i)), append(r.entries, from.entry(i)), r.width+1
}

// trimmed drops the empty cells at the end.
func (r Row) trimmed() Row {
	for n := len(r.Cells) - 1; n >= 0 && r.Cells[n] == ""; n-- {
		r.Cells, r.entries = r.Cells[:n], r.entries[:n]
	}
	return r
}

// packed drops every empty cell.
func (r Row) packed() Row {
	r.Cells, r.entries = filled(r.Cells), slices.DeleteFunc(slices.Clone(r.entries), func(e *entry) bool { return e == nil })
	r.width = len(r.Cells)
	return r
}

// Text returns the filled cells, joined by spaces.
func (r Row) Text() string { return strings.Join(filled(r.Cells), " ") }

func filled(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" })
}

// IsBlank recognises an empty cell, and what datasheets print in one.
func IsBlank(cell string) bool {
	return len(cell) <= 3 && slices.Contains([]string{"", "-", "--", "---", "n/a", "na", "tbd"}, strings.ToLower(cell))
}

func isDigits(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }

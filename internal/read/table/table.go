// Package table is the one reader of users' tables. It finds the rows and columns in a text
// file or a workbook; what they mean is up to the caller's [Schema]. docs/input.md gives the
// rules. Where two readings are possible and differ, it refuses.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// Options are the user's word on what cannot be guessed.
type Options struct {
	Encoding, Sheet string
	Columns         []Choice
}

// A Table is the rows under a header, and the meaning of the columns.
type Table struct {
	Name   string // of the file, and of the sheet if there is one
	Rows   []Row
	Titles []Row // the rows outside the table
	Headed bool
	Notes  []string

	schema  Schema
	columns []column
	header  Row
	mark    units.Mark
	kind    byte // the delimiter, or spaces or sheet
}

const spaces, sheet = ' ', 'x'

// A Row is one line of cells, trimmed and without trailing empty ones.
type Row struct {
	Line  int
	Cells []string
	// Doubt, if not empty, says why the cells may not be what the writer meant. It is an error
	// only if the row is used.
	Doubt string

	width int    // cells before trimming
	text  string // of a line split at spaces
	loose bool   // its characters are not all one column wide
}

// Cell returns the i-th cell, or "".
func (r Row) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

// Text returns the filled cells, joined by spaces.
func (r Row) Text() string { return strings.Join(filled(r.Cells), " ") }

func filled(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" })
}

// A column is one that has a role.
type column struct {
	role  Role
	index int
	unit  units.Unit
}

func (t *Table) column(role Role) column {
	for _, c := range t.columns {
		if c.role == role {
			return c
		}
	}
	return column{index: -1}
}

// Has reports whether a column has the role.
func (t *Table) Has(role Role) bool { return t.column(role).index >= 0 }

// Cell returns a row's cell in the column with the role, or "".
func (t *Table) Cell(r Row, role Role) string { return r.Cell(t.column(role).index) }

// Heading returns the header of the column with the role, or "".
func (t *Table) Heading(role Role) string { return t.Cell(t.header, role) }

// HeaderUnit returns the unit that the header of a column names.
func (t *Table) HeaderUnit(role Role) units.Unit { return t.column(role).unit }

// Mark returns the decimal mark that the table is known to use.
func (t *Table) Mark() units.Mark { return t.mark }

// InWorkbook reports whether the cells are stored values, which may be shown otherwise.
func (t *Table) InWorkbook() bool { return t.kind == sheet }

// Errorf returns an error that names the file and the row's line.
func (t *Table) Errorf(r Row, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", t.Name, r.Line, say.Errorf(format, args...))
}

// Trust returns an error if a row that is about to be used may have been misread.
func (t *Table) Trust(r Row) error {
	if r.Doubt != "" {
		return t.Errorf(r, "%s", r.Doubt)
	}
	return nil
}

// Number reads a cell in the unit want. Without a unit on the value or in the header, it is in bare.
func (t *Table) Number(r Row, role Role, want, bare units.Unit) (float64, error) {
	cell := t.Cell(r, role)
	q, ok := units.Parse(cell)
	if !ok {
		return 0, t.Errorf(r, "%s %s is not a number; allowed: a number such as 4.5, with or without its unit", role, show.Quote(cell))
	}
	value, err := q.In(want, cmp.Or(t.HeaderUnit(role), bare), t.mark)
	if err != nil {
		return 0, t.Errorf(r, "%s %s: %v", role, show.Quote(cell), err)
	}
	return value, nil
}

// A Source is a file that has been decoded: a workbook's sheets, or text in each encoding that fits.
type Source struct {
	Name     string
	Sheets   []workbook.Sheet
	Readings []textenc.Reading
}

// Read finds the table in a file. Errors begin with its name.
func Read(f Source, s Schema, o Options) (*Table, error) {
	switch s = s.choosing(o.Columns); len(f.Readings) {
	case 0:
		return readWorkbook(f.Name, f.Sheets, s, o.Sheet)
	case 1:
		return readText(f.Name, f.Readings[0].Text, s)
	}
	return readLegacy(f.Name, f.Readings, s)
}

// readLegacy reads a file in each code page that fits it, and takes the reading that makes the
// most sense. Where another makes as much, the rows that differ are in doubt.
func readLegacy(name string, readings []textenc.Reading, s Schema) (*Table, error) {
	type candidate struct {
		*Table
		encoding string
		sense    int
	}
	var all []candidate
	var firstErr error
	for _, reading := range readings {
		t, err := readText(name, reading.Text, s)
		if errors.Is(err, workbook.ErrTooManyRows) {
			return nil, err
		}
		if firstErr = cmp.Or(firstErr, err); err == nil {
			all = append(all, candidate{t, reading.Encoding, t.sense()})
		}
	}
	if all == nil {
		return nil, firstErr
	}
	best := slices.MaxFunc(all, func(a, b candidate) int { return a.sense - b.sense })
	for _, other := range all {
		if other.sense < best.sense {
			continue
		}
		if err := best.doubtAgainst(other.Table, say.Sprintf("the file is not UTF-8, and this line reads differently as %s and as %s; "+
			"save it as UTF-8, or name the code page with {encoding}", best.encoding, other.encoding)); err != nil {
			return nil, err
		}
	}
	return best.Table, nil
}

// sense counts what was understood, which tells the right code page from the wrong ones.
func (t *Table) sense() int {
	sense := len(t.columns) + t.schema.roles(t.header)
	for _, c := range t.columns {
		if c.unit != (units.Unit{}) {
			sense++
		}
	}
	for _, r := range t.Rows {
		sense += t.schema.sense(r.Cells)
	}
	return sense
}

// doubtAgainst marks the rows that another reading, just as sensible, has otherwise.
func (t *Table) doubtAgainst(other *Table, doubt string) error {
	if !slices.Equal(t.columns, other.columns) || len(t.Rows) != len(other.Rows) {
		return t.Errorf(t.Rows[0], "%s", doubt)
	}
	for i, r := range t.Rows {
		if slices.ContainsFunc(t.columns, func(c column) bool { return r.Cell(c.index) != other.Rows[i].Cell(c.index) }) {
			t.Rows[i].Doubt = cmp.Or(r.Doubt, doubt)
		}
	}
	return nil
}

func newRow(line int, cells []string) Row {
	r := Row{Line: line, width: len(cells)}
	for len(cells) > 0 && strings.TrimSpace(units.Fold(cells[len(cells)-1])) == "" {
		cells = cells[:len(cells)-1]
	}
	r.Cells = make([]string, len(cells))
	for i, cell := range cells {
		r.Cells[i] = strings.TrimSpace(units.Fold(cell))
	}
	return r
}

package table

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file names places in a file, for errors and warnings.

// An Error is bad input at one place.
type Error struct {
	File         string
	Line, Column int // from 1; Column is 0 if the whole line is meant
	Err          error

	where string // if the line alone does not find it
}

func (e *Error) Error() string { return fmt.Sprintf("%s:%d: %v%s", e.File, e.Line, e.Err, e.where) }
func (e *Error) Unwrap() error { return e.Err }

func (e *Error) covers(c *cell) bool {
	return e.Line == int(c.line) && (e.Column == 0 || e.Column == int(c.column))
}

// A NoColumnError says that a table lacks what the schema needs. It may be a table of another kind.
type NoColumnError struct {
	error
	Headers []string
}

func (e *NoColumnError) Unwrap() error { return e.error }

var errNoTable = errors.New("no table was found")

// Where names the place of a row's cell: "line 3", and in a workbook the cell too.
func (t *Table) Where(r Row, role Role) string {
	if c := either(t.cell(r, role), r.first()); c.filled() {
		return t.place(c)
	}
	return t.place(&cell{line: int32(r.Line), column: 1})
}

// either returns a, or b if a is empty.
func either(a, b *cell) *cell {
	if a.filled() {
		return a
	}
	return b
}

func (g grid) place(c *cell) string {
	switch {
	case g.form == inSheet:
		return fmt.Sprintf("line %d (cell %s)", c.line, workbook.CellName(int(c.column)-1, int(c.line)))
	case g.turned, g.form == inArray:
		return fmt.Sprintf("line %d, column %d", c.line, c.column)
	}
	return fmt.Sprintf("line %d", c.line)
}

// Errorf refuses a row.
func (g grid) Errorf(r Row, format string, args ...any) error {
	if g.turned && !r.outside && !r.isEmpty() { // the row is a column of the file
		return g.refuse(r.first(), format, args...)
	}
	return g.lineError(r.Line, format, args...)
}

// CellErrorf refuses a row's cell in the column with the role, or the row if that cell is empty.
func (t *Table) CellErrorf(r Row, role Role, format string, args ...any) error {
	if c := t.cell(r, role); c.filled() {
		return t.refuse(c, format, args...)
	}
	return t.Errorf(r, format, args...)
}

func (g grid) refuse(c *cell, format string, args ...any) error {
	err := &Error{File: g.Name, Line: int(c.line), Column: int(c.column), Err: say.Errorf(format, args...)}
	if g.form == inSheet {
		err.where = " (cell " + workbook.CellName(err.Column-1, err.Line) + ")"
		if strings.HasPrefix(c.text, "=") {
			err.where += ". This formula has no stored value; recalculate the workbook in a spreadsheet program, " +
				"and save it"
		}
	} else if g.turned {
		err.where = fmt.Sprintf(" (column %d)", c.column)
	}
	return err
}

func (g grid) lineError(line int, format string, args ...any) error {
	return &Error{File: g.Name, Line: line, Err: say.Errorf(format, args...)}
}

func (g grid) fileError(err error) error { return fmt.Errorf("%s: %w", g.Name, err) }

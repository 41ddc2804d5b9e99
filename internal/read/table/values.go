package table

import (
	"cmp"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
)

// This file is how a caller takes cells by their role.

func (t *Table) column(role Role) column {
	if i := slices.IndexFunc(t.columns, func(c column) bool { return c.role == role }); i >= 0 {
		return t.columns[i]
	}
	return column{index: -1, twin: -1}
}

func (t *Table) columnAt(index int) column {
	if i := slices.IndexFunc(t.columns, func(c column) bool { return c.index == index }); i >= 0 {
		return t.columns[i]
	}
	return column{}
}

func (t *Table) cell(r Row, role Role) *cell { return r.at(t.column(role).index) }

// Has reports whether a column has the role.
func (t *Table) Has(role Role) bool { return t.column(role).index >= 0 }

// Cell looks at a row's cell in the column with the role, or gives "". It accounts for nothing.
func (t *Table) Cell(r Row, role Role) string { return t.cell(r, role).value() }

// Heading returns the header of the column with the role, or "".
func (t *Table) Heading(role Role) string { return t.Cell(t.header, role) }

// Named reports whether a column has the role by its header or as one of several series, and not for want of another.
func (t *Table) Named(role Role) bool {
	return t.headingAt(t.column(role).index).role == role || role == t.schema.reading() && t.HasSeriesColumns()
}

// HasSeriesColumns reports whether several columns have readings.
func (t *Table) HasSeriesColumns() bool { return len(t.readingColumns()) > 1 }

// HeaderUnit returns the unit that the header of a column names.
func (t *Table) HeaderUnit(role Role) units.Unit { return t.column(role).unit }

// Mark returns the decimal mark that the table is known to use.
func (t *Table) Mark() units.Mark { return t.mark }

// Trust returns an error if a row that is about to be used may have been misread.
func (t *Table) Trust(r Row) error {
	if r.Doubt != nil {
		return t.Errorf(r, "%w", r.Doubt)
	}
	return nil
}

// Use returns a row's cell in the column with the role, and records that it was used.
func (t *Table) Use(r Row, role Role) string {
	t.account(Used, string(role), t.cell(r, role))
	return t.Cell(r, role)
}

// Pass skips one cell by the named rule.
func (t *Table) Pass(r Row, role Role, rule string) { t.account(SkippedCell, rule, t.cell(r, role)) }

// Guess records a reasonable guess about a cell, which is a warning. The message must name the
// place: see [Table.Where].
func (t *Table) Guess(r Row, role Role, format string, args ...any) {
	t.guess(string(role), []*cell{t.cell(r, role)}, format, args...)
}

// Number uses a cell, in the unit want. If no unit is stated, it is in bare.
func (t *Table) Number(r Row, role Role, want, bare units.Unit) (float64, error) {
	c := t.cell(r, role)
	t.Use(r, role)
	if isLevel := c.digits != ""; !c.plain || isLevel && t.schema.unit(role) != units.Decimal {
		return 0, t.CellErrorf(r, role, "%s %s is not a number; allowed: a number such as 4.5, with or without its unit", role, show.Quote(c.text))
	}
	stated, err := t.UnitOf(r, role)
	unit, value := cmp.Or(stated, bare), 0.0
	if err == nil {
		value, err = c.quantity.In(want, unit, t.mark)
	}
	if err != nil {
		return 0, t.CellErrorf(r, role, "%s %s: %v", role, show.Quote(c.text), err)
	}
	usual, isBare := t.column(role).usual, c.quantity.Unit == units.Unit{}
	if isBare && value != 0 && cmp.Or(usual, unit) != unit {
		t.Guess(r, role, "%s on %s has no unit and was read in %s, while most of the others are in %s. Give it its unit.", show.Quote(c.text), t.Where(r, role), unit, usual)
	}
	return value, nil
}

// Whole uses a cell as a whole number, in the base that the table states. The error names the row as name.
func (t *Table) Whole(r Row, role Role, name string) (int, error) {
	column, text := t.column(role), t.Use(r, role)
	unit, err := t.UnitOf(r, role)
	if err != nil {
		return 0, t.CellErrorf(r, role, "%s %s: %v", name, show.Quote(text), err)
	}
	n, ok := units.Whole(text, unit)
	if !ok {
		return 0, t.CellErrorf(r, role, "%s %s, which is not a whole number; allowed: decimal such as 396, or hex such as 0x18C or under a header that says hex",
			name, show.Quote(text))
	}
	if twin := r.at(column.twin); twin.filled() {
		if m, ok := units.Whole(twin.value(), t.headingAt(column.twin).unit); !ok || m != n {
			return 0, t.refuse(twin, "%s %s, but %s under %s; make them agree, or choose one with {columns} %s=%d",
				name, show.Quote(text), show.Quote(twin.text), show.Quote(t.header.at(column.twin).text), role,
				column.index+1)
		}
		t.account(Used, string(role), twin)
	}
	unmarked := !t.cell(r, role).hex && unit.Base() == 0
	if unmarked && n > 9 && column.usual == units.Hex {
		t.Guess(r, role, "%s on %s was read as decimal, while most of the others are marked as hex. Mark it if it is hex.", show.Quote(text), t.Where(r, role))
	}
	return n, nil
}

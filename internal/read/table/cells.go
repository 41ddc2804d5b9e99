package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
)

// This file reads single cells, in the unit that stands on the value, in a unit column or in the header.

// A column is one that has a role. Only Unit may have several.
type column struct {
	role  Role
	index int
	unit  units.Unit // of its header
	twin  int        // the column that gives the same whole numbers in another base, or -1
	// A value without a unit is suspect if most of the others have one, or a unit column gives some.
	usual, inUnitColumn units.Unit
}

func (t *Table) column(role Role) column {
	for _, c := range t.columns {
		if c.role == role {
			return c
		}
	}
	return column{index: -1, twin: -1}
}

// Has reports whether a column has the role.
func (t *Table) Has(role Role) bool { return t.column(role).index >= 0 }

// Cell looks at a row's cell in the column with the role, or gives "". It accounts for nothing.
func (t *Table) Cell(r Row, role Role) string { return r.Cell(t.column(role).index) }

// Heading returns the header of the column with the role, or "".
func (t *Table) Heading(role Role) string { return t.Cell(t.header, role) }

// Named reports whether a column has the role by its header, and not for want of another.
func (t *Table) Named(role Role) bool { return t.schema.heading(t.Heading(role)).role == role }

// HeaderUnit returns the unit that the header of a column names.
func (t *Table) HeaderUnit(role Role) units.Unit { return t.column(role).unit }

// Mark returns the decimal mark that the table is known to use.
func (t *Table) Mark() units.Mark { return t.mark }

// InWorkbook reports whether the cells are stored values, which may be shown otherwise.
func (t *Table) InWorkbook() bool { return t.kind == sheet }

// IsArray reports whether the rows are the elements of a C array.
func (t *Table) IsArray() bool { return t.kind == array }

// Trust returns an error if a row that is about to be used may have been misread.
func (t *Table) Trust(r Row) error {
	if r.Doubt != nil {
		return t.Errorf(r, "%w", r.Doubt)
	}
	return nil
}

// UnitIn reads a cell of a unit column.
func UnitIn(cell string) (units.Unit, bool) {
	if strings.EqualFold(cell, "AVDD") {
		return units.Share, true
	}
	return units.Lookup(strings.Trim(cell, "()[]"))
}

// unitCell finds the unit of a column's kind among a row's unit columns, first to its right.
func (t *Table) unitCell(r Row, of column) (unit units.Unit, index int) {
	index = -1
	for _, c := range t.columns {
		if c.role != Unit || index > of.index {
			continue
		}
		if u, ok := UnitIn(r.Cell(c.index)); ok && u.Like(t.schema.unit(of.role)) {
			unit, index = u, c.index
		}
	}
	return unit, index
}

// UnitOf returns the unit that the table states for a cell's number, if any. Its error names no place.
func (t *Table) UnitOf(r Row, role Role) (units.Unit, error) {
	c := t.column(role)
	unit, index := t.unitCell(r, c)
	q, _ := units.Parse(r.Cell(c.index))
	switch stated := cmp.Or(q.Unit, c.unit); {
	case index < 0 && stated == units.Unit{} && c.inUnitColumn != units.Unit{}:
		return unit, fmt.Errorf("it has no unit, while other rows are in %s; fill it in", c.inUnitColumn)
	case index < 0:
		return c.unit, nil
	case cmp.Or(stated, unit) != unit:
		return unit, fmt.Errorf("the Unit column says %s, against %s; give one unit", unit, stated)
	}
	t.account(Used, string(Unit), r.entry(index))
	return unit, nil
}

// Number uses a cell, in the unit want. If no unit is stated, it is in bare.
func (t *Table) Number(r Row, role Role, want, bare units.Unit) (float64, error) {
	cell := t.Use(r, role)
	q, ok := units.Parse(cell)
	if !ok {
		return 0, t.CellErrorf(r, role, "%s %s is not a number; allowed: a number such as 4.5, with or without its unit", role, show.Quote(cell))
	}
	unit, err := t.UnitOf(r, role)
	value := 0.0
	if err == nil {
		value, err = q.In(want, cmp.Or(unit, bare), t.mark)
	}
	if err != nil {
		return 0, t.CellErrorf(r, role, "%s %s: %v", role, show.Quote(cell), err)
	}
	if usual := t.column(role).usual; q.Unit == (units.Unit{}) && value != 0 && cmp.Or(usual, unit, bare) != cmp.Or(unit, bare) {
		t.Guess(r, role, "%s on %s has no unit and was read in %s, while most of the others are in %s. Give it its unit.",
			show.Quote(cell), t.Where(r, role), cmp.Or(unit, bare), usual)
	}
	return value, nil
}

// Whole uses a cell as a whole number, in the base that the table states. The error names the row as name.
func (t *Table) Whole(r Row, role Role, name string) (int, error) {
	c, cell := t.column(role), t.Use(r, role)
	unit, err := t.UnitOf(r, role)
	n, ok := units.Whole(cell, unit)
	if err != nil {
		return 0, t.CellErrorf(r, role, "%s %s: %v", name, show.Quote(cell), err)
	} else if !ok {
		return 0, t.CellErrorf(r, role, "%s %s, which is not a whole number; allowed: decimal such as 396, or hex such as 0x18C or under a header that says hex",
			name, show.Quote(cell))
	}
	if other := r.Cell(c.twin); other != "" {
		if m, ok := units.Whole(other, t.schema.heading(t.header.Cell(c.twin)).unit); !ok || m != n {
			return 0, t.refuse(r.entry(c.twin), "%s %s, but %s under %s; make them agree, or choose one with {columns}",
				name, show.Quote(cell), show.Quote(other), show.Quote(t.header.Cell(c.twin)))
		}
		t.account(Used, string(role), r.entry(c.twin))
	}
	if _, marked := units.CutHex(cell); !marked && n > 9 && c.usual == units.Hex && unit.Base() == 0 {
		t.Guess(r, role, "%s on %s was read as decimal, while most of the others are marked as hex. Mark it if it is hex.", show.Quote(cell), t.Where(r, role))
	}
	return n, nil
}

// surveyUnits finds the decimal mark, and the units that the values of each column usually have.
func (t *Table) surveyUnits() {
	var point, comma bool
	for i, c := range t.columns {
		own, numbers, kind := map[units.Unit]int{}, 0, t.schema.unit(c.role)
		for _, r := range t.Rows {
			q, ok := units.Parse(r.Cell(c.index))
			if _, hex := units.CutHex(r.Cell(c.index)); hex {
				q, ok = units.Quantity{Unit: units.Hex}, true
			}
			if !ok {
				continue
			}
			point, comma = point || q.Mark() == units.Point, comma || q.Mark() == units.Comma
			own[q.Unit], numbers = own[q.Unit]+1, numbers+1
			if unit, at := t.unitCell(r, c); at >= 0 && unit != kind && kind != units.Millivolt {
				t.columns[i].inUnitColumn = unit
			}
		}
		for unit, n := range own {
			if 2*n > numbers || 2*n == numbers && len(own) == 2 && own[units.Unit{}] == n && unit != (units.Unit{}) {
				t.columns[i].usual = unit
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

// adoptTitleUnits gives a column that has no unit the one that a line such as "Unit: mV" states.
func (t *Table) adoptTitleUnits() {
	lines := slices.Concat(t.Titles, t.Comments, t.Rows[max(len(t.Rows)-5, 0):])
	for _, r := range lines[:min(len(lines), sampleRows)] {
		text := r.Text()
		if len(text) > 200 || slices.ContainsFunc(r.Cells, t.schema.number) {
			continue
		}
		words, above := headerWords(text), t.schema.heading(text)
		for i, word := range words {
			unit, ok := units.Lookup(word)
			announced := i > 0 && slices.Contains([]string{"unit", "units", "in", "单位", "単位", "單位", "단위"}, words[i-1])
			if !ok || len(word) == 1 || !announced && unit != above.unit {
				continue
			}
			for k, c := range t.columns {
				kind := t.schema.unit(c.role)
				if c.unit != (units.Unit{}) || t.Has(Unit) || !unit.Like(kind) || unit == kind || kind == units.Millivolt || kind == units.Decimal && !slices.Contains(t.schema.Needs, c.role) {
					continue
				}
				t.UseRow(r, string(Unit))
				if t.columns[k].unit = unit; above.role == "" && (!announced || words[i-1] == "in") {
					t.guess(string(Unit), r.entries, "The %s has no unit in its header, and was read in %s, as line %d says. Put the unit in the header.", c.role, unit, r.Line)
				}
			}
		}
	}
}

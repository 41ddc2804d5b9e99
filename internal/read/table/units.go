package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file finds a number's unit: on the value, in a unit column, in the header or in a title.

// unitCell finds the unit of a column's kind among a row's unit columns: the first to its right, or else
// the last to its left.
func (t *Table) unitCell(r Row, of column) *cell {
	found := nothing
	for _, c := range t.columns {
		if cell := r.at(c.index); c.role == Unit && cell.namesUnit() && cell.unit.Like(t.schema.unit(of.role)) {
			found = cell
			if c.index > of.index {
				break
			}
		}
	}
	return found
}

// UnitOf returns the unit that the table states for a cell's number, if any. Its error names no place.
func (t *Table) UnitOf(r Row, role Role) (units.Unit, error) {
	c := t.column(role)
	given, none := t.unitCell(r, c), units.Unit{}
	switch stated := cmp.Or(r.at(c.index).ownUnit(), c.unit); {
	case !given.filled() && stated == none && c.inUnitColumn != none:
		return none, fmt.Errorf("it has no unit, while other rows are in %s; fill it in", c.inUnitColumn)
	case !given.filled():
		return c.unit, nil
	case cmp.Or(stated, given.unit) != given.unit:
		return given.unit, fmt.Errorf("the Unit column says %s, against %s; give one unit", given.unit, stated)
	}
	t.account(Used, string(Unit), given)
	return given.unit, nil
}

// ownUnit returns the unit that is written on a number.
func (c *content) ownUnit() units.Unit {
	if !c.plain {
		return units.Unit{}
	}
	return c.quantity.Unit
}

// surveyUnits finds the decimal mark, and the units that the values of each column usually have.
func (t *Table) surveyUnits() {
	marks := map[units.Mark]bool{}
	for i, c := range t.columns {
		own, kind := map[units.Unit]int{}, t.schema.unit(c.role)
		for _, r := range t.Rows {
			switch cell := r.at(c.index); {
			case cell.hex:
				own[units.Hex]++
			case cell.plain:
				own[cell.quantity.Unit]++
				marks[cell.quantity.Mark()] = true
			default:
				continue
			}
			// A tolerance is in mV, whatever the unit column says of the voltage.
			if given := t.unitCell(r, c); given.filled() && given.unit != kind && kind != units.Millivolt {
				t.columns[i].inUnitColumn = given.unit
			}
		}
		t.columns[i].usual = usualOf(own)
	}
	switch point, comma := marks[units.Point], marks[units.Comma]; {
	case point && comma, t.form == ';' && !point && !comma:
		t.mark = units.Doubtful
	case comma:
		t.mark = units.Comma
	case point, t.form == ',':
		t.mark = units.Point
	}
}

// usualOf returns the unit that half of the numbers have, unless as many have another.
func usualOf(counts map[units.Unit]int) units.Unit {
	total, bare := 0, counts[units.Unit{}]
	for _, n := range counts {
		total += n
	}
	for unit, n := range counts {
		evenWithBare := 2*n == total && bare == n && unit != units.Unit{}
		if 2*n > total || evenWithBare {
			return unit
		}
	}
	return units.Unit{}
}

// adoptTitleUnits gives a column that has no unit the one that a line such as "Unit: mV" states.
func (t *Table) adoptTitleUnits() {
	const lastRows = 5
	if t.Has(Unit) {
		return
	}
	for _, r := range head(slices.Concat(t.Titles, t.Comments, t.Rows[max(len(t.Rows)-lastRows, 0):]), sampleRows) {
		text := r.Text()
		if len(text) > maxPhrase || r.has(isNumber) {
			continue
		}
		asHeader, before := t.schema.heading(t.schema.typeOf(text)), ""
		for _, word := range headerWords(text) {
			unit, isUnit := units.Lookup(word)
			announced := slices.Contains(vocab.Unit, before)
			if stated := announced || before == "in" || unit == asHeader.unit; stated && isUnit && len(word) > 1 {
				t.adopt(unit, r, announced || asHeader.role != "")
			}
			before = word
		}
	}
}

func (t *Table) adopt(unit units.Unit, title Row, sure bool) {
	for i, c := range t.columns {
		kind := t.schema.unit(c.role)
		ownKind := kind == units.Millivolt || kind == units.Decimal && !t.schema.needs(c.role)
		if c.hasUnit() || ownKind || unit == kind {
			continue
		}
		if !unit.Like(kind) {
			continue
		}
		t.columns[i].unit = unit
		t.UseRow(title, string(Unit))
		if !sure {
			t.guess(string(Unit), title.cells, "The %s has no unit in its header, and was read in %s, "+
				"as line %d says. Put the unit in the header.", c.role, unit, title.Line)
		}
	}
}

package table

import (
	"cmp"
	"slices"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file asks whether a number would fit the order of the table's values, at a row's place.

// mergedLines is how many lines of merged text may stand between two rows.
const mergedLines = 2

// gammaNear returns the value of the nearest gamma row within so many rows: before this one if reach is
// negative, and else after it.
func (f *facts) gammaNear(reach int) (value float64, found bool) {
	step := cmp.Compare(reach, 0)
	for i := f.index + step; i != f.index+reach+step; i += step {
		if i >= 0 && i < len(f.Rows) && f.Rows[i].Kind == vocab.Gamma {
			return f.valueIn(i), true
		}
	}
	return 0, false
}

func (f *facts) valueIn(row int) float64 { return f.cell(f.Rows[row], f.schema.value()).magnitude() }

func (f *facts) isBesideGamma() bool {
	_, before := f.gammaNear(-1)
	_, after := f.gammaNear(1)
	return before || after
}

// liesBetween is true between two gamma rows, in place and in value.
func (f *facts) liesBetween(c *cell, reach int) bool {
	before, hasBefore := f.gammaNear(-reach)
	after, hasAfter := f.gammaNear(reach)
	between := (before-c.magnitude())*(after-c.magnitude()) <= 0
	return hasBefore && hasAfter && between
}

// extendsOrder is true near the first or the last row, of a value that carries on their direction.
func (f *facts) extendsOrder(c *cell, reach int) bool {
	first, last := f.valueIn(f.pattern.first), f.valueIn(f.last)
	if f.before() {
		return f.pattern.first-f.index <= reach && (first-c.magnitude())*(last-first) > 0
	}
	return !f.inside() && f.index-f.last <= reach && (c.magnitude()-last)*(last-first) > 0
}

// hidesValue is true of a text among the rows with a number that stands as a value does, and would
// fit there. It may be a row that is damaged.
func (f *facts) hidesValue() bool {
	const reach = mergedLines + 1
	near := f.index >= f.pattern.first-reach && f.index <= f.last+reach
	switch {
	case f.pattern.first < 0, !near, f.hasValue() && f.Doubt == nil, f.wording().note:
		return false
	case f.labelled && f.inColumns(f.Row) && !f.paired: // its cells say what the number is
		return false
	}
	words := f.wordsOf(f.Row)
	return slices.ContainsFunc(f.valuesAmong(words), func(c *cell) bool {
		return f.liesBetween(c, reach) || f.extendsOrder(c, reach)
	})
}

// valuesAmong returns the numbers that stand as a value does: first in a list without labels, and
// else second, or before another number, a dash, the unit or the end.
func (f *facts) valuesAmong(words Row) (values []*cell) {
	if !f.labelled {
		if words.at(0).hasDecimals() && f.schema.valueUnit() != units.Decimal {
			return words.cells[:1]
		}
		return nil
	}
	if f.mayBeTitle() && !f.paired {
		return nil
	}
	unit := f.schema.valueUnit()
	for i, c := range words.cells {
		next := words.at(i + 1)
		mayBeValue := c.hasDecimals() || c.ownUnit().Like(unit)
		paired := f.paired && c.isWhole() && !next.filled()
		endsRow := next.blank() || next.unit.Like(unit)
		placed := i == 1 || endsRow || next.isNumber()
		if mayBeValue && placed || paired {
			values = append(values, c)
		}
	}
	return values
}

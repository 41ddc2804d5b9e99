package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
)

// This file finds the rows of a text file whose cells may have slid into other columns.

// doubtSplitNumbers looks for 14,4 in a file of commas, which must not be read as 14, and for
// numbers where the header has no column.
func (t *Table) doubtSplitNumbers() {
	for _, c := range t.columns {
		hasFractions := t.schema.numeric(c.role) && t.schema.unit(c.role) != units.Decimal
		if hasFractions && t.form == ',' && !t.turned {
			t.doubtCommas(c)
		}
	}
	if !t.Headed || t.form == inSheet {
		return
	}
	for i, r := range t.Rows {
		extra := Row{cells: r.cells[min(len(r.cells), len(t.header.cells)):]}
		if r.Doubt == nil && extra.has(isNumber) {
			t.Rows[i].Doubt = fmt.Errorf("it has %d cells but the header has %d; remove the extra number, "+
				"or give it a header", len(r.cells), len(t.header.cells))
		}
	}
}

// A commaSurvey is what the rows with a number in one column say of the comma after it.
type commaSurvey struct {
	values, followed int   // the rows, and those with a number in the next column
	pointed, widest  int   // those with a decimal point, and the most cells that one of them has
	pairs            []int // those with digits on both sides of the comma
	beforeWords      []int // those whose next cell only starts with digits, as in 9,10 (V1)
	ragged           bool  // one ends at the column
	large            bool  // one has three digits, so needs no decimals
}

func (t *Table) surveyCommas(index int) (s commaSurvey) {
	for i, r := range t.Rows {
		c, next := r.at(index), r.at(index+1)
		if !c.isNumber() {
			continue
		}
		s.values++
		s.ragged = s.ragged || r.width == index+1
		s.large = s.large || c.isWhole() && len(c.text) > 2
		if next.isNumber() {
			s.followed++
		}
		switch {
		case strings.Contains(c.text, "."):
			s.pointed, s.widest = s.pointed+1, max(s.widest, r.width)
		case !isDigits(strings.TrimLeft(c.text, "-(")):
		case isDigits(strings.TrimRight(next.text, " mVAk%)")):
			s.pairs = append(s.pairs, i)
		case !next.isNumber() && strings.IndexAny(next.text, "0123456789") == 0:
			s.beforeWords = append(s.beforeWords, i)
		}
	}
	return s
}

// isMain is true of the columns that a result cannot do without.
func (t *Table) isMain(c column) bool {
	return t.schema.needs(c.role) || t.schema.unit(c.role) == units.Ohm
}

// nextIsStray reports whether a number in the next column is out of place: that column should have
// none, or seldom has and is left out elsewhere.
func (t *Table) nextIsStray(c column, s commaSurvey) bool {
	next, inMillivolts := c.index+1, c.unit == units.Millivolt
	seldom := t.isMain(c) && 2*s.followed <= len(t.Rows)
	switch {
	case t.columnAt(next).role != "":
		return seldom && s.ragged
	case seldom:
		return true
	case !t.header.at(next).filled():
		return !inMillivolts
	}
	return t.headingAt(next).topic == remarks && (!inMillivolts || 2*s.followed <= s.values)
}

// commasThroughout is true if nothing shows that the file has decimal points, and most rows could
// be a number with a comma.
func (t *Table) commasThroughout(c column, s commaSurvey) bool {
	beside := t.columnAt(c.index + 1).role
	mostArePairs := s.pointed == 0 && 2*len(s.pairs) > s.values && len(s.pairs) == s.followed
	return t.needsDecimals(c, s) && mostArePairs && !slices.Contains([]Role{Pin, Channel}, beside)
}

func (t *Table) doubtCommas(c column) {
	s := t.surveyCommas(c.index)
	stray, throughout, warned := t.nextIsStray(c, s), t.commasThroughout(c, s), false
	for _, i := range s.pairs {
		r := t.Rows[i]
		switch {
		case stray, t.Headed && r.width > t.header.width, throughout && r.width < t.header.width:
			t.Rows[i].Doubt = fmt.Errorf(`"%s" looks like one number with a comma in it; `+
				"write a decimal point and no thousands separator, or put it in quotes", withNext(r, c))
		case !warned && (throughout || s.isLongerThanOthers(r)):
			warned = true
			t.Guess(r, c.role, `"%s" on line %d was read as two numbers. If it is one, write a decimal point; `+
				"if not, write %s.0.", withNext(r, c), r.Line, r.at(c.index).text)
		}
	}
	lacksDecimals := t.needsDecimals(c, s) && s.pointed == 0
	for _, i := range s.beforeWords {
		if r := t.Rows[i]; !warned && (lacksDecimals || s.isLongerThanOthers(r)) {
			warned = true
			t.Guess(r, c.role, `"%s" on line %d was read as %s, and then words. If the comma is a decimal mark, write `+
				"points in all rows; if not, write %[3]s.0.", withNext(r, c), r.Line, r.at(c.index).text)
		}
	}
}

func withNext(r Row, c column) string { return r.at(c.index).text + "," + r.at(c.index+1).text }

// isLongerThanOthers compares a row with those that have a decimal point, if most do.
func (s commaSurvey) isLongerThanOthers(r Row) bool {
	return 2*s.pointed >= s.values && r.width > s.widest
}

func (t *Table) needsDecimals(c column, s commaSurvey) bool {
	return t.schema.Fractions && t.isMain(c) && !s.large
}

// GuessOddRow warns of the one row that has a cell more or less than all the others, if that may
// have put one of its numbers in the wrong column.
func (t *Table) GuessOddRow(rows []Row) {
	odd := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.width == t.header.width })
	countsCells := t.Headed && t.isText() && t.form != bySpaces
	if !countsCells || len(odd) != 1 || len(rows) < 3 {
		return
	}
	r, numeric, gap := odd[0], 0, false
	for _, c := range t.columns {
		if !t.schema.numeric(c.role) || !columnOf(rows, c.index).has(isNumber) {
			continue
		}
		numeric++
		within := r.width < t.header.width || c.index < len(r.cells)
		gap = gap || within && !r.at(c.index).isNumber()
	}
	if numeric > 1 && gap {
		t.guess("odd row", []*cell{r.first()}, "The row on line %d has %s where all the others have %d, "+
			"so a number may be in the wrong column. Give it as many.", r.Line, show.Count(r.width, "cell"),
			t.header.width)
	}
}

// centreMerged takes a number that is merged over Min, Typ and Max as the typical one alone.
func (t *Table) centreMerged() {
	to := t.column(t.schema.value()).index
	if t.turned || t.schema.unit(t.columnAt(to-1).role) != t.schema.valueUnit() {
		return
	}
	for y, r := range t.Rows {
		if c := r.at(to - 1); c.span > 0 && c.isNumber() && !r.at(to).filled() {
			t.Rows[y] = r.put(to, c).put(to-1, nothing)
		}
	}
}

package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/units"
)

// This file places a row that was copied from a PDF, by the types of its words. Merged and empty
// cells have left no trace, so the row is read as
//
//	text  NAME  text  VALUES  unit  text
//
// where only the name and the values must be there.

// A slot is the type of a column.
type slot int

const (
	textSlot slot = iota // any number of words, or none
	nameSlot
	pinSlot
	valueSlot
	unitSlot
)

func (l layout) findSlots() []slot {
	var whole []Row
	for _, r := range head(l.Rows, sampleRows) {
		if row := l.schema.newRow(r.Line, l.byCount(l.spaced(r))...); row.has(isNumber) {
			whole = append(whole, row)
		}
	}
	slots, name := make([]slot, l.width()), l.nameColumn(l.header)
	for i := range slots {
		h := l.headingAt(i)
		hasNumbers := 2*columnOf(whole, i).count(isNumber) > len(whole)
		switch {
		case i == name:
			slots[i] = nameSlot
		case h.role == Unit:
			slots[i] = unitSlot
		case h.role == Pin, h.unit == units.Hex: // 3C0 and FF do not look like numbers
			slots[i] = pinSlot
		case l.schema.numeric(h.meant()), hasNumbers && h.role == "" && h.topic != remarks:
			slots[i] = valueSlot
		}
	}
	return slots
}

func (s slot) takes(schema *Schema, c *content) bool {
	switch s {
	case nameSlot:
		return c.kind != dash && !c.hasDecimals()
	case valueSlot:
		mistyped := c.kind == broken && !c.isName()
		return c.blank() || schema.isValue(c) || mistyped
	case unitSlot:
		return c.blank() || c.namesUnit()
	}
	return true
}

func isValueOrDash(c *content) bool { return c.isNumber() || c.kind == dash }

// firstName returns the first label or rail that has values after it, or -1. A rail after a value is
// a value itself, as in "VIN 0 - AVDD -".
func firstName(r Row) int {
	for i, c := range r.cells {
		isValue := c.kind == rail && i > 1 && isValueOrDash(r.at(i-1).content)
		if c.isName() && !isValue {
			if (Row{cells: r.cells[i+1:]}).has(isValueOrDash) {
				return i
			}
			break
		}
	}
	return -1
}

// A phrasing is a row, cut around its name and its values.
type phrasing struct{ before, name, between, values, after []*cell }

// phrase cuts a row.
func (l layout) phrase(r Row) (p phrasing, ok bool) {
	named := firstName(r)
	from := Row{cells: r.cells[named+1:]}.index(isValueOrDash)
	if from < 0 {
		return p, false
	}
	from = max(from+named+1, 1) // a number may be its name
	to := from
	for isValueOrDash(r.at(to).content) || l.schema.isValue(r.at(to).content) && isValueOrDash(r.at(to+1).content) {
		to++
	}
	named = l.nameAmong(Row{cells: r.cells[:from]}, named)
	// A description may end in a whole number, as "Gamma voltage 1" does.
	mayBeDecimals := isDigits(strings.TrimLeft(r.at(from+1).text, ".,")) // 12 .5
	endsText := from > named+1 && r.at(from).isWhole() && !mayBeDecimals
	// An empty condition may have a dash.
	isCondition := r.at(from).kind == dash && r.at(to-1).isNumber() && l.hasTextAfterName()
	if oneTooMany := to-from == len(l.valueColumns())+1; oneTooMany && (endsText || isCondition) {
		from++
	}
	c := r.cells
	return phrasing{c[:named], c[named : named+1], c[named+1 : from], c[from:to], c[to:]}, true
}

func (l layout) hasTextAfterName() bool {
	return l.slots[slices.Index(l.slots, nameSlot)+1] == textSlot
}

// nameAmong picks the name from the words before the values: the first if it has the first column of
// text, and else the last of the plainest kind. Without any, it is the last word.
func (l layout) nameAmong(words Row, first int) int {
	textBefore := slices.Contains(l.slots[:slices.Index(l.slots, nameSlot)], textSlot)
	if first >= 0 && !textBefore {
		return first
	}
	for _, is := range []test{isLabel, isRail} {
		for i, c := range slices.Backward(words.cells) {
			if is(c.content) {
				return i
			}
		}
	}
	if first >= 0 && !words.at(len(words.cells)-1).isName() {
		return first
	}
	return len(words.cells) - 1
}

func (l layout) byType(r spaced) []string {
	name, values := slices.Index(l.slots, nameSlot), l.valueColumns()
	if name < 0 || values == nil { // there is nothing to find the place by
		return l.byValues(r)
	}
	if values[0] < name {
		return l.mergedText(r.Row)
	}
	p, ok := l.phrase(r.Row)
	if !ok || !l.isRow(r.Row, p) || l.wordsMayHideValue(p) {
		return l.mergedText(r.Row)
	}
	texts := make([]string, l.width()+1) // the last is for words that have no column
	texts[name] = p.name[0].text
	placed := l.fill(texts, 0, name, p.before) && l.fill(texts, name+1, values[0], p.between)
	if !placed || !l.fillValues(texts, p) || !l.fill(texts, slices.Max(values)+1, l.width(), p.after) {
		return l.mergedText(r.Row)
	}
	return texts
}

// isRow tells a row from a sentence that has a number in it. Any word may be its name only where the
// words before and after it have a column.
func (l layout) isRow(row Row, p phrasing) bool {
	name := slices.Index(l.slots, nameSlot)
	beforeFits := len(p.before) == 0 || slices.Contains(l.slots[:name], textSlot)
	afterFits := len(p.after) == 0 || p.after[0].kind == unitName
	bareNumber := len(p.before) > 0 && len(p.values)+len(p.after) == 1
	switch {
	case l.wording(row).note:
		return false
	case p.name[0].isName():
		return true
	case bareNumber && l.hasLabels, p.name[0].kind == unitName:
		return false
	}
	return beforeFits && afterFits && row.has(isNumber)
}

// wordsMayHideValue is for a row that is short of values, as in "V1 14.2 ask vendor 20". The words
// may stand in a value's column, if they have none of their own or a number follows them.
func (l layout) wordsMayHideValue(p phrasing) bool {
	columns, words := l.valueColumns(), Row{cells: p.after}
	if len(p.values) >= len(columns) || words.at(0).kind != word {
		return false
	}
	hasColumn := slices.Max(columns)+1 < l.width()
	return !l.wording(words).note && (!hasColumn || words.has(isNumber))
}

// byValues takes a row of as many numbers as there are columns of numbers.
func (l layout) byValues(r spaced) []string {
	row, texts, columns := r.Row, make([]string, l.width()), l.valueColumns()
	if !row.all(isValueOrDash) || len(row.cells) != len(columns) || r.gaps {
		return nil
	}
	for i, column := range columns {
		texts[column] = row.at(i).text
	}
	return texts
}

// mergedText takes the merged cells on a line of their own: the item, the unit and a note.
func (l layout) mergedText(row Row) []string {
	column, at := slices.Index(l.slots, unitSlot), row.index(isUnitName)
	if column < 0 || at < 0 {
		return nil
	}
	item, note := Row{cells: row.cells[:at]}, Row{cells: row.cells[at+1:]}
	isNote := note.isEmpty() || l.wording(note).note || isFootnote(note.first())
	if !isNote || item.has(isData) {
		return nil
	}
	texts := make([]string, l.width()+1)
	texts[column], texts[l.width()] = row.at(at).text, strings.TrimSpace(item.Text()+" "+note.Text())
	return texts
}

var footnoteMarks = lazy.Regexp(`^(\(\d\)|\[\d\]|\*\d?|\d)(,(\(\d\)|\d)?)*$`)

func isFootnote(c *cell) bool { return footnoteMarks().MatchString(c.text) }

func (l layout) valueColumns() (columns []int) {
	for i, s := range l.slots {
		if s == valueSlot {
			columns = append(columns, i)
		}
	}
	return columns
}

// fillValues places a value or a dash for each column, or else one number as the value, where the
// dashes beside it allow that. Two numbers for three columns could be any two.
func (l layout) fillValues(texts []string, p phrasing) bool {
	columns, values := l.valueColumns(), Row{cells: p.values}
	if len(p.values) == len(columns) {
		for i, column := range columns {
			texts[column] = values.at(i).text
		}
		return true
	}
	own := slices.IndexFunc(columns, func(i int) bool { return l.headingAt(i).meant() == l.schema.value() })
	at := values.index(isNumber)
	alone := values.count(isValueOrDash) == len(p.values) && values.count(isNumber) == 1
	dashesBeforeFit := at <= own
	dashesAfterFit := own >= 0 && len(p.values)-at <= l.width()-columns[own]
	next := Row{cells: p.after}.at(0)
	mayBeSecond := next.kind == broken && !next.isName() && !isFootnote(next)
	if !alone || mayBeSecond {
		return false
	}
	if !dashesBeforeFit || !dashesAfterFit {
		return false
	}
	texts[columns[own]] = values.at(at).text
	return true
}

// fill places words in the columns from one up to another: a pin's number from the start, a unit
// from either end, and the rest as text. It fails if a number or a name would be lost in the text.
func (l layout) fill(texts []string, from, to int, words []*cell) bool {
	slots, rest := l.slots[from:to], Row{cells: words}
	if at := slices.Index(slots, pinSlot); at >= 0 && rest.at(0).isWhole() {
		texts[from+at], rest.cells = rest.at(0).text, rest.cells[1:]
	}
	at, last := slices.Index(slots, unitSlot), len(rest.cells)-1
	hasUnit := at == 0 && rest.at(0).namesUnit()
	if hasUnit {
		texts[from], rest.cells = rest.at(0).text, rest.cells[1:]
	} else if at >= 0 && rest.at(last).kind == unitName {
		texts[from+at], rest.cells = rest.at(last).text, rest.cells[:last]
	}
	column := l.width()
	if at := slices.Index(slots, textSlot); at >= 0 {
		column = from + at
	}
	texts[column] = strings.TrimSpace(texts[column] + " " + rest.Text())
	switch first := rest.at(0); {
	case hasUnit: // the values are complete, so this is a remark
		startsWords := first.isWhole() && rest.at(1).kind == word // 255 grey
		return !first.isNumber() || isFootnote(first) || startsWords
	case first.isNumber(), first.kind == unitName, rest.HasDecimals():
		return false
	}
	losesNumber := rest.has(isNumber) && !l.wording(rest).note
	return column < l.width() || !rest.has(isLabel) && !losesNumber
}

// noteLoneNumbers says where one number was taken as the value, since the others of the row were not there.
func (l layout) noteLoneNumbers(rows []Row) {
	columns := l.valueColumns()
	var lone []Row
	full := 0
	for _, r := range rows {
		filled := 0
		for _, column := range columns {
			if r.at(column).filled() {
				filled++
			}
		}
		switch {
		case !r.has(isLabel), r.Doubt != nil, l.byPosition(l.spaced(r)) != nil:
		case filled == len(columns):
			full++
		case filled == 1:
			lone = append(lone, r)
		}
	}
	if lone == nil || len(columns) < 2 || l.headingAt(columns[0]).meant() == l.schema.value() {
		return
	}
	if len(lone) < full {
		l.guess("lone number", lone[0].cells, "Line %d has one number where most rows have more, "+
			"and it was taken as the %s. Mark the empty cells with -.", lone[0].Line, l.schema.value())
		return
	}
	l.Note("A row's only number was taken as its %s, from line %d on.", l.schema.value(), lone[0].Line)
}

package table

import (
	"errors"
	"slices"
	"strings"
)

// This file puts the words of a line under the header. A cell may have spaces in it, and an empty
// cell leaves no trace but a gap, or none at all.

// A layout is what the header and the whole rows say of the columns.
type layout struct {
	grid
	heads      []token // where the headers stand; nil if that says nothing
	unitsApart bool
	slots      []slot
	hasLabels  bool
}

// A placement returns a row's cells, or nil if it cannot tell.
type placement func(layout, spaced) []string

// placements are tried in this order.
var placements = []placement{
	ifFit(layout.byGaps),
	ifFit(layout.byPosition),
	ifFit(layout.byCount),
	layout.byStart,
	layout.byType,
	// A cell of the wrong type is refused later, by name.
	layout.byGaps,
	layout.byPosition,
	layout.byCount,
}

var errAskew = errors.New("its cells do not line up with the header, so the columns are in doubt; " +
	"align them, mark empty cells with -, or use commas")

func isSpaced(g grid) bool { return g.Headed && g.form == bySpaces && !g.turned }

func placeUnderHeader(g grid) (grid, error) {
	if !g.canFill() {
		return g, g.fileError(errTooManyCells)
	}
	l := g.layout()
	g.header, g.Rows = l.header, slices.Clone(g.Rows)
	for i, r := range g.Rows {
		texts, doubt := l.place(l.spaced(r))
		if !slices.Equal(texts, r.Texts()) {
			g.Rows[i] = r.with(g.schema.newRow(r.Line, texts...).cells)
			g.replace(r, g.Rows[i])
		}
		g.Rows[i].Doubt = doubt
	}
	l.noteLoneNumbers(g.Rows)
	return g, nil
}

func (g grid) layout() layout {
	l := layout{grid: g, hasLabels: anyRowHas(g.Rows, isLabel)}
	l.unitsApart = g.header.has(func(c *content) bool { return g.schema.role(c) == Unit })
	if g.header.source != "" && !g.header.uneven {
		l.heads = head(g.schema.cut(g.header.source, false), l.width())
	}
	l.joinHeaderWords()
	l.slots = l.findSlots()
	return l
}

// A spaced row has its line's words as its cells.
type spaced struct {
	Row
	gaps bool
}

func (l layout) spaced(r Row) spaced {
	if l.unitsApart && r.has(func(c *content) bool { return c.isNumber() && strings.Contains(c.text, " ") }) {
		r = r.with(l.schema.newRow(r.Line, textsOf(l.schema.cut(r.source, true))...).cells)
	}
	return spaced{r, hasGaps(r.source)}
}

func (l layout) place(r spaced) ([]string, error) {
	for _, place := range placements {
		if texts := place(l, r); texts != nil {
			return texts, nil
		}
	}
	return r.Texts(), errAskew
}

func (l layout) width() int { return len(l.header.cells) }

// joinHeaderWords joins the words of "Luminance [%] (Typ)" or "Voltage Setting (V)", where the
// header has more cells than any row of data.
func (l *layout) joinHeaderWords() {
	most := 0
	for _, r := range head(l.Rows, sampleRows) {
		if r.has(isNumber) && l.wording(r).startsAsRow {
			most = max(most, len(l.spaced(r).cells))
		}
	}
	if most == 0 || most >= l.width() || l.heads == nil {
		return
	}
	heads := join(l.heads, func(first, second string) bool {
		a, b := l.schema.heading(l.schema.typeOf(first)), l.schema.heading(l.schema.typeOf(second))
		return strings.IndexAny(second, "([") == 0 || l.schema.numeric(a.meant()) && a.meant() == b.meant()
	})
	if len(heads) < len(l.heads) {
		header := l.header.with(l.schema.newRow(l.header.Line, textsOf(heads)...).cells)
		l.replace(l.header, header)
		l.account(Used, asHeader, header.cells...)
		l.header, l.heads = header, head(heads, len(header.cells))
	}
}

// byGaps takes a row that has as many parts between wide gaps as the header has cells.
func (l layout) byGaps(r spaced) []string {
	if !r.gaps {
		return nil
	}
	if parts := phrases(r.source); len(parts) == l.width() {
		return textsOf(parts)
	}
	return nil
}

// byPosition puts each word under the header that it stands under.
func (l layout) byPosition(r spaced) []string {
	loneNumber := len(r.cells) == 1 && r.has(isNumber)
	if aligned := r.gaps || loneNumber; !aligned || r.uneven || l.heads == nil {
		return nil
	}
	texts, last := make([]string, l.width()), -1
	var before token
	for _, w := range tokens(r.source) {
		first, count := w.under(l.heads)
		switch {
		case count > 1:
			return nil
		case count == 1 && first > last:
			texts[first], last = w.text, first
		case last >= 0 && before.precedes(w) && l.continues(texts[last], w.text):
			texts[last] += " " + w.text
		default:
			return nil
		}
		before = w
	}
	return texts
}

// continues is false for two numbers, which are never one cell.
func (l layout) continues(text, word string) bool {
	twoNumbers := l.schema.typeOf(text).isNumber() && l.schema.typeOf(word).isNumber()
	return len(text) < maxPhrase && !twoNumbers
}

// under returns the first of the headers that a token stands under, and how many there are.
func (w token) under(heads []token) (first, count int) {
	first, _ = slices.BinarySearchFunc(heads, w.from+1, func(h token, from int) int { return h.to - from })
	for first+count < len(heads) && heads[first+count].from < w.to {
		count++
	}
	return first, count
}

// ifFit keeps a placement to the rows in which it gives each column a cell of its type.
func ifFit(place placement) placement {
	return func(l layout, r spaced) []string {
		texts := place(l, r)
		for i, text := range texts {
			if !l.slots[i].takes(l.schema, l.schema.typeOf(text)) {
				return nil
			}
		}
		return texts
	}
}

// byStart takes a row of two words, if the second column is the value's.
func (l layout) byStart(r spaced) []string {
	if texts := r.Texts(); len(texts) == 2 && l.headingAt(1).role == l.schema.value() {
		return texts
	}
	return nil
}

// byCount takes a row that has a word for each column, unless that is by chance. A reader will refuse
// any value that is wrong.
func (l layout) byCount(r spaced) []string {
	switch {
	case len(r.cells) != l.width(), r.gaps && slices.ContainsFunc(phrases(r.source), isSplitNumber):
		return nil
	case l.namePushed(r.Row), l.unitPushed(r.Row), l.digitsInRemark(r.Row):
		return nil
	}
	return r.Texts()
}

func (l layout) namePushed(r Row) bool {
	name := slices.Index(l.slots, nameSlot)
	hasName := r.has(isLabel) || firstName(r) >= 0
	return name >= 0 && !r.at(name).isName() && hasName
}

func (l layout) unitPushed(r Row) bool {
	unit := slices.Index(l.slots, unitSlot)
	if unit < 0 || r.at(unit).namesUnit() {
		return false
	}
	// In "- 12 35 -" the dashes are those of Min and Max.
	dashesAround := r.at(unit).kind == dash && r.at(unit-3).kind == dash && !r.at(unit-1).blank()
	return dashesAround || Row{cells: r.cells[unit+1:]}.has(isUnitName)
}

// digitsInRemark is true of "4 00" under Code and Note, where 00 is no footnote's mark.
func (l layout) digitsInRemark(r Row) bool {
	last := l.width() - 1
	digits := r.at(last).isWhole() && len(r.at(last).text) > 1
	return digits && r.at(last-1).isWhole() && l.headingAt(last).topic == remarks
}

// isSplitNumber recognises 12 35, which may have lost its decimal point.
func isSplitNumber(phrase token) bool {
	before, after, _ := strings.Cut(phrase.text, " ")
	return isDigits(before) && isDigits(after)
}

// hasTabRuns is true if every row of data has a cell for each header, but not in its place.
func hasTabRuns(g grid) bool {
	if g.form != '\t' || !g.header.at(0).filled() {
		return false
	}
	data := slices.DeleteFunc(slices.Clone(g.Rows), func(r Row) bool { return !r.has(isNumber) })
	whole := countRows(data, func(r Row) bool {
		return r.at(0).filled() && r.count(isFilled) == g.header.count(isFilled)
	})
	inPlace := countRows(data, func(r Row) bool { return len(r.cells) == len(g.header.cells) })
	return whole == len(data) && inPlace < len(data)
}

func collapseTabs(g grid) (grid, error) {
	g.header, g.Rows = g.header.packed(), slices.Clone(g.Rows)
	for i, r := range g.Rows {
		g.Rows[i] = r.packed()
	}
	return g, nil
}

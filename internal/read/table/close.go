package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
)

// This file accounts for what the caller has left: the titles, and the cells beside those that it used.

// close is the one way out of a read. It refuses the first cell that is still not accounted for.
func (t *Table) close() error {
	if err := t.refuseLostSeries(); err != nil {
		return err
	}
	t.noteSkippedColumns()
	t.closeColumns()
	t.closeText()
	for _, c := range t.entered {
		switch {
		case c.verdict != nil, c.replaced:
		case c.copy:
			t.account(SkippedCell, asMerged, c)
		default:
			return t.refuse(c, "%s is neither a value in its column nor a title or a remark; move it to its column, delete it, or start the line with #", show.Quote(c.text))
		}
	}
	return nil
}

// closeTitles skips the rows outside the table, unless they look like its own.
func (t *Table) closeTitles() error {
	for i, r := range t.Titles {
		switch {
		case r.first().verdict != nil:
		case t.turned && countsUp(r.packed()): // the numbers of the columns
		case t.looksLikeRow(r) && t.HasSeriesColumns() && !r.has(isNumber):
			return t.Errorf(r, "%s is a second row of headers; keep one row, with a name over each column of readings, and delete the columns of other quantities", show.Quote(r.Text()))
		case t.looksLikeRow(r):
			return t.Errorf(r, "%s looks like %s, but is outside the table; move it under the header",
				show.Quote(r.Text()), t.schema.Row)
		case t.mayBeRow(r, i == len(t.Titles)-1):
			t.GuessRow(r, "%s on line %d lies outside the table and was skipped. Move it into the table, or start the line with #.", show.Quote(r.Text()), r.Line)
		}
		t.PassRow(r, asTitle)
	}
	return nil
}

func (t *Table) looksLikeRow(r Row) bool {
	const shortValue = 6
	w := t.wording(r)
	labelAndNumber := r.first().isData() && r.has(isNumber) && r.has(isLabel)
	hasShortValue := len(t.Cell(r, t.schema.value())) < shortValue
	labelAndValue := r.count(isFilled) == 2 && t.cell(r, Channel).isLabel() && hasShortValue
	onlyData := w.startsAsRow && w.data > 1 && w.words == 0
	return labelAndNumber || labelAndValue || onlyData
}

// mayBeRow is true of numbers beside a table that lies across, and of a value just over the header.
func (t *Table) mayBeRow(r Row, isLast bool) bool {
	switch {
	case t.wording(r).note:
		return false
	case t.turned:
		return severalNumbers(r) || r.all(isNumber)
	}
	justOver := isLast && t.header.Line-r.Line < 2
	inCells := t.inColumns(r) || r.all(isNumber)
	namesOther := t.schema.heading(r.first().content).topic.isQuantity() || strings.ContainsAny(r.first().text, ":=")
	hasValue := inCells && t.cell(r, t.schema.value()).isNumber()
	return justOver && hasValue && !namesOther
}

// closeColumns accounts for the cells that stand beside the ones that were used.
func (t *Table) closeColumns() {
	numbers := make([]Row, widest(t.Rows))
	for _, r := range t.Rows {
		if !slices.ContainsFunc(r.cells, func(c *cell) bool { return c.verdict != nil && c.state != SkippedCell }) {
			continue
		}
		for i, c := range r.cells {
			switch role := t.columnAt(i).role; {
			case c.verdict != nil, !c.filled():
			case role == Skipped:
				t.account(SkippedCell, asChosen, c)
			case c.blank(), role == Unit && t.isUnitOfNothing(r, c):
				t.account(SkippedCell, asNoValue, c)
			case role == Pin:
				t.account(SkippedCell, "pin", c)
			case role != "": // the caller has forgotten it
			case c.isNumber():
				numbers[i].cells = append(numbers[i].cells, c)
			case t.isSibling(r, i):
				t.guess(asLeftOut, []*cell{c}, "%s on %s looks like another row's label, but has no value beside it and was skipped. Give it a row of its own, or delete it.", show.Quote(c.text), t.place(c))
			default:
				t.account(SkippedCell, asRemark, c)
			}
		}
	}
	t.closeNumbers(numbers)
}

// isSibling reports whether a row's last cell, after its value, is a label like its own, as V6 is beside V1.
func (t *Table) isSibling(r Row, index int) bool {
	own, c, header := t.cell(r, Channel), r.at(index), t.header.at(index).text
	isLast := index == len(r.cells)-1 && index > t.column(t.schema.value()).index
	alike := c.isLabel() && c.text != own.text && c.label.Family == own.label.Family
	headsLabels := header == "" || strings.HasPrefix(header, t.Heading(Channel))
	mayHaveLabels := headsLabels && t.headingAt(index).topic == unknownTopic
	return isLast && alike && mayHaveLabels
}

func (t *Table) isUnitOfNothing(r Row, unit *cell) bool {
	return slices.ContainsFunc(t.columns, func(c column) bool {
		return t.unitCell(r, c) == unit && r.at(c.index).blank()
	})
}

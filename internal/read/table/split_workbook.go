package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file finds the sheet of a workbook that has the table.

func readWorkbook(name string, sheets []workbook.Sheet, s *Schema, want string) ([]*Table, error) {
	if want != "" {
		at := slices.IndexFunc(sheets, func(sh workbook.Sheet) bool { return strings.EqualFold(sh.Name, want) })
		if at < 0 {
			return only(nil, fmt.Errorf("%s: no sheet %s; allowed: %s", name, show.Quote(want), sheetNames(sheets)))
		}
		return only(readSheet(name, sheets[at], s))
	}
	shown := slices.DeleteFunc(slices.Clone(sheets), func(sh workbook.Sheet) bool { return sh.Hidden })
	switch {
	case len(sheets) == 1 && len(shown) == 1:
		return only(readSheet(name, shown[0], s))
	case cellsIn(shown) > 2*maxCells:
		return only(nil, s.chooseSheet(name, "its sheets are too large to search for the table", shown))
	}
	var holders []holder
	var holding []workbook.Sheet
	var faint []*Table
	for _, sh := range shown {
		switch t, err := readSheet(name, sh, s); {
		case errors.Is(err, errNoTable):
		case err != nil, t.convincing(): // a table that cannot be read is no reason to take another sheet
			holders, holding = append(holders, holder{t, sh.Name, err}), append(holding, sh)
		default:
			faint = append(faint, t)
		}
	}
	switch series := slices.DeleteFunc(slices.Clone(holders), holder.isNoSeries); {
	case len(series) > 1:
		return sheetsAsSeries(series, holders, sheets)
	case len(holders) > 1:
		return only(nil, s.chooseSheet(name, "several sheets contain a table", holding))
	case len(holders) == 1:
		return only(holders[0].Table, holders[0].err)
	case len(faint) == 1:
		return only(faint[0], nil)
	}
	return only(nil, s.chooseSheet(name, "no one sheet clearly contains the table", sheets))
}

// A holder is the table of one sheet, as far as it could be laid out.
type holder struct {
	*Table
	sheet string
	err   error
}

// isNoSeries is false if the sheet's header says that it has measurements of the kind that is wanted.
func (h holder) isNoSeries() bool {
	heads := func(role Role) bool {
		return h.header.has(func(c *content) bool { return h.schema.heading(c).meant() == role })
	}
	hasReadings := heads(h.schema.reading()) || h.HasSeriesColumns()
	return !h.schema.Measured || isNoSeries(h.sheet) || !heads(h.schema.value()) || !hasReadings
}

// sheetsAsSeries tags each table with its sheet. It refuses a sheet that may be one more, and warns of the others that are left out.
func sheetsAsSeries(series, holders []holder, sheets []workbook.Sheet) (tables []*Table, err error) {
	first := series[0]
	var names []string
	for _, h := range series {
		if h.err != nil {
			return only(h.Table, h.err)
		}
		tables, names = append(tables, h.Table), append(names, h.sheet)
	}
	for _, sh := range sheets {
		isLeftOut := !sh.Hidden && !slices.Contains(names, sh.Name) && !isNoSeries(sh.Name)
		if isLeftOut && first.resemblesSheet(sh) {
			return only(first.Table, fmt.Errorf("%s: the sheet %s has numbers too, but not under a header like this one's; give it one such as %s, or hide or delete the sheet", first.Name, show.Quote(sh.Name), first.schema.Example))
		}
	}
	key := first.schema.asChosen(first.schema.keyOfNames(names))
	for i, t := range tables {
		t.sheetTags = []Tag{{key, names[i]}}
	}
	skipped := slices.DeleteFunc(slices.Clone(sheets), func(sh workbook.Sheet) bool {
		holds := slices.ContainsFunc(holders, func(h holder) bool { return h.sheet == sh.Name })
		return slices.Contains(names, sh.Name) || !holds && !sh.Hidden
	})
	if len(skipped) > 0 {
		first.guess(asLeftOut, nil, "These sheets were skipped, as they are hidden or not like the others: %s.",
			sheetNames(skipped))
	}
	return tables, nil
}

func (s *Schema) chooseSheet(name, cause string, sheets []workbook.Sheet) error {
	if s.outOfReach {
		return fmt.Errorf("%s: %s (%s); copy the table to a file of its own", name, cause, sheetNames(sheets))
	}
	return say.Errorf("%s: %s (%s); choose one with {sheet}", name, cause, sheetNames(sheets))
}

func sheetNames(sheets []workbook.Sheet) string {
	var names []string
	for _, sh := range sheets {
		names = append(names, show.Quote(sh.Name))
	}
	return show.List(names, 10)
}

func cellsIn(sheets []workbook.Sheet) (cells int) {
	for _, sh := range sheets {
		for _, r := range sh.Rows {
			cells += widthOf(r)
		}
	}
	return cells
}

func widthOf(r workbook.Row) int {
	if len(r.Cells) == 0 {
		return 0
	}
	return r.Cells[len(r.Cells)-1].Column + 1
}

// convincing tells a table from a cover sheet that happens to have a number or two.
func (t *Table) convincing() bool {
	valued := func(r Row) bool { return t.cell(r, t.schema.value()).isNumber() }
	values := countRows(t.Rows, valued)
	labels := countRows(t.Rows, func(r Row) bool { return valued(r) && r.has(isLabel) })
	enough := 4
	if t.Headed {
		enough = 2
	}
	return values >= enough || labels >= 2
}

func readSheet(name string, sh workbook.Sheet, s *Schema) (*Table, error) {
	t := newTable(fmt.Sprintf("%s[%s]", name, show.Text(sh.Name)), s)
	t.form = inSheet
	var rows []Row
	hidden, total := hiddenColumns{}, 0
	for _, r := range sh.Rows {
		texts := make([]string, widthOf(r))
		if total += len(texts); total > maxCells {
			return t, t.lineError(r.Number, "%w", errTooManyCells)
		}
		for _, c := range r.Cells {
			texts[c.Column] = c.Text
		}
		row := s.newRow(r.Number, texts...)
		if slices.Contains(s.skip, r.Number) {
			t.skipLine(row)
			continue
		}
		t.enter(row)
		row = t.visible(row, r, hidden)
		switch {
		case row.isEmpty():
		case isComment(row.Text()) && s.roles(row) < 2:
			t.PassRow(row, asComment)
			t.Comments = append(t.Comments, row)
		default:
			rows = append(rows, row)
		}
	}
	err := t.layOut(rows)
	return t, cmp.Or(t.judgeHidden(hidden, err != nil), err)
}

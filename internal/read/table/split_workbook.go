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

func readWorkbook(name string, sheets []workbook.Sheet, s *Schema, want string) (*Table, error) {
	if want != "" {
		at := slices.IndexFunc(sheets, func(sh workbook.Sheet) bool { return strings.EqualFold(sh.Name, want) })
		if at < 0 {
			return nil, fmt.Errorf("%s: no sheet %s; allowed: %s", name, show.Quote(want), sheetNames(sheets))
		}
		return readSheet(name, sheets[at], s)
	}
	shown := slices.DeleteFunc(slices.Clone(sheets), func(sh workbook.Sheet) bool { return sh.Hidden })
	switch {
	case len(sheets) == 1 && len(shown) == 1:
		return readSheet(name, shown[0], s)
	case cellsIn(shown) > 2*maxCells:
		return nil, s.chooseSheet(name, "its sheets are too large to search for the table", shown)
	}
	var holders []workbook.Sheet
	var found *Table
	var foundErr error
	var faint []*Table
	for _, sh := range shown {
		switch t, err := readSheet(name, sh, s); {
		case errors.Is(err, errNoTable):
		case err != nil, t.convincing(): // a table that cannot be read is no reason to take another sheet
			holders, found, foundErr = append(holders, sh), t, err
		default:
			faint = append(faint, t)
		}
	}
	switch {
	case len(holders) > 1:
		return nil, s.chooseSheet(name, "several sheets contain a table", holders)
	case len(holders) == 1:
		return found, foundErr
	case len(faint) == 1:
		return faint[0], nil
	}
	return nil, s.chooseSheet(name, "no one sheet clearly contains the table", sheets)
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

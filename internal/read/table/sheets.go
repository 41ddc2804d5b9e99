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

// This file finds the sheet of a workbook that holds the table.

func readWorkbook(name string, sheets []workbook.Sheet, s Schema, want string) (*Table, error) {
	var tables []*Table
	var names, holders []string
	var firstErr error
	for _, sh := range sheets {
		names = append(names, show.Quote(sh.Name))
		if want != "" && !strings.EqualFold(sh.Name, want) || want == "" && sh.Hidden {
			continue
		}
		t, err := readSheet(name, sh, s)
		switch {
		case want != "":
			return t, err
		case errors.Is(err, errNoTable):
		case err != nil:
			// It has a header but cannot be read. That is no reason to take another sheet.
			firstErr, holders = cmp.Or(firstErr, err), append(holders, show.Quote(sh.Name))
		default:
			if tables = append(tables, t); t.convincing() {
				tables[0], tables[len(tables)-1] = t, tables[0]
				holders = append(holders, show.Quote(sh.Name))
			}
		}
	}
	switch {
	case want != "":
		return nil, fmt.Errorf("%s: no sheet %s; allowed: %s", name, show.Quote(want), show.List(names, 10))
	case len(holders) > 1:
		return nil, say.Errorf("%s: several sheets hold a table (%s); choose one with {sheet}", name, show.List(holders, 10))
	case firstErr != nil:
		return nil, firstErr
	case len(holders) == 1 || len(tables) == 1:
		return tables[0], nil
	}
	return nil, say.Errorf("%s: no one sheet clearly holds the table; choose one of %s with {sheet}", name, show.List(names, 10))
}

// convincing tells a table from a cover sheet that happens to hold a number or two.
func (t *Table) convincing() bool {
	numbers, labels := 0, 0
	for _, r := range t.Rows {
		if t.schema.number(t.Cell(r, t.schema.Needs[0])) {
			if numbers++; slices.ContainsFunc(r.Cells, t.schema.label) {
				labels++
			}
		}
	}
	return t.Headed && numbers >= 2 || labels >= 2 || numbers >= 4
}

func readSheet(name string, sh workbook.Sheet, s Schema) (*Table, error) {
	t := &Table{Name: fmt.Sprintf("%s[%s]", name, show.Text(sh.Name)), schema: s, kind: sheet}
	var rows []Row
	hidden := 0
	for _, r := range sh.Rows {
		row := newRow(r.Number, r.Cells)
		if len(row.Cells) == 0 || isComment(row.Text()) && s.roles(row) < 2 {
			continue
		}
		if rows = append(rows, row); r.Hidden {
			hidden++
		}
	}
	if hidden > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("Read like the others: %s.", show.Count(hidden, "hidden row")))
	}
	return t, t.layOut(rows)
}

package table

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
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
	var failed *Table
	cells := 0
	for _, sh := range sheets {
		names = append(names, show.Quote(sh.Name))
		if want != "" && !strings.EqualFold(sh.Name, want) || want == "" && sh.Hidden {
			continue
		}
		for _, r := range sh.Rows {
			if n := len(r.Cells); n > 0 && cells <= 2*maxCells {
				cells += r.Cells[n-1].Column + 1
			}
		}
		if cells > 2*maxCells && len(sheets) > 1 && want == "" {
			return nil, say.Errorf("%s: its sheets are too large to search for the table; choose one with {sheet}", name)
		}
		t, err := readSheet(name, sh, s)
		switch {
		case want != "" || len(sheets) == 1:
			return t, err
		case errors.Is(err, errNoTable):
		case err != nil:
			// It has a header but cannot be read. That is no reason to take another sheet.
			failed, firstErr, holders = cmp.Or(failed, t), cmp.Or(firstErr, err), append(holders, show.Quote(sh.Name))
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
		return failed, firstErr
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
	t := newTable(fmt.Sprintf("%s[%s]", name, show.Text(sh.Name)), s)
	t.kind = sheet
	var rows []Row
	hidden, total := map[int][]*entry{}, 0
	for _, r := range sh.Rows {
		if len(r.Cells) == 0 {
			continue
		}
		texts := make([]string, r.Cells[len(r.Cells)-1].Column+1)
		if total += len(texts); total > maxCells {
			return t, t.Errorf(Row{Line: r.Number}, "%w", errTooManyCells)
		}
		for _, c := range r.Cells {
			texts[c.Column] = c.Text
		}
		row := newRow(r.Number, texts)
		t.grid = append(t.grid, row)
		switch row = t.visible(row, r, hidden); {
		case len(row.Cells) == 0:
		case isComment(row.Text()) && s.roles(row) < 2:
			t.PassRow(row, asComment)
			t.Comments = append(t.Comments, row)
		default:
			rows = append(rows, row)
		}
	}
	err := t.layOut(rows)
	for _, column := range slices.Sorted(maps.Keys(hidden)) {
		if !t.matters(hidden[column]) {
			continue
		}
		first := hidden[column][0]
		if err != nil {
			return t, t.refuse(first, "the column of %s is hidden, and the table cannot be read without it; unhide it", show.Quote(first.text))
		}
		t.guess("hidden column", hidden[column], "The column of %s on %s is hidden and was passed over; the %s was read from %s. Delete it, or unhide it.",
			show.Quote(first.text), t.place(first), s.Needs[0], show.Quote(cmp.Or(t.Heading(s.Needs[0]), "the visible cells")))
	}
	return t, err
}

// visible returns a row without what a person does not see, or sees struck out.
func (t *Table) visible(row Row, r workbook.Row, hidden map[int][]*entry) Row {
	counts := func(text string) bool {
		return t.schema.number(text) || t.schema.label(text) || t.schema.heading(text).role != ""
	}
	// A row is struck out if its first cell is, and no value is left standing.
	struck := r.Cells[0].Struck || slices.ContainsFunc(r.Cells, func(c workbook.Cell) bool { return c.Struck && t.schema.label(c.Text) })
	struck = struck && !slices.ContainsFunc(r.Cells, func(c workbook.Cell) bool { return !c.Struck && t.schema.label(c.Text) }) &&
		(t.schema.label(r.Cells[0].Text) && len(r.Cells) < 4 || !slices.ContainsFunc(r.Cells, func(c workbook.Cell) bool { return !c.Struck && !c.Copy && t.schema.number(c.Text) }))
	if r.Hidden || struck {
		how := "struck out"
		if r.Hidden {
			how = "hidden"
		}
		if t.PassRow(row, how); slices.ContainsFunc(row.Cells, counts) {
			t.guess(how, row.entries, "%s on line %d is %s, and was passed over. Delete the row, or restore it.", show.Quote(row.Text()), row.Line, how)
		}
		return Row{}
	}
	row.Cells, row.entries = slices.Clone(row.Cells), slices.Clone(row.entries)
	for _, c := range r.Cells {
		e := row.entry(c.Column)
		if e == nil {
			continue
		}
		switch e.span, e.copy = int16(c.Span), c.Copy; {
		case c.Hidden:
			hidden[c.Column] = append(hidden[c.Column], e)
			t.account(PassedOver, "hidden column", e)
		case c.Struck && counts(e.text):
			t.guess("struck out", []*entry{e}, "%s on %s is struck out, and was passed over. Delete it, or restore it.", show.Quote(e.text), t.place(e))
		case c.Struck:
			t.account(PassedOver, "struck out", e)
		case c.Amended && counts(e.text):
			t.guess("amended", []*entry{e}, "%s on %s was read without the part of it that is struck out. Delete that part.", show.Quote(e.text), t.place(e))
			continue
		default:
			continue
		}
		row.Cells[c.Column], row.entries[c.Column] = "", nil
	}
	return row.trimmed()
}

// matters reports whether a hidden column might have been read if it were not hidden.
func (t *Table) matters(column []*entry) bool {
	s := t.schema
	data := slices.ContainsFunc(column, func(e *entry) bool { return s.number(e.text) || s.label(e.text) })
	if at := slices.IndexFunc(column, func(e *entry) bool { return int(e.line) == t.header.Line }); at >= 0 && !t.turned && t.Headed {
		h := s.heading(column[at].text)
		return len(column) > at+1 && h.role != Pin && h.names == unknownTopic && (data || h.role != "")
	}
	return data || slices.ContainsFunc(column, func(e *entry) bool { return s.heading(e.text).role != "" })
}

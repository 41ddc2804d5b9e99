package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
)

// This file gives columns their roles: by the user's choice, by their header, or by what they hold.

// A census counts what a column holds, in the rows that look like data.
type census struct{ filled, numbers, wholes, labels, units int }

func (c census) numeric() bool { return c.numbers > 0 && 2*c.numbers >= c.filled }

func (t *Table) census() []census {
	all := make([]census, len(t.header.Cells))
	for _, r := range t.Rows {
		numbers := count(r.Cells, t.schema.number)
		prose := t.kind == spaces && numbers > 0 && len(r.Cells)-numbers-count(r.Cells, t.schema.label) > 1
		if numbers == 0 && !slices.ContainsFunc(r.Cells, t.schema.label) || r.Doubt != "" && t.Headed || prose && !t.Headed {
			continue
		}
		for i, cell := range r.Cells {
			if i == len(all) {
				all = append(all, census{})
			}
			_, isUnit := units.Lookup(cell)
			switch c := &all[i]; {
			case cell == "":
				continue
			case t.schema.number(cell):
				if c.numbers++; strings.Trim(cell, "0123456789") == "" {
					c.wholes++
				}
			case t.schema.label(cell):
				c.labels++
			case isUnit:
				c.units++
			}
			all[i].filled++
		}
	}
	return all
}

func (t *Table) taken(index int) bool {
	return slices.ContainsFunc(t.columns, func(c column) bool { return c.index == index })
}

func (t *Table) take(role Role, index int) {
	t.columns = append(t.columns, column{role, index, t.schema.heading(t.header.Cell(index)).unit})
}

func (t *Table) headerError(format string, args ...any) error {
	at := t.Rows[0]
	if t.Headed {
		at = t.header
	}
	return t.Errorf(at, "%s; write a header such as %s, or name the columns, as in {columns} %s=2", fmt.Sprintf(format, args...), t.schema.Example, t.schema.Needs[0])
}

func (t *Table) assignColumns() error {
	all := t.census()
	for _, c := range t.schema.choices {
		index := c.Place - 1
		if c.Header != "" {
			index = slices.IndexFunc(t.header.Cells, func(cell string) bool { h := t.schema.heading(cell); return h.rank < 0 && h.role == c.Role })
		}
		if index < 0 || index >= len(all) || t.taken(index) {
			return say.Errorf("%s: {columns} names a column for %s that is not there, or is named twice; the table has %s: %s",
				t.Name, c.Role, show.Count(len(all), "column"), show.Quote(t.header.Text()))
		}
		t.take(c.Role, index)
	}
	for _, h := range t.schema.Headings {
		if err := t.assignByHeader(h.Role, all); err != nil {
			return err
		}
	}
	if err := t.assignByContent(all); err != nil {
		return err
	}
	var unread []string
	for i, cell := range t.header.Cells {
		if cell != "" && !t.taken(i) {
			unread = append(unread, show.Quote(cell))
		}
	}
	if unread != nil {
		t.Notes = append(t.Notes, "Columns passed over: "+show.List(unread, 12)+".")
	}
	return nil
}

func (t *Table) assignByHeader(role Role, all []census) error {
	if t.Has(role) {
		return nil
	}
	var found []int
	for i, cell := range t.header.Cells {
		if t.schema.heading(cell).role == role && !t.taken(i) {
			found = append(found, i)
		}
	}
	if role == Channel || role == Pin || role == Unit {
		// Of several, names beat numbers; the order of the schema settles the rest.
		merit := func(i int) []int {
			return []int{-min(all[i].labels, 1), -min(all[i].filled-all[i].numbers, 1), t.schema.heading(t.header.Cells[i]).rank}
		}
		slices.SortStableFunc(found, func(a, b int) int { return slices.Compare(merit(a), merit(b)) })
	} else if len(found) > 1 {
		numeric := slices.DeleteFunc(slices.Clone(found), func(i int) bool { return all[i].numbers == 0 })
		if len(numeric) > 1 {
			return t.headerError("both %s and %s could be the %s (tables side by side must be put one under the other)",
				show.Quote(t.header.Cells[numeric[0]]), show.Quote(t.header.Cells[numeric[1]]), role)
		}
		found = append(numeric, found...)
	}
	if found != nil {
		t.take(role, found[0])
	}
	return nil
}

// assignByContent fills the roles that no header gave, where only one column can be meant.
func (t *Table) assignByContent(all []census) error {
	s := t.schema
	var numeric []int
	names := -1
	for i, c := range all {
		switch {
		case t.taken(i) || c.filled == 0:
		case c.numeric():
			numeric = append(numeric, i)
		case c.units == c.filled && s.has(Unit) && !t.Has(Unit):
			t.take(Unit, i)
		case names < 0 || c.labels > all[names].labels:
			names = i
		}
	}
	missing := slices.DeleteFunc(slices.Clone(s.Needs), t.Has)
	if s.has(Channel) {
		// Names under an unknown header still beat a column of pin or row numbers.
		channel := t.column(Channel).index
		unnamed := channel < 0 || all[channel].numeric() && s.heading(t.header.Cell(channel)).rank >= 0 && len(s.choices) == 0
		if names >= 0 && unnamed && (all[names].labels > 0 || channel < 0 && !t.Has(Pin)) {
			t.columns = slices.DeleteFunc(t.columns, func(c column) bool { return c.role == Channel })
			t.take(Channel, names)
		}
		if len(numeric) > len(missing) && all[numeric[0]].wholes == all[numeric[0]].numbers && t.header.Cell(numeric[0]) == "" {
			if channel := t.column(Channel).index; channel < 0 && numeric[0] == slices.IndexFunc(all, func(c census) bool { return c.filled > 0 }) {
				t.take(Channel, numeric[0])
				numeric = numeric[1:]
			} else if numeric[0] < channel && !t.Has(Pin) {
				t.take(Pin, numeric[0])
				numeric = numeric[1:]
			}
		}
	}
	switch {
	case len(missing) == 0:
		return nil
	case len(numeric) != len(missing) && !t.Headed && t.kind == sheet:
		return fmt.Errorf("%s: %w: it needs a header such as %s", t.Name, errNoTable, s.Example)
	case len(numeric) == 0:
		return t.headerError("no column holds the %s", missing[0])
	case len(numeric) != len(missing):
		return t.headerError("%s of numbers, so it is not clear which holds the %s", show.Count(len(numeric), "column"), missing[0])
	case len(missing) > 1 && slices.ContainsFunc(t.Rows[:1], func(r Row) bool { return t.Headed || len(r.Cells) == len(all) && count(r.Cells, s.number) == 0 }):
		return t.headerError("the headers are not known")
	}
	for i, role := range missing {
		t.take(role, numeric[i])
		if heading := t.Heading(role); heading != "" {
			t.Notes = append(t.Notes, fmt.Sprintf("Column %s, the only other one of numbers, was taken as the %s.", show.Quote(heading), role))
		}
	}
	return nil
}

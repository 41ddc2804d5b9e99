package table

import (
	"cmp"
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
		if numbers == 0 && !slices.ContainsFunc(r.Cells, t.schema.label) || r.Doubt != nil && t.Headed || prose && !t.Headed {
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
	return slices.ContainsFunc(t.columns, func(c column) bool { return c.index == index || c.twin == index })
}

func (t *Table) take(role Role, index int) {
	t.columns = append(t.columns, column{role: role, index: index, unit: t.schema.heading(t.header.Cell(index)).unit, twin: -1})
}

// culprit returns the header, or without one the first row that is unlike the middle one.
func (t *Table) culprit() Row {
	if t.Headed {
		return t.header
	}
	middle := t.Rows[len(t.Rows)/2]
	unlike := slices.DeleteFunc(slices.Clone(t.Rows), func(r Row) bool {
		return len(r.Cells) == len(middle.Cells) && isDigits(r.Cell(0)) == isDigits(middle.Cell(0))
	})
	switch {
	case len(unlike) == 0:
		return t.Rows[0]
	case len(unlike) > 2 && len(unlike) >= len(t.Rows)-2:
		return middle
	}
	return unlike[0]
}

func (t *Table) headerError(role Role, format string, args ...any) error {
	example := 0
	for t.taken(example) {
		example++
	}
	return t.Errorf(t.culprit(), "%s; write a header such as %s, or name the columns, as in {columns} %s=%d", fmt.Sprintf(format, args...), t.schema.Example, role, example+1)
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
	if role == Unit {
		for _, i := range found[:min(len(found), 8)] {
			t.take(Unit, i)
		}
		return nil
	}
	for _, header := range t.schema.Yields {
		if others := slices.DeleteFunc(slices.Clone(found), func(i int) bool { return t.header.Cells[i] == header }); len(others) > 0 {
			found = others
		}
	}
	if !t.schema.of(role).numeric() {
		// Of several, names beat numbers; the order of the schema settles the rest.
		merit := func(i int) []int {
			return []int{-min(all[i].labels, 1), -min(all[i].filled-all[i].numbers, 1), t.schema.heading(t.header.Cells[i]).rank}
		}
		slices.SortStableFunc(found, func(a, b int) int { return slices.Compare(merit(a), merit(b)) })
	} else if len(found) > 1 {
		numeric := slices.DeleteFunc(slices.Clone(found), func(i int) bool { return all[i].numbers == 0 })
		if base := func(i int) int { return cmp.Or(t.schema.heading(t.header.Cells[i]).unit.Base(), 10) }; len(found) == 2 && t.schema.unit(role) == units.Decimal &&
			t.header.Cells[found[0]] != t.header.Cells[found[1]] && base(found[0]) != base(found[1]) {
			t.take(role, found[0])
			t.columns[len(t.columns)-1].twin = found[1]
			return nil
		}
		if len(numeric) > 1 {
			return t.headerError(role, "both %s and %s could be the %s",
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
	names, most := -1, 0
	for _, c := range all {
		most = max(most, c.numbers)
	}
	for i, c := range all {
		switch {
		case t.taken(i) || c.filled == 0:
		case t.header.Cell(i) == "" && 2*c.filled < most && c.units == 0 && c.labels == 0: // a stray cell makes no column
		case c.numeric():
			numeric = append(numeric, i)
		case c.units == c.filled && s.has(Unit) && !t.Has(Unit):
			t.take(Unit, i)
		case names < 0 || c.labels > all[names].labels || c.labels == all[names].labels && c.filled > 2*all[names].filled:
			names = i
		}
	}
	for _, role := range s.Needs {
		like := slices.DeleteFunc(slices.Clone(numeric), func(i int) bool { return s.heading(t.header.Cell(i)).like != role })
		if len(like) == 1 && !t.Has(role) {
			t.takeUnknown(role, like[0])
			numeric = slices.DeleteFunc(numeric, t.taken)
		}
	}
	missing := slices.DeleteFunc(slices.Clone(s.Needs), t.Has)
	if names >= 0 && all[names].labels > 0 && !s.has(Channel) && s.has(Pin) && !t.Has(Pin) && all[names].filled == all[t.anyNumbers(numeric)].filled {
		t.take(Pin, names)
	}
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
	return t.assignTheRest(missing, numeric, all)
}

// anyNumbers returns a column that the values may be in.
func (t *Table) anyNumbers(numeric []int) int {
	if len(numeric) > 0 && !t.Has(t.schema.Needs[0]) {
		return numeric[0]
	}
	return max(t.column(t.schema.Needs[0]).index, 0)
}

func (t *Table) takeUnknown(role Role, index int) {
	if t.take(role, index); t.Heading(role) != "" {
		t.Note("Column %s was taken as the %s.", show.Quote(t.Heading(role)), role)
	}
}

// assignTheRest gives the roles that are missing to the columns of numbers that are left, unless
// a header says that they hold something else.
func (t *Table) assignTheRest(missing []Role, numeric []int, all []census) error {
	if len(missing) == 0 {
		return nil
	}
	s, other := t.schema, ""
	numeric = slices.DeleteFunc(numeric, func(i int) bool {
		h := s.heading(t.header.Cell(i))
		role := cmp.Or(h.role, h.like)
		is := h.names == otherQuantity || h.names == remarks || s.unit(role) != units.Unit{} && !slices.Contains(missing, role) ||
			(h.names == vagueQuantity || role == Pin) && all[i].wholes == all[i].numbers && s.unit(missing[0]) == units.Volt
		switch s.unit(missing[0]) { // light is measured in many ways, and whole numbers go by many names
		case units.Percent:
			is = h.names == otherQuantity && foreign(t.header.Cell(i)) || h.names == remarks || h.role != ""
		case units.Decimal:
			is = is && (h.names != otherQuantity || h.unit != units.Unit{} || foreign(t.header.Cell(i)))
		}
		if is {
			other = cmp.Or(other, ": "+show.Quote(t.header.Cell(i))+" names something else")
		}
		return is
	})
	switch {
	case len(numeric) != len(missing) && !t.Headed && t.kind == sheet:
		return t.Errorf(t.culprit(), "%w: it needs a header such as %s", errNoTable, s.Example)
	case len(numeric) == 0 || other != "" && (len(numeric) < len(missing) || s.unit(missing[0]) == units.Volt && all[numeric[0]].wholes == all[numeric[0]].numbers):
		return &NoColumnError{t.headerError(missing[0], "no column holds the %s%s", missing[0], other), t.header.Cells}
	case len(numeric) != len(missing):
		return t.headerError(missing[0], "%s of numbers, so it is not clear which holds the %s", show.Count(len(numeric), "column"), missing[0])
	case len(missing) > 1 && (t.Headed || len(t.Rows[0].Cells) == len(all) && count(t.Rows[0].Cells, s.number) == 0):
		return t.headerError(missing[0], "the headers are not known")
	}
	for i, role := range missing {
		if t.takeUnknown(role, numeric[i]); other != "" && s.unit(role) != units.Volt || s.heading(t.Heading(role)).names == vagueQuantity && s.unit(role) == units.Volt ||
			s.heading(t.Heading(role)).like == s.Needs[0] && role != s.Needs[0] {
			t.Guess(t.header, role, "%s on %s was taken as the %s, being the only column that is left. If it is that, call it so.", show.Quote(t.Heading(role)), t.Where(t.header, role), role)
		}
	}
	return nil
}

// A NoColumnError says that a table lacks what the schema needs. It may be a table of another kind.
type NoColumnError struct {
	error
	Headers []string
}

func (e *NoColumnError) Unwrap() error { return e.error }

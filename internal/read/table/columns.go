package table

import (
	"cmp"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
)

// This file gives columns their roles, by the user's choice or by their header.

// A column is one that has a role. Only Unit, Skipped and the readings of series may have several.
type column struct {
	role  Role
	index int
	unit  units.Unit // of its header
	twin  int        // the column that gives the same whole numbers in another base, or -1
	// A value without a unit is suspect if most of the others have one, or a unit column gives some.
	usual, inUnitColumn units.Unit
}

func (c column) hasUnit() bool { return c.unit != units.Unit{} }

// A census counts the types in a column, in the rows that look like data.
type census struct {
	filled, numbers, wholes, labels, units int

	first  string
	varies bool
}

func (c census) numeric() bool   { return c.numbers > 0 && 2*c.numbers >= c.filled }
func (c census) allWholes() bool { return c.wholes == c.numbers }

// constant is true of a setting that is logged beside each reading.
func (c census) constant() bool { return c.numbers > 2 && !c.varies }

func (c *census) add(cell *content) {
	if !cell.filled() {
		return
	}
	c.filled++
	c.first = cmp.Or(c.first, cell.text)
	c.varies = c.varies || cell.text != c.first
	switch cell.kind {
	case number:
		c.numbers++
	case label:
		c.labels++
	case unitName:
		c.units++
	}
	if cell.isWhole() {
		c.wholes++
	}
}

func (g grid) census() []census {
	all := make([]census, len(g.header.cells))
	for _, r := range g.Rows {
		if !g.showsColumns(r) {
			continue
		}
		all = append(all, make([]census, max(len(r.cells)-len(all), 0))...)
		for i, c := range r.cells {
			all[i].add(c.content)
		}
	}
	return all
}

// showsColumns is false for a row that may be anything but data.
func (g grid) showsColumns(r Row) bool {
	if !r.has(isData) {
		return false
	}
	if g.Headed {
		return r.Doubt == nil
	}
	isProse := g.form == bySpaces && r.has(isNumber) && len(r.cells)-r.count(isData)-r.count(isDashes) > 1
	return !isProse
}

// An assigner gives out the roles.
type assigner struct {
	*Table
	all []census
}

func (t *Table) assignColumns() error {
	a := assigner{t, t.census()}
	steps := []func() error{
		a.byChoice, a.bySeries, a.byHeader, a.unitsByContent, a.byResemblance, a.byTellingCell, a.namesByContent, a.byElimination,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) noteSkippedColumns() {
	var unread []string
	for i, c := range t.header.cells {
		if c.filled() && !t.taken(i) && !slices.Contains(t.keys, i) {
			unread = append(unread, show.Quote(c.text))
		}
	}
	if unread != nil {
		t.Note("Columns skipped: %s.", show.List(unread, 12))
	}
}

func (t *Table) taken(index int) bool {
	return slices.ContainsFunc(t.columns, func(c column) bool { return c.index == index || c.twin == index })
}

func (t *Table) take(role Role, index int) {
	t.columns = append(t.columns, column{role: role, index: index, unit: t.headingAt(index).unit, twin: -1})
}

// free returns the columns that have no role yet and pass a test.
func (a assigner) free(is func(index int) bool) (found []int) {
	for i := range a.all {
		if is(i) && !a.taken(i) {
			found = append(found, i)
		}
	}
	return found
}

// prefer returns the columns that pass a test, or all if none does.
func prefer(found []int, is func(index int) bool) []int {
	if !slices.ContainsFunc(found, is) {
		return found
	}
	return slices.DeleteFunc(found, func(i int) bool { return !is(i) })
}

func (a assigner) byChoice() error {
	for _, c := range a.schema.choices {
		index := c.Place - 1
		if c.Header != "" {
			index = a.header.index(func(cell *content) bool {
				return a.schema.role(cell) == c.Role && a.schema.heading(cell).rank == chosen
			})
		}
		if index < 0 || index >= len(a.all) || a.taken(index) {
			return say.Errorf("%s: {columns} names a column for %s that is not there, or is named twice; the table has %s: %s", a.Name, c.Role, show.Count(len(a.all), "column"), show.Quote(a.header.Text()))
		}
		a.take(c.Role, index)
	}
	return nil
}

const mostUnitColumns = 8

func (a assigner) byHeader() error {
	for _, h := range a.schema.Headings {
		found := a.free(func(i int) bool { return a.headingAt(i).role == h.Role })
		if h.numeric() {
			found = prefer(found, func(i int) bool { return !a.all[i].constant() || !a.schema.needs(h.Role) })
		}
		for _, header := range a.schema.Yields {
			found = prefer(found, func(i int) bool { return a.header.at(i).text != header })
		}
		switch {
		case found == nil, a.Has(h.Role):
		case h.Role == Unit:
			for _, i := range head(found, mostUnitColumns) {
				a.take(Unit, i)
			}
		case !h.numeric():
			a.take(h.Role, a.bestNames(found))
		default:
			if err := a.takeNumbers(h.Role, found); err != nil {
				return err
			}
		}
	}
	return nil
}

// bestNames prefers labels to words, words that differ to one, and words to numbers.
// The order of the vocabulary settles the rest.
func (a assigner) bestNames(found []int) int {
	found = prefer(found, func(i int) bool { return a.all[i].labels > 0 })
	found = prefer(found, func(i int) bool { return a.all[i].varies })
	found = prefer(found, func(i int) bool { return a.all[i].filled > a.all[i].numbers })
	return slices.MinFunc(found, func(i, k int) int { return a.headingAt(i).rank - a.headingAt(k).rank })
}

func (a assigner) takeNumbers(role Role, found []int) error {
	base := func(i int) int { return cmp.Or(a.headingAt(i).unit.Base(), 10) }
	if len(found) == 2 && a.schema.unit(role) == units.Decimal && base(found[0]) != base(found[1]) {
		a.take(role, found[0])
		a.columns[len(a.columns)-1].twin = found[1]
		return nil
	}
	filled := slices.DeleteFunc(slices.Clone(found), func(i int) bool { return a.all[i].numbers == 0 })
	if len(filled) > 1 {
		return a.headerError([]Role{role}, filled, "both %s and %s could be the %s",
			show.Quote(a.header.at(filled[0]).text), show.Quote(a.header.at(filled[1]).text), role)
	}
	a.take(role, append(filled, found...)[0])
	return nil
}

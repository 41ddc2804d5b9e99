package table

import (
	"slices"
)

// This file restores the merged cells of a table that was copied as text. Only one of their rows has them.

// shiftOf returns by how many columns a row's label stands too far left, if the row is that much too short.
func (g grid) shiftOf(r Row, name int) int {
	shift := name - r.index(isName)
	if !r.at(0).isName() || r.at(name).isName() || r.width+shift > g.header.width {
		return 0
	}
	return shift
}

// hasShortRows is true if rows start with their label, and would have their value under its header
// if they did not.
func hasShortRows(g grid) bool {
	name, value := g.nameColumn(g.header), g.valueColumn()
	if separated := g.isText() && g.form != bySpaces; name < 1 || !separated || !g.canFill() {
		return false
	}
	return countRows(g.Rows, func(r Row) bool {
		shift := g.shiftOf(r, name)
		return shift > 0 && r.at(value-shift).isNumber()
	}) > 1
}

func shiftShortRows(g grid) (grid, error) {
	name := g.nameColumn(g.header)
	g.Rows = slices.Clone(g.Rows)
	for i, r := range g.Rows {
		shift := g.shiftOf(r, name)
		g.Rows[i].cells = slices.Concat(slices.Repeat([]*cell{nothing}, shift), r.cells)
		g.Rows[i].width += shift
	}
	return g, nil
}

// A mergedUnit is the unit of a group of rows, which few of them have.
type mergedUnit struct {
	column        int
	given, absent []int // rows
}

// mergedUnit looks at the rows of numbered names, and at those without any value. An empty cell
// between separators is not absent: it was left empty.
func (g grid) mergedUnit() (m mergedUnit) {
	m.column = g.header.index(func(c *content) bool { return g.schema.role(c) == Unit })
	name := g.nameColumn(g.header)
	for i, r := range g.Rows {
		c, label := r.at(m.column), r.at(name)
		isGamma := label.isName() && label.kind != rail
		ownLine := !label.filled() && !r.has(isNumber)
		isAbsent := r.width <= m.column || g.form == bySpaces && !c.filled()
		switch {
		case !isGamma && !ownLine:
		case c.kind == unitName && c.unit.Like(g.schema.valueUnit()):
			m.given = append(m.given, i)
		case isGamma && isAbsent:
			m.absent = append(m.absent, i)
		}
	}
	return m
}

func hasMergedUnit(g grid) bool {
	if !g.Headed || !g.isText() || !g.canFill() {
		return false
	}
	m := g.mergedUnit()
	differs := func(i int) bool { return g.Rows[i].at(m.column).unit != g.Rows[m.given[0]].at(m.column).unit }
	return len(m.given) > 0 && len(m.absent) > len(m.given) && !slices.ContainsFunc(m.given, differs)
}

func spreadUnit(g grid) (grid, error) {
	m := g.mergedUnit()
	unit := g.Rows[m.given[0]].at(m.column)
	g.Rows = slices.Clone(g.Rows)
	for _, i := range m.absent {
		g.Rows[i] = g.Rows[i].put(m.column, unit)
	}
	for _, i := range m.given {
		if r := g.Rows[i]; !r.at(g.nameColumn(g.header)).filled() {
			g.account(Used, string(Unit), r.at(m.column))
			g.Rows[i] = r.put(m.column, nothing)
		}
	}
	g.Rows = slices.DeleteFunc(g.Rows, Row.isEmpty)
	if unit.unit != g.schema.valueUnit() {
		g.Note("The unit %s on line %d was taken for the rows that have none.", unit.text, unit.line)
	}
	return g, nil
}

package table

import (
	"slices"
	"strings"
)

// This file reads a table whose columns follow one another, as some PDF viewers copy it.

// A run is the cells of one column, each on a line of its own, and the line over them.
type run struct {
	title Row
	rows  []Row
}

// runs returns the runs of names or numbers, and the other rows. It returns none if a line has several.
func (g grid) runs() (runs []run, others []Row) {
	standsAlone := func(c *content) bool { return c.isNumber() || c.isName() || c.kind == dash }
	var before Row
	for _, r := range g.Rows {
		switch alone := len(r.cells) == 1 && r.has(standsAlone); {
		case !alone && (r.at(0).isData() || g.wording(r).startsAsRow):
			return nil, nil
		case !alone:
			others = append(others, r)
		case len(before.cells) == 1 && before.has(standsAlone):
			if before.has(isName) != r.has(isName) {
				runs = append(runs, run{})
			}
			runs[len(runs)-1].rows = append(runs[len(runs)-1].rows, r)
		default:
			runs = append(runs, run{before, []Row{r}})
		}
		before = r
	}
	return runs, others
}

// roleOf returns what a run's names or its title say that it is.
func (g grid) roleOf(r run) Role {
	if r.rows[0].has(isName) {
		return Channel
	}
	return g.schema.heading(g.schema.typeOf(r.title.Text())).meant()
}

// columnsFollow is true of two or more long runs that are plainly different things.
func columnsFollow(g grid) bool {
	if !g.isText() || len(g.Rows) > 4*sampleRows {
		return false
	}
	runs, _ := g.runs()
	runs = slices.DeleteFunc(runs, func(r run) bool { return len(r.rows) < 3 })
	if len(runs) < 2 {
		return false
	}
	first, second := g.roleOf(runs[0]), g.roleOf(runs[1])
	bothKnown := first != "" && second != ""
	return first != second && (first == Channel || bothKnown)
}

func setSideBySide(g grid) (grid, error) {
	runs, others := g.runs()
	var header Row
	rows := make([]Row, len(runs[0].rows))
	for x, column := range runs {
		if len(column.rows) != len(rows) {
			return g, g.Errorf(column.rows[0], "the columns follow one another, "+
				"and the one that starts here has %d cells "+
				"where the first has %d; copy the table row by row", len(column.rows), len(rows))
		}
		for y, r := range column.rows {
			rows[y] = rows[y].put(x, r.at(0))
			rows[y].Line = r.Line
		}
		if title := g.schema.newRow(column.title.Line, strings.TrimSpace(column.title.Text())); !title.isEmpty() {
			others = slices.DeleteFunc(others, func(r Row) bool { return r.Line == title.Line })
			g.replace(column.title, title)
			header = header.put(x, title.at(0))
			header.Line = title.Line
		}
	}
	g.Note("The columns follow one another, and were set side by side.")
	g.Titles, g.Rows, g.form = others, rows, rebuilt
	if !header.isEmpty() {
		g.Rows = append([]Row{header}, rows...)
	}
	return g, nil
}

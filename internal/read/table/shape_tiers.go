package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file joins the rows of a header that has more than one.

// hasUpperHeader is true if the last title has headers for the columns that the header leaves open.
func hasUpperHeader(g grid) bool {
	if len(g.Titles) == 0 || g.turned || g.form == bySpaces {
		return false
	}
	upper := g.Titles[len(g.Titles)-1]
	open := slices.ContainsFunc(g.header.cells, func(c *cell) bool { return !c.filled() || c.copy })
	return open && g.schema.roles(upper) > 0 && upper.count(isFilled) > 1
}

func joinUpperHeader(g grid) (grid, error) {
	last := len(g.Titles) - 1
	g.header, g.Titles = g.overlay(g.Titles[last], g.header), g.Titles[:last]
	return g, nil
}

// hasLowerHeader is true if the first row has nothing but units and headers.
func hasLowerHeader(g grid) bool {
	if !g.Headed || len(g.Rows) == 0 {
		return false
	}
	r := g.Rows[0]
	for i, c := range r.cells {
		if !g.continuesHeader(c, i) {
			return false
		}
	}
	isValue := len(g.header.cells) == 1 && r.at(0).text == "-"
	return r.Doubt == nil && !isValue
}

func (g grid) continuesHeader(c *cell, index int) bool {
	above := g.headingAt(index).role
	switch {
	case !c.filled(), c.text == "-", c.text == g.header.at(index).text:
		return true
	case c.kind == unitName: // but a pin may be called A
		return len(c.text) > 1 || above != Channel && above != Pin
	}
	return g.schema.hasRole(c.content)
}

func joinLowerHeader(g grid) (grid, error) {
	g.header, g.Rows = g.overlay(g.header, g.Rows[0]), g.Rows[1:]
	return g, nil
}

// overlay takes each name from the lower row if that has one, and its unit from either.
func (g grid) overlay(upper, lower Row) Row {
	s := g.schema
	g.account(Used, asHeader, slices.Concat(upper.cells, lower.cells)...)
	joined := Row{Line: lower.Line, width: max(upper.width, lower.width)}
	var span heading // the last upper one, which may stand over several columns
	for i := range max(len(upper.cells), len(lower.cells)) {
		above, below := upper.at(i), lower.at(i)
		if above.filled() {
			span = s.heading(above.content)
		}
		own := s.heading(below.content)
		spanned := above.filled() || s.unit(own.role) == s.valueUnit()
		switch {
		case below.kind == unitName && above.filled() && below.unit != span.unit:
			below = g.withUnit(above, strings.Trim(below.text, "()[]"))
		case below.blank(), below.kind == unitName && above.filled():
			below = above
		case spanned && span.hasUnit() && !own.hasUnit():
			below = g.withUnit(below, span.unit.String())
		}
		joined.cells = append(joined.cells, below)
	}
	return joined
}

// stack returns the lines of a pasted header that end in "Min Typ Max": rows from to to, or none.
func (g grid) stack() (from, to int) {
	isLimit := func(c *content) bool { return g.schema.unit(g.schema.role(c)) == units.Volt }
	isHeader := func(c *content) bool { return c.kind == word || c.kind == unitName }
	for i, r := range head(g.Rows, sampleRows) {
		if !r.all(isLimit) || g.schema.roles(r) < 2 {
			continue
		}
		for from := i - 1; from >= max(i-3, 0) && g.Rows[from].all(isHeader); from-- {
			if g.Rows[from].has(g.namesRows) {
				return g.widen(from, i)
			}
		}
	}
	return 0, 0
}

// widen takes in a line with nothing but the word that stands over the limits.
func (g grid) widen(from, last int) (int, int) {
	if from > 0 && len(g.Rows[from-1].cells) == 1 && g.Rows[from-1].has(g.spansLimits) {
		from--
	}
	return from, last + 1
}

func (g grid) namesRows(c *content) bool { return g.schema.role(c) == Channel }

func (g grid) spansLimits(c *content) bool {
	return g.schema.role(c) == g.schema.value() || hasAny(headerWords(c.text), vocab.OverLimits)
}

func hasStackedHeader(g grid) bool {
	if !g.isText() {
		return false
	}
	_, to := g.stack()
	return to > 0 && g.Rows[to-1].at(0).filled() // or else the limits stand under their header
}

// unstackHeader makes one line of a stack. The limits go before the unit, or else after the names.
func unstackHeader(g grid) (grid, error) {
	from, to := g.stack()
	var upper Row
	unit := ""
	for _, r := range g.Rows[from : to-1] {
		for _, c := range r.packed().cells {
			if !g.spansLimits(c.content) {
				upper.cells = append(upper.cells, c)
			} else if h := g.schema.heading(c.content); h.hasUnit() {
				unit = " (" + h.unit.String() + ")"
			}
		}
		g.account(Used, asHeader, r.cells...)
	}
	at := upper.index(func(c *content) bool { return g.schema.role(c) == Unit })
	if at < 0 {
		at = g.nameColumn(upper) + 1
	}
	limits := g.Rows[to-1]
	g.account(Used, asHeader, limits.cells...)
	texts := limits.Texts()
	for i := range texts {
		texts[i] += unit
	}
	header := g.schema.newRow(limits.Line, slices.Insert(upper.Texts(), at, texts...)...)
	g.Rows = slices.Concat(g.Rows[:from], []Row{header}, g.Rows[to:])
	return g, nil
}

// nameColumn returns the header that most plainly stands over labels, as Symbol does beside Item, or -1.
func (g grid) nameColumn(header Row) int {
	best := -1
	for i, c := range header.cells {
		if !g.namesRows(c.content) {
			continue
		}
		if best < 0 || g.schema.heading(c.content).rank < g.schema.heading(header.at(best).content).rank {
			best = i
		}
	}
	return best
}

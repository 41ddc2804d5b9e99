package table

import (
	"slices"

	"github.com/tapgen/tapgen/internal/base/units"
)

// This file reads a table whose parts stand side by side. The columns before and after them count for each.

// halves is a run of columns that repeats. An empty column may part the runs.
type halves struct{ from, period, width, count int }

func (h halves) start(k int) int { return h.from + k*h.period }
func (h halves) end() int        { return h.start(h.count-1) + h.width }

// A likeness is what must be equal in the columns of two halves.
type likeness struct {
	role    Role
	unit    units.Unit
	unnamed bool // "Positive" matches "Negative", but not "Voltage"
}

const mostColumnsInHalves = 64

func (g grid) likenesses() (all []likeness) {
	s := g.schema
	for i, c := range g.census() {
		h := g.headingAt(i)
		like := likeness{role: h.meant(), unit: h.unit}
		switch {
		case !g.Headed && c.numeric():
			like.role = s.value()
		case like.role != "", !s.has(Channel):
		case 2*c.labels > c.filled:
			like.role = Channel
		case c.numeric() && h.topic == unknownTopic:
			like.role, like.unnamed = s.value(), true
		}
		all = append(all, like)
	}
	return all
}

// findHalves returns the first run of columns that repeats, and has all that a table needs.
func (g grid) findHalves() halves {
	width := max(widest(g.Rows), len(g.header.cells))
	small := len(g.Rows) <= sampleRows && width <= mostColumnsInHalves
	if len(g.schema.choices) > 0 || !small || widest(g.Rows) < 4 {
		return halves{}
	}
	all := g.likenesses()
	width = len(all)
	all = append(all, make([]likeness, width)...)
	for from := range width {
		for period := 2; from+period < width; period++ {
			h := halves{from: from, period: period, width: period, count: 1}
			if last := from + period - 1; !g.header.at(last).filled() && columnOf(g.Rows, last).isEmpty() {
				h.width--
			}
			run := all[from:][:h.width]
			for h.start(h.count) < width && slices.Equal(run, all[h.start(h.count):][:h.width]) {
				h.count++
			}
			if h.count > 1 && g.isWholeTable(run, h) {
				return h
			}
		}
	}
	return halves{}
}

func (g grid) isWholeTable(run []likeness, h halves) bool {
	s := g.schema
	at := func(role Role) int { return slices.IndexFunc(run, func(l likeness) bool { return l.role == role }) }
	if run[0].role == "" || slices.ContainsFunc(s.Needs, func(role Role) bool { return at(role) < 0 }) {
		return false
	}
	if s.has(Channel) {
		return at(Channel) >= 0 || at(Pin) >= 0
	}
	key := h.from + at(s.value())
	return g.Headed && !overlap(columnOf(g.Rows, key), columnOf(g.Rows, key+h.period))
}

func hasHalves(g grid) bool { return g.findHalves().count > 1 }

func unfoldHalves(g grid) (grid, error) {
	h := g.findHalves()
	var rows []Row
	for k := range h.count {
		for _, r := range g.Rows {
			own, part := h.own(r, k), h.half(r, k)
			if part.isEmpty() || k > 0 && own.all(isDashes) {
				g.PassRow(own, asNoValue)
			} else {
				rows = append(rows, part)
			}
		}
	}
	g.header, g.Rows = h.half(g.header, 0), rows
	g.Note("The table stands in %d parts side by side, which were read one after the other.", h.count)
	return removeRows(g) // one half may end in a total
}

func isDashes(c *content) bool { return c.kind == dash && c.text[0] == '-' }

// own returns the cells of a row that are the k-th half's alone.
func (h halves) own(r Row, k int) Row {
	cells := make([]*cell, h.width)
	for i := range cells {
		cells[i] = r.at(h.start(k) + i)
	}
	return Row{cells: cells}
}

// half returns the k-th half of a row, between the columns that all have.
func (h halves) half(r Row, k int) Row {
	var cells []*cell
	for i := range h.from {
		cells = append(cells, r.at(i))
	}
	r = r.with(slices.Concat(cells, h.own(r, k).cells, r.cells[min(h.end(), len(r.cells)):]))
	r.Half, r.width = k, len(r.cells)
	return r
}

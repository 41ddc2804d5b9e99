package table

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
)

// This file turns a table that lies across the page, in one block or wrapped into several.

const mostRowsAcross = 40

func liesAcross(g grid) bool { return !g.Headed && g.startAcross() >= 0 }

func severalNumbers(r Row) bool { return r.count(isNumber) > 1 }

// startAcross returns the first row of a table that lies across the page, or -1.
func (g grid) startAcross() int {
	at := slices.IndexFunc(g.Rows, severalNumbers)
	if at < 0 || len(g.Rows) > mostRowsAcross {
		return -1
	}
	start := slices.IndexFunc(g.Rows, func(r Row) bool { return g.schema.roles(r) > 1 || g.headsRowAcross(r) })
	lists := countRows(g.Rows, severalNumbers)
	switch {
	case start >= 0 && g.schema.roles(g.Rows[start]) > 1: // the header of an upright table
		return -1
	case start < 0 && lists == 2 && countsUp(g.Rows[at].packed()): // channel numbers over their values
		return at
	case start < 0 && lists == 1 && g.isOnlyList(g.Rows[at]):
		start = at
	}
	if start == at && g.hasOwnLabelsOver(at) {
		return at - 1
	}
	return start
}

// headsRowAcross recognises a row of labels, and a header with its numbers beside it.
func (g grid) headsRowAcross(r Row) bool {
	numbers, labels := r.count(isNumber), r.count(isLabel)
	h := g.schema.heading(r.first().content)
	switch {
	case numbers == 0:
		return labels > 1 && 2*labels > r.count(isFilled)
	case h.role != "":
		return numbers > 1
	}
	return numbers > 3 && !r.first().isNumber() && g.schema.needs(h.like)
}

// isOnlyList tells a row of all the values from a row of an upright table that has a number too many.
func (g grid) isOnlyList(list Row) bool {
	singles := slices.DeleteFunc(slices.Clone(g.Rows), func(r Row) bool { return r.count(isNumber) != 1 })
	switch {
	case anyRowHas(singles, isLabel):
		return false
	case len(singles) == 0, list.count(isFilled) >= 5:
		return true
	}
	return len(singles) == 1 && singles[0].count(isFilled) > 1 // a title such as "Rev,2"
}

// hasOwnLabelsOver reports whether the row before a list has a word for each of its values.
func (g grid) hasOwnLabelsOver(at int) bool {
	if at == 0 || g.Rows[at-1].has(isNumber) {
		return false
	}
	over, width := g.Rows[at-1], len(g.Rows[at].cells)
	if g.form == bySpaces { // a title has words too
		return over.count(isName) == g.Rows[at].count(isNumber) && len(over.cells) == width
	}
	return len(over.cells) == width || width > 2 && over.count(isFilled) >= width-1
}

// countsUp reports whether cells number three or more channels, up or down.
func countsUp(r Row) bool {
	before := 0
	for i, c := range r.cells {
		n, err := strconv.Atoi(c.text)
		if err != nil || i > 0 && max(n-before, before-n) != 1 {
			return false
		}
		before = n
	}
	return len(r.cells) > 2
}

func turnUpright(g grid) (grid, error) {
	blocks, titles := g.blocksAcross()
	g.Titles, g.Rows, g.turned = slices.Concat(g.Titles, titles), nil, true
	g.Note("The table was read across the page.")
	for i, block := range blocks {
		repeats := i > 0 && !g.schema.has(Channel) && overlap(blocks[i-1][0], block[0])
		if len(block) != len(blocks[0]) || repeats {
			return g, g.lineError(block[0].Line,
				"a second table starts here, which does not carry on the first with the same rows; give one table")
		}
		g.Rows = append(g.Rows, g.turn(block)...)
		if len(g.Rows) > maxColumns {
			return g, g.lineError(block[0].Line, "more than 16,384 columns across the page, which is the limit")
		}
	}
	return g, nil
}

// blocksAcross sorts the rows into the blocks of a wrapped table, and those outside it.
func (g grid) blocksAcross() (blocks [][]Row, titles []Row) {
	start, width := g.startAcross(), len(g.Rows[slices.IndexFunc(g.Rows, severalNumbers)].cells)
	for i, r := range g.Rows {
		last, h := len(blocks)-1, g.schema.heading(r.at(0).content)
		allLabels := !r.has(isNumber) && 2*r.count(isLabel) >= r.count(isFilled)
		tooShort := r.count(isFilled) <= 2 && width > 3 && h.meant() == ""
		awaited := last > 0 && len(blocks[last]) < len(blocks[0]) // the last block may be a single column
		switch {
		case i < start, tooShort && !allLabels && !awaited:
			r.outside = true
			titles = append(titles, r)
		case last < 0,
			allLabels && blocks[0][0].has(isLabel),
			h != heading{} && r.at(0).text == blocks[0][0].at(0).text:
			blocks = append(blocks, []Row{r})
		default:
			blocks[last] = append(blocks[last], r)
		}
	}
	return blocks, titles
}

var errRagged = errors.New("the rows across have different numbers of cells, so the columns are in doubt; give each the same number")

// turn makes a row of each column of a block.
func (g grid) turn(block []Row) (turned []Row) {
	block = g.liftUnits(block)
	width, line := widest(block), block[0].Line
	var doubt error
	for i, r := range block {
		block[i] = spreadMerged(r, width)
		if r.has(isNumber) {
			line = r.Line
		}
		// Only a sheet keeps the place of a cell that is left out.
		short := g.form != inSheet && r.width < width && severalNumbers(r)
		if g.form == bySpaces && len(r.cells) != width {
			doubt = errRagged
		} else if short && g.schema.Fractions {
			g.guess("short row", []*cell{r.first()}, "The row on line %d has fewer cells than the others, so a number may be in the wrong column. Give it as many.", r.Line)
		}
	}
	for x := range width {
		r := columnOf(block, x)
		r.Line, r.Doubt = line, doubt
		if !r.isEmpty() {
			turned = append(turned, r)
		}
	}
	return turned
}

func widest(rows []Row) (width int) {
	for _, r := range rows {
		width = max(width, len(r.cells))
	}
	return width
}

// spreadMerged gives a merged cell to every column that it spans. The first of a row is its header.
func spreadMerged(r Row, width int) Row {
	cells := slices.Concat(r.cells, slices.Repeat([]*cell{nothing}, width-len(r.cells)))
	for x, c := range r.cells {
		for n := x + 1; x > 0 && n < min(x+int(c.span)+1, width); n++ {
			cells[n] = &cell{content: c.content, line: c.line, column: int32(n + 1), copy: true}
		}
	}
	r.cells = cells
	return r.trimmed()
}

// liftUnits moves the units in a block's last column to the headers in its first, if each row has both.
func (g grid) liftUnits(block []Row) []Row {
	last := widest(block) - 1
	lifted := slices.Clone(block)
	if last < 2 || len(block) < 2 || g.schema.role(block[0].at(last).content) != Unit {
		return lifted
	}
	for i, r := range block {
		name, unit := r.at(0), r.at(last)
		own := g.schema.heading(name.content)
		isHeader := name.filled() && !name.isNumber()
		agrees := unit.namesUnit() && cmp.Or(own.unit, unit.unit) == unit.unit
		switch {
		case i == 0:
		case !isHeader, !agrees:
			return slices.Clone(block)
		case !own.hasUnit():
			r = r.put(0, g.withUnit(name, unit.text))
		}
		lifted[i] = r.with(r.cells[:last])
		lifted[i].width = r.width - 1
	}
	g.account(Used, string(Unit), columnOf(block, last).cells...)
	return lifted
}

// withUnit returns a header that names a unit too. The cell that it stands for has been used.
func (g grid) withUnit(header *cell, unit string) *cell {
	g.account(Used, asHeader, header)
	joined := *header
	joined.content = g.schema.typeOf(header.text + " (" + unit + ")")
	return &joined
}

// overlap reports whether two runs of numbers cover much of the same range, as two measurements
// of one curve do, and its halves do not.
func overlap(a, b Row) bool {
	first, second, inside := magnitudes(a), magnitudes(b), 0
	if first == nil {
		return false
	}
	least, most := slices.Min(first), slices.Max(first)
	for _, value := range second {
		if value >= least && value <= most {
			inside++
		}
	}
	return 2*inside > len(second) || inside > 1
}

func magnitudes(r Row) (values []float64) {
	for _, c := range r.cells {
		if c.plain {
			values = append(values, c.magnitude())
		}
	}
	return values
}

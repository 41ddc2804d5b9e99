package table

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/units"
)

// This file brings other shapes of table upright: across the page, wrapped, or in halves side by side.

// upright turns a table that is laid out across the page, and returns any other as it is.
func (t *Table) upright(rows []Row) ([]Row, error) {
	const mostRows = 40
	if len(rows) > mostRows {
		return rows, nil
	}
	s := t.schema
	var numeric []int
	first := -1
	for i, r := range rows {
		cells := filled(r.Cells)
		numbers, labels := count(cells, s.number), count(cells, s.label)
		if s.roles(r) > 1 && first < 0 {
			return rows, nil
		}
		if numbers > 1 {
			numeric = append(numeric, i)
		}
		if h := s.heading(cells[0]); first < 0 && (numbers == 0 && labels > 1 && 2*labels > len(cells) || numbers > 1 && h.role != "" ||
			numbers > 3 && !s.number(cells[0]) && slices.Contains(s.Needs, h.like)) {
			first = i
		}
	}
	alone := len(numeric) == 1 && !slices.ContainsFunc(rows, func(r Row) bool { return count(r.Cells, s.number) == 1 && count(r.Cells, s.label) > 0 })
	if alone && len(filled(rows[numeric[0]].Cells)) < 5 { // or one row of an upright table has a number too many
		single := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return count(r.Cells, s.number) != 1 })
		alone = len(single) == 0 || len(single) == 1 && len(filled(single[0].Cells)) > 1
	}
	numbered := len(numeric) == 2 && countsUp(filled(rows[numeric[0]].Cells))
	if first < 0 && (alone || numbered) {
		first = numeric[0]
	}
	if first < 0 || numeric == nil {
		return rows, nil
	}
	width := len(rows[numeric[0]].Cells)
	if first == numeric[0] && first > 0 && !numbered && (len(rows[first-1].Cells) == width || width > 2 && len(filled(rows[first-1].Cells)) >= width-1) && count(rows[first-1].Cells, s.number) == 0 && t.kind != spaces {
		first-- // labels of the user's own
	}
	t.turned = true
	t.Note("The table was read across the page.")
	var blocks [][]Row
	for i, r := range rows {
		cells := filled(r.Cells)
		labels := count(cells, s.label)
		starts := labels > 0 && count(cells, s.number) == 0 && 2*labels >= len(cells)
		last := len(blocks) - 1
		waits := last > 0 && len(blocks[last]) < len(blocks[0]) // the last block may be a single column
		switch h := s.heading(r.Cells[0]); {
		case i < first || !starts && !waits && len(cells) <= 2 && width > 3 && h.role == "" && h.like == "":
			r.outside = true
			t.Titles = append(t.Titles, r)
		case last < 0 || starts && slices.ContainsFunc(blocks[0][0].Cells, s.label) || h != heading{} && r.Cells[0] == blocks[0][0].Cells[0]:
			blocks = append(blocks, []Row{r})
		default:
			blocks[last] = append(blocks[last], r)
		}
	}
	if blocks == nil {
		return nil, nil
	}
	var turned []Row
	for i, block := range blocks {
		if len(block) != len(blocks[0]) || i > 0 && !s.has(Channel) && overlap(blocks[i-1][0].Cells, block[0].Cells) {
			block[0].outside = true
			return nil, t.Errorf(block[0], "a second table starts here, which does not carry on the first with the same rows; give one table")
		}
		if turned = append(turned, t.turn(block)...); len(turned) > maxColumns {
			return nil, t.Errorf(block[0], "more than 16,384 columns across the page, which is the limit")
		}
	}
	return turned, nil
}

func (t *Table) turn(block []Row) (turned []Row) {
	width, line := 0, block[0].Line
	for _, r := range block {
		if width = max(width, len(r.Cells)); slices.ContainsFunc(r.Cells, t.schema.number) {
			line = r.Line
		}
	}
	if last := width - 1; len(block) > 1 && last > 1 && t.schema.role(block[0].Cell(last)) == Unit && t.liftUnits(block, last) {
		width--
	}
	var doubt error
	for i, r := range block {
		for k, e := range r.entries {
			if e != nil && e.span > 0 && k > 0 { // a merged cell counts for every column that it spans
				for block[i].width = 0; len(block[i].Cells) < min(k+int(e.span)+1, width); {
					block[i].add(Row{}, 0)
				}
				for n := k + 1; n < min(k+int(e.span)+1, width); n++ {
					block[i].Cells[n], block[i].entries[n] = r.Cells[k], &entry{text: e.text, line: e.line, column: int32(n + 1), copy: true}
				}
			}
		}
		// Only a sheet keeps the place of a cell that is left out.
		if t.kind == spaces && len(r.Cells) != width {
			doubt = errors.New("the rows across have different numbers of cells, so the columns are in doubt; give each the same number")
		} else if t.kind != sheet && t.schema.Fractions && r.width < width && count(r.Cells, t.schema.number) > 1 {
			t.guess("short row", []*entry{r.first()}, "The row on line %d has fewer cells than the others, so a number may be in the wrong column. Give it as many.", r.Line)
		}
	}
	for column := range width {
		r := Row{Line: line, Doubt: doubt}
		for _, across := range block {
			r.add(across, column)
		}
		if r = r.trimmed(); len(r.Cells) > 0 {
			turned = append(turned, r)
		}
	}
	return turned
}

// liftUnits moves the units in the last column of a table across the page to the names in its first.
func (t *Table) liftUnits(block []Row, last int) bool {
	if slices.ContainsFunc(block[1:], func(r Row) bool {
		unit, ok := UnitIn(r.Cell(last))
		return !ok || r.Cell(0) == "" || t.schema.number(r.Cell(0)) || cmp.Or(t.schema.heading(r.Cell(0)).unit, unit) != unit
	}) {
		return false
	}
	for i, r := range block {
		t.account(Used, string(Unit), r.entry(last))
		block[i].Cells, block[i].entries, block[i].width = slices.Clone(r.Cells[:last]), r.entries[:last], r.width-1
		if i > 0 && t.schema.heading(r.Cells[0]).unit == (units.Unit{}) {
			block[i].Cells[0] += " (" + r.Cells[last] + ")"
		}
	}
	return true
}

// countsUp reports whether cells number three or more channels, up or down.
func countsUp(cells []string) bool {
	var numbers []int
	for i, cell := range cells {
		n, err := strconv.Atoi(cell)
		if numbers = append(numbers, n); err != nil || i > 0 && n-numbers[i-1] != 1 && n-numbers[i-1] != -1 {
			return false
		}
	}
	return len(cells) > 2
}

// overlap reports whether two runs of numbers cover much of the same range, as two measurements
// of one curve do, and its halves do not.
func overlap(a, b []string) bool {
	var runs [2][]float64
	for i, cells := range [][]string{a, b} {
		for _, cell := range cells {
			if q, ok := units.Parse(cell); ok {
				value, _ := q.In(q.Unit, q.Unit, units.Point)
				runs[i] = append(runs[i], value)
			}
		}
	}
	if runs[0] == nil {
		return false
	}
	least, most, inside := slices.Min(runs[0]), slices.Max(runs[0]), 0
	for _, value := range runs[1] {
		if value >= least && value <= most {
			inside++
		}
	}
	return 2*inside > len(runs[1]) || inside > 1
}

// unfold puts halves that stand side by side one under the other. The columns before and after
// them count for each.
func (t *Table) unfold() {
	from, period, halves, end := t.findHalves()
	if halves < 2 {
		return
	}
	half := func(r Row, k int) Row {
		part := Row{Line: r.Line, Doubt: r.Doubt, Half: k, text: r.text}
		for i := range max(len(r.Cells), end) {
			if n := i - from; n < 0 || i >= end || n/period == k && n%period < (end-from-1)%period+1 {
				part.add(r, i)
			}
		}
		part.width = len(part.trimmed().Cells)
		return part.trimmed()
	}
	var rows []Row
	for k := range halves {
		for _, r := range t.Rows {
			own := r.Cells[min(from+k*period, len(r.Cells)):min(from+(k+1)*period, end, len(r.Cells))]
			if t.Headed && slices.Equal(r.Cells, t.header.Cells) {
				t.PassRow(r, asHeader)
			} else if part := half(r, k); len(part.Cells) > 0 && (k == 0 || slices.ContainsFunc(own, func(cell string) bool { return strings.Trim(cell, "-") != "" })) {
				rows = append(rows, part)
			} else {
				t.account(PassedOver, "no value", r.entries[min(from+k*period, len(r.Cells)):][:len(own)]...)
			}
		}
	}
	t.header, t.Rows = half(t.header, 0), rows
	t.Note("The table stands in %d parts side by side, which were read one after the other.", halves)
}

// findHalves looks for a run of columns that repeats, with all that a table needs in it. An empty
// column may part the runs.
func (t *Table) findHalves() (from, period, halves, end int) {
	s := t.schema
	if len(s.choices) > 0 || len(t.Rows) > sampleRows || slices.ContainsFunc(t.Rows, func(r Row) bool { return len(r.Cells) > 64 }) || len(t.header.Cells) > 64 {
		return 0, 0, 0, 0
	}
	if !slices.ContainsFunc(t.Rows, func(r Row) bool { return len(r.Cells) > 3 }) {
		return 0, 0, 0, 0
	}
	var kinds []heading
	for i, c := range t.census() {
		h := s.heading(t.header.Cell(i))
		if h.role = cmp.Or(h.role, h.like); !t.Headed && c.numeric() {
			h.role = s.Needs[0]
		} else if h.role == "" && 2*c.labels > c.filled && s.has(Channel) {
			h.role = Channel
		}
		kind := heading{role: h.role, unit: h.unit}
		if h.role == "" && h.names == unknownTopic && c.numeric() && s.has(Channel) {
			kind.role, kind.rank = s.Needs[0], 1 // "Positive" matches "Negative", but not "Voltage"
		}
		kinds = append(kinds, kind)
	}
	width := len(kinds)
	kinds = append(kinds, make([]heading, width)...)
	cells := func(column int) (cells []string) {
		for _, r := range t.Rows {
			cells = append(cells, r.Cell(column))
		}
		return cells
	}
	for from = range width {
		for period = 2; from+period < width; period++ {
			run := kinds[from : from+period]
			if last := from + period - 1; t.header.Cell(last) == "" && len(filled(cells(last))) == 0 {
				run = run[:period-1]
			}
			at := func(role Role) int { return slices.IndexFunc(run, func(h heading) bool { return h.role == role }) }
			if run[0].role == "" || !slices.Equal(run, kinds[from+period:][:len(run)]) || slices.ContainsFunc(s.Needs, func(role Role) bool { return at(role) < 0 }) {
				continue
			}
			if key := from + at(s.Needs[0]); s.has(Channel) && at(Channel) < 0 && at(Pin) < 0 || !s.has(Channel) && (!t.Headed || overlap(cells(key), cells(key+period))) {
				continue
			}
			for halves = 2; from+halves*period < width && slices.Equal(run, kinds[from+halves*period:][:len(run)]); {
				halves++
			}
			return from, period, halves, from + (halves-1)*period + len(run)
		}
	}
	return 0, 0, 0, 0
}

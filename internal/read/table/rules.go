package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file has the rules by which any kind of table passes cells over: titles, remarks, totals,
// and columns of something else.

// A wording is what a row's text consists of.
type wording struct {
	words, data int  // a datum is a number, a label, or a slip away from a number
	startsAsRow bool // with two data, or a lone one
	note        bool // it starts as notes do
}

const noteWords = " note notes remark remarks source end page rev revision version table figure fig date unit units continued "

func (t *Table) wording(r Row) (w wording) {
	text := r.Text()
	if text == workbook.Date && !slices.ContainsFunc(t.schema.Needs, func(role Role) bool { return t.Cell(r, role) != "" }) {
		return wording{words: 1, note: true}
	}
	tokens := strings.FieldsFunc(text[:min(len(text), 200)], func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;|=:", r) })
	leading := 0
	for i, token := range tokens {
		_, isUnit := units.Lookup(token)
		switch {
		case t.schema.number(token) || t.schema.label(strings.Trim(token, "*()")) || NearNumber(token):
			if w.data++; leading == i {
				leading++
			}
		case len(token) > 5 && token[0] > unicode.MaxASCII: // it may be a whole sentence
			w.words += 2
		case len(token) > 1 && !isUnit && strings.ContainsFunc(token, unicode.IsLetter):
			w.words++
		}
	}
	if len(tokens) > 0 {
		first := strings.ToLower(strings.TrimFunc(tokens[0], func(r rune) bool { return !unicode.IsLetter(r) }))
		w.startsAsRow = leading >= min(len(tokens), 2)
		w.note = among(noteWords, first) && leading == 0 || w.words > 0 && !w.startsAsRow &&
			(strings.ContainsAny(string([]rune(tokens[0])[:1]), "*※注備备") || strings.HasPrefix(text, tokens[0]+":") && leading == 0 && w.words > w.data)
	}
	return w
}

// NearNumber reports whether text is a number with one slip in it, or a spreadsheet's error.
func NearNumber(text string) bool {
	if len(text) >= 8 && (strings.Count(text, "-") == 2 || strings.Count(text, "/") == 2) { // a date
		return false
	}
	digits, others := 0, 0
	for _, r := range strings.TrimRight(strings.TrimPrefix(text, "0x"), "mVkΩ%") {
		if r >= '0' && r <= '9' {
			digits++
		} else if !strings.ContainsRune(".,+-() ", r) {
			others++
		}
	}
	return digits > 0 && others <= 1 || text != "" && (strings.ContainsAny(text[:1], "#=?") || strings.EqualFold(text, "nan") || text == "TRUE" || text == "FALSE")
}

// IsNote reports whether a row is plainly a note or a sentence, and cannot be a row that has lost its value.
func (t *Table) IsNote(r Row) bool {
	w := t.wording(r)
	return t.IsRemark(r) && (w.note || !t.inColumns(r) && (w.words > 3 || w.words > 1 && strings.HasSuffix(r.Text(), ".")))
}

// inColumns reports whether a row has several cells that its writer set apart, unlike a sentence's words.
func (t *Table) inColumns(r Row) bool {
	return len(filled(r.Cells)) > 1 && r.Doubt == nil && (t.kind != spaces || hasGaps(r.text))
}

// IsRemark reports whether a row is text: it has no value in a column, and does not start as a row does.
func (t *Table) IsRemark(r Row) bool {
	w := t.wording(r)
	switch {
	case r.Doubt == nil && (t.kind != spaces || (w.words < 2 || t.inColumns(r)) && !w.note) && t.valued(r):
		return false
	case w.data == 0 || w.note:
		return true
	case (t.kind != spaces || t.inColumns(r)) && slices.ContainsFunc(r.Cells, func(cell string) bool { return t.schema.number(cell) || t.schema.label(cell) }):
		return false
	}
	return !w.startsAsRow && w.words > 1
}

// valued reports whether a row has a number in a column that the table needs.
func (t *Table) valued(r Row) bool {
	return slices.ContainsFunc(t.schema.Needs, func(role Role) bool { return t.schema.number(t.Cell(r, role)) })
}

// PassRemark passes over a row that [Table.IsRemark].
func (t *Table) PassRemark(r Row) { t.PassRow(r, asRemark) }

// Data returns the rows of a plain table of numbers, for the reader to use each of them. Only
// titles and footnotes lie before the first and after the last.
func (t *Table) Data() ([]Row, error) {
	rows := t.Rows
	for len(rows) > 0 && t.passEdge(rows[0], !t.Headed) {
		rows = rows[1:]
	}
	for len(rows) > 0 && t.passEdge(rows[len(rows)-1], false) {
		rows = rows[:len(rows)-1]
	}
	for _, r := range rows {
		if err := t.Trust(r); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

func (t *Table) passEdge(r Row, atTop bool) bool {
	w, cells := t.wording(r), filled(r.Cells)
	switch remark := t.IsRemark(r); {
	case remark && (atTop && w.words > 0 && !IsBlank(cells[0]) || t.IsNote(r)), atTop && !IsBlank(cells[0]) && !w.startsAsRow && w.words > 0 && len(cells) == 1:
		t.PassRemark(r)
	case w.words == 0 || w.startsAsRow || len(cells[0]) < 3 || slices.ContainsFunc(cells, IsBlank) || r.Doubt == nil && t.valued(r) && !remark:
		return false
	case remark && !t.Has(Pin) && (w.words > 2 || t.inColumns(r)):
		t.PassRemark(r)
	default:
		t.GuessRow(r, "%s on %s has no %s and was passed over. Fill it in if it is a row of the table, or else start the line with #.",
			show.Quote(r.Text()), t.Where(r, ""), t.schema.Needs[0])
	}
	return true
}

func (t *Table) dropTotals() {
	var totals []int
	t.Rows = slices.DeleteFunc(t.Rows, func(r Row) bool {
		first := r.first()
		if first == nil || len(first.text) > 8 || !among(" total sum average mean avg 合计 合計 平均 ", strings.ToLower(strings.TrimSuffix(first.text, ":"))) {
			return first == nil
		}
		totals = append(totals, r.Line)
		t.PassRow(r, "total")
		return true
	})
	if totals != nil {
		t.Note("Passed over as totals, by line: %s.", show.Runs(totals))
	}
}

// dropMergedRows takes out a row whose label and values are merged with those above it.
func (t *Table) dropMergedRows() {
	t.Rows = slices.DeleteFunc(t.Rows, func(r Row) bool {
		if t.kind != sheet || t.turned || !t.valued(r) || slices.ContainsFunc(t.columns, func(c column) bool { e := r.entry(c.index); return e != nil && !e.copy }) {
			return false
		}
		t.account(PassedOver, "merged cell", slices.DeleteFunc(slices.Clone(r.entries), func(e *entry) bool { return e == nil || !e.copy && t.schema.number(e.text) })...)
		return true
	})
}

// centreMerged takes a number that is merged over Min, Typ and Max as the typical one alone.
func (t *Table) centreMerged() {
	to := t.column(t.schema.Needs[0]).index
	for y := range t.Rows {
		r := &t.Rows[y]
		if e := r.entry(to - 1); e != nil && e.span > 0 && !t.turned && r.Cell(to) == "" && t.schema.number(e.text) && t.schema.unit(t.columnAt(to-1).role) == t.schema.unit(t.schema.Needs[0]) {
			for len(r.Cells) <= to {
				r.add(Row{}, 0)
			}
			r.Cells[to], r.entries[to], r.Cells[to-1], r.entries[to-1] = e.text, e, "", nil
		}
	}
}

// closeTitles passes over the rows outside the table, unless they look like its own.
func (t *Table) closeTitles() error {
	s := t.schema
	for i, r := range t.Titles {
		if first := r.first(); first == nil || first.verdict != nil {
			continue
		}
		w, cells := t.wording(r), filled(r.Cells)
		numbers, labels := count(cells, s.number), count(cells, s.label)
		switch {
		case numbers == len(cells) && t.turned && countsUp(cells):
		case numbers > 0 && labels > 0 && (s.number(cells[0]) || s.label(cells[0])),
			numbers > 1 && numbers == len(cells),
			len(cells) == 2 && s.label(t.Cell(r, Channel)) && len(t.Cell(r, s.Needs[0])) < 6,
			w.startsAsRow && w.data > 1 && w.words == 0:
			return t.Errorf(r, "%s looks like %s, but is outside the table; move it under the header", show.Quote(r.Text()), s.Row)
		case t.turned && !w.note && (numbers > 1 || numbers == len(cells)),
			!t.turned && i == len(t.Titles)-1 && t.header.Line-r.Line < 2 && (t.inColumns(r) || numbers == len(cells)) && !w.note && s.heading(cells[0]).names != otherQuantity &&
				!strings.ContainsAny(cells[0], ":=") && s.number(t.Cell(r, s.Needs[0])):
			t.GuessRow(r, "%s on line %d lies outside the table and was passed over. Move it into the table, or start the line with #.", show.Quote(r.Text()), r.Line)
		}
		t.PassRow(r, asTitle)
	}
	return nil
}

// closeColumns accounts for the cells that stand beside the ones that were used.
func (t *Table) closeColumns() {
	numbers := map[int][]*entry{}
	width := 0
	for _, r := range t.Rows {
		if !slices.ContainsFunc(r.entries, func(e *entry) bool { return e != nil && e.verdict != nil && e.state != PassedOver }) {
			continue
		}
		for i, e := range r.entries {
			if e == nil || e.verdict != nil {
				continue
			}
			switch c := t.columnAt(i); {
			case IsBlank(r.Cells[i]):
				t.account(PassedOver, "no value", e)
			case c.role == Skipped:
				t.account(PassedOver, "your choice", e)
			case c.role == Pin:
				t.account(PassedOver, "pin", e)
			case c.role == Unit && t.unitOfNothing(r, i):
				t.account(PassedOver, "no value", e)
			case c.role != "":
			case t.schema.number(r.Cells[i]):
				numbers[i], width = append(numbers[i], e), max(width, i+1)
			case t.isSibling(r, i):
				t.guess("left out", []*entry{e}, "%s on %s looks like another row's label, but has no value beside it and was passed over. Give it a row of its own, or delete it.",
					show.Quote(e.text), t.place(e))
			default:
				t.account(PassedOver, asRemark, e)
			}
		}
	}
	for i := range width {
		if numbers[i] != nil {
			t.closeNumbers(i, numbers[i])
		}
	}
}

// isSibling reports whether a cell after a row's values is a label like the row's own, as V6 is beside V1.
func (t *Table) isSibling(r Row, index int) bool {
	own, cell := t.Cell(r, Channel), r.Cells[index]
	return index > t.column(t.schema.Needs[0]).index && index == len(r.Cells)-1 && cell != own && t.schema.label(cell) &&
		strings.TrimRight(cell, "0123456789") == strings.TrimRight(own, "0123456789") && t.schema.heading(t.header.Cell(index)).names == unknownTopic &&
		(t.header.Cell(index) == "" || strings.HasPrefix(t.header.Cell(index), t.Heading(Channel)))
}

func (t *Table) columnAt(index int) column {
	if i := slices.IndexFunc(t.columns, func(c column) bool { return c.index == index }); i >= 0 {
		return t.columns[i]
	}
	return column{}
}

func (t *Table) unitOfNothing(r Row, index int) bool {
	return slices.ContainsFunc(t.columns, func(c column) bool {
		_, at := t.unitCell(r, c)
		return at == index && IsBlank(r.Cell(c.index))
	})
}

// closeNumbers judges the numbers in a column that was not read, by what its header calls them.
func (t *Table) closeNumbers(index int, entries []*entry) {
	s, header := t.schema, t.header.Cell(index)
	h := s.heading(header)
	role := cmp.Or(h.role, h.like)
	fraction := slices.IndexFunc(entries, func(e *entry) bool {
		q, ok := units.Parse(e.text)
		return ok && q.Unit == units.Unit{} && strings.ContainsAny(e.text, ".,")
	})
	var texts []string
	for _, e := range entries {
		texts = append(texts, e.text)
	}
	at := entries[0]
	switch numeric := s.unit(role) != (units.Unit{}); {
	case slices.ContainsFunc(s.choices, func(c Choice) bool { return c.Role == cmp.Or(role, s.Needs[0]) || c.Header == "" && len(s.choices) > 1 }):
		t.account(PassedOver, "column that was not chosen", entries...)
	case h.names == otherQuantity || h.names == vagueQuantity || slices.Contains(s.Beside, strings.Join(headerWords(header), "")):
		t.account(PassedOver, "another quantity", entries...)
	case fraction < 0 && h.names == remarks:
		t.account(PassedOver, asRemark, entries...)
	case fraction < 0 && (role != "" && !numeric && (t.Has(Channel) || t.Has(Pin) || !s.has(Channel) || t.Has(role)) || (header == "" || header == "#") && index < t.column(s.Needs[0]).index && (header == "#" || countsUp(texts))):
		t.account(PassedOver, "row or pin number", entries...)
	case header == "" && t.apart(index):
		t.account(PassedOver, "beside the table", entries...)
	case numeric && t.Has(role) && t.Heading(role) != "":
		t.guess("left out", entries, "Both %s and %s on %s could be the %s. The first was used; choose with {columns}.",
			show.Quote(t.Heading(role)), show.Quote(header), t.place(cmp.Or(t.header.entry(index), at)), role)
	case header == "" || h.names == remarks:
		at = entries[max(fraction, 0)]
		t.guess("left out", entries, "%s on %s is in no column that is read, and was passed over. Give its column a header that says what it is, or delete it.",
			show.Quote(at.text), t.place(at))
	default:
		t.guess("left out", entries, "The numbers under %s on %s were passed over, as that header is not known. If they count, name the column with {columns}; if not, call it note or delete it.",
			show.Quote(header), t.place(cmp.Or(t.header.entry(index), at)))
	}
}

// apart reports whether an empty column parts a column from the table, and no label stands out there.
func (t *Table) apart(index int) bool {
	edge := 0
	for _, c := range t.columns {
		edge = max(edge, c.index)
	}
	if t.beyond == nil {
		t.beyond = new(-1)
		used := make([]bool, maxColumns+2)
		for _, r := range append([]Row{t.header}, t.Rows...) {
			for i := edge + 1; i < min(len(r.Cells), len(used)); i++ {
				if used[i] = used[i] || r.Cells[i] != ""; t.schema.label(r.Cells[i]) {
					return false
				}
			}
		}
		*t.beyond = edge + 1 + slices.Index(used[min(edge+1, len(used)):], false)
	}
	return *t.beyond >= 0 && index > *t.beyond
}

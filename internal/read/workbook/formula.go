package workbook

import (
	"math"
	"slices"
	"strings"
)

// This file decides whether a formula's stored value is believed, and works out those that are not.
// Programs that write workbooks do not calculate: openpyxl stores no value, and XlsxWriter stores 0
// and asks for a calculation on opening. A formula that has no value in the end reads as its own
// text, which no table takes for a number.

const (
	maxWork = 4_000_000 // bytes of formulas and texts, and cells visited, in one workbook
	maxOpen = 100_000   // bytes of the formulas that wait for one another, which bounds the stack
)

// A formula is one whose stored value is missing or in doubt.
type formula struct {
	text     string
	origin   address // of the cell that the text was written for
	format   *numberFormat
	fallback bool // the stored value stands if the formula cannot be worked out
	spills   bool // it fills several cells, and is not worked out
	started  bool
}

// A scopedName is a defined name, in lower case, and the sheet on which it is valid.
type scopedName struct {
	sheet int
	name  string
}

const everySheet = -1

// doubt says whether a formula with this stored value must be worked out, and whether the value
// stands if that fails. A zero is always in doubt: LibreOffice keeps XlsxWriter's zeros when it
// saves the file again, and drops the request to calculate.
func (b *book) doubt(value string, stored bool) (doubted, fallback bool) {
	switch {
	case !stored:
		return true, false
	case b.stale:
		return true, value != "0" && value != ""
	}
	return value == "0", true
}

type calculator struct {
	*book
	sheetsByName map[string]int // in lower case
	open         int
	falseZero    bool // a formula that is stored as 0 has been found to give something else
}

func (b *book) calculate() {
	c := &calculator{book: b, sheetsByName: map[string]int{}}
	for i, s := range b.sheets {
		c.sheetsByName[strings.ToLower(s.Name)] = i
	}
	b.eachCell(c.settle)
	b.eachCell(c.judgeZero)
	for i := range b.sheets {
		b.sheets[i].dropEmpty()
	}
}

func (b *book) eachCell(visit func(*Cell, address)) {
	for i, s := range b.sheets {
		for _, r := range s.Rows {
			for k := range r.Cells {
				visit(&r.Cells[k], address{i, r.Number, r.Cells[k].Column})
			}
		}
	}
}

// judgeZero believes a stored 0 that could not be checked, unless another has proved false.
func (c *calculator) judgeZero(cell *Cell, _ address) {
	if cell.pending != nil && c.falseZero {
		cell.giveUp(uncertain)
	}
	cell.pending = nil
}

// dropEmpty removes the cells whose formulas gave an empty text.
func (s *Sheet) dropEmpty() {
	for i, r := range s.Rows {
		s.Rows[i].Cells = slices.DeleteFunc(r.Cells, func(c Cell) bool { return c.Text == "" })
	}
	s.Rows = slices.DeleteFunc(s.Rows, func(r Row) bool { return len(r.Cells) == 0 })
}

func (b *book) work(steps int) error {
	b.worked += steps
	if b.worked > maxWork {
		return errUnknown
	}
	return nil
}

// settle gives a cell with a formula in doubt its text and its value.
func (c *calculator) settle(cell *Cell, at address) {
	f := cell.pending
	if f == nil || f.started {
		return
	}
	f.started = true
	v, err := value{}, errUnknown
	if !f.spills {
		v, err = site{calculator: c, at: at, origin: f.origin}.run(f.text)
	}
	if err == nil {
		err = c.work(len(v.text) + f.format.size())
	}
	storedZero := f.fallback && cell.kind == numeric && cell.number == 0
	switch {
	case err == nil:
		c.falseZero = c.falseZero || storedZero && v.number != 0
		cell.take(v, f)
	case storedZero:
		return // it waits for judgeZero
	case f.fallback:
	case err == errInSheet:
		cell.giveUp(failed)
	default:
		cell.giveUp(uncertain)
	}
	cell.pending = nil
}

func (c *Cell) giveUp(as kind) { c.Text, c.kind = "="+clip(c.pending.text), as }

// clip shortens what is shown in place of a value. Many cells can share one long text.
func clip(text string) string { return strings.ToValidUTF8(text[:min(len(text), 48)], "") }

// take gives a cell the result of its formula. A stored number that agrees keeps its digits.
func (c *Cell) take(v value, f *formula) {
	if v.kind == blank {
		v.kind = numeric
	}
	bothNumbers := v.kind == numeric && c.kind == numeric
	if bothNumbers && math.Abs(v.number-c.number) <= 1e-12*math.Abs(c.number) {
		return
	}
	c.kind, c.number, c.Text = v.kind, v.number, v.asText()
	c.applyFormat(f.format)
}

func (s site) run(text string) (value, error) {
	size := len(text) + 8 // a short formula takes room too
	s.open += size
	defer func() { s.open -= size }()
	if s.open > maxOpen || s.work(size) != nil {
		return value{}, errUnknown
	}
	e, err := parse(text)
	if err != nil {
		return value{}, err
	}
	return e.evaluate(s)
}

// valueOf returns what a formula finds in a cell.
func (c *calculator) valueOf(cell *Cell, at address) (value, error) {
	c.settle(cell, at)
	switch {
	case cell.pending != nil: // it refers to itself, or is a 0 that could not be checked
		return value{}, errUnknown
	case cell.kind == uncertain:
		return value{}, errUnknown
	case cell.kind == failed:
		return value{}, errInSheet
	case cell.kind == textual:
		return ofText(cell.Text), nil
	}
	return value{kind: cell.kind, number: cell.number}, nil
}

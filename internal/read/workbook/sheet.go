package workbook

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// This file reads the cells of one worksheet.

// An address has its sheet and column from 0, and its row from 1.
type address struct{ sheet, row, column int }

// An area is a merged cell.
type area struct{ from, to address }

func parseAddress(name string) (a address, err error) {
	a.column, a.row, err = excelize.CellNameToCoordinates(name)
	if a.column--; err != nil {
		return a, errDamaged
	}
	return a, nil
}

type sheetReader struct {
	*book
	at      address
	row     Row
	hidden  [excelize.MaxColumns]bool
	columns int // that <col> tags have covered
	merges  []area
	masters map[string]formula // of shared formulas

	// The cell that is open.
	kind, value string
	stored      bool
	style       style
	text        richText
	formula     *formula
}

func (b *book) readSheet(index int, name string) ([]area, error) {
	r := &sheetReader{book: b, at: address{sheet: index}, masters: map[string]formula{}}
	err := b.walk(name, r.visit)
	return r.merges, err
}

func (r *sheetReader) visit(e element) error {
	switch sheet := &r.sheets[r.at.sheet]; {
	case e.opens("col"):
		from, _ := strconv.Atoi(e.attr("min"))
		to, _ := strconv.Atoi(e.attr("max"))
		for c := max(from, 1); c <= min(to, len(r.hidden)) && (e.is("hidden") || e.attr("width") == "0"); c++ {
			if r.hidden[c-1], r.columns = true, r.columns+1; r.columns > 2*len(r.hidden) {
				return errDamaged
			}
		}
	case e.opens("row") && e.parent == "sheetData":
		number, err := strconv.Atoi(e.attr("r"))
		if err != nil {
			number = r.at.row + 1
		}
		if number <= r.at.row || number > excelize.TotalRows {
			return errDamaged
		}
		r.at.row, r.at.column, r.row = number, -1, Row{Number: number, Hidden: e.is("hidden") || e.attr("ht") == "0"}
	case e.closes("row") && r.row.Cells != nil:
		if sheet.Rows, r.row = append(sheet.Rows, r.row), (Row{}); len(sheet.Rows) > MaxRows {
			return ErrTooManyRows
		}
	case e.name == "c" && r.row.Number == 0:
		return errDamaged
	case e.opens("c"):
		return r.openCell(e)
	case e.closes("c"):
		return r.closeCell()
	case e.closes("v"):
		r.value, r.stored = unescape(e.text), len(e.text) > 0 || r.kind == "str" // empty text is a stored value too
	case e.opens("f") && e.parent == "c":
		r.formula = &formula{origin: r.at, shared: e.attr("si")}
	case e.closes("f") && e.parent == "c" && len(e.text) == 0:
		*r.formula = r.masters[r.formula.shared]
	case e.closes("f") && e.parent == "c":
		if r.formula.text = string(e.text); r.formula.shared != "" {
			r.masters[r.formula.shared] = *r.formula
		}
	case e.opens("mergeCell"):
		first, last, _ := strings.Cut(e.attr("ref"), ":")
		from, err := parseAddress(first)
		if to, err2 := parseAddress(last); err == nil && err2 == nil && to.row >= from.row && to.column >= from.column {
			r.merges = append(r.merges, area{from, to})
		}
		return r.spend("")
	case len(r.text) > maxCells:
		return errTooFull
	case r.kind == "inlineStr":
		r.text.note(e)
	}
	return nil
}

func (r *sheetReader) openCell(e element) error {
	column := r.at.column + 1
	if name := e.attr("r"); name != "" {
		a, err := parseAddress(name)
		if err != nil || a.column < column {
			return errDamaged
		}
		column = a.column
	}
	if r.at.column = column; column >= len(r.hidden) || e.parent != "row" {
		return errDamaged
	}
	r.kind, r.value, r.stored, r.style, r.text, r.formula = e.attr("t"), "", false, style{}, nil, nil
	if i, _ := strconv.Atoi(e.attr("s")); i >= 0 && i < len(r.styles) {
		r.style = r.styles[i]
	}
	return nil
}

func (r *sheetReader) closeCell() error {
	switch {
	case r.formula != nil && !r.stored && r.text == nil:
		// Until it is worked out it is its text, so that it is never taken for an empty cell.
		r.formula.style, r.formulas[r.at], r.text = r.style, r.formula, richText{{text: "=" + r.formula.text}}
	case r.text != nil:
	case r.value == "":
		return nil
	case r.kind == "s":
		i, err := strconv.Atoi(r.value)
		if err != nil || i < 0 || i >= len(r.strings) {
			return errDamaged
		}
		r.text = r.strings[i]
	case r.kind == "b" && r.value == "0":
		r.text = richText{{text: "FALSE"}}
	case r.kind == "b":
		r.text = richText{{text: "TRUE"}}
	case r.kind == "" || r.kind == "n":
		r.text = richText{{text: r.style.number(r.value)}}
	default:
		r.text = richText{{text: r.value}}
	}
	for _, run := range r.text {
		if err := r.spend(run.text); err != nil {
			return err
		}
	}
	c := Cell{Column: r.at.column, Hidden: r.hidden[r.at.column], Formula: r.formula != nil}
	if r.text.show(&c, r.style.font); c.Text != "" {
		r.row.Cells = append(r.row.Cells, c)
	}
	return nil
}

// merge shows a merged cell in every row that it spans, in place of what lies under it.
func (b *book) merge(s Sheet, merges []area) error {
	for _, m := range merges {
		top := Cell{}
		i, found := s.find(m.from.row)
		if found {
			top = s.Rows[i].At(m.from.column)
		}
		for top.Span = m.to.column - m.from.column; i < len(s.Rows) && s.Rows[i].Number <= m.to.row; i++ {
			r := &s.Rows[i]
			from, _ := r.find(m.from.column)
			to, _ := r.find(m.to.column + 1)
			b.cells += len(r.Cells) / 256 // a long row takes long to shift
			if top.Copy = r.Number > m.from.row; top.Text == "" {
				r.Cells = slices.Delete(r.Cells, from, to)
			} else {
				r.Cells = slices.Replace(r.Cells, from, to, top)
			}
			if err := b.spend(top.Text); err != nil {
				return err
			}
		}
	}
	return nil
}

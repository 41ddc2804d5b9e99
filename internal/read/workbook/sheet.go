package workbook

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// This file reads the cells of one worksheet.

type sheetReader struct {
	*book
	at      address
	row     Row
	hidden  [excelize.MaxColumns]bool
	columns int // that <col> tags have covered
	merges  []area
	masters map[string]formula // of shared formulas
	spills  map[int]spill      // the last array formula in each column
	ruled   string             // the areas of the conditional formatting that is open

	// The cell that is open.
	kind, value string
	stored      bool
	style       style
	text        richText
	formula     *formula
	shared      string
}

// A spill is the part of an array formula in one column. Only its first cell has the formula's text.
type spill struct {
	*formula
	lastRow int
}

func (b *book) readSheet(index int, name string) ([]area, error) {
	r := &sheetReader{book: b, at: address{sheet: index}, masters: map[string]formula{}, spills: map[int]spill{}}
	err := b.walk(name, r.visit)
	return r.merges, err
}

func (r *sheetReader) visit(e element) error {
	switch sheet := &r.sheets[r.at.sheet]; {
	case e.opens("col"):
		from, _ := strconv.Atoi(e.attr("min"))
		to, _ := strconv.Atoi(e.attr("max"))
		for c := max(from, 1); c <= min(to, len(r.hidden)) && (e.is("hidden") || e.attr("width") == "0"); c++ {
			r.hidden[c-1], r.columns = true, r.columns+1
			if r.columns > 2*len(r.hidden) {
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
		sheet.Rows, r.row = append(sheet.Rows, r.row), (Row{})
		if len(sheet.Rows) > MaxRows {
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
		return r.openFormula(e)
	case e.closes("f") && e.parent == "c":
		r.closeFormula(string(e.text))
	case e.opens("mergeCell"):
		if a, ok := parseArea(r.at.sheet, e.attr("ref")); ok {
			r.merges = append(r.merges, a)
		}
		return r.spend("")
	case e.opens("conditionalFormatting"):
		r.ruled = e.attr("sqref")
	case e.opens("cfRule"):
		return r.noteRule(e)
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
	r.at.column = column
	if column >= len(r.hidden) || e.parent != "row" {
		return errDamaged
	}
	r.kind, r.value, r.stored, r.style, r.text, r.formula = e.attr("t"), "", false, style{}, nil, nil
	if i, _ := strconv.Atoi(e.attr("s")); i >= 0 && i < len(r.styles) {
		r.style = r.styles[i]
	}
	return nil
}

func (r *sheetReader) openFormula(e element) error {
	r.formula, r.shared = &formula{origin: r.at}, e.attr("si")
	if e.attr("t") != "array" {
		return nil
	}
	a, ok := parseArea(r.at.sheet, e.attr("ref"))
	if !ok || a.from == a.to {
		return nil
	}
	r.formula.spills = true
	for column := a.from.column; column <= a.to.column; column++ {
		r.spills[column] = spill{r.formula, a.to.row}
		if err := r.spend(""); err != nil {
			return err
		}
	}
	return nil
}

func (r *sheetReader) closeFormula(text string) {
	switch {
	case r.formula == nil: // in a damaged file
	case text == "":
		*r.formula = r.masters[r.shared]
	case r.shared != "":
		r.formula.text = text
		r.masters[r.shared] = *r.formula
	default:
		r.formula.text = text
	}
}

// noteRule keeps the number format of a rule of conditional formatting, if it has one.
func (r *sheetReader) noteRule(e element) error {
	i, err := strconv.Atoi(e.attr("dxfId"))
	exists := err == nil && i >= 0 && i < len(r.ruleFormats)
	if !exists || r.ruleFormats[i] == "" {
		return nil
	}
	format := parseFormat(r.ruleFormats[i])
	for name := range strings.FieldsSeq(r.ruled) {
		if a, ok := parseArea(r.at.sheet, name); ok {
			r.overlays = append(r.overlays, overlay{a, format})
		}
	}
	r.rules++
	if r.rules > maxFormats || len(r.overlays) > maxCells {
		return errTooFull
	}
	return r.spend(r.ruled)
}

func (r *sheetReader) closeCell() error {
	if s := r.spills[r.at.column]; r.formula == nil && r.at.row <= s.lastRow {
		r.formula = &formula{text: s.text, spills: true}
	}
	c := Cell{Column: r.at.column, Hidden: r.hidden[r.at.column], Formula: r.formula != nil}
	if c.Formula && r.text == nil {
		doubted, fallback := r.doubt(r.value, r.stored)
		if doubted {
			c.pending, c.Struck = r.formula, r.style.struck
			c.pending.fallback, c.pending.format = fallback, r.style.format
		}
	}
	if err := r.fill(&c); err != nil {
		return err
	}
	if c.Text != "" || c.pending != nil {
		r.row.Cells = append(r.row.Cells, c)
	}
	return nil
}

// fill gives a cell its stored value, and the text that shows it.
func (r *sheetReader) fill(c *Cell) error {
	text := r.text
	switch {
	case text != nil:
		c.kind = textual
	case r.value == "" && c.pending == nil:
		return nil
	case r.value == "":
		c.kind = textual
		return r.spend("")
	case r.kind == "s":
		i, err := strconv.Atoi(r.value)
		if err != nil || i < 0 || i >= len(r.strings) {
			return errDamaged
		}
		text, c.kind = r.strings[i], textual
	default:
		v := storedValue(r.kind, r.value)
		c.kind, c.number, text = v.kind, v.number, richText{{text: v.text}}
	}
	for _, run := range text {
		if err := r.spend(run.text); err != nil {
			return err
		}
	}
	text.show(c, r.style.font)
	if c.Amended {
		c.kind = uncertain
	}
	stored := len(c.Text)
	c.applyFormat(r.style.format)
	r.book.text += len(c.Text) - stored
	return nil
}

// storedValue reads a <v> by its cell's type. The value's text is set whatever its kind.
func storedValue(cellType, text string) value {
	switch cellType {
	case "str":
		return ofText(text)
	case "e":
		return value{kind: failed, text: text}
	case "b":
		v := ofTruth(text != "0")
		v.text = v.asText()
		return v
	case "", "n":
		text = strings.TrimSpace(text)
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			return value{numeric, x, text}
		}
	}
	return value{kind: uncertain, text: text}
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
			top.Copy = r.Number > m.from.row
			if top.Text == "" {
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

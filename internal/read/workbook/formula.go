package workbook

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tapgen/tapgen/internal/base/lazy"
)

// This file works out formulas that were saved without a value, as scripts write them. Each is
// given to excelize with values in place of its references, so none can take long.

const maxFormulas, maxFormulaBytes = 5000, 256

type formula struct {
	text   string
	origin address // of the cell that the text was written for
	shared string
	style  style
	tried  bool
	value  *string
}

// term matches a text, a number, a function, a reference, or any other name or range.
var term = lazy.Regexp(`"[^"]*"|[\d.]+(?:E[+-]?\d+)?|[A-Z][A-Z\d]*\(|(?:('[^']+'|[\pL\d_.]+)!)?(\$?)([A-Z]{1,3})(\$?)(\d+)\b|[\pL_]+|[:!{\[]`)

const functions = " ABS AND AVERAGE CEILING CONCATENATE COS DEC2HEX EXP FLOOR HEX2DEC IF IFERROR INT LN LOG LOG10 MAX MIN MOD MROUND NOT OR PI POWER " +
	"ROUND ROUNDDOWN ROUNDUP SIGN SIN SQRT SUM TANH TRUNC VALUE "

type calculator struct {
	*book
	scratch *excelize.File
	count   int
}

func (b *book) calculate() {
	if len(b.formulas) == 0 {
		return
	}
	c := &calculator{book: b, scratch: excelize.NewFile()}
	defer c.scratch.Close()
	for _, at := range slices.SortedFunc(maps.Keys(b.formulas), func(a, b address) int { return cmp.Or(a.sheet-b.sheet, a.row-b.row, a.column-b.column) }) {
		if value, ok := c.valueAt(at); ok {
			c.cell(at).Text = b.formulas[at].style.number(value)
		}
	}
}

func (c *calculator) cell(at address) *Cell {
	s := c.sheets[at.sheet]
	if i, found := s.find(at.row); found {
		if k, found := s.Rows[i].find(at.column); found {
			return &s.Rows[i].Cells[k]
		}
	}
	return &Cell{}
}

func (c *calculator) valueAt(at address) (string, bool) {
	f := c.formulas[at]
	if f == nil {
		return c.cell(at).Text, true
	}
	if !f.tried && c.count < maxFormulas && f.text != "" && len(f.text) <= maxFormulaBytes {
		f.tried, c.count = true, c.count+1
		if text, ok := c.substitute(f, at); ok {
			f.value = c.evaluate(text)
		}
	}
	if f.value == nil {
		return "", false
	}
	return *f.value, true
}

func (c *calculator) substitute(f *formula, at address) (string, bool) {
	ok := true
	text := term().ReplaceAllStringFunc(f.text, func(found string) string {
		m := term().FindStringSubmatch(found)
		if m[3] == "" {
			name, called := strings.CutSuffix(found, "(")
			ok = ok && (strings.ContainsAny(found[:1], `".0123456789`) || called && strings.Contains(functions, " "+name+" "))
			return found
		}
		to, err := parseAddress(m[3] + m[5])
		if to.sheet = at.sheet; m[1] != "" {
			to.sheet = slices.IndexFunc(c.sheets, func(s Sheet) bool { return strings.EqualFold(s.Name, strings.Trim(m[1], "'")) })
		}
		if m[2] == "" {
			to.column += at.column - f.origin.column
		}
		if m[4] == "" {
			to.row += at.row - f.origin.row
		}
		if ok = ok && err == nil && to.sheet >= 0; !ok {
			return ""
		}
		var value string
		value, ok = c.valueAt(to)
		if _, err := strconv.ParseFloat(strings.TrimSuffix(value, "%"), 64); err == nil {
			return "(" + value + ")"
		}
		return `"` + strings.ReplaceAll(value[:min(len(value), 2*maxFormulaBytes)], `"`, `""`) + `"`
	})
	return text, ok && len(text) <= 2*maxFormulaBytes
}

func (c *calculator) evaluate(text string) (value *string) {
	defer func() {
		if recover() != nil { // excelize indexes by numbers that it takes from the formula
			value = nil
		}
	}()
	if c.scratch.SetCellFormula("Sheet1", "A1", text) != nil {
		return nil
	}
	result, err := c.scratch.CalcCellValue("Sheet1", "A1", excelize.Options{RawCellValue: true})
	if err != nil {
		return nil
	}
	return &result
}

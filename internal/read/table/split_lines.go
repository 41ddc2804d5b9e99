package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file finds the lines of a text that have cells, and sets the comments aside.

const (
	maxText = 4 << 20
	maxLine = 256 << 10
)

type line struct {
	number int
	text   string
	uneven bool
}

func readText(name, text string, s *Schema) (*Table, error) {
	t := newTable(name, s)
	if len(text) > maxText {
		return nil, t.fileError(errors.New("more than 4 MB of text, which is the limit for a table"))
	}
	if isArray(text) {
		return t, t.readArray(text)
	}
	lines, err := t.lines(text)
	if err != nil {
		return t, err
	}
	if lines = t.takeSeparatorLine(lines); len(lines) == 0 {
		return t, fmt.Errorf("%s: the file is empty; expected %s, such as %s", name, s.What, s.Example)
	}
	if t.form == 0 {
		t.form, err = t.separator(lines)
	}
	if err != nil {
		for _, l := range lines {
			t.enter(s.newRow(l.number, l.text))
		}
		return t, err
	}
	rows, err := t.split(lines, t.form)
	t.enter(rows...)
	if err != nil {
		return t, err
	}
	return t, t.layOut(rows)
}

func (t *Table) lines(text string) (lines []line, err error) {
	var comments []string
	number, before := 0, ""
	for raw := range strings.Lines(text) {
		number++
		raw = strings.TrimSuffix(raw, "\n")
		l := line{number, units.Fold(raw), strings.ContainsFunc(raw, isUneven)}
		switch trimmed := strings.TrimSpace(l.text); {
		case trimmed == "", t.isRuler(trimmed, before):
		case len(lines)+len(comments) >= workbook.MaxRows:
			return nil, t.fileError(workbook.ErrTooManyRows)
		case len(l.text) > maxLine:
			return nil, t.lineError(number, "the line is too long; allowed: 16,384 columns and 256 kB")
		case slices.Contains(t.schema.skip, number):
			t.skipLine(t.schema.newRow(number, trimmed))
		case isComment(strings.TrimPrefix(trimmed, `"`)) && !t.isNumberedHeader(trimmed):
			comments = append(comments, strconv.Itoa(number))
			t.addComment(number, 1, trimmed)
		default:
			lines, before = append(lines, t.cutComment(l)), trimmed
		}
	}
	if comments != nil {
		t.Note("Skipped as comments, by line: %s.", show.List(comments, 12))
	}
	return lines, nil
}

func (g grid) skipLine(r Row) {
	g.enter(r)
	g.PassRow(r, asChosen)
}

// isUneven recognises a character that may not be one column wide.
func isUneven(r rune) bool { return r == '\t' || r >= 0x1100 && r != '−' }

// isRuler recognises the lines of Markdown and ASCII tables, and code fences. After a bare number,
// three dashes stand for a value.
func (t *Table) isRuler(text, before string) bool {
	if text == "---" && t.schema.typeOf(before).isNumber() {
		return false
	}
	return strings.Trim(text, "-=+|: \t`─━┼│") == "" && len(strings.Trim(text, "|: \t")) >= 3
}

var (
	excelError    = lazy.Regexp(`^#(N/A|[A-Z/0]+[!?]|##+$)`)
	inlineComment = lazy.Regexp(`^([^"#]*\d[^"#]*?)\s+(#|//)\s`)
	hashCell      = lazy.Regexp(`^"?#"?([,;\t]|  )`)
	separatorLine = lazy.Regexp(`(?i)^"?sep=([,;|\t])"?[,;\t ]*$`)
)

func isComment(text string) bool {
	return strings.HasPrefix(text, "//") || strings.HasPrefix(text, "#") && !excelError().MatchString(text)
}

// isNumberedHeader recognises a header whose first cell is "#", over a column of row numbers.
func (t *Table) isNumberedHeader(text string) bool {
	if len(text) > maxLineOfNames || !hashCell().MatchString(text) {
		return false
	}
	return t.schema.roles(t.schema.newRow(0, fields(text)...)) > 1
}

// fields splits text at any separator or quote.
func fields(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;|\t \"", r) })
}

// cutComment takes a comment off the end of a line.
func (t *Table) cutComment(l line) line {
	if len(l.text) > 1000 || !strings.ContainsAny(l.text, "#/") {
		return l
	}
	if m := inlineComment().FindStringSubmatch(l.text); m != nil && !t.isInValue(l.text, len(m[1])) {
		t.addComment(l.number, afterCells, l.text[len(m[1]):])
		l.text = m[1]
	}
	return l
}

// isInValue reports whether the cell at a place in a line is one value, as 1k // 1k2 is for a divider.
func (t *Table) isInValue(text string, at int) bool {
	const separators = ",;|\t"
	from := strings.LastIndexAny(text[:at], separators) + 1
	to := at + strings.IndexAny(text[at:]+"\t", separators)
	return t.schema.IsValue != nil && t.schema.IsValue(strings.TrimSpace(text[from:to]))
}

func (t *Table) addComment(line, column int, text string) {
	r := t.schema.newRow(line, text)
	if r.isEmpty() {
		return
	}
	r.cells[0].column, r.outside = int32(column), true
	t.Comments = append(t.Comments, r)
	t.enter(r)
	t.PassRow(r, asComment)
}

// takeSeparatorLine reads the first line that Excel knows, "sep=;".
func (t *Table) takeSeparatorLine(lines []line) []line {
	if len(lines) > 0 && strings.Contains(lines[0].text, "=") {
		if m := separatorLine().FindStringSubmatch(lines[0].text); m != nil {
			t.form = form(m[1][0])
			return lines[1:]
		}
	}
	return lines
}

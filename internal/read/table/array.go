package table

import (
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file reads a C array as a column of numbers.

var arrayStart = lazy.Regexp(`\[\s*(\w*)\s*\][\w\s]*=\s*\{`)

// StripC returns C source with spaces in place of its comments, so that every line keeps its
// number, and the comments with spaces in place of the rest.
func StripC(text string) (code, comments string) {
	kept, removed := []byte(text), []byte(text)
	blank := func(b []byte) {
		for i, c := range b {
			if c != '\n' {
				b[i] = ' '
			}
		}
	}
	for at := 0; at < len(text); {
		closer := ""
		if strings.HasPrefix(text[at:], "/*") {
			closer = "*/"
		} else if strings.HasPrefix(text[at:], "//") {
			closer = "\n"
		}
		if closer == "" {
			blank(removed[at : at+1])
			at++
			continue
		}
		body, _, _ := strings.Cut(text[at+2:], closer)
		end := min(at+2+len(body)+len(closer), len(text))
		blank(kept[at:end])
		blank(removed[at : at+2])
		blank(removed[at+2+len(body) : end])
		at = end
	}
	return string(kept), string(removed)
}

func isArray(text string) bool {
	if len(text) > 1<<20 || !strings.Contains(text, "{") {
		return false
	}
	code, _ := StripC(text)
	return arrayStart().MatchString(code)
}

func (t *Table) readArray(text string) error {
	t.kind = array
	code, comments := StripC(text)
	if strings.Count(text, "\n")+strings.Count(code, ",") > workbook.MaxRows {
		return t.fileError(workbook.ErrTooManyRows)
	}
	for i, line := range strings.Split(comments, "\n") {
		t.addComment(i+1, maxColumns, line)
	}
	lineAt := func(offset int) Row { return Row{Line: 1 + strings.Count(code[:offset], "\n")} }
	found := arrayStart().FindAllStringSubmatchIndex(code, 2)
	if len(found) > 1 {
		return t.Errorf(lineAt(found[1][0]), "a second array starts here; give one")
	}
	start := found[0][1]
	body, after, closed := strings.Cut(code[start:], "}")
	if !closed {
		return t.Errorf(lineAt(start), "the array that opens here is not closed")
	}
	for i, line := range strings.Split(code[:start]+strings.Repeat("\n", strings.Count(body, "\n"))+after, "\n") {
		if r := newRow(i+1, []string{line}); len(r.Cells) > 0 {
			t.grid, t.Comments = append(t.grid, r), append(t.Comments, r)
			t.PassRow(r, "C source")
		}
	}
	line, column := lineAt(start).Line, 1
	elements := strings.Split(body, ",")
	for i, element := range elements {
		value := strings.TrimSpace(element)
		before, _, _ := strings.Cut(element, value)
		if strings.Contains(before, "\n") {
			column = 0
		}
		column++
		r := newRow(line+strings.Count(before, "\n"), []string{strings.TrimRight(value, "uUlL")})
		if line += strings.Count(element, "\n"); value == "" && i == len(elements)-1 {
			break
		}
		t.grid, t.Rows = append(t.grid, r), append(t.Rows, r)
		_, hex := units.CutHex(r.Cell(0))
		if cell := r.Cell(0); !t.schema.number(cell) || !hex && len(cell) > 1 && cell[0] == '0' && cell[1] != '.' {
			return t.Errorf(r, "the array has %s; allowed: plain numbers between commas, decimal without a leading 0 or hex such as 0x18C", show.Quote(value))
		}
		r.entries[0].column = int32(column)
	}
	if size, err := strconv.Atoi(code[found[0][2]:found[0][3]]); err == nil && size != len(t.Rows) || len(t.Rows) == 0 {
		return t.Errorf(lineAt(start), "the array is declared with %d elements, but has %d", size, len(t.Rows))
	}
	return t.assignColumns()
}

package table

import (
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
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
	t.form = inArray
	code, comments := StripC(text)
	if strings.Count(text, "\n")+strings.Count(code, ",") > workbook.MaxRows {
		return t.fileError(workbook.ErrTooManyRows)
	}
	for i, line := range strings.Split(comments, "\n") {
		t.addComment(i+1, afterCells, line)
	}
	lineAt := func(offset int) int { return 1 + strings.Count(code[:offset], "\n") }
	found := arrayStart().FindAllStringSubmatchIndex(code, 2)
	if len(found) > 1 {
		return t.lineError(lineAt(found[1][0]), "a second array starts here; give one")
	}
	start := found[0][1]
	body, after, closed := strings.Cut(code[start:], "}")
	if !closed {
		return t.lineError(lineAt(start), "the array that opens here is not closed")
	}
	t.skipSource(code[:start] + strings.Repeat("\n", strings.Count(body, "\n")) + after)
	if err := t.readElements(body, lineAt(start)); err != nil {
		return err
	}
	size, err := strconv.Atoi(code[found[0][2]:found[0][3]])
	if declared := err == nil; len(t.Rows) == 0 || declared && size != len(t.Rows) {
		return t.lineError(lineAt(start), "the array is declared with %d elements, but has %d", size, len(t.Rows))
	}
	return t.assignColumns()
}

// skipSource accounts for the code around the array.
func (t *Table) skipSource(code string) {
	for i, line := range strings.Split(code, "\n") {
		if r := t.schema.newRow(i+1, line); !r.isEmpty() {
			t.Comments = append(t.Comments, r)
			t.enter(r)
			t.PassRow(r, "C source")
		}
	}
}

var octal = lazy.Regexp(`^0[^.xX]`)

// readElements makes a row of each element. The first is on the given line.
func (t *Table) readElements(body string, line int) error {
	elements, column := strings.Split(body, ","), 1
	if last := len(elements) - 1; strings.TrimSpace(elements[last]) == "" {
		elements = elements[:last]
	}
	for _, element := range elements {
		value := strings.TrimSpace(element)
		before, _, _ := strings.Cut(element, value)
		if strings.Contains(before, "\n") {
			column = 0
		}
		column++
		r := t.schema.newRow(line+strings.Count(before, "\n"), strings.TrimRight(value, "uUlL"))
		line += strings.Count(element, "\n")
		t.enter(r)
		t.Rows = append(t.Rows, r)
		if c := r.at(0); !c.isNumber() || !c.hex && octal().MatchString(c.text) {
			return t.Errorf(r, "the array has %s; allowed: plain numbers between commas, "+
				"decimal without a leading 0 or hex such as 0x18C", show.Quote(value))
		}
		r.cells[0].column = int32(column)
	}
	return nil
}

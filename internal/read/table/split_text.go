package table

import (
	"encoding/csv"
	"io"
	"slices"
	"strings"
)

// This file cuts lines into cells at a separator.

// split returns the rows that are not empty. With an error come the rows before it.
func (t *Table) split(lines []line, f form) (rows []Row, err error) {
	if err := t.checkSize(lines, f); err != nil {
		return nil, err
	}
	cells := 0
	keep := func(r Row, l line) error {
		r.source, r.uneven = l.text, l.uneven
		if cells += len(r.cells); cells > maxCells {
			return t.fileError(errTooManyCells)
		}
		if !r.isEmpty() {
			rows = append(rows, r)
		}
		return nil
	}
	if f != bySpaces && f != '|' {
		err = t.splitQuoted(lines, f, keep)
		return rows, err
	}
	for _, l := range lines {
		texts := markdownCells
		if f == bySpaces {
			texts = t.spacedCells
			cells += len(l.text) / 32 // words that are joined cost time too
		}
		if err := keep(t.schema.newRow(l.number, texts(l.text)...), l); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// checkSize refuses lines that would take too long to split.
func (t *Table) checkSize(lines []line, f form) error {
	total := 0
	for _, l := range lines {
		most := len(l.text)
		if f != bySpaces {
			most = strings.Count(l.text, string(rune(f)))
			total += most
		}
		if most > maxColumns {
			return t.lineError(l.number, "the line is too long; allowed: 16,384 columns")
		}
	}
	if total > 4*maxCells {
		return t.fileError(errTooManyCells)
	}
	return nil
}

func markdownCells(text string) []string {
	text = strings.TrimPrefix(strings.TrimSpace(text), "|")
	cells := strings.Split(strings.ReplaceAll(text, `\|`, "/"), "|")
	for i, cell := range cells {
		cells[i] = strings.Trim(cell, " *`\"") // bold and code
	}
	return cells
}

func (t *Table) splitQuoted(lines []line, f form, keep func(Row, line) error) error {
	var joined strings.Builder
	for _, l := range lines {
		joined.WriteString(l.text)
		joined.WriteByte('\n')
	}
	reader := csv.NewReader(strings.NewReader(joined.String()))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = rune(f), -1, true, f != '\t'
	for {
		texts, err := reader.Read()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return t.fileError(err)
		}
		at, _ := reader.FieldPos(0)
		l := lines[at-1]
		if slices.ContainsFunc(texts, func(text string) bool { return t.swallowsRows(text, f) }) {
			t.enter(t.schema.newRow(l.number, l.text))
			return t.lineError(l.number, "a quote opens here and takes in the rows after it; close it or remove it")
		}
		if err := keep(t.schema.newRow(l.number, texts...), l); err != nil {
			return err
		}
	}
}

// swallowsRows reports whether a quoted cell runs on over lines that look like data.
func (t *Table) swallowsRows(text string, f form) bool {
	_, rest, _ := strings.Cut(text, "\n")
	for piece := range strings.FieldsFuncSeq(rest, func(r rune) bool { return r == '\n' || r == rune(f) }) {
		if t.schema.typeOf(strings.Trim(piece, ` "`)).isData() {
			return true
		}
	}
	return false
}

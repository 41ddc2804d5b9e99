package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file tells text from data by a row's words, whichever cells they are in.

// A wording is what a row's text consists of.
type wording struct {
	words, data int  // a datum is a number, a label, or a slip away from a number
	startsAsRow bool // with two data, or a lone one
	note        bool // it starts as notes do
}

func (g grid) wording(r Row) (w wording) {
	text := r.Text()
	pieces := strings.FieldsFunc(text[:min(len(text), maxPhrase)], func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune(",;|=:", r)
	})
	if len(pieces) == 0 {
		return w
	}
	leading := 0
	for i, piece := range pieces {
		words := g.wordsIn(piece)
		if words >= 0 {
			w.words += words
			continue
		}
		w.data++
		if leading == i {
			leading++
		}
	}
	w.startsAsRow = leading >= min(len(pieces), 2)
	first := strings.ToLower(strings.TrimFunc(pieces[0], func(r rune) bool { return !unicode.IsLetter(r) }))
	marked := slices.Contains(vocab.NoteMark, string([]rune(pieces[0])[:1])) && w.words > 0 && !w.startsAsRow
	hasColon := strings.HasPrefix(text, pieces[0]+":")
	introduced := hasColon && w.words > w.data
	hasNoteWord := slices.Contains(vocab.Note, first) && (hasColon || !g.endsAsRow(pieces))
	inBrackets := text[0] == '(' && strings.HasSuffix(text, ")") && w.words > 0
	startsAsNote := introduced || inBrackets || hasNoteWord
	w.note = marked || startsAsNote && leading == 0
	return w
}

// endsAsRow is true of a label or a rail with nothing after it but its numbers, dashes and unit.
// One bare number is too little, as a note may end so.
func (g grid) endsAsRow(pieces []string) bool {
	valued := false
	for i, piece := range slices.Backward(pieces) {
		switch c := g.schema.typeOf(piece); c.kind {
		case number:
			valued = true
		case dash, unitName:
		default:
			return valued && len(pieces)-i > 2 && (c.kind == label || c.kind == rail)
		}
	}
	return false
}

// wordsIn returns how many words a piece of text counts for, or -1 for a datum.
func (g grid) wordsIn(piece string) int {
	switch c := g.schema.typeOf(piece); {
	case c.isNumber(), NearNumber(piece), g.schema.typeOf(strings.Trim(piece, "*()")).isLabel():
		return -1
	case len(piece) > 5 && piece[0] > unicode.MaxASCII: // it may be a whole sentence
		return 2
	case len(piece) > 1 && c.kind != unitName && strings.ContainsFunc(piece, unicode.IsLetter):
		return 1
	}
	return 0
}

// inColumns reports whether a row has several cells that its writer set apart, unlike a sentence's words.
func (g grid) inColumns(r Row) bool {
	setApart := g.form != bySpaces || hasGaps(r.source)
	return setApart && r.count(isFilled) > 1 && r.Doubt == nil
}

// isRemark reports whether a row is text: it has no value in a column, and does not start as a row does.
func (t *Table) isRemark(r Row, w wording) bool {
	inCells := t.form != bySpaces || t.inColumns(r)
	isSentence := !inCells && w.words > 1
	maybeProse := isSentence || t.form == bySpaces && w.note
	switch {
	case t.hasNeeded(r) && r.Doubt == nil && !maybeProse:
		return false
	case w.data == 0, w.note, t.isLoneDate(r):
		return true
	case inCells && r.has(isData):
		return false
	}
	return !w.startsAsRow && w.words > 1
}

// isNote reports whether a remark is plainly a note or a sentence, and cannot be a row that has lost its value.
func (t *Table) isNote(r Row, w wording) bool {
	isSentence := w.words > 3 || w.words > 1 && strings.HasSuffix(r.Text(), ".")
	isFreeText := isSentence && !t.inColumns(r)
	isPlain := w.note || isFreeText || t.isLoneDate(r)
	return isPlain && t.isRemark(r, w)
}

func (t *Table) isLoneDate(r Row) bool {
	inColumn := slices.ContainsFunc(t.schema.Needs, func(role Role) bool { return t.cell(r, role).filled() })
	return r.Text() == workbook.Date && !inColumn
}

// hasNeeded reports whether a row has a number in a column that the table needs.
func (t *Table) hasNeeded(r Row) bool {
	return slices.ContainsFunc(t.schema.Needs, func(role Role) bool {
		c := t.column(role)
		if c.unit == units.Hex || t.unitCell(r, c).unit == units.Hex { // FF has no digit
			_, ok := units.Whole(r.at(c.index).value(), units.Hex)
			return ok
		}
		return r.at(c.index).isNumber()
	})
}

// isSectionHeading recognises a line such as "Positive polarity" between rows.
func isSectionHeading(r Row) bool {
	text := strings.ToLower(r.Text())
	within := slices.ContainsFunc(vocab.SectionWithin, func(word string) bool { return strings.Contains(text, word) })
	whole := strings.HasSuffix(text, ":") || slices.Contains(vocab.SectionAlone, text)
	if len(text) >= maxHeader {
		return false
	}
	return within || whole || hasAny(headerWords(text), vocab.Section)
}

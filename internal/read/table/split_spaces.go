package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file cuts a line into cells at its spaces, where a cell may have spaces in it.

// A token is some words, and the columns of text that they stand in.
type token struct {
	text     string
	from, to int
}

func tokens(text string) []token {
	var list []token
	start, column := -1, 0
	for i, r := range text + " " {
		switch space := unicode.IsSpace(r); {
		case !space && start < 0:
			start, list = i, append(list, token{from: column})
		case space && start >= 0:
			last := &list[len(list)-1]
			last.text, last.to, start = strings.Trim(text[start:i], `"`), column, -1
		}
		column++
		if r == '\t' {
			column++ // as wide as a gap between columns
		}
	}
	return list
}

const maxPhrase = 200

// precedes reports whether one space parts the token from the next.
func (w token) precedes(next token) bool { return next.from == w.to+1 && len(w.text) < maxPhrase }

// join merges each token into the one a single space before it, if together says so.
func join(list []token, together func(a, b string) bool) []token {
	var joined []token
	for _, w := range list {
		if n := len(joined) - 1; n >= 0 && joined[n].precedes(w) && together(joined[n].text, w.text) {
			joined[n].text, joined[n].to = joined[n].text+" "+w.text, w.to
		} else {
			joined = append(joined, w)
		}
	}
	return joined
}

// phrases returns what stands between the wide gaps of a line.
func phrases(text string) []token { return join(tokens(text), func(_, _ string) bool { return true }) }

func textsOf(list []token) []string {
	texts := make([]string, len(list))
	for i, w := range list {
		texts[i] = w.text
	}
	return texts
}

// hasGaps reports whether a line sets its columns apart by more than one space.
func hasGaps(text string) bool {
	text = strings.TrimSpace(text)
	return strings.Contains(text, "  ") || strings.Contains(text, "\t")
}

func (t *Table) spacedCells(text string) []string { return textsOf(t.schema.cut(text, false)) }

// cut returns a line's words, with those joined that plainly belong together. With unitsApart, a
// unit is a cell of its own.
func (s *Schema) cut(text string, unitsApart bool) []token {
	j := joiner{s, hasGaps(text), unitsApart}
	return join(join(tokens(text), j.belongTogether), j.areShare)
}

type joiner struct {
	*Schema
	gaps, unitsApart bool
}

func (j joiner) both(a, b *content) *content { return j.typeOf(a.text + " " + b.text) }

func (j joiner) belongTogether(first, second string) bool {
	switch a, b := j.typeOf(first), j.typeOf(second); {
	case b.kind == unitName:
		return j.takesUnit(a, b)
	case a.isNumber(), b.isNumber() && !j.areLabel(a, b): // 9 100, AVDD -0.1
		return j.gaps && j.both(a, b).isNumber()
	case a.isLabel():
		return false
	case j.areLabel(a, b), isTimes(first) && b.label.Kind == vocab.Supply:
		return true
	default:
		return j.areText(a, b)
	}
}

// takesUnit is true of "9.1 V" and "Voltage (V)", and in a header with gaps, of "Voltage V".
func (j joiner) takesUnit(a, unit *content) bool {
	if a.isNumber() {
		return !j.unitsApart && j.both(a, unit).isNumber()
	}
	isHeader := j.gaps && j.hasRole(a) && j.role(a) != Channel
	return isHeader || isBracketed(unit.text)
}

// areLabel is true of "Gamma 1".
func (j joiner) areLabel(a, b *content) bool {
	return len(a.text) > 1 && b.kind != word && j.both(a, b).isLabel()
}

// areText is true of a header such as "Grey level", and between gaps, of any words that are no headers.
func (j joiner) areText(a, b *content) bool {
	isHeader := j.roleOf(a.text+" "+b.text) != ""
	if !j.gaps {
		return isHeader && a.kind != dash && b.kind != dash
	}
	return isHeader || !j.hasRole(a) && !j.hasRole(b)
}

// areShare is true of "0.5" and "x AVDD".
func (j joiner) areShare(first, second string) bool {
	sign, _, _ := strings.Cut(second, " ")
	return isTimes(sign) && !j.unitsApart && j.typeOf(first+" "+second).isNumber()
}

func isBracketed(text string) bool { return strings.ContainsAny(text, "([") }

func isTimes(text string) bool { return slices.Contains([]string{"x", "X", "*", "×"}, text) }

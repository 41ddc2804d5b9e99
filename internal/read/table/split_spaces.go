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
	gaps := hasGaps(text)
	words := join(tokens(text), func(first, second string) bool {
		a, b := s.typeOf(first), s.typeOf(second)
		both := func() *content { return s.typeOf(first + " " + second) }
		switch {
		case a.isNumber() && b.kind == unitName: // 9.1 V
			return !unitsApart && both().isNumber()
		case isTimes(first) && b.label.Kind == vocab.Supply:
			return true
		case a.isNumber(): // 9 100
			return gaps && both().isNumber()
		case b.kind == unitName: // Voltage (V), and in a header with gaps, Voltage V
			takesUnit := s.hasRole(a) && s.role(a) != Channel
			return isBracketed(second) || gaps && takesUnit
		case a.isLabel(), !gaps && (a.kind == dash || b.kind == dash):
			return false
		case len(first) > 1 && b.kind != word && both().isLabel(): // Gamma 1
			return true
		case b.isNumber(): // AVDD -0.1
			return gaps && both().isNumber()
		case s.roleOf(first+" "+second) != "": // Grey level
			return true
		}
		isText := !s.hasRole(a) && !s.hasRole(b)
		return gaps && (isText || both().isNumber())
	})
	return join(words, func(first, second string) bool { // 0.5 x AVDD
		sign, _, isShare := strings.Cut(second, " ")
		return isShare && isTimes(sign) && !unitsApart && s.typeOf(first+" "+second).isNumber()
	})
}

func isBracketed(text string) bool { return strings.ContainsAny(text, "([") }

func isTimes(text string) bool { return slices.Contains([]string{"x", "X", "*", "×"}, text) }

package table

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/units"
)

// This file reads tables whose columns are set apart by spaces, where a cell may hold spaces
// itself and an empty cell leaves no trace but a gap.

// A word is text and the columns it stands in.
type word struct {
	text     string
	from, to int
}

func words(text string) []word {
	var list []word
	start, column := -1, 0
	for i, r := range text + " " {
		switch space := unicode.IsSpace(r); {
		case !space && start < 0:
			start, list = i, append(list, word{from: column})
		case space && start >= 0:
			list[len(list)-1].text, list[len(list)-1].to, start = strings.Trim(text[start:i], `"`), column, -1
		}
		if column++; r == '\t' {
			column++ // as wide as a gap between columns
		}
	}
	return list
}

// join merges each word into the one a single space before it, if together says so.
func join(list []word, together func(a, b string) bool) []word {
	var joined []word
	for _, w := range list {
		if n := len(joined) - 1; n >= 0 && w.from == joined[n].to+1 && len(joined[n].text) < 200 && together(joined[n].text, w.text) {
			joined[n].text, joined[n].to = joined[n].text+" "+w.text, w.to
		} else {
			joined = append(joined, w)
		}
	}
	return joined
}

func texts(list []word) []string {
	cells := make([]string, len(list))
	for i, w := range list {
		cells[i] = w.text
	}
	return cells
}

func hasGaps(text string) bool {
	text = strings.TrimSpace(text)
	return strings.Contains(text, "  ") || strings.Contains(text, "\t")
}

// cells returns a line's words, with those joined that plainly belong together.
func (t *Table) cells(text string, unitsApart bool) []word {
	s, gaps := t.schema, hasGaps(text)
	return join(words(text), func(a, b string) bool {
		_, isUnit := units.Lookup(strings.Trim(b, "()[]"))
		switch {
		case s.number(a):
			return isUnit && !unitsApart || gaps && !isUnit && s.number(a+" "+b)
		case isUnit:
			return strings.ContainsAny(b, "([") || gaps && s.role(a) != Channel && s.role(a) != ""
		case len(a) > 1 && s.label(a+" "+b) && !s.label(a), s.role(a+" "+b) != "" && !s.number(b):
			return true
		}
		return gaps && !s.label(a) && (s.role(a) == "" && s.role(b) == "" && !s.number(b) || s.number(a+" "+b))
	})
}

func (t *Table) spacedRow(l line) Row {
	r := newRow(l.number, texts(t.cells(l.text, false)))
	r.text, r.loose = l.text, l.loose
	return r
}

// align splits the rows again, so that their cells fall under the header's.
func (t *Table) align(header Row, rows []Row) {
	heads := t.cells(header.text, false)
	unitsApart := slices.ContainsFunc(header.Cells, func(cell string) bool { return t.schema.role(cell) == Unit })
	for i, r := range rows {
		phrases := join(words(r.text), func(_, _ string) bool { return true })
		cells := texts(t.cells(r.text, unitsApart))
		switch {
		case len(phrases) == len(heads) && len(heads) > 1:
			cells = texts(phrases)
		case (hasGaps(r.text) || len(cells) == 1 && t.schema.number(cells[0])) && !r.loose && !header.loose && t.byPlace(heads, r.text) != nil:
			cells = t.byPlace(heads, r.text)
		case !hasGaps(r.text) && t.byLabel(header, cells) != nil:
			cells = t.byLabel(header, cells)
		case len(cells) == len(heads) && !(hasGaps(r.text) && slices.ContainsFunc(phrases, splitNumber)):
		case len(cells) == 2 && len(heads) > 2 && t.schema.role(heads[1].text) == t.schema.Needs[0]:
		default:
			rows[i].Doubt = errAskew
		}
		for _, e := range r.entries {
			if e != nil {
				e.text = "" // the new cells stand for it
			}
		}
		again := newRow(r.Line, cells)
		rows[i].Cells, rows[i].entries, t.grid = again.Cells, again.entries, append(t.grid, again)
	}
}

// byLabel places a row from a PDF, whose description and remark have any number of words, or none.
// Between them it must have its label, a number for each column of numbers, and its unit.
func (t *Table) byLabel(header Row, words []string) []string {
	s := t.schema
	column, first := count(header.Cells[:min(len(header.Cells), 2)], func(cell string) bool { return !s.of(s.role(cell)).numeric() })-1, slices.IndexFunc(words, s.number)
	if column < 0 || s.role(header.Cells[column]) != Channel || first < 1 || first > 1 && column == 0 {
		return nil
	}
	cells := append([]string{strings.Join(words[:first-1], " ")}[:column], words[first-1])
	rest, valued := words[first:], false
	for _, head := range header.Cells[column+1:] {
		_, isUnit := UnitIn(append(slices.Clip(rest), "")[0])
		switch role := s.role(head); {
		case s.of(role).numeric() && len(rest) > 0 && s.number(rest[0]), role == Unit && isUnit:
			cells, rest, valued = append(cells, rest[0]), rest[1:], true
		case role == "" && s.heading(head).names == remarks && len(cells) == len(header.Cells)-1 && !isUnit && (len(rest) == 0 || !s.number(rest[0]) && !NearNumber(rest[0])):
			cells, rest = append(cells, strings.Join(rest, " ")), nil
		default:
			return nil
		}
	}
	if len(rest) > 0 || !valued {
		return nil
	}
	return cells
}

var errAskew = errors.New("its cells do not line up with the header, so the columns are in doubt; align them, mark empty cells with -, or use commas")

// splitNumber recognises 12 35, which may have lost its decimal point.
func splitNumber(phrase word) bool {
	before, after, _ := strings.Cut(phrase.text, " ")
	return isDigits(before) && isDigits(after)
}

// byPlace puts each word under the header that it stands under, or returns nil if one has none.
func (t *Table) byPlace(heads []word, text string) []string {
	cells, last, lastTo, next := make([]string, len(heads)), -1, 0, 0
	for _, w := range words(text) {
		for next < len(heads) && heads[next].to <= w.from {
			next++
		}
		under := next < len(heads) && heads[next].from < w.to
		switch {
		case under && next+1 < len(heads) && heads[next+1].from < w.to:
			return nil
		case under && next > last:
			cells[next], last = w.text, next
		case last >= 0 && w.from == lastTo+1 && len(cells[last]) < 200 && !(t.schema.number(w.text) && t.schema.number(cells[last])):
			cells[last] += " " + w.text
		default:
			return nil
		}
		lastTo = w.to
	}
	return cells
}

// collapseTabs drops the empty cells of a table that is lined up with runs of tabs.
func collapseTabs(header *Row, rows []Row, number func(string) bool) {
	want, ragged := len(filled(header.Cells)), false
	for _, r := range rows {
		if !slices.ContainsFunc(r.Cells, number) {
			continue
		}
		if len(filled(r.Cells)) != want || r.Cells[0] == "" || header.Cells[0] == "" {
			return
		}
		ragged = ragged || len(r.Cells) != len(header.Cells)
	}
	if ragged {
		*header = header.packed()
		for i := range rows {
			rows[i] = rows[i].packed()
		}
	}
}

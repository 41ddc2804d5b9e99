package table

import (
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file is the last look at all that was skipped as text, whichever rule skipped it.

// closeText warns of a label like the table's own that has a number after it, and no row.
func (t *Table) closeText() {
	taken, families := map[vocab.Label]bool{}, map[string]bool{}
	for _, r := range t.Rows {
		if l := t.cell(r, t.LabelRole()).label; r.Outcome == Taken && l.Family != "" {
			taken[l], families[l.Family] = true, true
		}
	}
	if len(taken) == 0 {
		return
	}
	isMissing := func(c *cell) bool { return families[c.label.Family] && !taken[c.label] }
	for _, r := range slices.Concat(t.Titles, t.Rows) {
		text := r.with(slices.DeleteFunc(slices.Clone(r.cells), func(c *cell) bool { return !c.isSkippedText() }))
		if text.isEmpty() || r.Outcome == Taken && text.all(isName) { // another name of the row
			continue
		}
		words := t.wordsOf(text)
		for i, c := range words.cells {
			if isMissing(c) && valueFollows(words, i) {
				t.guess(asLeftOut, text.cells, "%s on %s was skipped as text, but gives a number for %s, "+
					"which has no row. "+
					"Give it one, or start the text with #.", show.Quote(text.Text()), t.place(text.first()), c.text)
				break
			}
		}
	}
}

func (c *cell) isSkippedText() bool {
	return c.verdict != nil && c.state == SkippedCell && slices.Contains([]string{asRemark, asTitle, asOtherPin}, c.as)
}

// valueFollows is true if a number comes next, or one with decimals before the next label.
func valueFollows(words Row, i int) bool {
	rest := Row{cells: words.cells[i+1:]}
	if next := rest.index(isLabel); next >= 0 {
		rest.cells = rest.cells[:next]
	}
	inVolts := func(c *content) bool { return c.ownUnit() == units.Volt }
	return rest.at(0).isNumber() || rest.HasDecimals() || rest.has(inVolts)
}

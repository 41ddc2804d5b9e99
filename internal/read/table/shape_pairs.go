package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
)

// This file reads name=value pairs, as in an e-mail: one or several to a line, with or without other words.

var (
	pairName   = lazy.Regexp(`\b([A-Za-z]\w*[+-]?|[A-Za-z]+ \d+) ?([=:])`)
	listMarker = lazy.Regexp(`^[ \t,;|"*•>-]*(\d+[.)]$)?`)
)

// A pair is a name, and the text from its sign to the next name.
type pair struct{ name, rest string }

// pairsIn returns the text before the first pair of a row, and the pairs. A colon does not count after
// the label that starts a table's row.
func (g grid) pairsIn(r Row) (before string, pairs []pair) {
	if len(r.source) > 2000 || !strings.ContainsAny(r.source, "=:") {
		return r.source, nil
	}
	found := slices.DeleteFunc(pairName().FindAllStringSubmatchIndex(r.source, -1), func(m []int) bool {
		name := g.schema.typeOf(r.source[m[2]:m[3]])
		return !name.isName() || !name.isLabel() && strings.Contains(name.text, " ")
	})
	if len(found) == 1 && r.source[found[0][4]] == ':' && strings.TrimSpace(r.source[:found[0][0]]) == "" {
		return r.source, nil
	}
	end := len(r.source)
	for _, m := range slices.Backward(found) {
		pairs, end = append(pairs, pair{r.source[m[2]:m[3]], r.source[m[1]:end]}), m[0]
	}
	slices.Reverse(pairs)
	return r.source[:end], pairs
}

// hasPairs is true if most of the names that have a value stand in pairs. A table's title may have a few.
func hasPairs(g grid) bool {
	if !g.isText() || !g.schema.has(Channel) {
		return false
	}
	paired := 0
	var others []Row
	for _, r := range head(g.Rows, sampleRows) {
		_, pairs := g.pairsIn(r)
		for _, p := range pairs {
			if g.schema.typeOf(p.name).kind != rail {
				paired++
			}
		}
		if pairs == nil && r.has(isNumber) {
			others = append(others, r)
		}
	}
	return paired > 1 && paired > 2*countRows(others, g.mayBeTableRow)
}

func (g grid) mayBeTableRow(r Row) bool {
	w := g.wording(r)
	inColumns := g.inColumns(r) && r.HasDecimals()
	return inColumns || w.words < 2 || w.startsAsRow
}

// cutPairs makes a row of each pair, and one of any text between them.
func cutPairs(g grid) (grid, error) {
	var rows []Row
	for _, r := range g.Rows {
		before, pairs := g.pairsIn(r)
		if pairs == nil && len(r.cells) == 2 && r.at(0).isName() { // it has lost its sign
			rows = append(rows, r)
			continue
		}
		lines := [][]string{{before}}
		for _, p := range pairs {
			value, after := g.cutValue(p.rest)
			lines = append(lines, []string{p.name, value}, []string{after})
		}
		cut := g.rowsOnOneLine(r.Line, lines)
		g.replace(r, cut...)
		if rows = append(rows, cut...); len(rows) > maxColumns {
			return g, g.lineError(r.Line, "more than 16,384 pairs, which is the limit")
		}
	}
	schema := *g.schema
	schema.choices = []Choice{{Role: Channel, Place: 1}, {Role: schema.value(), Place: 2}}
	g.Rows, g.form, g.paired, g.schema = rows, rebuilt, true, &schema
	return g, nil
}

// cutValue returns the most words that are one value, as "AVDD - 0.1" is, and else the first word.
func (g grid) cutValue(text string) (value, after string) {
	const mostWords = 5
	words := strings.Fields(strings.TrimLeft(text, `|"`))
	for n := min(len(words), mostWords); n > 0; n-- {
		value = strings.TrimRight(strings.Join(words[:n], " "), `,;.|"`)
		if n == 1 || g.schema.typeOf(value).isNumber() {
			return value, strings.Join(words[n:], " ")
		}
	}
	return "", ""
}

func (g grid) rowsOnOneLine(line int, lines [][]string) (rows []Row) {
	column := int32(0)
	for _, texts := range lines {
		texts[0] = listMarker().ReplaceAllString(strings.TrimRight(texts[0], " \t,;|\"-*•>"), "")
		r := g.schema.newRow(line, texts...)
		for _, c := range r.packed().cells {
			column++
			c.column = column
		}
		if !r.isEmpty() {
			rows = append(rows, r)
		}
	}
	return rows
}

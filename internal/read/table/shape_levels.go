package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file reads grey levels that have a prefix, as datasheets write L0 to L63.

// levelIn returns the digits after a prefix, or "".
func levelIn(text string) string {
	prefix := strings.TrimRight(text, "0123456789")
	if !slices.Contains(vocab.LevelPrefix, strings.ToLower(strings.TrimSpace(prefix))) {
		return ""
	}
	return text[len(prefix):]
}

func isPrefixed(c *content) bool { return !c.isNumber() && levelIn(c.text) != "" }

// hasLevelPrefixes is true of three or more, with black among them. Headers such as L1 and L2 have no black.
func hasLevelPrefixes(g grid) bool {
	if g.schema.has(Channel) {
		return false
	}
	isBlack := func(c *content) bool { return isPrefixed(c) && strings.Trim(levelIn(c.text), "0") == "" }
	levels := 0
	for _, r := range g.Rows {
		levels += r.count(isPrefixed)
	}
	return levels > 2 && anyRowHas(g.Rows, isBlack)
}

// dropPrefixes types those cells again, as numbers.
func dropPrefixes(g grid) (grid, error) {
	schema := *g.schema
	schema.hasPrefixes, schema.seen = true, map[string]*content{}
	g.schema, g.Rows = &schema, slices.Clone(g.Rows)
	for y, r := range g.Rows {
		cells := slices.Clone(r.cells)
		for x, c := range cells {
			if isPrefixed(c.content) {
				cells[x] = &cell{content: schema.typeOf(c.text), line: c.line, column: c.column}
				g.replace(Row{cells: []*cell{c}}, Row{cells: cells[x : x+1]})
			}
		}
		g.Rows[y].cells = cells
	}
	return g, nil
}

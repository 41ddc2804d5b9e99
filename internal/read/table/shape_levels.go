package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file reads grey levels that have a prefix, as datasheets write L0 to L63.

// levelIn returns the digits after a prefix, or "".
func levelIn(c *content) string {
	prefix := strings.TrimRight(c.text, "0123456789")
	if c.isNumber() || !slices.Contains(vocab.LevelPrefix, strings.ToLower(strings.TrimSpace(prefix))) {
		return ""
	}
	return c.text[len(prefix):]
}

// hasLevelPrefixes is true of three or more, with black among them. Headers such as L1 and L2 have no black.
func hasLevelPrefixes(g grid) bool {
	if g.schema.has(Channel) {
		return false
	}
	isBlack := func(c *content) bool { return levelIn(c) != "" && strings.Trim(levelIn(c), "0") == "" }
	levels := 0
	for _, r := range g.Rows {
		levels += r.count(func(c *content) bool { return levelIn(c) != "" })
	}
	return levels > 2 && anyRowHas(g.Rows, isBlack)
}

func dropPrefixes(g grid) (grid, error) {
	g.Rows = slices.Clone(g.Rows)
	for y, r := range g.Rows {
		for x, c := range r.cells {
			if digits := levelIn(c.content); digits != "" {
				level := *c
				level.content = g.schema.prefixed(c.text, digits)
				g.replace(Row{cells: []*cell{c}}, Row{cells: []*cell{&level}})
				g.Rows[y] = g.Rows[y].put(x, &level)
			}
		}
	}
	return g, nil
}

// prefixed types a text as the number that it ends in. From here on, the text has that type.
func (s *Schema) prefixed(text, digits string) *content {
	c := *s.typeOf(digits)
	c.text, c.digits, c.header = text, digits, &heading{}
	s.seen[text] = &c
	return &c
}

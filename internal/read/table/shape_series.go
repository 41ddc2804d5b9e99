package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
)

// This file finds a header that names series, and so would pass for a row of numbers or for a title.

var wideGap = lazy.Regexp(`\s{2,}`)

func isSetting(c *content) bool { return c.isNumber() || isPrefixed(c) }

// bodyRows are looked at under a header. Most must start with a number, so that one slip changes nothing.
const bodyRows = 5

// bodyOfSeries returns the first row under a header that starts with the settings, or -1.
func (g grid) bodyOfSeries() int {
	if !g.schema.Measured || g.Headed {
		return -1
	}
	starts := func(r Row) bool { return isSetting(r.at(0).content) }
	at := slices.IndexFunc(head(g.Rows, sampleRows), starts)
	if at > 1 && g.headsSettings(g.Rows[at-2]) && g.Rows[at-1].at(0).filled() && !g.headsSettings(g.Rows[at-1]) {
		at-- // the first row is damaged
	}
	if at < 1 || countRows(head(g.Rows[at:], bodyRows), starts) < leastPoints {
		return -1
	}
	return at
}

func (g grid) headsSettings(r Row) bool {
	return g.schema.heading(r.at(0).content).meant() == g.schema.value()
}

func countNumbered(r Row) int { return r.count(func(c *content) bool { return hasDigit(c.text) }) }

// hasSeriesHeader is true of "VCOM,L0,L64" and "Gray,1,2,3" over rows of numbers.
func hasSeriesHeader(g grid) bool { return !g.seriesHeader().isEmpty() }

func (g grid) seriesHeader() Row {
	at := g.bodyOfSeries()
	if at < 0 {
		return Row{}
	}
	fits := func(header Row) bool {
		return countRows(head(g.Rows[at:], bodyRows), func(r Row) bool { return max(len(r.cells), r.width) == header.width }) > 1
	}
	header := g.Rows[at-1]
	if g.form == bySpaces && !fits(header) { // a name may have a space in it
		header = g.schema.newRow(header.Line, wideGap().Split(strings.TrimSpace(header.source), maxColumns)...)
	}
	if !g.headsSettings(header) || !fits(header) || countNumbered(header) < 2 {
		return Row{}
	}
	return header
}

func takeSeriesHeader(g grid) (grid, error) {
	at, header := g.bodyOfSeries()-1, g.seriesHeader()
	if !header.equals(g.Rows[at]) {
		g.replace(g.Rows[at], header)
	}
	g.Rows = slices.Concat(g.Rows[:at], []Row{header}, g.Rows[at+1:])
	return g.headedBy(at), nil
}

// seriesTiers returns the two rows of a header, if one has the quantities and the other a name for each series.
func (g grid) seriesTiers() (quantities, names Row, found bool) {
	at := g.bodyOfSeries()
	if at < 2 || g.form == bySpaces {
		return quantities, names, false
	}
	quantities, names = g.Rows[at-1], g.Rows[at-2]
	if !g.headsSettings(quantities) || quantities.at(0).copy {
		quantities, names = names, quantities
	}
	own := names.with(names.cells[1:])
	isName := func(c *content) bool {
		return !g.schema.hasRole(c) && (hasDigit(c.text) && c.kind != unitName || g.schema.keyOfHeader(c.text) != ByUnknown)
	}
	namesEach := own.count(isName) == len(g.Rows[at].cells)-1 && len(own.cells) > 1 && allDiffer(own.Texts())
	hasOneQuantity := quantities.with(quantities.cells[1:]).all(func(c *content) bool { return c.text == quantities.at(1).text })
	return quantities, names, g.headsSettings(quantities) && namesEach && hasOneQuantity && !names.at(0).isNumber()
}

func hasSeriesTiers(g grid) bool {
	_, _, found := g.seriesTiers()
	return found
}

// joinSeriesTiers makes one row of them, as in "Gray,K101 Lv,K102 Lv".
func joinSeriesTiers(g grid) (grid, error) {
	at := g.bodyOfSeries()
	quantities, names, _ := g.seriesTiers()
	g.account(Used, asHeader, slices.Concat(quantities.cells, names.cells)...)
	header := names.put(0, quantities.at(0))
	for i, name := range names.cells[1:] {
		joined := *name
		joined.content = g.schema.typeOf(strings.TrimSpace(name.text + " " + quantities.at(1).text))
		header.cells[i+1] = &joined
	}
	g.Rows = slices.Concat(g.Rows[:at-2], []Row{header}, g.Rows[at:])
	return g.headedBy(at - 2), nil
}

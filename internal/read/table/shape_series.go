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

// settingsColumn returns the column that a row would head as the settings, or -1.
func (g grid) settingsColumn(r Row) int {
	return r.index(func(c *content) bool { return !hasDigit(c.text) && g.schema.heading(c).meant() == g.schema.value() })
}

// headsBody reports whether the rows from one on have numbers in the header's column of settings.
func (g grid) headsBody(header Row, from int) bool {
	body, column := head(g.Rows[from:], bodyRows), g.settingsColumn(header)
	return countRows(body, func(r Row) bool { return isSetting(r.at(column).content) }) >= leastPoints
}

// overBody returns the rows that may be a header: those up to the first that starts with a number.
func (g grid) overBody() []Row {
	if !g.schema.Measured || g.Headed {
		return nil
	}
	rows := head(g.Rows, sampleRows)
	startsBody := func(r Row) bool {
		return isSetting(r.at(0).content) && r.count(isSetting) > 1 && g.settingsColumn(r) < 0
	}
	if at := slices.IndexFunc(rows, startsBody); at >= 0 {
		return rows[:at]
	}
	return rows[:max(len(rows)-1, 0)]
}

// hasSeriesHeader is true of "VCOM,L0,L64" and "Gray,1,2,3" over rows of numbers.
func hasSeriesHeader(g grid) bool {
	at, _ := g.seriesHeader()
	return at >= 0
}

func (g grid) seriesHeader() (at int, header Row) {
	for at, header := range g.overBody() {
		fits := func(header Row) bool {
			return countRows(head(g.Rows[at+1:], bodyRows), func(r Row) bool { return r.width == header.width }) > 1
		}
		if g.form == bySpaces && !fits(header) { // a name may have a space in it
			header = g.schema.newRow(header.Line, wideGap().Split(strings.TrimSpace(header.source), maxColumns)...)
		}
		numbered := header.count(func(c *content) bool { return hasDigit(c.text) })
		if numbered > 1 && fits(header) && g.headsBody(header, at+1) {
			return at, header
		}
	}
	return -1, Row{}
}

func takeSeriesHeader(g grid) (grid, error) {
	at, header := g.seriesHeader()
	if header.at(0) != g.Rows[at].at(0) { // it was cut again
		g.replace(g.Rows[at], header)
	}
	g.Rows = slices.Concat(g.Rows[:at], []Row{header}, g.Rows[at+1:])
	return g.headedBy(at), nil
}

// seriesTiers returns the last two rows over the numbers, if one has the quantities and the other a name for each series.
func (g grid) seriesTiers() (quantities, names Row, found bool) {
	at := len(g.overBody())
	if at < 2 || g.form == bySpaces {
		return quantities, names, false
	}
	quantities, names = g.Rows[at-1], g.Rows[at-2]
	if g.settingsColumn(quantities) != 0 || quantities.at(0).copy {
		quantities, names = names, quantities
	}
	own := names.with(names.cells[1:])
	isName := func(c *content) bool {
		isNumbered := hasDigit(c.text) && c.kind != unitName
		return !g.schema.hasRole(c) && (isNumbered || g.schema.keyOfHeader(c.text) != ByUnknown)
	}
	namesEach := own.count(isName) == len(g.Rows[at].cells)-1 && len(own.cells) > 1 && allDiffer(own.Texts())
	hasOneQuantity := quantities.with(quantities.cells[1:]).all(func(c *content) bool { return c.text == quantities.at(1).text })
	headsSettings := g.settingsColumn(quantities) == 0 && g.headsBody(quantities, at) && !names.at(0).isNumber()
	return quantities, names, headsSettings && namesEach && hasOneQuantity && !names.has((*content).hasDecimals)
}

func hasSeriesTiers(g grid) bool {
	_, _, found := g.seriesTiers()
	return found
}

// joinSeriesTiers makes one row of them, as in "Gray,K101 Lv,K102 Lv".
func joinSeriesTiers(g grid) (grid, error) {
	at := len(g.overBody())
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

package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
)

// A shape is one way in which a file differs from an upright table under one row of headers.
type shape struct {
	// fits is its precondition. It looks at the pattern of the whole grid, and never at how well
	// another shape would do: one mistyped cell must not make another shape win.
	fits func(grid) bool
	// undo returns the grid without that difference. It does not change the rows that it is given.
	// It enters any cell that it makes in the book, and accounts there for any that it drops.
	undo func(grid) (grid, error)
}

// shapes are undone in this order.
var shapes = []shape{
	{isProgram, refuseProgram},           // levels = [0, 32, 64]
	{hasPairs, cutPairs},                 // V1=9.1 V2=7.1
	{hasSeriesTiers, joinSeriesTiers},    // K101,K102 over or under the quantity
	{hasSeriesHeader, takeSeriesHeader},  // VCOM,L0,L64 over rows of numbers
	{hasLevelPrefixes, dropPrefixes},     // L0, L8, L63
	{columnsFollow, setSideBySide},       // all of one column, then all of the next
	{liesAcross, turnUpright},            // a row of labels over a row of values, wrapped or not
	{hasCommentHeader, liftFromComment},  // # level,luminance
	{hasStackedHeader, unstackHeader},    // Min Typ Max on a line of its own, in pasted text
	{hasHeader, takeHeader},              // from here on, the header is not among the rows
	{isSpaced, placeUnderHeader},         // cells between spaces
	{hasTabRuns, collapseTabs},           // lined up with runs of tabs
	{hasShortRows, shiftShortRows},       // a merged cell is missing from most rows
	{hasMergedUnit, spreadUnit},          // one unit for many rows
	{hasUpperHeader, joinUpperHeader},    // "Voltage (mV)" over Min, Typ and Max
	{hasLowerHeader, joinLowerHeader},    // units under the names
	{hasRowsToRemove, removeRows},        // the rules in rows_rules.go that need only a row
	{hasNoTable, refuseNoTable},          // no shape has helped
	{hasHalves, unfoldHalves},            // the table continues to the right
	{hasSecondHeader, refuseSecondTable}, // its columns may mean something else
}

func (t *Table) reshape() (err error) {
	for _, s := range shapes {
		if !s.fits(t.grid) {
			continue
		}
		if t.grid, err = s.undo(t.grid); err != nil {
			return err
		}
	}
	return nil
}

func hasNoTable(g grid) bool {
	if g.Headed {
		return len(g.Rows) == 0
	}
	return !anyRowHas(g.Rows, isData)
}

func refuseNoTable(g grid) (grid, error) {
	if g.Headed {
		return g, fmt.Errorf("%s:%d: %w under this header", g.Name, g.header.Line, errNoTable)
	}
	if at := slices.IndexFunc(g.Rows, func(r Row) bool { return addressAndValue().MatchString(r.source) }); at >= 0 {
		return g, g.Errorf(g.Rows[at], "%w; if this is a dump of registers, write a comma in place of each %q, under the header register,code", errNoTable, addressAndValue().FindStringSubmatch(g.Rows[at].source)[1])
	}
	return g, fmt.Errorf("%s: %w; expected %s, with a header such as %s",
		g.Name, errNoTable, g.schema.What, g.schema.Example)
}

// isText reports whether the rows are still the lines of a text file.
func (g grid) isText() bool { return g.form != inSheet && !g.turned }

// canFill reports whether every row could be given a cell for each header, at a bounded cost.
func (g grid) canFill() bool { return len(g.Rows)*len(g.header.cells) <= 4*maxCells }

func (g grid) headingAt(index int) heading { return g.schema.heading(g.header.at(index).content) }

// valueColumn returns the first whose header points to the value, or -1.
func (g grid) valueColumn() int {
	return g.header.index(func(c *content) bool { return g.schema.heading(c).meant() == g.schema.value() })
}

var (
	listInProgram   = lazy.Regexp(`^\s*[\w.]+ *(=|<-) *([\w.]+\()?[\[({] *[-\d]`)
	trailingComment = lazy.Regexp(`(%|#|//).*`)
	// addressAndValue matches a line of a register dump, such as 0x00:0x3de.
	addressAndValue = lazy.Regexp(`^\s*\d\w*\s*([:=])\s*\w+\s*$`)
)

func startsList(r Row) bool {
	return strings.ContainsAny(r.source, "[({") && listInProgram().MatchString(r.source)
}

// isProgram is true if a line starts a list, and every line of numbers may be part of one.
func isProgram(g grid) bool {
	outsideList := func(r Row) bool {
		code := strings.TrimSpace(trailingComment().ReplaceAllString(r.source, ""))
		return r.has(isNumber) && !startsList(r) && strings.TrimRight(code, ",;])}") == code
	}
	return slices.ContainsFunc(head(g.Rows, sampleRows), startsList) && !slices.ContainsFunc(g.Rows, outsideList)
}

func refuseProgram(g grid) (grid, error) {
	return g, g.Errorf(g.Rows[slices.IndexFunc(g.Rows, startsList)], "this is program text with a list in it, and no table; write the numbers in columns, under a header such as %s", g.schema.Example)
}

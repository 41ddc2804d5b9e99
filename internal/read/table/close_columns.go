package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
)

// This file judges the numbers in a column that was not read.

// An unread column is its numbers in the rows that were used.
type unread struct {
	*Table
	heading
	index   int
	numbers Row
	apart   bool // an empty column parts it from the table, and no label stands out there
}

// skippedColumns are the reasons to skip one without a warning. The first that applies names it.
var skippedColumns = []struct {
	as      string
	applies func(unread) bool
}{
	{"column that was not chosen", unread.wasNotChosen},
	{"another quantity", unread.namesAnotherQuantity},
	{asRemark, unread.hasFootnoteMarks},
	{"row or pin number", unread.countsRows},
	{"beside the table", func(u unread) bool { return u.apart && u.title() == "" }},
	{"setting", unread.isSetting},
	{"figure of the series", func(u unread) bool { return u.HasSeriesColumns() && isNoSeries(u.title()) }},
}

func (u unread) title() string { return u.header.at(u.index).text }

func (u unread) wasNotChosen() bool {
	return slices.ContainsFunc(u.schema.choices, func(c Choice) bool {
		inOrder := c.Header == "" && len(u.schema.choices) > 1
		return inOrder || c.Role == cmp.Or(u.meant(), u.schema.value())
	})
}

func (u unread) namesAnotherQuantity() bool {
	known := slices.Contains(u.schema.Beside, strings.Join(headerWords(u.title()), ""))
	return known || !slices.Contains([]topic{unknownTopic, remarks}, u.topic)
}

// hasFootnoteMarks takes 1,2 for two of them, in a table with decimal points.
func (u unread) hasFootnoteMarks() bool {
	areLists := u.mark == units.Point && u.form == bySpaces && !strings.Contains(u.numbers.Text(), ".")
	return u.topic == remarks && (areLists || !u.numbers.HasDecimals())
}

func (u unread) countsRows() bool {
	switch role := u.meant(); {
	case u.numbers.HasDecimals(), u.schema.numeric(role):
		return false
	case role != "":
		return u.Labelled() || u.Has(role) || !u.schema.has(Channel)
	}
	beforeValue := u.index < u.column(u.schema.value()).index
	isCounter := u.title() == "#" || u.title() == "" && countsUp(u.numbers)
	return beforeValue && isCounter
}

// isSetting is true of one number throughout, under a header that the values might have had.
func (u unread) isSetting() bool {
	same := u.numbers.all(func(c *content) bool { return c.text == u.numbers.first().text })
	return same && len(u.numbers.cells) > 2 && u.schema.needs(u.role)
}

func (t *Table) closeNumbers(columns []Row) {
	beyond := t.firstEmptyColumn()
	for index, numbers := range columns {
		if numbers.isEmpty() {
			continue
		}
		u := unread{t, t.headingAt(index), index, numbers, index > beyond}
		u.close()
	}
}

func (u unread) close() {
	for _, rule := range skippedColumns {
		if rule.applies(u) {
			u.PassRow(u.numbers, rule.as)
			return
		}
	}
	role, title := u.meant(), u.place(either(u.header.at(u.index), u.numbers.first()))
	switch {
	case u.schema.numeric(role) && u.Heading(role) != "":
		u.GuessRow(u.numbers, "Both %s and %s on %s could be the %s. The first was used; choose with {columns}.",
			show.Quote(u.Heading(role)), show.Quote(u.title()), title, role)
	case u.title() == "", u.topic == remarks:
		c := either(u.numbers.at(u.numbers.index((*content).hasDecimals)), u.numbers.first())
		u.GuessRow(u.numbers, "%s on %s is in no column that is read, and was skipped. Give its column a header that says what it is, or delete it.", show.Quote(c.text), u.place(c))
	default:
		u.GuessRow(u.numbers, "The numbers under %s on %s were skipped, as that header is not known. If they count, name the column with {columns}; if not, call it note or delete it.",
			show.Quote(u.title()), title)
	}
}

// firstEmptyColumn returns the first after those that are read. If a label stands out there, the
// table may go on, and none is.
func (t *Table) firstEmptyColumn() int {
	edge := 0
	for _, c := range t.columns {
		edge = max(edge, c.index+1)
	}
	used := make([]bool, max(widest(t.Rows), len(t.header.cells), edge)+1)
	for _, r := range append([]Row{t.header}, t.Rows...) {
		for i := edge; i < len(r.cells); i++ {
			if r.at(i).isLabel() {
				return len(used)
			}
			used[i] = used[i] || r.at(i).filled()
		}
	}
	return edge + slices.Index(used[edge:], false)
}

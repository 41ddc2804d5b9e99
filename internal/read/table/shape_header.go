package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file finds the header among the rows.

func hasHeader(g grid) bool { return !g.paired && !g.Headed && g.findHeader() >= 0 }

func takeHeader(g grid) (grid, error) { return g.headedBy(g.findHeader()), nil }

func (g grid) headedBy(at int) grid {
	g.Titles = slices.Concat(g.Titles, g.Rows[:at])
	g.Headed, g.header, g.Rows = true, g.Rows[at], g.Rows[at+1:]
	g.account(Used, asHeader, g.header.cells...)
	return g
}

// looksLikeData is true of a row of numbers alone, or of numbers and a label.
func looksLikeData(r Row) bool { return r.has(isNumber) && (r.all(isValueOrDash) || r.has(isLabel)) }

// findHeader returns the row that names the most roles, or -1.
func (g grid) findHeader() int {
	best, bestRoles, afterData := -1, 0, false
	for i, r := range head(g.Rows, sampleRows) {
		// One known word is too little after data, or in a line of prose. A lone V is a unit.
		least := 1
		if afterData || g.mayBeProse(r) {
			least = 2
		}
		if roles := g.schema.roles(r); roles >= least && roles > bestRoles {
			best, bestRoles = i, roles
		}
		afterData = afterData || looksLikeData(r)
	}
	if best < 0 || g.isTitleOverColumns(best) {
		return g.findUnknownHeader()
	}
	return best
}

// mayBeProse is false for "Grey Min Typ Max", whose words all belong in a header.
func (g grid) mayBeProse(r Row) bool {
	isKnown := func(c *content) bool {
		h := g.schema.heading(c)
		return h.meant() != "" || h.topic != unknownTopic || isTypical(c)
	}
	onlyHeaders := !g.schema.has(Channel) && r.all(isKnown)
	return g.form == bySpaces && len(r.cells) > 2 && !onlyHeaders
}

func isTypical(c *content) bool { return hasAny(headerWords(c.text), vocab.Typical) }

// isTitleOverColumns recognises "Voltage" over rows of two columns, which is no header.
func (g grid) isTitleOverColumns(at int) bool {
	r := g.Rows[at]
	return r.count(isFilled) == 1 && at+1 < len(g.Rows) && len(g.Rows[at+1].cells) > len(r.cells)
}

// firstData returns the first row of the table's body, or -1.
func (g grid) firstData() int {
	return slices.IndexFunc(g.Rows, func(r Row) bool {
		return looksLikeData(r) || g.form != bySpaces && r.has(isNumber)
	})
}

// findUnknownHeader returns the row just over the data if it says anything of a column, as
// "Drive (mV)" and "Time" do, or -1.
func (g grid) findUnknownHeader() int {
	at := g.firstData() - 1
	if at < 0 {
		return -1
	}
	r, data := g.Rows[at], g.Rows[at+1]
	isSentence := len(r.cells) == 1 && len(strings.Fields(r.Text())) > 2
	if len(r.cells) != len(data.cells) || r.has(isLabel) || isSentence {
		return -1
	}
	for i, c := range r.cells {
		h := g.schema.heading(c.content)
		if data.at(i).isNumber() && (g.schema.numeric(h.like) || h.topic.isQuantity()) {
			return at
		}
	}
	return -1
}

// commentMark is what MATLAB, NumPy and gnuplot put before a header.
var commentMark = lazy.Regexp(`^(?:#+|//|%+ )\s*(?:(?i:columns?|fields?|format) ?: ?)?`)

// commentHeader returns a comment over the data that has a name for each column, and the names.
// A table of one value and its label needs none, and a title could pass for one.
func (g grid) commentHeader() (comment, header Row) {
	at := g.firstData()
	if at < 0 || len(g.Rows[at].cells) < 2 {
		return comment, header
	}
	data := g.Rows[at]
	if slices.ContainsFunc(head(g.Rows[:at], sampleRows), g.isUsualHeader) {
		return comment, header
	}
	for _, r := range slices.Concat(head(g.Comments, sampleRows), head(g.Rows[:at], sampleRows)) {
		text := strings.TrimSpace(r.source)
		if r.outside {
			text = r.Text()
		}
		mark := commentMark().FindString(text)
		if mark == "" || r.Line >= data.Line {
			continue
		}
		if names := g.namesIn(r.Line, text[len(mark):], len(data.cells)); g.namesAllNeeds(names, data) {
			comment, header = r, names
		}
	}
	return comment, header
}

func (g grid) isUsualHeader(r Row) bool {
	return !strings.HasPrefix(strings.TrimSpace(r.source), "% ") && g.schema.roles(r) > 0
}

// namesIn cuts a text into so many cells, or returns an empty row.
func (g grid) namesIn(line int, text string, count int) Row {
	if len(text) > maxLineOfNames {
		return Row{}
	}
	atMarks := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;|\t", r) })
	for _, texts := range [][]string{atMarks, textsOf(g.schema.cut(text, false)), strings.Fields(text)} {
		if len(texts) == count {
			return g.schema.newRow(line, texts...)
		}
	}
	return Row{}
}

const maxLineOfNames = 1000

func (g grid) namesAllNeeds(names, data Row) bool {
	for _, role := range g.schema.Needs {
		if !data.at(names.index(func(c *content) bool { return g.schema.heading(c).meant() == role })).isNumber() {
			return false
		}
	}
	hasChoice := len(g.schema.Needs) > 1 || data.count(isNumber) > 1 && len(data.cells) > 2
	return hasChoice && !names.has(isData)
}

func hasCommentHeader(g grid) bool {
	if !g.isText() || g.paired || g.Headed {
		return false
	}
	_, header := g.commentHeader()
	return !header.isEmpty()
}

func liftFromComment(g grid) (grid, error) {
	comment, header := g.commentHeader()
	isIt := func(r Row) bool { return r.Line == comment.Line }
	at := g.firstData()
	g.replace(comment, header)
	g.Comments = slices.DeleteFunc(slices.Clone(g.Comments), isIt)
	g.Titles = slices.DeleteFunc(slices.Concat(g.Titles, g.Rows[:at]), isIt)
	g.Rows = append([]Row{header}, g.Rows[at:]...)
	g.Note("The header was taken from the comment on line %d.", comment.Line)
	return g, nil
}

// secondHeader returns a row that heads other columns than the first header does, or -1.
func (g grid) secondHeader() int {
	value := g.valueColumn()
	return slices.IndexFunc(g.Rows, func(r Row) bool {
		return r.Doubt == nil && g.schema.hasRole(r.at(value).content) && g.schema.roles(r) > 1
	})
}

func hasSecondHeader(g grid) bool { return g.Headed && g.secondHeader() >= 0 }

func refuseSecondTable(g grid) (grid, error) {
	return g, g.Errorf(g.Rows[g.secondHeader()], "a second table with other headers starts here; give one table")
}

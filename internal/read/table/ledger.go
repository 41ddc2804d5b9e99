package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
)

// This file keeps the account of every filled cell.

// A State says what became of a cell.
type State string

// The states. A cell is Unread only in the ledger of a read that ended in an error.
const (
	Unread      State = ""
	Used        State = "used"
	SkippedCell State = "skipped"
	Guessed     State = "guessed"
	Refused     State = "refused"
)

// A Ledger is how a file was understood.
type Ledger struct {
	Name string    // of the file, and of the sheet if there is one
	Rows [][]Entry // the filled cells, line by line, as they stand in the file

	Roles  []Role // that a column of this kind of table can be given
	Series Found
}

// An Entry is one filled cell.
type Entry struct {
	Text         string
	Line, Column int // from 1
	Place        int // the column of the upright table, as a [Choice] counts it; 0 outside the table
	State        State
	As           string // the role that it was used in, or the rule that skipped it
	Reason       error  // why it was guessed or refused
}

type verdict struct {
	state  State
	as     string
	reason error
}

// Names under which several stages account for cells.
const (
	asTitle    = "title"
	asComment  = "comment"
	asRemark   = "remark"
	asHeader   = "header"
	asNoValue  = "no value"
	asMerged   = "merged cell"
	asChosen   = "your choice"
	asOtherPin = "another pin"
	asLeftOut  = "left out"
)

// A book has every cell of the file, and all that there is to say of them.
type book struct {
	Notes []string

	entered  []*cell
	verdicts map[verdict]*verdict
	guesses  []error
}

func (b *book) enter(rows ...Row) {
	for _, r := range rows {
		for _, c := range r.cells {
			if c.filled() {
				b.entered = append(b.entered, c)
			}
		}
	}
}

// replace enters rows that were cut from the same text as old, in its place.
func (b *book) replace(old Row, rows ...Row) {
	for _, c := range old.packed().cells {
		c.replaced = true
	}
	b.enter(rows...)
}

// account gives a verdict to the cells that have none.
func (b *book) account(state State, as string, cells ...*cell) {
	key := verdict{state: state, as: as}
	if b.verdicts[key] == nil {
		b.verdicts[key] = new(key)
	}
	for _, c := range cells {
		if c.filled() && c.verdict == nil {
			c.verdict = b.verdicts[key]
		}
	}
}

// UseRow records that a row outside the columns, such as a title, gave something.
func (b *book) UseRow(r Row, as string) {
	for _, c := range r.cells {
		if c.verdict != nil && c.state == SkippedCell {
			c.verdict = nil
		}
	}
	b.account(Used, as, r.cells...)
}

// PassRow skips what is left of a row, by the named rule.
func (b *book) PassRow(r Row, rule string) { b.account(SkippedCell, rule, r.cells...) }

// GuessRow is like [Table.Guess], for a row that is left out. One warning a row is enough.
func (b *book) GuessRow(r Row, format string, args ...any) {
	if first := r.first(); first.verdict == nil || first.state != Guessed {
		b.guess(asLeftOut, r.cells, format, args...)
	}
}

func (b *book) guess(as string, cells []*cell, format string, args ...any) {
	v := &verdict{Guessed, as, say.Errorf(format, args...)}
	for _, c := range cells {
		if c.filled() {
			c.verdict = v
		}
	}
	b.guesses = append(b.guesses, v.reason)
}

// Note adds a line to what the report says of the input.
func (b *book) Note(format string, args ...any) {
	b.Notes = append(b.Notes, say.Sprintf(format, args...))
}

const maxWarnings = 20

func (b *book) warnings() (warnings []string) {
	for _, guess := range head(b.guesses, maxWarnings) {
		warnings = append(warnings, say.Word(guess, say.Flag))
	}
	if more := len(b.guesses) - maxWarnings; more > 0 {
		warnings = append(warnings, fmt.Sprintf("The reader made %d more guesses.", more))
	}
	return warnings
}

// head returns the first n of a list, or all of a shorter one.
func head[T any](list []T, n int) []T { return list[:min(len(list), n)] }

// ledger returns the account, with the place that err names as refused.
func (t *Table) ledger(err error) Ledger {
	places := map[*cell]int{}
	for _, r := range append([]Row{t.header}, t.Rows...) {
		for i, c := range r.cells {
			places[c] = i + 1
		}
	}
	at, placed := errors.AsType[*Error](err)
	var all []Entry
	for _, c := range t.entered {
		v := cmp.Or(c.verdict, &verdict{})
		if placed && at.covers(c) {
			v = &verdict{Refused, v.as, at.Err}
		}
		if !c.replaced {
			all = append(all, Entry{c.text, int(c.line), int(c.column), places[c], v.state, v.as, v.reason})
		}
	}
	l := Ledger{Name: t.Name, Rows: byLine(all), Series: t.found}
	for _, h := range t.schema.Headings {
		l.Roles = append(l.Roles, h.Role)
	}
	return l
}

// afterCells is the column of a comment that follows the cells of its line.
const afterCells = maxColumns + 1

func byLine(all []Entry) (lines [][]Entry) {
	slices.SortStableFunc(all, func(a, b Entry) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	var last Entry
	for _, e := range all {
		if e.Line != last.Line {
			lines, last = append(lines, nil), Entry{}
		}
		if e.Column == afterCells {
			e.Column = last.Column + 1
		}
		lines[len(lines)-1], last = append(lines[len(lines)-1], e), e
	}
	return lines
}

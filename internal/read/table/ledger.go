package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file keeps the account of every filled cell.

// A State says what became of a cell.
type State string

// The states. A cell is Unread only in the ledger of a read that ended in an error.
const (
	Unread     State = ""
	Used       State = "used"
	PassedOver State = "passed over"
	Guessed    State = "guessed"
	Refused    State = "refused"
)

// A Ledger is how a file was understood.
type Ledger struct {
	Name string    // of the file, and of the sheet if there is one
	Rows [][]Entry // the filled cells, line by line, as they stand in the file

	Roles []Role // that a column of this kind of table can be given
}

// An Entry is one filled cell.
type Entry struct {
	Text         string
	Line, Column int // from 1
	Place        int // the column of the upright table, as a [Choice] counts it; 0 outside the table
	State        State
	As           string // the role that it was used in, or the rule that passed it over
	Reason       error  // why it was guessed or refused
}

// An Error is bad input at one place.
type Error struct {
	File         string
	Line, Column int // from 1; Column is 0 if the whole line is meant
	Err          error

	where string // if the line alone does not find it
}

func (e *Error) Error() string { return fmt.Sprintf("%s:%d: %v%s", e.File, e.Line, e.Err, e.where) }
func (e *Error) Unwrap() error { return e.Err }

// An entry is an Entry, kept small.
type entry struct {
	text         string
	line, column int32
	span         int16 // how many more columns it is merged over
	copy         bool  // it is the lower part of a merged cell
	*verdict           // nil until it is accounted for
}

type verdict struct {
	state  State
	as     string
	reason error
}

// Rules that the table itself passes cells over by. A reader may name more.
const (
	asTitle   = "title"
	asComment = "comment"
	asRemark  = "remark"
	asHeader  = "header"
)

// account gives a verdict to the entries that have none.
func (t *Table) account(state State, as string, entries ...*entry) {
	key := verdict{state: state, as: as}
	v := t.verdicts[key]
	if v == nil {
		v = new(key)
		t.verdicts[key] = v
	}
	for _, e := range entries {
		if e != nil && e.verdict == nil {
			e.verdict = v
		}
	}
}

// Use returns a row's cell in the column with the role, and records that it was used.
func (t *Table) Use(r Row, role Role) string {
	t.account(Used, string(role), r.entry(t.column(role).index))
	return t.Cell(r, role)
}

// UseRow records that a row outside the columns, such as a title, gave something.
func (t *Table) UseRow(r Row, as string) {
	v := &verdict{state: Used, as: as}
	for _, e := range r.entries {
		if e != nil && (e.verdict == nil || e.state == PassedOver) {
			e.verdict = v
		}
	}
}

// Pass passes over one cell by the named rule.
func (t *Table) Pass(r Row, role Role, rule string) {
	t.account(PassedOver, rule, r.entry(t.column(role).index))
}

// PassRow passes over what is left of a row by the named rule.
func (t *Table) PassRow(r Row, rule string) { t.account(PassedOver, rule, r.entries...) }

// Guess records a reasonable guess about a cell, which is a warning. The message must name the
// place: see [Table.Where].
func (t *Table) Guess(r Row, role Role, format string, args ...any) {
	t.guess(string(role), []*entry{r.entry(t.column(role).index)}, format, args...)
}

// GuessRow is like Guess, for a row that is left out. One warning a row is enough.
func (t *Table) GuessRow(r Row, format string, args ...any) {
	if first := r.first(); first == nil || first.verdict == nil || first.state != Guessed {
		t.guess("left out", r.entries, format, args...)
	}
}

const maxWarnings = 20

func (t *Table) guess(as string, entries []*entry, format string, args ...any) {
	v := &verdict{Guessed, as, say.Errorf(format, args...)}
	for _, e := range entries {
		if e != nil {
			e.verdict = v
		}
	}
	t.guesses = append(t.guesses, v.reason)
}

func (t *Table) warnings() (warnings []string) {
	for _, guess := range t.guesses[:min(len(t.guesses), maxWarnings)] {
		warnings = append(warnings, say.Word(guess, say.Flag))
	}
	if more := len(t.guesses) - maxWarnings; more > 0 {
		warnings = append(warnings, fmt.Sprintf("The reader made %d more guesses.", more))
	}
	return warnings
}

// Note adds a line to what the report says of the input.
func (t *Table) Note(format string, args ...any) {
	t.Notes = append(t.Notes, say.Sprintf(format, args...))
}

// Where names the place of a row's cell: "line 3", or "cell B3" in a workbook.
func (t *Table) Where(r Row, role Role) string {
	return t.place(cmp.Or(r.entry(t.column(role).index), r.first(), &entry{line: int32(r.Line), column: 1}))
}

func (t *Table) place(e *entry) string {
	switch {
	case t.kind == sheet:
		return fmt.Sprintf("line %d (cell %s)", e.line, workbook.CellName(int(e.column)-1, int(e.line)))
	case t.turned || t.kind == array:
		return fmt.Sprintf("line %d, column %d", e.line, e.column)
	}
	return fmt.Sprintf("line %d", e.line)
}

// Errorf refuses a row.
func (t *Table) Errorf(r Row, format string, args ...any) error {
	if first := r.first(); first != nil && t.turned && !r.outside { // the row is a column of the file
		return t.refuse(first, format, args...)
	}
	return &Error{File: t.Name, Line: r.Line, Err: say.Errorf(format, args...)}
}

// CellErrorf refuses a row's cell in the column with the role, or the row if that cell is empty.
func (t *Table) CellErrorf(r Row, role Role, format string, args ...any) error {
	if e := r.entry(t.column(role).index); e != nil {
		return t.refuse(e, format, args...)
	}
	return t.Errorf(r, format, args...)
}

func (t *Table) refuse(e *entry, format string, args ...any) error {
	err := &Error{File: t.Name, Line: int(e.line), Column: int(e.column), Err: say.Errorf(format, args...)}
	if t.kind == sheet {
		err.where = " (cell " + workbook.CellName(err.Column-1, err.Line) + ")"
	} else if t.turned {
		err.where = fmt.Sprintf(" (column %d)", e.column)
	}
	return err
}

// close is the one way out of a read. It applies the rules that hold for every kind of table, and
// refuses the first cell that is still not accounted for.
func (t *Table) close() error {
	if err := t.closeTitles(); err != nil {
		return err
	}
	t.closeColumns()
	for _, r := range t.grid {
		for _, e := range r.entries {
			switch {
			case e == nil || e.verdict != nil || e.text == "":
			case e.copy:
				t.account(PassedOver, "merged cell", e)
			default:
				return t.refuse(e, "%s is neither a value in its column nor a title or a remark; move it to its column, delete it, or start the line with #",
					show.Quote(e.text))
			}
		}
	}
	return nil
}

// ledger returns the account, with the place that err names as refused.
func (t *Table) ledger(err error) Ledger {
	var all []Entry
	at, _ := errors.AsType[*Error](err)
	places := map[*entry]int{}
	for _, r := range append([]Row{t.header}, t.Rows...) {
		for i, e := range r.entries {
			places[e] = i + 1
		}
	}
	for _, r := range t.grid {
		for _, e := range r.entries {
			if e == nil || e.text == "" {
				continue
			}
			v := cmp.Or(e.verdict, &verdict{})
			if at != nil && at.Line == int(e.line) && (at.Column == 0 || at.Column == int(e.column)) {
				v = &verdict{Refused, v.as, at.Err}
			}
			all = append(all, Entry{e.text, int(e.line), int(e.column), places[e], v.state, v.as, v.reason})
		}
	}
	slices.SortStableFunc(all, func(a, b Entry) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	l, from := Ledger{Name: t.Name}, 0
	for _, h := range t.schema.Headings {
		l.Roles = append(l.Roles, h.Role)
	}
	for i := range all {
		if all[i].Column == maxColumns && all[i].As == asComment { // it follows the cells of its line
			if all[i].Column = 1; i > from {
				all[i].Column = all[i-1].Column + 1
			}
		}
		if i+1 == len(all) || all[i+1].Line != all[i].Line {
			l.Rows, from = append(l.Rows, all[from:i+1:i+1]), i+1
		}
	}
	return l
}

// Package table is the one reader of users' tables. It finds the rows and columns in a text
// file or a workbook; what they mean is up to the caller's [Schema].
//
// Every filled cell is accounted for. It is used, or passed over by a rule that names what it is,
// or the subject of a guess, which is a warning. [Read] refuses any other. docs/input.md gives the rules.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// Options are the user's word on what cannot be guessed.
type Options struct {
	Encoding, Sheet string
	Columns         []Choice
	Skip            []int // lines of the file that are no part of the table
	// Ledger, if not nil, is given the account of each table that is read, also if it is refused.
	// A batch calls it from several goroutines.
	Ledger func(Ledger)
}

// A Source is a file that has been decoded: a workbook's sheets, or text in each encoding that fits.
type Source struct {
	Name     string
	Sheets   []workbook.Sheet
	Readings []textenc.Reading
}

// A Table is the rows under a header, and the meaning of the columns.
type Table struct {
	Name     string // of the file, and of the sheet if there is one
	Rows     []Row
	Titles   []Row // the rows outside the table
	Comments []Row
	Headed   bool
	Notes    []string

	schema  Schema
	columns []column
	header  Row
	mark    units.Mark
	kind    byte // the delimiter, or one of the three below
	turned  bool
	beyond  *int // the first empty column after the table, once it has been looked for

	grid     []Row // as in the file
	verdicts map[verdict]*verdict
	guesses  []error
}

const spaces, sheet, array = ' ', 'x', '{'

// maxCells bounds one table. It counts the empty cells before a filled one too.
const maxCells = 200_000

var errTooManyCells = errors.New("more than 200,000 cells, counting the empty ones before a filled one, which is the limit; copy the table to a new file")

func newTable(name string, s Schema) *Table {
	return &Table{Name: name, schema: s, verdicts: map[verdict]*verdict{}}
}

// A Report is what there is to say of a table that was read.
type Report struct {
	Name            string
	Notes, Warnings []string
}

// Read finds the table in a file and hands it to read, which takes what it needs with
// [Table.Number] and the like, and passes over the rest by name. Errors begin with the file's name.
func Read(f Source, s Schema, o Options, read func(*Table) error) (Report, error) {
	s.skip = o.Skip
	t, err := find(f, s.prepared(o.Columns), o.Sheet)
	if err == nil {
		if err = read(t); err != nil {
			err = cmp.Or(t.closeTitles(), err) // a row that has strayed is the likelier cause
		}
	}
	if err == nil {
		err = t.close()
	}
	if t == nil {
		t = newTable(f.Name, s)
	}
	for _, guess := range t.guesses[:min(len(t.guesses), 2)] {
		if err != nil { // it may be the cause
			err = say.Errorf("%w. Before that: %v", err, guess)
		}
	}
	if o.Ledger != nil {
		o.Ledger(t.ledger(err))
	}
	return Report{t.Name, t.Notes, t.warnings()}, err
}

// find returns as much of the table as it found, if any, even with an error.
func find(f Source, s Schema, sheet string) (*Table, error) {
	switch len(f.Readings) {
	case 0:
		return readWorkbook(f.Name, f.Sheets, s, sheet)
	case 1:
		return readText(f.Name, f.Readings[0].Text, s)
	}
	return readLegacy(f.Name, f.Readings, s)
}

// readLegacy reads a file in each code page that fits it, and takes the reading that makes the
// most sense. Where another makes as much, the rows that differ are in doubt.
func readLegacy(name string, readings []textenc.Reading, s Schema) (*Table, error) {
	type candidate struct {
		*Table
		encoding string
		sense    int
	}
	var all []candidate
	var first *Table
	var firstErr error
	for _, reading := range readings {
		t, err := readText(name, reading.Text, s)
		if errors.Is(err, workbook.ErrTooManyRows) {
			return nil, err
		}
		if first, firstErr = cmp.Or(first, t), cmp.Or(firstErr, err); err == nil {
			all = append(all, candidate{t, reading.Encoding, t.sense()})
		}
	}
	if all == nil {
		return first, firstErr
	}
	best := slices.MaxFunc(all, func(a, b candidate) int { return a.sense - b.sense })
	for _, other := range all {
		if other.sense < best.sense {
			continue
		}
		if err := best.doubtAgainst(other.Table, say.Errorf("the file is not UTF-8, and this line reads differently as %s and as %s; "+
			"save it as UTF-8, or name the code page with {encoding}", best.encoding, other.encoding)); err != nil {
			return best.Table, err
		}
	}
	return best.Table, nil
}

// sense counts what was understood, which tells the right code page from the wrong ones.
func (t *Table) sense() int {
	sense := len(t.columns) + t.schema.roles(t.header)
	for _, c := range t.columns {
		if c.unit != (units.Unit{}) {
			sense++
		}
		if t.schema.heading(t.header.Cell(c.index)).like != "" {
			sense++
		}
	}
	for _, r := range t.Rows {
		sense += t.schema.sense(r.Cells)
	}
	return sense
}

// doubtAgainst marks the rows that another reading, just as sensible, has otherwise.
func (t *Table) doubtAgainst(other *Table, doubt error) error {
	if !slices.Equal(t.columns, other.columns) || len(t.Rows) != len(other.Rows) {
		return t.Errorf(t.Rows[0], "%w", doubt)
	}
	for i, r := range t.Rows {
		if slices.ContainsFunc(t.columns, func(c column) bool { return r.Cell(c.index) != other.Rows[i].Cell(c.index) }) {
			t.Rows[i].Doubt = cmp.Or(r.Doubt, doubt)
		}
	}
	return nil
}

// Outside returns the titles, the comments and the header, where a file may state its conditions.
func (t *Table) Outside() []Row {
	return slices.Concat(t.Titles, t.Comments, []Row{t.header})
}

func (t *Table) fileError(err error) error { return fmt.Errorf("%s: %w", t.Name, err) }

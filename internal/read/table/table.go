// Package table is the one reader of users' tables. It finds the rows and columns in a text
// file or a workbook; what they mean is up to the caller's [Schema].
//
// It works in stages, and each has files of its own:
//
//	split_*.go    bytes → rows of cells
//	cell.go       each cell gets its type, once
//	shape*.go     any shape of table → an upright one, under its header
//	columns*.go   each column gets its role
//	rows*.go      each row is taken, skipped or refused, by one table of rules
//	series*.go    a table of measurements → its series
//	values.go     the caller takes its numbers
//	close.go      what is left must be explained
//
// Every filled cell is accounted for. It is used, or skipped by a rule that names what it is, or the
// subject of a guess, which is a warning. [Read] refuses any other. docs/input.md gives the rules.
package table

import (
	"cmp"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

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
	SeriesAre       Key   // ByUnit or ByRun, or "" to leave that to their names
	// OutOfReach says that the options for a sheet and columns are another file's, so no hint names them.
	OutOfReach bool
	// Applied, if not nil, records which of those two have had an effect.
	Applied *Applied
	// Ledger, if not nil, is given the account of each table that is read, also if it is refused.
	// A batch calls it from several goroutines.
	Ledger func(Ledger)
}

// Applied is shared by the reads of one command, which may run at once.
type Applied struct {
	Sheet atomic.Bool
	roles sync.Map
}

// Role reports whether a table had a column of that kind to choose.
func (a *Applied) Role(role Role) bool {
	_, applied := a.roles.Load(role)
	return applied
}

func (a *Applied) record(f Source, s *Schema) {
	if a == nil {
		return
	}
	if f.Sheets != nil {
		a.Sheet.Store(true)
	}
	for _, c := range s.choices {
		a.roles.Store(c.Role, true)
	}
}

// A Source is a file that has been decoded: a workbook's sheets, or text in each encoding that fits.
type Source struct {
	Name     string
	Sheets   []workbook.Sheet
	Readings []textenc.Reading
}

// A form says how the cells were told apart: a separator, or one of those below.
type form byte

const (
	bySpaces form = ' '
	rebuilt  form = '=' // a shape has made the cells, so the separator no longer applies
	inSheet  form = 'x'
	inArray  form = '{'
)

// A grid is the rows of a file on their way to being an upright table.
type grid struct {
	Name     string // of the file, and of the sheet if there is one
	Rows     []Row
	Titles   []Row // the rows outside the table
	Comments []Row
	Headed   bool

	header Row
	form   form
	turned bool
	paired bool // its rows are name=value pairs, so none is a header
	schema *Schema
	*book
}

// A Table is the rows under a header, and the meaning of the columns.
type Table struct {
	grid
	columns []column
	mark    units.Mark

	keys      []int // the columns that name its series
	sheetTags []Tag // if other sheets have series too
	found     Found
}

func newTable(name string, s *Schema) *Table {
	return &Table{grid: grid{Name: name, schema: s, book: &book{verdicts: map[verdict]*verdict{}}}}
}

const (
	maxCells   = 200_000 // of one table, with the empty ones before a filled one
	maxColumns = 16384   // as many as a worksheet has
	sampleRows = 200     // the separator and the header are looked for in this many
)

var errTooManyCells = errors.New("more than 200,000 cells, counting the empty ones before a filled one, which is the limit; copy the table to a new file")

// A Report is what there is to say of a table that was read.
type Report struct {
	Name            string
	Notes, Warnings []string
}

// Report returns what has been said of the table.
func (t *Table) Report() Report { return Report{t.Name, t.Notes, t.warnings()} }

// Read finds the table in a file and hands it to read, which takes what it needs with
// [Table.Number] and the like, and skips the rest by name. Errors begin with the file's name.
func Read(f Source, s Schema, o Options, read func(*Table) error) (Report, error) {
	tables, err := ReadSheets(f, s, o, func(all []*Table) error { return read(all[0]) })
	return tables[0].Report(), err
}

// ReadSheets is like Read, for a schema that is Measured: each sheet of a workbook may have such a table.
// It returns one table at least, even with an error.
func ReadSheets(f Source, s Schema, o Options, read func([]*Table) error) ([]*Table, error) {
	schema := s.prepared(o)
	tables, err := find(f, schema, o.Sheet)
	if tables[0] == nil {
		tables[0] = newTable(f.Name, schema)
	}
	if err == nil {
		err = readAndClose(tables, read)
	}
	shown := tableOf(err, tables)
	if err != nil {
		err = shown.withCause(err)
	} else {
		o.Applied.record(f, schema)
	}
	if o.Ledger != nil {
		o.Ledger(shown.ledger(err))
	}
	return tables, err
}

// tableOf returns the table that an error is about, or else the first.
func tableOf(err error, tables []*Table) *Table {
	at, placed := errors.AsType[*Error](err)
	return tables[max(slices.IndexFunc(tables, func(t *Table) bool { return placed && t.Name == at.File }), 0)]
}

// find returns as much as it found, even with an error. If that is nothing, its one table is nil.
func find(f Source, s *Schema, sheet string) ([]*Table, error) {
	switch len(f.Readings) {
	case 0:
		return readWorkbook(f.Name, f.Sheets, s, sheet)
	case 1:
		return only(readText(f.Name, f.Readings[0].Text, s))
	}
	return only(readLegacy(f.Name, f.Readings, s))
}

func only(t *Table, err error) ([]*Table, error) { return []*Table{t}, err }

// layOut takes the rows of a file through the shapes, and gives the columns their roles.
func (t *Table) layOut(rows []Row) error {
	t.Rows = rows
	if err := t.reshape(); err != nil {
		return err
	}
	if err := t.assignColumns(); err != nil {
		return err
	}
	t.centreMerged()
	t.adoptTitleUnits()
	t.surveyUnits()
	t.doubtSplitNumbers()
	t.doubtGaps()
	return nil
}

func readAndClose(tables []*Table, read func([]*Table) error) error {
	err := read(tables)
	for _, t := range tables {
		err = cmp.Or(t.closeTitles(), err) // a row that has strayed is the likelier cause
	}
	for i := 0; err == nil && i < len(tables); i++ {
		err = tables[i].close()
	}
	return err
}

// withCause adds to a refusal what may have led to it.
func (t *Table) withCause(err error) error {
	for _, guess := range head(t.guesses, 2) {
		err = say.Errorf("%w. Before that: %v", err, guess)
	}
	return err
}

// Outside returns the titles, the comments and the header, where a file may state its conditions.
func (t *Table) Outside() []Row {
	return slices.Concat(t.Titles, t.Comments, []Row{t.header})
}

// InWorkbook reports whether the cells are stored values, which may be shown otherwise.
func (t *Table) InWorkbook() bool { return t.form == inSheet }

// IsArray reports whether the rows are the elements of a C array.
func (t *Table) IsArray() bool { return t.form == inArray }

package read

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file decodes a file, and tells from its headers what kind of table it has.

// maxLegacyBytes bounds a table that has to be read once in each code page.
const maxLegacyBytes = 128 << 10

// Decode unpacks a workbook, or decodes text. Of a DisplayCAL report or an ICC profile it gives the
// readings inside. The encoding may be empty.
func (f File) Decode(encoding string) (s table.Source, err error) {
	s.Name = f.Name
	f.Data, err = embeddedTI3(f.Data)
	switch {
	case err != nil:
	case workbook.Is(f.Data):
		s.Sheets, err = workbook.Read(f.Data)
	case f.IsPDF():
		err = errors.New("this is a PDF; copy its table to a text file or a workbook")
	case len(f.Data) > maxLegacyBytes && encoding == "" && textenc.IsLegacy(f.Data):
		err = say.Errorf("this is a binary file, or more than %d kB of text that is not UTF-8; save it as UTF-8, or name the code page with {encoding}", maxLegacyBytes>>10)
	default:
		s.Readings, err = textenc.Decode(f.Data, encoding)
	}
	if err != nil {
		return s, fmt.Errorf("%s: %w", f.Name, err)
	}
	return s, nil
}

// IsPDF reports whether the file is a PDF.
func (f File) IsPDF() bool { return bytes.HasPrefix(f.Data, []byte("%PDF-")) }

// ErrHoldsCodes is in the error for a table of settings that was read as one of targets.
var ErrHoldsCodes = errors.New("this table contains a tap or a code for each channel, not voltages; `tapgen check` reads it")

// lacking returns the headers of a table that was refused for lack of the column that it needs.
func lacking(err error) []string {
	if e, ok := errors.AsType[*table.NoColumnError](err); ok {
		return e.Headers
	}
	return nil
}

// replaceCause keeps the place of an error.
func replaceCause(err error, format string, args ...any) error {
	at, _ := errors.AsType[*table.Error](err)
	return &table.Error{File: at.File, Line: at.Line, Column: at.Column, Err: say.Errorf(format, args...)}
}

// HasCodes reports whether a table has a column that is headed as taps or codes.
func HasCodes(f table.Source, o table.Options) bool {
	return heads(f, settingsSchema, o) && !isDivider(f, o)
}

// heads reports whether a table names every column that a schema needs.
func heads(f table.Source, s table.Schema, o table.Options) bool {
	return looks(f, s, o, func(t *table.Table) bool {
		return !slices.ContainsFunc(s.Needs, func(role table.Role) bool { return !t.Named(role) })
	})
}

// looks asks a question of a table's columns. It leaves any fault to the reader that follows.
func looks(f table.Source, s table.Schema, o table.Options, is func(*table.Table) bool) (answer bool) {
	o.Ledger, o.Applied = nil, nil
	_, _ = table.Read(f, s, o, func(t *table.Table) error {
		answer = is(t)
		return errOnlyLooked
	})
	return answer
}

var errOnlyLooked = errors.New("the rows were not read")

// A Kind is what a file is for.
type Kind int

// The kinds. A file of targets or settings, a saved design, and whatever else, is a DesignFile.
const (
	DesignFile Kind = iota
	CellFile
	DriverFile
	RampFile
)

// Kind tells by the headers.
func (f File) Kind() Kind {
	s, err := f.Decode("")
	switch none := (table.Options{}); {
	case err != nil:
	case isToolFile(s):
		return RampFile
	case heads(s, cellSchema, none) && !isTargetsWithSeries(s):
		return CellFile
	case heads(s, rampSchema, none):
		return RampFile
	case heads(s, driverSchema, none) && !heads(s, targetsSchema, none) && !heads(s, settingsSchema, none):
		return DriverFile
	}
	return DesignFile
}

// isTargetsWithSeries is true of "Symbol,Voltage,Panel A,Panel B", which has the columns of V-T curves too.
func isTargetsWithSeries(s table.Source) bool {
	return looks(s, cellSchema, table.Options{}, (*table.Table).HasSeriesColumns) &&
		looks(s, targetsSchema, table.Options{}, (*table.Table).Labelled)
}

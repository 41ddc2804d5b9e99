// Package own reads the files that tapgen writes: JSON results, request forms, bus data and its CSV.
// [Open] is the one place that decides whether an input is one of them, or a user's table.
package own

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/workbook"
	"github.com/tapgen/tapgen/internal/stamp"
	"github.com/tapgen/tapgen/part"
)

// A File is all that an input says: a saved design, or else something with a table in it.
type File struct {
	Name  string
	Saved *design.Saved // from a JSON result, a request form or bus data
	Table table.Source  // if Saved is nil
	CSV   *CSV          // if tapgen wrote that table
	JSON  []byte        // of a result, in UTF-8

	Options     []stamp.Value // those that the file gives by name
	LacksSupply bool          // the file is of a kind that states one, but is too old for that
	// Notice, if not nil, is what the user must be told of how the file was read.
	Notice error
}

// Parts finds a part by the name that a file gives.
type Parts func(name string) (*part.Part, error)

// maxSettings is far more than any part has outputs.
const maxSettings = 1000

// Open decodes a file, and reads the design in it if it is a saved one.
func Open(in read.File, o table.Options, parts Parts) (f File, err error) {
	f.Name = in.Name
	if in.IsPDF() {
		return f, f.readPage(in.Data, parts)
	}
	if f.Table, err = in.Decode(o.Encoding); err != nil {
		return f, err
	}
	if f.Table.Readings == nil {
		return f, f.readWorkbook(o.Sheet, parts)
	}
	switch text := f.Table.Readings[0].Text; {
	case isBusData(text):
		err = f.readBus(text, parts)
	case isVerdict(text):
		err = f.errReport()
	case !IsJSON(f.Table):
		err = f.readCSV(o.Sheet)
	case len(f.Table.Readings) > 1:
		err = say.Errorf("%s: this JSON is not UTF-8; save it as UTF-8, or name the code page with {encoding}", f.Name)
	default:
		f.JSON = []byte(text)
		f.Saved, err = design.ParseSaved(f.Name, f.JSON)
	}
	return f, err
}

// IsJSON reports whether a file is meant as a JSON result.
func IsJSON(s table.Source) bool {
	if s.Readings == nil {
		return false
	}
	return strings.HasPrefix(strings.TrimSpace(s.Readings[0].Text), "{") ||
		strings.HasSuffix(strings.ToLower(s.Name), ".json")
}

func (f *File) readWorkbook(sheet string, parts Parts) (err error) {
	f.Saved, f.Options, err = Form(f.Name, f.Table.Sheets, parts)
	switch {
	case f.Saved != nil || err != nil:
		return err
	case sheet == "" && isReview(f.Table.Sheets):
		return f.errReport()
	}
	return f.readCSV(sheet)
}

func isVerdict(text string) bool {
	holds := strings.HasPrefix(text, "HOLDS") && strings.Contains(text[:min(len(text), 200)], ": ")
	return holds || strings.HasPrefix(text, "FAILS: ")
}

func isReview(sheets []workbook.Sheet) bool {
	rows := sheets[0].Rows
	return slices.ContainsFunc(rows[:min(len(rows), 8)], func(r workbook.Row) bool { return isVerdict(r.At(0).Text) })
}

func (f File) errReport() error {
	return fmt.Errorf("%s: this is a report for people, which rounds its figures and is not read back; "+
		"give the JSON or CSV of the same run (-o FILE.json), or the request form", f.Name)
}

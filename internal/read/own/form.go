package own

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/base/words"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/workbook"
	"github.com/tapgen/tapgen/internal/stamp"
)

// Form reads a request form as it stands after any edits, and the customer on its face. It returns nil if the
// workbook is none.
func Form(name string, sheets []workbook.Sheet, parts Parts) (*design.Saved, []stamp.Value, error) {
	var faces []face
	var record strings.Builder
	for _, s := range sheets {
		f := newFace(name, s)
		if f.rows(words.Vreg) != nil && f.rows(words.Output) != nil {
			faces = append(faces, f)
		}
		if f.rows(words.RecordTitle) != nil {
			for _, r := range f.rows(words.RecordKey) {
				record.WriteString(strings.TrimSuffix(strings.TrimPrefix(cell(r, 1), "["), "]"))
			}
		}
	}
	switch {
	case faces == nil && record.Len() == 0:
		return nil, nil, nil
	case record.Len() == 0:
		return nil, nil, say.Errorf("%s: the form has lost its hidden %s sheet; copy the taps to a channel,tap table and "+
			"check that with {vreg}", name, words.RecordSheet)
	case len(faces) != 1:
		return nil, nil, fmt.Errorf("%s: %s with the rows %q and %q in column A; allowed: one",
			name, show.Count(len(faces), "sheet"), words.Vreg, words.Output)
	}
	saved, err := design.ParseSaved(name, []byte(record.String()))
	if err != nil {
		return nil, nil, err
	}
	edited, err := faces[0].readInto(saved)
	if err != nil {
		return nil, nil, err
	}
	if p, err := parts(saved.Part); err == nil && p.Mask != nil {
		faces[0].judge(saved, p, edited)
	} else {
		saved.Settings.Warnings = append(saved.Settings.Warnings, "The form is for a part that is not built in, so only "+
			"VREG, the taps and the targets were read from the visible sheet.")
	}
	return saved, faces[0].customer(), nil
}

// A face is the sheet that the vendor reads.
type face struct {
	file string
	workbook.Sheet
	byLabel map[string][]workbook.Row // in lower case
}

func newFace(file string, s workbook.Sheet) face {
	f := face{file, s, map[string][]workbook.Row{}}
	for _, r := range s.Rows {
		label := strings.ToLower(cell(r, 0))
		f.byLabel[label] = append(f.byLabel[label], r)
	}
	return f
}

func cell(r workbook.Row, i int) string { return strings.TrimSpace(r.At(i).Text) }

func columnOf(heads workbook.Row, head string) int {
	for _, c := range heads.Cells {
		if strings.EqualFold(strings.TrimSpace(c.Text), head) {
			return c.Column
		}
	}
	return -1
}

// rows finds rows by their label, so that rows may be added above them.
func (f face) rows(label string) []workbook.Row { return f.byLabel[strings.ToLower(label)] }

func (f face) row(label string) (workbook.Row, error) {
	rows := f.rows(label)
	if len(rows) != 1 {
		return workbook.Row{}, fmt.Errorf("%s: the form has %s for %s; allowed: one",
			f.file, show.Count(len(rows), "row"), label)
	}
	return rows[0], nil
}

// customer returns the fields that are filled in. A date that a spreadsheet has reworded is left for the user to give.
func (f face) customer() (values []stamp.Value) {
	for _, name := range []string{"name", "company", "address", "date"} {
		row, err := f.row(name)
		text := cell(row, 1)
		if err == nil && name == "date" {
			_, err = time.Parse(time.DateOnly, text)
		}
		if err == nil && text != "" {
			values = append(values, stamp.Value{Name: name, Value: text})
		}
	}
	return values
}

func (f face) number(r workbook.Row, column int, unit units.Unit) (float64, error) {
	value, err := units.Option(cell(r, column), unit)
	if err != nil {
		return 0, &table.Error{File: f.file, Line: r.Number, Column: column + 1,
			Err: fmt.Errorf("%s has %s in cell %s: %w",
				cell(r, 0), show.Quote(cell(r, column)), workbook.CellName(column, r.Number), err)}
	}
	return value, nil
}

func (f face) readInto(saved *design.Saved) (targetsEdited bool, err error) {
	s := &saved.Settings
	row, err := f.row(words.Vreg)
	if err != nil {
		return false, err
	}
	if s.References[0].HighV, err = f.number(row, 1, units.Volt); err != nil {
		return false, err
	}
	if row, err := f.row(words.Fingerprint); err == nil && cell(row, 1) != "" {
		s.Fingerprint = show.Text(cell(row, 1))
	}
	heads, err := f.row(words.Output)
	if err != nil {
		return false, err
	}
	tapColumn, targetColumn := columnOf(heads, words.Tap), columnOf(heads, words.Target)
	if tapColumn < 0 {
		return false, fmt.Errorf("%s:%d: the form has no column %q", f.file, heads.Number, words.Tap)
	}
	targets := design.Table{Name: f.file}
	for i := range s.Outputs {
		o := &s.Outputs[i]
		if row, err = f.row(o.Pin); err != nil {
			return false, err
		}
		tap, err := f.number(row, tapColumn, units.Unit{})
		if err != nil {
			return false, err
		}
		if tap != math.Trunc(tap) || math.Abs(tap) > math.MaxInt32 {
			return false, fmt.Errorf("%s:%d: %s has tap %s; allowed: a whole number",
				f.file, row.Number, o.Pin, show.Number(tap))
		}
		o.Code, o.Line = int(tap), row.Number
		if cell(row, targetColumn) == "" {
			continue
		}
		t := design.Target{Label: cmp.Or(o.Label, o.Pin), CurrentMA: o.CurrentMA, Line: row.Number}
		if t.Volts, err = f.number(row, targetColumn, units.Volt); err != nil {
			return false, err
		}
		targets.Targets, o.Label, o.Unused = append(targets.Targets, t), t.Label, false
	}
	return mergeTargets(saved, targets), nil
}

// mergeTargets lets the face's targets replace the record's if they were edited. The record
// alone knows their tolerances, and every panel of a shared mask.
func mergeTargets(saved *design.Saved, face design.Table) (edited bool) {
	var recorded []design.Target
	for _, t := range saved.Tables {
		recorded = append(recorded, t.Targets...)
	}
	edited = len(saved.Tables) == 0 || len(face.Targets) != len(saved.Tables[0].Targets)
	for i, t := range face.Targets {
		same := func(r design.Target) bool {
			return math.Abs(r.Volts-t.Volts) < 1e-9 && (r.Label == t.Label || len(saved.Tables) > 1)
		}
		edited = edited || !slices.ContainsFunc(recorded, same)
		if k := slices.IndexFunc(recorded, func(r design.Target) bool { return r.Label == t.Label }); k >= 0 {
			face.Targets[i].ToleranceMV = recorded[k].ToleranceMV
		}
	}
	if edited && face.Targets != nil {
		saved.Tables = []design.Table{face}
		saved.Settings.Warnings = append(saved.Settings.Warnings, "The targets on the form were edited after it was "+
			"written; the edited ones were used.")
	}
	return edited && face.Targets != nil
}

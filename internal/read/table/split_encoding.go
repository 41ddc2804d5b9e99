package table

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file chooses the code page of a file that is not UTF-8.

// readLegacy reads a file in each code page that fits it, and takes the reading that makes the
// most sense. Where another makes as much, the rows that differ are in doubt.
func readLegacy(name string, readings []textenc.Reading, s *Schema) (*Table, error) {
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
		first, firstErr = cmp.Or(first, t), cmp.Or(firstErr, err)
		if err == nil {
			all = append(all, candidate{t, reading.Encoding, t.sense()})
		}
	}
	if all == nil {
		return first, firstErr
	}
	best := slices.MaxFunc(all, func(a, b candidate) int { return a.sense - b.sense })
	for _, other := range slices.DeleteFunc(all, func(c candidate) bool { return c.sense < best.sense }) {
		doubt := say.Errorf("the file is not UTF-8, and this line reads differently as %s and as %s; "+
			"save it as UTF-8, or name the code page with {encoding}", best.encoding, other.encoding)
		if err := best.doubtAgainst(other.Table, doubt); err != nil {
			return best.Table, err
		}
	}
	return best.Table, nil
}

// sense counts what was understood, which tells the right code page from the wrong ones.
func (t *Table) sense() int {
	sense := len(t.columns) + t.schema.roles(t.header)
	for _, c := range t.columns {
		if c.hasUnit() {
			sense++
		}
		if t.headingAt(c.index).like != "" {
			sense++
		}
	}
	for _, r := range t.Rows {
		sense += t.schema.sense(r)
	}
	return sense
}

// doubtAgainst marks the rows that another reading, just as sensible, has otherwise.
func (t *Table) doubtAgainst(other *Table, doubt error) error {
	if !slices.Equal(t.columns, other.columns) || len(t.Rows) != len(other.Rows) {
		return t.Errorf(t.Rows[0], "%w", doubt)
	}
	for i, r := range t.Rows {
		differs := func(c column) bool { return r.at(c.index).text != other.Rows[i].at(c.index).text }
		if slices.ContainsFunc(t.columns, differs) {
			t.Rows[i].Doubt = cmp.Or(r.Doubt, doubt)
		}
	}
	return nil
}

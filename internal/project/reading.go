package project

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file says how each of a project's files is read.

// The roles that decide whether the project's own file is a table of targets, or one of settings.
const (
	VoltageRole table.Role = "voltage"
	CodeRole    table.Role = "code"
)

// Choices are the user's word on the rows and columns of exactly one file.
type Choices struct {
	Skip      []int          // lines
	Columns   []table.Choice // each by its place
	SeriesAre table.Key      // units or runs
}

// IsZero reports whether nothing is chosen.
func (c Choices) IsZero() bool { return len(c.Skip)+len(c.Columns) == 0 && c.SeriesAre == "" }

func (c Choices) gives(role table.Role) bool {
	return slices.ContainsFunc(c.Columns, func(o table.Choice) bool { return o.Role == role })
}

// over lays the choices over the option for columns, which may be for several files.
func (c Choices) over(columns []table.Choice) []table.Choice {
	covered := func(given table.Choice) bool {
		samePlace := func(o table.Choice) bool { return o.Place == given.Place }
		return c.gives(given.Role) || slices.ContainsFunc(c.Columns, samePlace)
	}
	return append(slices.DeleteFunc(slices.Clone(columns), covered), c.Columns...)
}

// notes tell a reviewer of the design what was chosen, since the file itself does not show it.
func (c Choices) notes() (notes []string) {
	var lines []string
	for _, line := range c.Skip {
		lines = append(lines, strconv.Itoa(line))
	}
	if lines != nil {
		notes = append(notes, fmt.Sprintf("Lines skipped by the user's choice: %s.", show.List(lines, 20)))
	}
	for _, column := range c.Columns {
		as := "read as " + string(column.Role)
		if column.Role == table.Skipped {
			as = "skipped"
		}
		notes = append(notes, fmt.Sprintf("Column %d was %s by the user's choice.", column.Place, as))
	}
	if c.SeriesAre != "" {
		notes = append(notes, fmt.Sprintf("Each series was read as a %s by the user's choice.", c.SeriesAre))
	}
	return notes
}

// reading returns the options for one of the files.
func (p *Project) reading(in Role) table.Options {
	chosen := p.Choices[in]
	o := table.Options{
		Encoding: string(p.Given.Encoding), Sheet: p.Given.Sheet,
		Columns: chosen.over(p.Given.Columns), Skip: chosen.Skip, SeriesAre: chosen.SeriesAre, Applied: p.Applied,
	}
	if keep := p.Ledger; keep != nil {
		o.Ledger = func(l table.Ledger) { keep(in, l) }
	}
	return o
}

// sideReading is for a file beside the project's own, which the options for a sheet and columns describe.
func (p *Project) sideReading(in Role, hasOwnFile bool) table.Options {
	o := p.reading(in)
	if hasOwnFile {
		o.Columns, o.Sheet, o.OutOfReach, o.Applied = p.Choices[in].Columns, "", true, nil
	}
	return o
}

// NotifyUnapplied tells the user of a sheet or a column that they named, and that no file had a use for.
func (p *Project) NotifyUnapplied() {
	if p.Given.Explicit("sheet") && !p.Applied.Sheet.Load() {
		p.notify("{sheet} was not used: it is for a table in a workbook, or a file of several series, and none was read")
	}
	for _, c := range p.Given.Columns {
		if p.Given.Explicit("columns") && !p.Applied.Role(c.Role) {
			p.notify("{columns} was not used for %s: no table that it applies to has such a column", c.Role)
		}
	}
}

package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/input"
	"github.com/tapgen/tapgen/internal/table"
	"github.com/tapgen/tapgen/internal/workbook"
)

// This file turns input files into tables and results.

// readSaved returns nil if the file is neither a JSON result nor a request form.
func readSaved(f input.File, o table.Options) (*design.Saved, error) {
	if workbook.Is(f.Data) {
		saved, err := forms.ReadRequest(f.Name, f.Data)
		if errors.Is(err, forms.ErrNotRequest) {
			return nil, nil
		}
		return saved, err
	}
	text, err := f.JSON(o.Encoding)
	if text == nil {
		return nil, err
	}
	return design.ParseSaved(f.Name, text)
}

// readTargets reads a table of targets, or takes those of a saved design.
func readTargets(f input.File, o table.Options, conditions design.Options) (design.Table, error) {
	saved, err := readSaved(f, o)
	switch {
	case err != nil:
		return design.Table{}, err
	case saved == nil:
		return input.Targets(f, o, input.Known{SupplyV: conditions.SupplyV, VCOMV: conditions.VCOMV})
	case len(saved.Tables) != 1:
		return design.Table{}, fmt.Errorf("%s: this saved design has %d tables of targets, not one; `tapgen check` with -o FILE.csv turns its outputs into one",
			f.Name, len(saved.Tables))
	}
	t := saved.Tables[0]
	t.SupplyV, t.VCOMV = saved.Options.SupplyV, saved.Options.VCOMV
	t.Notes = []string{"Only the targets, the supply and VCOM were taken from this saved design."}
	return t, nil
}

func (c *call) targets(path string, conditions design.Options) (design.Table, error) {
	o, err := c.tableOptions()
	if err != nil {
		return design.Table{}, err
	}
	f, err := c.open(path)
	if err != nil {
		return design.Table{}, err
	}
	return readTargets(f, o, conditions)
}

// A source is the one file that a command works on.
type source struct {
	input.File
	reading table.Options
	saved   *design.Saved // nil for a table
}

func (c *call) source() (s source, err error) {
	path, err := c.oneFile()
	if err != nil {
		return s, err
	}
	if s.reading, err = c.tableOptions(); err != nil {
		return s, err
	}
	if s.File, err = c.open(path); err != nil {
		return s, err
	}
	s.saved, err = readSaved(s.File, s.reading)
	return s, err
}

// sourceOptions returns the options for a source: a saved design brings its part and conditions.
func (c *call) sourceOptions(s source) (design.Options, error) {
	name, base := c.text("part"), design.Options{}
	if s.saved != nil {
		if c.typed("part") && !strings.EqualFold(name, s.saved.Part) {
			return base, fmt.Errorf("%s: this design is for the %s, but --part is %s", s.Name, s.saved.Part, name)
		}
		name, base = s.saved.Part, s.saved.Options
	}
	p, err := c.part(name)
	if err != nil {
		return base, err
	}
	return c.options(base, p)
}

// existing returns the settings in the command's file, with its options and targets. Those of
// --targets replace a saved design's own.
func (c *call) existing() (e design.Saved, err error) {
	s, err := c.source()
	if err != nil {
		return e, err
	}
	if s.saved != nil {
		e = *s.saved
	} else if e.Settings, err = input.Settings(s.File, s.reading); err != nil {
		return e, err
	}
	if e.Options, err = c.sourceOptions(s); err != nil || !c.has("targets") {
		return e, err
	}
	t, err := c.targets(c.text("targets"), e.Options)
	e.Tables = []design.Table{t}
	return e, err
}

// result checks a saved design again, or solves a table of targets.
func (s source) result(o design.Options) (*design.Result, error) {
	if s.saved != nil {
		return design.Check(o, s.saved.Settings, s.saved.Tables...)
	}
	t, err := input.Targets(s.File, s.reading, input.Known{SupplyV: o.SupplyV, VCOMV: o.VCOMV})
	if err != nil {
		return nil, err
	}
	return design.Solve(o, t)
}

package main

import (
	"fmt"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file turns input files into tables and results.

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
	table.Source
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
	f, err := c.open(path)
	if err != nil {
		return s, err
	}
	content, err := f.Parse(s.reading.Encoding)
	s.Source, s.saved = content.Source, content.Saved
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
	} else if e.Settings, err = read.Settings(s.Source, s.reading); err != nil {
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
	t, err := read.Targets(s.Source, s.reading, read.Known{SupplyV: o.SupplyV, VCOMV: o.VCOMV})
	if err != nil {
		return nil, err
	}
	return design.Solve(o, t)
}

func readTargets(f read.File, o table.Options, conditions design.Options) (design.Table, error) {
	c, err := f.Parse(o.Encoding)
	if err != nil {
		return design.Table{}, err
	}
	return c.Targets(o, read.Known{SupplyV: conditions.SupplyV, VCOMV: conditions.VCOMV})
}

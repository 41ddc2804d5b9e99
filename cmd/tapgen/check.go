package main

import (
	"slices"

	"github.com/tapgen/tapgen/design"
)

func checkCommand() command {
	return command{
		name: "check", args: "FILE", summary: "judge settings that exist: a table of taps or codes, a result or a form", run: check,
		examples: `tapgen check taps.csv --vreg 14.4 --targets targets.csv
tapgen check request.xlsx
tapgen check mask.json --ambient 85
tapgen check codes.csv --part el5625 --refh 15 --refl 0 -o tuned.csv

The formats are those of solve. In CSV, the voltage column holds the outputs.`,
		flags: slices.Concat([]string{"targets"}, partFlags, conditionFlags, maskFlags, referenceFlags, panelFlags, layoutFlags, fileFlags),
	}
}

func check(c *call) error {
	s, err := c.source()
	if err != nil {
		return err
	}
	o, err := c.sourceOptions(s)
	if err != nil {
		return err
	}
	settings, err := s.settings()
	if err != nil {
		return err
	}
	var tables []design.Table
	if c.has("targets") {
		t, err := c.targets(c.text("targets"), o)
		if err != nil {
			return err
		}
		tables = append(tables, t)
	} else if s.saved != nil {
		tables = s.saved.Tables
	}
	o.Sweep = c.wantsPlots()
	r, err := design.Check(o, settings, tables...)
	if err != nil {
		return err
	}
	return c.deliver(r, c.reviewFormats(r))
}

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
	e, err := c.existing()
	if err != nil {
		return err
	}
	e.Options.Sweep = c.wantsPlots()
	r, err := design.Check(e.Options, e.Settings, e.Tables...)
	if err != nil {
		return err
	}
	return c.deliver(r, c.reviewFormats(r))
}

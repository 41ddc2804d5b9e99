package main

import (
	"errors"
	"io"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/render/report"
)

func trimCommand() command {
	return command{
		name: "trim", args: "FILE", summary: "find external resistors that move an existing mask to new targets", run: trim,
		examples: `tapgen trim mask.json --targets new.csv
tapgen trim taps.csv --vreg 14.4 --targets new.csv --within 5 --series E192 -o trim.cir

The formats are those of solve, and -o takes .cir for a SPICE netlist. --series defaults to E96.`,
		flags: slices.Concat([]string{"targets", "within", "series", "vreg", "r1", "reg-load"}, partFlags,
			[]string{"vdd", "vdd-tol", "ambient", "iq", "package", "theta-ja", "vcom", "allow-shared-taps", "ignore-pin-names"}, panelFlags, layoutFlags, fileFlags),
	}
}

func trim(c *call) error {
	if !c.has("targets") {
		return errors.New("trim needs the new voltages: --targets FILE")
	}
	aim := design.TrimOptions{WithinMV: c.number("within", units.Millivolt), Series: c.choice("series", "e24", "e96", "e192")}
	e, err := c.existing()
	if err != nil {
		return err
	}
	r, err := design.Trim(e.Options, e.Settings, e.Tables[0], aim)
	if err != nil {
		return err
	}
	return c.deliver(r, append(c.reviewFormats(r), format{"", ".cir", func(w io.Writer) error { return report.Netlist(w, r) }}))
}

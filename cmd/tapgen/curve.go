package main

import (
	"errors"
	"io"
	"slices"

	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

func curveCommand() command {
	return command{
		name: "curve", summary: "find target voltages from the panel's V-T curve and source driver", run: curve,
		examples: `tapgen curve --vt vt.csv --driver driver.csv --gamma 2.2 --center 7.2 -o targets.csv
tapgen curve --vt vt.csv --driver driver.csv --gamma srgb --center 7.2 --drivers 6 -o curve.png

--format: text, json, csv (a targets file). -o also takes .svg and .png.`,
		flags: slices.Concat(panelFlags, []string{"drivers"}, fileFlags),
	}
}

func curve(c *call) error {
	if len(c.files) > 0 || !c.has("vt") || !c.has("driver") {
		return errors.New("curve takes its two files by flag: --vt FILE --driver FILE")
	}
	p, err := c.panel()
	if err != nil {
		return err
	}
	found, err := p.Curve()
	if err != nil {
		return err
	}
	document := func() *doc.Document { return report.Curve(found) }
	if err := c.emit(append(plotFormats(document), c.textFormat(document), jsonFormat(found),
		format{"csv", ".csv", func(w io.Writer) error { return report.CurveCSV(w, found) }})); err != nil {
		return err
	}
	for _, w := range found.Warnings {
		c.say("warning: %s", w)
	}
	if len(found.Warnings) > 0 && c.on("strict") {
		return status(exitBreaks)
	}
	return nil
}

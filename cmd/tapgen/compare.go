package main

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

func compareCommand() command {
	return command{
		name: "compare", args: "FILE", summary: "set the mask and the programmable parts side by side", run: compare,
		examples: `tapgen compare targets.csv -o compare.pdf
tapgen compare targets.csv --mask-cost COST --price add8708=PRICE --volume N

--format: text, json. -o also takes .pdf, .xlsx, .svg and .png.`,
		flags: slices.Concat([]string{"mask-cost", "price", "volume", "part-file"}, conditionFlags, maskFlags, referenceFlags, panelFlags, layoutFlags, fileFlags),
	}
}

func compare(c *call) error {
	path, err := c.oneFile()
	if err != nil {
		return err
	}
	costs, layout := c.costs(), c.layout()
	o, err := c.overlay(design.Options{})
	if err != nil {
		return err
	}
	parts, err := c.allParts()
	if err != nil {
		return err
	}
	t, err := c.targets(path, o)
	if err != nil {
		return err
	}
	all, err := design.Compare(o, t, parts, costs)
	if err != nil {
		return err
	}
	document := func() *doc.Document { return report.Comparison(all) }
	if err := c.emit(append(plotFormats(document), c.textFormat(document), jsonFormat(all),
		format{"", ".pdf", func(w io.Writer) error { return forms.ComparisonPDF(w, all, layout) }},
		format{"", ".xlsx", func(w io.Writer) error { return forms.ComparisonXLSX(w, all, layout) }},
	)); err != nil || slices.ContainsFunc(all.Parts, c.passes) {
		return err
	}
	c.say("no part holds")
	return status(exitBreaks)
}

func (c *call) costs() design.Costs {
	costs := design.Costs{MaskCost: c.number("mask-cost", units.Unit{}), Volume: c.count("volume", 1)}
	for _, text := range c.list("price") {
		name, price, ok := strings.Cut(text, "=")
		each, err := units.Option(price, units.Unit{})
		if !ok {
			err = errors.New("allowed: PART=PRICE, such as el5625=2.5")
		}
		c.refuse("price", text, err)
		costs.Prices = append(costs.Prices, design.Price{Part: strings.ToLower(strings.TrimSpace(name)), Each: each})
	}
	return costs
}

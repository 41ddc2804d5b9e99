package main

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/render/report"
)

func formCommand() command {
	return command{
		name: "form", args: "FILE", summary: "write the vendor's request form, from targets or a saved result", run: form,
		examples: `tapgen form targets.csv -o request.xlsx -o request.pdf --company "Example Displays"
tapgen form mask.json -o request.pdf --config tapgen.toml --date 2026-01-15`,
		flags: slices.Concat([]string{"name", "company", "address", "date", "force", "shared"}, layoutFlags, partFlags, conditionFlags, maskFlags, fileFlags),
	}
}

func form(c *call) error {
	if !c.writes(".xlsx", ".pdf") {
		return errors.New("name the form to write, as in -o request.xlsx -o request.pdf")
	}
	r, err := c.formResult()
	if err != nil {
		return err
	}
	q := forms.Request{
		Result: r, Name: c.text("name"), Company: c.text("company"), Address: c.text("address"), Date: c.text("date"), Force: c.on("force"),
	}
	if c.typed("address") { // a Windows shell has no way to type a line end
		q.Address = strings.ReplaceAll(q.Address, `\n`, "\n")
	}
	layout := c.layout()
	formats := append(c.dataFormats(r, report.Design),
		format{"", ".xlsx", func(w io.Writer) error { return forms.RequestXLSX(w, q, layout) }},
		format{"", ".pdf", func(w io.Writer) error { return forms.RequestPDF(w, q, layout) }})
	if err := q.Validate(); err != nil && !errors.Is(err, forms.ErrBreaksLimit) {
		return err
	}
	if _, _, err := c.choose(formats); err != nil {
		return err
	}
	missing := q.Missing()
	if missing != nil {
		c.say("warning: the form has lines to fill in; give --%s", strings.Join(missing, ", --"))
	}
	incomplete := missing != nil && c.on("strict")
	if (!c.passes(r) || incomplete) && !q.Force {
		c.given = slices.DeleteFunc(c.given, func(s setting) bool { return s.name == "output" })
		defer c.say("no form was written; --force writes one all the same")
	}
	if err := c.deliver(r, formats); err != nil || !incomplete {
		return err
	}
	return status(exitBreaks)
}

func (c *call) formResult() (*design.Result, error) {
	if !c.on("shared") || !c.typed("shared") && len(c.files) == 1 {
		s, err := c.source()
		if err != nil {
			return nil, err
		}
		o, err := c.sourceOptions(s)
		if err != nil {
			return nil, err
		}
		return s.result(o)
	}
	paths, _, err := c.expand()
	if err != nil {
		return nil, err
	}
	o, err := c.sourceOptions(source{})
	if err != nil {
		return nil, err
	}
	return c.solveTogether(paths, o)
}

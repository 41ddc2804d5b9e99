package app

import (
	"errors"
	"fmt"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/render/report"
)

// Form writes the vendor's request form, from targets or a saved result.
func Form(q Request) (*Outcome, error) { return run("form", q, (*work).form) }

func (w *work) form() (*Outcome, error) {
	if !w.writes(".xlsx", ".pdf") {
		return nil, errors.New("name the form to write, as in -o request.xlsx -o request.pdf")
	}
	r, err := w.formResult()
	if err != nil {
		return nil, err
	}
	form := w.Form
	form.Result, form.Force = r, w.Force
	if err := form.Validate(); err != nil && !errors.Is(err, forms.ErrBreaksLimit) {
		return nil, err
	}
	o, err := w.verdict(r, append(w.dataFormats(r, report.Order, report.Design),
		pageFormat(".xlsx", forms.RequestXLSX, form, w.Layout), pageFormat(".pdf", forms.RequestPDF, form, w.Layout)))
	if err != nil {
		return nil, err
	}
	if assumed := report.AssumedSupply(r); assumed != nil {
		w.notify(fmt.Errorf("warning: %w", assumed))
	}
	if missing := form.Missing(); missing != nil {
		w.notify(say.Errorf("warning: the form has lines to fill in; give %s", say.Options(missing)))
		if w.Strict {
			o.Status = Breaks
		}
	}
	if o.Status != Holds && !form.Force {
		o.Files = nil
		o.remark("no form was written; {force} writes one all the same")
	}
	return o, nil
}

func (w *work) formResult() (*design.Result, error) {
	if !w.Shared || !w.direct("shared") && len(w.Inputs) == 1 {
		s, err := w.source()
		if err != nil {
			return nil, err
		}
		return w.ownResult(s)
	}
	inputs, _, err := w.expand()
	if err != nil {
		return nil, err
	}
	o, err := w.options(read.Content{})
	if err != nil {
		return nil, err
	}
	return w.solveTogether(inputs, o)
}

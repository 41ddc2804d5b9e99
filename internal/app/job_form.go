package app

import (
	"errors"
	"fmt"
	"io"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
	"github.com/tapgen/tapgen/internal/stamp"
)

// Form writes the vendor's request form, from targets or a saved result.
func Form(q Request) (*Outcome, error) { return run("form", q, (*work).form) }

func (w *work) form() (*Outcome, error) {
	if !w.writes(".xlsx", ".pdf") {
		return nil, errors.New("name the form to write, as in -o request.xlsx -o request.pdf")
	}
	d, err := w.maskToOrder()
	if err != nil {
		return nil, err
	}
	v := d.Values()
	form := forms.Request{Result: d.Result, Name: v.Customer, Company: v.Company, Address: v.Address, Date: string(v.Date),
		Force: v.Force}
	if err := form.Validate(); err != nil && !errors.Is(err, forms.ErrBreaksLimit) {
		return nil, err
	}
	writer := func(write func(io.Writer, forms.Request, forms.Layout) error) project.Writer {
		return func(out io.Writer, r *design.Result, _ stamp.Stamp) error {
			own := form
			own.Result = r
			return write(out, own, w.layoutOf(v))
		}
	}
	order := func(r *design.Result) *doc.Document { return report.Order(r, w.stepAfterForm(r, form.Force)) }
	o, err := w.verdict(d, append(w.dataFormats(d, order, report.Design),
		partialFormat("", ".xlsx", d, writer(forms.RequestXLSX)), partialFormat("", ".pdf", d, writer(forms.RequestPDF))))
	if err != nil {
		return nil, err
	}
	if assumed := report.AssumedSupply(d.Result); assumed != nil {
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

func (w *work) maskToOrder() (*project.Design, error) {
	meantForThisRun := w.Explicit("shared") || len(w.Inputs) > 1 // a config may say shared for any run
	if w.Shared && meantForThisRun {
		paths, _, err := w.expand()
		if err != nil {
			return nil, err
		}
		return w.solveTogether(paths)
	}
	p, err := w.buildOne(project.ToOrder)
	if err != nil {
		return nil, err
	}
	return p.Design()
}

package forms

import (
	"errors"
	"io"
	"time"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/words"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// RequestPDF writes the form on one page, with a record of that page in its metadata for `tapgen check`.
func RequestPDF(w io.Writer, q Request, l Layout) error {
	if err := q.validateFor(w); err != nil {
		return err
	}
	q = q.anonymous()
	record, err := q.pageRecord()
	if err != nil {
		return err
	}
	date, _ := time.Parse(time.DateOnly, q.Date)
	for _, size := range []float64{10, 9, 8, 7} { // a long address takes smaller type
		p, err := newPage(l, q.title(), words.Fingerprint+" "+q.Result.Fingerprint, date, size)
		if err != nil {
			return err
		}
		p.pdf.SetXmpMetadata(record)
		if p.request(q); p.pdf.PageCount() == 1 || p.err != nil {
			return p.finish(w)
		}
	}
	return errors.New("the form does not fit on one page; shorten the name, the company or the address")
}

func (p *page) request(q Request) {
	r := q.Result
	p.title(q.title())
	p.paragraph(doc.Block{Text: q.subtitle()})
	if banner := q.banner(); banner != "" {
		p.paragraph(doc.Block{Text: banner, Tone: doc.Bad})
	}
	p.y += p.line() / 2
	p.fields(q.order(), false)

	p.heading("Regulator")
	p.fields([]field{{words.Vreg, show.Fixed(r.Regulator.VregV, show.Decimals(r.Regulator.VregV, 2))}}, true)
	p.fields([]field{q.allowedRange(), {q.supplyLabel(), show.Fixed(r.Regulator.MinSupplyV, show.Decimals(r.Regulator.MinSupplyV, 2))}}, false)

	p.heading("Tap points")
	p.paragraph(doc.Block{Text: q.formula()})
	t := &doc.Table{Heads: tapHeads}
	for _, c := range r.Channels {
		t.Add(doc.Text(c.Pin), doc.Int(c.Code), doc.Number(c.OutputV, 4), doc.Text(report.Label(c)),
			doc.Maybe(c.TargetV, 4, ""), doc.Maybe(c.ErrorMV, 2, "").WithSign())
	}
	p.table(t, tableStyle{stretch: true, boldColumns: 2})

	p.heading("Customer")
	p.fields(q.customer(), false)
	p.y += p.line() / 2
	p.paragraph(doc.Block{Text: closing})
}

// fields writes labels and their values. An empty value becomes a line to write on.
func (p *page) fields(fields []field, bold bool) {
	const labelWidth = 48
	for _, f := range fields {
		lines := doc.Wrap(f.value, p.room()-labelWidth, p.measure(bold))
		if f.value == "" {
			p.y += p.line() / 2
		}
		p.need(p.line())
		p.text(margin, f.label, bold, black)
		for _, line := range lines {
			p.need(p.line())
			p.text(margin+labelWidth, line, bold, black)
			p.y += p.line()
		}
		if f.value == "" {
			p.rule(margin+labelWidth, margin+p.room(), faintInk)
		}
		p.y += p.line() / 8
	}
}

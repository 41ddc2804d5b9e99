package app

import (
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// Compare sets the mask and the programmable parts side by side.
func Compare(q Request) (*Outcome, error) { return run("compare", q, (*work).compare) }

func (w *work) buildToCompare() (*project.Project, error) {
	if w.fromPanel() {
		return w.build(project.ToCompare)
	}
	return w.buildOne(project.ToCompare)
}

func (w *work) compare() (*Outcome, error) {
	p, err := w.buildToCompare()
	if err != nil {
		return nil, err
	}
	all, err := p.Compare()
	if err != nil {
		return nil, err
	}
	document, layout := on(report.Comparison, all), w.layoutOf(p.Values())
	brief := func() *doc.Document { return report.BriefComparison(all, w.stepAfterPick(all)) }
	o, err := w.outcome(append(slices.Concat(plotFormats(document), w.textFormats(brief, document)), jsonFormat(all),
		pageFormat(".pdf", forms.ComparisonPDF, all, layout), pageFormat(".xlsx", forms.ComparisonXLSX, all, layout)))
	if err != nil {
		return nil, err
	}
	o.Comparison = all
	if !slices.ContainsFunc(all.Parts, w.canBeDelivered) {
		o.Status = Breaks
		o.remark("no part holds as it is delivered")
	}
	return o, nil
}

// canBeDelivered leaves a limit that a perfect chip misses to the plans, since tuning may meet it.
func (w *work) canBeDelivered(r *design.Result) bool {
	breaks := func(f design.Finding) bool { return w.Strict || f.Severity == design.Error && f.Code != "spec-nominal" }
	return !slices.ContainsFunc(r.Findings, breaks)
}

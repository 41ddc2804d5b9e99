package app

import (
	"slices"

	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// Compare sets the mask and the programmable parts side by side.
func Compare(q Request) (*Outcome, error) { return run("compare", q, (*work).compare) }

func (w *work) compare(p *project.Project) (*Outcome, error) {
	if !w.fromPanel() {
		if err := w.openOwn(p); err != nil {
			return nil, err
		}
	}
	if !w.fromPanel() && !p.IsSaved() {
		if err := p.ReadTargets(); err != nil {
			return nil, err
		}
	}
	if err := w.readPanel(p); err != nil {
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
	if !slices.ContainsFunc(all.Parts, w.passes) {
		o.Status = Breaks
		o.remark("no part holds as it is delivered")
	}
	return o, nil
}

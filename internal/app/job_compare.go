package app

import (
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/render/report"
)

// Compare sets the mask and the programmable parts side by side.
func Compare(q Request) (*Outcome, error) { return run("compare", q, (*work).compare) }

func (w *work) compare() (*Outcome, error) {
	in, err := w.onlyInput()
	if err != nil {
		return nil, err
	}
	conditions, err := w.conditions(nil)
	if err != nil {
		return nil, err
	}
	parts, err := w.allParts()
	if err != nil {
		return nil, err
	}
	t, err := w.targets(in, conditions)
	if err != nil {
		return nil, err
	}
	all, err := design.Compare(conditions, t, parts, w.Costs)
	if err != nil {
		return nil, err
	}
	document := on(report.Comparison, all)
	o, err := w.outcome(append(slices.Concat(plotFormats(document), w.textFormats(on(report.BriefComparison, all), document)), jsonFormat(all),
		pageFormat(".pdf", forms.ComparisonPDF, all, w.Layout), pageFormat(".xlsx", forms.ComparisonXLSX, all, w.Layout)))
	if err == nil && !slices.ContainsFunc(all.Parts, w.passes) {
		o.Status = Breaks
		o.remark("no part holds")
	}
	return o, err
}

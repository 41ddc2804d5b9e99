package app

import (
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/render/report"
)

// Compare sets the mask and the programmable parts side by side.
func Compare(q Request) (*Outcome, error) { return run("compare", q, (*work).compare) }

func (w *work) compare() (*Outcome, error) {
	parts, err := w.allParts()
	if err != nil {
		return nil, err
	}
	conditions, t, err := w.subject()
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
	if err != nil {
		return nil, err
	}
	if o.Comparison = all; !slices.ContainsFunc(all.Parts, w.passes) {
		o.Status = Breaks
		o.remark("no part holds")
	}
	return o, nil
}

// subject returns what each part is solved for. A saved design gives its targets, its panel and
// what its chips must meet, but nothing that is of one part.
func (w *work) subject() (o design.Options, t design.Table, err error) {
	if w.fromPanel() {
		o, err = w.conditions(nil)
		return o, t, err
	}
	s, err := w.source()
	if err != nil {
		return o, t, err
	}
	was := num.Or(s.Saved, design.Saved{}).Options
	kept := design.Options{
		Panel: was.Panel, Spread: was.Spread, Samples: was.Samples, Seed: was.Seed, SpecMV: was.SpecMV, SpecDeltaL: was.SpecDeltaL, MinYieldPct: was.MinYieldPct,
	}
	if was.Objective == design.BestPicture && was.Panel != nil {
		kept.Objective = design.BestPicture
	}
	if o, err = w.conditions(&design.Saved{Options: kept}); err != nil {
		return o, t, err
	}
	t, err = w.targetsIn(s, o)
	return o, t, err
}

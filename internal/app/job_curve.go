package app

import (
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/report"
)

// Curve finds target voltages from a panel's V-T curve and source driver.
func Curve(q Request) (*Outcome, error) { return run("curve", q, (*work).curve) }

func (w *work) curve() (*Outcome, error) {
	if len(w.Inputs) > 0 || w.VT == "" || w.Driver == "" {
		return nil, say.Errorf("curve takes its two files by flag: {vt} FILE {driver} FILE")
	}
	p, err := w.build(project.ToSolve)
	if err != nil {
		return nil, err
	}
	found, err := p.Curve()
	if err != nil {
		return nil, err
	}
	document := on(report.Curve, found)
	o, err := w.outcome(append(slices.Concat(plotFormats(document), w.textFormats(document, document)), jsonFormat(found),
		formatOf("csv", ".csv", report.CurveCSV, found)))
	if err != nil {
		return nil, err
	}
	for _, warning := range found.Warnings {
		o.remark("warning: %s", warning)
		if w.Strict {
			o.Status = Breaks
		}
	}
	return o, nil
}

package app

import (
	"slices"

	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/report"
)

// Grade judges a measured grey ramp: a file of its own, or the one in a saved design.
func Grade(q Request) (*Outcome, error) { return run("grade", q, (*work).grade) }

func (w *work) grade(p *project.Project) (*Outcome, error) {
	f, err := w.onlyInput()
	if err != nil {
		return nil, err
	}
	if err := p.OpenRamp(f); err != nil {
		return nil, err
	}
	if err := w.needDICOM(p); err != nil {
		return nil, err
	}
	g, err := p.Grade()
	if err != nil {
		return nil, err
	}
	o, err := w.outcome(append(slices.Concat(plotFormats(on(report.Grade, g)), w.textFormats(on(report.BriefGrade, g), on(report.Grade, g))),
		jsonFormat(g), formatOf("csv", ".csv", report.GradeCSV, g), pageFormat(".pdf", forms.GradePDF, g, layoutOf(p.Values()))))
	if err != nil {
		return nil, err
	}
	o.Graded = g
	if o.repeat(g.Findings); !g.Holds {
		o.Status = Breaks
		o.remark("the ramp breaks a limit")
	} else if w.Strict && len(g.Findings) > 0 {
		o.Status = Breaks
		o.remark("there are warnings, which {strict} does not allow")
	}
	return o, nil
}

package app

import (
	"io"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/report"
)

// Grade judges a measured grey ramp, or a lot: from files of their own, or from a saved design.
func Grade(q Request) (*Outcome, error) { return run("grade", q, (*work).grade) }

func (w *work) grade() (*Outcome, error) {
	p, err := w.buildRamps()
	if err != nil {
		return nil, err
	}
	w.noteUnusedRampOptions(p)
	g, err := p.Grade()
	if err != nil {
		return nil, err
	}
	o, err := w.outcome(append(slices.Concat(plotFormats(on(report.Grade, g)), w.textFormats(on(report.BriefGrade, g),
		on(report.Grade, g))),
		gradeJSON(g), formatOf("csv", ".csv", report.GradeCSV, g),
		pageFormat(".pdf", forms.GradePDF, g, w.layoutOf(p.Values()))))
	if err != nil {
		return nil, err
	}
	o.Graded = g
	o.repeat(g.Findings)
	if g.NoVerdict() {
		o.Status = Breaks
		o.remark("there is no verdict, since readings of one level disagree")
	} else if !g.Holds {
		o.Status = Breaks
		o.remark("%s breaks a limit", gradedName(g))
	} else if w.Strict && len(g.Findings) > 0 {
		o.Status = Breaks
		o.remark("there are warnings, which {strict} does not allow")
	}
	return o, nil
}

// buildRamps takes several files, or a folder, as a lot.
func (w *work) buildRamps() (*project.Project, error) {
	if len(w.Inputs) == 0 {
		return w.buildOne(project.ToGrade)
	}
	inputs := w.Inputs
	w.Inputs, w.Measured = nil, inputs
	paths, err := w.rampPaths()
	if err != nil {
		return nil, err
	}
	if len(paths) > 1 {
		w.Measured = paths
		return w.build(project.ToGrade)
	}
	w.Inputs, w.Measured = paths, nil
	return w.buildOne(project.ToGrade)
}

func gradedName(g *design.Graded) string {
	if len(g.Units) > 1 {
		return "the lot"
	}
	return "the ramp"
}

// mostJSONLevels is every level of 14 bits. JSON is made in memory, at about 1.5 kB a level.
const mostJSONLevels = 1 << 14

func gradeJSON(g *design.Graded) Format {
	f := jsonFormat(g)
	if len(g.Levels) > mostJSONLevels {
		f.Write = func(io.Writer) error {
			return say.Errorf("the ramp has %d different levels, and JSON takes %d at most; use {format} csv",
				len(g.Levels), mostJSONLevels)
		}
	}
	return f
}

// noteUnusedRampOptions is for a ramp that comes from a saved design, and so was read already.
func (w *work) noteUnusedRampOptions(p *project.Project) {
	if !p.IsSaved() || p.History.Measurement == nil || len(w.Measured) > 0 {
		return
	}
	for _, name := range []string{"sheet", "levels"} {
		if p.Given.Explicit(name) {
			w.notify(say.Errorf("%s: %s does not apply to a saved ramp; give the ramp's own file",
				p.Name(), say.Option(name)))
		}
	}
}

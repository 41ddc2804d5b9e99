package app

import (
	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/report"
	"github.com/tapgen/tapgen/part"
)

type partList struct {
	FormatVersion int          `json:"format_version"`
	Parts         []*part.Part `json:"parts"`
}

// Parts lists the parts.
func Parts(q Request) (*Outcome, error) {
	return run("parts", q, func(w *work) (*Outcome, error) {
		p, err := w.build(project.ToCompare)
		if err != nil {
			return nil, err
		}
		all, err := p.Parts()
		if err != nil {
			return nil, err
		}
		return w.outcome(append(w.textFormats(on(report.Parts, all), on(report.Parts, all)),
			jsonFormat(partList{design.FormatVersion, all})))
	})
}

// Part gives all that is known of the request's part, with its sources.
func Part(q Request) (*Outcome, error) {
	return run("parts", q, func(w *work) (*Outcome, error) {
		known, err := w.build(project.ToCompare)
		if err != nil {
			return nil, err
		}
		p, err := known.FindPart(q.Part)
		if err != nil {
			return nil, err
		}
		return w.outcome(append(w.textFormats(on(report.Part, p), on(report.Part, p)), jsonFormat(p)))
	})
}

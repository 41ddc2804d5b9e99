package app

import (
	"github.com/tapgen/tapgen/design"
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
		all, err := w.allParts()
		if err != nil {
			return nil, err
		}
		o, err := w.outcome(append(w.textFormats(on(report.Parts, all), on(report.Parts, all)), jsonFormat(partList{design.FormatVersion, all})))
		if err == nil {
			o.Parts = all
		}
		return o, err
	})
}

// Part gives all that is known of the request's part, with its sources.
func Part(q Request) (*Outcome, error) {
	return run("parts", q, func(w *work) (*Outcome, error) {
		p, err := w.part(q.Part)
		if err != nil {
			return nil, err
		}
		return w.outcome(append(w.textFormats(on(report.Part, p), on(report.Part, p)), jsonFormat(p)))
	})
}

package app

import (
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/report"
)

// Trim finds external resistors that move an existing mask to new targets.
func Trim(q Request) (*Outcome, error) { return run("trim", q, (*work).trim) }

func (w *work) trim() (*Outcome, error) {
	if w.Targets == "" {
		return nil, say.Errorf("trim needs the new voltages: {targets} FILE")
	}
	// Here the series is that of the external resistors, and the mask keeps its own.
	series := w.Design.Series
	w.Clear("series")
	p, err := w.buildOne(project.ToCheck)
	if err != nil {
		return nil, err
	}
	d, err := p.Trim(series)
	if err != nil {
		return nil, err
	}
	return w.verdict(d, append(w.reviewFormats(d), formatOf("", ".cir", report.Netlist, d.Result)))
}

package app

import (
	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/render/report"
)

// Trim finds external resistors that move an existing mask to new targets.
func Trim(q Request) (*Outcome, error) { return run("trim", q, (*work).trim) }

func (w *work) trim() (*Outcome, error) {
	if w.Targets == nil {
		return nil, say.Errorf("trim needs the new voltages: {targets} FILE")
	}
	// Here the series is that of the external resistors, and the mask keeps its own.
	aim := design.TrimOptions{WithinMV: w.WithinMV, Series: w.Design.Series}
	w.Design.Series = ""
	delete(w.from, "series")
	e, err := w.existing()
	if err != nil {
		return nil, err
	}
	r, err := design.Trim(e.Options, e.Settings, e.Tables[0], aim)
	if err != nil {
		return nil, err
	}
	return w.verdict(r, append(w.reviewFormats(r), formatOf("", ".cir", report.Netlist, r)))
}

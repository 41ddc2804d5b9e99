package app

import (
	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
)

// Check judges settings that exist: a table of taps or codes, a saved result, a form, or the
// codes in a live chip.
func Check(q Request) (*Outcome, error) { return run("check", q, (*work).check) }

func (w *work) check() (*Outcome, error) {
	settings := w.existing
	if w.direct("bus") || w.BusPath != "" && len(w.Inputs) == 0 {
		settings = w.live
	} else if w.direct("bank") {
		return nil, say.Errorf("{bank} is for reading a chip, with {bus}")
	}
	e, err := settings()
	if err != nil {
		return nil, err
	}
	e.Options.Sweep = w.wantsPlots()
	r, err := design.Check(e.Options, e.Settings, e.Tables...)
	if err != nil {
		return nil, err
	}
	return w.verdict(r, w.reviewFormats(r))
}

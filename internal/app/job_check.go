package app

import (
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/project"
)

// Check judges settings that exist: a table of taps or codes, a saved result, a form, or the
// codes in a live chip.
func Check(q Request) (*Outcome, error) { return run("check", q, (*work).check) }

func (w *work) check() (*Outcome, error) {
	open := w.buildOne
	if w.Explicit("bus") || w.BusPath != "" && len(w.Inputs) == 0 {
		open = w.buildFromChip
	} else if w.Explicit("bank") {
		return nil, say.Errorf("{bank} is for reading a chip, with {bus}")
	}
	p, err := open(project.ToCheck)
	if err != nil {
		return nil, err
	}
	return w.review(p.Check())
}

package app

import (
	"github.com/tapgen/tapgen/internal/project"
)

// Tune learns the panel, or a lot of them, from ramps that were measured with a design,
// and gives the next design.
func Tune(q Request) (*Outcome, error) { return run("tune", q, (*work).tune) }

func (w *work) tune() (*Outcome, error) {
	p, err := w.buildOne(project.ToTune)
	if err != nil {
		return nil, err
	}
	w.noteUnusedRampOptions(p)
	return w.review(p.Tune())
}

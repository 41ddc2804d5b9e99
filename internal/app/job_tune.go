package app

import (
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read"
)

// Tune learns the panel, or a lot of them, from ramps that were measured with a design,
// and gives the next design.
func Tune(q Request) (*Outcome, error) { return run("tune", q, (*work).tune) }

func (w *work) tune(p *project.Project) (*Outcome, error) {
	if err := w.openOwn(p); err != nil {
		return nil, err
	}
	if err := p.UsePart(p.OwnPart()); err != nil {
		return nil, err
	}
	if err := w.readRamps(p); err != nil {
		return nil, err
	}
	if w.Flicker != "" {
		if err := w.with(w.Flicker, func(f read.File) error { return p.ReadFlicker(f, nil) }); err != nil {
			return nil, err
		}
	}
	if w.Driver != "" {
		if err := w.with(w.Driver, p.ReadDriver); err != nil {
			return nil, err
		}
	}
	if err := w.needDICOM(p); err != nil {
		return nil, err
	}
	return w.review(p.Tune())
}

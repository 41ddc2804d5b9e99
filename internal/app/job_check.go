package app

import (
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/project"
)

// Check judges settings that exist: a table of taps or codes, a saved result, a form, or the
// codes in a live chip.
func Check(q Request) (*Outcome, error) { return run("check", q, (*work).check) }

func (w *work) check(p *project.Project) (*Outcome, error) {
	readSettings := w.readExisting
	if w.Explicit("bus") || w.BusPath != "" && len(w.Inputs) == 0 {
		readSettings = w.readLive
	} else if w.Explicit("bank") {
		return nil, say.Errorf("{bank} is for reading a chip, with {bus}")
	}
	if err := readSettings(p); err != nil {
		return nil, err
	}
	p.Sweep = w.wantsPlots()
	return w.review(p.Check())
}

// readExisting reads the settings in the job's file, the panel, and the targets that replace the file's own.
func (w *work) readExisting(p *project.Project) error {
	if err := w.openOwn(p); err != nil {
		return err
	}
	if err := p.KeepPart(); err != nil {
		return err
	}
	if err := p.ReadSettings(); err != nil {
		return err
	}
	return w.readAims(p)
}

// readAims reads what settings are held against.
func (w *work) readAims(p *project.Project) error {
	if err := w.readPanel(p); err != nil || w.Targets == "" {
		return err
	}
	return w.with(w.Targets, p.ReplaceTargets)
}

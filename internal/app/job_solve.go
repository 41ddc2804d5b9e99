package app

import (
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/project"
)

// Solve finds the design for each file of targets, or the one that they all share. With a panel
// and no file, it finds the best picture. Without a part it solves for the mask, whatever the file is for.
func Solve(q Request) (*Outcome, error) { return run("solve", q, (*work).solve) }

func (w *work) solve(p *project.Project) (*Outcome, error) {
	paths, many, err := w.expand()
	if err != nil && !w.fromPanel() {
		return nil, err
	}
	if many && !w.Shared {
		return w.batch(p, paths)
	}
	if err := w.readTables(p, paths); err != nil {
		return nil, err
	}
	if err := w.readPanel(p); err != nil {
		return nil, err
	}
	p.Sweep = w.wantsPlots()
	return w.review(p.Solve())
}

// readTables sets the part, and reads the targets of all the panels that share a design.
func (w *work) readTables(p *project.Project, paths []string) error {
	if w.Shared && w.Explicit("shared") && len(paths) < 2 {
		return say.Errorf("{shared} needs two files or more")
	}
	if len(paths) == 1 { // it may bring the part with it
		if err := w.with(paths[0], p.Open); err != nil {
			return err
		}
	}
	if err := p.UsePart(w.Part); err != nil {
		return err
	}
	if len(paths) == 1 {
		return p.ReadTargets()
	}
	for _, path := range paths {
		if err := w.with(path, p.AddTargets); err != nil {
			return err
		}
	}
	return nil
}

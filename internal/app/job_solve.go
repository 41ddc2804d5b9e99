package app

import (
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/project"
)

// Solve finds the design for each file of targets, or the one that they all share. With a panel
// and no file, it finds the best picture. Without a part it solves for the mask, whatever the file is for.
func Solve(q Request) (*Outcome, error) { return run("solve", q, (*work).solve) }

func (w *work) solve() (*Outcome, error) {
	paths, many, err := w.expand()
	if err != nil && !w.fromPanel() {
		return nil, err
	}
	if many && !w.Shared {
		return w.batch(paths)
	}
	return w.review(w.solveTogether(paths))
}

// solveTogether finds one design for all the files.
func (w *work) solveTogether(paths []string) (*project.Design, error) {
	if w.Shared && w.Explicit("shared") && len(paths) < 2 {
		return nil, say.Errorf("{shared} needs two files or more")
	}
	p, err := w.build(project.ToSolve, paths...)
	if err != nil {
		return nil, err
	}
	return p.Solve()
}

package app

import (
	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/read"
)

// Solve finds the design for each file of targets, or the one that they all share. With a panel
// and no file, it finds the best picture.
func Solve(q Request) (*Outcome, error) { return run("solve", q, (*work).solve) }

func (w *work) solve() (*Outcome, error) {
	inputs, many, err := w.expand()
	if err != nil && !w.fromPanel() {
		return nil, err
	}
	o, err := w.options(read.Content{})
	if err != nil {
		return nil, err
	}
	if many && !w.Shared {
		return w.batch(inputs, o)
	}
	o.Sweep = w.wantsPlots()
	r, err := w.solveTogether(inputs, o)
	if err != nil {
		return nil, err
	}
	return w.verdict(r, w.reviewFormats(r))
}

// fromPanel reports whether the design is to come from a panel alone, with no targets.
func (w *work) fromPanel() bool { return len(w.Inputs) == 0 && (w.VT != nil || w.Driver != nil) }

// solveTogether finds one design for all the files.
func (w *work) solveTogether(inputs []Input, o design.Options) (*design.Result, error) {
	if w.Shared && w.direct("shared") && len(inputs) < 2 {
		return nil, say.Errorf("{shared} needs two files or more")
	}
	var tables []design.Table
	for _, in := range inputs {
		t, err := w.targets(in, o)
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	return design.Solve(o, tables...)
}

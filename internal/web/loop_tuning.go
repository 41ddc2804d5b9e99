package web

import (
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/stamp"
)

// This file tunes once for the whole of the view Bench, so that its parts cannot disagree.

// A tuning is what the ramp and the sweep that wait would make of the design. It is empty if none waits.
type tuning struct {
	next    *design.Result
	notices []error
	// err says why there is no next design, and rampErr why there would be none without the sweep either.
	err, rampErr error
}

func (w *work) tuning() tuning {
	switch {
	case w.rampIsUnreadable():
		return tuning{err: w.rampFault(), rampErr: w.rampFault()}
	case w.result == nil, !w.hasRamp() && !w.hasSweep():
		return tuning{}
	}
	t := w.tuneOnThisPart()
	if t.err == nil || !w.hasRamp() {
		return t
	}
	t.rampErr = t.err
	if w.hasSweep() {
		unswept := w.clone()
		unswept.drop(project.FlickerFile)
		t.rampErr = newWork(unswept, nil).tuneOnThisPart().err
	}
	return t
}

// tuneOnThisPart tunes for the part that was measured, whichever is chosen for the next design in another view.
func (w *work) tuneOnThisPart() (t tuning) {
	tune := w.tune()
	tune.flags = slices.DeleteFunc(tune.flags, func(f stamp.Value) bool { return f.Name == "part" })
	tune.notify = func(notice error) { t.notices = append(t.notices, notice) }
	o, err := w.run(tune, nil)
	if err != nil {
		return tuning{err: err}
	}
	t.next = o.Result
	return t
}

// isLastRound reports whether another round would neither gain nor confirm anything.
func isLastRound(next *design.Result) bool { return next.Tune.Done && next.Panel.Learnt.Settled }

package web

import (
	"errors"
	"math"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/panel"
)

// This file has the history of rounds. It is read from the design, whose panel keeps every ramp that was learnt.

// A round is voltages that were on the panel, and how they measured.
type round struct {
	Number    int
	MaxDeltaL *float64 // nil if the ramp cannot be graded
	OutputsV  []float64
	IsDesign  bool   // the design has these voltages now
	Barred    string // why it cannot be the best, or ""
	IsBest    bool
}

// isTuned reports whether a design's panel was learnt from ramps, of one unit or of a lot.
func isTuned(r *design.Result) bool { return r.Panel != nil && r.Panel.Learnt != nil }

func (w *work) learntRounds() []panel.Round {
	if w.result == nil || !isTuned(w.result.Result) {
		return nil
	}
	return w.result.Panel.Learnt.Rounds
}

// roundNumber returns that of the round that is being loaded or measured, as tuning will count it.
func (w *work) roundNumber() int {
	if w.result == nil || !isTuned(w.result.Result) {
		return 1
	}
	return len(w.learntRounds()) + w.result.Panel.Learnt.LotRounds + 1
}

const refusedRound = "refused"

// rounds grades each against today's tone curve. The last may be a ramp that has not been learnt yet.
func (w *work) rounds(t tuning) (all []round) {
	if w.rampIsUnreadable() {
		before := w.withoutRamp()
		return append(before.rounds(tuning{}), round{Number: before.roundNumber(), Barred: refusedRound})
	}
	if w.result == nil {
		return nil
	}
	for i, learnt := range w.learntRounds() {
		r := round{Number: i + 1, OutputsV: learnt.OutputsV, Barred: "cannot be graded"}
		if g, err := w.result.Panel.Grade(learnt.Ramp); err == nil {
			r.MaxDeltaL, r.Barred = &g.MaxDeltaL, ""
		}
		all = append(all, r)
	}
	if m := w.result.Measured; m != nil {
		all = append(all, round{Number: w.roundNumber(), MaxDeltaL: &m.MaxDeltaL, OutputsV: m.OutputsV, Barred: w.barOfRamp(t)})
	}
	var best *round
	for i := range all {
		r := &all[i]
		r.IsDesign = sameVolts(r.OutputsV, w.onPanel())
		if r.Barred == "" && !w.hasCentresOf(r.OutputsV) {
			r.Barred = "other centres"
		}
		if r.Barred == "" && (best == nil || *r.MaxDeltaL <= *best.MaxDeltaL) {
			best = r
		}
	}
	if best != nil {
		best.IsBest = true
	}
	return all
}

// barOfRamp says why the ramp that waits cannot be the best round, or returns "".
func (w *work) barOfRamp(t tuning) string {
	switch {
	case t.rampErr != nil:
		return refusedRound
	case w.Taken != nil && w.Taken.readings().Warnings() != nil: // a run refuses it, though a user may go on
		return "in doubt"
	}
	return ""
}

// Measured returns the round's ΔL* as text.
func (r round) Measured() string { return doc.Maybe(r.MaxDeltaL, 2, doc.Unknown).String() }

func (w *work) bestRound() (best round, found bool) {
	rounds := w.rounds(w.tuning())
	i := slices.IndexFunc(rounds, func(r round) bool { return r.IsBest })
	if i < 0 {
		return round{}, false
	}
	return rounds[i], true
}

// hasCentresOf reports whether each pair of the voltages has the design's centre. A ramp does not show flicker,
// so a round from before the centres were moved is no candidate for the best.
func (w *work) hasCentresOf(volts []float64) bool {
	const mostApartV = 0.03
	own := w.onPanel()
	if len(own) != len(volts) {
		return false
	}
	for high := range len(own) / 2 {
		low := len(own) - 1 - high
		if math.Abs(own[high]+own[low]-volts[high]-volts[low])/2 > mostApartV {
			return false
		}
	}
	return true
}

var errOtherBoard = errors.New("this design cannot give those voltages, as its part or its references are others")

// nudgeTo gives the design the voltages that an earlier one had, and keeps all that was learnt since.
func (s *session) nudgeTo(volts []float64) error {
	s.Nudges, s.Refused = nil, nil
	w := newWork(s, nil)
	if w.result == nil || len(w.base.UsedOutputs()) != len(volts) {
		return errOtherBoard
	}
	if sameVolts(w.onPanel(), volts) {
		return nil
	}
	for i, c := range w.base.UsedOutputs() {
		if steps := int(math.Round((volts[i] - c.OutputV) * 1e3 / w.base.Chips[c.Chip].StepMV)); steps != 0 {
			s.Nudges = with(s.Nudges, project.NudgeKey(c), steps)
		}
	}
	if w = newWork(s, nil); w.result == nil || !sameVolts(w.onPanel(), volts) {
		return errOtherBoard
	}
	return nil
}

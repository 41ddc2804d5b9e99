package web

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/meter"
)

// This file has the steps of the view Bench, done by the server: one ramp with the meter, or the whole loop.

// A run works on a session of its own, which it shows to the page before each reading. So the page has
// every reading, however the run ends.
type run struct {
	*session
	meter     *meter.Meter
	chip      *bench // nil without a bus
	confirmed bool   // the user has said which part is on the bus
	// show returns when the page has the session, and its patch is on the panel.
	show func(context.Context, *work) error

	written []*work // the designs that went to the chip
	notices []error
}

// An outcome says why a run ended, and what the chip has.
type outcome struct {
	Tone, Why, OnChip string
	Ask               string // the answer that lets harmful bytes be sent; "" unless it is awaited
}

var errStopped = errors.New("you stopped the run")

func outcomeOf(ctx context.Context, why string, err error) *outcome {
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = context.Cause(ctx)
	}
	switch hazard, asks := errors.AsType[*unconfirmed](err); {
	case err == nil:
		return &outcome{Tone: "good", Why: why}
	case asks:
		return &outcome{Tone: "error", Why: "Not sent yet. " + sentence(hazard.error), Ask: hazard.answer}
	case errors.Is(err, errStopped):
		return &outcome{Tone: "warning", Why: sentence(err)}
	}
	return &outcome{Tone: "error", Why: sentence(err)}
}

func (r *run) notify(notice error) { r.notices = append(r.notices, notice) }

func (r *run) work() *work { return newWork(r.session, nil) }

// ramp measures the design that is on the panel.
func (r *run) ramp(ctx context.Context) *outcome {
	w := r.work()
	if w.result == nil {
		return outcomeOf(ctx, "", w.err)
	}
	if r.chip != nil && r.chip.isFor(w) && !r.chip.has(w.result.Result) {
		return outcomeOf(ctx, "", errNotLoaded)
	}
	err := r.measure(ctx)
	if measured := r.work(); err == nil && measured.result == nil {
		err = measured.rampFault()
	}
	return outcomeOf(ctx, "The meter has read the ramp.", err)
}

// measure begins a ramp, or goes on with one. The meter reads a stray again, as a user would.
func (r *run) measure(ctx context.Context) error {
	const mostTries = 4
	if !r.Taken.underWay() {
		if err := r.beginRamp(); err != nil {
			return err
		}
	}
	w := r.work() // readings do not change the design
	if !w.fitsRamp() {
		return errors.New("the design has changed since the first reading; go back to it, or discard the readings")
	}
	for tries := 1; r.Taken.underWay(); tries++ {
		level := r.Taken.order()[r.Taken.next()]
		if err := r.show(ctx, w); err != nil {
			return err
		}
		light, err := r.meter.Read(ctx, level)
		if err != nil {
			return err
		}
		if err := r.addReading(w, light); err != nil {
			return err
		}
		if r.Taken.Doubted == nil {
			tries = 0
		} else if tries == mostTries {
			return fmt.Errorf("%d readings of level %s were strays, and no two agreed", tries, show.Number(level))
		}
	}
	return nil
}

// loop leaves the best measured design on the chip, whatever ends it.
func (r *run) loop(ctx context.Context) *outcome {
	limit, err := r.roundLimit()
	if err == nil {
		err = r.ready()
	}
	if err != nil {
		return outcomeOf(ctx, "", err)
	}
	why, err := r.rounds(ctx, limit)
	o := outcomeOf(ctx, why, err)
	if o.Ask != "" && r.written == nil {
		return o
	}
	if o.OnChip, err = r.leaveBest(); err != nil {
		o.Tone, o.OnChip = "error", "The chip may not have the best measured design. "+sentence(err)
	}
	return o
}

func (r *run) ready() error {
	switch w := r.work(); {
	case w.result == nil:
		return w.err
	case r.chip == nil || !r.chip.isFor(w):
		return errors.New("the loop needs a design for the chip that is on the bus")
	case !w.knowsDriver():
		return say.Errorf("tuning needs the grey levels of the source driver's reference pins: add a {driver}")
	case w.missingFacts() != nil:
		return say.Errorf("the loop must know the board and the panel: give %s", w.missingFacts())
	case w.step() == otherDesign:
		return errors.New("the design has changed since the first reading; go back to it, or discard the readings")
	}
	return nil
}

// rounds returns why no further one was taken. A ramp that waits to be learnt does not count towards the limit.
func (r *run) rounds(ctx context.Context, limit int) (string, error) {
	for measured := 0; ; {
		if !r.work().hasRamp() {
			if err := r.write(); err != nil {
				return "", err
			}
			if err := r.measure(ctx); err != nil {
				return "", err
			}
			measured++
		}
		w := r.work()
		next, err := r.tuned(w)
		switch {
		case err != nil:
			return "", err
		case isLastRound(next):
			return "Another round would gain nothing.", nil
		case measured == limit:
			rounds := show.Count(limit, "round")
			return "", fmt.Errorf("the limit of %s was reached, and another would still gain", rounds)
		case ctx.Err() != nil:
			return "", ctx.Err()
		case !slices.EqualFunc(next.Chips, w.result.Chips, sameReferences):
			return "", errors.New("the next design needs other references than the board has; change them first")
		}
		if err := r.atBench(action{Key: "next"}, r.notify); err != nil {
			return "", err
		}
	}
}

func sameReferences(a, b design.Chip) bool { return a.RefHV == b.RefHV && a.RefLV == b.RefLV }

// tuned refuses a ramp that its own readings put in doubt, since nobody looks at it before the next is written.
func (r *run) tuned(w *work) (*design.Result, error) {
	if w.result == nil {
		return nil, w.rampFault()
	}
	if r.Taken != nil {
		if warnings := r.Taken.readings().Warnings(); warnings != nil {
			return nil, errors.New(warnings[0])
		}
	}
	t := w.tuneOnThisPart()
	return t.next, t.err
}

func (r *run) write() error {
	w := newWork(r.clone(), nil) // the session itself moves on
	if err := r.chip.sendAnew(w, r.confirmed); err != nil {
		return err
	}
	r.written = append(r.written, w)
	return nil
}

// leaveBest gives the chip and the session the voltages of the best round, and says which that is.
func (r *run) leaveBest() (string, error) {
	if r.work().rampIsUnreadable() {
		r.forgetRamp()
	}
	best, found := r.work().bestRound()
	switch {
	case !found && r.written == nil:
		return "", nil
	case !found:
		return "No ramp of it can be used, so the chip keeps the design that was being measured.", nil
	}
	if !best.IsDesign {
		back := r.clone()
		if err := back.nudgeTo(best.OutputsV); err != nil {
			return "", fmt.Errorf("round %d measured best, but %w", best.Number, err)
		}
		r.session = back
	}
	if again := r.toSendAgain(); again.result == nil || !r.chip.has(again.result.Result) {
		if err := r.chip.sendAnew(again, r.confirmed); err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("The chip has round %d, the best that was measured: ΔL* %s.", best.Number, best.Measured()), nil
}

// toSendAgain returns the session's design without its ramp. The best ramp so far may miss a limit, and that must
// not keep its design off the chip. If it fails by what was learnt since, it is sent as it was the first time.
func (r *run) toSendAgain() *work {
	now := r.withoutRamp()
	if now.result == nil || now.result.HoldsOnBench() {
		return now
	}
	for _, w := range r.written {
		if sameVolts(w.onPanel(), now.onPanel()) {
			return w
		}
	}
	return now
}

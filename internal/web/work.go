package web

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/part"
)

// This file works out the design of a session's project. Its verdict is the page's only one.

// work is one session, worked out.
type work struct {
	*session
	fonts    []string // the paths that the server was started with
	fontData []byte   // of the session's font, if a download needs it
	ledgers  map[project.Role]table.Ledger
	notices  []error
	rig      rig

	project  *project.Project
	parts    []*part.Part
	part     *part.Part
	fromFile project.Values // what the design's file gives, before any field covers it

	// err says why there is no result. base is the design before the nudges. The table shows
	// nudged even while a code is refused.
	err                  error
	base, nudged, result *project.Design
	// saved gives the result's JSON, which every download is made from.
	saved func() ([]byte, error)
}

func newWork(s *session, fonts []string) *work {
	w := openWork(s, fonts)
	if w.err == nil {
		w.err = w.design()
	}
	w.saved = sync.OnceValues(func() ([]byte, error) {
		if w.err != nil {
			return nil, w.err
		}
		return w.result.JSON()
	})
	return w
}

func (w *work) notify(notice error) {
	if !slices.ContainsFunc(w.notices, func(o error) bool { return o.Error() == notice.Error() }) {
		w.notices = append(w.notices, notice)
	}
}

func (w *work) keepLedger(in project.Role, l table.Ledger) { w.ledgers[in] = l }

func (w *work) design() (err error) {
	p := w.project
	if !p.KeepsCodes() && p.Settings != nil && !w.SolveAgain {
		w.notify(errors.New(p.Name() + " was solved again for your changes, so its own codes are not used; Undo brings them back"))
	}
	if w.nudged, err = p.Design(); err != nil {
		return err
	}
	w.base = w.nudged.BeforeNudges()
	w.tellCoveredSupply()
	if err := w.refusedEntry(); err != nil {
		return err
	}
	w.result = w.nudged
	w.tellOutdatedSweep()
	return nil
}

func (w *work) tellCoveredSupply() {
	for _, t := range w.project.Targets {
		if t.SupplyV != nil && *t.SupplyV != w.base.SupplyV {
			w.notify(say.Errorf("the table gives a supply of %s, but {vdd} is %s, and comes first",
				show.Volts(*t.SupplyV), show.Volts(w.base.SupplyV)))
		}
	}
}

func (w *work) isCode(code int) bool { return code >= 0 && code <= w.part.Ladder.MaxCode }

// refusedEntry returns the error for a code that was typed, and is none.
func (w *work) refusedEntry() error {
	for _, c := range w.base.Channels {
		if text, refused := w.Refused[project.PinKey(c)]; refused {
			return fmt.Errorf("the %s %s was not taken for %s; allowed: a whole number from 0 to %d",
				strings.ToLower(w.codeWord()), show.Quote(text), project.PinKey(c), w.part.Ladder.MaxCode)
		}
	}
	return nil
}

func (w *work) codeWord() string {
	if w.part.Mask != nil {
		return "Tap"
	}
	return "Code"
}

func (w *work) hasRamp() bool { return w.project.History.Measurement != nil }

// onPanel returns the voltages that a ramp is taken to be measured with, from the highest down. No mask
// is on a prototype, so a mask that was only solved stands for its table's own voltages.
func (w *work) onPanel() []float64 {
	onlySolved := !w.project.KeepsCodes() && len(w.Nudges) == 0
	isMaskOfOneTable := w.part.Mask != nil && len(w.project.Targets) == 1
	if !onlySolved || !isMaskOfOneTable {
		return project.OutputsV(w.result.Result)
	}
	var volts []float64
	for _, t := range w.project.Tables()[0].Targets {
		volts = append(volts, t.Volts)
	}
	slices.Sort(volts)
	slices.Reverse(volts)
	return volts
}

package web

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tapgen/tapgen/design"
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
	ledgers  map[project.Input]table.Ledger
	notices  []error
	rig      rig

	project  *project.Project
	parts    []*part.Part
	part     *part.Part
	fromFile project.Values // what the design's file gives, before any field covers it
	unedited []row          // its targets; nil if it has no one table of them
	solves   bool           // the file has no codes, or they are not kept

	// err says why there is no result. base is the design before the nudges. The table shows
	// nudged even while a code is refused.
	err                  error
	base, nudged, result *project.Design
	// saved gives the result's JSON, which every download is made from.
	saved func() ([]byte, error)
}

var errNoInput = errors.New("paste a table of targets, drop a file, or take an example")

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

func (w *work) keepLedger(in project.Input, l table.Ledger) { w.ledgers[in] = l }

// design solves or checks the project, and then applies the nudges.
func (w *work) design() (err error) {
	p := w.project
	switch {
	case !w.solves:
		w.base, err = p.Check()
	case p.Targets == nil && !p.HasPanel():
		err = errNoInput
	default:
		w.base, err = p.Solve()
	}
	if err != nil {
		return err
	}
	w.tellCoveredSupply()
	if w.nudged, err = w.applyNudges(); err != nil {
		return err
	}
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

// applyNudges checks the design with the codes that the nudges give.
func (w *work) applyNudges() (*project.Design, error) {
	var changes []design.Setting
	left := maps.Clone(w.Nudges)
	for _, c := range w.base.Channels {
		code := c.Code + left[nudgeKey(c)]
		if code != c.Code && w.isCode(code) {
			changes = append(changes, design.Setting{Chip: c.Chip, Pin: c.Pin, Code: code})
			delete(left, nudgeKey(c))
		}
	}
	if len(left) > 0 {
		w.notify(fmt.Errorf("not applied, as the output is gone or would leave its range: the nudge of %s",
			show.List(slices.Sorted(maps.Keys(left)), 6)))
	}
	if changes == nil {
		return w.base, nil
	}
	p, err := w.base.Reopen(savedName)
	if err != nil {
		return nil, err
	}
	p.Given.Changes = changes
	return p.Check()
}

func (w *work) isCode(code int) bool { return code >= 0 && code <= w.part.Ladder.MaxCode }

// refusedEntry returns the error for a code that was typed, and is none.
func (w *work) refusedEntry() error {
	for _, c := range w.base.Channels {
		if text, refused := w.Refused[pinKey(c)]; refused {
			return fmt.Errorf("the %s %s was not taken for %s; allowed: a whole number from 0 to %d",
				strings.ToLower(w.codeWord()), show.Quote(text), pinKey(c), w.part.Ladder.MaxCode)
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
	onlySolved := w.solves && len(w.Nudges) == 0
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

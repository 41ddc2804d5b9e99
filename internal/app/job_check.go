package app

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// Check judges settings that exist: a table of taps or codes, a saved result, a form, or the
// codes in a live chip.
func Check(q Request) (*Outcome, error) { return run("check", q, (*work).check) }

func (w *work) check() (*Outcome, error) {
	settings := w.existing
	if w.direct("bus") || w.BusPath != "" && len(w.Inputs) == 0 {
		settings = w.live
	} else if w.direct("bank") {
		return nil, say.Errorf("{bank} is for reading a chip, with {bus}")
	}
	e, err := settings()
	if err != nil {
		return nil, err
	}
	if err := w.change(&e); err != nil {
		return nil, err
	}
	e.Options.Sweep = w.wantsPlots()
	r, err := design.Check(e.Options, e.Settings, e.Tables...)
	if err != nil {
		return nil, err
	}
	if bus, b := r.Spec.Bus, w.Bus; bus != nil && (num.Or(b.Bank, 0) != 0 || num.Or(b.BandgapTrimMV, 0) != 0 || b.Oscillator == "external" ||
		b.ByteOrder != "" && b.ByteOrder != bus.ByteOrder || b.Mode != "" && b.Mode != bus.Modes[0]) { // what is saved keeps how it is sent
		if err := r.Encode(b); err != nil {
			w.notify(fmt.Errorf("the file's mode, byte order and bank are not kept: %w", err))
		}
	}
	return w.verdict(r, w.reviewFormats(r))
}

// change sets the codes that the request gives. The fingerprint does not bind them, but it
// still tells of a file that had been edited before.
func (w *work) change(e *design.Saved) error {
	s := &e.Settings
	if len(w.Changes) > 0 && s.Fingerprint != "" {
		was, err := design.Check(design.Options{Part: e.Options.Part, SupplyV: e.Options.SupplyV}, *s)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(was.Findings, func(f design.Finding) bool { return f.Code == "fingerprint" }) {
			s.Fingerprint = ""
		}
	}
	for _, c := range w.Changes {
		i := slices.IndexFunc(s.Outputs, func(o design.Setting) bool {
			return o.Chip == c.Chip && strings.EqualFold(cmp.Or(o.Pin, o.Label), c.Pin)
		})
		if i < 0 {
			var pins []string
			for _, o := range s.Outputs {
				pins = append(pins, cmp.Or(o.Pin, o.Label))
			}
			return say.Errorf("{set}: %s has no output %s on chip %d; allowed: %s", s.Name, show.Quote(c.Pin), c.Chip, show.List(pins, 20))
		}
		s.Outputs[i].Code = c.Code
	}
	return nil
}

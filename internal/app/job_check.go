package app

import "github.com/tapgen/tapgen/design"

// Check judges settings that exist: a table of taps or codes, a saved result or a form.
func Check(q Request) (*Outcome, error) { return run("check", q, (*work).check) }

func (w *work) check() (*Outcome, error) {
	e, err := w.existing()
	if err != nil {
		return nil, err
	}
	e.Options.Sweep = w.wantsPlots()
	r, err := design.Check(e.Options, e.Settings, e.Tables...)
	if err != nil {
		return nil, err
	}
	return w.verdict(r, w.reviewFormats(r))
}

package app

import (
	"io"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/report"
	"github.com/tapgen/tapgen/internal/stamp"
)

// Codes gives bus-ready data for a programmable part.
func Codes(q Request) (*Outcome, error) { return run("codes", q, (*work).codes) }

func (w *work) codes() (*Outcome, error) {
	d, err := w.programmable()
	if err != nil {
		return nil, err
	}
	return w.busData(d)
}

func (w *work) busData(d *project.Design) (*Outcome, error) {
	if err := d.Encode(); err != nil {
		return nil, err
	}
	if err := chip.PermitAll(d.Result); err != nil { // a script or firmware will send them
		return nil, err
	}
	script := func(out io.Writer, r *design.Result, s stamp.Stamp) error {
		return report.I2CTransfer(out, r, s, num.Or(d.Values().I2CBus, 1))
	}
	return w.verdict(d, append(w.dataFormats(d, report.BriefCodes, report.Codes),
		partialFormat("hex", ".hex", d, report.Hex), partialFormat("c", ".h", d, report.CHeader),
		partialFormat("i2ctransfer", ".sh", d, script)))
}

func (w *work) programmable() (*project.Design, error) {
	purpose, step := project.ToLoad, (*project.Project).Design
	if w.Match != "" {
		purpose, step = project.ToMatch, (*project.Project).Match
	}
	p, err := w.buildOne(purpose)
	if err != nil {
		return nil, err
	}
	return step(p)
}

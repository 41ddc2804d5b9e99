package app

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
)

// This file turns a request's inputs into parts, panels, tables and options.

func (w *work) readPartFiles() error {
	for _, in := range w.PartFiles {
		f, err := w.open(in)
		if err != nil {
			return err
		}
		p, err := part.Parse(f.Name, f.Data, w.Reading.Encoding)
		if err != nil {
			return err
		}
		if slices.Contains(part.Names(), p.Name) || slices.ContainsFunc(w.userParts, func(o *part.Part) bool { return o.Name == p.Name }) {
			return fmt.Errorf("%s: there is already a part named %q; give this one another name", f.Name, p.Name)
		}
		w.userParts = append(w.userParts, p)
	}
	return nil
}

// allParts returns the built-in parts, then the user's.
func (w *work) allParts() (parts []*part.Part, err error) {
	for _, name := range part.Names() {
		p, err := part.Builtin(name)
		if err != nil {
			return nil, err
		}
		parts = append(parts, p)
	}
	return append(parts, w.userParts...), nil
}

func defaultMask() string { return part.Names()[0] }

// part returns the named part. Without a name it is the one in the only part file, or the mask.
func (w *work) part(name string) (*part.Part, error) {
	if name == "" && len(w.userParts) > 1 {
		return nil, say.Errorf("there are several part files; choose a part with {part}")
	}
	for _, p := range w.userParts {
		if name == "" || strings.EqualFold(p.Name, name) {
			return p, nil
		}
	}
	return part.Builtin(cmp.Or(name, defaultMask()))
}

func (w *work) decode(in Input) (table.Source, error) {
	f, err := w.open(in)
	if err != nil {
		return table.Source{}, err
	}
	return f.Decode(w.Reading.Encoding)
}

// panel completes p, which may be a saved design's, from the request's files. It returns nil if
// there is no V-T curve.
func (w *work) panel(p panel.Panel) (*panel.Panel, error) {
	if w.VT == nil && w.Driver == nil && p.Cell != nil {
		return &p, w.needDICOM(p)
	}
	if w.VT == nil || w.Driver == nil {
		for name := range strings.FieldsSeq(panelOptions + " drivers") {
			if o, _ := Lookup(name); w.direct(name) || o.IsPath() && w.has(name) {
				return nil, say.Errorf("%s needs both {vt} and {driver}", say.Option(name))
			}
		}
		return nil, nil
	}
	reading := w.Reading
	if len(w.Inputs) > 0 { // these describe the job's own file
		reading.Columns, reading.Sheet = nil, ""
	}
	vt, err := w.decode(*w.VT)
	if err != nil {
		return nil, err
	}
	said, err := read.Cell(vt, reading, &p)
	if err != nil {
		return nil, err
	}
	hear(&p, said)
	return &p, cmp.Or(w.readDriver(&p, reading), w.needDICOM(p))
}

func (w *work) readDriver(p *panel.Panel, reading table.Options) error {
	f, err := w.decode(*w.Driver)
	if err != nil {
		return err
	}
	var said table.Report
	p.Driver, said, err = read.Driver(f, reading)
	hear(p, said)
	return err
}

// hear gives the panel what a reader says of one of its files, under that file's name.
func hear(p *panel.Panel, said table.Report) {
	name := show.Text(filepath.Base(said.Name)) + ": "
	for _, note := range said.Notes {
		p.Notes = append(p.Notes, name+note)
	}
	for _, warning := range said.Warnings {
		p.Warnings = append(p.Warnings, name+warning)
	}
}

// conditions returns the request's, over those of a saved design if there is one.
func (w *work) conditions(saved *design.Saved) (o design.Options, err error) {
	q := w.Request
	if saved != nil {
		q = q.over(saved.Stated())
	}
	o = q.Design
	o.Spread = o.Spread || w.asksSpread()
	if o.Panel, err = w.panel(q.Panel); err == nil && w.direct("drivers") && len(w.Inputs) > 0 && o.Objective != design.BestPicture {
		err = say.Errorf("{drivers} is for the best picture; give {objective} picture, or the currents with the targets")
	}
	return o, err
}

// asksSpread reports whether the request has an option of the spread, each of which asks for it.
func (w *work) asksSpread() bool {
	return slices.ContainsFunc(strings.Fields(spreadOptions)[1:], w.direct)
}

// options returns the part, which a saved design brings, with its conditions.
func (w *work) options(s read.Content) (o design.Options, err error) {
	name := w.Part
	if s.Saved != nil {
		if name = s.Saved.Part; w.direct("part") && !strings.EqualFold(w.Part, name) {
			return o, say.Errorf("%s: this design is for the %s, but {part} is %s", s.Name, name, w.Part)
		}
	}
	p, err := w.part(name)
	if err != nil {
		return o, err
	}
	if o, err = w.conditions(s.Saved); err != nil {
		return o, err
	}
	o.I2CAddress = cmp.Or(o.I2CAddress, s.Address(p))
	return w.forPart(o, p)
}

// forPart leaves in an option that does not apply to the part, for the library to refuse. A config
// key is left out, since a config serves several parts.
func (w *work) forPart(o design.Options, p *part.Part) (design.Options, error) {
	kept, dropped := o.For(p)
	for i := range dropped {
		dropped[i] = strings.TrimPrefix(dropped[i], say.Flag(""))
	}
	if o.Part = p; slices.ContainsFunc(dropped, w.direct) {
		return o, nil
	}
	for _, name := range dropped {
		if name == "package" && p.Mask != nil {
			return o, w.at(name, fmt.Errorf("the %s has no package %q; `tapgen parts %s` lists them", strings.ToUpper(p.Name), o.Package, p.Name))
		} else if w.has(name) {
			w.notify(w.at(name, fmt.Errorf("%s does not apply to the %s and was not used", name, strings.ToUpper(p.Name))))
		}
	}
	return kept, nil
}

func (w *work) parse(in Input) (read.Content, error) {
	f, err := w.open(in)
	if err != nil {
		return read.Content{}, err
	}
	return f.Parse(w.Reading, w.part)
}

// source returns the one file that a job works on.
func (w *work) source() (read.Content, error) {
	in, err := w.onlyInput()
	if err != nil {
		return read.Content{}, err
	}
	c, err := w.parse(in)
	if err == nil && c.Notice != nil {
		w.notify(c.Notice)
	}
	return c, err
}

func (w *work) targetsIn(s read.Content, o design.Options) (design.Table, error) {
	return s.Targets(w.Reading, read.Known{SupplyV: o.SupplyV, VCOMV: o.VCOMV})
}

func (w *work) targets(in Input, o design.Options) (design.Table, error) {
	s, err := w.parse(in)
	if err != nil {
		return design.Table{}, err
	}
	return w.targetsIn(s, o)
}

// existing returns the settings in the job's file, with its options and targets. The request's
// targets replace a saved design's own.
func (w *work) existing() (e design.Saved, err error) {
	s, err := w.source()
	if err != nil {
		return e, err
	}
	if s.Saved != nil {
		e = *s.Saved
	}
	if e.Options, err = w.options(s); err != nil {
		return e, err
	}
	w.Bus = s.Framing(e.Options.Part)
	if e.Settings, err = s.Settings(w.Reading, e.Options); err != nil || w.Targets == nil {
		return e, err
	}
	t, err := w.targets(*w.Targets, e.Options)
	e.Tables = []design.Table{t}
	return e, err
}

// result solves a table of targets, or checks a saved design or a table of settings.
func (w *work) result(s read.Content, o design.Options) (*design.Result, error) {
	var tables []design.Table
	if s.Saved != nil {
		tables = s.Saved.Tables
	} else if t, err := w.targetsIn(s, o); err == nil {
		return w.solveOrKeep(s, o, t)
	} else if !errors.Is(err, read.ErrHoldsCodes) || o.Part.Bus == nil {
		return nil, err
	}
	settings, err := s.Settings(w.Reading, o)
	if err != nil {
		return nil, err
	}
	return design.Check(o, settings, tables...)
}

// solveOrKeep is for targets that may have codes beside them. Those of tapgen's own CSV are kept as
// long as it is as it was written. Others give way to the targets, with a warning.
func (w *work) solveOrKeep(s read.Content, o design.Options, t design.Table) (*design.Result, error) {
	r, err := design.Solve(o, t)
	reading := w.Reading
	if reading.Ledger = nil; err != nil || !s.HasCodes(reading) {
		return r, err
	}
	settings, err := s.Settings(reading, o)
	var own *design.Result
	if err == nil {
		own, err = design.Check(o, settings, t)
	}
	switch {
	case err != nil || own.Fingerprint == r.Fingerprint: // they are another part's, or the same
		return r, nil
	case s.IsOwnCSV() && len(settings.Warnings) == 0 && !slices.ContainsFunc(strings.Fields("objective spares vreg-step series"+placeOptions), w.has):
		return own, nil
	}
	t.Warnings = append(t.Warnings, "The file has codes too, which were not used: its voltages were solved, and give others. To keep its codes, save it with `tapgen check` and -o FILE.json.")
	return design.Solve(o, t)
}

// ownResult is result, with the options that the source and the request give.
func (w *work) ownResult(s read.Content) (*design.Result, error) {
	o, err := w.options(s)
	if err != nil {
		return nil, err
	}
	return w.result(s, o)
}

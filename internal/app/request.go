// Package app is the core that every face of tapgen stands on. It has one function for each job,
// which takes a [Request] and returns an [Outcome]. Config files, saved designs and defaults are
// merged here and nowhere else, so all faces give the same bytes for the same input.
package app

import (
	"cmp"
	"fmt"
	"maps"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
)

// A Request is the input of any job. Nil, empty or false means "not given", and a job looks only
// at the options that it [Takes]. A face that has options as text fills it in with [Request.Set].
type Request struct {
	Inputs []Input
	Config *Input // gives the options that the request leaves open

	Part      string
	PartFiles []Input
	Design    design.Options // without Part and Panel, which are made from the other fields
	Shared    bool
	Targets   *Input
	Changes   []design.Setting // of the codes that are checked
	WithinMV  *float64

	VT, Driver *Input
	Panel      panel.Panel // without Cell and Driver, which are read from the files

	Measured     *Input
	WhiteLevel   float64 // of a ramp
	Normally     string  // "black" or "white"
	SpecGamma    *float64
	SpecContrast *ContrastLimit

	Form    forms.Request // without Result and Force
	Force   bool
	Layout  forms.Layout
	Match   bool
	Bus     design.BusOptions
	I2CBus  *int
	BusPath string
	DryRun  bool
	Costs   design.Costs

	Port      *int
	NoBrowser bool

	Reading table.Options
	Format  string   // of standard output
	Outputs []string // file names, whose extensions pick their formats
	ASCII   bool
	Full    bool
	Strict  bool

	// Of standard output: LegacyPipe makes ASCII the default, and Color allows escape codes.
	LegacyPipe, Color bool
	// Notify, if not nil, is told of what does not stop the job. A notice has the type of an
	// error so that the face can word the options in it.
	Notify func(notice error)

	// Ports, if not nil, replace the system's buses.
	Ports chip.Ports

	// from has the options that were set by name: "file:line" for a config key, or else "".
	from  map[string]string
	typed map[string][]string // and their values
}

// A ContrastLimit is a ratio or a DICOM contrast response, as far as its text says.
type ContrastLimit struct {
	Value          float64
	Ratio, Percent bool
}

// Set gives an option the value that a user typed. Only a repeatable one takes several.
func (q *Request) Set(name string, values ...string) error { return q.set(name, values, "") }

func (q *Request) set(name string, values []string, where string) error {
	o, known := Lookup(name)
	switch {
	case !known:
		return fmt.Errorf("unknown option %s", show.Quote(name))
	case len(values) == 0:
		return nil
	case len(values) > 1 && !o.Repeatable():
		return say.Errorf("%s takes one value", say.Option(name))
	}
	if q.from == nil {
		q.from, q.typed = map[string]string{}, map[string][]string{}
	}
	q.from[name], q.typed[name] = where, values
	return q.at(name, cmp.Or(o.parse(q, say.Option(name), values), q.Design.Validate()))
}

// at puts the line of a config key before an error about it.
func (q *Request) at(name string, err error) error {
	if err == nil || q.from[name] == "" {
		return err
	}
	return fmt.Errorf("%s: %w", q.from[name], err)
}

func (q *Request) has(name string) bool {
	_, named := q.from[name]
	o, _ := Lookup(name)
	return named || o.filled(q)
}

// direct reports whether the request itself gave the option, and not its config.
func (q *Request) direct(name string) bool { return q.has(name) && q.from[name] == "" }

// over returns the request, with a saved design's conditions for those that it leaves open.
func (q Request) over(saved design.Options) Request {
	below := Request{Design: saved, Panel: num.Or(saved.Panel, panel.Panel{})}
	for _, o := range options {
		if o.filled(&below) && !q.has(o.Name) {
			o.copy(&q, &below)
		}
	}
	q.Panel.Cell, q.Panel.Driver, q.Panel.PairCentersV = below.Panel.Cell, below.Panel.Driver, below.Panel.PairCentersV
	q.Panel.InNits, q.Panel.Learnt = below.Panel.InNits, below.Panel.Learnt
	return q
}

// work is one run of a job.
type work struct {
	Request
	job       string
	read      []string // the files that no output may replace
	userParts []*part.Part
}

// run keeps the options that the job takes, adds the config's, and does the job.
func run(job string, given Request, do func(*work) (*Outcome, error)) (*Outcome, error) {
	w := &work{job: job, Request: Request{Inputs: given.Inputs, LegacyPipe: given.LegacyPipe, Color: given.Color, Notify: given.Notify,
		Ports: cmp.Or[chip.Ports](given.Ports, chip.System{}), from: maps.Clone(given.from), typed: maps.Clone(given.typed)}}
	for _, o := range Takes(job) {
		o.copy(&w.Request, &given)
	}
	w.Reading.Ledger = given.Reading.Ledger
	if err := w.configure(); err != nil {
		return nil, err
	}
	if err := w.readPartFiles(); err != nil {
		return nil, err
	}
	w.read = append(w.read, w.Layout.Fonts...)
	return do(w)
}

func (w *work) notify(notice error) {
	if w.Notify != nil {
		w.Notify(notice)
	}
}

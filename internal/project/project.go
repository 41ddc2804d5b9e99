// Package project has the one record of a design. A front end gathers [Inputs], and [Build] opens them as a
// [Project]. A step on that gives a [Design], which is saved with all that the project had.
//
// A step changes only what it owns. Options pass through it because they are rows of one table, and
// findings because they are in the history. The user is told of whatever does not pass.
package project

import (
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/own"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/part"
)

// A Project is all that a design rests on. A copy may be changed without changing the original, as
// long as no element of a slice is.
type Project struct {
	// The options are two layers. A given value covers the file's, and never erases it.
	File, Given Values

	Part     *part.Part
	Targets  []read.TargetTable // with their own supply and VCOM, which an option may cover
	Settings *design.Settings   // nil if there are no codes, or they have not been read
	History  design.History
	Sweep    bool // as in [design.Options]

	// Notify is told of what does not stop a step. Ledger is told how each table was understood.
	// Either may be nil.
	Notify func(notice error)
	Ledger func(Role, table.Ledger)

	Progress design.Progress // may be nil

	Choices map[Role]Choices
	Applied *table.Applied // may be nil, unless NotifyUnapplied is called

	purpose    Purpose
	unfinished bool // as in [Inputs]

	// What may ask for other codes than the file's.
	asOpened     Values // the file's values for the part, before any was cleared
	unedited     *read.TargetTable
	targetsMoved bool
	solveAgain   bool
	nudges       map[string]int

	otherParts map[string]Values // by part: its own options, from when the design was on it
	cleared    []string

	source     own.File
	partFiles  []*part.Part // the user's
	savedParts []*part.Part // those that the file brought with it
	panelFiles panelFiles
	flicker    *design.FlickerSweep // that waits for Tune
	rampNotes  []string             // of the choices that the ramp was read with
}

// Name returns that of the project's file, or "".
func (p *Project) Name() string { return p.source.Name }

// IsSaved reports whether the file is a saved design, and not a table.
func (p *Project) IsSaved() bool { return p.source.Saved != nil }

// IsOwnCSV reports whether the file is a table that tapgen wrote, and still has its columns.
func (p *Project) IsOwnCSV() bool { return p.source.CSV != nil && p.source.CSV.Whole }

func (p *Project) notify(format string, args ...any) {
	if p.Notify != nil {
		p.Notify(say.Errorf(format, args...))
	}
}

// Values returns those that are in force.
func (p *Project) Values() Values { return p.Given.over(p.inherited(p.Part)) }

// options returns the library's options for a part, from the values in force.
func (p *Project) options(v Values, target *part.Part) design.Options {
	o := v.Design
	o.Part, o.Panel, o.History, o.Sweep = target, p.panel(v), p.history(v), p.Sweep
	o.Spread, o.Progress = o.Spread || p.asksSpread(), p.Progress
	return o
}

// asksSpread reports whether the user gave a limit of the spread, each of which asks for it.
func (p *Project) asksSpread() bool {
	return slices.ContainsFunc(option.All, func(o *option.Option) bool {
		waitsForPanel := o.Name == "spec-dl" && p.unfinished && !p.HasPanel() && p.History.Measurement == nil
		return o.Group == option.Limits && o.Kind != option.Switch && p.Given.Explicit(o.Name) && !waitsForPanel
	})
}

// keepWarnings adds a reader's warnings to the history.
func (p *Project) keepWarnings(about design.Subject, prefix string, warnings []string) {
	p.History.Findings = slices.Clip(p.History.Findings)
	for _, text := range warnings {
		finding := design.Finding{Severity: design.Warning, Code: "input", Message: prefix + text}
		p.History.Findings = append(p.History.Findings, design.KeptFinding{Finding: finding, About: about})
	}
}

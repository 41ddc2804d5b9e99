// Package app is the core that both front ends stand on. It has one function for each job, which takes
// a [Request] and returns an [Outcome]. It opens the files that a request names, and picks the formats;
// what the files mean, and what passes from step to step, is in package project.
package app

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
)

// A Request is the input of any job. A job looks only at the options that it takes.
type Request struct {
	project.Values
	// Inputs are the job's own files; "-" is standard input. Where a job takes many, one may be a
	// folder or a wildcard.
	Inputs []string
	// Memory, if not nil, replaces the file system for all that is read but the fonts that it lacks.
	Memory map[string][]byte
	// Choices are those that were made in the page. They have no flags.
	Choices map[project.Role]project.Choices

	// Of standard output: LegacyPipe makes ASCII the default, and Color allows escape codes.
	LegacyPipe, Color bool
	// Notify, if not nil, is told of what does not stop the job. A notice has the type of an
	// error so that the front end can word the options in it.
	Notify func(notice error)
	// Progress, if not nil, is told how far a long calculation has come.
	Progress design.Progress
	// Confirm, if not nil, asks the user a question that yes or no answers.
	Confirm func(question string) bool

	// Ports, if not nil, replace the system's buses.
	Ports chip.Ports
}

// work is one run of a job.
type work struct {
	Request
	job     string
	project *project.Project // nil until it is built
	read    []string         // the files that no output may replace
	unknown []string         // the files in folders that were skipped for their extension
}

// run keeps the options that the job takes, adds the config's, and does the job.
func run(job string, q Request, do func(*work) (*Outcome, error)) (*Outcome, error) {
	q.Values = q.Without(func(f option.Field) bool { return !f.TakenBy(job) })
	q.Ports = cmp.Or[chip.Ports](q.Ports, chip.System{})
	w := &work{Request: q, job: job}
	if err := w.configure(); err != nil {
		return nil, err
	}
	if yield := w.Design.MinYieldPct; yield != nil && *yield > 0 && *yield <= 1 {
		w.notify(say.Errorf("{min-yield} is in per cent: %g means %[1]g %%, not %g %%", *yield, num.Tidy(*yield*100)))
	}
	w.read = append(w.read, w.Fonts...)
	o, err := do(w)
	if w.project == nil {
		return o, w.withKindOfFile(err)
	}
	if err == nil && !o.readsLate {
		w.project.NotifyUnapplied()
	}
	return o, w.withKindOfFile(withOrigin(err, w.project))
}

// build opens the job's own files, and those that its options name.
func (w *work) build(purpose project.Purpose, own ...string) (*project.Project, error) {
	files, err := w.load(own)
	if err != nil {
		return nil, err
	}
	w.project, err = project.Build(project.Inputs{
		Purpose: purpose, Files: files, Choices: w.Choices, Given: w.Values, SkippedRamps: w.skippedRamps(),
		Sweep:  (w.job == "solve" || w.job == "check") && purpose != project.ToSolveEach && w.wantsPlots(),
		Notify: w.Notify, Progress: w.Progress,
	})
	return w.project, err
}

// buildOne is build for a job that takes exactly one file.
func (w *work) buildOne(purpose project.Purpose) (*project.Project, error) {
	if len(w.Inputs) > 1 && w.job == "tune" {
		return nil, say.Errorf("tune takes one file, the design, but got %d; give each ramp with {measured}", len(w.Inputs))
	}
	if len(w.Inputs) != 1 {
		return nil, fmt.Errorf("%s takes one file, but got %d; see tapgen %[1]s --help", w.job, len(w.Inputs))
	}
	return w.build(purpose, w.Inputs[0])
}

// withOrigin tells the user when an error is about an option that the file gave, and how to do without it.
func withOrigin(err error, p *project.Project) error {
	about, ok := errors.AsType[*say.Error](err)
	if !ok {
		return err
	}
	for _, name := range about.Options() {
		if option.Named(name).Saved() && p.File.Has(name) && !p.Given.Has(name) {
			return say.Errorf("%w. %s comes from %s; {unset} %s leaves it out", err, say.Option(name), p.Name(), name)
		}
	}
	return err
}

func (w *work) notify(notice error) {
	if w.Notify != nil {
		w.Notify(notice)
	}
}

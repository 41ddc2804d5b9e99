package web

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/stamp"
)

// This file has the commands that the page runs on its saved design. That file contains all the work,
// so the same commands at a terminal give the same bytes.

const savedName = project.SavedName

// A command is a job, its one file and its flags.
type command struct {
	job, file string
	flags     []stamp.Value
	notify    func(error) // may be nil
	// choices are for its file. They have no flags, so a command that has any cannot be typed.
	choices map[project.Role]project.Choices
}

var jobs = map[string]func(app.Request) (*app.Outcome, error){
	"check": app.Check, "form": app.Form, "codes": app.Codes, "write": app.Write, "compare": app.Compare,
	"grade": app.Grade, "tune": app.Tune,
}

func (c command) with(name, value string) command {
	c.flags = append(slices.Clip(c.flags), stamp.Value{Name: name, Value: value})
	return c
}

// command returns a job on the saved design, with those of the page's values that it takes and that are wanted.
func (w *work) command(job string, wanted func(*option.Option) bool) command {
	v := w.project.Values()
	v.Fonts = w.fonts
	if w.Font != "" {
		v.Fonts = append([]string{w.Font}, w.fonts...)
	}
	flags := v.List(func(o *option.Option) bool { return o.TakenBy(job) && (o.Name == "font" || wanted(o)) })
	return command{job: job, file: savedName, flags: flags}
}

// onDesign returns a job that needs nothing beside the saved design.
func (w *work) onDesign(job string) command {
	return w.command(job, func(o *option.Option) bool { return o.Name == "force" })
}

// compare searches for every part as the page does for its own.
func (w *work) compare() command {
	picture := w.project.Values().Design.Objective == design.BestPicture // the file says that
	return w.command("compare", func(o *option.Option) bool {
		forEveryPart, inTheFile := o.Parts == nil, o.Name == "objective" && picture
		return o.Group == option.Search && forEveryPart && !inTheFile
	})
}

// tune repeats what was typed for the picture, since only the user's word moves a saved panel's end points.
func (w *work) tune() command {
	c := w.command("tune", func(o *option.Option) bool {
		if o.Name == "one-unit" {
			return w.hasRamp()
		}
		return o.Group == option.Panel && w.Options[o.Name] != "" && w.project.HasPanel()
	})
	c = w.withSweep(c)
	if next := w.Options[nextPart]; next != "" {
		return c.with("part", next)
	}
	return c
}

// grade takes the ramp's own file if there is one, as that needs no design. If rows or columns of it were
// chosen, or if there is a lot, only the saved design can bring that to a terminal.
func (w *work) grade() command {
	ramp := w.file(project.RampFile)
	_, chosen := w.Choices[project.RampFile]
	needsDesign := chosen || len(w.ramps()) > 1
	if ramp == nil || needsDesign && w.result != nil {
		return w.onDesign("grade")
	}
	c := w.command("grade", func(o *option.Option) bool { return o.Name != "sheet" || !isWorkbook(w.file(project.OwnFile)) })
	c.file = ramp.Name
	if chosen {
		c.choices = w.projectChoices()
	}
	return c
}

func isWorkbook(f *project.Loaded) bool { return f != nil && bytes.HasPrefix(f.Data, []byte("PK")) }

func (w *work) input(name string) ([]byte, error) {
	if ramp := w.file(project.RampFile); ramp != nil && name != savedName {
		return ramp.Data, nil
	}
	return w.saved()
}

func (w *work) run(c command, ports chip.Ports) (*app.Outcome, error) {
	data, err := w.input(c.file)
	if err != nil {
		return nil, err
	}
	if w.Font == c.file {
		return nil, fmt.Errorf("the font and another file are both named %s; rename the font", show.Quote(c.file))
	}
	q := app.Request{Inputs: []string{c.file}, Memory: map[string][]byte{c.file: data}, Ports: ports, Notify: c.notify}
	q.Choices = c.choices
	if sweep := w.file(project.FlickerFile); sweep != nil && c.job == "tune" {
		if sweep.Name == c.file {
			return nil, fmt.Errorf("the sweep has the name of the saved design, %s; rename it", c.file)
		}
		q.Memory[sweep.Name] = sweep.Data
	}
	if w.Font != "" { // always, so that its name is never taken for a path
		q.Memory[w.Font] = w.fontData
	}
	texts := map[string][]string{}
	for _, flag := range c.flags {
		texts[flag.Name] = append(texts[flag.Name], flag.Value)
		if err := q.Set(flag.Name, texts[flag.Name]...); err != nil {
			return nil, err
		}
	}
	return jobs[c.job](q)
}

// write returns the bytes that a command would write to the named file.
func (w *work) write(c command, name string) (*app.Outcome, []byte, error) {
	o, err := w.run(c.with("output", name), nil)
	if err != nil {
		return nil, nil, err
	} else if len(o.Files) == 0 {
		return nil, nil, o.Remarks[len(o.Remarks)-1]
	}
	var b bytes.Buffer
	err = o.Files[0].WriteFile(&b)
	return o, b.Bytes(), err
}

// String gives the line to type.
func (c command) String() string { return app.CommandLine(c.job, []string{c.file}, c.flags) }

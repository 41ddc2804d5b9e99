package app

import (
	"bytes"
	"errors"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/read"
)

// This file is for a face that holds its files and options itself, and runs the other jobs on them.

// A Loaded file has the name of the option that it is for, or "design" if it is a job's own.
type Loaded struct {
	Role, Name string
	Data       []byte
}

// A Start is a request with its files read, and its config's keys among its options.
type Start struct {
	Files   []Loaded
	Options map[string][]string // by name, as they were typed
	Port    *int
	Browser bool
}

// Load reads all that a request names. What is in the files is left to the jobs.
func Load(q Request) (s Start, err error) {
	_, err = run("serve", q, func(w *work) (*Outcome, error) {
		if len(w.Inputs) > 1 {
			return nil, say.Errorf("serve takes one file, but got %d; give the others by flag, such as {vt} or {measured}", len(w.Inputs))
		}
		s = Start{Options: w.typed, Port: w.Port, Browser: !w.NoBrowser}
		add := func(role string, in *Input) {
			if in != nil && err == nil {
				var f read.File
				if f, err = w.open(*in); role == "" {
					role = Role(f.Name, f.Data)
				}
				s.Files = append(s.Files, Loaded{role, f.Name, f.Data})
			}
		}
		for _, in := range w.Inputs {
			add("", &in)
		}
		for _, in := range w.PartFiles {
			add("part-file", &in)
		}
		add("vt", w.VT)
		add("driver", w.Driver)
		add("measured", w.Measured)
		add("targets", w.Targets)
		return nil, err
	})
	return s, err
}

// Role returns what a file seems to be for: "design", or the name of an option.
func Role(name string, data []byte) string {
	switch f := (read.File{Name: name, Data: data}); {
	case extension(name) != ".toml":
		return [...]string{read.DesignFile: "design", read.CellFile: "vt", read.DriverFile: "driver", read.RampFile: "measured"}[f.Kind()]
	case bytes.Contains(data, []byte("[ladder]")):
		return "part-file"
	}
	return "config"
}

// Give sets an option that names a file, or the job's own file for "design".
func (q *Request) Give(role string, in Input) {
	switch role {
	case "design":
		q.Inputs = append(q.Inputs, in)
	case "part-file":
		q.PartFiles = append(q.PartFiles, in)
	case "vt":
		q.VT = &in
	case "driver":
		q.Driver = &in
	case "measured":
		q.Measured = &in
	case "targets":
		q.Targets = &in
	}
}

// Contents is what a job's own file holds: a saved design, targets, or else settings.
type Contents struct {
	Saved   *design.Saved
	Targets *design.Table
	OwnCSV  bool
}

// Open reads a request's own file, and solves nothing.
func Open(q Request) (c Contents, err error) {
	_, err = run("solve", q, func(w *work) (*Outcome, error) {
		s, err := w.source()
		if c.Saved, c.OwnCSV = s.Saved, s.IsOwnCSV(); err != nil || s.Saved != nil {
			return nil, err
		}
		t, err := w.targetsIn(s, w.Design)
		if err == nil {
			c.Targets = &t
		} else if !errors.Is(err, read.ErrHoldsCodes) {
			return nil, err
		}
		return nil, nil
	})
	return c, err
}

// Texts returns a design's options as a user would type them.
func Texts(o design.Options) map[string]string {
	q, texts := Request{}.over(o), map[string]string{}
	for _, option := range options {
		if option.filled(&q) {
			texts[option.Name] = option.text(&q)
		}
	}
	return texts
}

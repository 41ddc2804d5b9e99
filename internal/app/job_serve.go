package app

import (
	"bytes"
	"encoding/json"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read"
)

// This file is for a front end that keeps its files and options itself.

// A Loaded file has the name of the option that it is for, or "design" if it is a job's own.
type Loaded struct {
	Role, Name string
	Data       []byte
}

// File checks the size of the file, as for one on disk.
func (l *Loaded) File() (read.File, error) { return read.Load(l.Name, bytes.NewReader(l.Data)) }

// Files is like File, for several.
func Files(loaded []Loaded) (files []read.File, err error) {
	for _, l := range loaded {
		f, err := l.File()
		if err != nil {
			return nil, err
		}
		files = append(files, f)
	}
	return files, nil
}

// Use hands the file to a reader. A nil file is skipped.
func (l *Loaded) Use(reader func(read.File) error) error {
	if l == nil {
		return nil
	}
	f, err := l.File()
	if err != nil {
		return err
	}
	return reader(f)
}

// A Start is a request with its files read, and its config's keys among its values.
type Start struct {
	project.Values
	Files []Loaded
}

// Load reads all that a request names. What is in the files is left to the jobs.
func Load(q Request) (s Start, err error) {
	_, err = run("serve", q, func(w *work, _ *project.Project) (*Outcome, error) {
		if len(w.Inputs) > 1 {
			return nil, say.Errorf("serve takes one file, but got %d; give the others by flag, such as {vt} or {measured}",
				len(w.Inputs))
		}
		if len(w.Measured) > 0 {
			ramps, err := w.rampPaths()
			if err != nil {
				return nil, err
			}
			w.Measured = ramps
		}
		s.Values = w.Values
		var named []Loaded
		for _, path := range w.Inputs {
			named = append(named, Loaded{Name: path})
		}
		for _, v := range w.List(func(o *option.Option) bool { return o.IsPath() && o.Name != "config" && o.Name != "font" }) {
			named = append(named, Loaded{Role: v.Name, Name: v.Value})
		}
		for _, l := range named {
			f, err := w.open(l.Name)
			if err != nil {
				return nil, err
			}
			if l.Role == "" {
				l.Role = Role(f.Name, f.Data)
			}
			s.Files = append(s.Files, Loaded{l.Role, f.Name, f.Data})
		}
		return &Outcome{readsLate: true}, nil
	})
	return s, err
}

// Role returns what a file seems to be for: "design", or the name of an option.
func Role(name string, data []byte) string {
	switch f := (read.File{Name: name, Data: data}); {
	case extension(name) != ".toml" && isSavedJSON(data): // it is slow to try that as each kind of table
		return "design"
	case extension(name) != ".toml" && f.IsFlicker():
		return "flicker"
	case extension(name) != ".toml":
		return [...]string{read.DesignFile: "design", read.CellFile: "vt", read.DriverFile: "driver",
			read.RampFile: "measured"}[f.Kind()]
	case bytes.Contains(data, []byte("[ladder]")):
		return "part-file"
	}
	return "config"
}

func isSavedJSON(data []byte) bool {
	return bytes.HasPrefix(data, []byte("{")) && bytes.Contains(data, []byte(`"fingerprint"`)) && json.Valid(data)
}

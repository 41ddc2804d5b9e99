package app

import (
	"bytes"
	"encoding/json"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read"
)

// This file is for a front end that keeps its files and options itself.

// A Start is a request with its files read, and its config's keys among its values.
type Start struct {
	project.Values
	Files []project.Loaded
}

// Load reads all that a request names. What is in the files is left to the jobs.
func Load(q Request) (s Start, err error) {
	_, err = run("serve", q, func(w *work) (*Outcome, error) {
		if len(w.Inputs) > 1 {
			return nil, say.Errorf("serve takes one file, but got %d; give the others by flag, such as {vt} or {measured}",
				len(w.Inputs))
		}
		files, err := w.load(w.Inputs)
		if err == nil && len(w.Inputs) == 1 {
			files[0].Role = Role(files[0].Name, files[0].Data)
		}
		s = Start{w.Values, files}
		return nil, err
	})
	return s, err
}

// ConfigFile is the role of a file that gives options, and is no input of a project.
const ConfigFile project.Role = "config"

// Role returns what a file seems to be for.
func Role(name string, data []byte) project.Role {
	isTOML := extension(name) == ".toml"
	switch f := (read.File{Name: name, Data: data}); {
	case isTOML && bytes.Contains(data, []byte("[ladder]")):
		return project.PartFile
	case isTOML:
		return ConfigFile
	case isSavedJSON(data): // it is slow to try that as each kind of table
		return project.OwnFile
	case f.IsFlicker():
		return project.FlickerFile
	default:
		return [...]project.Role{read.DesignFile: project.OwnFile, read.CellFile: project.CurveFile,
			read.DriverFile: project.DriverFile, read.RampFile: project.RampFile}[f.Kind()]
	}
}

func isSavedJSON(data []byte) bool {
	return bytes.HasPrefix(data, []byte("{")) && bytes.Contains(data, []byte(`"fingerprint"`)) && json.Valid(data)
}

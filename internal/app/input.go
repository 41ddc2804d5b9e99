package app

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read"
)

// An Input is a file that a job reads. Only one made by [File] touches the file system.
type Input struct {
	name   string
	onDisk bool
	reader func() io.Reader
}

// File is the file at a path, or standard input for "-". Where a job takes many files, it may be
// a folder or a wildcard.
func File(path string) Input { return Input{name: path, onDisk: true} }

// Bytes is a file that is already in memory. Its name stands in messages and reports.
func Bytes(name string, data []byte) Input {
	return Input{name: name, reader: func() io.Reader { return bytes.NewReader(data) }}
}

// Reader is like Bytes, for one job only.
func Reader(name string, r io.Reader) Input {
	return Input{name: name, reader: func() io.Reader { return r }}
}

func (in Input) load() (read.File, error) {
	switch {
	case in.onDisk:
		return read.Open(in.name)
	case in.reader == nil:
		return read.File{}, errors.New("an input is empty")
	}
	return read.Load(in.name, in.reader())
}

// note keeps any output from replacing an input.
func (w *work) note(in Input) {
	if in.onDisk {
		w.read = append(w.read, in.name)
	}
}

func (w *work) open(in Input) (read.File, error) {
	if in.onDisk && in.name == read.Stdin && slices.Contains(w.read, in.name) {
		return read.File{}, fmt.Errorf("standard input (%s) can be read only once", in.name)
	}
	w.note(in)
	return in.load()
}

func (w *work) onlyInput() (Input, error) {
	if len(w.Inputs) != 1 {
		return Input{}, fmt.Errorf("%s takes one file, but got %d; see tapgen %[1]s --help", w.job, len(w.Inputs))
	}
	return w.Inputs[0], nil
}

var tableExtensions = []string{".csv", ".tsv", ".txt", ".md", ".xlsx", ".xls"}

// expand turns folders, and the wildcards that a Windows shell leaves alone, into files. many
// is true unless the request names one file outright.
func (w *work) expand() (inputs []Input, many bool, err error) {
	if len(w.Inputs) == 0 {
		return nil, false, fmt.Errorf("no file of targets; try tapgen %s targets.csv, or tapgen example for one to start from", w.job)
	}
	for _, in := range w.Inputs {
		if !in.onDisk {
			inputs = append(inputs, in)
			continue
		}
		found := []string{in.name}
		switch info, statErr := os.Stat(in.name); {
		case statErr == nil && info.IsDir():
			found, err = w.folder(in.name)
			many = true
		case statErr != nil && strings.ContainsAny(in.name, "*?["):
			if found = glob(in.name); found == nil {
				err = fmt.Errorf("%s: no such file", in.name)
			}
		}
		if err != nil {
			return nil, false, err
		}
		for _, path := range found {
			inputs = append(inputs, File(path))
		}
	}
	if many = many || len(inputs) > 1; many {
		inputs = slices.DeleteFunc(inputs, w.isOwnSummary)
	}
	if len(inputs) == 0 {
		return nil, false, errors.New("there is no table besides the summary of an earlier run")
	}
	return inputs, many, nil
}

// folder lists the tables in a folder, by name.
func (w *work) folder(path string) (paths []string, err error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var passed []string
	for _, e := range entries {
		// Excel keeps a lock file, ~$name.xlsx, beside an open workbook.
		if name := e.Name(); e.IsDir() || !slices.Contains(tableExtensions, extension(name)) || name[0] == '.' || strings.HasPrefix(name, "~$") ||
			strings.HasPrefix(strings.ToUpper(name), "README") {
			passed = append(passed, name)
		} else {
			paths = append(paths, filepath.Join(path, name))
		}
	}
	if paths == nil {
		return nil, fmt.Errorf("%s: this is a directory with no table in it; looked for %s", path, strings.Join(tableExtensions, ", "))
	}
	if passed != nil {
		w.notify(fmt.Errorf("%s: passed over %s", path, show.List(passed, 5)))
	}
	return paths, nil
}

package app

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read"
)

func (w *work) onDisk() bool { return w.Memory == nil }

// open also keeps any output from replacing the file.
func (w *work) open(path string) (read.File, error) {
	if !w.onDisk() {
		data, found := w.Memory[path]
		if !found {
			return read.File{}, fmt.Errorf("%s: no such file", path)
		}
		return read.Load(path, bytes.NewReader(data))
	}
	if path == read.Stdin && slices.Contains(w.read, path) {
		return read.File{}, fmt.Errorf("standard input (%s) can be read only once", path)
	}
	w.read = append(w.read, path)
	return read.Open(path)
}

// with opens a file, and hands it to use.
func (w *work) with(path string, use func(read.File) error) error {
	f, err := w.open(path)
	if err != nil {
		return err
	}
	return use(f)
}

func (w *work) onlyInput() (read.File, error) {
	if len(w.Inputs) != 1 {
		return read.File{}, fmt.Errorf("%s takes one file, but got %d; see tapgen %[1]s --help", w.job, len(w.Inputs))
	}
	return w.open(w.Inputs[0])
}

// openOwn opens the one file that a job works on.
func (w *work) openOwn(p *project.Project) error {
	f, err := w.onlyInput()
	if err != nil {
		return err
	}
	return p.Open(f)
}

var tableExtensions = []string{".csv", ".tsv", ".txt", ".md", ".xlsx", ".xls"}

// expand turns folders, and the wildcards that a Windows shell leaves alone, into files. many
// is true unless the request names one file outright.
func (w *work) expand() (inputs []string, many bool, err error) {
	if len(w.Inputs) == 0 {
		return nil, false, fmt.Errorf("no file of targets; try tapgen %s targets.csv, or tapgen example for one to start from", w.job)
	}
	for _, in := range w.Inputs {
		if !w.onDisk() {
			inputs = append(inputs, in)
			continue
		}
		found := []string{in}
		switch info, statErr := os.Stat(in); {
		case statErr == nil && info.IsDir():
			found, err = w.folder(in)
			many = true
		case statErr != nil && strings.ContainsAny(in, "*?["):
			if found = glob(in); found == nil {
				err = fmt.Errorf("%s: no such file", in)
			}
		}
		if err != nil {
			return nil, false, err
		}
		inputs = append(inputs, found...)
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

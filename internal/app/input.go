package app

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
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

// load reads the job's own files, and those that its options name.
func (w *work) load(own []string) (files []project.Loaded, err error) {
	ramps, err := w.rampPaths()
	if err != nil {
		return nil, err
	}
	for _, named := range []struct {
		role  project.Role
		paths []string
	}{
		{project.OwnFile, own}, {project.PartFile, w.PartFiles}, {project.RampFile, ramps},
		{project.FlickerFile, w.Texts("flicker")}, {project.CurveFile, w.Texts("vt")},
		{project.DriverFile, w.Texts("driver")}, {project.OtherTargets, w.Texts("targets")},
	} {
		for _, path := range named.paths {
			f, err := w.open(path)
			if err != nil {
				return nil, err
			}
			files = append(files, project.Loaded{Role: named.role, Name: f.Name, Data: f.Data})
		}
	}
	return files, nil
}

// fromPanel reports whether the design is to come from a panel alone, with no targets.
func (w *work) fromPanel() bool { return len(w.Inputs) == 0 && (w.VT != "" || w.Driver != "") }

var tableExtensions = []string{".csv", ".tsv", ".txt", ".md", ".xlsx", ".xls"}

// expand turns folders, and the wildcards that a Windows shell leaves alone, into files. many
// is true unless the request names one file outright.
func (w *work) expand() (inputs []string, many bool, err error) {
	if len(w.Inputs) == 0 {
		return nil, false, fmt.Errorf("no file of targets; try tapgen %s targets.csv, or tapgen example for one to start from", w.job)
	}
	for _, in := range w.Inputs {
		found, isFolder, err := w.filesOf(in, tableExtensions)
		if err != nil {
			return nil, false, err
		}
		inputs, many = append(inputs, found...), many || isFolder
	}
	if many = many || len(inputs) > 1; many {
		inputs = slices.DeleteFunc(inputs, w.isOwnSummary)
	}
	if len(inputs) == 0 {
		return nil, false, errors.New("there is no table besides the summary of an earlier run")
	}
	return inputs, many, nil
}

// filesOf returns the file that a path names, or those of a folder or a wildcard.
func (w *work) filesOf(path string, extensions []string) (found []string, isFolder bool, err error) {
	if !w.onDisk() {
		return []string{path}, false, nil
	}
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		found, err = w.folder(path, extensions)
		return found, true, err
	case err == nil || !strings.ContainsAny(path, "*?["):
		return []string{path}, false, nil
	}
	if found = glob(path); found == nil {
		return nil, false, fmt.Errorf("%s: no such file", path)
	}
	return found, false, nil
}

// folder lists the files with one of the extensions, by name.
func (w *work) folder(path string, extensions []string) (paths []string, err error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var skipped []string
	for _, e := range entries {
		name := e.Name()
		switch file := filepath.Join(path, name); {
		case e.IsDir(), isHousekeeping(name):
			skipped = append(skipped, name)
		case slices.Contains(extensions, extension(name)):
			paths = append(paths, file)
		default:
			skipped, w.unknown = append(skipped, name), append(w.unknown, file)
		}
	}
	if paths == nil {
		return nil, fmt.Errorf("%s: this is a directory with no table in it; looked for %s",
			path, strings.Join(extensions, ", "))
	}
	if skipped != nil {
		w.notify(fmt.Errorf("%s: skipped %s", path, show.List(skipped, 5)))
	}
	return paths, nil
}

// isHousekeeping knows hidden files, a README, and the lock file that Excel keeps beside an open workbook.
func isHousekeeping(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") ||
		strings.HasPrefix(strings.ToUpper(name), "README")
}

// withKindOfFile adds to a refusal that the input is ramps, where the job takes targets or a design.
func (w *work) withKindOfFile(err error) error {
	takesDesign := w.job == "solve" || w.job == "tune" || w.job == "compare"
	hasOneFile := w.onDisk() && len(w.Inputs) == 1
	if err == nil || !takesDesign || !hasOneFile {
		return err
	}
	const usage = "tapgen tune DESIGN {measured} "
	paths, isFolder, listErr := w.filesOf(w.Inputs[0], tableExtensions)
	if listErr != nil || len(paths) == 0 || !isQuickToReadAgain(paths[0]) {
		return err
	}
	f, openErr := w.open(paths[0])
	switch {
	case openErr != nil || Role(f.Name, f.Data) != project.RampFile:
		return err
	case isFolder:
		return say.Errorf("%w. It is a folder of ramps, which are for "+usage+"FOLDER", err)
	}
	return say.Errorf("%w. %s looks like a measured ramp, which is for "+usage+"RAMP", err, f.Name)
}

// isQuickToReadAgain is false of a pipe, which would wait, and of a large file.
func isQuickToReadAgain(path string) bool {
	const mostBytes = 64 << 10
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() <= mostBytes
}

package app

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
)

// This file finds the ramps that a request names.

var rampExtensions = slices.Concat(tableExtensions, []string{".ti3", ".lut", ".html", ".icc", ".icm"})

// rampPaths expands folders and wildcards. Those may also catch the design and the driver, which are no ramps.
func (w *work) rampPaths() (paths []string, err error) {
	others := append(slices.Clone(w.Inputs), w.Driver)
	for _, given := range w.Measured {
		found, _, err := w.filesOf(given, rampExtensions)
		if err != nil {
			return nil, err
		}
		for _, path := range found {
			isPath := func(other string) bool { return w.sameFile(path, other) }
			switch {
			case len(found)+len(w.Measured) > 2 && slices.ContainsFunc(others, isPath):
				w.notify(say.Errorf("%s was skipped among the ramps: it is the design, or the {driver}", path))
			case slices.ContainsFunc(paths, isPath):
				w.notify(say.Errorf("%s is named twice; it counts as one unit", path))
			default:
				paths = append(paths, path)
			}
		}
	}
	if paths == nil && len(w.Measured) > 0 {
		return nil, say.Errorf("{measured} names no ramp")
	}
	return paths, nil
}

// skippedRamps names the files of a folder that may be units of the lot, and that the request has no other use for.
func (w *work) skippedRamps() (names []string) {
	used := slices.Concat(w.read, w.Outputs)
	for _, path := range w.unknown {
		if !slices.ContainsFunc(used, func(other string) bool { return w.sameFile(path, other) }) {
			names = append(names, filepath.Base(path))
		}
	}
	return names
}

func (w *work) sameFile(a, b string) bool {
	if a == b || !w.onDisk() {
		return a == b
	}
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

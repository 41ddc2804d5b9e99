package web

import (
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/project"
)

// This file keeps several ramps as the units of a lot.

// laterInDrop is the key of each file of a drop but its first.
const laterInDrop = "later"

// ramps returns the files of the measured ramps. Several are a lot.
func (s *session) ramps() []project.Loaded {
	return slices.DeleteFunc(slices.Clone(s.Files), func(f project.Loaded) bool { return f.Role != project.RampFile })
}

// addRamp makes a lot of ramps that come together. A later one joins a lot, unless the design's voltages
// have changed since. Otherwise it replaces what there is.
func (s *session) addRamp(f project.Loaded, notify func(error)) {
	old := s.ramps()
	joins := s.DropHasRamp || len(old) > 1 && !newWork(s, nil).rampIsOutdated()
	s.DropHasRamp = true
	if !joins {
		s.tellReplaced(old, f, notify)
		s.add(f, notify)
		return
	}
	same := slices.IndexFunc(s.Files, func(o project.Loaded) bool { return o.Role == f.Role && o.Name == f.Name })
	if same >= 0 {
		s.removeFile(same)
		notify(fmt.Errorf("%s replaces the unit of that name", f.Name))
	}
	s.Files = append(s.Files, f)
}

func (s *session) tellReplaced(old []project.Loaded, f project.Loaded, notify func(error)) {
	switch {
	case len(old) == 0:
		s.tellOfSavedRamps(f, notify)
	case len(old) > 1:
		notify(fmt.Errorf("the lot of %s was removed, as it was measured with other voltages", show.Count(len(old), "ramp")))
	case len(old) == 1 && old[0].Name != f.Name:
		notify(fmt.Errorf("%s replaces %s. For a lot of panels, drop all their ramps together", f.Name, old[0].Name))
	}
}

// tellOfSavedRamps says how a new ramp stands to those that came with the design.
func (s *session) tellOfSavedRamps(f project.Loaded, notify func(error)) {
	switch w := newWork(s, nil); {
	case w.hasRamp():
		notify(fmt.Errorf("%s replaces the ramp that was saved with the design; Undo brings that back. For a lot of panels, drop all their ramps together", f.Name))
	case w.result != nil && w.result.Lot != nil:
		notify(fmt.Errorf("%s is taken as measured with the design that was tuned for the lot. To change the lot's first ramps instead, go back to before tuning with Undo", f.Name))
	}
}

// removeFile takes with it what was laid over the file. The other units of a lot stay.
func (s *session) removeFile(index int) {
	f := s.Files[index]
	wasFirst := s.file(f.Role) == &s.Files[index]
	s.Files = slices.Delete(s.Files, index, index+1)
	switch {
	case f.Role == project.PartFile:
	case f.Role != project.RampFile || len(s.ramps()) == 0:
		s.drop(f.Role)
	case wasFirst: // only the first ramp has choices
		delete(s.Choices, f.Role)
	}
}

// lotSize returns how many ramps wait to be tuned as a lot, or 0.
func (w *work) lotSize() int {
	if !w.hasRamp() {
		return 0
	}
	return len(w.project.History.Measurement.Units)
}

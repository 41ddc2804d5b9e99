package web

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/panel"
)

// A session is all of a user's work: the layers of its project, and the name of a view. Browsers store
// it, so a field is only ever added, and its zero value means what a session without it meant.
type session struct {
	Version int
	View    string
	Example string // the one that the session began with

	// The files are as they came.
	Files []project.Loaded
	// Choices say how to read them, by the role of the file.
	Choices map[project.Role]fileChoices

	// What was typed covers them. Options is by the name of a field; an empty text clears the file's value.
	Options map[string]string
	// PartFields are those that were typed for other parts than the design is on, by the part's name.
	PartFields map[string]map[string]string
	Rows       []row             // the table of targets, once it has been edited
	Nudges     map[string]int    // by nudgeKey: how many steps from the design
	Refused    map[string]string // by pinKey: text that is no code
	// SolveAgain gives up the codes in the design's file, and NoSavedRamp the ramp in it.
	SolveAgain, NoSavedRamp bool

	// MeasuredV are the voltages that the ramp was measured at. BoundBy is the field whose typing
	// gave the first design, as long as that goes on.
	MeasuredV []float64
	BoundBy   string
	// DropHasRamp means that the last files that came together had a ramp among them.
	DropHasRamp bool

	// Font names the one that was dropped. It is too large to travel with each edit, so the page keeps its
	// bytes apart, and sends them with a download.
	Font string

	// Taken is the ramp of the view Bench. Once it is complete it is also the measured file, and goes with that.
	Taken *takenRamp
	// MostRounds is the limit for a run, as it was typed.
	MostRounds string
	// SweptV are the voltages that the flicker sweep was measured at. With KeepVCOM it moves only the centres.
	SweptV   []float64
	KeepVCOM bool
}

const sessionVersion = 1

// A row is a label, a voltage, a current and a tolerance, as typed.
type row [4]string

var roles = []choice{
	{"design", "Design or targets"}, {"vt", "V-T curve"}, {"driver", "Source driver"}, {"measured", "Measured ramp"},
	{"flicker", "Flicker sweep"}, {"targets", "Targets to check against"},
	{"conditions", "Conditions of an earlier design"}, {"part-file", "Part file"},
}

func (s session) clone() *session {
	s.Files, s.Rows, s.Options, s.Nudges = slices.Clone(s.Files), slices.Clone(s.Rows), maps.Clone(s.Options),
		maps.Clone(s.Nudges)
	s.Refused, s.Choices = maps.Clone(s.Refused), maps.Clone(s.Choices)
	s.PartFields, s.Taken = maps.Clone(s.PartFields), s.Taken.clone()
	return &s
}

func (s *session) validate() error {
	const most = 100
	if max(len(s.Files)-panel.MaxUnits, len(s.Rows), len(s.Nudges), len(s.Refused), len(s.MeasuredV),
		len(s.Options)/2, len(s.PartFields)) > most || !has(views, s.View) {
		return fmt.Errorf("allowed: a view of the page, and at most %d files and %d rows", most+panel.MaxUnits, most)
	}
	for _, f := range s.Files {
		if !has(roles, string(f.Role)) || f.Name == "" || len(f.Name) > longest {
			return fmt.Errorf("%s is no file that tapgen reads", show.Quote(f.Name))
		}
	}
	if !s.Taken.valid() || len(s.MostRounds) > longest {
		return errors.New("the readings of the view Bench are damaged")
	}
	if len(s.Font) > longest {
		return fmt.Errorf("allowed: at most %d characters in the name of a font", longest)
	}
	for role, c := range s.Choices {
		if !hasTable(role) || s.file(role) == nil || !c.valid() {
			return fmt.Errorf("allowed: at most %d choices of rows and columns, for a file with a table", mostChoices)
		}
	}
	for _, fields := range s.PartFields {
		if err := validateFields(fields); err != nil {
			return err
		}
	}
	return validateFields(s.Options)
}

const longest = 4096

func validateFields(fields map[string]string) error {
	for name, value := range fields {
		if fieldNamed(name) == nil || len(value) > longest {
			return fmt.Errorf("%s is no field of the page, or is too long", show.Quote(name))
		}
	}
	return nil
}

// with sets a key of a map that may be nil.
func with[K comparable, V any](m map[K]V, key K, value V) map[K]V {
	if m == nil {
		m = map[K]V{}
	}
	m[key] = value
	return m
}

func (s *session) set(name, value string) {
	if strings.TrimSpace(value) == "" {
		value = ""
	}
	s.Options = with(s.Options, name, value)
}

// take sets the fields that flags or a config give.
func (s *session) take(v project.Values) {
	for _, o := range option.All {
		if v.Has(o.Name) && fieldNamed(o.Name) != nil {
			s.set(o.Name, strings.Join(v.Texts(o.Name), ""))
		}
	}
	if v.Address != "" {
		s.set("address", strings.ReplaceAll(v.Address, `\n`, "\n"))
	}
	for _, price := range v.Costs.Prices {
		s.set(pricePrefix+price.Part, text(&price.Each))
	}
}

// file returns the one with a role, or nil.
func (s *session) file(role project.Role) *project.Loaded {
	if i := slices.IndexFunc(s.Files, func(f project.Loaded) bool { return f.Role == role }); i >= 0 {
		return &s.Files[i]
	}
	return nil
}

// home returns the view that suits the files.
func (s *session) home() string {
	if s.file(project.FlickerFile) != nil {
		return "bench"
	}
	hasTargets := s.file(project.OwnFile) != nil || s.Rows != nil
	isPanelAlone := s.file(project.CurveFile) != nil && !hasTargets
	if s.file(project.RampFile) != nil || isPanelAlone {
		return "picture"
	}
	return "design"
}

// drop removes a file, and what was laid over it.
func (s *session) drop(role project.Role) {
	s.Files = slices.DeleteFunc(s.Files, func(f project.Loaded) bool { return f.Role == role })
	delete(s.Choices, role)
	if role == project.FlickerFile {
		s.SweptV = nil
	}
	if role == project.RampFile && !s.Taken.underWay() {
		s.Taken = nil
	}
	if role == project.OwnFile {
		s.dropEdits()
	}
	if heldRamp := role == project.RampFile || role == project.OwnFile && s.file(project.ConditionsFile) == nil; heldRamp &&
		s.file(project.RampFile) == nil {
		s.MeasuredV = nil
	}
}

func (s *session) dropEdits() {
	s.Rows, s.Nudges, s.Refused, s.SolveAgain = nil, nil, nil, false
	if s.file(project.ConditionsFile) != nil { // the rest is laid over that file
		return
	}
	s.NoSavedRamp = false
	maps.DeleteFunc(s.Options, func(_, value string) bool { return value == "" })
}

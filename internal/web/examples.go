package web

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/project"
)

type example struct {
	Name, Title, About string
	files              []string
	options            map[string]string
}

var examples = []example{
	{"datasheet", "18 targets with loads", "Tables 5 and 6 of the ADD8708 datasheet", []string{"targets"}, nil},
	{"panel", "A panel's datasheet table", "LG Display LA070WV1, on 10 V",
		[]string{"lg-la070wv1"}, map[string]string{"vdd": "10"}},
	{"curve", "An optimised gamma curve", "from a V-T curve and a driver; made up",
		[]string{"panel-vt", "panel-driver"}, map[string]string{"center": "7.2", "vdd": "15", "drivers": "4"}},
	{"tune", "Tune a prototype", "from its voltages and a grey ramp; made up",
		[]string{"prototype", "ramp-1", "panel-driver"}, map[string]string{"part": "el5625", "refl": "0", "refh": "14", "normally": "black"}},
}

func (s *session) example(name string, notify func(error)) error {
	i := slices.IndexFunc(examples, func(e example) bool { return e.Name == name })
	if i < 0 {
		return fmt.Errorf("there is no example %s", show.Quote(name))
	}
	if s.hasOwnWork() {
		notify(errors.New("the example has replaced your work; Undo brings it back"))
	}
	*s = session{Version: sessionVersion, Example: name, Options: maps.Clone(examples[i].options)}
	for _, name := range examples[i].files {
		data, err := assets.ReadFile("examples/" + name + ".csv")
		if err != nil {
			return err
		}
		s.Files = append(s.Files, project.Loaded{Role: app.Role(name+".csv", data), Name: name + ".csv", Data: data})
	}
	s.View = s.home()
	return nil
}

// hasOwnWork reports whether there is more than an example as it came.
func (s *session) hasOwnWork() bool {
	rest := s.clone()
	rest.leaveExample()
	isEdited := s.Rows != nil || len(s.Nudges) > 0 || s.Taken != nil
	return isEdited || len(rest.Files)+len(rest.Options) > 0
}

func isExample(f project.Loaded) bool {
	data, err := assets.ReadFile("examples/" + f.Name)
	return err == nil && bytes.Equal(data, f.Data)
}

// leaveExample takes away what an example brought, so that none of it bears on the user's own files.
func (s *session) leaveExample() {
	for _, e := range examples {
		if e.Name == s.Example {
			s.Files = slices.DeleteFunc(s.Files, isExample)
			maps.DeleteFunc(s.Choices, func(role project.Role, _ fileChoices) bool { return s.file(role) == nil })
			s.dropEdits()
			s.MeasuredV = nil
			maps.DeleteFunc(s.Options, func(name, value string) bool { return e.options[name] == value })
		}
	}
	s.Example = ""
}

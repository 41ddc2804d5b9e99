package web

import (
	"errors"
	"maps"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
)

// This file moves a session to another part. The fields of one part stay under its name until the design returns to it.

func (s *session) changePart(name string, notify func(error)) {
	if len(s.Nudges) > 0 {
		notify(errors.New("the nudges were taken back, as this part has other steps"))
	}
	s.Nudges, s.Refused = nil, nil
	was, own := openWork(s, nil).part, map[string]string{}
	maps.DeleteFunc(s.Options, func(field, text string) bool {
		o := fieldNamed(field)
		isOwn := o.Group.OfOnePart && project.Suits(o, text, was)
		if isOwn {
			own[field] = text
		}
		return isOwn
	})
	if len(own) > 0 {
		s.PartFields = with(s.PartFields, was.Name, own)
	}
	s.set("part", name)
	now := openWork(s, nil).part
	maps.Copy(s.Options, s.PartFields[now.Name])
	delete(s.PartFields, now.Name)
}

// pickPart moves the design to a part as Compare solved that part.
func (s *session) pickPart(name string, notify func(error)) {
	w := openWork(s, nil)
	s.changePart(name, notify)
	for _, flag := range w.compare().flags {
		if option.Named(flag.Name).Group == option.Search {
			s.set(flag.Name, flag.Value)
		}
	}
	if w.project.Values().Design.Objective == design.BestPicture && w.project.HasPanel() {
		s.set("objective", string(design.BestPicture))
	}
}

// upgrade is for work that release 2dcac6a or an earlier one stored. There a file's references, search and bus held
// for any part that they suited. They become fields, so that the codes stay. One chip's own figures do not.
func (s *session) upgrade() {
	if s.Version >= sessionVersion {
		return
	}
	s.Version = sessionVersion
	if s.Options["part"] == "" {
		return
	}
	w := openWork(s, nil)
	saved := w.project.File
	if saved.Part == "" || strings.EqualFold(saved.Part, w.part.Name) {
		return
	}
	for _, v := range saved.List(func(o *option.Option) bool { return o.Group.OfOnePart && o.Group != option.Chip }) {
		_, touched := s.Options[v.Name]
		yieldsToEdits := v.Name == "objective" && s.Rows != nil
		if !touched && !yieldsToEdits && project.Suits(option.Named(v.Name), v.Value, w.part) {
			s.set(v.Name, v.Value)
		}
	}
}

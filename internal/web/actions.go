package web

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
)

// This file has what a user can do to a session.

// An action is one thing that a user did.
type action struct {
	Do, Key, Value string
	Data           []byte
}

const pasted = "pasted.txt"

// do applies an action. A ramp is bound to the design's voltages before anything can edit them. Files that
// come together are all taken first, and so is all the typing in the field that first gave a design.
func (s *session) do(a action, notify func(error)) error {
	bringsFiles := slices.Contains([]string{"file", "paste", "role", "example"}, a.Do)
	field := a.Do + " " + a.Key
	switch {
	case s.BoundBy == field:
		s.MeasuredV = nil
	case !bringsFiles:
		s.bindRamp()
	}
	s.BoundBy = ""
	if err := s.apply(a, notify); err != nil {
		return err
	}
	if types := a.Do == "option" || a.Do == "type"; types && s.file(project.RampFile) != nil && s.MeasuredV == nil {
		s.BoundBy = field
	}
	return s.validate()
}

// bindRamp notes the voltages that a new ramp or sweep was measured at, as soon as there is a design.
func (s *session) bindRamp() {
	s.bindSweep()
	if s.file(project.RampFile) == nil || s.MeasuredV != nil {
		return
	}
	if w := newWork(s, nil); w.result != nil {
		s.MeasuredV = w.onPanel()
	}
}

func (s *session) apply(a action, notify func(error)) error {
	switch a.Do {
	case "view":
		s.View = a.Value
	case "option":
		s.setField(a.Key, a.Value, notify)
	case "pick":
		s.pickPart(a.Value, notify)
	case "confirm-board":
		return s.confirmBoard()
	case "type":
		s.typeTable(a.Value, notify)
	case "paste":
		s.paste(a.Value, notify)
	case "file":
		return s.addFile(a, notify)
	case "font":
		return s.setFont(a, notify)
	case "role", "remove":
		return s.changeFile(a, notify)
	case "skip", "column", "series":
		return s.choose(a, notify)
	case "example":
		return s.example(a.Value, notify)
	case "cell", "add-row", "remove-row":
		return s.edit(a)
	case "solve-again":
		return s.solveAgain()
	case "nudge":
		return s.nudge(a.Key, a.Value)
	case "reset":
		s.Nudges, s.Refused = nil, nil
	case "bind-ramp":
		return s.rebindRamp()
	case "forget-ramp":
		s.forgetRamp()
	case "open-bench":
		s.View = "bench"
	case "bench":
		return s.atBench(a, notify)
	case "next-round":
		return s.nextRound(notify)
	default:
		return fmt.Errorf("unknown action %s", show.Quote(a.Do))
	}
	return nil
}

func (s *session) setField(name, value string, notify func(error)) {
	if name == "part" {
		s.changePart(value, notify)
		return
	}
	if name == "sheet" {
		s.forgetSheetChoices(notify)
	}
	s.set(name, value)
}

// typeTable keeps the choices of rows and columns while a line is corrected.
func (s *session) typeTable(text string, notify func(error)) {
	if text == "" {
		s.drop(project.OwnFile)
		s.leaveExample()
		return
	}
	if !isCorrection(s.file(project.OwnFile), []byte(text)) || s.Rows != nil { // the box shows the edited table then
		s.forgetChoices(project.OwnFile, notify)
	}
	kept, chosen := s.Choices[project.OwnFile]
	s.add(project.Loaded{Role: project.OwnFile, Name: pasted, Data: []byte(text)}, func(error) {})
	if chosen {
		s.Choices[project.OwnFile] = kept
	}
}

func (s *session) paste(text string, notify func(error)) {
	f := project.Loaded{Role: app.Role(pasted, []byte(text)), Name: pasted, Data: []byte(text)}
	if f.Role != project.OwnFile {
		f.Name = "pasted-" + string(f.Role) + ".txt"
	}
	if s.View != "bench" {
		s.View = "start"
	}
	s.tellRoleAtBench(f, notify)
	s.leaveExample()
	s.add(f, notify)
}

func (s *session) addOfAnyRole(f project.Loaded, notify func(error)) {
	if f.Role == project.RampFile {
		s.addRamp(f, notify)
	} else {
		s.add(f, notify)
	}
}

// add replaces the file with the same role. A design that brings its own conditions replaces all of them;
// a table leaves them in force, whether they were typed or came with a saved design.
func (s *session) add(f project.Loaded, notify func(error)) {
	if f.Role == project.OwnFile {
		if alone := s.openAlone(f); alone.project.File.Part != "" {
			s.yieldTo(alone, notify)
		} else {
			s.keepConditions(notify)
		}
	}
	if f.Role != project.PartFile {
		s.drop(f.Role)
	}
	s.Files = append(slices.DeleteFunc(s.Files, func(o project.Loaded) bool { return o.Role == f.Role && o.Name == f.Name }),
		f)
}

// openAlone reads a design's file with nothing but the part files.
func (s *session) openAlone(f project.Loaded) *work {
	partFiles := slices.DeleteFunc(slices.Clone(s.Files), func(o project.Loaded) bool { return o.Role != project.PartFile })
	return openWork(&session{Files: append(partFiles, f)}, nil)
}

func (s *session) keepConditions(notify func(error)) {
	old := s.file(project.OwnFile)
	if old == nil || !s.openAlone(*old).project.IsSaved() {
		return
	}
	old.Role = project.ConditionsFile
	notify(fmt.Errorf("the conditions of %s stay in force; remove it under Start to do without them", old.Name))
}

// yieldTo takes away what would cover a saved design. The customer and the costs stay, unless it has those too.
func (s *session) yieldTo(saved *work, notify func(error)) {
	name := saved.project.Name()
	var stay []string
	maps.DeleteFunc(s.Options, func(field, value string) bool {
		o := fieldNamed(field)
		ofOrder := (o.Group == option.Customer || o.Group == option.Costs) && !o.Once
		if ofOrder && value != "" && saved.fieldText(field) == "" {
			stay = append(stay, o.Label)
			return false
		}
		return o.Group != option.Reading
	})
	if stay != nil {
		slices.Sort(stay)
		notify(fmt.Errorf("%s does not give these, so they stay as you typed them: %s", name, strings.Join(stay, ", ")))
	}
	s.PartFields = nil
	s.drop(project.ConditionsFile)
	s.dropEdits()
	if ramp := s.file(project.RampFile); ramp != nil && saved.hasRamp() {
		notify(fmt.Errorf("%s was removed, as %s brings a ramp of its own", ramp.Name, name))
		s.drop(project.RampFile)
	}
}

func (s *session) changeFile(a action, notify func(error)) error {
	index, err := strconv.Atoi(a.Key)
	if err != nil || index < 0 || index >= len(s.Files) {
		return errors.New("that file is gone")
	}
	f := s.Files[index]
	s.removeFile(index)
	if a.Do == "role" {
		f.Role, s.DropHasRamp = project.Role(a.Value), false
		s.addOfAnyRole(f, notify)
	}
	return nil
}

func (s *session) addFile(a action, notify func(error)) error {
	f := project.Loaded{Role: app.Role(a.Value, a.Data), Name: a.Value, Data: a.Data}
	if a.Key != laterInDrop {
		s.DropHasRamp = false
	}
	if f.Role == app.ConfigFile {
		return s.addConfig(f, notify)
	}
	hadWork := s.file(project.OwnFile) != nil
	if f.Role != project.PartFile {
		s.leaveExample()
	}
	s.addOfAnyRole(f, notify)
	if f.Role != project.OwnFile || !hadWork {
		s.tellRoleAtBench(f, notify)
		return nil
	}
	w := openWork(s, nil)
	_, wasRead := w.ledgers[project.OwnFile]
	hasCells := wasRead || isWorkbook(&f)
	if w.err != nil && !hasCells && !w.project.IsSaved() {
		return w.err // it has nothing to show, and must not cost the work
	}
	s.tellRoleAtBench(f, notify)
	return nil
}

func (s *session) addConfig(f project.Loaded, notify func(error)) error {
	q := app.Request{Memory: map[string][]byte{f.Name: f.Data}, Notify: notify}
	q.Config = f.Name
	config, err := app.Load(q)
	if err != nil {
		return err
	}
	s.take(config.Values)
	notify(fmt.Errorf("%s filled in the conditions", f.Name))
	return nil
}

// solveAgain gives up the file's codes, and nothing else.
func (s *session) solveAgain() error {
	w := newWork(s, nil)
	if w.base == nil {
		return errors.New("there is no design to solve again")
	}
	if w.project.Targets == nil { // a table of codes may not be readable for the next part
		s.Rows = w.rows()
	}
	s.SolveAgain, s.Nudges, s.Refused = true, nil, nil
	return nil
}

// nudge takes a code, and keeps its distance from the design's, which later edits may move. Text that
// is no code stays in its field as an error, so that no half-typed number stays in force.
func (s *session) nudge(pin, text string) error {
	unnudged := *s
	unnudged.Nudges = nil
	w := newWork(&unnudged, nil)
	if w.base == nil {
		return errors.New("there is no design to nudge")
	}
	i := slices.IndexFunc(w.base.Channels, func(c design.Channel) bool { return project.PinKey(c) == pin })
	if i < 0 {
		return fmt.Errorf("this design has no output %s", show.Quote(pin))
	}
	c := w.base.Channels[i]
	delete(s.Nudges, project.NudgeKey(c))
	delete(s.Refused, pin)
	switch code, err := strconv.Atoi(strings.TrimSpace(text)); {
	case err != nil || !w.isCode(code):
		s.Refused = with(s.Refused, pin, text)
	case code != c.Code:
		s.Nudges = with(s.Nudges, project.NudgeKey(c), code-c.Code)
	}
	return nil
}

// rebindRamp takes the user's word that the ramp was measured with the design as it is now.
func (s *session) rebindRamp() error {
	w := newWork(s, nil)
	if w.result == nil || !w.hasRamp() {
		return errors.New("that needs a design and a ramp")
	}
	s.MeasuredV = w.onPanel()
	return nil
}

// nextRound makes the tuned design the one on the panel.
func (s *session) nextRound(notify func(error)) error {
	w := newWork(s, nil)
	c, usesSweep := w.tune(), w.hasSweep()
	c.notify = notify
	o, data, err := w.write(c, "next.json")
	if err != nil {
		return err
	}
	if levels := s.Options["levels"]; levels != "" && s.Taken != nil { // the next ramp is taken on the same scale
		defer s.set("levels", levels)
	}
	for _, role := range []project.Role{project.RampFile, project.CurveFile, project.OtherTargets} {
		s.drop(role)
	}
	if usesSweep {
		s.drop(project.FlickerFile)
	}
	name := "flicker-tuned.json"
	if o.Result.Tune != nil {
		name = fmt.Sprintf("round-%d.json", o.Result.Tune.Round)
	}
	s.Example = ""
	s.add(project.Loaded{Role: project.OwnFile, Name: name, Data: data}, notify)
	return nil
}

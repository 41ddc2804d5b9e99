package web

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/report"
)

// This file has what the page keeps, and what a user can do to it.

// A session is all of a user's work.
type session struct {
	View    string
	Files   []app.Loaded
	Options map[string]string // by the name of a field
	// Rows, once the table has been edited, replace the design's file.
	Rows    []row
	Nudges  map[string]int // by nudgeKey: how many steps from the design
	Example string         // the one that the session began with
}

// A row is a label, a voltage, a current and a tolerance, as typed.
type row [4]string

var roles = []choice{{"design", "Design or targets"}, {"vt", "V-T curve"}, {"driver", "Source driver"}, {"measured", "Measured ramp"}, {"targets", "Targets to check against"}, {"part-file", "Part file"}}

func (s session) clone() *session {
	s.Files, s.Rows, s.Options, s.Nudges = slices.Clone(s.Files), slices.Clone(s.Rows), maps.Clone(s.Options), maps.Clone(s.Nudges)
	return &s
}

func (s *session) validate() error {
	const most, longest = 100, 4096
	if len(s.Files) > most || len(s.Rows) > most || len(s.Nudges) > most || len(s.Options) > 2*most || !has(views, s.View) {
		return fmt.Errorf("allowed: a view of the page, and at most %d files and rows", most)
	}
	for _, f := range s.Files {
		if !has(roles, f.Role) || f.Name == "" || len(f.Name) > longest {
			return fmt.Errorf("%s is no file that tapgen reads", show.Quote(f.Name))
		}
	}
	for name, value := range s.Options {
		if !isField(name) || len(value) > longest {
			return fmt.Errorf("%s is no field of the page, or is too long", show.Quote(name))
		}
	}
	return nil
}

func (s *session) set(name, value string) {
	if s.Options == nil {
		s.Options = map[string]string{}
	}
	if s.Options[name] = value; strings.TrimSpace(value) == "" {
		delete(s.Options, name)
	}
}

// take sets the fields that flags or a config give.
func (s *session) take(options map[string][]string) {
	for name, values := range options {
		for _, value := range values {
			if of, price, _ := strings.Cut(value, "="); name == "price" {
				s.set(pricePrefix+strings.ToLower(strings.TrimSpace(of)), price)
			} else if name == "address" {
				s.set(name, strings.ReplaceAll(value, `\n`, "\n"))
			} else if o, _ := app.Lookup(name); o.Kind == app.Switch && isField(name) {
				on, _ := strconv.ParseBool(value) // the request has checked it
				s.set(name, strings.TrimPrefix(strconv.FormatBool(on), "false"))
			} else if isField(name) {
				s.set(name, value)
			}
		}
	}
}

// file returns the one with a role, or nil.
func (s *session) file(role string) *app.Loaded {
	if role == "design" && s.Rows != nil {
		return &app.Loaded{Role: role, Name: "edited.csv", Data: s.rowsCSV()}
	}
	if i := slices.IndexFunc(s.Files, func(f app.Loaded) bool { return f.Role == role }); i >= 0 {
		return &s.Files[i]
	}
	return nil
}

// rowsCSV puts row i on line i + 2.
func (s *session) rowsCSV() []byte {
	var b bytes.Buffer
	w := csv.NewWriter(&b)
	_ = w.Write([]string{"channel", "voltage", "current_ma", "tolerance_mv"}) // to memory
	for _, r := range s.Rows {
		r[0] = report.CellText(r[0])
		_ = w.Write(r[:])
	}
	w.Flush()
	return b.Bytes()
}

// home returns the view that suits the files.
func (s *session) home() string {
	if s.file("measured") != nil || s.file("design") == nil && s.file("vt") != nil {
		return "picture"
	}
	return "design"
}

func (s *session) drop(role string) {
	s.Files = slices.DeleteFunc(s.Files, func(f app.Loaded) bool { return f.Role == role })
	if role == "design" {
		s.Rows, s.Nudges = nil, nil
	}
}

// add replaces the file with the same role. A saved design brings its own conditions.
func (s *session) add(f app.Loaded) {
	if f.Role != "part-file" {
		s.drop(f.Role)
	}
	s.Files = append(slices.DeleteFunc(s.Files, func(o app.Loaded) bool { return o.Role == f.Role && o.Name == f.Name }), f)
	if f.Role == "design" && openWork(s, nil).contents.Saved != nil {
		maps.DeleteFunc(s.Options, func(name, _ string) bool { return takes("solve", name) && name != "paper" })
	}
}

// An action is one thing that a user did.
type action struct {
	Do, Key, Value string
	Data           []byte
}

const pasted = "pasted.txt"

func (s *session) apply(a action, notices *[]error) error {
	index, _ := strconv.Atoi(a.Key)
	switch a.Do {
	case "view":
		s.View = a.Value
	case "option":
		if a.Key == "part" && len(s.Nudges) > 0 {
			s.Nudges, *notices = nil, append(*notices, errors.New("the nudges were taken back, as this part has other steps"))
		}
		s.set(a.Key, a.Value)
	case "type":
		if s.drop("design"); a.Value == "" {
			s.leaveExample()
		} else {
			s.add(app.Loaded{Role: "design", Name: pasted, Data: []byte(a.Value)})
		}
	case "paste":
		f := app.Loaded{Role: app.Role(pasted, []byte(a.Value)), Name: pasted, Data: []byte(a.Value)}
		if s.View = "start"; f.Role != "design" {
			f.Name = "pasted-" + f.Role + ".txt"
		}
		s.leaveExample()
		s.add(f)
	case "file":
		return s.addFile(a, notices)
	case "role", "remove":
		if index < 0 || index >= len(s.Files) {
			return errors.New("that file is gone")
		}
		f := s.Files[index]
		if s.Files = slices.Delete(s.Files, index, index+1); f.Role == "design" {
			s.drop(f.Role)
		}
		if f.Role = a.Value; a.Do == "role" {
			s.add(f)
		}
	case "example":
		return s.example(a.Value)
	case "cell", "add-row", "remove-row", "unlock":
		return s.edit(a)
	case "nudge":
		return s.nudge(a.Key, a.Value)
	case "reset":
		s.Nudges = nil
	case "next-round":
		return s.nextRound()
	default:
		return fmt.Errorf("unknown action %s", show.Quote(a.Do))
	}
	return nil
}

func (s *session) addFile(a action, notices *[]error) error {
	role := app.Role(a.Value, a.Data)
	if role != "config" {
		hadWork := s.file("design") != nil
		if role != "part-file" {
			s.leaveExample()
		}
		if s.add(app.Loaded{Role: role, Name: a.Value, Data: a.Data}); role != "design" {
			return nil
		}
		w := openWork(s, nil)
		if hadWork && w.err != nil && w.ledgers == nil && !isWorkbook(w.file("design")) {
			return w.err // it has no cell to show, and must not cost the work
		}
		if w.contents.Targets != nil && w.contents.OwnCSV {
			*notices = append(*notices, fmt.Errorf("%s was taken as targets, and solved again. To keep a design's part and codes, drop its .json or .hex", a.Value))
		}
		return nil
	}
	config, err := app.Load(app.Request{Config: new(app.Bytes(a.Value, a.Data)), Notify: func(err error) { *notices = append(*notices, err) }})
	if s.take(config.Options); err == nil {
		*notices = append(*notices, fmt.Errorf("%s filled in the conditions", a.Value))
	}
	return err
}

// nudge takes a code, and keeps its distance from the design's, which later edits may move.
func (s *session) nudge(pin, text string) error {
	code, err := strconv.Atoi(text)
	if w := newWork(s, nil); err == nil && w.base != nil {
		if i := slices.IndexFunc(w.base.Channels, func(c design.Channel) bool { return pinKey(c) == pin }); i >= 0 {
			if s.Nudges == nil {
				s.Nudges = map[string]int{}
			}
			c := w.base.Channels[i]
			if s.Nudges[nudgeKey(c)] = code - c.Code; code < 0 || code > w.part.Ladder.MaxCode {
				return fmt.Errorf("%d was not taken for %s; allowed: 0 to %d", code, pin, w.part.Ladder.MaxCode)
			} else if code == c.Code {
				delete(s.Nudges, nudgeKey(c))
			}
			return nil
		}
	}
	return fmt.Errorf("%s was not taken; allowed: a whole number, for a design that is solved", show.Quote(text))
}

// nudgeKey lets a nudge stay with its target, if that moves to another pin.
func nudgeKey(c design.Channel) string {
	if c.Used && c.Label != "" {
		return c.Label
	}
	return "spare " + pinKey(c)
}

func pinKey(c design.Channel) string {
	if c.Chip > 0 {
		return fmt.Sprint(c.Chip, ":", c.Pin)
	}
	return c.Pin
}

// nextRound makes the tuned design the one on the panel.
func (s *session) nextRound() error {
	w := newWork(s, nil)
	tune, _, err := w.tune()
	if err != nil {
		return err
	}
	o, data, err := w.write(tune, "next.json")
	if err != nil {
		return err
	}
	for _, role := range []string{"measured", "vt", "targets"} {
		s.drop(role)
	}
	s.set(nextPart, "")
	s.Example = ""
	s.add(app.Loaded{Role: "design", Name: fmt.Sprintf("round-%d.json", o.Result.Tune.Round), Data: data})
	return nil
}

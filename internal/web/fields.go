package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
)

// This file shows the options as fields. Each row of the table of options that has a label gets one.

// Two kinds of field are no option of any one job.
const nextPart, pricePrefix = "next-part", "price-"

type choice struct{ Value, Title string }

func has(choices []choice, value string) bool {
	return slices.ContainsFunc(choices, func(c choice) bool { return c.Value == value })
}

var nextPartField = &option.Option{Name: nextPart, Label: "Next design on", Group: option.Ramp}

// fieldNamed returns nil unless the page has such a field. That keeps a page from naming a path or a bus.
func fieldNamed(name string) *option.Option {
	if name == nextPart {
		return nextPartField
	}
	if of, isPrice := strings.CutPrefix(name, pricePrefix); isPrice {
		return &option.Option{Name: name, Label: strings.ToUpper(of), Symbol: "each", Group: option.Costs}
	}
	if o := option.Named(name); o != nil && o.Label != "" && !o.Repeatable() {
		return o
	}
	return nil
}

func (w *work) fields() []*option.Option {
	var all []*option.Option
	for _, o := range option.All {
		if o.Name == "measured" {
			all = append(all, nextPartField)
		} else if fieldNamed(o.Name) != nil {
			all = append(all, o)
		}
	}
	for _, p := range w.parts {
		all = append(all, fieldNamed(pricePrefix+p.Name))
	}
	return all
}

// viewOf returns the view that a group stands in.
func viewOf(g *option.Group) string {
	switch g {
	case option.Panel, option.Limits, option.Ramp:
		return "picture"
	case option.Costs:
		return "compare"
	case option.Customer, option.Bus:
		return "take"
	case option.Reading:
		return "start"
	}
	return "design"
}

// A control is a field as it is shown.
type control struct {
	Name, Label, Unit string
	Value, Hint, Help string // the hint is what holds if there is no value
	Choices           []choice
	Switch, Wrong     bool
}

type fieldset struct {
	Title    string
	Folded   bool
	Controls []control
}

// seldomNeeded groups are folded until one of their fields has a value.
var seldomNeeded = []*option.Group{option.Reading, option.Chip, option.Search}

func (w *work) fieldsets(wrong []string) (sets []fieldset) {
	hints := map[string]string{"gamma": "2.2", "samples": "10000", "seed": "1"}
	if w.result != nil {
		for _, c := range w.result.Conditions {
			hints[c.Name], _, _ = strings.Cut(c.Value, " ")
		}
	}
	for _, o := range w.fields() {
		if !w.shows(o) {
			continue
		}
		i := slices.IndexFunc(sets, func(s fieldset) bool { return s.Title == o.Group.Title })
		if i < 0 {
			sets, i = append(sets, fieldset{Title: o.Group.Title, Folded: slices.Contains(seldomNeeded, o.Group) && w.View != "bench"}), len(sets)
		}
		c := w.control(o, hints[o.Name])
		c.Wrong = slices.Contains(wrong, o.Name) || slices.Contains(wrong, "price") && w.isRefusedPrice(o.Name)
		sets[i].Controls, sets[i].Folded = append(sets[i].Controls, c), sets[i].Folded && c.Value == "" && !c.Wrong
	}
	return sets
}

// isRefusedPrice tells the fields of the option price apart, by the PART=PRICE that the error quotes.
func (w *work) isRefusedPrice(field string) bool {
	of, isPrice := strings.CutPrefix(field, pricePrefix)
	return isPrice && strings.Contains(w.err.Error(), of+"=")
}

func (w *work) shows(o *option.Option) bool {
	if o.Name == "one-unit" && w.Options[o.Name] == "" && (w.result == nil || !isTuned(w.result.Result)) {
		return false // there are no other units to forget
	}
	if w.View == "bench" {
		return slices.Contains(benchFields, o.Name) && o.AppliesTo(w.part)
	}
	decidesThePick := w.View == "compare" && slices.Contains([]string{"spec-dl", "spec-mv", "min-yield"}, o.Name)
	if viewOf(o.Group) != w.View && !decidesThePick || !o.AppliesTo(w.part) {
		return false
	}
	if o.Name == "package" {
		return len(w.part.Packages) > 1
	}
	hasAnyRamp := w.hasRamp() || w.file(project.RampFile) != nil // the file may have been refused
	return o.Group != option.Ramp || hasAnyRamp || w.Options[o.Name] != ""
}

func (w *work) control(o *option.Option, hint string) control {
	c := control{
		Name: o.Name, Label: o.Label, Value: w.fieldText(o.Name), Hint: hint,
		Help: strings.ReplaceAll(o.Help, "`", ""), Switch: o.Kind == option.Switch,
	}
	if !strings.HasSuffix(o.Label, " "+o.UnitText()) {
		c.Unit = o.UnitText()
	}
	if o.Name == "part" || o.Name == nextPart {
		for _, p := range w.parts {
			c.Choices = append(c.Choices, choice{p.Name, strings.ToUpper(p.Name)})
		}
		if c.Value = strings.ToLower(c.Value); !has(c.Choices, c.Value) {
			c.Value = w.part.Name
		}
		return c
	}
	values := w.choicesOf(o)
	if values == nil {
		return c
	}
	c.Choices = []choice{{"", "(" + w.choiceTitle(cmp.Or(hint, "default")) + ")"}}
	for _, value := range values {
		c.Choices = append(c.Choices, choice{value, w.choiceTitle(value)})
		if strings.EqualFold(value, c.Value) {
			c.Value = value
		}
	}
	if !has(c.Choices, c.Value) { // it was chosen for another part, and is not in force
		c.Value = ""
	}
	return c
}

// choicesOf narrows an option's choices to the part's.
func (w *work) choicesOf(o *option.Option) (values []string) {
	switch o.Name {
	case "package":
		for _, p := range w.part.Packages {
			values = append(values, p.Name)
		}
	case "mode":
		for _, mode := range w.part.Bus.Modes {
			values = append(values, string(mode))
		}
	default:
		values = o.Choices
	}
	return values
}

package web

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// This file says which options the page has, what it calls them, and where they stand.

type group string

const (
	board    group = "Board"
	search   group = "Search"
	more     group = "More"
	tone     group = "Wanted picture"
	lot      group = "Real chips"
	ramp     group = "Measured ramp"
	costs    group = "Costs"
	customer group = "Request form"
	bus      group = "Bus"
	reading  group = "How files are read"
)

// Two kinds of field are no option of any one job.
const nextPart, pricePrefix = "next-part", "price-"

type choice struct{ Value, Title string }

func has(choices []choice, value string) bool {
	return slices.ContainsFunc(choices, func(c choice) bool { return c.Value == value })
}

type field struct {
	Name, Label, Unit string
	group             group
	only              func(*part.Part) bool // nil for all parts
	choices           string
}

func (f field) appliesTo(p *part.Part) bool { return f.only == nil || f.only(p) }

func isMask(p *part.Part) bool        { return p.Mask != nil }
func hasReferences(p *part.Part) bool { return p.Mask == nil && !p.FromSupply() }
func hasTwo(p *part.Part) bool        { return hasReferences(p) && p.MaxChips() > 1 }
func isI2C(p *part.Part) bool         { return p.Bus != nil && p.Bus.Kind == part.I2C }
func hasControl(p *part.Part) bool    { return p.Bus != nil && p.Bus.Control != nil }

var fields = []field{
	{"part", "Part", "", board, nil, ""},
	{"vdd", "Supply", "V", board, nil, ""},
	{"vdd-tol", "Supply tolerance", "%", board, nil, ""},
	{"ambient", "Ambient", "°C", board, nil, ""},
	{"package", "Package", "", board, func(p *part.Part) bool { return len(p.Packages) > 1 }, ""},
	{"vcom", "VCOM", "V", board, nil, ""},
	{"objective", "Minimise", "", search, nil, "max rms total picture"},
	{"vreg", "Fix VREG", "V", search, isMask, ""},
	{"series", "Resistor series", "", search, isMask, "E24 E96 E192"},
	{"refh", "Fix REFH", "V", search, hasReferences, ""},
	{"refl", "Fix REFL", "V", search, hasReferences, ""},
	{"spares", "Spare outputs", "", search, nil, "even quiet"},
	{"theta-ja", "θJA", "°C/W", more, nil, ""},
	{"iq", "Quiescent current", "mA", more, nil, ""},
	{"vreg-step", "VREG step", "V", more, isMask, ""},
	{"r1", "R1", "Ω", more, isMask, ""},
	{"reg-load", "Regulator load", "mA", more, isMask, ""},
	{"refh2", "Second REFH", "V", more, hasTwo, ""},
	{"refl2", "Second REFL", "V", more, hasTwo, ""},
	{"ref-tol", "Reference tolerance", "%", more, hasReferences, ""},
	{"resistor-tol", "Resistor tolerance", "%", more, hasReferences, ""},
	{"allow-shared-taps", "Allow shared taps", "", more, nil, ""},
	{"ignore-pin-names", "Ignore pin names", "", more, nil, ""},
	{nextPart, "Next design on", "", ramp, nil, ""},
	{"levels", "White's level", "", ramp, nil, ""},
	{"normally", "Normally", "", ramp, nil, "black white"},
	{"spec-gamma", "Limit on gamma", "±", ramp, nil, ""},
	{"spec-contrast", "Limit on contrast", "", ramp, nil, ""},
	{"gamma", "Tone curve", "", tone, nil, ""},
	{"center", "Centre", "V", tone, nil, ""},
	{"center-shift", "Centre shift", "V", tone, nil, ""},
	{"v-black", "Cell at black", "V", tone, nil, ""},
	{"v-white", "Cell at white", "V", tone, nil, ""},
	{"drivers", "Source drivers", "", tone, nil, ""},
	{"ambient-light", "Ambient light", "cd/m²", tone, nil, ""},
	{"white", "White", "cd/m²", tone, nil, ""},
	{"spread", "Simulate the spread", "", lot, nil, ""},
	{"spec-dl", "Limit on ΔL*", "", lot, nil, ""},
	{"spec-mv", "Limit on error", "mV", lot, nil, ""},
	{"min-yield", "Least yield", "%", lot, nil, ""},
	{"samples", "Chips", "", lot, nil, ""},
	{"seed", "Seed", "", lot, nil, ""},
	{"mask-cost", "Mask cost", "", costs, nil, ""},
	{"volume", "Panels", "", costs, nil, ""},
	{"name", "Name", "", customer, isMask, ""},
	{"company", "Company", "", customer, isMask, ""},
	{"address", "Address", "", customer, isMask, ""},
	{"date", "Date", "", customer, isMask, ""},
	{"paper", "Paper", "", customer, nil, "a4 letter"},
	{"force", "Even if it fails", "", customer, nil, ""},
	{"mode", "I²C mode", "", bus, isI2C, "standard register burst"},
	{"byte-order", "Byte order", "", bus, isI2C, "high-first low-first"},
	{"i2c-address", "I²C address", "", bus, isI2C, ""},
	{"i2c-bus", "Bus number", "", bus, isI2C, ""},
	{"bank", "Bank", "", bus, func(p *part.Part) bool { return p.Bus != nil && p.Bus.Banks != nil }, ""},
	{"osc", "Oscillator", "", bus, hasControl, "internal external"},
	{"bandgap-trim", "Band-gap trim", "mV", bus, hasControl, ""},
	{"sheet", "Sheet", "", reading, nil, ""},
	{"columns", "Columns", "", reading, nil, ""},
	{"encoding", "Code page", "", reading, nil, ""},
}

func fieldNamed(name string) field {
	if i := slices.IndexFunc(fields, func(f field) bool { return f.Name == name }); i >= 0 {
		return fields[i]
	}
	return field{}
}

// isField is what keeps a page from naming a path or a bus.
func isField(name string) bool {
	return fieldNamed(name).Name != "" || strings.HasPrefix(name, pricePrefix)
}

// view returns the one that a group stands in.
func (g group) view() string {
	switch g {
	case tone, lot, ramp:
		return "picture"
	case costs:
		return "compare"
	case customer, bus:
		return "take"
	case reading:
		return "start"
	}
	return "design"
}

// A control is a field as it is shown.
type control struct {
	field
	Value, Hint, Help string // the hint is what holds if there is no value
	Choices           []choice
	Switch, Locked    bool
	Wrong             bool
}

type fieldset struct {
	Title    string
	Folded   bool
	Controls []control
}

func (w *work) fieldsets(wrong []string) (sets []fieldset) {
	hints := map[string]string{"gamma": "2.2", "samples": "10000", "seed": "1", "date": "YYYY-MM-DD"}
	for _, c := range num.Or(w.result, design.Result{}).Conditions {
		hints[c.Name], _, _ = strings.Cut(c.Value, " ")
	}
	maps.Copy(hints, w.inherited())
	all := slices.Clone(fields)
	for _, p := range w.parts {
		all = append(all, field{Name: pricePrefix + p.Name, Label: strings.ToUpper(p.Name), Unit: "each", group: costs})
	}
	for _, f := range all {
		if f.group.view() != w.View || !f.appliesTo(w.part) || f.group == ramp && w.file("measured") == nil {
			continue
		}
		i := slices.IndexFunc(sets, func(s fieldset) bool { return s.Title == string(f.group) })
		if i < 0 {
			sets, i = append(sets, fieldset{Title: string(f.group), Folded: f.group == more || f.group == reading}), len(sets)
		}
		c := w.control(f, hints[f.Name])
		c.Wrong = slices.Contains(wrong, f.Name)
		sets[i].Controls, sets[i].Folded = append(sets[i].Controls, c), sets[i].Folded && c.Value == "" && !c.Wrong
	}
	return sets
}

func (w *work) control(f field, hint string) control {
	o, _ := app.Lookup(f.Name)
	c := control{field: f, Value: w.Options[f.Name], Hint: hint, Help: strings.ReplaceAll(o.Help, "`", ""), Switch: o.Kind == app.Switch}
	if c.Switch && w.inherited()[f.Name] != "" {
		c.Value, c.Locked = "true", true
	}
	if c.Value == "" && (w.last.job == "check" && slices.Contains([]string{"series", "spares", "vreg-step", "drivers"}, f.Name) ||
		w.contents.Saved != nil && slices.Contains([]string{"vreg", "refh", "refl", "refh2", "refl2"}, f.Name)) && (f.Name != "drivers" || w.file("measured") == nil) {
		c.Locked, c.Help = true, "A design that exists keeps its settings. Choose Solve afresh to search for others."
	}
	values := strings.Fields(f.choices)
	switch f.Name {
	case "part", nextPart:
		for _, p := range w.parts {
			c.Choices = append(c.Choices, choice{p.Name, strings.ToUpper(p.Name)})
		}
		if c.Value = w.named(cmp.Or(c.Value, w.part.Name)).Name; f.Name == "part" && w.contents.Saved != nil {
			c.Value, c.Locked, c.Help = w.part.Name, true, "A saved design keeps its part. Choose Solve afresh to change it."
		}
	case "package":
		for _, p := range w.part.Packages {
			values = append(values, p.Name)
		}
	}
	if len(values) == 0 {
		return c
	}
	c.Choices = []choice{{"", "(" + cmp.Or(hint, "default") + ")"}}
	for _, value := range values {
		if c.Choices = append(c.Choices, choice{value, value}); strings.EqualFold(value, c.Value) {
			c.Value = value
		}
	}
	if !has(c.Choices, c.Value) { // it is in force, so it must be seen
		c.Choices = append(c.Choices, choice{c.Value, c.Value})
	}
	return c
}

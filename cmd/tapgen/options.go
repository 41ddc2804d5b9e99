package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

// This file turns flags into the library's options.

// overlay writes the given flags and config keys over base, which is empty or a saved design's.
func (c *call) overlay(o design.Options) (design.Options, error) {
	check := func(name string) {
		if c.err == nil {
			c.err = c.setting(name).wrap(o.Validate())
		}
	}
	for _, n := range []struct {
		name  string
		unit  units.Unit
		field **float64
	}{
		{"vdd", units.Volt, &o.SupplyV}, {"vdd-tol", units.Percent, &o.SupplyTolPct}, {"ambient", units.Celsius, &o.AmbientC},
		{"iq", units.Milliamp, &o.QuiescentMA}, {"theta-ja", units.CPerWatt, &o.ThetaJA}, {"vcom", units.Volt, &o.VCOMV},
		{"vreg", units.Volt, &o.VregV}, {"vreg-step", units.Volt, &o.VregStepV}, {"r1", units.Ohm, &o.R1Ohm},
		{"reg-load", units.Milliamp, &o.RegLoadMA}, {"refh", units.Volt, &o.RefHV}, {"refl", units.Volt, &o.RefLV},
		{"refh2", units.Volt, &o.RefH2V}, {"refl2", units.Volt, &o.RefL2V}, {"ref-tol", units.Percent, &o.RefTolPct},
	} {
		if c.has(n.name) {
			*n.field = c.number(n.name, n.unit)
			check(n.name)
		}
	}
	o.Package = cmp.Or(c.text("package"), o.Package)
	o.Objective = cmp.Or(tap.Objective(c.choice("objective", "max", "rms", "total")), o.Objective)
	if c.name != "trim" { // there, --series is that of the external resistors
		o.Series = cmp.Or(strings.ToUpper(c.choice("series", "e24", "e96", "e192")), o.Series)
	}
	if c.has("allow-shared-taps") {
		o.AllowSharedTaps = c.on("allow-shared-taps")
	}
	if c.has("ignore-pin-names") {
		o.IgnorePinNames = c.on("ignore-pin-names")
	}
	o.Alternatives = valueOr(c.count("alternatives", 0), 0)
	check("alternatives")
	if c.err != nil {
		return o, c.err
	}
	var err error
	o.Panel, err = c.panel()
	return o, err
}

// options returns the options for one part. A flag that does not apply to it is left in, for
// the library to refuse; a config key is left out, since a config serves several parts.
func (c *call) options(base design.Options, p *part.Part) (design.Options, error) {
	o, err := c.overlay(base)
	kept, dropped := o.For(p)
	if o.Part = p; slices.ContainsFunc(dropped, func(flag string) bool { return c.typed(flag[2:]) }) || err != nil {
		return o, err
	}
	for _, flag := range dropped {
		if s := c.setting(flag[2:]); s.name == "package" && p.Mask != nil {
			return o, s.wrap(fmt.Errorf("the %s has no package %q; `tapgen parts %s` lists them", strings.ToUpper(p.Name), o.Package, p.Name))
		} else if s.where != "" {
			c.say("%s: %s does not apply to the %s and was not used", s.where, s.name, strings.ToUpper(p.Name))
		}
	}
	return kept, nil
}

// userParts reads the part files.
func (c *call) userParts() (parts []*part.Part, err error) {
	for _, path := range c.list("part-file") {
		f, err := c.open(path)
		if err != nil {
			return nil, err
		}
		p, err := part.Parse(f.Name, f.Data, c.text("encoding"))
		if err != nil {
			return nil, err
		}
		if slices.Contains(part.Names(), p.Name) || slices.ContainsFunc(parts, func(o *part.Part) bool { return o.Name == p.Name }) {
			return nil, fmt.Errorf("%s: there is already a part named %q; give this one another name", f.Name, p.Name)
		}
		parts = append(parts, p)
	}
	return parts, nil
}

// allParts returns the built-in parts, then the user's.
func (c *call) allParts() (parts []*part.Part, err error) {
	for _, name := range part.Names() {
		p, err := part.Builtin(name)
		if err != nil {
			return nil, err
		}
		parts = append(parts, p)
	}
	own, err := c.userParts()
	return append(parts, own...), err
}

// part returns the named part. Without a name it is the one in the only part file, or the mask.
func (c *call) part(name string) (*part.Part, error) {
	own, err := c.userParts()
	if err != nil {
		return nil, err
	}
	if name == "" && len(own) > 1 {
		return nil, errors.New("there are several part files; choose a part with --part")
	}
	for _, p := range own {
		if name == "" || strings.EqualFold(p.Name, name) {
			return p, nil
		}
	}
	return part.Builtin(cmp.Or(name, part.Names()[0]))
}

func (c *call) tableOptions() (table.Options, error) {
	o := table.Options{Encoding: c.text("encoding"), Sheet: c.text("sheet")}
	var err error
	if c.has("encoding") {
		_, err = textenc.Lookup(o.Encoding)
		c.refuse("encoding", o.Encoding, err)
	}
	if c.has("columns") {
		o.Columns, err = read.ParseColumns(c.text("columns"))
		c.refuse("columns", c.text("columns"), err)
	}
	return o, c.err
}

// panel returns nil if no V-T curve was given.
func (c *call) panel() (*panel.Panel, error) {
	if !c.has("vt") || !c.has("driver") {
		if i := slices.IndexFunc(panelFlags, func(name string) bool { return c.typed(name) || lookupFlag(name).isPath() && c.has(name) }); i >= 0 {
			return nil, fmt.Errorf("--%s needs both --vt and --driver", panelFlags[i])
		}
		return nil, nil
	}
	p := &panel.Panel{
		BlackV: c.number("v-black", units.Volt), WhiteV: c.number("v-white", units.Volt), CenterV: c.number("center", units.Volt),
		CenterShiftV: valueOr(c.number("center-shift", units.Volt), 0), Drivers: valueOr(c.count("drivers", 1), 0),
	}
	if c.has("gamma") {
		var err error
		if p.Tone, err = panel.ParseTone(c.text("gamma")); err != nil {
			return nil, c.setting("gamma").wrap(fmt.Errorf("--gamma: %w", err))
		}
	}
	o, err := c.tableOptions()
	if err != nil {
		return nil, err
	}
	if c.name != "curve" { // there, these describe the command's own file
		o.Columns, o.Sheet = nil, ""
	}
	vt, err := c.decode(c.text("vt"))
	if err != nil {
		return nil, err
	}
	if p.Cell, err = read.Cell(vt, o); err != nil {
		return nil, err
	}
	driver, err := c.decode(c.text("driver"))
	if err != nil {
		return nil, err
	}
	p.Driver, err = read.Driver(driver, o)
	return p, err
}

func (c *call) layout() forms.Layout {
	c.outputs.Inputs = append(c.outputs.Inputs, c.list("font")...)
	return forms.Layout{Paper: forms.Paper(c.choice("paper", "a4", "letter")), Fonts: c.list("font")}
}

func (c *call) decode(path string) (table.Source, error) {
	f, err := c.open(path)
	if err != nil {
		return table.Source{}, err
	}
	return f.Decode(c.text("encoding"))
}

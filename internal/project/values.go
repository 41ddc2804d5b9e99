package project

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/stamp"
	"github.com/tapgen/tapgen/panel"
)

// Values are one layer of options: those of a file, or those that a user gave. There is a field for each
// row of [option.All], here or in a struct of the library. Nil, empty or false means "not given".
type Values struct {
	Part      string   `option:"part"`
	PartFiles []string `option:"part-file"`
	Design    design.Options
	Bus       design.BusOptions
	I2CBus    *int `option:"i2c-bus"`
	Costs     design.Costs

	VT     string `option:"vt"`
	Driver string `option:"driver"`
	Panel  panel.Panel

	Measured     []string       `option:"measured"`
	Flicker      string         `option:"flicker"`
	Levels       read.Levels    `option:"levels"`
	Normally     string         `option:"normally"`
	OneUnit      bool           `option:"one-unit"`
	SpecGamma    *float64       `option:"spec-gamma"`
	SpecContrast *ContrastLimit `option:"spec-contrast"`

	Customer string   `option:"name"`
	Company  string   `option:"company"`
	Address  string   `option:"address"`
	Date     Date     `option:"date"`
	Paper    string   `option:"paper"`
	Fonts    []string `option:"font"`
	Force    bool     `option:"force"`

	Meter        string   `option:"meter"`
	Settle       *Seconds `option:"settle"`
	MeterTimeout *Seconds `option:"meter-timeout"`

	Sheet    string         `option:"sheet"`
	Columns  []table.Choice `option:"columns"`
	Encoding Encoding       `option:"encoding"`

	Unset     []string         `option:"unset"`
	Shared    bool             `option:"shared"`
	Targets   string           `option:"targets"`
	Changes   []design.Setting `option:"set"`
	WithinMV  *float64         `option:"within"`
	Match     string           `option:"match"`
	BusPath   string           `option:"bus"`
	DryRun    bool             `option:"dry-run"`
	Port      *int             `option:"port"`
	NoBrowser bool             `option:"no-browser"`
	Config    string           `option:"config"`
	Format    string           `option:"format"`
	Outputs   []string         `option:"output"`
	ASCII     bool             `option:"ascii"`
	Full      bool             `option:"full"`
	Strict    bool             `option:"strict"`

	// origins has each option that was set by name: "file:line" for a config key, or else "". Copies
	// share the map, so it is never changed in place.
	origins map[string]string
}

func (v *Values) field(name string) (option.Field, error) {
	o := option.Named(name)
	if o == nil {
		return option.Field{}, fmt.Errorf("unknown option %s", show.Quote(name))
	}
	f, _ := option.FieldOf(v, o) // a test sees to it that each has one
	return f, nil
}

// Set gives an option the value that a user typed. Only a repeatable one takes several.
func (v *Values) Set(name string, texts ...string) error { return v.SetFrom("", name, texts...) }

// SetFrom is like Set, for a key at a place in a config file.
func (v *Values) SetFrom(place, name string, texts ...string) error {
	f, err := v.field(name)
	switch {
	case err != nil || len(texts) == 0:
		return err
	case len(texts) > 1 && !f.Repeatable():
		return say.Errorf("%s takes one value", say.Option(name))
	}
	origins := map[string]string{}
	maps.Copy(origins, v.origins)
	origins[name], v.origins = place, origins
	return v.At(name, parse(f, texts))
}

// Clear takes an option's value away.
func (v *Values) Clear(name string) {
	if f, err := v.field(name); err == nil {
		f.Clear()
		v.origins = maps.Clone(v.origins)
		delete(v.origins, name)
	}
}

// At puts the place of a config key before an error about it.
func (v *Values) At(name string, err error) error {
	if err == nil || v.origins[name] == "" {
		return err
	}
	return fmt.Errorf("%s: %w", v.origins[name], err)
}

// Has reports whether the option is given, if only as false.
func (v *Values) Has(name string) bool {
	f, err := v.field(name)
	return err == nil && v.has(f)
}

func (v *Values) has(f option.Field) bool {
	_, named := v.origins[f.Name]
	return named || f.Given()
}

// Explicit reports whether the option is given, and not by a config file.
func (v *Values) Explicit(name string) bool { return v.Has(name) && v.origins[name] == "" }

// Texts returns an option's value as a user would type it, or nil if it has none.
func (v *Values) Texts(name string) []string {
	f, err := v.field(name)
	if err != nil || !f.Given() {
		return nil
	}
	return format(f)
}

// List returns the values of the options that are wanted.
func (v *Values) List(wanted func(*option.Option) bool) (list []stamp.Value) {
	for f := range option.Fields(v) {
		if !f.Given() || !wanted(f.Option) {
			continue
		}
		for _, text := range format(f) {
			list = append(list, stamp.Value{Name: f.Name, Value: text})
		}
	}
	return list
}

// setList is the inverse of List, for a file. No file can name a path or a bus.
func (v *Values) setList(list []stamp.Value) error {
	texts := map[string][]string{}
	for _, item := range list {
		o := option.Named(item.Name)
		if o == nil || !o.Saved() {
			return fmt.Errorf("%s is no option that a design keeps", show.Quote(item.Name))
		}
		if !o.Repeatable() {
			delete(texts, o.Name)
		}
		texts[o.Name] = append(texts[o.Name], item.Value)
		if err := v.Set(o.Name, texts[o.Name]...); err != nil {
			return err
		}
	}
	return nil
}

// Without returns the values, less those that drop picks.
func (v Values) Without(drop func(option.Field) bool) Values {
	v.origins = maps.Clone(v.origins)
	for f := range option.Fields(&v) {
		if v.has(f) && drop(f) {
			f.Clear()
			delete(v.origins, f.Name)
		}
	}
	return v
}

// over returns the layer below, covered by the values that v has. What is no option, such as a
// panel's curve, passes through.
func (v Values) over(below Values) Values {
	merged := below
	for f := range option.Fields(&v) {
		if v.has(f) {
			target, _ := option.FieldOf(&merged, f.Option)
			target.CopyFrom(f)
		}
	}
	merged.Costs.Prices = pricesOver(v.Costs.Prices, below.Costs.Prices)
	return merged
}

// pricesOver treats each part's price as a value of its own.
func pricesOver(above, below []design.Price) []design.Price {
	prices := slices.Clone(above)
	for _, price := range below {
		if !slices.ContainsFunc(above, func(p design.Price) bool { return p.Part == price.Part }) {
			prices = append(prices, price)
		}
	}
	return prices
}

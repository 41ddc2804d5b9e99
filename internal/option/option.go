// Package option declares each option once, as a row of [All]. Its flag, its config key, its key in
// saved files, its field in the page, its line in the manual and its range check all follow from
// that row. The struct field that contains the value names the row in a tag: `option:"vdd"`.
package option

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/part"
)

// An Option is one thing that a user can set.
type Option struct {
	Name  string
	Group *Group
	Jobs  Jobs // those that take it as a flag or a config key
	Kind  Kind
	// Once keeps an option of a saved group out of saved files: it is about one run only.
	Once bool
	// FlagOnly is for an option that starts a program. No file may give it.
	FlagOnly bool

	Label string // of its field in the page; without one it has no field
	Help  string // the word in backquotes stands for the value
	// Example is a value that differs from the default. The manual shows it, and the tests follow
	// it through every step.
	Example string

	Unit    units.Unit // of a bare number
	Symbol  string     // is shown in place of a Unit
	Min     float64
	Max     float64 // 0 if the code that uses the number checks it
	Choices []string
	Parts   func(*part.Part) bool // those that it applies to; nil for all
}

// A Kind is the sort of value that an option takes.
type Kind int

// The kinds. In a config file, a path is relative to that file.
const (
	Value Kind = iota
	Values
	Switch
	Path
	Paths
)

// A Group is options that stand together, and that last equally long.
type Group struct {
	Title string
	Saved bool // a JSON result keeps them
	// Portable options are kept by CSV and bus data too. Those files go to other people, and have no panel.
	Portable bool
	// OfOnePart options were chosen for one part, so a design for another part does not inherit them.
	OfOnePart bool
}

// Jobs is a set of commands.
type Jobs uint

// The commands that take options, in the order of jobNames.
const (
	Solve Jobs = 1 << iota
	Form
	Check
	Codes
	Write
	Compare
	Parts
	Curve
	Grade
	Tune
	Trim
	Serve
	Measure
)

var jobNames = []string{
	"solve", "form", "check", "codes", "write", "compare", "parts", "curve", "grade", "tune", "trim", "serve",
	"measure",
}

// Names returns the names of the commands.
func (j Jobs) Names() (names []string) {
	for i, name := range jobNames {
		if j&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return names
}

// TakenBy reports whether the named command takes the option.
func (o *Option) TakenBy(job string) bool {
	i := slices.Index(jobNames, job)
	return i >= 0 && o.Jobs&(1<<i) != 0
}

// Takes returns the options of a command.
func Takes(job string) []*Option {
	return slices.DeleteFunc(slices.Clone(All), func(o *Option) bool { return !o.TakenBy(job) })
}

// Named returns the option with that name, or nil.
func Named(name string) *Option {
	i := slices.IndexFunc(All, func(o *Option) bool { return o.Name == name })
	if i < 0 {
		return nil
	}
	return All[i]
}

// Repeatable reports whether the option takes several values.
func (o *Option) Repeatable() bool { return o.Kind == Values || o.Kind == Paths }

// IsPath reports whether the option names a file.
func (o *Option) IsPath() bool { return o.Kind == Path || o.Kind == Paths }

// Saved reports whether a saved design keeps the option's value. It never keeps a path.
func (o *Option) Saved() bool { return o.Group.Saved && !o.Once && !o.IsPath() }

// AppliesTo reports whether the option means anything for a part.
func (o *Option) AppliesTo(p *part.Part) bool { return o.Parts == nil || o.Parts(p) }

// UnitText returns what stands after a value, or "".
func (o *Option) UnitText() string {
	if o.Unit == units.Hex {
		return ""
	}
	return o.Symbol + o.Unit.String()
}

// CheckRange refuses a number that makes no sense for any part. A part's own limits are findings.
func (o *Option) CheckRange(value *float64) error {
	if value == nil || o.Max == 0 {
		return nil
	}
	if *value >= o.Min && *value <= o.Max {
		return nil
	}
	return say.Errorf("%s is %s; allowed: %s to %s", say.Option(o.Name), o.withUnit(*value), show.Number(o.Min), o.withUnit(o.Max))
}

func (o *Option) withUnit(value float64) string {
	return strings.TrimSpace(show.Number(value) + " " + o.UnitText())
}

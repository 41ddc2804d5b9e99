package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/render/safefile"
)

// A call is one run of a command. Its getters keep the first bad value in err.
type call struct {
	command
	files          []string
	given          []setting // flags first, so that they win
	stdout, stderr io.Writer
	outputs        safefile.Set
	err            error
}

// A setting is a flag or a config key that has a value.
type setting struct {
	name   string
	values []string
	where  string // "file:line" in a config; "" for a flag
}

func (s setting) wrap(err error) error {
	if err == nil || s.where == "" {
		return err
	}
	return fmt.Errorf("%s: %w", s.where, err)
}

func newCall(ctx *cli.Context, cmd command, stdout, stderr io.Writer) (*call, error) {
	c := &call{command: cmd, files: ctx.Args().Slice(), stdout: stdout, stderr: stderr}
	for _, shown := range ctx.Command.Flags {
		name := shown.Names()[0]
		switch f := lookupFlag(name); {
		case !ctx.IsSet(name):
		case f.kind == switchFlag:
			c.given = append(c.given, setting{name: name, values: []string{strconv.FormatBool(ctx.Bool(name))}})
		case f.repeatable():
			c.given = append(c.given, setting{name: name, values: ctx.StringSlice(name)})
		default:
			c.given = append(c.given, setting{name: name, values: []string{ctx.String(name)}})
		}
	}
	if c.has("config") {
		f, err := c.open(c.text("config"))
		if err != nil {
			return nil, err
		}
		config, err := readConfig(f, c.text("encoding"))
		if err != nil {
			return nil, err
		}
		// One config serves every command, so keys of the others are no fault.
		c.given = append(c.given, slices.DeleteFunc(config, func(s setting) bool { return !slices.Contains(cmd.flags, s.name) })...)
	}
	return c, nil
}

func (c *call) setting(name string) setting {
	if i := slices.IndexFunc(c.given, func(s setting) bool { return s.name == name }); i >= 0 {
		return c.given[i]
	}
	return setting{name: name}
}

func (c *call) list(name string) []string { return c.setting(name).values }

func (c *call) has(name string) bool { return len(c.list(name)) > 0 }

// typed reports whether the flag was on the command line.
func (c *call) typed(name string) bool { return c.has(name) && c.setting(name).where == "" }

func (c *call) text(name string) string {
	if !c.has(name) {
		return ""
	}
	return c.list(name)[0]
}

func (c *call) on(name string) bool { return c.text(name) == "true" }

// refuse keeps an error about a flag's value.
func (c *call) refuse(name, value string, why error) {
	if why != nil {
		c.err = cmp.Or(c.err, c.setting(name).wrap(fmt.Errorf("--%s %s: %w", name, show.Quote(value), why)))
	}
}

// number returns nil if the flag was not given.
func (c *call) number(name string, unit units.Unit) *float64 {
	if !c.has(name) {
		return nil
	}
	value, err := units.Option(c.text(name), unit)
	c.refuse(name, c.text(name), err)
	return &value
}

// count returns a whole number from least up, or nil if the flag was not given.
func (c *call) count(name string, least int) *int {
	value := c.number(name, units.Unit{})
	if value == nil {
		return nil
	}
	if *value != math.Trunc(*value) || *value < float64(least) || *value > math.MaxInt32 {
		c.refuse(name, c.text(name), fmt.Errorf("allowed: a whole number from %d up", least))
	}
	return new(int(*value))
}

// choice returns a value in lower case, which must be one of allowed, or "" if it was not given.
func (c *call) choice(name string, allowed ...string) string {
	value := strings.ToLower(strings.TrimSpace(units.Fold(c.text(name))))
	if c.has(name) && !slices.Contains(allowed, value) {
		c.refuse(name, c.text(name), fmt.Errorf("allowed: %s", strings.Join(allowed, ", ")))
	}
	return value
}

// open reads an input, and keeps any output from replacing it.
func (c *call) open(path string) (read.File, error) {
	if path == read.Stdin && slices.Contains(c.outputs.Inputs, path) {
		return read.File{}, fmt.Errorf("standard input (%s) can be read only once", path)
	}
	c.outputs.Inputs = append(c.outputs.Inputs, path)
	return read.Open(path)
}

// oneFile returns the only file argument.
func (c *call) oneFile() (string, error) {
	if len(c.files) != 1 {
		return "", fmt.Errorf("%s takes one file, but got %d; see tapgen %[1]s --help", c.name, len(c.files))
	}
	return c.files[0], nil
}

func (c *call) say(format string, args ...any) { complain(c.stderr, say.Sprintf(format, args...)) }

func valueOr[T any](v *T, otherwise T) T {
	if v == nil {
		return otherwise
	}
	return *v
}

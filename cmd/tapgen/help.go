package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/option"
)

// This file writes a command's help: its examples, its usual flags, and then the others in the manual's groups.

// usualFlags are the ones that most runs of a command need.
var usualFlags = map[string][]string{
	"serve":   {"vdd", "bus", "meter"},
	"solve":   {"vdd", "vdd-tol", "ambient", "part", "output", "full"},
	"form":    {"output", "name", "company", "address", "date"},
	"check":   {"vreg", "targets", "part", "output"},
	"codes":   {"part", "vdd", "refh", "refl", "format"},
	"write":   {"bus", "dry-run"},
	"compare": {"spec-dl", "volume", "mask-cost", "price", "tune-cost", "reject-cost", "output"},
	"curve":   {"vt", "driver", "center", "gamma", "output"},
	"measure": {"meter", "driver", "output"},
	"grade":   {"gamma", "spec-dl", "output"},
	"tune":    {"measured", "driver", "normally", "part", "refh", "refl", "output"},
	"trim":    {"targets", "within", "output"},
}

// helpIfAsked saves every other run the time.
func (cmd command) helpIfAsked(args []string) string {
	if !slices.ContainsFunc(args, func(arg string) bool { return arg == "help" || arg == "-h" || arg == "--help" }) {
		return ""
	}
	var b strings.Builder
	usage := strings.Join(strings.Fields("tapgen "+cmd.name+" "+cmd.args+" [flags]"), " ")
	fmt.Fprintf(&b, "%s\n   %s\n\nExamples:\n", usage, cmd.summary)
	for line := range strings.Lines(cmd.examples + "\n") {
		b.WriteString(strings.TrimRight("   "+line, " \n") + "\n")
	}
	var usual []*option.Option
	for _, name := range usualFlags[cmd.name] {
		usual = append(usual, option.Named(name))
	}
	writeFlags(&b, "Usual flags", usual)
	rest := slices.DeleteFunc(option.Takes(cmd.name), func(o *option.Option) bool { return slices.Contains(usual, o) })
	for len(rest) > 0 {
		group := rest[0].Group
		writeFlags(&b, group.Title, slices.DeleteFunc(slices.Clone(rest), func(o *option.Option) bool { return o.Group != group }))
		rest = slices.DeleteFunc(rest, func(o *option.Option) bool { return o.Group == group })
	}
	return b.String()
}

func writeFlags(b *strings.Builder, title string, flags []*option.Option) {
	if len(flags) > 0 {
		fmt.Fprintf(b, "\n%s:\n", title)
	}
	for _, o := range flags {
		name := "--" + o.Name
		if o.Name == "output" {
			name += ", -o"
		}
		if parts := strings.Split(o.Help, "`"); len(parts) == 3 {
			name += " " + parts[1]
		}
		fmt.Fprintf(b, "   %-25s %s\n", name, strings.ReplaceAll(o.Help, "`", ""))
	}
}

package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/option"
)

// This file turns arguments into a request.

func (cmd command) flagNames() (names []string) {
	for _, o := range option.Takes(cmd.name) {
		names = append(names, o.Name)
	}
	return names
}

// flagsIn returns the command's flags that arranged arguments contain.
// The library is told of no others: its time grows with the square of their number, and would
// exceed a solve's.
func (cmd command) flagsIn(args []string) (flags []cli.Flag) {
	if args[0] != cmd.name {
		return nil
	}
	for _, o := range option.Takes(cmd.name) {
		switch {
		case !slices.ContainsFunc(args, func(arg string) bool { return arg == "--"+o.Name || strings.HasPrefix(arg, "--"+o.Name+"=") }):
		case o.Kind == option.Switch:
			flags = append(flags, &cli.BoolFlag{Name: o.Name})
		case o.Name == "output":
			flags = append(flags, &cli.StringSliceFlag{Name: o.Name, Aliases: []string{"o"}})
		case o.Repeatable():
			flags = append(flags, &cli.StringSliceFlag{Name: o.Name})
		default:
			flags = append(flags, &cli.StringFlag{Name: o.Name})
		}
	}
	return flags
}

// fill gives the request the flags that were typed.
func fill(q *app.Request, ctx *cli.Context) (err error) {
	for _, flag := range ctx.Command.Flags {
		switch o := option.Named(flag.Names()[0]); {
		case err != nil || o == nil || !ctx.IsSet(o.Name):
		case o.Repeatable():
			err = q.Set(o.Name, ctx.StringSlice(o.Name)...)
		default:
			err = q.Set(o.Name, ctx.String(o.Name))
		}
	}
	return err
}

func isFlag(arg string) bool {
	name, dashed := strings.CutPrefix(arg, "--")
	return dashed && option.Named(name) != nil
}

// flagEachRamp is for a shell, which turns --measured *.csv into one flag and many files. If the
// command's own file stands before the flag, those that follow it are ramps too.
func flagEachRamp(args []string) (flagged []string) {
	const flag = "--measured"
	hasOwnFile, afterRamp := false, false
	for i, arg := range args {
		isFile := i > 0 && !strings.HasPrefix(arg, "-") && !takesValue(args[i-1])
		if isFile && afterRamp && hasOwnFile {
			flagged = append(flagged, flag)
		}
		flagged = append(flagged, arg)
		hasOwnFile = hasOwnFile || isFile && !afterRamp
		isFlagsValue := i > 0 && args[i-1] == flag
		afterRamp = isFlagsValue || afterRamp && isFile
	}
	return flagged
}

// takesValue reports whether the next argument is the value of this one.
func takesValue(arg string) bool {
	if !strings.HasPrefix(arg, "-") {
		return false
	}
	o := option.Named(strings.TrimLeft(arg, "-"))
	return arg == "-o" || o != nil && o.Kind != option.Switch
}

// arrange puts a command's flags before its files, since the library stops reading flags at the
// first file name, and refuses what it does not know with the names it does.
func arrange(args []string, all []command) ([]string, error) {
	var names []string
	for _, c := range all {
		names = append(names, c.name)
	}
	if len(args) == 0 {
		return nil, fmt.Errorf("no command; allowed: %s. Try tapgen --help", strings.Join(names, ", "))
	}
	if slices.Contains([]string{"help", "--help", "-h", "--version", "-v"}, args[0]) {
		return args, nil
	}
	at := slices.Index(names, args[0])
	if at < 0 {
		return nil, fmt.Errorf("unknown command %s; allowed: %s. The command comes first, as in tapgen solve targets.csv",
			show.Quote(args[0]), strings.Join(names, ", "))
	}
	args = flagEachRamp(args)
	flags, files, allowed := args[:1:1], []string{"--"}, all[at].flagNames()
	for i := 1; i < len(args); i++ {
		arg := args[i]
		name, value, inline := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		if name == "o" {
			name = "output"
		}
		switch {
		case arg == "--":
			return slices.Concat(flags, files, args[i+1:]), nil
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			files = append(files, arg)
		case name == "help" || name == "h":
			return []string{args[0], "--help"}, nil
		case !slices.Contains(allowed, name):
			return nil, fmt.Errorf("unknown flag %s for %s; allowed: --%s", show.Quote(arg), args[0],
				strings.Join(append(allowed, "help"), ", --"))
		case inline:
			flags = append(flags, "--"+name+"="+value)
		case option.Named(name).Kind == option.Switch:
			flags = append(flags, "--"+name)
		case i+1 == len(args) || isFlag(args[i+1]):
			return nil, fmt.Errorf("%s needs a value", arg)
		default:
			flags, i = append(flags, "--"+name, args[i+1]), i+1
		}
	}
	return append(flags, files...), nil
}

// Tapgen designs the gamma reference of an LCD panel. Run `tapgen --help` for its commands.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/version"
)

// The exit statuses.
const (
	exitHolds    = 0
	exitBreaks   = 1
	exitBadInput = 2
)

// A status ends a command that has already said why.
type status int

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// A command is one verb of the program.
type command struct {
	name, args, summary, examples string
	flags                         []string
	run                           func(*call) error
}

func commands() []command {
	return []command{
		solveCommand(), formCommand(), checkCommand(), codesCommand(), compareCommand(),
		partsCommand(), curveCommand(), trimCommand(), exampleCommand(), completionCommand(),
	}
}

func init() { cli.FlagStringer = helpLine }

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	all := commands()
	args, err := arrange(args, all)
	if err == nil {
		err = newApp(all, args, stdout, stderr).Run(append([]string{"tapgen"}, args...))
	}
	if s, ok := errors.AsType[status](err); ok {
		return int(s)
	}
	if err != nil {
		complain(stderr, say.Word(err, say.Flag))
		return exitBadInput
	}
	return exitHolds
}

func complain(stderr io.Writer, message string) { fmt.Fprintln(stderr, "tapgen:", show.Text(message)) }

func newApp(all []command, args []string, stdout, stderr io.Writer) *cli.App {
	passOn := func(_ *cli.Context, err error, _ bool) error { return err }
	app := &cli.App{
		Name: "tapgen", HelpName: "tapgen", Usage: "design the gamma reference of an LCD panel", Version: version.String(),
		UsageText: "tapgen COMMAND [FILE] [flags]",
		Description: "To start: tapgen example && tapgen solve targets.csv\n" +
			"Exit status: 0 the design holds, 1 it breaks a limit, 2 bad input or usage.",
		Writer: stdout, ErrWriter: stderr, DisableSliceFlagSeparator: true,
		OnUsageError: passOn, ExitErrHandler: func(*cli.Context, error) {},
	}
	for _, cmd := range all {
		c := &cli.Command{
			Name: cmd.name, Usage: cmd.summary, HideHelpCommand: true, OnUsageError: passOn,
			UsageText:   strings.Join(strings.Fields("tapgen "+cmd.name+" "+cmd.args+" [flags]"), " "),
			Description: "Examples:\n" + cmd.examples,
			Action: func(ctx *cli.Context) error {
				c, err := newCall(ctx, cmd, stdout, stderr)
				if err != nil {
					return err
				}
				return cmd.run(c)
			},
		}
		for _, name := range cmd.flags {
			if mentions(args, name) {
				c.Flags = append(c.Flags, lookupFlag(name).cli())
			}
		}
		app.Commands = append(app.Commands, c)
	}
	return app
}

// mentions reports whether arranged arguments hold a flag, or ask for help. The library is told
// of no other flags: its time grows with the square of their number, and would exceed a solve's.
func mentions(args []string, name string) bool {
	return args[0] == "help" || args[0] == "-h" || slices.ContainsFunc(args, func(arg string) bool {
		given, _, _ := strings.Cut(strings.TrimPrefix(arg, "--"), "=")
		return given == name || given == "help"
	})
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
	flags, files := args[:1:1], []string{"--"}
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
		case !slices.Contains(all[at].flags, name):
			return nil, fmt.Errorf("unknown flag %s for %s; allowed: --%s", show.Quote(arg), args[0],
				strings.Join(append(slices.Clone(all[at].flags), "help"), ", --"))
		case inline:
			flags = append(flags, "--"+name+"="+value)
		case lookupFlag(name).kind == switchFlag:
			flags = append(flags, "--"+name)
		case i+1 == len(args) || strings.HasPrefix(args[i+1], "--") && lookupFlag(args[i+1][2:]).name != "":
			return nil, fmt.Errorf("%s needs a value", arg)
		default:
			flags, i = append(flags, "--"+name, args[i+1]), i+1
		}
	}
	return append(flags, files...), nil
}

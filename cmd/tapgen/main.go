// Tapgen designs the gamma reference of an LCD panel. Run `tapgen --help` for its commands.
package main

import (
	"io"
	"os"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/version"
)

// softMemoryLimit makes Go collect garbage sooner on the largest inputs. It refuses nothing.
const softMemoryLimit = 192 << 20

func main() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(softMemoryLimit)
	}
	os.Exit(run(os.Args[1:], os.Stdout, os.Stderr))
}

func run(args []string, stdout, stderr io.Writer) int {
	all, c := commands(), &console{stdout: stdout, stderr: stderr}
	args, err := arrange(args, all)
	if err == nil {
		err = newApp(all, args, c).Run(append([]string{"tapgen"}, args...))
	}
	if err != nil {
		c.say(err)
		return int(app.StatusOf(err))
	}
	return int(c.status)
}

func newApp(all []command, args []string, c *console) *cli.App {
	passOn := func(_ *cli.Context, err error, _ bool) error { return err }
	program := &cli.App{
		Name: "tapgen", HelpName: "tapgen", Usage: "design the gamma reference of an LCD panel", Version: version.String(),
		UsageText: "tapgen COMMAND [FILE] [flags]",
		Description: "To start: tapgen serve, or tapgen example && tapgen solve targets.csv\n" +
			"Exit status: 0 the design holds, 1 it breaks a limit, 2 bad input, 3 a bus or meter fault.",
		Writer: c.stdout, ErrWriter: c.stderr, DisableSliceFlagSeparator: true,
		OnUsageError: passOn, ExitErrHandler: func(*cli.Context, error) {},
	}
	for _, cmd := range all {
		program.Commands = append(program.Commands, &cli.Command{
			Name: cmd.name, Usage: cmd.summary, HideHelpCommand: true, OnUsageError: passOn, Flags: cmd.flagsIn(args),
			CustomHelpTemplate: "{{.Description}}", Description: cmd.helpIfAsked(args),
			Action: func(ctx *cli.Context) error {
				q := c.request()
				if err := fill(&q, ctx); err != nil {
					return err
				}
				return cmd.run(c, q, ctx.Args().Slice())
			},
		})
	}
	return program
}

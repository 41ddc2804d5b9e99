package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
)

// A console shows outcomes, and keeps the exit status.
type console struct {
	stdout, stderr io.Writer
	status         app.Status
	barShown       bool
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func colorIsAllowed() bool { return os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" }

// request returns one that contains nothing but what follows from the console.
func (c *console) request() app.Request {
	// Go writes Unicode to a Windows console, but a pipe there is read in the old code page.
	terminal := isTerminal(c.stdout)
	q := app.Request{
		Notify: c.say, LegacyPipe: runtime.GOOS == "windows" && !terminal,
		Color: terminal && colorIsAllowed() && takesColor(c.stdout.(*os.File)),
	}
	if isTerminal(os.Stdin) && isTerminal(c.stderr) {
		q.Confirm = c.confirm
	}
	if isTerminal(c.stderr) {
		q.Progress = &calculation{console: c, start: time.Now()}
	}
	return q
}

// confirm takes anything but yes as no.
func (c *console) confirm(question string) bool {
	c.clearBar()
	fmt.Fprint(c.stderr, "tapgen: ", show.Text(question), " [y/N] ")
	answer, _ := bufio.NewReader(os.Stdin).ReadString('\n')
	return slices.Contains([]string{"y", "yes"}, strings.ToLower(strings.TrimSpace(answer)))
}

func (c *console) say(message error) {
	c.clearBar()
	fmt.Fprintln(c.stderr, "tapgen:", show.Text(say.Word(message, say.Flag)))
}

func (c *console) show(o *app.Outcome, err error) error {
	c.clearBar()
	if err != nil {
		return err
	}
	if isTerminal(c.stderr) && !(o.Main.Name == "json" && isTerminal(c.stdout)) {
		o.Progress = c.drawBar
	}
	if err := o.Deliver(c.stdout); err != nil {
		return err
	}
	var paths []string
	for _, f := range o.Files {
		paths = append(paths, f.Path)
	}
	if paths != nil {
		c.say(errors.New("wrote " + strings.Join(paths, ", ")))
	}
	for _, remark := range o.Remarks {
		c.say(remark)
	}
	c.status = o.Status
	return nil
}

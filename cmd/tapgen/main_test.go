package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/part"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var root = must(filepath.Abs("../.."))

func data(name string) string { return filepath.Join(root, "testdata", name) }

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tapgen": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: must(filepath.Abs("testdata")), // callRun changes the working folder
		Setup: func(env *testscript.Env) error {
			env.Setenv("DATA", data(""))
			env.Setenv("EXAMPLES", filepath.Join(root, "examples"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits runs tapgen and asserts its exit status. A panic also exits with 2, so it is looked for.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	launch := testtool.Size(callRun, startProgram)
	if ts.Getenv("OWN_PROCESS") != "" {
		launch = startProgram
	}
	got, stdout, stderr := launch(ts, args[1:])
	if strconv.Itoa(got) != args[0] || strings.Contains(stderr, "goroutine ") {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
	if out := stdout + stderr; strings.ContainsAny(out, "\x1b\a\u009b\u202e") || strings.Contains(out, "%!") {
		ts.Fatalf("a control character or a format fault reached the terminal")
	}
}

func startProgram(ts *testscript.TestScript, args []string) (status int, stdout, stderr string) {
	if failed, ok := errors.AsType[*exec.ExitError](ts.Exec("tapgen", args...)); ok {
		status = failed.ExitCode()
	}
	return status, ts.ReadFile("stdout"), ts.ReadFile("stderr")
}

// workingFolder lets one script at a time change it.
var workingFolder sync.Mutex

// callRun saves the start of a process, which takes longer than most commands. The command gets none of the
// script's variables, input or signals; a script that needs them sets OWN_PROCESS.
func callRun(ts *testscript.TestScript, args []string) (status int, stdout, stderr string) {
	workingFolder.Lock()
	defer workingFolder.Unlock()
	defer os.Chdir(must(os.Getwd()))
	ts.Check(os.Chdir(ts.MkAbs(".")))
	var out, said strings.Builder
	status = run(args, io.MultiWriter(&out, ts.Stdout()), io.MultiWriter(&said, ts.Stderr()))
	return status, out.String(), said.String()
}

// tapgen runs a command that must give the status, and returns its standard output.
func tapgen(t testing.TB, status int, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if got := run(append(args, asciiOff(args)...), &stdout, &stderr); got != status {
		t.Fatalf("tapgen %q: exit status %d, want %d\n%s", args, got, status, &stderr)
	}
	return stdout.String()
}

// asciiOff keeps the output the same on Windows.
func asciiOff(args []string) []string {
	if slices.ContainsFunc(commands(), func(c command) bool { return c.name == args[0] && slices.Contains(c.flagNames(), "ascii") }) && !slices.Contains(args, "--ascii") {
		return []string{"--ascii=false"}
	}
	return nil
}

func result(t testing.TB, args ...string) (r design.Result) {
	t.Helper()
	if err := json.Unmarshal([]byte(tapgen(t, 0, append(args, "--format", "json")...)), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

// A package that needs cgo would make `go install` link against the system's C library.
func TestTextFits100Columns(t *testing.T) {
	table6, lg := data("add8708-table6.csv"), data("pin-table.csv")
	runs := [][]string{
		{"solve", table6, "--alternatives", "3"}, {"solve", lg, "--ascii"}, {"solve", table6, "--part", "el5226"},
		{"codes", table6, "--part", "el5625", "--vcom", "7"}, {"compare", lg}, {"parts"}, {"parts", "el5625"}, {"--help"},
	}
	for _, p := range part.Names() {
		runs = append(runs, []string{"solve", lg, "--part", p, "--full", "--ascii"})
	}
	runs = append(runs, []string{"compare", lg, "--full"})
	for _, c := range commands() {
		runs = append(runs, []string{c.name, "--help"})
	}
	for _, args := range runs {
		for line := range strings.Lines(tapgen(t, 0, args...)) {
			if doc.Columns(strings.TrimSuffix(line, "\n")) > 100 {
				t.Errorf("%s: %s", args[0], line)
			}
		}
	}
}

func TestDefaultReportFitsAScreen(t *testing.T) {
	table6, vt, driver := data("add8708-table6.csv"), filepath.Join(root, "examples/panel-vt.csv"), filepath.Join(root, "examples/panel-driver.csv")
	revised := filepath.Join(root, "examples/targets-revised.csv")
	for _, args := range [][]string{
		{"solve", table6}, {"solve", data("crowded.csv")}, {"solve", table6, "--vreg", "7"}, {"solve", table6, "--vdd", "7", "--ambient", "150"},
		{"solve", table6, "--part", "el5226", "--vt", vt, "--driver", driver}, {"solve", "--shared", table6, revised}, {"check", data("v1/request.xlsx")},
		{"solve", table6, "--part", "buf20800", "--vcom", "1"}, {"codes", table6, "--part", "el5625", "--vcom", "7"},
		{"codes", table6, "--part", "buf20800", "--vcom", "7"}, {"codes", table6, "--part", "el5226", "--mode", "register"},
		{"trim", data("v1/shared.json"), "--targets", revised}, {"compare", table6}, {"compare", table6, "--vdd", "5"},
	} {
		var brief, full bytes.Buffer
		run(args, &brief, io.Discard)
		run(append(args, "--full"), &full, io.Discard)
		if lines := strings.Count(brief.String(), "\n"); lines > 45 || lines < 5 || !strings.Contains(full.String(), "\nConditions\n") {
			t.Errorf("%q gives %d lines:\n%s", args, lines, &brief)
		}
	}
}

// script gives tapgen a terminal.
func TestColourOnlyOnATerminal(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("script has other flags here")
	}
	t.Setenv("TERM", "xterm")
	dir := t.TempDir()
	for noColor, want := range map[string]bool{"": true, "1": false} {
		t.Setenv("NO_COLOR", noColor)
		out := testtool.Run(t, dir, "script", "-qec", "tapgen solve -o out.txt '"+data("add8708-table6.csv")+"'", os.DevNull)
		if strings.Contains(out, "\x1b[32mHOLDS") != want || strings.Contains(out, "\x1b") != want || bytes.Contains(must(os.ReadFile(filepath.Join(dir, "out.txt"))), []byte("\x1b")) {
			t.Errorf("NO_COLOR=%s: %q", noColor, out)
		}
	}
}

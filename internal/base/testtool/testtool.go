// Package testtool runs the outside programs that judge tapgen's output in tests.
package testtool

import (
	"bytes"
	"os"
	"os/exec"
	"testing"
)

// Require, if set in the environment, turns a missing program from a skip into a failure.
const Require = "TAPGEN_REQUIRE_TOOLS"

// Missing skips the test for lack of something, or fails it under Require.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv(Require) != "" {
		t.Fatalf("%s is not installed", what)
	}
	t.Skipf("%s is not installed", what)
}

// Run runs a program in dir and returns its standard output.
func Run(t testing.TB, dir, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		Missing(t, program)
	}
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, out, &stderr)
	}
	return string(out)
}

// Package testtool runs the outside programs that judge tapgen's output in tests, and says how much
// of a long test is run.
package testtool

import (
	"bytes"
	"os"
	"os/exec"
	"testing"
)

// Require, if set in the environment, turns a missing program from a skip into a failure.
const Require = "TAPGEN_REQUIRE_TOOLS"

// Full, if set in the environment, runs the long searches and seeded loops in full, and not a sample of each.
const Full = "TAPGEN_TEST_FULL"

// InFull reports whether Full is set. Call it in a test: go test's cache does not see what is read before that.
func InFull() bool { return os.Getenv(Full) != "" }

// Size returns the sample, or under Full the whole.
func Size[T any](sample, whole T) T {
	if InFull() {
		return whole
	}
	return sample
}

// Sample returns every nth of the cases, or under Full all. Callers that count up their turn cover all between them.
func Sample[T any](cases []T, nth, turn int) (some []T) {
	for i, c := range cases {
		if InFull() || (i+turn)%nth == 0 {
			some = append(some, c)
		}
	}
	return some
}

// OnlyInFull skips a slow test, unless Full is set.
func OnlyInFull(t testing.TB) {
	t.Helper()
	if !InFull() {
		t.Skipf("slow; set %s=1 to run it", Full)
	}
}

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

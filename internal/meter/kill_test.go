//go:build unix

package meter

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// The program's child has a named pipe open for as long as it lives, so the pipe ends when it is killed.
func TestStopKillsTheProgramsChildren(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	m := quick(t, `sh -c '(sleep 60; echo survived) > "$0" & wait' "`+path+`"`)
	ended := make(chan error)
	go func() {
		_, err := m.Read(ctx, 8)
		ended <- err
	}()
	pipe, err := os.Open(path) // returns once the child runs
	stop()
	if err != nil {
		t.Fatal(err)
	}
	defer pipe.Close()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	if said, err := io.ReadAll(pipe); len(said) > 0 || err != nil {
		t.Errorf("%s, %v", said, err)
	}
}

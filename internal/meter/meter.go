// Package meter reads any light meter through a program of the user's, and takes grey ramps with it.
// It is the only package that starts a program which a user names. docs/bench.md has the contract.
package meter

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
)

// The variables that the program finds in its environment.
const (
	LevelVariable  = "TAPGEN_LEVEL"
	SettleVariable = "TAPGEN_SETTLE" // in seconds, for a program that shows the patch itself
)

// The times of a new [Meter].
const (
	DefaultSettle  = 250 * time.Millisecond
	DefaultTimeout = 30 * time.Second
)

// outputGrace is how long the output may stay open after the program has ended. A viewer that the
// program left on the screen keeps it open.
const outputGrace = time.Second

// A Meter is a program that prints one luminance each time it is run.
type Meter struct {
	Settle  time.Duration // the wait before each reading
	Timeout time.Duration // for one run of the program
	words   []string
}

// New splits a command into its program and arguments. It starts nothing.
func New(command string) (*Meter, error) {
	words, err := split(command)
	if err != nil {
		return nil, say.Errorf("{meter} %s: %w", show.Quote(command), err)
	}
	return &Meter{Settle: DefaultSettle, Timeout: DefaultTimeout, words: words}, nil
}

// A Fault is a patch that gave no reading. If the context ended, it wraps the context's error.
type Fault struct {
	Level float64
	Err   error
}

func (f *Fault) Error() string {
	if errors.Is(f.Err, context.Canceled) {
		return fmt.Sprintf("measuring was stopped at level %s", show.Number(f.Level))
	}
	return fmt.Sprintf("no reading at level %s: %v", show.Number(f.Level), f.Err)
}

func (f *Fault) Unwrap() error { return f.Err }

// Read waits for the settling time, and runs the program for one patch. Its error is a [*Fault].
// When ctx ends, the program and its children are killed.
func (m *Meter) Read(ctx context.Context, level float64) (luminance float64, err error) {
	r, err := m.read(ctx, level)
	return r.luminance, err
}

func (m *Meter) read(ctx context.Context, level float64) (reading, error) {
	select {
	case <-ctx.Done():
		return reading{}, &Fault{level, ctx.Err()}
	case <-time.After(m.Settle):
	}
	r, err := m.run(ctx, level)
	if err != nil {
		return reading{}, &Fault{level, err}
	}
	return r, nil
}

func (m *Meter) run(ctx context.Context, level float64) (reading, error) {
	limited, cancel := context.WithTimeout(ctx, m.Timeout)
	defer cancel()
	stdout, stderr := output{stop: cancel}, output{stop: cancel}
	cmd := exec.CommandContext(limited, m.words[0], m.words[1:]...)
	cmd.Env = append(os.Environ(),
		LevelVariable+"="+show.Number(level), SettleVariable+"="+show.Number(m.Settle.Seconds()))
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, outputGrace
	killWithChildren(cmd)

	err := cmd.Run()
	succeeded := err == nil || errors.Is(err, exec.ErrWaitDelay)
	program, said := show.Quote(m.words[0]), lastWords(&stdout, &stderr)
	calibration := firstLineWith(needsCalibration(), &stdout, &stderr)
	switch {
	case ctx.Err() != nil:
		return reading{}, ctx.Err()
	case calibration != "": // even if a reading follows
		return reading{}, fmt.Errorf("%s printed %s. The meter may have stored the lit patch as black. Cap the meter and calibrate it (for spotread, without -N); every reading is wrong until then",
			program, calibration)
	case !succeeded && limited.Err() != nil:
		return reading{}, say.Errorf("%s did not end within the time limit of %s s, which {meter-timeout} sets%s",
			program, show.Number(m.Timeout.Seconds()), cause(&stdout, &stderr))
	case cmd.Process == nil:
		return reading{}, fmt.Errorf("cannot start %s: %w%s", program, errors.Unwrap(err), m.shellHint())
	case !succeeded:
		return reading{}, fmt.Errorf("%s failed with %w%s%s", program, err, said, m.shellHint())
	}
	r, err := stdout.reading()
	if err != nil {
		return reading{}, fmt.Errorf("%s %w%s%s", program, err, cause(&stdout, &stderr), m.shellHint())
	}
	return r, nil
}

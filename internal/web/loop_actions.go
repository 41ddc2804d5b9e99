package web

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/project"
)

// This file has what a user can do to a session in the view Bench. None of it reaches the chip or the meter.

const usualRounds, mostRounds = 5, 20

// atBench applies the action "bench", whose key says what to do.
func (s *session) atBench(a action, notify func(error)) error {
	what, place, _ := strings.Cut(a.Key, " ")
	switch what {
	case "begin":
		return s.beginRamp()
	case "reading":
		return s.typeReading(place, a.Value)
	case "retake":
		return s.retake(place)
	case "discard":
		s.Taken = nil
	case "resume":
		return s.resumeRamp(notify)
	case "next":
		delete(s.Options, nextPart)
		return s.nextRound(notify)
	case "mask":
		s.set(nextPart, project.DefaultPart())
		return s.nextRound(notify)
	case "bind-sweep":
		s.SweptV = nil
		s.bindSweep()
	case "forget-sweep":
		s.drop(project.FlickerFile)
	case "keep-vcom":
		s.KeepVCOM = a.Value == "true"
	case "rounds":
		s.MostRounds = a.Value
	default:
		return fmt.Errorf("unknown action %s", show.Quote(a.Key))
	}
	return nil
}

// tellRoleAtBench stands in for Start, which a new file leads to from every other view.
func (s *session) tellRoleAtBench(f project.Loaded, notify func(error)) {
	if s.View == "bench" {
		role := roles[slices.IndexFunc(roles, func(c choice) bool { return c.Value == string(f.Role) })]
		notify(fmt.Errorf("%s was added as: %s. Start shows how it was read", f.Name, role.Title))
	}
}

func (s *session) roundLimit() (int, error) {
	text := strings.TrimSpace(s.MostRounds)
	if text == "" {
		return usualRounds, nil
	}
	limit, err := strconv.Atoi(text)
	if err != nil || limit < 1 || limit > mostRounds {
		return 0, fmt.Errorf("the limit on rounds is %s; allowed: 1 to %d", show.Quote(text), mostRounds)
	}
	return limit, nil
}

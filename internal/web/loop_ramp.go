package web

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/calc/sweeps"
	"github.com/tapgen/tapgen/internal/meter"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/panel"
)

// This file has the ramp that is taken in the view Bench, patch by patch, by hand or by the meter.

// A takenRamp is readings, and the voltages that they were taken at. It is part of a session.
type takenRamp struct {
	OutputsV []float64 // from the highest down
	Scale    meter.Scale
	// Fields are those that the voltages and the scale came from, as far as they were typed.
	Fields map[string]string
	// Levels are the patches in their order, which stays if the driver changes. Read them with order.
	Levels []float64
	// Light has a place for each patch. It is nil until the patch has been read.
	Light []*float64
	// Doubted is a reading of the next patch that looks like a stray, and has not been taken.
	Doubted *float64
}

const (
	mostLuminance = 1e9
	// darkNoise is how far below zero a meter may read black, as a share of white.
	darkNoise = 1e-3
)

func (r *takenRamp) clone() *takenRamp {
	if r == nil {
		return nil
	}
	c := *r
	c.Light = slices.Clone(r.Light)
	return &c
}

func (r *takenRamp) valid() bool {
	const mostLevel, mostOutputs = 1<<16 - 1, 100
	if r == nil {
		return true
	}
	isScale := r.Scale.Black >= 0 && r.Scale.Black < r.Scale.White && r.Scale.White <= mostLevel
	return isScale && r.hasValidPatches() && len(r.OutputsV) <= mostOutputs && validateFields(r.Fields) == nil
}

func (r *takenRamp) hasValidPatches() bool {
	const leastPatches, mostPatches = 3, 100
	levels := r.order()
	if len(levels) != len(r.Light) || len(levels) < leastPatches || len(levels) > mostPatches {
		return false
	}
	endsAreWhite := levels[0] == r.Scale.White && levels[len(levels)-1] == r.Scale.White
	return endsAreWhite && slices.Min(levels) >= 0 && slices.Max(levels) == r.Scale.White
}

// order returns the level of each patch.
func (r *takenRamp) order() []float64 {
	if r.Levels == nil { // an earlier release began it
		return r.Scale.PlainOrder(nil)
	}
	return r.Levels
}

// next returns the place of the first patch that has no reading, or -1.
func (r *takenRamp) next() int { return slices.Index(r.Light, nil) }

func (r *takenRamp) underWay() bool { return r != nil && r.next() >= 0 }

func (r *takenRamp) readings() meter.Ramp {
	ramp := meter.Ramp{Scale: r.Scale, Complete: !r.underWay()}
	for i, level := range r.order() {
		if r.Light[i] != nil {
			ramp.Readings = append(ramp.Readings, panel.Reading{Level: level, Light: *r.Light[i]})
		}
	}
	return ramp
}

// impossible refuses a number that is no luminance of the next patch.
func (r *takenRamp) impossible(light float64) error {
	level, least := r.order()[r.next()], 0.0
	if r.next() > 0 {
		least = -darkNoise * *r.Light[0]
	}
	switch {
	case level == r.Scale.White && light <= 0:
		return fmt.Errorf("white reads %s; allowed: above 0. Is the meter on the patch? %s",
			show.Number(light), sweeps.CalibrateText)
	case light < least:
		return fmt.Errorf("level %s reads %s; allowed: 0 to 1e9. %s",
			show.Number(level), show.Number(light), sweeps.CalibrateText)
	case light > mostLuminance:
		return fmt.Errorf("level %s reads %s; allowed: 0 to 1e9", show.Number(level), show.Number(light))
	}
	return nil
}

// offer takes a reading of the next patch. One that looks like a stray waits, until a second one agrees with it.
func (r *takenRamp) offer(light float64) error {
	if err := r.impossible(light); err != nil {
		return err
	}
	const sameShare = 0.02
	repeated := r.Doubted != nil && math.Abs(light-*r.Doubted) <= sameShare*math.Abs(light)
	if r.doubt(light) != "" && !repeated {
		r.Doubted = &light
		return nil
	}
	r.Light[r.next()], r.Doubted = &light, nil
	return nil
}

func (w *work) scale() meter.Scale { return app.ScaleOf(w.project.Given.Levels) }

// fitsRamp reports whether more readings of this design would belong with those so far.
func (w *work) fitsRamp() bool {
	return w.result != nil && sameVolts(w.Taken.OutputsV, w.onPanel()) && w.Taken.Scale == w.scale()
}

func sameVolts(a, b []float64) bool {
	const dustV = 1e-6
	return slices.EqualFunc(a, b, func(a, b float64) bool { return math.Abs(a-b) < dustV })
}

// beginRamp replaces any ramp that waits to be learnt.
func (s *session) beginRamp() error {
	s.forgetRamp()
	w := newWork(s, nil)
	if w.result == nil {
		return errors.New("there is no design to measure")
	}
	levels := w.scale().Order(w.project.PinGreys())
	s.Taken = &takenRamp{OutputsV: w.onPanel(), Scale: w.scale(), Levels: levels, Light: make([]*float64, len(levels))}
	s.Taken.Fields = map[string]string{"part": w.part.Name}
	for _, name := range boardFields {
		if text, touched := s.Options[name]; touched {
			s.Taken.Fields[name] = text
		}
	}
	return nil
}

// boardFields decide which voltages a part can give, and on which scale they are measured.
var boardFields = []string{"vdd", "vreg", "refh", "refl", "refh2", "refl2", "levels"}

// resumeRamp gives the design the voltages of the readings so far, and if need be the board that they were taken on.
func (s *session) resumeRamp(notify func(error)) error {
	if s.Taken == nil {
		return errors.New("those readings are gone")
	}
	if s.nudgeTo(s.Taken.OutputsV) == nil && newWork(s, nil).fitsRamp() {
		return nil
	}
	if s.Taken.Fields == nil { // an earlier release began it
		return errors.New("set the part, the references and Levels back to what they were, or discard the readings")
	}
	var restored say.Options
	if name := s.Taken.Fields["part"]; name != openWork(s, nil).part.Name {
		s.changePart(name, func(error) {})
		restored = append(restored, "part")
	}
	for _, name := range boardFields {
		text, touched := s.Taken.Fields[name]
		if text != s.Options[name] {
			restored = append(restored, name)
		}
		delete(s.Options, name)
		if touched {
			s.set(name, text)
		}
	}
	notify(say.Errorf("set back to what the readings were taken with: %s. If that was wrong, discard the readings", restored))
	return s.nudgeTo(s.Taken.OutputsV)
}

func (s *session) forgetRamp() {
	s.drop(project.RampFile)
	s.NoSavedRamp = true
}

func (s *session) withoutRamp() *work {
	unmeasured := s.clone()
	unmeasured.forgetRamp()
	return newWork(unmeasured, nil)
}

// rampFault says why a ramp gives no design. One that was taken here has no columns to blame.
func (w *work) rampFault() error {
	if w.Taken == nil || w.Taken.underWay() {
		return w.err
	}
	if warnings := w.Taken.readings().Warnings(); warnings != nil {
		return errors.New(warnings[len(warnings)-1])
	}
	return w.err
}

// typeReading takes the place of the patch that the user saw, since keys can be ahead of the page.
func (s *session) typeReading(place, text string) error {
	if !s.Taken.underWay() || place != strconv.Itoa(s.Taken.next()) {
		return fmt.Errorf("%s was typed before the next patch was shown; read that patch again", show.Quote(text))
	}
	light, err := parseReading(text)
	if err != nil {
		return fmt.Errorf("the reading %s: %w", show.Quote(text), err)
	}
	return s.addReading(newWork(s, nil), light)
}

// parseReading takes a decimal comma, unless it could stand between thousands.
func parseReading(text string) (float64, error) {
	const canReachThousands = true
	return units.Option(withPoint(strings.TrimSpace(text), canReachThousands), units.Nit)
}

// addReading makes the last one the session's measured ramp.
func (s *session) addReading(w *work, light float64) error {
	if !w.fitsRamp() {
		return errors.New("the design has changed since the first reading, so this one does not belong with it")
	}
	if err := s.Taken.offer(light); err != nil || s.Taken.underWay() {
		return err
	}
	taken := s.Taken
	s.drop(project.RampFile)
	name := fmt.Sprintf("ramp-of-round-%d.csv", w.roundNumber())
	s.Files = append(s.Files, project.Loaded{Role: project.RampFile, Name: name, Data: taken.readings().CSV()})
	s.Taken, s.MeasuredV = taken, taken.OutputsV
	return nil
}

// retake asks for one patch again, also of a ramp that was complete.
func (s *session) retake(key string) error {
	taken := s.Taken
	place, err := strconv.Atoi(key)
	isPlace := err == nil && place >= 0
	if !isPlace || taken == nil || place >= len(taken.Light) {
		return errors.New("that reading is gone")
	}
	s.forgetRamp()
	taken.Light[place], taken.Doubted = nil, nil
	s.Taken = taken
	return nil
}

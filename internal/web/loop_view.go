package web

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/sweeps"
	"github.com/tapgen/tapgen/internal/meter"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// This file has the view Bench: load the codes, measure, see the round, and again or make the mask. The step
// is worked out from the session each time, so it is right after any edit, undo or reload.

// A rig is what the server was started with, as it stands to one design.
type rig struct {
	Meter   bool
	Chip    string // the part and its bus; "" unless the design is for it
	Loaded  bool   // the chip was last sent this design
	Running bool
	Outcome *outcome // of a run that has just ended
}

// A step names a template of views/bench.html.
type step string

const (
	needsCorrection step = "correction" // of an entry or a file; the page keeps the step before, dimmed
	needsDesign     step = "design"
	needsDriver     step = "driver"
	needsFacts      step = "facts"
	loadCodes       step = "load"
	readPatches     step = "measure"
	otherDesign     step = "changed"
	seeRound        step = "round"
	orderMask       step = "mask"
)

// benchFields are those of other views that a round depends on.
var benchFields = []string{"part", "vdd", "refh", "refl", "refh2", "refl2", "gamma", "spec-dl", "levels", "normally", "one-unit"}

type benchView struct {
	rig
	Step       step
	Stages     []stage
	Round      int // the one that is being loaded or measured
	Rounds     []round
	LotUnits   int // that the design was tuned for
	MostRounds string

	Missing   []string   // the fields that must be filled in first
	Board     string     // what the codes are for
	Outputs   []line     // to load
	Downloads []download // their files, or the mask's
	Findings  []finding
	Nudged    bool
	Fails     bool // the codes, or the mask, break a limit that bars them

	Patches      []takenPatch
	Read         int         // how many of them
	Patch        *takenPatch // the one to read now
	Doubt, Stray string      // why its reading was not taken, and that reading
	Code         string      // of the patch, if a browser can show it

	NoTarget string // why the ramp is drawn without one

	Next             card
	SweepBars        bool // only the flicker sweep keeps the ramp from being used
	Done, CanGoOn    bool // another round gains nothing; there is a next design
	Unconfirmed      bool // it would gain nothing, but one ramp proves little
	OnMask, Outdated bool

	Flicker *flickerView // nil while the patch window is needed for a ramp
}

type stage struct {
	Title   string
	Current bool
}

type takenPatch struct {
	Place        int
	Level, Light string
	Current      bool
	LeftOut      bool // its reading is a stray
}

func (w *work) step() step {
	switch {
	case w.rampIsUnreadable():
		return seeRound
	case w.hasBadInput():
		return needsCorrection
	case w.result == nil:
		return needsDesign
	case !w.knowsDriver():
		return needsDriver
	case w.Taken.underWay() && !w.fitsRamp():
		return otherDesign
	case w.Taken.underWay() && (w.rig.Chip == "" || w.rig.Loaded):
		return readPatches
	case w.Taken.underWay():
		return loadCodes
	case w.hasRamp():
		return seeRound
	case w.part.Mask != nil && isTuned(w.result.Result):
		return orderMask
	case w.missingFacts() != nil:
		return needsFacts
	}
	return loadCodes
}

// rampIsUnreadable reports whether there would be a design without the measured ramp.
func (w *work) rampIsUnreadable() bool {
	return w.result == nil && w.file(project.RampFile) != nil && w.withoutRamp().result != nil
}

func (w *work) knowsDriver() bool { return w.project.HasPanel() || w.project.WaitingDriver() != nil }

func stagesAt(now step) (stages []stage) {
	for _, s := range []struct {
		title string
		steps []step
	}{
		{"Prepare", []step{needsDesign, needsDriver, needsFacts}}, {"Load the codes", []step{loadCodes}},
		{"Measure", []step{readPatches, otherDesign}}, {"See the round", []step{seeRound}},
		{"Order the mask", []step{orderMask}},
	} {
		stages = append(stages, stage{s.title, slices.Contains(s.steps, now)})
	}
	return stages
}

func (w *work) benchView() *benchView {
	v := &benchView{rig: w.rig, Step: w.step(), MostRounds: w.MostRounds, OnMask: w.part.Mask != nil}
	v.showPatches(w.Taken)
	if v.Step == needsCorrection {
		return v
	}
	history := w
	if w.rampIsUnreadable() {
		history = w.withoutRamp()
	}
	v.Stages, v.Round = stagesAt(v.Step), history.roundNumber()
	if history.result != nil && history.result.Lot != nil {
		v.LotUnits = len(history.result.Lot.Units)
	}
	var t tuning
	if v.Step != readPatches || w.hasRamp() { // a sweep is not shown during a ramp
		t = w.tuning()
	}
	v.Rounds = w.rounds(t)
	if v.Step != readPatches {
		v.Flicker = w.flickerView(t)
	}
	switch v.Step {
	case needsFacts:
		v.Missing = w.missingFacts()
	case loadCodes:
		v.Outputs, v.Nudged = w.outputsToLoad(), len(w.Nudges) > 0
		if !v.OnMask {
			v.Downloads, v.Board = w.orders(), w.boardFacts()
		}
		if !w.result.Holds {
			v.Findings, v.Fails = w.findings(nil), !w.result.HoldsOnBench()
		}
	case readPatches:
		v.Patch = &v.Patches[w.Taken.next()]
		v.Patch.Current, v.Code = true, patchCode(w.Taken.Scale, v.Patch.Level)
		if doubted := w.Taken.Doubted; doubted != nil {
			v.Doubt, v.Stray = w.Taken.doubt(*doubted), text(doubted)
			v.Patch.Light, v.Patch.LeftOut = v.Stray, true
		}
		v.showRamp(w)
	case seeRound:
		v.showRound(w, t)
	case orderMask:
		v.Findings, v.Fails = w.findings(nil), !w.result.Holds
	}
	return v
}

func (v *benchView) showPatches(taken *takenRamp) {
	if taken == nil {
		return
	}
	for place, level := range taken.order() {
		p := takenPatch{Place: place, Level: show.Number(level), Light: text(taken.Light[place])}
		v.Patches = append(v.Patches, p)
	}
	v.Read = len(taken.readings().Readings)
}

// patchCode returns "" on a scale whose levels are not a browser's 8-bit codes. Rounding would show other greys.
func patchCode(scale meter.Scale, level string) string {
	video := meter.Scale{Black: 16, White: 235}
	if scale == meter.EightBits || scale == video {
		return level
	}
	return ""
}

// outputsToLoad has no codes for a mask, whose prototype gets its voltages in another way.
func (w *work) outputsToLoad() (lines []line) {
	volts := w.onPanel()
	for i, c := range w.result.UsedOutputs() {
		l := line{Cells: row{report.Label(c)}, Output: show.Fixed(volts[i], 4)}
		if w.part.Mask == nil {
			l.Pin, l.Code = project.PinKey(c), fmt.Sprint(c.Code)
		}
		lines = append(lines, l)
	}
	if w.result.VCOM == nil {
		return lines
	}
	for _, o := range w.result.VCOM.Outputs {
		lines = append(lines, line{Cells: row{"VCOM"}, Pin: o.Pin, Code: fmt.Sprint(o.Code),
			Output: show.Fixed(o.OutputV, 4)})
	}
	return lines
}

func (v *benchView) showRound(w *work, t tuning) {
	if w.result != nil && !w.result.Holds {
		v.Findings = slices.DeleteFunc(w.findings(nil), func(f finding) bool { return f.Severity != design.Error })
	}
	v.Outdated = w.rampIsOutdated()
	if t.err == nil {
		v.Next = roundCard(t.next, t.notices)
		v.Done, v.CanGoOn = isLastRound(t.next), true
		v.Unconfirmed = t.next.Tune.Done && !v.Done
		v.markLeftOut(w.Taken, t.next.Tune.Levels)
		if worstIsLeftOut(t.next.Tune.Levels) {
			v.Next.Sections[0].Say("The measured ΔL* is that of a reading that was left out.")
		}
		return
	}
	if v.Outcome != nil && v.Outcome.Tone == "good" { // it says only that the meter has finished
		v.Outcome = nil
	}
	if t.rampErr == nil {
		v.SweepBars = true
		return
	}
	v.Next.Fault = sentence(t.rampErr)
	if w.Taken != nil {
		v.showRamp(w)
	}
}

func (v *benchView) showRamp(w *work) {
	chart, err := w.Taken.chart(w.project.Values().Panel)
	v.Next.Charts = []doc.Chart{chart}
	if err != nil {
		v.NoTarget = sentence(err)
	}
}

func worstIsLeftOut(points []design.Point) bool {
	bySize := func(a, b design.Point) int { return cmp.Compare(math.Abs(a.DeltaL), math.Abs(b.DeltaL)) }
	return slices.MaxFunc(points, bySize).LeftOut
}

// markLeftOut takes the points of tuning, which rise from black as the patches fall to it.
func (v *benchView) markLeftOut(taken *takenRamp, points []design.Point) {
	if taken == nil {
		return
	}
	places := sweeps.WithoutChecks(taken.order())
	if len(places) != len(points) { // the user has skipped a line of the ramp's file
		return
	}
	slices.Reverse(places)
	for i, place := range places {
		v.Patches[place].LeftOut = points[i].LeftOut
	}
}

// rigFor is called after the live switch has had its turn.
func (s *server) rigFor(w *work) rig {
	r := rig{Meter: s.meter != nil}
	if s.bench != nil && s.bench.isFor(w) {
		r.Chip = strings.ToUpper(s.bench.part.Name) + " on " + s.bench.path
		r.Loaded = w.result != nil && s.bench.has(w.result.Result)
	}
	return r
}

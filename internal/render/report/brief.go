package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file writes the reports that fit a screen.

const screenLines = 45

func asItIs(label string) string { return label }

// shortened keeps a label from taking a second line.
func shortened(label string) string {
	const most = 24
	if doc.Columns(label) <= most {
		return label
	}
	cut := []rune(label)
	for doc.Columns(string(cut)) > most-3 {
		cut = cut[:len(cut)-1]
	}
	return string(cut) + "…"
}

// Brief returns the verdict, the figures that matter, the settings and the findings. It ends with
// what the user should do next.
func Brief(r *design.Result, next []Step) *doc.Document {
	d := &doc.Document{Tight: true}
	s := d.Section("")
	verdict(s, r, false)
	heatFact(s, r)
	supplyFact(s, r)
	lowSupplyFact(s, r)
	settingFacts(s, r)
	if r.Tune != nil {
		changes(d.Section(""), r, shortened)
	} else {
		outputs(d.Section(""), r, shortened)
	}
	fit(d, r, next)
	if r.Alternatives != nil { // they were asked for, however many they are
		runnersUp := &doc.Section{Heading: "Runners-up"}
		alternatives(runnersUp, r)
		d.Sections = slices.Insert(d.Sections, len(d.Sections)-1, runnersUp)
	}
	return d
}

func settingFacts(s *doc.Section, r *design.Result) {
	referenceFacts(s, r)
	dividerFacts(s, r)
	trimFact(s, r)
	resistorsFact(s, r)
	sharingFact(s, r)
	otherSettings(s, r)
}

// Figures returns the labelled figures that stand beside a table of outputs.
func Figures(r *design.Result) *doc.Document {
	d := &doc.Document{}
	s := d.Section("")
	accuracyFacts(s, r)
	heatFact(s, r)
	if AssumedSupply(r) == nil { // the page has a notice for that
		supplyFact(s, r)
	}
	lowSupplyFact(s, r)
	settingFacts(s, r)
	return d
}

// mostUrgentFirst puts errors first, and then the readers' guesses.
func mostUrgentFirst(list []design.Finding) []design.Finding {
	rank := func(f design.Finding) int {
		switch {
		case f.Severity == design.Error:
			return 0
		case isGuess(f):
			return 1
		}
		return 2
	}
	return slices.SortedStableFunc(slices.Values(list), func(a, b design.Finding) int { return rank(a) - rank(b) })
}

// fit ends a document with its findings. Where the screen is too short, minor figures give way first,
// and then the last findings, which are counted instead.
func fit(d *doc.Document, r *design.Result, next []Step) {
	list, s := mostUrgentFirst(r.Findings), d.Section("")
	shown := min(len(list), screenLines)
	ending(s, r, list, shown, next)
	for d.Height() > screenLines {
		if d.DropMinor() {
			continue
		}
		if shown <= 1 {
			return
		}
		shown--
		ending(s, r, list, shown, next)
	}
}

// ending fills the last section anew.
func ending(s *doc.Section, r *design.Result, list []design.Finding, shown int, next []Step) {
	s.Blocks = nil
	if shown > 0 {
		findings(s, list[:shown], "")
	}
	noteLines := 4
	if rest := list[shown:]; len(rest) > 0 {
		codes := findingCodes(rest, design.Error, design.Warning)
		s.Item(doc.Caution, "", fmt.Sprintf("Not shown: %s (%s).", show.Count(len(rest), "more finding"), codes))
		noteLines = 2
	}
	inputNotes(s, r.InputNotes, noteLines)
	nextSteps(s, next)
	s.Say("{full} gives the error budget, the heat of each package, the conditions and all assumptions.")
}

// A Step is something that the user should do next, and the command that does it, if there is one.
type Step struct{ Purpose, Command string }

// nextSteps gives a command a line of its own, unless it fits beside its purpose.
func nextSteps(s *doc.Section, steps []Step) {
	const room = 90
	lead, indent := "next     ", strings.Repeat(" ", 9)
	for _, step := range steps {
		switch oneLine := step.Purpose + ": " + step.Command; {
		case step.Command == "":
			s.Item(doc.Plain, lead, step.Purpose+".")
		case doc.Columns(oneLine) <= room:
			s.Item(doc.Plain, lead, oneLine)
		default:
			s.Item(doc.Plain, lead, step.Purpose+":")
			s.Item(doc.Plain, indent, step.Command)
			s.Blocks[len(s.Blocks)-1].OneLine = true
		}
		lead = indent
	}
}

// routineNote matches what a reader says of any well-made file. That is left to the full report.
var routineNote = regexp.MustCompile(`^(.*: )?(` +
	`\d+ targets from .*|Skipped as (comments|a title|titles), by line.*|\w+ = [\d.]+ V was used as the supply \([^)]*\)\.)$`)

func withoutRoutine(notes []string) []string {
	return slices.DeleteFunc(slices.Clone(notes), routineNote.MatchString)
}

func inputNotes(s *doc.Section, notes []string, mostLines int) {
	notes = withoutRoutine(notes)
	if len(notes) == 0 {
		return
	}
	lines := doc.Wrap(strings.Join(notes, " "), 88, doc.Columns)
	if len(lines) > mostLines {
		lines = append(lines[:mostLines], "…")
	}
	s.Item(doc.Plain, "input    ", strings.Join(lines, " "))
}

package app

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/render/report"
)

// This file words the next step, as a command that can be typed. It is for solve, tune and compare.

// inQuotes keeps a path with spaces one argument, in every shell.
func inQuotes(path string) string {
	if strings.Contains(path, " ") {
		return `"` + path + `"`
	}
	return path
}

// nextSteps returns nil for a job that ends a piece of work.
func (w *work) nextSteps(r *design.Result) []report.Step {
	switch {
	case w.job != "solve" && w.job != "tune":
		return nil
	case !r.Holds:
		return []report.Step{{Purpose: "Correct each error as it says, and run this again"}}
	case r.Tune != nil && r.Lot == nil && isUnconfirmedMask(r):
		return []report.Step{{Purpose: "Before you order, tune a programmable prototype: run this again with a --part, " +
			"such as buf20800"}}
	}
	saved := slices.IndexFunc(w.Outputs, func(path string) bool { return extension(path) == ".json" })
	if saved < 0 {
		name := w.freeName("design")
		save := report.Step{Purpose: "Run this again with -o " + name + ", to save the design"}
		return append([]report.Step{save}, w.stepsOn(name, r)...)
	}
	return w.stepsOn(inQuotes(w.Outputs[saved]), r)
}

// freeName returns the name of a JSON file that this run neither reads nor writes.
func (w *work) freeName(stem string) string {
	name := stem + ".json"
	isTaken := func(path string) bool { return filepath.Base(path) == name }
	for n := 2; slices.ContainsFunc(slices.Concat(w.Inputs, w.Outputs), isTaken); n++ {
		name = fmt.Sprintf("%s-%d.json", stem, n)
	}
	return name
}

func isUnconfirmedMask(r *design.Result) bool { return r.Regulator != nil && !r.Tune.Done }

// stepsOn returns what can be done with a saved design.
func (w *work) stepsOn(file string, r *design.Result) []report.Step {
	step := func(purpose, job, flags string) report.Step {
		return report.Step{Purpose: purpose, Command: strings.TrimSpace("tapgen " + job + " " + file + " " + flags)}
	}
	busData, load := step("Get the bus data", "codes", "--format hex"), step("Load the chip", "write", "--bus PATH")
	switch tuned := r.Tune != nil; {
	case tuned && r.Lot != nil:
		limit := "--spec-dl LIMIT"
		if r.Options.SpecDeltaL != nil {
			limit = ""
		}
		return []report.Step{step("Choose between mask and programmable", "compare", limit)}
	case r.Regulator != nil:
		return []report.Step{step("Write the request form", "form", "-o request.xlsx -o request.pdf")}
	case !tuned:
		return []report.Step{busData, load}
	case r.Tune.Done:
		return []report.Step{busData, step("Or make a mask", "solve", "--objective picture -o "+w.freeName("mask"))}
	}
	again := "--measured RAMP -o " + w.freeName(fmt.Sprint("round-", r.Tune.Round+1))
	return []report.Step{load, step("Measure a new ramp, and tune again", "tune", again)}
}

// stepAfterPick repeats the files and the flags that the picked part's design rests on.
func (w *work) stepAfterPick(c *design.Comparison) []report.Step {
	if c.Pick == nil {
		return nil
	}
	picked := c.Parts[slices.IndexFunc(c.Parts, func(r *design.Result) bool { return r.Part == *c.Pick })]
	words := []string{"tapgen", "solve"}
	for _, path := range w.Inputs {
		words = append(words, inQuotes(path))
	}
	words = append(words, say.Flag("part"), picked.Part)
	if picked.Options.Objective == design.BestPicture && len(w.Inputs) > 0 && !w.Has("objective") {
		words = append(words, say.Flag("objective"), string(design.BestPicture))
	}
	given := w.Values
	given.Design = given.Design.Among(picked.Spec)
	if !picked.Holds { // its units are tuned, so the delivered chips need not reach the yield
		given.Design.MinYieldPct = nil
	}
	for _, v := range given.List(shapesTheDesign) {
		if option.Named(v.Name).Kind == option.Switch {
			words = append(words, say.Flag(v.Name))
		} else {
			words = append(words, say.Flag(v.Name), inQuotes(v.Value))
		}
	}
	return []report.Step{{Purpose: "Save its design",
		Command: strings.Join(words, " ") + " -o " + w.freeName(picked.Part)}}
}

func shapesTheDesign(o *option.Option) bool {
	ofThisRun := o.Group == option.Run && o.Name != "unset"
	return o.TakenBy("solve") && !ofThisRun && o.Group != option.Customer
}

package app

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/shell"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/report"
	"github.com/tapgen/tapgen/internal/stamp"
)

// This file words the next step, as a command that can be typed. It is for solve, tune, compare and form.

// CommandLine returns a job on files as it is typed.
func CommandLine(job string, files []string, flags []stamp.Value) string {
	words := []string{"tapgen", job}
	for _, path := range files {
		words = append(words, shell.Path(path))
	}
	for _, flag := range flags {
		switch {
		case option.Named(flag.Name).Kind == option.Switch:
			words = append(words, say.Flag(flag.Name))
		case flag.Name == "output":
			words = append(words, "-o", shell.Path(flag.Value))
		case strings.HasPrefix(flag.Value, "-"):
			words = append(words, shell.Word(say.Flag(flag.Name)+"="+flag.Value))
		default:
			words = append(words, say.Flag(flag.Name), shell.Word(flag.Value))
		}
	}
	return strings.Join(words, " ")
}

// nextSteps returns nil for a job that ends a piece of work.
func (w *work) nextSteps(r *design.Result) []report.Step {
	switch {
	case w.job != "solve" && w.job != "tune":
		return nil
	case !r.Holds && !leadsToBench(r):
		return []report.Step{{Purpose: "Correct each error as it says, and run this again"}}
	case r.Tune != nil && r.Lot == nil && isUnconfirmed(r):
		return []report.Step{{Purpose: "Before you order, tune a programmable prototype: run this again with a --part, such as buf20800"}}
	}
	saved := slices.IndexFunc(w.Outputs, func(path string) bool { return extension(path) == ".json" })
	if saved < 0 {
		name := w.freeName("design")
		save := report.Step{Purpose: "Run this again with -o " + name + ", to save the design"}
		return append([]report.Step{save}, w.stepsOn(name, r)...)
	}
	return w.stepsOn(shell.Path(w.Outputs[saved]), r)
}

// leadsToBench reports whether the next step is to measure or to compare, which a limit for the product does not stop.
func leadsToBench(r *design.Result) bool {
	isOrder := r.Regulator != nil && r.Lot == nil && !isUnconfirmed(r)
	return r.HoldsOnBench() && !isOrder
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

func isUnconfirmed(r *design.Result) bool { return project.HasFinding(r.Findings, "unconfirmed") }

const (
	tuneOneUnit = "--one-unit --measured RAMP -o unit.json"
	formOutputs = "-o request.xlsx -o request.pdf"
)

// A savedFile is the name of a design's JSON file, as it is typed.
type savedFile string

func (f savedFile) step(purpose, job, flags string) report.Step {
	return report.Step{Purpose: purpose, Command: strings.TrimSpace(fmt.Sprint("tapgen ", job, " ", f, " ", flags))}
}

// stepsOn returns what can be done with a saved design.
func (w *work) stepsOn(name string, r *design.Result) []report.Step {
	switch file := savedFile(name); {
	case r.Tune != nil && r.Lot != nil:
		return stepsOnTunedLot(file, r)
	case r.Regulator != nil:
		return w.stepsOnMask(file, r)
	default:
		return w.stepsOnCodes(file, r)
	}
}

func stepsOnTunedLot(file savedFile, r *design.Result) []report.Step {
	steps := []report.Step{stepToCompare(file, r)}
	if r.Regulator != nil && r.Holds && !isUnconfirmed(r) {
		steps = append(steps, file.step("Or, if you have chosen the mask", "form", formOutputs))
	}
	return steps
}

func stepToCompare(file savedFile, r *design.Result) report.Step {
	limit := "--spec-dl LIMIT"
	if r.Options.SpecDeltaL != nil {
		limit = ""
	}
	return file.step("Choose the part, with the ΔL* that your panels may have", "compare", limit)
}

func (w *work) stepsOnMask(file savedFile, r *design.Result) []report.Step {
	switch {
	case !r.Holds && r.Lot != nil:
		return []report.Step{stepToCompare(file, r)}
	case isUnconfirmed(r):
		prototype := w.freeName("prototype")
		return []report.Step{
			file.step("Confirm the voltages on a programmable part such as this one; add its board's --refh and --refl", "solve",
				"--part buf20800 --objective picture -o "+prototype),
			savedFile(prototype).step("Load that design, measure the same panels again, and tune for the mask", "tune",
				"--measured RAMPS "+w.toMask()),
		}
	case len(r.Findings) > 0:
		const purpose = "A mask cannot be edited, so resolve the warnings first. Then write the request form"
		return []report.Step{file.step(purpose, "form", formOutputs)}
	}
	return []report.Step{file.step("Write the request form", "form", formOutputs)}
}

func (w *work) stepsOnCodes(file savedFile, r *design.Result) []report.Step {
	busData, load := file.step("Get the bus data", "codes", "--format hex"),
		file.step("Load the chip", "write", "--bus PATH")
	switch {
	case r.Lot != nil:
		return []report.Step{busData, load,
			file.step("Then, for a mask, measure the lot again", "tune", "--measured RAMPS "+w.toMask()),
			file.step("Or, to tune each unit from these codes", "tune", tuneOneUnit)}
	case r.Tune == nil, r.Tune.Done && w.OneUnit:
		return []report.Step{busData, load}
	case r.Tune.Done && r.Panel.Learnt.Settled:
		return []report.Step{busData, file.step("Or make a mask", "solve", "--objective picture "+w.toMask())}
	}
	again := "--measured RAMP -o " + w.freeName(fmt.Sprint("round-", r.Tune.Round+1))
	return []report.Step{load, file.step("Measure a new ramp, and tune again", "tune", again)}
}

// toMask returns the flags that save a step's result as a mask.
func (w *work) toMask() string {
	return "--part " + project.DefaultPart() + " -o " + w.freeName("mask")
}

// stepAfterForm returns nil if no form is written.
func (w *work) stepAfterForm(r *design.Result, forced bool) []report.Step {
	if !forced && (!r.Holds || w.Strict) {
		return nil
	}
	if len(r.Findings) > 0 {
		return []report.Step{{Purpose: "A mask cannot be edited. Do not send the form until you have resolved each finding"}}
	}
	form := slices.IndexFunc(w.Outputs, func(path string) bool { return extension(path) == ".xlsx" })
	if form < 0 {
		return []report.Step{{Purpose: "Send the form to the vendor's sales office"}}
	}
	return []report.Step{{Purpose: "Check the form after any edit, and then send it to the vendor",
		Command: "tapgen check " + shell.Path(w.Outputs[form])}}
}

// stepAfterPick repeats the files and the flags that the picked part's design rests on.
func (w *work) stepAfterPick(c *design.Comparison) []report.Step {
	if c.Pick == nil {
		return stepToDecide(c)
	}
	picked := c.Parts[slices.IndexFunc(c.Parts, func(r *design.Result) bool { return r.Part == *c.Pick })]
	flags := []stamp.Value{{Name: "part", Value: picked.Part}}
	if picked.Options.Objective == design.BestPicture && len(w.Inputs) > 0 && !w.Has("objective") {
		flags = append(flags, stamp.Value{Name: "objective", Value: string(design.BestPicture)})
	}
	given := w.Values
	given.Design = given.Design.Among(picked.Spec)
	if !picked.Holds { // its units are tuned, so the delivered chips need not meet the limits
		given.Design.MinYieldPct = new(0.0)
	}
	flags = append(flags, given.List(shapesTheDesign)...)
	flags = append(flags, stamp.Value{Name: "output", Value: w.freeName(picked.Part)})
	save := report.Step{Purpose: "Save its design", Command: CommandLine("solve", w.Inputs, flags)}
	if !slices.ContainsFunc(c.Plans, func(p design.Plan) bool { return p.Picked && p.Tuned }) {
		return []report.Step{save}
	}
	save.Purpose = "Save the codes that each unit starts from"
	if picked.Picture == nil {
		return []report.Step{save}
	}
	return []report.Step{save, {Purpose: "Then load them, and measure and tune each unit",
		Command: "tapgen tune " + w.freeName(picked.Part) + " " + tuneOneUnit}}
}

// stepToDecide spells out the flags that a comparison still needs.
func stepToDecide(c *design.Comparison) []report.Step {
	if len(c.Needs) == 0 {
		return []report.Step{{Purpose: "Correct any error above, or choose a limit that a plan in the table meets"}}
	}
	var flags []string
	for _, name := range c.Needs {
		if name == "price" {
			for _, part := range c.Undecided {
				if !slices.ContainsFunc(c.Costs.Prices, func(p design.Price) bool { return p.Part == part }) {
					flags = append(flags, say.Flag(name), part+"=PRICE")
				}
			}
		} else if o := option.Named(name); o != nil && o.Kind == option.Value {
			flags = append(flags, say.Flag(name), "N")
		}
	}
	if flags == nil {
		return nil
	}
	steps := []report.Step{{Purpose: "Run this again, and add", Command: strings.Join(flags, " ")}}
	limit := "spec-mv"
	if c.Parts[0].Picture != nil {
		limit = "spec-dl"
	}
	hasLimit := slices.ContainsFunc(c.Plans, func(p design.Plan) bool { return p.Yield != nil })
	if !hasLimit && !slices.Contains(c.Needs, limit) {
		steps = append(steps, report.Step{Purpose: "To count rejects too, add a limit", Command: say.Flag(limit) + " N"})
	}
	return steps
}

func shapesTheDesign(o *option.Option) bool {
	ofThisRun := o.Group == option.Run && o.Name != "unset"
	return o.TakenBy("solve") && !ofThisRun && o.Group != option.Customer
}

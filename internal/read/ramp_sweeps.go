package read

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/sweeps"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/workbook"
	"github.com/tapgen/tapgen/panel"
)

// This file picks one sweep of a log, and warns of readings that disagree.

// A sweepChoice is the option sheet, as a ramp takes it.
type sweepChoice struct {
	sheet  string // of a workbook, or ""
	number string // of the sweep, as it was typed, or ""
}

func chooseSweep(f table.Source, option string) sweepChoice {
	if len(f.Readings) > 0 {
		return sweepChoice{number: option}
	}
	sheet, number := SplitSheet(f, option)
	return sweepChoice{sheet, number}
}

// SplitSheet takes NAME, NUMBER or NAME:NUMBER for a workbook. A sheet's name comes first, and cannot contain a colon.
func SplitSheet(book table.Source, option string) (sheet, sweep string) {
	if slices.ContainsFunc(book.Sheets, func(s workbook.Sheet) bool { return strings.EqualFold(s.Name, option) }) {
		return option, ""
	}
	if _, err := strconv.Atoi(option); err == nil {
		return "", option
	}
	sheet, sweep, _ = strings.Cut(option, ":")
	return sheet, sweep
}

func (c sweepChoice) given() bool { return c.number != "" }

// among returns the index of the sweep.
func (c sweepChoice) among(file string, count int) (int, error) {
	number, err := strconv.Atoi(c.number)
	if err != nil || number < 1 || number > count {
		return 0, say.Errorf("%s: {sheet} is %s, but the file has %s; allowed: the number of a sweep, from 1 to %d",
			file, show.Quote(c.number), show.Count(count, "sweep"), count)
	}
	return number - 1, nil
}

// sweepPrefix returns what must stand before a sweep's number, so that it means neither another
// sheet nor a sweep of one.
func sweepPrefix(f table.Source, c sweepChoice) string {
	if len(f.Sheets) != 1 {
		if c.sheet == "" {
			return ""
		}
		return c.sheet + ":"
	}
	if _, err := strconv.Atoi(f.Sheets[0].Name); err == nil {
		return f.Sheets[0].Name + ":"
	}
	return ""
}

// pick returns the greys of the sweep that is wanted, or all of them.
func (r *rampReader) pick(greys []greyPatch, all []sweeps.Sweep) ([]greyPatch, error) {
	if !r.sweep.given() || r.tool.choseSweep {
		return greys, nil
	}
	chosen, err := r.sweep.among(r.Name, len(all))
	if err != nil {
		return nil, err
	}
	var picked []greyPatch
	for i, g := range greys {
		if _, found := slices.BinarySearch(all[chosen], i); found {
			picked = append(picked, g)
		} else {
			r.PassRow(g.row, "another sweep")
		}
	}
	r.Note("Sweep %d of %d was used, from %s to %s.", chosen+1, len(all),
		r.Where(picked[0].row, level), r.Where(picked[len(picked)-1].row, level))
	return picked, nil
}

// warnOfConflicts names each level whose readings disagree, or else the sweeps that are to blame.
func (r *rampReader) warnOfConflicts(greys []greyPatch, readings []panel.Reading) {
	levels := levelsOf(greys)
	conflicts := sweeps.Conflicts(levels, lightsOf(readings))
	if conflicts == nil {
		return
	}
	remedy := "Delete the wrong one."
	canChoose := !r.sweep.given() && !r.tool.choseSweep
	if count := len(sweeps.Split(levels)); count > 1 && canChoose {
		conflicts = conflicts[len(conflicts)/2:][:1]
		remedy = say.Sprintf("The file has %d sweeps. Choose one: {sheet} %s to %s.",
			count, r.sweepName(1), r.sweepName(count))
	}
	for _, c := range conflicts {
		first, second := greys[c.First].row, greys[c.Second].row
		r.Guess(second, luminance, "Level %g reads %s on %s, but %s on %s; the figures are of their mean. %s",
			levels[c.Second], r.Cell(second, luminance), r.Where(second, luminance),
			r.Cell(first, luminance), r.Where(first, luminance), remedy)
	}
}

func (r *rampReader) sweepName(number int) string {
	name := fmt.Sprint(r.sweepPrefix, number)
	if strings.Contains(name, " ") {
		return `"` + name + `"`
	}
	return name
}

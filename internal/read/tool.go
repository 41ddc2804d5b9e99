package read

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/interp"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file finds the table in the files of calibration tools. Each tool has a file tool_NAME.go.

// A tool is a program whose files are no plain table.
type tool struct {
	wrote func(head string) bool
	// unwrap leaves a plain table in the lines. It empties the others, so that all keep their numbers.
	unwrap func(toolText) (toolFile, error)
}

// The first tool that knows a file reads it.
var tools = []tool{
	{isMeasuredRamp, toolText.measuredRamp},
	{isHCFR, toolText.hcfr},
	{isArgyll, toolText.argyll},
	{isPacsDisplay, toolText.pacsDisplay},
	{isDCMTK, toolText.dcmtk},
}

const (
	// toolHead is the part of a file that shows its tool.
	toolHead = 64 << 10
	// maxToolLine is the limit of any table's lines.
	maxToolLine = 256 << 10
)

// A toolFile is what such a file says beside its table.
type toolFile struct {
	top, scale  float64 // 0 if it does not say
	levels      Levels  // the scale, if it is not in top
	inNits      bool
	ambientNits *float64
	card        *interp.PiecewiseLinear // the video card's curve, in per cent, unless it is straight
	// canSendVideo means that the tool may have sent 16 to 235, and saysVideo that the file hints at it.
	canSendVideo, saysVideo bool
	choseSweep              bool // the file keeps its sweeps apart, and the table is one of them
	repeatsWhite            bool // it was read first and last, to show drift
	colours                 int  // the patches that were left out of the table
	notes, warnings         []string
}

func (t toolFile) sent(level float64) *float64 {
	if t.card == nil {
		return nil
	}
	return new(t.card.Predict(level))
}

// toolOf returns nil for a plain table.
func toolOf(f table.Source) *tool {
	if len(f.Readings) == 0 {
		return nil
	}
	text := f.Readings[0].Text
	i := slices.IndexFunc(tools, func(t tool) bool { return t.wrote(text[:min(len(text), toolHead)]) })
	if i < 0 {
		return nil
	}
	return &tools[i]
}

func isToolFile(f table.Source) bool { return toolOf(f) != nil }

// unwrap leaves any other file as it is.
func unwrap(f *table.Source, o *table.Options, sweep seriesChoice) (t toolFile, err error) {
	tool := toolOf(*f)
	if tool == nil {
		return t, nil
	}
	reading := f.Readings[0] // all that counts in it is ASCII
	if strings.Count(reading.Text, "\n") >= workbook.MaxRows {
		return t, fmt.Errorf("%s: %w", f.Name, workbook.ErrTooManyRows)
	}
	p := toolText{f.Name, strings.Split(reading.Text, "\n"), sweep}
	if i := slices.IndexFunc(p.lines, func(line string) bool { return len(line) > maxToolLine }); i >= 0 {
		return t, p.errorf(i, "the line is too long; allowed: %d kB", maxToolLine>>10)
	}
	t, err = tool.unwrap(p)
	reading.Text = strings.Join(p.lines, "\n")
	f.Readings, o.Columns = []textenc.Reading{reading}, nil
	return t, err
}

// A toolText is the lines of a file, and the sweep that is wanted of it.
type toolText struct {
	name  string
	lines []string
	sweep seriesChoice
}

func (p toolText) errorf(i int, format string, args ...any) error {
	return &table.Error{File: p.name, Line: i + 1, Err: say.Errorf(format, args...)}
}

func (p toolText) number(i int, what, text string, least, most float64) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= least && value <= most) {
		return 0, p.errorf(i, "%s is %s; allowed: a number from %g to %g", what, show.Quote(text), least, most)
	}
	return value, nil
}

// choose returns the index of a sweep in a file that keeps them apart. Unless one is wanted, it is the first.
func (p toolText) choose(t *toolFile, count int) (int, error) {
	if count == 1 {
		return 0, nil
	}
	t.choseSweep = true
	if !p.sweep.given() {
		t.warnings = append(t.warnings, say.Sprintf(
			"The file has %d sweeps, and the first was used. Choose one by its number with {sheet}.", count))
		return 0, nil
	}
	return p.sweep.among(table.Found{Key: table.BySweep, Names: make([]string, count)})
}

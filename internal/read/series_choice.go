package read

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file reads the option sheet, as it picks one series of a file.

// A seriesChoice is that option, for one file.
type seriesChoice struct {
	file    table.Source
	options table.Options
	sheet   string // of a workbook, or ""
	number  string // of the series, or its name, as it was typed; or ""
	// mayBeAnothers means that the option may be for another file of the command, if this one has no series.
	mayBeAnothers bool
}

// chooseBeside is for a file that comes with others.
func chooseBeside(f table.Source, o table.Options) seriesChoice {
	c := chooseSeries(f, o)
	c.mayBeAnothers = len(f.Readings) > 0
	return c
}

func chooseSeries(f table.Source, o table.Options) seriesChoice {
	c := seriesChoice{file: f, options: o, number: o.Sheet}
	if len(f.Readings) == 0 {
		c.sheet, c.number = SplitSheet(f, o.Sheet)
	}
	return c
}

// SplitSheet takes NAME, NUMBER or NAME:NUMBER for a workbook. A sheet's name comes first, and cannot contain a colon.
func SplitSheet(book table.Source, option string) (sheet, series string) {
	if slices.ContainsFunc(book.Sheets, func(s workbook.Sheet) bool { return strings.EqualFold(s.Name, option) }) {
		return option, ""
	}
	if _, err := strconv.Atoi(option); err == nil {
		return "", option
	}
	sheet, series, _ = strings.Cut(option, ":")
	return sheet, series
}

func (c seriesChoice) given() bool { return c.number != "" }

// among returns the index of the series. A number comes before a name.
func (c seriesChoice) among(found table.Found) (int, error) {
	if applied := c.options.Applied; applied != nil {
		applied.Sheet.Store(true)
	}
	count := len(found.Names)
	if number, err := strconv.Atoi(c.number); err == nil && number >= 1 && number <= count {
		return number - 1, nil
	}
	if at := slices.IndexFunc(found.Names, func(name string) bool { return strings.EqualFold(name, c.number) }); at >= 0 {
		return at, nil
	}
	return 0, say.Errorf("%s: {sheet} is %s, but the file has %s; allowed: the number of a %s, from 1 to %d",
		c.file.Name, show.Quote(c.number), found.Count(), found.Key, count)
}

// advice says how to choose one of the series.
func (c seriesChoice) advice(found table.Found) string {
	return say.Sprintf("The file has %s. Choose one: {sheet} %s to %s.", found.Count(), c.typed(1), c.typed(len(found.Names)))
}

func (c seriesChoice) errSeveral(s table.Schema, found table.Found) error {
	problem := "%s: %s must be one series, but the file has %s (%s); "
	if s.Grey != "" && found.Key == table.ByUnknown {
		problem += "if they are grey levels, name each column or sheet by its level, as in L64; if not, "
	}
	if c.options.OutOfReach {
		return fmt.Errorf(problem+"copy one to a file of its own", c.file.Name, s.What, found.Count(), found.List())
	}
	return say.Errorf(problem+"choose one with {sheet} %s to %s", c.file.Name, s.What, found.Count(), found.List(),
		c.typed(1), c.typed(len(found.Names)))
}

// typed returns the option for a series, so that its number is not taken for the name of a sheet.
func (c seriesChoice) typed(number int) string {
	sheets, text := c.file.Sheets, strconv.Itoa(number)
	isNumber := func(s workbook.Sheet) bool { _, err := strconv.Atoi(s.Name); return err == nil }
	switch {
	case len(sheets) > 1 && c.sheet != "":
		text = c.sheet + ":" + text
	case len(sheets) == 1 && isNumber(sheets[0]):
		text = sheets[0].Name + ":" + text
	case slices.ContainsFunc(sheets, isNumber):
		text = ":" + text
	}
	if strings.Contains(text, " ") {
		return `"` + text + `"`
	}
	return text
}

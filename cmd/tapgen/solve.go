package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
)

func solveCommand() command {
	return command{
		name: "solve", args: "FILE...", summary: "find the best taps or codes for target voltages", run: solve,
		examples: `tapgen solve targets.csv
tapgen solve targets.csv --vdd 15 --ambient 85 -o mask.json -o review.pdf
tapgen solve targets.csv --part el5625 --format json
tapgen solve --shared a.csv b.csv c.csv
tapgen solve panels/ -o summary.csv

--format: text, json, csv. -o also takes .pdf and .xlsx (the review), .svg and .png (its plots).`,
		flags: slices.Concat(partFlags, conditionFlags, maskFlags, referenceFlags, []string{"alternatives", "shared"}, panelFlags, layoutFlags, fileFlags),
	}
}

func solve(c *call) error {
	paths, many, err := c.expand()
	if err != nil {
		return err
	}
	p, err := c.part(c.text("part"))
	if err != nil {
		return err
	}
	o, err := c.options(design.Options{}, p)
	if err != nil {
		return err
	}
	if many && !c.on("shared") {
		return c.batch(paths, o)
	}
	o.Sweep = c.wantsPlots()
	r, err := c.solveTogether(paths, o)
	if err != nil {
		return err
	}
	return c.deliver(r, c.reviewFormats(r))
}

// solveTogether finds one design for all the files.
func (c *call) solveTogether(paths []string, o design.Options) (*design.Result, error) {
	if c.typed("shared") && c.on("shared") && len(paths) < 2 {
		return nil, errors.New("--shared needs two files or more")
	}
	var tables []design.Table
	for _, path := range paths {
		t, err := c.targets(path, o)
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	return design.Solve(o, tables...)
}

var tableExtensions = []string{".csv", ".tsv", ".txt", ".md", ".xlsx", ".xls"}

// expand turns folders, and the wildcards that a Windows shell leaves alone, into files. many
// is true unless the arguments name one file outright.
func (c *call) expand() (paths []string, many bool, err error) {
	if len(c.files) == 0 {
		return nil, false, fmt.Errorf("no file of targets; try tapgen %s targets.csv, or tapgen example for one to start from", c.name)
	}
	for _, arg := range c.files {
		found := []string{arg}
		switch info, statErr := os.Stat(arg); {
		case statErr == nil && info.IsDir():
			found, err = c.folder(arg)
			many = true
		case statErr != nil && strings.ContainsAny(arg, "*?["):
			if found, _ = filepath.Glob(arg); found == nil {
				err = fmt.Errorf("%s: no such file", arg)
			}
			many = many || len(found) > 1
		}
		if err != nil {
			return nil, false, err
		}
		paths = append(paths, found...)
	}
	return paths, many || len(paths) > 1, nil
}

// folder lists the tables in a folder, by name.
func (c *call) folder(path string) (paths []string, err error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var passed []string
	for _, e := range entries {
		// Excel keeps a lock file, ~$name.xlsx, beside an open workbook.
		if name := e.Name(); e.IsDir() || !slices.Contains(tableExtensions, extension(name)) || name[0] == '.' || strings.HasPrefix(name, "~$") ||
			strings.HasPrefix(strings.ToUpper(name), "README") {
			passed = append(passed, name)
		} else {
			paths = append(paths, filepath.Join(path, name))
		}
	}
	if paths == nil {
		return nil, fmt.Errorf("%s: this is a directory with no table in it; looked for %s", path, strings.Join(tableExtensions, ", "))
	}
	if passed != nil {
		c.say("%s: passed over %s", path, show.List(passed, 5))
	}
	return paths, nil
}

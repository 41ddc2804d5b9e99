package main

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func manual() map[string]string {
	pages := map[string]string{}
	for _, path := range append(must(filepath.Glob(filepath.Join(root, "docs", "*.md"))), filepath.Join(root, "README.md")) {
		pages[filepath.Base(path)] = string(must(os.ReadFile(path)))
	}
	return pages
}

var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

// Each page's console blocks run in order, in a copy of examples. The lines under a command
// must be in its output, in that order; "..." stands for lines that are left out.
func TestManualShowsTrueOutput(t *testing.T) {
	for name, page := range manual() {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.CopyFS("examples", os.DirFS(filepath.Join(root, "examples"))); err != nil {
				t.Fatal(err)
			}
			for _, block := range consoleBlock.FindAllStringSubmatch(page, -1) {
				rest := ""
				for line := range strings.Lines(strings.ReplaceAll(block[1], " \\\n    ", " ")) {
					if command, ok := strings.CutPrefix(strings.Replace(line, "go run ./cmd/", "", 1), "$ tapgen "); ok {
						words := csv.NewReader(strings.NewReader(command))
						words.Comma = ' '
						rest = "\n" + tapgen(t, 0, must(words.Read())...)
					} else if _, after, found := strings.Cut(rest, "\n"+line); found {
						rest = "\n" + after
					} else if line != "...\n" {
						t.Errorf("the output lacks %q; it goes on:%.600s", line, rest)
					}
				}
			}
		})
	}
}

func TestManualNamesEveryFinding(t *testing.T) {
	pages := manual()
	for _, code := range findingCodes() {
		if !strings.Contains(pages["findings.md"], "`"+code+"`") {
			t.Errorf("findings.md lacks %s", code)
		}
	}
}

// findingCodes returns those that the source of package design gives.
func findingCodes() (codes []string) {
	finding := regexp.MustCompile(`(?:(?:\.fail|\.warn|report|strictness\(\S+\))\(|\{Error, |code: +)"([a-z-]+)",`)
	for _, path := range must(filepath.Glob(filepath.Join(root, "design", "*.go"))) {
		for _, m := range finding.FindAllStringSubmatch(string(must(os.ReadFile(path))), -1) {
			codes = append(codes, m[1])
		}
	}
	return codes
}

package main

import (
	"cmp"
	"encoding/csv"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// manual returns the pages, by their paths from the root.
func manual() map[string]string {
	pages := map[string]string{}
	for _, path := range append(must(filepath.Glob(filepath.Join(root, "docs", "*.md"))), filepath.Join(root, "README.md")) {
		pages[filepath.ToSlash(must(filepath.Rel(root, path)))] = string(must(os.ReadFile(path)))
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

var (
	markdownLink    = regexp.MustCompile(`\]\(([^)#]*)(?:#([^)]*))?\)`)
	markdownHeading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor     = regexp.MustCompile(`[^\pL\d -]`)
)

func anchorsOf(page string) (anchors []string) {
	for _, m := range markdownHeading.FindAllStringSubmatch(page, -1) {
		anchors = append(anchors, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-"))
	}
	return anchors
}

func TestManualsLinksLeadSomewhere(t *testing.T) {
	for name, page := range manual() {
		for _, link := range markdownLink.FindAllStringSubmatch(page, -1) {
			target, err := os.ReadFile(filepath.Join(root, filepath.Dir(name), cmp.Or(link[1], filepath.Base(name))))
			if err != nil || link[2] != "" && !slices.Contains(anchorsOf(string(target)), link[2]) {
				t.Errorf("%s: %s leads nowhere", name, link[0])
			}
		}
	}
}

func TestManualNamesEveryFinding(t *testing.T) {
	pages := manual()
	for _, code := range findingCodes() {
		if !strings.Contains(pages["docs/commands.md"], "`"+code+"`") {
			t.Errorf("commands.md lacks %s", code)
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

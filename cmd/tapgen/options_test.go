package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/option"
)

var update = flag.Bool("update", false, "write the manual's table of options anew")

const tableStart, tableEnd = "<!-- From internal/option/table.go: go test ./cmd/tapgen -run Options -update -->\n", "<!-- End of the options -->\n"

func TestManualListsTheOptionsAsTheirTableHasThem(t *testing.T) {
	path := filepath.Join(root, "docs", "commands.md")
	before, rest, _ := strings.Cut(string(must(os.ReadFile(path))), tableStart)
	listed, after, found := strings.Cut(rest, tableEnd)
	switch want := optionTables(); {
	case !found:
		t.Fatal("commands.md has lost the marks around its options")
	case *update:
		must(0, os.WriteFile(path, []byte(before+tableStart+want+tableEnd+after), 0o666))
	case listed != want:
		t.Error("commands.md is out of date; run go test ./cmd/tapgen -run Options -update")
	}
}

func optionTables() string {
	var b strings.Builder
	for i, o := range option.All {
		if i == 0 || o.Group != option.All[i-1].Group {
			fmt.Fprintf(&b, "\n| %s | Meaning | Range or example | Commands |\n|---|---|---|---|\n", o.Group.Title)
		}
		name, values := "--"+o.Name, o.Example
		if parts := strings.Split(o.Help, "`"); len(parts) == 3 {
			name += " " + parts[1]
		}
		if o.Max != 0 {
			values = show.Number(o.Min) + " to " + show.Number(o.Max)
		}
		fmt.Fprintf(&b, "| `%s` | %s | %s | %s |\n", name, strings.ReplaceAll(o.Help, "`", ""), values, jobsText(o.Jobs))
	}
	return b.String() + "\n"
}

// jobsText names the commands, or those that are left out if they are fewer.
func jobsText(jobs option.Jobs) string {
	names := jobs.Names()
	others := slices.DeleteFunc((^option.Jobs(0)).Names(), func(name string) bool { return slices.Contains(names, name) })
	switch {
	case len(others) == 0:
		return "all"
	case len(others) < len(names):
		return "all but " + strings.Join(others, ", ")
	}
	return strings.Join(names, ", ")
}

package main

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/base/testtool"
)

// A workbookCase has a pattern that is looked for in standard output, then standard error.
type workbookCase struct {
	file, flags string
	status      int
	want        string
}

func (c workbookCase) solve(t *testing.T, dir string) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	args := append([]string{"solve", filepath.Join(dir, c.file), "--vdd", "15"}, strings.Fields(c.flags)...)
	status := run(append(args, "--ascii=false"), &stdout, &stderr)
	said := stdout.String() + stderr.String()
	if status != c.status || !regexp.MustCompile("(?s)"+c.want).MatchString(said) {
		t.Errorf("%s %s: exit status %d, want %d and %s\n%s", c.file, c.flags, status, c.status, c.want, said)
	}
}

const (
	twoMillivolts = `V1,14.4,,2,.*V3,9.107,,2,.*V6,0.2,,2,`
	heavyLoads    = `V1,13.9,17.5,.*V2,11.7,-17.5,.*V6,0.9,-17.5,`
)

func TestFieldWorkbooks(t *testing.T) {
	for _, c := range []workbookCase{
		{"targets-formulas-stored-as-zero.xlsx", "", 1, `FAILS`},
		{"targets-formulas-stored-as-zero.xlsx", asCSV, 1, heavyLoads},
		{"targets-format-scaled.xlsx", "", 1, `FAILS`},
		{"targets-format-scaled.xlsx", asCSV, 1, twoMillivolts},
		{"targets-format-split.xlsx", asCSV, 1, twoMillivolts},
		{"targets-format-conditional.xlsx", asCSV, 1, twoMillivolts},
		{"targets-formula-of-formatted.xlsx", "--strict" + asCSV, 0, `\nV3,9.1,`},
		{"targets-format-makes-label.xlsx", "--strict" + asCSV, 0, `\nV1,14.4,.*\nV2,11.4,.*\nV3,9.1,.*\nV4,6.5,`},
	} {
		c.solve(t, data("field"))
	}
}

func TestWorkbooksFromXlsxWriter(t *testing.T) {
	const python = "/usr/bin/python3" // the one that Debian's python3-xlsxwriter serves
	if exec.Command(python, "-c", "import xlsxwriter").Run() != nil {
		testtool.Missing(t, "XlsxWriter")
	}
	const script = `
import xlsxwriter
def write(name, load):
    with xlsxwriter.Workbook(name + ".xlsx") as book:
        sheet, inputs = book.add_worksheet(), book.add_worksheet("My inputs")
        inputs.write_column("A1", [15, 20])
        book.define_name("peak", "='My inputs'!$A$2")
        sheet.write_row("A1", ["channel", "voltage", "current (mA)"])
        for row, mv in enumerate([13900, 11700, 9000, 6600, 3400, 900], 1):
            sheet.write_formula(row, 0, "=ROW()-1", book.add_format({"num_format": '"V"0'}))
            sheet.write(row, 1, mv, book.add_format({"num_format": '0.00," V"'}))
            load(book, sheet, row, 1 if row % 2 else -1)
write("worked", lambda b, s, row, sign: s.write(row, 2, f"={sign}*ROUND(AVERAGE(peak,MIN('My inputs'!A1:A2)),1)"))
write("given", lambda b, s, row, sign: s.write_formula(row, 2, "=BESSELJ(1,2)", None, sign * 17.5))
write("unknown", lambda b, s, row, sign: s.write_formula(row, 2, "=BESSELJ(1,2)"))
write("array", lambda b, s, row, sign: row == 1 and s.write_array_formula("C2:C7", "{=B2:B7/1000}"))
write("format", lambda b, s, row, sign: s.write(row, 2, 175, b.add_format({"num_format": '0"m"0'})))`
	dir := t.TempDir()
	testtool.Run(t, dir, python, "-c", script)
	for _, c := range []workbookCase{
		{"worked.xlsx", asCSV, 1, heavyLoads},
		{"given.xlsx", asCSV, 1, heavyLoads},
		{"unknown.xlsx", "", 2, `:2: .*"=BESSELJ\(1,2\)"`},
		{"array.xlsx", "", 2, `:2: .*"=B2:B7/1000"`},
		{"format.xlsx", "", 2, `:2: .*number format`},
	} {
		c.solve(t, dir)
	}
}

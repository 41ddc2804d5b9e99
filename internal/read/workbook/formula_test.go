package workbook

import (
	"fmt"
	"html"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tapgen/tapgen/internal/base/testtool"
)

func formulaCell(text, stored string) string {
	return "<c><f>" + html.EscapeString(text) + "</f><v>" + stored + "</v></c>"
}

func TestWhichStoredValuesAreBelieved(t *testing.T) {
	for _, c := range []struct{ cell, usually, whenAskedToCalculate string }{
		{formulaCell("3.5*5", ""), "17.5", "17.5"},
		{formulaCell("3.5*5", "0"), "17.5", "17.5"},
		{formulaCell("3.5*5", "4"), "4", "17.5"},
		{formulaCell("1/3", "0.33333333333333331"), "0.33333333333333331", "0.33333333333333331"},
		{formulaCell("1-1", "0"), "0", "0"},
		{formulaCell(`""`, "0"), "", ""},
		{formulaCell("NOPE()", ""), "=NOPE()", "=NOPE()"},
		{formulaCell("NOPE()", "0"), "0", "=NOPE()"},
		{formulaCell("NOPE()", "4"), "4", "4"},
		{formulaCell("1/0", "0"), "0", "=1/0"},
		{`<c t="str"><f>NOPE()</f><v></v></c>`, "", "=NOPE()"},
		{`<c><f t="array" ref="A1:B1">C1:D1</f><v>0</v></c><c><v>0</v></c>`, "0 | 0", "=C1:D1 | =C1:D1"},
		{`<c><f t="array" ref="A1:B1">C1:D1</f><v>4</v></c><c><v>5</v></c>`, "4 | 5", "4 | 5"},
	} {
		for request, want := range map[string]string{"": c.usually, calculateOnOpening: c.whenAskedToCalculate} {
			if got := texts(sample{rows: column(c.cell), afterSheets: request}.read(t)); got != want {
				t.Errorf("%s %s: got %q, want %q", c.cell, request, got, want)
			}
		}
	}
}

func TestOneFalseZeroDiscreditsTheOthers(t *testing.T) {
	rows := column(formulaCell("NOPE()", "0"), formulaCell("A1*2", "0"), formulaCell("1+1", "0"))
	if got := texts(sample{rows: rows}.read(t)); got != "=NOPE() | =A1*2 | 2" {
		t.Error(got)
	}
}

// IFERROR must not turn what is not known here into its second argument.
func TestWhatCannotBeWorkedOutHasNoValue(t *testing.T) {
	for _, text := range []string{
		"NOPE(1)", "A1", "SUM(A:A)", "B1:B2", "nothing", "loop", "moving", "Other!B1", "[1]S!B1", "Table[volts]",
		"SUM(B1:B2*2)", "SUM(B1:B2 B2:B3)", "{1,2}", `"9,1"+1`, "ROUND(1)", "IF(1,,2)", "1+", "(1", `"a`, "1 2",
		"VLOOKUP(1,B1:C2,2,TRUE)", `MATCH("V*",B1:B2,0)`, "INDEX(B1:B2,0)",
		strings.Repeat("(", 200) + "1" + strings.Repeat(")", 200),
	} {
		got := texts(sample{
			rows: column(formulaCell("IFERROR("+text+",7)", "0")),
			afterSheets: `<definedName name="loop">loop+1</definedName><definedName name="moving">S!B1</definedName>` +
				calculateOnOpening,
		}.read(t))
		if !strings.HasPrefix(got, "=IFERROR(") {
			t.Errorf("%s gives %q", text, got)
		}
	}
}

func TestFormulaWorksOnValuesAndShowsItsFormat(t *testing.T) {
	rows := column("<c><v>9100</v></c>", formulaCell("IF(A1>9000,A1-100,0)", ""), formulaCell("A2/2", ""))
	if got := texts(sample{rows: rows, styles: styled(`0.0,"V"`)}.read(t)); got != "9.1 V | 9 V | 4.5 V" {
		t.Error(got)
	}
}

func TestSharedFormulaMovesWithItsCell(t *testing.T) {
	const copied = `<c><f t="shared" si="0"/></c>`
	rows := column("<c><v>3</v></c>", `<c><f t="shared" si="0" ref="A2:A4">A1+$A$1</f></c>`, copied, copied)
	if got := texts(sample{rows: rows}.read(t)); got != "3 | 6 | 9 | 12" {
		t.Error(got)
	}
}

func TestWorkIsBounded(t *testing.T) {
	const rows = 20_000
	for name, formulaIn := range map[string]func(row int) string{
		"sums":     func(row int) string { return fmt.Sprintf("SUM(A$1:A%d)*0", row-1) },
		"doubling": func(row int) string { return fmt.Sprintf("A%d&A%[1]d", row-1) },
		"chain":    func(row int) string { return fmt.Sprintf("A%d+1", row+1) },
	} {
		cells := []string{"<c><v>1</v></c>"}
		for row := 2; row <= rows; row++ {
			cells = append(cells, formulaCell(formulaIn(row), ""))
		}
		s := sample{rows: column(cells...)}.read(t)
		if !slices.ContainsFunc(s.Rows, func(r Row) bool { return strings.HasPrefix(r.Cells[0].Text, "=") }) {
			t.Errorf("%s: all were worked out", name)
		}
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestFormulasAgreeWithLibreOffice(t *testing.T) {
	list := string(must(os.ReadFile("testdata/formulas.txt")))
	for name := range functions {
		if !strings.Contains(list, name+"(") {
			t.Errorf("%s is not tried", name)
		}
	}
	testtool.OnlyInFull(t)
	formulas := strings.Split(strings.TrimSpace(list), "\n")
	dir := t.TempDir()
	if err := bookOfFormulas(formulas).SaveAs(filepath.Join(dir, "in.xlsx")); err != nil {
		t.Fatal(err)
	}
	testtool.Run(t, dir, "soffice", "-env:UserInstallation=file://"+dir+"/profile", "--headless",
		"--convert-to", "xlsx", "--outdir", "out", "in.xlsx")
	ours := must(Read(must(os.ReadFile(filepath.Join(dir, "in.xlsx")))))[0]
	theirs := must(excelize.OpenFile(filepath.Join(dir, "out", "in.xlsx")))
	for i, text := range formulas {
		got := ours.Rows[i].Cells[0]
		want := must(theirs.GetCellValue("Sheet1", CellName(0, i+1), excelize.Options{RawCellValue: true}))
		x, err := ofText(want).asNumber()
		sameNumber := err == nil && math.Abs(got.number-x) <= 1e-13*math.Abs(x)
		isNumber := got.kind == numeric || got.kind == logical
		if agree := got.Text == want || isNumber && sameNumber; !agree {
			t.Errorf("%s: got %q, LibreOffice %q", text, got.Text, want)
		}
	}
}

func bookOfFormulas(formulas []string) *excelize.File {
	f := excelize.NewFile()
	must(f.NewSheet("Data"))
	must(f.NewSheet("Bob's data"))
	for i, volts := range []float64{14.4, 11.4, 9.107, 0.2} {
		f.SetSheetRow("Data", CellName(0, i+1), &[]any{fmt.Sprint("V", i+1), volts})
	}
	f.SetCellFormula("Data", "C1", "1/0")
	f.SetCellValue("Bob's data", "A1", 15)
	for _, name := range []excelize.DefinedName{
		{Name: "supply", RefersTo: "'Bob''s data'!$A$1"},
		{Name: "half", RefersTo: "supply/2"},
		{Name: "volts", RefersTo: "Data!$B$1:$B$4"},
		{Name: "local", RefersTo: "Data!$B$1"},
		{Name: "local", RefersTo: "Data!$B$2", Scope: "Sheet1"},
		{Name: "local", RefersTo: "Data!$B$3", Scope: "Data"},
	} {
		f.SetDefinedName(&name)
	}
	for i, text := range formulas {
		f.SetCellFormula("Sheet1", CellName(0, i+1), text)
	}
	return f
}

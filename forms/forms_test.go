package forms_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
)

func ExampleRequestXLSX() {
	r, _ := design.Solve(design.Options{VregV: new(14.4)}, design.Table{Targets: []design.Target{{Label: "V1", Volts: 14.4}, {Label: "V2", Volts: 0.202}}})
	var file bytes.Buffer
	if err := forms.RequestXLSX(&file, forms.Request{Result: r, Company: "Example Displays"}, forms.Layout{}); err != nil {
		panic(err)
	}
	saved, _ := forms.ReadRequest("request.xlsx", file.Bytes())
	lowest := saved.Settings.Outputs[17]
	fmt.Println(saved.Settings.References[0].HighV, lowest.Pin, lowest.Code)
	// Output: 14.4 VOUT1 7
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func request(file string, o design.Options) forms.Request {
	t := must(read.Targets(must(must(read.Open("../testdata/"+file)).Decode("")), table.Options{}, read.Known{})).Table
	o.Sweep = true
	return forms.Request{Result: must(design.Solve(o, t)), Name: "=1+1", Company: "Ωμέγα Экран Müller", Address: "1 First Street\nSecond Town", Date: "2026-01-15"}
}

func write[T any](t *testing.T, writer func(io.Writer, T, forms.Layout) error, value T, l forms.Layout) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := writer(&b, value, l); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func save(t *testing.T, name string, data []byte) (dir string) {
	dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
		t.Fatal(err)
	}
	return dir
}

func open(data []byte) *excelize.File {
	return must(excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true}))
}

// rowOf returns the number and the cells of the row with that label.
func rowOf(f *excelize.File, sheet, label string) (int, []string) {
	rows := must(f.GetRows(sheet, excelize.Options{RawCellValue: true}))
	i := slices.IndexFunc(rows, func(r []string) bool { return len(r) > 0 && r[0] == label })
	return i + 1, append(rows[i], make([]string, 7)...)
}

func near(cell string, want float64) bool {
	got, err := strconv.ParseFloat(cell, 64)
	return err == nil && math.Abs(got-want) < 1e-6
}

func edit(data []byte, sheet, label, column string, value any) []byte {
	f := open(data)
	row, _ := rowOf(f, sheet, label)
	if err := f.SetCellValue(sheet, fmt.Sprint(column, row), value); err != nil {
		panic(err)
	}
	return must(f.WriteToBuffer()).Bytes()
}

func assertForm(t *testing.T, f *excelize.File, r *design.Result) {
	t.Helper()
	for _, c := range r.Channels {
		_, row := rowOf(f, "Request", c.Pin)
		if row[1] != fmt.Sprint(c.Code) || !near(row[2], c.OutputV) || c.Used && (!near(row[4], *c.TargetV) || !near(row[5], *c.ErrorMV)) || !c.Used && row[5] != "" {
			t.Errorf("%s: %q", c.Pin, row)
		}
	}
	_, vreg := rowOf(f, "Request", "VREG OUT (V)")
	if _, vdd := rowOf(f, "Request", "Lowest VDD it needs (V)"); !near(vreg[1], r.Regulator.VregV) || !near(vdd[1], r.Regulator.MinSupplyV) {
		t.Errorf("VREG %q, VDD %q", vreg, vdd)
	}
}

func TestWorkbookHoldsTheResult(t *testing.T) {
	q := request("pin-table.csv", design.Options{})
	f := open(write(t, forms.RequestXLSX, q, forms.Layout{}))
	assertForm(t, f, q.Result)
	row, _ := rowOf(f, "Request", "VOUT18")
	for _, column := range []string{"B", "C", "F"} {
		cell := fmt.Sprint(column, row)
		if kind := must(f.GetCellType("Request", cell)); kind != excelize.CellTypeUnset || (must(f.GetCellFormula("Request", cell)) == "") != (column == "B") {
			t.Errorf("%s has type %d, or the wrong kind of content", cell, kind)
		}
	}
	row, name := rowOf(f, "Request", "Name")
	if name[1] != "=1+1" || must(f.GetCellFormula("Request", fmt.Sprint("B", row))) != "" || len(must(f.GetDataValidations("Request"))) != 2 {
		t.Errorf("name %q, or no validation", name)
	}
}

func TestEditedFormsAreCaught(t *testing.T) {
	data := write(t, forms.RequestXLSX, request("pin-table.csv", design.Options{}), forms.Layout{})
	for _, c := range []struct {
		label, column string
		value         any
		want          string
	}{
		{"VOUT3", "B", 151, "error fingerprint"},
		{"VOUT3", "B", 300, "error order"},
		{"VOUT3", "B", 150.5, "VOUT3 has tap 150.5; allowed: a whole number"},
		{"VOUT18", "B", 501, "form:16: VOUT18 has tap 501, which is out of range"},
		{"VOUT3", "B", "", `VOUT3 has "" in cell B31`},
		{"VOUT3", "A", "VOUT4", "2 rows for VOUT4"},
		{"VREG OUT (V)", "B", 9.5, "error headroom"},
		{"Fingerprint", "B", "0000-0000", "error fingerprint"},
		{"VOUT3", "E", 2.9, "targets on the form were edited"},
	} {
		saved, err := forms.ReadRequest("form", edit(data, "Request", c.label, c.column, c.value))
		var r *design.Result
		if err == nil {
			r, err = design.Check(saved.Options, saved.Settings, saved.Tables...)
		}
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(r.Findings)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func pdfText(t *testing.T, data []byte) string {
	return testtool.Run(t, save(t, "f.pdf", data), "pdftotext", "-layout", "f.pdf", "-")
}

func TestPDFHoldsTheResult(t *testing.T) {
	q := request("add8708-table6.csv", design.Options{Package: "lqfp"})
	q.Address = strings.Repeat("A long line of an address that has to be wrapped somewhere along its way, and then again.\n", 6) + "Last Town"
	for _, paper := range []forms.Paper{forms.A4, forms.Letter} {
		text := pdfText(t, write(t, forms.RequestPDF, q, forms.Layout{Paper: paper}))
		want := `(?s)ADD8708WSTZ-REEL.*` + q.Result.Fingerprint + `.*VREG OUT \(V\) +14\.40\n.*6\.9 to 15\.4.*15\.00`
		for _, c := range q.Result.Channels {
			want += fmt.Sprintf(`.*%s +%d +%.4f`, c.Pin, c.Code, c.OutputV)
		}
		if want += `.*=1\+1.*Ωμέγα Экран Müller.*Last Town.*2026-01-15`; !regexp.MustCompile(want).MatchString(strings.ReplaceAll(text, "\u2126", "Ω")) || strings.Count(text, "\f") != 1 {
			t.Errorf("%s:\n%s", paper, text)
		}
	}
	review := pdfText(t, write(t, forms.ReviewPDF, q.Result, forms.Layout{}))
	for _, want := range []string{"HOLDS", q.Result.Fingerprint, "Error budget", "74.57", "Assumed: R1", "against VREG", "written by tapgen"} {
		if !strings.Contains(review, want) {
			t.Errorf("the review lacks %q", want)
		}
	}
}

func TestReviewWorkbook(t *testing.T) {
	r := request("add8708-table6.csv", design.Options{}).Result
	f := open(write(t, forms.ReviewXLSX, r, forms.Layout{}))
	charts := 0
	f.Pkg.Range(func(name, _ any) bool {
		charts += strings.Count(name.(string), "xl/charts/chart")
		return true
	})
	if _, row := rowOf(f, "Settings", "VOUT9"); row[2] != "225" || !near(row[4], 6.48) || charts != 4 {
		t.Errorf("%q, %d charts", row, charts)
	}
}

func TestOtherScripts(t *testing.T) {
	const font = "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc" // Debian's fonts-wqy-microhei
	q := request("pin-table.csv", design.Options{})
	t.Setenv("TAPGEN_FONT_DIRS", t.TempDir())
	for name, want := range map[string]string{"Ltd 面板": "no font has the character '面' (U+9762)", "שלום": "cannot be set", "a😀": "U+1F600"} {
		q.Company = name
		if err := forms.RequestPDF(io.Discard, q, forms.Layout{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
	if err := forms.RequestPDF(io.Discard, q, forms.Layout{Fonts: []string{"forms.go"}}); err == nil || !strings.Contains(err.Error(), "not a TrueType font") {
		t.Errorf("a bad font: %v", err)
	}
	if _, err := os.Stat(font); err != nil {
		testtool.Missing(t, font)
	}
	q.Company = "面板 Ltd パネル 패널"
	given := pdfText(t, write(t, forms.RequestPDF, q, forms.Layout{Fonts: []string{font}}))
	t.Setenv("TAPGEN_FONT_DIRS", filepath.Dir(font))
	if installed := pdfText(t, write(t, forms.RequestPDF, q, forms.Layout{})); !strings.Contains(given, q.Company) || installed != given {
		t.Errorf("with --font:\n%s\ninstalled:\n%s", given, installed)
	}
}

func TestBrokenDesignNeedsForce(t *testing.T) {
	q := request("lg-la070wv1.csv", design.Options{SupplyV: new(9.5)})
	if err := forms.RequestXLSX(io.Discard, q, forms.Layout{}); !errors.Is(err, forms.ErrBreaksLimit) {
		t.Errorf("got %v", err)
	}
	q.Force = true
	if found := must(open(write(t, forms.RequestXLSX, q, forms.Layout{})).SearchSheet("Request", "^FORCED", true)); len(found) != 1 {
		t.Error("the workbook does not say FORCED")
	}
	if text := pdfText(t, write(t, forms.RequestPDF, q, forms.Layout{})); !strings.Contains(text, "FORCED") {
		t.Error("the PDF does not say FORCED")
	}
}

func TestSameInputSameBytes(t *testing.T) {
	q := request("crowded.csv", design.Options{})
	all := func() [][]byte {
		return [][]byte{
			write(t, forms.RequestXLSX, q, forms.Layout{}), write(t, forms.RequestPDF, q, forms.Layout{}),
			write(t, forms.ReviewXLSX, q.Result, forms.Layout{}), write(t, forms.ReviewPDF, q.Result, forms.Layout{}),
		}
	}
	first := all()
	for range 4 {
		for i, again := range all() {
			if !bytes.Equal(again, first[i]) {
				t.Fatalf("output %d differs from one run to the next", i)
			}
		}
	}
}

// openpyxl streams a sheet only as far as its dimension says, and takes a chart's values from the chart.
func TestOpenpyxlSeesEveryRowAndPoint(t *testing.T) {
	const script = `
import openpyxl
whole, streamed = openpyxl.load_workbook("in.xlsx"), openpyxl.load_workbook("in.xlsx", read_only=True)
points = 0
for sheet in whole:
    assert (streamed[sheet.title].max_row, streamed[sheet.title].max_column) >= (sheet.max_row, sheet.max_column), sheet.title
    for chart in sheet._charts:
        for series in chart.series:
            for ref in [s.numRef for s in (series.val, series.xVal, series.yVal) if s]:
                cells = whole["Plot data"][ref.f.split("!")[1].replace("$", "")]
                assert [float(p.v) for p in ref.numCache.pt] == [row[0].value for row in cells], ref.f
                points += len(cells)
print(points)`
	const python = "/usr/bin/python3" // the one that Debian's python3-openpyxl serves
	if exec.Command(python, "-c", "import openpyxl").Run() != nil {
		testtool.Missing(t, "openpyxl")
	}
	q := request("add8708-table6.csv", design.Options{})
	for least, data := range map[int][]byte{0: write(t, forms.RequestXLSX, q, forms.Layout{}), 300: write(t, forms.ReviewXLSX, q.Result, forms.Layout{})} {
		if points := must(strconv.Atoi(strings.TrimSpace(testtool.Run(t, save(t, "in.xlsx", data), python, "-c", script)))); points < least {
			t.Errorf("%d points", points)
		}
	}
}

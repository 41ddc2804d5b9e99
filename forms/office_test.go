package forms_test

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/testtool"
)

// An officeCase is a workbook, and the judge of what LibreOffice saves of it.
type officeCase struct {
	book  []byte
	judge func(t *testing.T, saved []byte)
}

// LibreOffice takes seconds to start, and longer with a new profile, so all cases share one run.
func TestFormsInLibreOffice(t *testing.T) {
	testtool.OnlyInFull(t)
	t.Parallel()
	cases := map[string]officeCase{
		"ten-targets-recalculate": recalculatesToTheSameNumbers(t, "lg-la070wv1.csv"),
		"crowded-recalculates":    recalculatesToTheSameNumbers(t, "crowded.csv"),
		"calculator-follows":      calculatorFollowsAndLeavesTheForm(t),
		"edited-form-says-so":     editedFormSaysSo(t),
		"released-request-holds":  releasedFormHolds("request.xlsx"),
		"released-shared-holds":   releasedFormHolds("shared.xlsx"),
	}
	dir := t.TempDir()
	var files []string
	for name, c := range cases {
		files = append(files, name+".xlsx")
		must(0, os.WriteFile(filepath.Join(dir, name+".xlsx"), c.book, 0o666))
	}
	office(t, dir, "xlsx", files...)
	for name, c := range cases {
		t.Run(name, func(t *testing.T) { c.judge(t, must(os.ReadFile(filepath.Join(dir, "out", name+".xlsx")))) })
	}

	t.Run("prints-on-one-page-a-sheet", func(t *testing.T) {
		book := write(t, forms.RequestXLSX, request("crowded.csv", design.Options{}), forms.Layout{Paper: forms.Letter})
		must(0, os.WriteFile(filepath.Join(dir, "letter.xlsx"), book, 0o666))
		office(t, dir, "pdf", "letter.xlsx")
		pages := strings.Split(testtool.Run(t, dir, "pdftotext", "out/letter.pdf", "-"), "\f")
		if len(pages) != 3 || !strings.Contains(pages[0], "sales office") {
			t.Errorf("%q", pages)
		}
	})
}

// office converts files of dir into its folder out.
func office(t *testing.T, dir, format string, files ...string) {
	profile := "-env:UserInstallation=file:///" + strings.TrimPrefix(filepath.ToSlash(dir), "/") + "/profile"
	args := []string{profile, "--headless", "--convert-to", format, "--outdir", "out"}
	testtool.Run(t, dir, "soffice", append(args, files...)...)
}

// withoutValues drops every stored value of a formula, so that LibreOffice has to work them out.
func withoutValues(data []byte) []byte {
	f := open(data)
	must(0, f.UpdateLinkedValue())
	return must(f.WriteToBuffer()).Bytes()
}

func recalculatesToTheSameNumbers(t *testing.T, file string) officeCase {
	q := request(file, design.Options{})
	data := write(t, forms.RequestXLSX, q, forms.Layout{})
	return officeCase{withoutValues(data), func(t *testing.T, recalculated []byte) {
		stored, fresh := open(data), open(recalculated)
		assertForm(t, fresh, q.Result)
		for _, c := range q.Result.Channels {
			_, want := rowOf(stored, "Calculator", c.Pin)
			_, got := rowOf(fresh, "Calculator", c.Pin)
			for i := range 7 {
				if number, _ := strconv.ParseFloat(want[i], 64); got[i] != want[i] && !near(got[i], number) {
					t.Errorf("calculator: got %q, stored %q", got, want)
				}
			}
		}
		saved := must(forms.ReadRequest("resaved", must(fresh.WriteToBuffer()).Bytes()))
		r := must(design.Check(saved.Options, saved.Settings, saved.Tables...))
		edited := len(must(fresh.SearchSheet("Request", "EDITED", true))) > 0
		if r.Fingerprint != q.Result.Fingerprint || !slices.Equal(r.Findings, q.Result.Findings) || edited {
			t.Errorf("after LibreOffice saved it: %s, %v", r.Fingerprint, r.Findings)
		}
	}}
}

// withOtherVreg returns a form whose calculator has been given 10 V.
func withOtherVreg(t *testing.T, q forms.Request) []byte {
	return edit(write(t, forms.RequestXLSX, q, forms.Layout{}), "Calculator", "VREG (V)", "B", 10)
}

func calculatorFollowsAndLeavesTheForm(t *testing.T) officeCase {
	q := request("pin-table.csv", design.Options{})
	data := edit(withOtherVreg(t, q), "Calculator", "VOUT17", "C", 8.0)
	return officeCase{withoutValues(data), func(t *testing.T, saved []byte) {
		f := open(saved)
		assertForm(t, f, q.Result)
		_, top := rowOf(f, "Calculator", "VOUT18")
		if _, next := rowOf(f, "Calculator", "VOUT17"); top[3] != "455" || next[3] != "400" {
			t.Errorf("%q, %q", top, next)
		}
	}}
}

func editedFormSaysSo(t *testing.T) officeCase {
	data := edit(withOtherVreg(t, request("pin-table.csv", design.Options{})), "Request", "VOUT3", "B", 151)
	return officeCase{withoutValues(data), func(t *testing.T, saved []byte) {
		if len(must(open(saved).SearchSheet("Request", "EDITED", true))) != 1 {
			t.Error("an edited form does not say so")
		}
	}}
}

func releasedFormHolds(name string) officeCase {
	data := must(os.ReadFile("../testdata/v1/" + name))
	return officeCase{data, func(t *testing.T, saved []byte) {
		before, after := findings(data), findings(saved)
		if before != after || strings.Contains(after, "{error ") || strings.Contains(after, " input ") {
			t.Errorf("%s, and then %s", before, after)
		}
	}}
}

package forms_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
)

func findings(data []byte) string {
	saved := must(forms.ReadRequest("form", data))
	return fmt.Sprint(must(design.Check(saved.Options, saved.Settings, saved.Tables...)).Findings)
}

func TestEveryCellOfTheFaceIsJudged(t *testing.T) {
	for _, data := range [][]byte{write(t, forms.RequestXLSX, request("pin-table.csv", design.Options{}), forms.Layout{}), must(os.ReadFile("../testdata/v1/request.xlsx"))} {
		for _, c := range []struct {
			label, column string
			value         any
			want          string
		}{
			{"Ordering code", "B", "ADD8708WSTZ-REEL", "error form Cell B"},
			{"Package", "B", "48-lead LQFP", "error form Cell B"},
			{"Package", "B", "", "warning input Cell B"},
			{"ADD8708 mask request", "A", "ADD8707 mask request", "error form Cell A1"},
			{"Allowed range (V)", "B", "6.9 to 16", "error form Cell B"},
			{"Lowest VDD it needs (V)", "B", 9.5, "error form Cell B"},
			{"VOUT3", "C", 2.785, "error form Cell C31"},
			{"VOUT3", "F", 0, "error form Cell F31"},
			{"VOUT9", "F", 0, "it has no target"},
			{"VOUT3", "G", "use 151", `warning input "use 151" in cell G31`},
			{"Fingerprint", "B", "", "warning input Cell B"},
			{"Name", "B", "Another", "[]"},
		} {
			if got := findings(edit(data, "Request", c.label, c.column, c.value)); !strings.Contains(got, c.want) {
				t.Errorf("%+v: got %s", c, got)
			}
		}
	}
}

func TestSharedFormNamesNoFile(t *testing.T) {
	panel := func(name string, topV float64) design.Table {
		return design.Table{Name: name, Targets: []design.Target{{Label: "V1", Volts: topV}, {Label: "V2", Volts: 1}}}
	}
	q := forms.Request{Result: must(design.Solve(design.Options{}, panel("secret/a.csv", 15.9), panel("secret/b.csv", 9))), Force: true}
	if !strings.HasPrefix(q.Result.Findings[0].Message, "secret/") {
		t.Fatalf("the banner would name no file anyway: %v", q.Result.Findings)
	}
	data := write(t, forms.RequestXLSX, q, forms.Layout{})
	for _, f := range must(zip.NewReader(bytes.NewReader(data), int64(len(data)))).File {
		if text := must(io.ReadAll(must(f.Open()))); bytes.Contains(text, []byte("secret")) || bytes.Contains(text, []byte(".csv")) {
			t.Errorf("%s names a file", f.Name)
		}
	}
	if saved := must(forms.ReadRequest("form", data)); len(saved.Tables) != 2 || q.Result.Panels[0].Name != "secret/a.csv" {
		t.Errorf("%v from %v", saved.Tables, q.Result.Panels)
	}
}

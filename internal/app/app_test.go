package app_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

const lg = "V1,9.1\nV2,8.8\nV3,7.13\nV4,6.24\nV5,5.42\nV6,4.77\nV7,3.82\nV8,2.78\nV9,1\nV10,0.7\n"

func bytesOf(f app.Format) []byte {
	var b bytes.Buffer
	if err := f.WriteFile(&b); err != nil {
		panic(err)
	}
	return b.Bytes()
}

// A second face goes from targets to a checked form with no file and no flag.
func TestJobsRunInMemory(t *testing.T) {
	t.Chdir(t.TempDir())
	solved := must(app.Solve(app.Request{
		Inputs: []app.Input{app.Reader("pasted", strings.NewReader(lg))}, Design: design.Options{SupplyV: new(10.0)}, Format: "json",
	}))
	form := must(app.Form(app.Request{Inputs: []app.Input{app.Bytes("mask", bytesOf(solved.Main))}, Outputs: []string{"request.xlsx"}}))
	checked := must(app.Check(app.Request{Inputs: []app.Input{app.Bytes("form", bytesOf(form.Files[0].Format))}}))
	if r := checked.Result; checked.Status != app.Holds || r.Regulator.VregV != 9.28 || r.SupplyV != 10 || len(must(os.ReadDir("."))) > 0 {
		t.Errorf("status %d, %+v", checked.Status, r.Regulator)
	}
}

func TestRequestWinsOverConfigAndBothOverASavedDesign(t *testing.T) {
	saved := must(app.Solve(app.Request{Inputs: []app.Input{app.Bytes("t", []byte(lg))}, Format: "json",
		Design: design.Options{SupplyV: new(10.0), AmbientC: new(40.0), Package: "lqfp", AllowSharedTaps: true}}))
	q := app.Request{
		Inputs: []app.Input{app.Bytes("mask", bytesOf(saved.Main))}, Design: design.Options{SupplyV: new(12.0)},
		Config: new(app.Bytes("c", []byte("vdd = 11\nambient = 50\nallow-shared-taps = true\n"))),
	}
	if err := q.Set("allow-shared-taps", "false"); err != nil {
		t.Fatal(err)
	}
	if o := must(app.Check(q)).Result.Options; *o.SupplyV != 12 || *o.AmbientC != 50 || o.Package != "lqfp" || o.AllowSharedTaps {
		t.Errorf("%+v", o)
	}
}

func TestEveryOptionHasAJob(t *testing.T) {
	taken := map[string]bool{}
	for _, job := range app.Jobs() {
		for _, o := range app.Takes(job) {
			taken[o.Name] = true
		}
	}
	for _, o := range app.Options() {
		if !taken[o.Name] {
			t.Errorf("no job takes %s", o.Name)
		}
	}
	if taken[""] {
		t.Error("a job takes an option that there is not")
	}
}

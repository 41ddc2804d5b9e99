package app_test

import (
	"bytes"
	"os"
	"testing"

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

// A second front end goes from targets to a checked form with no file on disk.
func TestJobsRunInMemory(t *testing.T) {
	t.Chdir(t.TempDir())
	solved := must(app.Solve(request(lg, "vdd=10 format=json")))
	form := must(app.Form(request(string(bytesOf(solved.Main)), "output=request.xlsx")))
	checked := must(app.Check(request(string(bytesOf(form.Files[0].Format)), "")))
	if r := checked.Result; checked.Status != app.Holds || r.Regulator.VregV != 9.28 || r.SupplyV != 10 || len(must(os.ReadDir("."))) > 0 {
		t.Errorf("status %d, %+v", checked.Status, r.Regulator)
	}
}

func TestRequestWinsOverConfigAndBothOverASavedDesign(t *testing.T) {
	saved := must(app.Solve(request(lg, "format=json vdd=10 ambient=40 package=lqfp allow-shared-taps")))
	q := request(string(bytesOf(saved.Main)), "vdd=12 allow-shared-taps=false config=c")
	q.Memory["c"] = []byte("vdd = 11\nambient = 50\nallow-shared-taps = true\n")
	if o := must(app.Check(q)).Result.Options; *o.SupplyV != 12 || *o.AmbientC != 50 || o.Package != "lqfp" || o.AllowSharedTaps {
		t.Errorf("%+v", o)
	}
}

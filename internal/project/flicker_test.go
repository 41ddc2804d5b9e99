package project_test

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read"
)

// Black is least at 6.8 V, and white at 7 V.
const twoLevels = "grey,vcom,flicker\n0,6.7,11\n0,6.8,1\n0,6.9,11\n255,6.9,6\n255,7.0,1\n255,7.1,6\n"

// balanced solves four outputs about 7 V, and applies a sweep that was measured at some voltages.
func balanced(t *testing.T, sweptAtV []float64) *project.Design {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	p := &project.Project{}
	check(p.Open(read.File{Name: "table", Data: []byte("channel,voltage\nV1,12\nV2,8\nV3,6\nV4,2\n")}))
	check(p.UsePart("buf12840"))
	check(p.ReadTargets())
	first, err := p.Solve()
	check(err)
	p, err = first.Reopen("first")
	check(err)
	check(p.Given.Set("normally", "black"))
	check(p.ReadDriver(read.File{Name: "driver", Data: []byte("grey\n0\n255\n")}))
	check(p.ReadFlicker(read.File{Name: "sweep", Data: []byte(twoLevels)}, sweptAtV))
	next, err := p.Tune()
	check(err)
	return next
}

func TestSweepIsBoundToTheVoltagesThatItWasMeasuredAt(t *testing.T) {
	got := project.OutputsV(balanced(t, []float64{12, 8.1, 6.1, 2}).Result)
	for i, want := range []float64{12, 8.3, 6.3, 2} {
		if math.Abs(got[i]-want) > 0.005 {
			t.Errorf("the outputs are %v; want %g at place %d", got, want, i)
		}
	}
}

func TestDamagedSweepIsRefused(t *testing.T) {
	saved, err := balanced(t, nil).JSON()
	if err != nil {
		t.Fatal(err)
	}
	for from, to := range map[string]string{
		`"levels"`: `"lost"`, `"outputs_v"`: `"lost"`, `"cell_v"`: `"lost"`, `"vcom_v": 7,`: `"vcom_v": 7e9,`,
	} {
		at := bytes.Index(saved, []byte(`"flicker"`))
		damaged := string(saved[:at]) + strings.ReplaceAll(string(saved[at:]), from, to)
		p := &project.Project{}
		if err := p.Open(read.File{Name: "saved", Data: []byte(damaged)}); err != nil {
			continue
		}
		if err := p.KeepPart(); err != nil {
			t.Fatal(err)
		}
		if _, err := p.Check(); err == nil || !strings.Contains(err.Error(), "flicker sweep is damaged") {
			t.Errorf("%s as %s: %v", from, to, err)
		}
	}
}

package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/base/testtool"
)

// column returns the numbers of one column of a clean CSV file.
func column(path string, i int) (values []float64) {
	for _, row := range must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(path))))).ReadAll())[1:] {
		values = append(values, must(strconv.ParseFloat(row[i], 64)))
	}
	return values
}

func linear(xs, ys []float64, x float64) float64 {
	i, _ := slices.BinarySearch(xs, x)
	i = min(max(i, 1), len(xs)-1)
	return ys[i-1] + (ys[i]-ys[i-1])*(x-xs[i-1])/(xs[i]-xs[i-1])
}

// The lightness error is worked out again from the written file, with none of package panel.
func TestCurveReachesItsLightnessError(t *testing.T) {
	vt, driver, out := data("vt-normally-black.csv"), data("driver-8bit.csv"), filepath.Join(t.TempDir(), "t.csv")
	if text := tapgen(t, 0, "curve", "--vt", vt, "--driver", driver, "--gamma", "2.2", "--center", "7.2", "-o", out); !regexp.MustCompile(`1.14 over all .* 3.59`).MatchString(text) ||
		strings.Contains(text, "converge") {
		t.Error(text)
	}
	volts, light, greys, targets := column(vt, 0), column(vt, 1), column(driver, 0), column(out, 1)
	black, white := light[0], light[len(light)-1]
	lightness := func(y float64) float64 {
		if y /= white; y > 0.008856 {
			return 116*math.Cbrt(y) - 16
		}
		return 903.3 * y
	}
	positive := slices.Clone(targets[:9])
	slices.Reverse(positive)
	for _, pins := range [][]float64{positive, targets[9:]} {
		for grey := range 256 {
			got := linear(volts, light, math.Abs(linear(greys, pins, float64(grey))-7.2))
			if miss := math.Abs(lightness(got) - lightness(black+(white-black)*math.Pow(float64(grey)/255, 2.2))); miss > 1.2 {
				t.Errorf("grey %d is off by ΔL* %g", grey, miss)
			}
		}
	}
}

func TestTrimAgreesWithNgspice(t *testing.T) {
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(15, 700))
	mask, targets := filepath.Join(dir, "mask.json"), filepath.Join(dir, "new.csv")
	for _, file := range []string{"add8708-table6.csv", "pin-table.csv", "crowded.csv"} {
		old, table := result(t, "solve", data(file), "-o", mask), ""
		bend := 0.05 + 0.1*rng.Float64()
		for _, c := range old.Channels {
			if c.Used {
				table += fmt.Sprintf("%s,%.4f\n", c.Label, c.OutputV+bend*math.Sin(2*math.Pi*float64(c.Code)/500))
			}
		}
		if err := os.WriteFile(targets, []byte(table), 0o666); err != nil {
			t.Fatal(err)
		}
		r := result(t, "trim", mask, "--targets", targets, "-o", filepath.Join(dir, "trim.cir"))
		spice := testtool.Run(t, dir, "ngspice", "-b", "trim.cir")
		node := func(name string) float64 {
			return must(strconv.ParseFloat(regexp.MustCompile(`(?m)^\s*` + name + `\s+(\S+)`).FindStringSubmatch(spice)[1], 64))
		}
		for _, c := range r.Channels {
			if got := node(strings.ToLower(c.Pin)); math.Abs(got-c.OutputV) > 1e-4 || c.Used && math.Abs(got-*c.TargetV) > 0.0101 {
				t.Errorf("%s, %s: ngspice gives %g V, trim %g V", file, c.Pin, got, c.OutputV)
			}
		}
		if ma := -node("vreg#branch") * 1e3; math.Abs(ma-r.Regulator.LoadMA) > 1e-3 || len(r.Resistors) == 0 {
			t.Errorf("%s: ngspice draws %g mA, trim %g mA, with %v", file, ma, r.Regulator.LoadMA, r.Resistors)
		}
	}
}

package regulator_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tapgen/tapgen/regulator"
)

var add8708 = regulator.Regulator{FeedbackV: 1.2, MinV: 6.9, MaxV: 15.4, HeadroomV: 0.6}

func ExampleRegulator() {
	r := regulator.Regulator{FeedbackV: 1.2, MinV: 6.9, MaxV: 15.4, HeadroomV: 0.6}
	fmt.Println(r.HighestV(10), r.SupplyNeededV(14.4), r.PairFor(14.4, 5000).R2Ohm)
	// Output: 9.4 15 55000
}

func TestSeriesMatchPublishedValues(t *testing.T) {
	for _, c := range []struct {
		series regulator.Series
		count  int
		tail   []float64
	}{
		{regulator.E24, 24, []float64{6200, 6800, 7500, 8200, 9100}},
		{regulator.E96, 96, []float64{8660, 8870, 9090, 9310, 9530, 9760}},
		{regulator.E192, 192, []float64{8980, 9090, 9200, 9310, 9420, 9530, 9650, 9760, 9880}},
	} {
		got := c.series.Values(1000, 9999)
		if len(got) != c.count || !slices.Equal(got[len(got)-len(c.tail):], c.tail) {
			t.Errorf("%s: %v", c.series, got)
		}
	}
	if _, err := regulator.ParseSeries("E12"); err == nil {
		t.Error("E12 was accepted")
	}
}

func TestStandardPairsAreAllThereIs(t *testing.T) {
	r1s := regulator.E24.Values(1000, 9999)
	want := map[int64]bool{}
	for _, r1 := range r1s {
		for _, r2 := range regulator.E24.Values(1, 1e7) {
			if uv := math.Round(1.2e6 * (1 + r2/r1)); uv >= 6.9e6 && uv <= 14.4e6 {
				want[int64(uv)] = true
			}
		}
	}
	pairs := add8708.StandardPairs(regulator.E24, r1s, 14.4)
	for _, p := range pairs {
		if !want[int64(math.Round(p.VregV*1e6))] || math.Abs(1.2*(1+p.R2Ohm/p.R1Ohm)-p.VregV) > 1e-6 {
			t.Errorf("wrong pair %+v", p)
		}
	}
	if len(pairs) != len(want) {
		t.Errorf("%d voltages, want %d", len(pairs), len(want))
	}
}

func TestDividerAllowsForThePins(t *testing.T) {
	// 8 kΩ beside 32 kΩ is 6.4 kΩ, so this divider draws 2 mA.
	low, high := regulator.Divider{TopOhm: 1000, MiddleOhm: 8000, BottomOhm: 600}.References(16, 32000)
	if math.Abs(low-1.2) > 1e-9 || math.Abs(high-14) > 1e-9 {
		t.Errorf("got %g V and %g V, want 1.2 V and 14 V", low, high)
	}
	d, ok := regulator.FindDivider(regulator.E96, 16, 0.2, 14.4, 32000)
	if low, high = d.References(16, 32000); !ok || math.Abs(low-0.2) > 0.003 || math.Abs(high-14.4) > 0.003 {
		t.Errorf("%+v gives %g V and %g V", d, low, high)
	}
	if d, _ := regulator.FindDivider(regulator.E96, 16, 0, 16, 32000); d.TopOhm != 0 || d.BottomOhm != 0 {
		t.Errorf("references on the rails need wires, got %+v", d)
	}
	if _, ok := regulator.FindDivider(regulator.E96, 16, 0, 17, 32000); ok {
		t.Error("found a divider for a reference above the supply")
	}
}

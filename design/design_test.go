package design_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/regulator"
	"github.com/tapgen/tapgen/tap"
)

func ExampleSolve() {
	r, err := design.Solve(design.Options{SupplyV: new(10.0)}, design.Table{Targets: []design.Target{
		{Label: "V1", Volts: 9.1}, {Label: "V2", Volts: 6.24}, {Label: "V3", Volts: 3.82}, {Label: "V4", Volts: 0.7},
	}})
	if err != nil {
		panic(err)
	}
	top := r.Channels[0]
	fmt.Println(r.Holds, r.Regulator.VregV, top.Label, top.Pin, top.Code)
	// Output: true 9.23 V1 VOUT18 493
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func load(name string) design.Table {
	return must(read.Targets(must(must(read.Open("../testdata/"+name+".csv")).Decode("")), table.Options{}, read.Known{})).Table
}

func tableOf(volts ...float64) (t design.Table) {
	for i, v := range volts {
		t.Targets = append(t.Targets, design.Target{Label: fmt.Sprint("V", i+1), Volts: v})
	}
	return t
}

func chip(name string) *part.Part { return must(part.Builtin(name)) }

func codes(r *design.Result) (list []int) {
	for _, c := range r.Channels {
		list = append(list, c.Code)
	}
	return list
}

func findingCodes(r *design.Result) string {
	var list []string
	for _, f := range r.Findings {
		list = append(list, string(f.Severity[:1])+":"+f.Code)
	}
	return strings.Join(slices.Compact(list), " ")
}

// testdata/README.md says where these answers come from.
func TestKnownAnswers(t *testing.T) {
	ten := new(10.0)
	for _, c := range []struct {
		file           string
		o              design.Options
		vreg, maxError float64
		findings       string
	}{
		{"add8708-table6", design.Options{}, 14.4, 0.4, ""},
		{"add8708-table6", design.Options{Part: chip("el5625")}, 0, 2.361, "w:life-cycle"},
		{"lg-la070wv1", design.Options{SupplyV: ten}, 9.28, 5.6, ""},
		{"lg-la070wv1", design.Options{SupplyV: ten, VregStepV: new(0.001)}, 9.281, 5.356, ""},
		{"lg-la070wv1", design.Options{SupplyV: ten, VregV: new(9.1)}, 9.1, 8.8, ""},
		{"lg-la070wv1", design.Options{SupplyV: new(9.5)}, 8.9, 200, "e:out-of-reach"},
		{"lg-la070wv1", design.Options{SupplyV: ten, Part: chip("el5226")}, 0, 2.051, ""},
		{"pin-table", design.Options{}, 9.28, 5.6, "w:supply-min"},
		{"crowded", design.Options{}, 13.87, 23.26, "w:pushed"},
	} {
		r := must(design.Solve(c.o, load(c.file)))
		if math.Abs(*r.MaxErrorMV-c.maxError) > 0.0005 || c.vreg != 0 && r.Regulator.VregV != c.vreg || findingCodes(r) != c.findings ||
			len(slices.Compact(codes(r))) != len(r.Spec.Pins()) {
			t.Errorf("%s on %s: %g mV at %+v, codes %v, findings %v", c.file, r.Part, *r.MaxErrorMV, r.Chips, codes(r), r.Findings)
		}
	}
}

func TestDatasheetExample(t *testing.T) {
	r := must(design.Solve(design.Options{AmbientC: new(95.0), QuiescentMA: new(15.0), RegLoadMA: new(5.0)}, load("add8708-table6")))
	if want := []int{500, 396, 369, 361, 354, 350, 341, 317, 299, 225, 211, 177, 167, 163, 154, 146, 118, 7}; !slices.Equal(codes(r), want) || r.Regulator.Ratio != 11 {
		t.Errorf("taps %v, R2/R1 %g", codes(r), r.Regulator.Ratio)
	}
	got := fmt.Sprintf("%.3f", r.Thermal.PowerW)
	for _, m := range r.Thermal.Mountings {
		got += fmt.Sprintf(" %.1f %v %v", *m.TjC, *m.WithinLimit, *m.WithinDamage)
	}
	if want := "0.979 122.7 true true 141.7 false true 168.0 false false"; got != want || !r.Holds || *r.Accuracy.GuaranteedMV != 432 {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEachLimitHasItsFinding(t *testing.T) {
	low, table6 := tableOf(6, 4, 2, 0.5), load("add8708-table6")
	with := func(t design.Table, change func(*design.Target)) design.Table {
		t.Targets = slices.Clone(t.Targets)
		change(&t.Targets[1])
		return t
	}
	named := func(labels ...string) design.Table {
		t := tableOf(12, 9, 2)
		for i, label := range labels {
			t.Targets[i].Label = label
		}
		return t
	}
	type options = design.Options
	for _, c := range []struct {
		o              options
		t              design.Table
		codes, message string
	}{
		{options{SupplyV: new(16.5)}, low, "w:supply-unspecified", "7.5 to 16 V"},
		{options{SupplyTolPct: new(5.0)}, low, "e:supply", "15.2 to 16.8 V; the limit is 7.5 to 16.5 V"},
		{options{SupplyV: new(7.0)}, low, "e:supply", "VDD ≥ 7.5 V"},
		{options{SupplyV: new(7.5)}, low, "", ""},
		{options{SupplyV: new(15.0)}, table6, "", ""},
		{options{SupplyV: new(15.0), SupplyTolPct: new(1.0)}, table6, "e:out-of-reach", "VDD ≥ 15.16 V"},
		{options{VregV: new(6.5)}, low, "e:vreg-range", "6.9 to 15.4 V"},
		{options{VregV: new(14.0)}, table6, "e:out-of-reach", "VREG ≥ 14.4 V (--vreg)"},
		{options{}, tableOf(15.6, 1), "e:out-of-reach", "No VREG above 15.4 V"},
		{options{}, tableOf(1.3, 1.2, 1.1, 1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4), "e:out-of-reach", "Raise it to 1.4 V"},
		{options{RegLoadMA: new(5.1)}, low, "e:regulator-load", "the limit is 5 mA"},
		{options{RegLoadMA: new(0.1)}, low, "w:regulator-load-low", "string alone"},
		{options{AmbientC: new(-41.0)}, low, "e:ambient", "-40 to 105 °C"},
		{options{AmbientC: new(95.0), Package: "lqfp"}, table6, "e:junction", "damaged. Keep the ambient under 51.2 °C, or lower the loads, or use --package lfcsp-soldered"},
		{options{}, with(low, func(t *design.Target) { t.CurrentMA = new(-15.1) }), "e:output-current", "the limit is 15 mA"},
		{options{VregV: new(7.7)}, with(low, func(t *design.Target) { t.ToleranceMV = new(1.0) }), "e:tolerance", "its tolerance is 1 mV"},
		{options{}, with(low, func(t *design.Target) { t.ToleranceMV = new(1.0) }), "w:tolerance-real", "real chip"},
		{options{AllowSharedTaps: true}, load("crowded"), "w:shared-tap", "GMA13 (VOUT6) and GMA14 (VOUT5)"},
		{options{}, tableOf(9, 5, 5, 1), "", ""},
		{options{}, named("VOUT8", "VOUT9", "VOUT10"), "e:upside-down", "--ignore-pin-names"},
		{options{IgnorePinNames: true}, named("VOUT8", "VOUT9", "VOUT10"), "", ""},
		{options{}, named("VOUT0", "VOUT1", "VOUT2"), "w:pin-names", "placed by voltage"},
		{options{Part: chip("el5226")}, named("OUTJ", "OUTC", "OUTA"), "", ""},
		{options{Part: chip("el5226"), RefHV: new(16.2)}, low, "e:reference-range", "VS ≥ 16.2 V"},
		{options{Part: chip("el5226"), RefLV: new(1.0)}, low, "e:out-of-reach", "REFL ≤ 0.5 V"},
		{options{Part: chip("buf20800"), RefHV: new(7.0), VCOMV: new(8.0)}, low, "e:vcom-out-of-reach", "must cover VCOM"},
		{options{Part: chip("buf20800"), VCOMV: new(8.0)}, low, "", ""},
		{options{Part: chip("el5226"), SupplyV: new(10.0), RefHV: new(9.9), RefTolPct: new(2.0)}, low, "w:reference-margin", "10.098 V at the top"},
		// ADD8708 Rev. 0: the range is stated at 100 µA, and Table 6 sinks 7.2 mA at 0.202 V.
		{options{}, with(tableOf(9, 0), func(t *design.Target) { t.CurrentMA = new(-15.0) }), "w:near-rail", "carries 15 mA; under load it is known to reach 0.2 to"},
		{options{}, with(tableOf(9, 0), func(t *design.Target) { t.CurrentMA = new(-0.1) }), "", ""},
		// The BUF20800's OUT18 swings to 0.2 V typically, and to 0.4 V for certain; OUT1 to 0.2 and 0.4 V under the supply.
		{options{Part: chip("buf20800")}, tableOf(9, 0.3), "w:near-rail", "0.4 to 14.8 V"},
		{options{Part: chip("buf20800")}, tableOf(15.7, 1), "w:near-rail", "1 to 15.6 V"},
		{options{Part: chip("buf20800")}, tableOf(9, 0.1), "e:out-of-reach", "Raise it to 0.2 V"},
		{options{Part: chip("buf20800"), VCOMV: new(1.5)}, low, "w:near-rail", "VCOM1 is at 1.50"},
		{options{Part: chip("buf20800"), AmbientC: new(86.0)}, low, "e:ambient", "-40 to 85 °C"},
		{options{Part: chip("buf20800")}, with(low, func(t *design.Target) { t.CurrentMA = new(41.0) }), "e:output-current", "40 mA"},
		// TI E2E thread 779092: at 18 V, outputs 10 to 18 cannot give 17.5 V, and outputs 1 to 9 can.
		{options{Part: chip("buf20800"), SupplyV: new(18.0)}, with(named("OUT1", "OUT14", "OUT18"), func(t *design.Target) { t.Volts = 12 }), "", ""},
		{options{Part: chip("buf20800"), SupplyV: new(18.0)}, design.Table{Targets: []design.Target{{Label: "OUT9", Volts: 17.5}, {Label: "OUT14", Volts: 17.5}}},
			"e:out-of-reach", "OUT14 = 17.5 V is out of reach"},
	} {
		r := must(design.Solve(c.o, c.t))
		if text := fmt.Sprint(r.Findings); findingCodes(r) != c.codes || !strings.Contains(text, c.message) || r.Holds == strings.Contains(c.codes, "e:") {
			t.Errorf("want %q with %q, got %s", c.codes, c.message, text)
		}
	}
}

func TestPlacement(t *testing.T) {
	for want, targets := range map[string]design.Table{
		"VOUT18 VOUT17 VOUT1":        tableOf(12, 7, 1),
		"VOUT18 VOUT17 VOUT2 VOUT1":  tableOf(1, 4, 8, 12),
		"VOUT18 VOUT17 VOUT16 VOUT1": tableOf(15.3, 15, 14.8, 2),
		"VOUT18 VOUT3 VOUT2 VOUT1":   tableOf(9, 1.2, 0.8, 0.2),
	} {
		var pins []string
		r := must(design.Solve(design.Options{}, targets))
		for _, c := range r.Channels {
			if c.Used {
				pins = append(pins, c.Pin)
			}
		}
		if got := strings.Join(pins, " "); got != want || len(r.Findings) > 0 {
			t.Errorf("got %s with %v, want %s", got, r.Findings, want)
		}
	}
}

func TestSeriesPairIsStandardAndBest(t *testing.T) {
	lg := load("lg-la070wv1")
	r := must(design.Solve(design.Options{SupplyV: new(10.0), Series: "E96"}, lg))
	best := math.Inf(1)
	for _, r1 := range regulator.E96.Values(1000, 9999) {
		for _, r2 := range regulator.E96.Values(1, 1e6) {
			if vreg := 1.2 * (1 + r2/r1); vreg >= 9.1 && vreg <= 9.4 {
				worst := 0.0
				for _, target := range lg.Targets {
					worst = max(worst, math.Abs(math.Remainder(target.Volts, vreg/500)))
				}
				best = min(best, worst*1e3)
			}
		}
	}
	reg := r.Regulator
	if math.Abs(*r.MaxErrorMV-best) > 0.001 || math.Abs(1.2*(1+reg.R2Ohm/reg.R1Ohm)-reg.VregV) > 1e-6 ||
		regulator.E96.Values(reg.R1Ohm, reg.R1Ohm) == nil || regulator.E96.Values(reg.R2Ohm, reg.R2Ohm) == nil {
		t.Errorf("%g mV with %+v; the best is %g mV", *r.MaxErrorMV, reg, best)
	}
}

func drawVolts(rng *rand.Rand, n int, topV float64) []float64 {
	volts := make([]float64, n)
	for i := range volts {
		volts[i] = math.Round(rng.Float64()*topV*1e3) / 1e3
		if i > 0 && rng.IntN(6) == 0 {
			volts[i] = volts[i-1] + float64(rng.IntN(8))/1e3
		}
	}
	slices.Sort(volts)
	return volts
}

// Whatever the table, the search must leave nothing for the limits to find but targets out of
// reach, and its saved result must check to the same design and findings.
func TestRandomTablesAreLegalAndSurviveSaving(t *testing.T) {
	rng := rand.New(rand.NewPCG(18, 500))
	for i := range testtool.Size(100, 500) {
		o := design.Options{
			Part: chip(part.Names()[i%len(part.Names())]), SupplyV: new(8 + float64(rng.IntN(9))), Objective: []tap.Objective{tap.Max, tap.RMS, tap.Total}[rng.IntN(3)],
		}
		if o.Objective == tap.RMS && o.Part.Mask == nil && !o.Part.FromSupply() {
			o.RefLV = new(0.2) // keeps the test quick
		}
		tables := []design.Table{tableOf(drawVolts(rng, 2+rng.IntN(17), *o.SupplyV)...)}
		if rng.IntN(2) == 0 {
			slices.Reverse(tables[0].Targets)
		}
		r := must(design.Solve(o, tables...))
		for _, f := range r.Findings {
			if !slices.Contains([]string{"out-of-reach", "pushed", "beyond-reference", "life-cycle", "near-rail", "supply"}, f.Code) {
				t.Fatalf("%s, %v: %v", r.Part, tables[0].Targets, f)
			}
		}
		saved := must(design.ParseSaved("r", must(json.Marshal(r))))
		saved.Options.Part = o.Part
		again := must(design.Check(saved.Options, saved.Settings, saved.Tables...))
		if !slices.Equal(codes(again), codes(r)) || *again.MaxErrorMV != *r.MaxErrorMV || o.RefLV == nil && (findingCodes(again) != findingCodes(r) || !again.Optimum.Reached) {
			t.Fatalf("%s, %v:\n%v\nbut checked: %v, %+v", r.Part, tables[0].Targets, r.Findings, again.Findings, again.Optimum)
		}
	}
}

func TestSharedMaskEqualsExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range testtool.Size(10, 40) {
		n, tables := 2+rng.IntN(9), make([]design.Table, 2+rng.IntN(3))
		for k := range tables {
			volts := make([]float64, n)
			for i := range volts { // far enough apart that the order never binds
				volts[i] = math.Round(7000*float64(i+1)/float64(n)+100*rng.Float64()) / 1e3
			}
			tables[k] = tableOf(volts...)
		}
		best := math.Inf(1)
		for vreg := 690; vreg <= 940; vreg++ {
			worst := 0.0
			for i := range n {
				least := math.Inf(1)
				for code := range 501 {
					miss := 0.0
					for _, panel := range tables {
						miss = max(miss, math.Abs(float64(code*vreg)/5e4-panel.Targets[i].Volts))
					}
					least = min(least, miss)
				}
				worst = max(worst, least)
			}
			best = min(best, worst*1e3)
		}
		o := design.Options{SupplyV: new(10.0)}
		r := must(design.Solve(o, tables...))
		if own := *must(design.Solve(o, tables[1])).MaxErrorMV; math.Abs(*r.MaxErrorMV-best) > 1e-6 || r.Panels[1].OwnMaxErrorMV != own || !r.Holds {
			t.Fatalf("%g mV, want %g; panels %+v; %v", *r.MaxErrorMV, best, r.Panels, r.Findings)
		}
	}
}

func TestDividerGivesWhatItSays(t *testing.T) {
	r := must(design.Solve(design.Options{Part: chip("el5625")}, load("add8708-table6")))
	d := r.Chips[0].Divider
	middle := d.MiddleOhm * 32000 / (d.MiddleOhm + 32000)
	amps, worst := 16/(d.TopOhm+middle+d.BottomOhm), 0.0
	for _, c := range r.Channels {
		worst = max(worst, math.Abs(amps*(d.BottomOhm+middle*float64(c.Code)/2048)-*c.TargetV)*1e3)
	}
	if math.Abs(*d.MaxErrorMV-worst) > 0.002 || worst > 10 {
		t.Errorf("%+v leaves %g mV, not %g", d, worst, *d.MaxErrorMV)
	}
}

func TestCompare(t *testing.T) {
	var parts []*part.Part
	for _, name := range part.Names() {
		parts = append(parts, chip(name))
	}
	prices := []design.Price{{Part: "add8708", Each: 1}, {Part: "el5226", Each: 0.75}, {Part: "buf20800", Each: 0.9}, {Part: "el5625", Each: 3}}
	c := must(design.Compare(design.Options{}, load("add8708-table6"), parts, design.Costs{MaskCost: new(5000.0), Prices: prices, Volume: new(1000)}))
	if mask, two := c.PartCosts[0], c.PartCosts[2]; *mask.Total != 6000 || *two.Total != 1500 || *two.BreakEvenVolume != 10000 ||
		c.PartCosts[3].Total != nil || !c.PartCosts[4].MaskNeverPays || *c.Pick != "buf20800" {
		t.Errorf("%s\n%s", must(json.Marshal(c.PartCosts)), c.Recommendation)
	}
	volts := make([]float64, 22)
	for i := range volts {
		volts[i] = 0.5 + 0.613*float64(i)
	}
	c = must(design.Compare(design.Options{}, tableOf(volts...), parts[:5], design.Costs{}))
	if *c.Pick != "el5326" || len(c.Parts) != 5 || findingCodes(c.Parts[2]) != "e:too-many-targets" || !strings.Contains(c.Recommendation, "no mask meets the limits") {
		t.Errorf("%s %v", c.Recommendation, c.Parts[2].Findings)
	}
}

// A saved result may have been edited in any way; it must give a result or an error.
func FuzzSaved(f *testing.F) {
	for _, name := range []string{"add8708", "el5226", "buf20800"} {
		f.Add(must(must(design.Solve(design.Options{Part: chip(name), VCOMV: new(4.0)}, tableOf(9, 5, 1))).Record()))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		saved, err := design.ParseSaved("r", data)
		if err != nil {
			return
		}
		if saved.Options.Part, err = part.Builtin(saved.Part); err != nil {
			return
		}
		if r, err := design.Check(saved.Options, saved.Settings, saved.Tables...); err == nil {
			if _, err := json.Marshal(r); err != nil {
				t.Error(err)
			}
		}
	})
}

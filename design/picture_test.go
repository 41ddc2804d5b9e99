package design_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/optimize"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
)

func lightness(y float64) float64 {
	if y > 216.0/24389 {
		return 116*math.Cbrt(y) - 16
	}
	return y * 24389 / 27
}

// madeUpCell is a logistic curve from 0 to 6 V.
func madeUpCell(rng *rand.Rand, normallyWhite bool) *panel.Cell {
	middle, steep := 2.2+rng.Float64(), 1.5+rng.Float64()
	if normallyWhite {
		steep = -steep
	}
	var points []panel.Point
	for v := 0.0; v <= 6; v += 0.25 {
		points = append(points, panel.Point{Volts: v, Light: 0.002 + 1/(1+math.Exp(-steep*(v-middle)))})
	}
	return must(panel.FitCell(points))
}

// exhaustivePicture tries every code of every output, for a driver with equal steps and gamma 2.2.
func exhaustivePicture(p panel.Panel, lowV, highV float64, ladder part.Ladder, minV, maxV float64) float64 {
	step, greys := (highV-lowV)/float64(ladder.Steps), p.Driver.Greys
	last, cells := len(greys)-1, []*panel.Cell{p.Cell}
	for _, unit := range p.Lot() {
		cells = append(cells, unit.Cell)
	}
	sign := int(math.Copysign(1, *p.WhiteV-*p.BlackV))
	best := math.Inf(1)
	var try func(pin, upBefore, downBefore int, cellBefore, worst float64)
	try = func(pin, upBefore, downBefore int, cellBefore, worst float64) {
		if pin > last {
			best = worst
			return
		}
		for up := range ladder.MaxCode + 1 {
			mirror := int((2**p.CenterV-2*lowV)/step) - up // no other code can keep the centre
			for down := max(mirror-3, 0); down < min(up, mirror+5); down++ {
				upV, downV := lowV+float64(up)*step, lowV+float64(down)*step
				cell := (upV - downV) / 2
				center := *p.CenterV + p.CenterShiftV*(cell-*p.BlackV)/(*p.WhiteV-*p.BlackV)
				if math.Abs(upV+downV-2*center) > step+1e-9 || upV > maxV+1e-9 || downV < minV-1e-9 ||
					pin == 0 && math.Abs(cell-*p.BlackV) > step/2+1e-9 || pin == last && math.Abs(cell-*p.WhiteV) > step/2+1e-9 ||
					pin > 0 && ((up-upBefore)*sign <= 0 || (downBefore-down)*sign <= 0) {
					continue
				}
				own := worst
				for grey := greys[max(pin-1, 0)]; pin > 0 && grey <= greys[pin]; grey++ {
					v := cellBefore + (cell-cellBefore)*float64(grey-greys[pin-1])/float64(greys[pin]-greys[pin-1])
					for _, c := range cells {
						black, white := c.Light(*p.BlackV), c.Light(*p.WhiteV)
						wanted := black + (white-black)*math.Pow(float64(grey)/float64(greys[last]), 2.2)
						own = max(own, math.Abs(lightness(c.Light(v)/white)-lightness(wanted/white)))
					}
				}
				if own < best {
					try(pin+1, up, down, cell, own)
				}
			}
		}
	}
	try(0, 0, 0, 0, 0)
	return best
}

func TestBestPictureEqualsExhaustiveSearch(t *testing.T) {
	rng, impossible := rand.New(rand.NewPCG(13, 603)), 0
	cases := testtool.Size(10, 120)
	for i := range cases {
		p := panel.Panel{Cell: madeUpCell(rng, i%3 == 0), CenterV: new(5 + math.Round(rng.Float64()*60)/100), BlackV: new(0.2 + rng.Float64()), WhiteV: new(4 + rng.Float64())}
		if i%10 == 9 { // too narrow for the pins, or nearly
			*p.WhiteV = *p.BlackV + 0.3 + rng.Float64()
		}
		if i%3 == 0 {
			p.BlackV, p.WhiteV = p.WhiteV, p.BlackV
		}
		if p.Driver.Greys = [][]int{{0, 15}, {0, 6, 15}, {0, 1, 9, 15}, {0, 4, 8, 14, 15}}[rng.IntN(4)]; i%4 == 1 {
			p.CenterShiftV = 0.2 * (rng.Float64() - 0.5)
		}
		o, want := design.Options{Panel: &p, SupplyV: new(10.6)}, math.Inf(1)
		if steps := 24 + rng.IntN(24); i%2 == 0 {
			o.Part, o.VregStepV = chip("add8708"), new(0.1)
			o.Part.Ladder.Steps, o.Part.Ladder.MaxCode = steps, steps
			for g := range o.Part.Outputs {
				*o.Part.Outputs[g].AboveGroundV, *o.Part.Outputs[g].BelowSupplyV = 0, 0
			}
			for vreg := 69; vreg <= 100; vreg++ {
				want = min(want, exhaustivePicture(p, 0, float64(vreg)/10, o.Part.Ladder, 0, 10.6))
			}
		} else { // one reference is free
			o.Part = chip("el5326")
			o.Part.Ladder.Steps, o.Part.Ladder.MaxCode = steps, steps-1
			outer := max(*p.BlackV, *p.WhiteV)
			lowest, highest := math.Floor((*p.CenterV-outer)*100)-2, math.Floor((*p.CenterV+outer)*100)+20
			o.RefLV, o.SupplyV = new(max(lowest, 0)/100), new(highest/100)
			if i%4 == 3 {
				o.RefHV, o.RefLV = new(highest/100), nil
			}
			for low := 0.0; low < highest; low++ {
				for high := highest; high > low && (high == highest || o.RefHV == nil); high-- {
					if covers := low/100 < *p.CenterV-outer+0.8 && high/100 > *p.CenterV+outer-0.8; covers && (o.RefLV == nil || low/100 == *o.RefLV) {
						want = min(want, exhaustivePicture(p, low/100, high/100, o.Part.Ladder, 0.15, *o.SupplyV-0.15))
					}
				}
			}
		}
		r := must(design.Solve(o))
		broken := strings.Contains(findingCodes(r), "e:picture-rule") || strings.Contains(findingCodes(r), "e:output-range")
		if lowSupply := strings.Contains(fmt.Sprint(r.Findings), "raise --vdd."); lowSupply && !broken {
			broken = math.IsInf(want, 1) // its error stands in for the rules, whether they are met or not
		}
		if math.IsInf(want, 1) {
			impossible++
		}
		if broken != math.IsInf(want, 1) || !broken && math.Abs(r.Picture.MaxDeltaL-want) > 1e-5 {
			t.Fatalf("case %d: ΔL* %g, want %g; %v", i, r.Picture.MaxDeltaL, want, r.Findings)
		}
	}
	if impossible < testtool.Size(1, 5) || impossible > cases/2 {
		t.Errorf("%d cases of %d have no solution", impossible, cases)
	}
}

func source(name string) table.Source {
	return must(must(read.Open("../testdata/" + name + ".csv")).Decode(""))
}

func panelA() *panel.Panel {
	var p panel.Panel
	must(read.Cell(source("panel-a-vt"), table.Options{}, &p))
	return &panel.Panel{
		Cell: p.Cell, Driver: panel.Driver{Greys: []int{0, 15, 31, 63, 127, 191, 223, 247, 255}},
		CenterV: new(6.71), BlackV: new(0.65), WhiteV: new(5.03),
	}
}

func TestPanelA(t *testing.T) {
	for _, name := range part.Names() {
		r := must(design.Solve(design.Options{Panel: panelA(), Part: chip(name)}))
		pic := r.Picture
		if !r.Holds || pic.MaxDeltaL > *pic.RoundedDeltaL || pic.MaxDeltaL < *pic.FreeDeltaL-0.02 ||
			name == "add8708" && (math.Abs(pic.MaxDeltaL-0.603) > 0.0005 || r.Regulator.VregV != 13.24) {
			t.Errorf("%s: ΔL* %g, free %g, rounded %g, %v", name, pic.MaxDeltaL, *pic.FreeDeltaL, *pic.RoundedDeltaL, r.Findings)
		}
		saved := must(design.ParseSaved("r", must(json.Marshal(r))))
		saved.Options.Part = r.Spec
		if again := must(design.Check(saved.Options, saved.Settings, saved.Tables...)); again.Picture.MaxDeltaL != pic.MaxDeltaL || !again.Optimum.Reached ||
			!slices.Equal(again.Findings, r.Findings) {
			t.Errorf("%s, saved and checked: ΔL* %g, %+v, %v", name, again.Picture.MaxDeltaL, again.Optimum, again.Findings)
		}
	}
}

func biasMV(r *design.Result) (worst float64) {
	for _, c := range r.Channels {
		sum := 0.0
		for _, other := range r.Channels {
			sum += 0.5e-3 * 15000 * float64(min(c.Code, other.Code)*(500-max(c.Code, other.Code))) / 500 / 500
		}
		if c.Used {
			worst = max(worst, sum)
		}
	}
	return worst
}

func TestQuietSpares(t *testing.T) {
	even, quiet := must(design.Solve(design.Options{SupplyV: new(10.0)}, load("lg-la070wv1"))), design.Options{SupplyV: new(10.0), Spares: design.QuietSpares}
	if r := must(design.Solve(quiet, load("lg-la070wv1"))); math.Abs(biasMV(even)-23.1) > 0.05 || biasMV(r) > 11 || *r.MaxErrorMV != 5.6 ||
		math.Abs(even.Quiet.QuietBiasMV-biasMV(r)) > 1e-6 || len(slices.Compact(codes(r))) != 18 {
		t.Errorf("%g mV, then %g mV with %v", biasMV(even), biasMV(r), codes(r))
	}
	rng := rand.New(rand.NewPCG(13, 2))
	for range 200 {
		targets := tableOf(drawVolts(rng, 2+rng.IntN(16), 9.4)...)
		for i := range targets.Targets {
			targets.Targets[i].CurrentMA = new(float64(rng.IntN(2)) * 8)
		}
		before, after := must(design.Solve(design.Options{SupplyV: quiet.SupplyV}, targets)), must(design.Solve(quiet, targets))
		heavyOnStrong := func(r *design.Result) (labels []string) {
			for _, i := range []int{0, 1, 16, 17} {
				if c := r.Channels[i]; c.Used && *c.CurrentMA > 0 {
					labels = append(labels, c.Label)
				}
			}
			return labels
		}
		if biasMV(after) > biasMV(before)+1e-9 || *after.MaxErrorMV != *before.MaxErrorMV || before.Holds && !after.Holds ||
			slices.ContainsFunc(heavyOnStrong(before), func(label string) bool { return !slices.Contains(heavyOnStrong(after), label) }) {
			t.Fatalf("%v: %v, and quiet %v; %v", targets.Targets, codes(before), codes(after), after.Findings)
		}
	}
}

func TestSpreadAgreesWithTheClosedForm(t *testing.T) {
	within := func(sigmas float64) float64 { return math.Erf(sigmas / math.Sqrt2) }
	for name, c := range map[string]struct {
		term  part.ErrorTerm
		share func(mv float64) float64 // of chips whose worst output is within mv
	}{
		"once a chip":    {part.ErrorTerm{Kind: part.GainPct, Spec: part.Spec{Typical: new(0.5)}}, func(mv float64) float64 { return within(mv / 50) }},
		"once an output": {part.ErrorTerm{Kind: part.Millivolts, Spec: part.Spec{Typical: new(20.0)}}, func(mv float64) float64 { return math.Pow(within(mv/20), 3) }},
		"cut":            {part.ErrorTerm{Kind: part.GainPct, Spec: part.Spec{Typical: new(0.5), Max: new(0.6)}}, func(mv float64) float64 { return within(mv/50) / within(1.2) }},
	} {
		p := chip("add8708")
		c.term.Name, c.term.Source = name, "made up"
		p.Errors = []part.ErrorTerm{c.term}
		s := must(design.Solve(design.Options{Part: p, VregV: new(10.0), Spread: true, Samples: 40_000, SpecMV: new(30.0)}, tableOf(10, 5, 1))).Spread
		for i, pair := range [][2]float64{{c.share(s.ErrorMV.Median), 0.5}, {c.share(s.ErrorMV.P95), 0.95}, {c.share(30), *s.Yield}} {
			if math.Abs(pair[0]-pair[1]) > 0.008 { // three standard errors
				t.Errorf("%s, figure %d: %g, want %g", name, i, pair[1], pair[0])
			}
		}
	}
}

func TestSpreadOfTable5(t *testing.T) {
	targets := load("add8708-table6")
	for i := range targets.Targets {
		targets.Targets[i].CurrentMA = nil
	}
	for limit, want := range map[float64]string{90: "e:yield", 80: "w:yield-at-best w:yield-model", 70: "w:yield-at-best"} {
		r := must(design.Solve(design.Options{SpecMV: new(100.0), MinYieldPct: &limit}, targets))
		if s := r.Spread; math.Abs(s.ErrorMV.Median-58) > 2 || math.Abs(s.ErrorMV.P95-121) > 3 || math.Abs(*s.Yield-0.88) > 0.01 || !s.AtBest ||
			s.Causes[0].Name != "regulator initial" || findingCodes(r) != want {
			t.Errorf("%+v, %v", s, r.Findings)
		}
	}
}

// With nothing left to vary, every chip shows the design's own picture; tuned, each is within half a step.
func TestSpreadOfThePictureAndOfTunedChips(t *testing.T) {
	p := chip("el5625")
	r := must(design.Solve(design.Options{Part: p, Panel: panelA(), Spread: true, RefTolPct: new(1.0)}))
	if s := r.Spread; s.DeltaL.Median < 1.5*r.Picture.MaxDeltaL || s.Tuned.ErrorMV.P95 > r.Chips[0].StepMV/2+1.72 || s.Tuned.DeltaL.P95 > 0.8 {
		t.Errorf("%+v, tuned %+v", s.Lot, s.Tuned)
	}
	p.Errors = []part.ErrorTerm{{Name: "none", Kind: part.Millivolts}}
	r = must(design.Solve(design.Options{Part: p, Panel: panelA(), Spread: true, Samples: 100, RefTolPct: new(0.0)}))
	if level := r.Spread.Band[20]; math.Abs(r.Spread.DeltaL.P95-r.Picture.MaxDeltaL) > 1e-3 || math.Abs(level.P5-r.Picture.Levels[level.Grey].DeltaL) > 1e-3 {
		t.Errorf("%+v and %+v, want %g", r.Spread.DeltaL, level, r.Picture.MaxDeltaL)
	}
}

// BenchmarkPicture gives gonum's CMA-ES the same problem: VREG and the inner pins' voltages,
// rounded to taps that keep the rules.
func BenchmarkPicture(b *testing.B) {
	rng := rand.New(rand.NewPCG(12, 12))
	var panels []*panel.Panel
	for range 12 {
		p := panelA()
		p.Cell = madeUpCell(rng, false)
		panels = append(panels, p)
	}
	each := func(name string, worst func(p *panel.Panel) float64) {
		b.Run(name, func(b *testing.B) {
			sum := 0.0
			for b.Loop() {
				for _, p := range panels {
					sum += worst(p)
				}
			}
			b.ReportMetric(sum/float64(12*b.N), "ΔL*")
			b.ReportMetric(b.Elapsed().Seconds()*1e3/float64(12*b.N), "ms/panel")
		})
	}
	each("tapgen", func(p *panel.Panel) float64 { return must(design.Solve(design.Options{Panel: p})).Picture.MaxDeltaL })
	each("rounded", func(p *panel.Panel) float64 {
		return *must(design.Solve(design.Options{Panel: p})).Picture.RoundedDeltaL
	})
	each("cma-es", func(p *panel.Panel) float64 {
		start := []float64{13}
		for _, target := range must(p.Curve()).Targets[1:8] {
			start = append(start, target.PointwiseV-6.71)
		}
		found, _ := optimize.Minimize(optimize.Problem{Func: func(x []float64) float64 {
			step, volts := math.Round(min(max(x[0], 11.8), 15.4)*100)/100/500, make([]float64, 18)
			for i, cell := range slices.Concat([]float64{5.03}, x[1:], []float64{0.65}) {
				apart := math.Round(2 * cell / step)
				up := math.Round((2*6.71/step + apart) / 2)
				volts[i], volts[17-i] = up*step, (up-apart)*step
			}
			return must(p.Picture(volts, nil)).MaxDeltaL
		}}, start, &optimize.Settings{FuncEvaluations: 5000}, &optimize.CmaEsChol{InitStepSize: 0.05, Population: 20, Src: rand.NewPCG(1, 1)})
		return found.F
	})
}

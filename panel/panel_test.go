package panel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/greys"
)

var greys8bit = []int{0, 1, 31, 63, 127, 191, 223, 254, 255}

// logistic is a made-up normally black cell.
func logistic(volts float64) float64 { return 0.001 + 0.999/(1+math.Exp(-(volts-3.2)*2.4)) }

func measure(n int, light func(float64) float64) *Cell {
	var points []Point
	for i := range n {
		volts := 0.5 + 5.5*float64(i)/float64(n-1)
		points = append(points, Point{volts, light(volts)})
	}
	cell, err := FitCell(points)
	if err != nil {
		panic(err)
	}
	return cell
}

func testPanel() Panel {
	return Panel{Cell: measure(111, logistic), Driver: Driver{Greys: greys8bit}, CenterV: new(7.2)}
}

func mustCurve(t *testing.T, p Panel) (*Curve, []float64) {
	t.Helper()
	c, err := p.Curve()
	if err != nil {
		t.Fatal(err)
	}
	var volts []float64
	for _, target := range c.Targets {
		volts = append(volts, target.Volts)
	}
	return c, volts
}

func ExamplePanel_Curve() {
	cell, _ := FitCell([]Point{{1, 0.2}, {2, 5}, {2.5, 16}, {3, 38}, {3.5, 67}, {4, 87}, {5, 100}})
	curve, _ := Panel{Cell: cell, Driver: Driver{Greys: []int{0, 15, 31, 47, 63}}, CenterV: new(5.5)}.Curve()
	fmt.Println(len(curve.Targets), curve.Targets[0].Volts, curve.Targets[9].Volts, curve.MaxDeltaL < curve.PointwiseMaxDeltaL)
	// Output: 10 10.5 0.5 true
}

// The colour-science package documents the first value; the others are mid grey and its L*.
func TestTonesAndLightness(t *testing.T) {
	bt1886, _ := ParseTone("BT.1886")
	srgb, _ := ParseTone("sRGB")
	for i, c := range [][2]float64{
		{bt1886.light(0.409007728864150, 0), 0.1169918}, {srgb.light(0.461356129500442, 0), 0.18},
		{greys.Lightness(0.18418651851244), 50}, {greys.Lightness(0.001), 0.9032963},
		{bt1886.light(0, 0.001), 0.001}, {bt1886.light(1, 0.001), 1}, {Tone{}.light(0.5, 0), 0.2176376},
	} {
		if math.Abs(c[0]-c[1]) > 1e-6 {
			t.Errorf("case %d: got %g, want %g", i, c[0], c[1])
		}
	}
}

func TestCoarseNoisyCurves(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 1))
	for i := range 12 {
		white := i%2 == 1
		p := testPanel()
		p.Tone, _ = ParseTone([]string{"2.2", "srgb", "bt1886"}[i%3])
		p.CenterShiftV = 0.3 * rng.NormFloat64()
		p.Cell = measure(15, func(volts float64) float64 {
			if white {
				volts = 6.5 - volts
			}
			return 100*logistic(volts) + 0.3*rng.NormFloat64()
		})
		c, volts := mustCurve(t, p)
		slices.Reverse(volts)
		if c.MaxDeltaL > c.PointwiseMaxDeltaL || c.NormallyWhite != white || !slices.IsSorted(volts) || math.Abs(*c.FittedGamma-2.15) > 0.3 {
			t.Errorf("curve %d: ΔL* %g beside %g, gamma %g, targets %v", i, c.MaxDeltaL, c.PointwiseMaxDeltaL, *c.FittedGamma, volts)
		}
		slices.Reverse(volts)
		pic, err := p.Picture(volts, volts)
		if err != nil || math.Abs(pic.MaxDeltaL-c.MaxDeltaL) > 1e-6 || pic.MaxImbalanceMV > 0.11 {
			t.Errorf("curve %d: its own targets give %+v, %v", i, pic, err)
		}
	}
}

func TestFlatEndsAreCutOff(t *testing.T) {
	cell, err := FitCell([]Point{{0, 0.3}, {0.5, 0.1}, {1, 0.2}, {2, 10}, {3, 60}, {4, 100}, {5, 99.5}, {6, 99.5}})
	if black, white := cell.ends(); err != nil || black != 1 || white != 4 {
		t.Errorf("ends %g V and %g V, %v", black, white, err)
	}
}

func TestLadderCurrents(t *testing.T) {
	p := testPanel()
	p.Driver, p.Drivers = Driver{Greys: []int{0, 2, 3}, StepOhms: []float64{500, 1500, 4000}}, 3
	c, v := mustCurve(t, p)
	white, black := 3*(v[0]-v[1])/4, 3*(v[1]-v[2])/2
	for i, want := range []float64{white, black - white, -black, black, white - black, -white} {
		if math.Abs(*c.Targets[i].CurrentMA-want) > 1e-3 {
			t.Errorf("V%d: %g mA, want %g", i+1, *c.Targets[i].CurrentMA, want)
		}
	}
	if got := p.Driver.ladder().Rungs()[1]; got != (greys.Rung{Share: 0.25}) {
		t.Errorf("grey 1 is at %+v", got)
	}
}

func TestPictureFindsFaults(t *testing.T) {
	p := testPanel()
	_, targets := mustCurve(t, p)
	outputs := slices.Clone(targets)
	outputs[1], outputs[16] = outputs[0], outputs[17]          // grey 254 on grey 255
	outputs[7], outputs[10] = outputs[8]-0.01, outputs[9]+0.01 // grey 1 under grey 0
	outputs[4] += 0.02
	pic, err := p.Picture(outputs, targets)
	if err != nil || !slices.Equal(pic.Merged, []int{255}) || !slices.Equal(pic.Reversed, []int{1}) ||
		math.Abs(pic.Pairs[4].ImbalanceMV-20) > 1e-6 || pic.Pairs[4].FlickerDeltaL < 0.5 {
		t.Errorf("merged %v, reversed %v, pair %+v, %v", pic.Merged, pic.Reversed, pic.Pairs[4], err)
	}
}

func TestBadPanels(t *testing.T) {
	for want, spoil := range map[string]func(*Panel){
		"raise --center to 6 V":    func(p *Panel) { p.CenterV = new(5.0) },
		"give --center":            func(p *Panel) { p.CenterV = nil },
		"the measured 0.5 to 6 V":  func(p *Panel) { p.WhiteV = new(7.0) },
		"no brighter than black":   func(p *Panel) { p.BlackV, p.WhiteV = new(5.0), new(1.0) },
		"needs resistances":        func(p *Panel) { p.Drivers = 4 },
		"allowed: rising from 0":   func(p *Panel) { p.Driver.Greys = []int{1, 255} },
		"less than the 1 V from b": func(p *Panel) { p.WhiteV, p.CenterShiftV = new(1.5), 2 },
	} {
		p := testPanel()
		spoil(&p)
		if _, err := p.Curve(); err == nil || !strings.Contains(say.Word(err, say.Flag), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, points := range map[string][]Point{
		"4 or more":          {{1, 1}, {2, 2}},
		"neither rises":      {{1, 1}, {2, 1}, {3, 1}, {4, 1}},
		"from any monotonic": {{1, 0}, {2, 10}, {3, 90}, {4, 20}, {5, 95}, {6, 100}},
	} {
		if _, err := FitCell(points); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkCurve(b *testing.B) {
	p := testPanel()
	for b.Loop() {
		c, _ := p.Curve()
		b.ReportMetric(c.MaxDeltaL, "ΔL*")
	}
}

// gonum's simplex method judges the optimum: no voltages meet a limit just under it.
func TestCurveIsTheOptimumOfTheLinearProgram(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 1))
	for range 10 {
		shift := rng.Float64() - 0.5
		p := Panel{Cell: measure(30, func(v float64) float64 { return logistic(v + shift) }), Driver: Driver{Greys: []int{0, 3 + rng.IntN(5), 12 + rng.IntN(9), 31}}, CenterV: new(7.2)}
		c, _ := mustCurve(t, p)
		// margin is how far the two inner pins can keep every level inside its window, in volts.
		margin := func(limit float64) float64 {
			var rows, bounds []float64
			for grey, r := range p.Driver.ladder().Rungs()[1:31] {
				at := func(off float64) float64 {
					wanted := greys.Lightness(c.Levels[grey+1].WantedLight) + off
					return float64(sort.Search(9e6, func(uv int) bool {
						return greys.Lightness(p.Cell.Light(float64(uv)/1e6-1)/p.Cell.Light(c.WhiteV)) >= wanted
					}))/1e6 - 1
				}
				fixed, a, b := r.Volts([]float64{c.BlackV, 0, 0, c.WhiteV}), r.Volts([]float64{0, 1, 0, 0}), r.Volts([]float64{0, 0, 1, 0})
				rows, bounds = append(rows, a, b, 1, -a, -b, 1), append(bounds, at(limit)-fixed, fixed-at(-limit))
			}
			cost, a, b := lp.Convert([]float64{0, 0, -1}, mat.NewDense(len(bounds), 3, rows), bounds, nil, nil)
			least, _, err := lp.Simplex(cost, a, b, 1e-10, nil)
			if err != nil {
				t.Fatal(err)
			}
			return -least
		}
		if under, over := margin(c.MaxDeltaL-0.005), margin(c.MaxDeltaL+0.001); under >= 0 || over <= 0 {
			t.Errorf("ΔL* %g: margins of %g V under it and %g V over it", c.MaxDeltaL, under, over)
		}
	}
}

// PS3.14 gives the light at three indices. A ramp between two of them has the third in its middle.
func TestDICOMIsTheStandardsCurve(t *testing.T) {
	tone, _ := ParseTone("dicom")
	g, err := Panel{Tone: tone}.Grade(Ramp{Top: 2, InNits: true, Readings: []Reading{{Level: 0, Light: 0.05}, {Level: 1, Light: 100}, {Level: 2, Light: 3993.33}}})
	if err != nil || math.Abs(g.Levels[1].WantedLight-130.0653) > 0.01 || math.Abs(g.JND[0]-1) > 0.01 || math.Abs(g.JND[1]-1023) > 0.01 {
		t.Errorf("%+v, %v", g, err)
	}
}

func TestGradeFindsTheGammaOfARamp(t *testing.T) {
	r := Ramp{Top: 100}
	for level := 100.0; level >= 0; level -= 5 {
		r.Readings = append(r.Readings, Reading{Level: level, Light: 0.25 + 199.75*math.Pow(level/100, 2.4)})
	}
	g, err := Panel{}.Grade(r)
	if err != nil || math.Abs(*g.FittedGamma-2.4) > 1e-9 || math.Abs(*g.Levels[3].Gamma-2.4) > 1e-9 || *g.Contrast != 800 || g.Levels[10].DeltaL > -3 {
		t.Fatalf("%+v, %v", g, err)
	}
	r.Readings[3].Light, r.Readings[9].Light = r.Readings[4].Light, r.Readings[11].Light
	if g, _ := (Panel{}).Grade(r); fmt.Sprint(g.Merged, g.Reversed) != "[85] [55]" {
		t.Error(g.Merged, g.Reversed)
	}
}

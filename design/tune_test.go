package design_test

import (
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/panel"
)

// A rig is a simulated panel and its meter. It shares no code with the model.
type rig struct {
	rng            *rand.Rand
	light          func(cellV float64) float64 // in cd/m²
	bends          []float64
	blackV, whiteV float64
}

var rigGreys = []int{0, 15, 31, 63, 127, 191, 223, 247, 255}

func newRig(seed uint64, bend float64) *rig {
	rng := rand.New(rand.NewPCG(14, seed))
	between := func(from, to float64) float64 { return from + (to-from)*rng.Float64() }
	r := &rig{rng: rng, blackV: between(0.4, 0.9), whiteV: between(4.7, 5.5)}
	dark, steep, middle, power := between(0.0005, 0.002), between(1.6, 2.4), between(2.3, 2.9), between(1, 2)
	shape := func(v float64) float64 { return math.Pow(1+math.Exp(-steep*(v-middle)), -power) }
	if seed%3 == 2 { // a retarder between crossed polarisers, past a soft threshold
		shape = func(v float64) float64 {
			over := math.Log1p(math.Exp(5*(v-middle+0.9))) / 5
			return math.Pow(math.Sin(math.Pi/2*(1-math.Exp(-over*steep/4))), 2)
		}
	}
	r.light = func(v float64) float64 { return 400 * (dark + shape(v)) }
	if seed%2 == 1 {
		r.blackV, r.whiteV = r.whiteV, r.blackV
		r.light = func(v float64) float64 { return 400 * (dark + shape(r.blackV+r.whiteV-v)) }
	}
	for range rigGreys[1:] {
		r.bends = append(r.bends, between(-bend, bend))
	}
	return r
}

func (r *rig) share(grey int) (span int, share float64) {
	span = min(sort.SearchInts(rigGreys, grey+1), len(rigGreys)-1) - 1
	x := float64(grey-rigGreys[span]) / float64(rigGreys[span+1]-rigGreys[span])
	return span, x + r.bends[span]*x*(1-x)
}

// at takes the outputs from the highest down.
func (r *rig) at(volts []float64, grey int) float64 {
	cell := func(pin int) float64 {
		if r.whiteV > r.blackV {
			pin = 8 - pin
		}
		return (volts[pin] - volts[17-pin]) / 2
	}
	span, share := r.share(grey)
	return r.light(cell(span) + share*(cell(span+1)-cell(span)))
}

func (r *rig) deltaL(volts []float64) (worst float64) {
	black, white := r.at(volts, 0), r.at(volts, 255)
	for grey := range 256 {
		worst = max(worst, math.Abs(lightness(r.at(volts, grey)/white)-lightness((black+(white-black)*math.Pow(float64(grey)/255, 2.2))/white)))
	}
	return worst
}

func (r *rig) measure(volts []float64) panel.Ramp {
	ramp, backlight := panel.Ramp{Name: "ramp", Top: 255, InNits: true}, 1+0.03*r.rng.NormFloat64()
	for i := range 33 {
		grey := int(math.Round(float64(i) * 255 / 32))
		ramp.Readings = append(ramp.Readings, panel.Reading{Level: float64(grey), Line: i + 2,
			Light: backlight*r.at(volts, grey)*(1+0.003*r.rng.NormFloat64()) + 0.002*r.rng.NormFloat64()})
	}
	return ramp
}

// start sets each pin for another gamma.
func (r *rig) start() []float64 {
	volts, gamma := make([]float64, 18), []float64{1.5, 3.5}[r.rng.IntN(2)]
	for pin, grey := range rigGreys {
		wanted, low, high := r.light(r.blackV)+(r.light(r.whiteV)-r.light(r.blackV))*math.Pow(float64(grey)/255, gamma), r.blackV, r.whiteV
		for range 40 {
			if middle := (low + high) / 2; r.light(middle) < wanted {
				low = middle
			} else {
				high = middle
			}
		}
		cell := r.blackV + 0.95*(low-r.blackV) + 0.05*(r.whiteV-r.blackV)*float64(grey)/255
		if r.whiteV > r.blackV {
			pin = 8 - pin
		}
		volts[pin], volts[17-pin] = 7+cell, 7-cell
	}
	return volts
}

// best is what free voltages give on the true panel.
func (r *rig) best() float64 { return must(r.truePanel().Curve()).MaxDeltaL }

func (r *rig) truePanel() panel.Panel {
	p := panel.Panel{Driver: panel.Driver{Greys: rigGreys}, CenterV: new(7.0), BlackV: &r.blackV, WhiteV: &r.whiteV}
	var points []panel.Point
	for v := 0.0; v < 6; v += 0.01 {
		points = append(points, panel.Point{Volts: v, Light: r.light(v)})
	}
	for grey := range 255 {
		span, from := r.share(grey)
		next, to := r.share(grey + 1)
		p.Driver.StepOhms = append(p.Driver.StepOhms, to+float64(next-span)-from)
	}
	p.Cell = must(panel.FitCell(points))
	return p
}

func outputsOf(r *design.Result) (volts []float64) {
	for _, c := range r.UsedOutputs() {
		volts = append(volts, c.OutputV)
	}
	return volts
}

func tuneOptions() design.Options {
	return design.Options{Part: chip("el5625"), Panel: &panel.Panel{Driver: panel.Driver{Greys: rigGreys}}}
}

// tune returns how far from the best possible each round leaves the true panel.
func (r *rig) tune(t testing.TB, rounds int) (gaps []float64, last *design.Result) {
	last = must(design.Solve(design.Options{Part: chip("el5625")}, tableOf(r.start()...)))
	if off := r.deltaL(outputsOf(last)); off < 10 {
		t.Fatalf("it starts only %g off", off)
	}
	for range rounds {
		last = must(design.Tune(tuneOptions(), design.Trial{Design: last, Was: last.Panel, Ramp: r.measure(outputsOf(last))}))
		if gaps = append(gaps, r.deltaL(outputsOf(last))-r.best()); strings.TrimSuffix(findingCodes(last), " w:polarity-guess") != "w:life-cycle" || last.Tune.NormallyWhite != (r.blackV > r.whiteV) {
			t.Errorf("%v", last.Findings)
		}
	}
	return gaps, last
}

func TestOneRoundComesNearTheBest(t *testing.T) {
	t.Parallel()
	var gaps []float64
	for seed := range panelCount() {
		own, _ := newRig(seed, 0).tune(t, 1)
		gaps = append(gaps, own[0])
	}
	if t.Logf("mean %.3f, worst %.3f", stat.Mean(gaps, nil), slices.Max(gaps)); stat.Mean(gaps, nil) > 0.2 || slices.Max(gaps) > 0.4 {
		t.Errorf("%.2f", gaps)
	}
}

var panels = flag.Uint64("panels", 0, "how many simulated panels to tune, if not the usual number")

// panelCount's sample has one panel of each polarity.
func panelCount() uint64 { return cmp.Or(*panels, testtool.Size[uint64](2, 12)) }

func TestThreeRoundsLearnABentLadder(t *testing.T) {
	t.Parallel()
	var gaps []float64
	for seed := range panelCount() {
		own, last := newRig(seed, 0.5).tune(t, 3)
		if gaps = append(gaps, own[2]); last.Tune.Round != 3 {
			t.Errorf("round %d", last.Tune.Round)
		}
	}
	if t.Logf("mean %.3f, worst %.3f", stat.Mean(gaps, nil), slices.Max(gaps)); slices.Max(gaps) > 0.3 {
		t.Errorf("%.2f", gaps)
	}
}

func TestTuneNamesWhatIsWrongWithARamp(t *testing.T) {
	for want, spoil := range map[string]func(*panel.Ramp){
		"too few levels: 5":     func(r *panel.Ramp) { r.Readings = slices.Delete(r.Readings, 2, 30) },
		"no black":              func(r *panel.Ramp) { r.Readings = r.Readings[1:] },
		"no white: it ends at":  func(r *panel.Ramp) { r.Readings = r.Readings[:20] },
		"ends at level 247":     func(r *panel.Ramp) { r.Readings = r.Readings[:32] },
		"level 128, on line 18": func(r *panel.Ramp) { r.Readings[16].Light *= 1.1 },
		"level 40, on line 7":   func(r *panel.Ramp) { r.Readings[5].Light *= 10 },
		"level 239, on line 32": func(r *panel.Ramp) { r.Readings[30].Light /= 10 },
		"at level 255":          func(r *panel.Ramp) { r.Readings[32].Light *= 10 },
		"cannot belong": func(r *panel.Ramp) {
			for i := range r.Readings {
				r.Readings[i].Light *= 1 + 0.2*float64(i*i%5)
			}
		},
	} {
		for seed := range testtool.Size[uint64](1, 3) {
			r := newRig(seed, 0)
			volts := r.start()
			ramp := r.measure(volts)
			spoil(&ramp)
			next, err := design.Tune(tuneOptions(), design.Trial{Voltages: tableOf(volts...), Ramp: ramp})
			got := fmt.Sprint(err)
			if err == nil {
				got = fmt.Sprint(next.Findings)
			}
			if !strings.Contains(got, want) || err == nil && r.deltaL(outputsOf(next)) > r.best()+1 {
				t.Errorf("panel %d: want %q, got %s", seed, want, got)
			}
		}
	}
}

func TestTuneSeesARampOfOtherVoltages(t *testing.T) {
	for seed := range testtool.Size[uint64](2, 4) {
		r := newRig(seed, 0)
		_, first := r.tune(t, 1)
		old := first.Panel.Learnt.Rounds[0].OutputsV // the new codes never reached the panel
		if next, err := design.Tune(tuneOptions(), design.Trial{Design: first, Was: first.Panel, Ramp: r.measure(old)}); err == nil {
			t.Errorf("panel %d: %+v", seed, next.Findings)
		} else if !strings.Contains(err.Error(), "cannot belong") {
			t.Error(err)
		}
	}
}

func TestTuneKeepsTheBoardAndSaysWhenToStop(t *testing.T) {
	r := newRig(0, 0)
	_, last := r.tune(t, 3)
	first, step := last.Panel.Learnt.Rounds[0].OutputsV, last.Chips[0].StepMV/1e3
	for i, v := range outputsOf(last)[:9] {
		if sum := v + last.Channels[17-i].OutputV; math.Abs(sum-first[i]-first[17-i]) > step+1e-6 || i%8 == 0 && math.Abs(v-first[i]) > step+1e-6 {
			t.Errorf("pair %d moved from %g and %g V to %g and %g V", i, first[i], first[17-i], v, sum-v)
		}
	}
	trial, o := design.Trial{Design: last, Was: last.Panel, Ramp: r.measure(outputsOf(last))}, tuneOptions()
	if same := must(design.Tune(o, trial)); !same.Tune.Done || same.Chips[0].RefHV != last.Chips[0].RefHV || same.Chips[0].RefLV != last.Chips[0].RefLV {
		t.Errorf("%+v, %+v", same.Tune, same.Chips)
	}
	o.Panel.WhiteV, o.Panel.CenterV = new(r.whiteV+0.8), new(9.0)
	if got := findingCodes(must(design.Tune(o, trial))); got != "w:life-cycle w:extrapolated w:references-move" {
		t.Error(got)
	}
	o.RefHV, o.RefLV = &last.Chips[0].RefHV, &last.Chips[0].RefLV
	if held := must(design.Tune(o, trial)); held.Holds || held.Chips[0].RefHV != *o.RefHV {
		t.Errorf("%+v", held.Chips)
	}
	o = tuneOptions()
	if o.Part = nil; r.deltaL(outputsOf(must(design.Tune(o, trial)))) > r.best()+0.3 {
		t.Error("the mask is far from the best")
	}
}

func BenchmarkTune(b *testing.B) {
	r := newRig(0, 0.5)
	_, last := r.tune(b, 2)
	trial := design.Trial{Design: last, Was: last.Panel, Ramp: r.measure(outputsOf(last))}
	for b.Loop() {
		must(design.Tune(tuneOptions(), trial))
	}
}

// On a driver that is the same from either end, even voltages leave no kinks to tell by.
func TestAGuessAtThePolarityStaysWithTheDesign(t *testing.T) {
	r, o := newRig(1, 0), design.Options{Panel: &panel.Panel{Driver: panel.Driver{Greys: []int{0, 51, 102, 153, 204, 255}}}}
	trial := design.Trial{Voltages: tableOf(12, 11.2, 10.4, 9.6, 8.8, 8, 6, 5.2, 4.4, 3.6, 2.8, 2), Ramp: panel.Ramp{Top: 255}}
	for level := 0.0; level <= 255; level += 15 {
		trial.Ramp.Readings = append(trial.Ramp.Readings, panel.Reading{Level: level, Light: r.light(5 - 4*level/255)})
	}
	saved := must(design.ParseSaved("mask", must(json.Marshal(must(design.Tune(o, trial))))))
	if got := findingCodes(must(design.Check(saved.Options, saved.Settings, saved.Tables...))); got != "e:polarity-guess w:unconfirmed" {
		t.Error(got)
	}
	if trial.NormallyWhite = new(true); !must(design.Tune(o, trial)).Holds {
		t.Error("it fails although it was told")
	}
}

func TestACopyOfARampInAnotherUnitConfirmsNothing(t *testing.T) {
	t.Parallel()
	r := newRig(0, 0)
	_, near := r.tune(t, 2)
	volts := outputsOf(near)
	ramp := r.measure(volts)
	first := must(design.Tune(tuneOptions(), design.Trial{Voltages: tableOf(volts...), Ramp: ramp}))
	if slices.Equal(outputsOf(first), volts) {
		t.Fatal("the round moved no output")
	}
	copied := ramp
	copied.Readings = slices.Clone(ramp.Readings)
	for i := range copied.Readings {
		copied.Readings[i].Light /= 3
	}
	for name, second := range map[string]panel.Ramp{"copied": copied, "measured": r.measure(outputsOf(first))} {
		next := must(design.Tune(tuneOptions(), design.Trial{Design: first, Was: first.Panel, Ramp: second}))
		if next.Panel.Learnt.Settled != (name == "measured") {
			t.Errorf("with a second ramp that was %s, confirmed is %v", name, next.Panel.Learnt.Settled)
		}
	}
}

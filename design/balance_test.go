package design_test

import (
	"cmp"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"strconv"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
)

var flickerPanels = flag.Uint64("flicker-panels", 0, "how many panels to sweep for flicker, if not the usual number")

// A kickPanel is a made-up pixel. The gate's edge kicks it down by a charge over its capacitance, and the
// liquid crystal's part of that capacitance rises as the crystal turns.
type kickPanel struct {
	random               *rand.Rand
	normallyWhite        bool
	midV, steepness      float64 // of the turn
	storage, anisotropy  float64 // capacitances, against the crystal's at rest
	charge               float64
	leastCellV, topCellV float64
}

var kickGreys = []int{0, 15, 31, 63, 127, 191, 223, 247, 255}

func newKickPanel(seed uint64) *kickPanel {
	random := rand.New(rand.NewPCG(seed, 22))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	p := &kickPanel{
		random: random, normallyWhite: seed%2 == 1, midV: between(2.3, 3), steepness: between(1.4, 2.2),
		storage: between(0.5, 1.5), anisotropy: between(0.6, 1.2), charge: 1,
		leastCellV: between(0.4, 0.9), topCellV: between(4.8, 5.6),
	}
	p.charge = 0.2 / (p.kickV(p.leastCellV) - p.kickV(p.topCellV))
	return p
}

func (p *kickPanel) turn(cellV float64) float64 {
	return 1 / (1 + math.Exp(-p.steepness*(cellV-p.midV)))
}

func (p *kickPanel) kickV(cellV float64) float64 {
	return p.charge / (1 + p.anisotropy*p.turn(cellV) + p.storage)
}

func (p *kickPanel) luminance(cellV float64) float64 {
	open := p.turn(cellV)
	if p.normallyWhite {
		open = 1 - open
	}
	return 0.4 + 400*math.Pow(open, 1.8)
}

// drive returns a level's two voltages, from outputs that fall.
func (p *kickPanel) drive(outputsV []float64, grey float64) (upV, downV float64) {
	next := max(sort.SearchInts(kickGreys, int(grey)), 1)
	share := (grey - float64(kickGreys[next-1])) / float64(kickGreys[next]-kickGreys[next-1])
	from, to := 8-(next-1), 8-next
	if p.normallyWhite {
		from, to = next-1, next
	}
	mix := func(a, b float64) float64 { return a + share*(b-a) }
	return mix(outputsV[from], outputsV[to]), mix(outputsV[17-from], outputsV[17-to])
}

// frames returns the luminance in the two polarities.
func (p *kickPanel) frames(outputsV []float64, grey, vcomV float64) (positive, negative float64) {
	upV, downV := p.drive(outputsV, grey)
	kickV := p.kickV((upV - downV) / 2)
	return p.luminance(math.Abs(upV - kickV - vcomV)), p.luminance(math.Abs(downV - kickV - vcomV))
}

func (p *kickPanel) noisy(value, share float64) float64 {
	return value * (1 + share*p.random.NormFloat64())
}

// sweep reads the contrast method's figure in steps of 50 mV, with 2 % of noise and a floor of 0.3 %.
func (p *kickPanel) sweep(outputsV []float64, greys ...float64) (s design.FlickerSweep) {
	upV, downV := p.drive(outputsV, 128)
	nearV := math.Round(((upV+downV)/2-p.kickV((upV-downV)/2))*20) / 20
	for _, grey := range greys {
		for step := -6; step <= 6; step++ {
			vcomV := nearV + 0.05*float64(step)
			a, b := p.frames(outputsV, grey, vcomV)
			flicker := p.noisy(math.Hypot(200*(a-b)/(a+b), 0.3), 0.02)
			s.Readings = append(s.Readings, design.FlickerReading{Grey: &grey, VCOMV: vcomV, Flicker: flicker})
		}
	}
	return s
}

func (p *kickPanel) ramp(outputsV []float64) panel.Ramp {
	ramp := panel.Ramp{Top: 255}
	for step := range 33 {
		grey := float64(min(8*step, 255))
		upV, downV := p.drive(outputsV, grey)
		light := p.noisy(p.luminance((upV-downV)/2), 0.003)
		ramp.Readings = append(ramp.Readings, panel.Reading{Level: grey, Light: light})
	}
	return ramp
}

// prototype has all centres at 7.2 V, and a wrong tone curve.
func (p *kickPanel) prototype(t *testing.T, name string) *design.Result {
	t.Helper()
	shares := []float64{0, 0.17, 0.25, 0.35, 0.47, 0.6, 0.7, 0.85, 1}
	table := design.Table{Targets: make([]design.Target, 18), SupplyV: new(16.0)}
	for i, share := range shares {
		cellV := p.leastCellV + share*(p.topCellV-p.leastCellV)
		table.Targets[8-i] = design.Target{Label: "G" + strconv.Itoa(9-i), Volts: 7.2 + cellV}
		table.Targets[9+i] = design.Target{Label: "G" + strconv.Itoa(10+i), Volts: 7.2 - cellV}
	}
	return given(t)(design.Solve(design.Options{Part: partNamed(t, name)}, table))
}

// worstDCMV is the truth: the most DC across the cell at any pin.
func (p *kickPanel) worstDCMV(r *design.Result) (worst float64) {
	volts := fallingOutputs(r)
	for i, upV := range volts[:9] {
		downV := volts[17-i]
		worst = max(worst, 1e3*math.Abs((upV+downV)/2-p.kickV((upV-downV)/2)-*r.VCOM.TargetV))
	}
	return worst
}

func fallingOutputs(r *design.Result) (volts []float64) {
	for _, c := range r.UsedOutputs() {
		volts = append(volts, c.OutputV)
	}
	return volts
}

func partNamed(t *testing.T, name string) *part.Part {
	t.Helper()
	p, err := part.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func given(t *testing.T) func(*design.Result, error) *design.Result {
	return func(r *design.Result, err error) *design.Result {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
}

func findsCode(r *design.Result, code string) bool {
	return slices.ContainsFunc(r.Findings, func(f design.Finding) bool { return f.Code == code })
}

// mask sweeps a prototype once, and returns the mask from that alone, or with a ramp too.
func (p *kickPanel) mask(t *testing.T, withRamp bool, greys []float64) *design.Result {
	t.Helper()
	first, driver := p.prototype(t, "el5625"), panel.Driver{Greys: kickGreys}
	s, trial := p.sweep(fallingOutputs(first), greys...), design.Trial{Design: first, NormallyWhite: &p.normallyWhite}
	if !withRamp {
		s.Driver = &driver
		return given(t)(design.Balance(design.Options{}, trial, s))
	}
	trial.Ramp = p.ramp(fallingOutputs(first))
	return given(t)(design.TuneAndBalance(design.Options{Panel: &panel.Panel{Driver: driver}}, trial, s))
}

// docs/performance.md has the figures that this logs.
func TestMaskIsLeftWithLittleDC(t *testing.T) {
	for _, c := range []struct {
		greys           []float64
		leastMV, mostMV float64 // for the worst panel
	}{
		{[]float64{128}, 90, 200},
		{[]float64{64, 128, 192}, 0, 200},
		{[]float64{32, 64, 128, 192, 224}, 0, 120},
		{[]float64{0, 128, 255}, 0, 60},
		{[]float64{0, 64, 128, 192, 255}, 0, 35},
		{[]float64{0, 32, 64, 128, 192, 224, 255}, 0, 30},
	} {
		for _, withRamp := range []bool{false, true} {
			var found []float64
			unwarned := 0.0
			for seed := range cmp.Or(*flickerPanels, testtool.Size[uint64](1, 4)) {
				p := newKickPanel(seed)
				r := p.mask(t, withRamp, c.greys)
				found = append(found, p.worstDCMV(r))
				if !findsCode(r, "flicker-sweep") {
					unwarned = max(unwarned, p.worstDCMV(r))
				}
			}
			slices.Sort(found)
			worst := slices.Max(found)
			t.Logf("levels %v, ramp %t: median %.1f mV, worst %.1f mV; without a warning %.1f mV",
				c.greys, withRamp, found[len(found)/2], worst, unwarned)
			if c.greys[0] > 0 && len(c.greys) > 1 && unwarned > 30 {
				t.Errorf("levels %v: extrapolation left %.1f mV without a warning", c.greys, unwarned)
			}
			if worst < c.leastMV || worst > c.mostMV {
				t.Errorf("levels %v, ramp %t: %.1f mV, want %g to %g", c.greys, withRamp, worst, c.leastMV, c.mostMV)
			}
		}
	}
}

func TestOneLevelChangesOnlyVCOM(t *testing.T) {
	for _, name := range part.Names() {
		p := newKickPanel(2)
		first := p.prototype(t, name)
		volts := fallingOutputs(first)
		o, trial := design.Options{Part: first.Spec}, design.Trial{Design: first}
		r := given(t)(design.Balance(o, trial, p.sweep(volts, 128)))
		upV, downV := p.drive(volts, 128)
		wantV := (upV+downV)/2 - p.kickV((upV-downV)/2)
		if math.Abs(*r.VCOM.TargetV-wantV) > 0.003 || findsCode(r, "flicker-offset") {
			t.Errorf("%s: VCOM %g V, want %g; %v", name, *r.VCOM.TargetV, wantV, r.Findings)
		}
		sameCode := func(a, b design.Channel) bool { return a.Code == b.Code && a.OutputV == b.OutputV }
		if !slices.EqualFunc(r.Channels, first.Channels, sameCode) {
			t.Errorf("%s: the gamma outputs moved", name)
		}
		if (len(r.VCOM.Outputs) > 0) != (first.Spec.VCOM != nil) {
			t.Errorf("%s: VCOM outputs %v", name, r.VCOM.Outputs)
		}
		for _, o := range r.VCOM.Outputs {
			if math.Abs(o.OutputV-wantV)*1e3 > r.Chips[0].StepMV/2+3 {
				t.Errorf("%s: %s gives %g V, want %g", name, o.Pin, o.OutputV, wantV)
			}
		}
	}
}

// A second sweep, of the balanced design, finds every level at VCOM and moves little.
func TestSecondSweepConfirmsTheFirst(t *testing.T) {
	greys := []float64{0, 32, 64, 128, 192, 224, 255}
	for seed := range uint64(4) {
		p := newKickPanel(seed)
		r, o := p.prototype(t, "buf20800"), design.Options{Part: partNamed(t, "buf20800")}
		for range 2 {
			s := p.sweep(fallingOutputs(r), greys...)
			s.Driver, s.KeepVCOMV = &panel.Driver{Greys: kickGreys}, new(6.5)
			r = given(t)(design.Balance(o, design.Trial{Design: r, NormallyWhite: &p.normallyWhite}, s))
			o.History = &design.History{Flicker: &r.Flicker.Flicker}
		}
		for _, l := range r.Flicker.Levels {
			if math.Abs(l.ShiftMV) > 20 {
				t.Errorf("panel %d: level %g moves by %g mV", seed, *l.Grey, l.ShiftMV)
			}
		}
		if dc := p.worstDCMV(r); dc > 20 || *r.VCOM.TargetV != 6.5 || !r.Holds {
			t.Errorf("panel %d: %.1f mV at VCOM %g V; %v", seed, dc, *r.VCOM.TargetV, r.Findings)
		}
	}
}

// Another tone curve gives the pins other voltages across the cell, and so other kickback.
func TestCentresFollowALaterToneCurve(t *testing.T) {
	p := newKickPanel(0)
	first := p.mask(t, true, []float64{0, 32, 64, 128, 192, 224, 255})
	later := *first.Panel
	if err := later.Tone.UnmarshalText([]byte("1.2")); err != nil {
		t.Fatal(err)
	}
	o := design.Options{Panel: &later, VCOMV: first.VCOM.TargetV}
	if dc := p.worstDCMV(given(t)(design.Solve(o))); dc < 40 {
		t.Fatalf("the old centres leave only %.1f mV, so this shows nothing", dc)
	}
	o.History = &design.History{Flicker: &first.Flicker.Flicker}
	if dc := p.worstDCMV(given(t)(design.Solve(o))); dc > 30 {
		t.Errorf("%.1f mV", dc)
	}
}

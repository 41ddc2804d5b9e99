package design_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/panel"
)

// This file puts the cells of optics_test.go behind source drivers, and on boards.

// A sourceDriver has the true resistance of each step. Its file has only the pins.
type sourceDriver struct {
	name  string
	greys []int
	ohms  []float64
}

func (d sourceDriver) white() int { return d.greys[len(d.greys)-1] }

var pinSets = [][]int{
	{0, 64, 128, 192, 255}, {0, 1, 31, 63, 127, 191, 223, 254, 255}, {0, 16, 32, 48, 63}, {0, 15, 63, 127, 191, 239, 255},
	{0, 1, 16, 32, 48, 62, 63}, {0, 8, 16, 24, 32, 40, 48, 56, 63},
}

func runs(countsAndOhms ...float64) (ohms []float64) {
	for pair := range slices.Chunk(countsAndOhms, 2) {
		ohms = append(ohms, slices.Repeat(pair[1:], int(pair[0]))...)
	}
	return ohms
}

// publishedLadders begin as NEC's datasheets do: µPD16772A, Figure 5-3, to level 31, and µPD16750, Figure 5-2, from
// level 1 to 32. The other steps are made up.
var publishedLadders = []sourceDriver{
	{"µPD16772A", []int{0, 16, 32, 48, 63},
		runs(1, 1150, 4, 700, 10, 350, 1, 300, 5, 200, 4, 150, 23, 100, 6, 150, 4, 200, 3, 300, 1, 450, 1, 800)},
	{"µPD16750", []int{0, 32, 64, 128, 192, 224, 254, 255},
		runs(1, 400, 1, 362.5, 1, 325, 1, 287.5, 1, 250, 1, 222.5, 1, 195, 1, 170, 1, 145, 3, 120, 3, 95, 3, 75, 3, 62.5,
			11, 450.0/11, 16, 32, 16, 26, 40, 20, 88, 16, 32, 20, 14, 26, 10, 38, 6, 60, 1, 200)},
}

var ladderKinds = []string{"even", "built-in gamma", "published"}

// A panelType is what its units have in common.
type panelType struct {
	cellKind
	sourceDriver
	rng            *rand.Rand
	blackV, whiteV float64
}

func (p *panelType) String() string {
	return fmt.Sprint(p.cellKind.name, " on ", p.sourceDriver.name, " ", p.greys)
}

// newPanelType goes through the kinds of cell and the sets of pins as the seed rises.
func newPanelType(seed uint64, ladder string) *panelType {
	p := &panelType{cellKind: cellKinds[seed%3], rng: rand.New(rand.NewPCG(27, seed))}
	p.thresholdV *= 1 + 0.05*p.rng.NormFloat64()
	p.retardation *= 1 + 0.02*p.rng.NormFloat64()
	p.blackV, p.whiteV = p.cellKind.black*p.thresholdV, p.cellKind.white*p.thresholdV
	p.sourceDriver = sourceDriver{name: ladder, greys: pinSets[int(seed/3)%len(pinSets)]}
	switch ladder {
	case "even":
		p.ohms = runs(float64(p.sourceDriver.white()), 1)
	case "published":
		p.sourceDriver = publishedLadders[int(seed/3)%len(publishedLadders)]
	default:
		for grey := range p.sourceDriver.white() {
			p.ohms = append(p.ohms, math.Abs(p.voltsFor(grey+1, 2.2)-p.voltsFor(grey, 2.2)))
		}
	}
	return p
}

// voltsFor returns what gives a level its luminance on the usual cell.
func (p *panelType) voltsFor(grey int, gamma float64) float64 {
	light, low, high := p.cell(p.thresholdV, p.retardation), p.blackV, p.whiteV
	wanted := light(low) + (light(high)-light(low))*math.Pow(float64(grey)/float64(p.sourceDriver.white()), gamma)
	for range 30 {
		if middle := (low + high) / 2; light(middle) < wanted {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// prototype returns outputs that were chosen for another gamma.
func (p *panelType) prototype() []float64 {
	gamma, pins := []float64{1.8, 2.7}[p.rng.IntN(2)], len(p.greys)
	volts := make([]float64, 2*pins)
	for pin, grey := range p.greys {
		share := float64(grey) / float64(p.sourceDriver.white())
		cellV := 0.97*p.voltsFor(grey, gamma) + 0.03*(p.blackV+share*(p.whiteV-p.blackV))
		cellV += 0.03 * math.Copysign(float64(min(pin, 1)*min(pins-1-pin, 1)), (p.whiteV-p.blackV)*(0.5-share))
		if p.whiteV > p.blackV {
			pin = pins - 1 - pin
		}
		volts[pin], volts[2*pins-1-pin] = 7+cellV, 7-cellV
	}
	slices.Sort(volts)
	slices.Reverse(volts)
	return volts
}

// A testUnit is one panel, and the chip on its board.
type testUnit struct {
	*panelType
	light   func(volts float64) float64
	offsetV []float64 // of each output; nil for an exact chip
}

// newUnit varies the threshold by 1.5 % and the cell's gap by 1.5 %.
func (p *panelType) newUnit() *testUnit {
	return &testUnit{panelType: p, light: p.cell(p.thresholdV*(1+0.015*p.rng.NormFloat64()), p.retardation*(1+0.015*p.rng.NormFloat64()))}
}

// withRealChip gives each output the BUF20800's error: 20 mV typical and 50 mV at most (SBOS571C, 6.5).
func (u *testUnit) withRealChip() *testUnit {
	for len(u.offsetV) < 2*len(u.greys) {
		if v := 0.02 * u.rng.NormFloat64(); math.Abs(v) <= 0.05 {
			u.offsetV = append(u.offsetV, v)
		}
	}
	return u
}

// cellVolts takes the outputs from the highest down, and returns what each pin puts across the cell, from black to white.
func (u *testUnit) cellVolts(volts []float64) (cellV []float64) {
	volts = slices.Clone(volts)
	for i, offset := range u.offsetV {
		volts[i] += offset
	}
	for pin := range u.greys {
		cellV = append(cellV, (volts[pin]-volts[len(volts)-1-pin])/2)
	}
	if u.whiteV > u.blackV {
		slices.Reverse(cellV)
	}
	return cellV
}

// luminances returns every level's.
func (u *testUnit) luminances(volts []float64) (all []float64) {
	pins, cellV := len(u.greys), u.cellVolts(volts)
	for pin, from := range u.greys[:pins-1] {
		span, passed := 0.0, 0.0
		for _, ohm := range u.ohms[from:u.greys[pin+1]] {
			span += ohm
		}
		for _, ohm := range u.ohms[from:u.greys[pin+1]] {
			all, passed = append(all, u.light(cellV[pin]+passed/span*(cellV[pin+1]-cellV[pin]))), passed+ohm
		}
	}
	return append(all, u.light(cellV[pins-1]))
}

func (u *testUnit) deltaL(volts []float64) (worst float64) {
	all := u.luminances(volts)
	black, white := all[0], all[len(all)-1]
	for grey, light := range all {
		wanted := black + (white-black)*math.Pow(float64(grey)/float64(len(all)-1), 2.2)
		worst = max(worst, math.Abs(lightness(light/white)-lightness(wanted/white)))
	}
	return worst
}

// measure reads 33 even levels and each pin's, with 0.3 % of noise and a backlight that drifts from ramp to ramp.
func (u *testUnit) measure(name string, volts []float64) panel.Ramp {
	white, all := u.sourceDriver.white(), u.luminances(volts)
	levels := slices.Clone(u.greys)
	for i := range 33 {
		levels = append(levels, int(math.Round(float64(i*white)/32)))
	}
	ramp, backlight := panel.Ramp{Name: name, Top: float64(white), InNits: true}, 1+0.03*u.rng.NormFloat64()
	for _, grey := range slices.Compact(slices.Sorted(slices.Values(levels))) {
		light := backlight*all[grey]*(1+0.003*u.rng.NormFloat64()) + 0.002*u.rng.NormFloat64()
		ramp.Readings = append(ramp.Readings, panel.Reading{Level: float64(grey), Light: light})
	}
	return ramp
}

// best is what ideal voltages give on the true unit, between the black and the white of a design.
func (u *testUnit) best(volts []float64) float64 {
	cellV := u.cellVolts(volts)
	var points []panel.Point
	for v := slices.Min(cellV) - 0.05; v < slices.Max(cellV)+0.05; v += 0.01 {
		points = append(points, panel.Point{Volts: v, Light: u.light(v)})
	}
	p := panel.Panel{Cell: must(panel.FitCell(points)), Driver: panel.Driver{Greys: u.greys, StepOhms: u.ohms},
		CenterV: new(7.0), BlackV: &cellV[0], WhiteV: &cellV[len(cellV)-1]}
	return must(p.Curve()).MaxDeltaL
}

// options are for a prototype with fine steps, and a driver's file that has only its pins.
func (p *panelType) options() design.Options {
	return design.Options{Part: chip("el5625"), RefLV: new(0.5), RefHV: new(13.5), Panel: &panel.Panel{Driver: panel.Driver{Greys: p.greys}}}
}

func (p *panelType) normallyWhite() *bool { return new(p.blackV > p.whiteV) }

package panel

import (
	"fmt"
	"math"
)

// Limits of a [Driver].
const (
	MaxGrey = 4095
	MaxPins = 32
)

// A Driver is the resistor ladder of a source driver, for one polarity.
type Driver struct {
	// Greys is the grey level of each reference pin, rising from 0, which is black, to white.
	Greys []int
	// StepOhms is the resistance from each grey level to the next. If nil, the steps between
	// two pins are equal and the ladder's currents are unknown.
	StepOhms []float64
}

func (d Driver) white() int { return d.Greys[len(d.Greys)-1] }

func (d Driver) validate() error {
	if len(d.Greys) < 2 || len(d.Greys) > MaxPins {
		return fmt.Errorf("the driver has %d reference pins; allowed: 2 to %d for one polarity", len(d.Greys), MaxPins)
	}
	for i, grey := range d.Greys {
		if i == 0 && grey != 0 || i > 0 && grey <= d.Greys[i-1] || grey > MaxGrey {
			return fmt.Errorf("the driver's reference pins are at grey levels %v; allowed: rising from 0 to at most %d", d.Greys, MaxGrey)
		}
	}
	if d.StepOhms != nil && len(d.StepOhms) != d.white() {
		return fmt.Errorf("the driver has %d resistances for %d grey steps", len(d.StepOhms), d.white())
	}
	for grey, ohm := range d.StepOhms {
		if !(ohm > 0) || math.IsInf(ohm, 0) {
			return fmt.Errorf("the driver has %g Ω after grey level %d; allowed: above 0", ohm, grey)
		}
	}
	return nil
}

// ohms returns the resistance between two grey levels, or their distance if it is unknown.
func (d Driver) ohms(from, to int) float64 {
	if d.StepOhms == nil {
		return float64(to - from)
	}
	sum := 0.0
	for _, ohm := range d.StepOhms[from:to] {
		sum += ohm
	}
	return sum
}

// A rung places a grey level between a pin and the next one.
type rung struct {
	pin   int
	share float64
}

func (r rung) volts(pinV []float64) float64 { return pinV[r.pin] + r.share*(pinV[r.pin+1]-pinV[r.pin]) }

func (d Driver) rungs() []rung {
	rungs := make([]rung, 0, d.white()+1)
	for pin, from := range d.Greys[:len(d.Greys)-1] {
		span, passed := d.ohms(from, d.Greys[pin+1]), 0.0
		for grey := from; grey < d.Greys[pin+1]; grey++ {
			rungs = append(rungs, rung{pin, passed / span})
			passed += d.ohms(grey, grey+1)
		}
	}
	return append(rungs, rung{len(d.Greys) - 2, 1})
}

// currentsMA returns what each reference sources into one driver's ladder.
func (d Driver) currentsMA(pinV []float64) []float64 {
	currents := make([]float64, len(pinV))
	for i := range len(pinV) - 1 {
		ma := (pinV[i] - pinV[i+1]) / d.ohms(d.Greys[i], d.Greys[i+1]) * 1e3
		currents[i], currents[i+1] = currents[i]+ma, -ma
	}
	return currents
}

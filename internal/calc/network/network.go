// Package network solves a resistor string that has external resistors on its taps, and finds
// resistors that move the taps to target voltages. docs/forms.md gives the method.
package network

import (
	"cmp"
	"slices"
)

// A String runs from ground to TopV.
type String struct {
	TopV, Ohm float64
	PinOhm    float64   // in series with every link
	Taps      []float64 // each tap's place: 0 at ground, 1 at the top
}

// A Link is an external resistor from a tap to the top or to ground.
type Link struct {
	Tap   int
	ToTop bool
	Ohm   float64
}

// Solve returns the voltage of each tap, and the current that the top supplies.
func (s String) Solve(links []Link) (volts []float64, amps float64) {
	volts = make([]float64, len(s.Taps))
	return volts, s.solve(s.rising(), links, volts)
}

// rising returns the taps' indices from ground up.
func (s String) rising() []int {
	order := make([]int, len(s.Taps))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.Taps[a], s.Taps[b]) })
	return order
}

// solve folds the network below each tap into a Thévenin source on the way up, and hands the
// voltages down again. Unlike a nodal matrix, it has no trouble with taps that coincide.
func (s String) solve(order []int, links []Link, volts []float64) (amps float64) {
	type source struct{ volts, ohm float64 }
	below := make([]source, 0, 64)
	var src source
	at := 0.0
	for _, tap := range order {
		src.ohm, at = src.ohm+(s.Taps[tap]-at)*s.Ohm, s.Taps[tap]
		for _, l := range links {
			if l.Tap == tap {
				ohm := l.Ohm + s.PinOhm
				src = source{(src.volts*ohm + s.rail(l)*src.ohm) / (ohm + src.ohm), src.ohm * ohm / (ohm + src.ohm)}
			}
		}
		below = append(below, src)
	}
	amps = (s.TopV - src.volts) / (src.ohm + (1-at)*s.Ohm)
	v, at := s.TopV, 1.0
	for i, tap := range slices.Backward(order) {
		if segment := (at - s.Taps[tap]) * s.Ohm; segment > 0 {
			v -= (v - below[i].volts) * segment / (segment + below[i].ohm)
		}
		volts[tap], at = v, s.Taps[tap]
	}
	for _, l := range links {
		if l.ToTop {
			amps += (s.TopV - volts[l.Tap]) / (l.Ohm + s.PinOhm)
		}
	}
	return amps
}

func (s String) rail(l Link) float64 {
	if l.ToTop {
		return s.TopV
	}
	return 0
}

package design_test

import (
	"math"
	"math/cmplx"
	"sync"
)

// This file works out liquid-crystal cells from their physics. It shares nothing with the fit.

const (
	layers        = 24
	drivePitch    = 0.01 // of the threshold voltage
	highestDrive  = 9.0
	leakOfCrossed = 0.0006 // the light that two crossed polarisers let through
)

// directors returns, for each voltage in units of the threshold, the angle by which the field turns each layer.
// It solves θ″ + (π·drive)²·sin θ·cos θ = 0, with the angle at rest on both glasses, by over-relaxation.
func directors(atRest float64) (profiles [][layers + 1]float64) {
	var angle [layers + 1]float64
	for i := range angle {
		angle[i] = atRest
	}
	for drive := 0.0; drive < highestDrive; drive += drivePitch {
		pull := math.Pow(math.Pi*drive/layers, 2) / 2
		for moved := 1.0; moved > 1e-8; {
			moved = 0
			for i := 1; i < layers; i++ {
				step := (angle[i-1] + angle[i+1] - 2*angle[i] + pull*math.Sin(2*angle[i])) / (2 + 2*pull)
				angle[i] += 1.7 * step
				moved = max(moved, math.Abs(step))
			}
		}
		profiles = append(profiles, angle)
	}
	return profiles
}

// A cellKind says how the angles lie in a cell: each layer's tilt out of the glass's plane, and its azimuth.
type cellKind struct {
	name     string
	profiles func() [][layers + 1]float64
	orient   func(angle [layers + 1]float64) (tilt, azimuth [layers + 1]float64)
	// The usual cell: its retardation in wavelengths, its threshold, and the drive at black and at white.
	retardation, thresholdV, black, white float64
}

func profilesAt(degrees float64) func() [][layers + 1]float64 {
	return sync.OnceValue(func() [][layers + 1]float64 { return directors(degrees * math.Pi / 180) })
}

var cellKinds = []cellKind{
	{"VA", profilesAt(4), func(angle [layers + 1]float64) (tilt, azimuth [layers + 1]float64) {
		for i, a := range angle {
			tilt[i], azimuth[i] = math.Pi/2-a, math.Pi/4
		}
		return tilt, azimuth
	}, 0.58, 2.1, 0.35, 2.5},
	{"TN", profilesAt(4), func(angle [layers + 1]float64) (tilt, azimuth [layers + 1]float64) {
		for i := 1; i <= layers; i++ { // the twist gathers where the crystal stands up
			azimuth[i] = azimuth[i-1] + 1/(math.Pow(math.Cos((angle[i]+angle[i-1])/2), 2)+1e-4)
		}
		whole := azimuth[layers]
		for i := range azimuth {
			azimuth[i] *= math.Pi / 2 / whole
		}
		return angle, azimuth
	}, 0.80, 1.45, 3.2, 0.6},
	{"IPS", profilesAt(12), func(angle [layers + 1]float64) (tilt, azimuth [layers + 1]float64) {
		for i, a := range angle {
			azimuth[i] = a - angle[0]
		}
		return tilt, azimuth
	}, 0.60, 3.6, 0.1, 1.25},
}

// transmittance sends light through the layers by Jones's calculus, between crossed polarisers. It takes three colours.
func (k cellKind) transmittance(angle [layers + 1]float64, retardation float64) float64 {
	tilt, azimuth := k.orient(angle)
	sum := 0.0
	for _, colour := range []float64{0.9, 1, 1.1} {
		x, y := complex(1, 0), complex(0, 0)
		for i := range layers {
			sin, cos := math.Sincos((azimuth[i] + azimuth[i+1]) / 2)
			s, c := complex(sin, 0), complex(cos, 0)
			phase := 2 * math.Pi * retardation * colour / layers * math.Pow(math.Cos((tilt[i]+tilt[i+1])/2), 2)
			along, across := (c*x+s*y)*cmplx.Rect(1, phase), c*y-s*x
			x, y = c*along-s*across, s*along+c*across
		}
		sum += math.Pow(cmplx.Abs(y), 2) / 3
	}
	return leakOfCrossed + sum
}

// cell returns the luminance in cd/m² against the voltage across one cell.
func (k cellKind) cell(thresholdV, retardation float64) func(volts float64) float64 {
	profiles := k.profiles()
	known := make([]float64, len(profiles))
	at := func(i int) float64 {
		if known[i] == 0 {
			known[i] = 400 * k.transmittance(profiles[i], retardation)
		}
		return known[i]
	}
	return func(volts float64) float64 {
		place := min(math.Abs(volts)/thresholdV/drivePitch, float64(len(profiles)-2))
		i := int(place)
		return at(i) + (place-float64(i))*(at(i+1)-at(i))
	}
}

package panel

import (
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/greys"
)

// Limits of a [Driver].
const (
	MaxGrey = 4095
	MaxPins = 32
)

// A Driver is the resistor ladder of a source driver, for one polarity.
type Driver struct {
	// Greys is the grey level of each reference pin, rising from 0, which is black, to white.
	Greys []int `json:"greys"`
	// StepOhms is the resistance from each grey level to the next. If nil, the steps between
	// two pins are equal and the ladder's currents are unknown.
	StepOhms []float64 `json:"step_ohms,omitempty"`
	// Pins, if not nil, has the name of each reference pin.
	Pins []string `json:"-"`
}

func (d Driver) white() int { return d.Greys[len(d.Greys)-1] }

// Equal reports whether two drivers have the same ladder.
func (d Driver) Equal(other Driver) bool {
	return slices.Equal(d.Greys, other.Greys) && slices.Equal(d.StepOhms, other.StepOhms)
}

// Validate returns what is wrong with the driver, if anything.
func (d Driver) Validate() error {
	if len(d.Greys) < 2 || len(d.Greys) > MaxPins {
		return fmt.Errorf("the driver has %d reference pins; allowed: 2 to %d for one polarity", len(d.Greys), MaxPins)
	}
	for i, grey := range d.Greys {
		rises := i == 0 || grey > d.Greys[i-1]
		if d.Greys[0] != 0 || !rises || grey > MaxGrey {
			return fmt.Errorf("the driver's reference pins are at grey levels %v; allowed: rising from 0 to at most %d",
				d.Greys, MaxGrey)
		}
	}
	if d.Pins != nil && len(d.Pins) != len(d.Greys) {
		return fmt.Errorf("the driver has %d names for %d reference pins", len(d.Pins), len(d.Greys))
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

func (d Driver) ladder() greys.Ladder { return greys.Ladder{Greys: d.Greys, StepOhms: d.StepOhms} }

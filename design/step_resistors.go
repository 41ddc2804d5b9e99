package design

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/network"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// This file works out a mask that has external resistors.

// InputPin returns the name of the pin that leads to the channel's tap on a mask part.
func (c Channel) InputPin() string { return inputPin(c.Pin) }

func inputPin(output string) string {
	if strings.Contains(output, "OUT") {
		return strings.Replace(output, "OUT", "IN", 1)
	}
	return output + "_IN"
}

func (j *job) resistorSeat(r Resistor) int {
	for seat, pin := range j.pins {
		if samePin(inputPin(pin.Name), r.Pin) {
			return seat
		}
	}
	return -1
}

func (j *job) checkResistors(s state, name string) error {
	if j.Part.Mask == nil {
		return fmt.Errorf("%sthe %s is programmable and has no string to trim; solve it again with the new targets",
			where(name, 0), title(j.Part))
	}
	if slices.Contains(s.outputs, nil) {
		return fmt.Errorf("%sresistors act on the whole string, so all %d taps are needed", where(name, 0), len(j.pins))
	}
	for _, r := range s.resistors {
		goesToRail := r.To == ToVREG || r.To == ToGround
		isResistance := r.Ohm >= 0 && r.Ohm < math.Inf(1)
		if j.resistorSeat(r) < 0 || !goesToRail || !isResistance {
			return fmt.Errorf("%sa resistor of %g Ω from %s to %s; allowed: 0 Ω or more from an input pin to VREG or GND",
				where(name, 0), r.Ohm, show.Quote(r.Pin), show.Quote(string(r.To)))
		}
	}
	return nil
}

func (j *job) network(s state, stringScale float64) network.String {
	m := j.Part.Mask
	n := network.String{TopV: s.refs[0].HighV, Ohm: *m.StringOhm.Value * stringScale, PinOhm: *m.PinOhm.Value}
	for _, o := range s.outputs {
		n.Taps = append(n.Taps, float64(o.Code)/float64(j.ladder.Steps))
	}
	return n
}

// outputVolts returns the nominal output of each seat, and what the regulator gives beyond the
// current of a typical string alone.
func (j *job) outputVolts(s state, stringScale float64) (volts []float64, extraLoadMA float64) {
	if s.resistors == nil {
		volts = make([]float64, len(s.outputs))
		for seat, o := range s.outputs {
			if o != nil {
				volts[seat] = j.ladder.Volts(s.refs[seat/len(j.pins)], o.Code)
			}
		}
		return volts, 0
	}
	var links []network.Link
	for _, r := range s.resistors {
		links = append(links, network.Link{Tap: j.resistorSeat(r), ToTop: r.To == ToVREG, Ohm: r.Ohm})
	}
	volts, amps := j.network(s, stringScale).Solve(links)
	for i := range volts {
		volts[i] = num.Tidy(volts[i])
	}
	return volts, amps*1e3 - j.stringMA(s.refs[0].HighV)
}

package budget

import (
	"math"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/regulator"
)

// This file follows the errors of a programmable part's references to its outputs.

// A Divider makes the references from the supply.
type Divider struct {
	regulator.Divider
	SupplyV     float64
	ResistorPct float64
	PinOhm      part.Spec // between REFH and REFL; the pins draw nothing if it has no typical figure
}

// A cause moves the two references, by so many volts for each 1 % of its own error.
type cause struct{ lowV, highV float64 }

// apart returns the causes that belong to one chip's references, and their tolerance in %.
func (c Conditions) apart() (causes []cause, pct float64) {
	if c.ReferencePct != nil {
		return []cause{{c.LowV / 100, 0}, {0, (c.LowV + c.SpanV) / 100}}, *c.ReferencePct
	}
	d := c.Divider
	pinOhm := num.Or(d.PinOhm.Typical, math.Inf(1))
	lowV, highV := d.References(d.SupplyV, pinOhm)
	// Each is the share of the supply that the resistor drops, less what the pins take from the middle one.
	top, bottom := 1-highV/d.SupplyV, lowV/d.SupplyV
	middle := (1 - top - bottom) / (1 + d.MiddleOhm/pinOhm)
	return []cause{
		{-lowV * top / 100, -highV * top / 100},
		{-lowV * middle / 100, (d.SupplyV - highV) * middle / 100},
		{(d.SupplyV - lowV) * bottom / 100, (d.SupplyV - highV) * bottom / 100},
	}, d.ResistorPct
}

// at returns what a move of the references does to the output that should give volts, in mV.
func (k cause) at(c Conditions, volts float64) float64 {
	x := (volts - c.LowV) / c.SpanV
	return (x*k.highV + (1-x)*k.lowV) * 1e3
}

// split returns the worst that the causes do to an output, in mV for each 1 %. The shape is as
// much of it as comes of REFL not following REFH; between two chips, none of it is common.
func split(c Conditions, causes []cause, volts float64) (gain, shape float64) {
	total := 0.0
	for _, k := range causes {
		total += math.Abs(k.at(c, volts))
		shape += math.Abs(cause{lowV: k.lowV - k.highV*c.LowV/(c.LowV+c.SpanV)}.at(c, volts))
	}
	if c.SeveralChips {
		return 0, total
	}
	return max(total-shape, 0), min(shape, total)
}

type referenceError struct {
	name      string
	class     Class
	figures   part.Spec
	mvPerUnit float64
}

func referenceErrors(p *part.Part, c Conditions, volts float64) []referenceError {
	supply := referenceError{Supply, Gain, part.Spec{Max: c.SupplyPct, Source: say.Flag("vdd-tol")}, volts * 10}
	if p.FromSupply() {
		return []referenceError{supply}
	}
	if c.ReferencePct == nil && c.Divider == nil {
		return []referenceError{{References, Gain, part.Spec{Source: say.Flag("ref-tol")}, unknown}}
	}
	causes, pct := c.apart()
	gain, shape := split(c, causes, volts)
	if c.ReferencePct != nil {
		tolerance := part.Spec{Max: &pct, Source: say.Flag("ref-tol")}
		if c.LowV == 0 && !c.SeveralChips {
			return []referenceError{{References, Gain, tolerance, volts * 10}}
		}
		return []referenceError{{References, Gain, tolerance, gain}, {Apart, Shape, tolerance, shape}}
	}
	tolerance := part.Spec{Max: &pct, Source: say.Flag("resistor-tol")}
	return []referenceError{
		supply, {Resistors, Gain, tolerance, gain}, {Apart, Shape, tolerance, shape}, {Fit, Shape, c.fit(volts), 1},
	}
}

// misfit is how far the divider's standard values leave the output from its nominal voltage, in mV.
func (c Conditions) misfit(pinOhm, volts float64) float64 {
	lowV, highV := c.Divider.References(c.Divider.SupplyV, pinOhm)
	return cause{lowV - c.LowV, highV - c.LowV - c.SpanV}.at(c, volts)
}

// fit is the size of that. At worst the pins have their least resistance; if that is not
// published, there is no maximum.
func (c Conditions) fit(volts float64) part.Spec {
	d := c.Divider
	shift := func(pinOhm float64) float64 { return math.Abs(c.misfit(pinOhm, volts)) }
	fit := part.Spec{Typical: new(shift(num.Or(d.PinOhm.Typical, math.Inf(1)))), Source: "the suggested divider"}
	if d.PinOhm.Min != nil {
		fit.Max = new(max(*fit.Typical, shift(*d.PinOhm.Min), shift(num.Or(d.PinOhm.Max, *d.PinOhm.Min))))
	}
	return fit
}

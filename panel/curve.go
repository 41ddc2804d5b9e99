package panel

import (
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
)

// A Curve is the target voltages for a panel, and the picture they give.
type Curve struct {
	FormatVersion int      `json:"format_version"`
	Tone          string   `json:"tone"`
	NormallyWhite bool     `json:"normally_white"`
	BlackV        float64  `json:"v_black"` // across the cell
	WhiteV        float64  `json:"v_white"`
	CenterV       float64  `json:"center_v"`
	CenterShiftV  float64  `json:"center_shift_v"`
	Targets       []Target `json:"targets"` // from the highest voltage down
	// MaxDeltaL is the worst CIE ΔL* over all grey levels. PointwiseMaxDeltaL is the same
	// with each reference set on the ideal curve; it is never the smaller.
	MaxDeltaL          float64  `json:"max_delta_l"`
	PointwiseMaxDeltaL float64  `json:"pointwise_max_delta_l"`
	Converged          bool     `json:"converged"` // always: the optimum is exact
	FittedGamma        *float64 `json:"fitted_gamma"`
	Contrast           *float64 `json:"contrast"`
	Levels             []Level  `json:"levels"`
	PointwiseLevels    []Level  `json:"pointwise_levels"`
	Warnings           []string `json:"warnings"`
	Notes              []string `json:"notes"`
}

// A Target is one reference of one polarity.
type Target struct {
	Label      string   `json:"label"`
	DriverPin  string   `json:"driver_pin,omitempty"` // as the driver's table names it
	Grey       int      `json:"grey"`
	Volts      float64  `json:"voltage_v"`
	PointwiseV float64  `json:"pointwise_v"`
	CurrentMA  *float64 `json:"current_ma"` // positive is sourcing; nil if unknown
}

// toTenthMV rounds a target as it will be written, so that the figures hold for the file.
func toTenthMV(volts float64) float64 { return math.Round(volts*1e4) / 1e4 }

// keepApartV is about one tap of a mask. Pins stay so far apart where that costs nothing, since two
// on one tap merge the grey levels between them.
const keepApartV = 0.03

// Curve returns the targets with the least worst lightness error, over all units if the panel is a lot.
func (p Panel) Curve() (*Curve, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	if p.CenterV == nil {
		return nil, say.Errorf("the centre voltage is missing: give {center}, the voltage midway between the two polarities")
	}
	blackV, whiteV := p.Cell.ends()
	units, err := p.lot(toTenthMV(blackV), toTenthMV(whiteV))
	if err != nil {
		return nil, err
	}
	m := units[0]
	if swing := math.Abs(m.whiteV - m.blackV); math.Abs(p.CenterShiftV) >= swing {
		return nil, say.Errorf("{center-shift} is %g V; allowed: less than the %g V from black to white",
			p.CenterShiftV, toTenthMV(swing))
	}
	pointwise := make([]float64, len(p.Driver.Greys))
	for i, grey := range p.Driver.Greys {
		pointwise[i] = toTenthMV(p.Cell.voltsFor(m.wanted[grey]*m.white, m.blackV, m.whiteV))
	}
	pointwise[0], pointwise[len(pointwise)-1] = m.blackV, m.whiteV
	wishV := make([]float64, len(pointwise)-1)
	for i := range wishV {
		wishV[i] = min(0.9*math.Abs(pointwise[i+1]-pointwise[i]), keepApartV)
	}
	pinV, ok := units.scale().BestVolts(wishV)
	if !ok {
		return nil, say.Errorf("black and white are too near for %d pins between them; check {v-black} and {v-white}",
			len(pointwise))
	}
	for i := 1; i < len(pinV)-1; i++ {
		pinV[i] = toTenthMV(pinV[i])
	}
	c := &Curve{
		FormatVersion: 1, Tone: p.Tone.String(), NormallyWhite: p.Cell.sign < 0, BlackV: m.blackV, WhiteV: m.whiteV,
		CenterV: *p.CenterV, CenterShiftV: p.CenterShiftV, Converged: true, Warnings: append(m.warnings(), p.Warnings...),
		Notes: append(p.notes(), p.Notes...),
	}
	var worst, pointwiseWorst Level
	c.Levels, worst = units.levels(pinV)
	c.PointwiseLevels, pointwiseWorst = units.levels(pointwise)
	c.MaxDeltaL, c.PointwiseMaxDeltaL = math.Abs(worst.DeltaL), math.Abs(pointwiseWorst.DeltaL)
	if !(c.MaxDeltaL <= c.PointwiseMaxDeltaL) {
		pinV, c.Levels, c.MaxDeltaL = pointwise, c.PointwiseLevels, c.PointwiseMaxDeltaL
	}
	c.FittedGamma, c.Contrast = fittedGamma(c.Levels), contrast(c.Levels)
	c.Targets = slices.Concat(m.polarity(1, pinV, pointwise), m.polarity(-1, pinV, pointwise))
	for i := range c.Targets {
		c.Targets[i].Label = fmt.Sprintf("V%d", i+1)
	}
	if lowest := c.Targets[len(c.Targets)-1].Volts; lowest < 0 {
		return nil, say.Errorf("the lowest target would be %g V; raise {center} to %g V or more, or narrow {v-black} and "+
			"{v-white}",
			lowest, toTenthMV(*p.CenterV-lowest))
	}
	return c, nil
}

// polarity returns the targets above (side 1) or below (side -1) the centre, highest first.
func (m *model) polarity(side float64, pinV, pointwise []float64) []Target {
	at := func(cellV float64) float64 { return toTenthMV(toTenthMV(m.centerAt(cellV)) + side*cellV) }
	targets, volts := make([]Target, len(pinV)), make([]float64, len(pinV))
	for i, grey := range m.Driver.Greys {
		volts[i] = at(pinV[i])
		targets[i] = Target{Grey: grey, Volts: volts[i], PointwiseV: at(pointwise[i])}
		if m.Driver.Pins != nil {
			targets[i].DriverPin = m.Driver.Pins[i]
		}
	}
	if m.Drivers > 0 {
		for i, ma := range m.Driver.ladder().CurrentsMA(volts, m.Drivers) {
			targets[i].CurrentMA = &ma
		}
	}
	if side*m.Cell.sign > 0 {
		slices.Reverse(targets)
	}
	return targets
}

func (p Panel) notes() []string {
	notes := []string{"Assumed: the two polarities have separate ladders with the same steps."}
	if p.Driver.StepOhms == nil {
		notes = append(notes, "Assumed: equal steps between the driver's reference pins, since no resistances were given.")
	}
	if pins := p.Driver.Pins; pins != nil {
		top := pins[len(pins)-1]
		if p.Cell.sign < 0 {
			top = pins[0]
		}
		notes = append(notes, fmt.Sprintf("The label V1 is the highest voltage, which is the driver's pin %s. "+
			"Grey 0, at its pin %s, was taken as black. Check this against the order that the driver's datasheet requires.",
			top, pins[0]))
	}
	if p.Drivers == 0 {
		return append(notes, say.Sprintf("The load currents are unknown: they need the driver's resistances and {drivers}."))
	}
	return append(notes, "The currents are the ladders' direct currents; the charge that the columns draw is not in them.")
}

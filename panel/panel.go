// Package panel links voltages to what the eye sees. From a cell's voltage–transmittance curve
// and the source driver's ladder it finds target voltages ([Panel.Curve]), and the lightness
// error that a set of real outputs gives ([Panel.Picture]). docs/curve.md gives the method.
package panel

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/greys"
)

// A Panel is a cell, its source driver and the tone curve it should show.
type Panel struct {
	Cell   *Cell  `json:"cell"`
	Driver Driver `json:"driver"`
	Tone   Tone   `json:"tone" option:"gamma"`
	// BlackV and WhiteV are the voltages across the cell at the first and last grey level.
	// For Curve, nil means the end of the usable curve; for Picture, that of the targets.
	BlackV *float64 `json:"v_black" option:"v-black"`
	WhiteV *float64 `json:"v_white" option:"v-white"`
	// CenterV is the voltage midway between the two polarities at black. Curve needs it.
	CenterV *float64 `json:"center_v" option:"center"`
	// CenterShiftV is how much higher the centre is at white, in step with the cell's voltage.
	CenterShiftV float64 `json:"center_shift_v" option:"center-shift"`
	// PairCentersV, from black to white, gives each pair its own centre where CenterV is nil.
	PairCentersV []float64 `json:"pair_centers_v,omitempty"`
	// Drivers is how many source drivers load the references; 0 if that is unknown.
	Drivers int `json:"drivers,omitempty" option:"drivers"`
	// For DICOM, in cd/m²: the light that the screen reflects, and its white, unless the cell's light is InNits.
	AmbientNits *float64 `json:"ambient_nits,omitempty" option:"ambient-light"`
	WhiteNits   *float64 `json:"white_nits,omitempty" option:"white"`
	InNits      bool     `json:"in_nits,omitempty"`
	// Learnt is set if the cell comes from measured ramps. If it has a lot, Cell is that of the first unit.
	Learnt *Learnt `json:"learnt,omitempty"`
	// What the readers of its files have to say. Warnings become findings.
	Notes    []string `json:"-"`
	Warnings []string `json:"-"`
}

// A Level is the picture at one grey level. Light is a share of the wanted white.
type Level struct {
	Grey        int     `json:"grey"`
	WantedLight float64 `json:"wanted_light"`
	Light       float64 `json:"light"`
	DeltaL      float64 `json:"delta_l"` // CIE L* less the wanted L*
}

// A model is a panel with its end points settled.
type model struct {
	Panel
	blackV, whiteV float64
	white          float64 // the light at whiteV
	rungs          []greys.Rung
	wanted         []float64 // light by grey level, as a share of white
}

func (p Panel) validate() error {
	if !p.Cell.fitted() {
		return errors.New("the panel has no V-T curve")
	}
	for i, v := range []*float64{p.BlackV, p.WhiteV} {
		if v != nil && !(*v >= p.Cell.minV && *v <= p.Cell.maxV) {
			return say.Errorf("%s is %g V across the cell; allowed: the measured %g to %g V",
				[]say.Option{"v-black", "v-white"}[i], *v, p.Cell.minV, p.Cell.maxV)
		}
	}
	switch {
	case p.CenterV != nil && !(*p.CenterV > 0 && *p.CenterV <= 50):
		return say.Errorf("{center} is %g V; allowed: above 0, up to 50 V", *p.CenterV)
	case !(math.Abs(p.CenterShiftV) <= 5):
		return say.Errorf("{center-shift} is %g V; allowed: -5 to 5 V", p.CenterShiftV)
	case p.CenterV == nil && p.CenterShiftV != 0:
		return say.Errorf("{center-shift} needs {center}")
	case p.PairCentersV != nil && len(p.PairCentersV) != len(p.Driver.Greys) ||
		slices.ContainsFunc(p.PairCentersV, func(v float64) bool { return !(v > 0 && v <= 50) }):
		return fmt.Errorf("the pairs' centres are %v V; allowed: one for each of the driver's %d pins, above 0 and up to 50 V", p.PairCentersV, len(p.Driver.Greys))
	case p.Drivers < 0:
		return say.Errorf("{drivers} is %d; allowed: 1 or more", p.Drivers)
	case p.Drivers > 0 && p.Driver.StepOhms == nil:
		return say.Errorf("{drivers} needs resistances in the driver table: add an ohm column")
	case p.Drivers > 0 && !p.HasResistances():
		return say.Errorf("{drivers} needs resistances in the driver table, and this panel was tuned without them: add an ohm column, and tune again with that {driver}")
	}
	return cmp.Or(p.Driver.Validate(), p.validateLot())
}

// HasResistances reports whether the driver's steps are in ohms. Those that were learnt from ramps are only in
// proportion, unless the driver's table gave resistances.
func (p Panel) HasResistances() bool {
	if p.Learnt != nil && p.Learnt.Driver.StepOhms == nil {
		return false
	}
	return p.Driver.StepOhms != nil
}

// model settles the end points: the panel's own, or else those given here.
func (p Panel) model(blackV, whiteV float64) (*model, error) {
	if p.BlackV != nil {
		blackV = *p.BlackV
	}
	if p.WhiteV != nil {
		whiteV = *p.WhiteV
	}
	m := &model{Panel: p, blackV: blackV, whiteV: whiteV, white: p.Cell.Light(whiteV), rungs: p.Driver.ladder().Rungs()}
	black := p.Cell.Light(blackV)
	if m.white <= max(black, 0) {
		return nil, say.Errorf("white, at %.4g V across the cell, is no brighter than black, at %.4g V; check the V-T curve, {v-black} and {v-white}", whiteV, blackV)
	}
	goal, err := p.goal(black, m.white)
	if err != nil {
		return nil, err
	}
	for grey := range m.rungs {
		m.wanted = append(m.wanted, goal.at(float64(grey)/float64(p.Driver.white())))
	}
	return m, nil
}

func (m *model) light(cellV float64) float64 { return m.Cell.Light(cellV) / m.white }

// centerAt returns the centre for a voltage across the cell. CenterV must be set.
func (m *model) centerAt(cellV float64) float64 {
	return *m.CenterV + m.CenterShiftV*(cellV-m.blackV)/(m.whiteV-m.blackV)
}

// levels returns the picture that these voltages across the cell, one for each pin, give, and
// its worst level.
func (m *model) levels(pinV []float64) (levels []Level, worst Level) {
	for grey, r := range m.rungs {
		l := Level{Grey: grey, WantedLight: m.wanted[grey], Light: m.light(r.Volts(pinV))}
		l.DeltaL = greys.Lightness(l.Light) - greys.Lightness(l.WantedLight)
		if math.Abs(l.DeltaL) > math.Abs(worst.DeltaL) {
			worst = l
		}
		levels = append(levels, l)
	}
	return levels, worst
}

// A gammaFit finds the exponent that fits best on logarithmic axes, from a tenth of the grey scale up.
type gammaFit struct{ xy, xx float64 }

// add takes a level's light as a share of the way from black to white.
func (f *gammaFit) add(signal, share float64) {
	if signal >= 0.1 && share > 0 && share < 1 {
		f.xy, f.xx = f.xy+math.Log(signal)*math.Log(share), f.xx+math.Log(signal)*math.Log(signal)
	}
}

// gamma is nil if no level lay between black and white.
func (f gammaFit) gamma() *float64 {
	if f.xx == 0 {
		return nil
	}
	return new(f.xy / f.xx)
}

func fittedGamma(levels []Level) *float64 {
	black, white := levels[0].Light, levels[len(levels)-1].Light
	var f gammaFit
	for _, l := range levels {
		f.add(float64(l.Grey)/float64(len(levels)-1), (l.Light-black)/(white-black))
	}
	return f.gamma()
}

// contrast is nil if black was measured as no light at all.
func contrast(levels []Level) *float64 {
	if levels[0].Light <= 0 {
		return nil
	}
	return new(levels[len(levels)-1].Light / levels[0].Light)
}

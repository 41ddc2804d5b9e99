package panel

import (
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/greys"
)

// A Picture is what a set of real outputs shows on a panel.
type Picture struct {
	Tone          string   `json:"tone"`
	BlackV        float64  `json:"v_black"` // the ends of the wanted curve, across the cell
	WhiteV        float64  `json:"v_white"`
	MaxDeltaL     float64  `json:"max_delta_l"`
	WorstGrey     int      `json:"worst_grey"`
	TargetsDeltaL *float64 `json:"targets_max_delta_l"` // what the targets themselves would give
	// For a design of the best picture: the optimum of free voltages, and what rounding those gives.
	FreeDeltaL     *float64 `json:"free_max_delta_l,omitempty"`
	RoundedDeltaL  *float64 `json:"rounded_max_delta_l,omitempty"`
	FittedGamma    *float64 `json:"fitted_gamma"`
	Contrast       *float64 `json:"contrast"`
	Merged         []int    `json:"merged_greys"`   // as bright as the level before
	Reversed       []int    `json:"reversed_greys"` // darker than the level before
	MaxImbalanceMV float64  `json:"max_imbalance_mv"`
	CenterFrom     string   `json:"center_from"` // what the imbalance is measured against
	Pairs          []Pair   `json:"pairs"`
	Levels         []Level  `json:"levels"`
	Warnings       []string `json:"-"`
}

// A Pair is the two outputs of one grey level.
type Pair struct {
	Grey      int     `json:"grey"`
	PositiveV float64 `json:"positive_v"`
	NegativeV float64 `json:"negative_v"`
	CenterV   float64 `json:"center_v"`
	// ImbalanceMV is the cell's voltage in the positive frame less that in the negative one.
	ImbalanceMV float64 `json:"imbalance_mv"`
	// FlickerDeltaL is the difference in lightness between the two frames.
	FlickerDeltaL float64 `json:"flicker_delta_l"`
}

// beyondMeasuredV is how far past the measurements rounding alone may carry an output.
const beyondMeasuredV = 0.05

// picture is for a single panel.
func (p Panel) picture(outputV, targetV []float64) (*Picture, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	pins := len(p.Driver.Greys)
	if len(outputV) != 2*pins || targetV != nil && len(targetV) != 2*pins {
		return nil, fmt.Errorf("the driver has %d reference pins for each polarity, so it needs %d voltages, but "+
			"there are %d",
			pins, 2*pins, len(outputV))
	}
	if all := slices.Concat(outputV, targetV); slices.ContainsFunc(all,
		func(v float64) bool { return !(math.Abs(v) <= 1000) }) {
		return nil, fmt.Errorf("the voltages are %v; allowed: numbers within ±1000 V", all)
	}
	pairs, cellV := p.pairs(outputV)
	wantedPairs, wantedV := pairs, cellV
	if targetV != nil {
		wantedPairs, wantedV = p.pairs(targetV)
	}
	m, err := p.model(wantedV[0], wantedV[pins-1])
	if err != nil {
		return nil, err
	}
	levels, worst := m.levels(cellV)
	pic := &Picture{
		Tone: p.Tone.String(), BlackV: m.blackV, WhiteV: m.whiteV, MaxDeltaL: math.Abs(worst.DeltaL), WorstGrey: worst.Grey,
		Levels: levels, Pairs: pairs,
		FittedGamma: fittedGamma(levels), Contrast: contrast(levels), Merged: []int{}, Reversed: []int{},
		Warnings: m.warnings(),
	}
	if targetV != nil {
		_, worst := m.levels(wantedV)
		pic.TargetsDeltaL = new(math.Abs(worst.DeltaL))
	}
	for grey := 1; grey < len(levels); grey++ {
		if gain := levels[grey].Light - levels[grey-1].Light; math.Abs(gain) < 1e-12 {
			pic.Merged = append(pic.Merged, grey)
		} else if gain < 0 {
			pic.Reversed = append(pic.Reversed, grey)
		}
	}
	meanCenter := 0.0
	for _, pair := range pairs {
		meanCenter += pair.CenterV / float64(pins)
	}
	for i := range pairs {
		pair := &pairs[i]
		switch {
		case p.CenterV != nil:
			pair.CenterV, pic.CenterFrom = m.centerAt(wantedV[i]), say.Flag("center")
		case p.PairCentersV != nil:
			pair.CenterV, pic.CenterFrom = p.PairCentersV[i], "the target centre of each pair"
		case targetV != nil:
			pair.CenterV, pic.CenterFrom = wantedPairs[i].CenterV, "the middle of each pair of targets"
		default:
			pair.CenterV, pic.CenterFrom = meanCenter, "the mean of the outputs"
		}
		up, down := pair.PositiveV-pair.CenterV, pair.CenterV-pair.NegativeV
		pair.ImbalanceMV = (up - down) * 1e3
		pair.FlickerDeltaL = math.Abs(greys.Lightness(m.light(math.Abs(up))) - greys.Lightness(m.light(math.Abs(down))))
		pic.MaxImbalanceMV = max(pic.MaxImbalanceMV, math.Abs(pair.ImbalanceMV))
	}
	if least, most := slices.Min(cellV), slices.Max(cellV); least < p.Cell.minV-beyondMeasuredV ||
		most > p.Cell.maxV+beyondMeasuredV {
		const text = "the cell gets %.3f to %.3f V but was measured from %.4g to %.4g V only, " +
			"so part of the gamma curve is extrapolated; measure further"
		pic.Warnings = append(pic.Warnings, fmt.Sprintf(text, least, most, p.Cell.minV, p.Cell.maxV))
	}
	return pic, nil
}

// pairs matches the two polarities, from black to white. With each pair comes the mean of its
// two voltages across the cell, which does not depend on the common electrode.
func (p Panel) pairs(volts []float64) (pairs []Pair, cellV []float64) {
	for pin, grey := range p.Driver.Greys {
		outer := pin
		if p.Cell.sign > 0 {
			outer = len(p.Driver.Greys) - 1 - pin
		}
		up, down := volts[outer], volts[len(volts)-1-outer]
		pairs = append(pairs, Pair{Grey: grey, PositiveV: up, NegativeV: down, CenterV: (up + down) / 2})
		cellV = append(cellV, (up-down)/2)
	}
	return pairs, cellV
}

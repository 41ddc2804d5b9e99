// Package regulator sizes what sets a ladder's references: the feedback resistors of an
// on-chip regulator, and dividers made of standard resistors.
package regulator

import (
	"cmp"
	"math"
	"slices"
)

// A Regulator gives VREG = FeedbackV × (1 + R2/R1), with R2 from VREG to the feedback pin.
type Regulator struct {
	FeedbackV  float64
	MinV, MaxV float64 // what can be ordered
	HeadroomV  float64 // the supply must exceed VREG by this much
}

// HighestV returns the highest VREG that can be ordered for the lowest supply the board will
// see. It is under MinV if that supply is too low for any.
func (r Regulator) HighestV(lowestSupplyV float64) float64 {
	return min(r.MaxV, toMicrovolt(lowestSupplyV-r.HeadroomV))
}

// SupplyNeededV returns the lowest supply on which the regulator can give vregV.
func (r Regulator) SupplyNeededV(vregV float64) float64 { return toMicrovolt(vregV + r.HeadroomV) }

// A Pair is two feedback resistors and the voltage they give.
type Pair struct{ VregV, R1Ohm, R2Ohm float64 }

// PairFor returns the R2 that gives vregV with the given R1. It is NaN if none does.
func (r Regulator) PairFor(vregV, r1Ohm float64) Pair {
	if !(r.FeedbackV > 0 && vregV >= r.FeedbackV && r1Ohm > 0) {
		return Pair{vregV, r1Ohm, math.NaN()}
	}
	return Pair{vregV, r1Ohm, math.Round(r1Ohm*(vregV/r.FeedbackV-1)*1e6) / 1e6}
}

// StandardPairs returns, from the lowest up, every voltage from MinV to highestV, to the
// microvolt, that one of r1Ohms gives with an R2 of the series. Of the pairs that give the
// same voltage it keeps the one whose R1 is listed first.
func (r Regulator) StandardPairs(s Series, r1Ohms []float64, highestV float64) []Pair {
	var pairs []Pair
	for _, r1 := range r1Ohms {
		for _, r2 := range s.Values(r.PairFor(max(r.MinV, r.FeedbackV), r1).R2Ohm, r.PairFor(highestV, r1).R2Ohm) {
			pairs = append(pairs, Pair{toMicrovolt(r.FeedbackV * (1 + r2/r1)), r1, r2})
		}
	}
	slices.SortStableFunc(pairs, func(a, b Pair) int { return cmp.Compare(a.VregV, b.VregV) })
	return slices.CompactFunc(pairs, func(a, b Pair) bool { return a.VregV == b.VregV })
}

func toMicrovolt(volts float64) float64 { return math.Round(volts*1e6) / 1e6 }

package design

import (
	"math"

	"github.com/tapgen/tapgen/internal/calc/num"
)

// This file says what it would cost to allow for a low supply. Without a tolerance, the search spends all of the
// supply's margin, even on a fraction of a millivolt.

// usualSupplyTolPct is an assumption, for a board whose tolerance was not given.
const usualSupplyTolPct = 3

// A ToleranceCost is what the best mask would give, if it had to allow for a tolerance of the supply.
type ToleranceCost struct {
	SupplyTolPct float64  `json:"vdd_tol_pct"`
	Holds        bool     `json:"holds"`
	MaxErrorMV   *float64 `json:"max_error_mv"`
	MaxDeltaL    *float64 `json:"max_delta_l"` // nil without a panel
}

// SupplyMarginPct returns how far the supply may fall below its nominal value before these settings fail.
func (r *Result) SupplyMarginPct() float64 {
	if r == nil {
		return math.NaN()
	}
	return num.Tidy(100 * (1 - r.MinSupplyV/r.SupplyV))
}

// toleranceCost returns nil unless the result is a mask that holds now, and would fail at the usual tolerance.
func toleranceCost(r *Result, o Options, tables []Table) *ToleranceCost {
	if r.Regulator == nil || !r.Holds || o.SupplyTolPct != nil || r.SupplyMarginPct() >= usualSupplyTolPct {
		return nil
	}
	o.SupplyTolPct = new(float64(usualSupplyTolPct))
	o.Spread, o.MinYieldPct, o.Alternatives, o.Sweep, o.Progress = false, nil, 0, false, nil
	cost := &ToleranceCost{SupplyTolPct: usualSupplyTolPct}
	tolerant, err := bestDesign(o, tables)
	if err != nil { // no taps meet the rules
		return cost
	}
	cost.Holds, cost.MaxErrorMV = tolerant.HoldsOnBench(), tolerant.MaxErrorMV
	if tolerant.Picture != nil {
		cost.MaxDeltaL = &tolerant.Picture.MaxDeltaL
	}
	return cost
}

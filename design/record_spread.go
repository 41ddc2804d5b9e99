package design

import (
	"math"

	"github.com/tapgen/tapgen/internal/calc/num"
)

// A Spread is a simulated lot of real chips. Its model is an assumption; see docs/budget.md.
type Spread struct {
	Samples int `json:"samples"`
	Seed    int `json:"seed"`
	Lot
	// AtBest means that a term is unknown and was left out.
	AtBest  bool   `json:"at_best"`
	YieldOf string `json:"yield_of,omitempty"` // what a good chip meets
	// Tuned is the same lot with each unit's codes set against a perfect meter. A mask has none.
	Tuned *Lot `json:"tuned"`
	// TunedAtBest means that a term which tuning cannot remove is unknown.
	TunedAtBest bool `json:"tuned_at_best"`
	// Causes are what each term would do by itself, the largest first.
	Causes []SpreadCause `json:"causes"`
	Band   []SpreadLevel `json:"band,omitempty"`
}

// A Lot is judged by the worst output, and the worst grey level, of each chip. If the panel is a lot of
// measured units, the chips go on the panels that will be built, as far as those units tell.
type Lot struct {
	ErrorMV Quantiles  `json:"error_mv"`
	DeltaL  *Quantiles `json:"delta_l"` // nil without a panel
	Yield   *float64   `json:"yield"`   // from 0 to 1; nil if there is nothing to meet
	// YieldInterval contains the yield of the panels that will be built, for 9 samples of units in 10. It is nil
	// unless the panel is a lot.
	YieldInterval *[2]float64 `json:"yield_interval"`
	// ThreeSigmaYield reads each maximum as three deviations. All else here reads the typical figure as one.
	ThreeSigmaYield *float64 `json:"yield_max_as_3_sigma"`
	// ImbalanceMV is that of each chip's worst pair, which shows as flicker. TrimmedImbalanceMV is what
	// is left once VCOM is set for each unit. Both are nil if the outputs do not form pairs.
	ImbalanceMV        *Quantiles `json:"imbalance_mv"`
	TrimmedImbalanceMV *Quantiles `json:"imbalance_vcom_trimmed_mv"`
}

// YieldRange returns the lower and the higher of the two yields. Both are NaN if there is nothing to meet.
func (l Lot) YieldRange() (low, high float64) {
	first := num.Or(l.Yield, math.NaN())
	second := num.Or(l.ThreeSigmaYield, first)
	return min(first, second), max(first, second)
}

// Quantiles are what half of the chips, and 95 % of them, stay within.
type Quantiles struct {
	Median float64 `json:"median"`
	P95    float64 `json:"p95"`
}

// A SpreadCause is the 95th percentile of one term alone.
type SpreadCause struct {
	Name    string   `json:"name"`
	ErrorMV float64  `json:"error_mv"`
	DeltaL  *float64 `json:"delta_l"` // with the design's own error
}

// A SpreadLevel is the ΔL* that 90 % of the chips lie between, at one grey level.
type SpreadLevel struct {
	Grey int     `json:"grey"`
	P5   float64 `json:"p5"`
	P95  float64 `json:"p95"`
}

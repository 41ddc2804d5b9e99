package design

import "github.com/tapgen/tapgen/panel"

// A Trial is what was on a panel, and what was measured with it.
type Trial struct {
	// Design is what was on the panel. If it is nil, Voltages is.
	Design   *Result
	Voltages Table
	// MeasuredV, if not nil, is what the panel got in place of Design's outputs, from the highest down.
	// Design then gives only the labels, the loads and the board.
	MeasuredV []float64
	Ramp      panel.Ramp
	// Units, if not nil, replace Ramp: each is the ramp of one unit of a lot, under the unit's name.
	// They join the lot of Was, if it has one, and replace its units of the same names.
	Units []panel.Ramp
	// Was is the panel of a saved design, if it has one. It brings the earlier rounds, and the end
	// points and centres that were first asked for.
	Was *panel.Panel
	// NormallyWhite says which end of the voltages is black; if it is nil, Was decides, or else the ramps.
	NormallyWhite *bool
}

// A TuneReport says what a round of tuning found.
type TuneReport struct {
	Round          int     `json:"round"`
	MeasuredDeltaL float64 `json:"measured_max_delta_l"` // over the measured levels, and over a lot
	// BeforeDeltaL and ExpectedDeltaL are the model's, over all levels, for the measured design and this one.
	BeforeDeltaL   float64 `json:"before_max_delta_l"`
	ExpectedDeltaL float64 `json:"expected_max_delta_l"`
	// ExpectedRange contains the true ΔL* of this design in about 9 runs of 10. LadderInDoubt means that the driver's
	// resistances would take most of that doubt away.
	ExpectedRange [2]float64 `json:"expected_range"`
	LadderInDoubt bool       `json:"ladder_in_doubt"`
	NormallyWhite bool       `json:"normally_white"`
	NoisePct      float64    `json:"noise_pct"`
	Changes       []Change   `json:"changes"`
	// Done means that another round will gain nothing, and DriverLimited that no part could do much better.
	Done          bool    `json:"done"`
	DriverLimited bool    `json:"driver_limited"`
	Levels        []Point `json:"measured_levels"`
}

// A Change is an output that moves.
type Change struct {
	Label    string  `json:"label"`
	Chip     int     `json:"chip"`
	Pin      string  `json:"pin"`
	FromCode *int    `json:"from_code"` // nil if the measured design had no code of this part
	ToCode   int     `json:"to_code"`
	FromV    float64 `json:"from_v"`
	ToV      float64 `json:"to_v"`
}

// A Point is the lightness error that was measured at one of the driver's grey levels.
type Point struct {
	Grey   float64 `json:"grey"`
	DeltaL float64 `json:"delta_l"`
	// LeftOut means that the panel was learnt without this reading, a stray. Those of a lot are not marked.
	LeftOut bool `json:"left_out,omitempty"`
}

package design

// A PanelLot is what a design shows on each measured unit, with a perfect chip.
type PanelLot struct {
	Units []LotUnit `json:"units"`
	// ProvenYield is the share of all panels that meets a limit if every unit does, with 95 % confidence.
	ProvenYield float64 `json:"proven_yield"`
	// Costliest is the unit without which the others would gain most. Only Tune looks for it.
	Costliest *CostliestUnit `json:"costliest,omitempty"`
}

// A LotUnit is one panel of a lot.
type LotUnit struct {
	Name      string  `json:"name"`
	MaxDeltaL float64 `json:"max_delta_l"`
	WorstGrey int     `json:"worst_grey"`
	// MeasuredDeltaL is that of the unit's ramp, at the voltages that it was measured with.
	MeasuredDeltaL float64 `json:"measured_max_delta_l"`
	Curve          []Point `json:"-"` // some 64 levels, for a plot
}

// A CostliestUnit is a unit, and the least worst ΔL* of the lot without it.
type CostliestUnit struct {
	Name          string  `json:"name"`
	WithoutDeltaL float64 `json:"max_delta_l_without"`
}

package design

// Costs are the user's own prices, all in one currency. What is not given stays unknown.
type Costs struct {
	MaskCost *float64 `json:"mask_cost" option:"mask-cost"`
	Prices   []Price  `json:"prices" option:"price"`
	Volume   *int     `json:"volume" option:"volume"` // panels
}

// A Price is what one chip costs.
type Price struct {
	Part string  `json:"part"`
	Each float64 `json:"each"`
}

// A Comparison is one table solved for several parts.
type Comparison struct {
	FormatVersion int `json:"format_version"`
	// Parts has a Result for each part. One with too few outputs has no channels, and a
	// finding that says so.
	Parts     []*Result  `json:"parts"`
	Costs     Costs      `json:"costs"`
	PartCosts []PartCost `json:"part_costs"` // in the order of Parts
	Pick      *string    `json:"pick"`       // nil if no part holds, or the data cannot decide
	// Undecided lists the parts that may be as good as the pick, or that one of is the best.
	Undecided      []string `json:"undecided"`
	Recommendation string   `json:"recommendation"`
}

// A PartCost is what one part costs for the job.
type PartCost struct {
	Part     string   `json:"part"`
	PerPanel *float64 `json:"per_panel"`
	Total    *float64 `json:"total"`
	// BreakEvenVolume is the number of panels from which the mask costs no more than this
	// part. It is nil if that is unknown, or if MaskNeverPays.
	BreakEvenVolume *int `json:"break_even_volume"`
	MaskNeverPays   bool `json:"mask_never_pays"`
}

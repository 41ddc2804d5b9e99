package design

import "strings"

// Costs are the user's own prices, all in one currency. What is not given stays unknown.
type Costs struct {
	MaskCost *float64 `json:"mask_cost" option:"mask-cost"`
	Prices   []Price  `json:"prices" option:"price"`
	Volume   *int     `json:"volume" option:"volume"` // panels
	// TuneCost is that of tuning one panel, and RejectCost that of one panel that misses the limits.
	TuneCost   *float64 `json:"tune_cost" option:"tune-cost"`
	RejectCost *float64 `json:"reject_cost" option:"reject-cost"`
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
	Pick      *string    `json:"pick"`       // the part of the cheapest plan; nil if that is not known
	// PickIsSure means that the pick stands all through the yields' intervals, and for both readings of the datasheets.
	// If an error of its chip is unknown, it must also stand ten points of yield lower.
	PickIsSure bool `json:"pick_is_sure"`
	// Saving and BreakEven are nil unless one plan is picked, and its cost and another's are known.
	Saving    *Saving    `json:"saving"`
	BreakEven *BreakEven `json:"break_even"`
	// Undecided lists the parts of which one is the cheapest, if there is no pick.
	Undecided      []string `json:"undecided"`
	Recommendation string   `json:"recommendation"`

	// Plans are those of the mask, then the two of the best programmable part, then those of any other
	// part that has a price.
	Plans []Plan `json:"plans"`
	// Needs names the options that would decide between the plans.
	Needs []string `json:"needs"`
	// PickDependsOnModel means that another plan is the cheapest if each maximum is read as 3σ.
	PickDependsOnModel bool     `json:"pick_depends_on_model"`
	Turns              []Turn   `json:"turns"`
	Caveats            []string `json:"caveats"` // of the pick
}

// A Saving is what the pick costs less than the next plan.
type Saving struct {
	Against  PlanName `json:"against"`
	PerPanel float64  `json:"per_panel"`
	Total    *float64 `json:"total"` // nil without a volume
}

// A BreakEven is the yield of a plan at which it costs as much as another. One of the two is the pick.
type BreakEven struct {
	Plan    PlanName `json:"plan"`
	Against PlanName `json:"against"`
	Yield   float64  `json:"yield"`
	// UnitsToDecide is about how many units in all would tell on which side the yield lies. It is nil if the lot does.
	UnitsToDecide *int `json:"units_to_decide"`
}

// A PlanName tells one plan from the others.
type PlanName struct {
	Part  string `json:"part"`
	Mask  bool   `json:"mask"`
	Tuned bool   `json:"tuned"` // each unit gets codes of its own
}

// String returns the name as a sentence has it, without an article.
func (n PlanName) String() string {
	switch name := strings.ToUpper(n.Part); {
	case n.Mask:
		return name + " mask"
	case n.Tuned:
		return name + " with each unit tuned"
	default:
		return name + " with one code table"
	}
}

// A Plan is one way to build the panels.
type Plan struct {
	PlanName
	Chips  int  `json:"chips"`
	Holds  bool `json:"holds"`
	Picked bool `json:"picked"`
	// Yield is over the chips and the lot together, from 0 to 1. It is nil without a limit.
	Yield           *float64    `json:"yield"`
	YieldInterval   *[2]float64 `json:"yield_interval"` // as in a Lot
	ThreeSigmaYield *float64    `json:"yield_max_as_3_sigma"`
	// YieldAtBest means that an error is unknown. The cost of rejects is then a lower bound.
	YieldAtBest bool `json:"yield_at_best"`
	// CostPerPanel is the sum of CostTerms, and nil if one of them is unknown.
	CostPerPanel           *float64  `json:"cost_per_panel"`
	ThreeSigmaCostPerPanel *float64  `json:"cost_per_panel_max_as_3_sigma"`
	CostTerms              CostTerms `json:"cost_terms"`
}

// CostTerms are for one panel. A term that a plan does not have is 0, and one that is unknown is nil.
// Without a limit, no panel is a reject.
type CostTerms struct {
	Mask    *float64 `json:"mask"`
	Chips   *float64 `json:"chips"`
	Tuning  *float64 `json:"tuning"`
	Rejects *float64 `json:"rejects"`
}

// A Turn is the value of an option from which another plan is the cheaper.
type Turn struct {
	Option string   `json:"option"` // volume or reject-cost
	At     float64  `json:"at"`
	Below  PlanName `json:"below"`
	Above  PlanName `json:"above"`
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

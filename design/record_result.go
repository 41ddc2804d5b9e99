package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
)

// FormatVersion is the version of the JSON that a Result and a Comparison marshal to.
const FormatVersion = 1

// A Result is everything known about one design. A figure that is unknown is nil.
type Result struct {
	FormatVersion int    `json:"format_version"`
	Part          string `json:"part"`
	Holds         bool   `json:"holds"` // no finding is an error
	// Fingerprint is a short hash of the part, the references and the codes.
	Fingerprint string  `json:"fingerprint"`
	SupplyV     float64 `json:"supply_v"`
	SupplyFrom  Origin  `json:"supply_from"`
	// CodesSupplyV is the supply that the codes were chosen for, if the ladder spans the supply and that is another now.
	CodesSupplyV *float64 `json:"codes_supply_v,omitempty"`
	// MinSupplyV is the least that the supply may ever be for these settings.
	MinSupplyV float64    `json:"min_supply_v"`
	Regulator  *Regulator `json:"regulator,omitempty"` // mask parts only
	Chips      []Chip     `json:"chips"`
	Channels   []Channel  `json:"channels"` // chip by chip, from the pin for the highest voltage down
	VCOM       *VCOM      `json:"vcom,omitempty"`
	// MaxErrorMV and RMSErrorMV are nominal: they hold rounding alone. See Accuracy for a real chip.
	MaxErrorMV *float64  `json:"max_error_mv"`
	RMSErrorMV *float64  `json:"rms_error_mv"`
	Accuracy   *Accuracy `json:"accuracy"`
	Thermal    *Thermal  `json:"thermal"`
	Findings   []Finding `json:"findings"` // errors first
	// Kept are those of the findings that are read back with a saved design.
	Kept []KeptFinding `json:"kept_findings"`

	PlainRounding *Alternative   `json:"plain_rounding,omitempty"` // each tap rounded at a round VREG
	Alternatives  []Alternative  `json:"alternatives,omitempty"`
	Optimum       *Optimum       `json:"optimum,omitempty"` // from Check
	Panels        []SharedPanel  `json:"panels,omitempty"`  // from Solve with several tables
	Picture       *panel.Picture `json:"picture,omitempty"`
	Lot           *PanelLot      `json:"lot,omitempty"` // if the panel is a lot; Picture is then the worst unit's
	Tune          *TuneReport    `json:"tune,omitempty"`
	Measured      *Measured      `json:"measured,omitempty"`
	Flicker       *FlickerReport `json:"flicker,omitempty"`
	Spread        *Spread        `json:"spread,omitempty"`
	Quiet         *QuietGain     `json:"quiet_spares,omitempty"`   // from Solve, if they are worth having
	ToleranceCost *ToleranceCost `json:"tolerance_cost,omitempty"` // from Solve, if the supply has little margin
	Resistors     []Resistor     `json:"resistors,omitzero"`       // from Trim
	Trim          *TrimReport    `json:"trim,omitempty"`
	Program       *Program       `json:"program,omitempty"` // from Encode
	Sent          *Sent          `json:"sent,omitempty"`

	// Panel is kept so that a saved design is judged the same again.
	Panel      *panel.Panel `json:"panel,omitempty"`
	Options    Options      `json:"options"`    // as given
	Conditions []Condition  `json:"conditions"` // as used, defaults included
	Notes      []string     `json:"notes"`      // assumptions and unknowns
	InputNotes []string     `json:"input_notes"`

	Spec    *part.Part   `json:"-"` // the caller's own part; set it again after decoding JSON
	Source  string       `json:"-"` // the name of the input
	Checked bool         `json:"-"` // the settings were given, not searched for
	Sweep   []SweepPoint `json:"-"` // filled if Options.Sweep is set, for mask parts
}

// An Origin says where a condition came from.
type Origin string

// The origins.
const (
	Given    Origin = "given"
	FromFile Origin = "from the file"
	Default  Origin = "default"
)

// Regulator is the setting of a mask part's regulator.
type Regulator struct {
	VregV      float64 `json:"vreg_v"`
	R1Ohm      float64 `json:"r1_ohm"`
	R2Ohm      float64 `json:"r2_ohm"`
	Ratio      float64 `json:"r2_over_r1"`
	R1Assumed  bool    `json:"r1_assumed"`
	Series     string  `json:"series,omitempty"` // set if R1 and R2 are standard values
	MinSupplyV float64 `json:"min_supply_v"`
	HeadroomV  float64 `json:"headroom_v"` // the lowest supply less VREG
	LoadMA     float64 `json:"load_ma"`
}

// A Chip is one package's references.
type Chip struct {
	RefHV   float64  `json:"refh_v"`
	RefLV   float64  `json:"refl_v"`
	StepMV  float64  `json:"step_mv"`
	Address *int     `json:"address,omitempty"` // 7-bit I²C
	Divider *Divider `json:"divider,omitempty"`
}

// A Divider makes a programmable part's references from the supply: top to REFH, middle to
// REFL, bottom to ground. A resistance of 0 is a wire.
type Divider struct {
	TopOhm    float64  `json:"top_ohm"`
	MiddleOhm float64  `json:"middle_ohm"`
	BottomOhm float64  `json:"bottom_ohm"`
	PinOhm    *float64 `json:"pin_ohm"` // between REFH and REFL; if nil, the pins are assumed to draw nothing
	RefHV     float64  `json:"refh_v"`
	RefLV     float64  `json:"refl_v"`
	// ShiftMV is the most that these references move an output, and MaxErrorMV the worst
	// error they leave. LowPinShiftMV is ShiftMV at the pins' least resistance.
	ShiftMV       float64  `json:"shift_mv"`
	MaxErrorMV    *float64 `json:"max_error_mv"`
	LowPinShiftMV *float64 `json:"low_pin_shift_mv"`
}

// A Channel is one gamma output.
type Channel struct {
	Label       string        `json:"label"`
	Chip        int           `json:"chip"`
	Pin         string        `json:"pin"`
	Used        bool          `json:"used"`
	Code        int           `json:"code"`
	TargetV     *float64      `json:"target_v"`
	OutputV     float64       `json:"output_v"`
	ErrorMV     *float64      `json:"error_mv"` // output less target
	UntrimmedV  *float64      `json:"untrimmed_v,omitempty"`
	ToleranceMV *float64      `json:"tolerance_mv"`
	CurrentMA   *float64      `json:"current_ma"`
	PowerW      *float64      `json:"power_w"`
	Budget      budget.Budget `json:"budget"`
}

// VCOM is the common voltage, and the outputs that give it if the part has any.
type VCOM struct {
	TargetV *float64 `json:"target_v"`
	From    Origin   `json:"from,omitempty"` // of TargetV
	// SecondTargetV is a second VCOM that the part has no output for. A later design on another part may.
	SecondTargetV *float64     `json:"second_target_v,omitempty"`
	Outputs       []VCOMOutput `json:"outputs"`
}

// A VCOMOutput is one VCOM pin of the first chip.
type VCOMOutput struct {
	Pin     string   `json:"pin"`
	Code    int      `json:"code"`
	TargetV *float64 `json:"target_v,omitempty"` // if it has one of its own
	OutputV float64  `json:"output_v"`
	ErrorMV *float64 `json:"error_mv"`
}

// Accuracy is the largest of each budget figure over the used outputs.
type Accuracy struct {
	budget.Amount
	// AtLeast means that the worst case is a lower bound, and Needs what would make it a full
	// figure. TypicalAtLeast means that a term is unknown, so the typical figure is one too.
	AtLeast        bool          `json:"at_least"`
	TypicalAtLeast bool          `json:"typical_at_least"`
	Needs          []string      `json:"needs"`
	Gain           budget.Amount `json:"gain"`
	Shape          budget.Amount `json:"shape"`
	Terms          []budget.Term `json:"terms"`
	// The datasheet's own total, from the nominal output. Only GuaranteedMV is a promise.
	DatasheetTypicalMV *float64 `json:"datasheet_typical_mv"`
	GuaranteedMV       *float64 `json:"guaranteed_mv"`
	// Tuned is nil for a mask.
	Tuned *TunedAccuracy `json:"tuned,omitempty"`
}

// TunedAccuracy is what is left once each unit's codes are set against a perfect meter: half a step,
// what an output cannot reach, and all that drifts.
type TunedAccuracy struct {
	TypicalMV float64 `json:"typical_mv"`
	WorstMV   float64 `json:"worst_mv"`
	AtLeast   bool    `json:"at_least"` // the worst case is a lower bound
}

// Thermal is the dissipation, at the highest supply, and the temperatures it gives.
type Thermal struct {
	PowerW       float64  `json:"power_w"`  // of all chips
	AtLeast      bool     `json:"at_least"` // a load is unknown, so power and temperatures are lower bounds
	QuiescentW   *float64 `json:"quiescent_w"`
	SourcingW    *float64 `json:"sourcing_w"`
	SinkingW     *float64 `json:"sinking_w"`
	RegulatorW   *float64 `json:"regulator_w,omitempty"`
	HottestChipW float64  `json:"hottest_chip_w"` // the temperatures are this chip's
	AmbientC     float64  `json:"ambient_c"`
	LimitC       float64  `json:"limit_c"`
	DamageC      *float64 `json:"damage_c"`
	// MaxThetaJA is the largest thermal resistance, in °C/W, that holds LimitC.
	MaxThetaJA *float64   `json:"max_theta_ja"`
	Mountings  []Mounting `json:"mountings"`
}

// A Mounting is the junction temperature in one package.
type Mounting struct {
	Name      string   `json:"name"`
	Title     string   `json:"title"`
	OrderCode string   `json:"order_code,omitempty"`
	Chosen    bool     `json:"chosen"`
	ThetaJA   *float64 `json:"theta_ja"`
	TjC       *float64 `json:"tj_c"`
	// MaxAmbientC keeps the junction within LimitC and the part within its rated ambient.
	MaxAmbientC  *float64 `json:"max_ambient_c"`
	WithinLimit  *bool    `json:"within_limit"`
	WithinDamage *bool    `json:"within_damage"`
}

// Chosen returns the mounting that the design is judged in.
func (t *Thermal) Chosen() Mounting {
	for _, m := range num.Or(t, Thermal{}).Mountings {
		if m.Chosen {
			return m
		}
	}
	return Mounting{}
}

// A Severity says whether a finding fails the design.
type Severity string

// An Error fails the design; a Warning does not.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// A Finding gives a value, its limit and a remedy. docs/commands.md lists the codes.
type Finding struct {
	Severity Severity `json:"severity"`
	Code     string   `json:"code"`
	Message  string   `json:"message"`
}

// An Alternative is another setting for one chip.
type Alternative struct {
	Chip       int     `json:"chip"`
	RefHV      float64 `json:"refh_v"`
	RefLV      float64 `json:"refl_v"`
	Codes      []int   `json:"codes"` // in the order of the chip's channels
	MaxErrorMV float64 `json:"max_error_mv"`
	RMSErrorMV float64 `json:"rms_error_mv"`
	// Merged counts the outputs that share a code with a neighbour whose target differs.
	Merged int `json:"merged"`
}

// Optimum is what the search would choose in place of the settings that were checked.
type Optimum struct {
	Chips       []Alternative `json:"chips"`
	MaxErrorMV  float64       `json:"max_error_mv"`
	GapMV       float64       `json:"gap_mv"`       // the checked worst error less the optimum's
	CodesDiffer int           `json:"codes_differ"` // among the used outputs
	Reached     bool          `json:"reached"`
	// MaxDeltaL is set for BestPicture, where it decides Reached.
	MaxDeltaL *float64 `json:"max_delta_l,omitempty"`
}

// A QuietGain is the largest typical bias error of a design, and what QuietSpares would make of it.
type QuietGain struct {
	BiasMV      float64 `json:"bias_mv"`
	QuietBiasMV float64 `json:"quiet_bias_mv"`
}

// A SharedPanel is one of the tables that a shared design serves.
type SharedPanel struct {
	Name          string   `json:"name"`
	Targets       []Target `json:"targets"`
	MaxErrorMV    float64  `json:"max_error_mv"`
	OwnMaxErrorMV float64  `json:"own_max_error_mv"` // with a design of its own
	CostMV        float64  `json:"cost_mv"`
}

// A Condition is one input of the design and where it came from.
type Condition struct {
	Name   string `json:"name"` // of its flag
	Value  string `json:"value"`
	Origin string `json:"origin"`
}

// A SweepPoint is the worst error of the best taps for one VREG.
type SweepPoint struct{ VregV, MaxErrorMV float64 }

// Count returns the number of findings of one severity.
func (r *Result) Count(s Severity) int {
	if r == nil {
		return 0
	}
	n := 0
	for _, f := range r.Findings {
		if f.Severity == s {
			n++
		}
	}
	return n
}

// CommonVoltages returns the VCOM that the panel gets, and that of a second output if it differs.
// That is an output's target, unless its code was set by hand to give another voltage.
func (r *Result) CommonVoltages() (first, second *float64) {
	if r == nil || r.VCOM == nil {
		return nil, nil
	}
	if len(r.VCOM.Outputs) == 0 || len(r.Chips) == 0 {
		return num.Copy(r.VCOM.TargetV), num.Copy(r.VCOM.SecondTargetV)
	}
	couldNotReach := r.CodesSupplyV != nil ||
		slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Code == "vcom-out-of-reach" })
	var volts []float64
	for _, o := range r.VCOM.Outputs {
		target := cmp.Or(o.TargetV, r.VCOM.TargetV)
		offTarget := math.Abs(num.Or(o.ErrorMV, 0)) > r.Chips[0].StepMV/2+dustMV
		if target == nil || offTarget && !couldNotReach {
			target = new(num.Tidy(o.OutputV))
		}
		volts = append(volts, *target)
	}
	if len(volts) > 1 && volts[1] != volts[0] {
		second = &volts[1]
	}
	return &volts[0], second
}

// UsedOutputs returns the channels that are in use, from the highest voltage down.
func (r *Result) UsedOutputs() []Channel {
	if r == nil {
		return nil
	}
	used := r.used()
	if len(used) > 0 && used[0].OutputV < used[len(used)-1].OutputV {
		slices.Reverse(used)
	}
	return used
}

// used returns the channels that are in use.
func (r *Result) used() []Channel {
	return slices.DeleteFunc(slices.Clone(r.Channels), func(c Channel) bool { return !c.Used })
}

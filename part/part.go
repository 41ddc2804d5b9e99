// Package part holds what is known of each chip, every fact with its source, and encodes
// codes for the chips' buses.
//
// A part is data. The built-in ones are TOML files in the form that [Parse] reads, which
// docs/parts.md describes. A figure that is not known is nil, never zero.
package part

import (
	"embed"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
)

// A Part is one chip. It has either a Mask, or References and a Bus. Get one from [Builtin] or
// [Parse]. One that is built or changed in Go must pass [Part.Validate].
type Part struct {
	FormatVersion int         `toml:"format_version" json:"format_version"`
	Name          string      `toml:"name" json:"name"`
	Title         string      `toml:"title" json:"title"`
	LifeCycle     *LifeCycle  `toml:"life_cycle" json:"life_cycle"`
	Notes         []string    `toml:"notes" json:"notes"` // shown with every result
	Ladder        Ladder      `toml:"ladder" json:"ladder"`
	Supply        Supply      `toml:"supply" json:"supply"`
	Outputs       []Group     `toml:"outputs" json:"outputs"` // from the highest voltage down
	VCOM          *VCOM       `toml:"vcom" json:"vcom"`
	Mask          *Mask       `toml:"mask" json:"mask"`
	References    *References `toml:"references" json:"references"`
	Bus           *Bus        `toml:"bus" json:"bus"`
	Errors        []ErrorTerm `toml:"errors" json:"errors"`
	TotalErrorPct *Spec       `toml:"total_error_pct" json:"total_error_pct"` // of full scale
	Thermal       Thermal     `toml:"thermal" json:"thermal"`
	Packages      []Package   `toml:"packages" json:"packages"` // the first is the default
}

// A Figure is one number. An assumed figure gives its reason as its source.
type Figure struct {
	Value   *float64 `toml:"value" json:"value"`
	Assumed bool     `toml:"assumed" json:"assumed"`
	Source  string   `toml:"source" json:"source"`
}

// A Spec is a row of a datasheet's table. Min and Max are guaranteed; Typical is not.
type Spec struct {
	Min     *float64 `toml:"min" json:"min"`
	Typical *float64 `toml:"typical" json:"typical"`
	Max     *float64 `toml:"max" json:"max"`
	Source  string   `toml:"source" json:"source"`
}

// Worst returns the maximum, or failing that the typical figure, or nil.
func (s Spec) Worst() *float64 {
	if s.Max != nil {
		return s.Max
	}
	return s.Typical
}

// A Status is a stage of a part's life.
type Status string

// The stages that a part file may give.
const (
	InProduction   Status = "in production"
	NotRecommended Status = "not recommended for new designs"
	Obsolete       Status = "obsolete"
)

// A LifeCycle says whether a part can still be designed in.
type LifeCycle struct {
	Status Status `toml:"status" json:"status"`
	Source string `toml:"source" json:"source"`
}

// A Ladder gives output = low + code × (high − low) / Steps.
type Ladder struct {
	Steps   int    `toml:"steps" json:"steps"`
	MaxCode int    `toml:"max_code" json:"max_code"`
	Source  string `toml:"source" json:"source"`
}

// A Supply is the analog supply.
type Supply struct {
	Pin         string `toml:"pin" json:"pin"`
	LimitV      Spec   `toml:"limit_v" json:"limit_v"`         // outside is an error
	SpecifiedV  *Spec  `toml:"specified_v" json:"specified_v"` // outside is a warning
	QuiescentMA Spec   `toml:"quiescent_ma" json:"quiescent_ma"`
}

// A Group is a run of gamma outputs with the same limits.
type Group struct {
	Pins         []string `toml:"pins" json:"pins"`
	Registers    []int    `toml:"registers" json:"registers"`
	AboveGroundV *float64 `toml:"above_ground_v" json:"above_ground_v"` // the lowest output
	BelowSupplyV *float64 `toml:"below_supply_v" json:"below_supply_v"` // the highest, from the supply
	Source       string   `toml:"source" json:"source"`                 // of the above
	MaxMA        Figure   `toml:"max_ma" json:"max_ma"`
	LoadOhm      Spec     `toml:"load_ohm" json:"load_ohm"` // shift in mV for each mA
	Loaded       *Swing   `toml:"loaded" json:"loaded,omitempty"`
}

// A Swing is the range that an output is known to reach under load. Outside it is a warning.
type Swing struct {
	AboveGroundV *float64 `toml:"above_ground_v" json:"above_ground_v"`
	BelowSupplyV *float64 `toml:"below_supply_v" json:"below_supply_v"`
	// OverMA, if set, limits the warning to outputs that are known to carry more than this.
	OverMA *float64 `toml:"over_ma" json:"over_ma"`
	Source string   `toml:"source" json:"source"`
}

// VCOM is the outputs for the panel's common electrode. They share the gamma ladder.
type VCOM struct {
	Pins      []string `toml:"pins" json:"pins"`
	Registers []int    `toml:"registers" json:"registers"`
	Source    string   `toml:"source" json:"source"`
	MaxMA     Figure   `toml:"max_ma" json:"max_ma"`
	Loaded    *Swing   `toml:"loaded" json:"loaded,omitempty"`
}

// Mask describes a mask-programmed string that runs from ground to an on-chip regulator.
// None of its values is nil.
type Mask struct {
	FeedbackV Figure `toml:"feedback_v" json:"feedback_v"`
	VregV     Spec   `toml:"vreg_v" json:"vreg_v"` // Min and Max: what can be ordered
	HeadroomV Figure `toml:"headroom_v" json:"headroom_v"`
	R1Ohm     Figure `toml:"r1_ohm" json:"r1_ohm"`
	MaxLoadMA Figure `toml:"max_load_ma" json:"max_load_ma"`
	StringOhm Figure `toml:"string_ohm" json:"string_ohm"`
	PinOhm    Figure `toml:"pin_ohm" json:"pin_ohm"` // between a VIN pin and its tap
}

// References describes the REFH and REFL pins of a programmable part.
type References struct {
	// FromSupply means that there are none: the ladder runs from ground to the supply.
	FromSupply   bool     `toml:"from_supply" json:"from_supply,omitempty"`
	AboveGroundV *float64 `toml:"above_ground_v" json:"above_ground_v"`
	BelowSupplyV *float64 `toml:"below_supply_v" json:"below_supply_v"`
	Source       string   `toml:"source" json:"source"`
	InputOhm     Spec     `toml:"input_ohm" json:"input_ohm"` // between the two pins
}

// An ErrorKind says how the figure of an [ErrorTerm] turns into volts at an output.
type ErrorKind string

// The kinds of error, with the unit of their figures.
const (
	GainPct       ErrorKind = "gain_pct"        // % of the output
	GainPctPerV   ErrorKind = "gain_pct_per_v"  // the same, for each volt of supply away from At
	GainPctPerMA  ErrorKind = "gain_pct_per_ma" // the same, for each mA of regulator load
	FullScalePct  ErrorKind = "full_scale_pct"  // % of the span between the references
	Steps         ErrorKind = "steps"           // steps of the ladder
	Millivolts    ErrorKind = "mv"              // mV
	DriftUVPerC   ErrorKind = "drift_uv_per_c"  // µV for each °C of ambient away from At
	DroopMVPerMS  ErrorKind = "droop_mv_per_ms" // mV/ms, over a refresh cycle of At ms
	BiasMicroamps ErrorKind = "bias_ua"         // µA that each buffer draws from the string
)

// Drifts reports whether an error of this kind changes in use, so that tuning cannot remove it.
func (k ErrorKind) Drifts() bool { return k == DriftUVPerC || k == DroopMVPerMS }

// An ErrorTerm is one cause of error. With neither Typical nor Max it is unknown.
type ErrorTerm struct {
	Name string    `toml:"name" json:"name"`
	Kind ErrorKind `toml:"kind" json:"kind"`
	Spec
	At     *float64 `toml:"at" json:"at"`           // see Kind
	PartOf string   `toml:"part_of" json:"part_of"` // the term that already holds this one
	// MaxOverAmbient replaces Max where the ambient is not 25 °C.
	MaxOverAmbient *float64 `toml:"max_over_ambient" json:"max_over_ambient,omitempty"`
	// NotSearched keeps the term out of the objective "total". A term that is added to a released
	// part needs it, or the same input would get other codes.
	NotSearched bool `toml:"not_searched" json:"not_searched,omitempty"`
}

// Thermal holds the temperature limits, in °C.
type Thermal struct {
	AmbientC  Spec   `toml:"ambient_c" json:"ambient_c"`
	JunctionC Figure `toml:"junction_c" json:"junction_c"` // for operation; never nil
	DamageC   Figure `toml:"damage_c" json:"damage_c"`     // the absolute maximum, if higher
}

// A Package is one way to mount the part.
type Package struct {
	Name      string   `toml:"name" json:"name"`
	Title     string   `toml:"title" json:"title"`
	ThetaJA   *float64 `toml:"theta_ja" json:"theta_ja"` // °C/W
	OrderCode string   `toml:"order_code" json:"order_code"`
	Note      string   `toml:"note" json:"note"`
	Source    string   `toml:"source" json:"source"`
}

// A Pin is one gamma output.
type Pin struct {
	Name     string
	Register int // 0 on a mask part
	Group    *Group
}

// Pins returns the gamma outputs, from the one meant for the highest voltage down.
// A register that the part does not give is -1, which no bus takes.
func (p *Part) Pins() []Pin {
	if p == nil {
		return nil
	}
	var pins []Pin
	for g := range p.Outputs {
		for i, name := range p.Outputs[g].Pins {
			pin := Pin{Name: name, Group: &p.Outputs[g]}
			if p.Bus != nil {
				if pin.Register = -1; i < len(pin.Group.Registers) {
					pin.Register = pin.Group.Registers[i]
				}
			}
			pins = append(pins, pin)
		}
	}
	return pins
}

// FromSupply reports whether the ladder runs from ground to the supply.
func (p *Part) FromSupply() bool { return p != nil && p.References != nil && p.References.FromSupply }

// MaxChips returns how many of the part one bus can hold.
func (p *Part) MaxChips() int {
	if p == nil || p.Bus == nil {
		return 1
	}
	return max(len(p.Bus.Addresses), 1)
}

//go:embed data/*.toml
var data embed.FS

// Names returns the names of the built-in parts, the mask part first.
func Names() []string {
	return []string{"add8708", "el5625", "el5226", "el5326", "buf20800", "buf12840", "buf16821"}
}

// Builtin returns a fresh copy of the built-in part with that name, in either case.
func Builtin(name string) (*Part, error) {
	lower := strings.ToLower(name)
	if !slices.Contains(Names(), lower) {
		return nil, say.Errorf("unknown part %s; allowed: %s, or one added with {part-file}",
			show.Quote(name), strings.Join(Names(), ", "))
	}
	text, err := data.ReadFile("data/" + lower + ".toml")
	if err != nil {
		return nil, err
	}
	return Parse(lower+".toml", text, "")
}

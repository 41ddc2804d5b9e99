package design

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

// Options are the conditions of a design. The zero value is an ADD8708 with every default;
// nil or empty means "not given". Messages name each option as the manual does.
type Options struct {
	Part *part.Part `json:"-"`

	SupplyV      *float64 `json:"vdd_v,omitempty" option:"vdd"`
	SupplyTolPct *float64 `json:"vdd_tol_pct,omitempty" option:"vdd-tol"`
	AmbientC     *float64 `json:"ambient_c,omitempty" option:"ambient"`
	QuiescentMA  *float64 `json:"iq_ma,omitempty" option:"iq"`
	Package      string   `json:"package,omitempty" option:"package"`
	ThetaJA      *float64 `json:"theta_ja,omitempty" option:"theta-ja"` // °C/W
	VCOMV        *float64 `json:"vcom_v,omitempty" option:"vcom"`

	Objective       tap.Objective `json:"objective,omitempty" option:"objective"`
	AllowSharedTaps bool          `json:"allow_shared_taps,omitempty" option:"allow-shared-taps"`
	IgnorePinNames  bool          `json:"ignore_pin_names,omitempty" option:"ignore-pin-names"` // place by voltage, whatever the labels

	Spares Spares `json:"spares,omitempty" option:"spares"`

	// Spread simulates real chips; MinYieldPct does too. A chip is good if it meets SpecMV and
	// SpecDeltaL, or without those the targets' tolerances.
	Spread      bool     `json:"spread,omitempty" option:"spread"`
	Samples     int      `json:"samples,omitempty" option:"samples"`
	Seed        *int     `json:"seed,omitempty" option:"seed"`
	SpecMV      *float64 `json:"spec_mv,omitempty" option:"spec-mv"`
	SpecDeltaL  *float64 `json:"spec_delta_l,omitempty" option:"spec-dl"`
	MinYieldPct *float64 `json:"min_yield_pct,omitempty" option:"min-yield"`

	// For mask parts.
	VregV     *float64 `json:"vreg_v,omitempty" option:"vreg"`
	VregStepV *float64 `json:"vreg_step_v,omitempty" option:"vreg-step"`
	Series    string   `json:"series,omitempty" option:"series"` // E24, E96 or E192
	R1Ohm     *float64 `json:"r1_ohm,omitempty" option:"r1"`
	RegLoadMA *float64 `json:"reg_load_ma,omitempty" option:"reg-load"` // the whole load, string included

	// For programmable parts. The first pair holds for a second chip too, unless it has its own.
	RefHV  *float64 `json:"refh_v,omitempty" option:"refh"`
	RefLV  *float64 `json:"refl_v,omitempty" option:"refl"`
	RefH2V *float64 `json:"refh2_v,omitempty" option:"refh2"`
	RefL2V *float64 `json:"refl2_v,omitempty" option:"refl2"`
	// Without RefTolPct the references come from a divider, whose resistors have ResistorTolPct.
	RefTolPct      *float64 `json:"ref_tol_pct,omitempty" option:"ref-tol"`
	ResistorTolPct *float64 `json:"resistor_tol_pct,omitempty" option:"resistor-tol"`
	I2CAddress     *int     `json:"i2c_address,omitempty" option:"i2c-address"` // of a single chip; 7-bit

	Alternatives int          `json:"-" option:"alternatives"` // how many runners-up to list
	Sweep        bool         `json:"-"`                       // fill Result.Sweep
	Panel        *panel.Panel `json:"-"`                       // fill Result.Picture
	History      *History     `json:"-"`                       // from earlier steps; nil if there were none
	Progress     Progress     `json:"-"`                       // may be nil

	findCostliest bool // of a lot; it takes several more searches
}

// BestPicture is the objective of the least worst lightness error. It needs Options.Panel.
const BestPicture tap.Objective = "picture"

// Spares says where the outputs without a target go.
type Spares string

const (
	// EvenSpares lie in the middle, evenly spread. They are the default for a table of targets.
	EvenSpares Spares = "even"
	// QuietSpares lie where their bias currents bend the curve least. They are the default for BestPicture.
	QuietSpares Spares = "quiet"
)

const (
	defaultSamples     = 10_000
	defaultSupplyV     = 16
	defaultAmbientC    = 25
	defaultResistorPct = 1
	referenceStepV     = 0.01
)

// clone returns the options with figures of their own. A result has its own record of the history.
func (o Options) clone() Options {
	for field := range option.Fields(&o) {
		field.Detach()
	}
	o.History, o.Progress, o.findCostliest = nil, nil, false
	return o
}

// Validate refuses values that make no sense for any part. Solve and the others call it.
func (o Options) Validate() error {
	for field := range option.Fields(&o) {
		if err := field.Check(); err != nil {
			return err
		}
	}
	if !slices.Contains([]tap.Objective{"", tap.Max, tap.RMS, tap.Total, BestPicture}, o.Objective) {
		return say.Errorf("{objective} is %s; allowed: max, rms, total, picture", show.Quote(string(o.Objective)))
	}
	if o.Spares != "" && o.Spares != EvenSpares && o.Spares != QuietSpares {
		return say.Errorf("{spares} is %s; allowed: even, quiet", show.Quote(string(o.Spares)))
	}
	return nil
}

// For returns the options set to part p, without those that do not apply to it, and the ones
// left out, as the manual writes them. A nil part is the default one.
func (o Options) For(p *part.Part) (kept Options, dropped []string) {
	kept, names := o.split(p)
	for _, name := range names {
		dropped = append(dropped, say.Flag(name))
	}
	return kept, dropped
}

func (o Options) split(p *part.Part) (kept Options, dropped []string) {
	if p == nil {
		p = defaultPart()
	}
	o.Part = p
	for field := range option.Fields(&o) {
		if field.Given() && !field.AppliesTo(p) {
			field.Clear()
			dropped = append(dropped, field.Name)
		}
	}
	if o.Package != "" && !slices.Contains(packageNames(p), packageNamed(p, o.Package)) {
		o.Package, dropped = "", append(dropped, "package")
	}
	return o, dropped
}

// packageNamed returns a package's name as the part spells it.
func packageNamed(p *part.Part, name string) string {
	if i := slices.IndexFunc(p.Packages, func(k part.Package) bool { return strings.EqualFold(k.Name, name) }); i >= 0 {
		return p.Packages[i].Name
	}
	return name
}

func packageNames(p *part.Part) []string {
	var names []string
	for _, k := range p.Packages {
		names = append(names, k.Name)
	}
	return names
}

func (o Options) validateForPart() error {
	if err := o.Validate(); err != nil {
		return err
	}
	p := o.Part
	switch _, dropped := o.split(p); {
	case slices.Contains(dropped, "package"):
		return say.Errorf("{package} is %s; allowed for the %s: %s",
			show.Quote(o.Package), title(p), strings.Join(packageNames(p), ", "))
	case dropped != nil:
		return say.Errorf("%s does not apply to the %s; leave it out, or choose another {part}",
			say.Option(dropped[0]), title(p))
	case o.I2CAddress != nil && !slices.Contains(p.Bus.Addresses, *o.I2CAddress):
		return say.Errorf("{i2c-address} is %#x; allowed for the %s: %s",
			*o.I2CAddress, title(p), strings.Trim(fmt.Sprintf("%#x", p.Bus.Addresses), "[]"))
	case o.Series != "" && o.VregStepV != nil:
		return say.Errorf("{series} and {vreg-step} both say which VREG to try; give one of them")
	case o.VregV != nil && *o.VregV <= *p.Mask.FeedbackV.Value:
		return say.Errorf("{vreg} is %s; allowed: above the feedback voltage of %s",
			show.Volts(*o.VregV), show.Volts(*p.Mask.FeedbackV.Value))
	}
	return nil
}

// An OptionError is bad input whose message mentions options. Its Options method gives their
// names, such as "vdd", and its Word method the message with the caller's own names for them.
// Find it with [errors.As].
type OptionError = say.Error

// Among returns the options for p when they were given for several parts. It is like For, but
// QuiescentMA, being one chip's own figure, goes to mask parts only, and ThetaJA to the parts
// that publish none.
func (o Options) Among(p *part.Part) Options {
	own, _ := o.For(p)
	if p = own.Part; p.Mask == nil {
		own.QuiescentMA = nil
	}
	if len(p.Packages) > 0 && p.Packages[0].ThetaJA != nil {
		own.ThetaJA = nil
	}
	return own
}

// ValidateAmong is Validate for options that were given for several parts. It also refuses a
// package that none of them has, which [Options.Among] would drop.
func (o Options) ValidateAmong(parts ...*part.Part) error {
	if slices.Contains(parts, nil) {
		return errors.New("one of the parts is nil")
	}
	if o.Package != "" && !slices.ContainsFunc(parts,
		func(p *part.Part) bool { return slices.Contains(packageNames(p), packageNamed(p, o.Package)) }) {
		return say.Errorf("{package} is %s, which none of the parts has; `tapgen parts NAME` lists them",
			show.Quote(o.Package))
	}
	return o.Validate()
}

package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/regulator"
	"github.com/tapgen/tapgen/tap"
)

// This file settles the conditions of a design.

// A job is a part and its options, with the defaults filled in.
type job struct {
	Options
	pins                       []part.Pin
	ladder                     tap.Ladder
	pairs                      []regulator.Pair // of Series
	supplyV, lowestV, highestV float64
	supplyTol, ambientC        float64
	vcomV, vcom2V              *float64
	supplyFrom, vcomFrom       Origin
	pkgName                    string
	shared                     bool            // several panels
	checks                     bool            // the settings are given, not searched for
	chosen                     []tap.Reference // if not nil, the only references to try
	bounds                     Options         // has the references that a search must keep to
	board                      *board          // if not nil, the pins stay as they are
}

// defaultPart returns the mask. Tests see to it that the built-in parts parse.
func defaultPart() *part.Part {
	p, _ := part.Builtin(part.Names()[0])
	return p
}

// newJob takes the supply and VCOM from the tables, and from others that have no targets.
func newJob(o Options, tables []Table, others ...Table) (j *job, err error) {
	if o.Part == nil {
		o.Part = defaultPart()
	} else if err := o.Part.Validate(); err != nil {
		return nil, err
	}
	o.Package = packageNamed(o.Part, o.Package)
	if err := o.validateForPart(); err != nil {
		return nil, err
	}
	for _, t := range tables {
		if err := t.validate(); err != nil {
			return nil, err
		}
	}
	j = &job{
		Options: o, bounds: o, pins: o.Part.Pins(), ladder: tap.Ladder{Steps: o.Part.Ladder.Steps,
			MaxCode: o.Part.Ladder.MaxCode},
		supplyTol: num.Or(o.SupplyTolPct, 0) / 100, ambientC: num.Or(o.AmbientC, defaultAmbientC),
		pkgName: cmp.Or(o.Package, o.Part.Packages[0].Name), shared: len(tables) > 1,
	}
	tables = slices.Concat(tables, others)
	supply, from, err := settle(o.SupplyV, tables, "vdd", func(t Table) *float64 { return t.SupplyV })
	if err != nil {
		return nil, err
	}
	j.supplyV, j.supplyFrom = num.Or(supply, defaultSupplyV), from
	j.lowestV, j.highestV = num.Tidy(j.supplyV*(1-j.supplyTol)), num.Tidy(j.supplyV*(1+j.supplyTol))
	// Panels that share a part without VCOM may each have their own.
	if j.vcomV, j.vcomFrom, err = settle(o.VCOMV, tables, "vcom", func(t Table) *float64 { return t.VCOMV }); err != nil &&
		o.Part.VCOM != nil {
		return nil, err
	}
	if err := (Options{SupplyV: supply, VCOMV: j.vcomV}).Validate(); err != nil {
		return nil, fmt.Errorf("%sthe file's value for %w", where(tables[0].Name, 0), err)
	}
	if err := j.settleSecondVCOM(tables); err != nil {
		return nil, err
	}
	j.pairs, err = j.standardPairs()
	return j, err
}

func (j *job) settleSecondVCOM(tables []Table) (err error) {
	if j.Part.VCOM == nil || !slices.ContainsFunc(tables, func(t Table) bool { return t.VCOM2V != nil }) {
		return nil
	}
	if j.vcom2V, _, err = settle(nil, tables, "vcom",
		func(t Table) *float64 { return cmp.Or(t.VCOM2V, t.VCOMV) }); err != nil {
		return err
	}
	if j.vcomV == nil {
		return say.Errorf("%sthere is a second VCOM, but no first; give {vcom}", where(tables[0].Name, 0))
	}
	if len(j.Part.VCOM.Pins) < 2 {
		return say.Errorf("%sthere are two VCOMs, but the %s has one output for it; choose with {vcom}",
			where(tables[0].Name, 0), title(j.Part))
	}
	return Options{VCOMV: j.vcom2V}.Validate()
}

// ownVCOM returns the target of a VCOM output, if that is not the common one.
func (j *job) ownVCOM(pin string) *float64 {
	if j.vcom2V == nil || pin != j.Part.VCOM.Pins[1] {
		return nil
	}
	return j.vcom2V
}

// settle returns a value given as an option, or else the one the tables agree on, and its origin.
func settle(given *float64, tables []Table, option say.Option, of func(Table) *float64) (*float64, Origin, error) {
	if given != nil {
		return given, Given, nil
	}
	var value *float64
	var name string
	for _, t := range tables {
		switch v := of(t); {
		case v == nil:
		case value == nil:
			value, name = v, t.Name
		case *v != *value:
			return nil, "", say.Errorf("%s has %s where %s has %s; choose with %s",
				name, show.Volts(*value), t.Name, show.Volts(*v), option)
		}
	}
	if value == nil {
		return nil, Default, nil
	}
	return value, FromFile, nil
}

// fixedReferences returns the references that the options fix for a chip; nil is free.
func (j *job) fixedReferences(chip int) (lowV, highV *float64) {
	switch {
	case j.Part.Mask != nil:
		return new(0.0), j.bounds.VregV
	case j.Part.FromSupply():
		return new(0.0), &j.supplyV
	}
	return j.bounds.references(chip)
}

func (o Options) references(chip int) (lowV, highV *float64) {
	if chip == 0 {
		return o.RefLV, o.RefHV
	}
	return cmp.Or(o.RefL2V, o.RefLV), cmp.Or(o.RefH2V, o.RefHV)
}

// objective is that of the search for targets. A picture's are met exactly, under any.
func (j *job) objective() tap.Objective {
	if j.Objective == BestPicture {
		return tap.Max
	}
	return cmp.Or(j.Objective, tap.Max)
}

// swing returns the range of an output at the lowest supply.
func (j *job) swing(pin part.Pin) (minV, maxV float64) {
	if j.Part.FromSupply() { // the output falls with the supply
		scale := j.supplyV / j.lowestV
		return num.Tidy(*pin.Group.AboveGroundV * scale), num.Tidy(j.supplyV - *pin.Group.BelowSupplyV*scale)
	}
	return *pin.Group.AboveGroundV, num.Tidy(j.lowestV - *pin.Group.BelowSupplyV)
}

// conditions lists what the result rests on.
func (j *job) conditions(r *Result) []Condition {
	var list []Condition
	add := func(name string, given bool, value, defaultOrigin string) {
		if given {
			defaultOrigin = "given"
		}
		list = append(list, Condition{name, value, defaultOrigin})
	}
	add("vdd", false, show.Number(j.supplyV)+" V", string(j.supplyFrom))
	if j.vcomV != nil {
		add("vcom", false, show.Number(*j.vcomV)+" V", string(j.vcomFrom))
	}
	origin := "default"
	if j.dividedSupply() || j.Part.FromSupply() {
		origin += ", for the ranges; unknown in the budget"
	}
	add("vdd-tol", j.SupplyTolPct != nil, show.Number(j.supplyTol*100)+" %", origin)
	if j.dividedSupply() {
		add("resistor-tol", j.ResistorTolPct != nil, show.Number(num.Or(j.ResistorTolPct, defaultResistorPct))+" %",
			"default")
	}
	add("ambient", j.AmbientC != nil, show.Number(j.ambientC)+" °C", "default")
	add("package", j.Package != "", j.pkgName, "default")
	if ma, iq := j.quiescentMA(), j.Part.Supply.QuiescentMA; ma != nil {
		kind := "maximum"
		if iq.Max == nil {
			kind = "typical"
		}
		add("iq", j.QuiescentMA != nil, show.Number(*ma)+" mA", fmt.Sprintf("default: the %s (%s)", kind, iq.Source))
	}
	add("objective", j.Objective != "", string(cmp.Or(j.Objective, tap.Max)), "default")
	if j.Spares != "" || j.wantsQuietSpares() {
		add("spares", j.Spares != "", string(cmp.Or(j.Spares, QuietSpares)), "default")
	}
	if reg := r.Regulator; reg != nil {
		add("reg-load", j.RegLoadMA != nil, show.Number(num.Or(j.RegLoadMA, math.Round(j.stringMA(reg.VregV)*1e3)/1e3))+" mA",
			"default: the string alone")
		if j.Series != "" {
			add("series", true, strings.ToUpper(j.Series), "")
		} else if j.VregV == nil {
			add("vreg-step", j.VregStepV != nil, show.Number(num.Or(j.VregStepV, referenceStepV))+" V", "default")
		}
	}
	for field := range option.Fields(&j.Options) {
		listed := slices.ContainsFunc(list, func(c Condition) bool { return c.Name == field.Name })
		if field.Given() && field.Saved() && !listed {
			add(field.Name, true, field.String(), "")
		}
	}
	if p, pic := j.Panel, r.Picture; pic != nil {
		add("driver", true, "pins at grey "+strings.Trim(fmt.Sprint(p.Driver.Greys), "[]"), "")
		add("gamma", p.Tone != panel.Tone{}, pic.Tone, "default")
		add("v-black", false, show.Number(pic.BlackV)+" V", "across the cell")
		add("v-white", false, show.Number(pic.WhiteV)+" V", "across the cell")
		if p.CenterV != nil {
			add("center", true, show.Number(*p.CenterV)+" V", "")
			add("center-shift", p.CenterShiftV != 0, show.Number(p.CenterShiftV)+" V", "default")
		}
		if p.Drivers > 0 {
			add("drivers", true, fmt.Sprint(p.Drivers), "")
		}
	}
	return list
}

// dividedSupply reports whether the references are taken to come from the suggested divider.
func (j *job) dividedSupply() bool {
	return j.Part.Mask == nil && !j.Part.FromSupply() && j.RefTolPct == nil
}

// minSupplyV returns the lowest supply on which the references and every output are in range.
func (j *job) minSupplyV(r *Result) float64 {
	least := *j.Part.Supply.LimitV.Min
	for _, c := range r.Chips {
		if r.Regulator != nil {
			least = max(least, r.Regulator.MinSupplyV)
		} else {
			least = max(least, c.RefHV+*j.Part.References.BelowSupplyV)
		}
	}
	for _, c := range r.Channels {
		if c.Used || r.Regulator != nil {
			least = max(least, c.OutputV+*j.pin(c).Group.BelowSupplyV)
		}
	}
	return num.Tidy(least)
}

func (j *job) quiescentMA() *float64 { return cmp.Or(j.QuiescentMA, j.Part.Supply.QuiescentMA.Worst()) }

func title(p *part.Part) string { return strings.ToUpper(p.Name) }

package design

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/tap"
)

// Saved is what a stored design says: enough to work its Result out again with [Check].
// No derived figure is taken from a file.
type Saved struct {
	Part     string
	Options  Options // Part is nil: look it up by name
	Settings Settings
	Tables   []Table    // empty if it had no targets
	Fixed    Options    // the references that were given, and not searched for
	VCOMFrom Origin     // of Options.VCOMV, if there is one
	Bus      BusOptions // how the codes were sent, if the design was encoded
}

// stored is the part of a Result's JSON that is read back. A pointer tells a missing key from a zero.
type stored struct {
	FormatVersion *int        `json:"format_version"`
	Part          string      `json:"part"`
	Fingerprint   string      `json:"fingerprint"`
	SupplyV       *float64    `json:"supply_v"`
	SupplyFrom    Origin      `json:"supply_from"`
	Conditions    []Condition `json:"conditions,omitempty"`
	Regulator     *struct {
		VregV *float64 `json:"vreg_v"`
	} `json:"regulator"`
	Chips []struct {
		RefHV *float64 `json:"refh_v"`
		RefLV *float64 `json:"refl_v"`
	} `json:"chips"`
	Channels []storedChannel `json:"channels"`
	VCOM     *struct {
		TargetV       *float64        `json:"target_v"`
		From          Origin          `json:"from,omitempty"`
		SecondTargetV *float64        `json:"second_target_v,omitempty"`
		Outputs       []storedChannel `json:"outputs"`
	} `json:"vcom"`
	Panels []struct {
		Name    string   `json:"name"`
		Targets []Target `json:"targets"`
	} `json:"panels"`
	Resistors    []Resistor     `json:"resistors"`
	Options      Options        `json:"options"`
	Panel        *panel.Panel   `json:"panel,omitempty"`
	Program      *Program       `json:"program,omitempty"`
	CodesSupplyV *float64       `json:"codes_supply_v,omitempty"`
	Measured     *Measurement   `json:"measured,omitempty"`
	Flicker      *Flicker       `json:"flicker,omitempty"`
	Findings     []Finding      `json:"findings,omitempty"`
	Kept         *[]KeptFinding `json:"kept_findings,omitempty"`
}

type storedChannel struct {
	Label       string   `json:"label"`
	Chip        int      `json:"chip"`
	Pin         string   `json:"pin"`
	Used        *bool    `json:"used"`
	Code        *float64 `json:"code"`
	TargetV     *float64 `json:"target_v"`
	CurrentMA   *float64 `json:"current_ma"`
	ToleranceMV *float64 `json:"tolerance_mv"`
}

// Record returns the least JSON from which [ParseSaved] and [Check] give this Result again,
// but for its picture and spread: a record goes to the vendor, and holds nothing of the panel.
// Of the kept findings it has only the codes, since a message may quote the user's files.
func (r *Result) Record() ([]byte, error) {
	if err := r.whole(); err != nil {
		return nil, err
	}
	whole, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	var s stored
	if err := json.Unmarshal(whole, &s); err != nil {
		return nil, err
	}
	s.Conditions, s.Panel, s.Measured, s.Findings, s.Program = nil, nil, nil, nil, nil
	s.Flicker = nil
	for i := range num.Or(s.Kept, nil) {
		(*s.Kept)[i].Message = ""
	}
	if s.Options.MinYieldPct != nil { // without the yield that replaced it, this limit would be judged by another rule
		s.Options.SpecMV = nil
	}
	s.Options.Spread, s.Options.MinYieldPct, s.Options.SpecDeltaL = false, nil, nil
	return json.Marshal(s)
}

// Limits of a saved design. An empty element costs three bytes in the file and a hundred in memory.
const maxSavedValues, maxSavedList = 200_000, 1000

// ParseSaved reads the JSON of a Result, in UTF-8. Errors begin with name.
func ParseSaved(name string, data []byte) (*Saved, error) {
	if bytes.Count(data, []byte(",")) > maxSavedValues {
		return nil, fmt.Errorf("%s: more than %d values, which is the limit for a saved design", name, maxSavedValues)
	}
	var s stored
	err := json.Unmarshal(data, &s)
	if s.FormatVersion != nil && *s.FormatVersion > FormatVersion {
		return nil, fmt.Errorf("%s: format_version %d is newer than the %d that this tapgen reads; upgrade tapgen",
			name, *s.FormatVersion, FormatVersion)
	}
	if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("%s:%d: damaged JSON: %w", name, textenc.LineAt(string(data), int(bad.Offset)), err)
	}
	if bad, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && bad.Field != "" {
		return nil, fmt.Errorf("%s:%d: %s cannot be a JSON %s",
			name, textenc.LineAt(string(data), int(bad.Offset)), bad.Field, bad.Value)
	}
	if _, whole := errors.AsType[*json.UnmarshalTypeError](err); err != nil && !whole {
		return nil, fmt.Errorf("%s: its panel is damaged: %w", name, err)
	}
	if err != nil || !s.isOneDesign() {
		return nil, fmt.Errorf("%s: not the JSON result of one design, which has format_version 1, part, supply_v and channels", name)
	}
	if len(s.Channels) > maxSavedList || len(s.Panels) > maxSavedList || len(s.Resistors) > maxSavedList {
		return nil, fmt.Errorf("%s: more than %d channels, panels or resistors, which is the limit", name, maxSavedList)
	}
	saved := &Saved{Part: s.Part, Options: s.Options, Settings: Settings{Name: name, Fingerprint: s.Fingerprint,
		Resistors: s.Resistors}}
	saved.Settings.SupplyV, saved.Settings.SupplyFrom = s.SupplyV, s.supplyOrigin()
	o := &saved.Options
	saved.Settings.CodesSupplyV, saved.Bus, saved.VCOMFrom = s.CodesSupplyV, s.Program.Options(), FromFile
	if o.VCOMV != nil && (s.VCOM == nil || s.VCOM.From != FromFile) {
		saved.VCOMFrom = Given
	}
	o.Panel, saved.Fixed = s.Panel, Options{VregV: o.VregV, RefHV: o.RefHV, RefLV: o.RefLV, RefH2V: o.RefH2V,
		RefL2V: o.RefL2V}
	o.SupplyV, o.VregV, o.RefHV, o.RefLV, o.RefH2V, o.RefL2V = s.SupplyV, nil, nil, nil, nil, nil
	if err := cmp.Or(o.Validate(), s.readReferences(saved), s.readChannels(saved), s.readHistory(saved)); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return saved, nil
}

func (s stored) isOneDesign() bool {
	hasVersion := num.Or(s.FormatVersion, 0) >= 1
	hasDesign := s.Part != "" && s.SupplyV != nil && len(s.Channels) > 0
	return hasVersion && hasDesign
}

// supplyOrigin also serves files without supply_from. A form of the first release cannot tell the
// default from an AVDD row of the same value, and counts as the default.
func (s stored) supplyOrigin() Origin {
	from := s.SupplyFrom
	if from == "" && len(s.Conditions) > 0 {
		from = Origin(s.Conditions[0].Origin)
	}
	switch {
	case s.Options.SupplyV != nil && from != Default && from != FromFile:
		return Given
	case *s.SupplyV == defaultSupplyV && (from == Default || from == ""):
		return Default
	}
	return FromFile
}

// lastingCodes are the findings to keep from a file that is older than kept_findings.
var lastingCodes = map[string]Subject{
	"input": AboutDesign, "picture-moved": AboutTargets, "stray-reading": AboutPanel, "references-move": AboutSettings,
}

func (s stored) readHistory(saved *Saved) error {
	h := History{Findings: num.Or(s.Kept, nil), Measurement: s.Measured, Flicker: s.Flicker}
	if s.Kept == nil {
		for _, f := range s.Findings {
			if about, lasts := lastingCodes[f.Code]; lasts {
				h.Findings = append(h.Findings, KeptFinding{Finding: f, About: about})
			}
		}
	}
	if len(h.Findings) > maxSavedList {
		return fmt.Errorf("more than %d findings, which is the limit", maxSavedList)
	}
	for _, k := range h.Findings {
		if err := k.validate(); err != nil {
			return err
		}
	}
	if len(h.Findings) > 0 || h.Measurement != nil || h.Flicker != nil {
		saved.Options.History = &h
	}
	return nil
}

// Stated returns the options without a supply that was only the default, so that a table of
// targets can still give one.
func (s Saved) Stated() Options {
	if s.Settings.SupplyFrom == Default && num.Or(s.Options.SupplyV, 0) == defaultSupplyV {
		s.Options.SupplyV = nil
	}
	return s.Options
}

func (s stored) readReferences(saved *Saved) error {
	var refs []tap.Reference
	for _, c := range s.Chips {
		if c.RefHV == nil || c.RefLV == nil {
			return errors.New("an entry of chips lacks refh_v or refl_v")
		}
		refs = append(refs, tap.Reference{LowV: *c.RefLV, HighV: *c.RefHV})
	}
	if refs == nil {
		return errors.New("chips is missing")
	}
	if reg := s.Regulator; reg != nil && reg.VregV != nil && *reg.VregV != refs[0].HighV {
		return fmt.Errorf("regulator.vreg_v is %s but chips[0].refh_v is %s; the file was edited, and the two must agree",
			show.Volts(*reg.VregV), show.Volts(refs[0].HighV))
	}
	saved.Settings.References = refs
	return nil
}

func (s stored) readChannels(saved *Saved) error {
	table, channels := Table{Name: saved.Settings.Name}, s.Channels
	for _, c := range channels {
		if c.TargetV != nil {
			table.Targets = append(table.Targets, Target{Label: cmp.Or(c.Label, c.Pin), Volts: *c.TargetV,
				CurrentMA: c.CurrentMA, ToleranceMV: c.ToleranceMV})
		}
	}
	if s.VCOM != nil {
		channels, saved.Options.VCOMV = append(channels, s.VCOM.Outputs...), s.VCOM.TargetV
	}
	for _, c := range channels {
		if c.Pin == "" || c.Code == nil {
			return fmt.Errorf("channel %s lacks pin or code", show.Quote(cmp.Or(c.Pin, c.Label)))
		}
		if *c.Code != math.Trunc(*c.Code) || math.Abs(*c.Code) > math.MaxInt32 {
			return fmt.Errorf("%s has code %s; allowed: a whole number on the ladder", c.Pin, show.Number(*c.Code))
		}
		othersHaveTargets := table.Targets != nil
		unused := c.TargetV == nil && (othersHaveTargets || !num.Or(c.Used, true))
		saved.Settings.Outputs = append(saved.Settings.Outputs,
			Setting{Label: c.Label, Pin: c.Pin, Chip: c.Chip, Code: int(*c.Code), Unused: unused, CurrentMA: c.CurrentMA})
	}
	for _, p := range s.Panels {
		saved.Tables = append(saved.Tables, Table{Name: p.Name, Targets: p.Targets})
	}
	if saved.Tables == nil && table.Targets != nil {
		saved.Tables = []Table{table}
	}
	if s.VCOM == nil || saved.Tables == nil {
		return nil
	}
	saved.Tables[0].VCOM2V = s.VCOM.SecondTargetV
	if len(s.VCOM.Outputs) > 1 {
		saved.Tables[0].VCOM2V = s.VCOM.Outputs[1].TargetV
	}
	return nil
}

package project

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/render/report"
	"github.com/tapgen/tapgen/internal/stamp"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
)

// This file saves a design whole, as JSON. An option is read from one key only, so an edit of that key counts.

// A Saved design is a result, and under one more key the rest of its project.
type Saved struct {
	*design.Result
	Project extras `json:"project,omitzero"`
}

// extras is what a project has beyond a result's own keys.
type extras struct {
	Options    []stamp.Value `json:"options,omitempty"`
	Tables     []tableExtras `json:"tables,omitempty"`
	Driver     *panel.Driver `json:"driver,omitempty"` // that waits for a ramp to be tuned
	Parts      []*part.Part  `json:"parts,omitempty"`  // that are not built in
	OtherParts []PartOptions `json:"other_parts,omitempty"`
	// RampNotes say which rows and columns of the measured ramp the user chose.
	RampNotes []string `json:"ramp_notes,omitempty"`
}

// tableExtras are a table's rails, where they are not the design's, and what its targets do not show.
type tableExtras struct {
	SupplyV       *float64   `json:"supply_v,omitempty"`
	LowestSupplyV *float64   `json:"lowest_supply_v,omitempty"`
	VCOMV         *float64   `json:"vcom_v,omitempty"`
	VCOM2V        *float64   `json:"vcom2_v,omitempty"`
	Relative      []relative `json:"relative_targets,omitempty"`
	Notes         []string   `json:"notes,omitempty"` // the reader's
}

// A relative target is Share × supply + OffsetV.
type relative struct {
	Label   string  `json:"label"`
	Share   float64 `json:"share"`
	OffsetV float64 `json:"offset_v"`
}

// Saved returns the design as it is written.
func (d *Design) Saved() Saved {
	e := extras{Parts: d.project.userParts(), OtherParts: d.project.optionsOfOtherParts(d.Part)}
	if len(e.Parts) == 0 {
		e.Parts = nil
	}
	e.Options = d.values.List(func(o *option.Option) bool { return o.Saved() && !d.resultHas(o) })
	e.Driver = d.project.WaitingDriver()
	if d.Measured != nil {
		e.RampNotes = d.project.rampNotes
	}
	for _, t := range d.project.Targets {
		e.Tables = append(e.Tables, d.extrasOf(t))
	}
	if !slices.ContainsFunc(e.Tables, tableExtras.saysMore) {
		e.Tables = nil
	}
	return Saved{d.withSavedRails(), e}
}

// withSavedRails repeats a saved design's supply and VCOM among the options, where programs have always
// found them. The keys supply_from and vcom.from still tell that they were a table's.
func (d *Design) withSavedRails() *design.Result {
	r := *d.Result
	if d.project.IsSaved() && r.SupplyFrom == design.FromFile {
		r.Options.SupplyV = &r.SupplyV
	}
	if d.project.IsSaved() && r.VCOM != nil {
		r.Options.VCOMV = r.VCOM.TargetV
	}
	return &r
}

// JSON returns the saved design's bytes.
func (d *Design) JSON() ([]byte, error) { return report.JSON(d.Saved(), "") }

// resultHas reports whether one of the result's own keys saves the option.
func (d *Design) resultHas(o *option.Option) bool {
	_, inOptions := option.FieldOf(&d.values.Design, o)
	_, inPanel := option.FieldOf(&d.values.Panel, o)
	_, inProgram := option.FieldOf(&d.values.Bus, o)
	switch {
	case inPanel:
		return d.Panel != nil
	case inProgram:
		return d.Program != nil
	}
	return inOptions
}

func (d *Design) extrasOf(t read.TargetTable) (e tableExtras) {
	e.Notes, e.LowestSupplyV = t.Lasting, t.LowestSupplyV
	if d.SupplyFrom == design.Given {
		e.SupplyV = t.SupplyV
	}
	t = t.AtSupply(d.SupplyV)
	if inResult := d.VCOM != nil && d.VCOM.From == design.FromFile && d.Panels == nil; !inResult {
		e.VCOMV, e.VCOM2V = t.VCOMV, t.VCOM2V
	}
	for label, volts := range t.Voltages() {
		if share := t.Shares[label]; share != 0 {
			e.Relative = append(e.Relative, relative{label, share, num.Tidy(volts - share*t.AtSupplyV)})
		}
	}
	return e
}

func (e tableExtras) saysMore() bool {
	return cmp.Or(e.SupplyV, e.LowestSupplyV, e.VCOMV, e.VCOM2V) != nil || e.Relative != nil || e.Notes != nil
}

// restore is the inverse of extrasOf, but for the shares.
func (e tableExtras) restore(t *read.TargetTable) {
	t.SupplyV, t.VCOMV, t.VCOM2V = e.SupplyV, e.VCOMV, cmp.Or(t.VCOM2V, e.VCOM2V)
	t.Notes, t.Lasting, t.LowestSupplyV = e.Notes, e.Notes, e.LowestSupplyV
}

// restoreShares needs the table whole. A voltage that was edited in the file no longer follows the supply.
func (e tableExtras) restoreShares(t *read.TargetTable, supplyV float64) {
	for label, volts := range t.Voltages() {
		i := slices.IndexFunc(e.Relative, func(r relative) bool { return r.Label == label })
		if i < 0 || math.Abs(e.Relative[i].Share*supplyV+e.Relative[i].OffsetV-volts) > 1e-5 {
			continue
		}
		if t.Shares == nil {
			t.Shares, t.AtSupplyV = map[string]float64{}, supplyV
		}
		t.Shares[label] = e.Relative[i].Share
	}
}

func parseExtras(data []byte) (extras, error) {
	var saved struct {
		Project extras `json:"project"`
	}
	if data == nil {
		return saved.Project, nil
	}
	if err := json.Unmarshal(data, &saved); err != nil {
		return saved.Project, fmt.Errorf("its project is damaged: %w", err)
	}
	return saved.Project, nil
}

func (p *Project) takeExtras(e extras) error {
	const most = 1000
	if max(len(e.Options), len(e.Tables), len(e.Parts), len(e.OtherParts), len(e.RampNotes)) > most {
		return fmt.Errorf("its project has more than %d options, tables, parts or notes, which is the limit", most)
	}
	for _, saved := range e.Parts {
		if err := saved.Validate(); err != nil {
			return err
		}
		if slices.Contains(part.Names(), saved.Name) {
			return errors.New("its project redefines the built-in part " + saved.Name)
		}
	}
	if e.Driver != nil && p.panelFiles.driver == nil {
		if err := e.Driver.Validate(); err != nil {
			return err
		}
		p.panelFiles.driver = e.Driver
	}
	p.savedParts = e.Parts
	return cmp.Or(p.readOtherParts(e.OtherParts), p.File.setList(e.Options))
}

// Package report says what a result holds: as a doc.Document for people, and as JSON, CSV, bus
// data and netlists for programs. It selects and prints figures; it computes none.
package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
)

const none = "-"

// PartName returns the part's name as its maker writes it.
func PartName(r *design.Result) string { return strings.ToUpper(r.Part) }

// Design returns the whole report on one design.
func Design(r *design.Result) *doc.Document {
	d := &doc.Document{Title: PartName(r) + " design review", Stamp: PartName(r) + ", fingerprint " + r.Fingerprint}
	verdict(d.Section(""), r, true)
	settings(d.Section("Settings"), r)
	if r.Tune != nil {
		changes(d.Named(ChangesSection, "Changes"), r, asItIs)
	}
	if r.Lot != nil {
		lotSection(d.Named(LotSection, "Lot"), r.Lot)
	}
	if r.Trim != nil || len(r.Resistors) > 0 {
		trim(d.Section("External resistors"), r)
	}
	if r.Panels != nil {
		t := d.Section("Cost of sharing").Table("Panel", "Worst error, shared (mV)", "On its own (mV)", "Cost (mV)")
		for _, p := range r.Panels {
			t.Add(doc.Text(p.Name), doc.Number(p.MaxErrorMV, 2), doc.Number(p.OwnMaxErrorMV, 2), doc.Number(p.CostMV, 2).WithSign())
		}
	}
	if r.Alternatives != nil {
		alternatives(d.Section("Runners-up"), r)
	}
	if r.Regulator == nil && !r.Spec.FromSupply() {
		dividers(d.Named(DividerSection, "Reference divider"), r)
	}
	budgetSection(d.Named(BudgetSection, "Error budget"), r)
	outputBudgets(d.Named(OutputBudgetSection, "Error by output"), r)
	thermalSection(d.Named(ThermalSection, "Thermal"), r)
	if r.Picture != nil {
		picture(d.Named(PictureSection, "Picture"), r.Picture)
	}
	if r.Flicker != nil {
		flickerSection(d.Named(FlickerSection, "Flicker"), r.Flicker)
	}
	if r.Spread != nil {
		spreadSection(d.Named(SpreadSection, "Spread"), r)
	}
	findings(d.Named(FindingsSection, "Findings"), r.Findings, "")
	conditions(d.Section("Conditions"), r.Conditions)
	list(d, AssumptionsSection, "Assumptions and unknowns", r.Notes)
	list(d, InputSection, "Input", r.InputNotes)
	d.Charts = designCharts(r)
	return d
}

// CodeWord returns what the part's settings are called, for a table's head.
func CodeWord(r *design.Result) string {
	if r.Regulator != nil {
		return "Tap"
	}
	return "Code"
}

// pinName adds the chip if there are two.
func pinName(r *design.Result, c design.Channel) string {
	if len(r.Chips) > 1 {
		return fmt.Sprintf("%d:%s", c.Chip, c.Pin)
	}
	return c.Pin
}

// Label returns a channel's label, or marks it as a spare.
func Label(c design.Channel) string {
	if !c.Used {
		return "(unused)"
	}
	return c.Label
}

func references(s *doc.Section, r *design.Result) {
	if reg := r.Regulator; reg != nil {
		origin := ""
		if reg.R1Assumed {
			origin = " (assumed)"
		} else if reg.Series != "" {
			origin = " (" + reg.Series + " pair)"
		}
		s.Say("VREG %s    R1 %s%s    R2 %s    R2/R1 %s    step %.2f mV", show.Volts(reg.VregV), show.Ohms(reg.R1Ohm), origin,
			show.Ohms(reg.R2Ohm), show.Number(math.Round(reg.Ratio*1e4)/1e4), r.Chips[0].StepMV)
		if supplyMayBeLow(r) {
			s.Say("Fingerprint %s", r.Fingerprint)
			return
		}
		s.Say("Fingerprint %s. It needs %s ≥ %s; the headroom at the lowest supply is %s.", r.Fingerprint, r.Spec.Supply.Pin, neededSupply(r), show.Volts(reg.HeadroomV))
		return
	}
	for i, c := range r.Chips {
		at := ""
		if c.Address != nil {
			at = fmt.Sprintf(" at 0x%02X", *c.Address)
		}
		if r.Spec.FromSupply() {
			s.Say("Chip %d%s:    from ground to %s = %s    step %.2f mV", i, at, r.Spec.Supply.Pin, show.Volts(c.RefHV), c.StepMV)
			continue
		}
		s.Say("Chip %d%s:    REFH %s    REFL %s    step %.2f mV", i, at, show.Volts(c.RefHV), show.Volts(c.RefLV), c.StepMV)
	}
	s.Say("Fingerprint %s", r.Fingerprint)
}

func settings(s *doc.Section, r *design.Result) {
	references(s, r)
	outputs(s, r, asItIs)
	others(s, r)
}

func outputs(s *doc.Section, r *design.Result, fit func(label string) string) {
	tolerances := slices.ContainsFunc(r.Channels, func(c design.Channel) bool { return c.ToleranceMV != nil })
	heads := []string{"Label", "Pin", CodeWord(r), "Target (V)", "Output (V)", "Error (mV)"}
	if tolerances {
		heads = append(heads, "Tolerance (mV)")
	}
	if r.Resistors != nil {
		heads = append(heads, "Untrimmed (V)")
	}
	t := s.Table(heads...)
	for _, c := range r.Channels {
		row := []doc.Cell{doc.Text(fit(Label(c))), doc.Text(pinName(r, c)), doc.Int(c.Code), doc.Maybe(c.TargetV, 4, none),
			doc.Number(c.OutputV, 4), doc.Maybe(c.ErrorMV, 2, none).WithSign()}
		if tolerances {
			row = append(row, doc.Maybe(c.ToleranceMV, 1, none))
		}
		if r.Resistors != nil {
			row = append(row, doc.Maybe(c.UntrimmedV, 4, none))
		}
		t.Add(row...)
	}
	if r.VCOM != nil {
		for _, o := range r.VCOM.Outputs {
			t.Add(doc.Text("VCOM"), doc.Text(o.Pin), doc.Int(o.Code), doc.Maybe(cmp.Or(o.TargetV, r.VCOM.TargetV), 4, none),
				doc.Number(o.OutputV, 4), doc.Maybe(o.ErrorMV, 2, none).WithSign())
		}
	}
}

// others says what other settings would give.
func others(s *doc.Section, r *design.Result) {
	if p := r.PlainRounding; p != nil {
		merged := ""
		if p.Merged > 0 {
			merged = fmt.Sprintf(", and merges %s", show.Count(p.Merged, "pair")+" of taps")
		}
		s.Say("Plain rounding at a round VREG of %s gives a worst error of %.2f mV (RMS %.2f mV)%s.", show.Volts(p.RefHV), p.MaxErrorMV, p.RMSErrorMV, merged)
	}
	if q := r.Quiet; q != nil {
		s.Say("{spares} quiet would cut the typical bias error from %.1f to %.1f mV, on other pins.", q.BiasMV, q.QuietBiasMV)
	}
	switch o := r.Optimum; {
	case o == nil:
	case o.Reached:
		s.Say("These settings are the optimum.")
	case o.MaxDeltaL != nil:
		s.Say("The best picture has a worst ΔL* of %.3f.", *o.MaxDeltaL)
	default:
		var refs []string
		for _, c := range o.Chips {
			refs = append(refs, span(r, c.RefLV, c.RefHV))
		}
		s.Say("The optimum, at %s, has a worst error of %.2f mV; these settings are %s mV from it, and differ from it in %s.",
			strings.Join(refs, " and "), o.MaxErrorMV, doc.Number(o.GapMV, 2).WithSign(), show.Count(o.CodesDiffer, strings.ToLower(CodeWord(r))))
	}
}

func span(r *design.Result, lowV, highV float64) string {
	if r.Regulator != nil {
		return "VREG " + show.Volts(highV)
	}
	return strings.TrimSuffix(show.Volts(lowV), " V") + " to " + show.Volts(highV)
}

func alternatives(s *doc.Section, r *design.Result) {
	t := s.Table("Chip", "References", "Worst (mV)", "RMS (mV)", fmt.Sprintf("%ss, from %s on", CodeWord(r), r.Channels[0].Pin))
	for _, a := range r.Alternatives {
		t.Add(doc.Int(a.Chip), doc.Text(span(r, a.RefLV, a.RefHV)), doc.Number(a.MaxErrorMV, 2), doc.Number(a.RMSErrorMV, 2),
			doc.Text(strings.Trim(fmt.Sprint(a.Codes), "[]")))
	}
}

func ohms(ohm float64) string {
	if ohm == 0 {
		return "a wire"
	}
	return show.Ohms(ohm)
}

func dividers(s *doc.Section, r *design.Result) {
	for i, c := range r.Chips {
		d := c.Divider
		if d == nil {
			s.Say("Chip %d: no divider from %s makes these references.", i, show.Volts(r.SupplyV))
			continue
		}
		pins := "pins that are assumed to draw nothing"
		if d.PinOhm != nil {
			pins = show.Ohms(*d.PinOhm) + " between the pins"
		}
		s.Say("Chip %d, in E96: %s from %s to REFH, %s from REFH to REFL, %s from REFL to ground.", i, ohms(d.TopOhm), r.Spec.Supply.Pin, ohms(d.MiddleOhm), ohms(d.BottomOhm))
		text := fmt.Sprintf("With %s that gives %.4f V and %.4f V, and moves the outputs by up to %.1f mV", pins, d.RefHV, d.RefLV, d.ShiftMV)
		if d.MaxErrorMV != nil {
			text += fmt.Sprintf(", for a worst nominal error of %.1f mV", *d.MaxErrorMV)
		}
		if d.LowPinShiftMV != nil {
			text += fmt.Sprintf(". At the pins' least resistance they move by up to %.1f mV", *d.LowPinShiftMV)
		}
		s.Say("%s.", text)
	}
}

func trimSummary(s *doc.Section, r *design.Result) {
	if t := r.Trim; t != nil {
		s.Say("With %s (%s), the worst error goes from %.1f mV to %.1f mV; the aim is %g mV.",
			show.Count(len(r.Resistors), "resistor"), t.Series, t.UntrimmedErrorMV, *r.MaxErrorMV, t.WithinMV)
	}
}

func trim(s *doc.Section, r *design.Result) {
	trimSummary(s, r)
	if len(r.Resistors) > 0 {
		t := s.Table("From", "To", "Resistor (Ω)")
		for _, res := range r.Resistors {
			t.Add(doc.Text(res.Pin), doc.Text(string(res.To)), doc.Number(res.Ohm, show.Decimals(res.Ohm, 0)))
		}
	}
	if r.Trim != nil {
		t := s.Table("If the string is", "String (Ω)", "Worst error (mV)", "Regulator load (mA)")
		for i, c := range r.Trim.Spread {
			t.Add(doc.Text([]string{"low", "typical", "high"}[i]), doc.Number(c.StringOhm, 0), doc.Number(c.MaxErrorMV, 1), doc.Number(c.LoadMA, 2))
		}
	}
}

func findings(s *doc.Section, list []design.Finding, prefix string) {
	if len(list) == 0 {
		s.Say("None.")
	}
	for _, f := range list {
		tone := doc.Caution
		if f.Severity == design.Error {
			tone = doc.Bad
		}
		s.Item(tone, fmt.Sprintf("%-9s", f.Severity), fmt.Sprintf("%s%s [%s]", prefix, f.Message, f.Code))
	}
}

func conditions(s *doc.Section, list []design.Condition) {
	t := s.Table()
	for _, c := range list {
		t.Add(doc.Text(say.Flag(c.Name)), doc.Text(c.Value), doc.Text(c.Origin))
	}
}

func list(d *doc.Document, id doc.ID, heading string, items []string) {
	if len(items) == 0 {
		return
	}
	s := d.Named(id, heading)
	for _, item := range items {
		s.Item(doc.Plain, "- ", item)
	}
}

// Package report says what a result holds: as a doc.Document for people, and as JSON, CSV, bus
// data and netlists for programs. It selects and prints figures; it computes none.
package report

import (
	"cmp"
	"fmt"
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
	s := d.Section("")
	verdict(s, r, true)
	heatFact(s, r)
	supplyFact(s, r)
	lowSupplyFact(s, r)
	s = d.Section("Settings")
	referenceFacts(s, r)
	outputs(s, r, asItIs)
	d.MainChartsAfter = len(d.Sections)
	findings(d.Named(FindingsSection, "Findings"), r.Findings, "")
	if hasOtherSettings(r) {
		otherSettings(d.Section("Other settings"), r)
	}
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
			t.Add(doc.Text(p.Name), doc.Number(p.MaxErrorMV, 2), doc.Number(p.OwnMaxErrorMV, 2),
				doc.Number(p.CostMV, 2).WithSign())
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
		picture(d.Named(PictureSection, "Gamma accuracy"), r.Picture)
	}
	if r.Flicker != nil {
		flickerSection(d.Named(FlickerSection, "Flicker"), r.Flicker)
	}
	if r.Spread != nil {
		spreadSection(d.Named(SpreadSection, "Part-to-part variation"), r)
	}
	conditions(d.Section("Conditions"), r.Conditions)
	list(d, AssumptionsSection, "Assumptions and unknowns", r.Notes)
	list(d, InputSection, "Input", r.InputNotes)
	d.Charts = designCharts(r)
	return d
}

func hasOtherSettings(r *design.Result) bool {
	return r.PlainRounding != nil || r.Optimum != nil || r.Quiet != nil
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

// Label returns a channel's label, or marks it as unused.
func Label(c design.Channel) string {
	if !c.Used {
		return "(unused)"
	}
	return c.Label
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

func span(r *design.Result, lowV, highV float64) string {
	if r.Regulator != nil {
		return "VREG " + show.Volts(highV)
	}
	return strings.TrimSuffix(show.Volts(lowV), " V") + " to " + show.Volts(highV)
}

func alternatives(s *doc.Section, r *design.Result) {
	t := s.Table("Chip", "References", "Worst (mV)", "RMS (mV)", fmt.Sprintf("%ss, from %s on", CodeWord(r),
		r.Channels[0].Pin))
	for _, a := range r.Alternatives {
		t.Add(doc.Int(a.Chip), doc.Text(span(r, a.RefLV, a.RefHV)), doc.Number(a.MaxErrorMV, 2), doc.Number(a.RMSErrorMV, 2),
			doc.Text(strings.Trim(fmt.Sprint(a.Codes), "[]")))
	}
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
		s.Say("Chip %d, in E96: %s. Rtop goes from %s to REFH, Rmid on to REFL, and Rbottom to ground.",
			i, dividerText(d), r.Spec.Supply.Pin)
		text := fmt.Sprintf("With %s that gives %.4f V and %.4f V, and moves the outputs by up to %.1f mV",
			pins, d.RefHV, d.RefLV, d.ShiftMV)
		if d.MaxErrorMV != nil {
			text += fmt.Sprintf(", for a worst nominal error of %.1f mV", *d.MaxErrorMV)
		}
		if d.LowPinShiftMV != nil {
			text += fmt.Sprintf(". At the pins' least resistance they move by up to %.1f mV", *d.LowPinShiftMV)
		}
		s.Say("%s.", text)
	}
}

func trim(s *doc.Section, r *design.Result) {
	trimFact(s, r)
	if len(r.Resistors) > 0 {
		t := s.Table("From", "To", "Resistor (Ω)")
		for _, res := range r.Resistors {
			t.Add(doc.Text(res.Pin), doc.Text(string(res.To)), doc.Number(res.Ohm, show.Decimals(res.Ohm, 0)))
		}
	}
	if r.Trim != nil {
		t := s.Table("If the string is", "String (Ω)", "Worst error (mV)", "Regulator load (mA)")
		for i, c := range r.Trim.Spread {
			t.Add(doc.Text([]string{"low", "typical", "high"}[i]), doc.Number(c.StringOhm, 0), doc.Number(c.MaxErrorMV, 1),
				doc.Number(c.LoadMA, 2))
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
		s.Blocks[len(s.Blocks)-1].Code = f.Code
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

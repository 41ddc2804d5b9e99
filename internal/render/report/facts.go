package report

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file writes the labelled figures under a verdict. A proviso stands once, beside its figure.

// GammaSummary returns the figures on gamma accuracy and on part-to-part variation.
func GammaSummary(r *design.Result) *doc.Document {
	d := &doc.Document{}
	s := d.Section("")
	gammaFacts(s, r)
	if r.Picture != nil && r.Tune == nil {
		toneFacts(s, r.Picture.Tone, r.Picture.FittedGamma, r.Picture.Contrast)
	}
	spreadFacts(s, r)
	return d
}

func gammaFacts(s *doc.Section, r *design.Result) {
	switch {
	case r.Tune != nil:
		tuneFacts(s, r)
	case r.Lot != nil:
		lotFacts(s, r)
	case r.Picture != nil:
		s.Fact("Worst ΔL*", "%s", lightnessError(r))
	}
}

func lightnessError(r *design.Result) string {
	p := r.Picture
	if p.RoundedDeltaL != nil {
		return fmt.Sprintf("%.3f at grey level %d. Ideal voltages: %.3f. Their nearest %ss: %.3f.",
			p.MaxDeltaL, p.WorstGrey, num.Or(p.FreeDeltaL, 0), strings.ToLower(CodeWord(r)), *p.RoundedDeltaL)
	}
	text := fmt.Sprintf("%.2f at grey level %d, with a perfect chip", p.MaxDeltaL, p.WorstGrey)
	if p.TargetsDeltaL != nil {
		text += fmt.Sprintf(". The exact targets: %.2f.", *p.TargetsDeltaL)
	}
	return text
}

// roundingFact is left out for an optimised gamma curve, whose targets are its own outputs.
func roundingFact(s *doc.Section, r *design.Result) {
	if r.MaxErrorMV == nil {
		return
	}
	const visibleMV = 0.005
	leftItsTargets := r.Holds && *r.MaxErrorMV >= visibleMV
	if r.Options.Objective != design.BestPicture || leftItsTargets {
		s.Fact("Nominal error", "%.2f mV worst, %.2f mV RMS, with a perfect chip", *r.MaxErrorMV, *r.RMSErrorMV)
	}
}

func accuracyFacts(s *doc.Section, r *design.Result) {
	a := r.Accuracy
	text := fmt.Sprintf("%s typical, %s worst case",
		millivolts(a.TypicalMV, a.TypicalAtLeast), millivolts(a.WorstMV, a.AtLeast))
	switch {
	case r.KnowsChip():
	case a.WorstMV >= 1:
		text += ". The chip's own accuracy is unknown"
	default:
		text = doc.Unknown
	}
	if len(a.Needs) > 0 {
		text += ". A complete value needs " + strings.Join(a.Needs, "; ") + "."
	}
	s.Fact("Real-chip error", "%s", text)
	switch {
	case a.GuaranteedMV == nil:
	case math.Floor(a.WorstMV) > math.Round(*a.GuaranteedMV):
		s.Fact("Guaranteed", "%.0f mV under the datasheet's test conditions. Yours differ: use the worst case.",
			*a.GuaranteedMV)
	default:
		s.MinorFact("Guaranteed", "%.0f mV, under the datasheet's test conditions", *a.GuaranteedMV)
	}
}

// millivolts rounds a lower bound down.
func millivolts(mv float64, atLeast bool) string {
	if atLeast {
		return fmt.Sprintf("≥ %.0f mV", math.Floor(mv))
	}
	return fmt.Sprintf("%.0f mV", mv)
}

// Typical returns how far a real chip is off.
func Typical(r *design.Result) string {
	if c := total(r.Accuracy.TypicalMV, r.Accuracy.TypicalAtLeast); c.Value != nil {
		return c.String() + " mV"
	}
	return doc.Unknown
}

// Junction returns a mounting's temperature, which must be known.
func Junction(h *design.Thermal, m design.Mounting) string {
	return strings.Replace(doc.Number(*m.TjC, 1).Bound(h.AtLeast).String(), "≥", "≥ ", 1) + " °C"
}

// junctions gives the chosen mounting, and the other ways to mount the same package. A title names the way after a comma.
func junctions(h *design.Thermal) string {
	chosen := h.Chosen()
	text := Junction(h, chosen) + " in the " + chosen.Title
	chosenPackage, _, _ := strings.Cut(chosen.Title, ", ")
	for _, m := range h.Mountings {
		itsPackage, way, _ := strings.Cut(m.Title, ", ")
		if !m.Chosen && itsPackage == chosenPackage && way != "" && m.TjC != nil {
			text += fmt.Sprintf(" (%s with the %s)", Junction(h, m), way)
		}
	}
	return text
}

func heatFact(s *doc.Section, r *design.Result) {
	h, m := r.Thermal, r.Thermal.Chosen()
	bound, ambient := "", show.Number(h.AmbientC)
	if h.AtLeast {
		bound = "≥ "
	}
	power := bound + watts(&h.PowerW)
	switch {
	case h.PowerW == 0:
		s.MinorFact("Dissipation", doc.Unknown)
	case m.TjC != nil:
		s.Fact("Junction", "%s; limit %g °C. That is from %s at %s °C ambient.", junctions(h), h.LimitC, power, ambient)
	case h.MaxThetaJA != nil:
		s.MinorFact("Dissipation", "%s. At %s °C, θJA must be under %.1f °C/W; give yours with {theta-ja}.",
			power, ambient, *h.MaxThetaJA)
	default:
		s.MinorFact("Dissipation", "%s", power)
	}
}

func supplyFact(s *doc.Section, r *design.Result) {
	if assumed := AssumedSupply(r); assumed != nil {
		s.Fact("Supply", "%s", say.Word(assumed, say.Flag))
		return
	}
	text := fmt.Sprintf("%s = %s V", r.Spec.Supply.Pin, show.Number(r.SupplyV))
	if tolerance := r.Options.SupplyTolPct; tolerance != nil {
		text += fmt.Sprintf(" ± %g %%", *tolerance)
	}
	if r.SupplyFrom == design.FromFile {
		text += ", from the file"
	}
	if reg := r.Regulator; reg != nil && !supplyMayBeLow(r) {
		text += fmt.Sprintf("; it must stay ≥ %s (margin %s, headroom %s)", neededSupply(r), supplyMargin(r), show.Volts(reg.HeadroomV))
	}
	s.Fact("Supply", "%s", text)
}

// supplyMargin is what is left beyond the supply's tolerance, rounded down.
func supplyMargin(r *design.Result) string {
	return fmt.Sprintf("%.1f %%", math.Floor(max(r.SupplyMarginPct()-num.Or(r.Options.SupplyTolPct, 0), 0)*10+1e-6)/10)
}

func lowSupplyFact(s *doc.Section, r *design.Result) {
	c := r.ToleranceCost
	if c == nil {
		return
	}
	cost := "finds no mask that holds"
	switch {
	case !c.Holds:
	case r.Options.Objective == design.BestPicture:
		cost = fmt.Sprintf("would cost ΔL* %.2f", max(*c.MaxDeltaL-r.Picture.MaxDeltaL, 0))
	default:
		cost = fmt.Sprintf("would cost %.1f mV of worst error", max(*c.MaxErrorMV-*r.MaxErrorMV, 0))
	}
	s.Fact("Low supply", "This mask fails below %s. {vdd-tol} %g %s.", neededSupply(r), c.SupplyTolPct, cost)
}

func referenceFacts(s *doc.Section, r *design.Result) {
	if r.Regulator != nil {
		regulatorFact(s, r)
	} else {
		chipFacts(s, r)
	}
	s.Fact("Fingerprint", "%s", r.Fingerprint)
}

func regulatorFact(s *doc.Section, r *design.Result) {
	reg, origin := r.Regulator, ""
	if reg.R1Assumed {
		origin = " (assumed)"
	} else if reg.Series != "" {
		origin = " (" + reg.Series + " pair)"
	}
	s.Fact("VREG", "%s; R1 %s%s, R2 %s, R2/R1 %s; step %.2f mV", show.Volts(reg.VregV), show.Ohms(reg.R1Ohm), origin,
		show.Ohms(reg.R2Ohm), show.Number(math.Round(reg.Ratio*1e3)/1e3), r.Chips[0].StepMV)
}

func chipFacts(s *doc.Section, r *design.Result) {
	for i, c := range r.Chips {
		label := fmt.Sprint("Chip ", i)
		if c.Address != nil {
			label += fmt.Sprintf(" at 0x%02X", *c.Address)
		}
		if r.Spec.FromSupply() {
			s.Fact(label, "from ground to %s = %s; step %.2f mV", r.Spec.Supply.Pin, show.Volts(c.RefHV), c.StepMV)
		} else {
			s.Fact(label, "REFH %s, REFL %s; step %.2f mV", show.Volts(c.RefHV), show.Volts(c.RefLV), c.StepMV)
		}
	}
}

func dividerFacts(s *doc.Section, r *design.Result) {
	for i, c := range r.Chips {
		if d := c.Divider; d != nil && r.Options.RefTolPct == nil {
			s.MinorFact(fmt.Sprint("Divider ", i), "%s (assumed, from %s)", dividerText(d), r.Spec.Supply.Pin)
		}
	}
}

func dividerText(d *design.Divider) string {
	return fmt.Sprintf("Rtop %s, Rmid %s, Rbottom %s", show.Ohms(d.TopOhm), show.Ohms(d.MiddleOhm), show.Ohms(d.BottomOhm))
}

func trimFact(s *doc.Section, r *design.Result) {
	if t := r.Trim; t != nil {
		s.Fact("Trim", "With %s (%s), the worst error goes from %.1f mV to %.1f mV; the aim is %g mV.",
			show.Count(len(r.Resistors), "resistor"), t.Series, t.UntrimmedErrorMV, *r.MaxErrorMV, t.WithinMV)
	}
}

func resistorsFact(s *doc.Section, r *design.Result) {
	var links []string
	for _, res := range r.Resistors {
		links = append(links, fmt.Sprintf("%s to %s %s", res.Pin, res.To, show.Ohms(res.Ohm)))
	}
	if links != nil {
		s.Fact("Resistors", "%s", strings.Join(links, ", "))
	}
}

func sharingFact(s *doc.Section, r *design.Result) {
	dearestFirst := func(a, b design.SharedPanel) int { return cmp.Compare(b.CostMV, a.CostMV) }
	var costs []string
	for _, p := range slices.SortedStableFunc(slices.Values(r.Panels), dearestFirst) {
		costs = append(costs, fmt.Sprintf("%s %+.2f mV", filepath.Base(p.Name), p.CostMV))
	}
	if costs != nil {
		s.Fact("Cost of sharing", "%s", show.List(costs, 4))
	}
}

// otherSettings says what other settings would give.
func otherSettings(s *doc.Section, r *design.Result) {
	if p := r.PlainRounding; p != nil {
		merged := ""
		if p.Merged > 0 {
			merged = fmt.Sprintf("; it merges %s of taps", show.Count(p.Merged, "pair"))
		}
		s.MinorFact("Plain rounding", "would give %.2f mV worst and %.2f mV RMS, at a round VREG of %s%s",
			p.MaxErrorMV, p.RMSErrorMV, show.Volts(p.RefHV), merged)
	}
	if q := r.Quiet; q != nil {
		s.MinorFact("Unused outputs", "{spares} quiet would cut the typical bias error from %.1f to %.1f mV, on other pins",
			q.BiasMV, q.QuietBiasMV)
	}
	switch o := r.Optimum; {
	case o == nil:
	case o.Reached:
		s.Fact("Optimum", "These settings are the optimum.")
	case o.MaxDeltaL != nil:
		s.Fact("Optimum", "ΔL* %.3f", *o.MaxDeltaL)
	default:
		var refs []string
		for _, c := range o.Chips {
			refs = append(refs, span(r, c.RefLV, c.RefHV))
		}
		s.Fact("Optimum", "%.2f mV worst, at %s. These settings are %s mV from it, and differ in %s.", o.MaxErrorMV,
			strings.Join(refs, " and "), doc.Number(o.GapMV, 2).WithSign(),
			show.Count(o.CodesDiffer, strings.ToLower(CodeWord(r))))
	}
}

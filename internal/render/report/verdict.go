package report

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file writes the first lines of every report on a design.

// Tally counts a result's findings in words.
func Tally(r *design.Result) string {
	var parts []string
	for _, s := range []design.Severity{design.Error, design.Warning} {
		if n := r.Count(s); n > 0 {
			parts = append(parts, show.Count(n, string(s)))
		}
	}
	if parts == nil {
		return "no findings"
	}
	return strings.Join(parts, ", ")
}

func headline(s *doc.Section, r *design.Result) {
	word, tone := "HOLDS", doc.Good
	if !r.Holds {
		word, tone = "FAILS", doc.Bad
	} else if len(r.Findings) > 0 {
		tone = doc.Caution
	}
	subject := PartName(r)
	if len(r.Chips) > 1 {
		subject = fmt.Sprintf("%d × %s", len(r.Chips), subject)
	}
	if r.Panels != nil {
		subject += fmt.Sprintf(" shared by %d panels", len(r.Panels))
	} else if r.Source != "" {
		subject += " for " + filepath.Base(r.Source)
	} else if r.Options.Objective == design.BestPicture {
		subject += " for the best picture"
	}
	s.Item(tone, "", fmt.Sprintf("%s: %s, with %s.", word, subject, Tally(r)))
	if r.Sent != nil {
		s.Say("%s", r.Sent.Message)
	}
	if assumed := AssumedSupply(r); assumed != nil {
		s.Item(doc.Caution, "", say.Word(assumed, say.Flag))
	}
}

// neededSupply is rounded up to the millivolt.
func neededSupply(r *design.Result) string { return show.Volts(math.Ceil(r.MinSupplyV*1e3-1e-6) / 1e3) }

// supplyMayBeLow reports whether a finding may ask for a higher supply than the settings alone need. Only
// its voltage is worth knowing then.
func supplyMayBeLow(r *design.Result) bool {
	return slices.ContainsFunc(r.Findings, func(f design.Finding) bool {
		return slices.Contains([]string{"supply", "headroom", "reference-range", "output-range", "out-of-reach"}, f.Code)
	})
}

// AssumedSupply returns the notice that the supply is only the default, or nil if it is known.
func AssumedSupply(r *design.Result) error {
	if r.SupplyFrom != design.Default {
		return nil
	}
	if r.Spec.FromSupply() {
		return say.Errorf("%s assumed %s V, and every output scales with it. Give your board's with {vdd}.", r.Spec.Supply.Pin, show.Number(r.SupplyV))
	}
	if !r.Holds && supplyMayBeLow(r) {
		return say.Errorf("%s assumed %s V. Give your board's with {vdd}.", r.Spec.Supply.Pin, show.Number(r.SupplyV))
	}
	what := "these settings need"
	if r.Regulator != nil {
		what = "this mask needs"
	}
	return say.Errorf("%s assumed %s V; %s %[1]s ≥ %[4]s. Give your board's with {vdd}.", r.Spec.Supply.Pin, show.Number(r.SupplyV), what, neededSupply(r))
}

func verdict(s *doc.Section, r *design.Result, firstError bool) {
	if headline(s, r); !r.Holds && firstError {
		s.Say("%s", r.Findings[0].Message)
	}
	if m := r.Measured; m != nil && m.OfThisDesign {
		s.Say("Worst lightness error as measured: ΔL* %.2f.", m.MaxDeltaL)
	}
	pictureVerdict(s, r)
	flickerSummary(s, r)
	if r.MaxErrorMV != nil && (r.Options.Objective != design.BestPicture || r.Holds && *r.MaxErrorMV >= 0.005) {
		s.Say("Worst nominal error %.2f mV (RMS %.2f mV). That is not the accuracy of a real chip.", *r.MaxErrorMV, *r.RMSErrorMV)
	}
	accuracy(s, r)
	spreadSummary(s, r)
}

func accuracy(s *doc.Section, r *design.Result) {
	a := r.Accuracy
	text := fmt.Sprintf("A real chip is off by %s typically, and by %s in the worst case.", show.Millivolts(a.TypicalMV, a.TypicalAtLeast), show.Millivolts(a.WorstMV, a.AtLeast))
	if !r.KnowsChip() {
		text = "The accuracy of this part is unknown."
		if a.WorstMV >= 1 {
			text += fmt.Sprintf(" From the known terms alone: ≥ %.0f mV typically, and ≥ %.0f mV in the worst case.",
				math.Floor(a.TypicalMV), math.Floor(a.WorstMV))
		}
	}
	s.Say("%s", text)
	if len(a.Needs) > 0 {
		s.Say("A full figure needs %s.", strings.Join(a.Needs, "; "))
	}
	switch {
	case a.GuaranteedMV == nil:
	case math.Floor(a.WorstMV) > math.Round(*a.GuaranteedMV):
		s.Say("Design to that worst case: the datasheet's lower %.0f mV holds only under its own test conditions.", *a.GuaranteedMV)
	default:
		s.Say("The datasheet guarantees %.0f mV under its own test conditions.", *a.GuaranteedMV)
	}
}

// Typical returns how far a real chip is off.
func Typical(r *design.Result) string {
	if c := total(r.Accuracy.TypicalMV, r.Accuracy.TypicalAtLeast); c.Value != nil {
		return c.String() + " mV"
	}
	return doc.Unknown
}

// PictureSummary returns the lines of the verdict that are about the picture and the spread.
func PictureSummary(r *design.Result) *doc.Document {
	d := &doc.Document{}
	s := d.Section("")
	if pictureVerdict(s, r); r.Picture != nil && r.Tune == nil {
		s.Say("%s", toneSummary(r.Picture.Tone, r.Picture.FittedGamma, r.Picture.Contrast))
	}
	spreadSummary(s, r)
	return d
}

func pictureVerdict(s *doc.Section, r *design.Result) {
	switch {
	case r.Tune != nil:
		tuneSummary(s, r)
	case r.Lot != nil:
		lotSummary(s, r)
	case r.Picture != nil:
		s.Say("%s.", lightnessError(r.Picture))
	}
}

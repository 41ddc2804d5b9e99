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
		subject += " for the optimised gamma curve"
	}
	s.Item(tone, "", fmt.Sprintf("%s: %s, with %s.", word, subject, Tally(r)))
	if r.Sent != nil {
		s.Say("%s", r.Sent.Message)
	}
	if r.Holds && slices.ContainsFunc(r.Findings, MissesOwnLimit) {
		s.Fact("Your limit", "is missed by some panels; see the warning.")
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
		return say.Errorf("%s assumed %s V, and every output scales with it. Give your board's with {vdd}.",
			r.Spec.Supply.Pin, show.Number(r.SupplyV))
	}
	if !r.Holds && supplyMayBeLow(r) {
		return say.Errorf("%s assumed %s V. Give your board's with {vdd}.", r.Spec.Supply.Pin, show.Number(r.SupplyV))
	}
	what := "these settings need"
	if r.Regulator != nil {
		what = "this mask needs"
	}
	return say.Errorf("%s assumed %s V; %s %[1]s ≥ %[4]s (margin %[5]s). Set {vdd}.",
		r.Spec.Supply.Pin, show.Number(r.SupplyV), what, neededSupply(r), supplyMargin(r))
}

func verdict(s *doc.Section, r *design.Result, firstError bool) {
	headline(s, r)
	if !r.Holds && firstError {
		s.Say("%s", r.Findings[0].Message)
	}
	if m := r.Measured; m != nil && m.OfThisDesign {
		s.Fact("Measured ΔL*", "%.2f at the worst grey level", m.MaxDeltaL)
	}
	gammaFacts(s, r)
	flickerFacts(s, r)
	roundingFact(s, r)
	accuracyFacts(s, r)
	spreadFacts(s, r)
}

package report

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// Comparison returns the parts side by side.
func Comparison(c *design.Comparison) *doc.Document {
	first := c.Parts[0]
	d := &doc.Document{Title: "Mask against programmable", Stamp: "Parts compared at " + show.Volts(first.SupplyV)}
	d.Section("").Say("Every part solved for %s. ≥ means at least: a figure in that total is unknown.", filepath.Base(first.Source))
	heads := []string{""}
	for _, r := range c.Parts {
		heads = append(heads, PartName(r))
	}
	g := grid{d.Section("Parts").Table(heads...), c.Parts}
	g.designRows()
	g.factRows()
	if c.Costs.Prices != nil || c.Costs.MaskCost != nil || c.Costs.Volume != nil {
		g.costRows(c)
	}
	s := d.Section("Findings")
	for _, r := range c.Parts {
		if len(r.Findings) > 0 {
			findings(s, r.Findings, PartName(r)+": ")
		}
	}
	if s.Blocks == nil {
		s.Say("None.")
	}
	conditions(d.Section("Conditions"), commonConditions(c))
	list(d, "Assumptions and unknowns", partNotes(c.Parts))
	list(d, "Input", first.InputNotes)
	d.Section("Recommendation").Say("%s", c.Recommendation)
	d.Charts = comparisonCharts(c.Parts)
	return d
}

type grid struct {
	table *doc.Table
	parts []*design.Result
}

func (g grid) fact(name string, cell func(r *design.Result) doc.Cell) {
	row := []doc.Cell{doc.Text(name)}
	for _, r := range g.parts {
		row = append(row, cell(r))
	}
	g.table.Add(row...)
}

// figure is a row that only a part with a design has.
func (g grid) figure(name string, cell func(r *design.Result) doc.Cell) {
	g.fact(name, func(r *design.Result) doc.Cell {
		if len(r.Chips) == 0 {
			return doc.Text(none)
		}
		return cell(r)
	})
}

func (g grid) designRows() {
	type result = *design.Result
	g.fact("Verdict", func(r result) doc.Cell { return doc.Text(verdictWord(r)) })
	g.fact("Limits broken", func(r result) doc.Cell { return doc.Text(findingCodes(r, design.Error)) })
	g.figure("Chips needed", func(r result) doc.Cell { return doc.Int(len(r.Chips)) })
	g.figure("Step (mV)", func(r result) doc.Cell {
		return doc.Number(max(r.Chips[0].StepMV, r.Chips[len(r.Chips)-1].StepMV), 2)
	})
	g.figure("Rounding, worst (mV)", func(r result) doc.Cell { return doc.Number(*r.MaxErrorMV, 2) })
	g.figure("Rounding, RMS (mV)", func(r result) doc.Cell { return doc.Number(*r.RMSErrorMV, 2) })
	g.figure("Total, typical (mV)", func(r result) doc.Cell { return doc.Number(r.Accuracy.TypicalMV, 1).Bound(r.Accuracy.AtLeast) })
	g.figure("Total, worst case (mV)", func(r result) doc.Cell { return doc.Number(r.Accuracy.WorstMV, 1).Bound(r.Accuracy.AtLeast) })
	g.figure("Shape, worst case (mV)", func(r result) doc.Cell {
		return doc.Number(r.Accuracy.Shape.WorstMV, 1).Bound(lacks(r.Accuracy.Terms, budget.Shape))
	})
	if slices.ContainsFunc(g.parts, func(r result) bool { return r.Picture != nil }) {
		g.figure("Worst ΔL*", func(r result) doc.Cell { return doc.Number(r.Picture.MaxDeltaL, 2) })
		g.figure("Greys merged", func(r result) doc.Cell { return doc.Int(len(r.Picture.Merged)) })
		g.figure("Greys reversed", func(r result) doc.Cell { return doc.Int(len(r.Picture.Reversed)) })
		g.figure("Imbalance (mV)", func(r result) doc.Cell { return doc.Number(r.Picture.MaxImbalanceMV, 1) })
	}
	g.figure("Dissipation (W)", func(r result) doc.Cell { return doc.Number(r.Thermal.PowerW, 3).Bound(r.Thermal.AtLeast) })
	g.figure("Junction (°C)", func(r result) doc.Cell {
		return doc.Maybe(r.Thermal.Chosen().TjC, 1, doc.Unknown).Bound(r.Thermal.AtLeast)
	})
	g.figure("Largest θJA (°C/W)", func(r result) doc.Cell { return doc.Maybe(r.Thermal.MaxThetaJA, 1, none) })
	g.figure("Fingerprint", func(r result) doc.Cell { return doc.Text(r.Fingerprint) })
}

func (g grid) factRows() {
	g.fact("Ambient range (°C)", func(r *design.Result) doc.Cell { return doc.Text(specText(r.Spec.Thermal.AmbientC)) })
	g.fact("VCOM outputs", func(r *design.Result) doc.Cell { return doc.Int(vcomCount(r.Spec)) })
	g.fact("Bus", func(r *design.Result) doc.Cell { return doc.Text(busName(r.Spec)) })
	g.fact("Programmed at power-up", func(r *design.Result) doc.Cell { return doc.Text(atPowerUp(r.Spec)) })
	g.fact("Life cycle", func(r *design.Result) doc.Cell { return doc.Text(lifeCycle(r.Spec)) })
}

func (g grid) costRows(c *design.Comparison) {
	cost := func(r *design.Result) design.PartCost { return c.PartCosts[slices.Index(c.Parts, r)] }
	g.figure("Cost per panel", func(r *design.Result) doc.Cell {
		if each := cost(r).PerPanel; each != nil {
			return doc.Number(*each, show.Decimals(*each, 2))
		}
		return doc.Text(doc.Unknown)
	})
	g.figure("Total cost", func(r *design.Result) doc.Cell { return doc.Maybe(cost(r).Total, 2, doc.Unknown) })
	g.figure("Mask breaks even at", func(r *design.Result) doc.Cell {
		switch own := cost(r); {
		case r.Spec.Mask != nil:
			return doc.Text(none)
		case own.MaskNeverPays:
			return doc.Text("never")
		case own.BreakEvenVolume != nil:
			return doc.Int(*own.BreakEvenVolume)
		}
		return doc.Text(doc.Unknown)
	})
}

func verdictWord(r *design.Result) string {
	if r.Holds {
		return "holds"
	}
	return "FAILS"
}

// findingCodes lists the codes of the findings of the given severities, each once.
func findingCodes(r *design.Result, severities ...design.Severity) string {
	var codes []string
	for _, f := range r.Findings {
		if slices.Contains(severities, f.Severity) && !slices.Contains(codes, f.Code) {
			codes = append(codes, f.Code)
		}
	}
	if codes == nil {
		return "none"
	}
	return strings.Join(codes, " ")
}

// commonConditions lists each condition once, with the parts it holds for if not for all.
func commonConditions(c *design.Comparison) (list []design.Condition) {
	for _, r := range c.Parts {
		for _, own := range r.Conditions {
			if slices.ContainsFunc(c.Parts, func(o *design.Result) bool { return !slices.Contains(o.Conditions, own) }) {
				own.Origin = PartName(r) + ": " + own.Origin
			}
			if !slices.Contains(list, own) {
				list = append(list, own)
			}
		}
	}
	slices.SortStableFunc(list, func(a, b design.Condition) int { return strings.Compare(a.Name, b.Name) })
	if c.Costs.MaskCost != nil {
		list = append(list, design.Condition{Name: "mask-cost", Value: show.Number(*c.Costs.MaskCost), Origin: "given"})
	}
	if c.Costs.Volume != nil {
		list = append(list, design.Condition{Name: "volume", Value: show.Count(*c.Costs.Volume, "panel"), Origin: "given"})
	}
	return list
}

// partNotes lists each note once, after the parts that have it.
func partNotes(parts []*design.Result) (list []string) {
	for _, r := range parts {
		for _, note := range r.Notes {
			var owners []string
			for _, o := range parts {
				if slices.Contains(o.Notes, note) {
					owners = append(owners, PartName(o))
				}
			}
			if owners[0] == PartName(r) {
				list = append(list, fmt.Sprintf("%s: %s", strings.Join(owners, ", "), note))
			}
		}
	}
	return list
}

func comparisonCharts(parts []*design.Result) []doc.Chart {
	rounding := doc.Chart{Title: "Rounding error", XLabel: "Part", YLabel: "Error (mV)",
		Series: []doc.Series{{Name: "RMS", Style: doc.Bars}, {Name: "Worst", Style: doc.Bars}}}
	total := doc.Chart{Title: "Total error of a real chip", XLabel: "Part (≥ is at least; left out if its accuracy is unknown)", YLabel: "Error (mV)",
		Series: []doc.Series{{Name: "Typical", Style: doc.Bars}, {Name: "Worst case", Style: doc.Bars}}}
	add := func(c *doc.Chart, name string, a, b float64) {
		c.Categories, c.Series[0].Y, c.Series[1].Y = append(c.Categories, name), append(c.Series[0].Y, a), append(c.Series[1].Y, b)
	}
	for _, r := range parts {
		if len(r.Chips) == 0 {
			continue
		}
		name := PartName(r)
		if add(&rounding, name, *r.RMSErrorMV, *r.MaxErrorMV); r.Accuracy.AtLeast {
			name += " ≥"
		}
		if slices.ContainsFunc(r.Accuracy.Terms, knownOfTheChip) {
			add(&total, name, r.Accuracy.TypicalMV, r.Accuracy.WorstMV)
		}
	}
	return slices.DeleteFunc([]doc.Chart{rounding, total}, func(c doc.Chart) bool { return c.Categories == nil })
}

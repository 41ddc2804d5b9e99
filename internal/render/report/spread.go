package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file reports on a simulated lot of chips.

// percent rounds a yield to whole per cent, but only all chips are 100 %.
func percent(share float64) float64 {
	if share < 1 {
		return min(math.Round(share*100), 99)
	}
	return 100
}

// intervalText is in per cent. Only an interval is written "a to b", so that nothing else is taken for one.
func intervalText(interval [2]float64) string {
	low, high := percent(interval[0]), percent(interval[1])
	if low == high {
		return fmt.Sprint(low)
	}
	return fmt.Sprint(low, " to ", high)
}

// yieldCell marks an upper bound, if an error of the chip is unknown.
func yieldCell(share *float64, atBest bool) doc.Cell {
	if share == nil {
		return doc.Text(none)
	}
	cell := doc.Number(percent(*share), 0)
	if atBest && *share >= 0.995 {
		cell = doc.Number(100, 0) // 99 would be no upper bound
	}
	cell.AtMost = atBest && *cell.Value > 0
	return cell
}

func intervalCell(interval *[2]float64) doc.Cell {
	if interval == nil {
		return doc.Text(none)
	}
	return doc.Text(intervalText(*interval))
}

const (
	twoReadings = "The yield takes the datasheet's typical figures as σ, and the 3σ yield takes its maxima as 3σ."
	onePanel    = "Panel-to-panel variation is not included: for that, tune with the ramps of several panels."
)

func yieldFact(s *doc.Section, r *design.Result, atBest string) {
	lot := r.Spread
	shown := func(share float64) float64 { return *yieldCell(&share, lot.AtBest).Value } // as the tables have it
	text := fmt.Sprintf("%g %% within %s%s", shown(*lot.Yield), lot.YieldOf, atBest)
	if lot.YieldInterval != nil {
		text += fmt.Sprintf(" (90 %% interval, from %s: %s %%)", show.Count(len(r.Lot.Units), "unit"), intervalText(*lot.YieldInterval))
	}
	text += "."
	if other := shown(num.Or(lot.ThreeSigmaYield, *lot.Yield)); other != shown(*lot.Yield) {
		text += fmt.Sprintf(" If the datasheet's maxima are 3σ, it is %g %%.", other)
	}
	if r.Picture != nil && r.Lot == nil {
		text += " " + onePanel
	}
	s.Fact("Yield", "%s", text)
}

func spreadFacts(s *doc.Section, r *design.Result) {
	lot := r.Spread
	if lot == nil {
		return
	}
	atBest := ""
	if lot.AtBest {
		atBest = ", at best"
	}
	within := fmt.Sprintf("%.0f mV", lot.ErrorMV.P95)
	if lot.DeltaL != nil {
		within += fmt.Sprintf(" and ΔL* %.2f", lot.DeltaL.P95)
	}
	s.Fact("Part to part", "95 %% of chips within %s%s (Monte Carlo, assumed model).%s", within, atBest, mainCauses(lot))
	if lot.Yield != nil {
		yieldFact(s, r, atBest)
	}
	if q := lot.ImbalanceMV; q != nil {
		s.MinorFact("Imbalance", "95 %% within %.0f mV, or %.0f mV with VCOM trimmed (flicker; not in the yield)",
			q.P95, lot.TrimmedImbalanceMV.P95)
	}
}

func mainCauses(lot *design.Spread) string {
	var causes []string
	for _, c := range lot.Causes[:min(len(lot.Causes), 2)] {
		causes = append(causes, c.Name)
	}
	if causes == nil {
		return ""
	}
	return " Mostly from " + show.And(causes) + "."
}

var lotHeads = []string{"Median (mV)", "95 % (mV)", "Median ΔL*", "95 % ΔL*", "Yield (%)", "3σ yield (%)"}

var imbalanceHeads = []string{"Imbalance, median (mV)", "95 % (mV)", "VCOM trimmed, median (mV)", "95 % (mV)"}

// quantileCells returns the median and the 95th percentile.
func quantileCells(q *design.Quantiles, decimals int, atLeast bool) []doc.Cell {
	if q == nil {
		return []doc.Cell{doc.Text(none), doc.Text(none)}
	}
	return []doc.Cell{doc.Number(q.Median, decimals).Bound(atLeast), doc.Number(q.P95, decimals).Bound(atLeast)}
}

func lotCells(l design.Lot, atBest bool) []doc.Cell {
	cells := slices.Concat(quantileCells(&l.ErrorMV, 1, atBest), quantileCells(l.DeltaL, 2, atBest))
	return append(cells, yieldCell(l.Yield, atBest), yieldCell(l.ThreeSigmaYield, atBest))
}

func imbalanceCells(l design.Lot, atBest bool) []doc.Cell {
	return slices.Concat(quantileCells(l.ImbalanceMV, 1, atBest), quantileCells(l.TrimmedImbalanceMV, 1, atBest))
}

// spreadTable has a row for each part as it is delivered, and one for it tuned.
func spreadTable(s *doc.Section, parts []result, heads []string, cells func(design.Lot, bool) []doc.Cell) {
	t := s.Table(append([]string{"Part", "Chips"}, heads...)...)
	for _, r := range parts {
		lot := r.Spread
		t.Add(append([]doc.Cell{doc.Text(PartName(r)), doc.Text("as delivered")}, cells(lot.Lot, lot.AtBest)...)...)
		if lot.Tuned != nil {
			t.Add(append([]doc.Cell{doc.Text(""), doc.Text("each tuned")}, cells(*lot.Tuned, lot.TunedAtBest)...)...)
		}
	}
}

func spreadTables(s *doc.Section, parts ...result) {
	lot := parts[0].Spread
	s.Say("The worst output and the worst grey level of each of %d simulated chips, with seed %d.", lot.Samples, lot.Seed)
	spreadTable(s, parts, lotHeads, lotCells)
	if lot.Yield != nil {
		s.Say(twoReadings)
	}
	if slices.ContainsFunc(parts, func(r result) bool { return r.Spread.Tuned != nil }) {
		s.Say("Tuning assumes a perfect meter, references with room for it, and a supply that does not drift: it removes all of the supply's tolerance.")
	}
	if lot.ImbalanceMV != nil {
		s.Say("The yield leaves out the imbalance of each chip's worst pair of outputs, which shows as flicker.")
		spreadTable(s, parts, imbalanceHeads, imbalanceCells)
	}
}

func spreadSection(s *doc.Section, r *design.Result) {
	spreadTables(s, r)
	if len(r.Spread.Causes) == 0 {
		return
	}
	t := s.Table("If only this varied", "95 % (mV)", "95 % ΔL*")
	for _, c := range r.Spread.Causes {
		t.Add(doc.Text(c.Name), doc.Number(c.ErrorMV, 1), doc.Maybe(c.DeltaL, 2, none))
	}
}

func spreadChart(r *design.Result) doc.Chart {
	band, nominal := doc.Series{Name: "90 % of chips", Style: doc.Band}, doc.Series{Name: "Nominal"}
	for _, l := range r.Spread.Band {
		band.X, band.Y, band.Low = append(band.X, float64(l.Grey)), append(band.Y, l.P95), append(band.Low, l.P5)
	}
	for _, l := range r.Picture.Levels {
		nominal.X, nominal.Y = append(nominal.X, float64(l.Grey)), append(nominal.Y, l.DeltaL)
	}
	return doc.Chart{ID: SpreadChart, Title: "Part-to-part variation (assumed model)",
		XLabel: "Grey level", YLabel: "ΔL*", Series: []doc.Series{band, nominal}}
}

package report

import (
	"fmt"
	"math"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file reports on a simulated lot of chips.

func lotText(l design.Lot) string {
	text := fmt.Sprintf("median %.0f mV, 95 %% within %.0f mV", l.ErrorMV.Median, l.ErrorMV.P95)
	if l.DeltaL != nil {
		text += fmt.Sprintf("; ΔL* %.2f and %.2f", l.DeltaL.Median, l.DeltaL.P95)
	}
	return text
}

// percent rounds a yield down, so that only all chips are 100 %.
func percent(share float64) float64 { return math.Floor(share*1e3+1e-9) / 10 }

func spreadSummary(s *doc.Section, r *design.Result) {
	lot := r.Spread
	if lot == nil {
		return
	}
	best := ""
	if lot.AtBest {
		best = ", at best"
	}
	text := fmt.Sprintf("Spread (an assumed model%s): %s.", best, lotText(lot.Lot))
	if lot.Yield != nil {
		text += fmt.Sprintf(" Yield %.1f %% within %s.", percent(*lot.Yield), lot.YieldOf)
	}
	var causes []string
	for _, c := range lot.Causes[:min(len(lot.Causes), 2)] {
		causes = append(causes, c.Name)
	}
	if causes != nil {
		text += " Mostly from " + show.And(causes) + "."
	}
	s.Say("%s", text)
}

var lotHeads = []string{"Median (mV)", "95 % (mV)", "Median ΔL*", "95 % ΔL*", "Yield (%)"}

func lotCells(l design.Lot, atBest bool) []doc.Cell {
	cells := []doc.Cell{doc.Number(l.ErrorMV.Median, 1).Bound(atBest), doc.Number(l.ErrorMV.P95, 1).Bound(atBest), doc.Text(none), doc.Text(none), doc.Text(none)}
	if l.DeltaL != nil {
		cells[2], cells[3] = doc.Number(l.DeltaL.Median, 2).Bound(atBest), doc.Number(l.DeltaL.P95, 2).Bound(atBest)
	}
	if l.Yield != nil {
		cells[4] = doc.Number(percent(*l.Yield), 1)
		cells[4].AtMost = atBest
	}
	return cells
}

func spreadSection(s *doc.Section, lot *design.Spread) {
	s.Say("The worst output and the worst grey level of each of %d simulated chips, with seed %d.", lot.Samples, lot.Seed)
	t := s.Table(append([]string{"Chips"}, lotHeads...)...)
	if t.Add(append([]doc.Cell{doc.Text("as delivered")}, lotCells(lot.Lot, lot.AtBest)...)...); lot.Tuned != nil {
		t.Add(append([]doc.Cell{doc.Text("each tuned")}, lotCells(*lot.Tuned, false)...)...)
	}
	if len(lot.Causes) > 0 {
		t = s.Table("If only this varied", "95 % (mV)", "95 % ΔL*")
	}
	for _, c := range lot.Causes {
		t.Add(doc.Text(c.Name), doc.Number(c.ErrorMV, 1), doc.Maybe(c.DeltaL, 2, none))
	}
}

func spreadComparison(s *doc.Section, c *design.Comparison) {
	s.Say("An assumed model of each chip's worst output and grey level. Tuning assumes a perfect meter, and references with room for it.")
	t := s.Table(append([]string{"Part", "Chips"}, lotHeads...)...)
	for _, r := range c.Parts {
		if lot := r.Spread; lot != nil {
			if t.Add(append([]doc.Cell{doc.Text(PartName(r)), doc.Text("as delivered")}, lotCells(lot.Lot, lot.AtBest)...)...); lot.Tuned != nil {
				t.Add(append([]doc.Cell{doc.Text(""), doc.Text("each tuned")}, lotCells(*lot.Tuned, false)...)...)
			}
		}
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
	return doc.Chart{ID: SpreadChart, Title: "Spread of real chips (assumed model)", XLabel: "Grey level", YLabel: "ΔL*", Series: []doc.Series{band, nominal}}
}

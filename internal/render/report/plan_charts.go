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

// This file draws the three plans: what they cost, and how accurate they are.

func costChart(c *design.Comparison) []doc.Chart {
	chart := doc.Chart{ID: CostChart, Title: "Cost per panel against volume", XLabel: "Panels built", YLabel: "Cost per panel"}
	volumes := plottedVolumes(c)
	for _, volume := range volumes {
		chart.Categories = append(chart.Categories, show.Short(volume))
	}
	if own := c.Costs.Volume; own != nil {
		chart.Marked, chart.XLabel = show.Short(float64(*own)), fmt.Sprintf("Panels built (yours: %d)", *own)
	}
	for _, p := range c.Plans[:headlinePlans(c)] {
		if !p.Holds || p.CostAt(c.Costs, 1) == nil {
			continue
		}
		line := doc.Series{Name: planLabel(p.PlanName)}
		for _, volume := range volumes {
			line.Y = append(line.Y, *p.CostAt(c.Costs, volume))
		}
		chart.Series = append(chart.Series, line)
	}
	if volumes == nil || chart.Series == nil {
		return nil
	}
	return []doc.Chart{chart}
}

// plottedVolumes are a factor apart. They lie about the user's volume, and reach past that at which the choice turns.
func plottedVolumes(c *design.Comparison) (volumes []float64) {
	const eachSide = 3
	var marks []float64
	if own := c.Costs.Volume; own != nil {
		marks = append(marks, float64(*own))
	}
	for _, t := range c.Turns {
		if t.Option == "volume" {
			marks = append(marks, t.At)
		}
	}
	if marks == nil {
		return nil
	}
	factor := max(math.Ceil(math.Pow(1.2*slices.Max(marks)/slices.Min(marks), 1.0/eachSide)), 2)
	for step := -eachSide; step <= eachSide; step++ {
		if volume := marks[0] * math.Pow(factor, float64(step)); volume >= 1 {
			volumes = append(volumes, volume)
		}
	}
	return volumes
}

// planChart shows the simulated panels of each plan against the limit: in ΔL* if there is a panel, or else in mV.
func planChart(c *design.Comparison) []doc.Chart {
	first := c.Parts[0]
	chart, limit := barChart("Worst error of each plan", "Plan", "Error (mV)", "Half of the panels", "95 % of the panels"), first.Options.SpecMV
	if first.Panel != nil {
		chart.Title, chart.YLabel, limit = "Worst ΔL* of each plan", "ΔL*", first.Options.SpecDeltaL
	}
	chart.ID = PlansChart
	for _, p := range c.Plans[:headlinePlans(c)] {
		lot, atBest := rowOf(c, p).lot()
		if lot == nil {
			continue
		}
		q, name := num.Or(lot.DeltaL, lot.ErrorMV), planKind(p.PlanName)
		if atBest {
			name, chart.XLabel = name+" ≥", "Plan (≥ is at least)"
		}
		chart.Categories = append(chart.Categories, name)
		chart.Series[0].Y, chart.Series[1].Y = append(chart.Series[0].Y, q.Median), append(chart.Series[1].Y, q.P95)
	}
	if chart.Categories == nil {
		return nil
	}
	if limit != nil {
		chart.AddLimit("Your limit", func(int) float64 { return *limit })
	}
	return []doc.Chart{chart}
}

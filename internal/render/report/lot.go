package report

import (
	"cmp"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file reports on a lot of measured units.

func lotFacts(s *doc.Section, r *design.Result) {
	lot := r.Lot
	byError := func(a, b design.LotUnit) int { return cmp.Compare(a.MaxDeltaL, b.MaxDeltaL) }
	best, worst := slices.MinFunc(lot.Units, byError), slices.MaxFunc(lot.Units, byError)
	s.Fact("Lot of "+show.Count(len(lot.Units), "unit"), "ΔL* from %.2f (%s) to %.2f (%s), with a perfect chip",
		best.MaxDeltaL, shortened(best.Name), worst.MaxDeltaL, shortened(worst.Name))
	if c := lot.Costliest; c != nil {
		s.Fact("Limiting unit", "%s: leaving it out gains the most. The rest would reach ΔL* %.2f.", c.Name, c.WithoutDeltaL)
	}
}

func lotSection(s *doc.Section, lot *design.PanelLot) {
	t := s.Table("Unit", "ΔL* as measured", "ΔL* with this design", "At grey level")
	for _, u := range lot.Units {
		t.Add(doc.Text(u.Name), doc.Number(u.MeasuredDeltaL, 2), doc.Number(u.MaxDeltaL, 2), doc.Int(u.WorstGrey))
	}
}

// lotChart marks the costliest unit, or else the worst. It is empty for a result that was decoded from JSON.
func lotChart(r *design.Result) []doc.Chart {
	c := doc.Chart{ID: LotChart, Title: "Every unit of the lot, with this design", XLabel: "Grey level", YLabel: "ΔL*"}
	worst := slices.MaxFunc(r.Lot.Units, func(a, b design.LotUnit) int { return cmp.Compare(a.MaxDeltaL, b.MaxDeltaL) })
	markedUnit, marked := worst.Name, doc.Series{Name: "The worst unit"}
	if costliest := r.Lot.Costliest; costliest != nil {
		markedUnit, marked.Name = costliest.Name, "The limiting unit"
	}
	for _, u := range r.Lot.Units {
		line := doc.Series{Name: "Other units", Style: doc.Faint}
		for _, p := range u.Curve {
			line.X, line.Y = append(line.X, p.Grey), append(line.Y, p.DeltaL)
		}
		if u.Name == markedUnit {
			marked.X, marked.Y = line.X, line.Y
		} else {
			c.Series = append(c.Series, line)
		}
	}
	if marked.X == nil {
		return nil
	}
	c.Series = append(c.Series, marked)
	return []doc.Chart{c}
}

package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file writes what the report on a graded lot has beside its worst unit.

func isLot(g *design.Graded) bool { return len(g.Units) > 1 }

func lotVerdict(s *doc.Section, g *design.Graded) {
	failed, worst := 0, show.Text(g.Source)
	for _, u := range g.Units {
		if !u.Holds {
			failed++
		}
	}
	switch {
	case g.Specs == design.Specs{}:
		s.Say("Measured: %d units; the worst is %s. No limit was given ({spec-dl}, {spec-gamma}, {spec-contrast}).",
			len(g.Units), worst)
	case g.NoVerdict():
		s.Item(doc.Bad, "", fmt.Sprintf("NO VERDICT: %s, one of %d units, has readings of one level that disagree.",
			worst, len(g.Units)))
	case g.Holds:
		s.Item(doc.Good, "", fmt.Sprintf("HOLDS: all %d units meet %s. The worst is %s.", len(g.Units), specs(g), worst))
	default:
		s.Item(doc.Bad, "", fmt.Sprintf("FAILS: %d of %d units, against %s. The worst is %s.",
			failed, len(g.Units), specs(g), worst))
	}
}

// unitsTable keeps the worst units, if there is no room for all.
func unitsTable(s *doc.Section, g *design.Graded, mostRows int) {
	units := g.Units
	if len(units) > mostRows {
		units = slices.SortedStableFunc(slices.Values(units), worseFirst)[:mostRows]
	}
	hasLimit := g.Specs != design.Specs{}
	headers := []string{"Unit", "Worst ΔL*", "At level", "Gamma", "Contrast"}
	if hasLimit {
		headers = append(headers, "Verdict")
	}
	t := s.Table(headers...)
	for _, u := range units {
		row := []doc.Cell{doc.Text(u.Name), doc.Number(u.MaxDeltaL, 2), doc.Number(u.WorstLevel, levelDecimals(g)),
			doc.Maybe(u.FittedGamma, 2, none), doc.Maybe(u.Contrast, 0, none), doc.Text(unitVerdict(u))}
		t.Add(row[:len(headers)]...)
	}
	if len(units) < len(g.Units) {
		s.Item(doc.Plain, "", say.Sprintf("These are the worst %d units; {full} lists them all.", len(units)))
	}
}

func worseFirst(a, b design.GradedUnit) int {
	switch {
	case a.Holds == b.Holds:
		return cmp.Compare(b.MaxDeltaL, a.MaxDeltaL)
	case a.Holds:
		return 1
	}
	return -1
}

func unitVerdict(u design.GradedUnit) string {
	if u.Holds {
		return "holds"
	}
	return "fails: " + findingCodes(u.Findings, design.Error)
}

// otherUnits returns the lightness error of each unit but the worst.
func otherUnits(g *design.Graded) (lines []doc.Series) {
	top := g.Levels[len(g.Levels)-1]
	for _, u := range g.Units {
		if u.Name == g.Source || u.Grade == nil {
			continue
		}
		line, own := doc.Series{Name: "Other units", Style: doc.Faint}, u.Grade.Levels[len(u.Grade.Levels)-1]
		scale := (top.Grey / top.Signal) / (own.Grey / own.Signal) // its file may count the levels otherwise
		for _, l := range chartLevels(u.Grade.Levels) {
			line.X, line.Y = append(line.X, l.Grey*scale), append(line.Y, l.DeltaL)
		}
		lines = append(lines, line)
	}
	return lines
}

// lotRows are the levels of every unit, which are a lot again.
func lotRows(g *design.Graded) [][]string {
	isRelative := func(u design.GradedUnit) bool { return u.Grade != nil && !u.Grade.InNits }
	rows := [][]string{append([]string{"unit"}, levelHeaders(!slices.ContainsFunc(g.Units, isRelative))...)}
	for _, u := range g.Units {
		if u.Grade == nil {
			continue
		}
		for _, l := range u.Grade.Levels {
			rows = append(rows, append([]string{CellText(u.Name)}, levelCells(l)...))
		}
	}
	return rows
}

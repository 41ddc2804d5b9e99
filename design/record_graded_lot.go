package design

import (
	"slices"

	"github.com/tapgen/tapgen/panel"
)

// This file grades each unit of a lot.

// A GradedUnit is one unit of a lot whose ramps were graded.
type GradedUnit struct {
	Name        string    `json:"name"`
	Holds       bool      `json:"holds"`
	MaxDeltaL   float64   `json:"max_delta_l"`
	WorstLevel  float64   `json:"worst_level"`
	FittedGamma *float64  `json:"fitted_gamma"`
	Contrast    *float64  `json:"contrast"`
	Findings    []Finding `json:"findings"`
	// Grade has every level. It is nil in a unit that was decoded from JSON.
	Grade *panel.Grade `json:"-"`
}

// gradeLot returns the worst unit's grade, with a line for each unit and the warnings of all.
func (m Measurement) gradeLot() (*Graded, error) {
	var worst *Graded
	var units []GradedUnit
	for _, u := range m.Units {
		u.Name = u.Unit
		g, err := m.grade(u.Ramp, u.ReaderWarnings)
		if err != nil {
			return nil, err
		}
		units = append(units, GradedUnit{u.Unit, g.Holds, g.MaxDeltaL, g.WorstLevel, g.FittedGamma, g.Contrast,
			g.Findings, new(g.Grade)})
		if worst == nil || g.isWorseThan(worst) {
			worst = g
		}
	}
	worst.Units, worst.Findings = units, lotFindings(units, worst)
	return worst, nil
}

// lotFindings has the worst unit's first. What is said of every unit is said once, without a name.
func lotFindings(units []GradedUnit, worst *Graded) []Finding {
	owners := map[Finding]int{}
	for _, u := range units {
		for _, f := range u.Findings {
			owners[f]++
		}
	}
	all := []Finding{}
	add := func(name string, f Finding) {
		switch {
		case owners[f] < len(units) || f.Severity == Error:
			all = append(all, findings{f}.ofUnit(name)...)
		case !slices.Contains(all, f):
			all = append(all, f)
		}
	}
	for _, f := range worst.Findings {
		add(worst.Source, f)
	}
	for _, u := range units {
		for _, f := range u.Findings {
			if u.Name != worst.Source && f.Severity != Error {
				add(u.Name, f)
			}
		}
	}
	return all
}

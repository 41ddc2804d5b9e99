package panel

import (
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/greys"
)

// This file warns of a V-T curve that does not pass through its own points.

// warnings judges the points that the design uses in L*, since a small error in the dark is a large one to the eye.
func (m *model) warnings() []string {
	var stray Point
	worst := 0.0
	for _, p := range m.pointsFromWhite(min(m.blackV, m.whiteV), max(m.blackV, m.whiteV)) {
		if off := greys.Apart(m.Cell.Light(p.Volts), p.Light, m.white); off > worst {
			stray, worst = p, off
		}
	}
	turn, turns := m.darkTurn()
	switch {
	case worst > greys.StrayDeltaL && turns:
		return []string{say.Sprintf("the V-T curve turns back at %g V, so the design may be off by ΔL* %.1f, and greys may reverse; give {v-black} %[1]g with {vt}", turn.Volts, worst)}
	case m.Cell.strayOfRange > strayWarning:
		return []string{m.Cell.strayText() + "; check that row"}
	case worst > greys.StrayDeltaL:
		return []string{fmt.Sprintf("the V-T point %g at %g V is ΔL* %.1f away from the monotonic curve; check that row",
			stray.Light, stray.Volts, worst)}
	}
	return []string{}
}

// pointsFromWhite returns those between two voltages, with the mean of the readings at each voltage.
func (m *model) pointsFromWhite(lowV, highV float64) (used []Point) {
	readings := 0.0
	for _, p := range m.Cell.points {
		last := len(used) - 1
		switch {
		case p.Volts < lowV, p.Volts > highV:
		case last >= 0 && used[last].Volts == p.Volts:
			readings++
			used[last].Light += (p.Light - used[last].Light) / readings
		default:
			used, readings = append(used, p), 1
		}
	}
	if m.whiteV > m.blackV {
		slices.Reverse(used)
	}
	return used
}

// darkTurn returns the first point near black after which the curve gets brighter again.
func (m *model) darkTurn() (darkest Point, turns bool) {
	const nearBlack = 0.1 // of white
	for i, p := range m.pointsFromWhite(m.Cell.minV, m.Cell.maxV) {
		if i == 0 || p.Light < darkest.Light {
			darkest = p
		}
		if darkest.Light < nearBlack*m.white && greys.Apart(p.Light, darkest.Light, m.white) > greys.StrayDeltaL {
			return darkest, true
		}
	}
	return darkest, false
}

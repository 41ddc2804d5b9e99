package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/panel"
)

// This file says what a design shows on each unit of a lot.

// lotOf returns nil for a single panel.
func lotOf(p panel.Panel, pictures []*panel.Picture) (*PanelLot, error) {
	units := p.Lot()
	if len(units) == 0 {
		return nil, nil
	}
	const doubt = 0.05
	lot := &PanelLot{ProvenYield: math.Pow(doubt, 1/float64(len(units)))}
	for i, u := range units {
		measured, err := p.Grade(u.Measured.Ramp)
		if err != nil {
			return nil, fmt.Errorf("its unit %s: %w", u.Name, err)
		}
		pic := pictures[i]
		unit := LotUnit{Name: u.Name, MaxDeltaL: pic.MaxDeltaL, WorstGrey: pic.WorstGrey, MeasuredDeltaL: measured.MaxDeltaL}
		for grey, l := range pic.Levels {
			if isPlotted(grey, p.Driver.Greys) || grey == pic.WorstGrey {
				unit.Curve = append(unit.Curve, Point{Grey: float64(grey), DeltaL: l.DeltaL})
			}
		}
		lot.Units = append(lot.Units, unit)
	}
	return lot, nil
}

// isPlotted picks some 64 levels, and every pin.
func isPlotted(grey int, pins []int) bool {
	levels := pins[len(pins)-1] + 1
	return grey%max(levels/64, 1) == 0 || slices.Contains(pins, grey)
}

// nameCostliest searches again without each of the units that fare worst. Only one that binds the optimum
// can cost anything, and as a rule there are two: the brightest and the darkest at one level.
func (b bestPicture) nameCostliest(lot *PanelLot, a *aim) {
	if lot == nil || len(lot.Units) < 2 || b.volts == nil {
		return
	}
	const mostSuspects = 4
	suspects := make([]int, len(lot.Units))
	for i := range suspects {
		suspects[i] = i
	}
	slices.SortStableFunc(suspects, func(x,
		y int) int {
		return cmp.Compare(lot.Units[y].MaxDeltaL, lot.Units[x].MaxDeltaL)
	})
	without := make([]CostliestUnit, min(len(suspects), mostSuspects))
	_ = inParallel(len(without), stage{}, func(i int) error {
		// the lot's own codes meet the rules
		codes, _ := a.scale.Without(suspects[i]).BestCodes(b.rules, b.families, b.deltaL)
		without[i] = CostliestUnit{lot.Units[suspects[i]].Name, codes.Worst}
		return nil
	})
	lot.Costliest = new(slices.MinFunc(without,
		func(x, y CostliestUnit) int { return cmp.Compare(x.WithoutDeltaL, y.WithoutDeltaL) }))
}

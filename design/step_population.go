package design

import (
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/calc/spread"
)

// This file puts the simulated chips on the panels that will be built. The design was fitted to the measured units,
// so their own yield would be too high.

// A population draws those panels for one run.
type population struct {
	*spread.Population
	unitErrs   [][]float64 // of each measured unit, with a perfect chip
	difference []float64   // of the last panel, from the mean
}

func (b *simulation) isOfLot() bool { return b.scale != nil && b.scale.Cells() > 1 }

// newPopulation returns nil unless the panel is a lot.
func (b *simulation) newPopulation(r run) *population {
	if !b.isOfLot() {
		return nil
	}
	p := &population{difference: make([]float64, len(b.errs))}
	for unit := range b.scale.Cells() {
		perfect := &sample{unit: unit, aimV: b.nominalV, errorMV: make([]float64, len(b.used))}
		if r.tuned {
			perfect.aimV = b.tuneToV[unit]
		}
		b.deltaL(perfect)
		p.unitErrs = append(p.unitErrs, slices.Clone(b.errs))
	}
	p.Population = spread.NewPopulation(p.unitErrs, uint64(r.seed))
	return p
}

// replace takes the errors of a chip on a measured unit, and puts a new panel's own errors in place of the unit's.
func (p *population) replace(unit int, errs []float64) (worst float64) {
	p.Draw(p.difference)
	mean, own := p.Mean(), p.unitErrs[unit]
	for grey := range errs {
		errs[grey] += mean[grey] + p.difference[grey] - own[grey]
		if size := math.Abs(errs[grey]); size > worst {
			worst = size
		}
	}
	return worst
}

// yieldInterval says how far a lot's yield may be from its estimate, since only some units were measured.
func (b *simulation) yieldInterval(r run, yield float64) *[2]float64 {
	switch {
	case !b.isOfLot():
		return nil
	case b.specDeltaL == nil: // the panels have no part in it
		return &[2]float64{yield, yield}
	}
	var from *population
	var panels []spread.Panel // those whose chip meets the limit in mV
	r.samples, r.progress = min(r.samples, 1000), stage{}
	b.each(r, func(s *sample) {
		b.deltaL(s)
		from = s.population
		if b.isGood(s, 0) {
			panels = append(panels, spread.Panel{Errors: slices.Clone(b.errs), Difference: slices.Clone(from.difference)})
		}
	})
	shares, goodChips := from.Interval(panels, b.plottedLevels(), *b.specDeltaL), float64(len(panels))/float64(r.samples)
	return &[2]float64{min(num.Tidy(shares[0]*goodChips), yield), max(num.Tidy(shares[1]*goodChips), yield)}
}

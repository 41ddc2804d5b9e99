package design_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
)

// This file measures tuning and yields on the panels of unmodelled_test.go. With -v and -panels it prints the
// figures of docs/performance.md.

// A tally counts how often a range contains the truth.
type tally struct{ below, above, all float64 }

func (t *tally) add(truth float64, within [2]float64) {
	t.all++
	switch {
	case truth < within[0]:
		t.below++
	case truth > within[1]:
		t.above++
	}
}

func (t tally) share() float64 { return 1 - (t.below+t.above)/t.all }

func (t tally) String() string {
	return fmt.Sprintf("%.0f %% of %g (%g below, %g above)", 100*t.share(), t.all, t.below, t.above)
}

// twoRounds returns how far the true ΔL* of the second design is above the best.
func (u *testUnit) twoRounds(t *testing.T, ranges *[2]tally) float64 {
	volts := u.prototype()
	trial := design.Trial{Voltages: tableOf(volts...), NormallyWhite: u.normallyWhite()}
	for round := range ranges {
		trial.Ramp = u.measure("ramp", volts)
		r, err := design.Tune(u.options(), trial)
		if err != nil {
			t.Fatalf("%v, round %d: %v", u.panelType, round+1, err)
		}
		volts, trial = outputsOf(r), design.Trial{Design: r, Was: r.Panel}
		ranges[round].add(u.deltaL(volts), r.Tune.ExpectedRange)
	}
	return u.deltaL(volts) - u.best(volts)
}

func TestTwoRoundsOnPanelsThatWereNotModelled(t *testing.T) {
	t.Parallel()
	var ranges [2]tally
	for kind, ladder := range ladderKinds {
		for _, chip := range []string{"exact", "real"} {
			var gaps []float64
			for seed := range cmp.Or(*panels, testtool.Size[uint64](1, 9)) {
				u := newPanelType(2*seed+seed/9+uint64(1000*kind), ladder).newUnit()
				if chip == "real" {
					u.withRealChip()
				}
				gaps = append(gaps, u.twoRounds(t, &ranges))
			}
			t.Logf("%s ladder, %s chip: above the best by %.2f on average, %.2f at worst", ladder, chip, stat.Mean(gaps, nil), slices.Max(gaps))
			if len(gaps) > 1 && stat.Mean(gaps, nil) > 0.2 || slices.Max(gaps) > 0.6 {
				t.Errorf("%s ladder, %s chip: %.2f", ladder, chip, gaps)
			}
		}
	}
	t.Logf("the range contains the truth in round 1: %v; in round 2: %v", ranges[0], ranges[1])
	if min(ranges[0].share(), ranges[1].share()) < testtool.Size(0.6, 0.8) {
		t.Errorf("the ranges are too narrow: %v", ranges)
	}
}

func TestAWrongGuessAtThePolarityIsNeverSilent(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Sample([]uint64{9, 1, 3, 6, 7, 13}, 3, 0) { // 9 favours the wrong way by odds of 19
		p := newPanelType(seed, "built-in gamma")
		u, volts := p.newUnit().withRealChip(), p.prototype()
		r := must(design.Tune(p.options(), design.Trial{Voltages: tableOf(volts...), Ramp: u.measure("ramp", volts)}))
		if r.Tune.NormallyWhite != *p.normallyWhite() && !strings.Contains(findingCodes(r), "polarity-guess") {
			t.Errorf("%v: %v", p, r.Findings)
		}
	}
}

func TestTheDriversResistancesRemoveTheDoubtAboutItsLadder(t *testing.T) {
	t.Parallel()
	p := newPanelType(1, "built-in gamma")
	volts, o := p.prototype(), p.options()
	trial := design.Trial{Voltages: tableOf(volts...), Ramp: p.newUnit().measure("ramp", volts), NormallyWhite: p.normallyWhite()}
	pinsOnly := must(design.Tune(o, trial)).Tune
	o.Panel.Driver.StepOhms = p.ohms
	known := must(design.Tune(o, trial)).Tune
	width := func(t *design.TuneReport) float64 { return t.ExpectedRange[1] - t.ExpectedRange[0] }
	if !pinsOnly.LadderInDoubt || known.LadderInDoubt || width(known) > width(pinsOnly)/2 {
		t.Errorf("with the pins only: %+v; with the resistances: %+v", pinsOnly.ExpectedRange, known.ExpectedRange)
	}
}

func TestACellPastItsPeakIsNamed(t *testing.T) {
	t.Parallel()
	for ladder, units := range map[string]int{"even": 1, "built-in gamma": 3} { // the second has only white past the peak
		p := newPanelType(2, ladder) // IPS
		volts := p.prototype()
		volts[0], volts[len(volts)-1] = 7+1.6*p.thresholdV, 7-1.6*p.thresholdV
		trial := design.Trial{Voltages: tableOf(volts...), NormallyWhite: p.normallyWhite()}
		u := p.newUnit()
		for i := range units {
			u = p.newUnit()
			trial.Units = append(trial.Units, u.measure(fmt.Sprint("unit ", i), volts))
		}
		o := p.options()
		r := must(design.Tune(o, trial))
		found, all := findingCodes(r), u.luminances(outputsOf(r))
		if !strings.Contains(found, "past-peak") || strings.Contains(found, "stray-reading") || all[len(all)-1] < 0.99*slices.Max(all) {
			t.Errorf("%d units: %s; white is %.1f of %.1f", units, found, all[len(all)-1], slices.Max(all))
		}
		o.Panel.WhiteV = new(1.6 * p.thresholdV)
		if _, err := design.Tune(o, trial); !strings.Contains(fmt.Sprint(err), "past its peak") {
			t.Errorf("%d units, with white given: %v", units, err)
		}
	}
}

// tunedLot tunes a prototype once, and then a lot that is measured with that design.
func (p *panelType) tunedLot(t *testing.T, units int, hasRealChips bool) *design.Result {
	volts := p.prototype()
	trial := design.Trial{Voltages: tableOf(volts...), NormallyWhite: p.normallyWhite(), Ramp: p.newUnit().measure("first", volts)}
	first := must(design.Tune(p.options(), trial))
	trial = design.Trial{Design: first, Was: first.Panel}
	for i := range units {
		u := p.newUnit()
		if hasRealChips {
			u.withRealChip()
		}
		trial.Units = append(trial.Units, u.measure(fmt.Sprint("unit ", i), outputsOf(first)))
	}
	r, err := design.Tune(p.options(), trial)
	if err != nil {
		t.Fatalf("%v: %v", p, err)
	}
	return r
}

// builtDeltaL returns the errors of many new panels, in order. Each output of their chips is off by a deviation of 5 mV.
func (p *panelType) builtDeltaL(volts []float64) (all []float64) {
	for range 300 {
		u := p.newUnit()
		for range volts {
			u.offsetV = append(u.offsetV, 0.005*p.rng.NormFloat64())
		}
		all = append(all, u.deltaL(volts))
	}
	slices.Sort(all)
	return all
}

// lotWithin simulates the chips of builtDeltaL for a design.
func lotWithin(r *design.Result, limit float64) design.Lot {
	o, part := r.Options, *r.Spec
	part.Errors = slices.Clone(part.Errors[:1])
	part.Errors[0].Typical = new(5.0)
	o.Part, o.Panel, o.SpecDeltaL, o.Spread, o.Samples = &part, r.Panel, &limit, true, 1000
	return must(design.Solve(o)).Spread.Lot
}

// yields returns the bias of the estimates, and how the intervals fare, at limits that 70 to 95 % of the panels meet.
func yields(t *testing.T, lots uint64, units int, hasRealChips bool) (bias, width float64, intervals tally) {
	var misses, widths []float64
	for seed := range lots {
		p := newPanelType(seed+uint64(1000*units), ladderKinds[(seed+seed/3)%3])
		r := p.tunedLot(t, units, hasRealChips)
		built := p.builtDeltaL(outputsOf(r))
		for _, truth := range []float64{0.7, 0.85, 0.95} {
			lot := lotWithin(r, built[int(truth*float64(len(built)))])
			intervals.add(truth, *lot.YieldInterval)
			misses, widths = append(misses, *lot.Yield-truth), append(widths, lot.YieldInterval[1]-lot.YieldInterval[0])
		}
	}
	return stat.Mean(misses, nil), stat.Mean(widths, nil), intervals
}

// No lot may be refused, though each unit has a real chip of its own.
func TestTheYieldIsThatOfThePanelsThatWillBeBuilt(t *testing.T) {
	t.Parallel()
	var all tally
	lots := cmp.Or(*panels, testtool.Size[uint64](1, 3))
	for _, units := range testtool.Sample([]int{5, 8, 20}, 3, 0) {
		for _, chips := range []string{"exact", "real"} {
			bias, width, intervals := yields(t, lots, units, chips == "real")
			t.Logf("%d units, %s chips: bias %+.1f points; the interval is %.0f points wide, and contains the truth in %v",
				units, chips, 100*bias, 100*width, intervals)
			if chance := 0.6 / math.Sqrt(float64(lots)*float64(units)); math.Abs(bias) > 0.04+chance {
				t.Errorf("%d units, %s chips: the bias is %.2f", units, chips, bias)
			}
			all = tally{all.below + intervals.below, all.above + intervals.above, all.all + intervals.all}
		}
	}
	if chance := 0.7 / math.Sqrt(all.all); all.share() < 0.85-chance {
		t.Errorf("the intervals contain the truth in %v", all)
	}
}

func TestASecondRoundThatFitsTheOtherPolarityNamesIt(t *testing.T) {
	t.Parallel()
	p := newPanelType(1, "built-in gamma") // TN
	u, volts := p.newUnit(), p.prototype()
	wrong := must(design.Tune(p.options(), design.Trial{Voltages: tableOf(volts...), Ramp: u.measure("first", volts), NormallyWhite: new(false)}))
	_, err := design.Tune(p.options(), design.Trial{Design: wrong, Was: wrong.Panel, Ramp: u.measure("second", outputsOf(wrong))})
	if !strings.Contains(fmt.Sprint(err), "fits one that is normally white") {
		t.Error(err)
	}
}

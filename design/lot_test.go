package design_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
)

// A lotRig is simulated units of one type of panel, on one driver.
type lotRig []*rig

// newLotRig spreads the thresholds by 30 mV and the slopes by 3 %.
func newLotRig(seed uint64, units int, bend float64) (lot lotRig) {
	usual := newRig(seed, bend)
	for range units {
		unit, shiftV, slope := *usual, 0.03*usual.rng.NormFloat64(), 1+0.03*usual.rng.NormFloat64()
		const middleV = 2.7
		unit.light = func(v float64) float64 { return usual.light(middleV + slope*(v-middleV-shiftV)) }
		lot = append(lot, &unit)
	}
	return lot
}

func (lot lotRig) measure(volts []float64) (ramps []panel.Ramp) {
	for i, unit := range lot {
		ramp := unit.measure(volts)
		ramp.Name = fmt.Sprintf("unit-%d.csv", i+1)
		ramps = append(ramps, ramp)
	}
	return ramps
}

func (lot lotRig) deltaL(volts []float64) (worst float64) {
	for _, unit := range lot {
		worst = max(worst, unit.deltaL(volts))
	}
	return worst
}

// best is what the ideal voltages give on the true units.
func (lot lotRig) best() float64 {
	p := lot[0].truePanel()
	p.Learnt = &panel.Learnt{}
	for _, unit := range lot {
		p.Learnt.Units = append(p.Learnt.Units, panel.Unit{Cell: unit.truePanel().Cell})
	}
	return must(p.Curve()).MaxDeltaL
}

// tuned returns the lot's design, from ramps of a prototype that is far off.
func (lot lotRig) tuned(o design.Options) *design.Result {
	volts := lot[0].start()
	return must(design.Tune(o, design.Trial{Voltages: tableOf(volts...), Units: lot.measure(volts)}))
}

func TestALotComesNearItsBestVoltages(t *testing.T) {
	t.Parallel()
	for name, tune := range map[string]func(seed uint64) (lotRig, *design.Result){
		"from a wrong prototype": func(seed uint64) (lotRig, *design.Result) {
			lot := newLotRig(seed, 8, 0)
			return lot, lot.tuned(tuneOptions())
		},
		"on a bent ladder, after two rounds on one unit": func(seed uint64) (lotRig, *design.Result) {
			lot := newLotRig(seed, 8, 0.5)
			_, last := lot[0].tune(t, 2)
			trial := design.Trial{Design: last, Was: last.Panel, Units: lot.measure(outputsOf(last))}
			return lot, must(design.Tune(tuneOptions(), trial))
		},
	} {
		var gaps, surprises []float64
		for seed := range panelCount() / 2 {
			lot, r := tune(seed)
			truth := lot.deltaL(outputsOf(r))
			gaps, surprises = append(gaps, truth-lot.best()), append(surprises, math.Abs(truth-r.Picture.MaxDeltaL))
		}
		mean, worst := stat.Mean(gaps, nil), slices.Max(gaps)
		t.Logf("%s: mean %.3f, worst %.3f; the expected ΔL* is off by up to %.3f", name, mean, worst, slices.Max(surprises))
		if mean > 0.2 || worst > 0.4 || slices.Max(surprises) > 0.4 {
			t.Errorf("%s: %.2f, %.2f", name, gaps, surprises)
		}
	}
}

// shiftedCell is a logistic curve whose threshold and slope are a little off the usual.
func shiftedCell(rng *rand.Rand, steep float64) *panel.Cell {
	middleV, slope := 2.7+0.15*rng.NormFloat64(), steep*(1+0.1*rng.NormFloat64())
	var points []panel.Point
	for v := 0.0; v <= 6; v += 0.25 {
		points = append(points, panel.Point{Volts: v, Light: 0.002 + 1/(1+math.Exp(-slope*(v-middleV)))})
	}
	return must(panel.FitCell(points))
}

// smallLot has three or four pins, and a DAC coarse enough to try every code.
func smallLot(seed uint64) (design.Options, part.Ladder) {
	rng := rand.New(rand.NewPCG(21, seed))
	p := panel.Panel{BlackV: new(1.0), WhiteV: new(4.6), CenterV: new(6.0), Learnt: &panel.Learnt{}}
	p.Driver.Greys = [][]int{{0, 6, 15}, {0, 3, 9, 15}}[seed%2]
	steep := 2.0
	if seed%4 >= 2 {
		p.BlackV, p.WhiteV, steep = p.WhiteV, p.BlackV, -steep
	}
	ramp := panel.Ramp{Top: 2, Readings: []panel.Reading{{Level: 0, Light: 1}, {Level: 1, Light: 9}, {Level: 2, Light: 50}}}
	for i := range 2 + rng.IntN(4) {
		unit := panel.Unit{Name: fmt.Sprint(i), Cell: shiftedCell(rng, steep), Measured: panel.Round{Ramp: ramp}}
		p.Learnt.Units = append(p.Learnt.Units, unit)
	}
	p.Cell = p.Learnt.Units[0].Cell
	coarse := chip("el5625")
	coarse.Ladder.Steps, coarse.Ladder.MaxCode = 64, 63
	return design.Options{Part: coarse, Panel: &p, RefLV: new(0.5), RefHV: new(11.5 + rng.Float64())}, coarse.Ladder
}

func TestALotsDesignEqualsAnExhaustiveSearch(t *testing.T) {
	t.Parallel()
	for seed := range testtool.Size[uint64](8, 40) {
		o, ladder := smallLot(seed)
		r := must(design.Solve(o))
		want := exhaustivePicture(*o.Panel, *o.RefLV, *o.RefHV, ladder, 0.05, 15.9)
		worst := slices.MaxFunc(r.Lot.Units, func(a, b design.LotUnit) int { return cmp.Compare(a.MaxDeltaL, b.MaxDeltaL) })
		if math.Abs(r.Picture.MaxDeltaL-want) > 1e-5 || worst.MaxDeltaL != r.Picture.MaxDeltaL {
			t.Errorf("lot %d: ΔL* %g and %g, but the best is %g", seed, r.Picture.MaxDeltaL, worst.MaxDeltaL, want)
		}
	}
}

func TestTheCostliestUnitIsTheOneWhoseRemovalGainsMost(t *testing.T) {
	t.Parallel()
	for seed := range testtool.Size[uint64](1, 4) {
		o := tuneOptions()
		o.RefLV, o.RefHV = new(0.5), new(14.0)
		r := newLotRig(seed, 6, 0).tuned(o)
		best := design.CostliestUnit{WithoutDeltaL: math.Inf(1)}
		for i, unit := range r.Panel.Lot() {
			fewer, learnt := *r.Panel, *r.Panel.Learnt
			learnt.Units, fewer.Learnt = slices.Delete(slices.Clone(learnt.Units), i, i+1), &learnt
			o.Panel = &fewer
			if without := must(design.Solve(o)).Picture.MaxDeltaL; without < best.WithoutDeltaL {
				best = design.CostliestUnit{Name: unit.Name, WithoutDeltaL: without}
			}
		}
		if got := *r.Lot.Costliest; got.Name != best.Name || math.Abs(got.WithoutDeltaL-best.WithoutDeltaL) > 1e-4 {
			t.Errorf("lot %d: %+v, but trying each gives %+v", seed, got, best)
		}
	}
}

func TestASavedDesignKeepsItsLot(t *testing.T) {
	t.Parallel()
	lot := newLotRig(0, 4, 0)
	first := lot.tuned(tuneOptions())
	saved := must(design.ParseSaved("lot", must(json.Marshal(first))))
	saved.Options.Part = chip(saved.Part)
	again := must(design.Check(saved.Options, saved.Settings, saved.Tables...))
	first.Lot.Costliest = nil
	if was, is := must(json.Marshal(first.Lot)), must(json.Marshal(again.Lot)); string(was) != string(is) {
		t.Errorf("%s became %s", was, is)
	}
	if record := string(must(first.Record())); strings.Contains(record, "unit-1") {
		t.Errorf("the vendor's record tells of the lot: %s", record)
	}

	more := lot.measure(outputsOf(again))[:2]
	more[1].Name = "new.csv"
	next := must(design.Tune(tuneOptions(), design.Trial{Design: again, Was: again.Panel, Units: more}))
	var names []string
	for _, u := range next.Lot.Units {
		names = append(names, u.Name)
	}
	if got := strings.Join(names, " "); got != "unit-2.csv unit-3.csv unit-4.csv unit-1.csv new.csv" || next.Tune.Round != 2 {
		t.Errorf("round %d has %s", next.Tune.Round, got)
	}
}

func TestALotNamesTheUnitThatIsWrong(t *testing.T) {
	t.Parallel()
	for want, spoil := range map[string]func(ramps []panel.Ramp){
		"unit-3.csv: too few levels":               func(r []panel.Ramp) { r[2].Readings = slices.Delete(r[2].Readings, 2, 30) },
		"unit-2.csv: the ramp has no white":        func(r []panel.Ramp) { r[1].Readings = r[1].Readings[:20] },
		"unit-2.csv: Left out: the reading":        func(r []panel.Ramp) { r[1].Readings[16].Light *= 1.1 },
		"unit-3.csv has the same readings as unit": func(r []panel.Ramp) { r[2].Readings = r[0].Readings },
		"unit-2.csv: from level 239 up, the readings are all exactly": func(r []panel.Ramp) {
			r[1].Readings[31].Light, r[1].Readings[30].Light = 500, 500
			r[1].Readings[32].Light = 500
		},
		"unit-2.csv: In the ramp, from level 247 up": func(r []panel.Ramp) { r[1].Readings[32].Light = r[1].Readings[31].Light },
		"allowed: a name of its own":                 func(r []panel.Ramp) { r[2].Name = r[0].Name },
		"unit-1.csv: this ramp cannot belong": func(r []panel.Ramp) {
			for i := range r[0].Readings {
				r[0].Readings[i].Light *= 1 + 0.2*float64(i*i%5)
			}
		},
	} {
		lot := newLotRig(0, 3, 0)
		volts := lot[0].start()
		ramps := lot.measure(volts)
		spoil(ramps)
		r, err := design.Tune(tuneOptions(), design.Trial{Voltages: tableOf(volts...), Units: ramps})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(r.Findings)
		}
		if !strings.Contains(got, want) {
			t.Errorf("want %q, got %s", want, got)
		}
	}
}

func TestAUnitThatWasMeasuredWithOtherVoltagesIsNamed(t *testing.T) {
	t.Parallel()
	lot := newLotRig(0, 5, 0)
	usual := lot.tuned(tuneOptions())
	volts := outputsOf(usual)
	ramps := lot.measure(volts)
	ramps[3].Readings = lot[3].measure(lot[0].start()).Readings
	odd := must(design.Tune(tuneOptions(), design.Trial{Voltages: tableOf(volts...), Units: ramps}))
	if !strings.Contains(fmt.Sprint(odd.Findings), "odd-unit unit-4.csv") || strings.Contains(findingCodes(usual), "odd-unit") {
		t.Errorf("%v, against %v", odd.Findings, usual.Findings)
	}
}

// shares records the progress that it is told of.
type shares []float64

func (s *shares) Reach(share float64) { *s = append(*s, share) }

func TestLongWorkReportsRisingProgress(t *testing.T) {
	var tuning, comparing shares
	o := tuneOptions()
	o.Progress = &tuning
	newLotRig(0, 5, 0).tuned(o)
	o = design.Options{SpecMV: new(100.0), Samples: 3000, Progress: &comparing}
	must(design.Compare(o, load("add8708-table6"), []*part.Part{chip("add8708"), chip("el5625")}, design.Costs{}))
	for _, told := range []shares{tuning, comparing} {
		if len(told) < 10 || !slices.IsSorted(told) || told[0] < 0 || told[len(told)-1] > 1 {
			t.Errorf("%.2f", told)
		}
	}
}

func BenchmarkTuneLot(b *testing.B) {
	for _, units := range []int{1, 8, 100} {
		lot := newLotRig(0, units, 0)
		volts := lot[0].start()
		trial := design.Trial{Voltages: tableOf(volts...), Units: lot.measure(volts)}
		o := tuneOptions()
		o.Part = nil
		b.Run(fmt.Sprint(units), func(b *testing.B) {
			for b.Loop() {
				must(design.Tune(o, trial))
			}
		})
	}
}

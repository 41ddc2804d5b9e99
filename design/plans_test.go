package design_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

func builtIn() (parts []*part.Part) {
	for _, name := range part.Names() {
		parts = append(parts, chip(name))
	}
	return parts
}

func madeUpCosts() design.Costs {
	return design.Costs{
		MaskCost: new(20000.0), Volume: new(100000), TuneCost: new(0.5), RejectCost: new(4.0),
		Prices: []design.Price{{Part: "add8708", Each: 0.9}, {Part: "buf20800", Each: 1.4}},
	}
}

// weigh compares the datasheet's table under a limit that the mask misses now and then.
func weigh(costs design.Costs) *design.Comparison {
	o := design.Options{SpecMV: new(100.0), SupplyTolPct: new(1.0), Samples: 2000}
	parts := []*part.Part{chip("add8708"), chip("el5226"), chip("buf20800")}
	return must(design.Compare(o, load("add8708-table6"), parts, costs))
}

func picked(c *design.Comparison) design.PlanName {
	for _, p := range c.Plans {
		if p.Picked {
			return p.PlanName
		}
	}
	return design.PlanName{}
}

func TestCostsAgreeWithAHandCalculation(t *testing.T) {
	costs := madeUpCosts()
	costs.Prices = append(costs.Prices, design.Price{Part: "el5226", Each: 1.1})
	c := weigh(costs)
	// Before rejects: 20,000 / 100,000 + 0.90; 1.40; 1.40 + 0.50; two chips at 1.10; and those + 0.50.
	want := []float64{1.10, 1.40, 1.90, 2.20, 2.70}
	if len(c.Plans) != len(want) {
		t.Fatalf("%+v", c.Plans)
	}
	for i, p := range c.Plans {
		if math.Abs(*p.CostPerPanel-want[i]-4*(1-*p.Yield)) > 1e-9 || p.Tuned != (i == 2 || i == 4) {
			t.Errorf("%s costs %g at a yield of %g", p.PlanName, *p.CostPerPanel, *p.Yield)
		}
	}
	if mask := c.Plans[0]; math.Abs(*mask.Yield-0.88) > 0.02 || *c.Plans[2].Yield != 1 || !mask.Picked {
		t.Errorf("yields %g and %g: %s", *mask.Yield, *c.Plans[2].Yield, c.Recommendation)
	}
}

func TestThePickChangesAtEachTurn(t *testing.T) {
	turns := weigh(madeUpCosts()).Turns
	if len(turns) != 2 {
		t.Fatalf("%+v", turns)
	}
	for _, turn := range turns {
		below, above := madeUpCosts(), madeUpCosts()
		if turn.Option == "volume" {
			below.Volume, above.Volume = new(int(turn.At)-1), new(int(turn.At))
		} else {
			below.RejectCost, above.RejectCost = new(turn.At-0.001), new(turn.At+0.001)
		}
		if under, over := picked(weigh(below)), picked(weigh(above)); under != turn.Below || over != turn.Above {
			t.Errorf("%+v, but the picks are the %s and the %s", turn, under, over)
		}
	}
}

func TestAMissingCostIsAskedForOnlyIfItCouldDecide(t *testing.T) {
	for _, c := range []struct {
		omit        func(*design.Costs)
		pick, needs string
	}{
		{func(c *design.Costs) { c.RejectCost = nil }, "", "reject-cost"},
		{func(c *design.Costs) { c.Volume = nil }, "", "volume"},
		{func(c *design.Costs) { c.Prices = c.Prices[1:] }, "", "price"},
		{func(c *design.Costs) { c.TuneCost = nil }, "", "tune-cost"},
		// With such cheap rejects the mask costs less than the other part's chip alone.
		{func(c *design.Costs) { c.TuneCost, c.RejectCost = nil, new(1.0) }, "add8708", ""},
		{func(c *design.Costs) { c.TuneCost, c.Volume = nil, new(100) }, "buf20800", "tune-cost"},
		{func(c *design.Costs) { *c = design.Costs{} }, "", "price mask-cost volume reject-cost tune-cost"},
	} {
		costs := madeUpCosts()
		c.omit(&costs)
		if got := weigh(costs); num.Or(got.Pick, "") != c.pick || strings.Join(got.Needs, " ") != c.needs {
			t.Errorf("want %q and %q, got %v: %s", c.pick, c.needs, got.Needs, got.Recommendation)
		}
	}
}

func TestThePickSaysWhenItDependsOnTheModel(t *testing.T) {
	// The mask's yield is about 88 or 75 %, so it costs 1.58 or 2.10, against 1.90 for tuning.
	costs := madeUpCosts()
	if c := weigh(costs); !c.PickDependsOnModel || !strings.Contains(c.Caveats[0], "3σ") {
		t.Errorf("%v", c.Caveats)
	}
	costs.RejectCost = new(100.0)
	if c := weigh(costs); c.PickDependsOnModel || !picked(c).Tuned {
		t.Errorf("%s %v", c.Recommendation, c.Caveats)
	}
}

func TestNoPartWinsByItsDatasheet(t *testing.T) {
	fuller := chip("el5226")
	fuller.Name, fuller.Errors[0].Max = "fuller", new(30.0)
	c := must(design.Compare(design.Options{}, load("add8708-table6"), append(builtIn(), fuller), design.Costs{}))
	if c.Pick != nil || strings.Join(c.Undecided, " ") != "add8708 buf20800" {
		t.Errorf("by a fuller one: %s", c.Recommendation)
	}

	// Nothing is known of the BUF16821's errors, so its rejects could be any number.
	costs := madeUpCosts()
	costs.Prices[1], costs.TuneCost = design.Price{Part: "buf16821", Each: 1}, new(5.0)
	o := design.Options{SpecMV: new(100.0), Samples: 500}
	c = must(design.Compare(o, load("lg-la070wv1"), builtIn(), costs))
	if c.Pick != nil || !strings.Contains(c.Recommendation, "the accuracy of the BUF16821") {
		t.Errorf("by an emptier one: %s", c.Recommendation)
	}
}

func TestAPlanWithoutAYieldIsNeverPicked(t *testing.T) {
	costs := madeUpCosts()
	costs.RejectCost = new(0.1)
	o := design.Options{SpecMV: new(10.0), SupplyTolPct: new(1.0), Samples: 2000}
	if c := must(design.Compare(o, load("add8708-table6"), builtIn(), costs)); !picked(c).Tuned {
		t.Errorf("for its cheap rejects: %s", c.Recommendation)
	}
	// On its own outputs as targets, a chip of unknown accuracy seems perfect.
	o = design.Options{Panel: panelA(), SpecMV: new(0.05), Samples: 100}
	parts := []*part.Part{chip("add8708"), chip("buf16821")}
	if c := must(design.Compare(o, design.Table{}, parts, design.Costs{})); picked(c) == (design.PlanName{Part: "buf16821"}) {
		t.Errorf("for its unknown errors: %s", c.Recommendation)
	}
}

func TestTuningCanMeetALeastYieldThatDeliveredChipsMiss(t *testing.T) {
	o := design.Options{SpecMV: new(20.0), MinYieldPct: new(99.0), Samples: 500}
	c := must(design.Compare(o, load("add8708-table6"), builtIn(), design.Costs{}))
	if got := picked(c); got != (design.PlanName{Part: "buf20800", Tuned: true}) {
		t.Error(c.Recommendation)
	}
}

func TestTuningDoesNotReachBeyondAnOutputsRange(t *testing.T) {
	r := must(design.Solve(design.Options{Part: chip("buf16821"), Spread: true, Samples: 100}, load("add8708-table6")))
	const lowestCodeMV = (0.3125 - 0.202) * 1e3 // 20 steps of 16 V / 1024 are the first above 0.3 V
	if math.Abs(r.Spread.Tuned.ErrorMV.Median-lowestCodeMV) > 0.01 || math.Abs(r.Accuracy.Tuned.WorstMV-lowestCodeMV) > 0.01 {
		t.Errorf("%+v, %+v", r.Spread.Tuned.ErrorMV, r.Accuracy.Tuned)
	}
}

func TestYieldIsAtBestWhereDriftIsUnknown(t *testing.T) {
	for ambientC, want := range map[float64]bool{25: false, 85: true} {
		r := must(design.Solve(design.Options{AmbientC: &ambientC, Spread: true, Samples: 100}, load("add8708-table6")))
		if r.Spread.AtBest != want {
			t.Errorf("at %g °C, at best is %v", ambientC, r.Spread.AtBest)
		}
	}
}

// With one gain error alone, each figure follows from the normal distribution.
func TestBothYieldsAndTheImbalanceAgreeWithTheirFormulas(t *testing.T) {
	p := chip("add8708")
	p.Errors = []part.ErrorTerm{{Name: "gain", Kind: part.GainPct, Spec: part.Spec{Typical: new(0.2), Max: new(1.5), Source: "made up"}}}
	o := design.Options{Part: p, VregV: new(10.0), SpecMV: new(40.0), Spread: true, Samples: 40000}
	s := must(design.Solve(o, tableOf(10, 7, 4, 2))).Spread
	within := func(sigmaPct float64) float64 {
		return math.Erf(0.4/sigmaPct/math.Sqrt2) / math.Erf(1.5/sigmaPct/math.Sqrt2)
	}
	const gain95 = 1.96 * 0.002 * 1e3 // mV for each volt; the pairs sum to 12 and 11 V
	got := []float64{*s.Yield, *s.ThreeSigmaYield, s.ImbalanceMV.P95, s.TrimmedImbalanceMV.P95}
	want := []float64{within(0.2), within(0.5), 12 * gain95, 0.5 * gain95}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a/b-1) < 0.015 }) {
		t.Errorf("%.3f, want %.3f", got, want)
	}
}

// With perfect chips, the share of the units that meet the limit is a likely yield, and tuning saves them all.
func TestTheYieldOfALotAgreesWithItsUnits(t *testing.T) {
	t.Parallel()
	o := tuneOptions()
	o.Part.Errors, o.RefTolPct = []part.ErrorTerm{{Name: "none", Kind: part.Millivolts}}, new(0.0)
	o.Spread, o.Samples, o.SpecDeltaL = true, 800, new(2.0)
	r := newLotRig(0, 8, 0).tuned(o)
	good := slices.DeleteFunc(slices.Clone(r.Lot.Units), func(u design.LotUnit) bool { return u.MaxDeltaL > 2 })
	missing := fmt.Sprintf("%d of the 8 units miss", 8-len(good))
	share, interval := float64(len(good))/8, *r.Spread.YieldInterval
	if share <= interval[0] || share >= interval[1] || *r.Spread.Tuned.Yield != 1 || !strings.Contains(fmt.Sprint(r.Findings), missing) {
		t.Errorf("%d good units, yields %g and %g, %v", len(good), *r.Spread.Yield, *r.Spread.Tuned.Yield, r.Findings)
	}
}

func TestAPickIsSureOnlyIfTheBreakEvenLiesOutsideTheInterval(t *testing.T) {
	t.Parallel()
	lot := newLotRig(0, 5, 0).tuned(tuneOptions())
	o := design.Options{Panel: lot.Panel, SpecDeltaL: new(lot.Picture.MaxDeltaL + 1), SupplyTolPct: new(1.0), Samples: 1000}
	seen := map[bool]int{}
	for _, reject := range []float64{0.8, 2, 6, 20} {
		costs := madeUpCosts()
		costs.RejectCost = &reject
		c := must(design.Compare(o, design.Table{}, []*part.Part{chip("add8708"), chip("buf20800")}, costs))
		mask, tuned := c.Plans[0], c.Plans[2]
		even := *mask.Yield + (*mask.CostPerPanel-*tuned.CostPerPanel)/reject // by hand, for tuned units that all pass
		isOpen := even > mask.YieldInterval[0] && even < mask.YieldInterval[1]
		seen[isOpen]++
		saysOpen := strings.HasPrefix(c.Recommendation, "These 5 units cannot decide")
		if saysOpen != isOpen || c.PickIsSure != (!isOpen && !c.PickDependsOnModel) || c.Pick == nil {
			t.Errorf("reject cost %g: %.2f in %.2f, but %v: %s", reject, even, *mask.YieldInterval, c.PickIsSure, c.Recommendation)
		}
		if isOpen && (math.Abs(c.BreakEven.Yield-even) > 0.005 || *c.BreakEven.UnitsToDecide <= 5) {
			t.Errorf("reject cost %g: %+v, want %.3f", reject, c.BreakEven, even)
		}
		each := slices.Sorted(slices.Values([]float64{*mask.CostPerPanel, *c.Plans[1].CostPerPanel, *tuned.CostPerPanel}))
		if want := (each[1] - each[0]) * float64(*costs.Volume); math.Abs(*c.Saving.Total-want) > 1 {
			t.Errorf("reject cost %g: saves %g, want %g", reject, *c.Saving.Total, want)
		}
	}
	if len(seen) < 2 {
		t.Errorf("the cases do not have both outcomes: %v", seen)
	}
}

func TestALeastYieldWithinTheIntervalIsNotProven(t *testing.T) {
	t.Parallel()
	lot := newLotRig(0, 5, 0).tuned(tuneOptions())
	o := design.Options{Panel: lot.Panel, SpecDeltaL: new(lot.Picture.MaxDeltaL + 1), Spread: true, Samples: 1000}
	mask := must(design.Solve(o)).Spread
	o.MinYieldPct = new(50 * (*mask.Yield + mask.YieldInterval[0]))
	costs := madeUpCosts()
	costs.RejectCost = new(0.1)
	c := must(design.Compare(o, design.Table{}, []*part.Part{chip("add8708"), chip("buf20800")}, costs))
	if c.PickIsSure || !picked(c).Mask || !strings.Contains(findingCodes(c.Parts[0]), "yield-unproven") {
		t.Errorf("%s %v", c.Recommendation, c.Parts[0].Findings)
	}
}

func TestANarrowLeadOnAnUnknownErrorIsNotSure(t *testing.T) {
	o := design.Options{SpecMV: new(200.0), SupplyV: new(10.0), Samples: 500} // the table has no loads
	for price, want := range map[float64]bool{1.12: false, 3: true} {
		costs := design.Costs{MaskCost: new(1000.0), Volume: new(10_000), TuneCost: new(1.0), RejectCost: new(5.0),
			Prices: []design.Price{{Part: "add8708", Each: 1}, {Part: "buf20800", Each: price}}}
		c := must(design.Compare(o, load("lg-la070wv1"), []*part.Part{chip("add8708"), chip("buf20800")}, costs))
		if !picked(c).Mask || c.PickIsSure != want {
			t.Errorf("at %g, sure is %v: %s", price, c.PickIsSure, c.Recommendation)
		}
	}
}

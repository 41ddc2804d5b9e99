package design_test

import (
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/part"
)

func TestWorstCaseIsFullOnlyOnMaxima(t *testing.T) {
	ten, table6, lg := new(10.0), load("add8708-table6"), load("lg-la070wv1")
	for _, c := range []struct {
		o       design.Options
		t       design.Table
		leastMV float64
		needs   string
	}{
		// VOUT18: 1.5 % and 0.96 × 0.1 % of 14.4 V, 0.4 % of it, and 4.3 mA through 0.75 Ω.
		{design.Options{}, table6, 216 + 13.8 + 57.6 + 3.2, ""},
		{design.Options{AmbientC: new(85.0)}, table6, 290.6 + 1.2, "a published maximum for drift"},
		{design.Options{Part: chip("el5625"), RefTolPct: new(1.0)}, table6, 144 + 20, "a published maximum for accuracy and nonlinearity"},
		{design.Options{Part: chip("el5226"), SupplyV: ten}, lg, 20, "--vdd-tol or --ref-tol"},
		// 3 % of 9.1 V.
		{design.Options{Part: chip("el5226"), SupplyV: ten, SupplyTolPct: new(3.0)}, lg, 273 + 20, "the load currents"},
	} {
		a := must(design.Solve(c.o, c.t)).Accuracy
		if a.WorstMV < c.leastMV || a.WorstMV > c.leastMV+30 || a.AtLeast != (c.needs != "") || !strings.HasPrefix(strings.Join(a.Needs, "; "), c.needs) {
			t.Errorf("%.1f mV, at least %v, needs %q; want %g mV and %q", a.WorstMV, a.AtLeast, a.Needs, c.leastMV, c.needs)
		}
	}
}

func TestSavedDesignRemembersWhereItsSupplyCameFrom(t *testing.T) {
	sixteen := tableOf(9, 1)
	sixteen.SupplyV = new(16.0)
	for want, r := range map[design.Origin]*design.Result{
		design.Default:  must(design.Solve(design.Options{}, tableOf(9, 1))),
		design.Given:    must(design.Solve(design.Options{SupplyV: new(16.0)}, tableOf(9, 1))),
		design.FromFile: must(design.Solve(design.Options{}, sixteen)),
	} {
		for range 2 {
			saved := must(design.ParseSaved("r", must(r.Record())))
			if r = must(design.Check(saved.Options, saved.Settings, saved.Tables...)); r.SupplyFrom != want || r.Conditions[0].Origin != string(want) || *saved.Options.SupplyV != 16 {
				t.Errorf("%s became %s", want, r.SupplyFrom)
			}
			saved.Options.SupplyV = new(12.0)
			if other := must(design.Check(saved.Options, saved.Settings)); other.SupplyFrom != design.Given || other.SupplyV != 12 {
				t.Errorf("%s hides a new supply: %g V %s", want, other.SupplyV, other.SupplyFrom)
			}
		}
	}
}

func TestPickMeetsTheTolerances(t *testing.T) {
	tight := tableOf(9, 7, 5, 2)
	for i := range tight.Targets {
		tight.Targets[i].CurrentMA, tight.Targets[i].ToleranceMV = new(1.0), new(30.0)
	}
	c := must(design.Compare(design.Options{SupplyV: new(10.0), RefTolPct: new(0.05)}, tight, []*part.Part{chip("add8708"), chip("el5226")}, design.Costs{}))
	if *c.Pick != "el5226" {
		t.Error(c.Recommendation)
	}
}

// By hand, 249 Ω, 3.48 kΩ and 14.7 Ω leave about 20 mV with the pins at 25 kΩ.
func TestDividerAllowsForThePins(t *testing.T) {
	if d := must(design.Solve(design.Options{Part: chip("el5625")}, load("add8708-table6"))).Chips[0].Divider; *d.LowPinShiftMV > 35 {
		t.Errorf("%+v leaves %g mV", d, *d.LowPinShiftMV)
	}
}

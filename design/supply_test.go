package design_test

import (
	"fmt"
	"regexp"
	"strconv"
	"testing"

	"github.com/tapgen/tapgen/design"
)

func TestALowSupplyIsOneErrorWhoseVoltageMendsIt(t *testing.T) {
	needed := regexp.MustCompile(`≥ ([0-9.]+) V`)
	targets := tableOf(13.2, 11.4, 10.6, 9.8, 8.6, 6.5, 5.1, 4.2, 3.4, 0.9)
	for _, c := range []struct {
		o    design.Options
		code string
	}{
		{design.Options{SupplyV: new(10.0)}, "out-of-reach"},
		{design.Options{SupplyV: new(10.0), SupplyTolPct: new(5.0)}, "out-of-reach"},
		{design.Options{SupplyV: new(7.0)}, "supply"},
		{design.Options{SupplyV: new(10.0), VregV: new(14.4)}, "headroom"},
		{design.Options{SupplyV: new(10.0), Part: chip("buf16821")}, "out-of-reach"},
		{design.Options{SupplyV: new(10.0), Part: chip("el5226"), RefHV: new(14.0), RefLV: new(0.0)}, "reference-range"},
	} {
		r := must(design.Solve(c.o, targets))
		volts := needed.FindAllStringSubmatch(fmt.Sprint(r.Findings), -1)
		if r.Count(design.Error) != 1 || r.Findings[0].Code != c.code || len(volts) != 1 {
			t.Fatalf("want one %s with one voltage, got %v", c.code, r.Findings)
		}
		enoughV := must(strconv.ParseFloat(volts[0][1], 64))
		for supplyV, holds := range map[float64]bool{enoughV: true, enoughV - 0.05: false} {
			c.o.SupplyV = &supplyV
			if again := must(design.Solve(c.o, targets)); again.Holds != holds {
				t.Errorf("%s; at %g V: %v", r.Findings[0].Message, supplyV, again.Findings)
			}
		}
	}
}

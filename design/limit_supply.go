package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// A supply that is too low breaks many limits, and has one remedy. This file joins them into one error.

// A supplyNeed is a limit that a higher supply would meet.
type supplyNeed struct {
	code, subject string
	cause         string  // a sentence with the value and the limit
	orElse        string  // another remedy, if there is one
	lowestV       float64 // the supply that meets it, at the bottom of its tolerance
}

// lowSupply gathers the needs of one design.
type lowSupply struct {
	needs []supplyNeed
	place int // of the first need, among the findings
}

func (l *lowSupply) add(f *findings, need supplyNeed) {
	if l.needs == nil {
		l.place = len(*f)
	}
	l.needs = append(l.needs, need)
}

// missesTarget reports whether the supply keeps an output from its target.
func (l *lowSupply) missesTarget() bool {
	return slices.ContainsFunc(l.needs, func(n supplyNeed) bool { return n.code == "out-of-reach" })
}

// reportLowSupply gives the error the code of the first limit, and the voltage that meets all of them.
func (j *job) reportLowSupply(l lowSupply, f *findings) {
	if l.needs == nil {
		return
	}
	worst := slices.MaxFunc(l.needs, func(a, b supplyNeed) int { return cmp.Compare(a.lowestV, b.lowestV) })
	var others []string
	for _, n := range l.needs {
		if n.subject != worst.subject && !slices.Contains(others, n.subject) {
			others = append(others, n.subject)
		}
	}
	cause, orElse := worst.cause, ""
	if others != nil {
		cause += " The supply is also too low for " + show.List(others, 18) + "."
	} else if len(l.needs) == 1 && worst.orElse != "" {
		orElse = ", or " + worst.orElse
	}
	var one findings
	one.fail(l.needs[0].code, "%s It needs %s: raise {vdd}%s.", cause, j.supplyFor(worst.lowestV), orElse)
	*f = slices.Insert(*f, l.place, one...)
}

// judgeLowestSupply holds the design against a table's Min, unless the board has another supply than that table.
func (j *job) judgeLowestSupply(r *Result, t Table, f *findings) {
	isOfThisBoard := t.LowestSupplyV != nil && num.Or(t.SupplyV, j.supplyV) == j.supplyV
	if !isOfThisBoard || *t.LowestSupplyV >= min(r.MinSupplyV, j.lowestV) {
		return
	}
	tolerancePct := math.Ceil(num.Tidy(1000*(1-*t.LowestSupplyV/j.supplyV))) / 10
	f.warn("supply-min", "The table allows a supply as low as %s, but this design needs %s. Give {vdd-tol} %g to design for that, or make sure that your supply is never so low.", show.Volts(*t.LowestSupplyV), show.Volts(r.MinSupplyV), tolerancePct)
}

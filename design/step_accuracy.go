package design

import (
	"math"
	"slices"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/regulator"
)

// budgetConditions returns those of one chip.
func (j *job) budgetConditions(r *Result, chip int) budget.Conditions {
	own := r.Chips[chip]
	c := budget.Conditions{
		SpanV: own.RefHV - own.RefLV, LowV: own.RefLV, SeveralChips: len(r.Chips) > 1, ReferencePct: j.RefTolPct,
		LowestSupplyV: j.lowestV, HighestSupplyV: j.highestV, SupplyPct: j.SupplyTolPct, AmbientC: j.ambientC,
	}
	if r.Regulator != nil {
		c.RegulatorLoadMA = r.Regulator.LoadMA
		for _, channel := range r.Channels {
			c.Codes = append(c.Codes, channel.Code)
		}
	}
	if j.dividedSupply() && !slices.ContainsFunc(r.Chips, func(c Chip) bool { return c.Divider == nil }) {
		c.Divider = &budget.Divider{
			Divider: regulator.Divider{TopOhm: own.Divider.TopOhm, MiddleOhm: own.Divider.MiddleOhm,
				BottomOhm: own.Divider.BottomOhm},
			SupplyV: j.supplyV, ResistorPct: num.Or(j.ResistorTolPct, defaultResistorPct), PinOhm: j.Part.References.InputOhm,
		}
	}
	return c
}

func (j *job) budgetOutput(c Channel) budget.Output {
	return budget.Output{Pin: j.pin(c), Code: c.Code, Volts: c.OutputV, ErrorMV: c.ErrorMV, CurrentMA: c.load()}
}

func (j *job) fillBudgets(r *Result) {
	for chip := range r.Chips {
		conditions := j.budgetConditions(r, chip)
		for i, c := range r.Channels {
			if c.Chip == chip {
				r.Channels[i].Budget = budget.Of(j.Part, conditions, j.budgetOutput(c))
			}
		}
	}
}

func (j *job) accuracy(channels []Channel, chips []Chip) *Accuracy {
	larger := func(a, b budget.Amount) budget.Amount {
		return budget.Amount{
			TypicalMV: max(a.TypicalMV, b.TypicalMV), WorstMV: max(a.WorstMV, b.WorstMV),
			TypicalPct: max(a.TypicalPct, b.TypicalPct), WorstPct: max(a.WorstPct, b.WorstPct),
		}
	}
	a := &Accuracy{}
	for _, c := range channels {
		if !c.Used {
			continue
		}
		b := c.Budget
		a.Amount, a.Gain, a.Shape = larger(a.Amount, b.Amount), larger(a.Gain, b.Gain), larger(a.Shape, b.Shape)
		a.AtLeast = a.AtLeast || b.AtLeast
		if a.Terms == nil {
			a.Terms = slices.Clone(b.Terms)
		}
		for i, t := range b.Terms {
			// A term that is unknown at one output has no known largest value.
			if most := a.Terms[i].WorstMV; most != nil && (t.WorstMV == nil || *t.WorstMV > *most) {
				a.Terms[i] = t
			}
		}
	}
	a.TypicalAtLeast = slices.ContainsFunc(a.Terms, func(t budget.Term) bool { return t.WorstMV == nil })
	a.Needs, a.Tuned = j.needs(a.Terms, channels), j.tunedAccuracy(channels, chips)
	if total := j.Part.TotalErrorPct; total != nil {
		spanV := 0.0
		for _, c := range chips {
			spanV = max(spanV, c.RefHV-c.RefLV)
		}
		if total.Typical != nil {
			a.DatasheetTypicalMV = new(num.Millivolts(*total.Typical / 100 * spanV))
		}
		if total.Max != nil {
			a.GuaranteedMV = new(num.Millivolts(*total.Max / 100 * spanV))
		}
	}
	return a
}

func (j *job) tunedAccuracy(channels []Channel, chips []Chip) *TunedAccuracy {
	if j.Part.Mask != nil {
		return nil
	}
	a := &TunedAccuracy{AtLeast: j.driftIsUnknown()}
	for _, c := range channels {
		if !c.Used {
			continue
		}
		typicalMV := chips[c.Chip].StepMV / 2
		minV, maxV := j.swing(j.pin(c))
		if wanted := num.Or(c.TargetV, c.OutputV); wanted < minV || wanted > maxV {
			typicalMV = max(typicalMV, math.Abs(num.Or(c.ErrorMV, 0)))
		}
		worstMV := typicalMV
		for _, t := range c.Budget.Terms {
			if j.drifts(t.Name) {
				typicalMV, worstMV = math.Hypot(typicalMV, num.Or(t.TypicalMV, 0)), worstMV+num.Or(t.WorstMV, 0)
				a.AtLeast = a.AtLeast || t.Open()
			}
		}
		a.TypicalMV, a.WorstMV = max(a.TypicalMV, typicalMV), max(a.WorstMV, worstMV)
	}
	return a
}

// drifts reports whether tuning cannot remove the named term.
func (j *job) drifts(term string) bool {
	return slices.ContainsFunc(j.Part.Errors, func(e part.ErrorTerm) bool { return e.Name == term && e.Kind.Drifts() })
}

// KnowsChip reports whether any of the chip's own errors is known, beside those of its references and its load.
func (r *Result) KnowsChip() bool {
	if r == nil || r.Spec == nil {
		return false
	}
	return slices.ContainsFunc(r.Spec.Errors, func(e part.ErrorTerm) bool { return e.Worst() != nil })
}

// needs names what would close the open terms: first what the user can give, then what only the
// vendor can.
func (j *job) needs(terms []budget.Term, channels []Channel) []string {
	own := []string{}
	var published, last []string
	for _, t := range terms {
		switch {
		case !t.Open():
		case t.Name == budget.Supply && j.dividedSupply():
			own = append(own, say.Sprintf("{vdd-tol} or {ref-tol}"))
		case t.Name == budget.Supply:
			own = append(own, say.Flag("vdd-tol"))
		case t.Name == budget.References:
			own = append(own, say.Flag("ref-tol"))
		case t.Name == budget.Fit:
			last = append(last, "the reference pins' current")
		case t.Name == budget.LoadShift && !slices.ContainsFunc(channels,
			func(c Channel) bool { return c.Used && j.pin(c).Group.LoadOhm.Worst() == nil }):
			own = append(own, j.loadsInput())
		default:
			published = append(published, t.Name)
		}
	}
	if published = append(published, last...); published != nil {
		own = append(own, "a published maximum for "+show.And(published))
	}
	return own
}

// loadsInput names the input that gives the load currents. A driver's ladder gives them, once it is known how
// many there are.
func (j *job) loadsInput() string {
	switch {
	case j.Objective != BestPicture || j.Panel == nil:
		return "the load currents (column current_ma)"
	case j.Panel.HasResistances():
		return say.Sprintf("the load currents ({drivers})")
	}
	return say.Sprintf("the load currents ({drivers}, and ohms in the driver table)")
}

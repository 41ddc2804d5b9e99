package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// The limit files judge a finished Result. They know nothing of the search, so a fault there
// cannot hide here. This one has the limits of the whole chip.

type findings []Finding

func (f *findings) fail(code, format string, args ...any) {
	*f = append(*f, Finding{Error, code, say.Sprintf(format, args...)})
}

func (f *findings) warn(code, format string, args ...any) {
	*f = append(*f, Finding{Warning, code, say.Sprintf(format, args...)})
}

// add appends findings and settles the verdict.
func (r *Result) add(f findings) {
	r.Findings = append(append([]Finding{}, r.Findings...), f...)
	slices.SortStableFunc(r.Findings, func(a, b Finding) int { return cmp.Compare(a.Severity, b.Severity) })
	r.Holds = r.Count(Error) == 0
}

func (j *job) judge(r *Result, s state, t Table) findings {
	var f findings
	var low lowSupply
	j.judgeSupply(&f, &low)
	if r.Regulator != nil {
		j.judgeRegulator(r.Regulator, &f, &low)
	} else {
		j.judgeReferences(r, &f, &low)
	}
	j.judgeChannels(r, s, &f, &low)
	j.reportLowSupply(low, &f)
	j.judgeLowestSupply(r, t, &f)
	j.judgeHeat(r.Thermal, &f)
	if l := j.Part.LifeCycle; l != nil && l.Status != part.InProduction {
		f.warn("life-cycle", "The %s is %s (%s). Secure a supply, or choose another part.", title(j.Part), l.Status, l.Source)
	}
	j.placementFindings(t, &f)
	j.judgeYield(r.Spread, &f)
	j.judgeLimitsAlone(r, &f)
	if j.Objective == BestPicture && r.Picture != nil && s.resistors == nil {
		if !low.missesTarget() { // or the rules would only repeat that
			j.judgePictureRules(r, &f)
		}
	} else if r.Picture != nil {
		j.judgeImbalance(r, &f)
	}
	if pic := r.Picture; pic != nil {
		for _, w := range pic.Warnings {
			f.warn("vt-curve", "V-T curve: %s.", w)
		}
		f = append(f, judgeLearnt(r, j.Panel.Learnt)...)
		if len(pic.Merged) > 0 {
			f.warn("greys-merge", "These grey levels look the same as the one before: %s. Move their references apart, or off the flat end of the curve.", show.Runs(pic.Merged))
		}
		if len(pic.Reversed) > 0 {
			f.warn("greys-reverse", "These grey levels are darker than the one before: %s. Put their references in order.",
				show.Runs(pic.Reversed))
		}
	}
	return f
}

func (j *job) judgeSupply(f *findings, low *lowSupply) {
	supply := j.Part.Supply
	value := show.Number(j.supplyV) + " V"
	if j.supplyTol > 0 {
		value = fmt.Sprintf("%s to %s V", show.Number(j.lowestV), show.Number(j.highestV))
	}
	outside := func(s *part.Spec) bool { return s != nil && (j.lowestV < *s.Min || j.highestV > *s.Max) }
	if s := &supply.LimitV; j.lowestV < *s.Min && j.highestV <= *s.Max {
		low.add(f, supplyNeed{
			code: "supply", subject: "the part itself", lowestV: *s.Min,
			cause: fmt.Sprintf("%s is %s; the limit is %g to %g V (%s).", supply.Pin, value, *s.Min, *s.Max, s.Source),
		})
	} else if outside(s) {
		f.fail("supply", "%s is %s; the limit is %g to %g V (%s). Bring {vdd}, with {vdd-tol}, inside it.",
			supply.Pin, value, *s.Min, *s.Max, s.Source)
	} else if s := supply.SpecifiedV; outside(s) {
		f.warn("supply-unspecified", "%s is %s, but the part is specified for %g to %g V only (%s). Bring it inside, or ask the vendor.",
			supply.Pin, value, *s.Min, *s.Max, s.Source)
	}
}

// supplyFor returns the nominal supply, rounded up to 10 mV, whose lowest value is lowestV.
func (j *job) supplyFor(lowestV float64) string {
	needed := math.Ceil(num.Tidy(lowestV/(1-j.supplyTol)*100)) / 100
	text := fmt.Sprintf("%s ≥ %s V", j.Part.Supply.Pin, show.Number(needed))
	if limit := *j.Part.Supply.LimitV.Max; num.Tidy(needed*(1+j.supplyTol)) > limit {
		text += fmt.Sprintf(", which goes beyond the part's %g V", limit)
	}
	return text
}

func (j *job) judgeRegulator(reg *Regulator, f *findings, low *lowSupply) {
	m := j.Part.Mask
	if reg.VregV < *m.VregV.Min || reg.VregV > *m.VregV.Max {
		f.fail("vreg-range", "VREG is %s; only %g to %g V can be ordered (%s). Choose a VREG in that range.",
			show.Volts(reg.VregV), *m.VregV.Min, *m.VregV.Max, m.VregV.Source)
	}
	if reg.HeadroomV < *m.HeadroomV.Value {
		low.add(f, supplyNeed{
			code: "headroom", subject: "VREG", lowestV: reg.MinSupplyV,
			cause: fmt.Sprintf("VREG = %s leaves %s of headroom at the lowest supply; the limit is %g V (%s).",
				show.Volts(reg.VregV), show.Volts(reg.HeadroomV), *m.HeadroomV.Value, m.HeadroomV.Source),
		})
	}
	if reg.LoadMA > *m.MaxLoadMA.Value {
		f.fail("regulator-load", "The regulator's load is %.3f mA; the limit is %g mA (%s). Draw less from VREG, or buffer it.",
			reg.LoadMA, *m.MaxLoadMA.Value, m.MaxLoadMA.Source)
	}
	if stringMA := j.stringMA(reg.VregV); j.RegLoadMA != nil && *j.RegLoadMA < num.Tidy(stringMA) {
		f.warn("regulator-load-low", "{reg-load} is %g mA, but the string alone draws %.2f mA. Give the whole load, string included.", *j.RegLoadMA, stringMA)
	}
}

func (j *job) judgeReferences(r *Result, f *findings, low *lowSupply) {
	limits := j.Part.References
	for i, c := range r.Chips {
		if limits.FromSupply {
			break
		}
		if highest := num.Tidy(j.lowestV - *limits.BelowSupplyV); c.RefHV > highest {
			low.add(f, supplyNeed{
				code: "reference-range", subject: fmt.Sprint("REFH of chip ", i), orElse: "lower REFH",
				lowestV: c.RefHV + *limits.BelowSupplyV,
				cause: fmt.Sprintf("REFH of chip %d is %s; the limit is %s (%s).",
					i, show.Volts(c.RefHV), show.Volts(highest), limits.Source),
			})
		} else if most := num.Tidy(c.RefHV * (1 + num.Or(j.RefTolPct, 0)/100)); most > highest {
			f.warn("reference-margin", "REFH of chip %d is %s, and %.3f V at the top of its tolerance; the limit is %s (%s). Fix it lower, or give it %s.",
				i, show.Volts(c.RefHV), most, show.Volts(highest), limits.Source, j.supplyFor(most+*limits.BelowSupplyV))
		}
		if c.RefLV < *limits.AboveGroundV {
			f.fail("reference-range", "REFL of chip %d is %s; the limit is %s (%s). Raise it.",
				i, show.Volts(c.RefLV), show.Volts(*limits.AboveGroundV), limits.Source)
		}
	}
	if r.VCOM == nil {
		return
	}
	chip, ends := r.Chips[0], "REFL and REFH"
	if limits.FromSupply {
		ends = "The supply"
	}
	for _, o := range r.VCOM.Outputs {
		j.judgeSwing(o.Pin, o.OutputV, 0, j.Part.VCOM.Loaded, f)
		switch {
		case o.ErrorMV == nil || math.Abs(*o.ErrorMV) <= chip.StepMV/2+dustMV:
		case j.needsCodeBeyondLadder(o):
			f.fail("vcom-out-of-reach", "VCOM = %s is out of reach: the references give %s no nearer than %.3f V. %s must cover VCOM.",
				show.Volts(*cmp.Or(o.TargetV, r.VCOM.TargetV)), o.Pin, o.OutputV, ends)
		default:
			f.warn("off-target", "%s is %+.1f mV from VCOM = %s, more than half a step. Use the nearest code.",
				o.Pin, *o.ErrorMV, show.Volts(*cmp.Or(o.TargetV, r.VCOM.TargetV)))
		}
	}
}

func (j *job) needsCodeBeyondLadder(o VCOMOutput) bool {
	if *o.ErrorMV > 0 {
		return o.Code == 0
	}
	return o.Code == j.ladder.MaxCode
}

func (j *job) judgeHeat(t *Thermal, f *findings) {
	if rated := j.Part.Thermal.AmbientC; j.ambientC < num.Or(rated.Min, math.Inf(-1)) ||
		j.ambientC > num.Or(rated.Max, math.Inf(1)) {
		f.fail("ambient", "The ambient is %g °C; the limit is %g to %g °C (%s). Keep the board inside it.",
			j.ambientC, num.Or(rated.Min, math.Inf(-1)), num.Or(rated.Max, math.Inf(1)), rated.Source)
	}
	source, m := j.Part.Thermal.JunctionC.Source, t.Chosen()
	if m.TjC == nil {
		if j.ambientC >= t.LimitC {
			f.fail("junction", "The ambient of %g °C alone takes the junction to its limit of %g °C (%s). Cool the board.",
				j.ambientC, t.LimitC, source)
		}
		return
	}
	if *m.WithinLimit {
		return
	}
	damage, remedy := "", fmt.Sprintf("Keep the ambient under %.1f °C, or lower the loads",
		math.Floor(*m.MaxAmbientC*10)/10)
	if m.WithinDamage != nil && !*m.WithinDamage {
		damage = fmt.Sprintf(", and above %g °C the part is damaged", *t.DamageC)
	}
	if i := slices.IndexFunc(t.Mountings, func(m Mounting) bool { return m.WithinLimit != nil && *m.WithinLimit }); i >= 0 {
		remedy += say.Sprintf(", or use {package} %s", t.Mountings[i].Name)
	}
	shownC := *m.TjC
	if t.AtLeast { // reports round a lower bound down
		shownC = math.Floor(shownC*10+1e-6) / 10
	}
	f.fail("junction", "The junction is at %.1f °C in the %s; the limit is %g °C (%s)%s. %s.",
		shownC, m.Title, t.LimitC, source, damage, remedy)
}

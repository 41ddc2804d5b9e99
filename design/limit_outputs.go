package design

import (
	"fmt"
	"math"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

// dustMV is the most that taking voltages to the microvolt can move an error.
const dustMV = 0.001

// name gives the panel's label and the chip's pin side by side.
func (c Channel) name() string {
	switch {
	case !c.Used:
		return "Unused " + c.Pin
	case samePin(c.Label, c.Pin):
		return c.Pin
	}
	return fmt.Sprintf("%s (%s)", c.Label, c.Pin)
}

func (j *job) codeWord() string {
	if j.Part.Mask != nil {
		return "tap"
	}
	return "code"
}

func (j *job) judgeChannels(r *Result, s state, f *findings, low *lowSupply) {
	// A programmable part's spare outputs can be set again at no cost; a mask's cannot.
	strictness := func(c Channel) func(code, format string, args ...any) {
		if !c.Used && j.Part.Mask == nil {
			return f.warn
		}
		return f.fail
	}
	var missing, tight, starved []string
	for seat, o := range s.outputs {
		if o == nil {
			missing = append(missing, j.pins[seat%len(j.pins)].Name)
		}
	}
	if missing != nil {
		strictness(Channel{})("missing-outputs", "No %s is given for %s; the %s has %d outputs. Add them to have them checked.",
			j.codeWord(), show.List(missing, 18), title(j.Part), len(j.pins))
	}
	used := r.used()
	for _, c := range r.Channels {
		group := j.pin(c).Group
		if minV, maxV := j.swing(j.pin(c)); num.Tidy(c.OutputV) < minV || num.Tidy(c.OutputV) > maxV {
			need := supplyNeed{
				code: "output-range", subject: c.name(), orElse: "lower the output",
				lowestV: c.OutputV + *group.BelowSupplyV,
				cause: fmt.Sprintf("%s is set to %.3f V; its buffer reaches %s to %s V (%s).",
					c.name(), c.OutputV, show.Number(minV), show.Number(maxV), group.Source),
			}
			switch {
			case c.OutputV <= maxV:
				strictness(c)(need.code, "%s Raise it, or move it to a pin that swings lower.", need.cause)
			case c.Used || j.Part.Mask != nil:
				low.add(f, need)
			default:
				f.warn(need.code, "%s Lower it, or give it %s.", need.cause, j.supplyFor(need.lowestV))
			}
		}
		judgeLoad(c, group.MaxMA, f)
		switch {
		case c.ToleranceMV == nil:
		case *c.ErrorMV < -*c.ToleranceMV && *c.TargetV > j.highestOutputV(c):
			starved = append(starved, c.name())
		case math.Abs(*c.ErrorMV) > *c.ToleranceMV:
			f.fail("tolerance", "%s is %+.3f mV from its target; its tolerance is %s mV. Widen the tolerance, or try finer references or a part with finer steps.",
				c.name(), *c.ErrorMV, show.Number(*c.ToleranceMV))
		case c.Budget.TypicalMV > *c.ToleranceMV:
			tight = append(tight, fmt.Sprintf("%s (%.0f mV against %s mV)",
				c.Label, c.Budget.TypicalMV, show.Number(*c.ToleranceMV)))
		}
	}
	if starved != nil {
		f.fail("tolerance", "These targets are above all that their outputs can give, and so miss their tolerances: %s. Lower them, or raise {vdd}.", show.List(starved, 4))
	}
	if tight != nil {
		f.warn("tolerance-real", "The typical error of a real chip is larger than these tolerances: %s. Widen them, or plan to sort or trim.",
			show.List(tight, 3))
	}
	for i, c := range used {
		if c.TargetV != nil && s.resistors == nil && !j.judgeReach(c, s, f, low) {
			j.judgeRounding(used, i, s.refs[c.Chip], f)
		}
		j.judgeRail(c, r.Chips[c.Chip].StepMV, f)
	}
	if j.Part.Mask != nil {
		j.judgeOrder(r.Channels, f)
	} else {
		j.judgeOrder(used, f)
	}
	j.judgeSharing(used, f)
}

// railV is the supply that a nominal output must stay under. One that falls with the supply keeps its distance.
func (j *job) railV() float64 {
	if j.Part.FromSupply() {
		return j.supplyV
	}
	return j.lowestV
}

// judgeRail warns of an output that is in its range, but may not get there under load.
func (j *job) judgeRail(c Channel, stepMV float64, f *findings) {
	minV, maxV := j.swing(j.pin(c))
	targetV := num.Or(c.TargetV, c.OutputV)
	underRange := minV > 0 && min(targetV, c.OutputV) < minV-dustMV/1e3
	overRange := max(targetV, c.OutputV) > maxV+dustMV/1e3
	if underRange || overRange {
		return // a range has failed already
	}
	group, ma := j.pin(c).Group, math.Abs(num.Or(c.CurrentMA, 0))
	if s := group.Loaded; s != nil {
		// A swing that depends on the load is read off an example, and rounding alone does not leave it.
		if s.OverMA == nil || !j.isRoundedFromWithin(c, s, stepMV) {
			j.judgeSwing(c.name(), c.OutputV, ma, s, f)
		}
	} else if shiftV := ma * num.Or(group.LoadOhm.Worst(), 0) / 1e3; shiftV > 0 &&
		min(c.OutputV, j.railV()-c.OutputV) < shiftV {
		f.warn("near-rail", "%s at %.3f V is nearer a rail than the %.0f mV that its load of %g mA shifts it (%s). Move it away from the rail, or lower the load.",
			c.name(), c.OutputV, shiftV*1e3, ma, group.LoadOhm.Source)
	}
}

// isRoundedFromWithin reports whether an output is on the nearest code to a target that lies within the swing.
func (j *job) isRoundedFromWithin(c Channel, s *part.Swing, stepMV float64) bool {
	if c.TargetV == nil {
		return false
	}
	within := *c.TargetV >= *s.AboveGroundV && *c.TargetV <= j.railV()-*s.BelowSupplyV
	return within && math.Abs(*c.ErrorMV) <= stepMV/2
}

func (j *job) judgeSwing(name string, volts, ma float64, s *part.Swing, f *findings) {
	if s == nil || s.OverMA != nil && ma <= *s.OverMA {
		return
	}
	minV, maxV, load := *s.AboveGroundV, num.Tidy(j.railV()-*s.BelowSupplyV), ""
	if ma > 0 {
		load = fmt.Sprintf(" and carries %g mA", ma)
	}
	if num.Tidy(volts) < minV || num.Tidy(volts) > maxV {
		f.warn("near-rail", "%s is at %.3f V%s; under load it is known to reach %s to %s V only (%s). Move it away from the rail, or measure it on the board.",
			name, volts, load, show.Number(minV), show.Number(maxV), s.Source)
	}
}

// highestOutputV is the most that an output can give on this supply, with any references.
func (j *job) highestOutputV(c Channel) float64 {
	_, maxV := j.swing(j.pin(c))
	return min(maxV, j.ladder.Volts(j.widest(), j.ladder.MaxCode))
}

// judgeReach reports whether the target lies beyond what its output can give.
func (j *job) judgeReach(c Channel, s state, f *findings, low *lowSupply) bool {
	ref, target := s.refs[c.Chip], *c.TargetV
	minV, maxV := j.swing(j.pin(c))
	slack := j.ladder.StepV(ref)/2 + dustMV/1e3
	bottom, top := max(minV, ref.LowV), min(maxV, j.ladder.Volts(ref, j.ladder.MaxCode))
	if target >= bottom-slack && target <= top+slack {
		return false
	}
	widest := j.widest()
	fixedLow, fixedHigh := j.fixedReferences(c.Chip)
	reference, option, belowSupply := "REFH", say.Option("refh"), 0.0
	if j.Part.Mask != nil {
		reference, option, belowSupply = "VREG", "vreg", *j.Part.Mask.HeadroomV.Value
	} else {
		belowSupply = *j.Part.References.BelowSupplyV
	}
	neededRef := num.Tidy(target * float64(j.ladder.Steps) / float64(j.ladder.MaxCode))
	shownTarget := show.Number(math.Round(target*1e4) / 1e4)
	cause := fmt.Sprintf("%s = %s V is out of reach: the output gives %.3f to %.3f V.",
		c.name(), shownTarget, bottom, top)
	var remedy string
	switch {
	case target < bottom && (target < minV-slack || target < widest.LowV-slack):
		remedy = fmt.Sprintf("Raise it to %s V or more (%s).", show.Number(max(minV, widest.LowV)), j.pin(c).Group.Source)
	case target < bottom && (s.given || fixedLow != nil):
		remedy = say.Sprintf("It needs REFL ≤ %s V ({refl}).", show.Number(target))
	case j.Part.Mask != nil && target > *j.Part.Mask.VregV.Max+slack:
		remedy = fmt.Sprintf("No VREG above %g V can be ordered (%s), so lower the target.",
			*j.Part.Mask.VregV.Max, j.Part.Mask.VregV.Source)
	case target > j.highestOutputV(c)+slack:
		lowestV := max(target+*j.pin(c).Group.BelowSupplyV, neededRef+belowSupply)
		low.add(f, supplyNeed{code: "out-of-reach", subject: c.name(), cause: cause, lowestV: lowestV})
		return true
	case target > top && (s.given || fixedHigh != nil):
		remedy = say.Sprintf("It needs %s ≥ %s V (%s).",
			reference, show.Number(math.Ceil(num.Tidy(neededRef*1e3))/1e3), option)
	default:
		f.warn("beyond-reference", "%s = %s V lies outside the chosen %.3f to %.3f V, which serve the other targets better. Give it a tolerance to favour it.",
			c.name(), shownTarget, bottom, top)
		return true
	}
	f.fail("out-of-reach", "%s %s", cause, remedy)
	return true
}

// judgeRounding explains a code that is not the nearest one.
func (j *job) judgeRounding(used []Channel, i int, ref tap.Reference, f *findings) {
	c, stepV := used[i], j.ladder.StepV(ref)
	if math.Abs(*c.ErrorMV) <= stepV/2*1e3+dustMV {
		return
	}
	nearest := j.ladder.Nearest(ref, *c.TargetV)
	toward := math.Copysign(stepV, -*c.ErrorMV)
	if minV, maxV := j.swing(j.pin(c)); num.Tidy(c.OutputV+toward) < minV || num.Tidy(c.OutputV+toward) > maxV {
		f.warn("pushed", "%s is on %s %d, %+.1f mV off, because the nearest, %d, is outside its buffer's range. Move the target away from the limit.",
			c.name(), j.codeWord(), c.Code, *c.ErrorMV, nearest)
		return
	}
	for _, side := range []int{-1, 1} {
		k := i + side
		for k >= 0 && k < len(used) && used[k].OutputV == c.OutputV { // equal targets move together
			k += side
		}
		if k < 0 || k >= len(used) {
			continue
		}
		if steps := (used[k].OutputV - c.OutputV) / toward; steps > 0 && steps < 1.001 && !j.AllowSharedTaps {
			f.warn("pushed", "%s is on %s %d, %+.1f mV off, not the nearest, %d, to stay apart from %s. Space the targets a step (%.1f mV) apart, or use {allow-shared-taps}.",
				c.name(), j.codeWord(), c.Code, *c.ErrorMV, nearest, used[k].Label, stepV*1e3)
			return
		}
	}
	if !j.shared {
		f.warn("off-target", "%s is on %s %d, %+.1f mV from its target; the nearest is %d. Check that this is meant.",
			c.name(), j.codeWord(), c.Code, *c.ErrorMV, nearest)
	}
}

// judgeOrder wants the outputs to fall from the top pin down. A programmable part may be wired
// the other way up.
func (j *job) judgeOrder(channels []Channel, f *findings) {
	rises, falls := num.Steps(len(channels),
		func(i int) float64 { return num.Tidy(channels[i].OutputV - channels[i-1].OutputV) })
	odd, relation := rises, "above"
	if len(rises) > len(falls) {
		odd, relation = falls, "below"
		if j.Part.Mask != nil {
			f.fail("upside-down", "%s is the lowest output of the %s, but here the voltages rise towards it. If the labels are the panel's numbers and not the chip's pins, give {ignore-pin-names}.",
				j.pins[len(j.pins)-1].Name, title(j.Part))
		}
	}
	for _, i := range odd {
		a, b := channels[i], channels[i-1]
		f.fail("order", "%s at %s %d (%.3f V) is %s %s at %[2]s %[7]d (%.3f V); the outputs must be monotonic. Put them in order.",
			a.name(), j.codeWord(), a.Code, a.OutputV, relation, b.name(), b.Code, b.OutputV)
	}
}

func (j *job) judgeSharing(used []Channel, f *findings) {
	for i := 1; i < len(used); i++ {
		a, b := used[i-1], used[i]
		if a.OutputV != b.OutputV || a.TargetV != nil && math.Abs(*a.TargetV-*b.TargetV) < dustMV/1e3 {
			continue
		}
		report := f.fail
		if a.TargetV == nil || j.AllowSharedTaps {
			report = f.warn
		}
		report("shared-tap", "%s and %s share %s %d, which flattens the grey levels between them. Move one, unless that is meant ({allow-shared-taps}).",
			a.name(), b.name(), j.codeWord(), a.Code)
	}
}

func (j *job) placementFindings(t Table, f *findings) {
	if n := j.pinNames(t); n > 0 && n < len(t.Targets) {
		f.warn("pin-names", "Only %s of %d are pin names of the %s, so the targets were placed by voltage. Check the pin column, or give {ignore-pin-names}.",
			show.Count(n, "label"), len(t.Targets), title(j.Part))
	}
}

// judgeLoad keeps a part from passing a heavy load only because its limit is unknown.
func judgeLoad(c Channel, limit part.Figure, f *findings) {
	const swingTestMA = 10 // the load at which the BUF parts' datasheets state their swing
	switch ma := math.Abs(num.Or(c.CurrentMA, 0)); {
	case limit.Value == nil && ma > swingTestMA:
		f.warn("load-unchecked", "%s carries %g mA, and the part's limit is unknown. Look it up in the datasheet.",
			c.name(), *c.CurrentMA)
	case limit.Value != nil && ma > *limit.Value:
		f.fail("output-current", "%s carries %g mA; the limit is %g mA (%s). Lower the load, or add an external buffer.",
			c.name(), *c.CurrentMA, *limit.Value, limit.Source)
	}
}

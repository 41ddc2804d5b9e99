package design

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
)

// notes states what the result assumes and what it does not know.
func (j *job) notes(r *Result) []string {
	notes := append([]string{}, j.Part.Notes...)
	add := func(format string, args ...any) { notes = append(notes, say.Sprintf(format, args...)) }
	if reg := r.Regulator; reg != nil && reg.R1Assumed {
		add("Assumed: R1 = %s ({r1}); %s.", show.Ohms(reg.R1Ohm), j.Part.Mask.R1Ohm.Source)
	}
	if r.Resistors != nil {
		m := j.Part.Mask
		if m.PinOhm.Assumed {
			add("Assumed: %s between each input pin and its tap; %s.", show.Ohms(*m.PinOhm.Value), m.PinOhm.Source)
		}
		add("The string is taken as %s (%s). Its tolerance of %g %% is an assumption, and neither it nor the resistors' "+
			"tolerance is in the budget.",
			show.Ohms(*m.StringOhm.Value), m.StringOhm.Source, stringSpread*100)
	}
	if limit := j.Part.Thermal.JunctionC; limit.Assumed {
		add("Assumed: a junction limit of %s °C; %s.", show.Number(*limit.Value), limit.Source)
	}
	notes = append(notes, j.budgetNotes(r)...)
	if j.Part.Mask == nil && !j.Part.FromSupply() && j.Part.References.InputOhm.Typical == nil {
		add("Assumed for the divider: the reference pins draw no current. Their resistance is unknown.")
	}
	if j.Part.Thermal.AmbientC.Max == nil {
		add("The rated ambient of the %s is unknown and was not checked.", title(j.Part))
	}
	if slices.ContainsFunc(r.Channels, func(c Channel) bool { return c.CurrentMA != nil && j.pin(c).Group.MaxMA.Value == nil }) {
		add("The current limit of the outputs is unknown and was not checked.")
	}
	switch {
	case r.VCOM != nil && j.Part.VCOM == nil:
		add("The %s has no VCOM output; VCOM = %s needs a source of its own.", title(j.Part), show.Volts(*j.vcomV))
	case r.VCOM != nil && j.Part.VCOM.Loaded != nil:
		add("The load of the VCOM output is unknown, and is not in the dissipation.")
	case r.VCOM != nil:
		add("The swing and the load of the VCOM output are unknown: the one was not checked, the other is not in the " +
			"dissipation.")
	}
	return notes
}

func (j *job) budgetNotes(r *Result) (notes []string) {
	add := func(format string, args ...any) { notes = append(notes, say.Sprintf(format, args...)) }
	names := func(is func(budget.Term) bool) (found []string) {
		for _, t := range r.Accuracy.Terms {
			if is(t) {
				found = append(found, t.Name)
			}
		}
		return found
	}
	if open := names(func(t budget.Term) bool { return t.NoMaximum && t.Open() }); open != nil {
		add(`No maximum is published for %s; the worst case takes the typical figure, and is "at least".`, show.And(open))
	}
	if small := names(func(t budget.Term) bool { return t.NoMaximum && !t.Open() && *t.WorstMV > 0 }); small != nil {
		add("No maximum is published for %s; the worst case takes the typical figure.", show.And(small))
	}
	if limits := names(func(t budget.Term) bool { return t.NoTypical && *t.WorstMV > 0 }); limits != nil {
		add("There is no typical figure for %s; the tolerance stands in for it, so the typical total is on the high side.",
			show.And(limits))
	}
	if unknown := names(func(t budget.Term) bool { return t.WorstMV == nil }); unknown != nil {
		add(`Unknown, and left out of the totals marked "at least": %s.`, strings.Join(unknown, ", "))
	}
	switch {
	case r.Regulator != nil && j.ambientC != 25:
		add("The regulator's accuracy is stated at 25 °C; any drift of it is not in the itemised budget.")
	case j.Part.FromSupply():
		add("The ladder spans the supply, so all of its tolerance ({vdd-tol}) and its ripple reach the outputs.")
	case j.dividedSupply():
		add("Assumed: REFH and REFL come from the suggested divider, which passes on the supply's tolerance ({vdd-tol}) " +
			"and adds its resistors' ({resistor-tol}). For other references, give {ref-tol}.")
	case j.ResistorTolPct != nil:
		add("{resistor-tol} was not used: with {ref-tol}, the references do not come from the divider.")
	}
	return notes
}

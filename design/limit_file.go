package design

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// judgeFile reports where a file of settings contradicts itself.
func (j *job) judgeFile(r *Result, given Settings) (f findings) {
	asSaved := *r
	if j.Part.FromSupply() && len(given.References) == len(r.Chips) { // on the supply that it was saved with
		asSaved.Chips = nil
		for _, ref := range given.References {
			asSaved.Chips = append(asSaved.Chips, Chip{RefHV: ref.HighV, RefLV: ref.LowV})
		}
	}
	if given.Fingerprint != "" && !strings.EqualFold(given.Fingerprint, fingerprint(&asSaved)) {
		f.fail("fingerprint", "The file carries the fingerprint %s, but its settings give %s: they were edited after "+
			"it was written. If that is meant, make it again from the new targets.", given.Fingerprint, r.Fingerprint)
	}
	for _, fault := range given.Faults {
		f.fail("form", "%s", fault)
	}
	return f
}

// judgeCodesSupply is for a ladder that spans the supply. It also fills in r.CodesSupplyV.
func (j *job) judgeCodesSupply(r *Result, given Settings) (f findings) {
	if !j.Part.FromSupply() || len(given.References) == 0 {
		return nil
	}
	chosenV := num.Or(given.CodesSupplyV, given.References[0].HighV)
	if chosenV == j.supplyV {
		return nil
	}
	r.CodesSupplyV = &chosenV
	const scaled = "These codes are for a supply of %s, but {vdd} is %s, and every output scales with it. " +
		"Solve the targets again."
	limitMV, movedMV := 2*r.Chips[0].StepMV, r.UsedOutputs()[0].OutputV*math.Abs(1-chosenV/j.supplyV)*1e3
	switch {
	case r.MaxErrorMV == nil && movedMV > limitMV:
		f.fail("other-supply", scaled, show.Volts(chosenV), show.Volts(j.supplyV))
	case r.MaxErrorMV == nil:
		f.warn("input", scaled, show.Volts(chosenV), show.Volts(j.supplyV))
	case *r.MaxErrorMV > limitMV:
		f.fail("other-supply", "These codes were chosen for a supply of %s. Every output scales with it, so at %s they "+
			"are up to %.0f mV from their targets. Run `tapgen solve` on this file with {part} %s {vdd} %s.",
			show.Volts(chosenV), show.Volts(j.supplyV), *r.MaxErrorMV, j.Part.Name, show.Number(j.supplyV))
	}
	return f
}

// hintUnused adds to the first finding that outputs at code 0 may have caused how to say that
// nothing is wired to them.
func (j *job) hintUnused(r *Result) {
	var zeros []string
	for _, c := range r.used() {
		if c.Code == 0 && c.TargetV == nil {
			zeros = append(zeros, c.Pin)
		}
	}
	mayComeOfZero := func(f Finding) bool {
		return f.Severity == Error && (f.Code == "output-range" || f.Code == "order")
	}
	first := slices.IndexFunc(r.Findings, mayComeOfZero)
	if j.Part.Mask != nil || zeros == nil || first < 0 {
		return
	}
	r.Findings[first].Message += fmt.Sprintf(` If nothing is wired to %s, write unused after the code, as in "%s,0,unused".`,
		show.List(zeros, 18), zeros[0])
}

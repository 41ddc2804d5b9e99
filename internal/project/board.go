package project

import (
	"cmp"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/stamp"
)

// A board's references are facts that only the user knows. This file says when nobody has given them.

// AssumedBoard returns the options that say what a programmable part's codes are worth, and that nobody has given.
// They come with the values that the search or a default chose.
func (d *Design) AssumedBoard() []stamp.Value { return assumedBoard(d.Result, d.values.Design) }

func assumedBoard(r *design.Result, stated design.Options) (assumed []stamp.Value) {
	add := func(given *float64, name string, volts float64) {
		if given == nil {
			assumed = append(assumed, stamp.Value{Name: name, Value: show.Number(volts)})
		}
	}
	switch {
	case r.Spec.Mask != nil:
	case r.Spec.FromSupply() && r.SupplyFrom == design.Default:
		add(stated.SupplyV, "vdd", r.SupplyV)
	case !r.Spec.FromSupply():
		add(stated.RefHV, "refh", r.Chips[0].RefHV)
		add(stated.RefLV, "refl", r.Chips[0].RefLV)
		for _, second := range r.Chips[1:] {
			add(cmp.Or(stated.RefH2V, stated.RefHV), "refh2", second.RefHV)
			add(cmp.Or(stated.RefL2V, stated.RefLV), "refl2", second.RefLV)
		}
	}
	return assumed
}

// Voltages words the values of an assumed board.
func Voltages(board []stamp.Value) string {
	var texts []string
	for _, v := range board {
		texts = append(texts, option.Named(v.Name).Label+" "+v.Value+" V")
	}
	return show.And(texts)
}

// doubtBoard warns of a ramp that was measured with the file's codes, if nobody gave their references. The warning
// stays with the panel, since a loop converges on wrong references too. Only giving the same ones takes it away.
func (p *Project) doubtBoard() {
	measured := p.filesOwnDesign()
	if measured == nil {
		return
	}
	if volts := p.History.Measurement.OutputsV; volts != nil && !slices.Equal(volts, OutputsV(measured)) {
		return
	}
	doubt := design.KeptFinding{About: design.AboutPanel, Finding: design.Finding{Severity: design.Warning, Code: "references-assumed"}}
	doubt.Message = say.Sprintf("The ramps were taken as measured with %s, which nobody gave. If the board had those, give them with the prototype's design. If not, all that was learnt is wrong: solve with the board's own, and measure again.",
		Voltages(assumedBoard(measured, design.Options{})))
	p.History.Findings = slices.DeleteFunc(slices.Clone(p.History.Findings), func(k design.KeptFinding) bool { return k == doubt })
	isStated := func(v stamp.Value) bool {
		return !p.changesPart(p.Part) && slices.Equal(p.Given.Texts(v.Name), []string{v.Value})
	}
	if slices.ContainsFunc(assumedBoard(measured, p.File.Design), func(v stamp.Value) bool { return !isStated(v) }) {
		p.History.Findings = append(p.History.Findings, doubt)
	}
}

// filesOwnDesign returns what the file's codes give on its own part and board, or nil.
func (p Project) filesOwnDesign() *design.Result {
	p.Given, p.Notify, p.Ledger = Values{}, nil, nil
	if p.File.Part == "" || p.KeepPart() != nil || p.Part.Mask != nil || p.Name() == "" || p.ReadSettings() != nil {
		return nil
	}
	r, _ := p.CheckCodes()
	return r
}

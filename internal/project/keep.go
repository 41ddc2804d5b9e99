package project

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/tap"
)

// This file has the one rule for whether a project's codes are kept, or new ones are found.

// ErrNoDesign means that there is nothing to solve or to check.
var ErrNoDesign = errors.New("paste a table of targets, drop a file, or take an example")

// Design keeps the codes or finds new ones, and then applies the nudges.
func (p *Project) Design() (d *Design, err error) {
	switch {
	case p.Targets == nil && p.Settings == nil && !p.HasPanel():
		return nil, ErrNoDesign
	case p.editsPicture():
		d, err = p.followEdits()
	case p.IsSaved() && p.KeepsCodes(), p.Targets == nil && p.KeepsCodes():
		d, err = p.Check()
	case p.IsSaved() || p.solveAgain || p.targetsMoved:
		d, err = p.Solve()
	default:
		d, err = p.designOfTable()
	}
	if err != nil {
		return nil, err
	}
	return p.nudge(d)
}

// KeepsCodes reports whether the project has codes, and no input asks for others.
func (p *Project) KeepsCodes() bool {
	switch {
	case p.Settings == nil:
		return false
	case p.IsSaved() && p.purpose != ToWorkOn: // it is ordered or loaded as it was saved
		return true
	case p.solveAgain || p.targetsMoved || p.changesPart(p.Part):
		return false
	case !p.IsSaved() && !p.IsOwnCSV(): // the options only say what such a table's codes mean
		return true
	}
	return !slices.ContainsFunc(option.All, p.asksSearch)
}

// asksSearch reports whether the option has a new value, which the file's codes would leave without effect.
func (p *Project) asksSearch(o *option.Option) bool {
	givesLoads := o.Name == "drivers" && p.File.Design.Objective == design.BestPicture
	givesVCOM := o.Name == "vcom" && p.IsSaved() // in a CSV, its code is a row like the others
	switch {
	case o.Group == option.References && p.Given.Has(o.Name):
		return p.Settings.References != nil && !keepsTo(p.Values().Design, p.Settings.References)
	case Steers(o) || givesVCOM || givesLoads:
		return p.changes(o)
	}
	return false
}

// changes reports whether the value in force is another than the file's.
func (p *Project) changes(o *option.Option) bool {
	inForce := p.Values()
	return !slices.Equal(inForce.Texts(o.Name), p.asOpened.Texts(o.Name))
}

// designOfTable is for targets that may have codes beside them. Codes that are not kept give way with a warning.
func (p *Project) designOfTable() (*Design, error) {
	solved, err := p.Solve()
	if err != nil || p.Name() == "" || p.changesPart(p.Part) {
		return solved, err
	}
	kept := p.checkTablesCodes()
	if kept == nil {
		return solved, nil
	}
	sameCodes := kept.Fingerprint == solved.Fingerprint
	switch {
	case sameCodes && len(kept.Kept) == len(solved.Kept):
		return solved, nil
	case p.KeepsCodes() && kept.CodesSupplyV == nil:
		return kept, nil
	case sameCodes:
		return solved, nil
	}
	warned := *p
	warned.keepWarnings(design.AboutTargets, "", []string{"The file has codes too, which were not used: its voltages were solved, and give others. To keep its codes, save it with `tapgen check` and -o FILE.json."})
	return warned.Solve()
}

// checkTablesCodes returns nil if the table has none, or those of another part.
func (p Project) checkTablesCodes() *Design {
	p.Ledger = nil
	if p.Settings == nil {
		if !read.HasCodes(p.source.Table, p.reading(OwnFile)) || p.ReadSettings() != nil {
			return nil
		}
	}
	kept, _ := p.Check()
	return kept
}

// editsPicture reports whether the user has moved a target of a design whose file asks for the optimised gamma curve.
func (p *Project) editsPicture() bool {
	return p.targetsMoved && p.HasPanel() && p.Values().Design.Objective == design.BestPicture && !p.Given.Has("objective")
}

// followEdits gives the edited targets their nearest codes. Those are then judged as if they had been typed, by the
// rules of the optimised gamma curve.
func (p Project) followEdits() (*Design, error) {
	p.Given.Design.Objective = tap.Max
	p.Given.Design.Spares = cmp.Or(p.Values().Design.Spares, design.QuietSpares) // the pins stay as the picture had them
	nearest, err := p.Solve()
	if err != nil {
		return nil, err
	}
	p.notify("the outputs follow your targets now; to optimise the gamma curve again, choose that under {objective}")
	return nearest.checkAgain(Values{Design: design.Options{Objective: design.BestPicture}})
}

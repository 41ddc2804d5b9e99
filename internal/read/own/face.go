package own

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/base/words"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/workbook"
	"github.com/tapgen/tapgen/part"
)

// This file holds every other cell of a form's face against its VREG, its taps and its record.

// packageName is a package as the form names it.
func packageName(k part.Package) string {
	name, _, _ := strings.Cut(k.Title, ",")
	return show.Text(name)
}

type faceJudge struct {
	face
	*design.Saved
	part *part.Part
	read map[[2]int]bool // the cells that are accounted for, by row and column
}

func (j *faceJudge) warn(format string, args ...any) {
	if s := &j.Settings; len(s.Warnings) < 20 {
		s.Warnings = append(s.Warnings, say.Sprintf(format, args...))
	}
}

func (j *faceJudge) fault(r workbook.Row, column int, what, want string) {
	j.Settings.Faults = append(j.Settings.Faults, fmt.Sprintf("Cell %s of the form gives %s as %s, but %s. "+
		"Write the form again, with the change if it is meant.",
		workbook.CellName(column, r.Number), what, show.Quote(cell(r, column)), want))
}

// filled accounts for a cell, and reports whether a person sees something in it.
func (j *faceJudge) filled(r workbook.Row, column int, what string) bool {
	j.read[[2]int{r.Number, column}] = true
	c := r.At(column)
	isHidden, isStruck := r.Hidden || c.Hidden, c.Struck || c.Amended
	switch {
	case cell(r, column) == "":
		j.warn("Cell %s of the form, %s, is empty. Write the form again.", workbook.CellName(column, r.Number), what)
		return false
	case isHidden || isStruck:
		j.fault(r, column, what, "it is hidden or struck out")
	}
	return true
}

// fields visits the rows with a label, of which there should be one.
func (j *faceJudge) fields(label, what string, visit func(workbook.Row)) {
	rows := j.rows(label)
	if rows == nil {
		j.warn("The form has lost its row %q. Write it again.", label)
	}
	for _, r := range rows[:min(len(rows), 3)] {
		j.read[[2]int{r.Number, 0}] = true
		if j.filled(r, 1, what) {
			visit(r)
		}
	}
}

func (j *faceJudge) text(label, what, want, because string) {
	j.fields(label, what, func(r workbook.Row) {
		if !strings.EqualFold(cell(r, 1), want) {
			j.fault(r, 1, what, because+" "+want)
		}
	})
}

func (j *faceJudge) figure(r workbook.Row, column int, what string, unit units.Unit, want, within float64) {
	if got, err := units.Option(cell(r, column), unit); err != nil || math.Abs(got-want) > within+1e-9 {
		j.fault(r, column, what, fmt.Sprintf("VREG and the taps give %s %s", show.Number(math.Round(want*1e4)/1e4), unit))
	}
}

func (f face) judge(saved *design.Saved, p *part.Part, targetsEdited bool) {
	j := &faceJudge{f, saved, p, map[[2]int]bool{}}
	j.judgeOrder()
	vregV, mask := saved.Settings.References[0].HighV, p.Mask
	j.fields(words.Fingerprint, "the fingerprint", func(workbook.Row) {})
	j.fields(words.Vreg, "VREG", func(workbook.Row) {})
	j.text(words.AllowedRange, "the range of VREG", show.Number(*mask.VregV.Min)+" to "+show.Number(*mask.VregV.Max),
		"the part has")
	j.fields(words.LowestSupply(p.Supply.Pin), "the lowest supply", func(r workbook.Row) {
		j.figure(r, 1, "the lowest supply", units.Volt, vregV+*mask.HeadroomV.Value, 0.0005)
	})
	j.judgeTaps(vregV, targetsEdited)
	j.judgeAdditions()
}

// judgeOrder looks at what would be ordered. The heat is judged in the package that the face names.
func (j *faceJudge) judgeOrder() {
	p := j.part
	chosen := p.Packages[max(slices.IndexFunc(p.Packages,
		func(k part.Package) bool { return strings.EqualFold(k.Name, j.Options.Package) }), 0)]
	j.text(words.Package, "the package", packageName(chosen), "the design is for the")
	if chosen.OrderCode != "" {
		j.text(words.OrderCode, "the ordering code", show.Text(chosen.OrderCode), "the design is for the")
	}
	for _, k := range p.Packages {
		other := func(label, value, own string) bool {
			return value != own && slices.ContainsFunc(j.rows(label),
				func(r workbook.Row) bool { return strings.EqualFold(cell(r, 1), value) })
		}
		if other(words.OrderCode, k.OrderCode, chosen.OrderCode) ||
			other(words.Package, packageName(k), packageName(chosen)) {
			j.Options.Package, j.Options.ThetaJA = k.Name, nil
			break
		}
	}
	for _, r := range j.Rows[:min(len(j.Rows), 200)] {
		text := cell(r, 0)
		if name, isTitle := strings.CutSuffix(text, words.TitleEnd); isTitle && !strings.EqualFold(name, p.Name) {
			j.fault(r, 0, "the part", "the design is for the "+strings.ToUpper(p.Name))
		}
		if want := words.Formula(p.Ladder.Steps, p.Ladder.MaxCode); strings.HasPrefix(text, want[:10]) && text != want {
			j.fault(r, 0, "the formula", "the part has "+show.Quote(want))
		}
	}
}

func (j *faceJudge) judgeTaps(vregV float64, targetsEdited bool) {
	heads := j.rows(words.Output)[0]
	at := func(head string) int { return columnOf(heads, head) }
	for _, head := range []string{words.Voltage, words.Error} {
		if at(head) < 0 {
			j.warn("The form has lost its column %q. Write it again.", head)
		}
	}
	for _, o := range j.Settings.Outputs {
		r := j.rows(o.Pin)[0]
		j.filled(r, 0, "an output")
		j.filled(r, at(words.Tap), "the tap of "+o.Pin)
		j.read[[2]int{r.Number, at(words.PanelLabel)}], j.read[[2]int{r.Number, at(words.Target)}] = true, true
		volts := float64(o.Code) * vregV / float64(j.part.Ladder.Steps)
		if column, what := at(words.Voltage), "the voltage of "+o.Pin; column >= 0 && j.filled(r, column, what) {
			j.figure(r, column, what, units.Volt, volts, 0.00005)
		}
		targetV, err := units.Option(cell(r, at(words.Target)), units.Volt)
		switch column, what := at(words.Error), "the error of "+o.Pin; {
		case column < 0:
		case err != nil && cell(r, column) == "": // an output without a target has no error
		case !j.filled(r, column, what):
		case targetsEdited && r.At(column).Formula: // a spreadsheet program works it out again
		case err != nil:
			j.fault(r, column, what, "it has no target")
		default:
			j.figure(r, column, what, units.Millivolt, (volts-targetV)*1e3, 0.005)
		}
	}
}

// judgeAdditions warns of what was typed beside a field or a tap, or among the taps.
func (j *faceJudge) judgeAdditions() {
	first, last := j.rows(words.Output)[0].Number, 0
	for _, o := range j.Settings.Outputs {
		last = max(last, o.Line)
	}
	for _, r := range j.Rows {
		isField, isAmongTaps := j.read[[2]int{r.Number, 0}], first < r.Number && r.Number <= last
		if !isField && !isAmongTaps && !read.IsGammaLabel(cell(r, 0)) {
			continue
		}
		for _, c := range r.Cells {
			if !j.read[[2]int{r.Number, c.Column}] && strings.TrimSpace(c.Text) != "" {
				j.warn("%s in cell %s was added to the form, and was not checked. Delete it if the vendor could take it for a "+
					"setting.", show.Quote(c.Text), workbook.CellName(c.Column, r.Number))
				break
			}
		}
	}
}

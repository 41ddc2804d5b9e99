package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file has what the first rules ask about a row. Each may count on the rules before it.

// facts is one row, in its table.
type facts struct {
	*pattern
	Row
	index int
	words *wording // nil until it is asked for
}

func (f *facts) wording() wording {
	if f.words == nil {
		f.words = new(f.grid.wording(f.Row))
	}
	return *f.words
}

func (f *facts) value() *cell        { return f.cell(f.Row, f.schema.value()) }
func (f *facts) hasValue() bool      { return f.valued(f.Row) && !f.isProse(f.Row) }
func (f *facts) before() bool        { return f.index < f.pattern.first }
func (f *facts) inside() bool        { return f.index > f.pattern.first && f.index < f.last }
func (f *facts) mayBeTitle() bool    { return f.before() && !f.Headed }
func (f *facts) isRemark() bool      { return f.Table.isRemark(f.Row, f.wording()) }
func (f *facts) hasUsualLabel() bool { return f.Kind == vocab.Gamma }

func repeatsHeader(g grid, r Row) bool { return r.equals(g.header) }

// isTotal spares a row that has a label: "Average" may describe V5.
func isTotal(_ grid, r Row) bool {
	first := strings.ToLower(strings.TrimSuffix(r.first().text, ":"))
	return slices.Contains(vocab.Total, first) && !r.has(isLabel)
}

// continuesMerged is true if the row's label and numbers are all merged with those above it.
func (f *facts) continuesMerged() bool {
	if !f.value().copy || f.turned {
		return false
	}
	for i, c := range f.cells {
		if counts := c.isNumber() || f.taken(i); counts && c.filled() && !c.copy {
			return false
		}
	}
	return f.hasNeeded(f.Row)
}

func (f *facts) isRailOrCondition() bool {
	if states := f.schema.States; states != nil && (states(f.Row.Name) || states(f.Row.first().text)) {
		return true
	}
	return f.Kind.IsRail()
}

// isNote is careful inside a list without labels, where every line counts. In a bare list of targets,
// "Note 1" may stand in place of a value.
func (f *facts) isNote() bool {
	switch {
	case f.hidesValue():
		return false
	case f.labelled && f.valued(f.Row):
		isProse := f.wording().note || f.Doubt != nil && !f.inside()
		return isProse && f.hasFamily && f.isRemark()
	case f.labelled, !f.inside():
		return f.Table.isNote(f.Row, f.wording())
	}
	bareTargets := f.schema.AmongPins && len(f.columns) == 1
	return !bareTargets && f.Table.isNote(f.Row, f.wording())
}

// isSectionHeading spares the tables whose labels are words, as "upper side" may be one.
func (f *facts) isSectionHeading() bool {
	mayBeLabel := f.labelled && !f.hasFamily && f.value().filled()
	if mayBeLabel || !f.schema.has(Channel) {
		return false
	}
	return f.wording().data == 0 && isSectionHeading(f.Row)
}

// isInOtherUnit is true of a current or a temperature among a datasheet's voltages.
func (f *facts) isInOtherUnit() bool {
	unit := f.cell(f.Row, Unit)
	otherUnit := unit.namesUnit() && !f.unitCell(f.Row, f.column(f.schema.value())).filled()
	return otherUnit && f.amongPins() && !f.isMistyped()
}

// amongPins reports whether the usual labels tell the table's rows from those of other pins.
func (f *facts) amongPins() bool { return f.hasFamily && f.schema.AmongPins }

// needsNoUsualLabel also takes "13.9 (see note)" in a list without labels, where its number fits.
func (f *facts) needsNoUsualLabel() bool {
	annotated := !f.labelled && f.valued(f.Row) && f.hidesValue()
	return annotated || f.hasValue() && !f.amongPins()
}

// isMistyped is true of a label that is one slip away from the usual ones.
func (f *facts) isMistyped() bool { return vocab.Resembles(f.Row.Name, f.family) }

// hasOddLabel is for a table of nothing but targets. Words and a number beside a list may be its title.
func (f *facts) hasOddLabel() bool {
	name := f.Row.Name
	mayBeTitle := !f.Headed && !f.inside() && strings.Contains(name, " ")
	switch {
	case mayBeTitle && !f.isMistyped(), name == "", vocab.LooksLikeRail(name):
		return false
	}
	return f.hasValue() && !f.pinTable
}

func (f *facts) mentionsGamma() bool { return strings.Contains(strings.ToLower(f.Text()), "gamma") }

func (f *facts) mayBeTarget() bool {
	if !f.hasValue() {
		return false
	}
	hinted := f.isBesideGamma() && (f.Row.Name == "" || f.mentionsGamma())
	const nextRows = 1
	between := f.value().plain && f.liesBetween(f.value(), nextRows)
	return hinted || between || f.isMistyped()
}

// hasSuspectValue spares only the rows of a pin table that are far from the gamma rows, in place and in name.
func (f *facts) hasSuspectValue() bool {
	if !f.hasValue() {
		return false
	}
	farOff := f.pinTable && !f.isBesideGamma() && f.Row.Name != ""
	return !farOff || f.isNearKnownLabel() || f.mentionsGamma()
}

func (f *facts) isNearKnownLabel() bool {
	const twoDigitsAndASlip, oneSlip = 3, 1 // characters beyond the family's
	name := vocab.Squeeze(f.Row.Name)
	extra := len(name) - len(f.family)
	numbered := f.family != "" && strings.ContainsAny(name, "0123456789") && extra <= twoDigitsAndASlip
	shortened := strings.HasPrefix(name, f.family) && extra <= oneSlip
	return numbered || shortened || vocab.ResemblesRail(name)
}

// pieces returns the cells, or the words where the cells cannot be trusted.
func (f *facts) pieces() Row {
	if f.Row.Name != "" && f.Doubt == nil {
		return f.Row
	}
	return f.wordsOf(f.Row)
}

// wordsOf cuts a row's text into words, whichever cells they are in.
func (t *Table) wordsOf(r Row) Row {
	text := r.Text()
	words := strings.FieldsFunc(text[:min(len(text), maxPhrase)], func(c rune) bool {
		return strings.ContainsRune(" ;:|=\t", c) || c == ',' && t.mark != units.Comma
	})
	return t.schema.newRow(r.Line, words...)
}

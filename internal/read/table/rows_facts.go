package table

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file has what the rules ask about a row. Each may count on the rules before it.

// facts is one row, in its table.
type facts struct {
	*pattern
	Row
	index int
}

func (f *facts) value() *cell   { return f.cell(f.Row, f.schema.value()) }
func (f *facts) hasValue() bool { return f.valued(f.Row) && !f.isProse(f.Row) }
func (f *facts) before() bool   { return f.index < f.pattern.first }
func (f *facts) inside() bool   { return f.index > f.pattern.first && f.index < f.last }
func (f *facts) isRemark() bool { return f.Table.isRemark(f.Row, f.wording(f.Row)) }
func (f *facts) isTotal() bool  { return isTotal(f.Row) }

func (f *facts) repeatsHeader() bool { return f.Headed && f.equals(f.header) }
func (f *facts) hasUsualLabel() bool { return f.Kind == vocab.Gamma }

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
	if f.Kind.IsRail() {
		return true
	}
	states := f.schema.States
	return states != nil && (states(f.Row.Name) || !f.labelOf(f.Row).isLabel() && states(f.Row.first().text))
}

// isNote is careful inside a list without labels, where every line counts. In a bare list of targets,
// "Note 1" may stand in place of a value.
func (f *facts) isNote() bool {
	if f.valued(f.Row) && f.labelled {
		isProse := f.Doubt != nil && f.hasFamily && f.isRemark()
		return isProse && !f.inside() && !f.isMistyped()
	}
	w := f.wording(f.Row)
	if f.labelled || !f.inside() {
		return f.Table.isNote(f.Row, w)
	}
	bareTargets := f.schema.AmongPins && len(f.columns) == 1
	return f.isRemark() && (w.note && !bareTargets || f.schema.has(Channel) && isSectionHeading(f.Row))
}

func (f *facts) needsNoUsualLabel() bool { return f.hasValue() && !(f.hasFamily && f.schema.AmongPins) }

// isMistyped is true of a label that is one slip away from the usual ones.
func (f *facts) isMistyped() bool { return vocab.Resembles(f.Row.Name, f.family) }

// hasOddLabel is for a table of nothing but targets. Words and a number over a list may be its title.
func (f *facts) hasOddLabel() bool {
	name := f.Row.Name
	mayBeTitle := !f.Headed && !f.inside() && strings.Contains(name, " ")
	if mayBeTitle && !f.isMistyped() || name == "" {
		return false
	}
	return f.hasValue() && !f.pinTable && !vocab.LooksLikeRail(name)
}

// neighbours returns the gamma rows just before and after.
func (f *facts) neighbours() (rows []Row) {
	for _, r := range f.Rows[max(f.index-1, 0):min(f.index+2, len(f.Rows))] {
		if r.Kind == vocab.Gamma {
			rows = append(rows, r)
		}
	}
	return rows
}

// liesBetween is true between two gamma rows, in place and in value.
func (f *facts) liesBetween() bool {
	around := magnitudes(columnOf(f.neighbours(), f.column(f.schema.value()).index))
	own := f.value().magnitude()
	return len(around) == 2 && f.value().plain && (around[0]-own)*(around[1]-own) <= 0
}

func (f *facts) mentionsGamma() bool { return strings.Contains(strings.ToLower(f.Text()), "gamma") }

func (f *facts) mayBeTarget() bool {
	hinted := f.neighbours() != nil && (f.Row.Name == "" || f.mentionsGamma())
	return f.hasValue() && (hinted || f.isMistyped() || f.liesBetween())
}

// hasSuspectValue spares only the rows of a pin table that are far from the gamma rows, in place and in name.
func (f *facts) hasSuspectValue() bool {
	farOff := f.pinTable && f.neighbours() == nil && f.Row.Name != ""
	return f.hasValue() && (!farOff || f.isNearKnownLabel() || f.mentionsGamma())
}

func (f *facts) isNearKnownLabel() bool {
	name := vocab.Squeeze(f.Row.Name)
	numbered := f.family != "" && strings.ContainsAny(name, "0123456789") && len(name) <= len(f.family)+3
	shortened := strings.HasPrefix(name, f.family) && len(name) <= len(f.family)+1
	nearRail := vocab.Resembles(name, "AVDD") || vocab.Resembles(name, "VCOM")
	inVolts := f.cell(f.Row, Unit).blank() || f.cell(f.Row, Unit).unit.Like(units.Volt)
	return numbered || shortened || nearRail && inVolts
}

// hasLostValue is true of a row that is one of the table's in all but its value.
func (f *facts) hasLostValue() bool {
	switch {
	case f.hasValue():
		return false
	case !f.labelled:
		return f.inside() || f.isDamagedReading()
	case !f.hasFamily:
		return !f.pinTable && !f.isBareHeading() && !f.isTitleOverOwnLabels()
	case f.hasDamagedLabel():
		return true
	}
	damaged := f.inside() && f.value().filled() || f.Headed && f.hasDamagedValue()
	return damaged && !f.pinTable && f.Doubt == nil
}

// hasDamagedValue is true of a dash, and of what starts as a number does.
func (f *facts) hasDamagedValue() bool {
	return slices.ContainsFunc(f.schema.Needs, func(role Role) bool {
		c := f.cell(f.Row, role)
		startsAsNumber := strings.IndexAny(c.text, "0123456789+-.,") == 0 && !strings.Contains(c.text, " ")
		return c.kind == dash || c.kind == broken || startsAsNumber && !isDate(c.text)
	})
}

// isDamagedReading judges a row at either end of a list without labels.
func (f *facts) isDamagedReading() bool {
	w := f.wording(f.Row)
	oneLetter := len(f.Text()) == 1 && f.Row.first().kind == word
	hasDash := f.value().kind == dash
	return hasDash || oneLetter || w.startsAsRow || w.words == 0 && f.hasDamagedValue()
}

func (f *facts) hasDamagedLabel() bool {
	const longestLabel, shortLabel = 15, 8
	name := f.Row.Name
	damagedNumber := f.family == "" && !strings.ContainsFunc(name, isLetter)
	if !strings.ContainsAny(name, "0123456789") || !f.isMistyped() && !damagedNumber {
		return false
	}
	return f.value().filled() || len(name) <= shortLabel || len(name) <= longestLabel && !f.isRemark()
}

func isLetter(r rune) bool { return r >= 'A' && r <= 'Z' || r >= 'a' && r <= 'z' || r > 127 }

func (f *facts) isBareHeading() bool {
	return !f.value().filled() && f.isRemark() && (f.Row.Name == "" || isSectionHeading(f.Row))
}

// isTitleOverOwnLabels is false for "mid pos" over "black pos", which has a word of the labels.
func (f *facts) isTitleOverOwnLabels() bool {
	if f.Headed || !f.before() || f.hasDamagedValue() {
		return false
	}
	const mostLabels = 32
	own := head(strings.Fields(f.Row.Name), mostLabels)
	return !slices.ContainsFunc(head(f.Rows[f.pattern.first:], mostLabels), func(r Row) bool {
		return hasAny(head(strings.Fields(r.Name), mostLabels), own)
	})
}

// pieces returns the cells, or the words where the cells cannot be trusted.
func (f *facts) pieces() Row {
	if f.Row.Name != "" && f.Doubt == nil {
		return f.Row
	}
	text := f.Text()
	return f.schema.newRow(f.Line, strings.FieldsFunc(text[:min(len(text), maxPhrase)], func(c rune) bool {
		return strings.ContainsRune(" ;:|\t", c) || c == ',' && f.mark != units.Comma
	})...)
}

// hasStrayDecimals is true of a number with decimals in a row that has none in a column of values.
func (f *facts) hasStrayDecimals() bool {
	inColumn := slices.ContainsFunc(f.columns, func(c column) bool {
		return f.schema.unit(c.role) == f.schema.valueUnit() && !f.at(c.index).blank()
	})
	return !inColumn && (f.Doubt == nil || f.Row.Name == "") && f.pieces().HasDecimals()
}

// hasSlid is true of a label that counts and a number, in other columns than theirs.
func (f *facts) hasSlid() bool {
	pieces, stray := f.pieces(), f.hasStrayDecimals()
	counts := func(c *content) bool {
		return c.label.Kind == vocab.Gamma || stray && (c.label.Kind == vocab.Supply || c.label.Kind == vocab.VCOM)
	}
	labelInPlace := f.Row.Name != "" && f.at(0).text == f.Row.Name || f.labelOf(f.Row).isLabel()
	if !f.schema.has(Channel) || labelInPlace {
		return false
	}
	if !pieces.has(isNumber) || !pieces.has(counts) {
		return false
	}
	startsWithPin := pieces.at(0).isNumber() && !strings.HasSuffix(pieces.at(0).text, ".") // "1." starts a note
	return stray && startsWithPin || !f.isRemark()
}

// mayHaveLostValue is true of a text that is too short to be plainly a remark.
func (f *facts) mayHaveLostValue() bool {
	const longestPinName = 6
	words := f.wording(f.Row).words
	switch {
	case f.labelled && !f.hasFamily: // in a pin table
		return !f.isBareHeading() && !f.isTitleOverOwnLabels() && !f.hasValue()
	case f.before() && !f.Headed:
		return false
	case f.labelled: // a part may have outputs of any name
		mayBePin := words < 2 && (f.inside() || len(f.Row.Name) <= longestPinName)
		return mayBePin && !f.schema.AmongPins && f.Row.Name != "" && !isSectionHeading(f.Row)
	case f.schema.has(Channel):
		return words < 2 && slices.ContainsFunc(f.columns, func(c column) bool { return f.at(c.index).filled() })
	}
	return f.Has(Pin) || words < 3 && !f.inColumns(f.Row)
}

func (f *facts) isAnotherPin() bool {
	named := f.Row.Name != "" && !f.labelOf(f.Row).isNumber()
	return f.pinTable && !f.hasStrayDecimals() && (named || f.value().blank())
}

// startsWithText is false for a number with or without a slip in it.
func (f *facts) startsWithText() bool {
	start := either(f.labelOf(f.Row), f.Row.first())
	return !NearNumber(start.text) && (f.Row.Name != "" || !f.labelled || f.Doubt != nil)
}

func (f *facts) isTitle() bool {
	wordy := f.at(0).filled() && len(strings.Fields(f.Text())) > 2
	return !f.Headed && f.before() && !NearNumber(f.at(0).text) && (wordy || !f.HasDecimals())
}

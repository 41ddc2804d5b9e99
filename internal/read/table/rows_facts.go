package table

import (
	"cmp"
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
	words *wording // nil until it is asked for
}

func (f *facts) wording() wording {
	if f.words == nil {
		f.words = new(f.grid.wording(f.Row))
	}
	return *f.words
}

func (f *facts) value() *cell   { return f.cell(f.Row, f.schema.value()) }
func (f *facts) hasValue() bool { return f.valued(f.Row) && !f.isProse(f.Row) }
func (f *facts) before() bool   { return f.index < f.pattern.first }
func (f *facts) inside() bool   { return f.index > f.pattern.first && f.index < f.last }
func (f *facts) isRemark() bool { return f.Table.isRemark(f.Row, f.wording()) }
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
	w := f.wording()
	switch {
	case !w.note && f.endsInTarget():
		return false
	case f.labelled && f.valued(f.Row):
		isProse := f.Doubt != nil && f.hasFamily && f.isRemark()
		return isProse && !f.inside() && !f.isMistyped()
	case f.labelled, !f.inside():
		return f.Table.isNote(f.Row, w)
	}
	bareTargets := f.schema.AmongPins && len(f.columns) == 1
	return w.note && !bareTargets && f.isRemark()
}

// isSectionHeading spares the tables whose labels are words, as "upper side" may be one.
func (f *facts) isSectionHeading() bool {
	ownWords := f.labelled && !f.hasFamily && f.value().filled()
	return f.schema.has(Channel) && !ownWords && isSectionHeading(f.Row) && f.wording().data == 0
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

// gammaNear returns the value of the nearest gamma row within so many rows: before this one if reach is
// negative, and else after it.
func (f *facts) gammaNear(reach int) (value float64, found bool) {
	step := cmp.Compare(reach, 0)
	for i := f.index + step; i != f.index+reach+step; i += step {
		if i >= 0 && i < len(f.Rows) && f.Rows[i].Kind == vocab.Gamma {
			return f.cell(f.Rows[i], f.schema.value()).magnitude(), true
		}
	}
	return 0, false
}

func (f *facts) isBesideGamma() bool {
	_, before := f.gammaNear(-1)
	_, after := f.gammaNear(1)
	return before || after
}

// liesBetween is true between two gamma rows, in place and in value.
func (f *facts) liesBetween(c *cell, reach int) bool {
	before, hasBefore := f.gammaNear(-reach)
	after, hasAfter := f.gammaNear(reach)
	between := (before-c.magnitude())*(after-c.magnitude()) <= 0
	return hasBefore && hasAfter && between
}

// extendsOrder is true near the first or the last gamma row, of a value that carries on their direction.
func (f *facts) extendsOrder(c *cell, reach int) bool {
	first := f.cell(f.Rows[f.pattern.first], f.schema.value()).magnitude()
	last := f.cell(f.Rows[f.last], f.schema.value()).magnitude()
	if f.before() {
		return f.pattern.first-f.index <= reach && (first-c.magnitude())*(last-first) > 0
	}
	return !f.inside() && f.index-f.last <= reach && (c.magnitude()-last)*(last-first) > 0
}

// mergedLines is how many lines of merged text may stand between two rows.
const mergedLines = 2

// endsInTarget is true of a text among the targets that ends as their rows do, in a number that
// would fit there. It may be a row whose label is damaged.
func (f *facts) endsInTarget() bool {
	mayBeTitle := !f.Headed && f.form != inPairs && f.before()
	if !f.hasFamily || mayBeTitle || f.inColumns(f.Row) {
		return false
	}
	words := f.schema.newRow(f.Line, fields(f.Text(), "=")...)
	last := len(words.cells) - 1
	for words.at(last).kind == dash || words.at(last).unit.Like(f.schema.valueUnit()) {
		last--
	}
	c := words.at(last)
	isValue := c.ownUnit().Like(f.schema.valueUnit()) || c.hasDecimals() || c.isWhole() && f.form == inPairs
	return isValue && (f.liesBetween(c, mergedLines+1) || f.extendsOrder(c, mergedLines+1))
}

func (f *facts) mentionsGamma() bool { return strings.Contains(strings.ToLower(f.Text()), "gamma") }

func (f *facts) mayBeTarget() bool {
	hinted := f.isBesideGamma() && (f.Row.Name == "" || f.mentionsGamma())
	between := f.value().plain && f.liesBetween(f.value(), 1)
	return f.hasValue() && (hinted || between || f.isMistyped())
}

// hasSuspectValue spares only the rows of a pin table that are far from the gamma rows, in place and in name.
func (f *facts) hasSuspectValue() bool {
	farOff := f.pinTable && !f.isBesideGamma() && f.Row.Name != ""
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
	w := f.wording()
	oneLetter := len(f.Text()) == 1 && f.Row.first().kind == word
	hasPin := f.cell(f.Row, Pin).isLabel() && f.value().filled()
	switch {
	case f.value().kind == dash, oneLetter, hasPin, w.startsAsRow:
		return true
	}
	return w.words == 0 && f.hasDamagedValue()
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
	words := f.wording().words
	switch {
	case f.labelled && !f.hasFamily: // in a pin table
		return !f.isBareHeading() && !f.isTitleOverOwnLabels() && !f.hasValue()
	case f.before() && !f.Headed:
		return false
	case f.labelled: // a part may have outputs of any name
		mayBePin := words < 2 && (f.inside() || len(f.Row.Name) <= longestPinName)
		return mayBePin && !f.schema.AmongPins && f.Row.Name != ""
	case f.schema.has(Channel):
		return words < 2 && slices.ContainsFunc(f.columns, func(c column) bool { return f.at(c.index).filled() })
	}
	return f.Has(Pin) || words < 3 && !f.inColumns(f.Row)
}

func (f *facts) isAnotherPin() bool {
	named := f.Row.Name != "" && !NearNumber(f.Row.Name) || f.labelOf(f.Row).isName()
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

package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file has what the rules ask about a row without a value: is it damaged, or is it text?

// mustHaveValue is true of a row that is one of the table's in all but its value.
func (f *facts) mustHaveValue() bool {
	switch {
	case f.hasValue():
		return false
	case !f.labelled:
		return f.inside() || f.isDamagedReading()
	case !f.hasFamily:
		return !f.pinTable && !f.isTextAmongOwnLabels()
	case f.hasDamagedLabel():
		return true
	case f.pinTable, f.Doubt != nil:
		return false
	case f.inside():
		return f.value().filled()
	}
	return f.Headed && f.hasDamagedValue()
}

// hasDamagedValue is true of a dash, and of what starts as a number does.
func (f *facts) hasDamagedValue() bool {
	return slices.ContainsFunc(f.schema.Needs, func(role Role) bool {
		c := f.cell(f.Row, role)
		startsAsNumber := strings.IndexAny(c.text, "0123456789+-.,") == 0 && !strings.Contains(c.text, " ")
		return slices.Contains([]kind{dash, broken}, c.kind) || startsAsNumber && !isDate(c.text)
	})
}

// isDamagedReading judges a row at either end of a list without labels.
func (f *facts) isDamagedReading() bool {
	oneLetter := len(f.Text()) == 1 && f.Row.first().kind == word
	hasPin := f.cell(f.Row, Pin).isLabel() && f.value().filled()
	switch {
	case f.value().kind == dash, oneLetter, hasPin, f.wording().startsAsRow:
		return true
	}
	return f.wording().words == 0 && f.hasDamagedValue()
}

func (f *facts) hasDamagedLabel() bool {
	const longestLabel, shortLabel = 15, 8
	name := f.Row.Name
	damagedNumber := f.family == "" && !strings.ContainsFunc(name, unicode.IsLetter)
	switch {
	case !strings.ContainsAny(name, "0123456789"), !f.isMistyped() && !damagedNumber:
		return false
	case f.value().filled(), len(name) <= shortLabel:
		return true
	}
	return len(name) <= longestLabel && !f.isRemark()
}

// isTextAmongOwnLabels is true of a remark in another column, and of a title. "mid pos" over
// "black pos" is none, as it has a word of the labels.
func (f *facts) isTextAmongOwnLabels() bool {
	if f.Row.Name == "" && !f.value().filled() && f.isRemark() {
		return true
	}
	if !f.mayBeTitle() || f.hasDamagedValue() {
		return false
	}
	const mostLabels = 32
	own := head(strings.Fields(f.Row.Name), mostLabels)
	return !slices.ContainsFunc(head(f.Rows[f.pattern.first:], mostLabels), func(r Row) bool {
		return hasAny(head(strings.Fields(r.Name), mostLabels), own)
	})
}

// hasStrayDecimals is true of a number with decimals in a row that has none in a column of values.
func (f *facts) hasStrayDecimals() bool {
	inColumn := slices.ContainsFunc(f.columns, func(c column) bool {
		return f.schema.unit(c.role) == f.schema.valueUnit() && !f.at(c.index).blank()
	})
	mayBeProse := f.Doubt != nil && f.Row.Name != ""
	return !inColumn && !mayBeProse && f.pieces().HasDecimals()
}

// hasSlid is true of a label that counts and a number, in other columns than theirs.
func (f *facts) hasSlid() bool {
	labelInPlace := f.Row.Name != "" && f.at(0).text == f.Row.Name
	if !f.schema.has(Channel) || labelInPlace {
		return false
	}
	pieces, stray, counting := f.pieces(), f.hasStrayDecimals(), []vocab.Kind{vocab.Gamma}
	if stray {
		counting = append(counting, vocab.Supply, vocab.VCOM)
	}
	if !pieces.has(isNumber) || !pieces.has(func(c *content) bool { return slices.Contains(counting, c.label.Kind) }) {
		return false
	}
	startsWithPin := pieces.at(0).isWhole() // "1." starts a note
	return stray && startsWithPin || !f.isRemark()
}

func (f *facts) isTooShortForRemark() bool {
	words := f.wording().words
	switch {
	case f.labelled && !f.hasFamily: // a label of the user's own, in a pin table
		return !f.isTextAmongOwnLabels()
	case f.mayBeTitle():
		return false
	case f.labelled:
		return words < 2 && !f.schema.AmongPins && f.mayBeOutput()
	case f.schema.has(Channel):
		return words < 2 && slices.ContainsFunc(f.columns, func(c column) bool { return f.at(c.index).filled() })
	}
	return f.Has(Pin) || words < 3 && !f.inColumns(f.Row)
}

// mayBeOutput allows for a part whose outputs have names that the vocabulary lacks.
func (f *facts) mayBeOutput() bool {
	const longestPinName = 6
	return f.Row.Name != "" && (f.inside() || len(f.Row.Name) <= longestPinName)
}

func (f *facts) isAnotherPin() bool {
	named := f.labelOf(f.Row).isName() || f.Row.Name != "" && !NearNumber(f.Row.Name)
	isWhole := named || f.value().blank()
	return f.pinTable && isWhole && !f.hasStrayDecimals()
}

func (f *facts) isTitle() bool {
	wordy := f.at(0).filled() && len(strings.Fields(f.Text())) > 2
	isText := wordy || !f.HasDecimals()
	return f.mayBeTitle() && isText && !NearNumber(f.at(0).text)
}

// startsWithText is false for a number with or without a slip in it, and for a row that has lost its label.
func (f *facts) startsWithText() bool {
	lostLabel := f.labelled && f.Row.Name == "" && f.Doubt == nil
	return !lostLabel && !NearNumber(either(f.labelOf(f.Row), f.Row.first()).text)
}

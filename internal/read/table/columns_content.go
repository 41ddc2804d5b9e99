package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file fills the roles that no header gave, where only one column can be meant.

// leftOver returns the free columns that pass a test. A stray cell makes no column.
func (a assigner) leftOver(is func(census) bool) []int {
	most := 0
	for _, c := range a.all {
		most = max(most, c.numbers)
	}
	return a.free(func(i int) bool {
		c := a.all[i]
		stray := !a.header.at(i).filled() && 2*c.filled < most && c.units+c.labels == 0
		return c.filled > 0 && !stray && is(c)
	})
}

func (a assigner) numbers() []int  { return a.leftOver(census.numeric) }
func (a assigner) missing() []Role { return slices.DeleteFunc(slices.Clone(a.schema.Needs), a.Has) }

func (a assigner) unitsByContent() error {
	if found := a.leftOver(func(c census) bool { return c.units == c.filled }); found != nil && !a.Has(Unit) {
		a.take(Unit, found[0])
	}
	return nil
}

// byResemblance takes a header such as "New voltage", if it is the only one.
func (a assigner) byResemblance() error {
	for _, role := range a.missing() {
		like := slices.DeleteFunc(a.numbers(), func(i int) bool { return a.headingAt(i).like != role })
		if len(like) == 1 || len(like) > 1 && a.schema.of(role).TakeFirst {
			a.takeUnknown(role, like[0])
		}
	}
	return nil
}

// byTellingCell is for the roles that a table can do without. A header that resembles the role tells too.
func (a assigner) byTellingCell() error {
	for _, h := range a.schema.Headings {
		if h.Shows == nil || a.Has(h.Role) {
			continue
		}
		shows := func(c *content) bool { return h.Shows(c.text) }
		found := a.free(func(i int) bool {
			resembles := h.numeric() && a.all[i].numeric() && a.headingAt(i).like == h.Role
			return resembles || columnOf(head(a.Rows, sampleRows), i).has(shows)
		})
		if len(found) == 1 {
			a.takeUnknown(h.Role, found[0])
		}
	}
	return nil
}

func (t *Table) takeUnknown(role Role, index int) {
	t.take(role, index)
	if t.Heading(role) != "" {
		t.Note("Column %s was taken as the %s.", show.Quote(t.Heading(role)), role)
	}
}

// columnOfNames returns the free column with the most labels, or else the first that is well filled, or -1.
func (a assigner) columnOfNames() int {
	best := -1
	for _, i := range a.leftOver(func(c census) bool { return !c.numeric() }) {
		if best < 0 {
			best = i
		}
		c, other := a.all[i], a.all[best]
		if c.labels > other.labels || c.labels == other.labels && c.filled > 2*other.filled {
			best = i
		}
	}
	return best
}

func (a assigner) namesByContent() error {
	names := a.columnOfNames()
	hasLabels := names >= 0 && a.all[names].labels > 0
	if a.schema.of(Channel).Shows != nil { // other names are those of the parts
		return nil
	}
	if !a.schema.has(Channel) {
		if hasLabels && !a.Has(Pin) && a.all[names].filled == a.valueRows() {
			a.take(Pin, names)
		}
		return nil
	}
	// Labels under an unknown header still beat a column of pin or row numbers.
	channel := a.column(Channel).index
	onlyNumbers := channel < 0 || a.all[channel].numeric() && len(a.schema.choices) == 0
	unlabelled := channel < 0 && !a.Has(Pin)
	if beats := unlabelled || hasLabels && onlyNumbers; beats && names >= 0 {
		a.columns = slices.DeleteFunc(a.columns, func(c column) bool { return c.role == Channel })
		a.take(Channel, names)
	}
	a.takeCounter()
	return nil
}

// valueRows counts the cells in a column that the values may be in.
func (a assigner) valueRows() int {
	if index := a.column(a.schema.value()).index; index >= 0 {
		return a.all[index].filled
	}
	return a.all[append(a.numbers(), 0)[0]].filled
}

// takeCounter takes whole numbers without a header that the values can do without: as the channel's
// if they come first, or as the pin's if they come before the labels.
func (a assigner) takeCounter() {
	numbers, channel := a.numbers(), a.column(Channel).index
	if len(numbers) <= len(a.missing()) || !a.all[numbers[0]].allWholes() || a.header.at(numbers[0]).filled() {
		return
	}
	first := slices.IndexFunc(a.all, func(c census) bool { return c.filled > 0 })
	if channel < 0 && numbers[0] == first {
		a.take(Channel, numbers[0])
	} else if numbers[0] < channel && !a.Has(Pin) {
		a.take(Pin, numbers[0])
	}
}

// namesOther reports whether a column's header says that it cannot have one of the missing roles.
func (a assigner) namesOther(index int, missing []Role) bool {
	h, unit := a.headingAt(index), a.schema.unit(missing[0])
	switch {
	case h.topic == foreignQuantity, h.topic == remarks:
		return true
	case unit == units.Percent: // light is measured in many ways
		return h.role != ""
	case h.topic == otherQuantity: // whole numbers go by many names
		return unit != units.Decimal || h.hasUnit()
	case h.topic == vagueQuantity, h.meant() == Pin:
		return unit == units.Volt && a.all[index].allWholes()
	}
	return a.schema.numeric(h.meant()) && !slices.Contains(missing, h.meant())
}

// byElimination gives the missing roles to the columns of numbers that are left, in their order.
func (a assigner) byElimination() error {
	missing, all := a.missing(), a.numbers()
	if len(missing) == 0 {
		return nil
	}
	other := slices.IndexFunc(all, func(i int) bool { return a.namesOther(i, missing) })
	left := slices.DeleteFunc(slices.Clone(all), func(i int) bool { return a.namesOther(i, missing) })
	if a.schema.Measured && len(missing) == 1 {
		left = prefer(left, func(i int) bool { return a.headingAt(i).topic != wantedQuantity })
		left = prefer(left, func(i int) bool { return a.schema.keyOfHeader(a.header.at(i).text) != ByUnit })
		left = prefer(left, func(i int) bool { return isTypical(a.header.at(i).content) })
	}
	// Whole numbers beside another quantity are more likely its counter than a voltage.
	mayBeCounter := len(left) > 0 && a.all[left[0]].allWholes() && a.schema.unit(missing[0]) == units.Volt
	switch {
	case len(left) != len(missing) && !a.Headed && a.form == inSheet:
		return a.Errorf(a.culprit(), "%w: it needs a header such as %s", errNoTable, a.schema.Example)
	case len(left) > len(a.Rows) && !a.Headed && a.schema.Measured:
		return a.Errorf(a.Rows[0], "these rows of numbers have no known names; start the row of settings with %s, and the readings with %s, or with a name for each row, such as run 1", a.schema.value(), a.schema.reading())
	case len(all) == 0:
		return &NoColumnError{a.headerError(missing, all, "no column contains the %s", missing[0]), a.header.Texts()}
	case other >= 0 && (len(left) < len(missing) || mayBeCounter):
		return &NoColumnError{a.headerError(missing, all, "no column contains the %s: %s names something else",
			missing[0], show.Quote(a.header.at(all[other]).text)), a.header.Texts()}
	case len(left) > len(missing) && slices.ContainsFunc(left, a.namesByte):
		return &NoColumnError{a.headerError(missing, nil, "no one column contains the %s", missing[0]), a.header.Texts()}
	case len(left) != len(missing):
		return a.headerError(missing, left, "%s of numbers, so it is not clear which contains the %s",
			show.Count(len(left), "column"), missing[0])
	case len(missing) > 1 && a.hasUnknownHeader():
		return a.headerError(missing, left, "the headers are not known")
	}
	for i, role := range missing {
		a.takeUnknown(role, left[i])
		if a.isDoubtful(role, other >= 0) {
			a.Guess(a.header, role, "%s on %s was taken as the %s, being the only column that is left. If it is that, call it so.", show.Quote(a.Heading(role)), a.Where(a.header, role), role)
		}
	}
	return nil
}

// namesByte is true of a column that has only a part of each whole number.
func (a assigner) namesByte(index int) bool {
	return a.schema.valueUnit() == units.Decimal && !a.schema.Measured && hasAny(lettersOf(a.header.at(index).text), vocab.Byte)
}

func (a assigner) hasUnknownHeader() bool {
	return a.Headed || len(a.Rows[0].cells) == len(a.all) && !a.Rows[0].has(isNumber)
}

// isDoubtful reports whether a column that was left for a role may well be something else.
func (a assigner) isDoubtful(role Role, othersRuledOut bool) bool {
	s, h := a.schema, a.headingAt(a.column(role).index)
	switch {
	case h.topic == wantedQuantity, h.like == s.value() && role != s.value():
		return true
	case s.of(role).WarnIfUnknown && a.Heading(role) != "" && h.like != role:
		return true
	case s.unit(role) == units.Volt:
		return h.topic == vagueQuantity
	}
	return othersRuledOut
}

// headerError refuses the columns. Where there are candidates for the roles, it shows how to name them.
func (a assigner) headerError(roles []Role, candidates []int, format string, args ...any) error {
	cause := fmt.Sprintf(format, args...)
	if len(candidates) < len(roles) {
		return a.Errorf(a.culprit(), "%s; allowed: the columns %s, with numbers in them", cause, a.schema.Example)
	}
	if a.schema.outOfReach {
		return a.Errorf(a.culprit(), "%s; write a header such as %s, and delete any other column of numbers",
			cause, a.schema.Example)
	}
	var choices []string
	for _, c := range a.schema.choices {
		choices = append(choices, fmt.Sprintf("%s=%d", c.Role, a.column(c.Role).index+1))
	}
	for i, role := range roles {
		choices = append(choices, fmt.Sprintf("%s=%d", role, candidates[i]+1))
	}
	hint := strings.Join(choices, ",")
	if header := a.header.at(candidates[0]); header.filled() && len(roles) == 1 {
		hint += " if it is " + show.Quote(header.text)
	}
	return a.Errorf(a.culprit(), "%s; write a header such as %s, or name the columns, as in {columns} %s",
		cause, a.schema.Example, hint)
}

// culprit returns the header, or without one the first row that is unlike the middle one.
func (t *Table) culprit() Row {
	if t.Headed {
		return t.header
	}
	middle := t.Rows[len(t.Rows)/2]
	unlike := slices.DeleteFunc(slices.Clone(t.Rows), func(r Row) bool {
		return len(r.cells) == len(middle.cells) && r.at(0).isWhole() == middle.at(0).isWhole()
	})
	switch {
	case len(unlike) == 0:
		return t.Rows[0]
	case len(unlike) > 2 && len(unlike) >= len(t.Rows)-2:
		return middle
	}
	return unlike[0]
}

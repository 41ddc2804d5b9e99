package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file finds the columns that each have the readings of one series.

// mostSeriesColumns is as many as a flicker sweep has grey levels, and more than a lot has units.
const mostSeriesColumns = 256

// bySeries gives them all the role of the readings. It leaves a lone column to the other steps.
func (a assigner) bySeries() error {
	if !a.schema.Measured || !a.Headed || a.Has(a.schema.reading()) {
		return nil
	}
	found := a.seriesColumns()
	if len(found) < 2 || areColours(a.namesOf(found)) {
		return nil
	}
	if len(found) > mostSeriesColumns {
		return a.Errorf(a.header, "%d columns of readings; allowed: %d", len(found), mostSeriesColumns)
	}
	if a.repeatsSetting(found) {
		return a.Errorf(a.header, "each series has a column of its own for the %s; put the series under one another, with their names in a column such as SN, or give each a sheet or a file", a.schema.value())
	}
	unit := a.readingUnit(found[0])
	for _, i := range found {
		a.columns = append(a.columns, column{role: a.schema.reading(), index: i, unit: unit, twin: -1})
	}
	return nil
}

// repeatsSetting is true of "Level,Lv,Level,Lv", where no one column has the settings of all the readings.
func (a assigner) repeatsSetting(readings []int) bool {
	settings := a.free(func(i int) bool {
		return a.schema.roleOf(a.stem(i)) == a.schema.value() && !slices.Contains(readings, i)
	})
	return len(settings) > 1 && slices.ContainsFunc(settings[1:], func(i int) bool {
		return i > readings[0] && a.stem(i) == a.stem(settings[0])
	})
}

// doubtGaps warns of the rows in which a series has no reading.
func (t *Table) doubtGaps() {
	if !t.HasSeriesColumns() {
		return
	}
	for _, index := range t.readingColumns() {
		gaps := slices.DeleteFunc(slices.Clone(t.Rows), func(r Row) bool { return !t.hasNeeded(r) || !r.at(index).blank() })
		if len(gaps) > 0 {
			t.guess(asNoValue, nil, "%s has no reading in %s, the first on %s. Check that no cell has moved.",
				show.Quote(t.header.at(index).text), show.Count(len(gaps), "row"), t.Where(gaps[0], ""))
		}
	}
}

// seriesColumns goes by the plainest header that the table has. Columns in another unit are other quantities.
func (a assigner) seriesColumns() []int {
	s := a.schema
	all := a.free(a.mayHaveReadings)
	where := func(is func(int) bool) []int {
		return slices.DeleteFunc(slices.Clone(all), func(i int) bool { return !is(i) })
	}
	stemRole := func(i int) Role { return s.roleOf(a.stem(i)) }
	named := where(func(i int) bool { return stemRole(i) == s.reading() })
	for _, header := range s.Yields {
		named = prefer(named, func(i int) bool { return a.stem(i) != header })
	}
	resembles := func(i int) bool { return a.headingAt(i).like == s.reading() }
	var found []int
	switch like := where(resembles); {
	case len(named) > 0: // Lv 1, Lv 2
		found = where(func(i int) bool { return a.stem(i) == a.stem(named[0]) })
	case len(like) > 0: // Left (cd/m2), Right (cd/m2)
		found = where(func(i int) bool { return resembles(i) || a.stem(i) == a.stem(like[0]) })
	default: // K101, K102
		found = prefer(where(a.namesSeries), a.mentionsReading) // Panel 1 Lv, and not Panel 1 x
	}
	return slices.DeleteFunc(slices.Clone(found), func(i int) bool {
		unit := a.readingUnit(i)
		return unit != a.readingUnit(found[0]) && unit != units.Unit{}
	})
}

func (a assigner) mayHaveReadings(index int) bool {
	h, text := a.headingAt(index), a.header.at(index).text
	setsLevel := h.role == a.schema.value() && len(text) > 1 || h.like == a.schema.value() && !hasDigit(text)
	mayHaveNumbers := a.all[index].numbers > 0 || a.all[index].filled == 0 // a series that lacks them gets a warning
	return mayHaveNumbers && text != "" && !setsLevel && !isNoSeries(text)
}

func (a assigner) mentionsReading(index int) bool {
	return slices.ContainsFunc(lettersOf(a.header.at(index).text), func(word string) bool {
		return len(word) > 1 && slices.Contains(a.schema.of(a.schema.reading()).Names, word)
	})
}

// readingUnit leaves out what only looks like a unit, as in Panel_A, and a condition, as in T (25 °C).
func (a assigner) readingUnit(index int) units.Unit {
	if unit := a.headingAt(index).unit; unit.Like(a.schema.unit(a.schema.reading())) {
		return unit
	}
	return units.Unit{}
}

// stem returns a header without its unit and its number.
func (a assigner) stem(index int) string {
	return strings.TrimRight(withoutUnit(a.header.at(index).text), "0123456789 ._#-")
}

// namesSeries is true of a header with a number or a letter of its own, such as K101 or Panel B,
// unless the rest names another quantity.
func (a assigner) namesSeries(index int) bool {
	s, text := a.schema, a.header.at(index).text
	words := headerWords(text)
	lettered := len(words) > 0 && len(words[len(words)-1]) == 1 && text != strings.ToLower(text)
	hasKey := s.keyOfHeader(text) != ByUnknown
	if hasKey && (hasDigit(text) || len(words) > 1 && s.keyOfHeader(words[len(words)-1]) == ByUnknown) {
		return true
	}
	stem := s.understand(a.stem(index))
	isOther := stem.topic != unknownTopic && len(a.stem(index)) > 1 || slices.Contains(s.Beside, strings.Join(words, ""))
	isAxis := slices.Contains([]string{"x", "y", "z", "u", "v"}, strings.Join(words, ""))
	return !isOther && !isAxis && (hasDigit(text) || lettered || s.seriesAre != "" && !hasKey)
}

// namesOf takes the quantity out of each header: "Flicker L64 (%)" is L64.
func (t *Table) namesOf(columns []int) (names []string) {
	quantity := t.schema.of(t.schema.reading()).Names
	for _, i := range columns {
		words := strings.Fields(strings.ReplaceAll(withoutUnit(t.header.at(i).text), "_", " "))
		own := slices.DeleteFunc(slices.Clone(words), func(word string) bool {
			return slices.Contains(quantity, strings.ToLower(word))
		})
		if !slices.ContainsFunc(own, func(word string) bool { return !isDigits(word) }) {
			own = words
		}
		names = append(names, nameIn(strings.Join(own, " ")))
	}
	return names
}

func (t *Table) columnTags(columns []int) (tags []Tag) {
	names := t.namesOf(columns)
	key, differ := t.schema.asChosen(t.schema.keyOfNames(names)), allDiffer(names)
	for k, name := range names {
		if !differ {
			name = fmt.Sprintf("%s in column %d", name, columns[k]+1)
		}
		tags = append(tags, Tag{key, name})
	}
	return tags
}

// isNoSeries is true of a figure that is worked out from the readings, and of their target.
func isNoSeries(name string) bool {
	return hasAny(headerWords(name), slices.Concat(vocab.NoSeries, vocab.Derived, vocab.Wanted))
}

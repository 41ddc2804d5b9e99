package table

import (
	"cmp"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file refuses a column or a sheet that looks like a series and was not read. The worst unit may be there.

func (t *Table) refuseLostSeries() error {
	isChosen := slices.ContainsFunc(t.schema.choices, func(c Choice) bool { return c.Role == t.schema.reading() })
	if t.schema.SeriesExample == "" || isChosen {
		return nil
	}
	a := assigner{t, t.census()}
	lost := a.free(func(i int) bool { return !slices.Contains(t.keys, i) && a.looksLikeSeries(i) })
	if lost == nil {
		return nil
	}
	return t.Errorf(t.culprit(), "column %d (%s) looks like readings too, but is not headed like the others; name each column of readings, as in %s, or delete this one",
		lost[0]+1, show.Quote(t.header.at(lost[0]).text), t.schema.SeriesExample)
}

// looksLikeSeries lets the numbers differ more from the readings where the headers speak of several series.
func (a assigner) looksLikeSeries(index int) bool {
	const near, far = 2, 10
	s, title := a.schema, a.header.at(index).text
	key, words, topic := s.keyOfHeader(title), lettersOf(title), s.understand(a.stem(index)).topic
	inOtherUnit := withoutUnit(title) != title && a.headingAt(index).unit != cmp.Or(a.HeaderUnit(s.reading()), units.Nit)
	namesOther := hasAny(words, slices.Concat(s.Beside, vocab.Tristimulus)) || topic != unknownTopic && topic != remarks
	switch {
	case a.all[index].allWholes() && !a.all[a.column(s.reading()).index].allWholes(): // a counter or a code
		return false
	case isNoSeries(title), key == ByColour, inOtherUnit:
		return false
	case key == ByUnit, key == ByGrey:
		return a.followsReadings(index, far)
	case namesOther:
		return false
	case a.HasSeriesColumns():
		return a.followsReadings(index, far)
	}
	return !hasAny(words, vocab.Reference) && a.followsReadings(index, near)
}

// followsReadings reports whether most of a column's numbers are within a factor of the readings beside them.
func (a assigner) followsReadings(index int, factor float64) bool {
	value := func(c *cell) float64 {
		v, _ := c.quantity.In(c.ownUnit(), c.ownUnit(), a.mark)
		return v
	}
	alike := countRows(a.Rows, func(r Row) bool {
		ratio := value(r.at(index)) / value(a.cell(r, a.schema.reading()))
		return ratio >= 1/factor && ratio <= factor
	})
	return a.all[index].varies && alike >= leastPoints && 2*alike > a.all[index].numbers
}

// resemblesSheet is true of a sheet that has as many numbers as this table needs, or as a short ramp has.
func (t *Table) resemblesSheet(sh workbook.Sheet) bool {
	const shortRamp = 8
	numbers := 0
	for _, r := range sh.Rows {
		for _, c := range r.Cells {
			if _, isNumber := units.Parse(c.Text); isNumber {
				numbers++
			}
		}
	}
	return numbers >= len(t.schema.Needs)*min(len(t.Rows), shortRamp)
}

package table

import (
	"slices"

	"github.com/tapgen/tapgen/internal/base/lazy"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file finds the key columns: those that part a table's rows into series.

const (
	// leastPoints are the fewest that make a series.
	leastPoints = 3
	// wholeShare is how much of a table's levels, or of their range, a whole series has. A logged
	// figure that flips between two values parts the rows too, but into halves with gaps.
	wholeShare = 0.9
)

// A keyColumn has the name of each point's series, by the point's order.
type keyColumn struct {
	*Table
	index int
	key   Key
	names []string
}

func (t *Table) keyColumns(points []Point) (keys []keyColumn) {
	width := min(widest(t.Rows), 4*maxCells/len(points)) // only a few stray rows can be longer
	for index := range width {
		if !t.mayBeKey(index) {
			continue
		}
		k := keyColumn{Table: t, index: index, names: namesIn(points, index)}
		k.key = t.schema.keyOfHeader(t.header.at(index).text)
		if !k.partsSeries(points) {
			continue
		}
		if k.key == ByUnknown {
			k.key = t.schema.keyOfNames(k.names)
		}
		k.key = t.schema.asChosen(k.key)
		keys = append(keys, k)
	}
	// A column that only repeats another key adds nothing, so the keys that say most go first.
	slices.SortStableFunc(keys, func(a, b keyColumn) int { return a.key.rank() - b.key.rank() })
	return keys
}

func (k Key) rank() int {
	return slices.Index([]Key{ByGrey, ByUnit, ByTemperature, ByColour, ByRun, ByUnknown}, k)
}

// mayBeKey is true of a column that is not read. So it is of "Unit", unless that has units of measurement.
func (t *Table) mayBeKey(index int) bool {
	switch role := t.columnAt(index).role; role {
	case Unit:
		return !columnOf(t.Rows, index).has(func(c *content) bool {
			return slices.ContainsFunc(t.schema.Needs, func(role Role) bool { return c.unit.Like(t.schema.unit(role)) })
		})
	case "":
		return !t.taken(index)
	default:
		return role == t.schema.Grey
	}
}

// namesIn lets a name that is written only once count for the empty cells under it.
func namesIn(points []Point, index int) []string {
	names := make([]string, len(points))
	for i, p := range points {
		names[i] = p.Row.at(index).text
	}
	written := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	if names[0] == "" || !allDiffer(written) {
		return names
	}
	for i := 1; i < len(names); i++ {
		if names[i] == "" {
			names[i] = names[i-1]
		}
	}
	return names
}

// partsSeries is true if most rows are in groups that are series. Under a header that names units
// or grey levels, any few rows are one.
func (k keyColumn) partsSeries(points []Point) bool {
	groups, isNamed := k.groups(points), k.key == ByUnit || k.key == ByGrey
	levels := settingsOf(points)
	series, rows := 0, 0
	for _, group := range groups {
		if len(group) >= leastPoints && (isNamed || isWhole(group, levels)) {
			series, rows = series+1, rows+len(group)
		}
	}
	return 2*rows > len(points) && (series > 1 || isNamed && len(groups) > 1)
}

// isWhole is true of a group that has nearly every level, or that is one block over nearly their whole range.
func isWhole(group []Point, levels []float64) bool {
	own := settingsOf(group)
	span := func(rising []float64) float64 { return rising[len(rising)-1] - rising[0] }
	isBlock := group[len(group)-1].Order-group[0].Order == len(group)-1
	return float64(len(own)) >= wholeShare*float64(len(levels)) || isBlock && span(own) >= wholeShare*span(levels)
}

// settingsOf returns each At once, rising.
func settingsOf(points []Point) (settings []float64) {
	for _, p := range points {
		settings = append(settings, p.At)
	}
	slices.Sort(settings)
	return slices.Compact(settings)
}

// groups come in the order of their first rows.
func (k keyColumn) groups(points []Point) (groups [][]Point) {
	places := map[string]int{}
	for _, p := range points {
		name := k.names[p.Order]
		if _, seen := places[name]; !seen {
			places[name], groups = len(groups), append(groups, nil)
		}
		groups[places[name]] = append(groups[places[name]], p)
	}
	return groups
}

// split leaves the series as they are if the column parts none of them.
func (k keyColumn) split(all []Series) (split []Series, err error) {
	for _, s := range all {
		for _, group := range k.groups(s.Points) {
			split = append(split, s.tagged(Tag{k.key, k.nameOf(group[0])}, group))
		}
	}
	if len(split) == len(all) {
		return all, nil
	}
	if k.columnAt(k.index).role == k.schema.Grey && k.schema.Grey != "" { // the caller reads it as it does any role
		return split, nil
	}
	for _, s := range split {
		first := s.Points[0]
		if k.names[first.Order] == "" {
			return nil, k.Errorf(first.Row, "column %d tells the series apart, but is empty here; fill it in", k.index+1)
		}
		if len(s.Points) < leastPoints && k.key != ByRun {
			return nil, k.Errorf(first.Row, "%s has only %s; correct its name, or delete it",
				show.Quote(k.nameOf(first)), show.Count(len(s.Points), "row"))
		}
	}
	k.account(Used, string(k.key), columnOf(k.Rows, k.index).cells...)
	k.keys = append(k.keys, k.index)
	return split, nil
}

// Serial returns the name of the one unit that all the points are of, if a column, the readings' header or a title states it.
func (t *Table) Serial(points []Point) string {
	for index, header := range t.header.cells {
		first := points[0].Row.at(index)
		headsSerial := t.schema.keyOfHeader(header.text) == ByUnit && !hasAny(lettersOf(header.text), vocab.NoSerial)
		if !headsSerial || !t.mayBeKey(index) || first.blank() {
			continue
		}
		differs := func(p Point) bool { return p.Row.at(index).filled() && p.Row.at(index).text != first.text }
		if !slices.ContainsFunc(points, differs) {
			return t.nameAt(points[0].Row, index, first.text)
		}
	}
	if names := t.namesOf(t.readingColumns()); len(names) == 1 && t.schema.keyOfNames(names) == ByUnit && hasDigit(names[0]) {
		return names[0]
	}
	for _, title := range slices.Concat(t.Titles, t.Comments) {
		if m := serialTitle().FindStringSubmatch(title.Text()); m != nil {
			return m[1]
		}
	}
	return ""
}

// serialTitle is a line that says nothing else, so "Meter S/N 123" is none.
var serialTitle = lazy.Regexp(`(?i)^[#/\s]*(?:(?:panel|unit)\s*)?(?:serial(?:\s*(?:number|no\.?))?|s/?n)[\s:=,;]+([\w-]*\d[\w-]*)[\s,;]*$`)

func (k keyColumn) nameOf(p Point) string { return k.nameAt(p.Row, k.index, k.names[p.Order]) }

// nameAt puts the header before a bare number, so that "unit 2" is not taken for a figure.
func (t *Table) nameAt(r Row, index int, name string) string {
	if r.at(index).isNumber() || isDigits(name) {
		return nameIn(t.header.at(index).text + " " + name)
	}
	return nameIn(name)
}

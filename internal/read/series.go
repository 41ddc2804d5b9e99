package read

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file says what becomes of several series in one file: they are joined, kept apart, or refused.

// A seriesKind is a kind of measurement. Series by a key that it neither joins nor keeps are refused.
type seriesKind struct {
	schema       table.Schema
	joins, keeps []table.Key
}

// A group is the series that are one measurement.
type group struct {
	name   string
	keys   []table.Key // that tell it from the other groups
	series []table.Series
	parts  []tablePart
	advice string // on choosing one of its series, or ""
}

// A tablePart is the points of a group that are on one sheet, in their order. Its table has the group's own notes.
type tablePart struct {
	*table.Table
	whole  *table.Table
	points []table.Point
}

// read hands each group to use, and returns what there is to say of each. points gives the rows of a table that count.
func (k seriesKind) read(
	f table.Source, o table.Options, choice seriesChoice,
	points func(*table.Table) ([]table.Point, error), use func(group) error,
) (said []table.Report, err error) {
	var groups []group
	o.Sheet = choice.sheet
	_, err = table.ReadSheets(f, k.schema, o, func(tables []*table.Table) error {
		all, err := seriesOf(tables, points)
		if err != nil {
			return err
		}
		if groups, err = k.choose(all, choice); err != nil {
			return err
		}
		for i := range groups {
			groups[i].parts = partsOf(groups[i].series)
			if err := use(groups[i]); err != nil {
				return groups[i].named(err)
			}
		}
		for _, s := range all {
			for _, p := range s.Points {
				s.Table.PassSeries(p)
			}
		}
		return nil
	})
	for _, g := range groups {
		said = append(said, g.report())
	}
	return said, err
}

func seriesOf(tables []*table.Table, points func(*table.Table) ([]table.Point, error)) (all []table.Series, err error) {
	for _, t := range tables {
		rows, err := points(t)
		if err != nil {
			return nil, err
		}
		series, err := t.Series(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, series...)
	}
	return all, nil
}

// choose returns the groups to read. The user picks among the groups, or else among the series of the only one.
func (k seriesKind) choose(all []table.Series, choice seriesChoice) ([]group, error) {
	first := all[0].Table
	groups := groupsOf(all, k.joins)
	offered, found := groups, foundIn(groups)
	if len(groups) == 1 {
		offered = groupsOf(all, nil)
		found = foundIn(offered)
	}
	if found.Key == table.ByRun && len(groups) == 1 { // one word for all that a ramp averages
		found.Key = table.BySweep
	}
	first.ShowSeries(found)
	switch {
	case choice.given() && (len(offered) > 1 || !choice.mayBeAnothers):
		at, err := choice.among(found)
		if err != nil {
			return nil, err
		}
		notePick(offered[at], at, found)
		if len(groups) == 1 {
			offered[at].name = ""
		}
		return offered[at : at+1], nil
	case len(groups) == 1:
		groups[0].name = ""
		if len(offered) > 1 {
			groups[0].advice = choice.advice(found)
		}
		return groups, nil
	case slices.ContainsFunc(groups, k.refuses):
		return nil, choice.errSeveral(k.schema, found)
	case found.Key == table.ByUnknown:
		doubtUnits(groups, found)
	}
	return groups, nil
}

func (k seriesKind) refuses(g group) bool {
	return slices.ContainsFunc(g.keys, func(key table.Key) bool { return !slices.Contains(k.keeps, key) })
}

// groupsOf puts together the series whose tags differ only by the keys that are joined.
func groupsOf(all []table.Series, joins []table.Key) (groups []group) {
	places := map[string]int{}
	for _, s := range all {
		var names []string
		var keys []table.Key
		for _, tag := range s.Tags {
			if !slices.Contains(joins, tag.Key) {
				names, keys = append(names, tag.Name), append(keys, tag.Key)
			}
		}
		name := strings.Join(names, ", ")
		if _, seen := places[name]; !seen {
			places[name], groups = len(groups), append(groups, group{name: name, keys: keys})
		}
		groups[places[name]].series = append(groups[places[name]].series, s)
	}
	return groups
}

// foundIn gives the key ByUnknown to groups that differ by several.
func foundIn(groups []group) (found table.Found) {
	var keys []table.Key
	for _, g := range groups {
		found.Names, keys = append(found.Names, g.name), append(keys, g.keys...)
	}
	switch keys = slices.Compact(keys); len(keys) {
	case 0:
		found.Key = table.BySweep
	case 1:
		found.Key = keys[0]
	default:
		found.Key = table.ByUnknown
	}
	return found
}

func notePick(g group, at int, found table.Found) {
	t, first, last := g.series[0].Table, g.series[0].Points[0], g.series[len(g.series)-1].Points
	name := fmt.Sprintf("Sweep %d of %d", at+1, len(found.Names))
	if found.Key != table.BySweep {
		name = fmt.Sprintf("Of %s, only %s", found.Count(), show.Quote(g.name))
	}
	t.Note("%s was used, from %s to %s.", name, t.Where(first.Row, ""), t.Where(last[len(last)-1].Row, ""))
}

// doubtUnits gives each sheet the warning, so that every unit has it.
func doubtUnits(groups []group, found table.Found) {
	var warned *table.Table
	for _, g := range groups {
		if t := g.series[0].Table; t != warned {
			t.Guess(table.Row{}, "", "%s were taken as the units of a lot. If they are, call them Unit 1 and so on, or head their column SN. If they are readings of one panel, call them Run 1 and so on.", found.List())
			warned = t
		}
	}
}

func partsOf(series []table.Series) (parts []tablePart) {
	for _, s := range series {
		if parts == nil || parts[len(parts)-1].whole != s.Table {
			parts = append(parts, tablePart{Table: s.Table.Apart(), whole: s.Table})
		}
		last := &parts[len(parts)-1]
		last.points = append(last.points, s.Points...)
	}
	for i, part := range parts {
		slices.SortFunc(part.points, func(a, b table.Point) int { return cmp.Compare(a.Order, b.Order) })
		parts[i].points = slices.CompactFunc(part.points, func(a, b table.Point) bool { return a.Order == b.Order })
	}
	return parts
}

// serial returns the name that the file states for the group's unit, or "".
func (g group) serial() string {
	if slices.Contains(g.keys, table.ByUnit) {
		return cmp.Or(g.name, g.series[0].Points[0].Named(table.ByUnit))
	}
	return g.parts[0].Serial(g.parts[0].points)
}

func (g group) named(err error) error {
	if g.name == "" {
		return err
	}
	return fmt.Errorf("%w (in %s)", err, show.Quote(g.name))
}

// report has what was said of the group's tables, and of the group alone.
func (g group) report() (all table.Report) {
	add := func(list, more []string) []string {
		return append(list, slices.DeleteFunc(slices.Clone(more), func(text string) bool { return slices.Contains(list, text) })...)
	}
	for _, part := range g.parts {
		for _, said := range []table.Report{part.whole.Report(), part.Report()} {
			all = table.Report{Name: said.Name, Notes: add(all.Notes, said.Notes), Warnings: add(all.Warnings, said.Warnings)}
		}
	}
	return all
}

// pointsAt is for a table whose rows all count. at reads a row's setting.
func pointsAt(t *table.Table, at func(table.Row) (float64, error)) (points []table.Point, err error) {
	rows, err := t.Data()
	for i := 0; err == nil && i < len(rows); i++ {
		points = append(points, table.Point{Row: rows[i]})
		points[i].At, err = at(rows[i])
	}
	return points, err
}

func rowsOf(points []table.Point) (rows []table.Row) {
	for _, p := range points {
		rows = append(rows, p.Row)
	}
	return rows
}

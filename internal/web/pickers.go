package web

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file shows the lists that give a column its role, and the choices that have been made.

// A picker is the list for one column of the upright table.
type picker struct {
	ID, Key string
	Place   int
	First   string // the column's first cell, which tells the user which it is
	Value   string // the role that the user chose
	Choices []choice
}

// A chosenItem is a choice, and the action that takes it back.
type chosenItem struct{ Text, Do, Key string }

// roleTitles has those that differ from the role's name.
var roleTitles = map[table.Role]string{
	table.Skipped: "skip", project.CodeRole: "tap or code",
	"current_ma": "load current", "tolerance_mv": "tolerance", "min": "minimum", "max": "maximum",
	"supply_v": "listed voltage", "output_v": "output voltage", "grey": "grey level", "ohm": "resistance",
	"from": "upper node",
}

func roleTitle(role table.Role) string { return cmp.Or(roleTitles[role], string(role)) }

func pickers(l table.Ledger, fileRole project.Role, chosen project.Choices) (all []picker) {
	offered := slices.Clone(l.Roles)
	if fileRole == project.OwnFile { // it may have been taken for the wrong kind of table
		offered = append(offered, project.VoltageRole, project.CodeRole)
	}
	for i, cells := range columnsOf(l) {
		p := picker{ID: fmt.Sprintf("column-%s-%d", fileRole, i+1), Key: choiceKey(fileRole, i+1), Place: i + 1}
		if len(cells) > 0 {
			p.First = show.Text(fmt.Sprintf("%.24s", cells[0].Text))
		}
		p.Choices = []choice{{"", "automatic"}}
		if at := slices.IndexFunc(chosen.Columns, func(c table.Choice) bool { return c.Place == p.Place }); at >= 0 {
			p.Value = string(chosen.Columns[at].Role)
		}
		for _, role := range slices.Concat(offered, []table.Role{table.Skipped, table.Role(p.Value)}) {
			if !has(p.Choices, string(role)) {
				p.Choices = append(p.Choices, choice{string(role), roleTitle(role)})
			}
		}
		all = append(all, p)
	}
	return all
}

var seriesChoices = []choice{
	{"", "automatic"}, {string(table.ByUnit), "units of a lot"}, {string(table.ByRun), "repeats on one panel"},
}

func seriesSentence(found table.Found) string {
	if len(found.Names) < 2 {
		return ""
	}
	return show.Text(fmt.Sprintf("The file has %s: %s.", found.Count(), found.List()))
}

// seriesPicker is for a ramp that has series, or columns that were not read and may be such.
func seriesPicker(l table.Ledger, fileRole project.Role, chosen project.Choices) *picker {
	inDoubt := hasEntry(l, func(e table.Entry) bool { return e.Reason != nil }) && len(columnsOf(l)) > 2
	mayHaveSeries := len(l.Series.Names) > 1 || inDoubt || chosen.SeriesAre != ""
	if fileRole != project.RampFile || !mayHaveSeries {
		return nil
	}
	return &picker{ID: "series-" + string(fileRole), Key: choiceKey(fileRole, 0), Value: string(chosen.SeriesAre),
		Choices: seriesChoices}
}

// columnsOf sorts the cells by their place. If the reader found no table, those are the file's own columns.
func columnsOf(l table.Ledger) (columns [][]table.Entry) {
	placed := hasEntry(l, func(e table.Entry) bool { return e.Place > 0 })
	for _, entries := range l.Rows {
		for _, e := range entries {
			place := e.Column
			if placed {
				place = e.Place
			}
			if place < 1 || place > mostColumns {
				continue
			}
			columns = append(columns, make([][]table.Entry, max(place-len(columns), 0))...)
			columns[place-1] = append(columns[place-1], e)
		}
	}
	return columns
}

// isAligned is false for a table that the reader has turned or rearranged.
func isAligned(l table.Ledger) bool {
	return !hasEntry(l, func(e table.Entry) bool { return e.Place > 0 && e.Place != e.Column })
}

func hasEntry(l table.Ledger, is func(table.Entry) bool) bool {
	return slices.ContainsFunc(l.Rows, func(entries []table.Entry) bool { return slices.ContainsFunc(entries, is) })
}

func chosenItems(fileRole project.Role, chosen project.Choices) (all []chosenItem) {
	for _, c := range chosen.Columns {
		text := fmt.Sprintf("Column %d: %s", c.Place, roleTitle(c.Role))
		all = append(all, chosenItem{text, "column", choiceKey(fileRole, c.Place)})
	}
	if chosen.SeriesAre != "" {
		all = append(all, chosenItem{fmt.Sprintf("Each series: a %s", chosen.SeriesAre), "series", choiceKey(fileRole, 0)})
	}
	for _, line := range chosen.Skip {
		all = append(all, chosenItem{fmt.Sprintf("Line %d: skip", line), "skip", choiceKey(fileRole, line)})
	}
	return all
}

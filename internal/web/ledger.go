package web

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file shows how each cell of a file was understood.

const mostRows, mostColumns, mostReasons, longestCell = 60, 80, 8, 200

type ledger struct {
	ID, Name string
	Role     project.Role // of the file; "" for the edited table, which has no choices
	Rows     []ledgerRow
	Reasons  []ledgerCell // of the cells that were guessed or refused
	Hidden   int          // rows that are not shown

	Pickers []picker
	Aligned bool // each picker can stand over its column
	Chosen  []chosenItem

	Series       string // the sentence on them, if the file has several
	SeriesPicker *picker
}

type ledgerRow struct {
	Line    int
	Key     string
	Skipped bool
	Cells   []ledgerCell
}

type ledgerCell struct {
	Text, Class, As string
	Span            int
}

// ledgerViews has one for each file that was read, and for each that has choices to take back.
func (w *work) ledgerViews() (all []ledger) {
	for _, listed := range roles {
		role := project.Role(listed.Value)
		f, chosen := w.file(role), w.Choices[role].inForce()
		l, wasRead := w.ledgers[role]
		if f == nil || !wasRead && chosen.IsZero() {
			continue
		}
		l.Name = cmp.Or(l.Name, f.Name)
		v := newLedger(l, role, chosen.Skip)
		v.Pickers, v.Aligned = pickers(l, role, chosen), isAligned(l)
		v.Chosen = chosenItems(role, chosen)
		v.Series, v.SeriesPicker = seriesSentence(l.Series), seriesPicker(l, role, chosen)
		all = append(all, v)
	}
	if l, edited := w.ledgers[project.EditedTargets]; edited {
		l.Name = "The table as you edited it"
		all = append(all, newLedger(l, "", nil))
	}
	return all
}

func newLedger(l table.Ledger, role project.Role, skip []int) ledger {
	v := ledger{ID: "ledger-" + string(cmp.Or(role, project.EditedTargets)), Name: show.Text(l.Name), Role: role}
	for _, entries := range l.Rows {
		line := entries[0].Line
		_, skipped := slices.BinarySearch(skip, line)
		doubted := v.addReasons(entries)
		room := mostRows
		if doubted || skipped {
			room = 2 * mostRows
		}
		if len(v.Rows) < room {
			v.Rows = append(v.Rows, ledgerRow{line, choiceKey(role, line), skipped, ledgerCells(entries, skipped)})
		} else {
			v.Hidden++
		}
	}
	return v
}

// addReasons lists why cells of a line were guessed or refused, and reports whether any was.
func (v *ledger) addReasons(entries []table.Entry) (doubted bool) {
	for _, e := range entries {
		if e.Reason == nil {
			continue
		}
		doubted = true
		c := newLedgerCell(e)
		listed := slices.ContainsFunc(v.Reasons, func(o ledgerCell) bool { return o.As == c.As })
		if !listed && len(v.Reasons) < mostReasons {
			c.Text = fmt.Sprint("Line ", e.Line)
			v.Reasons = append(v.Reasons, c)
		}
	}
	return doubted
}

func newLedgerCell(e table.Entry) ledgerCell {
	c := ledgerCell{
		Text:  show.Text(fmt.Sprintf("%.*s", longestCell, strings.ReplaceAll(e.Text, "\t", " "))),
		Class: strings.ReplaceAll(cmp.Or(string(e.State), "unread"), " ", "-"),
		As:    cmp.Or(roleTitle(table.Role(e.As)), string(e.State), "not read"),
		Span:  1,
	}
	if e.Reason != nil {
		c.As = sentence(e.Reason)
	}
	return c
}

func ledgerCells(entries []table.Entry, skipped bool) (cells []ledgerCell) {
	for _, e := range entries {
		c := newLedgerCell(e)
		wholeLine := len(entries) == 1 && e.Column == 1
		if wholeLine && (skipped || len(e.Text) > 16) { // a long one is a title or a comment
			c.Span = mostColumns
		}
		for len(cells) < min(e.Column-1, mostColumns) {
			cells = append(cells, ledgerCell{Span: 1})
		}
		if len(cells) < mostColumns || e.State == table.Refused && len(cells) == mostColumns {
			cells = append(cells, c)
		}
	}
	return cells
}

package web

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file shows the files, and how each cell was understood.

type startView struct {
	Text     string // of the design's file, if it can be edited as that
	Files    []app.Loaded
	Roles    []choice
	Examples []example
	Ledgers  []ledger
	Notes    []string
	Next     choice // the view to go on to
}

type ledger struct {
	Name    string
	Rows    []ledgerRow
	Reasons []ledgerCell // of the cells that were guessed or refused
	Hidden  int          // rows that are not shown
}

type ledgerRow struct {
	Line  int
	Cells []ledgerCell
}

type ledgerCell struct {
	Text, Class, As string
	Span            int
}

func (w *work) startView() *startView {
	v := &startView{Files: w.Files, Roles: roles, Examples: examples}
	f := w.file("design")
	if w.Rows != nil {
		f = editedFile(w.Rows)
	}
	if f != nil && !w.project.IsSaved() && isShortText(f.Data) {
		v.Text = string(f.Data)
	}
	if w.rows() != nil || w.project.HasPanel() || w.project.IsSaved() {
		v.Next = views[slices.IndexFunc(views, func(c choice) bool { return c.Value == w.home() })]
	}
	if w.result != nil {
		v.Notes = w.base.InputNotes
	}
	if w.hasRamp() {
		v.Next = choice{"picture", "Picture"}
	}
	for _, l := range w.ledgers {
		v.Ledgers = append(v.Ledgers, newLedger(l))
	}
	return v
}

func isShortText(data []byte) bool {
	return len(data) < 1<<18 && utf8.Valid(data) && !bytes.ContainsRune(data, 0)
}

func newLedger(l table.Ledger) ledger {
	const mostRows, mostColumns, mostReasons, longest = 60, 80, 8, 200
	v := ledger{Name: show.Text(l.Name)}
	for _, entries := range l.Rows {
		r, doubted := ledgerRow{Line: entries[0].Line}, false
		for _, e := range entries {
			c := ledgerCell{Text: show.Text(fmt.Sprintf("%.*s", longest, e.Text)), Class: strings.ReplaceAll(cmp.Or(string(e.State), "unread"), " ", "-"), As: cmp.Or(e.As, string(e.State), "not read"), Span: 1}
			if e.Reason != nil {
				c.As, doubted = sentence(e.Reason), true
				if reason := (ledgerCell{Text: fmt.Sprint("Line ", e.Line), Class: c.Class, As: c.As}); len(v.Reasons) < mostReasons && !slices.ContainsFunc(v.Reasons, func(o ledgerCell) bool { return o.As == c.As }) {
					v.Reasons = append(v.Reasons, reason)
				}
			}
			if len(entries) == 1 && e.Column == 1 && len(e.Text) > 16 { // a title or a comment
				c.Span = mostColumns
			}
			for len(r.Cells) < min(e.Column-1, mostColumns) {
				r.Cells = append(r.Cells, ledgerCell{Span: 1})
			}
			if len(r.Cells) < mostColumns || e.State == table.Refused && len(r.Cells) == mostColumns {
				r.Cells = append(r.Cells, c)
			}
		}
		if len(v.Rows) < mostRows || doubted && len(v.Rows) < 2*mostRows {
			v.Rows = append(v.Rows, r)
		} else {
			v.Hidden++
		}
	}
	return v
}

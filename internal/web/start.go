package web

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/tapgen/tapgen/internal/app"
)

// This file has the view Start: the files, and the examples.

type startView struct {
	Text     string // of the design's file, if it can be edited as that
	Files    []app.Loaded
	Roles    []choice
	Examples []example
	Ledgers  []ledger
	Notes    []string
	Next     choice // the view to go on to
}

func (w *work) startView() *startView {
	v := &startView{Files: w.Files, Roles: roles, Examples: examples, Ledgers: w.ledgerViews()}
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
	if w.hasRamp() && w.file("flicker") == nil {
		v.Next = choice{"picture", "Gamma accuracy"}
	}
	return v
}

func isShortText(data []byte) bool {
	return len(data) < 1<<18 && utf8.Valid(data) && !bytes.ContainsRune(data, 0)
}

package web

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/tapgen/tapgen/internal/project"
)

// This file has the view Start: the files, and the examples.

type startView struct {
	Text     string // of the design's file, if it can be edited as that
	Files    []project.Loaded
	Roles    []choice
	Examples []example
	Ledgers  []ledger
	Notes    []string
	OwnWork  bool   // an example would replace it
	Next     choice // the view to go on to
}

func (w *work) startView() *startView {
	v := &startView{Files: w.Files, Roles: roles, Examples: examples, Ledgers: w.ledgerViews(), OwnWork: w.hasOwnWork()}
	f := w.file(project.OwnFile)
	if w.Rows != nil {
		f = new(editedFile(w.Rows))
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
	if w.hasRamp() && w.file(project.FlickerFile) == nil {
		v.Next = choice{"picture", "Gamma accuracy"}
	}
	return v
}

func isShortText(data []byte) bool {
	return len(data) < 1<<18 && utf8.Valid(data) && !bytes.ContainsRune(data, 0)
}

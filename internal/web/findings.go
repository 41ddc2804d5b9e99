package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
)

// This file ties findings to the rows and fields that mend them.

// A finding is one of the design's, with the row or the field that mends it.
type finding struct {
	design.Finding
	Row, RowName, Field string
}

// mends has the field for each finding whose message names neither an output nor an option.
var mends = map[string]string{
	"supply-unspecified": "vdd", "vreg-range": "vreg", "regulator-load": "reg-load",
	"ambient": "ambient", "junction": "ambient", "life-cycle": "part", "vcom-out-of-reach": "vcom",
	"reference-margin": "refh",
	"reference-range":  "refh",
}

// findings also marks the lines that they name.
func (w *work) findings(lines []line) (all []finding) {
	if w.result == nil {
		return nil
	}
	for _, f := range w.result.Findings {
		if w.isAboutEdits(f) {
			f.Message = linesAsRows(f.Message)
		}
		found, first := finding{Finding: f, Field: mends[f.Code]}, len(f.Message)
		for i, l := range lines {
			for _, name := range []string{l.Cells[0] + " (", l.Cells[0] + " = ", l.Pin + " ", l.Pin + ")", l.Pin + ",",
				l.Pin + "."} {
				at := strings.Index(" "+f.Message, " "+name)
				if at < 0 || l.Pin == "" || f.Code == "input" {
					continue
				}
				lines[i].Mark = cmp.Or(lines[i].Mark, string(f.Severity))
				if at < first {
					first, found.Row, found.RowName = at, l.ID, l.Cells[0]
				}
			}
		}
		all = append(all, found)
	}
	return all
}

// isAboutEdits reports whether a finding is the reader's warning about the rows that the user edited.
func (w *work) isAboutEdits(f design.Finding) bool {
	isEdited := w.Rows != nil && len(w.project.Targets) > 0
	return isEdited && slices.Contains(w.project.Targets[0].Warnings, f.Message)
}

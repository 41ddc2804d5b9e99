package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// This file ties findings to the rows and fields that mend them.

// A finding is one of the design's, with the row or the field that mends it.
type finding struct {
	design.Finding
	Row, RowName, Field string
}

// mends has the field for each finding whose message names neither an output nor an option.
var mends = map[string]string{
	"supply": "vdd", "supply-unspecified": "vdd", "headroom": "vdd", "vreg-range": "vreg", "regulator-load": "reg-load", "reference-range": "refh",
	"ambient": "ambient", "junction": "ambient", "life-cycle": "part", "vcom-out-of-reach": "vcom", "reference-margin": "refh",
}

// findDoubts returns the reader's warnings that the result no longer has. An edit or a nudge does not answer them.
func (w *work) findDoubts() (list []design.Finding) {
	warn := func(format string, args ...any) {
		list = append(list, design.Finding{Severity: design.Warning, Code: "input", Message: say.Sprintf(format, args...)})
	}
	for _, f := range w.base.Findings {
		if f.Code == "input" && !slices.Contains(w.result.Findings, f) {
			list = append(list, f)
		}
	}
	if w.contents.Targets == nil || w.Rows == nil && w.Options["vdd"] == "" {
		return list
	}
	read := func(rows []row, supply string) design.Table {
		s := w.clone()
		s.Rows = rows
		s.set("vdd", supply)
		return num.Or(openWork(s, nil).contents.Targets, design.Table{})
	}
	if own := read(w.Rows, "").SupplyV; own != nil && *own != w.result.SupplyV {
		warn("The table gives a supply of %s, but {vdd} is %s, and comes first. Clear one.", show.Volts(*own), show.Volts(w.result.SupplyV))
	}
	if w.Rows == nil {
		return list
	}
	unedited := read(nil, text(&w.result.SupplyV))
	for _, text := range unedited.Warnings {
		warn("Before the edits: %s", text)
	}
	if !slices.EqualFunc(unedited.Targets, read(nil, text(new(w.result.SupplyV+0.1))).Targets, func(a, b design.Target) bool { return a.Volts == b.Volts }) {
		warn("Some targets were relative to the supply, and became volts with the first edit. To have one follow it again, type it as AVDD-0.1 or 0.4AVDD.")
	}
	return list
}

// findings also marks the lines that they name.
func (w *work) findings(lines []line) (all []finding) {
	if w.result == nil {
		return nil
	}
	for _, f := range slices.Concat(w.result.Findings, w.doubts()) {
		found, first := finding{Finding: f, Field: mends[f.Code]}, len(f.Message)
		for i, l := range lines {
			for _, name := range []string{l.Cells[0] + " (", l.Cells[0] + " = ", l.Pin + " ", l.Pin + ")"} {
				at := strings.Index(" "+f.Message, " "+name)
				if at < 0 || l.Pin == "" || f.Code == "input" {
					continue
				}
				if lines[i].Mark = cmp.Or(lines[i].Mark, string(f.Severity)); at < first {
					first, found.Row, found.RowName = at, l.ID, l.Cells[0]
				}
			}
		}
		all = append(all, found)
	}
	return all
}

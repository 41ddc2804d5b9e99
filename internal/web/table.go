package web

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// This file has the table of outputs: how it is edited, and how it is shown.

func text(value *float64) string {
	if value == nil {
		return ""
	}
	return strconv.FormatFloat(*value, 'f', -1, 64)
}

// rows returns the targets as text, or nil if they are not the user's to edit.
func (w *work) rows() []row {
	if w.Rows != nil || w.contents.Targets == nil {
		return w.Rows
	}
	return rowsOf(*w.contents.Targets)
}

func rowsOf(t design.Table) (rows []row) {
	decimals := 0
	for _, target := range t.Targets {
		_, fraction, _ := strings.Cut(text(&target.Volts), ".")
		decimals = max(decimals, len(fraction))
	}
	for _, target := range t.Targets {
		rows = append(rows, row{target.Label, strconv.FormatFloat(target.Volts, 'f', decimals, 64), text(target.CurrentMA), text(target.ToleranceMV)})
	}
	vcom := "VCOM"
	if t.VCOM2V != nil {
		vcom = "VCOM1"
	}
	for _, r := range []row{{vcom, text(t.VCOMV)}, {"VCOM2", text(t.VCOM2V)}, {"AVDD", text(t.SupplyV)}} {
		if r[1] != "" {
			rows = append(rows, r)
		}
	}
	return rows
}

func (s *session) edit(a action) error {
	if a.Do == "unlock" {
		return s.unlock()
	}
	if s.Rows = openWork(s, nil).rows(); s.Rows == nil {
		return errors.New("there is no table of targets to edit")
	}
	var y, x int
	if _, err := fmt.Sscanf(a.Key, "%d,%d", &y, &x); err != nil || y < 0 || y >= len(s.Rows) || x < 0 {
		return errors.New("that row is gone")
	}
	switch a.Do {
	case "add-row":
		s.Rows = slices.Insert(s.Rows, y+1, row{})
	case "remove-row":
		s.Rows = slices.Delete(s.Rows, y, y+1)
	default: // what is pasted from a sheet fills the cells to the right and below
		for i, line := range strings.Split(strings.TrimSuffix(strings.ReplaceAll(a.Value, "\r", ""), "\n"), "\n") {
			cells := strings.Split(line, "\t")
			if x+len(cells) > len(row{}) {
				return errors.New("that has more columns than the table; paste it under Start")
			}
			if y == len(s.Rows) || i > 0 && isRail(s.Rows[y][0]) && !isRail(cells[0]) {
				s.Rows = slices.Insert(s.Rows, y, row{fmt.Sprint("V", y+1)})
			}
			copy(s.Rows[y][x:], cells)
			y++
		}
	}
	return nil
}

func isRail(label string) bool { return strings.HasPrefix(label, "VCOM") || label == "AVDD" }

// unlock turns a design that exists into targets and conditions, which are solved afresh.
func (s *session) unlock() error {
	w := newWork(s, nil)
	r := w.result
	if r == nil {
		return errors.New("there is no design to take targets from")
	}
	var t design.Table
	for _, c := range r.Channels {
		if c.Used {
			t.Targets = append(t.Targets, design.Target{Label: cmp.Or(c.Label, c.Pin), Volts: num.Tidy(num.Or(c.TargetV, c.OutputV)), CurrentMA: c.CurrentMA, ToleranceMV: c.ToleranceMV})
		}
	}
	if v := r.VCOM; v != nil && len(v.Outputs) > 0 {
		t.VCOMV = new(num.Tidy(num.Or(v.TargetV, v.Outputs[0].OutputV)))
		if last := v.Outputs[len(v.Outputs)-1]; last.Code != v.Outputs[0].Code {
			t.VCOM2V = new(num.Tidy(num.Or(last.TargetV, last.OutputV)))
		}
	} else if v != nil {
		t.VCOMV = v.TargetV
	}
	if r.SupplyFrom == design.FromFile {
		t.SupplyV = &r.SupplyV
	}
	for name, value := range w.inherited() {
		if s.Options[name] == "" && isField(name) && name != "objective" && name != "vcom" {
			s.set(name, value)
		}
	}
	s.drop("design")
	s.drop("targets")
	s.set("part", r.Part)
	s.Rows = rowsOf(t)
	return nil
}

// A line is one row of the table on the page.
type line struct {
	ID       string
	Below    int // the index that a row added under it gets
	Index    int // among the rows; -1 if it cannot be edited
	Cells    row
	Mark     string // the worst that is said of it
	Pin, Key string
	// Code lies between Least and Most on its slider. Without Key it cannot be nudged.
	Code, Least, Most int
	Nudge             string
	Output, Error     string
	Spare             bool
}

func (w *work) lines() (lines []line) {
	for i, r := range w.rows() {
		lines = append(lines, line{Index: i, Below: i + 1, Cells: r})
	}
	if bad, ok := errors.AsType[*table.Error](w.err); ok && w.Rows != nil && bad.File == w.file("design").Name && bad.Line >= 2 && bad.Line-2 < len(lines) {
		lines[bad.Line-2].Mark = "error"
	}
	find := func(label string) *line {
		i := slices.IndexFunc(lines, func(l line) bool { return l.Pin == "" && strings.TrimSpace(l.Cells[0]) == label })
		if t := w.contents.Targets; w.Rows != nil && t != nil { // the reader may have tidied the label
			if k := slices.IndexFunc(t.Targets, func(t design.Target) bool { return t.Label == label }); k >= 0 && t.Targets[k].Line >= 2 && t.Targets[k].Line-2 < len(w.Rows) {
				i = t.Targets[k].Line - 2
			}
		}
		if i < 0 {
			lines, i = append(lines, line{Index: -1, Cells: row{label}}), len(lines)
		}
		return &lines[i]
	}
	r := num.Or(w.result, design.Result{})
	for i, c := range r.Channels {
		const reach = 12
		l, was := find(report.Label(c)), w.base.Channels[i].Code
		if l.Index < 0 {
			l.Cells = row{report.Label(c), doc.Maybe(c.TargetV, 4, "").String(), doc.Maybe(c.CurrentMA, 2, "").String(), text(c.ToleranceMV)}
		}
		l.Pin, l.Key, l.Code, l.Spare = pinKey(c), pinKey(c), c.Code, !c.Used
		l.Least, l.Most = max(min(was-reach, c.Code), 0), min(max(was+reach, c.Code), r.Spec.Ladder.MaxCode)
		l.Output, l.Error = show.Fixed(c.OutputV, 4), doc.Maybe(c.ErrorMV, 2, "").WithSign().String()
		if c.Code != was {
			l.Nudge = fmt.Sprintf("%+d", c.Code-was)
		}
	}
	for _, o := range num.Or(r.VCOM, design.VCOM{}).Outputs {
		l := find("VCOM")
		l.Pin, l.Code, l.Output, l.Error = o.Pin, o.Code, show.Fixed(o.OutputV, 4), doc.Maybe(o.ErrorMV, 2, "").WithSign().String()
	}
	for i := range lines {
		lines[i].ID = fmt.Sprint("row-", i)
	}
	return lines
}

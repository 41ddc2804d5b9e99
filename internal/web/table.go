package web

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/project"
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

// rows returns the targets as text, or nil if there is no one table of them.
func (w *work) rows() []row {
	switch t := w.project.Unedited(); {
	case w.Rows != nil:
		return w.Rows
	case t != nil:
		return rowsOf(t.Table, t.Shares, t.AtSupplyV)
	case w.base == nil || w.base.Panels != nil:
		return nil
	}
	var best design.Table // of a panel alone
	for _, c := range w.base.UsedOutputs() {
		best.Targets = append(best.Targets, design.Target{Label: c.Label, Volts: num.Or(c.TargetV, c.OutputV),
			CurrentMA: c.CurrentMA})
	}
	return rowsOf(best, nil, 0)
}

const editedName = "edited.csv"

// editedFile puts row i on line i + 2.
func editedFile(rows []row) project.Loaded {
	var b bytes.Buffer
	w := csv.NewWriter(&b)
	_ = w.Write([]string{"channel", "voltage", "current_ma", "tolerance_mv"}) // to memory
	for _, r := range rows {
		r = r.withPoints()
		r[0] = report.CellText(r[0])
		_ = w.Write(r[:])
	}
	w.Flush()
	return project.Loaded{Role: project.EditedTargets, Name: editedName, Data: b.Bytes()}
}

// relativeText writes a target that follows the supply, as in AVDD-0.1 or 0.4AVDD.
func relativeText(share, offsetV float64) string {
	formula := "AVDD"
	if share != 1 {
		formula = text(&share) + formula
	}
	offsetV = num.Tidy(offsetV)
	if offsetV > 0 {
		formula += "+"
	}
	if offsetV != 0 {
		formula += text(&offsetV)
	}
	return formula
}

// rowsOf takes the shares of the supply that some targets have, by label, and the supply that they were worked out at.
func rowsOf(t design.Table, shares map[string]float64, supplyV float64) (rows []row) {
	cell := func(label string, volts *float64, decimals int) string {
		switch share := shares[label]; {
		case volts == nil:
			return ""
		case share > 0:
			return relativeText(share, *volts-share*supplyV)
		}
		return strconv.FormatFloat(*volts, 'f', decimals, 64)
	}
	decimals := 0
	for _, target := range t.Targets {
		_, fraction, _ := strings.Cut(text(&target.Volts), ".")
		decimals = max(decimals, len(fraction))
	}
	const mostTyped, enough = 6, 4 // more decimals come of dividing a supply into steps
	if decimals > mostTyped {
		decimals = enough
	}
	for _, target := range t.Targets {
		rows = append(rows, row{target.Label, cell(target.Label, &target.Volts, decimals), text(target.CurrentMA),
			text(target.ToleranceMV)})
	}
	vcom := "VCOM"
	if t.VCOM2V != nil {
		vcom = "VCOM1"
	}
	for _, r := range []row{{vcom, cell("VCOM", t.VCOMV, -1)}, {"VCOM2", cell("VCOM2", t.VCOM2V, -1)},
		{"AVDD", text(t.SupplyV)}} {
		if r[1] != "" {
			rows = append(rows, r)
		}
	}
	return rows
}

// beginEditing copies the table of targets into the session.
func (s *session) beginEditing() error {
	w := newWork(s, nil)
	rows := w.rows()
	if rows == nil {
		return errors.New("there is no table of targets to edit")
	}
	if s.file(project.OwnFile) == nil { // the best picture becomes a design that can be edited
		data, err := w.base.JSON()
		if err != nil {
			return err
		}
		s.Files = append(s.Files, project.Loaded{Role: project.OwnFile, Name: "best-picture.json", Data: data})
	}
	s.Rows = rows
	return nil
}

func (s *session) edit(a action) error {
	if s.Rows == nil {
		if err := s.beginEditing(); err != nil {
			return err
		}
	}
	var y, x uint
	if _, err := fmt.Sscanf(a.Key, "%d,%d", &y, &x); err != nil || y >= uint(len(s.Rows)) || x > uint(len(row{})) {
		return errors.New("that row is gone")
	}
	switch a.Do {
	case "add-row":
		s.Rows = slices.Insert(s.Rows, int(y)+1, row{})
	case "remove-row":
		s.Rows = slices.Delete(s.Rows, int(y), int(y)+1)
	default:
		return s.fillCells(int(y), int(x), a.Value)
	}
	return nil
}

// fillCells takes what is typed into one cell, or pasted from a sheet for those to the right and below.
func (s *session) fillCells(y, x int, text string) error {
	lines := strings.Split(strings.TrimSuffix(strings.ReplaceAll(text, "\r", ""), "\n"), "\n")
	for i, line := range lines {
		cells, at := strings.Split(line, "\t"), y+i
		if x+len(cells) > len(row{}) {
			return errors.New("that has more columns than the table; paste it under Start")
		}
		runsOntoRail := func() bool { return i > 0 && isRail(s.Rows[at][0]) && !isRail(cells[0]) }
		if at == len(s.Rows) || runsOntoRail() {
			s.Rows = slices.Insert(s.Rows, at, row{fmt.Sprint("V", at+1)})
		}
		copy(s.Rows[at][x:], cells)
	}
	return nil
}

func isRail(label string) bool { return strings.HasPrefix(label, "VCOM") || label == "AVDD" }

// vcomLabel returns the label of the row that an output for VCOM belongs to.
func vcomLabel(lines []line, pin string) string {
	if slices.ContainsFunc(lines, func(l line) bool { return l.Cells[0] == pin }) {
		return pin
	}
	return "VCOM"
}

// A line is one row of the table on the page.
type line struct {
	ID       string
	Below    int // the index that a row added under it gets
	Index    int // among the rows; -1 if it cannot be edited
	Cells    row
	Mark     string // the worst that is said of it
	Pin, Key string
	CodeWord string
	// Code lies between Least and Most on its slider. Without Key it cannot be nudged.
	Code          string
	Least, Most   int
	Wrong         bool // its code was refused
	WrongCell     int  // counts from 1; 0 if none was refused
	Stale         bool // what was worked out for it before stays, dimmed
	Nudge         string
	Output, Error string
	Spare         bool
}

func (w *work) lines() (lines []line) {
	for i, r := range w.rows() {
		lines = append(lines, line{Index: i, Below: i + 1, Cells: r})
	}
	if bad, ok := errors.AsType[*table.Error](w.err); ok && bad.File == editedName {
		if row := bad.Line - 2; row >= 0 && row < len(lines) { // line 1 is the header
			lines[row].Mark, lines[row].WrongCell = "error", bad.Column
		}
	}
	find := func(label string) *line {
		i := slices.IndexFunc(lines, func(l line) bool { return l.Pin == "" && strings.TrimSpace(l.Cells[0]) == label })
		if tables := w.project.Targets; w.Rows != nil && tables != nil { // the reader may have tidied the label
			t := tables[0]
			if k := slices.IndexFunc(t.Targets, func(t design.Target) bool { return t.Label == label }); k >= 0 &&
				t.Targets[k].Line >= 2 && t.Targets[k].Line-2 < len(w.Rows) {
				i = t.Targets[k].Line - 2
			}
		}
		if i < 0 {
			lines, i = append(lines, line{Index: -1, Cells: row{label}}), len(lines)
		}
		return &lines[i]
	}
	var r design.Result
	if w.nudged != nil {
		r = *w.nudged.Result
	}
	for i, c := range r.Channels {
		const reach = 12
		l, was := find(report.Label(c)), w.base.Channels[i].Code
		if l.Index < 0 {
			l.Cells = row{report.Label(c), doc.Maybe(c.TargetV, 4, "").String(), doc.Maybe(c.CurrentMA, 2, "").String(),
				text(c.ToleranceMV)}
		}
		l.Pin, l.Key, l.Code, l.Spare = project.PinKey(c), project.PinKey(c), strconv.Itoa(c.Code), !c.Used
		l.Least, l.Most = max(min(was-reach, c.Code), 0), min(max(was+reach, c.Code), r.Spec.Ladder.MaxCode)
		l.Output, l.Error = show.Fixed(c.OutputV, 4), doc.Maybe(c.ErrorMV, 2, "").WithSign().String()
		if c.Code != was {
			l.Nudge = fmt.Sprintf("%+d", c.Code-was)
		}
		if typed, refused := w.Refused[l.Key]; refused {
			l.Code, l.Wrong, l.Mark, l.Output, l.Error = typed, true, "error", "", ""
		}
	}
	for _, o := range num.Or(r.VCOM, design.VCOM{}).Outputs {
		l := find(vcomLabel(lines, o.Pin))
		l.Pin, l.Code, l.Output, l.Error = o.Pin, strconv.Itoa(o.Code), show.Fixed(o.OutputV, 4),
			doc.Maybe(o.ErrorMV, 2, "").WithSign().String()
	}
	for i := range lines {
		lines[i].ID, lines[i].CodeWord = fmt.Sprint("row-", i), w.codeWord()
		lines[i].Stale = w.nudged == nil
	}
	return lines
}

// IsWrong reports whether the reader refused one of the line's cells.
func (l line) IsWrong(column int) bool { return l.WrongCell == column+1 }

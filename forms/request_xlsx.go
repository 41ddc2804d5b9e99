package forms

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/words"
	"github.com/tapgen/tapgen/internal/read/workbook"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

const vregFormat = "0.00####"

var (
	textStyle   = style{ruled: true, wrap: true}
	numberStyle = style{ruled: true, align: "right"}
)

// RequestXLSX writes the form, a calculator that never alters it, and a hidden record of the
// design for [ReadRequest].
func RequestXLSX(w io.Writer, q Request, l Layout) error {
	if err := q.validateFor(w); err != nil {
		return err
	}
	q = q.anonymous()
	record, err := q.Result.Record()
	if err != nil {
		return err
	}
	b := newBook(l, q.title(), words.Fingerprint+" "+q.Result.Fingerprint)
	b.addSheet("Request", []float64{25, 12, 13, 20, 12, 13}, true).request(q)
	b.addSheet("Calculator", []float64{14, 16, 12, 13, 13, 12, 26}, true).calculator(q.Result)
	b.addSheet(words.RecordSheet, []float64{12, 12}, true).record(q.Result, record)
	b.check(b.file.SetSheetVisible(words.RecordSheet, false))
	return b.finish(w)
}

func (s *sheet) request(q Request) {
	r := q.Result
	field := func(f field) {
		s.spread(f.value, s.cell(doc.Text(f.label), textStyle), s.cell(doc.Cell{Text: f.value}, style{ruled: true, wrap: true, format: "@"}))
	}
	s.title(q.title())
	s.paragraph(q.subtitle(), doc.Plain)
	if banner := q.banner(); banner != "" {
		s.paragraph(banner, doc.Bad)
	}
	alarm := s.next()
	s.spread("", excelize.Cell{})
	for _, f := range q.order() {
		field(f)
	}

	s.heading("Regulator")
	vreg := fmt.Sprintf("$B$%d", s.next())
	s.vregRow(r, words.Vreg)
	field(q.allowedRange())
	s.add(1, s.cell(doc.Text(q.supplyLabel()), textStyle), s.formula(vreg+"+"+show.Number(*r.Spec.Mask.HeadroomV.Value),
		doc.Number(r.Regulator.MinSupplyV, 0), style{ruled: true, format: vregFormat}))

	s.heading("Tap points")
	s.paragraph(q.formula(), doc.Plain)
	s.heads(tapHeads, 1, 2, 4, 5)
	first := s.next()
	for _, c := range r.Channels {
		row := s.next()
		s.add(float64(len(doc.Wrap(report.Label(c), s.widths[3]-3, doc.Columns))),
			s.cell(doc.Text(c.Pin), style{ruled: true, bold: true}),
			s.cell(doc.Int(c.Code), style{ruled: true, bold: true, align: "right", fill: inputFill}),
			s.formula(fmt.Sprintf("B%d*%s/%d", row, vreg, r.Spec.Ladder.Steps), doc.Number(c.OutputV, 4), numberStyle),
			s.cell(doc.Text(report.Label(c)), textStyle),
			s.cell(doc.Maybe(c.TargetV, 4, ""), numberStyle),
			s.errorCell(fmt.Sprintf("E%d", row), fmt.Sprintf("C%d", row), c.ErrorMV))
	}
	taps := fmt.Sprintf("B%d:B%d", first, s.next()-1)
	s.validate(taps, excelize.DataValidationTypeWhole, 0, float64(r.Spec.Ladder.MaxCode), "A tap point is a whole number")
	s.rows[alarm-1][0] = s.formula(fmt.Sprintf(`IF(AND(%s=%s!B2,SUMPRODUCT(--(%s<>%[2]s!B3:B%[4]d))=0),"","EDITED: VREG OUT or a tap point no longer matches the fingerprint.")`,
		vreg, words.RecordSheet, taps, 2+len(r.Channels)), doc.Text(""), style{bold: true, ink: toneInk[doc.Bad]})

	s.heading("Customer")
	for _, f := range q.customer() {
		field(f)
	}
	s.add(0.5)
	s.paragraph(closing, doc.Plain)
}

func (s *sheet) vregRow(r *design.Result, label string) {
	s.validate(workbook.CellName(1, s.next()), excelize.DataValidationTypeDecimal, *r.Spec.Mask.VregV.Min, *r.Spec.Mask.VregV.Max, "VREG is a number of volts")
	s.add(1, s.cell(doc.Text(label), style{ruled: true, bold: true}),
		s.cell(doc.Number(r.Regulator.VregV, 0), style{ruled: true, bold: true, fill: inputFill, format: vregFormat}))
}

func (s *sheet) errorCell(target, output string, errorMV *float64) excelize.Cell {
	return s.formula(fmt.Sprintf(`IF(%s="","",ROUND((%s-%[1]s)*1000,6))`, target, output), doc.Maybe(errorMV, 2, ""),
		style{ruled: true, align: "right", format: numberFormat(doc.Number(0, 2).WithSign())})
}

func (s *sheet) validate(cells string, kind excelize.DataValidationType, least, most float64, what string) {
	v := excelize.NewDataValidation(true)
	v.Sqref = cells
	s.check(v.SetRange(least, most, kind, excelize.DataValidationOperatorBetween))
	v.SetError(excelize.DataValidationErrorStyleStop, "Out of range", fmt.Sprintf("%s from %g to %g.", what, least, most))
	s.check(s.file.AddDataValidation(s.name, v))
}

// calculator does the job of the vendor's spreadsheet. The values stored with its formulas are
// worked out here as the formulas do it.
func (s *sheet) calculator(r *design.Result) {
	steps, last := r.Spec.Ladder.Steps, r.Spec.Ladder.MaxCode
	s.title("Tap calculator")
	s.paragraph("Change VREG or a target, and the nearest taps follow. This sheet never alters the form. It rounds each tap by itself, "+
		"and checks neither the buffers' ranges nor the headroom: for a new mask, run tapgen again.", doc.Plain)
	s.add(0.5)
	vreg := fmt.Sprintf("$B$%d", s.next())
	s.vregRow(r, "VREG (V)")
	s.add(0.5)
	s.heads([]string{words.Output, "Panel label", words.Target, "Nearest tap", words.Voltage, "Error (mV)", "Remark"}, 2, 3, 4, 5)
	first, lowest := s.next(), math.Inf(1)
	for _, c := range r.Channels {
		var tap, volts, errorMV *float64
		remark := ""
		if c.TargetV != nil {
			nearest := math.Round(*c.TargetV / r.Regulator.VregV * float64(steps))
			tap = new(min(nearest, float64(last)))
			volts = new(*tap * r.Regulator.VregV / float64(steps))
			if errorMV = new(math.Round((*volts-*c.TargetV)*1e9) / 1e6); nearest > float64(last) {
				remark = "out of reach"
			} else if *tap >= lowest {
				remark = "not under the taps above"
			}
			lowest = min(lowest, *tap)
		}
		row := s.next()
		nearest, above := fmt.Sprintf("ROUND(C%d/%s*%d,0)", row, vreg, steps), fmt.Sprintf("D$%d:D%d", first-1, row-1)
		live := func(formula string) string { return fmt.Sprintf(`IF(C%d="","",%s)`, row, formula) }
		s.add(1, s.cell(doc.Text(c.Pin), textStyle), s.cell(doc.Text(report.Label(c)), style{ruled: true}),
			s.cell(doc.Maybe(c.TargetV, 4, ""), style{ruled: true, align: "right", fill: inputFill, format: "0.0000"}),
			s.formula(live(fmt.Sprintf("MIN(%d,%s)", last, nearest)), doc.Maybe(tap, 0, ""), style{ruled: true, bold: true, align: "right", format: "0"}),
			s.formula(live(fmt.Sprintf("D%d*%s/%d", row, vreg, steps)), doc.Maybe(volts, 4, ""), style{ruled: true, align: "right", format: "0.0000"}),
			s.errorCell(fmt.Sprintf("C%d", row), fmt.Sprintf("E%d", row), errorMV),
			s.formula(live(fmt.Sprintf(`IF(%s>%d,"out of reach",IF(AND(COUNT(%s)>0,D%d>=MIN(%[3]s)),"not under the taps above",""))`, nearest, last, above, row)),
				doc.Text(remark), style{ruled: true, ink: toneInk[doc.Bad]}))
	}
	s.validate(fmt.Sprintf("C%d:C%d", first, s.next()-1), excelize.DataValidationTypeDecimal, 0, design.MaxVolts, "A target is a number of volts")
}

// record keeps the settings for the form's alarm, and the design's JSON in pieces that fit a cell.
func (s *sheet) record(r *design.Result, json []byte) {
	pair := func(key string, value doc.Cell) {
		s.add(1, s.cell(doc.Text(key), style{}), s.cell(value, style{format: "General"}))
	}
	pair(words.RecordTitle, doc.Cell{})
	pair("vreg_v", doc.Number(r.Regulator.VregV, 0))
	for i, c := range r.Channels {
		pair(fmt.Sprintf("tap_%d", i+1), doc.Int(c.Code))
	}
	for piece := range slices.Chunk([]rune(string(json)), 4000) {
		pair(words.RecordKey, doc.Cell{Text: "[" + string(piece) + "]"}) // the brackets keep spaces at the ends
	}
}

package forms

import (
	"io"
	"math"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/tapgen/tapgen/internal/render/doc"
)

const sheetWidth = 120 // characters

// documentXLSX gives each section with a heading and a headed table a sheet, so that it has its own column
// widths. The rest stand on the first sheet.
func documentXLSX(w io.Writer, d *doc.Document, l Layout) error {
	b := newBook(l, d.Title, d.Stamp)
	hasTable := func(s *doc.Section) bool {
		headed := func(b doc.Block) bool { return b.Table != nil && b.Table.Heads != nil }
		return s.Heading != "" && slices.ContainsFunc(s.Blocks, headed)
	}
	rest := slices.DeleteFunc(slices.Clone(d.Sections), hasTable)
	summary := b.addSheet("Summary", columnWidths(rest), false)
	summary.title(d.Title)
	summary.paragraph(d.Stamp+"; written by "+tool(), doc.Plain)
	for _, section := range d.Sections {
		s := summary
		if hasTable(section) {
			s = b.addSheet(section.Heading, columnWidths([]*doc.Section{section}), false)
		}
		s.section(section)
	}
	if len(d.Charts) > 0 {
		b.charts(d.Charts)
	}
	return b.finish(w)
}

// columnWidths fits every table of the sections, and adds a last column for paragraphs to run on in.
func columnWidths(sections []*doc.Section) (widths []float64) {
	for _, s := range sections {
		for _, b := range s.Blocks {
			if b.Table == nil {
				continue
			}
			for i, c := range b.Table.Columns(sheetWidth-20, 3, doc.Columns) {
				if i == len(widths) {
					widths = append(widths, 0)
				}
				widths[i] = max(widths[i], c.Width*1.1+4)
			}
		}
	}
	rest := float64(sheetWidth)
	for _, w := range widths {
		rest -= w
	}
	return append(widths, max(rest, 1))
}

func (s *sheet) section(section *doc.Section) {
	if section.Heading != "" {
		s.heading(section.Heading)
	}
	for _, b := range section.Blocks {
		if b.Table == nil {
			s.paragraph(b.Lead+b.Text, b.Tone)
			continue
		}
		cols := b.Table.Columns(math.Inf(1), 0, doc.Columns)
		var right []int
		for i, c := range cols {
			if cols[i].Width = (s.widths[i] - 3) / 1.1; c.Right {
				right = append(right, i)
			}
		}
		if b.Table.Heads != nil {
			s.heads(b.Table.Heads, right...)
		}
		for _, row := range b.Table.Rows {
			cells := make([]excelize.Cell, len(cols))
			for i := range cells {
				c, st := doc.Cell{}, textStyle
				if i < len(row.Cells) {
					c = row.Cells[i]
				}
				if cols[i].Right {
					st.align = "right"
				}
				cells[i] = s.cell(c, st)
			}
			s.add(float64(len(doc.Lines(row.Printed, cols, doc.Columns, false))), cells...)
		}
		s.add(0.5)
	}
}

package forms

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/tapgen/tapgen/internal/read/workbook"
	"github.com/tapgen/tapgen/internal/render/doc"
)

const (
	sheetWidth = 120 // characters
	dataSheet  = "Plot data"
)

// documentXLSX gives each section with a headed table a sheet, so that it has its own column
// widths. The rest stand on the first sheet.
func documentXLSX(w io.Writer, d *doc.Document, l Layout) error {
	b := newBook(l, d.Title, d.Stamp)
	hasTable := func(s *doc.Section) bool {
		return slices.ContainsFunc(s.Blocks, func(b doc.Block) bool { return b.Table != nil && b.Table.Heads != nil })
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

// charts adds a sheet of native charts, and one of the figures that they draw.
func (b *book) charts(charts []doc.Chart) {
	const columnsEach, rowsEach = 10, 20
	plots := b.addSheet("Plots", nil, true)
	b.check(b.file.SetPageLayout(plots.name, &excelize.PageLayoutOptions{Orientation: new("landscape")}))
	data := b.addSheet(dataSheet, []float64{28, 14, 14}, false)
	for i, chart := range charts {
		b.check(b.file.AddChart(plots.name, workbook.CellName(i%2*columnsEach, 1+i/2*rowsEach), data.chart(chart)))
	}
}

// chart adds the rows of one chart to the sheet, and returns the chart that draws them.
func (s *sheet) chart(c doc.Chart) *excelize.Chart {
	title := func(text string, size float64) excelize.ChartTitle {
		return excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: text, Font: &excelize.Font{Size: size, Color: hexInk(black)}}}}
	}
	axis := func(label string) excelize.ChartAxis {
		return excelize.ChartAxis{Title: title(label, 9), TickLabelPosition: excelize.ChartTickLabelLow, Font: excelize.Font{Color: hexInk(black)}}
	}
	chart := &excelize.Chart{
		Type: excelize.Scatter, Title: title(c.Title, 12), XAxis: axis(c.XLabel), YAxis: axis(c.YLabel), VaryColors: new(false),
		Dimension: excelize.ChartDimension{Width: 580, Height: 350}, Legend: excelize.ChartLegend{Position: "bottom"},
	}
	chart.YAxis.MajorGridLines = true
	switch {
	case c.Series[0].Style == doc.Bars:
		chart.Type = excelize.Col
	case c.Categories != nil:
		chart.Type, chart.XAxis.Alignment.TextRotation = excelize.Line, -90
	default:
		x := c.Series[0].X
		chart.XAxis.Minimum, chart.XAxis.Maximum = new(math.Floor(slices.Min(x)*5)/5), new(math.Floor(slices.Max(x)*5+1)/5)
	}
	s.heading(c.Title)
	for i, series := range c.Series {
		if series.Style != doc.Band {
			chart.Series = append(chart.Series, s.series(c, i, series.Name, 1))
			continue
		}
		chart.Series = append(chart.Series, s.series(c, i, "+ "+series.Name, 1), s.series(c, i, "− "+series.Name, -1))
	}
	return chart
}

func (s *sheet) series(c doc.Chart, i int, name string, sign float64) excelize.ChartSeries {
	series, head, general := c.Series[i], s.next(), style{format: "General"}
	s.heads([]string{name, c.XLabel, c.YLabel})
	for k, y := range series.Y {
		var x doc.Cell
		if c.Categories != nil {
			x = doc.Text(c.Categories[k])
		} else {
			x = doc.Number(series.X[k], 0)
		}
		s.add(1, excelize.Cell{}, s.cell(x, general), s.cell(doc.Number(sign*y, 0), general))
	}
	column := func(letter string) string {
		return fmt.Sprintf("'%s'!$%s$%d:$%[2]s$%[4]d", s.name, letter, head+1, s.next()-1)
	}
	ink := solid(c.Color(i))
	out := excelize.ChartSeries{
		Name: fmt.Sprintf("'%s'!$A$%d", s.name, head), Categories: column("B"), Values: column("C"), Fill: ink,
		Line: excelize.LineOptions{Type: excelize.LineSolid, Width: 1.5, Fill: ink}, Marker: excelize.ChartMarker{Symbol: "none"},
	}
	switch series.Style {
	case doc.Limit:
		out.Line.Dash = excelize.LineDashDash
	case doc.Band:
		out.Line.Width = 3
	case doc.Dots:
		out.Line.Type, out.Marker = excelize.LineNone, excelize.ChartMarker{Symbol: "circle", Size: 7, Fill: ink}
	case doc.Rings:
		out.Line.Type, out.Marker = excelize.LineNone, excelize.ChartMarker{Symbol: "diamond", Size: 4, Fill: ink}
	}
	return out
}

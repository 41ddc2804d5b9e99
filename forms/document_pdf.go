package forms

import (
	"io"
	"time"

	"github.com/tapgen/tapgen/internal/render/doc"
)

func documentPDF(w io.Writer, d *doc.Document, l Layout) error {
	size, err := fillingSize(d, l)
	if err != nil {
		return err
	}
	p, err := newPage(l, d.Title, d.Stamp, time.Time{}, size)
	if err != nil {
		return err
	}
	p.document(d)
	return p.finish(w)
}

// typeSizes are in points, the usual one first.
var typeSizes = []float64{8.5, 8.2, 8.8, 7.9, 9.1, 7.6, 9.4}

// fillingSize returns the first size of type that puts the main charts on the first page, and leaves
// the last page more than half full.
func fillingSize(d *doc.Document, l Layout) (float64, error) {
	if d.MainChartsAfter == 0 {
		return typeSizes[0], nil
	}
	for _, size := range typeSizes {
		p, err := newPage(l, d.Title, d.Stamp, time.Time{}, size)
		if err != nil {
			return 0, err
		}
		p.isDraft = true
		p.document(d)
		if p.firstChartPage <= 1 && p.y > 0.55*p.height {
			return size, nil
		}
	}
	return typeSizes[0], nil
}

func (p *page) document(d *doc.Document) {
	p.title(d.Title)
	charts := d.Charts
	for i, s := range d.Sections {
		p.section(s)
		if i+1 == d.MainChartsAfter {
			charts = p.mainCharts(charts)
		}
	}
	p.otherCharts(charts)
	p.need(signOffLines * p.line())
	p.heading("Sign-off")
	p.fields([]field{{"Reviewed by", ""}, {"Date", ""}}, false)
}

const signOffLines = 9

func (p *page) section(s *doc.Section) {
	if s.Heading != "" {
		p.need(3*p.line() + p.opening(s.Blocks))
		p.heading(s.Heading)
	}
	for i, b := range s.Blocks {
		if b.Table != nil {
			p.table(b.Table, styleOf(b.Table))
			continue
		}
		if i > 0 {
			p.need(p.opening(s.Blocks[i:]))
		}
		p.paragraph(b)
	}
}

// styleOf sets the labels of a list of names and values in bold.
func styleOf(t *doc.Table) tableStyle {
	if t.Heads == nil {
		return tableStyle{boldColumns: 1}
	}
	return tableStyle{}
}

// opening returns the height that keeps a table with the paragraph that introduces it.
func (p *page) opening(blocks []doc.Block) float64 {
	for i, b := range blocks[:min(len(blocks), 2)] {
		if b.Table != nil {
			return 2*float64(i)*p.line() + p.together(b.Table)
		}
	}
	return p.line()
}

func (p *page) title(text string) {
	defer p.sized(p.size * 1.9)()
	p.text(margin, text, true, headInk)
	p.y += p.line() * 1.1
}

func (p *page) heading(text string) {
	p.y += p.line() * 0.7
	p.need(p.line() * 7)
	defer p.sized(p.size * 1.2)()
	p.text(margin, text, true, headInk)
	p.y += p.line()
	p.rule(margin, margin+p.room(), headInk)
	p.y += p.line() * 0.3
}

func (p *page) paragraph(b doc.Block) {
	if b.IsAnswer {
		defer p.sized(p.size * 1.4)()
	}
	bold, indent := b.Tone != doc.Plain && b.Lead == "", float64(len(b.Lead))*p.size*0.5*mmPerPoint
	for i, line := range doc.Wrap(b.Text, p.room()-indent, p.measure(bold)) {
		p.need(p.line())
		if i == 0 {
			p.text(margin, b.Lead, b.Tone != doc.Plain, toneInk[b.Tone])
		}
		p.text(margin+indent, line, bold, toneInk[b.Tone])
		p.y += p.line()
	}
	p.y += p.line() * 0.15
}

type tableStyle struct {
	stretch     bool // to the width of the page
	boldColumns int  // from the left
}

// together returns the height that keeps a table on one page, or its start if it is long.
func (p *page) together(t *doc.Table) float64 {
	if len(t.Rows) > 9 {
		return 6 * p.line()
	}
	return (float64(len(t.Rows))*1.15 + 3) * p.line()
}

func (p *page) table(t *doc.Table, style tableStyle) {
	const pad = 1.5
	// Bold is the wider, so the heads fit too.
	cols := t.Columns(p.room()-2*pad, 2*pad, p.measure(true))
	width := 0.0
	for _, c := range cols {
		width += c.Width + 2*pad
	}
	extra := 0.0
	if style.stretch {
		extra, width = max(p.room()-width, 0)/float64(len(cols)), p.room()
	}
	var row func(cells []string, head, marked bool)
	row = func(cells []string, head, marked bool) {
		lines := doc.Lines(cells, cols, p.measure(head || marked || style.boldColumns > 0), head)
		height := (float64(len(lines)) + 0.15) * p.line()
		if p.need(height) && !head && t.Heads != nil {
			row(t.Heads, true, false)
		}
		if head {
			p.pdf.SetFillColor(rgb(headFill))
			p.pdf.Rect(margin, p.y, width, height, "F")
		}
		p.y += 0.075 * p.line()
		for _, line := range lines {
			x := margin + pad + extra/2
			for i, cell := range line {
				bold, shift := head || marked || i < style.boldColumns, 0.0
				if cols[i].Right {
					shift = cols[i].Width - p.measure(bold)(cell)
				}
				p.text(x+shift, cell, bold, black)
				x += cols[i].Width + 2*pad + extra
			}
			p.y += p.line()
		}
		p.y += 0.075 * p.line()
		p.rule(margin, margin+width, ruleInk)
	}
	p.y += p.line() * 0.2
	p.need(p.together(t) - p.line())
	if t.Heads != nil {
		row(t.Heads, true, false)
	}
	for _, r := range t.Rows {
		row(r.Printed, false, r.Marked)
	}
	p.y += p.line() * 0.5
}

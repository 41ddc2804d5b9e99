package forms

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"sort"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tapgen/tapgen/internal/read/workbook"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file builds workbooks. Sheets go through excelize's stream writer, the only way it has
// to store a number beside its formula.

// A book is a workbook being written. It keeps its first error.
type book struct {
	file   *excelize.File
	layout Layout
	stamp  string
	styles map[style]int
	sheets []*sheet
	err    error
}

type style struct {
	bold, ruled, wrap bool
	size              float64
	ink, fill         int
	align, format     string
}

type sheet struct {
	*book
	name    string
	widths  []float64 // in characters
	rows    [][]excelize.Cell
	heights []float64 // in points
	merges  [][2]string
}

const linePoints = 13.5

func newBook(l Layout, title, stamp string) *book {
	b := &book{file: excelize.NewFile(), layout: l, stamp: stamp, styles: map[style]int{}, err: l.validate()}
	b.check(b.file.SetDocProps(&excelize.DocProperties{Title: title, Creator: tool()}))
	return b
}

func (b *book) check(err error) { b.err = cmp.Or(b.err, err) }

// addSheet adds a sheet that prints one page wide, and on one page if onePage.
func (b *book) addSheet(name string, widths []float64, onePage bool) *sheet {
	if b.sheets == nil {
		b.check(b.file.SetSheetName("Sheet1", name))
	} else {
		_, err := b.file.NewSheet(name)
		b.check(err)
	}
	paper, tall := 9, 0 // the codes of ECMA-376: 9 is A4, 1 is letter; 0 is any number of pages
	if b.layout.Paper == Letter {
		paper = 1
	}
	if onePage {
		tall = 1
	}
	b.check(b.file.SetPageLayout(name, &excelize.PageLayoutOptions{Size: &paper, FitToWidth: new(1), FitToHeight: &tall}))
	b.check(b.file.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	b.check(b.file.SetSheetView(name, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	b.check(b.file.SetHeaderFooter(name, &excelize.HeaderFooterOptions{OddFooter: "&L&8" + b.stamp + "; written by " + tool() + "&R&8Page &P"}))
	b.sheets = append(b.sheets, &sheet{book: b, name: name, widths: widths})
	return b.sheets[len(b.sheets)-1]
}

func hexInk(ink int) string { return fmt.Sprintf("%06X", ink) }

func solid(ink int) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{hexInk(ink)}}
}

func (b *book) styleID(s style) int {
	if id, ok := b.styles[s]; ok {
		return id
	}
	full := &excelize.Style{
		Font:      &excelize.Font{Family: "Arial", Size: cmp.Or(s.size, 10), Bold: s.bold, Color: hexInk(s.ink)},
		Alignment: &excelize.Alignment{Horizontal: cmp.Or(s.align, "left"), Vertical: "center", WrapText: s.wrap},
	}
	if s.fill != 0 {
		full.Fill = solid(s.fill)
	}
	if s.ruled {
		full.Border, full.Alignment.Indent = []excelize.Border{{Type: "bottom", Style: 1, Color: hexInk(ruleInk)}}, 1
	}
	if s.format == "@" {
		full.NumFmt = 49
	} else if s.format != "" {
		full.CustomNumFmt = &s.format
	}
	id, err := b.file.NewStyle(full)
	b.check(err)
	b.styles[s] = id
	return id
}

// cell returns a number, or text that stays text even if someone edits it.
func (b *book) cell(c doc.Cell, s style) excelize.Cell {
	if c.Value == nil {
		if s.format == "" && c.Text != "" {
			s.format = "@"
		}
		cell := excelize.Cell{StyleID: b.styleID(s)}
		if c.Text != "" {
			cell.Value = c.Text
		}
		return cell
	}
	s.format = cmp.Or(s.format, numberFormat(c))
	return excelize.Cell{Value: *c.Value, StyleID: b.styleID(s)}
}

func numberFormat(c doc.Cell) string {
	digits := strings.TrimSuffix("0."+strings.Repeat("0", c.Decimals), ".")
	switch {
	case c.AtLeast:
		return `"≥"` + digits + `;"≥"-` + digits
	case c.AtMost:
		return `"≤"` + digits
	case c.Signed:
		return "+" + digits + ";-" + digits + ";" + digits
	}
	return digits
}

// formula returns a live cell, with the value that it gives stored for viewers that do not calculate.
func (b *book) formula(formula string, value doc.Cell, s style) excelize.Cell {
	if value.Value == nil {
		s.format = cmp.Or(s.format, "General")
	}
	cell := b.cell(value, s)
	if cell.Formula = formula; cell.Value == nil {
		cell.Value = ""
	}
	return cell
}

// next returns the number of the row that add will write.
func (s *sheet) next() int { return len(s.rows) + 1 }

func (s *sheet) add(lines float64, cells ...excelize.Cell) {
	s.rows, s.heights = append(s.rows, cells), append(s.heights, min(lines*linePoints+2, excelize.MaxRowHeight))
}

// spread adds a row whose last cell runs on to the right edge, tall enough for text.
func (s *sheet) spread(text string, cells ...excelize.Cell) {
	first, room := len(cells)-1, 0.0
	for _, w := range s.widths[first:] {
		room += w
	}
	for len(cells) < len(s.widths) {
		cells = append(cells, excelize.Cell{StyleID: cells[first].StyleID})
	}
	if first < len(cells)-1 {
		s.merges = append(s.merges, [2]string{workbook.CellName(first, s.next()), workbook.CellName(len(cells)-1, s.next())})
	}
	s.add(float64(len(doc.Wrap(text, room-2, doc.Columns))), cells...)
}

func (s *sheet) paragraph(text string, tone doc.Tone) {
	s.spread(text, s.cell(doc.Cell{Text: text}, style{wrap: true, ink: toneInk[tone], bold: tone != doc.Plain}))
}

func (s *sheet) title(text string) {
	s.add(2, s.cell(doc.Text(text), style{bold: true, size: 16, ink: headInk}))
}

func (s *sheet) heading(text string) {
	s.add(0.5)
	s.add(1.3, s.cell(doc.Text(text), style{bold: true, size: 12, ink: headInk}))
}

func (s *sheet) flush() error {
	columns := 1
	for _, cells := range s.rows {
		columns = max(columns, len(cells))
	}
	// A reader that streams the sheet believes its dimension.
	s.check(s.file.SetSheetDimension(s.name, "A1:"+workbook.CellName(columns-1, max(len(s.rows), 1))))
	stream, err := s.file.NewStreamWriter(s.name)
	if err != nil {
		return err
	}
	for i, width := range s.widths {
		err = cmp.Or(err, stream.SetColWidth(i+1, i+1, width))
	}
	for i, cells := range s.rows {
		values := make([]any, len(cells))
		for k, c := range cells {
			values[k] = c
		}
		err = cmp.Or(err, stream.SetRow(workbook.CellName(0, i+1), values, excelize.RowOpts{Height: s.heights[i]}))
	}
	for _, m := range s.merges {
		err = cmp.Or(err, stream.MergeCell(m[0], m[1]))
	}
	return cmp.Or(err, stream.Flush())
}

func (b *book) finish(w io.Writer) error {
	defer b.file.Close()
	for _, s := range b.sheets {
		b.check(s.flush())
	}
	if b.err != nil {
		return b.err
	}
	if types := b.file.ContentTypes; types != nil { // a chart adds these in a random order
		sort.Slice(types.Defaults, func(i, k int) bool { return types.Defaults[i].Extension < types.Defaults[k].Extension })
	}
	packed, err := b.file.WriteToBuffer()
	if err != nil {
		return err
	}
	return sortArchive(w, packed.Bytes())
}

// sortArchive puts the parts in a fixed order. excelize writes streamed sheets in a random one.
func sortArchive(w io.Writer, packed []byte) error {
	in, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return err
	}
	out := zip.NewWriter(w)
	for _, part := range slices.SortedFunc(slices.Values(in.File), func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) }) {
		if err := out.Copy(part); err != nil {
			return err
		}
	}
	return out.Close()
}

// heads adds a row of heads; those at the indices right stand over numbers.
func (s *sheet) heads(heads []string, right ...int) {
	var cells []excelize.Cell
	lines := 1
	for i, head := range heads {
		st := style{ruled: true, bold: true, wrap: true, fill: headFill}
		if slices.Contains(right, i) {
			st.align = "right"
		}
		cells, lines = append(cells, s.cell(doc.Text(head), st)), max(lines, len(doc.Wrap(head, s.widths[i]-1, doc.Columns)))
	}
	s.add(float64(lines), cells...)
}

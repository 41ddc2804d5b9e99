package forms

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/text/unicode/norm"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/render/fonts"
)

// This file sets text on pages. Lengths are in mm.

const (
	margin, footerRoom = 18, 16
	mmPerPoint         = 25.4 / 72
)

// A page is a PDF being written from the top down. It keeps its first error.
type page struct {
	isDraft        bool // it is laid out only to be measured, so charts are not drawn
	firstChartPage int  // 0 until there is a chart
	pdf            *fpdf.Fpdf
	fonts          *fonts.Set
	embedded       []*fonts.Font
	stamp          string
	width, height  float64
	y              float64 // the top of the next line
	size           float64 // of the type, in points
	err            error
}

func newPage(l Layout, title, stamp string, date time.Time, size float64) (*page, error) {
	set, err := fonts.NewSet(l.Fonts, l.FontData)
	if err := cmp.Or(l.validate(), err); err != nil {
		return nil, err
	}
	p := &page{pdf: fpdf.New("P", "mm", string(cmp.Or(l.Paper, A4)), ""), fonts: set, stamp: stamp, size: size, y: margin}
	if date.IsZero() { // or the library would read the clock
		date = time.Unix(0, 0).UTC()
	}
	p.pdf.SetCatalogSort(true)
	p.pdf.SetCreationDate(date)
	p.pdf.SetModificationDate(date)
	p.pdf.SetTitle(title, true)
	p.pdf.SetCreator(tool(), true)
	p.pdf.SetAutoPageBreak(false, 0)
	p.pdf.AddPage()
	p.width, p.height = p.pdf.GetPageSize()
	return p, nil
}

func (p *page) finish(w io.Writer) (err error) {
	p.footer()
	if p.err != nil {
		return p.err
	}
	defer p.guard(&err)
	return p.pdf.Output(w)
}

// guard turns the library's panic on a damaged font into an error.
func (p *page) guard(err *error) {
	if fault := recover(); fault != nil {
		*err = say.Errorf("a font could not be embedded in the PDF (%v); give another with {font}", fault)
	}
}

func (p *page) room() float64 { return p.width - 2*margin }

func (p *page) line() float64 { return p.size * 1.35 * mmPerPoint }

// need starts a new page unless height fits on this one.
func (p *page) need(height float64) (broke bool) {
	if p.y+height <= p.height-footerRoom {
		return false
	}
	p.footer()
	p.pdf.AddPage()
	p.y = margin
	return true
}

func (p *page) footer() {
	defer p.sized(7.5)()
	p.y = p.height - footerRoom + 4
	p.text(margin, p.stamp+"; written by "+tool(), false, faintInk)
	number := fmt.Sprintf("Page %d", p.pdf.PageNo())
	p.text(margin+p.room()-p.measure(false)(number), number, false, faintInk)
}

// sized sets the size of the type, and returns a function that sets it back.
func (p *page) sized(size float64) func() {
	before := p.size
	p.size = size
	return func() { p.size = before }
}

func (p *page) use(f *fonts.Font) {
	defer p.guard(&p.err)
	i := slices.Index(p.embedded, f)
	if i < 0 {
		i, p.embedded = len(p.embedded), append(p.embedded, f)
		// The library writes into the bytes it is given.
		p.pdf.AddUTF8FontFromBytes(fmt.Sprint("face", i), "", slices.Clone(f.TTF))
	}
	p.pdf.SetFont(fmt.Sprint("face", i), "", p.size)
}

// runs calls each for every stretch of text that one font sets, with that font in use.
func (p *page) runs(text string, bold bool, each func(run string)) {
	text = norm.NFC.String(text)
	var current *fonts.Font
	start := 0
	flush := func(end int) {
		if end > start && p.err == nil {
			if p.use(current); p.err == nil {
				each(text[start:end])
			}
		}
		start = end
	}
	for i, r := range text {
		if p.err != nil {
			return
		}
		var f *fonts.Font
		if f, p.err = p.fonts.For(r, bold, text); f != current {
			flush(i)
			current = f
		}
	}
	flush(len(text))
}

func (p *page) measure(bold bool) func(string) float64 {
	return func(text string) (width float64) {
		p.runs(text, bold, func(run string) { width += p.pdf.GetStringWidth(run) })
		return width
	}
}

// text writes on the current line.
func (p *page) text(x float64, text string, bold bool, ink int) {
	p.pdf.SetTextColor(rgb(ink))
	p.runs(text, bold, func(run string) {
		p.pdf.Text(x, p.y+p.line()*0.75, run)
		x += p.pdf.GetStringWidth(run)
	})
}

func (p *page) rule(from, to float64, ink int) {
	p.pdf.SetDrawColor(rgb(ink))
	p.pdf.SetLineWidth(0.15)
	p.pdf.Line(from, p.y, to, p.y)
}

func rgb(ink int) (r, g, b int) { return ink >> 16, ink >> 8 & 0xFF, ink & 0xFF }

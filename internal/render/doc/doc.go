// Package doc is a report before it has a format. The same Document becomes text, a PDF and a
// workbook, so the three cannot disagree.
package doc

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
)

// A Document is a report.
type Document struct {
	Title    string
	Stamp    string // on every page and plot: what identifies the design
	Sections []*Section
	Charts   []Chart
	// MainChartsAfter is how many sections stand before the first two charts in a PDF. With 0, all charts come last.
	MainChartsAfter int
	Tight           bool // as text, no empty line stands around a table
}

// A Section is a heading and what stands under it. The first has no heading.
type Section struct {
	ID      ID
	Heading string
	Blocks  []Block
}

// An ID names a section or a chart for a front end that shows only some. It is empty if none does.
type ID string

// A Tone colours a paragraph.
type Tone int

// The tones.
const (
	Plain Tone = iota
	Good
	Caution
	Bad
)

// A Block is a paragraph or a table.
type Block struct {
	Lead string // stands before the text, which hangs from it
	Text string
	Tone Tone
	// IsAnswer marks the one sentence that the reader came for. It is set large.
	IsAnswer bool
	// OneLine keeps text from being wrapped on a terminal, so that a command can be copied.
	OneLine bool
	// Code is that of a finding. The text ends with it, in brackets.
	Code  string
	Table *Table
}

// WithoutCode returns the text for the page, which shows no codes.
func (b Block) WithoutCode() string { return strings.TrimSuffix(b.Text, " ["+b.Code+"]") }

// A Table has the units in its heads. Without heads it is a list of names and values.
type Table struct {
	Heads   []string
	Rows    []Row
	OneLine bool // never wrap a row, however wide
}

// A Row is cells, and their text.
type Row struct {
	Cells   []Cell
	Printed []string
	Marked  bool // it is the answer
	Minor   bool // it gives way where room is short
}

// A Cell is text, or a number and the way to print it.
type Cell struct {
	Text     string
	Value    *float64
	Decimals int
	Signed   bool
	AtLeast  bool
	AtMost   bool
}

// Section starts a section.
func (d *Document) Section(heading string) *Section { return d.Named("", heading) }

// Named starts a section that has an identifier.
func (d *Document) Named(id ID, heading string) *Section {
	d.Sections = append(d.Sections, &Section{ID: id, Heading: heading})
	return d.Sections[len(d.Sections)-1]
}

// Pick returns the sections with the identifiers, in the document's order.
func (d *Document) Pick(ids ...ID) []*Section {
	return slices.DeleteFunc(slices.Clone(d.Sections), func(s *Section) bool { return !slices.Contains(ids, s.ID) })
}

// PickCharts returns the charts with the identifiers, in their order.
func (d *Document) PickCharts(ids ...ID) (some []Chart) {
	for _, id := range ids {
		some = append(some, slices.DeleteFunc(slices.Clone(d.Charts), func(c Chart) bool { return c.ID != id })...)
	}
	return some
}

// Say adds a paragraph.
func (s *Section) Say(format string, args ...any) { s.Item(Plain, "", say.Sprintf(format, args...)) }

// Fact adds a labelled value. Those that follow one another form one table.
func (s *Section) Fact(label, format string, args ...any) {
	last := len(s.Blocks) - 1
	if last < 0 || s.Blocks[last].Table == nil || s.Blocks[last].Table.Heads != nil {
		s.Table()
		last++
	}
	s.Blocks[last].Table.Add(Text(label), Text(say.Sprintf(format, args...)))
}

// MinorFact is like Fact, for one that DropMinor removes.
func (s *Section) MinorFact(label, format string, args ...any) {
	s.Fact(label, format, args...)
	rows := s.Blocks[len(s.Blocks)-1].Table.Rows
	rows[len(rows)-1].Minor = true
}

// DropMinor makes room by removing the last minor row. It reports false if there is none.
func (d *Document) DropMinor() bool {
	for _, s := range slices.Backward(d.Sections) {
		for _, b := range slices.Backward(s.Blocks) {
			if b.Table != nil && b.Table.dropMinor() {
				return true
			}
		}
	}
	return false
}

func (t *Table) dropMinor() bool {
	for i, row := range slices.Backward(t.Rows) {
		if row.Minor {
			t.Rows = slices.Delete(t.Rows, i, i+1)
			return true
		}
	}
	return false
}

// Item adds a paragraph with a tone and a lead.
func (s *Section) Item(tone Tone, lead, text string) {
	s.Blocks = append(s.Blocks, Block{Lead: lead, Text: show.Text(text), Tone: tone})
}

// Table adds an empty table.
func (s *Section) Table(heads ...string) *Table {
	t := &Table{}
	for _, head := range heads {
		t.Heads = append(t.Heads, show.Text(head))
	}
	s.Blocks = append(s.Blocks, Block{Table: t})
	return t
}

// Add adds a row.
func (t *Table) Add(cells ...Cell) {
	printed := make([]string, len(cells))
	for i, c := range cells {
		printed[i] = c.String()
	}
	t.Rows = append(t.Rows, Row{Cells: cells, Printed: printed})
}

// Text returns a cell of text.
func Text(text string) Cell { return Cell{Text: show.Text(text)} }

// Number returns a cell with a number.
func Number(value float64, decimals int) Cell { return Cell{Value: &value, Decimals: decimals} }

// Int returns a cell with a whole number.
func Int(n int) Cell { return Number(float64(n), 0) }

// Maybe returns a cell with the number, or with the text otherwise if it is nil.
func Maybe(value *float64, decimals int, otherwise string) Cell {
	if value == nil {
		return Text(otherwise)
	}
	return Number(*value, decimals)
}

// WithSign makes a number show its plus sign.
func (c Cell) WithSign() Cell { c.Signed = true; return c }

// Bound marks a number as a lower bound, if atLeast. A bound of zero says nothing.
func (c Cell) Bound(atLeast bool) Cell {
	c.AtLeast = atLeast
	if atLeast && c.Value != nil && *c.Value == 0 {
		return Text(Unknown)
	}
	return c
}

func (c Cell) String() string {
	if c.Value == nil {
		return c.Text
	}
	text := show.Fixed(*c.Value, c.Decimals)
	scale := math.Pow10(c.Decimals)
	if c.AtLeast { // a lower bound is rounded down
		text = show.Fixed(math.Floor(*c.Value*scale+1e-6)/scale, c.Decimals)
	}
	if c.Signed && *c.Value > 0 && strings.Trim(text, "0.") != "" {
		text = "+" + text
	}
	if c.AtLeast {
		text = "≥" + text
	} else if c.AtMost {
		text = "≤" + text
	}
	return text
}

// A Chart is one plot. Any text of the user's in it is plain ASCII, so any font can draw it.
type Chart struct {
	ID                    ID
	Title, XLabel, YLabel string
	Categories            []string // if set, they are the x axis, and series have no X
	Marked                string   // a category that has a line through it
	Series                []Series
}

// A Style is how a series is drawn.
type Style int

// The styles.
const (
	Line  Style = iota
	Limit       // a dashed line
	Dots
	Rings
	Band // filled from Bottom to Y
	Bars
	Faint // a thin grey line, one of many
)

// A Series is one set of points.
type Series struct {
	Name  string
	Style Style
	X, Y  []float64
	Low   []float64 // of a band; nil means -Y
}

// Bottom returns the lower edge of a band.
func (s Series) Bottom() []float64 {
	if s.Low != nil {
		return s.Low
	}
	return floats.ScaleTo(make([]float64, len(s.Y)), -1, s.Y)
}

// InLegend reports whether the i-th series is named in the legend. Neighbours of one name share an entry.
func (c Chart) InLegend(i int) bool { return i == 0 || c.Series[i-1].Name != c.Series[i].Name }

// BarSeries counts them. They stand before any others.
func (c Chart) BarSeries() (n int) {
	for n < len(c.Series) && c.Series[n].Style == Bars {
		n++
	}
	return n
}

// AddLimit draws a limit for each point of the first series.
func (c *Chart) AddLimit(name string, limit func(point int) float64) {
	line := Series{Name: name, Style: Limit, X: c.Series[0].X}
	for point := range c.Series[0].Y {
		line.Y = append(line.Y, limit(point))
	}
	c.Series = append(c.Series, line)
}

// Color returns the colour of a chart's i-th series, as 0xRRGGBB. The set stays distinct for
// readers with weak colour vision.
func (c Chart) Color(i int) int {
	switch c.Series[i].Style {
	case Band:
		return [...]int{0xD3E3F1, 0x93BADB}[i%2]
	case Faint:
		return 0xA0A8B0
	case Limit:
		return 0x333333
	}
	drawn := 0
	for _, s := range c.Series[:i] {
		if !slices.Contains([]Style{Band, Limit, Faint}, s.Style) {
			drawn++
		}
	}
	return [...]int{0x0B5394, 0xD55E00, 0x009E73, 0xCC79A7}[drawn%4]
}

// Package plots draws a document's charts with gonum/plot.
package plots

import (
	"errors"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// The size of one chart in an image, and of the line under them all.
const (
	chartWidth, chartHeight = 130 * vg.Millimeter, 88 * vg.Millimeter
	stampHeight             = 6 * vg.Millimeter
)

// PNG writes the charts as one image.
func PNG(w io.Writer, d *doc.Document) error {
	c := vgimg.NewWith(vgimg.UseWH(size(d)), vgimg.UseDPI(150))
	return write(w, d, vgimg.PngCanvas{Canvas: c})
}

// SVG writes the charts as one drawing.
func SVG(w io.Writer, d *doc.Document) error { return write(w, d, vgsvg.New(size(d))) }

// Rows returns how many rows the charts take, two abreast.
func Rows(charts []doc.Chart) int { return (len(charts) + 1) / 2 }

func size(d *doc.Document) (width, height vg.Length) {
	return 2 * chartWidth, vg.Length(Rows(d.Charts))*chartHeight + stampHeight
}

func write(w io.Writer, d *doc.Document, canvas vg.CanvasWriterTo) error {
	if len(d.Charts) == 0 {
		return errors.New("there is nothing to plot")
	}
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Rectangle.Path())
	c.FillText(sans(8), vg.Point{X: 4 * vg.Millimeter, Y: 2 * vg.Millimeter}, d.Stamp)
	if err := Draw(draw.Crop(c, 0, 0, stampHeight, 0), d.Charts, 9); err != nil {
		return err
	}
	_, err := canvas.WriteTo(w)
	return err
}

func sans(points float64) text.Style {
	return text.Style{Color: color.Black, Handler: plot.DefaultTextHandler,
		Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Points(points)}}
}

// Draw fills a canvas with charts, two abreast, in type of the given size.
func Draw(c draw.Canvas, charts []doc.Chart, points float64) error {
	pad := vg.Points(points)
	tiles := draw.Tiles{Cols: 2, Rows: Rows(charts), PadX: 2 * pad, PadY: 1.5 * pad, PadLeft: pad / 2, PadRight: pad, PadTop: pad, PadBottom: pad / 2}
	for i, chart := range charts {
		if err := drawChart(tiles.At(c, i%2, i/2), chart, points); err != nil {
			return err
		}
	}
	return nil
}

func drawChart(c draw.Canvas, chart doc.Chart, points float64) error {
	p, body := plot.New(), sans(points)
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = chart.Title, chart.XLabel, chart.YLabel
	p.Title.TextStyle.Font, p.Title.Padding = sans(points*1.2).Font, vg.Points(points/2)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Marker = body.Font, sans(points*0.9).Font, roundTicks{}
		axis.Tick.Length = vg.Points(3)
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	p.Add(grid)
	var names []string
	var thumbs []plot.Thumbnailer
	for i := range chart.Series {
		mark, err := series(chart, i, c.Size().X)
		if err != nil {
			return err
		}
		p.Add(mark)
		if chart.InLegend(i) {
			names, thumbs = append(names, chart.Series[i].Name), append(thumbs, mark)
		}
	}
	if n := len(chart.Categories); n > 0 {
		var ticks plot.ConstantTicks
		for i, name := range chart.Categories {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: name + " "}) // the space keeps a turned label off its tick
		}
		p.X.Tick.Marker, p.X.Min, p.X.Max = ticks, -0.5, float64(n)-0.5
		if len(strings.Join(chart.Categories, " ")) > 44 {
			p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
		}
	}
	if p.Y.Min > 0 {
		p.Y.Min = 0
	}
	p.Y.Max += 0.04 * (p.Y.Max - p.Y.Min)
	if at := slices.Index(chart.Categories, chart.Marked); at >= 0 {
		x := float64(at)
		p.Add(&plotter.Line{XYs: plotter.XYs{{X: x, Y: p.Y.Min}, {X: x, Y: p.Y.Max}}, LineStyle: draw.LineStyle{Color: color.Black, Width: 0.8}})
	}
	p.Draw(draw.Crop(c, 0, 0, legend(c, names, thumbs, body), 0))
	return nil
}

// legend draws the names in rows along the bottom, where they hide no data, and returns their height.
func legend(c draw.Canvas, names []string, thumbs []plot.Thumbnailer, style text.Style) vg.Length {
	line, widest := style.Font.Size*1.4, vg.Length(0)
	for _, name := range names {
		widest = max(widest, style.Width(name))
	}
	abreast := max(1, min(3, int((c.Size().X-line)/(widest+line*1.5))))
	rows := (len(thumbs) + abreast - 1) / abreast
	style.YAlign = draw.YCenter
	for i, thumb := range thumbs {
		at := vg.Point{X: c.Min.X + line + (c.Size().X-line)*vg.Length(i%abreast)/vg.Length(abreast), Y: c.Min.Y + line*vg.Length(rows-1-i/abreast)}
		box := vg.Rectangle{Min: vg.Point{X: at.X, Y: at.Y + line*0.2}, Max: vg.Point{X: at.X + line, Y: at.Y + line*0.8}}
		thumb.Thumbnail(&draw.Canvas{Canvas: c.Canvas, Rectangle: box})
		c.FillText(style, vg.Point{X: at.X + line*1.25, Y: at.Y + line/2}, names[i])
	}
	return line * (vg.Length(rows) + 0.3)
}

type mark interface {
	plot.Plotter
	plot.Thumbnailer
}

func series(chart doc.Chart, i int, width vg.Length) (mark, error) {
	s, rgb := chart.Series[i], chart.Color(i)
	ink := color.RGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 255}
	points := make(plotter.XYs, len(s.Y))
	for k, y := range s.Y {
		points[k] = (plotter.XY{X: float64(k), Y: y})
		if s.X != nil {
			points[k].X = s.X[k]
		}
	}
	switch s.Style {
	case doc.Band:
		for k, y := range slices.Backward(s.Bottom()) {
			points = append(points, plotter.XY{X: points[k].X, Y: y})
		}
		band, err := plotter.NewPolygon(points)
		if err == nil {
			band.Color, band.LineStyle.Color = ink, ink
		}
		return band, err
	case doc.Bars:
		each := width * 0.5 / vg.Length(max(len(s.Y), 3)*chart.BarSeries())
		bars, err := plotter.NewBarChart(plotter.Values(s.Y), each)
		if err == nil {
			bars.Color, bars.LineStyle.Color, bars.Offset = ink, ink, each*(vg.Length(i)-vg.Length(chart.BarSeries()-1)/2)
		}
		return bars, err
	case doc.Dots, doc.Rings:
		dots, err := plotter.NewScatter(points)
		if err == nil {
			dots.GlyphStyle = (draw.GlyphStyle{Color: ink, Radius: 2, Shape: draw.CircleGlyph{}})
			if s.Style == doc.Rings {
				dots.Radius, dots.Shape = 3.8, draw.RingGlyph{}
			} else if len(points) == 1 {
				dots.Radius = 3.5
			}
		}
		return dots, err
	}
	line, err := plotter.NewLine(points)
	if err == nil {
		line.Color, line.Width = ink, 1
		switch s.Style {
		case doc.Limit:
			line.Dashes = []vg.Length{4, 3}
		case doc.Faint:
			line.Width = 0.5
		}
	}
	return line, err
}

// roundTicks labels an axis at multiples of 1, 2 or 5. The default gives as few as two labels.
type roundTicks struct{}

func (roundTicks) Ticks(from, to float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((to-from)/8)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (to-from)/step > 8 {
			step *= factor
		}
	}
	for k := math.Ceil(from / step); k*step <= to && len(ticks) < 12; k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: show.Number(k * step)})
	}
	return ticks
}

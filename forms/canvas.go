package forms

import (
	"errors"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A canvas lets gonum/plot draw on a page, so that plots are vectors and their text is text.
// gonum's own PDF canvas makes a document of its own.
type canvas struct {
	page   *page
	states []canvasState
}

type canvasState struct {
	origin vg.Point // on the page, in points; y grows upwards from the page's top
	angle  float64
	ink    int
	width  vg.Length
	dashes []float64
}

// newCanvas returns a canvas whose origin is at left, bottom on the page.
func newCanvas(p *page, left, bottom float64) *canvas {
	return &canvas{p, []canvasState{{origin: vg.Point{X: vg.Length(left) * vg.Millimeter, Y: -vg.Length(bottom) * vg.Millimeter}}}}
}

func (c *canvas) state() *canvasState { return &c.states[len(c.states)-1] }

func (c *canvas) place(pt vg.Point) vg.Point {
	sin, cos := math.Sincos(c.state().angle)
	return c.state().origin.Add(vg.Point{X: pt.X*vg.Length(cos) - pt.Y*vg.Length(sin), Y: pt.X*vg.Length(sin) + pt.Y*vg.Length(cos)})
}

func (c *canvas) onPage(pt vg.Point) (x, y float64) {
	pt = c.place(pt)
	return float64(pt.X / vg.Millimeter), float64(-pt.Y / vg.Millimeter)
}

func (c *canvas) SetLineWidth(w vg.Length) { c.state().width = w }
func (c *canvas) Rotate(rad float64)       { c.state().angle += rad }
func (c *canvas) Translate(pt vg.Point)    { c.state().origin = c.place(pt) }
func (c *canvas) Push()                    { c.states = append(c.states, *c.state()) }
func (c *canvas) Pop()                     { c.states = c.states[:len(c.states)-1] }

// The charts neither scale nor hold images. One that did would fail, and not be drawn wrongly.
func (c *canvas) Scale(_, _ float64)                  { c.page.err = errors.ErrUnsupported }
func (c *canvas) DrawImage(vg.Rectangle, image.Image) { c.page.err = errors.ErrUnsupported }

func (c *canvas) SetLineDash(pattern []vg.Length, _ vg.Length) {
	c.state().dashes = nil
	for _, length := range pattern {
		c.state().dashes = append(c.state().dashes, float64(length/vg.Millimeter))
	}
}

func (c *canvas) SetColor(ink color.Color) {
	if c.state().ink = black; ink != nil {
		r, g, b, _ := ink.RGBA()
		c.state().ink = int(r>>8<<16 | g>>8<<8 | b>>8)
	}
}

func (c *canvas) Stroke(path vg.Path) {
	if s, pdf := c.state(), c.page.pdf; s.width > 0 {
		pdf.SetDrawColor(rgb(s.ink))
		pdf.SetLineWidth(float64(s.width / vg.Millimeter))
		pdf.SetDashPattern(s.dashes, 0)
		c.trace(path, "D")
		pdf.SetDashPattern(nil, 0)
	}
}

func (c *canvas) Fill(path vg.Path) {
	c.page.pdf.SetFillColor(rgb(c.state().ink))
	c.trace(path, "F")
}

func (c *canvas) trace(path vg.Path, style string) {
	pdf := c.page.pdf
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			pdf.MoveTo(c.onPage(part.Pos))
		case vg.LineComp:
			pdf.LineTo(c.onPage(part.Pos))
		case vg.ArcComp:
			const sides = 24
			for i := range sides + 1 {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(i)/sides)
				pdf.LineTo(c.onPage(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius))))
			}
		case vg.CloseComp:
			pdf.ClosePath()
		default:
			c.page.err = errors.ErrUnsupported
		}
	}
	pdf.DrawPath(style)
}

func (c *canvas) FillString(face font.Face, pt vg.Point, text string) {
	p := c.page
	defer p.sized(face.Font.Size.Points())()
	x, y := c.onPage(pt)
	p.use(p.fonts.Regular) // outside the transform, which would undo it
	p.pdf.SetTextColor(rgb(c.state().ink))
	p.pdf.TransformBegin()
	p.pdf.TransformRotate(c.state().angle*180/math.Pi, x, y)
	p.pdf.Text(x, y, text)
	p.pdf.TransformEnd()
}

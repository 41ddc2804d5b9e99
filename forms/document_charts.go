package forms

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/plots"
)

// This file places a report's charts on its pages, two abreast.

// The height of a row of charts, in millimetres.
const leastChartRow, usualChartRow, mostChartRow = 42, 72, 100

func (p *page) left() float64 { return p.height - footerRoom - p.y }

// mainCharts puts the first two charts in what is left of the page, if they fit there, and returns the others.
func (p *page) mainCharts(charts []doc.Chart) (others []doc.Chart) {
	if len(charts) == 0 || p.left() < leastChartRow {
		return charts
	}
	main := charts[:min(len(charts), 2)]
	p.chartRow(main, min(p.left(), usualChartRow))
	return charts[len(main):]
}

func (p *page) otherCharts(charts []doc.Chart) {
	rows := slices.Collect(slices.Chunk(charts, 2))
	height := p.fillingHeight(len(rows))
	for i, row := range rows {
		if i == 0 {
			p.need(height + headingLines*p.line())
			p.heading("Plots")
		}
		p.need(height)
		p.chartRow(row, height)
	}
}

const headingLines = 3

// fillingHeight returns the height of a row that leaves the smallest gap on any page, the last one included.
func (p *page) fillingHeight(rows int) (best float64) {
	leastGap := math.Inf(1)
	for height := float64(mostChartRow); height >= leastChartRow+8; height -= 2 {
		blocks := append(slices.Repeat([]float64{height}, rows), signOffLines*p.line())
		blocks[0] += headingLines * p.line()
		if gap := p.largestGap(blocks); gap < leastGap {
			best, leastGap = height, gap
		}
	}
	return best
}

// largestGap returns the most that stays empty on a page, if blocks of these heights follow.
func (p *page) largestGap(blocks []float64) (gap float64) {
	left := p.left()
	for _, height := range blocks {
		if height > left {
			gap, left = max(gap, left), p.height-footerRoom-margin
		}
		left -= height
	}
	return max(gap, left)
}

func (p *page) chartRow(charts []doc.Chart, height float64) {
	const points = 7
	p.firstChartPage = cmp.Or(p.firstChartPage, p.pdf.PageNo())
	p.y += height
	if p.isDraft {
		return
	}
	area := draw.NewCanvas(newCanvas(p, margin, p.y), vg.Length(p.room())*vg.Millimeter, vg.Length(height)*vg.Millimeter)
	p.err = cmp.Or(p.err, plots.Draw(area, charts, points))
}

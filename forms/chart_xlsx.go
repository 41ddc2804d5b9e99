package forms

import (
	"encoding/xml"
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tapgen/tapgen/internal/read/workbook"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file writes native charts. excelize places them, but their XML is written here: its own
// holds no values, gives a scatter chart text for x, and has elements that ECMA-376 does not allow.

// charts adds a sheet of charts, and one of the figures that they draw.
func (b *book) charts(charts []doc.Chart) {
	const columnsEach, rowsEach = 10, 20
	plots := b.addSheet("Plots", nil, true)
	b.check(b.file.SetPageLayout(plots.name, &excelize.PageLayoutOptions{Orientation: new("landscape")}))
	data := b.addSheet("Plot data", []float64{28, 14, 14}, false)
	for i, chart := range charts {
		b.check(b.file.AddChart(plots.name, workbook.CellName(i%2*columnsEach, 1+i/2*rowsEach),
			&excelize.Chart{Type: excelize.Scatter, Dimension: excelize.ChartDimension{Width: 580, Height: 350}}))
		b.file.Pkg.Store(fmt.Sprintf("xl/charts/chart%d.xml", i+1), []byte(data.chart(chart)))
	}
}

func element(name string, content ...string) string {
	return "<" + name + ">" + strings.Join(content, "") + "</" + name + ">"
}

func valued[T string | int | float64](name string, value T) string {
	return fmt.Sprintf(`<%s val="%v"/>`, name, value)
}

func fill(ink int) string { return element("a:solidFill", valued("a:srgbClr", hexInk(ink))) }

func chartTitle(text string, points int) string {
	run := element("a:r", fmt.Sprintf(`<a:rPr b="0" sz="%d00"/>`, points), element("a:t", html.EscapeString(text)))
	return element("c:title", element("c:tx", element("c:rich", "<a:bodyPr/>", element("a:p", run))), valued("c:overlay", 0))
}

func axis(kind string, id int, place, label, limits, grid, text, crossing string) string {
	return element(kind, valued("c:axId", id), element("c:scaling", valued("c:orientation", "minMax"), limits), valued("c:delete", 0),
		valued("c:axPos", place), grid, chartTitle(label, 9), `<c:numFmt formatCode="General" sourceLinked="0"/>`,
		valued("c:majorTickMark", "none"), valued("c:minorTickMark", "none"), valued("c:tickLblPos", "low"), text,
		valued("c:crossAx", 3-id), valued("c:crosses", "autoZero"), crossing)
}

// chart adds the rows of one chart to the sheet, and returns the XML that draws them.
func (s *sheet) chart(c doc.Chart) string {
	s.heading(c.Title)
	var series, unlisted []string
	add := func(i int, name string, y []float64) {
		if !c.InLegend(i) {
			unlisted = append(unlisted, element("c:legendEntry", valued("c:idx", len(series)), valued("c:delete", 1)))
		}
		series = append(series, s.series(c, i, len(series), name, y))
	}
	for i, own := range c.Series {
		if own.Style != doc.Band {
			add(i, own.Name, own.Y)
			continue
		}
		add(i, "+ "+own.Name, own.Y)
		add(i, "− "+own.Name, own.Bottom())
	}
	body := valued("c:varyColors", 0) + strings.Join(series, "")
	axes, between := valued("c:axId", 1)+valued("c:axId", 2), valued("c:crossBetween", "between")
	var plot string
	switch {
	case c.Series[0].Style == doc.Bars:
		plot = element("c:barChart", valued("c:barDir", "col"), valued("c:grouping", "clustered"), body, axes) + axis("c:catAx", 1, "b", c.XLabel, "", "", "", "")
	case c.Categories != nil:
		turned := element("c:txPr", `<a:bodyPr rot="-5400000"/>`, element("a:p", element("a:pPr", `<a:defRPr sz="900"/>`)))
		plot = element("c:lineChart", valued("c:grouping", "standard"), body, valued("c:marker", 1), axes) + axis("c:catAx", 1, "b", c.XLabel, "", "", turned, "")
	default:
		x := c.Series[0].X
		limits := valued("c:max", math.Floor(slices.Max(x)*5+1)/5) + valued("c:min", math.Floor(slices.Min(x)*5)/5)
		between = valued("c:crossBetween", "midCat")
		plot = element("c:scatterChart", valued("c:scatterStyle", "lineMarker"), body, axes) + axis("c:valAx", 1, "b", c.XLabel, limits, "", "", between)
	}
	grid := element("c:majorGridlines", element("c:spPr", element("a:ln", fill(0xE4E4E4))))
	return xml.Header + `<c:chartSpace xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">` +
		valued("c:roundedCorners", 0) + element("c:chart", chartTitle(c.Title, 12), valued("c:autoTitleDeleted", 0),
		element("c:plotArea", plot, axis("c:valAx", 2, "l", c.YLabel, "", grid, "", between)),
		element("c:legend", valued("c:legendPos", "b"), strings.Join(unlisted, ""), valued("c:overlay", 0)), valued("c:plotVisOnly", 1), valued("c:dispBlanksAs", "gap")) + "</c:chartSpace>"
}

// cached returns a reference to cells of a column, with their values for readers that do not look them up.
func (s *sheet) cached(kind, column string, first int, values []string) string {
	points := []string{valued("c:ptCount", len(values))}
	for i, v := range values {
		points = append(points, fmt.Sprintf(`<c:pt idx="%d">%s</c:pt>`, i, element("c:v", html.EscapeString(v))))
	}
	cells := fmt.Sprintf("'%s'!$%s$%d:$%[2]s$%[4]d", s.name, column, first, first+len(values)-1)
	return element("c:"+kind+"Ref", element("c:f", cells), element("c:"+kind+"Cache", points...))
}

func (s *sheet) series(c doc.Chart, i, index int, name string, values []float64) string {
	series, head, general := c.Series[i], s.next(), style{format: "0.0###", align: "right"}
	s.heads([]string{name, c.XLabel, c.YLabel}, 1, 2)
	var xs, ys []string
	for k, y := range values {
		var x doc.Cell
		y = math.Round(y*1e9) / 1e9 // a cell keeps 15 digits, and the chart's copy must be the same
		if c.Categories != nil {
			x, xs = doc.Text(c.Categories[k]), append(xs, c.Categories[k])
		} else {
			x, xs = doc.Number(series.X[k], 0), append(xs, fmt.Sprint(series.X[k]))
		}
		s.add(1, excelize.Cell{}, s.cell(x, general), s.cell(doc.Number(y, 0), general))
		ys = append(ys, fmt.Sprint(y))
	}
	ink := fill(c.Color(i))
	line, marker := `<a:ln w="19050">`+ink+"</a:ln>", valued("c:symbol", "none")
	switch series.Style {
	case doc.Limit:
		line = `<a:ln w="19050">` + ink + valued("a:prstDash", "dash") + "</a:ln>"
	case doc.Faint:
		line = `<a:ln w="6350">` + ink + "</a:ln>"
	case doc.Band:
		line = `<a:ln w="38100">` + ink + "</a:ln>"
	case doc.Dots:
		line, marker = element("a:ln", "<a:noFill/>"), valued("c:symbol", "circle")+valued("c:size", 7)+element("c:spPr", ink)
	case doc.Rings:
		line, marker = element("a:ln", "<a:noFill/>"), valued("c:symbol", "diamond")+valued("c:size", 4)+element("c:spPr", ink)
	}
	look, smooth := element("c:spPr", line)+element("c:marker", marker), valued("c:smooth", 0)
	if c.BarSeries() > 0 { // a chart of bars has nothing else
		look, smooth = element("c:spPr", ink)+valued("c:invertIfNegative", 0), ""
	}
	cached := s.cached("num", "C", head+1, ys)
	data := element("c:xVal", s.cached("num", "B", head+1, xs)) + element("c:yVal", cached)
	if c.Categories != nil {
		data = element("c:cat", s.cached("str", "B", head+1, xs)) + element("c:val", cached)
	}
	return element("c:ser", valued("c:idx", index), valued("c:order", index), element("c:tx", s.cached("str", "A", head, []string{name})), look, data, smooth)
}

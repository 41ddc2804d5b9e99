package web

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/panel"
)

// This file lays out a chart, and a grey ramp, for the page's SVG. Places are in per cent of the plot.

type plot struct {
	Title, XLabel, YLabel string
	XTicks, YTicks        []tick
	MarkAt                string // of a line across the plot; "" if there is none
	Staggered             bool   // the labels of the x axis need two lines
	Traces                []trace
	Probes                string // a line for each: its place, a space and its text
}

type tick struct{ At, Label string }

type trace struct {
	Name, Class, Path string
	Points            [][2]string
}

type axis struct{ from, to float64 }

func (a axis) at(value float64) float64 { return (value - a.from) / (a.to - a.from) * 100 }

func place(percent float64) string { return strconv.FormatFloat(percent, 'f', 2, 64) }

// axisFor returns one that holds the values, with room to spare as a share of them, and round ticks.
func axisFor(values []float64, spare float64, flipped bool) (a axis, ticks []tick) {
	low, high := slices.Min(values), slices.Max(values)
	if high-low < 1e-9 {
		low, high = low-1, high+1
	}
	low, high = low-spare*(high-low), high+spare*(high-low)
	a = (axis{low, high})
	if flipped {
		a = axis{high, low}
	}
	step := math.Pow10(int(math.Floor(math.Log10((high - low) / 7))))
	for _, by := range []float64{2, 2.5, 2} {
		if (high-low)/step > 7 {
			step *= by
		}
	}
	for i := math.Ceil(low / step); i*step <= high && len(ticks) < 10; i++ {
		ticks = append(ticks, tick{place(a.at(i * step)), show.Number(i*step + 0)})
	}
	return a, ticks
}

func newPlot(c doc.Chart) plot {
	p := plot{Title: c.Title, XLabel: c.XLabel, YLabel: c.YLabel}
	if _, unit, ok := strings.Cut(c.YLabel, "("); ok { // the title says the rest
		p.YLabel = strings.Replace(unit, ")", "", 1)
	} else if strings.Contains(c.Title, c.YLabel) {
		p.YLabel = ""
	}
	c.Series = slices.Clone(c.Series)
	var xs, ys []float64
	for i, s := range c.Series {
		for k := 0; c.Categories != nil && k < len(s.Y); k++ {
			c.Series[i].X = append(c.Series[i].X, float64(k))
		}
		xs, ys = append(xs, c.Series[i].X...), append(ys, s.Y...)
		if s.Style == doc.Band {
			ys = append(ys, s.Bottom()...)
		} else if s.Style == doc.Bars {
			ys = append(ys, 0)
		}
	}
	if len(xs) == 0 {
		return p
	}
	var x, y axis
	x, p.XTicks = axisFor(xs, 0.01, false)
	y, p.YTicks = axisFor(ys, 0.05, true)
	if n := len(c.Categories); n > 0 {
		x, p.XTicks = axis{-0.5, float64(n) - 0.5}, nil
		const lettersInLine = 46
		letters := 0
		for i := 0; i < n; i += (n + 6) / 7 {
			p.XTicks = append(p.XTicks, tick{place(x.at(float64(i))), c.Categories[i]})
			letters += utf8.RuneCountInString(c.Categories[i])
		}
		p.Staggered = letters > lettersInLine
		if at := slices.Index(c.Categories, c.Marked); at >= 0 {
			p.MarkAt = place(x.at(float64(at)))
		}
	}
	drawn, bars := map[bool]int{}, float64(max(c.BarSeries(), 1))
	for i, s := range c.Series {
		t, area := trace{Name: s.Name, Class: "limit"}, s.Style == doc.Band
		if s.Style == doc.Faint {
			t.Class = "one-of-many"
		} else if s.Style != doc.Limit {
			t.Class = fmt.Sprint([...]string{doc.Line: "line", doc.Dots: "dots", doc.Rings: "rings", doc.Band: "band",
				doc.Bars: "bars"}[s.Style], " c", drawn[area]%4)
			drawn[area]++
		}
		if !c.InLegend(i) {
			t.Name = ""
		}
		t.draw(s, x, y, float64(i)/bars, 1/bars)
		p.Traces = append(p.Traces, t)
	}
	p.Probes = probes(c, slices.Compact(slices.Sorted(slices.Values(xs))), x)
	return p
}

// draw takes, for bars, the series' share of a category.
func (t *trace) draw(s doc.Series, x, y axis, from, width float64) {
	var path strings.Builder
	to := func(how string, atX, atY float64) { path.WriteString(how + place(x.at(atX)) + " " + place(y.at(atY))) }
	for i, value := range s.Y {
		switch {
		case s.Style == doc.Dots: // a stroke of no length, with round ends
			to("M", s.X[i], value)
			path.WriteString("h0")
		case s.Style == doc.Rings:
			t.Points = append(t.Points, [2]string{place(x.at(s.X[i])), place(y.at(value))})
		case s.Style == doc.Bars:
			left, right := s.X[i]+0.7*(from-0.5), s.X[i]+0.7*(from+width-0.5)
			to("M", left, 0)
			to("L", left, value)
			to("L", right, value)
			to("L", right, 0)
		case i == 0:
			to("M", s.X[i], value)
		default:
			to("L", s.X[i], value)
		}
	}
	if s.Style == doc.Band {
		for i, value := range slices.Backward(s.Bottom()) {
			to("L", s.X[i], value)
		}
	}
	t.Path = path.String()
}

// probes lists the values at each place. The page shows those that are nearest the pointer.
func probes(c doc.Chart, xs []float64, x axis) string {
	const most = 300
	var lines []string
	for i := 0; i < len(xs); i += 1 + len(xs)/most {
		at, words := xs[i], []string{fmt.Sprintf("%s %.4g", c.XLabel, xs[i])}
		if c.Categories != nil {
			words[0] = c.Categories[min(int(at), len(c.Categories)-1)]
		}
		for n, s := range c.Series {
			switch k := slices.Index(s.X, at); {
			case k < 0, s.Style == doc.Faint, !c.InLegend(n):
			case s.Style == doc.Band && s.Low != nil:
				words = append(words, fmt.Sprintf("%s %.3g to %.3g", s.Name, s.Low[k], s.Y[k]))
			case s.Style == doc.Band:
				words = append(words, fmt.Sprintf("%s ±%.3g", s.Name, s.Y[k]))
			default:
				words = append(words, fmt.Sprintf("%s %.5g", s.Name, math.Round(s.Y[k]*1e4)/1e4+0))
			}
		}
		lines = append(lines, place(x.at(at))+" "+strings.Join(words, " · "))
	}
	return strings.Join(lines, "\n")
}

// A strip is a grey ramp in patches.
type strip struct {
	Name    string
	Patches []patch
}

type patch struct{ From, Width, Fill, Text string }

// add takes light as a share of white, and shows it on an sRGB screen.
func (s *strip) add(i, of int, grey, light float64) {
	signal := 12.92 * light
	if light > 0.0031308 {
		signal = 1.055*math.Pow(light, 1/2.4) - 0.055
	}
	code := int(math.Round(255 * min(max(signal, 0), 1)))
	s.Patches = append(s.Patches, patch{place(100 * float64(i) / float64(of)), place(100/float64(of) + 0.1),
		fmt.Sprintf("#%02x%02[1]x%02[1]x", code),
		fmt.Sprintf("Level %.4g: %.3g %% of white", grey, light*100)})
}

// evenly returns at most 33 of the levels.
func evenly[T any](levels []T) (some []T) {
	n := min(len(levels), 33)
	for i := range n {
		some = append(some, levels[(i*(len(levels)-1)+(n-1)/2)/(n-1)])
	}
	return some
}

func pictureStrips(p *panel.Picture) []strip {
	wanted, seen, levels := strip{Name: "Target"}, strip{Name: "This design"}, evenly(p.Levels)
	for i, l := range levels {
		wanted.add(i, len(levels), float64(l.Grey), l.WantedLight)
		seen.add(i, len(levels), float64(l.Grey), l.Light)
	}
	return []strip{wanted, seen}
}

func rampStrips(g *design.Graded) []strip {
	wanted, seen, levels := strip{Name: "Target"}, strip{Name: "Measured"}, evenly(g.Levels)
	for i, l := range levels {
		wanted.add(i, len(levels), l.Grey, l.WantedLight/g.White)
		seen.add(i, len(levels), l.Grey, l.Light/g.White)
	}
	return []strip{wanted, seen}
}

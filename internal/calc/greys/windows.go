package greys

import (
	"math"
	"slices"
)

// A Range is the voltages from Min to Max.
type Range struct{ Min, Max float64 }

func (r Range) empty() bool { return !(r.Min <= r.Max) }

func (r Range) and(o Range) Range { return Range{max(r.Min, o.Min), min(r.Max, o.Max)} }

func around(u, by float64) Range { return Range{u - by, u + by} }

// dustV is far more than rounding moves a voltage, and far less than any step.
const dustV = 1e-9

// windows are what one limit on the error leaves of u.
type windows struct {
	*Scale
	levels []Range
	pins   []Range // the free voltages from which the whole chain can be completed
}

// windows returns nil if no free voltages meet the limit. The end pins may miss black and white
// by slackV, and each pin lies at least its gap beyond the one before.
func (s *Scale) windows(limit, slackV float64, gaps []float64) *windows {
	w := &windows{Scale: s, levels: make([]Range, len(s.rungs)), pins: make([]Range, len(s.Greys))}
	for grey := range w.levels {
		w.levels[grey] = s.window(grey, limit)
		if w.levels[grey].empty() {
			return nil
		}
	}
	// What two neighbouring pins may be is a convex polygon, so what one may be is a range.
	last := len(s.Greys) - 1
	polygons := make([]polygon, last)
	w.pins[0] = w.levels[0].and(around(s.blackU, slackV+dustV))
	for pin := range last {
		a, b := w.pins[pin], w.levels[s.Greys[pin+1]]
		if pin+1 == last {
			b = b.and(around(s.whiteU, slackV+dustV))
		}
		if a.empty() || b.empty() {
			return nil
		}
		p := polygon{{a.Min, b.Min}, {a.Max, b.Min}, {a.Max, b.Max}, {a.Min, b.Max}}.cut(1, -1, -gaps[pin])
		for grey := s.Greys[pin] + 1; grey < s.Greys[pin+1]; grey++ {
			share, level := s.rungs[grey].Share, w.levels[grey]
			p = p.cut(1-share, share, level.Max).cut(share-1, -share, -level.Min)
		}
		polygons[pin], w.pins[pin+1] = p, p.extent(1)
	}
	for pin := last - 1; pin >= 0; pin-- {
		next := w.pins[pin+1]
		if w.pins[pin] = polygons[pin].cut(0, 1, next.Max+dustV).cut(0, -1, dustV-next.Min).extent(0); w.pins[pin].empty() {
			return nil
		}
	}
	return w
}

// window returns the u at which a level is within the limit on every cell.
func (s *Scale) window(grey int, limit float64) Range {
	common := s.cells[0].window(grey, limit)
	for _, c := range s.cells[1:] {
		if !common.empty() && !c.allows(grey, limit, common) {
			common = common.and(c.window(grey, limit))
		}
	}
	return common
}

// after returns what the pin after this one may be, if this one is at u.
func (w *windows) after(pin int, u float64) Range {
	r := w.pins[pin+1]
	for grey := w.Greys[pin] + 1; grey < w.Greys[pin+1]; grey++ {
		per, level := 1/w.rungs[grey].Share, w.levels[grey]
		if low := u + (level.Min-u)*per; low > r.Min {
			r.Min = low
		}
		if high := u + (level.Max-u)*per; high < r.Max {
			r.Max = high
		}
	}
	return r
}

type polygon [][2]float64

// cut returns the part of a convex polygon in which a·x + b·y ≤ c.
func (p polygon) cut(a, b, c float64) polygon {
	beyond := func(v [2]float64) float64 { return a*v[0] + b*v[1] - c }
	if !slices.ContainsFunc(p, func(v [2]float64) bool { return beyond(v) > 0 }) {
		return p
	}
	kept := make(polygon, 0, len(p)+1)
	for i, v := range p {
		next := p[(i+1)%len(p)]
		here, there := beyond(v), beyond(next)
		if here <= 0 {
			kept = append(kept, v)
		}
		if here*there < 0 {
			t := here / (here - there)
			kept = append(kept, [2]float64{v[0] + t*(next[0]-v[0]), v[1] + t*(next[1]-v[1])})
		}
	}
	return kept
}

func (p polygon) extent(axis int) Range {
	r := Range{math.Inf(1), math.Inf(-1)}
	for _, v := range p {
		r = Range{min(r.Min, v[axis]), max(r.Max, v[axis])}
	}
	return r
}

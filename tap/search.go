package tap

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// This file walks the candidate references. The best score so far gives each output a window
// of voltages. A reference is skipped only when it provably has no codes in those windows,
// so the result equals that of fitting every candidate.

// slackUV widens the windows by far more than rounding can narrow them.
const slackUV = 1e-3

type search struct {
	fitter
	lows, highs Candidates
	best        []score // best first
	keep        int
	// The score to beat: the last of best, once it is full.
	boundWorst, boundSquares float64
}

func newSearch(p Problem) search {
	return search{
		fitter: newFitter(p), lows: p.Lows, highs: p.Highs, keep: min(p.RunnersUp, math.MaxInt-1) + 1,
		boundWorst: math.Inf(1), boundSquares: math.Inf(1),
	}
}

func (s *search) run() {
	s.setWindows(0)
	// The narrowest references that cover the targets are a good first bound.
	bottom, top := s.slots[0].goals[0].Volts, s.slots[len(s.slots)-1].goals[0].Volts
	low := s.lows.at(max(s.lows.from(bottom+1)-1, 0))
	if high := s.highs.at(min(s.highs.from(s.highFor(low, top)), s.highs.n-1)); high > low {
		s.try(low, high)
	}
	if s.lows.n > 1 && s.lows.step > 0 && s.lows.step == s.highs.step {
		s.bySpan()
		return
	}
	for i := range s.lows.n {
		s.byHigh(s.lows.at(i))
	}
}

// highFor returns the high reference that puts the last code at uv.
func (s *search) highFor(low, uv float64) float64 {
	return low + (uv-low)*s.steps/float64(s.maxCode)
}

// byHigh walks up the high references, leaping over those that an output rules out.
func (s *search) byHigh(low float64) {
	s.setWindows(0)
	i := s.highs.from(max(low+1, s.highFor(low, s.slots[len(s.slots)-1].from)))
	for i < s.highs.n {
		high := s.highs.at(i)
		if s.penalty > 0 {
			s.setWindows(high - low)
		}
		ok, nextSpan := s.admits(low, high-low)
		if ok {
			s.try(low, high)
		}
		i++
		if nextSpan > 0 {
			i = max(i, s.highs.from(low+nextSpan))
		}
	}
}

// bySpan walks two grids of one pitch, a span at a time: most spans fail wherever they lie.
func (s *search) bySpan() {
	pitch, lastHigh := s.lows.step, s.highs.at(s.highs.n-1)
	for span := max(pitch, s.highs.first-s.lows.at(s.lows.n-1)); span <= lastHigh-s.lows.first; span += pitch {
		if s.penalty > 0 {
			s.setWindows(span)
		}
		reach := span * float64(s.maxCode) / s.steps
		i := s.lows.from(max(s.highs.first-span, s.slots[len(s.slots)-1].from-reach))
		end := s.lows.from(min(lastHigh-span, s.slots[0].to) + slackUV)
		if i >= end || !s.spanFits(span) {
			continue
		}
		for ; i < end; i++ {
			low := s.lows.at(i)
			if ok, _ := s.admits(low, span); ok {
				s.try(low, low+span)
			}
		}
	}
}

// spanFits reports whether some shift of a ladder with this span could put a code in every
// window. Each window allows an arc of shifts within one step; the arcs, kept as 64 sectors,
// must overlap.
func (s *search) spanFits(span float64) bool {
	sectors, shifts := 64*s.steps/span, ^uint64(0)
	for i := range s.slots {
		first, last := math.Floor(s.slots[i].from*sectors), math.Floor(s.slots[i].to*sectors)
		if last < first {
			return false
		}
		if last-first < 63 {
			arc := uint64(1)<<uint(last-first+1) - 1
			if shifts &= bits.RotateLeft64(arc, int(int64(first)&63)); shifts == 0 {
				return false
			}
		}
	}
	return true
}

// admits reports whether the references may beat the bound. If not, nextSpan, when above 0,
// is a span below which no wider one from the same low reference can.
func (s *search) admits(low, span float64) (ok bool, nextSpan float64) {
	perUV, level := s.steps/span, 0.0
	for i := range s.slots {
		o := &s.slots[i]
		first, last := math.Ceil((o.from-low)*perUV), math.Floor((o.to-low)*perUV)
		if top := float64(s.maxCode); last > top {
			last = top
		}
		if first > last {
			// Code last is under the window and the next one over it. Widening the span
			// raises both, so nothing fits until code last reaches the window.
			if last <= 0 {
				return false, math.Inf(1)
			}
			return false, (o.from - low) * s.steps / last
		}
		rise := float64(o.rise)
		if first-rise > level {
			level = first - rise
		}
		if level+rise > last {
			return false, 0
		}
	}
	return s.objective != RMS || s.squaresFit(low, span), 0
}

// squaresFit tests the sum of squares that plain rounding gives, which no legal codes beat.
func (s *search) squaresFit(low, span float64) bool {
	perUV, sum, bound := s.steps/span, 0.0, s.boundSquares*(1+1e-9)+1
	for i := range s.slots {
		for _, g := range s.slots[i].goals {
			at := (g.Volts - low) * perUV
			miss := (at - math.RoundToEven(at)) * span * g.Weight
			if sum += miss * miss; sum > bound {
				return false
			}
		}
	}
	return true
}

// setWindows derives the windows from the bound. They hold for this span and all wider ones.
func (s *search) setWindows(span float64) {
	bound := s.boundWorst
	if s.objective == RMS {
		bound = math.Sqrt(s.boundSquares)
	}
	bound /= s.steps
	for i := range s.slots {
		o := &s.slots[i]
		from, to := s.limits[o.output].minUV, s.limits[o.output].maxUV
		for _, g := range o.goals {
			room := bound/g.Weight - s.penalty*span
			from, to = max(from, g.Volts-room), min(to, g.Volts+room)
		}
		o.from, o.to = from-slackUV, to+slackUV
	}
}

// try fits the references and keeps them if they are among the best.
func (s *search) try(low, high float64) {
	got, ok := s.fit(low, high)
	if !ok {
		return
	}
	at, seen := slices.BinarySearchFunc(s.best, got, s.rank)
	if seen || at == s.keep {
		return
	}
	s.best = slices.Insert(s.best[:min(len(s.best), s.keep-1)], at, got)
	if len(s.best) == s.keep {
		s.boundWorst, s.boundSquares = s.best[s.keep-1].worst, s.best[s.keep-1].squares
		s.setWindows(0)
	}
}

func (s *search) rank(a, b score) int {
	if s.objective != RMS && a.worst != b.worst {
		return cmp.Compare(a.worst, b.worst)
	}
	return cmp.Or(cmp.Compare(a.squares, b.squares), cmp.Compare(a.high, b.high), cmp.Compare(a.low, b.low))
}

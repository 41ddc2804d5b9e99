package tap

import (
	"math"
	"sort"
)

// This file finds the best codes for one pair of references.
//
// Subtracting from each code the number of strict rises below it turns "strictly rising"
// into "not falling". Each output's cost is convex in its code, so pooling adjacent violators
// gives the exact optimum, for the worst error and for the sum of squares alike.

// A slot is an output that has targets. Voltages are in µV.
type slot struct {
	output   int
	goals    []Target
	rise     int     // strict rises at and below this slot
	lo, hi   int     // legal codes less rise
	level    int     // the chosen code less rise
	from, to float64 // the voltages that could still beat the bound
}

// A limit is an output's range, narrowed so that the outputs around it can stay in order.
type limit struct {
	minUV, maxUV float64
	lo, hi       int
}

// A pool is a run of slots, from first on, that share a level.
type pool struct{ first, level int }

// A fitter holds a problem in the search's units. Errors are in µV × steps, whole numbers.
type fitter struct {
	steps, penalty float64
	maxCode        int
	objective      Objective
	limits         []limit
	slots          []slot
	pools          []pool
	low, span      float64 // the references being fitted
}

// A score ranks one pair of references.
type score struct{ worst, squares, low, high float64 }

func newFitter(p Problem) fitter {
	f := fitter{
		steps: float64(p.Ladder.Steps), maxCode: p.Ladder.MaxCode, objective: p.Objective,
		limits: make([]limit, len(p.Outputs)),
		slots:  make([]slot, 0, len(p.Outputs)),
		pools:  make([]pool, 0, len(p.Outputs)),
	}
	if p.Objective == Total {
		f.penalty = p.SpanPenalty
	}
	floor, ceiling, count := math.Inf(-1), math.Inf(1), 0
	for i, o := range p.Outputs {
		top := len(p.Outputs) - 1 - i
		floor, ceiling = max(floor, microvolts(o.MinV)), min(ceiling, microvolts(p.Outputs[top].MaxV))
		f.limits[i].minUV, f.limits[top].maxUV = floor, ceiling
		count += len(o.Targets)
	}
	goals := make([]Target, 0, count)
	var below slot
	for i, o := range p.Outputs {
		if len(o.Targets) == 0 {
			continue
		}
		s := slot{output: i, rise: below.rise}
		for k, t := range o.Targets {
			t.Volts = microvolts(t.Volts)
			goals = append(goals, t)
			if !p.ShareCodes && below.goals != nil && t.Volts > below.goals[k].Volts {
				s.rise = below.rise + 1
			}
		}
		s.goals = goals[len(goals)-len(o.Targets):]
		f.slots, below = append(f.slots, s), s
	}
	return f
}

// fit leaves the best levels for the references in f.slots. It reports false if there is no
// legal set of codes.
func (f *fitter) fit(low, high float64) (score, bool) {
	f.low, f.span = low, high-low
	if !f.setRanges() {
		return score{}, false
	}
	if f.objective == RMS {
		f.order(true)
	} else if pooled := f.order(false); pooled || len(f.slots[0].goals) > 1 {
		f.keepWithin(f.score().worst)
		f.order(true)
	}
	return f.score(), true
}

// code returns the position of a voltage on the ladder, in steps.
func (f *fitter) code(uv float64) float64 { return (uv - f.low) * f.steps / f.span }

func (f *fitter) setRanges() bool {
	for i := range f.limits {
		l := &f.limits[i]
		l.lo = within(math.Ceil(f.code(l.minUV)), 0, f.maxCode+1)
		l.hi = within(math.Floor(f.code(l.maxUV)), -1, f.maxCode)
		if l.lo > l.hi {
			return false
		}
	}
	for i := range f.slots {
		s := &f.slots[i]
		s.lo, s.hi = f.limits[s.output].lo-s.rise, f.limits[s.output].hi-s.rise
	}
	return f.propagate()
}

// propagate makes both ends of the ranges rise from slot to slot, as pooling needs.
func (f *fitter) propagate() bool {
	for i := 1; i < len(f.slots); i++ {
		f.slots[i].lo = max(f.slots[i].lo, f.slots[i-1].lo)
	}
	hi := math.MaxInt
	for i := len(f.slots) - 1; i >= 0; i-- {
		s := &f.slots[i]
		hi = min(hi, s.hi)
		if s.hi = hi; s.lo > hi {
			return false
		}
	}
	return true
}

// cost returns the worst weighted error and the sum of squares of slots at one level.
// The float64 conversions forbid fused multiply-add, which would round differently by machine.
func (f *fitter) cost(slots []slot, level int) (worst, squares float64) {
	penalty := float64(f.penalty * f.span * f.steps)
	for i := range slots {
		out := f.low*f.steps + float64(level+slots[i].rise)*f.span
		for _, g := range slots[i].goals {
			miss := math.Abs(out - g.Volts*f.steps)
			if w := g.Weight * (miss + penalty); w > worst {
				worst = w
			}
			miss *= g.Weight
			squares += float64(miss * miss)
		}
	}
	return worst, squares
}

// cheapest returns the lowest level from lo to hi with the least cost for the slots.
func (f *fitter) cheapest(slots []slot, lo, hi int, bySquares bool) int {
	for lo < hi {
		mid := lo + (hi-lo)/2
		worst, squares := f.cost(slots, mid)
		nextWorst, nextSquares := f.cost(slots, mid+1)
		if bySquares && nextSquares < squares || !bySquares && nextWorst < worst {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// order sets the levels by pooling adjacent violators, and reports whether it pooled any.
func (f *fitter) order(bySquares bool) bool {
	pools := f.pools[:0]
	for i := range f.slots {
		s := &f.slots[i]
		least, most := s.goals[0].Volts, s.goals[0].Volts
		for _, g := range s.goals[1:] {
			least, most = min(least, g.Volts), max(most, g.Volts)
		}
		lo := within(math.Floor(f.code(least))-float64(s.rise), s.lo, s.hi)
		hi := within(math.Ceil(f.code(most))-float64(s.rise), s.lo, s.hi)
		p := pool{i, f.cheapest(f.slots[i:i+1], lo, hi, bySquares)}
		for len(pools) > 0 && pools[len(pools)-1].level > p.level {
			below := pools[len(pools)-1]
			pools = pools[:len(pools)-1]
			lo, hi := max(p.level, s.lo), min(below.level, f.slots[below.first].hi)
			p = pool{below.first, f.cheapest(f.slots[below.first:i+1], lo, hi, bySquares)}
		}
		pools = append(pools, p)
	}
	end := len(f.slots)
	for k := len(pools) - 1; k >= 0; k-- {
		for i := pools[k].first; i < end; i++ {
			f.slots[i].level = pools[k].level
		}
		end = pools[k].first
	}
	return len(pools) < len(f.slots)
}

// keepWithin narrows each slot's range to the levels whose error is at most worst.
func (f *fitter) keepWithin(worst float64) {
	for i := range f.slots {
		s := &f.slots[i]
		reach := func(direction, room int) int {
			beyond := func(n int) bool {
				w, _ := f.cost(f.slots[i:i+1], s.level+direction*(n+1))
				return w > worst
			}
			if beyond(0) {
				return 0
			}
			return sort.Search(room, beyond)
		}
		s.lo, s.hi = s.level-reach(-1, s.level-s.lo), s.level+reach(1, s.hi-s.level)
	}
	f.propagate()
}

func (f *fitter) score() score {
	total := score{low: f.low, high: f.low + f.span}
	for i := range f.slots {
		worst, squares := f.cost(f.slots[i:i+1], f.slots[i].level)
		total.worst = max(total.worst, worst)
		total.squares += squares
	}
	return total
}

// solution fits the scored references again and spreads the spare outputs evenly between
// their neighbours.
func (f *fitter) solution(best score) Solution {
	f.fit(best.low, best.high)
	codes := make([]int, len(f.limits))
	last, lastCode := -1, f.limits[0].lo
	spread := func(next, nextCode int) {
		for i := last + 1; i < next; i++ {
			code := lastCode + (nextCode-lastCode)*(i-last)/(next-last)
			codes[i] = min(max(code, f.limits[i].lo), f.limits[i].hi)
		}
		last, lastCode = next, nextCode
	}
	for _, s := range f.slots {
		codes[s.output] = s.level + s.rise
		spread(s.output, codes[s.output])
	}
	spread(len(codes), f.limits[len(codes)-1].hi)
	scale := f.steps * 1e6
	return Solution{
		Reference: Reference{best.low / 1e6, best.high / 1e6},
		Codes:     codes,
		Worst:     best.worst / scale,
		RMS:       math.Sqrt(best.squares/float64(len(f.slots)*len(f.slots[0].goals))) / scale,
	}
}

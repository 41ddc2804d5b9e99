package network

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Want is what is asked of one tap.
type Want struct {
	Used       bool
	Volts      float64
	MinV, MaxV float64 // of its buffer, used or not
}

// A Goal is the input of Trim.
type Goal struct {
	Wants     []Want // one for each tap
	WithinV   float64
	MaxExtraA float64   // what the top may supply beyond the bare string's current
	Values    []float64 // the resistors at hand, rising
}

const (
	beamWidth = 160 // sets of taps kept for each count; 18 taps have 153 pairs
	finalists = 8   // of those, how many are given real resistors
)

type trimmer struct {
	String
	Goal
	order []int
	used  []int     // the taps that have targets
	volts []float64 // scratch
}

// A plan is a set of links and how well it does.
type plan struct {
	links        []Link
	worstV, cost float64
	legal        bool
}

// Trim returns links that bring the used taps within the goal, trying one resistor, then two,
// and so on. If no count does, it returns the nearest it found. The search is a beam, so a
// smaller set may exist.
func (s String) Trim(g Goal) []Link {
	t := &trimmer{String: s, Goal: g, order: s.rising(), volts: make([]float64, len(s.Taps))}
	var movable []int
	for i, x := range s.Taps {
		if g.Wants[i].Used {
			t.used = append(t.used, i)
		}
		if x > 0 && x < 1 && slices.Index(s.Taps, x) == i {
			movable = append(movable, i)
		}
	}
	best := t.judge(nil)
	done := func(p plan) bool { return p.legal && p.worstV <= g.WithinV }
	beam := []uint64{0}
	for count := 0; count < min(len(movable), len(t.used)) && !done(best); count++ {
		beam = t.widen(beam, movable)
		// One more resistor has to earn its place.
		worthwhile := best.cost*0.98 - 1e-5
		for _, set := range beam[:min(len(beam), finalists)] {
			p := t.polish(t.realise(set))
			if done(p) && (!done(best) || p.cost < best.cost) || !done(best) && p.cost < min(worthwhile, best.cost) {
				best = p
			}
		}
	}
	slices.SortFunc(best.links, func(a, b Link) int { return cmp.Compare(a.Tap, b.Tap) })
	return best.links
}

// widen adds one tap to each set in every way, and keeps the sets that fit best.
func (t *trimmer) widen(beam []uint64, movable []int) []uint64 {
	var sets []uint64
	for _, set := range beam {
		for _, tap := range movable {
			if set>>tap&1 == 0 {
				sets = append(sets, set|1<<tap)
			}
		}
	}
	slices.Sort(sets)
	sets = slices.Compact(sets)
	misses := make(map[uint64]float64, len(sets))
	for _, rounds := range []int{1, 8} {
		for _, set := range sets {
			_, _, misses[set] = t.currents(set, rounds)
		}
		slices.SortStableFunc(sets, func(a, b uint64) int { return cmp.Compare(misses[a], misses[b]) })
		sets = sets[:min(len(sets), beamWidth)]
	}
	return sets
}

// shift returns how far 1 V of "current × string resistance" into tap b moves tap a.
func (t *trimmer) shift(a, b int) float64 {
	return min(t.Taps[a], t.Taps[b]) * (1 - max(t.Taps[a], t.Taps[b]))
}

// currents returns what to inject into a set of taps, times the string's resistance, and a
// measure of the miss. The first round is least squares; each further one weighs the taps by
// their error (Lawson's method), which tends to the least worst error.
func (t *trimmer) currents(set uint64, rounds int) (taps []int, drive []float64, miss float64) {
	for tap := range t.Taps {
		if set>>tap&1 == 1 {
			taps = append(taps, tap)
		}
	}
	n := len(taps)
	weights, errs, row := slices.Repeat([]float64{1}, len(t.used)), make([]float64, len(t.used)), make([]float64, n)
	normal, right, x := make([]float64, n*n), make([]float64, n), mat.NewVecDense(n, nil)
	var factors mat.Cholesky
	need := func(tap int) float64 {
		for k, other := range taps {
			row[k] = t.shift(tap, other)
		}
		if t.Taps[tap] == 0 || t.Taps[tap] == 1 {
			return 0 // nothing moves it, so it must not take all the weight
		}
		return t.Wants[tap].Volts - t.Taps[tap]*t.TopV
	}
	for range rounds {
		clear(normal)
		clear(right)
		for i, tap := range t.used {
			floats.AddScaled(right, weights[i]*need(tap), row)
			for k := range n {
				floats.AddScaled(normal[k*n:(k+1)*n], weights[i]*row[k], row)
			}
		}
		for k := range n {
			normal[k*n+k] += 1e-11 // of currents that fit equally well, prefer the small ones
		}
		if !factors.Factorize(mat.NewSymDense(n, normal)) || factors.SolveVecTo(x, mat.NewVecDense(n, right)) != nil {
			return taps, make([]float64, n), math.Inf(1)
		}
		for i, tap := range t.used {
			errs[i] = math.Abs(need(tap) - floats.Dot(row, x.RawVector().Data))
			weights[i] *= errs[i] + 1e-9
		}
		floats.Scale(1/floats.Max(weights), weights)
		floats.AddConst(1e-4, weights)
	}
	if rounds == 1 {
		return taps, x.RawVector().Data, floats.Norm(errs, 2)
	}
	return taps, x.RawVector().Data, floats.Max(errs)
}

// realise turns the best currents for a set of taps into the nearest resistors at hand.
func (t *trimmer) realise(set uint64) []Link {
	taps, drive, _ := t.currents(set, 60)
	links := make([]Link, len(taps))
	for k, tap := range taps {
		v := t.Taps[tap] * t.TopV
		for i, other := range taps {
			v += t.shift(tap, other) * drive[i]
		}
		l := Link{Tap: tap, ToTop: drive[k] > 0}
		ohm := (t.rail(l)-v)*t.Ohm/drive[k] - t.PinOhm
		i, _ := slices.BinarySearch(t.Values, ohm)
		if i == len(t.Values) || i > 0 && ohm-t.Values[i-1] < t.Values[i]-ohm {
			i--
		}
		l.Ohm = t.Values[i]
		links[k] = l
	}
	return links
}

// judge solves the whole network. Its cost is the worst error, with a little of the RMS error
// to break ties, and a steep penalty for each limit that is broken.
func (t *trimmer) judge(links []Link) plan {
	excess := max(t.solve(t.order, links, t.volts)-t.TopV/t.Ohm-t.MaxExtraA-1e-12, 0) * t.Ohm
	p, squares := plan{links: links}, 0.0
	for i, w := range t.Wants {
		excess += max(w.MinV-t.volts[i]-1e-9, t.volts[i]-w.MaxV-1e-9, 0)
		if miss := math.Abs(t.volts[i] - w.Volts); w.Used {
			p.worstV, squares = max(p.worstV, miss), squares+miss*miss
		}
	}
	p.legal, p.cost = excess == 0, p.worstV+0.05*math.Sqrt(squares/float64(len(t.used)))+100*excess
	return p
}

// polish steps one or two resistors at a time through the series while that helps.
func (t *trimmer) polish(links []Link) plan {
	best, trial := t.judge(links), slices.Clone(links)
	try := func(a, stepA, b, stepB int) bool {
		copy(trial, best.links)
		for _, move := range [2][2]int{{a, stepA}, {b, stepB}} {
			i, _ := slices.BinarySearch(t.Values, trial[move[0]].Ohm)
			trial[move[0]].Ohm = t.Values[min(max(i+move[1], 0), len(t.Values)-1)]
		}
		p := t.judge(trial)
		if p.cost >= best.cost-1e-7 {
			return false
		}
		best, trial = p, best.links
		return true
	}
	for _, stride := range []int{16, 4, 1} {
		for improved := true; improved; {
			improved = false
			for a := range links {
				for b := a; b < len(links); b++ {
					for _, signs := range [4][2]int{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
						if a == b {
							signs[1] = 0
						}
						for try(a, signs[0]*stride, b, signs[1]*stride) {
							improved = true
						}
					}
				}
			}
		}
	}
	return best
}

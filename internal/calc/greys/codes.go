package greys

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// A DAC gives LowV + code × StepV.
type DAC struct {
	LowV, StepV float64
	MaxCode     int
}

func (d DAC) volts(code int) float64 { return d.LowV + float64(code)*d.StepV }

// codes returns the first and the last code within a range.
func (d DAC) codes(r Range) (first, last int) {
	return int(max(math.Ceil((r.Min-dustV-d.LowV)/d.StepV), 0)), int(min(math.Floor((r.Max+dustV-d.LowV)/d.StepV), float64(d.MaxCode)))
}

// A Choice is one setting of the references: the DAC above the centre, and the one below it.
type Choice struct{ Up, Down DAC }

// A Family is choices that are tried in turn. If StepV is not 0, each is one DAC of that step,
// so all give the cell the same voltages.
type Family struct {
	StepV  float64
	Size   int
	Choice func(i int) Choice
}

// A Pair is the rules for the two outputs of one pin. They sum to twice the centre within one
// step, and the centre is CenterV + Slope × the voltage across the cell.
type Pair struct {
	Up, Down       Range
	CenterV, Slope float64
}

// Codes are the best that the rules allow.
type Codes struct {
	Family, Member int
	Up, Down       []int // from black to white
	Worst          float64
}

// A state is the codes of one pair. Both rise with u.
type state struct {
	u        float64
	up, down int
	dead     bool // no chain leads on from it
}

// A walk looks for a state of each pin, in order and within the windows.
type walk struct {
	*windows
	pairs  []Pair
	states [][]state // by pin, rising
	chosen []int
	pinU   []float64
}

// BestCodes returns the choice and the codes with the least worst error. Codes are strictly
// ordered, and the end pins within half a step of black and white. Of equals, the first choice
// wins. guess is near the answer; it reports false if no codes meet the rules.
func (s *Scale) BestCodes(pairs []Pair, families []Family, guess float64) (best Codes, found bool) {
	type entry struct{ family, member int } // the members before this one are out
	var left []entry
	slackV, n := 0.0, len(pairs)
	for i, f := range families {
		c := f.Choice(0)
		left, slackV = append(left, entry{i, 0}), max(slackV, c.Up.StepV/2, c.Down.StepV/2)
	}
	w, gaps := &walk{pairs: pairs, states: make([][]state, n), chosen: make([]int, n), pinU: make([]float64, n)}, make([]float64, n)
	var winner *windows
	limit, found := leastLimit(guess, 1e-6, func(limit float64) (float64, bool) {
		if w.windows = s.windows(limit, slackV, gaps); w.windows == nil {
			return 0, false
		}
		var fit []entry
		reached := limit
		for _, e := range left {
			f := families[e.family]
			if f.StepV > 0 && !w.mayFit(f.StepV, f.Size > 1) {
				continue
			}
			for ; e.member < f.Size; e.member++ {
				if w.fits(f.Choice(e.member)) {
					if fit = append(fit, e); len(fit) == 1 {
						reached, _ = s.errors(w.pinU, 0, n-1)
					}
					break
				}
			}
		}
		if fit != nil { // whatever misses this limit misses every lower one
			left, winner = fit, w.windows
		}
		return reached, fit != nil
	})
	if !found {
		return best, false
	}
	w.windows, best.Family, best.Member = winner, left[0].family, left[0].member
	w.fits(families[best.Family].Choice(best.Member))
	s.polish(w.pinU, limit, []int{8, 1}, w.move)
	for pin, i := range w.chosen {
		best.Up, best.Down = append(best.Up, int(s.sign)*w.states[pin][i].up), append(best.Down, -int(s.sign)*w.states[pin][i].down)
	}
	best.Worst, _ = s.errors(w.pinU, 0, n-1)
	return best, true
}

// room returns what a pin may be.
func (w *walk) room(pin int, stepV float64) Range {
	r := Range{w.pins[pin].Min - dustV, w.pins[pin].Max + dustV}
	if pin == 0 {
		return r.and(around(w.blackU, stepV/2+dustV))
	} else if pin == len(w.pins)-1 {
		return r.and(around(w.whiteU, stepV/2+dustV))
	}
	return r
}

// mayFit leaves out the rules of the pairs: the cell gets whole half steps, wherever they lie.
// Unless it is thorough, it looks at each pin by itself.
func (w *walk) mayFit(stepV float64, thorough bool) bool {
	halves := func(pin int) (first, last int) {
		r := w.room(pin, stepV)
		return int(math.Ceil(r.Min * 2 / stepV)), int(math.Floor(r.Max * 2 / stepV))
	}
	for pin := range w.pins {
		if first, last := halves(pin); first > last {
			return false
		}
	}
	if !thorough {
		return true
	}
	for pin := range w.pins {
		first, last := halves(pin)
		w.states[pin] = w.states[pin][:0]
		for k := first; k <= last; k++ { // both codes move from pin to pin, so two half steps at least
			w.states[pin] = append(w.states[pin], state{u: float64(k) * stepV / 2, up: k, down: k})
		}
	}
	return w.search(2)
}

func (w *walk) fits(c Choice) bool {
	last := len(w.pins) - 1
	for i := range w.pins {
		if pin := (i + last) % len(w.pins); !w.list(pin, c) { // the ends first: they fail most often
			return false
		}
	}
	return w.search(1)
}

// list finds the states of one pin, and reports whether it has any.
func (w *walk) list(pin int, c Choice) bool {
	p, stepV, sign := w.pairs[pin], max(c.Up.StepV, c.Down.StepV), int(w.sign)
	cell := w.room(pin, stepV)
	if sign < 0 {
		cell = Range{-cell.Max, -cell.Min}
	}
	cell.Min = max(cell.Min, dustV*10) // the upper output stays above the lower
	states := w.states[pin][:0]
	first, last := c.Up.codes(p.Up.and(Range{p.CenterV + cell.Min*(1+p.Slope) - stepV/2, p.CenterV + cell.Max*(1+p.Slope) + stepV/2}))
	for up := first; up <= last; up++ {
		upV := c.Up.volts(up)
		first, last := c.Down.codes(p.Down.and(around((2*p.CenterV-upV*(1-p.Slope))/(1+p.Slope), stepV/(1+p.Slope))))
		for down := last; down >= first; down-- {
			if cellV := (upV - c.Down.volts(down)) / 2; cellV >= cell.Min && cellV <= cell.Max {
				states = append(states, state{u: w.sign * cellV, up: sign * up, down: -sign * down})
			}
		}
	}
	if sign < 0 {
		slices.Reverse(states)
	}
	slices.SortStableFunc(states, func(a, b state) int { return cmp.Compare(a.u, b.u) })
	w.states[pin] = states
	return len(states) > 0
}

// search reports whether a chain of states exists, each so many codes beyond the one before.
func (w *walk) search(apart int) bool {
	var from func(pin int, r Range, before *state) bool
	from = func(pin int, r Range, before *state) bool {
		states := w.states[pin]
		first := sort.Search(len(states), func(i int) bool { return states[i].u >= r.Min-dustV })
		for i := first; i < len(states) && states[i].u <= r.Max+dustV; i++ {
			s := &states[i]
			tooNear := before != nil && (s.up < before.up+apart || s.down < before.down+apart)
			if s.dead || tooNear {
				continue
			}
			if w.chosen[pin], w.pinU[pin] = i, s.u; pin == len(w.pins)-1 || from(pin+1, w.after(pin, s.u), s) {
				return true
			}
			s.dead = true
		}
		return false
	}
	return from(0, w.pins[0], nil)
}

// move takes a pin so many states on, if the order allows.
func (w *walk) move(pin, by int) bool {
	i := w.chosen[pin] + by
	if i < 0 || i >= len(w.states[pin]) {
		return false
	}
	s := w.states[pin][i]
	for _, side := range []int{-1, 1} {
		if other := pin + side; other >= 0 && other < len(w.states) {
			if o := w.states[other][w.chosen[other]]; (o.up-s.up)*side < 1 || (o.down-s.down)*side < 1 {
				return false
			}
		}
	}
	w.chosen[pin], w.pinU[pin] = i, s.u
	return true
}

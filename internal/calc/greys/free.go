package greys

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// GridV is the grid of free voltages, as they are written to a file.
const GridV = 1e-4

// leastLimit returns the least limit, to within precision, that try can meet, or false if it can
// meet none. try returns the error that it reached, which may be less than was asked.
func leastLimit(guess, precision float64, try func(limit float64) (reached float64, ok bool)) (float64, bool) {
	const hopeless = 1000 // lightness runs from 0 to 100
	low, high := 0.0, math.Inf(1)
	for more := guess/64 + precision; high-low > precision; more *= 3 {
		limit := (low + high) / 2
		if math.IsInf(high, 1) {
			limit = guess + more
		}
		if reached, ok := try(limit); ok {
			high = min(limit, reached)
		} else if low = limit; low > hopeless {
			return 0, false
		}
	}
	return high, true
}

// BestVolts returns the pins' voltages with the least worst error, from black to white. Each lies
// wishV beyond the one before, or as far as costs nothing. It reports false if there is no room.
func (s *Scale) BestVolts(wishV []float64) ([]float64, bool) {
	tight := slices.Repeat([]float64{2 * GridV}, len(wishV))
	limit, ok := leastLimit(1, 1e-4, func(limit float64) (float64, bool) { return limit, s.windows(limit, 0, tight) != nil })
	if !ok {
		return nil, false
	}
	limit += 1e-3 // room for the grid
	gaps := slices.Clone(wishV)
	var w *windows
	for range 12 {
		for i := range gaps {
			gaps[i] = max(gaps[i], tight[i])
		}
		if w = s.windows(limit, 0, gaps); w != nil {
			break
		}
		floats.Scale(0.5, gaps)
	}
	if w == nil {
		return nil, false
	}
	pinU, last := []float64{s.blackU}, len(gaps)
	for pin := range last - 1 {
		r := w.after(pin, pinU[pin]).and(Range{pinU[pin] + gaps[pin], math.Inf(1)})
		pinU = append(pinU, (r.Min+r.Max)/2)
	}
	pinU = append(pinU, s.whiteU)
	for pin := 1; pin < last; pin++ {
		pinU[pin] = math.Round(pinU[pin]/GridV) * GridV
	}
	s.polish(pinU, limit, []int{100, 10}, func(pin, by int) bool {
		u := pinU[pin] + float64(by)*GridV
		if pin == 0 || pin == last { // black and white stay
			return false
		}
		if u < pinU[pin-1]+gaps[pin-1]-GridV*1.01 || u > pinU[pin+1]-gaps[pin]+GridV*1.01 {
			return false
		}
		pinU[pin] = u
		return true
	})
	return s.flip(pinU), true
}

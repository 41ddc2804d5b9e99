package greys

import (
	"math"
	"slices"
)

// A Cell is the light of one panel, which must be monotonic in the voltage across it.
type Cell struct {
	Light  func(volts float64) float64
	Wanted []float64 // each level's light, as a share of the light at white's voltage
}

// A response is a cell's lightness against u.
type response struct {
	light        func(volts float64) float64
	white, sign  float64
	wanted       []float64 // L* by level
	fromU, pitch float64   // of table
	table        []float64 // L*
}

// The table reaches this far beyond black and white, in so many steps.
const marginV, tableSteps = 1.5, 4096

func newResponse(c Cell, sign, blackU, whiteU float64) *response {
	r := &response{light: c.Light, white: c.Light(sign * whiteU), sign: sign}
	r.fromU, r.pitch = blackU-marginV, (whiteU-blackU+2*marginV)/tableSteps
	r.wanted, r.table = make([]float64, len(c.Wanted)), make([]float64, tableSteps+1)
	for grey, share := range c.Wanted {
		r.wanted[grey] = Lightness(share)
	}
	for i := range r.table {
		r.table[i] = r.at(r.fromU + float64(i)*r.pitch)
	}
	return r
}

func (r *response) at(u float64) float64 { return Lightness(r.light(r.sign*u) / r.white) }

// window returns the u at which a level is within the limit. It is empty if there is none.
func (r *response) window(grey int, limit float64) Range {
	darkest, brightest := r.wanted[grey]-limit, r.wanted[grey]+limit
	if brightest < r.table[0] || darkest > r.table[tableSteps] {
		return Range{math.Inf(1), math.Inf(-1)}
	}
	return Range{r.crossing(darkest), r.crossing(brightest)}
}

// allows reports whether a level is within the limit all through a range. That is quicker to tell than its window.
func (r *response) allows(grey int, limit float64, u Range) bool {
	return r.at(u.Min) >= r.wanted[grey]-limit && r.at(u.Max) <= r.wanted[grey]+limit
}

// crossing returns the u at which the lightness passes a value, or an end of the table.
func (r *response) crossing(lightness float64) float64 {
	i, _ := slices.BinarySearch(r.table, lightness)
	if i == 0 || i > tableSteps {
		return r.fromU + float64(min(i, tableSteps))*r.pitch
	}
	// False position, with the Illinois rule against an end that does not move.
	a, b := r.fromU+float64(i-1)*r.pitch, r.fromU+float64(i)*r.pitch
	fa, fb := r.table[i-1]-lightness, r.table[i]-lightness
	for n := 0; n < 40 && math.Abs(fb) > 1e-9; n++ {
		c := b - fb*(b-a)/(fb-fa)
		fc := r.at(c) - lightness
		if fc*fb < 0 {
			a, fa = b, fb
		} else {
			fa /= 2
		}
		b, fb = c, fc
	}
	return b
}

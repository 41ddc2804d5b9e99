package network

import (
	"cmp"
	"slices"
)

// This file places the spare buffers of a string, each of which draws a current from it.

// A Buffer is a pin, with the taps that it can give.
type Buffer struct{ MinTap, MaxTap int }

// A Use is a tap that is wanted, and the buffers that may give it.
type Use struct {
	Tap int
	May []bool // by buffer
}

// Sag returns how far a current drawn at tap y moves tap x, for each volt of current × the
// string's resistance.
func Sag(x, y, steps int) float64 {
	return float64(min(x, y)) * float64(steps-max(x, y)) / float64(steps*steps)
}

// A Placement is a buffer for each use, and a tap for each buffer.
type Placement struct {
	Seats, Taps []int
}

// WorstSag returns the most that the buffers' currents move a tap that is used.
func (p Placement) WorstSag(steps int) (worst float64) {
	for _, seat := range p.Seats {
		sum := 0.0
		for _, tap := range p.Taps {
			sum += Sag(p.Taps[seat], tap, steps)
		}
		worst = max(worst, sum)
	}
	return worst
}

// Quietest returns the placement with the least worst sag, or start if none beats it. Buffers and
// uses run from the top down, and so do the taps; a spare gets a tap of its own.
//
// Between two uses the sag is linear in a spare's tap, so spares are tried at either end of each
// gap. Sag only adds up, which rules out most placements early.
func Quietest(buffers []Buffer, uses []Use, steps int, start Placement) Placement {
	best, least := start, start.WorstSag(steps)-1e-12
	own, patience := Placement{make([]int, len(uses)), make([]int, len(buffers))}, 1<<20
	sags := make([][]float64, len(buffers)+1) // at each use, with the buffers before this one placed
	for i := range sags {
		sags[i] = make([]float64, len(uses))
	}
	for i, u := range uses {
		for _, other := range uses {
			sags[0][i] += Sag(u.Tap, other.Tap, steps)
		}
	}
	// With low above 0, so many more spares of this gap lie at its lower end.
	var place func(seat, use, above, low int)
	spare := func(seat, use, tap, above, below, low int) {
		if tap >= above || tap <= below || tap < buffers[seat].MinTap || tap > buffers[seat].MaxTap {
			return
		}
		for i, u := range uses {
			if sags[seat+1][i] = sags[seat][i] + Sag(u.Tap, tap, steps); sags[seat+1][i] >= least {
				return
			}
		}
		own.Taps[seat] = tap
		place(seat+1, use, tap, low)
	}
	place = func(seat, use, above, low int) {
		if patience--; seat == len(buffers) {
			if worst := slices.Max(sags[seat]); worst < least {
				best, least = Placement{slices.Clone(own.Seats), slices.Clone(own.Taps)}, worst-1e-12
			}
			return
		}
		spares, below := len(buffers)-seat-len(uses)+use, -1
		if use < len(uses) {
			below = uses[use].Tap
		}
		// lowest is the tap of a spare that has so many more under it in its gap.
		lowest := func(under int) int {
			tap := below
			for k := under; k >= 0; k-- {
				tap = max(tap+1, buffers[seat+k].MinTap)
			}
			return tap
		}
		switch {
		case patience < 0:
			return
		case low > 0:
			spare(seat, use, lowest(low-1), above, below, cmp.Or(low-1, -1))
			return
		case low == 0 && spares > 0:
			spare(seat, use, min(above-1, buffers[seat].MaxTap), above, below, 0)
		}
		if use < len(uses) && uses[use].May[seat] {
			own.Seats[use], own.Taps[seat] = seat, below
			copy(sags[seat+1], sags[seat])
			place(seat+1, use+1, below, 0)
		}
		for count := 1; low == 0 && count <= spares; count++ {
			place(seat, use, above, count)
		}
	}
	place(0, 0, steps+1, 0)
	return best
}

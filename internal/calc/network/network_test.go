package network

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/regulator"
)

func table5() String {
	s := String{TopV: 14.4, Ohm: 15000, PinOhm: 700}
	for _, tap := range []float64{500, 396, 369, 361, 354, 350, 341, 317, 299, 225, 211, 177, 167, 163, 154, 146, 118, 7} {
		s.Taps = append(s.Taps, tap/500)
	}
	return s
}

// nodal solves a string of 20 equal resistors, every one of them, as a matrix.
func nodal(s String, links []Link) (nodes []float64, amps float64) {
	const n = 20
	g, a, b := n/s.Ohm, mat.NewDense(n+1, n+1, nil), mat.NewVecDense(n+1, nil)
	a.Set(0, 0, 1)
	a.Set(n, n, 1)
	b.SetVec(n, s.TopV)
	for i := 1; i < n; i++ {
		a.Set(i, i-1, -g)
		a.Set(i, i+1, -g)
		a.Set(i, i, 2*g)
	}
	node := func(l Link) int { return int(math.Round(s.Taps[l.Tap] * n)) }
	for _, l := range links {
		if i := node(l); i > 0 && i < n {
			a.Set(i, i, a.At(i, i)+1/(l.Ohm+s.PinOhm))
			b.SetVec(i, b.AtVec(i)+s.rail(l)/(l.Ohm+s.PinOhm))
		}
	}
	var v mat.VecDense
	if err := v.SolveVec(a, b); err != nil {
		panic(err)
	}
	amps = v.AtVec(1) * g // what the top supplies must reach ground
	for _, l := range links {
		if !l.ToTop {
			amps += v.AtVec(node(l)) / (l.Ohm + s.PinOhm)
		} else if node(l) == 0 {
			amps += s.TopV / (l.Ohm + s.PinOhm)
		}
	}
	return v.RawVector().Data, amps
}

func TestSolveEqualsNodalAnalysis(t *testing.T) {
	rng := rand.New(rand.NewPCG(700, 1))
	for range 300 {
		s := String{TopV: 14.4, Ohm: 15000, PinOhm: 700}
		var links []Link
		for tap := range 8 {
			s.Taps = append(s.Taps, float64(rng.IntN(21))/20)
			if rng.IntN(2) == 0 {
				links = append(links, Link{tap, rng.IntN(2) == 0, rng.Float64() * 1e5})
			}
		}
		got, amps := s.Solve(links)
		want, wantAmps := nodal(s, links)
		for i, x := range s.Taps {
			if v := want[int(math.Round(x*20))]; math.Abs(got[i]-v) > 1e-8 || math.Abs(amps-wantAmps) > 1e-10 {
				t.Fatalf("%+v with %+v: tap %d at %g V, %g A; want %g V, %g A", s, links, i, got[i], amps, v, wantAmps)
			}
		}
	}
}

func goalFor(volts []float64, withinV float64) Goal {
	g := Goal{WithinV: withinV, MaxExtraA: 4.04e-3, Values: regulator.E96.Values(10, 1e7)}
	for _, v := range volts {
		g.Wants = append(g.Wants, Want{Used: true, Volts: v, MaxV: 16})
	}
	return g
}

// Targets made by hidden resistors can be met with that many, so Trim must need no more.
func TestTrimNeedsNoMoreThanWerePlanted(t *testing.T) {
	rng, s, values := rand.New(rand.NewPCG(700, 2)), table5(), regulator.E96.Values(2e4, 5e5)
	for i := range testtool.Size(10, 40) {
		var planted []Link
		for _, tap := range rng.Perm(16)[:i%5] {
			planted = append(planted, Link{tap + 1, rng.IntN(2) == 0, values[rng.IntN(len(values))]})
		}
		want, _ := s.Solve(planted)
		links := s.Trim(goalFor(want, 0.003))
		got, _ := s.Solve(links)
		for k := range want {
			if math.Abs(got[k]-want[k]) > 0.003 || len(links) > len(planted) {
				t.Fatalf("planted %v, found %v: tap %d is at %g V, want %g V", planted, links, k, got[k], want[k])
			}
		}
	}
}

func TestTrimKeepsTheLoadLegal(t *testing.T) {
	s := table5()
	want, amps := s.Solve([]Link{{1, true, 10}, {2, false, 10}})
	if _, got := s.Solve(s.Trim(goalFor(want, 0.01))); amps < 6e-3 || got > 5.0001e-3 {
		t.Errorf("the targets need %g A, and the trim draws %g A", amps, got)
	}
}

func TestQuietestIsNearAnExhaustiveSearch(t *testing.T) {
	const steps, pins = 24, 6
	rng := rand.New(rand.NewPCG(13, 3))
	for range 100 {
		var buffers []Buffer
		for i := range pins {
			buffers = append(buffers, []Buffer{{3, steps}, {0, steps - 3}}[2*i/pins])
		}
		taps := slices.Sorted(slices.Values(rng.Perm(steps - 6)[:pins]))
		slices.Reverse(taps)
		start := Placement{Seats: []int{0, 1 + rng.IntN(4), 5}}
		var uses []Use
		for seat, tap := range taps {
			if start.Taps = append(start.Taps, tap+3); slices.Contains(start.Seats, seat) {
				uses = append(uses, Use{tap + 3, []bool{true, true, true, true, seat > 0 || rng.IntN(2) == 0, true}})
			}
		}
		least := math.Inf(1)
		var try func(p Placement, above int)
		try = func(p Placement, above int) {
			if seat := len(p.Taps); seat == pins && len(p.Seats) == len(uses) {
				least = min(least, p.WorstSag(steps))
			} else if seat < pins {
				for tap := buffers[seat].MinTap; tap <= min(above-1, buffers[seat].MaxTap); tap++ {
					if use := len(p.Seats); use == len(uses) || tap > uses[use].Tap {
						try(Placement{p.Seats, append(p.Taps, tap)}, tap)
					} else if tap == uses[use].Tap && uses[use].May[seat] {
						try(Placement{append(p.Seats, seat), append(p.Taps, tap)}, tap)
					}
				}
			}
		}
		try(Placement{}, steps+1)
		if got := Quietest(buffers, uses, steps, start); got.WorstSag(steps) < least-1e-9 || got.WorstSag(steps) > least*1.02 {
			t.Fatalf("%v gives %g; the least is %g", got, got.WorstSag(steps), least)
		}
	}
}

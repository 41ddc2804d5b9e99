package tap_test

import (
	"math"
	"testing"

	"github.com/tapgen/tapgen/tap"
)

var (
	// ADD8708 Rev. 0, Table 5. It lies on the taps of 14.4 V, which helps any pruning.
	table5 = []float64{0.202, 3.398, 4.205, 4.435, 4.694, 4.810, 5.098, 6.077, 6.480,
		8.611, 9.130, 9.821, 10.080, 10.195, 10.397, 10.627, 11.405, 14.400}
	// Made up: on no grid, and low enough to leave most references in the running.
	lowPanel = []float64{0.713, 1.021, 2.147, 2.779, 3.208, 3.561, 3.824, 4.295, 4.772,
		5.418, 5.903, 6.241, 6.587, 6.876, 7.133, 7.942, 8.806, 9.117}
)

func maskProblem(volts []float64, pitchV float64) tap.Problem {
	p := tap.Problem{Ladder: tap.Ladder{Steps: 500, MaxCode: 500}, Objective: tap.Max,
		Lows: tap.List(0), Highs: tap.Grid(6.9, 15.4, pitchV)}
	for _, v := range volts {
		p.Outputs = append(p.Outputs, tap.Output{MaxV: 16, Targets: []tap.Target{{Volts: v, Weight: 1}}})
	}
	return p
}

// plainScan rounds every target at every candidate. It keeps no order and checks no range,
// so it is as fast as a plain scan can be, and right for tables as spread as these.
func plainScan(p tap.Problem, volts []float64) tap.Reference {
	var best tap.Reference
	bestWorst, bestSquares := math.Inf(1), math.Inf(1)
	top := float64(p.Ladder.MaxCode)
	for k := range p.Highs.Len() {
		high := p.Highs.Volts(k)
		for i := range p.Lows.Len() {
			low := p.Lows.Volts(i)
			if low >= high {
				break
			}
			step := (high - low) / float64(p.Ladder.Steps)
			perVolt, worst, squares := 1/step, 0.0, 0.0
			for _, v := range volts {
				code := math.Floor((v-low)*perVolt + 0.5)
				if code < 0 {
					code = 0
				} else if code > top {
					code = top
				}
				miss := math.Abs(low + code*step - v)
				if squares += miss * miss; miss > worst {
					worst = miss
				}
			}
			if worst < bestWorst-1e-12 || worst < bestWorst+1e-12 && squares < bestSquares {
				best, bestWorst, bestSquares = tap.Reference{LowV: low, HighV: high}, worst, squares
			}
		}
	}
	return best
}

func sideBySide(b *testing.B, problem func([]float64) tap.Problem) {
	for _, table := range []struct {
		name  string
		volts []float64
	}{{"table5", table5}, {"low", lowPanel}} {
		p := problem(table.volts)
		if got, err := tap.Solve(p); err != nil || got[0].Reference != plainScan(p, table.volts) {
			b.Fatalf("Solve gives %v, %v; the scan gives %v", got, err, plainScan(p, table.volts))
		}
		b.Run(table.name+"/solve", func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, _ = tap.Solve(p)
			}
		})
		b.Run(table.name+"/scan", func(b *testing.B) {
			for b.Loop() {
				plainScan(p, table.volts)
			}
		})
	}
}

func BenchmarkOneReference(b *testing.B) {
	sideBySide(b, func(volts []float64) tap.Problem { return maskProblem(volts, 0.001) })
}

func BenchmarkTwoReferences(b *testing.B) {
	sideBySide(b, func(volts []float64) tap.Problem {
		p := maskProblem(volts, 0.01)
		p.Ladder = tap.Ladder{Steps: 2048, MaxCode: 2047}
		p.Lows, p.Highs = tap.Grid(0, 16, 0.01), tap.Grid(0, 16, 0.01)
		return p
	})
}

package tap_test

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/tap"
)

func uv(volts float64) float64 { return math.Round(volts * 1e6) }

// A verdict is what the slow searches find for one pair of references, in µV × steps.
type verdict struct {
	ref            tap.Reference
	worst, squares float64
	codes          []int // of the outputs that have targets
}

func (a verdict) compare(b verdict, objective tap.Objective) int {
	if objective != tap.RMS && a.worst != b.worst {
		return cmp.Compare(a.worst, b.worst)
	}
	return cmp.Or(cmp.Compare(a.squares, b.squares), cmp.Compare(a.ref.HighV, b.ref.HighV),
		cmp.Compare(a.ref.LowV, b.ref.LowV), slices.Compare(a.codes, b.codes))
}

// judge returns the errors of one output at one code, and whether the code is in its range.
func judge(p tap.Problem, r tap.Reference, o tap.Output, code int) (worst, squares float64, legal bool) {
	steps, span := float64(p.Ladder.Steps), uv(r.HighV)-uv(r.LowV)
	out := uv(r.LowV)*steps + float64(code)*span
	penalty := 0.0
	if p.Objective == tap.Total {
		penalty = float64(p.SpanPenalty * span * steps)
	}
	for _, t := range o.Targets {
		miss := math.Abs(out - uv(t.Volts)*steps)
		worst = max(worst, t.Weight*(miss+penalty))
		squares += float64(t.Weight * miss * (t.Weight * miss))
	}
	return worst, squares, out >= uv(o.MinV)*steps && out <= uv(o.MaxV)*steps
}

func mustRise(p tap.Problem, below, above []tap.Target) bool {
	return !p.ShareCodes && below != nil && !slices.EqualFunc(below, above,
		func(a, b tap.Target) bool { return uv(a.Volts) == uv(b.Volts) })
}

// everyCode tries every ordered set of codes, those of the spare outputs too.
func everyCode(p tap.Problem, r tap.Reference) (best verdict, found bool) {
	var walk func(i, from int, below []tap.Target, v verdict)
	walk = func(i, from int, below []tap.Target, v verdict) {
		if i == len(p.Outputs) {
			if !found || v.compare(best, p.Objective) < 0 {
				best, found = v, true
				best.codes = slices.Clone(v.codes)
			}
			return
		}
		o := p.Outputs[i]
		for code := from; code <= p.Ladder.MaxCode; code++ {
			worst, squares, legal := judge(p, r, o, code)
			switch {
			case !legal:
			case o.Targets == nil:
				walk(i+1, code, below, v)
			case !mustRise(p, below, o.Targets) || code > v.codes[len(v.codes)-1]:
				walk(i+1, code, o.Targets, verdict{r, max(v.worst, worst), v.squares + squares, append(v.codes, code)})
			}
		}
	}
	walk(0, 0, nil, verdict{codes: make([]int, 0, len(p.Outputs))})
	return best, found
}

// everyCell fills a table of outputs by codes: once for the least worst error, once for the
// least squares within it. It serves ladders too long for everyCode, and takes no spares.
func everyCell(p tap.Problem, r tap.Reference) (verdict, bool) {
	gap := func(i int) int {
		if i > 0 && mustRise(p, p.Outputs[i-1].Targets, p.Outputs[i].Targets) {
			return 1
		}
		return 0
	}
	fill := func(join func(below, worst, squares float64) float64) [][]float64 {
		table := make([][]float64, len(p.Outputs))
		for i, o := range p.Outputs {
			table[i] = make([]float64, p.Ladder.MaxCode+1)
			below := math.Inf(1)
			for code := range table[i] {
				if i == 0 {
					below = 0
				} else if code >= gap(i) {
					below = min(below, table[i-1][code-gap(i)])
				}
				table[i][code] = math.Inf(1)
				if worst, squares, legal := judge(p, r, o, code); legal {
					table[i][code] = join(below, worst, squares)
				}
			}
		}
		return table
	}
	last, bound := len(p.Outputs)-1, math.Inf(1)
	if p.Objective != tap.RMS {
		bound = slices.Min(fill(func(below, worst, _ float64) float64 { return max(below, worst) })[last])
	}
	table := fill(func(below, worst, squares float64) float64 {
		if worst > bound {
			return math.Inf(1)
		}
		return below + squares
	})
	v := verdict{ref: r, squares: slices.Min(table[last]), codes: make([]int, last+1)}
	if math.IsInf(v.squares, 1) {
		return v, false
	}
	for i, top := last, p.Ladder.MaxCode; i >= 0; i-- {
		v.codes[i] = slices.Index(table[i], slices.Min(table[i][:top+1]))
		worst, _, _ := judge(p, r, p.Outputs[i], v.codes[i])
		v.worst, top = max(v.worst, worst), v.codes[i]-gap(i)
	}
	return v, true
}

// agree fails unless Solve returns what trying every reference with fit does. It reports
// whether the problem had a solution.
func agree(t *testing.T, p tap.Problem, fit func(tap.Problem, tap.Reference) (verdict, bool)) bool {
	t.Helper()
	var want []verdict
	for i := range p.Lows.Len() {
		for k := range p.Highs.Len() {
			if r := (tap.Reference{LowV: p.Lows.Volts(i), HighV: p.Highs.Volts(k)}); r.LowV < r.HighV {
				if v, ok := fit(p, r); ok {
					want = append(want, v)
				}
			}
		}
	}
	slices.SortFunc(want, func(a, b verdict) int { return a.compare(b, p.Objective) })
	want = want[:min(len(want), p.RunnersUp+1)]
	got, err := tap.Solve(p)
	if len(got) != len(want) || errors.Is(err, tap.ErrNoRoom) != (len(want) == 0) {
		t.Fatalf("got %v, %v; want %v\n%+v", got, err, want, p)
	}
	for k, s := range got {
		var used []int
		for i, o := range p.Outputs {
			if _, _, legal := judge(p, s.Reference, o, s.Codes[i]); !legal || s.Codes[i] > p.Ladder.MaxCode {
				t.Fatalf("output %d has the illegal code %d\n%+v", i, s.Codes[i], p)
			}
			if o.Targets != nil {
				used = append(used, s.Codes[i])
			}
		}
		worst := want[k].worst / (float64(p.Ladder.Steps) * 1e6)
		if s.Reference != want[k].ref || !slices.Equal(used, want[k].codes) || s.Worst != worst || !slices.IsSorted(s.Codes) {
			t.Fatalf("rank %d: got %+v, want %+v\n%+v", k, s, want[k], p)
		}
	}
	return len(want) > 0
}

// drawOutputs makes n outputs whose targets are spread, crowded, equal or out of reach.
func drawOutputs(rng *rand.Rand, n int, topV, stepV, grainV float64) []tap.Output {
	volts := make([]float64, n)
	for i := range volts {
		switch kind := rng.IntN(10); {
		case i > 0 && kind == 0:
			volts[i] = volts[i-1]
		case i > 0 && kind <= 2:
			volts[i] = volts[i-1] + rng.Float64()*stepV
		default:
			volts[i] = rng.Float64() * topV * 1.04
		}
	}
	outputs := make([]tap.Output, n)
	weighed := rng.IntN(3) == 0
	for table := range 1 + rng.IntN(4)/3*(1+rng.IntN(2)) {
		for i := range volts {
			volts[i] += float64(table) * rng.NormFloat64() * stepV
		}
		slices.Sort(volts)
		for i, v := range volts {
			target := tap.Target{Volts: math.Round(v/grainV) * grainV, Weight: 1}
			if weighed {
				target.Weight = float64(1+rng.IntN(8)) / 8
			}
			outputs[i].Targets = append(outputs[i].Targets, target)
		}
	}
	for i := range outputs {
		outputs[i].MinV, outputs[i].MaxV = 0, topV*0.9
		if i >= n/2 {
			outputs[i].MinV, outputs[i].MaxV = topV*0.1, math.Inf(1)
		}
	}
	return outputs
}

func forEachObjective(t *testing.T, test func(*testing.T, *rand.Rand, tap.Problem)) {
	for i, objective := range []tap.Objective{tap.Max, tap.RMS, tap.Total} {
		t.Run(fmt.Sprint(objective), func(t *testing.T) {
			t.Parallel()
			test(t, rand.New(rand.NewPCG(8708, uint64(i))), tap.Problem{Objective: objective, SpanPenalty: 1.0 / 256})
		})
	}
}

// Short ladders and coarse targets make ties common, so this tests the tie-breaks too.
func TestEqualsTryingEveryCode(t *testing.T) {
	forEachObjective(t, func(t *testing.T, rng *rand.Rand, p tap.Problem) {
		tables := testtool.Size(1000, 3000)
		solved := 0
		for range tables {
			steps := 4 + rng.IntN(7)
			p.Ladder = tap.Ladder{Steps: steps, MaxCode: steps - rng.IntN(2)}
			p.Outputs = drawOutputs(rng, 2+rng.IntN(3), 2, 2/float64(steps), 0.05)
			if rng.IntN(3) == 0 {
				spare := tap.Output{MinV: float64(rng.IntN(4)) * 0.3, MaxV: 1 + float64(rng.IntN(4))*0.3}
				p.Outputs = slices.Insert(p.Outputs, rng.IntN(len(p.Outputs)+1), spare)
			}
			p.Lows = []tap.Candidates{tap.List(0), tap.List(0.1, 0.35), tap.Grid(0, 0.8, 0.2)}[rng.IntN(3)]
			p.Highs = []tap.Candidates{tap.Grid(0.6, 2, 0.2), tap.List(2, 1.33, 1.7)}[rng.IntN(2)]
			p.ShareCodes, p.RunnersUp = rng.IntN(5) == 0, rng.IntN(2)*rng.IntN(4)
			if agree(t, p, everyCode) {
				solved++
			}
		}
		if solved < tables*9/10 || solved == tables {
			t.Errorf("%d of %d tables had a solution; the draw should give most, but not all", solved, tables)
		}
	})
}

func TestEqualsExhaustiveOn500Taps(t *testing.T) {
	forEachObjective(t, func(t *testing.T, rng *rand.Rand, p tap.Problem) {
		for range testtool.Size(3, 60) {
			topV := 7 + float64(rng.IntN(8))
			p.Ladder = tap.Ladder{Steps: 500, MaxCode: 500}
			p.Outputs = drawOutputs(rng, 2+rng.IntN(17), topV, topV/500, 0.001)
			pitch := []float64{0.001, 0.01}[rng.IntN(2)]
			p.Lows, p.Highs = tap.List(0), tap.Grid(topV-40*pitch, topV+40*pitch, pitch)
			agree(t, p, everyCell)
		}
	})
}

func TestEqualsExhaustiveWithTwoReferences(t *testing.T) {
	forEachObjective(t, func(t *testing.T, rng *rand.Rand, p tap.Problem) {
		for range testtool.Size(6, 80) {
			p.Ladder = tap.Ladder{Steps: 64, MaxCode: 63}
			p.Outputs = drawOutputs(rng, 2+rng.IntN(9), 0.26, 0.004, 0.0001)
			p.Lows, p.Highs = tap.Grid(0, 0.32, 0.01), tap.Grid(0, 0.32, 0.01)
			p.RunnersUp = rng.IntN(2) * 3
			agree(t, p, everyCell)
		}
	})
}

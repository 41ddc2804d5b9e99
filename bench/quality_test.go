package bench

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/optimize"

	"github.com/tapgen/tapgen/tap"
)

const minVreg, maxVreg = 6.9, 15.4

// panelTable draws 10, 14 or 18 rising voltages, to the mV: two S-shaped halves about a centre,
// not quite symmetric, and more than a tap apart so that rounding alone keeps their order.
func panelTable(rng *rand.Rand) []float64 {
	for {
		pairs, topV := 5+2*rng.IntN(3), 8+7*rng.Float64()
		center := topV/2 + 0.1 + 0.3*rng.Float64()
		black, white, bend := 0.2+0.6*rng.Float64(), topV-center, 0.4+0.4*rng.Float64()
		var volts []float64
		for i := range pairs {
			x := 2*float64(i)/float64(pairs-1) - 1
			cell := black + (white-black)*((1-bend)*x+bend*x*x*x+1)/2
			for _, side := range []float64{1, -1} {
				volts = append(volts, math.Round((center+side*cell+0.04*(rng.Float64()-0.5))*1e3)/1e3)
			}
		}
		slices.Sort(volts)
		spread := true
		for i := 1; i < len(volts); i++ {
			spread = spread && volts[i]-volts[i-1] > maxVreg/500
		}
		if spread {
			return volts
		}
	}
}

// worstMV rounds each tap at the nearest VREG that every method may choose: a multiple of 10 mV.
func worstMV(volts []float64, vreg float64) (worst float64) {
	step := math.Round(min(max(vreg, minVreg), maxVreg)*100) / 100 / 500
	for _, v := range volts {
		worst = max(worst, math.Abs(min(math.Round(v/step), 500)*step-v)*1e3)
	}
	return worst
}

func roundVreg(volts []float64) float64 { return math.Ceil(slices.Max(volts)*10-1e-9) / 10 }

func minimise(volts []float64, method optimize.Method) float64 {
	result, _ := optimize.Minimize(optimize.Problem{Func: func(x []float64) float64 { return worstMV(volts, x[0]) }},
		[]float64{roundVreg(volts)}, &optimize.Settings{FuncEvaluations: 2000}, method)
	return result.X[0]
}

func solve(volts []float64) float64 {
	p := tap.Problem{Ladder: tap.Ladder{Steps: 500, MaxCode: 500}, Objective: tap.Max, Lows: tap.List(0), Highs: tap.Grid(minVreg, maxVreg, 0.01)}
	for _, v := range volts {
		p.Outputs = append(p.Outputs, tap.Output{MaxV: 16, Targets: []tap.Target{{Volts: v, Weight: 1}}})
	}
	best, err := tap.Solve(p)
	if err != nil {
		panic(err)
	}
	return best[0].Reference.HighV
}

// BenchmarkQuality runs each method on the same 1,000 tables. The optimum is found by trying
// every VREG, and not by any of the methods.
func BenchmarkQuality(b *testing.B) {
	rng := rand.New(rand.NewPCG(8708, 1000))
	tables, optimum := make([][]float64, 1000), make([]float64, 1000)
	for i := range tables {
		tables[i], optimum[i] = panelTable(rng), math.Inf(1)
		for vreg := 690; vreg <= 1540; vreg++ {
			optimum[i] = min(optimum[i], worstMV(tables[i], float64(vreg)/100))
		}
	}
	for _, m := range []struct {
		name string
		vreg func([]float64) float64
	}{
		{"tapgen", solve},
		{"spreadsheet", roundVreg},
		{"nelder-mead", func(volts []float64) float64 { return minimise(volts, &optimize.NelderMead{SimplexSize: 0.5}) }},
		{"cma-es", func(volts []float64) float64 {
			return minimise(volts, &optimize.CmaEsChol{InitStepSize: 0.5, Population: 20, Src: rand.NewPCG(1, 2)})
		}},
	} {
		b.Run(m.name, func(b *testing.B) {
			errs := make([]float64, len(tables))
			for b.Loop() {
				for i, volts := range tables {
					errs[i] = worstMV(volts, m.vreg(volts))
				}
			}
			var sum, found float64
			for i, e := range errs {
				if sum += e; e < optimum[i]+1e-6 {
					found++
				}
			}
			b.ReportMetric(sum/1000, "mean-mV")
			b.ReportMetric(slices.Max(errs), "worst-mV")
			b.ReportMetric(found/10, "%optimal")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/1e6, "µs/table")
		})
	}
}

package flicker

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/base/testtool"
)

func sweep(fromV, stepV float64, count int, flicker func(volts float64) float64) (points []Point) {
	for i := range count {
		volts := fromV + float64(i)*stepV
		points = append(points, Point{volts, flicker(volts), i + 1})
	}
	return points
}

// Each shape has its minimum where d is 0. Most of them are not the shape that is fitted.
var shapes = map[string]func(d float64) float64{
	"sharp":        func(d float64) float64 { return 0.4 + 98*math.Abs(d) },
	"rounded":      func(d float64) float64 { return math.Hypot(2, 90*d) },
	"parabola":     func(d float64) float64 { return 1 + 400*d*d },
	"levels off":   func(d float64) float64 { return 0.5 + 20*math.Tanh(5*math.Abs(d)) },
	"lopsided":     func(d float64) float64 { return 0.5 + max(60*d, -100*d) },
	"a V in dB":    func(d float64) float64 { return math.Pow(10, (-50+100*math.Abs(d))/20) },
	"10 log of it": func(d float64) float64 { return math.Sqrt(math.Hypot(1, 90*d)) },
}

func TestMinimumLiesBetweenTheReadings(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, shape := range shapes {
		for noise, allowedV := range map[float64]float64{0: 0.005, 0.02: 0.015} {
			for range testtool.Size(8, 40) {
				wantV := 6.4 + 0.2*random.Float64()
				points := sweep(6.25, 0.05, 11, func(v float64) float64 {
					return shape(v-wantV) * (1 + noise*random.NormFloat64())
				})
				random.Shuffle(len(points), func(i, k int) { points[i], points[k] = points[k], points[i] })
				if got, err := Least(points); err != nil || math.Abs(got.Volts-wantV) > allowedV {
					t.Errorf("%s, noise %g: %+v, %v; want %.4f V", name, noise, got, err, wantV)
				}
			}
		}
	}
}

func TestFewReadingsAndMany(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	sharp := func(v float64) float64 { return shapes["sharp"](v + 1.013) }
	for _, points := range [][]Point{
		sweep(-1.1, 0.1, 3, sharp), sweep(-1.1, 0.1, 4, sharp), sweep(-1.3, 0.05, 8, sharp),
		append(sweep(-1.2, 0.1, 5, sharp), sweep(-0.8, -0.1, 5, sharp)...),
		sweep(-1.3, 0.002, 400, func(v float64) float64 {
			return max(shapes["rounded"](v+1.013)+0.3*random.NormFloat64(), 0)
		}),
	} {
		if got, err := Least(points); err != nil || math.Abs(got.Volts+1.013) > 0.002 {
			t.Errorf("%d readings: %+v, %v", len(points), got, err)
		}
	}
}

func TestSweepsWithoutAMinimumAreRefused(t *testing.T) {
	for _, c := range []struct {
		flicker []float64
		want    string
	}{
		{[]float64{14, 9, 4, 1}, "higher VCOM"},
		{[]float64{1, 4, 9, 14}, "lower VCOM"},
		{[]float64{14, 9, 6, 4, 4.1}, "higher VCOM"},
		{[]float64{3, 3, 3, 3}, "either side"},
		{[]float64{1, 5, 9, 5, 2}, "lower VCOM"},
		{[]float64{9, 1}, "3 or more"},
		{[]float64{14, 9, 4, 1, 5, 10, 0, 20}, "no V"},
		{[]float64{14, 9, 44, 1, 5, 10}, "no V"},
		{[]float64{30, 25, 20, 15, 10, 5, 6.5, 1, 2.5}, ""},
	} {
		points := sweep(0, 1, len(c.flicker), func(v float64) float64 { return c.flicker[int(v)] })
		if got, err := Least(points); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: %+v, %v; want %q", c.flicker, got, err, c.want)
		}
	}
	twoLevels := append(sweep(-0.2, 0.05, 9, shapes["sharp"]),
		sweep(-0.2, 0.05, 9, func(v float64) float64 { return shapes["sharp"](v - 0.08) })...)
	if _, err := Least(twoLevels); err == nil || !strings.Contains(err.Error(), "grey column") {
		t.Errorf("two levels as one: %v", err)
	}
}

// Noise can make a falling sweep turn up at its end.
func TestNoiseBracketsNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		points := sweep(0, 0.02, 12, func(v float64) float64 {
			return shapes["sharp"](v-0.5) * (1 + 0.03*random.NormFloat64())
		})
		if got, err := Least(points); err == nil {
			t.Errorf("%+v from %v", got, points)
		}
	}
}

func TestCurveFollowsALineAndNeverOvershoots(t *testing.T) {
	line, err := NewCurve([]float64{2, 2.1, 3.5}, []float64{0.2, 0.21, 0.35})
	if err != nil {
		t.Fatal(err)
	}
	step, _ := NewCurve([]float64{1, 2, 2.2, 4}, []float64{0, 0, 1, 1})
	for v := 0.0; v < 6; v += 0.05 {
		if math.Abs(line.At(v)-v/10) > 1e-9 || math.Abs(step.At(min(v, 5))-0.5) > 0.5+1e-9 {
			t.Errorf("at %g V: %g and %g", v, line.At(v), step.At(v))
		}
	}
	if _, err := NewCurve([]float64{1, 1}, []float64{0, 1}); err == nil {
		t.Error("two points at one voltage were taken")
	}
}

package panel

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"
)

// A Point is one measurement of a cell. Light may be a fraction, per cent or a luminance.
type Point struct{ Volts, Light float64 }

// A Cell is a monotonic voltage–transmittance curve.
type Cell struct {
	points       []Point
	sign         float64 // 1 if normally black, -1 if normally white
	curve        interp.FritschButland
	first, last  Point // the ends of the usable curve
	slopes       [2]float64
	minV, maxV   float64 // what was measured
	stray        Point   // the measurement farthest from the curve
	strayOfRange float64
}

// Shares of the light's range: a point this far from the monotonic curve is more than noise.
const strayWarning, strayError = 0.02, 0.2

// FitCell fits a smooth monotonic curve to measurements, which may come in any order.
func FitCell(points []Point) (*Cell, error) {
	if len(points) < 4 {
		return nil, fmt.Errorf("the V-T curve has %d points; allowed: 4 or more", len(points))
	}
	points = slices.SortedStableFunc(slices.Values(points), func(a, b Point) int { return cmp.Compare(a.Volts, b.Volts) })
	volts, light := make([]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		if !(p.Volts >= 0 && p.Volts <= 50 && math.Abs(p.Light) < 1e12) {
			return nil, fmt.Errorf("the V-T curve has %g at %g V; allowed: a number, at 0 to 50 V", p.Light, p.Volts)
		}
		volts[i], light[i] = p.Volts, p.Light
	}
	c := &Cell{points: points, sign: math.Copysign(1, stat.Covariance(volts, light, nil)), minV: volts[0],
		maxV: volts[len(volts)-1]}
	runs := c.poolNoise(points)
	if len(runs) < 3 {
		return nil, fmt.Errorf("the V-T curve neither rises nor falls: it has %d distinct levels; allowed: 3 or more",
			len(runs))
	}
	xs, ys := make([]float64, len(runs)), make([]float64, len(runs))
	for i, r := range runs {
		xs[i], ys[i] = stat.Mean(volts[r.from:r.to], nil), r.light()
	}
	// A flat end is of no use to the driver: the usable curve starts where the flat stops.
	n := len(runs) - 1
	xs[0], xs[n] = volts[runs[0].to-1], volts[runs[n].from]
	c.first, c.last = Point{xs[0], ys[0]}, Point{xs[n], ys[n]}
	if xs[0] == c.minV {
		c.slopes[0] = (ys[1] - ys[0]) / (xs[1] - xs[0])
	}
	if xs[n] == c.maxV {
		c.slopes[1] = (ys[n] - ys[n-1]) / (xs[n] - xs[n-1])
	}
	if err := c.curve.Fit(xs, ys); err != nil {
		return nil, err
	}
	for _, p := range points {
		if off := math.Abs((c.Light(p.Volts) - p.Light) / (ys[n] - ys[0])); off > c.strayOfRange {
			c.stray, c.strayOfRange = p, off
		}
	}
	if c.strayOfRange > strayError {
		return nil, fmt.Errorf("%s; allowed: %g %%. Correct that row, or cut the curve where it turns back",
			c.strayText(), strayError*100)
	}
	if dark, bright := min(ys[0], ys[n]), max(ys[0], ys[n]); dark < -strayWarning*bright {
		return nil, fmt.Errorf("the V-T curve falls to %g; allowed: 0 or more, apart from noise", dark)
	}
	return c, nil
}

func (c *Cell) strayText() string {
	return fmt.Sprintf("the V-T point %g at %g V is %.0f %% of the range away from any monotonic curve",
		c.stray.Light, c.stray.Volts, c.strayOfRange*100)
}

// A run is neighbouring points that share one level of light.
type run struct {
	from, to int
	sum      float64
}

func (r run) light() float64 { return r.sum / float64(r.to-r.from) }

// poolNoise is isotonic regression: it averages neighbours until the levels are strictly monotonic.
func (c *Cell) poolNoise(points []Point) []run {
	var runs []run
	for i := 0; i < len(points); {
		r := run{from: i}
		for ; i < len(points) && points[i].Volts-points[r.from].Volts < 1e-9; i++ {
			r.to, r.sum = i+1, r.sum+points[i].Light
		}
		for len(runs) > 0 {
			before := runs[len(runs)-1]
			if c.sign*(r.light()-before.light()) > 1e-12*math.Abs(r.light()) {
				break
			}
			r, runs = run{before.from, r.to, before.sum + r.sum}, runs[:len(runs)-1]
		}
		runs = append(runs, r)
	}
	return runs
}

// Light returns the light at a voltage across the cell, in the unit of the measurements.
// Past the measurements the last segment goes on straight. It is NaN for a cell that does not
// come from [FitCell].
func (c *Cell) Light(volts float64) float64 {
	switch {
	case !c.fitted() || math.IsNaN(volts):
		return math.NaN()
	case volts <= c.first.Volts:
		return c.first.Light + c.slopes[0]*(volts-c.first.Volts)
	case volts >= c.last.Volts:
		return c.last.Light + c.slopes[1]*(volts-c.last.Volts)
	}
	return c.curve.Predict(volts)
}

func (c *Cell) fitted() bool { return c != nil && c.sign != 0 }

// ends returns the voltages of black and white on the usable curve.
func (c *Cell) ends() (blackV, whiteV float64) {
	if c.sign < 0 {
		return c.last.Volts, c.first.Volts
	}
	return c.first.Volts, c.last.Volts
}

// voltsFor returns the voltage between blackV and whiteV that gives the light.
func (c *Cell) voltsFor(light, blackV, whiteV float64) float64 {
	for range 50 {
		if mid := (blackV + whiteV) / 2; c.Light(mid) < light {
			blackV = mid
		} else {
			whiteV = mid
		}
	}
	return whiteV
}

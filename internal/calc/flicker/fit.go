package flicker

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// This file fits a V with a rounded foot: floor + slope × √(d² + round²) + tilt × d, where d is the
// distance from the foot. For a given foot and rounding, the rest is a linear fit.

type vee struct {
	footV, roundV      float64
	floor, slope, tilt float64
	misfit             float64 // the weighted sum of squares
}

func (v vee) at(volts float64) float64 {
	d := volts - v.footV
	return v.floor + v.slope*math.Hypot(d, v.roundV) + v.tilt*d
}

// A shape says which terms are free, beside foot, floor and slope.
type shape struct{ rounded, tilted bool }

// A foot is the readings around a minimum, by rising voltage.
type foot struct {
	points  []Point
	weights []float64
}

func newFoot(points []Point) foot {
	f, top := foot{points: points}, slices.MaxFunc(points, byFlicker).Flicker
	for _, p := range points {
		noise := p.Flicker/top + 0.5 // a part of it grows with the reading
		f.weights = append(f.weights, 1/(noise*noise))
	}
	return f
}

func (f foot) ends() (lowV, highV float64) { return f.points[0].Volts, f.points[len(f.points)-1].Volts }

// fitFoot frees a term only if a reading is left over to test it, and the tilt only if the readings prove it.
func fitFoot(points []Point) (Minimum, error) {
	const sharpTerms, roundedTerms, tiltedTerms = 3, 4, 5
	f, count := newFoot(points), len(points)
	best, terms := f.best(shape{}), sharpTerms
	if count > roundedTerms {
		best, terms = f.best(shape{rounded: true}), roundedTerms
	}
	if spare := float64(count - tiltedTerms); spare > 0 {
		tilted := f.best(shape{rounded: true, tilted: true})
		t := distuv.StudentsT{Sigma: 1, Nu: spare}.Quantile(0.975)
		if best.misfit-tilted.misfit > t*t*tilted.misfit/spare {
			best, terms = tilted, tiltedTerms
		}
	}
	scatter, worst := f.scatter(best, max(count-terms, 1))
	if math.IsInf(best.misfit, 1) || scatter > mostScatter*height(points) {
		return Minimum{}, errorAt(worst, "the readings around the minimum make no V, least of all that at VCOM = %s; "+
			"measure it again, or sweep a wider range", volts(worst.Volts))
	}
	lowV, highV := f.ends()
	if min(best.at(lowV), best.at(highV))-best.at(best.footV) <= scatter {
		return Minimum{}, errorAt(slices.MinFunc(points, byFlicker), "the sweep does not bracket a minimum: "+
			"on one side of VCOM = %.3f V, flicker rises by no more than its noise; sweep a wider range", best.footV)
	}
	meanSlope := (best.at(lowV) + best.at(highV) - 2*best.at(best.footV)) / (highV - lowV)
	return Minimum{best.footV, 2 * scatter / meanSlope / math.Sqrt(float64(count))}, nil
}

// scatter returns the deviation of the readings from a fit, and the reading that is farthest from it.
func (f foot) scatter(v vee, spare int) (deviation float64, worst Point) {
	squares, most := 0.0, -1.0
	for _, p := range f.points {
		off := math.Abs(p.Flicker - v.at(p.Volts))
		squares += off * off
		if off > most {
			most, worst = off, p
		}
	}
	return math.Sqrt(squares / float64(spare)), worst
}

// best tries roundings from half the width down to almost none.
func (f foot) best(s shape) vee {
	best := f.bestFoot(0, s.tilted)
	if !s.rounded {
		return best
	}
	lowV, highV := f.ends()
	for roundV := (highV - lowV) / 2; roundV > (highV-lowV)/200; roundV /= 1.25 {
		if v := f.bestFoot(roundV, s.tilted); v.misfit < best.misfit {
			best = v
		}
	}
	return best
}

// bestFoot searches a grid, and then finer ones around the best place.
func (f foot) bestFoot(roundV float64, tilted bool) vee {
	const places, rounds = 40, 4
	lowV, highV := f.ends()
	best := vee{misfit: math.Inf(1)}
	for range rounds {
		stepV := (highV - lowV) / places
		for i := 1; i < places; i++ {
			if v := f.fit(lowV+float64(i)*stepV, roundV, tilted); v.misfit < best.misfit {
				best = v
			}
		}
		lowV, highV = best.footV-stepV, best.footV+stepV
	}
	return best
}

// fit solves for floor, slope and tilt by weighted least squares. What is no V has an infinite misfit.
func (f foot) fit(footV, roundV float64, tilted bool) vee {
	var total, meanH, meanD, meanY float64
	for i, p := range f.points {
		w, d := f.weights[i], p.Volts-footV
		total, meanH, meanD, meanY = total+w, meanH+w*math.Hypot(d, roundV), meanD+w*d, meanY+w*p.Flicker
	}
	meanH, meanD, meanY = meanH/total, meanD/total, meanY/total

	var hh, hd, dd, hy, dy float64
	for i, p := range f.points {
		w, h := f.weights[i], math.Hypot(p.Volts-footV, roundV)-meanH
		d, y := p.Volts-footV-meanD, p.Flicker-meanY
		hh, hd, dd = hh+w*h*h, hd+w*h*d, dd+w*d*d
		hy, dy = hy+w*h*y, dy+w*d*y
	}
	v := vee{footV: footV, roundV: roundV, slope: hy / hh}
	if tilted {
		determinant := hh*dd - hd*hd
		v.slope, v.tilt = (hy*dd-dy*hd)/determinant, (dy*hh-hy*hd)/determinant
	}
	const mostTilt = 0.6 // one side is then four times as steep as the other
	if !(math.Abs(v.tilt) < mostTilt*v.slope) {
		return vee{misfit: math.Inf(1)}
	}
	v.floor = meanY - v.slope*meanH - v.tilt*meanD
	for i, p := range f.points {
		off := p.Flicker - v.at(p.Volts)
		v.misfit += f.weights[i] * off * off
	}
	return v
}

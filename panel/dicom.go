package panel

import (
	"math"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// This file has the grayscale standard display function of DICOM PS3.14.

const firstJND, lastJND = 1, 1023

// dicomNits returns the luminance at an index of just noticeable differences, ambient light included.
func dicomNits(index float64) float64 {
	const a, b, c, d, e = -1.3011877, -2.5840191e-2, 8.0242636e-2, -1.0320229e-1, 1.3646699e-1
	const f, g, h, k, m = 2.8745620e-2, -2.5468404e-2, -3.1978977e-3, 1.2992634e-4, 1.3635334e-3
	x := math.Log(index)
	return math.Pow(10, (a+x*(c+x*(e+x*(g+x*m))))/(1+x*(b+x*(d+x*(f+x*(h+x*k))))))
}

func dicomIndex(nits float64) float64 {
	low, high := float64(firstJND), float64(lastJND)
	for range 50 {
		if middle := (low + high) / 2; dicomNits(middle) < nits {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// A goal is a tone curve between one panel's black and white.
type goal struct {
	Tone
	black                  float64 // as a share of white
	whiteNits, ambientNits float64 // for DICOM
	fromJND, toJND         float64
}

// goal takes black and white in the unit of the measurements.
func (p Panel) goal(black, white float64) (g goal, err error) {
	g = goal{Tone: p.Tone, black: black / white, whiteNits: num.Or(p.WhiteNits, white),
		ambientNits: num.Or(p.AmbientNits, 0)}
	if !p.Tone.IsDICOM() {
		return g, nil
	}
	darkest, brightest := g.nits(g.black), g.nits(1)
	switch {
	case !p.InNits && p.WhiteNits == nil:
		return g, say.Errorf("the DICOM curve needs luminance, but the values are only relative; " +
			"give white in cd/m² with {white}, or name cd/m² in the header")
	case !(g.ambientNits >= 0 && g.whiteNits > 0):
		return g, say.Errorf("{white} is %g and {ambient-light} %g cd/m²; allowed: above 0, and 0 or more",
			g.whiteNits, g.ambientNits)
	case !(darkest >= dicomNits(firstJND)-1e-4 && brightest <= dicomNits(lastJND)+0.01): // as the standard rounds them
		return g, say.Errorf("with the ambient light, black is %.4g and white %.4g cd/m²; allowed for DICOM: "+
			"0.05 to 3993 cd/m². Check {ambient-light} and {white}", darkest, brightest)
	}
	g.fromJND, g.toJND = dicomIndex(darkest), dicomIndex(brightest)
	return g, nil
}

// nits returns what the eye gets from a share of white.
func (g goal) nits(share float64) float64 { return share*g.whiteNits + g.ambientNits }

// at returns the wanted light, as a share of white, for a signal from 0 to 1.
func (g goal) at(signal float64) float64 {
	if g.IsDICOM() {
		return (dicomNits(g.fromJND+signal*(g.toJND-g.fromJND)) - g.ambientNits) / g.whiteNits
	}
	return g.light(signal, g.black)
}

package learn

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tapgen/tapgen/internal/calc/greys"
)

// A ladder is the driver's steps as its file gives them, each times a factor. In a span, the logarithm of the factor is
//
//	a·x + b·x² + c·log x + d·log(1 − x) + a few cosines
//
// where x is the step's place in the span, from 0 to 1. The logarithms follow a built-in gamma, which has its largest
// steps next to black and white. The cosines follow what is left, such as runs of equal resistors.
type ladder struct {
	greys.Ladder
	// For each level: its place in its span, and how that changes with each of the span's terms.
	share   []float64
	byTerms [][spanTerms]float64
	shapes  [][spanTerms]float64 // for each step: what each term multiplies
	steps   []float64
}

// The places of a span's terms.
const (
	slopeTerm = iota
	bowTerm
	startTerm
	endTerm
	firstRippleTerm
	spanTerms = firstRippleTerm + 4
)

// halfWaves counts those of a cosine. The slope stands for the first.
func halfWaves(term int) float64 { return float64(term - firstRippleTerm + 2) }

func newLadder(given greys.Ladder) *ladder {
	levels := given.Greys[len(given.Greys)-1]
	l := &ladder{Ladder: given, share: make([]float64, levels), byTerms: make([][spanTerms]float64, levels), steps: make([]float64, levels)}
	for span := range l.spans() {
		steps := given.Greys[span+1] - given.Greys[span]
		for i := range steps {
			x := (float64(i) + 0.5) / float64(steps)
			shape := [spanTerms]float64{x - 0.5, 2 * (x - 0.5) * (x - 0.5), math.Log(x), math.Log(1 - x)}
			for term := firstRippleTerm; term < spanTerms; term++ {
				shape[term] = math.Cos(halfWaves(term) * math.Pi * x)
			}
			l.shapes = append(l.shapes, shape)
		}
	}
	return l
}

func (l *ladder) spans() int { return len(l.Greys) - 1 }

// follow takes new terms, those of each span in turn. A span keeps its resistance.
func (l *ladder) follow(terms []float64) {
	for span := range l.spans() {
		from, to, own := l.Greys[span], l.Greys[span+1], terms[span*spanTerms:][:spanTerms]
		steps, givenOhm := l.steps[from:to], 0.0
		for i := range steps {
			ohm := 1.0
			if l.StepOhms != nil {
				ohm = l.StepOhms[from+i]
			}
			steps[i], givenOhm = ohm*math.Exp(floats.Dot(own, l.shapes[from+i][:])), givenOhm+ohm
		}
		floats.Scale(givenOhm/floats.Sum(steps), steps)
		var mean, passed [spanTerms]float64
		for i, ohm := range steps {
			floats.AddScaled(mean[:], ohm/givenOhm, l.shapes[from+i][:])
		}
		share := 0.0
		for i, ohm := range steps {
			l.share[from+i] = share
			floats.AddScaledTo(l.byTerms[from+i][:], passed[:], -share, mean[:])
			share += ohm / givenOhm
			floats.AddScaled(passed[:], ohm/givenOhm, l.shapes[from+i][:])
		}
	}
}

// A rung is where a level, which need not be whole, lies on the ladder.
type rung struct {
	greys.Rung
	byTerms [spanTerms]float64
}

func (l *ladder) rung(grey float64) (r rung) {
	under := min(int(grey), len(l.share)-1)
	for l.Greys[r.Pin+1] <= under {
		r.Pin++
	}
	nextShare, nextByTerms := 1.0, [spanTerms]float64{}
	if under+1 < l.Greys[r.Pin+1] {
		nextShare, nextByTerms = l.share[under+1], l.byTerms[under+1]
	}
	beyond := grey - float64(under)
	r.Share = (1-beyond)*l.share[under] + beyond*nextShare
	floats.AddScaled(r.byTerms[:], 1-beyond, l.byTerms[under][:])
	floats.AddScaled(r.byTerms[:], beyond, nextByTerms[:])
	return r
}

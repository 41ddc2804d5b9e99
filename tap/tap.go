// Package tap picks codes on a ladder of equal steps, and the references at the ladder's
// ends, so that a row of outputs comes as near as possible to its targets. It knows no chip.
//
// [Solve] returns the exact optimum. Voltages are taken to the nearest microvolt, which makes
// every error a whole number inside the search: equal errors compare as equal, and ties break
// the same way on every machine.
package tap

import (
	"errors"
	"fmt"
	"math"
)

// A Ladder divides the span between two references into equal steps.
type Ladder struct {
	Steps   int // the divisor: 500 for a string of 500 resistors, 1024 for a 10-bit DAC
	MaxCode int // the last code: Steps, or Steps-1 if the high reference is out of reach
}

// A Reference is the pair of voltages at the ends of a ladder.
type Reference struct{ LowV, HighV float64 }

// Volts returns low + code × (high − low) / steps, or NaN for a ladder without steps.
func (l Ladder) Volts(r Reference, code int) float64 {
	if l.Steps < 1 {
		return math.NaN()
	}
	low, steps := microvolts(r.LowV), float64(l.Steps)
	return (low*steps + float64(code)*(microvolts(r.HighV)-low)) / (steps * 1e6)
}

// StepV returns the voltage between neighbouring codes, or NaN for a ladder without steps.
func (l Ladder) StepV(r Reference) float64 {
	if l.Steps < 1 {
		return math.NaN()
	}
	return (r.HighV - r.LowV) / float64(l.Steps)
}

// Nearest returns the code whose output is nearest to volts, the lower one in a tie.
// Beyond the ladder that is the code at its end. It is -1 if no code is the nearest: the ladder
// has no steps or no span, or a voltage is not a number.
func (l Ladder) Nearest(r Reference, volts float64) int {
	low := microvolts(r.LowV)
	at := (microvolts(volts) - low) * float64(l.Steps) / (microvolts(r.HighV) - low)
	if math.IsNaN(at) || l.Steps < 1 || l.MaxCode < 1 || microvolts(r.HighV) == low {
		return -1
	}
	return int(min(max(math.Ceil(at-0.5), 0), float64(l.MaxCode)))
}

// A Target is a voltage asked of an output.
type Target struct {
	Volts  float64
	Weight float64 // multiplies the error; above 0. To honour tolerances, use their inverse.
}

// An Output is one tap on the ladder. Its voltage never leaves MinV to MaxV.
type Output struct {
	MinV, MaxV float64
	// Targets holds one target for each table that the output must serve, in the same order
	// on every output. A spare output has none, and gets a legal code between its neighbours'.
	Targets []Target
}

// An Objective says which solution is the best. Remaining ties go to the lower high
// reference, then the lower low reference, then the lower codes.
type Objective string

const (
	// Max is the least worst error, then the least RMS error.
	Max Objective = "max"
	// RMS is the least root-mean-square error.
	RMS Objective = "rms"
	// Total is like Max, with SpanPenalty × (high − low) added to each error before weighing.
	Total Objective = "total"
)

// A Problem is the input of [Solve].
type Problem struct {
	Ladder      Ladder
	Outputs     []Output   // from the lowest voltage to the highest
	Lows, Highs Candidates // every pair with low < high is tried
	Objective   Objective
	SpanPenalty float64 // volts of error for each volt between the references; used by Total
	// ShareCodes lets neighbours share a code. Without it, codes rise strictly wherever a
	// target does.
	ShareCodes bool
	RunnersUp  int // how many next-best references to return after the best
}

// A Solution is the best set of codes for one pair of references.
type Solution struct {
	Reference Reference
	Codes     []int   // one for each output
	Worst     float64 // the largest weighted error; under Total it includes the penalty
	RMS       float64 // the root mean square of the weighted errors
}

// ErrNoRoom means that no candidate reference gives every output a code that is both in its
// range and in order. A target out of reach is not this error: it gets the nearest legal code.
var ErrNoRoom = errors.New("no reference gives every output a legal code in order")

// Solve returns the optimum, followed by at most p.RunnersUp next-best references.
func Solve(p Problem) ([]Solution, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	s := newSearch(p)
	s.run()
	if len(s.best) == 0 {
		return nil, ErrNoRoom
	}
	solutions := make([]Solution, len(s.best))
	for i, b := range s.best {
		solutions[i] = s.solution(b)
	}
	return solutions, nil
}

// These bounds keep volts × 10⁶ × steps, and so every error, exact in a float64.
const (
	maxVolts = 1000
	maxSteps = 1 << 20
)

func inRange(volts float64) bool { return math.Abs(volts) <= maxVolts }

func microvolts(volts float64) float64 { return math.Round(volts * 1e6) }

func (p Problem) validate() error {
	switch l := p.Ladder; {
	case l.Steps < 1 || l.Steps > maxSteps || l.MaxCode < 1 || l.MaxCode > l.Steps:
		return fmt.Errorf("a ladder of %d steps with last code %d; allowed: 1 ≤ last code ≤ steps ≤ %d",
			l.Steps, l.MaxCode, maxSteps)
	case p.Objective != Max && p.Objective != RMS && p.Objective != Total:
		return fmt.Errorf("objective %q; allowed: max, rms, total", p.Objective)
	case !(p.SpanPenalty >= 0 && p.SpanPenalty <= 1):
		return fmt.Errorf("span penalty %g; allowed: 0 to 1", p.SpanPenalty)
	case p.RunnersUp < 0:
		return fmt.Errorf("%d runners-up; allowed: 0 or more", p.RunnersUp)
	case p.Lows.Len() == 0 || p.Highs.Len() == 0:
		return errors.New("no candidate references")
	}
	var below []Target
	for i, o := range p.Outputs {
		if math.IsNaN(o.MinV) || math.IsNaN(o.MaxV) {
			return fmt.Errorf("output %d: its range is not a number", i)
		}
		if len(o.Targets) == 0 {
			continue
		}
		if below != nil && len(below) != len(o.Targets) {
			return fmt.Errorf("output %d has %d targets, the one below it %d", i, len(o.Targets), len(below))
		}
		for k, t := range o.Targets {
			if !inRange(t.Volts) || !(t.Weight > 0) || math.IsInf(t.Weight, 0) {
				return fmt.Errorf("output %d: target %g V with weight %g; allowed: ±%d V and a weight above 0",
					i, t.Volts, t.Weight, maxVolts)
			}
			if below != nil && t.Volts < below[k].Volts {
				return fmt.Errorf("output %d: target %g V is under the %g V before it; targets must not fall",
					i, t.Volts, below[k].Volts)
			}
		}
		below = o.Targets
	}
	if below == nil {
		return errors.New("no output has a target")
	}
	return nil
}

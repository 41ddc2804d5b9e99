// Package num holds the small arithmetic that knows nothing of chips or panels.
package num

import "math"

// Or returns what v points to, or otherwise if it is nil.
func Or[T any](v *T, otherwise T) T {
	if v == nil {
		return otherwise
	}
	return *v
}

// Copy returns a pointer to a copy of what v points to, or nil.
func Copy[T any](v *T) *T {
	if v == nil {
		return nil
	}
	return new(*v)
}

// Tidy removes the dust of binary arithmetic, so that 16 − 1.4 compares equal to 14.6.
func Tidy(x float64) float64 {
	if x = math.Round(x*1e9) / 1e9; x == 0 {
		return 0 // not -0
	}
	return x
}

// Millivolts converts volts, without dust.
func Millivolts(volts float64) float64 { return Tidy(volts * 1e3) }

// Errors gathers errors, of either sign.
type Errors struct {
	Worst   float64 // in size
	Count   int
	squares float64
}

// Add takes in one error.
func (e *Errors) Add(x float64) {
	e.Worst, e.squares, e.Count = max(e.Worst, math.Abs(x)), e.squares+x*x, e.Count+1
}

// RMS returns the root of the mean square.
func (e *Errors) RMS() float64 { return Tidy(math.Sqrt(e.squares / float64(e.Count))) }

// Steps returns the indices from 1 to n−1 at which the step from the value before is up, and
// those at which it is down.
func Steps(n int, stepTo func(i int) float64) (ups, downs []int) {
	for i := 1; i < n; i++ {
		if step := stepTo(i); step > 0 {
			ups = append(ups, i)
		} else if step < 0 {
			downs = append(downs, i)
		}
	}
	return ups, downs
}

// BreakEven returns the count from which a saving on each item pays back a one-time cost, and
// false if no count within an int32 does.
func BreakEven(once, savingEach float64) (int, bool) {
	count := math.Ceil(Tidy(once / savingEach))
	if !(savingEach > 0 && count <= math.MaxInt32) {
		return 0, false
	}
	return int(count), true
}

package tap

import (
	"math"
	"slices"
)

// Candidates is a rising set of voltages that a reference may take. The zero value is empty.
type Candidates struct {
	first, step float64 // µV; step is 0 for a list
	n           int
	list        []float64 // µV
}

// Grid returns the multiples of stepV from minV to maxV, both included. It is empty if there
// is none, if stepV is under a microvolt, or if a value is beyond ±1000 V or not a number.
func Grid(minV, maxV, stepV float64) Candidates {
	step := microvolts(stepV)
	if !inRange(minV) || !inRange(maxV) || !inRange(stepV) || step < 1 {
		return Candidates{}
	}
	first, last := math.Ceil(microvolts(minV)/step), math.Floor(microvolts(maxV)/step)
	return Candidates{first: first * step, step: step, n: max(int(last-first)+1, 0)}
}

// List returns the given voltages. It is empty if one is beyond ±1000 V or not a number.
func List(volts ...float64) Candidates {
	list := make([]float64, len(volts))
	for i, v := range volts {
		if !inRange(v) {
			return Candidates{}
		}
		list[i] = microvolts(v)
	}
	slices.Sort(list)
	list = slices.Compact(list)
	return Candidates{n: len(list), list: list}
}

// Len returns the number of candidates.
func (c Candidates) Len() int { return c.n }

// Volts returns the i-th candidate, counted from the lowest, or NaN if there is none.
func (c Candidates) Volts(i int) float64 {
	if i < 0 || i >= c.n {
		return math.NaN()
	}
	return c.at(i) / 1e6
}

func (c *Candidates) at(i int) float64 {
	if c.step == 0 {
		return c.list[i]
	}
	return c.first + float64(i)*c.step
}

// from returns the index of the first candidate at or above uv, or Len if there is none.
func (c *Candidates) from(uv float64) int {
	if c.step == 0 {
		i, _ := slices.BinarySearch(c.list, uv)
		return i
	}
	return within(math.Ceil((uv-c.first)/c.step), 0, c.n)
}

// within converts a whole number, which may be infinite, to the nearest int from lo to hi.
func within(x float64, lo, hi int) int {
	switch {
	case x <= float64(lo):
		return lo
	case x >= float64(hi):
		return hi
	}
	return int(x)
}

package sweeps

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func numbers(text string) (values []float64) {
	for word := range strings.FieldsSeq(text) {
		value, _ := strconv.ParseFloat(word, 64)
		values = append(values, value)
	}
	return values
}

func TestSplit(t *testing.T) {
	for _, c := range []struct{ name, log, want string }{
		{"one", "0 2 5 7 9", "[[0 2 5 7 9]]"},
		{"rising twice", "0 2 7 9 0 2 7 9", "[[0 2 7 9] [0 2 7 9]]"},
		{"falling twice", "9 7 2 0 9 7 2 0", "[[9 7 2 0] [9 7 2 0]]"},
		{"three levels", "0 5 9 0 5 9", "[[0 5 9] [0 5 9]]"},
		{"a turn at one white", "0 2 7 9 7 2 0", "[[0 2 7 9] [9 7 2 0]]"},
		{"a turn at two whites", "0 2 7 9 9 7 2 0", "[[0 2 7 9] [9 7 2 0]]"},
		{"up, down, up", "0 2 7 9 7 2 0 2 7 9", "[[0 2 7 9] [9 7 2 0] [0 2 7 9]]"},
		{"down, up", "9 7 2 0 2 7 9", "[[9 7 2 0] [0 2 7 9]]"},
		{"white first", "9 0 2 7 9 9 0 2 7 9", "[[9 0 2 7 9] [9 0 2 7 9]]"},
		{"ends first", "9 9 0 0 2 7 9 9 0 0 2 7", "[[9 9 0 0 2 7] [9 9 0 0 2 7]]"},
		{"other levels", "0 2 8 9 0 1 2 3 8 9", "[[0 2 8 9] [0 1 2 3 8 9]]"},
		{"each level twice", "0 0 2 2 7 7 9 9 0 0 2 2 7 7 9 9", "[[0 0 2 2 7 7 9 9] [0 0 2 2 7 7 9 9]]"},
		{"broken off last", "0 2 3 7 9 0 2 3", "[[0 2 3 7 9] [0 2 3]]"},
		{"broken off first", "0 2 3 0 2 3 7 9", "[[0 2 3] [0 2 3 7 9]]"},
		{"sorted by level", "0 0 5 5 9 9", "[[0 5 9] [0 5 9]]"},
		{"shuffled", "5 0 9 2 7 2 9 7 0 5", "[[5 0 9 2 7] [2 9 7 0 5]]"},
		{"shuffled, ends last", "5 2 7 0 9 2 9 7 0 5", "[[5 2 7 0 9] [2 9 7 0 5]]"},
		{"several whites and blacks", "9 9 9 0 0 2 7 9", "[[9 9 9 0 0 2 7 9]]"},
		{"a level read again", "0 2 5 7 9 5", "[[0 2 5 7 9 5]]"},
		{"coarse, then fine", "0 2 8 9 1 3 7", "[[0 2 8 9 1 3 7]]"},
		{"white between all", "0 9 1 9 4 9 8 9", "[[0 9 1 9 4 9 8 9]]"},
	} {
		levels := numbers(c.log)
		var got [][]float64
		for _, sweep := range Split(levels) {
			var own []float64
			for _, i := range sweep {
				own = append(own, levels[i])
			}
			got = append(got, own)
		}
		if fmt.Sprint(got) != c.want {
			t.Errorf("%s: got %v, want %s", c.name, got, c.want)
		}
	}
}

func TestSplitLosesNoReading(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		levels := make([]float64, 1+random.IntN(14))
		for i := range levels {
			levels[i] = float64(random.IntN(6))
		}
		seen := map[int]bool{}
		for _, sweep := range Split(levels) {
			if len(sweep) == 0 {
				t.Fatalf("%v has an empty sweep", levels)
			}
			for _, i := range sweep {
				seen[i] = true
			}
		}
		if len(seen) != len(levels) {
			t.Fatalf("%v: %v", levels, Split(levels))
		}
	}
}

// twoSweeps has gamma 2.2 in both, but the second's luminance is multiplied by change.
func twoSweeps(count int, change func(signal float64) float64) (levels, lights []float64) {
	for i := range 2 * count {
		signal := float64(i%count) / float64(count-1)
		light := 0.25 + 250*math.Pow(signal, 2.2)
		if i >= count {
			light *= change(signal)
		}
		levels, lights = append(levels, signal), append(lights, light)
	}
	return levels, lights
}

func TestSweepsOfAnotherShapeConflict(t *testing.T) {
	for _, count := range []int{9, 17, 33, 256} {
		hump := func(signal float64) float64 { return 1 + 0.045*math.Sin(math.Pi*signal) }
		if len(Conflicts(twoSweeps(count, hump))) != 1 {
			t.Errorf("%d levels: a hump of 4.5 %% was not found", count)
		}
		if found := Conflicts(twoSweeps(count, func(float64) float64 { return 1.04 })); found != nil {
			t.Errorf("%d levels: a backlight 4 %% brighter gave %v", count, found)
		}
	}
}

func TestNoiseIsSeldomAConflict(t *testing.T) {
	random, alarms := rand.New(rand.NewPCG(3, 4)), 0
	const tries = 3000
	for i := range tries {
		levels, lights := twoSweeps([]int{9, 17, 33}[i%3], func(float64) float64 { return 1 })
		for k := range lights {
			lights[k] *= 1 + 0.005*random.NormFloat64()
		}
		alarms += len(Conflicts(levels, lights))
	}
	if t.Logf("%d of %d", alarms, tries); alarms > tries/200 {
		t.Fail()
	}
}

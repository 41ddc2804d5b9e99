package sweeps

import (
	"maps"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/greys"
)

const (
	// Two readings of one level may differ by this share of the brighter one. A poor meter and a
	// backlight that warms up stay within it.
	repeatShare = 0.05
	// They may differ by this share of white too, since dark readings are no better.
	repeatFloor = 5e-4

	// Sweeps differ in shape if they lie apart, on one side, at shapeLevels levels in a row: by more
	// than a careful eye sees, and by so many deviations of their noise that chance is ruled out.
	shapeLevels     = 3
	shapeDeltaL     = 0.7
	shapeDeviations = 6
)

// Agree reports whether two readings of one level differ by no more than noise and drift.
func Agree(a, b, white float64) bool {
	return math.Abs(a-b) <= repeatShare*max(a, b)+repeatFloor*white
}

// A Conflict is two readings of one level that disagree, by their places in the log.
type Conflict struct{ First, Second int }

// Conflicts returns one for each level whose readings do not [Agree]. If there is none, it returns
// one if two sweeps differ in shape.
func Conflicts(levels, lights []float64) (conflicts []Conflict) {
	if len(levels) == 0 {
		return nil
	}
	white := lights[slices.Index(levels, slices.Max(levels))]
	first, found := map[float64]int{}, map[float64]bool{}
	for i, level := range levels {
		before, repeated := first[level]
		if !repeated {
			first[level] = i
		} else if !found[level] && !Agree(lights[before], lights[i], white) {
			conflicts, found[level] = append(conflicts, Conflict{before, i}), true
		}
	}
	if conflicts != nil || len(first) == len(levels) {
		return conflicts
	}
	return shapeConflict(levels, lights)
}

// A gap is how far a sweep lies from the first at one level, each as a share of its own white.
type gap struct {
	Conflict
	deltaL float64
}

func shapeConflict(levels, lights []float64) []Conflict {
	var first map[float64]int
	var all [][]gap
	white := slices.Max(levels)
	for _, sweep := range Split(levels) {
		places := map[float64]int{}
		for _, i := range sweep {
			places[levels[i]] = i
		}
		if at, found := places[white]; !found || lights[at] <= 0 {
			continue
		}
		if first == nil {
			first = places
			continue
		}
		all = append(all, gaps(first, places, lights, white))
	}
	allowed := max(shapeDeltaL, shapeDeviations*noise(all))
	for _, gaps := range all {
		for i := range len(gaps) - shapeLevels + 1 {
			if run := gaps[i : i+shapeLevels]; apart(run, allowed) {
				return []Conflict{run[shapeLevels/2].Conflict}
			}
		}
	}
	return nil
}

// gaps compares the levels that two sweeps share, rising. The maps give each level's place in the log.
func gaps(first, other map[float64]int, lights []float64, white float64) (all []gap) {
	lightness := func(sweep map[float64]int, level float64) float64 {
		return greys.Lightness(lights[sweep[level]] / lights[sweep[white]])
	}
	for _, level := range slices.Sorted(maps.Keys(other)) {
		if at, shared := first[level]; shared {
			all = append(all, gap{Conflict{at, other[level]}, lightness(other, level) - lightness(first, level)})
		}
	}
	return all
}

// noise estimates the deviation of a gap from the second differences, to which a smooth change adds little.
func noise(all [][]gap) float64 {
	var sizes []float64
	for _, gaps := range all {
		for i := 2; i < len(gaps); i++ {
			sizes = append(sizes, math.Abs(gaps[i].deltaL-2*gaps[i-1].deltaL+gaps[i-2].deltaL))
		}
	}
	if sizes == nil {
		return 0
	}
	slices.Sort(sizes)
	const medianOfNormal = 0.6745 // of the size of a normal variable, in deviations
	return sizes[len(sizes)/2] / (medianOfNormal * math.Sqrt(6))
}

func apart(run []gap, allowed float64) bool {
	side := math.Copysign(1, run[0].deltaL)
	return !slices.ContainsFunc(run, func(g gap) bool { return side*g.deltaL <= allowed })
}

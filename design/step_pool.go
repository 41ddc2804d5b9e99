package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
)

// This file pools the readings of long ramps, so that learning a panel takes a bounded time.

const (
	// mostReadings is what is fitted one by one, in all rounds together: every level of 12 bits, and some repeats.
	mostReadings = 4200
	// mostPools is the levels of a long ramp that are kept: every one of 10 bits.
	mostPools = 1024
	// mostLotReadings keeps a saved lot within the size of file that tapgen opens.
	mostLotReadings = 14_000
)

// pooledIfLong returns a ramp of its own, which is short enough to be saved and fitted.
func pooledIfLong(r panel.Ramp) panel.Ramp {
	r.Sent = num.Copy(r.Sent)
	if len(r.Readings) > mostReadings {
		return pooled(r, mostPools)
	}
	r.Readings = slices.Clone(r.Readings)
	return r
}

// pooledForLot is like pooledIfLong, for one of so many units.
func pooledForLot(r panel.Ramp, units int) panel.Ramp {
	if share := mostLotReadings / max(units, 1); len(r.Readings) > share {
		r = pooled(r, min(share, mostPools))
	}
	return pooledIfLong(r)
}

// roundsToFit shares mostReadings out among the rounds, if they have more.
func roundsToFit(rounds []panel.Round) []panel.Round {
	total := 0
	for _, r := range rounds {
		total += len(r.Readings)
	}
	if total <= mostReadings {
		return rounds
	}
	fewer, share := slices.Clone(rounds), mostReadings/len(rounds)
	for i, r := range fewer {
		if len(r.Readings) > share {
			fewer[i].Ramp = pooled(r.Ramp, share)
		}
	}
	return fewer
}

// pooled gives each of at most so many even parts of the scale one reading: the median, which a stray
// reading does not move. Black and white are pooled with no other level.
func pooled(r panel.Ramp, pools int) panel.Ramp {
	poolOf := func(reading panel.Reading) float64 {
		signal := (reading.Level - r.Bottom) / (r.Top - r.Bottom)
		if signal == 0 || signal == 1 {
			return signal * float64(pools-1)
		}
		return min(max(math.Round(signal*float64(pools-1)), 1), float64(pools-2))
	}
	byLevel := func(a, b panel.Reading) int { return cmp.Compare(a.Level, b.Level) }
	rest := slices.SortedStableFunc(slices.Values(r.Readings), byLevel)
	var kept []panel.Reading
	for len(rest) > 0 {
		n := 1
		for n < len(rest) && poolOf(rest[n]) == poolOf(rest[0]) {
			n++
		}
		kept, rest = append(kept, medianOf(rest[:n])), rest[n:]
	}
	r.Readings = kept
	return r
}

// medianOf takes readings that are sorted by level. Luminance rises with the level, so the two medians belong together.
func medianOf(readings []panel.Reading) panel.Reading {
	var lights []float64
	for _, reading := range readings {
		lights = append(lights, reading.Light)
	}
	slices.Sort(lights)
	middle := readings[len(readings)/2]
	middle.Light = lights[len(lights)/2]
	return middle
}

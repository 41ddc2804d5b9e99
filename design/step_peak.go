package design

import (
	"cmp"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/learn"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
)

// This file is for a cell that is driven past its peak, and gets darker again towards white. The model's cell only
// rises, so it is learnt up to the peak, and white must not lie beyond that.

// peakOf returns the brightest level of a ramp, if the ramp rises to it and falls from there to white.
func peakOf(ramp panel.Ramp) (level float64, isPastPeak bool) {
	const (
		visibleFall = 0.012 // of the luminance: ΔL* 0.5, and several times a meter's noise
		misreadFall = 0.15  // a white that falls farther, all by itself, is more likely misread
	)
	g, err := panel.Panel{}.Grade(ramp)
	if err != nil {
		return 0, false
	}
	peak := slices.Index(g.Levels, slices.MaxFunc(g.Levels, func(a, b panel.GradedLevel) int { return cmp.Compare(a.Light, b.Light) }))
	last := len(g.Levels) - 1
	top, white := g.Levels[peak], g.Levels[last]
	fall := 1 - white.Light/top.Light
	if peak < 3 || fall < visibleFall {
		return 0, false
	}
	if peak+1 < last { // after one reading that is too bright, the others rise again
		return top.Grey, white.Light < g.Levels[peak+1].Light
	}
	slope := func(from, to int) float64 {
		return (g.Levels[to].Light - g.Levels[from].Light) / (g.Levels[to].Grey - g.Levels[from].Grey)
	}
	risesOnWithoutIt := slope(peak-1, last) > 0.7*slope(peak-3, peak-1)
	return top.Grey, !risesOnWithoutIt && fall < misreadFall
}

// upToPeaks leaves out the readings beyond each round's peak.
func upToPeaks(rounds []panel.Round) []panel.Round {
	rounds = slices.Clone(rounds)
	for i, r := range rounds {
		if peak, isPastPeak := peakOf(r.Ramp); isPastPeak {
			rounds[i].Readings = only(r.Readings, func(reading panel.Reading) bool { return reading.Level <= peak })
		}
	}
	return rounds
}

// keepWhiteBeforePeak takes the last ramp of a unit, and its model. It moves white, unless that was given.
func (l *learntPanel) keepWhiteBeforePeak(ramp panel.Ramp, m *learn.Model, isWhiteGiven bool) error {
	level, isPastPeak := peakOf(ramp)
	peakV := num.Tidy(min(max(*l.WhiteV, m.MinV), m.MaxV))
	switch {
	case !isPastPeak || peakV == num.Tidy(*l.WhiteV):
		return nil
	case isWhiteGiven:
		return say.Errorf("%sthe cell is driven past its peak, which is at level %g and about %.2f V; give a {v-white} before that, or leave it out", where(ramp.Name, 0), level, peakV)
	}
	l.findings.warn("past-peak", "The cell is driven past its peak: %s is brightest at level %g, and darker at white. White was moved from %.2f to %.2f V across the cell; that is an estimate, so measure this design too. To choose it yourself, give {v-white}.",
		cmp.Or(show.Text(ramp.Name), "the ramp"), level, *l.WhiteV, peakV)
	l.WhiteV = &peakV
	return nil
}

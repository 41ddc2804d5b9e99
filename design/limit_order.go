package design

import (
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/panel"
)

// This file warns of measured levels that merge or reverse.

// mostListed is how many levels a finding names.
const mostListed = 12

func judgeGreyOrder(g *panel.Grade) (f findings) {
	if len(g.Merged) > 0 {
		f.warn("greys-merge", "These levels read the same as the one before: %s. If that is not the meter's "+
			"resolution, their references are too near.", listLevels(g.Merged))
	}
	var darker []float64
	for i, l := range g.Levels {
		if _, reversed := slices.BinarySearch(g.Reversed, l.Grey); !reversed {
			continue
		}
		if len(g.Reversed) > mostListed || !followsStray(g, i) {
			darker = append(darker, l.Grey)
			continue
		}
		stray := g.Levels[i-1]
		f.warn("greys-reverse", "Level %s is a stray reading: %.5g, where its neighbours read %.5g and %.5g. "+
			"Measure it again; if it stays, check the references near it.",
			show.Number(stray.Grey), stray.Light, g.Levels[i-2].Light, l.Light)
	}
	if darker != nil {
		f.warn("greys-reverse", "These levels read darker than the one before: %s. Measure them again; if it stays, "+
			"their references are out of order or past the cell's peak.", listLevels(darker))
	}
	return f
}

func listLevels(levels []float64) string {
	var texts []string
	for _, level := range levels {
		texts = append(texts, show.Number(level))
	}
	return show.List(texts, mostListed)
}

// followsStray reports whether level i is darker than the one before only because that one is too bright.
func followsStray(g *panel.Grade, i int) bool {
	if i < 2 || len(g.Levels) < 4 || g.Levels[i].Light <= g.Levels[i-2].Light {
		return false
	}
	// Both are held against the line in L* through the nearest others.
	from, to := g.Levels[i-2], g.Levels[max(i-3, 0)]
	if i+1 < len(g.Levels) {
		to = g.Levels[i+1]
	}
	lightness := func(l panel.GradedLevel) float64 { return greys.Lightness(l.Light / g.White) }
	slope := (lightness(to) - lightness(from)) / (to.Signal - from.Signal)
	off := func(l panel.GradedLevel) float64 {
		return math.Abs(lightness(l) - lightness(from) - slope*(l.Signal-from.Signal))
	}
	const plainly = 3 // times as far off; if they are nearer alike, either may be wrong
	return off(g.Levels[i-1]) > plainly*off(g.Levels[i])
}

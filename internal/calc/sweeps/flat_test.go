package sweeps

import (
	"math"
	"strings"
	"testing"
)

func TestLostBlack(t *testing.T) {
	panel := func(level float64) float64 { return 0.3 + 300*math.Pow(level/255, 2.2) }
	for name, c := range map[string]struct {
		reads  func(level float64) float64
		want   string
		isSure bool
	}{
		"a true meter":       {panel, "", false},
		"no light at black":  {func(l float64) float64 { return panel(l) - panel(0) }, "", false},
		"one decimal":        {func(l float64) float64 { return math.Round(panel(l)*10) / 10 }, "", false},
		"level 8 as black":   {func(l float64) float64 { return panel(l) - panel(8) }, "up to level 8,", false},
		"level 64 as black":  {func(l float64) float64 { return max(panel(l)-panel(64), 0) }, "up to level 64,", true},
		"noise about zero":   {func(l float64) float64 { return max(panel(l)-panel(64), math.Sin(l)/200) }, "level 64,", true},
		"a floor above zero": {func(l float64) float64 { return panel(max(l, 40)) }, "up to level 40,", false},
	} {
		var levels, lights []float64
		for level := 256.0; level >= 0; level -= 8 {
			levels, lights = append(levels, level), append(lights, c.reads(level))
		}
		text, isSure := LostBlack(levels, lights)
		if !strings.Contains(text, c.want) || (text == "") != (c.want == "") || isSure != c.isSure {
			t.Errorf("%s: %q, sure: %t", name, text, isSure)
		}
	}
}

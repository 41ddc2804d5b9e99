package web

import (
	"regexp"
	"slices"
	"testing"

	"github.com/tapgen/tapgen/internal/app"
)

func TestNoCellHasMoreDigitsThanItHasEarned(t *testing.T) {
	s := newTestServer(app.Request{})
	r := s.after(reply{}, "example - curve", "option part buf20800", "option vdd 15", "view - design")
	cells := regexp.MustCompile(`id="cell-\d+-1"[^>]*value="\d+\.(\d*)"`).FindAllStringSubmatch(r.HTML, -1)
	if len(cells) == 0 || slices.ContainsFunc(cells, func(m []string) bool { return len(m[1]) > 4 }) {
		t.Errorf("%q", cells)
	}
}

func TestTheBannerAndTheReportGiveOneJunction(t *testing.T) {
	s := newTestServer(app.Request{})
	junction := regexp.MustCompile(`Junction</\w+><\w+>(≥ [\d.]+) °C`)
	for _, ambient := range []string{"25", "25.03", "25.06"} { // without loads it is a lower bound, which is rounded down
		r := s.after(reply{}, "paste - V1,9.1\nV2,6\nV3,3\nV4,0.7", "option ambient "+ambient, "view - design")
		if shown := junction.FindAllStringSubmatch(r.HTML, -1); len(shown) != 2 || shown[0][1] != shown[1][1] {
			t.Errorf("at %s °C: %q", ambient, shown)
		}
	}
}

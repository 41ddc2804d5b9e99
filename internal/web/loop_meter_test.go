package web

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/meter"
	"github.com/tapgen/tapgen/internal/meter/metertest"
)

func TestARunStopsAtAMeterThatIsInDoubt(t *testing.T) {
	for want, c := range map[string]struct {
		setup metertest.Setup
		runs  int // of the program; 0 if it may read strays again
	}{
		"every reading is wrong until then": {metertest.Setup{ExpiresAt: 3}, 3},
		"stored a lit patch as black":       {metertest.Setup{StoredBlack: 20}, 0},
		"Grey level 128 drifted":            {metertest.Setup{GreyDriftPct: 0.3}, 0},
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			bench := newSimulatedBench(t)
			bench.setup = c.setup
			bench.setup.Panel = metertest.Prototype()
			page := runner{t, serving(t, bench.request("bus", "meter"))}
			page.run(post{Session: page.start(), Loop: true}, nil).says(t, want)
			if runs := len(bench.meter.Levels()); c.runs > 0 && runs != c.runs {
				t.Errorf("the program ran %d times", runs)
			}
			if !sameVolts(bench.onChip(), bench.written()[0]) {
				t.Errorf("the chip has had %v", bench.written())
			}
		})
	}
}

// finish types the prototype's readings, and returns the levels that the page asked for.
func (s *server) finish(t *testing.T, r reply) (levels []float64) {
	for r.Session.Taken.underWay() {
		level := r.Session.Taken.order()[r.Session.Taken.next()]
		if r = s.typed(r, metertest.Prototype().Luminance(level)); r.Session.Taken.Doubted != nil {
			t.Fatalf("level %g is taken for a stray", level)
		}
		levels = append(levels, level)
	}
	r.says(t, "Round 1: another round will lower the error")
	return levels
}

func TestBenchReadsThePinsThatItBeganWith(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).request())
	r := s.after(reply{}, "view - bench", "bench begin")
	other := "grey\n0\n14\n31\n63\n127\n191\n223\n247\n255\n"
	driver := r.Session.file("driver")
	driver.Data = []byte(other)
	if pins := r.work().project.PinGreys(); pins[1] != 14 {
		t.Fatalf("the pins are %v", pins)
	}
	levels := s.finish(t, r)
	for _, pin := range metertest.Prototype().Greys {
		if !slices.Contains(levels, float64(pin)) {
			t.Errorf("level %d is not among %v", pin, levels)
		}
	}
}

func TestARampOfAnEarlierReleaseGoesOn(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).request())
	r := s.after(reply{}, "view - bench", "bench begin")
	stored := `{"Scale": {"Black": 0, "White": 255}, "Light": [391.5` + strings.Repeat(", null", 33) + `]}`
	r.Session.Taken = &takenRamp{OutputsV: r.Session.Taken.OutputsV}
	must(0, json.Unmarshal([]byte(stored), r.Session.Taken))
	levels := s.finish(t, r)
	if len(levels) != 33 || levels[0] != 247 || levels[31] != 0 || levels[32] != 255 {
		t.Errorf("the page asked for %v", levels)
	}
}

func TestNoiseBesideAPinMakesNoStray(t *testing.T) {
	order := meter.EightBits.Order([]int{0, 1, 127, 192, 254, 255})
	r := takenRamp{Scale: meter.EightBits, Levels: order, Light: make([]*float64, len(order))}
	for place, level := range order {
		light := (0.3 + 300*math.Pow(level/255, 2.2)) * (1 + 0.008*math.Pow(-1, float64(place)))
		if must(0, r.offer(light)); r.Doubted != nil {
			t.Fatalf("level %g: %s", level, r.doubt(light))
		}
	}
}

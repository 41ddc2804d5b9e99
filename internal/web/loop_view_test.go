package web

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/meter"
	"github.com/tapgen/tapgen/internal/meter/metertest"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/panel"
)

func (r reply) omits(t *testing.T, unwanted string) {
	t.Helper()
	if strings.Contains(r.HTML, unwanted) {
		t.Errorf("the page has %q", unwanted)
	}
}

// prototypeRamp is a file in which some levels read a multiple of the truth.
func prototypeRamp(times map[float64]float64) string {
	text, p := "level,luminance\n", metertest.Prototype()
	for _, level := range meter.EightBits.Patches(p.Greys) {
		text += fmt.Sprintf("%g,%.5g\n", level, p.Luminance(level)*max(times[level], 1))
	}
	return text
}

// measured types a whole ramp, and each stray twice. The factor is for the reading at a place.
func (s *server) measured(was reply, factor func(place int, level float64) float64) reply {
	r := s.after(was, "view - bench", "bench begin")
	for r.Session.Taken.underWay() {
		place := r.Session.Taken.next()
		level := r.Session.Taken.order()[place]
		r = s.typed(r, metertest.Prototype().Luminance(level)*factor(place, level))
	}
	return r
}

func seriesNamed(c doc.Chart, name string) doc.Series {
	return c.Series[slices.IndexFunc(c.Series, func(s doc.Series) bool { return strings.HasPrefix(s.Name, name) })]
}

func TestARampIsDrawnAgainstItsTargetWhileItIsMeasured(t *testing.T) {
	lightness := func(share float64) float64 { return 116*math.Cbrt(share) - 16 }
	for _, scale := range []meter.Scale{meter.EightBits, {Black: 16, White: 235}} {
		r := takenRamp{Scale: scale, Levels: scale.Order(nil), Light: make([]*float64, len(scale.Order(nil)))}
		must(0, errors.Join(r.offer(400), r.offer(100), r.offer(40)))
		c := must(r.chart(panel.Panel{Tone: must(panel.ParseTone("2.4"))}))
		middle, target := r.Levels[1], seriesNamed(c, "Target, 2.4 (black is assumed")
		signal := (middle - scale.Black) / (scale.White - scale.Black)
		for name, pair := range map[string][2]float64{
			"target":   {target.Y[slices.Index(target.X, middle)], lightness(0.001 + 0.999*math.Pow(signal, 2.4))},
			"measured": {seriesNamed(c, "Measured").Y[1], lightness(0.25)},
			"left out": {seriesNamed(c, "Left out").Y[0], lightness(0.1)},
		} {
			if math.Abs(pair[0]-pair[1]) > 0.01 {
				t.Errorf("%v: %s is L* %.2f; want %.2f", scale, name, pair[0], pair[1])
			}
		}
	}
	s := newTestServer(newSimulatedBench(t).request())
	dicom := s.after(reply{}, "option gamma dicom", "view - bench", "bench begin")
	dicom.says(t, "The DICOM curve needs luminance")
	s.typed(s.after(dicom, "option white 400"), 390).omits(t, "DICOM curve needs")
}

func TestAReadingThatTuningLeavesOutIsMarked(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).request())
	r := s.measured(reply{}, func(_ int, level float64) float64 { return max(map[float64]float64{96: 1.2}[level], 1) })
	v := r.work().benchView()
	marked := slices.DeleteFunc(v.Patches, func(p takenPatch) bool { return !p.LeftOut })
	if drawn := seriesNamed(v.Next.Charts[0], "Left out").X; len(marked) != 1 || marked[0].Level != "96" || fmt.Sprint(drawn) != "[96]" {
		t.Errorf("the list marks %v, and the plot %v", marked, drawn)
	}
}

func TestARefusedRoundIsNeverTheBest(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).request())
	const best = `class="good">best`
	dropped := func(times map[float64]float64) reply {
		return s.after(reply{}, "view - bench", "file - ramp.csv:"+prototypeRamp(times))
	}
	dropped(nil).says(t, best)
	drifted := s.measured(reply{}, func(place int, _ float64) float64 { return 1 + 0.001*float64(place) })
	for label, r := range map[string]reply{"refused": dropped(map[float64]float64{255: 3}), "in doubt": drifted} {
		r.says(t, `class="warning">`+label)
		r.omits(t, best)
		if r.work().result == nil {
			t.Errorf("%s: the ramp was not even graded", label)
		}
		if round, found := r.work().bestRound(); found {
			t.Errorf("%s: a run would leave round %d on the chip", label, round.Number)
		}
	}
}

func TestBenchDoesNotContradictItself(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).request())
	ramp := s.after(reply{}, "view - bench", "file - ramp.csv:"+prototypeRamp(nil))
	badSweep := s.after(ramp, "paste - "+sweepAround(6.9))
	badSweep.says(t, "correct or remove the flicker sweep", "does not bracket", `class="good">best`)
	badSweep.omits(t, "ramp cannot be used")

	s.after(reply{}, "view - bench", "option ambient 150").says(t, "these codes break a limit")
	s.after(ramp, "bench mask", "option ambient 150").says(t, "The mask breaks a limit")

	units := []string{"file - a.csv:" + prototypeRamp(nil), "file later b.csv:" + prototypeRamp(map[float64]float64{0: 1.01})}
	s.after(s.after(reply{}, units...), "bench next", "view - bench").says(t, "Round 2: load")
}

func TestABadEntryDoesNotLookLikeLostWorkAtTheBench(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).request())
	bad := s.after(s.typed(s.after(reply{}, "view - bench", "bench begin"), 390), "option refh 1x")
	bad.says(t, "The readings are kept: 1 of 36", "data-stale")
	bad.omits(t, "Give the prototype")
	newTestServer(app.Request{}).after(reply{}, "view - bench").says(t, "Give the prototype")
}

func TestAReadingMayHaveADecimalComma(t *testing.T) {
	for text, want := range map[string]float64{"390,5": 390.5, "0,345": 0.345, "12,34 cd/m2": 12.34, "1234,567": 1234.567, "1.234": 1.234} {
		if got, err := parseReading(text); got != want || err != nil {
			t.Errorf("%s is %g, %v", text, got, err)
		}
	}
	for _, text := range []string{"1,234", "390,500", "1,234.5", "1.234,5", "1,2,3", "390,"} {
		if got, err := parseReading(text); err == nil {
			t.Errorf("%s is taken as %g", text, got)
		}
	}
}

func TestEachFlickerVIsDrawnWithItsMinimum(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).request())
	chartsOf := func(sweep string) []doc.Chart {
		return s.after(reply{}, "view - bench", "paste - "+sweep).work().benchView().Flicker.Result.Charts
	}
	if atV := seriesNamed(chartsOf(sweepAround(6.52))[0], "Minimum").X[0]; math.Abs(atV-6.52) > 0.001 {
		t.Errorf("the minimum is drawn at %g V", atV)
	}
	charts := chartsOf(string(must(os.ReadFile("../../examples/flicker-levels.csv"))))
	if len(charts) != 6 {
		t.Fatalf("there are %d plots", len(charts))
	}
	for _, c := range charts {
		readings := seriesNamed(c, "Measured")
		lowestV := readings.X[slices.Index(readings.Y, slices.Min(readings.Y))]
		if math.Abs(seriesNamed(c, "Minimum").X[0]-lowestV) > 0.03 {
			t.Errorf("%s, but the lowest reading is at %g V", c.Title, lowestV)
		}
	}
}

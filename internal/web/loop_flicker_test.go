package web

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// sweepAround is a V whose foot is at a VCOM.
func sweepAround(bestV float64) string {
	sweep := "vcom\tflicker (%)\n"
	for vcom := 6.3; vcom < 6.75; vcom += 0.05 {
		sweep += fmt.Sprintf("%.2f\t%.3f\n", vcom, 60*math.Hypot(vcom-bestV, 0.01))
	}
	return sweep
}

func TestASweepSetsVCOMOnlyForItsOwnVoltages(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).request())
	pasted := s.after(reply{}, "paste - "+sweepAround(6.52), "view - bench")
	pasted.says(t, "6.520 V for the least flicker")
	applied := s.after(pasted, "bench next")
	vcom := applied.work().result.VCOM
	if math.Abs(vcom.Outputs[0].OutputV-6.52) > 0.007 || applied.Session.file("flicker") != nil {
		t.Errorf("VCOM is %+v", vcom)
	}

	moved := s.after(pasted, "cell 2,1 10.9")
	moved.says(t, "is not used, as it was measured with other voltages")
	if r := s.after(moved, "bench next"); r.verdict() != "NOT TAKEN" {
		t.Error("the sweep was applied to other voltages")
	}
	s.after(moved, "bench bind-sweep").says(t, "6.520 V for the least flicker")
	s.after(pasted, "paste - "+sweepAround(6.9), "view - bench").says(t, "does not bracket a minimum")
}

func TestASweepOfSeveralLevelsMovesTheCentres(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).request())
	levels := "file - levels.csv:" + string(must(os.ReadFile("../../examples/flicker-levels.csv")))
	dropped := s.after(reply{}, "option normally black", "option vcom 6.55", levels, "view - bench")
	for keep, wantV := range map[string]float64{"": 6.588, "true": 6.55} {
		w := s.after(dropped, "bench keep-vcom "+keep, "bench next").work()
		volts := w.onPanel()
		blackCentreV := (volts[8] + volts[9]) / 2 // black is least at 6.387 V, and its centre was 7 V
		if math.Abs(*w.result.VCOM.TargetV-wantV) > 0.003 || math.Abs(blackCentreV-(7+wantV-6.387)) > 0.015 {
			t.Errorf("keep %q: VCOM is %.3f V, and black's centre %.3f V", keep, *w.result.VCOM.TargetV, blackCentreV)
		}
	}
}

func TestBrowserShowsFlickerPatternsPixelForPixel(t *testing.T) {
	slowWalk(t)
	b := visit(t, serving(t, newSimulatedBench(t).request()), chromedp.Flag("force-device-scale-factor", "1.25"))
	b.paste(sweepAround(6.52))
	b.click("next")
	b.shows("flicker", "can flash")
	b.get(`document.getElementById('flicker').scrollIntoView()`)
	b.benchPicture("flicker")
	patches := b.patchWindow("open-patches")
	// rows has the subpixels of four pixels, in four rows, far from the window's corner.
	rows := func() string {
		var text strings.Builder
		screen := patches.screen()
		for y := 100; y < 104; y++ {
			for x := 200; x < 204; x++ {
				red, green, blue, _ := screen.At(x, y).RGBA()
				for _, subpixel := range []uint32{red, green, blue} {
					text.WriteString(map[uint32]string{0: ".", 100: "#"}[subpixel>>8])
				}
			}
			text.WriteString(" ")
		}
		return strings.TrimSpace(text.String())
	}
	const dark, odd, even = "............", "#.#.#.#.#.#.", ".#.#.#.#.#.#"
	if got := rows(); strings.Count(got, dark) != 4 {
		t.Errorf("before it was asked for, the window shows %s", got)
	}
	b.retype("pattern-level", "256")
	b.click("show-pattern")
	b.shows("trouble", "from 0 to 255")
	b.retype("pattern-level", "100")
	for _, c := range []struct {
		pattern string
		zoom    float64 // 0 leaves the screen's own 1.25
		rows    []string
	}{
		{"dot", 0, []string{odd, even, odd, even}},
		{"two-dot", 1, []string{odd, odd, even, even}},
		{"column", 1.5, []string{odd, odd, odd, odd}},
		{"row", 2, []string{"############", dark, "############", dark}},
	} {
		if c.zoom > 0 {
			patches.do(chromedp.EmulateViewport(400, 300, chromedp.EmulateScale(c.zoom)))
		}
		b.get(fmt.Sprintf(`document.getElementById('pattern').value = %q`, c.pattern))
		b.click("show-pattern")
		patches.until(fmt.Sprintf(`document.title.includes(%q)`, c.pattern+" pattern"))
		if got := rows(); got != strings.Join(c.rows, " ") {
			t.Errorf("%s at %g times the size: %s", c.pattern, c.zoom, got)
		}
	}
	patches.do(chromedp.KeyEvent(kb.Escape))
	patches.until(`!document.title.includes('pattern')`)
	b.click("show-pattern")
	patches.until(`document.title.includes('pattern')`)
	b.do(chromedp.Reload())
	patches.until(`!document.title.includes('pattern')`)
	b.click("apply-sweep")
	b.click("to-design")
	b.shows("design", "VCOM1")
}

func TestThePatchWindowDrawsEveryPattern(t *testing.T) {
	script := string(must(assets.ReadFile("page/patch.js")))
	for _, p := range patterns {
		if !strings.Contains(script, "'"+p.Value+"': (") {
			t.Errorf("it lacks %s", p.Value)
		}
	}
}

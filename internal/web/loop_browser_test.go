package web

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tapgen/tapgen/internal/meter/metertest"
	"github.com/tapgen/tapgen/internal/project"
)

func waitFor(t testing.TB, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > *patience {
			t.Fatal("it never happened")
		}
	}
}

// patchWindow presses a button, and returns the window that it opens.
func (b tab) patchWindow(button string) tab {
	isPatches := func(info *target.Info) bool { return strings.Contains(info.URL, "patch.html") }
	opened := chromedp.WaitNewTarget(b.ctx, isPatches)
	b.click(button)
	ctx, stop := chromedp.NewContext(b.ctx, chromedp.WithTargetID(<-opened))
	b.Cleanup(stop)
	w := tab{b.TB, ctx, b.dir}
	w.do(chromedp.WaitVisible(chromedp.CSS("canvas")))
	return w
}

func (b tab) screen() image.Image {
	return must(png.Decode(bytes.NewReader(must(chromedp.Run(b.ctx, chromedp.CaptureScreenshot())))))
}

// readByHand looks at the grey that the patch window has drawn, and types the panel's luminance for it.
func (b tab) readByHand(patches tab, p metertest.Panel, times float64) {
	patches.until(`document.title === 'tapgen: level ` + b.get(`document.getElementById('step').dataset.patch`) + `'`)
	const pixel = `document.querySelector('canvas').getContext('2d').getImageData(9, 9, 1, 1).data[1]`
	grey := must(chromedp.Run(patches.ctx, chromedp.Evaluate[float64](pixel)))
	b.do(chromedp.KeyEvent(fmt.Sprintf("%.4g", p.Luminance(grey)*times) + kb.Enter))
}

func (b tab) step() string { return b.get(`document.getElementById('step').dataset.step`) }

// ordersAGoodMask goes from a round that gains nothing to the form, and tries the form's voltages on the true panel.
func (b tab) ordersAGoodMask(name string) {
	b.shows("step", "another round would gain nothing")
	b.click("mask")
	b.shows("verdict", "HOLDS")
	b.picture(name + "-mask")
	b.click("go")
	b.picture(name + "-export")
	s := newTestServer(newSimulatedBench(b.TB.(*testing.T)).request())
	form := s.after(reply{}, "file - request.xlsx:"+string(b.download("request.xlsx"))).work()
	before, after := trueDeltaL(metertest.Prototype().OutputsV), trueDeltaL(project.OutputsV(form.result.Result))
	if form.part.Mask == nil || before < 10 || after > 1.6 {
		b.Errorf("the %s's form gives ΔL* %.2f, and the prototype %.2f", form.part.Name, after, before)
	}
}

func TestBrowserTunesAPrototypeByHand(t *testing.T) {
	slowWalk(t)
	bench := newSimulatedBench(t)
	b := open(t, bench.request())
	b.click("to-bench")
	b.picture("hand-load")
	patches, panel := b.patchWindow("open-patches"), metertest.Prototype()
	for round := 1; !strings.Contains(b.get(`document.getElementById('step').innerText`), "gain nothing"); round++ {
		if round > 1 {
			b.click("again")
		}
		if round > 3 || b.step() != "load" {
			t.Fatalf("round %d is at the step %s", round, b.step())
		}
		panel.OutputsV = must(chromedp.Run(b.ctx, chromedp.Evaluate[[]float64](
			`[...document.querySelectorAll('.codes b')].map(code => 0.5 + 13.5 * code.textContent / 1024)`)))
		b.click("begin")
		if round == 1 {
			b.slipsAndReloads(patches, panel)
		}
		for b.step() == "measure" {
			b.readByHand(patches, panel, 1)
		}
		b.picture(fmt.Sprint("hand-round-", round))
	}
	first := must(chromedp.Run(b.ctx, chromedp.Evaluate[float64](
		`Number(document.querySelector('#rounds td.number').innerText)`)))
	if want := trueDeltaL(metertest.Prototype().OutputsV); math.Abs(first-want) > 0.5 {
		t.Errorf("the history begins with ΔL* %.2f, and the prototype has %.2f", first, want)
	}
	b.ordersAGoodMask("hand")
}

func (b tab) slipsAndReloads(patches tab, p metertest.Panel) {
	for range 4 {
		b.readByHand(patches, p, 1)
	}
	b.readByHand(patches, p, 0.1)
	b.shows("doubt", "looks like a stray reading")
	b.shows("step", "level 231")
	b.picture("hand-stray")
	if r, g, blue, _ := patches.screen().At(20, 20).RGBA(); r>>8 != 231 || g != r || blue != r {
		b.Errorf("the patch is %d, %d, %d", r>>8, g>>8, blue>>8)
	}
	patches.pictureAsItIs("patch")
	b.readByHand(patches, p, 1)
	b.do(chromedp.Reload())
	b.shows("step", "5 of 36")
	b.click("retake-2")
	b.shows("step", "level 247")
}

func TestBrowserTunesAPrototypeByTheButton(t *testing.T) {
	slowWalk(t)
	bench := newSimulatedBench(t)
	bench.setup.HangsAt = patchesOfPrototype + 9
	b := open(t, bench.request("bus", "meter"))
	b.click("to-bench")
	b.picture("button-load")
	patches := b.patchWindow("open-patches")
	must(0, chromedp.Do(b.ctx, chromedp.Click(chromedp.CSS("#run"))))
	waitFor(t, func() bool { return len(bench.meter.Levels()) == bench.setup.HangsAt })
	b.pictureAsItIs("button-running")
	if title := patches.get("document.title"); title != "tapgen: level "+bench.meter.Levels()[bench.setup.HangsAt-1] {
		t.Errorf("the patch window has %q", title)
	}
	b.click("stop")
	b.shows("outcome", "The chip has round 1")
	b.picture("button-stopped")
	b.click("resume")
	b.click("run")
	b.shows("outcome", "Another round would gain nothing")
	b.picture("button-done")
	if deltaL := trueDeltaL(bench.onChip()); deltaL > 1.6 {
		t.Errorf("the chip is left with ΔL* %.2f", deltaL)
	}
	b.ordersAGoodMask("button")
}

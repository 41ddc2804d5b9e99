package web

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tapgen/tapgen/internal/app"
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

// benchPicture also checks that nothing runs off the side at 200 % zoom.
func (b tab) benchPicture(name string) {
	b.Helper()
	b.do(chromedp.EmulateViewport(683, 680))
	b.pictureAsItIs(name + "-zoom")
	if b.get(`document.documentElement.scrollWidth > innerWidth`) != "false" {
		b.Errorf("%s is too wide", name)
	}
	b.do(chromedp.EmulateViewport(1366, 680))
	b.picture(name)
}

func (b tab) step() string { return b.get(`document.getElementById('step').dataset.step`) }

// ordersAGoodMask goes from a round that gains nothing to the form, and tries the form's voltages on the true panel.
func (b tab) ordersAGoodMask(name string) {
	b.shows("step", "another round would gain nothing")
	b.click("mask")
	b.shows("verdict", "HOLDS")
	b.benchPicture(name + "-mask")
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
	b.benchPicture("hand-load")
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
		for read := 0; b.step() == "measure"; read++ {
			if read == 24 {
				b.benchPicture("hand-measure")
			}
			b.readByHand(patches, panel, 1)
		}
		b.benchPicture(fmt.Sprint("hand-round-", round))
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
	b.shows("ramp", "Left out")
	b.benchPicture("hand-stray")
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
	b.benchPicture("button-stopped")
	b.click("resume")
	b.click("run")
	b.shows("outcome", "Another round would gain nothing")
	b.picture("button-done")
	if deltaL := trueDeltaL(bench.onChip()); deltaL > 1.6 {
		t.Errorf("the chip is left with ΔL* %.2f", deltaL)
	}
	b.ordersAGoodMask("button")
}

func TestBrowserKeepsThePatchWindowFullAndAwake(t *testing.T) {
	slowWalk(t)
	b := visit(t, serving(t, newSimulatedBench(t).request()))
	b.click("to-bench")
	b.shows("window", "No patch window")
	patches := b.patchWindow("open-patches")
	const connected = `document.getElementById('window').innerText.includes('connected')`
	b.until(connected)
	b.do(chromedp.Reload())
	b.until(connected)

	patches.do(chromedp.Click(chromedp.CSS("canvas")))
	patches.until(`document.fullscreenElement`)
	b.do(chromedp.Click(chromedp.CSS("#flicker summary")))
	b.click("show-pattern")
	patches.until(`document.title.includes('pattern')`)
	patches.do(chromedp.Sleep(time.Second))
	if patches.get(`!!document.fullscreenElement`) != "true" {
		t.Error("the pattern has ended full screen")
	}

	const countLocks = `(window.locks = 0, navigator.wakeLock.request = async () => (locks++, { release: () => locks-- }))`
	patches.get(countLocks)
	patches.get(`document.dispatchEvent(new Event('visibilitychange'))`)
	patches.until(`locks === 1`)
	patches.get(`setTimeout(close, 100)`)
	b.until("!" + connected)

	b.get(countLocks)
	b.click("begin")
	b.until(`locks === 1`)
	b.click("discard")
	b.until(`locks === 0`)
	b.get(`navigator.wakeLock.request = () => Promise.reject(new Error('no'))`)
	b.click("begin")
	b.shows("step", "cannot keep the screen awake")
}

func (b tab) drop(name, text string) {
	b.get(fmt.Sprintf(`(d => (d.items.add(new File([%q], %q)),
		document.dispatchEvent(new DragEvent('drop', { dataTransfer: d }))))(new DataTransfer)`, text, name))
	b.until(fmt.Sprintf(`document.getElementById('notices').innerText.includes(%q)`, name))
}

func TestBrowserStaysOnBench(t *testing.T) {
	b := open(t, newSimulatedBench(t).request())
	b.click("to-bench")
	b.drop("levels.csv", string(must(os.ReadFile("../../examples/flicker-levels.csv"))))
	b.shows("sweep", "Grey level 128: least at 6.501 V")
	b.benchPicture("sweep-levels")
	b.paste(sweepAround(6.9))
	b.shows("sweep", "does not bracket a minimum")
	b.benchPicture("sweep-refused")
	b.click("forget-sweep")

	b.click("begin")
	b.benchPicture("measure-first")
	b.retype("reading", "390,5"+kb.Enter)
	b.retype("field-gamma", "2.x")
	b.shows("outcome", "The readings are kept: 1 of 36")
	b.benchPicture("bad-entry")
	if got := b.get(`document.querySelector('[data-stale] #retake-0').textContent`); !strings.Contains(got, "390.5") {
		t.Errorf("the first reading is %q", got)
	}
	b.retype("field-gamma", "2.2")
	b.retype("reading", "150"+kb.Enter)
	b.shows("step", "2 of 36")
}

func TestBrowserShowsARoundsFaults(t *testing.T) {
	slowWalk(t)
	b := open(t, newSimulatedBench(t).request())
	b.click("to-bench")
	b.drop("stray.csv", prototypeRamp(map[float64]float64{96: 1.2}))
	b.shows("step", "The measured ΔL* is that of a reading that was left out")
	b.benchPicture("round-stray")
	b.drop("white.csv", prototypeRamp(map[float64]float64{255: 3}))
	b.shows("rounds", "refused")
	b.benchPicture("round-refused")
}

func TestBrowserPreparesTheBenchFromDroppedFiles(t *testing.T) {
	slowWalk(t)
	b := open(t, app.Request{})
	b.click("to-bench")
	b.benchPicture("prepare-design")
	for _, c := range []struct{ file, step string }{{"prototype.csv", "driver"}, {"panel-driver.csv", "facts"}} {
		b.drop(c.file, string(must(os.ReadFile("examples/"+c.file))))
		if b.step() != c.step {
			t.Fatalf("after %s the step is %s", c.file, b.step())
		}
		b.benchPicture("prepare-" + c.step)
	}
	b.get(`(e => (e.value = 'el5625', e.dispatchEvent(new Event('input', { bubbles: true }))))(document.getElementById('field-part'))`)
	b.shows("step", "Describe the prototype")
	b.benchPicture("prepare-facts")
}

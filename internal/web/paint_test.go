package web

import (
	"bufio"
	"flag"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/css"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// betweenKeys lets one browser finish before the other is timed.
const betweenKeys = 150 * time.Millisecond

var beside = flag.String("beside", "", "another build of tapgen, for BenchmarkKeyToPaint to take turns with")

// stopwatch gives the time from the next key until the frame with the whole answer has been drawn. It needs nothing
// of a page but aria-busy, so it serves every release. A message that is posted in a frame arrives after that frame.
const stopwatch = `void (window.lap = new Promise((resolve) => addEventListener('keydown', (key) => {
  const page = document.getElementById('page');
  const before = document.getElementById('verdict').textContent;
  const watch = new MutationObserver(() => {
    if (page.ariaBusy !== 'false') return;
    watch.disconnect();
    const changed = document.getElementById('verdict').textContent !== before;
    requestAnimationFrame(() => {
      const channel = new MessageChannel();
      channel.port1.onmessage = () => resolve(changed ? performance.now() - key.timeStamp : -1);
      channel.port2.postMessage(null);
    });
  });
  watch.observe(page, { attributeFilter: ['aria-busy'] });
}, { once: true, capture: true })))`

// keyToPaintMS presses a key, which must change the banner.
func (b tab) keyToPaintMS(key string) float64 {
	b.get(stopwatch)
	must(0, chromedp.Do(b.ctx, chromedp.KeyEvent(key)))
	ms := must(chromedp.Run(b.ctx, chromedp.Evaluate[float64]("lap", chromedp.EvalAwaitPromise)))
	if ms < 0 {
		b.Fatal("the key did not change the banner")
	}
	return ms
}

// servedBy starts a program's workbench, and returns its address.
func servedBy(t testing.TB, program string, args ...string) string {
	serve := exec.Command(program, append([]string{"serve", "--no-browser", "--port", "0"}, args...)...)
	out := must(serve.StdoutPipe())
	must(0, serve.Start())
	t.Cleanup(func() {
		_ = serve.Process.Kill()
		_ = serve.Wait()
	})
	return strings.TrimSpace(must(bufio.NewReader(out).ReadString('\n')))
}

// stopInspecting spares the browser the reports on requests and nodes, which a user's does not make.
func (b tab) stopInspecting() {
	for _, disable := range []cdp.Command[cdp.Empty, cdp.Empty]{network.Disable, css.Disable, dom.Disable} {
		must(chromedp.Call(b.ctx, disable, cdp.Empty{}))
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func BenchmarkKeyToPaint(b *testing.B) {
	programs := []string{program(b)}
	if *beside != "" {
		programs = append(programs, *beside)
	}
	for _, edit := range []struct {
		name, control string
		keys          [2]string
	}{
		{"target", "cell-16-1", [2]string{kb.Backspace, "5"}}, // 11.405 V, and 11.40 V
		{"nudge", "code-row-9", [2]string{kb.ArrowUp, kb.ArrowDown}},
	} {
		b.Run(edit.name, func(b *testing.B) {
			var tabs []tab
			for _, program := range programs {
				t := visit(b, servedBy(b, program, "examples/targets.csv"))
				t.retype(edit.control, kb.End)
				t.stopInspecting()
				tabs = append(tabs, t)
			}
			laps := make([][]float64, len(tabs))
			for press := 0; b.Loop(); press++ {
				for i, t := range tabs {
					laps[i] = append(laps[i], t.keyToPaintMS(edit.keys[press%2]))
					t.do(chromedp.Sleep(betweenKeys))
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(laps[0]), "ms/key")
			if len(laps) > 1 {
				b.ReportMetric(median(laps[1]), "beside-ms/key")
				b.ReportMetric(median(laps[0])/median(laps[1]), "ratio")
			}
		})
	}
}

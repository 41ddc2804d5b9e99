package web

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/chip/chiptest"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tapgen/tapgen/internal/app"
)

var pictures = flag.String("pictures", "", "a folder to put a picture of every view in")

// A tab is the workbench in Chromium. Its downloads go to dir.
type tab struct {
	testing.TB
	ctx context.Context
	dir string
}

// serving starts a server, and returns its address.
func serving(t testing.TB, q app.Request) string {
	ctx, stop := context.WithCancel(context.Background())
	out, in := io.Pipe()
	q.Port, q.NoBrowser = cmp.Or(q.Port, new(0)), true
	done := make(chan error)
	go func() { err := Serve(ctx, q, in); in.CloseWithError(err); done <- err }()
	t.Cleanup(func() {
		if stop(); <-done != nil {
			t.Error("it did not stop cleanly")
		}
	})
	return strings.TrimSpace(must(bufio.NewReader(out).ReadString('\n')))
}

// usedHosts are those for which the shared browser may have stored work.
var usedHosts = map[string]bool{}

// open serves a request to the tab that the tests share, on a port that it has not seen.
func open(t testing.TB, q app.Request) tab {
	needChromium(t)
	address := serving(t, q)
	host := must(url.Parse(address)).Host
	if usedHosts[host] {
		return open(t, q)
	}
	usedHosts[host] = true
	return load(sharedBrowser(), t, address)
}

// visit opens an address in a browser of its own.
func visit(t testing.TB, address string, flags ...chromedp.ExecAllocatorOption) tab {
	needChromium(t)
	ctx, stop := startBrowser(flags...)
	t.Cleanup(stop)
	return load(ctx, t, address)
}

func needChromium(t testing.TB) {
	if _, err := exec.LookPath("chromium"); err != nil {
		testtool.Missing(t, "chromium")
	}
}

// slowWalk leaves a test to the full run, unless its pictures are asked for.
func slowWalk(t *testing.T) {
	t.Helper()
	if *pictures == "" {
		testtool.OnlyInFull(t)
	}
}

func load(ctx context.Context, t testing.TB, address string) tab {
	ctx, stop := context.WithTimeout(ctx, 3*time.Minute)
	t.Cleanup(stop)
	b := tab{t, ctx, t.TempDir()}
	b.do(chromedp.EmulateViewport(1366, 680), chromedp.Navigate(address))
	must(chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: b.dir,
	}))
	return b
}

// answered is a promise that is kept once the page is not busy. The patch window never is.
const answered = `new Promise((resolve) => {
	const page = document.getElementById('page');
	const look = () => {
		if (page && page.ariaBusy !== 'false') return;
		watch.disconnect();
		resolve(true);
	};
	const watch = new MutationObserver(look);
	if (page) watch.observe(page, { attributeFilter: ['aria-busy'] });
	look();
})`

// do waits after each action until the page has its answer.
func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	for _, a := range actions {
		err := chromedp.Do(b.ctx, a)
		if err == nil {
			_, err = chromedp.Run(b.ctx, chromedp.Evaluate[bool](answered, chromedp.EvalAwaitPromise))
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}

func (b tab) get(script string) (text string) {
	b.Helper()
	text = must(chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+script+")")))
	b.do(chromedp.Steps())
	return text
}

func (b tab) click(id string) { b.Helper(); b.do(chromedp.Click(chromedp.CSS(`[id="` + id + `"]`))) }

func (b tab) retype(id, keys string) {
	b.Helper()
	b.get(fmt.Sprintf(`(e => (e.focus(), e.select()))(document.getElementById(%q))`, id))
	b.do(chromedp.KeyEvent(keys))
}

func (b tab) paste(text string) {
	b.get(fmt.Sprintf(`(d => (d.setData('text/plain', %q), document.activeElement.dispatchEvent(new ClipboardEvent('paste', {clipboardData: d, bubbles: true}))))(new DataTransfer)`, text))
}

func (b tab) shows(id, want string) {
	b.Helper()
	if got := b.get(fmt.Sprintf(`(e => e.value ?? e.innerText)(document.getElementById(%q))`, id)); !strings.Contains(got, want) {
		b.Fatalf("%s shows %q; want %q", id, got, want)
	}
}

func (b tab) download(name string) []byte {
	b.get(fmt.Sprintf(`document.getElementById(%q).closest('details')?.setAttribute('open', '')`, "get-"+name))
	b.click("get-" + name)
	for b.ctx.Err() == nil {
		if data, _ := os.ReadFile(filepath.Join(b.dir, name)); len(data) > 0 {
			return data
		}
		time.Sleep(20 * time.Millisecond)
	}
	b.Fatal("no download of", name)
	return nil
}

func (b tab) picture(name string) {
	for i := 0; *pictures != "" && i < 2; i++ {
		b.get(fmt.Sprintf("document.documentElement.dataset.theme = %q", []string{"dark", "light"}[i]))
		b.do(chromedp.EmulateViewport([]int64{1920, 1366}[i], []int64{980, 680}[i]))
		b.pictureAsItIs(name + []string{"-1920", "-1366"}[i])
	}
}

func (b tab) pictureAsItIs(name string) {
	if *pictures != "" {
		png := must(chromedp.Run(b.ctx, chromedp.CaptureScreenshot()))
		must(0, os.WriteFile(filepath.Join(*pictures, name+".png"), png, 0o666))
	}
}

func TestBrowserGoesFromPasteToTheCommandsForm(t *testing.T) {
	b := open(t, app.Request{})
	b.shows("verdict", "Paste a table")
	b.paste("Symbol\tTyp.\tUnit\nV1\t9.10\tV\nV2\t7.l3\tV\nV3\t5.2\tV\nV4\t0.7\tV\n")
	if got := b.get(`document.querySelector('td.refused').innerText`); !strings.Contains(got, "7.l3") {
		t.Error(got)
	}
	b.paste("Symbol\tTyp.\tUnit\nV1\t9.10\tV\nV2\t7.13\tV\n<img src=x>\t5.2\tV\nV4\t0.7\tV\n")
	b.click("next")
	b.retype("field-vdd", "10")
	b.retype("cell-0-1", "9.9")
	b.shows("verdict", "FAILS")
	if b.do(chromedp.Click(chromedp.CSS(`.finding [data-focus^=row]`))); b.get("document.activeElement.id") != "cell-0-1" {
		t.Error("the finding does not lead to its row")
	}
	b.retype("cell-0-1", "9.25")
	b.shows("verdict", "HOLDS")
	b.retype("code-row-1", kb.ArrowUp+kb.ArrowUp)
	b.shows("verdict", "Over the optimum")
	b.click("undo")
	b.click("cell-3-1")
	b.do(chromedp.KeyEvent("0.8"))
	if b.do(chromedp.KeyEvent(kb.Escape)); b.get(`document.getElementById('cell-3-1').value`) != "0.70" {
		t.Error("Escape does not take an entry back")
	}
	b.do(chromedp.Reload())
	b.shows("cell-0-1", "9.25")
	if b.shows("cell-2-0", "<img src=x>"); b.get("document.images.length") != "0" {
		t.Error("a label became markup")
	}
	b.click("to-take")
	b.retype("field-company", "Example Displays")

	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "t.csv"), []byte("V1,9.25\nV2,7.13\n<img src=x>,5.2\nV4,0.7\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	testtool.Run(t, folder, program(t), "form", "t.csv", "--vdd", "10", "--company", "Example Displays", "-o", "request.xlsx", "-o", "request.pdf")
	for _, name := range []string{"request.xlsx", "request.pdf"} {
		if string(b.download(name)) != string(must(os.ReadFile(filepath.Join(folder, name)))) {
			t.Errorf("%s is not the command's", name)
		}
	}
}

func TestBrowserKeepsTheNewestAnswer(t *testing.T) {
	b := open(t, app.Request{Inputs: []string{"examples/targets.csv"}})
	b.shows("verdict", "HOLDS")
	b.get(`((fetch, slow) => {
		const wait = () => new Promise(f => { setTimeout(f, slow); slow = 0 })
		window.fetch = async (...a) => { const r = await fetch(...a); await wait(); return r }
	})(fetch, 400)`)
	b.retype("field-ambient", "500"+kb.Backspace) // the answer to 5 is the slow one
	b.do(chromedp.Sleep(500 * time.Millisecond))
	b.shows("field-ambient", "50")
	b.shows("design", "at 50 °C ambient")
}

func TestBrowserLosesNoEditAndShowsNoOldVerdict(t *testing.T) {
	b := open(t, app.Request{Inputs: []string{"examples/targets.csv"}})
	b.retype("code-row-17", "999")
	b.shows("verdict", "NO VERDICT")
	b.shows("code-row-17", "999")
	b.picture("refused-tap")
	b.do(chromedp.KeyEvent(kb.Escape))
	b.shows("verdict", "BAF1-C290")

	b.get(`window.fetch = () => Promise.reject(new TypeError('the server is gone'))`)
	b.retype("field-ambient", "85")
	b.shows("verdict", "NO VERDICT")
	b.picture("gone")
	b.do(chromedp.Reload())
	b.shows("field-ambient", "85")

	// The answer to this edit never comes before the reload. It is applied once, however often the page loads.
	b.get(`window.fetch = () => new Promise(() => {})`)
	must(chromedp.Run(b.ctx, chromedp.Evaluate[string](`String(document.querySelector('[data-do=add-row]').click())`)))
	for range 2 {
		b.do(chromedp.Reload())
		if rows := b.get(`document.querySelectorAll('[data-do=add-row]').length`); rows != "19" {
			t.Errorf("there are %s rows", rows)
		}
	}
}

func TestBrowserSendsOnlyWhileTheSwitchIsOn(t *testing.T) {
	q := app.Request{Inputs: []string{"examples/lg-la070wv1.csv"}, Ports: &chiptest.Board{T: t, Part: "buf16821", Addresses: []uint16{0x74}}}
	must(0, errors.Join(q.Set("vdd", "10"), q.Set("part", "buf16821"), q.Set("bus", "/dev/i2c-1")))
	b := open(t, q)
	b.click("live")
	b.shows("sent", "read back")
	b.picture("live")
	if b.do(chromedp.Reload()); b.get(`document.getElementById('live').checked || !!document.getElementById('sent')`) != "false" {
		t.Error("it is live after a reload")
	}
}

func TestBrowserShowsEveryView(t *testing.T) {
	b := open(t, app.Request{})
	look := func(name, want string) {
		b.Helper()
		b.shows("page", want)
		if got := b.get(`[...document.querySelectorAll('input, select, textarea, button')].filter(e => !e.labels?.length && !e.ariaLabel && !e.textContent).map(e => e.id)`); got != "" {
			t.Errorf("%s: without a label: %s", name, got)
		}
		b.picture(name)
	}
	look("empty", "tapgen turns")
	b.paste("Table 3. Gamma\nPin\tSymbol\tTyp.\tUnit\tRemark\n1\tV1\t9.10\tV\twhite\n2\tGND\t\t\n3\tV2\t7.13\tV\n4\tV3\t5..2\tV\n5\tV4\t0.7\tV\n")
	look("refused", "Line 6: V3")
	b.click("example-datasheet")
	b.retype("field-vdd", "16")
	look("design", "14.40 V")
	if b.do(chromedp.MouseEvent("mouseMoved", 1130, 200)); !strings.Contains(b.get(`document.querySelector('.probed .probe')?.textContent`), "Target") {
		t.Error("a plot gives no values under the pointer")
	}
	look("hover", "HOLDS")
	b.retype("code-row-3", kb.ArrowUp)
	b.retype("cell-7-3", "5")
	b.retype("code-row-7", kb.ArrowDown)
	look("nudged", "FAILS")
	b.click("reset")
	b.retype("cell-7-3", kb.Backspace)
	b.click("to-compare")
	for _, price := range [][2]string{{"mask-cost", "9000"}, {"price-add8708", "1.1"}, {"price-buf20800", "2.4"}, {"volume", "20000"}} {
		b.retype("field-"+price[0], price[1])
	}
	look("compare", "6924")
	b.click("to-take")
	look("take", "This one rests on")
	b.do(chromedp.Click(chromedp.CSS(`#grounds [data-focus=field-package]`)))
	if b.get("document.activeElement.id") != "field-package" {
		t.Error("what the mask rests on does not lead to its field")
	}
	b.retype("cell-3-1", "4.4x")
	b.shows("row-4", "VOUT5")
	if b.get(`document.getElementById('cell-3-1').ariaInvalid`) != "true" || b.get(`document.getElementById('code-row-4').value`) != "163" {
		t.Error("a bad entry is not marked, or it empties the table")
	}
	look("bad-entry", "Your work is kept")
	b.retype("cell-3-1", "4,435")
	b.retype("field-ambient", "60,5")
	b.shows("design", "at 60.5 °C ambient")
	b.shows("verdict", "BAF1-C290")
	b.click("to-start")
	b.click("example-curve")
	b.click("spread")
	look("picture", "Part-to-part variation (assumed model)")
	b.click("to-start")
	b.click("example-tune")
	look("tune", "in round 1")
	b.retype("field-spec-dl", "2")
	b.click("to-take")
	look("take-fails", "Measured ramp: Level 64")
	b.click("to-picture")
	b.retype("field-spec-dl", kb.Backspace)
	b.click("next-round")
	b.click("to-start")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#pick"), []string{must(filepath.Abs("../../examples/ramp-2.csv"))}), chromedp.WaitVisible(chromedp.CSS("#role-2")))
	look("files", "ramp-2.csv")
	b.click("next")
	b.shows("page", "Another round will gain nothing")
}

func TestBrowserComparesALotOnItsFirstScreen(t *testing.T) {
	q := app.Request{Inputs: []string{"../../testdata/v1-2dcac6a/lot.json"}}
	for _, flag := range [][]string{{"spec-dl", "3.5"}, {"volume", "200000"}, {"mask-cost", "20000"}, {"tune-cost", "0.8"},
		{"reject-cost", "6"}, {"price", "add8708=0.9", "buf20800=1.4"}, {"samples", "1000"}} {
		must(0, q.Set(flag[0], flag[1:]...))
	}
	b := open(t, q)
	b.click("to-compare")
	b.do(chromedp.EmulateViewport(1366, 680))
	for _, want := range []string{"How sure", "Saving", "200000 panels", "Flicker", "Worst ΔL* of each plan", "Your limit"} {
		b.shows("compare", want)
	}
	if got := b.get(`[...document.querySelectorAll('.answer, .marked, .chart > svg')].filter(e => e.getBoundingClientRect().bottom <= innerHeight).length`); got != "4" {
		t.Errorf("of the answer, its row and two plots, %s are on the first screen", got)
	}
	b.picture("compare-lot")
	b.do(chromedp.EmulateViewport(683, 340))
	b.pictureAsItIs("compare-lot-zoomed")
}

package web

import (
	"errors"
	"flag"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/net/websocket"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/testtool"
)

var patience = flag.Duration("patience", 2*time.Minute, "when to give up waiting for the page")

// until waits for a script to be true.
func (b tab) until(script string) {
	b.Helper()
	for start := time.Now(); b.get("!!("+script+")") != "true"; {
		if time.Since(start) > *patience {
			b.Fatalf("it never came true that %s; the page says:\n%s", script, b.get("document.body.innerText"))
		}
	}
}

func TestBrowserLeadsFromTheBannerToALowSupplysField(t *testing.T) {
	b := open(t, app.Request{Inputs: []string{"examples/targets.csv"}})
	b.retype("field-vdd", "10")
	b.shows("verdict", "1 error")
	if text := b.get(`document.getElementById('page').innerText`); strings.Count(text, "VDD ≥") != 1 {
		t.Errorf("there is more than one needed voltage, or none:\n%s", text)
	}
	b.click("to-compare")
	b.do(chromedp.KeyEvent(kb.F8))
	b.picture("low-supply")
	b.do(chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.Enter))
	if id := b.get("document.activeElement.id"); id != "field-vdd" {
		t.Errorf("F8, Tab and Enter lead to %q", id)
	}
	b.click("to-start")
	if b.click("to-findings"); b.get("document.activeElement.id") != "findings" {
		t.Error("the banner does not lead to the findings")
	}
}

func TestBrowserGoesBackAndForwardBetweenViews(t *testing.T) {
	slowWalk(t)
	b := open(t, app.Request{Inputs: []string{"examples/targets.csv"}})
	b.click("to-compare")
	b.click("to-take")
	b.retype("field-company", "Example Displays")
	for _, step := range [][2]string{
		{"back", "compare"}, {"back", "design"}, {"forward", "compare"}, {"forward", "take"},
	} {
		b.get("history." + step[0] + "()")
		b.until(`document.querySelector('main').id === '` + step[1] + `'`)
	}
	b.shows("field-company", "Example Displays")
}

func TestBrowserFillsAFoldWithTheNewestFigures(t *testing.T) {
	slowWalk(t)
	b := open(t, app.Request{Inputs: []string{"examples/targets.csv"}})
	const folds = `[...document.querySelectorAll('.fold')]`
	for _, ambient := range []string{"61", "47"} {
		b.retype("field-ambient", ambient)
		b.get(folds + `.forEach(fold => fold.open = true)`)
		b.until(folds + `.every(fold => fold.children.length > 1)`)
		if text := b.get(folds + `.map(fold => fold.innerText)`); !strings.Contains(text, ambient+" °C") {
			t.Error(text)
		}
		b.get(folds + `.forEach(fold => fold.open = false)`)
	}
}

func TestBrowserShowsTheWholeTableAtTwiceTheSize(t *testing.T) {
	slowWalk(t)
	b := open(t, app.Request{Inputs: []string{"examples/targets.csv"}})
	b.do(chromedp.EmulateViewport(683, 340, chromedp.EmulateScale(2)))
	b.retype("cell-0-1", kb.Enter+kb.Enter+"4.21")
	b.shows("cell-2-1", "4.21")
	b.pictureAsItIs("zoomed")
	cut := b.get(`[document.documentElement,
		...document.querySelectorAll('main, main > *, .outputs :is(td, th, input)')]
		.filter(e => e.scrollWidth > e.clientWidth + 1 || e.getBoundingClientRect().right > innerWidth)
		.map(e => e.outerHTML.slice(0, 80))`)
	if cut != "" {
		t.Errorf("these are cut off, or scroll sideways: %s", cut)
	}
}

func TestBrowserTakesADroppedFont(t *testing.T) {
	slowWalk(t)
	t.Setenv("TAPGEN_FONT_DIRS", t.TempDir())
	const company = "Gopher \uf800" // only the Go fonts have that character
	folder := t.TempDir()
	font, broken := filepath.Join(folder, "go.ttf"), filepath.Join(folder, "broken.ttf")
	must(0, errors.Join(os.WriteFile(font, goregular.TTF, 0o666), os.WriteFile(broken, []byte("no font"), 0o666)))
	q := app.Request{Inputs: []string{"examples/targets.csv"}}
	must(0, q.Set("company", company))
	b := open(t, q)
	b.click("to-take")
	b.do(chromedp.Click(chromedp.CSS("#other-files summary")))
	b.click("get-request.pdf")
	b.shows("trouble", "Add a font")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#pick-font"), []string{broken}))
	b.until(`document.getElementById('notices').innerText.includes('not a TrueType font')`)
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#pick-font"), []string{font}))
	b.until(`document.getElementById('remove-font')`)
	b.picture("font")
	b.do(chromedp.Reload())
	b.do(chromedp.Click(chromedp.CSS("#commands summary")))
	b.shows("take", "--font go.ttf")
	must(0, os.WriteFile(filepath.Join(folder, savedName), b.download(savedName), 0o666))
	testtool.Run(t, folder, program(t), "form", savedName, "--font", "go.ttf", "-o", "request.pdf")
	if string(b.download("request.pdf")) != string(must(os.ReadFile(filepath.Join(folder, "request.pdf")))) {
		t.Error("the form is not the command's")
	}
}

func TestAFontsNameIsNeverAPath(t *testing.T) {
	font := filepath.Join(t.TempDir(), "go.ttf")
	must(0, os.WriteFile(font, goregular.TTF, 0o666))
	s := newTestServer(app.Request{})
	session := s.after(reply{}, "example - datasheet").Session
	session.Font = font
	for want, data := range map[string][]byte{"drop it again": nil, "not a TrueType font": []byte("no font")} {
		w := s.send("file", post{Session: session, File: "request.pdf", Font: data})
		if w.Code == http.StatusOK || !strings.Contains(w.Body.String(), want) {
			t.Errorf("want %q, got %.80q", want, w.Body)
		}
	}
}

func TestTheSocketAnswersOnlyThePage(t *testing.T) {
	address := serving(t, app.Request{Inputs: []string{"examples/targets.csv"}})
	host := strings.Split(address, "/")[2]
	route := strings.Replace(address, "http", "ws", 1) + "run"
	for _, other := range [][2]string{{route, "http://other.example"}, {"ws://" + host + "/run", "http://" + host}} {
		if _, err := websocket.Dial(other[0], "", other[1]); err == nil {
			t.Errorf("%v got in", other)
		}
	}
	conn := must(websocket.Dial(route, "", "http://"+host))
	defer conn.Close()
	var answer refusal
	must(0, errors.Join(websocket.Message.Send(conn, "{}"), websocket.JSON.Receive(conn, &answer)))
	if !strings.Contains(answer.Refusal, "there is no meter") {
		t.Errorf("the answer is %q", answer.Refusal)
	}
}

func TestBrowserSetsWorkAsideWhenTheServerStartsWithFiles(t *testing.T) {
	slowWalk(t)
	needChromium(t)
	q := app.Request{Inputs: []string{"examples/targets.csv"}}
	t.Run("first start", func(t *testing.T) {
		b := open(t, q)
		b.retype("field-ambient", "61")
		b.do(chromedp.Reload()) // the work is stored now
		b.shows("field-ambient", "61")
		q.Port = new(must(strconv.Atoi(b.get("location.port"))))
	})
	t.Run("a start that is only looked at", func(t *testing.T) {
		other := app.Request{Inputs: []string{"examples/lg-la070wv1.csv"}, Values: q.Values}
		load(sharedBrowser(), t, serving(t, other)).shows("aside", "earlier work on examples/targets.csv")
	})
	b := load(sharedBrowser(), t, serving(t, q))
	if b.shows("aside", "Bring it back"); b.get(`document.querySelectorAll('#aside p').length`) != "1" {
		t.Error("work that was never touched is set aside")
	}
	b.picture("set-aside")
	b.retype("field-ambient", "33")
	for _, ambient := range []string{"61", "33"} { // the two swap, and both outlast a reload
		b.do(chromedp.Click(chromedp.CSS("#aside button")))
		b.shows("field-ambient", ambient)
		b.do(chromedp.Reload())
		b.shows("field-ambient", ambient)
	}
}

package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/chip/chiptest"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newTestServer(q app.Request) *server {
	s := must(newServer(must(app.Load(q)), q.Ports))
	s.host = "127.0.0.1:8708"
	return s
}

func (s *server) send(route string, p post) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	s.ServeHTTP(w, httptest.NewRequest("POST", s.address()+route, bytes.NewReader(must(json.Marshal(p)))))
	return w
}

// after returns the reply to actions, which are "do key value" with - for no key.
func (s *server) after(was reply, actions ...string) (r reply) {
	p := post{Session: was.Session, Live: was.Live}
	for _, text := range actions {
		words := append(strings.SplitN(text, " ", 3), "", "")
		a := action{Do: words[0], Key: strings.Trim(words[1], "-"), Value: words[2]}
		if name, data, ok := strings.Cut(a.Value, ":"); a.Do == "file" && ok {
			a.Value, a.Data = name, []byte(data)
		}
		p.Actions = append(p.Actions, a)
	}
	w := s.send("view", p)
	if err := json.Unmarshal(w.Body.Bytes(), &r); err != nil {
		panic(w.Body.String())
	}
	return r
}

func TestOnlyThePageGetsIn(t *testing.T) {
	s := newTestServer(app.Request{})
	for name, spoil := range map[string]func(*http.Request){
		"":             func(r *http.Request) { r.Header.Set("Origin", "http://"+s.host) },
		"no token":     func(r *http.Request) { r.URL.Path = strings.TrimPrefix(r.URL.Path, "/"+s.token) },
		"short token":  func(r *http.Request) { r.URL.Path = "/" + r.URL.Path[2:] },
		"other host":   func(r *http.Request) { r.Host = "rebound.example:8708" },
		"other origin": func(r *http.Request) { r.Header.Set("Origin", "http://127.0.0.1:8709") },
		"null origin":  func(r *http.Request) { r.Header.Set("Origin", "null") },
		"other site":   func(r *http.Request) { r.Header.Set("Sec-Fetch-Site", "same-site") },
	} {
		for _, route := range [][2]string{{"GET", ""}, {"GET", "page.js"}, {"POST", "view"}} {
			w, r := httptest.NewRecorder(), httptest.NewRequest(route[0], s.address()+route[1], strings.NewReader("{}"))
			spoil(r)
			if s.ServeHTTP(w, r); (w.Code == http.StatusOK) != (name == "") || name != "" && strings.Contains(w.Body.String(), s.token) {
				t.Errorf("%s, %v: status %d", name, route, w.Code)
			}
		}
	}
	if other := newTestServer(app.Request{}); other.token == s.token || len(s.token) < 26 {
		t.Errorf("the tokens are %s and %s", s.token, other.token)
	}
}

func TestThePageReachesNoFile(t *testing.T) {
	secret := filepath.Join(t.TempDir(), "secret.csv")
	if err := os.WriteFile(secret, []byte("SECRET,9\nB,1\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	s := newTestServer(app.Request{})
	for _, o := range option.All {
		if !o.IsPath() && o.Name != "bus" {
			continue
		}
		if w := s.send("view", post{Session: &session{View: "take", Options: map[string]string{o.Name: secret}}}); w.Code != http.StatusBadRequest {
			t.Errorf("%s: status %d", o.Name, w.Code)
		}
		r := s.after(reply{}, "example - panel", "option "+o.Name+" "+secret, fmt.Sprintf("file - c.toml:%s = %q\nambient = 70", o.Name, secret), "file - "+secret+":")
		if strings.Contains(r.HTML, "SECRET") || r.Session.Options[o.Name] != "" || len(r.Session.Files) != 1 {
			t.Errorf("%s: %+v", o.Name, r.Session)
		}
	}
	if r := s.after(reply{}, "example - ../server.go"); !strings.Contains(r.HTML, "There is no example") {
		t.Error(r.HTML)
	}
}

func TestBadRequestsAndFiftyAtOnce(t *testing.T) {
	address := serving(t, app.Request{Inputs: []string{"examples/targets.csv"}})
	bodies := map[string]int{
		"{}": 200, "": 400, "[": 400, `{"Session":{"View":"no"}}`: 400, `{"Session":{"View":"design","Files":[{"Role":"font","Name":"x"}]}}`: 400,
		`{"Actions":[{"Do":"cell","Key":"99,9"},{"Do":"cell","Key":"1,9"},{"Do":"remove","Key":"-1"},{"Do":"nudge","Key":"VOUT1","Value":"99999999999"},{"Do":"next-round"}]}`: 200,
		`{"Actions":[{"Do":"view","Value":"compare"}]}`: 200,
	}
	var group sync.WaitGroup
	try := func(body string, want int) {
		group.Go(func() {
			if r, err := http.Post(address+"view", "", strings.NewReader(body)); err != nil || r.Body.Close() != nil || r.StatusCode != want {
				t.Errorf("%.60s: %v, %v", body, r, err)
			}
		})
	}
	for range testtool.Size(2, 8) {
		for body, want := range bodies {
			try(body, want)
		}
	}
	group.Wait()
}

func TestWhatIsTooLargeIsRefused(t *testing.T) {
	testtool.OnlyInFull(t)
	s := newTestServer(app.Request{})
	if w := s.send("view", post{File: strings.Repeat("x", maxBody)}); w.Code != http.StatusRequestEntityTooLarge {
		t.Error(w.Code)
	}
	if r := s.after(reply{}, "file - big.csv:"+strings.Repeat(" ", 16<<20+1)); !strings.Contains(r.HTML, "larger than 16 MB") {
		t.Error(r.HTML[:2000])
	}
}

// Random walks over all that the page can do, with text that would be markup.
func TestUsersTextStaysText(t *testing.T) {
	const markup = `"><script>`
	moves := []string{"example - panel", "example - curve", "example - tune", "paste - " + markup + ",9\nB" + markup + ",5\nC,1", "cell 0,0 " + markup, "cell 1,1 " + markup, "cell 1,1 8.7",
		"file - " + markup + ".csv:A,9\nB,1\n# " + markup, "file - x.toml:[ladder]", "option company " + markup, "option vdd " + markup, "option vdd", "option part buf16821", "option part el5226",
		"option part " + markup, "option package " + markup, "nudge VOUT18 480", "nudge OUTB 1800", "solve-again", "bind-ramp", "forget-ramp", "next-round", "add-row 0,0", "remove-row 1,0", "remove 0", "role 0 vt", "role 1 design", "type -"}
	s, rng, r := newTestServer(app.Request{}), rand.New(rand.NewPCG(16, 0)), reply{}
	for range testtool.Size(30, 250) {
		move := moves[rng.IntN(len(moves))]
		if r = s.after(r, move, "view - "+views[rng.IntN(len(views))].Value); strings.Contains(r.HTML, "<script") || strings.Contains(r.HTML, "ZgotmplZ") {
			t.Fatalf("after %q: %s", move, r.HTML)
		}
	}
}

func TestEachDownloadIsItsCommandsOutput(t *testing.T) {
	t.Parallel()
	s, tapgen := newTestServer(app.Request{}), program(t)
	for _, actions := range testtool.Sample([][]string{
		{"example - panel", "cell 1,1 8.75", "option company O'Neil & $ons", "option address 1 Street\nTown", "option ambient -10", "option price-el5625 2"},
		{"example - datasheet", "nudge VOUT9 226", "option paper letter"},
		{"example - panel", "option part buf12840", "option bank 1", "option i2c-address 0x75", "option vreg 9", "nudge OUT3 700"},
		{"example - curve", "option spread true", "option samples 100"},
		{"example - tune", "option next-part add8708"},
		{"example - tune", "next-round", "option ambient 60"},
		{"example - tune", "skip measured:9 true", "column measured:2 luminance", "column driver:2 -"},
	}, 7, 0) {
		r, folder := s.after(reply{}, actions...), t.TempDir()
		all := newWork(r.Session, nil).downloads()
		slices.SortStableFunc(all, func(a, b download) int { return len(a.Command) - len(b.Command) }) // the inputs first
		for _, d := range all {
			w, path := s.send("file", post{Session: r.Session, File: d.Name}), filepath.Join(folder, d.Name)
			if w.Code != http.StatusOK || len(all) < 6 {
				t.Fatalf("%v: %s, of %d: %s", actions, d.Name, len(all), w.Body)
			} else if d.Command == "" {
				must(0, os.WriteFile(path, w.Body.Bytes(), 0o666))
				continue
			}
			testtool.Run(t, folder, "sh", "-c", "tapgen() { '"+tapgen+"' \"$@\"; }\n"+d.Command)
			if !bytes.Equal(w.Body.Bytes(), must(os.ReadFile(path))) {
				t.Errorf("%v: %s is not what %q give", actions, d.Name, d.Command)
			}
		}
	}
}

func TestAFailingDesignGivesNoFormUnlessForced(t *testing.T) {
	s := newTestServer(app.Request{})
	r := s.after(reply{}, "example - panel", "option vdd 9")
	if w := s.send("file", post{Session: r.Session, File: "request.pdf"}); w.Code == http.StatusOK {
		t.Error("there is a form")
	}
	if w := s.send("file", post{Session: s.after(r, "option force true").Session, File: "request.pdf"}); !strings.HasPrefix(w.Body.String(), "%PDF") {
		t.Error(w.Body)
	}
}

func TestEditingOneCellChangesNothingElse(t *testing.T) {
	s := newTestServer(app.Request{})
	r := s.after(reply{}, "option part buf16821", "paste - Symbol;Min;Typ;Max\nV1;9,0;9,1;9,2\nAVDD;;10;\n#2;;;\nV2;5,05;5,1;5,2\nV3;0,6;0,7;0,8\nVCOM;;4;")
	was, now := newWork(r.Session, nil), newWork(s.after(r, "cell 0,1 9.1").Session, nil)
	if was.err != nil || now.err != nil || now.Rows == nil || !reflect.DeepEqual(was.result.Channels, now.result.Channels) || !reflect.DeepEqual(was.result.VCOM, now.result.VCOM) {
		t.Errorf("%v, %v: %q", was.err, now.err, now.Rows)
	}
}

func TestAnEditDoesNotAnswerTheReadersDoubts(t *testing.T) {
	for _, edit := range []string{"cell 0,1 9.2", "nudge VOUT9 100"} {
		if r := newTestServer(app.Request{}).after(reply{}, "paste - channel,voltage,mystery\nV1,9.1,8.5\nV2,1,1.5", edit, "view - design"); !strings.Contains(r.HTML, "mystery") {
			t.Error(edit)
		}
	}
}

func TestNothingIsKeptOrLostInSilence(t *testing.T) {
	const own = "paste - A,AVDD-1\nB,6\nC,1\nVCOM,5\nAVDD,12.5"
	for want, actions := range map[string][]string{
		`FAILS`:                           {"example - curve", "paste - A,12.4\nB,1\nAVDD,12.5"},
		`gives a supply of 12.50 V`:       {own, "option vdd 15"},
		`value="AVDD-1"`:                  {own, "cell 1,1 6.1"},
		`<small>&#43;2</small>`:           {"paste - A,12\nB,6\nC,1", "option vreg 12.5", "nudge VOUT1 42", "add-row 0,0", "cell 1,0 D\t8"},
		`tap &#34;600&#34; was not taken`: {own, "nudge VOUT18 600"},
		`would leave its range`:           {own, "option vreg 11.8", "nudge VOUT18 500", "cell 0,1 11.7"},
		`value="5" aria-invalid="false" aria-label="Target of VCOM`: {own, "cell 1,1 6\n4\n3\n2"},
		`value="6.1"`:                       {own, "cell 1,1 6.1", "file - picture.png:\x89PNG\x00\x00"},
		`Row 3: the table is not monotonic`: {own, "cell 1,1 0.1", "view - compare"},
		`Line 2: V2 has voltage`:            {"paste - V1 9\nV2 x\nV3 1"},
		`from row 1 on is above 1`:          {"paste - V1,9\nV2,0.5", "cell 0,1 0.9"},
		`Row 2: B has voltage`:              {own, "cell 1,1 x"},
	} {
		if r := newTestServer(app.Request{}).after(reply{}, append(actions, "view - design")...); !strings.Contains(r.HTML, want) {
			t.Errorf("%q: the page lacks %s", actions, want)
		}
	}
}

func TestANudgeDoesNotExcuseAnEditedFile(t *testing.T) {
	s := newTestServer(app.Request{})
	saved := s.send("file", post{Session: s.after(reply{}, "example - datasheet").Session, File: "design.json"}).Body.String()
	if r := s.after(reply{}, "file - d.json:"+strings.Replace(saved, `"code": 396`, `"code": 397`, 1), "nudge VOUT9 226"); !strings.Contains(r.HTML, "<strong>FAILS") {
		t.Errorf("%.1500s", r.HTML)
	}
}

func TestLiveSendsEachChangeThatHolds(t *testing.T) {
	board := &chiptest.Board{T: t, Part: "buf16821", Addresses: []uint16{0x74}}
	q := app.Request{Inputs: []string{"examples/lg-la070wv1.csv"}, Ports: board}
	must(0, errors.Join(q.Set("vdd", "10"), q.Set("bus", "/dev/i2c-1")))
	if _, err := newServer(must(app.Load(q)), board); err == nil {
		t.Error("a bus needs no part")
	}
	must(0, q.Set("part", "buf16821"))
	s, r := newTestServer(q), reply{}
	for _, step := range []struct {
		action       string
		on, staysOn  bool
		opened, code int
	}{
		{"view - design", false, false, 0, 0}, {"view - design", true, true, 1, 932}, {"view - take", true, true, 1, 932}, {"nudge OUT1 933", true, true, 2, 933},
		{"nudge OUT1 1023", true, true, 2, 933}, {"reset", true, true, 3, 932}, {"option part el5226", true, false, 3, 932},
	} {
		r.Live = step.on
		if r = s.after(r, step.action); board.Opened != step.opened || board.Code(0, 0) != step.code || r.Live != step.staysOn {
			t.Fatalf("%+v: opened %d times, code %d, live %v", step, board.Opened, board.Code(0, 0), r.Live)
		}
	}
	board.Foreign, r.Live = true, true
	if r = s.after(r, "option part buf16821"); r.Live || !strings.Contains(r.HTML, "Live is off") {
		t.Error("a fault leaves it on")
	}
	if r := newTestServer(app.Request{Ports: board}).after(reply{Live: true}, "example - tune"); r.Live || strings.Contains(r.HTML, "Live") {
		t.Error("there is a switch without a bus")
	}
}

func TestFieldsAndExamplesAreTheCommands(t *testing.T) {
	for _, o := range option.Takes("serve") {
		if o.Group == option.Meter {
			continue
		}
		if fieldNamed(o.Name) == nil && !o.IsPath() && !slices.Contains([]string{"port", "no-browser", "bus", "price"}, o.Name) {
			t.Errorf("%s has no field", o.Name)
		}
	}
	for _, f := range must(assets.ReadDir("examples")) {
		if !isExample(project.Loaded{Name: f.Name(), Data: must(os.ReadFile("../../examples/" + f.Name()))}) {
			t.Errorf("%s differs", f.Name())
		}
	}
}

// Each is a request's whole way: JSON in, solve, HTML and JSON out.
func BenchmarkEdit(b *testing.B) {
	s := newTestServer(app.Request{})
	for _, actions := range [][]string{
		{"targets", "example - datasheet", "cell 16,1 11.41"}, {"targets-nudge", "example - datasheet", "nudge VOUT9 226"},
		{"targets-el5625", "example - datasheet", "option part el5625", "cell 16,1 11.41"},
		{"picture", "example - curve", "option gamma 2.3"}, {"picture-nudge", "example - curve", "nudge VOUT12 350"},
		{"picture-spread", "example - curve", "option spread true", "option gamma 2.3"}, {"tune", "example - tune", "option gamma 2.3"},
	} {
		was := s.after(reply{}, actions[1:len(actions)-1]...)
		b.Run(actions[0], func(b *testing.B) {
			for b.Loop() {
				s.after(was, actions[len(actions)-1])
			}
		})
	}
}

// Package web is the workbench: the face of package app for a browser.
//
// The page keeps a session, and posts it with what the user did. The server applies that, works out
// the design of the session's project, and answers with the new session and its HTML. So the
// page calculates nothing, and the server remembers nothing but what it last sent to a chip. Only during a run
// of the meter does it work on a session by itself.
package web

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/meter"
	"github.com/tapgen/tapgen/internal/render/doc"
)

//go:embed page views examples
var assets embed.FS

const (
	usualPort = 8708
	// maxBody has room for two files of the largest size, in base 64.
	maxBody = 48 << 20
	// atOnce bounds the memory that requests take. The others wait.
	atOnce = 4
)

type server struct {
	host, token string
	start       session
	fonts       []string
	bench       *bench       // nil without a bus
	meter       *meter.Meter // nil without the flag, which alone can name a program
	running     sync.Mutex   // is held during a run
	slots       chan struct{}
	routes      *http.ServeMux
}

// Serve prints the page's address, and answers until ctx is done.
func Serve(ctx context.Context, q app.Request, stdout io.Writer) error {
	start, err := app.Load(q)
	if err != nil {
		return err
	}
	s, err := newServer(start, q.Ports)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp4", fmt.Sprint("127.0.0.1:", num.Or(start.Port, usualPort)))
	if err != nil && start.Port == nil {
		listener, err = net.Listen("tcp4", "127.0.0.1:0")
	}
	if err != nil {
		return say.Errorf("%w; choose another {port}, or 0 for any", err)
	}
	defer listener.Close()
	s.host = listener.Addr().String()
	if _, err := fmt.Fprintln(stdout, s.address()); err != nil {
		return err
	}
	notify := func(err error) {
		if q.Notify != nil {
			q.Notify(err)
		}
	}
	notify(errors.New("the workbench is at that address; Ctrl-C stops it"))
	if !start.NoBrowser {
		if err := browse(s.address()); err != nil {
			notify(fmt.Errorf("no browser was opened (%w); paste the address into one", err))
		}
	}
	web, failed := &http.Server{Handler: s, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute},
		make(chan error, 1)
	web.BaseContext = func(net.Listener) context.Context { return ctx }
	go func() { failed <- web.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	s.running.Lock() // a run ends with the best design on the chip
	defer s.running.Unlock()
	if s.bench != nil { // no chip is left half written
		s.bench.Lock()
		defer s.bench.Unlock()
	}
	return web.Close()
}

func newServer(start app.Start, ports chip.Ports) (s *server, err error) {
	s = &server{token: rand.Text(), fonts: start.Fonts, slots: make(chan struct{}, atOnce), routes: http.NewServeMux()}
	s.start = session{Version: sessionVersion, View: "start", Files: start.Files}
	s.start.take(start.Values)
	if len(start.Files) > 0 {
		s.start.View = s.start.home()
	}
	w := openWork(&s.start, nil)
	if _, err := w.project.FindPart(start.Part); err != nil && start.Part != "" {
		return nil, err
	}
	if f := s.start.file(app.ConfigFile); f != nil {
		return nil, say.Errorf("%s: give a config with {config}", f.Name)
	}
	if s.bench, err = newBench(start, w, ports); err != nil {
		return nil, err
	}
	if s.meter, err = app.NewMeter(start.Values); err != nil {
		return nil, err
	}
	page, err := fs.Sub(assets, "page")
	s.routes.Handle("GET /", http.FileServerFS(page))
	s.routes.HandleFunc("POST /view", s.answer("application/json", s.view))
	s.routes.Handle("GET /run", s.runSocket())
	s.routes.HandleFunc("POST /file", s.answer("application/octet-stream", s.download))
	return s, err
}

func (s *server) address() string { return "http://" + s.host + "/" + s.token + "/" }

func browse(address string) error {
	words := []string{"xdg-open", address}
	switch runtime.GOOS {
	case "darwin":
		words[0] = "open"
	case "windows":
		words = []string{"rundll32", "url.dll,FileProtocolHandler", address}
	}
	opener := exec.Command(words[0], words[1:]...)
	if err := opener.Start(); err != nil {
		return err
	}
	go opener.Wait()
	return nil
}

// ServeHTTP lets through only the page's own requests.
func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h := w.Header()
	h.Set("Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Referrer-Policy", "same-origin")
	h.Set("Cache-Control", "no-store")
	token, _, slash := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	origin, site := r.Header.Get("Origin"), r.Header.Get("Sec-Fetch-Site")
	switch {
	case r.Host != s.host, origin != "" && origin != "http://"+s.host, site != "" && site != "none" &&
		site != "same-origin",
		subtle.ConstantTimeCompare([]byte(token), []byte(s.token)) != 1:
		http.Error(w, "Open the whole address that tapgen serve printed.", http.StatusForbidden)
	case !slash:
		http.Redirect(w, r, s.address(), http.StatusFound)
	default:
		http.StripPrefix("/"+s.token, s.routes).ServeHTTP(w, r)
	}
}

// A post is what the page sends.
type post struct {
	Session   *session // nil for the one that the server started with
	Actions   []action
	Live      bool
	Confirmed bool     // the user has said which part is on the bus
	Loop      bool     // a run is the whole loop, and not one ramp
	File      string   // to download
	Font      []byte   // the session's, for a download
	Closed    []doc.ID // the folds that the page has closed, which need no content
}

// A route writes its answer to a post, or nothing if it fails.
type route func(io.Writer, post) error

func (s *server) answer(contentType string, do route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		select {
		case s.slots <- struct{}{}:
			defer func() { <-s.slots }()
		case <-r.Context().Done():
			return
		}
		// A sender that stalls must not keep its slot. A test's recorder has no deadlines.
		control := http.NewResponseController(w)
		_ = control.SetReadDeadline(time.Now().Add(20 * time.Second))
		_ = control.SetWriteDeadline(time.Now().Add(5 * time.Minute))
		w.Header().Set("Content-Type", contentType)
		err := s.take(http.MaxBytesReader(w, r.Body, maxBody), w, do)
		if _, large := errors.AsType[*http.MaxBytesError](err); large {
			http.Error(w, "That is too large; a file may have 16 MB.", http.StatusRequestEntityTooLarge)
		} else if err != nil {
			http.Error(w, worded(err), http.StatusBadRequest)
		}
	}
}

// take reads a post, and hands it to a route if its session is valid.
func (s *server) take(body io.Reader, answer io.Writer, do route) error {
	var p post
	if err := json.NewDecoder(body).Decode(&p); err != nil {
		return err
	}
	if p.Session == nil {
		p.Session = s.start.clone()
	}
	if err := p.Session.validate(); err != nil {
		return err
	}
	p.Session.upgrade()
	return do(answer, p)
}

// worded gives the options in an error the names of their fields, for text that has no links.
func worded(err error) string {
	return say.Word(err, func(name string) string { return link(name).Text })
}

// A reply is the session after the actions, and how it looks.
type reply struct {
	Session  *session
	HTML     string
	Live     bool
	Edited   bool // there is something to undo
	NotTaken bool // an action was refused
}

func (s *server) view(w io.Writer, p post) error {
	var notices []error
	edited, refused := false, false
	for _, a := range p.Actions {
		next := p.Session.clone()
		err := s.refuseUnloaded(next, a)
		if err == nil {
			err = next.do(a, func(notice error) { notices = append(notices, notice) })
		}
		if err != nil {
			notices, refused = append(notices, err), true
		} else {
			p.Session, edited = next, edited || a.Do != "view"
		}
	}
	p.Session.bindRamp()
	work := newWork(p.Session, s.fonts)
	work.notices = append(notices, work.notices...)
	var switched *live
	if s.bench != nil {
		switched = s.bench.follow(work, p.Live, p.Confirmed)
	}
	work.rig = s.rigFor(work)
	v := newView(work)
	v.Live = switched
	v.emptyFolds(p.Closed)
	if refused { // no verdict stands beside it, as if it had been taken
		v.Verdict = verdict{Word: "NOT TAKEN", Tone: "error", Text: "Nothing was changed. The verdict is shown again after your next action."}
	}
	html, err := v.html()
	if err != nil {
		return err
	}
	answer := json.NewEncoder(w)
	answer.SetEscapeHTML(false)
	return answer.Encode(reply{p.Session, html, v.Live != nil && v.Live.On, edited, refused})
}

func (s *server) download(w io.Writer, p post) error {
	p.Session.bindRamp()
	work := newWork(p.Session, s.fonts)
	if err := work.useFont(p.Font, p.File); err != nil {
		return err
	}
	for _, d := range work.downloads() {
		if d.Name == p.File {
			data, err := d.bytes()
			if err == nil {
				_, err = w.Write(data)
			}
			return err
		}
	}
	return fmt.Errorf("there is no %s to download now", show.Quote(p.File))
}

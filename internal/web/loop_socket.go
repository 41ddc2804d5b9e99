package web

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"time"

	"golang.org/x/net/websocket"

	"github.com/tapgen/tapgen/internal/base/say"
)

// This file ties a run to its page. The page opens a socket and posts its session. It answers each reply with a
// signal, until one says that the run has ended. A page that goes away stops the run, and so does Ctrl-C.

// A signal says that the patch is shown, or with Stop that the run must end.
type signal struct {
	Stop  bool
	Fault string // why it must, unless the user stopped it
}

// A refusal says why a run did not begin.
type refusal struct{ Refusal string }

// A runReply is the session so far.
type runReply struct {
	reply
	Ended bool
}

func (s *server) runSocket() http.Handler {
	return websocket.Server{Handler: func(conn *websocket.Conn) {
		messages := json.NewDecoder(io.LimitReader(conn, maxBody))
		var p post
		err := messages.Decode(&p)
		if err == nil {
			err = s.run(conn, messages, p)
		}
		if err != nil {
			_ = websocket.JSON.Send(conn, refusal{worded(err)}) // the page may be gone
		}
	}}
}

func (s *server) run(conn *websocket.Conn, messages *json.Decoder, p post) error {
	if s.meter == nil {
		return errors.New("there is no meter; start tapgen serve with " + say.Flag("meter"))
	}
	if p.Session == nil {
		return errors.New("a run needs the page's session")
	}
	if err := p.Session.validate(); err != nil {
		return err
	}
	p.Session.upgrade()
	ctx, stop := context.WithCancelCause(conn.Request().Context())
	defer stop(nil)
	shown := make(chan struct{}, 1)
	go listen(messages, shown, stop)

	r := &run{session: p.Session, meter: s.meter, chip: s.bench, confirmed: p.Confirmed}
	r.View = "bench"
	r.bindRamp()
	r.show = func(ctx context.Context, w *work) error {
		if err := s.tell(conn, w, nil); err != nil {
			return err
		}
		select {
		case <-shown:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	o, err := s.alone(func() *outcome {
		if p.Loop {
			return r.loop(ctx)
		}
		return r.ramp(ctx)
	})
	if err != nil {
		return err
	}
	w := r.work()
	w.notices = append(r.notices, w.notices...)
	return s.tell(conn, w, o)
}

// alone keeps other tabs from the meter, and their live switches from changing the voltages during a ramp.
func (s *server) alone(do func() *outcome) (*outcome, error) {
	if !s.running.TryLock() {
		return nil, errors.New("the meter is in use by another tab; stop the run there first")
	}
	defer s.running.Unlock()
	if s.bench != nil {
		s.bench.reserved.Store(true)
		defer s.bench.reserved.Store(false)
	}
	return do(), nil
}

func listen(messages *json.Decoder, shown chan<- struct{}, stop context.CancelCauseFunc) {
	for {
		var m signal
		if messages.Decode(&m) != nil || m.Stop {
			cause := errStopped
			if m.Fault != "" {
				cause = errors.New(m.Fault)
			}
			stop(cause)
			return
		}
		select {
		case shown <- struct{}{}:
		default: // nothing was asked
		}
	}
}

// tell sends the page its view. With an outcome, that is the last.
func (s *server) tell(conn *websocket.Conn, w *work, o *outcome) error {
	w.rig = s.rigFor(w)
	w.rig.Running, w.rig.Outcome = o == nil, o
	v := newView(w)
	if s.bench != nil {
		v.Live = s.bench.switchedOff()
	}
	html, err := v.html()
	if err != nil {
		return err
	}
	// A page that does not read must not keep the run from ending.
	if err := conn.SetWriteDeadline(time.Now().Add(20 * time.Second)); err != nil {
		return err
	}
	return websocket.JSON.Send(conn, runReply{reply{Session: w.session, HTML: html, Edited: true}, o != nil})
}

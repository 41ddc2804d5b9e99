package web

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"runtime"
	"time"

	"golang.org/x/net/websocket"
)

// This file is a second way to the route /view. For an edit, a browser spends longer on an HTTP request than
// the server does on the design; a message on an open socket costs it next to nothing.

// longestMessage bounds what a socket reads without a slot. The page posts anything longer.
const longestMessage = 1 << 20

// betweenEdits is when an edit's garbage is collected. The next edit then waits neither for the collector nor
// for fresh pages of memory, which would take longer than its own work.
const betweenEdits = 40 * time.Millisecond

// socket answers each post with its reply, or else with a refusal. ServeHTTP has checked the origin.
func (s *server) socket() http.Handler {
	return websocket.Server{Handler: func(conn *websocket.Conn) {
		limited := &io.LimitedReader{R: conn}
		messages := json.NewDecoder(limited) // a browser may cut one into several frames
		collect := time.AfterFunc(betweenEdits, runtime.GC)
		defer collect.Stop()
		for {
			var message json.RawMessage
			limited.N = longestMessage
			if messages.Decode(&message) != nil {
				return
			}
			if websocket.Message.Send(conn, s.answerMessage(message)) != nil {
				return
			}
			collect.Reset(betweenEdits)
		}
	}}
}

// A refusal says why a post got no reply.
type refusal struct{ Refusal string }

func (s *server) answerMessage(message []byte) string {
	s.slots <- struct{}{}
	defer func() { <-s.slots }()
	var answer bytes.Buffer
	if err := s.take(bytes.NewReader(message), &answer, s.view); err != nil {
		answer.Reset()
		_ = json.NewEncoder(&answer).Encode(refusal{worded(err)}) // to memory
	}
	return answer.String()
}

package web

import (
	"bytes"
	"encoding/json"
	"net/http"

	"golang.org/x/net/websocket"
)

// This file is a second way to the route /view. For an edit, a browser spends longer on an HTTP request than
// the server does on the design; a message on an open socket costs it next to nothing.

// longestMessage bounds what a socket reads without a slot. The page posts anything longer.
const longestMessage = 1 << 20

// socket answers each post with its reply, or else with a refusal. ServeHTTP has checked the origin.
func (s *server) socket() http.Handler {
	return websocket.Server{Handler: func(conn *websocket.Conn) {
		conn.MaxPayloadBytes = longestMessage
		for {
			var message []byte
			if websocket.Message.Receive(conn, &message) != nil {
				return
			}
			if websocket.Message.Send(conn, s.answerMessage(message)) != nil {
				return
			}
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

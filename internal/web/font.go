package web

import (
	"fmt"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/fonts"
)

// This file has the font that a user drops for characters that the PDF's own font lacks.

// setFont takes a font that a PDF can embed. Without a name it removes the font.
func (s *session) setFont(a action, notify func(error)) error {
	if a.Value != "" {
		if _, err := fonts.Parse(a.Data); err != nil {
			return fmt.Errorf("%s: %w", a.Value, err)
		}
		notify(fmt.Errorf("the PDFs take the characters that their own font lacks from %s", a.Value))
	}
	s.Font = a.Value
	return nil
}

// useFont takes the bytes of the session's font, which came with the request for a file.
func (w *work) useFont(data []byte, file string) error {
	needed := w.Font != "" && strings.HasSuffix(file, ".pdf")
	if needed && len(data) == 0 {
		return fmt.Errorf("this browser no longer has the font %s; drop it again, or remove it", show.Quote(w.Font))
	}
	w.fontData = data
	return nil
}

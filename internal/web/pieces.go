package web

import (
	"fmt"
	"html/template"
	"strings"
	"sync"
)

// This file remembers the HTML of rows and fields. Most of them are the same after an edit, and the templates
// would take nearly half of its time to write them again.

// pieces has the HTML that a template gave, by its name and its whole input.
var pieces struct {
	sync.Mutex
	known map[string]template.HTML
}

// remembered runs a template, unless it has had that input before. The input must contain no pointer.
func remembered[T shownLine | fieldset](name string, input T) (template.HTML, error) {
	const mostKnown = 500
	key := fmt.Sprintf("%s %#v", name, input)
	pieces.Lock()
	defer pieces.Unlock()
	if html, found := pieces.known[key]; found {
		return html, nil
	}
	var text strings.Builder
	if err := templates().ExecuteTemplate(&text, name, input); err != nil {
		return "", err
	}
	if pieces.known == nil || len(pieces.known) >= mostKnown {
		pieces.known = map[string]template.HTML{}
	}
	pieces.known[key] = template.HTML(text.String())
	return pieces.known[key], nil
}

// A shownLine is all that the template "line" looks at.
type shownLine struct {
	line
	CodeWord string
}

// HTML returns one row of the table.
func (v *designView) HTML(l line) (template.HTML, error) {
	return remembered("line", shownLine{l, v.CodeWord})
}

// HTML returns the fields under their title.
func (f fieldset) HTML() (template.HTML, error) { return remembered("fieldset", f) }

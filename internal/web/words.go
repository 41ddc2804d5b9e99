package web

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/part"
)

// This file words messages for the page, which has fields and rows where a terminal has flags and files.

// sentence words an error.
func sentence(err error) string {
	text := withPagePlaces(say.Word(err, say.Flag))
	// the page's commands read a file that the user never saw
	text = strings.ReplaceAll(text, " "+savedName, " the design")
	first, _, _ := strings.Cut(text, " ")
	startsWithFileName := strings.ContainsAny(first, ".:")
	if text != "" && text[0] < utf8.RuneSelf && !startsWithFileName {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return show.Text(strings.TrimSuffix(text, ".") + ".")
}

var (
	placeInEdits = lazy.Regexp(`^` + regexp.QuoteMeta(editedName) + `:(?:(\d+):)? `)
	placeInPaste = lazy.Regexp(`^pasted[a-z-]*\.txt:(?:(\d+):)? `)
	lineWord     = lazy.Regexp(`\b[Ll]ine \d+`)
)

// withPagePlaces names a row of the table or a line of the paste box, since the user has no such file.
func withPagePlaces(text string) string {
	if m := placeInPaste().FindStringSubmatch(text); m != nil {
		return atLine(m[1]) + text[len(m[0]):]
	}
	m := placeInEdits().FindStringSubmatch(text)
	if m == nil {
		return text
	}
	return linesAsRows(atLine(m[1]) + text[len(m[0]):])
}

// linesAsRows is for a message about the edited table, whose line 1 is the header.
func linesAsRows(text string) string {
	return lineWord().ReplaceAllStringFunc(text, func(place string) string {
		word, number, _ := strings.Cut(place, " ")
		line, _ := strconv.Atoi(number)
		if word == "Line" {
			return fmt.Sprint("Row ", line-1)
		}
		return fmt.Sprint("row ", line-1)
	})
}

func atLine(number string) string {
	if number == "" {
		return ""
	}
	return "line " + number + ": "
}

// columnNames are those of the page's table, for a file's.
var columnNames = strings.NewReplacer("(column current_ma)", "(column Load)")

// choiceTitle is for a value whose own name is not the field's term.
func (w *work) choiceTitle(value string) string {
	if value == string(design.BestPicture) {
		return "ΔL*"
	}
	for _, p := range w.part.Packages {
		if p.Name == value {
			return p.Title
		}
	}
	return value
}

// A span is text, or the name of a field, which leads to it.
type span struct{ Text, View, Field string }

func link(name string) span {
	if f := fieldNamed(name); f != nil {
		return span{f.Label, viewOf(f.Group), "field-" + name}
	}
	if i := slices.IndexFunc(roles, func(c choice) bool { return c.Value == name }); i >= 0 {
		return span{roles[i].Title, "start", "pick"}
	}
	if name == "font" {
		return span{"Add a font, under Export", "take", "pick-font"}
	}
	if name == "price" {
		return span{"price", viewOf(option.Costs), "field-" + pricePrefix + part.Names()[0]}
	}
	return span{Text: say.Flag(name)}
}

var flagWord = lazy.Regexp(say.Flag(`([a-z][a-z0-9-]*[a-z0-9])`))

// spans gives the flags in a report's text the names that they have on the page.
func spans(text string) (all []span) {
	text = columnNames.Replace(text)
	from := 0
	for _, at := range flagWord().FindAllStringSubmatchIndex(text, -1) {
		all, from = append(all, span{Text: text[from:at[0]]}, link(text[at[2]:at[3]])), at[1]
	}
	return append(all, span{Text: text[from:]})
}

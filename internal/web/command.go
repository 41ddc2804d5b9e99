package web

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/say"
)

// A command is a job with its files and options.
type command struct {
	job     string
	files   []app.Loaded
	options [][2]string
}

var jobs = map[string]func(app.Request) (*app.Outcome, error){
	"solve": app.Solve, "check": app.Check, "form": app.Form, "codes": app.Codes, "write": app.Write, "compare": app.Compare, "grade": app.Grade, "tune": app.Tune, "parts": app.Parts,
}

func takes(job, option string) bool {
	return slices.ContainsFunc(app.Takes(job), func(o app.Option) bool { return o.Name == option })
}

func (c command) with(name, value string) command {
	c.options = append(slices.Clip(c.options), [2]string{name, value})
	return c
}

func (c command) request() (q app.Request, err error) {
	values := map[string][]string{}
	for _, o := range c.options {
		values[o[0]] = append(values[o[0]], o[1])
		if err := q.Set(o[0], values[o[0]]...); err != nil {
			return q, err
		}
	}
	for _, f := range c.files {
		q.Give(f.Role, app.Bytes(f.Name, f.Data))
	}
	return q, nil
}

// String gives the line for a POSIX shell.
func (c command) String() string {
	words := []string{"tapgen", c.job}
	for _, f := range c.files {
		if f.Role != "design" {
			words = append(words, say.Flag(f.Role))
		} else if strings.HasPrefix(f.Name, "-") {
			f.Name = "./" + f.Name
		}
		words = append(words, quoted(f.Name))
	}
	for _, o := range c.options {
		switch option, _ := app.Lookup(o[0]); {
		case option.Kind == app.Switch:
			words = append(words, say.Flag(o[0]))
		case o[0] == "output":
			words = append(words, "-o", quoted(o[1]))
		case strings.HasPrefix(o[1], "-"):
			words = append(words, say.Flag(o[0])+"="+quoted(o[1]))
		default:
			words = append(words, say.Flag(o[0]), quoted(strings.ReplaceAll(o[1], "\n", `\n`)))
		}
	}
	return strings.Join(words, " ")
}

func quoted(word string) string {
	switch {
	case !strings.ContainsFunc(word, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._-+=:/%", r)
	}):
		return word
	case !strings.ContainsAny(word, "\"$`\\!"): // these quotes serve Windows too
		return `"` + word + `"`
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

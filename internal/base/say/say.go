// Package say makes messages that mention options, without knowing how a face spells them.
//
// In a format, {vdd} stands for the option of that name; so does an argument of type [Option].
// Other arguments are never searched for names, so users' text stays as it is.
package say

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// An Option is the name of an option, as the manual and a config file have it.
type Option string

// Options is several, which are listed with commas.
type Options []string

// A Wording gives a face's name for an option.
type Wording func(option string) string

// Flag is the wording of the command line and of the manual.
func Flag(option string) string { return "--" + option }

// Sprintf returns text that is stored in a result or a report. Every face writes the same bytes,
// so such text has the wording of the manual.
func Sprintf(format string, args ...any) string {
	if false {
		_ = fmt.Sprintf(format, args...) // has vet check the callers
	}
	return word(Flag, format, args)
}

// An Error is bad input, with the options that it mentions kept as data.
type Error struct {
	format string
	args   []any
}

// Errorf is like [fmt.Errorf], with one %w at most.
func Errorf(format string, args ...any) error {
	if false {
		_ = fmt.Errorf(format, args...) // has vet check the callers
	}
	return &Error{format, args}
}

// Error gives each option its bare name.
func (e *Error) Error() string { return e.Word(bare) }

func bare(option string) string { return "`" + option + "`" }

// Word returns the message with each option under the name that the function gives it.
func (e *Error) Word(name func(option string) string) string {
	if name == nil {
		name = bare
	}
	return word(name, e.format, e.args)
}

// Options returns the options that the message mentions.
func (e *Error) Options() (options []string) {
	e.Word(func(option string) string {
		if !slices.Contains(options, option) {
			options = append(options, option)
		}
		return option
	})
	return options
}

func (e *Error) Unwrap() error {
	for _, arg := range e.args {
		if err, ok := arg.(error); ok && strings.Contains(e.format, "%w") {
			return err
		}
	}
	return nil
}

// Word returns the message of any error in a face's wording.
func Word(err error, name Wording) string {
	if inner, ok := errors.AsType[*Error](err); ok {
		if before, after, found := strings.Cut(err.Error(), inner.Error()); found {
			return before + inner.Word(name) + after
		}
	}
	return err.Error()
}

func word(name Wording, format string, args []any) string {
	var named strings.Builder
	for {
		before, rest, _ := strings.Cut(format, "{")
		option, after, found := strings.Cut(rest, "}")
		if !found {
			break
		}
		named.WriteString(before + strings.ReplaceAll(name(option), "%", "%%"))
		format = after
	}
	worded := slices.Clone(args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case Option:
			worded[i] = name(string(arg))
		case Options:
			names := make([]string, len(arg))
			for k, option := range arg {
				names[k] = name(option)
			}
			worded[i] = strings.Join(names, ", ")
		case error:
			worded[i] = errors.New(Word(arg, name))
		}
	}
	return fmt.Errorf(named.String()+format, worded...).Error()
}

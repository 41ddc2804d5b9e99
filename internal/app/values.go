package app

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/panel"
)

// This file ties an option to its field, and reads its value from text.

// An Option is a flag, a key of the config file, and a field of the Request.
type Option struct {
	Name string
	Help string // the word in backquotes stands for the value
	binding
}

// A Kind is the sort of value that an option takes.
type Kind int

// The kinds. In a config file, a path is relative to that file.
const (
	Value Kind = iota
	Values
	Switch
	Path
	Paths
)

type binding struct {
	Kind   Kind
	parse  func(q *Request, name say.Option, texts []string) error
	filled func(*Request) bool
	copy   func(to, from *Request)
	text   func(*Request) string
}

// Repeatable reports whether the option takes several values.
func (o Option) Repeatable() bool { return o.Kind == Values || o.Kind == Paths }

// IsPath reports whether the option names a file.
func (o Option) IsPath() bool { return o.Kind == Path || o.Kind == Paths }

// A parser's error says what is allowed.
type parser[T any] func(text string) (T, error)

// read adds the option and the value to the parser's error, unless it names the option itself.
func (p parser[T]) read(name say.Option, text string) (T, error) {
	value, err := p(text)
	if _, named := errors.AsType[*say.Error](err); err != nil && !named {
		err = say.Errorf("%s %s: %w", name, show.Quote(text), err)
	}
	return value, err
}

func bind[T any](kind Kind, field func(*Request) *T, parse func(*Request, say.Option, []string) error) binding {
	return binding{
		Kind: kind, parse: parse,
		filled: func(q *Request) bool { return !reflect.ValueOf(field(q)).Elem().IsZero() },
		copy:   func(to, from *Request) { *field(to) = *field(from) },
		text:   func(q *Request) string { return fmt.Sprint(reflect.Indirect(reflect.ValueOf(*field(q)))) },
	}
}

func one[T any](kind Kind, field func(*Request) *T, p parser[T]) binding {
	return bind(kind, field, func(q *Request, name say.Option, texts []string) (err error) {
		*field(q), err = p.read(name, texts[0])
		return err
	})
}

func list[T any](kind Kind, field func(*Request) *[]T, p parser[T]) binding {
	return bind(kind, field, func(q *Request, name say.Option, texts []string) (err error) {
		values := make([]T, len(texts))
		for i := 0; i < len(texts) && err == nil; i++ {
			values[i], err = p.read(name, texts[i])
		}
		*field(q) = values
		return err
	})
}

func text(field func(*Request) *string) binding { return one(Value, field, asIs) }

func toggle(field func(*Request) *bool) binding { return one(Switch, field, strconv.ParseBool) }

func file(field func(*Request) **Input) binding { return one(Path, field, pointer(always(File))) }

func number(unit units.Unit, field func(*Request) **float64) binding {
	return one(Value, field, pointer(quantity(unit)))
}

func choice[T ~string](field func(*Request) *T, allowed ...T) binding {
	return one(Value, field, among(allowed...))
}

func asIs(text string) (string, error) { return text, nil }

func always[T any](convert func(string) T) parser[T] {
	return func(text string) (T, error) { return convert(text), nil }
}

func pointer[T any](p parser[T]) parser[*T] {
	return func(text string) (*T, error) {
		value, err := p(text)
		return &value, err
	}
}

func quantity(unit units.Unit) parser[float64] {
	return func(text string) (float64, error) { return units.Option(text, unit) }
}

func whole(least int) parser[int] {
	return func(text string) (int, error) {
		value, err := units.Option(text, units.Unit{})
		if err == nil && (value != math.Trunc(value) || value < float64(least) || value > math.MaxInt32) {
			err = fmt.Errorf("allowed: a whole number from %d up", least)
		}
		return int(value), err
	}
}

// among ignores letter case.
func among[T ~string](allowed ...T) parser[T] {
	return func(text string) (T, error) {
		var names []string
		for _, value := range allowed {
			if strings.EqualFold(string(value), strings.TrimSpace(units.Fold(text))) {
				return value, nil
			}
			names = append(names, strings.ToLower(string(value)))
		}
		return "", fmt.Errorf("allowed: %s", strings.Join(names, ", "))
	}
}

func parseMatch(text string) (bool, error) {
	_, err := among("mask")(text)
	return true, err
}

func parsePrice(text string) (design.Price, error) {
	name, price, ok := strings.Cut(text, "=")
	if !ok {
		return design.Price{}, errors.New("allowed: PART=PRICE, such as el5625=2.5")
	}
	each, err := units.Option(price, units.Unit{})
	return design.Price{Part: strings.ToLower(strings.TrimSpace(name)), Each: each}, err
}

func parseTone(text string) (panel.Tone, error) {
	tone, err := panel.ParseTone(text)
	if err != nil {
		err = say.Errorf("{gamma}: %w", err)
	}
	return tone, err
}

func parseEncoding(text string) (string, error) {
	_, err := textenc.Lookup(text)
	return text, err
}

func parseAddress(text string) (int, error) {
	address, err := strconv.ParseUint(strings.TrimSpace(text), 0, 7)
	if err != nil {
		return 0, errors.New("allowed: a 7-bit address, such as 0x75")
	}
	return int(address), nil
}

// parseLevels takes white's level, or the number of levels.
func parseLevels(text string) (float64, error) {
	n, err := whole(1)(strings.Replace(strings.ToLower(strings.TrimSpace(text)), "percent", "100", 1))
	if n >= 64 && n&(n-1) == 0 {
		n--
	}
	if err != nil || n != 1 && n != 100 && (n < 63 || n > 65535 || n&(n+1) != 0) {
		return 0, errors.New("allowed: white's level or the number of levels, from 6 to 16 bits, such as 255 or 256; 100 for per cent; or 1")
	}
	return float64(n), nil
}

func parseContrast(text string) (c ContrastLimit, err error) {
	text, c.Ratio = strings.CutSuffix(strings.TrimSpace(text), ":1")
	if !c.Ratio {
		text, c.Percent = strings.CutSuffix(text, "%")
	}
	c.Value, err = units.Option(strings.TrimSpace(text), units.Unit{})
	return c, err
}

func parseSetting(text string) (s design.Setting, err error) {
	pin, code, ok := strings.Cut(text, "=")
	if !ok {
		return s, errors.New("allowed: PIN=CODE, such as VOUT9=226, or 1:OUTA=512 on the second chip")
	}
	if chip, rest, ok := strings.Cut(pin, ":"); ok {
		s.Chip, err = whole(0)(chip)
		pin = rest
	}
	if s.Pin = strings.TrimSpace(pin); err == nil {
		s.Code, err = whole(0)(code)
	}
	return s, err
}

func parsePort(text string) (int, error) {
	port, err := whole(0)(text)
	if err != nil || port > math.MaxUint16 {
		return 0, errors.New("allowed: 1 to 65535, or 0 for any that is free")
	}
	return port, nil
}

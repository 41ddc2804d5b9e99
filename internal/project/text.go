package project

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// This file turns text into an option's value, and back. The type of the field says how.

// A Date is written YYYY-MM-DD.
type Date string

// An Encoding is the name of a code page.
type Encoding string

// Seconds is a time. Its text may end in s or ms.
type Seconds float64

// Duration converts the time.
func (s Seconds) Duration() time.Duration { return time.Duration(float64(s) * float64(time.Second)) }

// A ContrastLimit is a ratio or a DICOM contrast response, as far as its text says.
type ContrastLimit struct {
	Value float64
	Unit  string // ":1", "%" or ""
}

// parse names the option and the value in its error.
func parse(f option.Field, texts []string) error {
	f.Clear()
	for _, text := range texts {
		err := parseOne(f, text)
		if _, named := errors.AsType[*say.Error](err); named {
			return err
		} else if err != nil {
			return say.Errorf("%s %s: %w", say.Option(f.Name), show.Quote(text), err)
		}
	}
	return f.Check()
}

// parseOne sets the field, or adds to it if it is a list. Its error says what is allowed.
func parseOne(f option.Field, text string) (err error) {
	switch field := f.Pointer().(type) {
	case *bool:
		*field, err = strconv.ParseBool(text)
	case *float64:
		*field, err = units.Option(text, f.Unit)
	case **float64:
		*field = new(0.0)
		**field, err = units.Option(text, f.Unit)
	case *int:
		*field, err = whole(text, int(f.Min))
	case **int:
		*field = new(0)
		if f.Unit == units.Hex {
			**field, err = parseAddress(text)
		} else {
			**field, err = whole(text, int(f.Min))
		}
	case *[]string:
		*field = append(*field, text)
	case *[]design.Price:
		*field = append(*field, design.Price{})
		(*field)[len(*field)-1], err = parsePrice(text)
	case *[]design.Setting:
		*field = append(*field, design.Setting{})
		(*field)[len(*field)-1], err = parseSetting(text)
	case *[]table.Choice:
		*field, err = read.ParseColumns(text)
	case *panel.Tone:
		*field, err = parseTone(text)
	case *read.Levels:
		*field, err = read.ParseLevels(text)
	case **ContrastLimit:
		*field, err = parseContrast(text)
	case **Seconds:
		*field, err = parseSeconds(text)
	case *Date:
		*field, err = parseDate(text)
	case *Encoding:
		*field = Encoding(text)
		_, err = textenc.Lookup(text)
	default: // a string
		if f.Choices != nil {
			text, err = Choose(text, f.Choices)
		}
		if text == "" && f.IsPath() {
			err = errors.New("allowed: the name of a file")
		}
		f.SetText(text)
	}
	return err
}

// format is the inverse of parse.
func format(f option.Field) (texts []string) {
	exact := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
	switch field := f.Pointer().(type) {
	case *bool:
		return []string{strconv.FormatBool(*field)}
	case *[]string:
		return *field
	case *[]design.Price:
		for _, price := range *field {
			texts = append(texts, price.Part+"="+exact(price.Each))
		}
		return texts
	case *[]table.Choice:
		for _, c := range *field {
			texts = append(texts, fmt.Sprint(c.Role, "=", cmp.Or(c.Header, strconv.Itoa(c.Place))))
		}
		return []string{strings.Join(texts, ",")}
	case **ContrastLimit:
		return []string{exact((*field).Value) + (*field).Unit}
	}
	if number := f.Number(); number != nil && f.Unit != units.Hex {
		return []string{exact(*number)}
	}
	return []string{f.String()}
}

func whole(text string, least int) (int, error) {
	value, err := units.Option(text, units.Unit{})
	inRange := value >= float64(least) && value <= math.MaxInt32
	if err != nil || value != math.Trunc(value) || !inRange {
		return 0, fmt.Errorf("allowed: a whole number from %d up, in digits only", least)
	}
	return int(value), nil
}

// Choose returns the allowed word that the text is, in any letter case.
func Choose(text string, allowed []string) (string, error) {
	for _, word := range allowed {
		if strings.EqualFold(word, strings.TrimSpace(units.Fold(text))) {
			return word, nil
		}
	}
	return "", fmt.Errorf("allowed: %s", strings.ToLower(strings.Join(allowed, ", ")))
}

func parsePrice(text string) (design.Price, error) {
	name, price, ok := strings.Cut(text, "=")
	if !ok {
		return design.Price{}, errors.New("allowed: PART=PRICE, such as el5625=2.5")
	}
	each, err := units.Option(price, units.Unit{})
	if err == nil && each < 0 {
		err = errors.New("allowed: a price from 0 up")
	}
	return design.Price{Part: strings.ToLower(strings.TrimSpace(name)), Each: each}, err
}

func parseTone(text string) (panel.Tone, error) {
	tone, err := panel.ParseTone(text)
	if err != nil {
		err = say.Errorf("{gamma}: %w", err)
	}
	return tone, err
}

func parseAddress(text string) (int, error) {
	address, err := strconv.ParseUint(strings.TrimSpace(text), 0, 7)
	if err != nil {
		return 0, errors.New("allowed: a 7-bit address, such as 0x75")
	}
	return int(address), nil
}

func parseContrast(text string) (c *ContrastLimit, err error) {
	c, text = &ContrastLimit{}, strings.TrimSpace(text)
	for _, unit := range []string{":1", "%"} {
		if strings.HasSuffix(text, unit) {
			c.Unit = unit
		}
	}
	c.Value, err = units.Option(strings.TrimSpace(strings.TrimSuffix(text, c.Unit)), units.Unit{})
	return c, err
}

func parseSeconds(text string) (*Seconds, error) {
	number, inMilliseconds := strings.CutSuffix(strings.TrimSpace(text), "ms")
	if !inMilliseconds {
		number = strings.TrimSuffix(number, "s")
	}
	value, err := units.Option(number, units.Unit{})
	if err != nil {
		return nil, errors.New("allowed: a time in seconds, such as 0.5, 2s or 200ms")
	}
	if inMilliseconds {
		value /= 1000
	}
	return new(Seconds(value)), nil
}

func parseDate(text string) (Date, error) {
	if _, err := time.Parse(time.DateOnly, text); err != nil && text != "" {
		return "", errors.New("allowed: YYYY-MM-DD, which reads the same in every country")
	}
	return Date(text), nil
}

func parseSetting(text string) (s design.Setting, err error) {
	pin, code, ok := strings.Cut(text, "=")
	if !ok {
		return s, errors.New("allowed: PIN=CODE, such as VOUT9=226, or 1:OUTA=512 on the second chip")
	}
	if chip, rest, ok := strings.Cut(pin, ":"); ok {
		pin = rest
		if s.Chip, err = whole(chip, 0); err != nil {
			return s, err
		}
	}
	s.Pin = strings.TrimSpace(pin)
	s.Code, err = whole(code, 0)
	return s, err
}

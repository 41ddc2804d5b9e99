// Package stamp has the fields that tapgen writes into its CSV and its bus data, so that a later step
// need not read their sentences. A stamp is words of the form name=value. As text with no commas in
// it, a stamp survives a spreadsheet in any locale.
package stamp

import (
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/tap"
)

// Column heads the stamp in a CSV, and Prefix begins each of its comment lines in bus data.
const (
	Column = "tapgen"
	Prefix = "tapgen:"
)

// A Stamp is what a file says of its design, beside the codes.
type Stamp struct {
	Part         string
	Options      []Value
	Findings     []design.KeptFinding // without their messages
	References   []tap.Reference      // of each chip
	CodesSupplyV *float64             // as in [design.Result]

	// A CSV has cells for these.
	Fingerprint string
	SupplyV     *float64 // nil if it was the default
	Unused      []Output
}

// A Value is an option, with its value as a user would type it.
type Value struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// An Output is a pin of a chip.
type Output struct {
	Chip int
	Pin  string
}

var escapes = strings.NewReplacer("%", "%25", " ", "%20", ",", "%2C", ";", "%3B", "*", "%2A", `\`, "%5C", "?", "%3F")

// Words returns the stamp as it is written.
func (s Stamp) Words() (words []string) {
	add := func(name string, values ...string) {
		words = append(words, name+"="+escapes.Replace(show.Text(strings.Join(values, ":"))))
	}
	add("part", s.Part)
	if s.Fingerprint != "" {
		add("fingerprint", s.Fingerprint)
	}
	if s.SupplyV != nil {
		add("supply", exact(*s.SupplyV))
	}
	if s.CodesSupplyV != nil {
		add("codes-supply", exact(*s.CodesSupplyV))
	}
	for _, ref := range s.References {
		add("references", exact(ref.LowV), exact(ref.HighV))
	}
	for _, o := range s.Unused {
		add("unused", strconv.Itoa(o.Chip), o.Pin)
	}
	for _, v := range s.Options {
		add(v.Name, v.Value)
	}
	for _, f := range s.Findings {
		add(string(f.Severity), f.Code, strings.TrimSuffix(string(f.About)+":"+f.Fingerprint, ":"))
	}
	return words
}

func exact(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

const maxWords = 500

// Parse is the inverse of [Stamp.Words]. It leaves the options' names and values to the caller.
func Parse(text string) (s Stamp, err error) {
	words := strings.Fields(text)
	if len(words) > maxWords {
		return s, fmt.Errorf("more than %d fields, which is the limit", maxWords)
	}
	for _, word := range words {
		if err := s.take(word); err != nil {
			return s, fmt.Errorf("the field %s is damaged; allowed: %w", show.Quote(word), err)
		}
	}
	if s.Part == "" {
		return s, errors.New("the field part=NAME is missing")
	}
	return s, nil
}

func (s *Stamp) take(word string) error {
	name, escaped, found := strings.Cut(word, "=")
	value, err := url.PathUnescape(escaped)
	if !found || err != nil {
		return errors.New("NAME=VALUE")
	}
	first, second, _ := strings.Cut(value, ":")
	switch name {
	case "part":
		s.Part = strings.ToLower(value)
	case "fingerprint":
		s.Fingerprint = show.Text(value)
	case "supply":
		s.SupplyV, err = volts(value)
	case "codes-supply":
		s.CodesSupplyV, err = volts(value)
	case "references":
		lowV, lowErr := strconv.ParseFloat(first, 64)
		highV, highErr := strconv.ParseFloat(second, 64)
		if lowErr != nil || highErr != nil {
			return errors.New("LOW:HIGH, in volts")
		}
		s.References = append(s.References, tap.Reference{LowV: lowV, HighV: highV})
	case "unused":
		chip, err := strconv.Atoi(first)
		if err != nil || second == "" {
			return errors.New("CHIP:PIN")
		}
		s.Unused = append(s.Unused, Output{chip, second})
	case string(design.Error), string(design.Warning):
		finding := design.Finding{Severity: design.Severity(name), Code: first}
		about, fingerprint, _ := strings.Cut(second, ":")
		s.Findings = append(s.Findings, design.KeptFinding{Finding: finding, About: design.Subject(about), Fingerprint: fingerprint})
	default:
		s.Options = append(s.Options, Value{name, value})
	}
	return err
}

func volts(text string) (*float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value > 0 && value <= design.MaxVolts) {
		return nil, errors.New("a number of volts")
	}
	return &value, nil
}

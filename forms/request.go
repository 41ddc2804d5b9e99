package forms

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/words"
	"github.com/tapgen/tapgen/internal/render/report"
)

// A Request is the order for one mask. An empty field leaves a line to fill in.
type Request struct {
	Result                 *design.Result
	Name, Company, Address string // the address may have several lines
	Date                   string // YYYY-MM-DD
	// Force writes a form for a design that breaks a limit. The form then says so on its face.
	Force bool
}

// ErrBreaksLimit is returned for a design that does not hold, unless Force is set.
var ErrBreaksLimit = errors.New("the design breaks a limit, so it gets no form")

const (
	closing       = "Send this form to the vendor's local sales office. Only VREG OUT and the tap points define the mask; the other figures are for checking."
	maxFieldRunes = 1000
)

var tapHeads = []string{words.Output, words.Tap, words.Voltage, words.PanelLabel, words.Target, words.Error}

type field struct{ label, value string }

var fieldSpacing = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\t", " ")

func (q Request) customer() []field {
	fields := []field{{"Name", q.Name}, {"Company", q.Company}, {"Address", q.Address}, {"Date", q.Date}}
	for i, f := range fields {
		fields[i].value = strings.TrimSpace(fieldSpacing.Replace(f.value))
	}
	return fields
}

// Missing returns the customer's fields that are empty, in lower case.
func (q Request) Missing() (names []string) {
	for _, f := range q.customer() {
		if f.value == "" {
			names = append(names, strings.ToLower(f.label))
		}
	}
	return names
}

// Validate returns why the request can get no form, if it cannot. The writers call it.
func (q Request) Validate() error {
	r := q.Result
	if err := r.Validate(); err != nil {
		return err
	}
	switch {
	case r.Regulator == nil:
		return errors.New("only a mask part has a request form; for a programmable one use `tapgen codes`, " +
			"or first make a mask of it with `tapgen solve`")
	case r.Resistors != nil:
		return errors.New("this result has external resistors, which a mask cannot contain; solve the new targets for a new mask")
	case len(r.Channels) != len(r.Spec.Pins()):
		return fmt.Errorf("a form needs all %d taps", len(r.Spec.Pins()))
	}
	for _, f := range q.customer() {
		if !utf8.ValidString(f.value) || strings.ContainsFunc(f.value, func(r rune) bool { return r != '\n' && show.Hidden(r) }) ||
			utf8.RuneCountInString(f.value) > maxFieldRunes {
			return say.Errorf("%s is %s; allowed: up to %d printable characters", say.Option(strings.ToLower(f.label)), show.Quote(f.value), maxFieldRunes)
		}
	}
	if _, err := time.Parse(time.DateOnly, q.Date); q.Date != "" && err != nil {
		return say.Errorf("{date} is %s; allowed: YYYY-MM-DD, which reads the same in every country", show.Quote(q.Date))
	}
	if !r.Holds && !q.Force {
		return ErrBreaksLimit
	}
	return nil
}

func (q Request) validateFor(w io.Writer) error {
	if w == nil {
		return errNoWriter
	}
	return q.Validate()
}

func (q Request) title() string { return report.PartName(q.Result) + words.TitleEnd }

func (q Request) subtitle() string {
	return "Regulator voltage and tap points for the " + show.Text(q.Result.Spec.Title)
}

// banner is empty unless the form was forced.
func (q Request) banner() string {
	if q.Result.Holds {
		return ""
	}
	r := q.Result
	why := r.Findings[0].Message
	if mayTellOfPanel := r.Picture != nil || r.Spread != nil || r.Measured != nil; mayTellOfPanel {
		why = "The first error is " + r.Findings[0].Code + "."
	}
	return show.Text(fmt.Sprintf("FORCED: this design breaks a limit (%s). %s", report.Tally(r), why))
}

func (q Request) order() []field {
	m := q.Result.Thermal.Chosen()
	name, _, _ := strings.Cut(m.Title, ",") // how it is soldered is not the vendor's business
	return []field{{words.OrderCode, show.Text(m.OrderCode)}, {words.Package, show.Text(name)}, {words.Fingerprint, q.Result.Fingerprint}}
}

func (q Request) allowedRange() field {
	vreg := q.Result.Spec.Mask.VregV
	return field{words.AllowedRange, show.Number(*vreg.Min) + " to " + show.Number(*vreg.Max)}
}

func (q Request) supplyLabel() string { return words.LowestSupply(q.Result.Spec.Supply.Pin) }

func (q Request) formula() string {
	return words.Formula(q.Result.Spec.Ladder.Steps, q.Result.Spec.Ladder.MaxCode)
}

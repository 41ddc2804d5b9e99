package meter

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
)

// This file finds the reading in what a program printed.

const (
	mostOutput = 1 << 20 // bytes
	// mostLuminance is far beyond any display. Instruments print 9.9e37 for an overload.
	mostLuminance = 1e9
)

// spotreadResult has Y as its group. ArgyllCMS 3.2.0, spectro/spotread.c.
var spotreadResult = lazy.Regexp(`Result is XYZ: +\S+ +(\S+) +[^\s,]+`)

// needsCalibration is in spotread's "Spot read needs a calibration before continuing", and in its
// "Spot read failed because instruments needs calibration."
var needsCalibration = lazy.Regexp(`(?i)needs (a )?calibration`)

// spotreadFailure begins the line with the cause. A prompt follows it, and spotread tries again for ever.
var spotreadFailure = lazy.Regexp(`Spot read failed`)

// anyFailure is in the line with the cause, for most other programs.
var anyFailure = lazy.Regexp(`(?i)\b(fail(s|ed|ure)?|error)\b`)

// spacedDigits would be read as thousands, but "128 250" is more likely a level and its luminance.
var spacedDigits = lazy.Regexp(`\d \d`)

type reading struct {
	luminance float64
	inNits    bool // the program said so
}

// An output keeps what a program prints, up to a limit.
type output struct {
	text    strings.Builder
	tooLong bool
	// stop, if set, is called as soon as the program asks for a calibration.
	stop func()
}

func (o *output) Write(data []byte) (int, error) {
	kept := min(len(data), mostOutput-o.text.Len())
	from := max(o.text.Len()-len("needs a calibration"), 0) // the words may come in two writes
	o.text.Write(data[:kept])
	if o.stop != nil && needsCalibration().MatchString(o.text.String()[from:]) {
		o.stop()
	}
	o.tooLong = o.tooLong || kept < len(data)
	return len(data), nil
}

// lines returns those that are not blank.
func (o *output) lines() (lines []string) {
	isLineEnd := func(r rune) bool { return r == '\n' || r == '\r' }
	for line := range strings.FieldsFuncSeq(units.Fold(o.text.String()), isLineEnd) {
		if strings.TrimSpace(line) != "" {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}

// reading takes spotread's result line wherever it stands. A bare number must be the last line, and the
// only number: one that stands before an error message may be a pattern generator's echo of the level.
func (o *output) reading() (reading, error) {
	if o.tooLong {
		return reading{}, errors.New("printed more than 1 MiB; allowed: one reading")
	}
	lines := o.lines()
	var results, numbers []string
	for _, line := range lines {
		if m := spotreadResult().FindStringSubmatch(line); m != nil {
			results = append(results, m[1]+" cd/m2")
		}
		if _, isNumber := units.Parse(line); isNumber {
			numbers = append(numbers, line)
		}
	}
	switch {
	case len(results) > 1:
		return reading{}, fmt.Errorf("printed %d result lines; allowed: one", len(results))
	case len(results) == 1:
		return parseLuminance(results[0])
	case len(numbers) > 1:
		return reading{}, fmt.Errorf("printed %d lines that are numbers; allowed: one", len(numbers))
	case len(numbers) == 1 && numbers[0] == lines[len(lines)-1]:
		return parseLuminance(numbers[0])
	}
	return reading{}, errors.New("printed no luminance; allowed: a number as the last line, or spotread's result line")
}

func parseLuminance(text string) (reading, error) {
	if spacedDigits().MatchString(text) {
		return reading{}, fmt.Errorf("printed several numbers, %s; allowed: the luminance alone", show.Quote(text))
	}
	luminance, err := units.Option(text, units.Nit)
	if err != nil {
		return reading{}, fmt.Errorf("printed the luminance %s: %w", show.Quote(text), err)
	}
	if math.Abs(luminance) > mostLuminance {
		return reading{}, fmt.Errorf("printed the luminance %s; allowed: 0 to 1e9", show.Quote(text))
	}
	quantity, _ := units.Parse(text)
	return reading{luminance, quantity.Unit == units.Nit}, nil
}

// lastWords quotes the last line of each output, for the end of a message.
func lastWords(outputs ...*output) string {
	var quoted []string
	for _, o := range outputs {
		if lines := o.lines(); lines != nil {
			quoted = append(quoted, show.Quote(lines[len(lines)-1]))
		}
	}
	if quoted == nil {
		return ""
	}
	return ". It last printed " + show.And(quoted)
}

// firstLineWith quotes the first line that matches, or returns "". It has room for the whole of spotread's
// lines, whose last words name the cause.
func firstLineWith(words *regexp.Regexp, outputs ...*output) string {
	const mostCharacters = 200
	for _, o := range outputs {
		for _, line := range o.lines() {
			if words.MatchString(line) {
				return `"` + show.Text(fmt.Sprintf("%.*s", mostCharacters, line)) + `"`
			}
		}
	}
	return ""
}

// cause quotes the line that says why there is no reading, or else the last lines, for the end of a message.
func cause(outputs ...*output) string {
	line := cmp.Or(firstLineWith(spotreadFailure(), outputs...), firstLineWith(anyFailure(), outputs...))
	if line == "" {
		return lastWords(outputs...)
	}
	return ". It printed " + line
}

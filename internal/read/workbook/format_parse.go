package workbook

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
)

// This file parses a number format's code (ECMA-376 part 1, 18.8.31).

// A numberFormat has up to three sections for numbers, and one for text. Nil is General.
type numberFormat struct {
	code     string
	sections []section
	text     *section
}

// A section is how a format shows some of the numbers.
type section struct {
	operator      string // of its condition, such as >=
	bound         float64
	before, after string // the literal text around the number
	pattern       string // the number's own part, such as #,##0.0
	power         int    // of ten, by which the number shown is larger than the one stored
	coloured      bool
	forText       bool
	date          bool
	unclear       bool
}

var (
	formatToken = lazy.Regexp(`(?is)"[^"]*"|\[[^\]]*\]|[\\_*].|general|e[+-][0#]+|.`)
	condition   = lazy.Regexp(`^\[(<=|>=|<>|<|>|=) *([^\]]+)\]$`)
	colour      = lazy.Regexp(`(?i)^\[(black|blue|cyan|green|magenta|red|white|yellow|colou?r ?\d+)\]$`)
	elapsed     = lazy.Regexp(`(?i)^\[(h+|m+|s+)\]$`)

	// A number's pattern: digits, perhaps in groups, with commas that each divide by 1000.
	scaledPattern = lazy.Regexp(`^(?:[0#?]+(?:[, ][0#?]+)*)?(,*)(?:\.[0#?]*)?(,*)$`)
	// These show the stored number in another way: General, text, an exponent, a fraction.
	wholePattern = lazy.Regexp(`(?i)^(general|@|[0#?,]*\.?[0#?]*e[+-][0#]+|([0#?]+ +)?[0#?]+/[0#?]+)$`)
	// A point that is only drawn, as in 0"."000, which shows 9100 as 9.100.
	drawnPoint = lazy.Regexp(`^[0#?]+"\."(0+)$`)
)

const maxFormatBytes = 1024

func parseFormat(code string) *numberFormat {
	f := &numberFormat{code: code}
	if len(code) > maxFormatBytes {
		f.sections = []section{{unclear: true}}
		return f
	}
	tokens := append(formatToken().FindAllString(code, -1), ";")
	for len(tokens) > 0 {
		end := slices.Index(tokens, ";")
		f.sections = append(f.sections, parseSection(tokens[:end]))
		tokens = tokens[end+1:]
	}
	last := len(f.sections) - 1
	if f.sections[last].forText {
		f.text = &f.sections[last]
	}
	if last > 0 && (f.text != nil || last == 3) {
		f.sections = f.sections[:last]
	}
	return f
}

func parseSection(tokens []string) (s section) {
	var between string // literal text since the last part of the number
	for _, token := range tokens {
		switch {
		case token == "," && between != "": // programs differ in whether it scales
			s.unclear = true
		case s.continuesNumber(token, between):
			s.pattern, between = s.pattern+inPattern(between)+token, ""
			s.forText = s.forText || token == "@"
		case s.pattern == "" && len(token) == 1 && strings.Contains("dmyhsDMYHS", token):
			s.date = true
		case s.pattern == "":
			s.before += s.literal(token)
		default:
			between += s.literal(token)
		}
	}
	s.before, s.after = plain(s.before), plain(between)
	s.readPattern()
	return s
}

func (s *section) continuesNumber(token, between string) bool {
	touchesNumber := s.pattern != "" && between == ""
	switch token {
	case "0", "#", "?", "@":
		return true
	case ".":
		return touchesNumber || s.pattern == "" && s.before == ""
	case ",", "/":
		return touchesNumber
	}
	isExponent := len(token) > 2 && strings.ContainsAny(token[:1], "eE")
	return isExponent || strings.EqualFold(token, "general")
}

// inPattern quotes literal text that stands among the digits, unless it only spaces them.
func inPattern(literal string) string {
	if strings.TrimSpace(literal) == "" {
		return strings.Repeat(" ", min(len(literal), 1))
	}
	return `"` + literal + `"`
}

// literal returns what a token prints, and notes what else it does.
func (s *section) literal(token string) string {
	switch {
	case token == "%":
		s.power += 2
	case token == `"`, token == "[": // never closed
		s.unclear = true
	case token[0] == '"':
		return strings.Trim(token, `"`)
	case token[0] == '\\':
		return token[1:]
	case token[0] == '_', token[0] == '*': // padding
		return ""
	case token[0] == '[':
		return s.bracket(token)
	}
	return token
}

func (s *section) bracket(token string) (literal string) {
	compared := condition().FindStringSubmatch(token)
	switch {
	case compared != nil:
		bound, err := strconv.ParseFloat(compared[2], 64)
		s.operator, s.bound, s.unclear = compared[1], bound, s.unclear || err != nil
	case colour().MatchString(token):
		s.coloured = true
	case elapsed().MatchString(token):
		s.date = true
	case strings.HasPrefix(token, "[$"): // a currency and a locale, as in [$€-407]
		literal, _, _ = strings.Cut(token[2:len(token)-1], "-")
	case strings.HasPrefix(strings.ToLower(token), "[dbnum"): // East Asian digits
	default:
		s.unclear = true
	}
	return literal
}

func (s *section) readPattern() {
	scaled := scaledPattern().FindStringSubmatch(s.pattern)
	drawn := drawnPoint().FindStringSubmatch(s.pattern)
	switch {
	case scaled != nil:
		s.power -= 3 * len(scaled[1]+scaled[2])
	case drawn != nil:
		s.power -= len(drawn[1])
	case !wholePattern().MatchString(s.pattern):
		s.unclear = true
	}
}

// builtInFormats returns those that a workbook names by number alone, and that change a number's meaning.
func builtInFormats() map[int]*numberFormat {
	percent, date := parseFormat("0%"), parseFormat("d")
	formats := map[int]*numberFormat{9: percent, 10: percent, 67: percent, 68: percent}
	for _, span := range [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}} {
		for id := span[0]; id <= span[1]; id++ {
			formats[id] = date
		}
	}
	return formats
}

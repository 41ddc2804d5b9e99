package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/units"
)

// This file understands one cell of a header.

// A heading is a header cell, understood.
type heading struct {
	role  Role // "" if it is none of the schema's names
	rank  int  // -1 if the user chose it
	unit  units.Unit
	like  Role  // that a word or the unit points to, as in "New voltage"
	names topic // if it has neither role nor like
}

// A topic is what a header names, if that is no role.
type topic int

const (
	unknownTopic topic = iota
	remarks
	otherQuantity // never the voltage
	vagueQuantity // may be anything
)

// Words that name something other than a table's values, unless its schema has them. A derived
// figure is none of those values even if it names one, as "Voltage error" does.
const (
	remarkWords  = " note notes remark remarks comment comments description function condition conditions io type status 备注 備考 備註 비고 说明 "
	derivedWords = " error err delta diff difference deviation offset step ripple lsb code tap bytes fingerprint 误差 誤差 "
	foreignWords = " grey gray greyscale grayscale greylevel graylevel gl time ms sec wavelength nm temperature temp frequency hz khz mhz date page rev " +
		"version angle error 灰阶 灰階 階調 계조 时间 時間 波长 波長 温度 "
	otherWords = foreignWords + "id row pad count qty chip address addr register reg polarity sample dac hex dec bit bits contrast capacitance power " +
		"luminance transmittance brightness nit current resistance voltage volts tolerance "
	vagueWords = " level data x y z u v t r g b ratio min max "
)

func among(list, word string) bool { return strings.Contains(list, " "+word+" ") }

var (
	unitSpellings = strings.NewReplacer("cd/m2", " nit", "cd/m²", " nit", "cd/m^2", " nit", "%", " % ", "p-p", "pp", "peak-to-peak", "vpp", "peak to peak", "vpp",
		"(h)", " hex", "[h]", " hex", "(0x)", " hex", "(d)", " dec")
	ofSupply = lazy.Regexp(`(%|\bx|[×*/·]|\b(?:ratio|share|fraction|relative))\s*(?:of|to)?\s*(?:avdd|vdda|vda)\b|\bavdd\s*(?:ratio|[x×*]\s*[)\]])`)
)

// headerWords returns the words of a header in lower case, with each unit as one.
func headerWords(cell string) []string {
	text, _, _ := strings.Cut(strings.ToLower(cell), "(note")
	if n := len(text) - 3; n > 0 && text[n] == '(' && isDigits(text[n+1:n+2]) && text[n+2] == ')' {
		text = text[:n] // a footnote's mark
	}
	if strings.Contains(text, "vd") && !strings.Contains(text, "=") {
		share := " xavdd "
		if strings.Contains(text, "%") {
			share = " %avdd "
		}
		if at := ofSupply().FindStringIndex(text); at != nil {
			return append(headerWords(strings.ReplaceAll(text[:at[0]], "%", "")), strings.TrimSpace(share))
		}
	}
	return strings.FieldsFunc(unitSpellings.Replace(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%' })
}

func (s Schema) mayBeHeader(cell string) bool {
	return cell != "" && len(cell) <= 80 && (len(s.choices) > 0 || strings.Trim(cell, "0123456789.,-") != "")
}

// role is quicker than heading, for text that is seldom a header.
func (s Schema) role(cell string) Role {
	if !s.mayBeHeader(cell) {
		return ""
	}
	h, _ := s.exactly(cell)
	return h.role
}

func (s Schema) heading(cell string) heading {
	h, seen := s.seen[cell]
	if seen || !s.mayBeHeader(cell) {
		return h
	}
	h, words := s.exactly(cell)
	if h.role == "" {
		h.like, h.names = s.resemblance(words, h.unit)
	}
	if len(s.seen) < maxRemembered {
		s.seen[cell] = h
	}
	return h
}

// exactly finds a header's unit, and its role if the other words are one of the schema's names.
func (s Schema) exactly(cell string) (h heading, words []string) {
	words = headerWords(cell)
	whole := strings.Join(words, "")
	for i, word := range slices.Backward(words) {
		// A, C and K alone are more often part of a name, as in "Panel A", than a unit.
		if unit, ok := units.Lookup(word); ok && (len(word) > 1 || word == "v" || word == "%" || strings.ContainsAny(cell, "([/_")) {
			if h.unit = unit; len(words) > 1 {
				words = slices.Delete(words, i, i+1)
			}
			break
		}
	}
	if n := len(words) - 1; n > 0 && words[n] == "h" && s.unit(s.Needs[0]) == units.Decimal {
		h.unit, words = units.Hex, words[:n]
	}
	if h.unit.Like(units.Volt) && slices.ContainsFunc(words, func(w string) bool { u, _ := units.Lookup(w); return u == units.Peak }) {
		h.unit = units.Peak
	}
	name := strings.Join(words, "")
	for _, c := range s.choices {
		if c.Header != "" && (strings.EqualFold(c.Header, cell) || strings.EqualFold(c.Header, name)) {
			return heading{role: c.Role, rank: -1, unit: h.unit}, words
		}
	}
	for _, name := range []string{whole, name, strings.TrimSuffix(name, "in")} { // "Voltage in mV"
		for _, known := range s.Headings {
			// "Output (V)" holds no names of outputs.
			if rank := slices.Index(known.Names, name); rank >= 0 && (known.numeric() || !h.unit.Like(units.Volt)) && h.unit != units.Celsius {
				return heading{role: known.Role, rank: rank, unit: h.unit}, words
			}
		}
	}
	return h, words
}

// resemblance reads a header that is none of the known ones by its words and its unit.
func (s Schema) resemblance(words []string, unit units.Unit) (Role, topic) {
	if at := slices.IndexFunc(words, func(w string) bool { return among(" at for vs per ", w) }); at > 0 {
		words = words[:at]
	}
	has := func(list string) bool {
		return slices.ContainsFunc(words, func(w string) bool { return among(list, w) })
	}
	named := func(known Heading) bool {
		return slices.ContainsFunc(known.Names, func(name string) bool {
			return slices.ContainsFunc(words, func(w string) bool {
				return len(name) > 2 && w == name || len(name) > 3 && name[0] > unicode.MaxASCII && strings.Contains(w, name) || name == "no" && w == name
			})
		})
	}
	if n := len(words); n > 0 && among(derivedWords, words[n-1]) && !slices.Contains(s.of(s.Needs[0]).Names, words[n-1]) {
		return "", otherQuantity
	}
	for _, fits := range []func(Heading) bool{
		func(k Heading) bool { return k.numeric() && named(k) && (unit == units.Unit{} || unit.Like(k.Unit)) },
		func(k Heading) bool { return k.numeric() && unit.Like(k.Unit) && !has(remarkWords) },
		func(k Heading) bool { return k.numeric() && named(k) },
	} {
		if i := slices.IndexFunc(s.Headings, fits); i >= 0 {
			return s.Headings[i].Role, unknownTopic
		}
	}
	i := slices.IndexFunc(s.Headings, named)
	switch {
	case i >= 0 && len(words) > 0 && slices.Contains(s.Headings[i].Names, words[0]) && among(otherWords, words[0]):
		return s.Headings[i].Role, unknownTopic
	case has(remarkWords):
		return "", remarks
	case has(otherWords) || has(derivedWords) || unit != units.Unit{} && unit != units.Percent:
		return "", otherQuantity
	}
	if i >= 0 {
		return s.Headings[i].Role, unknownTopic
	}
	if len(words) == 1 && has(vagueWords) || has(" level data ") {
		return "", vagueQuantity
	}
	return "", unknownTopic
}

// foreign reports whether a header names what no table has as its values.
func foreign(cell string) bool {
	return slices.ContainsFunc(headerWords(cell), func(word string) bool { return among(foreignWords, word) })
}

// roles counts the different roles that a row would name if it were the header.
func (s Schema) roles(r Row) int {
	var roles []Role
	for i, cell := range r.Cells {
		role := s.role(cell)
		if role == "" && i > 2 && r.Cells[i-1] == "" && len(roles) > 0 && cell != "" && !s.number(cell) && s.number(r.Cell(i+1)) {
			break // a name and its value stand beside the header
		}
		if role == "" && (s.number(cell) || s.label(cell)) {
			return 0
		}
		if role != "" && !slices.Contains(roles, role) {
			roles = append(roles, role)
		}
	}
	return len(roles)
}

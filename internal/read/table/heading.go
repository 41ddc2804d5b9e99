package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file understands one cell of a header.

// A heading is a header cell, understood.
type heading struct {
	role  Role // "" if it is none of the schema's names
	rank  int  // its place among the role's names, or chosen
	unit  units.Unit
	like  Role  // that a word or the unit points to, as in "New voltage"
	topic topic // if it has neither role nor like
}

// chosen is the rank of a header that the user named.
const chosen = -1

// meant returns the role that the header has or points to.
func (h heading) meant() Role { return cmp.Or(h.role, h.like) }

func (h heading) hasUnit() bool { return h.unit != units.Unit{} }

// A topic is what a header names, if that is no role.
type topic int

const (
	unknownTopic topic = iota
	remarks
	foreignQuantity // that no table has as its values
	otherQuantity   // never the voltage
	vagueQuantity   // may be anything
	wantedQuantity  // what the measurement should have been
)

func (t topic) isQuantity() bool { return t == foreignQuantity || t == otherQuantity }

const maxHeader = 80

func (s *Schema) heading(c *content) heading {
	if c.header == nil {
		c.header = unknownHeading
		if s.mayBeHeader(c.text) {
			c.header = new(s.understand(c.text))
		}
	}
	return *c.header
}

var unknownHeading = &heading{}

func (s *Schema) mayBeHeader(text string) bool {
	bareNumber := strings.Trim(text, "0123456789.,-") == "" && len(s.choices) == 0
	failed := strings.HasPrefix(text, "#") && excelError().MatchString(text) // #REF! is not "ref"
	return len(text) <= maxHeader && !bareNumber && !failed
}

// role is quicker than heading, for text that is seldom a header.
func (s *Schema) role(c *content) Role {
	if c.role == nil {
		c.role = new(s.roleOf(c.text))
	}
	return *c.role
}

func (s *Schema) roleOf(text string) Role {
	if !s.mayBeHeader(text) {
		return ""
	}
	h, _ := s.lookUp(text)
	return h.role
}

func (s *Schema) hasRole(c *content) bool { return s.role(c) != "" }

func (s *Schema) understand(text string) heading {
	h, words := s.lookUp(text)
	switch {
	case h.role != "":
	case s.Measured && hasAny(words, vocab.Wanted):
		h.topic = wantedQuantity
	default:
		h.like, h.topic = s.resemblance(words, h.unit)
	}
	if h.topic == otherQuantity && hasAny(headerWords(text), vocab.Foreign) {
		h.topic = foreignQuantity
	}
	return h
}

// lookUp finds a header's unit, and its role if the other words are one of the schema's names.
func (s *Schema) lookUp(text string) (h heading, words []string) {
	all := headerWords(text)
	words, h.unit = s.cutUnit(text, all)
	name := strings.Join(words, "")
	for _, c := range s.choices {
		if c.Header != "" && (strings.EqualFold(c.Header, text) || strings.EqualFold(c.Header, name)) {
			return heading{role: c.Role, rank: chosen, unit: h.unit}, words
		}
	}
	spellings := []string{strings.Join(all, ""), name, strings.TrimSuffix(name, "in")} // "Voltage in mV"
	for _, name := range slices.Compact(spellings) {
		for _, known := range s.Headings {
			if rank := slices.Index(known.Names, name); rank >= 0 && mayHave(known, h.unit) {
				return heading{role: known.Role, rank: rank, unit: h.unit}, words
			}
		}
	}
	return h, words
}

// mayHave rules out "Output (V)" as the names of outputs, and "T (°C)" as a transmittance.
func mayHave(known Heading, unit units.Unit) bool {
	return unit != units.Celsius && (known.numeric() || !unit.Like(units.Volt))
}

var (
	unitSpellings = strings.NewReplacer("cd/m2", " nit", "cd/m²", " nit", "cd/m^2", " nit", "%", " % ",
		"p-p", "pp", "peak-to-peak", "vpp", "peak to peak", "vpp",
		"(h)", " hex", "[h]", " hex", "(0x)", " hex", "(d)", " dec")
	footnoteMark = lazy.Regexp(`(.)\(\d\)$`)
	ofSupply     = lazy.Regexp(`(%|\bx|[×*/·]|\b(?:ratio|share|fraction|relative))\s*(?:of|to)?\s*(?:avdd|vdda|vda)\b` +
		`|\bavdd\s*(?:ratio|[x×*]\s*[)\]])`)
)

// headerWords returns the words of a header in lower case, with each unit as one.
func headerWords(header string) []string {
	text, _, _ := strings.Cut(strings.ToLower(header), "(note")
	if strings.HasSuffix(text, ")") {
		text = footnoteMark().ReplaceAllString(text, "$1")
	}
	if strings.Contains(text, "vd") && !strings.Contains(text, "=") {
		if at := ofSupply().FindStringIndex(text); at != nil {
			return append(headerWords(strings.ReplaceAll(text[:at[0]], "%", "")), shareWord(text))
		}
	}
	return strings.FieldsFunc(unitSpellings.Replace(text), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%'
	})
}

func shareWord(header string) string {
	if strings.Contains(header, "%") {
		return "%avdd"
	}
	return "xavdd"
}

// cutUnit takes the last unit out of a header's words, unless it is the only word.
func (s *Schema) cutUnit(text string, words []string) ([]string, units.Unit) {
	var unit units.Unit
	for i, word := range slices.Backward(words) {
		// A, C and K alone are more often part of a name, as in "Panel A", than a unit.
		partOfName := len(word) == 1 && !strings.ContainsAny(word, "v%") && !strings.ContainsAny(text, "([/_")
		if found, ok := units.Lookup(word); ok && !partOfName {
			unit = found
			if len(words) > 1 {
				words = slices.Concat(words[:i], words[i+1:])
			}
			break
		}
	}
	if n := len(words) - 1; n > 0 && words[n] == "h" && s.valueUnit() == units.Decimal {
		return words[:n], units.Hex
	}
	isPeak := func(word string) bool { u, _ := units.Lookup(word); return u == units.Peak }
	if unit.Like(units.Volt) && slices.ContainsFunc(words, isPeak) {
		return words, units.Peak
	}
	return words, unit
}

func hasAny(words, list []string) bool {
	return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(list, w) })
}

// mentions reports whether a header has one of a role's names among its words. A name of one or two
// letters says too little, as does one that yields, and a name in a script without spaces may be part of a word.
func (s *Schema) mentions(words []string, known Heading) bool {
	for _, name := range known.Names {
		within := len(name) > 3 && name[0] > unicode.MaxASCII
		if within && strings.Contains(strings.Join(words, " "), name) {
			return true
		}
		telling := name == "no" || len(name) > 2 && !slices.Contains(s.Yields, name)
		if telling && slices.Contains(words, name) {
			return true
		}
	}
	return false
}

// resemblance reads a header that is none of the known ones, by its words and its unit.
func (s *Schema) resemblance(words []string, unit units.Unit) (Role, topic) {
	if len(words) == 0 {
		return "", unknownTopic
	}
	if at := slices.IndexFunc(words, func(w string) bool { return slices.Contains(vocab.Preposition, w) }); at > 0 {
		words = words[:at]
	}
	find := func(fits func(Heading) bool) Heading {
		if i := slices.IndexFunc(s.Headings, fits); i >= 0 {
			return s.Headings[i]
		}
		return Heading{}
	}
	named := func(k Heading) bool { return s.mentions(words, k) }
	inUnit := func(k Heading) bool { return k.numeric() && unit.Like(k.Unit) }
	noUnit, isRemark, last := unit == units.Unit{}, hasAny(words, vocab.Remark), words[len(words)-1]
	numeric := cmp.Or(
		find(func(k Heading) bool { return inUnit(k) && named(k) }).Role,
		find(func(k Heading) bool { return inUnit(k) && !isRemark }).Role,
		find(func(k Heading) bool { return k.numeric() && named(k) }).Role)
	other, quantities := find(named), slices.Concat(vocab.Foreign, vocab.Quantity)
	switch {
	case slices.Contains(vocab.Derived, last) && !slices.Contains(s.of(s.value()).Names, last):
		return "", otherQuantity
	case numeric != "":
		return numeric, unknownTopic
	case slices.Contains(other.Names, words[0]) && slices.Contains(quantities, words[0]):
		return other.Role, unknownTopic
	case isRemark:
		return "", remarks
	case hasAny(words, quantities), hasAny(words, vocab.Derived), !noUnit && unit != units.Percent:
		return "", otherQuantity
	case other.Role != "":
		return other.Role, unknownTopic
	case hasAny(words, vocab.Vague), len(words) == 1 && hasAny(words, vocab.VagueAlone):
		return "", vagueQuantity
	}
	return "", unknownTopic
}

// roles counts the different roles that a row would name if it were the header. A row of data names none.
func (s *Schema) roles(r Row) int {
	var roles []Role
	for i, c := range r.cells {
		role := s.role(c.content)
		switch {
		case role != "":
			if !slices.Contains(roles, role) {
				roles = append(roles, role)
			}
		case roles != nil && startsSideNote(r, i):
			return len(roles)
		case c.isData():
			return 0
		}
	}
	return len(roles)
}

// startsSideNote recognises a name and its value that stand beside a header, past an empty cell.
func startsSideNote(r Row, i int) bool {
	apart := i > 2 && !r.at(i-1).filled()
	isText := r.at(i).filled() && !r.at(i).isNumber()
	return apart && isText && r.at(i+1).isNumber()
}

package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
)

// A Role is what a column holds. Its text is its name in --columns and in messages.
type Role string

// The roles that the reader itself knows of.
const (
	Channel Role = "channel"
	Pin     Role = "pin"
	Unit    Role = "unit"
)

// A Heading lists the headers that mean a role, best first: in lower case, without spaces,
// punctuation or unit.
type Heading struct {
	Role  Role
	Names []string
}

// A Schema describes one kind of table.
type Schema struct {
	What     string // for messages: "a table of targets"
	Example  string // a header that would do
	Headings []Heading
	// Needs are the numeric columns that must be there, in their order in a table without header.
	Needs []Role
	// IsLabel recognises the name of a channel; IsValue, a number that units.Parse does not.
	// Either may be nil.
	IsLabel, IsValue func(string) bool
	// Fractions says that a table may be one column of numbers with decimal commas.
	Fractions bool

	choices []Choice
}

// A Choice is the user's word on one column: by its header, or by its place from 1.
type Choice struct {
	Role   Role
	Header string
	Place  int
}

// ParseColumns reads --columns: role=header or role=number pairs, or the roles in their order
// with "-" for a column to pass over.
func ParseColumns(text string, schemas ...Schema) ([]Choice, error) {
	var roles []string
	for _, s := range schemas {
		for _, h := range s.Headings {
			if !slices.Contains(roles, string(h.Role)) {
				roles = append(roles, string(h.Role))
			}
		}
	}
	var choices []Choice
	for i, item := range strings.Split(text, ",") {
		role, header, named := strings.Cut(item, "=")
		c := Choice{Role: Role(strings.ToLower(strings.TrimSpace(role))), Header: strings.TrimSpace(units.Fold(header)), Place: i + 1}
		if !named && (c.Role == "-" || c.Role == "") {
			continue
		}
		if named {
			if c.Place, _ = strconv.Atoi(c.Header); c.Place > 0 {
				c.Header = ""
			}
		}
		if !slices.Contains(roles, string(c.Role)) || c.Header == "" && c.Place < 1 ||
			slices.ContainsFunc(choices, func(o Choice) bool { return o.Role == c.Role }) {
			return nil, fmt.Errorf("%s is not understood; allowed: ROLE=HEADER or ROLE=NUMBER, such as channel=Symbol,voltage=3, once for each of %s",
				show.Quote(item), strings.Join(roles, ", "))
		}
		choices = append(choices, c)
	}
	return choices, nil
}

// choosing returns the schema with the choices that are about it.
func (s Schema) choosing(choices []Choice) Schema {
	s.choices = slices.DeleteFunc(slices.Clone(choices), func(c Choice) bool { return !s.has(c.Role) })
	if len(s.choices) == 1 && len(choices) > 1 && s.choices[0].Role == Channel {
		s.choices = nil // they describe another file of the same command
	}
	return s
}

func (s Schema) has(role Role) bool {
	return slices.ContainsFunc(s.Headings, func(h Heading) bool { return h.Role == role })
}

func (s Schema) number(cell string) bool {
	_, ok := units.Parse(cell)
	return ok || cell != "" && s.IsValue != nil && s.IsValue(cell)
}

func (s Schema) label(cell string) bool { return cell != "" && s.IsLabel != nil && s.IsLabel(cell) }

func count(cells []string, is func(string) bool) (n int) {
	for _, cell := range cells {
		if is(cell) {
			n++
		}
	}
	return n
}

// sense counts the cells that are recognised as data, or failing that as headers.
func (s Schema) sense(cells []string) int {
	if data := count(cells, func(cell string) bool { return s.number(cell) || s.label(cell) }); data > 0 {
		return data
	}
	return count(cells, func(cell string) bool { return s.heading(cell).role != "" })
}

// A heading is a header cell, understood.
type heading struct {
	role Role // "" if it is not known
	rank int  // -1 if the user chose it
	unit units.Unit
}

var nits = strings.NewReplacer("cd/m2", " nit", "cd/m²", " nit", "cd/m^2", " nit", "%", " % ")

func (s Schema) heading(cell string) (h heading) {
	if cell == "" || len(cell) > 80 {
		return h
	}
	text, _, _ := strings.Cut(strings.ToLower(cell), "(note")
	words := strings.FieldsFunc(nits.Replace(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%' })
	name := strings.Join(words, "")
	for i, word := range slices.Backward(words) {
		// A, C and K alone are more often part of a name, as in "Panel A", than a unit.
		if unit, ok := units.Lookup(word); ok && (len(word) > 1 || word == "v" || word == "%" || strings.ContainsAny(text, "([/_")) {
			if h.unit = unit; len(words) > 1 {
				name = strings.Join(slices.Delete(words, i, i+1), "")
			}
			break
		}
	}
	for _, c := range s.choices {
		if c.Header != "" && (strings.EqualFold(c.Header, cell) || strings.EqualFold(c.Header, name)) {
			return heading{c.Role, -1, h.unit}
		}
	}
	for _, name := range []string{name, strings.TrimSuffix(name, "in")} { // "Voltage in mV"
		for _, known := range s.Headings {
			if rank := slices.Index(known.Names, name); rank >= 0 {
				return heading{known.Role, rank, h.unit}
			}
		}
	}
	return h
}

// roles counts the different roles that a row would name if it were the header.
func (s Schema) roles(r Row) int {
	var roles []Role
	for _, cell := range r.Cells {
		h := s.heading(cell)
		if h.role == "" && (s.number(cell) || s.label(cell)) {
			return 0
		}
		if h.role != "" && !slices.Contains(roles, h.role) {
			roles = append(roles, h.role)
		}
	}
	return len(roles)
}

package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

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
	// Skipped is the user's choice for a column that is not to be read. Several may have it.
	Skipped Role = "-"
)

// A Heading lists the headers that mean a role, best first: in lower case, without spaces,
// punctuation or unit.
type Heading struct {
	Role  Role
	Names []string
	// Unit is the usual one of a column of numbers, or [units.Decimal] for whole numbers. It tells
	// which of the units in headers and unit columns are this column's.
	Unit units.Unit
}

func (h Heading) numeric() bool { return h.Unit != units.Unit{} }

// A Schema describes one kind of table.
type Schema struct {
	What     string    // for messages: "a table of targets"
	Row      string    // for messages: "a gamma row"
	Example  string    // a header that would do
	Headings []Heading // every table may have unit columns besides
	// Beside lists headers, with their unit, that look like a role's but are known to be something else.
	Beside []string
	// Yields lists headers, letter for letter, that give their role up to any other that has it, the first most readily.
	Yields []string
	// Needs are the numeric columns that must be there, in their order in a table without header.
	Needs []Role
	// IsLabel recognises the name of a channel; IsValue, a number that units.Parse does not.
	// Either may be nil.
	IsLabel, IsValue func(string) bool
	// Fractions says that the values are seldom whole, so that 14,4 is more likely one than two.
	Fractions bool

	choices []Choice
	skip    []int
	seen    map[string]heading
	labels  map[string]bool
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
	roles := []string{string(Unit)}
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

// prepared returns the schema for one read, with the choices that are about it.
func (s Schema) prepared(choices []Choice) Schema {
	s.seen, s.labels = map[string]heading{}, map[string]bool{}
	s.Headings = append(slices.Clip(s.Headings), Heading{Role: Unit, Names: strings.Fields("unit units 单位 単位 單位 단위")})
	s.choices = slices.DeleteFunc(slices.Clone(choices), func(c Choice) bool { return !s.has(c.Role) && c.Role != Skipped })
	if len(s.choices) == 1 && len(choices) > 1 && s.choices[0].Role == Channel {
		s.choices = nil // they describe another file of the same command
	}
	return s
}

func (s Schema) has(role Role) bool {
	return s.of(role).Role != ""
}

func (s Schema) of(role Role) Heading {
	if i := slices.IndexFunc(s.Headings, func(h Heading) bool { return h.Role == role }); i >= 0 {
		return s.Headings[i]
	}
	return Heading{}
}

func (s Schema) unit(role Role) units.Unit { return s.of(role).Unit }

func (s Schema) number(cell string) bool {
	_, ok := units.Parse(cell)
	if !ok && s.unit(s.Needs[0]) == units.Decimal {
		_, ok = units.CutHex(cell)
	}
	return ok || cell != "" && s.IsValue != nil && s.IsValue(cell)
}

// label remembers its answers: every step asks, and a label takes long to recognise.
func (s Schema) label(cell string) bool {
	if cell == "" || s.IsLabel == nil {
		return false
	}
	is, seen := s.labels[cell]
	if !seen {
		if is = s.IsLabel(cell); len(s.labels) < maxRemembered {
			s.labels[cell] = is
		}
	}
	return is
}

const maxRemembered = 4096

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
	return count(cells, func(cell string) bool { return s.role(cell) != "" })
}

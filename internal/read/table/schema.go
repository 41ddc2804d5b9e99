package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// A Role is what a column contains. Its text is its name in --columns and in messages.
type Role string

// The roles that the reader itself knows of.
const (
	Channel Role = "channel"
	Pin     Role = "pin"
	Unit    Role = "unit"
	// Skipped is the user's choice for a column that is not to be read. Several may have it.
	Skipped Role = "-"
)

// A Heading ties a role to its headers in package vocab.
type Heading struct {
	Role  Role
	Names []string
	// Unit is the usual one of a column of numbers, or [units.Decimal] for whole numbers. It tells
	// which of the units in headers and unit columns are this column's.
	Unit units.Unit
	// WarnIfUnknown is for a role that other numbers are easily taken for.
	WarnIfUnknown bool
	// TakeFirst is for a role that files often have several of. The others get a warning.
	TakeFirst bool
	// Shows recognises a cell that shows a column to have the role, if no header does. It may be nil.
	Shows func(string) bool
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
	// Yields lists headers, letter for letter, that give their role up to any other that has it.
	Yields []string
	// Needs are the numeric columns that must be there, in their order in a table without header.
	// The first is "the value".
	Needs []Role
	// IsValue recognises a number that units.Parse does not, wherever it stands. IsValueInColumn
	// recognises what is one only in the value's column. Either may be nil.
	IsValue, IsValueInColumn func(string) bool
	// States recognises the start of a row that states a condition, as "VREG = 15 V" does. It may be nil.
	States func(string) bool
	// Fractions says that the values are seldom whole, so that 14,4 is more likely one than two.
	Fractions bool
	// Measured says that the table needs a setting and its reading, in that order. It may then have several
	// series, and a column of targets is none of them.
	Measured bool
	// SeriesExample is a header that would do for several series, if they are all read.
	SeriesExample string
	// Grey is the role of a column of grey levels, if series may be at several.
	Grey Role
	// AmongPins says that the rows may stand among those of other pins, as in a datasheet.
	AmongPins bool

	choices     []Choice
	skip        []int
	outOfReach  bool
	seriesAre   Key
	hasPrefixes bool // the table writes its levels as L63
	seen        map[string]*content
}

// A Choice is the user's word on one column: by its header, or by its place from 1.
type Choice struct {
	Role   Role
	Header string
	Place  int
}

// ParseColumns reads --columns: role=header or role=number pairs, or the roles in their order
// with "-" for a column to skip.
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
		c, given := parseChoice(item, i+1)
		if !given {
			continue
		}
		placed := c.Header != "" || c.Place > 0
		repeated := slices.ContainsFunc(choices, func(o Choice) bool { return o.Role == c.Role })
		if !slices.Contains(roles, string(c.Role)) || !placed || repeated {
			return nil, fmt.Errorf("%s is not understood; allowed: ROLE=HEADER or ROLE=NUMBER, such as channel=Symbol,voltage=3, once for each of %s", show.Quote(item), strings.Join(roles, ", "))
		}
		choices = append(choices, c)
	}
	return choices, nil
}

func parseChoice(item string, place int) (c Choice, given bool) {
	role, header, named := strings.Cut(item, "=")
	c.Role, header = Role(strings.ToLower(strings.TrimSpace(role))), strings.TrimSpace(units.Fold(header))
	if !named {
		c.Place = place
		return c, c.Role != Skipped && c.Role != ""
	}
	c.Place, _ = strconv.Atoi(header)
	if c.Place < 1 {
		c.Header = header
	}
	return c, true
}

// prepared returns the schema for one read, with the choices that are about it.
func (s Schema) prepared(o Options) *Schema {
	s.seen, s.skip, s.outOfReach, s.seriesAre = map[string]*content{}, o.Skip, o.OutOfReach, o.SeriesAre
	s.Headings = append(slices.Clip(s.Headings), Heading{Role: Unit, Names: vocab.Unit})
	s.choices = slices.DeleteFunc(slices.Clone(o.Columns), func(c Choice) bool {
		return !s.has(c.Role) && c.Role != Skipped
	})
	if len(s.choices) == 1 && len(o.Columns) > 1 && s.choices[0].Role == Channel {
		s.choices = nil // they describe another file of the same command
	}
	return &s
}

func (s *Schema) of(role Role) Heading {
	if i := slices.IndexFunc(s.Headings, func(h Heading) bool { return h.Role == role }); i >= 0 {
		return s.Headings[i]
	}
	return Heading{}
}

func (s *Schema) has(role Role) bool        { return s.of(role).Role != "" }
func (s *Schema) needs(role Role) bool      { return slices.Contains(s.Needs, role) }
func (s *Schema) numeric(role Role) bool    { return s.of(role).numeric() }
func (s *Schema) unit(role Role) units.Unit { return s.of(role).Unit }
func (s *Schema) value() Role               { return s.Needs[0] }
func (s *Schema) reading() Role             { return s.Needs[len(s.Needs)-1] }
func (s *Schema) valueUnit() units.Unit     { return s.unit(s.value()) }

// mayNamePins reports whether this kind of table has names of gamma pins.
func (s *Schema) mayNamePins() bool { return s.has(Pin) }

// isValue reports whether a cell counts as a number in the value's column.
func (s *Schema) isValue(c *content) bool {
	return c.isNumber() || s.IsValueInColumn != nil && s.IsValueInColumn(c.text)
}

// sense counts the cells that are recognised as data, or failing that as headers.
func (s *Schema) sense(r Row) int {
	if data := r.count(isData); data > 0 {
		return data
	}
	return r.count(s.hasRole)
}

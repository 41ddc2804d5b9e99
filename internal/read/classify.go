package read

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file decides which rows of a table are targets.

func (s *sorter) classify() {
	for _, r := range s.Titles {
		if !railTitle().MatchString(r.Text()) {
			s.passed = append(s.passed, fmt.Sprintf("a title (line %d)", r.Line))
		}
	}
	role, plain := labelRole(s.Table), false
	for _, r := range s.Rows {
		name := labelText(s.Cell(r, role))
		l := labelled{Row: r, label: parseLabel(name), name: name}
		if r.Doubt != nil && l.kind == unknownRow {
			// With the columns in doubt, any cell may be the label.
			for _, cell := range r.Cells {
				if other := parseLabel(cell); other.kind != unknownRow && other.kind != weakGammaRow {
					l.label, l.name = other, labelText(cell)
					break
				}
			}
		}
		plain = plain || l.kind == gammaRow
		s.pinTable = s.pinTable || l.kind == otherRail || role == table.Channel && isNumber(s.Cell(r, table.Pin)) && !s.readable(r)
		s.rows = append(s.rows, l)
	}
	for i, r := range s.rows {
		switch {
		case r.kind == weakGammaRow && plain && !(r.family == "OUT" && s.readable(r.Row)):
			s.rows[i].kind = unknownRow
		case r.kind == weakGammaRow:
			s.rows[i].kind = gammaRow
		}
		if s.rows[i].kind == gammaRow && s.family == nil {
			s.family = &r.family
		}
	}
	if s.family == nil {
		s.adoptFamilies()
	}
}

// adoptFamilies takes numbered labels of the user's own, such as VG1 and VG2, as gamma labels if
// two or more have values. A row of the family that has none is then an error, and not skipped.
func (s *sorter) adoptFamilies() {
	valued := map[string]int{}
	for _, r := range s.rows {
		if m := numbered.FindStringSubmatch(squeeze(r.name)); m != nil && r.kind == unknownRow && m[1] != "" && s.readable(r.Row) {
			valued[m[1]]++
		}
	}
	maps.DeleteFunc(valued, func(_ string, rows int) bool { return rows < 2 })
	for i, r := range s.rows {
		if m := numbered.FindStringSubmatch(squeeze(r.name)); m != nil && r.kind == unknownRow && valued[m[1]] > 0 {
			number, _ := strconv.Atoi(m[2])
			s.rows[i].label = label{gammaRow, m[1], number, len(valued) > 1 || m[3] != ""}
			s.family = cmp.Or(s.family, &m[1])
		}
	}
	if s.family != nil && s.pinTable {
		first := s.rows[slices.IndexFunc(s.rows, func(r labelled) bool { return r.kind == gammaRow })].Row
		s.Guess(first, labelRole(s.Table), "No label is a known name of a gamma pin, so these were taken as the targets, from %s on: %s. Check that they are.",
			s.Where(first, labelRole(s.Table)), show.List(slices.Sorted(maps.Keys(valued)), 5))
	}
}

func (s *sorter) gammaRows() (gamma []labelled, err error) {
	first, last := -1, -1
	for i, r := range s.rows {
		if r.kind == gammaRow || r.kind == unknownRow && s.family == nil && s.readable(r.Row) {
			if last = i; first < 0 {
				first = i
			}
		}
	}
	if first >= 0 {
		s.firstLine = s.rows[first].Line
	}
	for i, r := range s.rows {
		take := r.kind == gammaRow
		if r.kind == unknownRow {
			if take, err = s.isGamma(i, i > first && i < last); err != nil {
				return nil, err
			}
		}
		switch {
		case take && !hasLabels(s.Table):
			r.name = "V" + strconv.Itoa(len(gamma)+1)
			fallthrough
		case take:
			s.Use(r.Row, labelRole(s.Table))
			gamma = append(gamma, r)
		case r.kind != supplyRow && r.kind != vcomRow:
			s.passOver(r)
			name := "a row"
			if parseLabel(r.name).kind != unknownRow || r.name != "" && len(r.name) <= 12 && r.Doubt == nil {
				name = r.name
			}
			s.passed = append(s.passed, fmt.Sprintf("%s (line %d)", name, r.Line))
		}
	}
	return gamma, nil
}

// passOver names the rule by which a row is no target. A row that fits none is left to be refused.
func (s *sorter) passOver(r labelled) {
	// A label that counts in another column, or decimals in none of the voltage's, is a row that has slid.
	cells := r.Cells
	if r.name == "" || r.Doubt != nil {
		cells = strings.FieldsFunc(r.Text(), func(c rune) bool { return strings.ContainsRune(" ;:|\t", c) || c == ',' && s.Mark() != units.Comma })
	}
	valued := slices.ContainsFunc([]table.Role{voltage, minimum, maximum}, func(role table.Role) bool { return !table.IsBlank(s.Cell(r.Row, role)) })
	stray := !valued && slices.ContainsFunc(cells, hasDecimals) && (r.Doubt == nil || r.name == "")
	slid := r.Cell(0) != r.name && !IsGammaLabel(r.name) && slices.ContainsFunc(cells, isNumber) && slices.ContainsFunc(cells, func(cell string) bool {
		kind := parseLabel(cell).kind
		return kind == gammaRow || stray && (kind == supplyRow || kind == vcomRow)
	})
	switch {
	case r.kind == otherRail:
		s.PassRow(r.Row, "known rail")
	case r.kind == unusedRow:
		s.PassRow(r.Row, "unused output")
	case r.kind == controlRow:
		s.PassRow(r.Row, "control register")
	case slid && stray && isNumber(cells[0]) && !strings.HasSuffix(cells[0], "."):
	case s.IsRemark(r.Row):
		s.PassRemark(r.Row)
	case slid:
	case s.pinTable && !stray && (r.name != "" || !valued) && !isNumber(r.name), s.pinTable && !stray && !valued:
		s.PassRow(r.Row, "another pin")
	case !s.Headed && r.Line < s.firstLine && (r.Cell(0) != "" && len(strings.Fields(r.Text())) > 2 || !slices.ContainsFunc(r.Cells, hasDecimals)) && !table.NearNumber(r.Cell(0)):
		s.PassRow(r.Row, "title")
	case r.name != "" && !table.NearNumber(r.name) || r.Doubt != nil && !table.NearNumber(r.Cell(0)):
		s.GuessRow(r.Row, "%s on %s has a number but no target, and was passed over. Correct it if it is a gamma row, or else start the line with #.",
			show.Quote(r.Text()), s.Where(r.Row, ""))
	}
}

func hasDecimals(cell string) bool {
	q, ok := units.Parse(cell)
	return ok && q.Unit == units.Unit{} && strings.ContainsAny(cell, ".,")
}

var failedNumber = lazy.Regexp(`(?i)^([-+.,#=?]|[-+]?\d\S*$|\S*\d[.,]\d\S*$|nan$|inf)`)

// isGamma decides on a row whose label is not recognised. A gamma row must never be skipped,
// so a row that may be one is either taken, which checks its value, or refused.
func (s *sorter) isGamma(i int, inside bool) (bool, error) {
	r := s.rows[i]
	cell, readable := s.Cell(r.Row, voltage), s.readable(r.Row)
	if !readable && s.IsNote(r.Row) && (!inside || hasLabels(s.Table)) {
		return false, nil
	}
	if !hasLabels(s.Table) {
		if !readable && !inside && s.firstLine > 0 && (r.Line > s.firstLine || s.Headed) && s.IsRemark(r.Row) && !strings.Contains(r.Text(), " ") && !table.IsBlank(cell) {
			s.GuessRow(r.Row, "%s on %s is no number, and was passed over. Correct it if it is a target, or else start the line with #.", show.Quote(r.Text()), s.Where(r.Row, voltage))
		}
		return readable || inside || cell != "" && (table.IsBlank(cell) || failedNumber().MatchString(cell)) ||
			len(r.Cells) > 1 && isNumber(r.Cells[0]) && slices.ContainsFunc(r.Cells[1:], isNumber), nil
	}
	if s.family == nil {
		return s.isOwnGamma(r, readable), nil
	}
	slip := resembles(r.name, *s.family)
	if !readable {
		slip = slip || *s.family == "" && failedNumber().MatchString(r.name) && !strings.ContainsFunc(r.name, unicode.IsLetter)
		return slip && strings.ContainsAny(r.name, "0123456789") && (len(r.name) < 16 && (cell != "" || !s.IsRemark(r.Row) || len(r.name) < 9) || cell != "") ||
			!s.pinTable && r.Doubt == nil && (inside && cell != "" || failedNumber().MatchString(cell) && s.Headed), nil
	}
	if r.Doubt != nil && !inside && !slip && s.IsRemark(r.Row) {
		return false, nil
	}
	if r.name != "" && !s.pinTable && !railLike().MatchString(squeeze(r.name)) && (s.Headed || inside || slip || !strings.Contains(r.name, " ")) {
		s.guessTarget(r)
		return true, nil
	}
	beside, between := s.neighbours(i)
	if slip || between || beside && r.name == "" || beside && strings.Contains(strings.ToLower(r.Text()), "gamma") {
		return false, s.Errorf(r.Row, "%s, with %s, may or may not be a gamma row; label it like the others, or delete the row", show.Quote(r.name), show.Quote(cell))
	}
	if beside || !s.pinTable || r.name == "" || s.mayBeMistyped(r) {
		s.GuessRow(r.Row, "%s on %s has a value, but is no gamma label and was passed over. Label it like the others if it is a target.",
			show.Quote(r.name), s.Where(r.Row, labelRole(s.Table)))
	}
	return false, nil
}

// mayBeMistyped reports whether a row of a pin table is one slip away from a row that counts.
func (s *sorter) mayBeMistyped(r labelled) bool {
	name, family := squeeze(r.name), *s.family
	if family != "" && strings.ContainsAny(name, "0123456789") && len(name) <= len(family)+3 || strings.HasPrefix(name, family) && len(name) <= len(family)+1 {
		return true
	}
	_, err := s.peek(r, voltage)
	return err == nil && (resembles(name, "AVDD") || resembles(name, "VCOM")) || strings.Contains(strings.ToLower(r.Text()), "gamma")
}

// isOwnGamma decides where all labels are the user's own, so that any row may be a gamma row.
func (s *sorter) isOwnGamma(r labelled, readable bool) bool {
	switch cell := s.Cell(r.Row, voltage); {
	case readable:
		return true
	case s.IsRemark(r.Row) && cell == "" && (isSectionHeading(r.Row) || r.name == ""):
		return false
	case !s.Headed && r.Line < s.firstLine && !failedNumber().MatchString(cell) && !table.NearNumber(cell) && (cell == "" || !table.IsBlank(cell)) && !s.sharesWord(r):
		return false // a title, or a header that is not known
	case s.pinTable:
		s.GuessRow(r.Row, "%s on %s has no voltage, and was passed over. Fill it in if it is a target, or else start the line with #.", show.Quote(r.name), s.Where(r.Row, ""))
		return false
	}
	return true
}

// sharesWord reports whether a label has a word of the first gamma rows' labels, as "mid pos" has of "black pos".
func (s *sorter) sharesWord(r labelled) bool {
	own := strings.Fields(r.name[:min(len(r.name), 64)])
	return slices.ContainsFunc(s.rows[:min(len(s.rows), 32)], func(other labelled) bool {
		return other.Line >= s.firstLine && slices.ContainsFunc(strings.Fields(other.name[:min(len(other.name), 64)]), func(word string) bool { return slices.Contains(own, word) })
	})
}

// neighbours reports whether a row lies next to a gamma row, and whether it lies between two,
// in place and in value.
func (s *sorter) neighbours(i int) (beside, between bool) {
	own, err := s.peek(s.rows[i], voltage)
	product, found := 1.0, 0
	for _, k := range []int{i - 1, i + 1} {
		if k >= 0 && k < len(s.rows) && s.rows[k].kind == gammaRow {
			other, _ := s.peek(s.rows[k], voltage)
			product, found = product*(other-own), found+1
		}
	}
	return found > 0, err == nil && found == 2 && product <= 0
}

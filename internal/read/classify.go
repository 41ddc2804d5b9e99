package read

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file decides which rows of a table are targets.

func (s *sorter) classify() error {
	if err := refuseStray(s.Table, "a gamma row"); err != nil {
		return err
	}
	for _, r := range s.Titles {
		if !railTitle.MatchString(r.Text()) {
			s.passed = append(s.passed, fmt.Sprintf("a title (line %d)", r.Line))
		}
	}
	role, plain := labelRole(s.Table), false
	for _, r := range s.Rows {
		name := labelText(s.Cell(r, role))
		l := labelled{r, parseLabel(name), name}
		if r.Doubt != "" && l.kind == unknownRow {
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
	return nil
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
		s.warn("No label is a known name of a gamma pin, so these were taken as the targets: %s. Check that they are.",
			show.List(slices.Sorted(maps.Keys(valued)), 5))
	}
}

// isProse tells a sentence that mentions a label and a number from a row of data.
func isProse(r table.Row) bool {
	first, _, _ := strings.Cut(r.Text(), " ")
	return !isNumber(first) && !slices.ContainsFunc(r.Cells, func(cell string) bool { return isGammaLabel(cell) && strings.HasPrefix(r.Text(), cell) })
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
			gamma = append(gamma, r)
		case r.kind != supplyRow && r.kind != vcomRow:
			name := "a row"
			if parseLabel(r.name).kind != unknownRow || r.name != "" && len(r.name) <= 12 && r.Doubt == "" {
				name = r.name
			}
			s.passed = append(s.passed, fmt.Sprintf("%s (line %d)", name, r.Line))
		}
	}
	return gamma, nil
}

var failedNumber = regexp.MustCompile(`(?i)^([-+.,#=?]|[-+]?\d\S*$|\S*\d[.,]\d\S*$|nan$|inf)`)

// isGamma decides on a row whose label is not recognised. A gamma row must never be skipped,
// so a row that may be one is either taken, which checks its value, or refused.
func (s *sorter) isGamma(i int, inside bool) (bool, error) {
	r := s.rows[i]
	cell, readable := s.Cell(r.Row, voltage), s.readable(r.Row)
	if !hasLabels(s.Table) {
		return readable || inside || cell != "" && (isBlank(cell) || failedNumber.MatchString(cell)) ||
			len(r.Cells) > 1 && isNumber(r.Cells[0]) && slices.ContainsFunc(r.Cells[1:], isNumber), nil
	}
	if s.family == nil { // labels of the user's own
		title := cell == "" && (r.name == "" || strings.Contains(r.name, " ")) || !s.Headed && !inside && !failedNumber.MatchString(cell) && i == 0
		return readable || !title && !s.pinTable, nil
	}
	slip := resembles(r.name, *s.family)
	if !readable {
		slip = slip || *s.family == "" && failedNumber.MatchString(r.name) && !strings.ContainsFunc(r.name, unicode.IsLetter)
		return slip && strings.ContainsAny(r.name, "0123456789") && (len(r.name) < 16 || cell != "") ||
			!s.pinTable && r.Doubt == "" && (inside && cell != "" || failedNumber.MatchString(cell) && s.Headed), nil
	}
	if r.Doubt != "" && !inside && !slip && !s.readable(table.Row{Cells: r.Cells[:min(len(r.Cells), 2)]}) {
		return false, nil
	}
	if r.name != "" && !s.pinTable && !railLike.MatchString(squeeze(r.name)) && (s.Headed || inside || slip || !strings.Contains(r.name, " ")) {
		s.warn("%s on line %d is not like the other labels, but was taken as a target. Delete the row if it is none.", show.Quote(r.name), r.Line)
		return true, nil
	}
	beside, between := s.neighbours(i)
	if slip || between || beside && r.name == "" || beside && strings.Contains(strings.ToLower(r.Text()), "gamma") {
		return false, s.Errorf(r.Row, "%s, with %s, may or may not be a gamma row; label it like the others, or delete the row", show.Quote(r.name), show.Quote(cell))
	}
	if beside || !s.pinTable {
		s.warn("%s on line %d has a value, but is no gamma label and was passed over. Label it like the others if it is a target.", show.Quote(r.name), r.Line)
	}
	return false, nil
}

// neighbours reports whether a row lies next to a gamma row, and whether it lies between two,
// in place and in value.
func (s *sorter) neighbours(i int) (beside, between bool) {
	own, err := s.volts(s.rows[i], voltage)
	product, found := 1.0, 0
	for _, k := range []int{i - 1, i + 1} {
		if k >= 0 && k < len(s.rows) && s.rows[k].kind == gammaRow {
			other, _ := s.volts(s.rows[k], voltage)
			product, found = product*(other-own), found+1
		}
	}
	return found > 0, err == nil && found == 2 && product <= 0
}

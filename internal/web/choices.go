package web

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file has what the user says of one file's rows and columns.

func hasTable(role project.Role) bool {
	return role != project.ConditionsFile && role != project.PartFile
}

// fileChoices are stored with the session. Their slices are shared between its copies, and never changed in place.
type fileChoices struct {
	Skip []int
	// Columns are in the order of choosing. A later choice of a role covers an earlier one and does
	// not erase it, as the arrow keys choose each role on their way through a list.
	Columns   []columnChoice
	SeriesAre table.Key
}

type columnChoice struct {
	Place int
	Role  table.Role
}

const mostChoices, longestRole = 1000, 40

func (c fileChoices) valid() bool {
	badLine := func(line int) bool { return line < 1 }
	badColumn := func(o columnChoice) bool { return o.Place < 1 || o.Role == "" || len(o.Role) > longestRole }
	fits := len(c.Skip)+len(c.Columns) <= mostChoices && has(seriesChoices, string(c.SeriesAre))
	return fits && !slices.ContainsFunc(c.Skip, badLine) && !slices.ContainsFunc(c.Columns, badColumn)
}

// covers reports whether two columns cannot both have their roles. A table has voltages or codes.
func (c columnChoice) covers(earlier columnChoice) bool {
	values := []table.Role{project.VoltageRole, project.CodeRole}
	if slices.Contains(values, c.Role) {
		return slices.Contains(values, earlier.Role)
	}
	return c.Role == earlier.Role && c.Role != table.Skipped && c.Role != table.Unit
}

func (c fileChoices) inForce() project.Choices {
	chosen := project.Choices{Skip: c.Skip, SeriesAre: c.SeriesAre}
	for i, column := range c.Columns {
		if !slices.ContainsFunc(c.Columns[i+1:], func(later columnChoice) bool { return later.covers(column) }) {
			chosen.Columns = append(chosen.Columns, table.Choice{Role: column.Role, Place: column.Place})
		}
	}
	slices.SortFunc(chosen.Columns, func(a, b table.Choice) int { return a.Place - b.Place })
	return chosen
}

func (c fileChoices) withLine(line int, skipped bool) fileChoices {
	c.Skip = slices.DeleteFunc(slices.Clone(c.Skip), func(o int) bool { return o == line })
	if skipped {
		c.Skip = append(c.Skip, line)
		slices.Sort(c.Skip)
	}
	return c
}

// withColumn leaves a column to the reader if the role is empty.
func (c fileChoices) withColumn(place int, role table.Role) fileChoices {
	c.Columns = slices.DeleteFunc(slices.Clone(c.Columns), func(o columnChoice) bool { return o.Place == place })
	if role != "" {
		c.Columns = append(c.Columns, columnChoice{place, role})
	}
	return c
}

func (s *session) projectChoices() map[project.Role]project.Choices {
	all := map[project.Role]project.Choices{}
	for role, c := range s.Choices {
		all[role] = c.inForce()
	}
	return all
}

// choiceKey names a line or a column of the file with a role.
func choiceKey(role project.Role, number int) string { return fmt.Sprint(role, ":", number) }

// choose skips a line, gives a column its role, or says what the series are. An empty value takes that back.
func (s *session) choose(a action, notify func(error)) error {
	name, text, _ := strings.Cut(a.Key, ":")
	role := project.Role(name)
	number, err := strconv.Atoi(text)
	if err != nil || s.file(role) == nil {
		return errors.New("that file is gone")
	}
	c := s.Choices[role]
	switch a.Do {
	case "skip":
		c = c.withLine(number, a.Value != "")
	case "series":
		c.SeriesAre = table.Key(a.Value)
	default:
		c = c.withColumn(number, table.Role(a.Value))
	}
	s.Choices = with(s.Choices, role, c)
	if c.inForce().IsZero() {
		delete(s.Choices, role)
	}
	if givesTargets := role == project.OwnFile || role == project.OtherTargets; givesTargets && s.Rows != nil {
		s.Rows = nil // they would cover the new reading
		notify(errors.New("your edits of the table were taken back, as its file is read anew; Undo brings them back"))
	}
	return nil
}

// forgetChoices is for a file whose lines and columns may no longer be those that were chosen.
func (s *session) forgetChoices(role project.Role, notify func(error)) {
	if _, chosen := s.Choices[role]; chosen {
		delete(s.Choices, role)
		name := s.file(role).Name
		notify(fmt.Errorf("your choices of rows and columns in %s were taken back; Undo brings them back", name))
	}
}

// forgetSheetChoices is for a change of the sheet.
func (s *session) forgetSheetChoices(notify func(error)) {
	for _, role := range slices.Sorted(maps.Keys(s.Choices)) {
		if isWorkbook(s.file(role)) {
			s.forgetChoices(role, notify)
		}
	}
}

// isCorrection reports whether a text is a file's, but for one line at most.
func isCorrection(f *project.Loaded, text []byte) bool {
	if f == nil {
		return false
	}
	lines := func(data []byte) []string {
		return strings.Split(string(bytes.TrimRight(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), "\n")), "\n")
	}
	was, now := lines(f.Data), lines(text)
	if len(was) != len(now) {
		return false
	}
	changed := 0
	for i := range was {
		if was[i] != now[i] {
			changed++
		}
	}
	return changed <= 1
}

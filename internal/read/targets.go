package read

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/table"
)

const (
	voltage   table.Role = "voltage"
	current   table.Role = "current_ma"
	tolerance table.Role = "tolerance_mv"
	minimum   table.Role = "min"
	maximum   table.Role = "max"
)

var targetsSchema = table.Schema{
	What: "a table of target voltages", Example: "channel,voltage",
	Headings: []table.Heading{
		channelHeading,
		{Role: voltage, Names: strings.Fields("voltage target typ typical v mv volt volts value nominal nom targetvoltage " +
			"gammavoltage typvoltage typicalvoltage typvalue typicalvalue 电压 電圧 電壓 전압 典型值 典型 標準")},
		currentHeading,
		{Role: tolerance, Names: strings.Fields("tolerance tol")},
		{Role: minimum, Names: strings.Fields("min minimum minvalue minvoltage 最小值 最小")},
		{Role: maximum, Names: strings.Fields("max maximum maxvalue maxvoltage 最大值 最大")},
		{Role: table.Unit, Names: strings.Fields("unit units 单位 単位 單位 단위")},
		pinHeading,
	},
	Needs: []table.Role{voltage}, IsLabel: isGammaLabel, IsValue: isVoltage, Fractions: true,
}

// Known holds the values given as options. They outrank the file's rows.
type Known struct{ SupplyV, VCOMV *float64 }

// A sorter tells the gamma rows of a table from the others.
type sorter struct {
	voltmeter
	rows     []labelled
	result   design.Table
	passed   []string
	family   *string // of the first gamma label; nil if no label is recognised
	pinTable bool    // it lists other pins or rails too
}

// Targets reads a table of target voltages.
func Targets(f table.Source, o table.Options, known Known) (design.Table, error) {
	t, err := table.Read(f, targetsSchema, o)
	if err != nil {
		return design.Table{}, err
	}
	if heading := strings.ToLower(t.Heading(voltage)); slices.Contains(codeHeading.Names, heading) && o.Columns == nil {
		return design.Table{}, fmt.Errorf("%s: this table holds a %s for each channel, not voltages; `tapgen check` reads it", t.Name, heading)
	}
	s := &sorter{voltmeter: voltmeter{t, known.SupplyV}, result: design.Table{Name: t.Name}}
	if err := s.classify(); err != nil {
		return design.Table{}, err
	}
	if err := s.readRails(known); err != nil {
		return design.Table{}, err
	}
	gamma, err := s.gammaRows()
	if err != nil {
		return design.Table{}, err
	}
	lines := lineList(gamma)
	if err := byChannel(t, gamma); err != nil {
		return design.Table{}, err
	}
	for _, r := range gamma {
		target, err := s.target(r)
		if err != nil {
			return design.Table{}, err
		}
		s.result.Targets = append(s.result.Targets, target)
	}
	s.report(gamma, lines)
	return s.result, s.checkPlausible(gamma)
}

func (s *sorter) warn(format string, args ...any) {
	const most = 20
	if len(s.result.Warnings) < most {
		s.result.Warnings = append(s.result.Warnings, say.Sprintf(format, args...))
	}
}

var mentionsSupply = regexp.MustCompile(`(?i)\b(AVDD|VDDA|VDA)\b`)

// report says which rows were used for what.
func (s *sorter) report(gamma []labelled, lines string) {
	notes := []string{fmt.Sprintf("%s from %s.", show.Count(len(gamma), "target"), lines)}
	s.result.Notes = slices.Concat(notes, s.result.Notes, s.Notes)
	if s.passed != nil {
		s.result.Notes = append(s.result.Notes, "Rows passed over: "+show.List(s.passed, 60)+".")
	}
	top := 0.0
	for i, t := range s.result.Targets {
		if top = max(top, t.Volts); gamma[i].kind == gammaRow && !gamma[i].byRow && gamma[i].family != *s.family {
			s.warn("%s on line %d is not like the other labels, but was taken as a target. Delete the row if it is none.", show.Quote(t.Label), t.Line)
		}
	}
	if s.supplyV != nil {
		return
	}
	for _, r := range s.rows {
		if squeeze(r.name) == "VDD" {
			if volts, err := s.volts(r, voltage); err == nil && volts >= top {
				s.warn("VDD = %s V on line %d was not taken as the analog supply. If it is that, give {vdd} or name the row AVDD.", show.Number(volts), r.Line)
			}
		}
	}
	for _, r := range slices.Concat(s.Titles, s.Rows) {
		if mentionsSupply.MatchString(r.Text()) {
			s.warn("Line %d names the analog supply, but gives no value that could be read, so the default was used. Give {vdd}.", r.Line)
			return
		}
	}
}

// checkPlausible refuses tables that can only be in the wrong unit.
func (s *sorter) checkPlausible(gamma []labelled) error {
	const leastTopV = 0.1
	if len(gamma) > 1 && !slices.ContainsFunc(s.result.Targets, func(t design.Target) bool { return t.Volts < 0 || t.Volts >= leastTopV }) {
		return s.Errorf(gamma[0].Row, "every target is under %g V, such as %s; check the unit and the decimal mark", leastTopV, show.Quote(s.Cell(gamma[0].Row, voltage)))
	}
	inMV := func(r labelled) bool { return strings.EqualFold(s.Cell(r.Row, table.Unit), "mV") }
	if i := slices.IndexFunc(gamma, func(r labelled) bool { return isBlank(s.Cell(r.Row, table.Unit)) }); i >= 0 && slices.ContainsFunc(gamma, inMV) {
		return s.Errorf(gamma[i].Row, "%s has no unit, while other rows are in mV; fill it in", gamma[i].name)
	}
	return nil
}

// lineList names the lines of rows that are in the order of the file: "lines 7–11, 13".
func lineList(rows []labelled) string {
	var lines []int
	for _, r := range rows {
		lines = append(lines, r.Line)
	}
	if lines = slices.Compact(lines); len(lines) == 1 {
		return "line " + show.Runs(lines)
	}
	return "lines " + show.Runs(lines)
}

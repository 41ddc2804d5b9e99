package input

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/show"
	"github.com/tapgen/tapgen/internal/table"
	"github.com/tapgen/tapgen/internal/units"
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
func Targets(f File, o table.Options, known Known) (design.Table, error) {
	t, err := table.Read(f.Name, f.Data, targetsSchema, o)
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

// railTitle matches a title line that states a rail and nothing else, such as "AVDD = 10 V".
var railTitle = regexp.MustCompile(`(?i)^(AVDD|VDDA|VDA|VCOM) ?[=:]? ?([+-]?\d[\d.,]* ?(?:m?V)?)$`)

func (s *sorter) classify() error {
	role := table.Channel
	if !s.Has(role) {
		role = table.Pin
	}
	for _, r := range s.Titles {
		if slices.ContainsFunc(r.Cells, isNumber) && slices.ContainsFunc(r.Cells, isGammaLabel) && !isProse(r) {
			return s.Errorf(r, "%s looks like a gamma row, but is outside the table; move it under the header", show.Quote(r.Text()))
		}
		if !railTitle.MatchString(r.Text()) {
			s.passed = append(s.passed, fmt.Sprintf("a title (line %d)", r.Line))
		}
	}
	plain := false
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
	return nil
}

// isProse tells a sentence that mentions a label and a number from a row of data.
func isProse(r table.Row) bool {
	first, _, _ := strings.Cut(r.Text(), " ")
	return !isNumber(first) && !slices.ContainsFunc(r.Cells, func(cell string) bool { return isGammaLabel(cell) && strings.HasPrefix(r.Text(), cell) })
}

// readRails reads the supply first, since other values may be relative to it.
func (s *sorter) readRails(known Known) (err error) {
	if s.result.SupplyV, err = s.rail(supplyRow, "the supply", "--vdd", known.SupplyV); err != nil {
		return err
	}
	if s.supplyV == nil {
		s.supplyV = s.result.SupplyV
	}
	s.result.VCOMV, err = s.rail(vcomRow, "VCOM", "--vcom", known.VCOMV)
	return err
}

func (s *sorter) rail(of kind, what, flag string, given *float64) (*float64, error) {
	var value *float64
	var used []labelled
	use := func(r labelled, blank bool, read func() (float64, error)) error {
		if given != nil || blank {
			why := "no value"
			if given != nil {
				why = flag + " or the saved design comes first"
			}
			s.passed = append(s.passed, fmt.Sprintf("%s (line %d: %s)", r.name, r.Line, why))
			return nil
		}
		volts, err := read()
		if err != nil {
			return fmt.Errorf("%w (or give %s)", err, flag)
		}
		if value != nil && *value != volts {
			return s.Errorf(r.Row, "%s is %s V here but %s V on line %d; correct one, or choose with %s",
				r.name, show.Number(volts), show.Number(*value), used[0].Line, flag)
		}
		value, used = &volts, append(used, r)
		return nil
	}
	for _, r := range s.Titles {
		if m := railTitle.FindStringSubmatch(r.Text()); m != nil && parseLabel(m[1]).kind == of {
			if err := use(labelled{Row: r, name: m[1]}, false, func() (float64, error) { return s.titleVolts(r, m[2]) }); err != nil {
				return nil, err
			}
		}
	}
	for _, r := range s.rows {
		if r.kind == of {
			if err := use(r, r.Doubt == "" && isBlank(s.Cell(r.Row, voltage)), func() (float64, error) { return s.volts(r, voltage) }); err != nil {
				return nil, err
			}
		}
	}
	if value != nil {
		note := fmt.Sprintf("%s = %s V was used as %s (%s).", used[0].name, show.Number(*value), what, lineList(used))
		if of == supplyRow && !isBlank(s.Cell(used[0].Row, minimum)) {
			note += " Its Min and Max were not: give your supply's tolerance with --vdd-tol."
		}
		s.result.Notes = append(s.result.Notes, note)
	}
	return value, nil
}

func (s *sorter) titleVolts(r table.Row, text string) (float64, error) {
	volts, err := s.parse(text, units.Volt)
	if err != nil {
		return 0, s.Errorf(r, "%s: %v", show.Quote(r.Text()), err)
	}
	return volts, nil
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
		case take && !s.Has(table.Channel) && !s.Has(table.Pin):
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
	if !s.Has(table.Channel) && !s.Has(table.Pin) {
		return readable || inside || cell != "" && (isBlank(cell) || failedNumber.MatchString(cell)) ||
			len(r.Cells) > 1 && isNumber(r.Cells[0]) && slices.ContainsFunc(r.Cells[1:], isNumber), nil
	}
	if s.family == nil { // labels of the user's own
		title := cell == "" && (r.name == "" || strings.Contains(r.name, " ")) || !s.Headed && !inside && !failedNumber.MatchString(cell) && i == 0
		return readable || !title && !s.pinTable, nil
	}
	slip := resembles(r.name, *s.family)
	if !readable {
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

func (s *sorter) warn(format string, args ...any) {
	const most = 20
	if len(s.result.Warnings) < most {
		s.result.Warnings = append(s.result.Warnings, fmt.Sprintf(format, args...))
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
				s.warn("VDD = %s V on line %d was not taken as the analog supply. If it is that, give --vdd or name the row AVDD.", show.Number(volts), r.Line)
			}
		}
	}
	for _, r := range slices.Concat(s.Titles, s.Rows) {
		if mentionsSupply.MatchString(r.Text()) {
			s.warn("Line %d names the analog supply, but gives no value that could be read, so the default was used. Give --vdd.", r.Line)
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

package read

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
)

const (
	code table.Role = "code"
	chip table.Role = "chip"
	// supplyV is the voltage column of tapgen's own CSV. Only its AVDD row counts here.
	supplyV table.Role = "supply_v"
)

var (
	codeHeading    = table.Heading{Role: code, Names: strings.Fields("code tap tappoint tp dac daccode data hex codehex hexcode")}
	settingsSchema = table.Schema{
		What: "a table of taps or codes", Example: "channel,tap",
		Headings: []table.Heading{channelHeading, codeHeading, {Role: chip, Names: []string{"chip"}}, {Role: supplyV, Names: []string{"voltage"}}, pinHeading, currentHeading},
		Needs:    []table.Role{code}, IsLabel: isGammaLabel, IsValue: hexCode.MatchString,
	}
	hexCode     = regexp.MustCompile(`^(?i:0x([0-9a-f]{1,7})|([0-9][0-9a-f]{0,6})h)$`)
	decimalCode = regexp.MustCompile(`^([+-]?\d{1,9})(?:[.,]0{0,2})?$`)
)

// Settings reads a table of taps or codes.
func Settings(f table.Source, o table.Options) (design.Settings, error) {
	t, err := table.Read(f, settingsSchema, o)
	if err != nil {
		return design.Settings{}, err
	}
	heading := strings.ToLower(t.Heading(code))
	if o.Columns == nil && t.HeaderUnit(code) != (units.Unit{}) {
		return design.Settings{}, t.Errorf(t.Rows[0], "this table holds voltages, not taps or codes; `tapgen solve` reads it, and so does {targets}")
	}
	s := design.Settings{Name: t.Name, Notes: t.Notes}
	if err := refuseStray(t, "a setting"); err != nil {
		return s, err
	}
	var gamma, vcom []labelled
	var passed []int
	for _, r := range t.Titles {
		passed = append(passed, r.Line)
	}
	for _, r := range t.Rows {
		name := labelText(t.Cell(r, labelRole(t)))
		l, cell := labelled{r, parseLabel(name), name}, t.Cell(r, code)
		noCode := cell == "" && (l.kind == unknownRow || l.kind == vcomRow) && t.Cell(r, chip) == ""
		heading := !t.Headed && gamma == nil && vcom == nil && l.kind == unknownRow && !strings.ContainsAny(cell, "0123456789")
		switch {
		case noCode || heading || l.kind == controlRow:
			passed = append(passed, r.Line)
		case l.kind == vcomRow:
			vcom = append(vcom, l)
		case l.kind != supplyRow:
			gamma = append(gamma, l)
		case cell != "" || s.SupplyV != nil || !t.Has(supplyV):
			return s, t.Errorf(r, "%s is no output; give the supply with {vdd}, and delete the row", name)
		default:
			volts, err := t.Number(r, supplyV, units.Volt, units.Volt)
			if err != nil {
				return s, err
			}
			s.SupplyV = &volts
		}
	}
	if !t.Has(chip) {
		if err := byChannel(t, gamma); err != nil {
			return s, err
		}
	}
	for i, r := range append(gamma, vcom...) {
		if !hasLabels(t) {
			r.name = "V" + strconv.Itoa(i+1)
		}
		setting, err := readSetting(t, r, strings.Contains(heading, "hex"))
		if err != nil {
			return s, err
		}
		s.Outputs = append(s.Outputs, setting)
	}
	if passed != nil {
		s.Notes = append(s.Notes, "Passed over, as they hold no setting, by line: "+show.Runs(passed)+".")
	}
	return s, nil
}

func readSetting(t *table.Table, r labelled, allHex bool) (s design.Setting, err error) {
	s = design.Setting{Label: r.name, Line: r.Line, Unused: r.kind == unusedRow}
	if err := t.Trust(r.Row); err != nil {
		return s, err
	}
	if pin := t.Cell(r.Row, table.Pin); !isNumber(pin) && t.Has(table.Channel) {
		s.Pin = labelText(pin)
	}
	cell := t.Cell(r.Row, code)
	var ok bool
	if s.Code, ok = parseCode(cell, allHex); !ok {
		return s, t.Errorf(r.Row, "%s has %s, which is not a whole number; allowed: decimal such as 396, or hex such as 0x18C", r.name, show.Quote(cell))
	}
	if cell := t.Cell(r.Row, chip); cell != "" {
		if s.Chip, ok = parseCode(cell, false); !ok {
			return s, t.Errorf(r.Row, "%s is on chip %s; allowed: 0, 1", r.name, show.Quote(cell))
		}
	}
	s.CurrentMA, err = currentOf(t, r.Row)
	return s, err
}

func parseCode(cell string, hex bool) (int, bool) {
	base := 10
	if m := hexCode.FindStringSubmatch(cell); m != nil {
		cell, base = m[1]+m[2], 16
	} else if hex {
		base = 16
	} else if m := decimalCode.FindStringSubmatch(cell); m != nil {
		cell = m[1]
	} else if exact, err := strconv.ParseFloat(cell, 64); err == nil && strings.Contains(strings.ToLower(cell), "e+") { // 1E2 may be hex
		cell = strconv.FormatFloat(exact, 'f', -1, 64)
	}
	n, err := strconv.ParseInt(cell, base, 64)
	return int(n), err == nil && n >= math.MinInt32 && n <= math.MaxInt32
}

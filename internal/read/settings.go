package read

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
)

const (
	code        table.Role = "code"
	chip        table.Role = "chip"
	register    table.Role = "register"
	fingerprint table.Role = "fingerprint"
	// A table of settings may give each output's voltage: as it is, or as it was wanted.
	outputV table.Role = "output_v"
	wantedV table.Role = "supply_v" // the AVDD row has the supply there
)

var (
	codeHeading    = table.Heading{Role: code, Unit: units.Decimal, Names: strings.Fields("code tap taps codes tappoint tp dac daccode data hex dec decimal hexcode")}
	settingsSchema = table.Schema{
		What: "a table of taps or codes", Row: "a setting", Example: "channel,tap",
		Headings: []table.Heading{
			channelHeading, codeHeading,
			{Role: chip, Unit: units.Decimal, Names: []string{"chip"}},
			{Role: wantedV, Unit: units.Volt, Names: strings.Fields("voltage v mv volts 电压 電圧 電壓 전압")},
			{Role: outputV, Unit: units.Volt, Names: strings.Fields("outputv outputmv outputvoltage vout")},
			{Role: register, Names: strings.Fields("register reg registeraddress regaddr address addr")},
			{Role: fingerprint, Names: []string{"fingerprint"}},
			pinHeading, currentHeading,
		},
		Beside: strings.Fields("tolerancemv target targetv targetmv targetvoltage targetvoltagev"),
		Needs:  []table.Role{code}, IsLabel: IsGammaLabel,
	}
	unusedMark = lazy.Regexp(`(?i)(^|[ (]+)(unused|not used|spare|NC|N/C)\)?$`)
)

// A settingsReader has the part and the references that were given in its Options.
type settingsReader struct {
	*table.Table
	given  design.Options
	result design.Settings
	rows   []labelled // of each of the result's outputs
}

// Settings reads a table of taps or codes for given.Part, and holds what it says of its references
// against the given ones.
func Settings(f table.Source, o table.Options, given design.Options) (design.Settings, error) {
	s := &settingsReader{given: given}
	report, err := table.Read(f, settingsSchema, o, func(t *table.Table) error {
		s.Table = t
		return s.read()
	})
	if headers := lacking(err); slices.ContainsFunc(headers, func(h string) bool { return strings.Contains(strings.ToLower(h), "(v)") }) {
		err = replaceCause(err, "this table holds voltages, not taps or codes; `tapgen solve` reads it, and so does {targets}")
	}
	s.result.Name, s.result.Notes, s.result.Warnings = report.Name, report.Notes, report.Warnings
	return s.result, err
}

func (s *settingsReader) read() error {
	if unit := s.HeaderUnit(code); unit.Like(units.Volt) {
		return s.Errorf(s.Rows[0], "this table holds voltages, not taps or codes; `tapgen solve` reads it, and so does {targets}")
	}
	gamma, vcom, stating, err := s.sort()
	if err != nil {
		return err
	}
	if !s.Has(chip) {
		if err := byChannel(s.Table, gamma); err != nil {
			return err
		}
	}
	warnOddLabels(s.Table, gamma)
	s.rows = append(gamma, vcom...)
	for i, r := range s.rows {
		if !hasLabels(s.Table) {
			s.rows[i].name = "V" + strconv.Itoa(i+1)
		}
		setting, err := s.setting(s.rows[i])
		if err != nil {
			return err
		}
		setting.Unused = r.kind == unusedRow || r.unused
		s.result.Outputs = append(s.result.Outputs, setting)
	}
	if err := s.findPins(len(gamma)); err != nil {
		return err
	}
	return s.readConditions(append(s.Outside(), stating...))
}

// maxSettings is far more than any part has outputs.
const maxSettings = 1000

// sort tells the settings from the rows that may state a condition, and passes over the rest.
func (s *settingsReader) sort() (gamma, vcom []labelled, stating []table.Row, err error) {
	var passed []int
	for i, r := range s.Rows {
		l, cell := s.label(r), s.Cell(r, code)
		leading := !s.Headed && gamma == nil && vcom == nil && l.kind == unknownRow
		switch first, _, _ := strings.Cut(r.Text(), " "); {
		case statesCondition(l.name) || statesCondition(first) && l.kind != gammaRow:
			if values := slices.DeleteFunc(slices.Clone(r.Cells), func(c string) bool { return !isNumber(c) }); len(values) == 1 && conditionName().FindString(l.name) == l.name && l.name != "" {
				r.Cells = []string{l.name, values[0]} // in whichever order the columns are
			}
			stating = append(stating, r)
			continue
		case l.kind == controlRow:
			s.PassRow(r, "control register")
		case unusedMark().FindString(cell) == cell && cell != "" && hasLabels(s.Table):
			s.PassRow(r, "unused output")
		case l.kind == vcomRow && cell == "" && s.Cell(r, wantedV) == "" && s.IsRemark(r):
			s.GuessRow(r, "%s on %s has no code, and was passed over. Fill it in, or write unused in its place.", l.name, s.Where(r, ""))
		case l.kind == vcomRow && cell == "" && s.Cell(r, chip) == "" && s.Cell(r, wantedV) != "", l.kind == otherRail && table.IsBlank(cell):
			s.PassRow(r, "known rail")
		case l.kind == otherRail && !l.unused:
			return nil, nil, nil, s.Errorf(r, "%s is no output; give the supply with {vdd}, and delete the row", l.name)
		case l.kind == unknownRow && (s.IsNote(r) || s.IsRemark(r) && (leading || isSectionHeading(r) || i == len(s.Rows)-1 && len(r.Text()) > 6 && s.numbered())):
			s.PassRemark(r)
			stating = append(stating, r)
		case l.kind == vcomRow:
			vcom = append(vcom, l)
			continue
		default:
			if gamma = append(gamma, l); len(gamma) > maxSettings {
				return nil, nil, nil, s.Errorf(r, "more than %d settings; allowed: one for each output", maxSettings)
			}
			continue
		}
		passed = append(passed, r.Line)
	}
	if passed != nil {
		s.Note("Passed over, as they hold no setting, by line: %s.", show.Runs(slices.Compact(passed)))
	}
	return gamma, vcom, stating, nil
}

// numbered reports whether the labels are not words of the user's own.
func (s *settingsReader) numbered() bool {
	return !hasLabels(s.Table) || s.label(s.Rows[0]).kind != unknownRow
}

// label also finds the word that marks an output as unused: after the label, or in a cell of its own.
func (s *settingsReader) label(r table.Row) labelled {
	name := labelText(s.Cell(r, labelRole(s.Table)))
	l := labelled{Row: r}
	if at := unusedMark().FindStringIndex(name[:min(len(name), 64)]); at != nil && at[0] > 0 && parseLabel(name[:at[0]]).kind != unknownRow {
		name, l.unused = name[:at[0]], true
	}
	l.label, l.name = parseLabel(name), name
	l.unused = l.unused || slices.ContainsFunc(r.Cells, func(cell string) bool { return cell != "" && len(cell) < 12 && unusedMark().FindString(cell) == cell })
	if l.kind == otherRail && l.unused {
		l.kind = unusedRow
	}
	return l
}

func (s *settingsReader) setting(r labelled) (o design.Setting, err error) {
	o = design.Setting{Label: r.name, Line: r.Line}
	if err := s.Trust(r.Row); err != nil {
		return o, err
	}
	s.Use(r.Row, labelRole(s.Table))
	if pin := s.Cell(r.Row, table.Pin); !isNumber(pin) && s.Has(table.Channel) {
		o.Pin = labelText(s.Use(r.Row, table.Pin))
	}
	if o.Code, err = s.Whole(r.Row, code, r.name+" has"); err != nil {
		return o, err
	}
	if s.Cell(r.Row, chip) != "" {
		if o.Chip, err = s.Whole(r.Row, chip, r.name+" is on chip"); err != nil {
			return o, err
		}
	}
	o.CurrentMA, err = currentOf(s.Table, r.Row)
	return o, err
}

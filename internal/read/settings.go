package read

import (
	"errors"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

const holdsVoltages = "this table contains voltages, not taps or codes; `tapgen solve` reads it, and so does {targets}"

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
	schema, hasCodes := settingsSchema, given.Part.Mask == nil
	if hasCodes {
		schema.Example = "register,code"
	}
	report, err := table.Read(f, schema, o, func(t *table.Table) error {
		s.Table = t
		return s.read()
	})
	inVolts := func(header string) bool { return strings.Contains(strings.ToLower(header), "(v)") }
	if slices.ContainsFunc(lacking(err), inVolts) {
		err = replaceCause(err, holdsVoltages)
	} else if _, lacksCodes := errors.AsType[*table.NoColumnError](err); lacksCodes && hasCodes {
		err = say.Errorf("%w. Give each register a row, and write its two bytes as one number, such as 0x03DE for 0x03, 0xDE", err)
	}
	s.result.Name, s.result.Notes, s.result.Warnings = report.Name, report.Notes, report.Warnings
	return s.result, err
}

func (s *settingsReader) read() error {
	if unit := s.HeaderUnit(code); unit.Like(units.Volt) {
		return s.Errorf(s.Rows[0], holdsVoltages)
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
	s.warnOddLabels(gamma)
	s.rows = append(gamma, vcom...)
	numberRows(s.Table, s.rows)
	for _, r := range s.rows {
		setting, err := s.setting(r)
		if err != nil {
			return err
		}
		s.result.Outputs = append(s.result.Outputs, setting)
	}
	if !s.Labelled() && areBytePairs(s.result.Outputs) {
		return s.Errorf(s.rows[0].Row, "these %d numbers look like byte pairs, a high and a low byte for each code; write each code as one number, such as 0x03DE for 0x03, 0xDE", len(s.rows))
	}
	if err := s.findPins(len(gamma)); err != nil {
		return err
	}
	return s.readConditions(stating)
}

// areBytePairs is true of bytes that go up and down, and of which every other one is small enough for the top of a code.
func areBytePairs(list []design.Setting) bool {
	const mostByte, mostHighByte, leastPairs = 0xFF, 0x0F, 3
	var most [2]int
	for i, s := range list {
		most[i%2] = max(most[i%2], s.Code)
	}
	ups, downs := num.Steps(len(list), func(i int) float64 { return float64(list[i].Code - list[i-1].Code) })
	zigzags := min(len(ups), len(downs)) >= leastPairs-1
	return len(list) >= 2*leastPairs && zigzags && max(most[0], most[1]) <= mostByte && min(most[0], most[1]) <= mostHighByte
}

// maxSettings is far more than any part has outputs.
const maxSettings = 1000

// sort tells the settings from the rows that may state a condition, and skips the rest.
func (s *settingsReader) sort() (gamma, vcom []labelled, stating []sentence, err error) {
	if err := s.Classify(); err != nil {
		return nil, nil, nil, err
	}
	for _, r := range s.Outside() {
		stating = append(stating, sentence{r, r.Text()})
	}
	var skipped []int
	for _, row := range s.Rows {
		switch r := s.label(row); {
		case r.Outcome == table.ForCaller && (statesCondition(r.Name) || statesCondition(r.Text())):
			stating = append(stating, asSentence(r))
		case r.Outcome == table.Listed:
			stating, skipped = append(stating, sentence{row, row.Text()}), append(skipped, r.Line)
		case s.skips(r):
			skipped = append(skipped, r.Line)
		case r.Kind == vocab.OtherRail:
			return nil, nil, nil, s.Errorf(row, "%s is no output; give the supply with {vdd}, and delete the row",
				r.Name)
		case r.Kind == vocab.VCOM:
			vcom = append(vcom, r)
		case len(gamma) == maxSettings:
			return nil, nil, nil, s.Errorf(row, "more than %d settings; allowed: one for each output", maxSettings)
		default:
			gamma = append(gamma, r)
		}
	}
	if skipped != nil {
		s.Note("Skipped, as they contain no setting, by line: %s.", show.Runs(slices.Compact(skipped)))
	}
	return gamma, vcom, stating, nil
}

// skips accounts for a row that has no setting, and reports whether it is one.
func (s *settingsReader) skips(r labelled) bool {
	cell := s.Cell(r.Row, code)
	bareVCOM := r.Kind == vocab.VCOM && cell == "" && s.Cell(r.Row, chip) == ""
	switch {
	case r.Kind == vocab.ControlRegister:
		s.PassRow(r.Row, "control register")
	case isUnusedMark(cell) && s.Labelled():
		s.PassRow(r.Row, "unused output")
	case bareVCOM && s.Cell(r.Row, wantedV) != "", r.Kind == vocab.OtherRail && table.IsBlank(cell):
		s.PassRow(r.Row, "known rail")
	case bareVCOM && !slices.ContainsFunc(r.Texts(), isNumber):
		s.GuessRow(r.Row, "%s on %s has no code, and was skipped. Fill it in, or write unused in its place.",
			r.Name, s.Where(r.Row, ""))
	default:
		return false
	}
	return true
}

func isUnusedMark(text string) bool {
	return slices.Contains(vocab.Unused, strings.ToLower(strings.Trim(text, "( )")))
}

// label also finds the word that marks an output as unused: after the label, or in a cell of its own.
func (s *settingsReader) label(row table.Row) labelled {
	r := withLabel(row)
	r.Label, r.unused = vocab.ParseLabel(r.Name), slices.ContainsFunc(r.Texts(), isUnusedMark)
	for at := range min(len(r.Name), maxMarked) {
		name, mark := r.Name[:at], r.Name[at:]
		if strings.IndexAny(mark, " (") == 0 && isUnusedMark(mark) && vocab.ParseLabel(name).Kind != vocab.Unknown {
			r.Name, r.Label, r.unused = name, vocab.ParseLabel(name), true
			break
		}
	}
	if r.Kind == vocab.OtherRail && r.unused {
		r.Kind = vocab.UnusedOutput
	}
	return r
}

// maxMarked is the longest label that may have a mark after it.
const maxMarked = 24

// warnOddLabels warns of labels that break the family of most others, which then gives no order.
func (s *settingsReader) warnOddLabels(rows []labelled) {
	counts, usual, found := map[string]int{}, "", false
	for _, r := range rows {
		if r.Kind.IsGamma() {
			counts[r.Family]++
		}
		if 2*counts[r.Family] > len(rows) {
			usual, found = r.Family, true
		}
	}
	for _, r := range rows {
		odd := r.Kind == vocab.Unknown || r.hasOrder() && r.Family != usual
		if found && odd {
			s.Guess(r.Row, s.LabelRole(), "%s on %s is not like the other labels, so the rows were taken in their order. Correct it, or delete the row.", show.Quote(r.Name), s.Where(r.Row, s.LabelRole()))
		}
	}
}

func (s *settingsReader) setting(r labelled) (o design.Setting, err error) {
	o = design.Setting{Label: r.Name, Line: r.Line, Unused: r.unused || r.Kind == vocab.UnusedOutput}
	if err := s.Trust(r.Row); err != nil {
		return o, err
	}
	s.Use(r.Row, s.LabelRole())
	if pin := s.Cell(r.Row, table.Pin); !isNumber(pin) && s.Has(table.Channel) {
		o.Pin = labelText(s.Use(r.Row, table.Pin))
	}
	if o.Code, err = s.Whole(r.Row, code, r.Name+" has"); err != nil {
		return o, err
	}
	if s.Cell(r.Row, chip) != "" {
		if o.Chip, err = s.Whole(r.Row, chip, r.Name+" is on chip"); err != nil {
			return o, err
		}
	}
	o.CurrentMA, err = currentOf(s.Table, r.Row)
	return o, err
}

package read

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// Known is what holds in place of the file's own rails. Targets that are relative to the supply are worked out
// at this one, and a rail that is known need not be readable. One that is readable is returned all the same.
type Known struct{ SupplyV, VCOMV *float64 }

// A TargetTable is all that a table of targets says.
type TargetTable struct {
	design.Table
	// Shares has, by label, what each volt of supply adds to a voltage that is relative to the supply.
	Shares    map[string]float64
	AtSupplyV float64 // at which those targets were worked out
	// Lasting are those of the notes that are about the voltages, and not about how the file was read.
	Lasting []string
}

// The labels of a table's VCOMs, in Shares and in Voltages.
const FirstVCOM, SecondVCOM = "VCOM", "VCOM2"

// Voltages returns the targets and the VCOMs, by label.
func (t TargetTable) Voltages() iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		all := slices.Clone(t.Targets)
		if t.VCOMV != nil {
			all = append(all, design.Target{Label: FirstVCOM, Volts: *t.VCOMV})
		}
		if t.VCOM2V != nil {
			all = append(all, design.Target{Label: SecondVCOM, Volts: *t.VCOM2V})
		}
		for _, target := range all {
			if !yield(target.Label, target.Volts) {
				return
			}
		}
	}
}

// AtSupply returns the table with the voltages that follow the supply worked out at another.
func (t TargetTable) AtSupply(supplyV float64) TargetTable {
	if t.Shares == nil || supplyV == t.AtSupplyV {
		return t
	}
	moved := func(label string, volts float64) float64 {
		return roundDust(volts + t.Shares[label]*(supplyV-t.AtSupplyV))
	}
	t.Targets = slices.Clone(t.Targets)
	for i, target := range t.Targets {
		t.Targets[i].Volts = moved(target.Label, target.Volts)
	}
	if t.VCOMV != nil {
		t.VCOMV = new(moved(FirstVCOM, *t.VCOMV))
	}
	if t.VCOM2V != nil {
		t.VCOM2V = new(moved(SecondVCOM, *t.VCOM2V))
	}
	t.Notes = append(slices.Clip(t.Notes), fmt.Sprintf("Voltages that are relative to the supply moved with it, from %s to %s.", show.Volts(t.AtSupplyV), show.Volts(supplyV)))
	t.AtSupplyV = supplyV
	return t
}

// A targetsReader gives the rows of a table of targets their meaning.
type targetsReader struct {
	voltmeter
	rails  []labelled // the rows of the supply and of VCOM
	result TargetTable
	passed []string
}

// Targets reads a table of target voltages, or a divider that gives them.
func Targets(f table.Source, o table.Options, known Known) (TargetTable, error) {
	s := &targetsReader{}
	schema, read := targetsSchema, s.read
	if isDivider(f, o) {
		schema, read = dividerSchema, s.readDivider
	}
	report, err := table.Read(f, schema, o, func(t *table.Table) error {
		s.voltmeter = voltmeter{t, known.SupplyV}
		return read(known)
	})
	if slices.ContainsFunc(lacking(err), namesCodes) {
		err = replaceCause(err, "%w", ErrHoldsCodes)
	}
	if err != nil {
		return TargetTable{}, err
	}
	s.result.Name, s.result.Warnings = report.Name, report.Warnings
	s.result.Notes = append(s.result.Notes, report.Notes...)
	return s.result, nil
}

func namesCodes(header string) bool {
	words := strings.FieldsFunc(strings.ToLower(header), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(vocab.Code, word) })
}

// maxTargets is far more than any part has outputs.
const maxTargets = 1000

func (s *targetsReader) read(known Known) error {
	if s.IsArray() && !slices.ContainsFunc(s.Rows, table.Row.HasDecimals) {
		return s.Errorf(s.Rows[0], "%w", ErrHoldsCodes)
	}
	gamma, err := s.sort()
	if err != nil {
		return err
	}
	if err := s.readRails(known); err != nil {
		return err
	}
	s.result.Notes = slices.Insert(s.result.Notes, 0, fmt.Sprintf("%s from %s.", show.Count(len(gamma), "target"),
		lineList(gamma)))
	if err := s.readTargets(gamma); err != nil {
		return err
	}
	s.noteProvisional(gamma)
	if s.passed != nil {
		s.Note("Rows skipped: %s.", show.List(s.passed, 60))
	}
	s.doubtSupply()
	s.doubtVCOM(known)
	return s.checkPlausible(gamma)
}

// skippedAs is what the ledger calls the rows that a table of targets has no use for.
var skippedAs = map[vocab.Kind]string{
	vocab.OtherRail: "known rail", vocab.UnusedOutput: "unused output", vocab.ControlRegister: "control register",
}

// sort returns the gamma rows, keeps those of the supply and VCOM, and lists the others.
func (s *targetsReader) sort() (gamma []labelled, err error) {
	if err := s.Classify(); err != nil {
		return nil, err
	}
	for _, r := range s.Titles {
		if !railTitle().MatchString(r.Text()) {
			s.passed = append(s.passed, fmt.Sprintf("a title (line %d)", r.Line))
		}
	}
	for _, row := range s.Rows {
		switch r := withLabel(row); {
		case r.Outcome == table.Taken:
			s.Use(row, s.LabelRole())
			gamma = append(gamma, r)
		case r.Kind == vocab.Supply, r.Kind == vocab.VCOM:
			s.rails = append(s.rails, r)
		default:
			s.PassRow(row, skippedAs[r.Kind])
			s.passed = append(s.passed, fmt.Sprintf("%s (line %d)", shortName(r), r.Line))
		}
	}
	if len(gamma) > maxTargets {
		return nil, s.Errorf(gamma[maxTargets].Row, "more than %d targets; allowed: one for each output", maxTargets)
	}
	numberRows(s.Table, gamma)
	return gamma, nil
}

func shortName(r labelled) string {
	isShort := r.Name != "" && len(r.Name) <= 12
	if r.Kind != vocab.Unknown || isShort && r.Doubt == nil {
		return r.Name
	}
	return "a row"
}

func (s *targetsReader) readTargets(gamma []labelled) error {
	if err := byChannel(s.Table, gamma); err != nil {
		return err
	}
	var rows []table.Row
	first := slices.IndexFunc(gamma, func(r labelled) bool { return r.Kind == vocab.Gamma })
	for _, r := range gamma {
		target, err := s.target(r)
		if err != nil {
			return err
		}
		s.keepShare(r, target.Label, target.Volts)
		if r.hasOrder() && r.Family != gamma[first].Family {
			s.GuessOddLabel(r.Row)
		}
		s.result.Targets, rows = append(s.result.Targets, target), append(rows, r.Row)
	}
	mirror(s.result.Targets, gamma)
	s.GuessOddRow(rows)
	return nil
}

func (s *targetsReader) noteProvisional(gamma []labelled) {
	var names []string
	for _, r := range gamma {
		if _, bracketed := cutBrackets(s.Cell(r.Row, voltage)); bracketed {
			names = append(names, r.Name)
		}
	}
	if names != nil {
		note := "In brackets, which mark a provisional value: " + show.List(names, 24) + ". Ask for the final ones before you order a mask."
		s.Note("%s", note)
		s.result.Lasting = append(s.result.Lasting, note)
	}
}

// keepShare reads a voltage again at a supply that is one volt higher.
func (s *targetsReader) keepShare(r labelled, label string, volts float64) {
	if s.supplyV == nil || r.titled != "" {
		return
	}
	higher, err := voltmeter{s.Table, new(*s.supplyV + 1)}.peek(r, voltage)
	share := roundDust(roundDust(higher) - volts)
	if err != nil || share == 0 {
		return
	}
	if s.result.Shares == nil {
		s.result.Shares, s.result.AtSupplyV = map[string]float64{}, *s.supplyV
	}
	s.result.Shares[label] = share
}

// mirror turns one of two halves round, if they are polarities that were both listed from the
// same end of the grey scale. Labels that give an order are never overruled.
func mirror(targets []design.Target, gamma []labelled) {
	at := slices.IndexFunc(gamma, func(r labelled) bool { return r.Half > 0 })
	twoHalves := at >= 2 && len(gamma) == 2*at && gamma[len(gamma)-1].Half == 1
	if !twoHalves || slices.ContainsFunc(gamma, labelled.hasOrder) {
		return
	}
	first, second := targets[:at], targets[at:]
	switch rises := first[0].Volts < first[at-1].Volts; {
	case rises == (second[0].Volts < second[at-1].Volts):
	case rises == (first[0].Volts < second[0].Volts):
		slices.Reverse(second)
	default:
		slices.Reverse(first)
	}
}

// lineList names the lines of rows: "lines 7–11, 13".
func lineList(rows []labelled) string {
	var lines []int
	for _, r := range rows {
		lines = append(lines, r.Line)
	}
	slices.Sort(lines)
	if lines = slices.Compact(lines); len(lines) == 1 {
		return "line " + show.Runs(lines)
	}
	return "lines " + show.Runs(lines)
}

package report

import (
	"io"
	"strconv"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/part"
)

// A Summary is one file's row in a report on many. It keeps nothing else of the result alive.
type Summary struct {
	file, verdict, fingerprint, findings string
	refHV, refLV, maxMV, rmsMV, typical  *float64
	atLeast, assumed                     bool
	supplyV                              float64
}

const badInput = "BAD INPUT"

// Summarise returns the row of a file that gave r, or else err.
func Summarise(file string, r *design.Result, err error) Summary {
	if err != nil {
		return Summary{file: file, verdict: badInput, findings: say.Word(err, say.Flag)}
	}
	return Summary{
		file, verdictWord(r), r.Fingerprint, findingCodes(r.Findings, design.Error, design.Warning),
		new(r.Chips[0].RefHV), new(r.Chips[len(r.Chips)-1].RefLV), new(*r.MaxErrorMV), new(*r.RMSErrorMV),
		new(r.Accuracy.TypicalMV), r.Accuracy.TypicalAtLeast,
		r.SupplyFrom == design.Default, r.SupplyV,
	}
}

// Batch returns a row for each file.
func Batch(rows []Summary, p *part.Part) *doc.Document {
	d, high := &doc.Document{}, "REFH (V)"
	if p.Mask != nil {
		high = "VREG (V)"
	}
	s := d.Section("")
	t := s.Table("File", "Verdict", high, "Worst (mV)", "Real, typical (mV)", "Fingerprint", "Findings")
	t.OneLine = true
	var failed, bad, assumed int
	var assumedV float64
	for _, r := range rows {
		if r.verdict == badInput {
			bad++
			t.Add(doc.Text(r.file), doc.Text(r.verdict))
			continue
		}
		if r.assumed {
			assumed, assumedV = assumed+1, r.supplyV
		}
		if r.verdict != "holds" {
			failed++
		}
		t.Add(doc.Text(r.file), doc.Text(r.verdict), doc.Number(*r.refHV, show.Decimals(*r.refHV, 2)),
			doc.Number(*r.maxMV, 2),
			doc.Number(*r.typical, 0).Bound(r.atLeast), doc.Text(r.fingerprint), doc.Text(r.findings))
	}
	s.Say("%s: %d hold, %d fail, %d could not be read. Solve one alone for its whole report.",
		show.Count(len(rows), "file"), len(rows)-failed-bad, failed, bad)
	if assumed > 0 {
		s.Item(doc.Caution, "", say.Sprintf("%s assumed %s V for %s; give {vdd}.",
			p.Supply.Pin, show.Number(assumedV), show.Count(assumed, "file")))
	}
	return d
}

// BatchCSV writes a row for each file.
func BatchCSV(w io.Writer, rows []Summary) error {
	table := [][]string{{"file", "verdict", "refh_v", "refl_v", "max_error_mv", "rms_error_mv", "typical_mv", "at_least",
		"fingerprint", "findings"}}
	for _, r := range rows {
		table = append(table, []string{CellText(r.file), r.verdict, optional(r.refHV), optional(r.refLV), optional(r.maxMV),
			optional(r.rmsMV),
			optional(r.typical), strconv.FormatBool(r.atLeast), r.fingerprint, CellText(r.findings)})
	}
	return writeCSV(w, table)
}

package report

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// BriefComparison returns the pick, and the plans that it was made among.
func BriefComparison(c *design.Comparison, next []Step) *doc.Document {
	d := decision(c, briefPlans(c), "")
	d.Tight = true
	s := d.Sections[len(d.Sections)-1]
	briefFindings(s, c)
	nextSteps(s, next)
	s.Say("{full} gives every part and finding, the cost term by term, and what each datasheet lacks.")
	return d
}

// Comparison returns all that is known of the parts, with a row for each in every table.
func Comparison(c *design.Comparison) *doc.Document {
	d := decision(c, c.Plans, "What the pick rests on")
	d.MainChartsAfter = 1
	if hasCosts(c) {
		costSection(d.Named(CostSection, "Cost per panel"), c)
	}
	hasPlan := func(r result) bool {
		return slices.ContainsFunc(c.Plans, func(p design.Plan) bool { return p.Part == r.Part })
	}
	others := slices.DeleteFunc(slices.Clone(c.Parts), hasPlan)
	planned := slices.DeleteFunc(slices.Clone(c.Parts), func(r result) bool { return !hasPlan(r) })
	s := d.Named(FindingsSection, "Findings")
	partFindings(s, planned)
	if s.Blocks == nil {
		s.Say("None.")
	}
	list(d, AssumptionsSection, "Assumptions and unknowns", slices.Concat(lacking(planned), partNotes(planned)))
	partSections(d, c)
	conditions(d.Section("Conditions"), commonConditions(c))
	list(d, InputSection, "Input", c.Parts[0].InputNotes)
	if len(others) > 0 {
		s = d.Named(OtherPartsSection, "Provisos for the other parts")
		partFindings(s, others)
		for _, text := range slices.Concat(lacking(others), partNotes(others)) {
			s.Item(doc.Plain, "- ", text)
		}
	}
	d.Charts = slices.Concat(costChart(c), planChart(c), comparisonCharts(c.Parts))
	return d
}

func partFindings(s *doc.Section, parts []result) {
	for _, r := range parts {
		if len(r.Findings) > 0 {
			findings(s, r.Findings, PartName(r)+": ")
		}
	}
}

func partSections(d *doc.Document, c *design.Comparison) {
	first := c.Parts[0]
	s := d.Named(PartsSection, "Parts")
	subject := filepath.Base(first.Source)
	if first.Source == "" || first.Options.Objective == design.BestPicture {
		subject = "its optimised gamma curve"
	}
	s.Say("Each solved for %s. Errors are in mV, references included; ≥ is a lower bound.", subject)
	grid(s, c, accuracyColumns)
	if slices.ContainsFunc(c.Parts, func(r result) bool { return r.Picture != nil }) {
		grid(d.Named(PictureSection, "Gamma accuracy"), c, pictureColumns)
	}
	simulated := slices.DeleteFunc(slices.Clone(c.Parts), func(r result) bool { return r.Spread == nil })
	if len(simulated) > 0 {
		spreadTables(d.Named(SpreadSection, "Part-to-part variation"), simulated...)
	}
	grid(d.Named(PartHeatSection, "Settings and heat"), c, heatColumns)
	grid(d.Named(FactsSection, "Facts"), c, factColumns)
}

// lacking says what would complete each part's worst case. Parts that lack the same share a sentence.
func lacking(parts []result) (list []string) {
	needs := func(r result) []string { return num.Or(r.Accuracy, design.Accuracy{}).Needs }
	for _, r := range parts {
		alike := owners(parts, func(other result) bool { return slices.Equal(needs(other), needs(r)) })
		if len(needs(r)) > 0 && alike[0] == PartName(r) {
			list = append(list, fmt.Sprintf("%s: a complete worst case needs %s.",
				strings.Join(alike, ", "), strings.Join(needs(r), "; ")))
		}
	}
	return list
}

type result = *design.Result

// A column of the comparison. Unless it is always filled, it is for the parts that have a design.
type column struct {
	head   string
	always bool
	cell   func(result) doc.Cell
}

func grid(s *doc.Section, c *design.Comparison, columns []column) {
	heads := []string{"Part"}
	for _, column := range columns {
		heads = append(heads, column.head)
	}
	t := s.Table(heads...)
	for _, r := range c.Parts {
		row := []doc.Cell{doc.Text(PartName(r))}
		for _, column := range columns {
			if len(r.Chips) == 0 && !column.always {
				row = append(row, doc.Text(none))
			} else {
				row = append(row, column.cell(r))
			}
		}
		t.Add(row...)
	}
}

// total is an error in whole millivolts. The known terms always give a lower bound, unless they come to nothing.
func total(mv float64, atLeast bool) doc.Cell {
	if atLeast && mv < 1 {
		return doc.Text(doc.Unknown)
	}
	return doc.Number(mv, 0).Bound(atLeast)
}

var accuracyColumns = []column{
	{"Verdict", true, func(r result) doc.Cell { return doc.Text(verdictWord(r)) }},
	{"Chips", false, func(r result) doc.Cell { return doc.Int(len(r.Chips)) }},
	{"Rounding", false, func(r result) doc.Cell { return doc.Number(*r.MaxErrorMV, 2) }},
	{"Typical", false, func(r result) doc.Cell { return total(r.Accuracy.TypicalMV, r.Accuracy.TypicalAtLeast) }},
	{"Worst case", false, func(r result) doc.Cell { return total(r.Accuracy.WorstMV, r.Accuracy.AtLeast) }},
	{"Worst shape", false, func(r result) doc.Cell {
		return total(r.Accuracy.Shape.WorstMV, lacks(r.Accuracy.Terms, budget.Shape, budget.Term.Open))
	}},
	{"Findings", true, func(r result) doc.Cell { return doc.Text(findingCodes(r.Findings, design.Error, design.Warning)) }},
}

var pictureColumns = []column{
	{"Worst ΔL*", false, func(r result) doc.Cell { return doc.Number(r.Picture.MaxDeltaL, 2) }},
	{"Greys merged", false, func(r result) doc.Cell { return doc.Int(len(r.Picture.Merged)) }},
	{"Greys reversed", false, func(r result) doc.Cell { return doc.Int(len(r.Picture.Reversed)) }},
	{"Imbalance (mV)", false, func(r result) doc.Cell { return doc.Number(r.Picture.MaxImbalanceMV, 1) }},
}

var heatColumns = []column{
	{"Fingerprint", false, func(r result) doc.Cell { return doc.Text(r.Fingerprint) }},
	{"Step (mV)", false, func(r result) doc.Cell { return doc.Number(max(r.Chips[0].StepMV, r.Chips[len(r.Chips)-1].StepMV), 2) }},
	{"Rounding, RMS (mV)", false, func(r result) doc.Cell { return doc.Number(*r.RMSErrorMV, 2) }},
	{"Dissipation (W)", false, func(r result) doc.Cell { return doc.Number(r.Thermal.PowerW, 3).Bound(r.Thermal.AtLeast) }},
	{"Junction (°C)", false, func(r result) doc.Cell {
		return doc.Maybe(r.Thermal.Chosen().TjC, 1, doc.Unknown).Bound(r.Thermal.AtLeast)
	}},
	{"Largest θJA (°C/W)", false, func(r result) doc.Cell { return doc.Maybe(r.Thermal.MaxThetaJA, 1, none) }},
}

var factColumns = []column{
	{"Ambient (°C)", true, func(r result) doc.Cell { return doc.Text(specText(r.Spec.Thermal.AmbientC)) }},
	{"VCOM outputs", true, func(r result) doc.Cell { return doc.Int(vcomCount(r.Spec)) }},
	{"Bus", true, func(r result) doc.Cell { return doc.Text(busName(r.Spec)) }},
	{"Programmed at power-up", true, func(r result) doc.Cell { return doc.Text(atPowerUp(r.Spec)) }},
	{"Life cycle", true, func(r result) doc.Cell { return doc.Text(lifeCycle(r.Spec)) }},
}

func verdictWord(r *design.Result) string {
	if r.Holds {
		return "holds"
	}
	return "FAILS"
}

// findingCodes lists the codes of the findings of the given severities, each once.
func findingCodes(list []design.Finding, severities ...design.Severity) string {
	var codes []string
	for _, f := range list {
		if slices.Contains(severities, f.Severity) && !slices.Contains(codes, f.Code) {
			codes = append(codes, f.Code)
		}
	}
	if codes == nil {
		return "none"
	}
	return strings.Join(codes, " ")
}

func owners(parts []result, has func(result) bool) (names []string) {
	for _, r := range parts {
		if has(r) {
			names = append(names, PartName(r))
		}
	}
	return names
}

// commonConditions lists each condition once, with the parts it holds for if not for all.
func commonConditions(c *design.Comparison) (list []design.Condition) {
	for _, r := range c.Parts {
		for _, own := range r.Conditions {
			if names := owners(c.Parts, func(o result) bool { return slices.Contains(o.Conditions, own) }); len(names) < len(c.Parts) {
				own.Origin = strings.Join(names, ", ") + ": " + own.Origin
			}
			if !slices.Contains(list, own) {
				list = append(list, own)
			}
		}
	}
	slices.SortStableFunc(list, func(a, b design.Condition) int { return strings.Compare(a.Name, b.Name) })
	for field := range option.Fields(&c.Costs) {
		if field.Number() != nil {
			list = append(list, design.Condition{Name: field.Name, Value: field.String(), Origin: "given"})
		}
	}
	return list
}

// partNotes lists each note once, after the parts that have it.
func partNotes(parts []*design.Result) (list []string) {
	for _, r := range parts {
		for _, note := range r.Notes {
			if names := owners(parts, func(o result) bool { return slices.Contains(o.Notes, note) }); names[0] == PartName(r) {
				list = append(list, fmt.Sprintf("%s: %s", strings.Join(names, ", "), note))
			}
		}
	}
	return list
}

// barChart has two bars for each part.
func barChart(title, xLabel, yLabel, first, second string) doc.Chart {
	bars := []doc.Series{{Name: first, Style: doc.Bars}, {Name: second, Style: doc.Bars}}
	return doc.Chart{Title: title, XLabel: xLabel, YLabel: yLabel, Series: bars}
}

// addBars takes one value for each series that the chart is to have.
func addBars(c *doc.Chart, r result, atLeast bool, values ...float64) {
	name := PartName(r)
	if atLeast {
		name += " ≥"
	}
	c.Categories, c.Series = append(c.Categories, name), c.Series[:len(values)]
	for i, value := range values {
		c.Series[i].Y = append(c.Series[i].Y, value)
	}
}

func comparisonCharts(parts []result) []doc.Chart {
	gamma := barChart("Worst lightness error", "Part (≥ is at least)", "ΔL*", "Nominal",
		"95 % of real chips (assumed model)")
	rounding := barChart("Rounding error", "Part", "Error (mV)", "RMS", "Worst")
	total := barChart("Total error of a real chip", "Part (≥ is at least; left out if its accuracy is unknown)",
		"Error (mV)", "Typical", "Worst case")
	for _, r := range parts {
		if len(r.Chips) == 0 {
			continue
		}
		switch {
		case r.Picture == nil:
		case r.Spread == nil || r.Spread.DeltaL == nil:
			addBars(&gamma, r, false, r.Picture.MaxDeltaL)
		case len(gamma.Series) == 2:
			addBars(&gamma, r, r.Spread.AtBest, r.Picture.MaxDeltaL, r.Spread.DeltaL.P95)
		}
		if r.Options.Objective != design.BestPicture {
			addBars(&rounding, r, false, *r.RMSErrorMV, *r.MaxErrorMV)
		}
		if r.KnowsChip() {
			addBars(&total, r, r.Accuracy.AtLeast, r.Accuracy.TypicalMV, r.Accuracy.WorstMV)
		}
	}
	return slices.DeleteFunc([]doc.Chart{gamma, rounding, total}, func(c doc.Chart) bool { return c.Categories == nil })
}

package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file writes the choice between the mask and a programmable part.

// decision starts the report with the pick, and the plans side by side.
func decision(c *design.Comparison, plans []design.Plan, provisosHeading string) *doc.Document {
	first := c.Parts[0]
	d := &doc.Document{Title: "Mask or programmable", Stamp: "Parts compared at " + show.Volts(first.SupplyV)}
	tone := doc.Caution
	if c.PickIsSure {
		tone = doc.Good
	}
	s := d.Named(VerdictSection, "")
	s.Item(tone, "", c.Recommendation)
	s.Blocks[0].IsAnswer = true
	surenessFact(s, c)
	savingFact(s, c)
	pricesFact(s, c, plans)
	imbalanceFact(s, c)
	planTable(s, c, plans)
	s = d.Named(PlansSection, provisosHeading)
	for _, t := range c.Turns {
		s.Say("%s", turnText(t, first.Lot != nil))
	}
	for _, text := range slices.Concat(noTurns(c), c.Caveats, yieldProvisos(c, plans)) {
		s.Item(doc.Plain, "", text)
	}
	if first.SupplyFrom == design.Default {
		s.Item(doc.Caution, "", say.Sprintf("VDD assumed %s V. Give your board's with {vdd}.", show.Number(first.SupplyV)))
	}
	return d
}

// headlinePlans counts the masks' plans, and the two of the best programmable part.
func headlinePlans(c *design.Comparison) int {
	masks := slices.IndexFunc(c.Plans, func(p design.Plan) bool { return !p.Mask })
	if masks < 0 {
		return len(c.Plans)
	}
	return min(masks+2, len(c.Plans))
}

// A planRow is a plan, and its part's design.
type planRow struct {
	design.Plan
	result result
}

func rowOf(c *design.Comparison, p design.Plan) planRow {
	return planRow{p, c.Parts[slices.IndexFunc(c.Parts, func(r result) bool { return r.Part == p.Part })]}
}

// planLabel is short enough for a table and a legend.
func planLabel(n design.PlanName) string {
	if n.Mask {
		return strings.ToUpper(n.Part) + " mask"
	}
	return strings.ToUpper(n.Part) + ", " + planKind(n)
}

func planKind(n design.PlanName) string {
	switch {
	case n.Mask:
		return "mask"
	case n.Tuned:
		return "each tuned"
	}
	return "one table"
}

// A planColumn is left out if no plan has a figure for it.
type planColumn struct {
	head string
	cell func(planRow) doc.Cell
}

var planColumns = []planColumn{
	{"Chips", func(p planRow) doc.Cell { return doc.Int(p.Chips) }},
	{"Typical mV", planRow.typical},
	{"Worst mV", planRow.worst},
	{"ΔL*", planRow.nominalDeltaL},
	{"95 % ΔL*", planRow.simulatedDeltaL},
	{"Yield %", func(p planRow) doc.Cell { return yieldCell(p.Yield, p.YieldAtBest) }},
	{"90 % interval", func(p planRow) doc.Cell { return intervalCell(p.YieldInterval) }},
	{"3σ yield", func(p planRow) doc.Cell { return yieldCell(p.ThreeSigmaYield, p.YieldAtBest) }},
	{"Cost/panel", planRow.cost},
}

func planTable(s *doc.Section, c *design.Comparison, plans []design.Plan) {
	heads, rows := []string{"Plan"}, make([][]doc.Cell, len(plans))
	for i, p := range plans {
		label := planLabel(p.PlanName)
		if !p.Holds {
			label += " FAILS"
		}
		rows[i] = []doc.Cell{doc.Text(label)}
	}
	for _, column := range planColumns {
		cells := slices.Repeat([]doc.Cell{doc.Text(none)}, len(plans))
		for i, p := range plans {
			if p.Chips > 0 {
				cells[i] = column.cell(rowOf(c, p))
			}
		}
		if !slices.ContainsFunc(cells, func(cell doc.Cell) bool { return cell.Text != none }) {
			continue
		}
		heads = append(heads, column.head)
		for i := range rows {
			rows[i] = append(rows[i], cells[i])
		}
	}
	if slices.ContainsFunc(plans, func(p design.Plan) bool { return p.Picked }) {
		heads = append(heads, "")
	}
	mark := "likely"
	if c.PickIsSure {
		mark = "pick"
	}
	t := s.Table(heads...)
	for i, row := range rows {
		if plans[i].Picked {
			row = append(row, doc.Text(mark))
		}
		t.Add(row...)
		t.Rows[i].Marked = plans[i].Picked
	}
}

func (p planRow) typical() doc.Cell {
	a := p.result.Accuracy
	if p.Tuned && a.Tuned != nil {
		return total(a.Tuned.TypicalMV, false)
	}
	return total(a.TypicalMV, a.TypicalAtLeast)
}

func (p planRow) worst() doc.Cell {
	a := p.result.Accuracy
	if p.Tuned && a.Tuned != nil {
		return total(a.Tuned.WorstMV, a.Tuned.AtLeast)
	}
	return total(a.WorstMV, a.AtLeast)
}

// nominalDeltaL gives way to the simulated one.
func (p planRow) nominalDeltaL() doc.Cell {
	if p.result.Picture == nil || p.result.Spread != nil {
		return doc.Text(none)
	}
	return doc.Number(p.result.Picture.MaxDeltaL, 2)
}

// lot returns the plan's simulated panels, or nil.
func (p planRow) lot() (lot *design.Lot, atBest bool) {
	switch s := p.result.Spread; {
	case s == nil:
		return nil, false
	case p.Tuned && s.Tuned != nil:
		return s.Tuned, s.TunedAtBest
	default:
		return &s.Lot, s.AtBest
	}
}

func (p planRow) simulatedDeltaL() doc.Cell {
	lot, atBest := p.lot()
	if lot == nil || lot.DeltaL == nil {
		return doc.Text(none)
	}
	return doc.Number(lot.DeltaL.P95, 2).Bound(atBest)
}

func (p planRow) cost() doc.Cell {
	if p.CostPerPanel == nil {
		return doc.Text(none)
	}
	scale := math.Pow10(show.CostDecimals(*p.CostPerPanel))
	asInHeadline := math.Round(*p.CostPerPanel*scale) / scale // a bound would be rounded down
	return costCell(&asInHeadline).Bound(p.YieldAtBest && p.Yield != nil && asInHeadline > 0)
}

func costCell(cost *float64) doc.Cell {
	return doc.Maybe(cost, show.CostDecimals(num.Or(cost, 0)), doc.Unknown)
}

// turnText rounds a volume that rests on the yield of a lot.
func turnText(t design.Turn, isOfLot bool) string {
	if t.Option == "volume" && isOfLot {
		return fmt.Sprintf("From about %s panels, the %s is cheaper than the %s.", show.Rough(t.At), t.Above, t.Below)
	}
	if t.Option == "volume" {
		return fmt.Sprintf("At %s or more, the %s is cheaper than the %s.", show.Count(int(t.At), "panel"), t.Above, t.Below)
	}
	return fmt.Sprintf("Above a reject cost of %s, the %s is cheaper than the %s.", show.Cost(t.At), t.Above, t.Below)
}

// noTurns names the inputs that cannot change a pick, where every plan's cost is known.
func noTurns(c *design.Comparison) (texts []string) {
	working := slices.DeleteFunc(slices.Clone(c.Plans), func(p design.Plan) bool { return !p.Holds })
	restsOnFewUnits := c.Pick != nil && !c.PickIsSure
	if restsOnFewUnits || len(working) < 2 || slices.ContainsFunc(working,
		func(p design.Plan) bool { return p.CostPerPanel == nil && !p.Tuned }) {
		return nil
	}
	turns := func(option string) bool {
		return slices.ContainsFunc(c.Turns, func(t design.Turn) bool { return t.Option == option })
	}
	if working[0].Mask && !turns("volume") {
		texts = append(texts, "No volume makes the mask the cheapest.")
	}
	allPriced := !slices.ContainsFunc(working, func(p design.Plan) bool { return p.CostPerPanel == nil })
	isDecided := allPriced && slices.ContainsFunc(working, func(p design.Plan) bool { return p.Picked })
	if isDecided && working[0].Yield != nil && !turns("reject-cost") {
		texts = append(texts, "No reject cost changes the pick.")
	}
	return texts
}

func yieldProvisos(c *design.Comparison, plans []design.Plan) (texts []string) {
	if i := slices.IndexFunc(plans, func(p design.Plan) bool { return p.Yield != nil }); i >= 0 {
		r := rowOf(c, plans[i]).result
		text := "Yield is the panels within " + r.Spread.YieldOf + ", if the datasheets' typical figures are σ; the pick uses it. The 3σ yield takes their maxima as 3σ."
		if slices.ContainsFunc(plans, func(p design.Plan) bool { return p.YieldAtBest }) {
			text += " ≤ and ≥ mark limits: some error of that chip is not known."
		}
		texts = append(texts, text)
		if r.Lot == nil {
			texts = append(texts, onePanel)
		}
	}
	if i := slices.IndexFunc(plans, func(p design.Plan) bool { return p.Tuned }); i >= 0 {
		if text := rowOf(c, plans[i]).result.TuningAssumption(); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

// briefPlans are the three, and any other that a turn names.
func briefPlans(c *design.Comparison) []design.Plan {
	plans := slices.Clone(c.Plans[:headlinePlans(c)])
	for _, p := range c.Plans[len(plans):] {
		names := func(t design.Turn) bool { return t.Above == p.PlanName || t.Below == p.PlanName }
		if slices.ContainsFunc(c.Turns, names) {
			plans = append(plans, p)
		}
	}
	return plans
}

// briefFindings has the first error of each part with a plan, the readers' guesses, and the pick's warnings.
func briefFindings(s *doc.Section, c *design.Comparison) {
	const most = 3
	var pickWarnings []design.Finding
	for _, p := range c.Plans {
		r := rowOf(c, p).result
		if !p.Tuned && !r.Holds {
			findings(s, r.Findings[:1], PartName(r)+": ")
		}
		if p.Part == num.Or(c.Pick, "") {
			pickWarnings = slices.DeleteFunc(slices.Clone(r.Findings), func(f design.Finding) bool {
				inCaveats := f.Code == "life-cycle"
				inTable := MissesOwnLimit(f)
				isShown := isGuess(f) || inCaveats || inTable
				return f.Severity == design.Error || isShown
			})
		}
	}
	guesses := slices.DeleteFunc(slices.Clone(c.Parts[0].Findings), func(f design.Finding) bool { return !isGuess(f) })
	if len(guesses) > 0 {
		findings(s, guesses[:min(len(guesses), most)], "")
	}
	if len(pickWarnings) > 0 {
		findings(s, pickWarnings[:min(len(pickWarnings), most)], strings.ToUpper(*c.Pick)+": ")
	}
	if rest := max(len(guesses)-most, 0) + max(len(pickWarnings)-most, 0); rest > 0 {
		s.Item(doc.Caution, "", fmt.Sprintf("Not shown: %s.", show.Count(rest, "more warning")))
	}
}

// MissesOwnLimit is true of the findings that the chips, as delivered, miss a limit of the user's.
func MissesOwnLimit(f design.Finding) bool { return f.Code == "spec-nominal" || f.Code == "yield-low" }

func isGuess(f design.Finding) bool { return f.Code == "input" }

func hasCosts(c *design.Comparison) bool { return c.Costs.Prices != nil || c.Costs.MaskCost != nil }

func costSection(s *doc.Section, c *design.Comparison) {
	t := s.Table("Plan", "Mask", "Chips", "Tuning", "Rejects", "Total", "Total if maxima are 3σ")
	for _, p := range c.Plans {
		terms, other := p.CostTerms, doc.Text(none)
		if p.ThreeSigmaYield != nil {
			other = costCell(p.ThreeSigmaCostPerPanel)
		}
		t.Add(doc.Text(planLabel(p.PlanName)), costCell(terms.Mask), costCell(terms.Chips), costCell(terms.Tuning),
			costCell(terms.Rejects), costCell(p.CostPerPanel), other)
	}
	s.Say("Cost per panel = mask cost / volume + chips × price + tuning cost + (1 − yield) × reject cost.")
	s.Say("A programmable part without a {price} is weighed only if none has one.")
}

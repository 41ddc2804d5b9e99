package table

import (
	"maps"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file finds the pattern of a table's rows, and holds each row against the rules.

// An Outcome is what a rule makes of a row.
type Outcome uint8

// The outcomes.
const (
	// Taken is a row of the table. The caller must use its cells, which checks them.
	Taken Outcome = iota + 1
	// ForCaller is a rail or a condition. The caller uses it, or skips it by name.
	ForCaller
	// Listed is skipped. It stays among the rows, so that the caller can list it in the report.
	Listed
	// Removed is skipped, and no longer among the rows.
	Removed
	refused
)

// A pattern is what the rows have in common.
type pattern struct {
	*Table
	labelled    bool   // a column has labels
	hasFamily   bool   // some are known, or numbered alike
	family      string // of the first of those
	pinTable    bool   // it lists other pins or rails too
	first, last int    // the rows of the body

	placed map[vocab.Label]bool // the labels of the rows that are not in doubt
}

func hasRowsToRemove(g grid) bool {
	return slices.ContainsFunc(rowRules, func(rule rowRule) bool {
		return rule.byWords != nil && slices.ContainsFunc(g.Rows, func(r Row) bool { return rule.byWords(g, r) })
	})
}

// removeRows applies the rules that need only a row's words, so that such rows confuse no later stage.
func removeRows(g grid) (grid, error) {
	for _, rule := range rowRules {
		var lines []int
		g.Rows = slices.DeleteFunc(slices.Clone(g.Rows), func(r Row) bool {
			if rule.byWords == nil || !rule.byWords(g, r) {
				return false
			}
			lines = append(lines, r.Line)
			g.PassRow(r, rule.as)
			return true
		})
		if lines != nil {
			g.Note("Skipped as %s, by line: %s.", rule.name, show.Runs(slices.Compact(lines)))
		}
	}
	return g, nil
}

// Classify gives each row its label and its outcome.
func (t *Table) Classify() error {
	p := t.findPattern()
	for i, r := range t.Rows {
		f := &facts{pattern: &p, Row: r, index: i}
		rule := f.rule()
		if err := rule.apply(f); err != nil {
			return err
		}
		t.Rows[i].Outcome = rule.outcome
	}
	t.Rows = slices.DeleteFunc(t.Rows, func(r Row) bool { return r.Outcome == Removed })
	return nil
}

// Data returns the rows of a plain table of numbers, for the caller to use each of them.
func (t *Table) Data() (rows []Row, err error) {
	if err := t.Classify(); err != nil {
		return nil, err
	}
	for _, r := range t.Rows {
		if r.Outcome == Listed {
			continue
		}
		if err := t.Trust(r); err != nil {
			return nil, err
		}
		rows = append(rows, r)
	}
	return rows, nil
}

// LabelRole returns the column that labels the rows. A bare list of values lacks it.
func (t *Table) LabelRole() Role {
	if t.Has(Channel) {
		return Channel
	}
	return Pin
}

// Labelled reports whether the rows are told apart by labels.
func (t *Table) Labelled() bool { return t.schema.has(Channel) && t.Has(t.LabelRole()) }

// valued reports whether a row has a number where the table needs one.
func (t *Table) valued(r Row) bool {
	return t.hasNeeded(r) || t.schema.isValue(t.cell(r, t.schema.value()).content)
}

func (t *Table) findPattern() pattern {
	p := pattern{Table: t, labelled: t.Labelled()}
	if t.schema.has(Channel) {
		p.readLabels()
	}
	isGamma := func(r Row) bool { return r.Kind == vocab.Gamma }
	if t.schema.AmongPins {
		p.pinTable = slices.ContainsFunc(t.Rows, p.isOtherPin)
		if !slices.ContainsFunc(t.Rows, isGamma) {
			p.adoptFamilies()
		}
	}
	inBody := isGamma
	if at := slices.IndexFunc(t.Rows, isGamma); at >= 0 {
		p.hasFamily, p.family = true, t.Rows[at].Family
	} else {
		inBody = func(r Row) bool { return !r.Kind.IsRail() && t.valued(r) && !p.isProse(r) }
	}
	p.first, p.last = slices.IndexFunc(t.Rows, inBody), len(t.Rows)-1
	for p.last >= 0 && !inBody(t.Rows[p.last]) {
		p.last--
	}
	return p
}

// isProse recognises a sentence that has a number where the values are. A row with two numbers in their columns
// is never prose.
func (p *pattern) isProse(r Row) bool {
	mayBeProse := p.form == bySpaces && !p.labelled && !r.all(isData)
	lacks := func(role Role) bool { return !p.cell(r, role).isNumber() }
	placed := p.Headed && r.Doubt == nil
	hasAll := placed && len(p.schema.Needs) > 1 && !slices.ContainsFunc(p.schema.Needs, lacks)
	return mayBeProse && !hasAll && p.isRemark(r, p.wording(r))
}

func (p *pattern) isOtherPin(r Row) bool {
	numbered := p.Has(Channel) && p.cell(r, Pin).plain
	switch {
	case r.Kind == vocab.OtherRail:
		return true
	case p.valued(r):
		return false
	}
	onlyLimits := p.cell(r, p.schema.value()).kind == dash && r.has(isNumber)
	return numbered || onlyLimits && vocab.LooksLikeRail(r.Name)
}

// readLabels also settles the weak ones: CH0 and 7 are gamma labels only where there are no plainer ones.
func (p *pattern) readLabels() {
	p.placed = map[vocab.Label]bool{}
	for _, r := range p.Rows {
		if r.Doubt == nil {
			p.placed[p.cell(r, p.LabelRole()).label] = true
		}
	}
	plainer := false
	for i, r := range p.Rows {
		c := p.labelOf(r)
		p.Rows[i].Name, p.Rows[i].Label = c.text, c.label
		plainer = plainer || c.label.Kind == vocab.Gamma
	}
	for i, r := range p.Rows {
		if r.Kind != vocab.WeakGamma {
			continue
		}
		p.Rows[i].Kind = vocab.Gamma
		if isOutput := r.Family == "OUT" && p.valued(r); plainer && !isOutput {
			p.Rows[i].Kind = vocab.Unknown
		}
	}
}

// labelOf returns a row's label. With the columns in doubt, any cell may be that, unless the row is
// a note or a sentence.
func (p *pattern) labelOf(r Row) *cell {
	own := p.cell(r, p.LabelRole())
	switch {
	case r.Doubt == nil:
		return own
	case p.onlyMentionsNames(r):
		return nothing
	case own.label.Kind != vocab.Unknown:
		return own
	}
	known := r.index(func(c *content) bool { return c.label.Kind == vocab.Gamma || c.kind == rail })
	return either(r.at(known), own)
}

// onlyMentionsNames is true of a note, and of a sentence whose gamma labels all have rows of their own.
func (p *pattern) onlyMentionsNames(r Row) bool {
	w := p.wording(r)
	if w.note {
		return !r.HasDecimals()
	}
	hasOwnRow := !r.has(func(c *content) bool { return c.isLabel() && !p.placed[c.label] })
	endsAsRow := r.has(isNumber) || r.at(len(r.cells)-1).isName()
	isSentence := w.words > 3 && !endsAsRow && !r.at(0).isName()
	return isSentence && hasOwnRow
}

// adoptFamilies takes numbered labels of the user's own, such as VG1 and VG2, as gamma labels if
// two or more have values. A row of the family that has none is then an error, and not skipped.
func (p *pattern) adoptFamilies() {
	valued := map[string]int{}
	for _, r := range p.Rows {
		if r.Family != "" && p.valued(r) {
			valued[r.Family]++
		}
	}
	maps.DeleteFunc(valued, func(_ string, rows int) bool { return rows < 2 })
	var first Row
	for i, r := range slices.Backward(p.Rows) {
		if valued[r.Family] > 0 {
			p.Rows[i].Kind, p.Rows[i].ByRow, first = vocab.Gamma, r.ByRow || len(valued) > 1, r
		}
	}
	if len(valued) > 0 && p.pinTable {
		p.Guess(first, p.LabelRole(), "No label is a known name of a gamma pin, so these were taken as the targets, "+
			"from %s on: %s. Check that they are.",
			p.Where(first, p.LabelRole()), show.List(slices.Sorted(maps.Keys(valued)), 5))
	}
}

func (f *facts) rule() rowRule {
	return rowRules[slices.IndexFunc(rowRules, func(rule rowRule) bool {
		return rule.applies != nil && rule.applies(f)
	})]
}

func (rule rowRule) apply(f *facts) error {
	switch {
	case rule.outcome == refused:
		return f.Errorf(f.Row, "%s", rule.message(f))
	case rule.message != nil && rule.outcome == Taken:
		f.Guess(f.Row, f.LabelRole(), "%s", rule.message(f))
	case rule.message != nil:
		f.GuessRow(f.Row, "%s", rule.message(f))
	case rule.outcome == Listed, rule.outcome == Removed:
		f.PassRow(f.Row, rule.as)
	}
	return nil
}

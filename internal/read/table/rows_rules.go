package table

import (
	"fmt"

	"github.com/tapgen/tapgen/internal/base/show"
)

// A rowRule says what becomes of the rows that it applies to. It has one of two kinds of question.
type rowRule struct {
	name string
	// byWords needs only the row. Such a rule removes its rows before the columns are looked at,
	// and the report lists their lines under its name. It cannot warn: for that, use applies.
	byWords func(grid, Row) bool
	// applies may ask about the columns and the other rows.
	applies func(*facts) bool
	outcome Outcome
	as      string              // what the ledger calls a row that is skipped without a warning
	message func(*facts) string // the warning or the refusal; without one there is neither
}

// rowRules judge the rows of every kind of table. The first that applies decides, and the last
// applies to all. A row that may be one of the table's is taken, which checks its cells, or is named
// in a warning or a refusal.
var rowRules = []rowRule{
	// No rows of their own.
	{name: "repeated headers", byWords: repeatsHeader, outcome: Removed, as: asHeader},
	{name: "totals", byWords: isTotal, outcome: Removed, as: "total"},
	{name: "rest of a merged row", applies: (*facts).continuesMerged, outcome: Removed, as: asMerged},

	// Known by their label, or by their words.
	{name: "rail or condition", applies: (*facts).isRailOrCondition, outcome: ForCaller},
	{name: "usual label", applies: (*facts).hasUsualLabel, outcome: Taken},
	{name: "note", applies: (*facts).isNote, outcome: Listed, as: asRemark},
	{name: "section heading", applies: (*facts).isSectionHeading, outcome: Listed, as: asRemark},
	{name: "another quantity", applies: (*facts).isInOtherUnit, outcome: Listed, as: "another quantity"},

	// With a value, and no usual label.
	{name: "value where labels are free", applies: (*facts).needsNoUsualLabel, outcome: Taken},
	{name: "odd label", applies: (*facts).hasOddLabel, outcome: Taken, message: oddLabel},
	{name: "may be a target", applies: (*facts).mayBeTarget, outcome: refused, message: mayOrMayNot},
	{name: "value near the targets", applies: (*facts).hasSuspectValue, outcome: Listed, message: noGammaLabel},

	// Without a value. The first is taken, so that the caller refuses what stands in its place.
	{name: "must have a value", applies: (*facts).mustHaveValue, outcome: Taken},
	{name: "slid", applies: (*facts).hasSlid, outcome: refused, message: outOfColumn},
	{name: "too short for a remark", applies: (*facts).isTooShortForRemark, outcome: Listed, message: noValue},
	{name: "text with a value that fits", applies: (*facts).hidesValue, outcome: Listed, message: hiddenValue},
	{name: "remark", applies: (*facts).isRemark, outcome: Listed, as: asRemark},
	{name: "another pin", applies: (*facts).isAnotherPin, outcome: Listed, as: asOtherPin},
	{name: "title", applies: (*facts).isTitle, outcome: Listed, as: asTitle},
	{name: "text with a number", applies: (*facts).startsWithText, outcome: Listed, message: noValue},

	{name: "anything else", applies: func(*facts) bool { return true }, outcome: refused, message: outOfColumn},
}

func hiddenValue(f *facts) string {
	return fmt.Sprintf("%s on %s was skipped as text, but has a number that would fit there. "+
		"Correct it if it is %s, or else start the line with #.", show.Quote(f.Text()), f.Where(f.Row, ""),
		f.schema.Row)
}

// GuessOddLabel warns of a row that is taken, though its label is not like the others.
func (t *Table) GuessOddLabel(r Row) {
	t.Guess(r, t.LabelRole(), "%s", oddLabel(&facts{pattern: &pattern{Table: t}, Row: r}))
}

func oddLabel(f *facts) string {
	return fmt.Sprintf("%s on %s is not like the other labels, but was taken as a target. "+
		"Delete the row if it is none.", show.Quote(f.Row.Name), f.Where(f.Row, f.LabelRole()))
}

func mayOrMayNot(f *facts) string {
	return fmt.Sprintf("%s, with %s, may or may not be a gamma row; label it like the others, or delete the row",
		show.Quote(f.Row.Name), show.Quote(f.value().text))
}

func noGammaLabel(f *facts) string {
	return fmt.Sprintf("%s on %s has a value, but is no gamma label and was skipped. "+
		"Label it like the others if it is a target.", show.Quote(f.Row.Name), f.Where(f.Row, f.LabelRole()))
}

func noValue(f *facts) string {
	return fmt.Sprintf("%s on %s has no %s, and was skipped. Correct it if it is %s, "+
		"or else start the line with #.", show.Quote(f.Text()), f.Where(f.Row, ""), f.schema.value(), f.schema.Row)
}

func outOfColumn(f *facts) string {
	return fmt.Sprintf("%s is not in the table's columns, and is no title or remark; "+
		"move its cells to their columns, delete it, or start the line with #", show.Quote(f.Text()))
}

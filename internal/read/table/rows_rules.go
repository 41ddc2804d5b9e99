package table

import (
	"fmt"

	"github.com/tapgen/tapgen/internal/base/show"
)

// A rowRule says what becomes of the rows that it applies to.
type rowRule struct {
	name    string
	applies func(*facts) bool
	outcome Outcome
	as      string              // what the ledger calls a row that is skipped without a warning
	message func(*facts) string // the warning, or the refusal
}

const asTotal = "total"

// rowRules judge the rows of every kind of table. The first that applies decides, and the last
// applies to all. A row that may be one of the table's is never skipped in silence: it is taken,
// which checks its cells, or it is named in a warning or a refusal.
var rowRules = []rowRule{
	// No rows of their own.
	{name: "repeated header", applies: (*facts).repeatsHeader, outcome: Dropped, as: asHeader},
	{name: "total", applies: (*facts).isTotal, outcome: Dropped, as: asTotal},
	{name: "rest of a merged row", applies: (*facts).continuesMerged, outcome: Dropped, as: asMerged},

	// Known by their label, or by their words.
	{name: "rail or condition", applies: (*facts).isRailOrCondition, outcome: Aside},
	{name: "usual label", applies: (*facts).hasUsualLabel, outcome: Taken},
	{name: "note", applies: (*facts).isNote, outcome: Left, as: asRemark},
	{name: "section heading", applies: (*facts).isSectionHeading, outcome: Left, as: asRemark},

	// With a value, and no usual label.
	{name: "value where labels are free", applies: (*facts).needsNoUsualLabel, outcome: Taken},
	{name: "odd label", applies: (*facts).hasOddLabel, outcome: Taken, message: oddLabel},
	{name: "may be a target", applies: (*facts).mayBeTarget, outcome: refused, message: mayOrMayNot},
	{name: "value near the targets", applies: (*facts).hasSuspectValue, outcome: Left, message: noGammaLabel},

	// Without a value.
	{name: "lost its value", applies: (*facts).hasLostValue, outcome: Taken},
	{name: "slid", applies: (*facts).hasSlid, outcome: refused, message: outOfColumn},
	{name: "may have lost its value", applies: (*facts).mayHaveLostValue, outcome: Left, message: noValue},
	{name: "text that ends in a target", applies: (*facts).endsInTarget, outcome: Left, message: noValue},
	{name: "remark", applies: (*facts).isRemark, outcome: Left, as: asRemark},
	{name: "another pin", applies: (*facts).isAnotherPin, outcome: Left, as: "another pin"},
	{name: "title", applies: (*facts).isTitle, outcome: Left, as: asTitle},
	{name: "text with a number", applies: (*facts).startsWithText, outcome: Left, message: noValue},

	{name: "anything else", applies: func(*facts) bool { return true }, outcome: refused, message: outOfColumn},
}

// GuessOddLabel warns of a row that is taken, though its label is not like the others.
func (t *Table) GuessOddLabel(r Row) {
	t.Guess(r, t.LabelRole(), "%s", oddLabel(&facts{pattern: &pattern{Table: t}, Row: r}))
}

func oddLabel(f *facts) string {
	return fmt.Sprintf("%s on %s is not like the other labels, but was taken as a target. Delete the row if it is none.",
		show.Quote(f.Row.Name), f.Where(f.Row, f.LabelRole()))
}

func mayOrMayNot(f *facts) string {
	return fmt.Sprintf("%s, with %s, may or may not be a gamma row; label it like the others, or delete the row",
		show.Quote(f.Row.Name), show.Quote(f.value().text))
}

func noGammaLabel(f *facts) string {
	return fmt.Sprintf("%s on %s has a value, but is no gamma label and was passed over. "+
		"Label it like the others if it is a target.", show.Quote(f.Row.Name), f.Where(f.Row, f.LabelRole()))
}

func noValue(f *facts) string {
	return fmt.Sprintf("%s on %s has no %s, and was passed over. Correct it if it is %s, or else start the line with #.",
		show.Quote(f.Text()), f.Where(f.Row, ""), f.schema.value(), f.schema.Row)
}

func outOfColumn(f *facts) string {
	return fmt.Sprintf("%s is not in the table's columns, and is no title or remark; "+
		"move its cells to their columns, delete it, or start the line with #", show.Quote(f.Text()))
}

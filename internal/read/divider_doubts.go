package read

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file warns of the slips in a divider that leave its chain whole.

// doubtLostRow warns if the numbers of the nodes, or of the parts, leave out just one. With one node to a row,
// nothing else would show it.
func (d *dividerReader) doubtLostRow(nodes []labelled) {
	const advice = "If its resistor is missing, every target is wrong; if not, give each resistor both its nodes."
	if d.Has(from) && d.Has(table.Channel) || len(nodes) < 2 {
		return
	}
	numbers := []int{min(nodes[0].Number, 1) - 1}
	for _, r := range nodes {
		if r.hasOrder() {
			numbers = append(numbers, r.Number)
		}
	}
	if at := onlyGap(numbers); at > 0 && len(numbers) > len(nodes) {
		r := nodes[at-1]
		d.Guess(r.Row, ohm, "The node before %s on %s has no row. "+advice, r.Name, d.Where(r.Row, ""))
		return
	}
	parts := d.partNumbers()
	if at := onlyGap(parts); at > 0 {
		r := d.chain[at].row
		d.Guess(r, ohm, "R%d on %s follows R%d, so one part has no row. "+advice, parts[at], d.Where(r, ""), parts[at-1])
	}
}

// onlyGap returns the index after the one step of two in numbers that otherwise count up or down, or else 0.
func onlyGap(numbers []int) (at int) {
	for i := 1; i < len(numbers); i++ {
		step := max(numbers[i]-numbers[i-1], numbers[i-1]-numbers[i])
		if step > 2 || step == 2 && at > 0 {
			return 0
		}
		if step == 2 {
			at = i
		}
	}
	return at
}

var partName = lazy.Regexp(`^R\d+$`)

// partNumbers returns 20 for R20, and so on down the chain. It is nil unless each resistor has such a name.
func (d *dividerReader) partNumbers() (numbers []int) {
	for _, l := range d.chain {
		texts := l.row.Texts()
		at := slices.IndexFunc(texts, partName().MatchString)
		if at < 0 {
			return nil
		}
		number, _ := strconv.Atoi(texts[at][1:])
		numbers = append(numbers, number)
	}
	return numbers
}

// doubtBareNumbers warns of a number without a unit that is far from the median resistor, as 4.7 is among 1k5 and 2k2.
func (d *dividerReader) doubtBareNumbers() {
	const far = 50 // a lost k is a factor of 1000, and the resistors of one chain seldom differ by 20
	byOhms := slices.SortedFunc(slices.Values(d.chain), func(a, b link) int { return cmp.Compare(a.ohms, b.ohms) })
	median := byOhms[len(byOhms)/2].ohms
	for _, l := range d.chain {
		bare, _ := d.UnitOf(l.row, ohm)
		for _, q := range slices.Concat(resistorsIn(d.Cell(l.row, ohm))...) {
			ohms, _ := q.In(units.Ohm, cmp.Or(bare, units.Ohm), d.Mark())
			isFar := ohms > 0 && (ohms < median/far || ohms > median*far)
			if isFar && q.Unit == (units.Unit{}) {
				d.Guess(l.row, ohm, "In %s on %s, a number without a unit was read as %s, while the median resistor is %s. Write its unit, as in 4R7 or 4k7.",
					show.Quote(d.Cell(l.row, ohm)), d.Where(l.row, ohm), show.Ohms(ohms), show.Ohms(median))
			}
		}
	}
}

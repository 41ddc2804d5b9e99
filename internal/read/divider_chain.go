package read

import (
	"errors"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file finds the chain in the rows of a divider, and reads its resistors.

var errNoDividerSupply = say.Errorf("that is not known; give {vdd}, or a line such as AVDD = 12 V over the table")

// A node is a name, and the voltage that may be written after it.
type node struct{ name, volts string }

var (
	supplyNode, groundNode = node{name: "AVDD"}, node{name: "GND"}

	nodeAndVolts = lazy.Regexp(`^(.*?)(?: ?[(=:] ?| )\+?(\d[\d.,]* ?m?V?)\)?$`)
)

func parseNode(cell string) node {
	if table.IsBlank(cell) {
		return node{}
	}
	if m := nodeAndVolts().FindStringSubmatch(cell); m != nil {
		if rail := (node{m[1], m[2]}); rail.isSupply() || rail.isGround() {
			return rail
		}
	}
	return node{name: cell}
}

func (n node) isSupply() bool {
	return vocab.ParseLabel(n.name).Kind == vocab.Supply || slices.Contains(vocab.SupplyNode, strings.ToLower(n.name))
}

func (n node) isGround() bool { return slices.Contains(vocab.GroundNode, strings.ToLower(n.name)) }
func (n node) isEnd() bool    { return n.isSupply() || n.isGround() }

func namesSupply(cell string) bool { return parseNode(cell).isSupply() }
func namesGround(cell string) bool { return parseNode(cell).isGround() && !isNumber(cell) }

// key is the same for every way of writing a node.
func (n node) key() string {
	switch {
	case n.isSupply():
		return supplyNode.name
	case n.isGround():
		return groundNode.name
	}
	return vocab.Squeeze(n.name)
}

// opposite returns the other end of the chain.
func (n node) opposite() node {
	if n.isSupply() {
		return groundNode
	}
	return supplyNode
}

// A link is one resistor, between two nodes.
type link struct {
	row          table.Row
	upper, lower node
	ohms         float64
}

func (l link) turned() link { return link{l.row, l.lower, l.upper, l.ohms} }

const chainRule = "allowed: one chain of resistors from the supply, AVDD, to ground, GND"

// readChain returns the resistors from the supply down.
func readChain(t *table.Table, rows []table.Row) (chain []link, err error) {
	if len(rows) < 2 {
		return nil, t.Errorf(t.Rows[0], "%s; %s", show.Count(len(rows), "resistor"), chainRule)
	}
	if t.Has(from) && t.Has(table.Channel) {
		chain, err = followNodes(t, rows)
	} else {
		chain, err = followRows(t, rows)
	}
	if err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	for i, l := range chain {
		if chain[i].ohms, err = resistanceOf(t, l.row); err != nil {
			return nil, err
		}
		isRail := l.lower.isEnd() || vocab.ParseLabel(l.lower.name).Kind == vocab.OtherRail
		if isRail && i < len(chain)-1 {
			return nil, t.Errorf(l.row, "the rail %s is inside the chain; %s, with no other rail on it", l.lower.name, chainRule)
		}
		if seen[l.lower.key()] && l.lower.name != "" {
			return nil, t.Errorf(l.row, "the node %s comes twice; %s", show.Quote(l.lower.name), chainRule)
		}
		seen[l.lower.key()] = true
	}
	return chain, nil
}

// followNodes is for rows with both nodes. They may be in any order, and either way round.
func followNodes(t *table.Table, rows []table.Row) (chain []link, err error) {
	var left []link
	for _, r := range rows {
		l := link{row: r, upper: parseNode(t.Use(r, from)), lower: parseNode(t.Use(r, table.Channel))}
		if l.upper.name == "" || l.lower.name == "" {
			return nil, t.Errorf(r, "this resistor lacks one of its two nodes; %s", chainRule)
		}
		left = append(left, l)
	}
	for at := supplyNode; !at.isGround(); at = chain[len(chain)-1].lower {
		touches := func(l link) bool { return l.upper.key() == at.key() || l.lower.key() == at.key() }
		next := slices.IndexFunc(left, touches)
		switch {
		case next < 0 && chain == nil:
			return nil, t.Errorf(rows[0], "the chain starts at %s, and no resistor is on the supply; %s",
				show.Quote(left[0].upper.name), chainRule)
		case next < 0 && len(left) > 0:
			return nil, t.Errorf(chain[len(chain)-1].row, "the chain ends at %s, and the resistor on %s is not on that node; %s",
				show.Quote(at.name), t.Where(left[0].row, ""), chainRule)
		case next < 0:
			return nil, t.Errorf(chain[len(chain)-1].row, "the chain ends at %s; %s", show.Quote(at.name), chainRule)
		}
		l := left[next]
		if l.upper.key() != at.key() {
			l = l.turned()
		}
		chain, left = append(chain, l), slices.Delete(left, next, next+1)
		if branch := slices.IndexFunc(left, touches); branch >= 0 {
			return nil, t.Errorf(left[branch].row, "this resistor branches off at %s; %s", show.Quote(at.name), chainRule)
		}
	}
	if len(left) > 0 {
		return nil, t.Errorf(left[0].row, "this resistor is not in the chain; %s", chainRule)
	}
	return chain, nil
}

// followRows is for rows with one node. A resistor lies between its node and that of the row before, unless
// the first row has both an end of the chain and a resistor. An end that has no row is implied.
func followRows(t *table.Table, rows []table.Row) (chain []link, err error) {
	role := table.Channel
	if t.Has(from) {
		role = from
	}
	var nodes []node
	for _, r := range rows {
		nodes = append(nodes, parseNode(t.Use(r, role)))
	}
	first, last := rows[0], rows[len(rows)-1]
	start, end := nodes[0], nodes[len(nodes)-1]
	lacksResistor := func(r table.Row) bool { return table.IsBlank(t.Cell(r, ohm)) }
	switch {
	case start.isEnd() && lacksResistor(first):
		rows = rows[1:]
	case start.isEnd() && lacksResistor(last):
		rows = rows[:len(rows)-1]
	case start.isEnd() && end.isEnd():
		return nil, t.Errorf(last, "both %s and %s have a resistor, which is one too many; %s", start.name, end.name, chainRule)
	case start.isEnd() && isNodeBelow(t.Heading(role)) && start.isSupply():
		return nil, t.Errorf(first, "%s is below this resistor; %s", start.name, chainRule)
	case start.isEnd():
		nodes = append(nodes, start.opposite())
	default:
		nodes = slices.Insert(nodes, 0, end.opposite())
	}
	if end = nodes[len(nodes)-1]; end.key() != nodes[0].opposite().key() {
		return nil, t.Errorf(last, "the chain ends at %s; %s", show.Quote(end.name), chainRule)
	}
	for i, r := range rows {
		chain = append(chain, link{row: r, upper: nodes[i], lower: nodes[i+1]})
	}
	if nodes[0].isGround() {
		slices.Reverse(chain)
		for i, l := range chain {
			chain[i] = l.turned()
		}
	}
	return chain, nil
}

// letterCode matches 330R, 4k7 and 1M, as IEC 60062 writes them. R47 is left out, since that is how parts are named.
var letterCode = lazy.Regexp(`^(\d+(?:[.,]\d+)?) ?([RrEKkM])(\d*) ?(?i:Ω|ohms?)?$`)

var letterUnits = map[string]string{"R": "ohm", "r": "ohm", "E": "ohm", "K": "kohm", "k": "kohm", "M": "meg"}

func parseResistor(text string) (q units.Quantity, ok bool) {
	text = strings.TrimSpace(text)
	m := letterCode().FindStringSubmatch(text)
	switch {
	case m == nil, m[2] == "E" && m[3] != "": // 1E3 is a thousand
		return units.Parse(text)
	case m[3] == "":
		return units.Parse(m[1] + letterUnits[m[2]])
	}
	return units.Parse(m[1] + "." + m[3] + "e0" + letterUnits[m[2]]) // the exponent makes the point a decimal one
}

var inParallel = strings.NewReplacer("||", "∥", "//", "∥")

// resistorsIn returns resistors in series, each of which is one or more in parallel. It is nil if one is no number.
func resistorsIn(cell string) (series [][]units.Quantity) {
	terms := strings.Split(inParallel.Replace(cell), "+")
	if _, isOne := units.Parse(cell); isOne { // 1e+3
		terms = []string{cell}
	}
	for _, term := range terms {
		var parallel []units.Quantity
		for text := range strings.SplitSeq(term, "∥") {
			q, ok := parseResistor(text)
			if !ok {
				return nil
			}
			parallel = append(parallel, q)
		}
		series = append(series, parallel)
	}
	return series
}

// isResistance recognises a value that says that it is one.
func isResistance(cell string) bool {
	const longest = 60
	return len(cell) <= longest && slices.ContainsFunc(slices.Concat(resistorsIn(cell)...), func(q units.Quantity) bool {
		return q.Unit.Like(units.Ohm)
	})
}

func isResistorOrSum(cell string) bool {
	return isResistance(cell) || strings.ContainsAny(inParallel.Replace(cell), "+∥") && resistorsIn(cell) != nil
}

func resistanceOf(t *table.Table, r table.Row) (float64, error) {
	cell := t.Use(r, ohm)
	bare, err := t.UnitOf(r, ohm)
	if bare == (units.Unit{}) {
		bare = units.Ohm
	}
	ohms := 0.0
	if err == nil {
		ohms, err = sumOf(resistorsIn(cell), bare, t.Mark())
	}
	if err != nil {
		return 0, t.CellErrorf(r, ohm, "the resistance %s: %v", show.Quote(cell), err)
	}
	return ohms, nil
}

func sumOf(series [][]units.Quantity, bare units.Unit, mark units.Mark) (total float64, err error) {
	const mostOhms = 1e9
	if series == nil {
		return 0, errors.New("it is not a number; allowed: 330, 330R, 4k7, 4.7 kΩ, 1k + 680R or 1k || 2k2")
	}
	for _, parallel := range series {
		siemens := 0.0
		for _, q := range parallel {
			ohms, err := q.In(units.Ohm, bare, mark)
			if err != nil {
				return 0, err
			}
			if ohms < 0 || ohms > mostOhms {
				return 0, errors.New("allowed: 0 to 1000 MΩ")
			}
			siemens += 1 / ohms
		}
		total += 1 / siemens
	}
	return total, nil
}

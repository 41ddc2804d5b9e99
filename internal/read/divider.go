package read

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file reads a chain of resistors as the targets that it gives.

// agreeV is how near a stated voltage must be to what the resistors give. It allows for two decimals.
const agreeV = 0.01

const bufferedNote = "The divider was taken as buffered. Without buffers, the driver's ladder loads it and moves its nodes: measure them with a voltmeter, and give those voltages."

// isDivider is false of a table of targets that only lists a resistor beside each voltage.
func isDivider(f table.Source, o table.Options) bool {
	var resistors string // their header
	var isChain bool
	hasResistors := looks(f, dividerSchema, o, func(t *table.Table) bool {
		anyRow := func(is func(table.Row) bool) bool { return slices.ContainsFunc(t.Rows, is) }
		reachesGround := anyRow(func(r table.Row) bool {
			atGround := namesGround(t.Cell(r, table.Channel)) || namesGround(t.Cell(r, from))
			return atGround && strings.ContainsAny(t.Cell(r, ohm), "123456789") && t.Cell(r, ohm)[0] != '-'
		})
		resistors, isChain = t.Heading(ohm), reachesGround || t.Named(from) || isNodeBelow(t.Heading(table.Channel))
		headsOhms := t.HeaderUnit(ohm).Like(units.Ohm) || t.Named(ohm) && (isChain || !strings.EqualFold(resistors, "value"))
		writesOhms := anyRow(func(r table.Row) bool { return isResistance(t.Cell(r, ohm)) })
		return (t.Has(table.Channel) || t.Has(from)) && (headsOhms || writesOhms)
	})
	hasVoltages := func(t *table.Table) bool { return t.Heading(voltage) != resistors }
	return hasResistors && (isChain || !looks(f, targetsSchema, o, hasVoltages))
}

func isInVolts(cell string) bool {
	q, ok := units.Parse(cell)
	return ok && q.Unit.Like(units.Volt)
}

func isNodeBelow(header string) bool {
	return slices.Contains(vocab.NodeBelow, strings.ToLower(vocab.Squeeze(header)))
}

// A dividerReader shares with a table of targets what that does with the rails and the labels.
type dividerReader struct {
	*targetsReader
	chain     []link // from the supply down
	totalOhms float64
	stated    map[string]statedVolts // by the key of a node
}

type statedVolts struct {
	volts float64
	row   table.Row
}

func (s *targetsReader) readDivider(known Known) error {
	d := &dividerReader{targetsReader: s, stated: map[string]statedVolts{}}
	rows, err := s.Data()
	if err != nil {
		return err
	}
	if len(rows) > maxTargets {
		return s.Errorf(rows[maxTargets], "more than %d resistors; allowed: one more than there are outputs", maxTargets)
	}
	if d.chain, err = readChain(s.Table, rows); err != nil {
		return err
	}
	for _, l := range d.chain {
		d.totalOhms += l.ohms
	}
	if d.totalOhms == 0 {
		return s.Errorf(d.chain[0].row, "the resistors add up to 0 Ω; allowed: more")
	}
	if err := d.readSupply(rows, known); err != nil {
		return err
	}
	if err := d.readStated(rows); err != nil {
		return err
	}
	return d.takeNodes(known)
}

// voltageNode is the node that a row's voltage is of.
func (d *dividerReader) voltageNode(r table.Row) node {
	if d.Has(table.Channel) {
		return parseNode(d.Cell(r, table.Channel))
	}
	return parseNode(d.Cell(r, from))
}

// readSupply takes it from a title, from its node's name, as in "AVDD (10.4 V)", or from its row.
func (d *dividerReader) readSupply(rows []table.Row, known Known) error {
	for _, r := range rows {
		for _, role := range []table.Role{from, table.Channel} {
			if n := parseNode(d.Cell(r, role)); n.isSupply() && n.volts != "" {
				d.addSupply(r, n, n.volts)
			}
		}
		if n := d.voltageNode(r); n.isSupply() && !table.IsBlank(d.Cell(r, voltage)) {
			volts, err := d.volts(labelled{Row: r}, voltage)
			if err != nil {
				return err
			}
			d.addSupply(r, n, show.Number(volts))
		}
	}
	return d.readRails(known)
}

func (d *dividerReader) addSupply(r table.Row, n node, volts string) {
	rail := table.Row{Line: r.Line} // its cells are accounted for as the resistor's
	rail.Name, rail.Kind = n.name, vocab.Supply
	d.rails = append(d.rails, labelled{Row: rail, titled: volts})
}

func (d *dividerReader) readStated(rows []table.Row) error {
	for _, r := range rows {
		n := d.voltageNode(r)
		if n.isSupply() || table.IsBlank(d.Cell(r, voltage)) {
			continue
		}
		r.Name = n.name
		volts, err := d.volts(labelled{Row: r}, voltage)
		if err != nil {
			return err
		}
		if n.isGround() && volts != 0 {
			return d.CellErrorf(r, voltage, "%s has the voltage %s; allowed: 0. Each voltage must be that of the node under %s",
				n.name, show.Quote(d.Cell(r, voltage)), show.Quote(d.Heading(table.Channel)))
		}
		d.stated[n.key()] = statedVolts{roundDust(volts), r}
	}
	return nil
}

// takeNodes makes a target of each node that has a name.
func (d *dividerReader) takeNodes(known Known) error {
	volts, belowOhms := map[string]float64{}, d.totalOhms
	var nodes []labelled
	for _, l := range d.chain[:len(d.chain)-1] {
		belowOhms -= l.ohms
		if l.lower.name == "" {
			d.Guess(l.row, ohm, "The node below the resistor on %s has no name, so it is no target. Name it, or write the two resistors in one cell, as in 1k + 680R.", d.Where(l.row, ohm))
			continue
		}
		r := labelled{Row: l.row}
		r.Name, r.Label = labelText(l.lower.name), vocab.ParseLabel(l.lower.name)
		v, err := d.nodeVolts(r, l.lower, max(belowOhms, 0)/d.totalOhms)
		if err != nil {
			return err
		}
		if r.Kind == vocab.VCOM {
			d.result.VCOMV = &v
			continue
		}
		nodes, volts[r.Name] = append(nodes, r), v
	}
	if err := byChannel(d.Table, nodes); err != nil {
		return err
	}
	d.doubtLostRow(nodes)
	d.doubtBareNumbers()
	for _, r := range nodes {
		d.result.Targets = append(d.result.Targets, design.Target{Label: r.Name, Volts: volts[r.Name], Line: r.Line})
	}
	summary := fmt.Sprintf("%s from a divider of %s, %s in all.", show.Count(len(nodes), "target"),
		show.Count(len(d.chain), "resistor"), show.Ohms(d.totalOhms))
	d.result.Notes = slices.Insert(d.result.Notes, 0, bufferedNote, summary)
	d.result.Lasting = append(d.result.Lasting, bufferedNote)
	d.doubtSupply()
	d.doubtVCOM(known)
	return nil
}

// nodeVolts returns the voltage that the table states, or else the node's share of the supply.
func (d *dividerReader) nodeVolts(r labelled, n node, share float64) (float64, error) {
	if stated, isStated := d.stated[n.key()]; isStated {
		supplyV := d.supplyForStated()
		if math.Abs(stated.volts-share*supplyV) > agreeV {
			d.Guess(stated.row, voltage, "%s is %s V on %s, which was used, but the resistors give %s V from a supply of %s V. Check both.", r.Name, show.Number(stated.volts), d.Where(stated.row, voltage), show.Fixed(share*supplyV, 3),
				show.Fixed(supplyV, 2))
		}
		return stated.volts, nil
	}
	if d.supplyV == nil {
		return 0, d.Errorf(r.Row, "%s follows the supply, but %w", r.Name, errNoDividerSupply)
	}
	if d.result.Shares == nil {
		d.result.Shares, d.result.AtSupplyV = map[string]float64{}, *d.supplyV
	}
	label := r.Name
	if r.Kind == vocab.VCOM {
		label = FirstVCOM
	}
	d.result.Shares[label] = share
	return roundDust(share * *d.supplyV), nil
}

// supplyForStated returns the supply, or else the one that the stated voltages imply.
func (d *dividerReader) supplyForStated() float64 {
	if d.supplyV != nil {
		return *d.supplyV
	}
	sumV, sumShare, belowOhms := 0.0, 0.0, d.totalOhms
	for _, l := range d.chain {
		belowOhms -= l.ohms
		if stated, isStated := d.stated[l.lower.key()]; isStated {
			sumV, sumShare = sumV+stated.volts, sumShare+belowOhms/d.totalOhms
		}
	}
	return sumV / sumShare
}

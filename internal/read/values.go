package read

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file reads the cells of one row of targets.

// relative matches [factor][×]RAIL[×factor or /divisor][± offset].
var relative = lazy.Regexp(`^(?:([\d.,]+)[*X×·]?)?(AVDD|VDDA|VDA|VDD|A?GND|A?VSS)(?:([*X×·/])([\d.,]+))?([+-][\d.,]+(?:M?V)?)?$`)

func parseRelative(cell string) []string {
	if len(cell) > 40 || !strings.ContainsAny(cell, "DdSs") {
		return nil
	}
	return relative().FindStringSubmatch(strings.ToUpper(strings.ReplaceAll(cell, " ", "")))
}

func cutTolerance(cell string) (value, tolerance string, found bool) {
	return strings.Cut(strings.Replace(cell, "+/-", "±", 1), "±")
}

// cutBrackets takes off the brackets that datasheets put around a provisional value.
func cutBrackets(cell string) (string, bool) {
	if inner, ok := strings.CutPrefix(cell, "("); ok {
		value, after, closed := strings.Cut(inner, ")")
		isUnit := isNumber("1"+after) && !isNumber(after)
		if closed && (after == "" || isUnit) {
			return strings.TrimSpace(value) + after, true
		}
	}
	return cell, false
}

// isVoltage recognises the values that are not plain numbers. A rail's bare name is left out:
// it is far more often a label.
func isVoltage(cell string) bool {
	if inner, bracketed := cutBrackets(cell); bracketed {
		if len(inner) <= 2 {
			return false // (1) is a footnote's mark
		}
		return isNumber(inner) || parseRelative(inner) != nil || strings.Contains(inner, "±")
	}
	if value, _, found := cutTolerance(cell); found {
		_, ok := units.Parse(value)
		return ok
	}
	m := parseRelative(cell)
	return m != nil && m[0] != m[2]
}

// isVoltageInColumn recognises what isVoltage leaves out: a rail's name, and a short number in brackets.
func isVoltageInColumn(cell string) bool {
	inner, _ := cutBrackets(cell)
	return isNumber(inner) || parseRelative(inner) != nil
}

// A voltmeter reads voltages, which may be relative to the supply.
type voltmeter struct {
	*table.Table
	supplyV *float64
}

// unit returns the unit of a row's bare numbers, or none if the table states none.
func (v voltmeter) unit(r labelled, role table.Role) (units.Unit, error) {
	unit, err := v.UnitOf(r.Row, role)
	if cell := v.Cell(r.Row, table.Unit); !table.IsBlank(cell) && unit == (units.Unit{}) {
		if stated, ok := table.UnitIn(cell); !ok {
			return unit, fmt.Errorf("its unit is %s; allowed: V, mV, x AVDD", show.Quote(cell))
		} else if !stated.Like(units.Milliamp) || !v.Has(current) {
			return stated, nil
		}
	}
	return cmp.Or(unit, v.HeaderUnit(voltage)), err
}

// volts uses a cell.
func (v voltmeter) volts(r labelled, role table.Role) (float64, error) {
	v.Use(r.Row, role)
	return v.peek(r, role)
}

func (v voltmeter) peek(r labelled, role table.Role) (float64, error) {
	cell := v.Cell(r.Row, role)
	if err := v.Trust(r.Row); err != nil {
		return 0, err
	}
	if cell == "" {
		return 0, v.Errorf(r.Row, "%s has no %s; allowed: a number of volts. Fill it in, or delete the row",
			cmp.Or(r.Name, "the row"), role)
	}
	unit, err := v.unit(r, role)
	volts := 0.0
	if err == nil {
		text, _ := cutBrackets(cell)
		text, _, _ = cutTolerance(text)
		volts, err = v.parse(text, unit)
	}
	if err == nil && volts > design.MaxVolts && unit == (units.Unit{}) {
		err = fmt.Errorf("allowed: up to %d V. If the values are in mV, say so in the header, as in voltage (mV)",
			design.MaxVolts)
	}
	if err != nil {
		return 0, v.CellErrorf(r.Row, role, "%s has %s %s: %v", r.Name, role, show.Quote(cell), err)
	}
	return volts, nil
}

var errNoSupply = say.Errorf("the supply is not known; give {vdd}, or add an AVDD row in V")

func (v voltmeter) parse(text string, unit units.Unit) (float64, error) {
	number := func(text string, unit units.Unit) (float64, error) {
		q, ok := units.Parse(text)
		if !ok {
			return 0, errors.New("it is not a number; allowed: a voltage such as 9.1, 9100 mV or AVDD-0.1")
		}
		if own := cmp.Or(q.Unit, unit); own == units.Percent && unit == units.SharePct {
			q.Unit = unit
		} else if own != units.Share && own != units.SharePct {
			return q.In(units.Volt, cmp.Or(unit, units.Volt), v.Mark())
		}
		share, err := q.In(units.Share, unit, v.Mark())
		switch {
		case v.supplyV == nil:
			return 0, errNoSupply
		case share > 1:
			return 0, errors.New("it is more than the whole supply; allowed: a share up to 1, or up to 100 under % of AVDD")
		}
		return share * *v.supplyV, err
	}
	m := parseRelative(text)
	if m == nil {
		return number(text, unit)
	}
	volts := 0.0
	switch {
	case m[2] == "VDD":
		return 0, errors.New("VDD could be the logic rail or the analog supply; write AVDD")
	case vocab.ParseLabel(m[2]).Kind != vocab.Supply:
	case v.supplyV == nil:
		return 0, errNoSupply
	default:
		volts = *v.supplyV
	}
	before, err1 := number(cmp.Or(m[1], "1"), units.Volt)
	after, err2 := number(cmp.Or(m[4], "1"), units.Volt)
	offset, err3 := number(cmp.Or(m[5], "0V"), unit)
	if m[3] == "/" {
		after = 1 / after
	}
	if volts = volts*before*after + offset; math.IsNaN(volts) || math.IsInf(volts, 0) {
		return 0, errors.New("it divides by zero")
	}
	return roundDust(volts), cmp.Or(err1, err2, err3)
}

func roundDust(x float64) float64 { return math.Round(x*1e9) / 1e9 }

// target reads a whole gamma row.
func (v voltmeter) target(r labelled) (t design.Target, err error) {
	t = design.Target{Label: r.Name, Line: r.Line}
	if t.Volts, err = v.volts(r, voltage); err != nil {
		return t, err
	}
	t.Volts = roundDust(t.Volts) // a spreadsheet's formulas leave some
	if t.CurrentMA, err = currentOf(v.Table, r.Row); err != nil {
		return t, err
	}
	t.ToleranceMV, err = v.tolerance(r, t.Volts)
	return t, err
}

func currentOf(t *table.Table, r table.Row) (*float64, error) {
	if table.IsBlank(t.Cell(r, current)) {
		return nil, nil
	}
	ma, err := t.Number(r, current, units.Milliamp, units.Unit{})
	return &ma, err
}

// tolerance returns the tightest that the row gives: in its own column, after a ±, or as the
// distance to Min or Max.
func (v voltmeter) tolerance(r labelled, volts float64) (tightestMV *float64, err error) {
	keep := func(mv float64) {
		if mv = roundDust(mv); tightestMV == nil || mv < *tightestMV {
			tightestMV = &mv
		}
	}
	stated := func(role table.Role, text string, unit units.Unit) error {
		q, ok := units.Parse(text)
		want, scale := units.Millivolt, 1.0
		if cmp.Or(q.Unit, unit) == units.Percent {
			want, scale = units.Percent, volts*10
		}
		mv, err := q.In(want, unit, v.Mark())
		borrowsUnit := q.Unit == units.Unit{} && unit != v.HeaderUnit(role)
		switch {
		case !ok:
			err = errors.New("it is not a number; allowed: mV, V or %")
		case want == units.Percent && q.Unit != units.Percent && v.InWorkbook():
			err = errors.New("a workbook may store 1 % as 0.01 or as 1; give it in mV")
		case err == nil && borrowsUnit && mv > 1000:
			err = fmt.Errorf("it would be in %s, as the voltage is; give it a unit of its own", unit)
		}
		if err != nil {
			return v.CellErrorf(r.Row, role, "%s has the tolerance %s: %v", r.Name, show.Quote(text), err)
		}
		keep(mv * scale)
		return nil
	}
	if !table.IsBlank(v.Cell(r.Row, tolerance)) {
		cell, _ := cutBrackets(v.Use(r.Row, tolerance))
		unit, _ := v.UnitOf(r.Row, tolerance) // a unit column may be the voltage's alone
		err = stated(tolerance, strings.TrimPrefix(strings.TrimPrefix(cell, "+/-"), "±"),
			cmp.Or(v.HeaderUnit(tolerance), unit))
	}
	value, _ := cutBrackets(v.Cell(r.Row, voltage))
	if _, text, found := cutTolerance(value); found && err == nil {
		unit, _ := v.unit(r, voltage)
		err = stated(voltage, text, cmp.Or(unit, units.Volt))
	}
	for i, role := range []table.Role{minimum, maximum} {
		if err != nil || table.IsBlank(v.Cell(r.Row, role)) {
			continue
		}
		var limit float64
		if limit, err = v.volts(r, role); err != nil {
			break
		}
		room := roundDust((limit - volts) * float64(2*i-1))
		if room <= 0 {
			return nil, v.CellErrorf(r.Row, role, "%s has %s %s V beside a target of %s V; allowed: "+
				"min under the target and max over it, or empty cells",
				r.Name, role, show.Number(limit), show.Number(volts))
		}
		keep(room * 1e3)
	}
	return tightestMV, err
}

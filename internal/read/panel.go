package read

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

const (
	light table.Role = "transmittance"
	grey  table.Role = "grey"
	ohm   table.Role = "ohm"
)

var cellSchema = table.Schema{
	What: "a voltage–transmittance table", Example: "voltage,transmittance",
	Headings: []table.Heading{
		{Role: voltage, Names: strings.Fields("voltage v u mv volt volts vrms vlc cellvoltage appliedvoltage 电压 電圧 電壓 전압")},
		{Role: light, Names: strings.Fields("transmittance transmission t trans luminance lum brightness intensity light l lv y % nit nits " +
			"透过率 透過率 穿透率 투과율 亮度 輝度 휘도")},
	},
	Needs: []table.Role{voltage, light},
}

var driverSchema = table.Schema{
	What: "a table of the driver's grey levels", Example: "grey,ohm",
	Headings: []table.Heading{
		{Role: grey, Names: strings.Fields("grey gray greylevel graylevel greyscale grayscale level code gl 灰阶 灰階 階調 계조")},
		{Role: ohm, Names: strings.Fields("ohm ohms kohm kohms resistance r res ω kω 电阻 電阻 抵抗 저항")},
		{Role: table.Pin, Names: strings.Fields("pin ref reference channel symbol name")},
	},
	Needs: []table.Role{grey},
}

// numericRows returns the rows from the first that has a number to the last. Only titles and
// footnotes lie outside them.
func numericRows(t *table.Table) ([]table.Row, error) {
	data := func(r table.Row) bool {
		first, _, _ := strings.Cut(r.Text(), " ")
		return len(r.Text()) < 16 && failedNumber.MatchString(r.Text()) || isNumber(first) && r.Doubt != "" ||
			slices.ContainsFunc([]table.Role{voltage, light, grey, ohm}, func(role table.Role) bool { return isNumber(t.Cell(r, role)) })
	}
	rows := t.Rows
	for len(rows) > 0 && !data(rows[0]) {
		rows = rows[1:]
	}
	for len(rows) > 0 && !data(rows[len(rows)-1]) {
		rows = rows[:len(rows)-1]
	}
	for _, r := range rows {
		if err := t.Trust(r); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// Cell reads a voltage–transmittance table and fits its curve.
func Cell(f table.Source, o table.Options) (*panel.Cell, error) {
	t, err := table.Read(f, cellSchema, o)
	if err != nil {
		return nil, err
	}
	rows, err := numericRows(t)
	if err != nil {
		return nil, err
	}
	var points []panel.Point
	var unit units.Unit // any will do, if it is the same throughout
	for i, r := range rows {
		var p panel.Point
		if p.Volts, err = t.Number(r, voltage, units.Volt, units.Volt); err != nil {
			return nil, err
		}
		if p.Volts < 0 || p.Volts > design.MaxVolts {
			return nil, t.Errorf(r, "voltage %s; allowed: 0 to %d V. If the values are in mV, say so in the header, as in voltage (mV)",
				show.Quote(t.Cell(r, voltage)), design.MaxVolts)
		}
		if q, _ := units.Parse(t.Cell(r, light)); i == 0 {
			unit = cmp.Or(q.Unit, t.HeaderUnit(light))
		}
		if p.Light, err = t.Number(r, light, unit, units.Unit{}); err != nil {
			return nil, err
		}
		points = append(points, p)
	}
	cell, err := panel.FitCell(points)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	return cell, nil
}

// Driver reads the grey levels of a source driver's reference pins, and its resistances if
// they are given.
func Driver(f table.Source, o table.Options) (d panel.Driver, err error) {
	t, err := table.Read(f, driverSchema, o)
	if err != nil {
		return d, err
	}
	rows, err := numericRows(t)
	if err != nil {
		return d, err
	}
	if len(rows) < 2 {
		return d, fmt.Errorf("%s: %s; allowed: 2 or more", t.Name, show.Count(len(rows), "grey level"))
	}
	greys := make([]int, len(rows))
	for i, r := range rows {
		var ok bool
		if greys[i], ok = parseCode(t.Cell(r, grey), false); !ok || greys[i] < 0 || greys[i] > panel.MaxGrey {
			return d, t.Errorf(r, "grey level %s; allowed: a whole number from 0 to %d", show.Quote(t.Cell(r, grey)), panel.MaxGrey)
		}
		if i > 0 && (greys[i] == greys[i-1] || greys[i] < greys[i-1] != (greys[1] < greys[0])) {
			return d, t.Errorf(r, "grey level %d follows %d; allowed: each once, all rising or all falling, for one polarity", greys[i], greys[i-1])
		}
		if pin := t.Cell(r, table.Pin); !t.Has(table.Pin) || !isBlank(pin) {
			d.Greys = append(d.Greys, greys[i])
		}
	}
	slices.Sort(d.Greys)
	hasOhms := slices.ContainsFunc(rows, func(r table.Row) bool { return !isBlank(t.Cell(r, ohm)) })
	switch lowest, highest := slices.Min(greys), slices.Max(greys); {
	case lowest != 0:
		return d, t.Errorf(rows[slices.Index(greys, lowest)], "the lowest grey level is %d; allowed: 0, which is black", lowest)
	case len(d.Greys) < len(rows) && len(rows) <= highest && !hasOhms: // the row can be there only as a pin
		i := slices.IndexFunc(greys, func(level int) bool { return !slices.Contains(d.Greys, level) })
		return d, t.Errorf(rows[i], "grey level %d has no pin name; name it if it is a reference pin, or else delete the row", greys[i])
	case len(d.Greys) < 2 || d.Greys[0] != 0 || d.Greys[len(d.Greys)-1] != highest:
		return d, t.Errorf(rows[0], "the first and last grey levels must be reference pins; name them in the pin column")
	case len(d.Greys) > panel.MaxPins:
		return d, fmt.Errorf("%s: %d reference pins; allowed: 2 to %d. If the rows are all the grey steps, name the references in a pin column",
			t.Name, len(d.Greys), panel.MaxPins)
	}
	if hasOhms {
		d.StepOhms, err = stepOhms(t, rows, greys)
	} else if !t.Has(ohm) && slices.ContainsFunc(rows, func(r table.Row) bool { return hasOtherNumber(t, r) }) {
		return d, t.Errorf(rows[0], "there is a column of numbers with an unknown header; call it ohm or kohm if it holds resistances, or else remove it")
	}
	return d, err
}

func hasOtherNumber(t *table.Table, r table.Row) bool {
	others := slices.DeleteFunc(slices.Clone(r.Cells), func(cell string) bool { return !isNumber(cell) })
	return len(others) > 1 && !isNumber(t.Cell(r, table.Pin))
}

// stepOhms spreads each resistance evenly over the grey steps between two rows. The row that
// has none, the first or the last, tells whether a value leads to its row or from it.
func stepOhms(t *table.Table, rows []table.Row, greys []int) ([]float64, error) {
	none := func(r table.Row) bool { cell := t.Cell(r, ohm); return isBlank(cell) || cell == "0" }
	spans := rows[:len(rows)-1]
	if !none(rows[len(rows)-1]) {
		if spans = rows[1:]; !none(rows[0]) {
			return nil, t.Errorf(rows[len(rows)-1], "%d grey levels have %d resistances between them, but each row has one; leave the last row's empty if each leads to the next row", len(rows), len(spans))
		}
	}
	steps := make([]float64, slices.Max(greys))
	for i, r := range spans {
		ohms, err := t.Number(r, ohm, units.Ohm, units.Ohm)
		if err != nil {
			return nil, err
		}
		if ohms <= 0 {
			return nil, t.Errorf(r, "a resistance of %s; allowed: above 0", show.Quote(t.Cell(r, ohm)))
		}
		from, to := min(greys[i], greys[i+1]), max(greys[i], greys[i+1])
		for step := from; step < to; step++ {
			steps[step] = ohms / float64(to-from)
		}
	}
	return steps, nil
}

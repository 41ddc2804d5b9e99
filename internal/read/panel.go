package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
	"github.com/tapgen/tapgen/panel"
)

// Cell reads a voltage–transmittance table and fits its curve for p. If that turns back beyond
// p's end points, only the branch between them is fitted.
func Cell(f table.Source, o table.Options, p *panel.Panel) (table.Report, error) {
	kind, choice := seriesKind{schema: cellSchema, joins: []table.Key{table.BySweep}}, chooseBeside(f, o)
	said, err := kind.read(f, o, choice, cellVoltages, func(g group) error {
		part := g.parts[0] // sweeps are joined only within a sheet
		points, err := cellPoints(part.Table, part.points)
		if err != nil {
			return err
		}
		if len(g.series) > 1 && !sweepsAgree(points) {
			return choice.errSeveral(cellSchema, foundIn(groupsOf(g.series, nil)))
		}
		return fitCell(part.Table, rowsOf(part.points), points, p)
	})
	if err != nil {
		return table.Report{}, err
	}
	return said[0], nil
}

// sweepsAgree is false if, at several voltages, the readings would be strays from their own mean.
func sweepsAgree(points []panel.Point) bool {
	const mostStrays = 1
	white := brightestOf(points).Light
	first, strays := map[float64]float64{}, 0
	for _, p := range points {
		if light, repeated := first[p.Volts]; !repeated {
			first[p.Volts] = p.Light
		} else if greys.Apart(p.Light, light, white) > 2*greys.StrayDeltaL {
			strays++
		}
	}
	return strays <= mostStrays
}

func fitCell(t *table.Table, rows []table.Row, points []panel.Point, p *panel.Panel) (err error) {
	doubtEnds(t, rows, points)
	brightest := brightestOf(points)
	p.InNits, p.Learnt = inNits(t, light, lightUnit(t, rows, light), brightest.Light), nil
	p.Cell, err = panel.FitCell(points)
	branch := branchOf(points, p)
	misses := func(point panel.Point) bool {
		return greys.Apart(p.Cell.Light(point.Volts), point.Light, brightest.Light) > greys.StrayDeltaL
	}
	hasBothEnds := p.BlackV != nil && p.WhiteV != nil
	isBentByTheRest := err == nil && len(branch) < len(points) && slices.ContainsFunc(branch, misses)
	switch {
	case err != nil && hasBothEnds, isBentByTheRest:
		t.Note("%d of the %d points of the V-T curve lie beyond {v-black} and {v-white}, and were not used.",
			len(points)-len(branch), len(points))
		p.Cell, err = panel.FitCell(branch)
	case err != nil && len(points) > 4:
		err = say.Errorf("%w. {v-black} and {v-white} together pick one branch of a curve", err)
	}
	if err == nil {
		return nil
	}
	text := err.Error()
	if at := slices.IndexFunc(points, func(p panel.Point) bool {
		return strings.Contains(text, fmt.Sprintf("point %g at %g V", p.Light, p.Volts))
	}); at >= 0 {
		return t.Errorf(rows[at], "%w", err)
	}
	return fmt.Errorf("%s: %w", t.Name, err)
}

// doubtEnds warns of a first or last point that leaps, since no monotonic curve contradicts it.
func doubtEnds(t *table.Table, rows []table.Row, points []panel.Point) {
	if len(points) < 6 {
		return
	}
	slope := func(a, b panel.Point) float64 { return math.Abs((a.Light - b.Light) / (a.Volts - b.Volts)) }
	n, steepest := len(points)-1, 0.0
	for i := 1; i < n-1; i++ {
		steepest = max(steepest, slope(points[i], points[i+1]))
	}
	for _, end := range [][2]int{{0, 1}, {n, n - 1}} {
		if p, next := points[end[0]], points[end[1]]; slope(p, next) > 5*steepest &&
			math.Abs(p.Light-next.Light) > math.Abs(points[1].Light-points[n-1].Light) {
			t.Guess(rows[end[0]], light, "%s on %s is a far steeper step than any other, but was used. Check it.",
				show.Quote(t.Cell(rows[end[0]], light)), t.Where(rows[end[0]], light))
		}
	}
}

func brightestOf(points []panel.Point) panel.Point {
	return slices.MaxFunc(points, func(a, b panel.Point) int { return cmp.Compare(a.Light, b.Light) })
}

// branchOf returns the points between the panel's end points. Without white's, they go on to the end on that side.
func branchOf(points []panel.Point, p *panel.Panel) []panel.Point {
	if p.BlackV == nil {
		return points
	}
	whiteV := num.Or(p.WhiteV, math.Copysign(math.Inf(1), brightestOf(points).Volts-*p.BlackV))
	return between(points, min(*p.BlackV, whiteV), max(*p.BlackV, whiteV))
}

// between returns the points from the last at or under lowV to the first at or over highV.
func between(points []panel.Point, lowV, highV float64) []panel.Point {
	from, to := math.Inf(-1), math.Inf(1)
	for _, p := range points {
		if p.Volts <= lowV {
			from = max(from, p.Volts)
		}
		if p.Volts >= highV {
			to = min(to, p.Volts)
		}
	}
	return slices.DeleteFunc(slices.Clone(points), func(p panel.Point) bool { return p.Volts < from || p.Volts > to })
}

// lightUnit returns the unit of the first rows. Any will do, if it is the same throughout.
func lightUnit(t *table.Table, rows []table.Row, role table.Role) units.Unit {
	var first [3]units.Unit
	for i, r := range rows[:min(len(rows), 3)] {
		q, _ := units.Parse(t.Cell(r, role))
		stated, _ := t.UnitOf(r, role)
		first[i] = cmp.Or(q.Unit, stated)
	}
	if len(rows) > 2 && first[1] == first[2] {
		return first[1]
	}
	return first[0]
}

func cellVoltages(t *table.Table) ([]table.Point, error) {
	return pointsAt(t, func(r table.Row) (float64, error) {
		volts, err := t.Number(r, voltage, units.Volt, units.Volt)
		if err == nil && (volts < 0 || volts > design.MaxVolts) {
			return 0, t.CellErrorf(r, voltage, "voltage %s; allowed: 0 to %d V. If the values are in mV, say so in the header, as in voltage (mV)", show.Quote(t.Cell(r, voltage)), design.MaxVolts)
		}
		return volts, err
	})
}

func cellPoints(t *table.Table, rows []table.Point) (points []panel.Point, err error) {
	unit := lightUnit(t, rowsOf(rows), light)
	for _, r := range rows {
		p := panel.Point{Volts: r.At}
		if p.Light, err = t.Number(r.Row, light, unit, units.Unit{}); err != nil {
			return nil, err
		}
		points = append(points, p)
	}
	return points, nil
}

// Driver reads the grey levels of a source driver's reference pins, and its resistances if
// they are given.
func Driver(f table.Source, o table.Options) (d panel.Driver, report table.Report, err error) {
	report, err = table.Read(f, driverSchema, o, func(t *table.Table) (err error) {
		d, err = readDriver(t)
		return err
	})
	return d, report, err
}

func readDriver(t *table.Table) (d panel.Driver, err error) {
	rows, err := t.Data()
	if err != nil {
		return d, err
	}
	if len(rows) < 2 {
		return d, fmt.Errorf("%s: %s; allowed: 2 or more", t.Name, show.Count(len(rows), "grey level"))
	}
	greys := make([]int, len(rows))
	for i, r := range rows {
		if greys[i], err = t.Whole(r, grey, "grey level"); err != nil {
			return d, err
		}
		if greys[i] < 0 || greys[i] > panel.MaxGrey {
			return d, t.CellErrorf(r, grey, "grey level %s; allowed: a whole number from 0 to %d",
				show.Quote(t.Cell(r, grey)), panel.MaxGrey)
		}
		if i > 0 && (greys[i] == greys[i-1] || greys[i] < greys[i-1] != (greys[1] < greys[0])) {
			return d, t.CellErrorf(r, grey, "grey level %d follows %d; allowed: each once, all rising or all falling, for one polarity. If the table lists both polarities, keep only one half", greys[i], greys[i-1])
		}
		if !t.Has(table.Pin) {
			d.Greys = append(d.Greys, greys[i])
		} else if !table.IsBlank(t.Cell(r, table.Pin)) {
			d.Greys, d.Pins = append(d.Greys, greys[i]), append(d.Pins, labelText(t.Use(r, table.Pin)))
		}
	}
	doubtLostPinName(t, rows)
	if greys[1] < greys[0] {
		slices.Reverse(d.Greys)
		slices.Reverse(d.Pins)
	}
	hasOhms := slices.ContainsFunc(rows, func(r table.Row) bool { return !table.IsBlank(t.Cell(r, ohm)) })
	switch lowest, highest := slices.Min(greys), slices.Max(greys); {
	case lowest != 0:
		return d, t.Errorf(rows[slices.Index(greys, lowest)], "the lowest grey level is %d; allowed: 0, which is black",
			lowest)
	case len(d.Greys) < len(rows) && len(rows) <= highest && !hasOhms: // the row can be there only as a pin
		i := slices.IndexFunc(greys, func(level int) bool { return !slices.Contains(d.Greys, level) })
		return d, t.Errorf(rows[i], "grey level %d has no pin name; name it if it is a reference pin, or else delete the row",
			greys[i])
	case len(d.Greys) < 2 || d.Greys[0] != 0 || d.Greys[len(d.Greys)-1] != highest:
		return d, t.Errorf(rows[0], "the first and last grey levels must be reference pins; name them in the pin column")
	case len(d.Greys) > panel.MaxPins:
		return d, fmt.Errorf("%s: %d reference pins; allowed: 2 to %d. If the rows are all the grey steps, name the references in a pin column",
			t.Name, len(d.Greys), panel.MaxPins)
	}
	if white := slices.Max(greys); white&(white+1) != 0 && white&(white-1) != 0 {
		r := rows[slices.Index(greys, white)]
		t.Guess(r, grey, "The highest grey level, %d on %s, was taken as white, though a driver's is 63, 255, 1023 or the like. Check that no row is missing, and that the levels are not hex.", white, t.Where(r, grey))
	}
	if hasOhms {
		d.StepOhms, err = stepOhms(t, rows, greys)
	}
	return d, err
}

// doubtLostPinName warns of the only row without a pin name, if the names around it leave one out.
func doubtLostPinName(t *table.Table, rows []table.Row) {
	unnamed := func(r table.Row) bool { return table.IsBlank(t.Cell(r, table.Pin)) }
	at := slices.IndexFunc(rows, unnamed)
	if at < 1 || at == len(rows)-1 || slices.ContainsFunc(rows[at+1:], unnamed) {
		return
	}
	before, after := vocab.ParseLabel(t.Cell(rows[at-1], table.Pin)), vocab.ParseLabel(t.Cell(rows[at+1], table.Pin))
	if gap := after.Number - before.Number; gap == 2 || gap == -2 {
		t.Guess(rows[at], grey, "The grey level on %s has no pin name, so it was not taken as a reference, but the names around it leave one out. Name it if it is a reference pin.", t.Where(rows[at], grey))
	}
}

// stepOhms spreads each resistance evenly over the grey steps between two rows. The row that
// has none, the first or the last, tells whether a value leads to its row or from it.
func stepOhms(t *table.Table, rows []table.Row, greys []int) ([]float64, error) {
	none := func(r table.Row) bool { cell := t.Cell(r, ohm); return table.IsBlank(cell) || cell == "0" }
	spans := rows[:len(rows)-1]
	if !none(rows[len(rows)-1]) {
		spans = rows[1:]
		if !none(rows[0]) {
			return nil, t.Errorf(rows[len(rows)-1], "%d grey levels have %d resistances between them, but each row has one; leave the last row's empty if each leads to the next row", len(rows), len(spans))
		}
	}
	for _, r := range []table.Row{rows[0], rows[len(rows)-1]} {
		if none(r) {
			t.Use(r, ohm)
			_, _ = t.UnitOf(r, ohm) // no value is in it
		}
	}
	steps := make([]float64, slices.Max(greys))
	for i, r := range spans {
		ohms, err := t.Number(r, ohm, units.Ohm, units.Ohm)
		if err != nil {
			return nil, err
		}
		if ohms <= 0 {
			return nil, t.CellErrorf(r, ohm, "a resistance of %s; allowed: above 0", show.Quote(t.Cell(r, ohm)))
		}
		from, to := min(greys[i], greys[i+1]), max(greys[i], greys[i+1])
		for step := from; step < to; step++ {
			steps[step] = ohms / float64(to-from)
		}
	}
	return steps, nil
}

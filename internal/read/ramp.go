package read

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// This file reads a measured grey ramp from a table.

// Ramp reads a plain table, or the file of a calibration tool. top is the level of white, or 0 if
// the file must show it.
func Ramp(f table.Source, o table.Options, top float64) (r panel.Ramp, err error) {
	tool, err := unwrap(&f, &o)
	if err != nil {
		return r, err
	}
	if top != 0 && tool.top != 0 && top != tool.top {
		return r, say.Errorf("%s: the file says that white is level %g, but {levels} says %g", f.Name, tool.top, top)
	}
	report, err := table.Read(f, rampSchema, o, func(t *table.Table) (err error) {
		r, err = readRamp(t, cmp.Or(top, tool.top), tool)
		return err
	})
	r.Name, r.AmbientNits = f.Name, tool.ambientNits
	r.Notes, r.Warnings = append(tool.notes, report.Notes...), append(tool.warnings, report.Warnings...)
	return r, err
}

func readRamp(t *table.Table, top float64, tool toolFile) (r panel.Ramp, err error) {
	all, err := t.Data()
	if err != nil {
		return r, err
	}
	var rows []table.Row
	unit, percent := lightUnit(t, all, luminance), false
	for _, row := range all {
		reading, inPercent, err := levelOf(t, row, level)
		if err != nil {
			return r, err
		}
		if isGrey, err := isGrey(t, row, reading); err != nil {
			return r, err
		} else if !isGrey {
			t.PassRow(row, "colour patch")
			continue
		}
		light, err := t.Number(row, luminance, unit, units.Unit{})
		if err != nil {
			return r, err
		}
		rows, percent = append(rows, row), percent || inPercent
		r.Readings = append(r.Readings, panel.Reading{Level: reading, Light: light * cmp.Or(tool.scale, 1), Sent: tool.sent(reading), Line: row.Line})
	}
	if len(rows) == 0 {
		return r, fmt.Errorf("%s: no row is a grey; allowed: rows with R = G = B", t.Name)
	} else if len(rows) < len(all) {
		t.Note("Passed over as colours: %d of the %d patches.", len(all)-len(rows), len(all))
	}
	if percent && top != 0 && top != 100 {
		return r, say.Errorf("%s: the levels are in per cent, but {levels} says that white is %g", t.Name, top)
	} else if percent {
		top = 100
	}
	white := slices.MaxFunc(r.Readings, func(a, b panel.Reading) int { return cmp.Compare(a.Level, b.Level) })
	if r.Top = cmp.Or(top, white.Level); top == 0 && !slices.Contains([]float64{1, 63, 100, 255, 1023, 4095}, r.Top) {
		return r, say.Errorf("%s: the highest level is %g, so the scale is not plain, or the ramp has no white; give white's level with {levels}, such as 255, 1023 or 100", t.Name, r.Top)
	}
	if r.InNits = tool.inNits; tool.top == 0 {
		r.InNits = inNits(t, luminance, unit, white.Light)
	}
	return r, judgeReadings(t, rows, r, white.Light)
}

func levelOf(t *table.Table, row table.Row, role table.Role) (value float64, percent bool, err error) {
	q, _ := units.Parse(t.Cell(row, role))
	_, hex := units.CutHex(t.Cell(row, role))
	unit := cmp.Or(q.Unit, t.HeaderUnit(role))
	if hex || unit.Base() != 0 {
		whole, err := t.Whole(row, role, "level")
		return float64(whole), false, err
	}
	if unit != units.Percent {
		unit = units.Unit{}
	}
	value, err = t.Number(row, role, unit, unit)
	return value, unit == units.Percent || strings.EqualFold(t.Heading(role), "IRE"), err
}

// isGrey holds G and B against the level, if that is R. Beside another level they are the meter's.
func isGrey(t *table.Table, row table.Row, red float64) (bool, error) {
	for _, role := range []table.Role{green, blue} {
		if !strings.HasPrefix("red", strings.ToLower(strings.Fields(t.Heading(level) + " -")[0])) {
			t.Pass(row, role, "another quantity")
		} else if !t.Has(role) {
			return false, t.Errorf(row, "the level is R, so it needs the columns G and B too; or call it level")
		} else if other, _, err := levelOf(t, row, role); err != nil || other != red {
			return false, err
		}
	}
	return true, nil
}

// inNits reports whether light is in cd/m². A header such as Lv or Y is taken to say so, unless
// white is near 1 or 100, or a title names another unit.
func inNits(t *table.Table, role table.Role, unit units.Unit, white float64) bool {
	header := strings.ToLower(t.Heading(role))
	if unit != (units.Unit{}) || strings.HasPrefix(header, "nit") {
		return unit == units.Nit || unit == units.Unit{}
	}
	return slices.Contains(strings.Fields("luminance lum lv y 亮度 輝度 辉度 휘도"), header) && white > 2 && math.Abs(white-100) > 1 &&
		!slices.ContainsFunc(t.Outside(), func(r table.Row) bool { return otherLight().MatchString(r.Text()) })
}

var otherLight = lazy.Regexp(`(?i)\b(ft?[-. ]?l|foot|lamberts?|mcd|kcd|lux|lx|cd/[cf]\w*|relative|normali[sz]ed|a\.u)\b`)

// judgeReadings refuses what no meter reads, and warns of readings of one level that disagree.
func judgeReadings(t *table.Table, rows []table.Row, r panel.Ramp, white float64) error {
	first := map[float64]int{}
	for i, reading := range r.Readings {
		before, repeated := first[reading.Level]
		switch other := r.Readings[before].Light; {
		case reading.Level < 0 || reading.Level > r.Top:
			return t.CellErrorf(rows[i], level, "level %s; allowed: 0 to %g, which is white", show.Quote(t.Cell(rows[i], level)), r.Top)
		case reading.Light < -1e-4*math.Abs(white) || reading.Light > 1e9:
			return t.CellErrorf(rows[i], luminance, "luminance %s; allowed: 0 to 1e9, give or take noise", show.Quote(t.Cell(rows[i], luminance)))
		case !repeated:
			first[reading.Level] = i
		case math.Abs(reading.Light-other) > 0.05*max(reading.Light, other)+5e-4*white:
			t.Guess(rows[i], luminance, "Level %g reads %s on %s, but %s on %s; their mean was used. If they are two sweeps, give one.", reading.Level,
				t.Cell(rows[i], luminance), t.Where(rows[i], luminance), t.Cell(rows[before], luminance), t.Where(rows[before], luminance))
		}
	}
	if lowest := slices.Min(slices.Collect(maps.Keys(first))); lowest > 0 {
		return t.Errorf(rows[first[lowest]], "the ramp has no black: it starts at level %g; measure level 0 too", lowest)
	}
	return nil
}

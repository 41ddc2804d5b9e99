package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/calc/sweeps"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// This file reads a measured grey ramp from a table.

const (
	// leastLevels is black, white and one between them.
	leastLevels = 3
	// mostLight is far beyond any display, in any unit.
	mostLight = 1e9
	// A meter whose zero is off reads black below zero. Down to quietNoise of white, that changes no
	// figure. Below mostNoise it is as large as a panel's black, and is no noise.
	quietNoise, mostNoise = 1e-4, 1e-3
)

// A Unit is the ramp of one panel. It has no name unless its file has several.
type Unit struct {
	Name string
	Ramp panel.Ramp
}

var rampSeries = seriesKind{
	schema: rampSchema, joins: []table.Key{table.BySweep, table.ByRun}, keeps: []table.Key{table.ByUnit, table.ByUnknown},
}

// Ramps reads a plain table, or the file of a calibration tool. Several are a lot. o.Sheet may pick a series.
func Ramps(f table.Source, o table.Options, levels Levels) ([]Unit, error) {
	choice := chooseSeries(f, o)
	tool, err := unwrap(&f, &o, choice)
	if err != nil {
		return nil, err
	}
	if tool.choseSweep {
		choice.number = ""
	}
	readers := map[*table.Table]*rampReader{}
	points := func(t *table.Table) ([]table.Point, error) {
		readers[t] = &rampReader{Table: t, tool: tool, levels: cmp.Or(levels, tool.levels)}
		return readers[t].points()
	}
	var lot []Unit
	said, err := rampSeries.read(f, o, choice, points, func(g group) error {
		ramp, err := readUnit(g, readers)
		ramp.Serial = g.serial()
		lot = append(lot, Unit{g.name, ramp})
		return err
	})
	if err != nil {
		return nil, err
	}
	for i := range lot {
		r := &lot[i].Ramp
		r.Name, r.AmbientNits = f.Name, tool.ambientNits
		r.Notes, r.Warnings = slices.Concat(tool.notes, said[i].Notes), slices.Concat(tool.warnings, said[i].Warnings)
	}
	return lot, nil
}

// readUnit joins the runs of one unit, which may be on several sheets.
func readUnit(g group, readers map[*table.Table]*rampReader) (whole panel.Ramp, err error) {
	var places []place
	for i, part := range g.parts {
		r := *readers[part.whole]
		r.Table = part.Table
		ramp, greys, err := r.read(part.points)
		if err != nil {
			return whole, err
		}
		if i > 0 && (ramp.Top != whole.Top || ramp.InNits != whole.InNits) {
			return whole, r.Errorf(greys[0].row, "this run has other levels or another unit than the first; make them alike")
		}
		for _, grey := range greys {
			places = append(places, place{r.Table, grey})
		}
		ramp.Readings = append(whole.Readings, ramp.Readings...)
		whole = ramp
	}
	warnOfConflicts(places, whole.Readings, g.advice)
	return whole, nil
}

// A rampReader is a table, and what the user and the tool say of it.
type rampReader struct {
	*table.Table
	tool      toolFile
	levels    Levels
	inPercent bool // the levels say so
	unit      units.Unit
	scale     rampScale
	hasWhite  bool // some series has it
}

// A greyPatch is a row whose patch has no colour, and its level as the file writes it.
type greyPatch struct {
	row   table.Row
	level float64
}

func levelsOf(greys []greyPatch) []float64 {
	levels := make([]float64, len(greys))
	for i, g := range greys {
		levels[i] = g.level
	}
	return levels
}

func lightsOf(readings []panel.Reading) []float64 {
	lights := make([]float64, len(readings))
	for i, reading := range readings {
		lights[i] = reading.Light
	}
	return lights
}

// points returns the greys of the whole table, and finds their scale.
func (r *rampReader) points() (points []table.Point, err error) {
	rows, err := r.Data()
	if err != nil {
		return nil, err
	}
	greys, err := r.greys(rows)
	if err != nil {
		return nil, err
	}
	r.unit = lightUnit(r.Table, rows, luminance)
	if r.scale, err = r.findScale(greys); err != nil {
		_, slip := r.readings(greys, r.scale, r.unit) // a row that has lost a cell is the likelier cause
		return nil, cmp.Or(slip, err)
	}
	if greys, err = r.takeDriftCheck(greys, r.scale, r.unit); err != nil {
		return nil, err
	}
	for _, g := range greys {
		points = append(points, table.Point{Row: g.row, At: g.level})
		r.hasWhite = r.hasWhite || g.level == r.scale.white
	}
	return points, nil
}

// read returns the ramp of some of the points, and the patch of each of its readings.
func (r *rampReader) read(points []table.Point) (ramp panel.Ramp, greys []greyPatch, err error) {
	s, unit := r.scale, r.unit
	for _, p := range points {
		greys = append(greys, greyPatch{p.Row, p.At})
	}
	if greys, err = r.onScale(greys, s); err != nil {
		return ramp, nil, err
	}
	ramp = panel.Ramp{Bottom: s.level(s.black), Top: s.level(s.white), Sent: r.levels.sent(), InNits: r.tool.inNits}
	if ramp.Readings, err = r.readings(greys, s, unit); err != nil {
		return ramp, nil, err
	}
	white := slices.MaxFunc(ramp.Readings, func(a, b panel.Reading) int { return cmp.Compare(a.Level, b.Level) }).Light
	if r.tool.top == 0 {
		ramp.InNits = inNits(r.Table, luminance, unit, white)
	}
	if err := r.judgeLights(greys, ramp.Readings, white); err != nil {
		return ramp, nil, err
	}
	r.sayWhatWasSent(greys[0].row, s)
	byLevel := func(a, b greyPatch) int { return cmp.Compare(a.level, b.level) }
	lowest := slices.MinFunc(greys, byLevel)
	if lowest.level > s.black {
		return ramp, nil, r.Errorf(lowest.row, "the ramp has no black: it starts at level %g; measure level %g too",
			lowest.level, s.black)
	}
	if highest := slices.MaxFunc(greys, byLevel); r.hasWhite && !reaches(highest.level-s.black, s.white-s.black) {
		return ramp, nil, r.Errorf(highest.row, "the ramp has no white: it ends at level %g; measure level %g too",
			highest.level, s.white)
	}
	return ramp, greys, nil
}

func (r *rampReader) readings(greys []greyPatch, s rampScale, unit units.Unit) ([]panel.Reading, error) {
	readings := make([]panel.Reading, len(greys))
	for i, g := range greys {
		light, err := r.Number(g.row, luminance, unit, units.Unit{})
		if err != nil {
			return nil, err
		}
		light *= cmp.Or(r.tool.scale, 1)
		readings[i] = panel.Reading{Level: s.level(g.level), Light: light, Sent: r.tool.sent(g.level), Line: g.row.Line}
	}
	return readings, nil
}

// greys reads the levels, and skips the colours.
func (r *rampReader) greys(rows []table.Row) ([]greyPatch, error) {
	greys := make([]greyPatch, 0, len(rows))
	colours, levels := r.tool.colours, map[float64]bool{}
	for i, row := range rows {
		if r.headsSweep(rows, i) {
			r.PassRow(row, "title of a sweep")
			continue
		}
		value, inPercent, err := levelOf(r.Table, row, level)
		if err != nil {
			return nil, err
		}
		isGrey, err := isGrey(r.Table, row, value)
		if err != nil {
			return nil, err
		}
		if !isGrey {
			r.PassRow(row, "colour patch")
			colours++
			continue
		}
		greys = append(greys, greyPatch{row, value})
		if len(levels) < leastLevels {
			levels[value] = true
		}
		r.inPercent = r.inPercent || inPercent
	}
	if len(greys) == 0 || colours > 0 && len(levels) < leastLevels {
		return nil, errTooFewGreys(r.Name, colours, len(greys))
	}
	if colours > 0 {
		r.Note("Skipped as colours: %d of the %d patches.", colours, colours+len(greys))
	}
	return greys, nil
}

// headsSweep recognises words without a reading, such as "Run 2", where the log starts again or turns.
func (r *rampReader) headsSweep(rows []table.Row, i int) bool {
	if i == 0 || i == len(rows)-1 {
		return false
	}
	isWords := r.Cell(rows[i], luminance) == "" && !table.NearNumber(r.Cell(rows[i], level))
	numbers := strings.FieldsFunc(rows[i].Text(), func(c rune) bool { return !unicode.IsDigit(c) })
	if r.Cell(rows[i], level) == "" && len(numbers) > 1 { // a row whose cells have run into its key
		return false
	}
	next := r.Cell(rows[i+1], level)
	return isWords && (next == r.Cell(rows[0], level) || next == r.Cell(rows[i-1], level))
}

func errTooFewGreys(file string, colours, greys int) error {
	return fmt.Errorf("%s: %d of its %d patches are colours, which leaves too few greys; measure black, white and greys between them, with R = G = B", file, colours, colours+greys)
}

// judgeLights refuses what no meter reads.
func (r *rampReader) judgeLights(greys []greyPatch, readings []panel.Reading, white float64) error {
	warned := false
	for i, reading := range readings {
		row := greys[i].row
		if reading.Light < -mostNoise*math.Abs(white) {
			return r.CellErrorf(row, luminance, "luminance %s; allowed: 0 to 1e9, apart from noise. %s",
				show.Quote(r.Cell(row, luminance)), sweeps.CalibrateText)
		}
		if reading.Light > mostLight {
			return r.CellErrorf(row, luminance, "luminance %s; allowed: 0 to 1e9, apart from noise",
				show.Quote(r.Cell(row, luminance)))
		}
		if reading.Light < -quietNoise*math.Abs(white) && !warned {
			r.Guess(row, luminance, "The luminance %s on %s is below zero, and was taken as noise. Zero the meter, and measure the dark levels again.", r.Cell(row, luminance), r.Where(row, luminance))
			warned = true
		}
	}
	return nil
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
	looksRelative := white <= 2 || math.Abs(white-100) <= 1
	return slices.Contains(luminanceHeaders, header) && !looksRelative &&
		!slices.ContainsFunc(t.Outside(), func(r table.Row) bool { return otherLight().MatchString(r.Text()) })
}

var luminanceHeaders = []string{"luminance", "lum", "lv", "y", "亮度", "輝度", "辉度", "휘도"}

var otherLight = lazy.Regexp(
	`(?i)\b(ft?[-. ]?l|foot|lamberts?|mcd|kcd|lux|lx|cd/[cf]\w*|relative|normali[sz]ed|a\.u)\b`)

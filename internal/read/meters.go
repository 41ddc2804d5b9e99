package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/interp"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file finds the table in the files of calibration tools. It empties the other lines, so that
// the table is read like any other, and its lines keep their numbers.

// A toolFile is what such a file says beside its table.
type toolFile struct {
	top, scale      float64 // 0 if it does not say
	inNits          bool
	ambientNits     *float64
	card            *interp.PiecewiseLinear // the video card's curve, in per cent, unless it is straight
	notes, warnings []string
}

func (t toolFile) sent(level float64) *float64 {
	if t.card == nil {
		return nil
	}
	return new(t.card.Predict(level))
}

var (
	argyllStart = lazy.Regexp(`^\s*CTI3\b`)
	hcfrStart   = lazy.Regexp(`^(?:.*\n){0,5}[" ]*Measure[" ]*([;,\t])[" ]*0\b`)
	dcmtkMax    = lazy.Regexp(`(?m)^[ \t]*max[ \t]+\S+[ \t]*(#.*)?$`)
)

func isToolFile(f table.Source) bool {
	if len(f.Readings) == 0 {
		return false
	}
	text := f.Readings[0].Text
	return argyllStart().MatchString(text) || hcfrStart().MatchString(text) || dcmtkMax().MatchString(text[:min(len(text), 8192)])
}

// unwrap leaves any other file as it is.
func unwrap(f *table.Source, o *table.Options) (t toolFile, err error) {
	if !isToolFile(*f) {
		return t, nil
	}
	reading := f.Readings[0] // all that counts in it is ASCII
	p := toolText{f.Name, strings.Split(reading.Text, "\n")}
	if len(p.lines) > workbook.MaxRows {
		return t, fmt.Errorf("%s: %w", f.Name, workbook.ErrTooManyRows)
	}
	if m := hcfrStart().FindStringSubmatch(reading.Text); m != nil {
		t, err = p.hcfr(m[1], o.Sheet)
	} else if argyllStart().MatchString(reading.Text) {
		t, err = p.argyll()
	} else {
		t, err = p.dcmtk()
	}
	reading.Text = strings.Join(p.lines, "\n")
	f.Readings, o.Columns, o.Sheet = []textenc.Reading{reading}, nil, ""
	return t, err
}

// A toolText is the lines of a file.
type toolText struct {
	name  string
	lines []string
}

func (p toolText) errorf(i int, format string, args ...any) error {
	return &table.Error{File: p.name, Line: i + 1, Err: say.Errorf(format, args...)}
}

func (p toolText) number(i int, what, text string, least, most float64) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= least && value <= most) {
		return 0, p.errorf(i, "%s is %s; allowed: a number from %g to %g", what, show.Quote(text), least, most)
	}
	return value, nil
}

func (p toolText) dcmtk() (t toolFile, err error) {
	t.inNits = true
	for i, line := range p.lines {
		line, _, _ = strings.Cut(line, "#")
		switch key, value, _ := strings.Cut(strings.Join(strings.Fields(line), " "), " "); {
		case key == "max" && t.top == 0:
			t.top, err = p.number(i, key, value, 1, 65535)
		case key == "amb" && t.ambientNits == nil:
			t.ambientNits = new(0.0)
			*t.ambientNits, err = p.number(i, key, value, 0, 1000)
		case key == "ord":
			t.notes = append(t.notes, "The file's ord, which asks for a polynomial, was passed over.")
		case key == "lum" || key == "max" || key == "amb":
			err = p.errorf(i, "%s stands here; allowed in a monitor's file: max, and amb, once each", key)
		case key != "":
			p.lines[i] = line
			continue
		}
		if p.lines[i] = ""; err != nil {
			return t, err
		}
	}
	return t, nil
}

// hcfr keeps the level and Y of one sweep, by its number.
func (p toolText) hcfr(separator, sweep string) (t toolFile, err error) {
	name := func(i int) string {
		first, _, _ := strings.Cut(p.lines[i], separator)
		return strings.Trim(first, `" `)
	}
	var sweeps []int // the rows of their levels
	var rows []int
	for i, line := range p.lines {
		if strings.Trim(line, `" `+separator) != "" {
			rows = append(rows, i)
		}
	}
	for k := 1; k+2 < len(rows); k++ {
		if name(rows[k+1]) == "X" && name(rows[k+2]) == "Y" {
			sweeps = append(sweeps, k)
		}
	}
	if len(sweeps) == 0 || name(rows[sweeps[0]-1]) != "Measure" {
		return t, p.errorf(1, "this HCFR sheet does not go on with the rows of the level, X and Y; export it again")
	}
	chosen, err := strconv.Atoi(cmp.Or(sweep, "1"))
	if err != nil || chosen < 1 || chosen > len(sweeps) {
		return t, say.Errorf("%s: {sheet} is %s; allowed here: the number of a sweep, from 1 to %d", p.name, show.Quote(sweep), len(sweeps))
	}
	if len(sweeps) > 1 && sweep == "" {
		t.warnings = append(t.warnings, say.Sprintf("The file has %d sweeps, and the first was used. Choose one by its number with {sheet}.", len(sweeps)))
	}
	at, yAt := rows[sweeps[chosen-1]], rows[sweeps[chosen-1]+2]
	_, levels, _ := strings.Cut(p.lines[at], separator)
	y := p.lines[yAt]
	clear(p.lines)
	p.lines[at], p.lines[yAt] = "level"+separator+levels, y
	t.top, t.inNits, t.notes = 100, true, []string{"Read from an HCFR sheet: the level in per cent, and Y in cd/m²."}
	return t, nil
}

// A block is one table of an ArgyllCMS file.
type block struct {
	fields, keys []string
	keyLines     []int
	rows         []int // their lines
	format       int   // the line of the fields
}

// key returns the words after a keyword, and its line.
func (b block) key(p toolText, name string) (words []string, line int) {
	if i := slices.Index(b.keys, name); i >= 0 {
		return strings.Fields(strings.ReplaceAll(p.lines[b.keyLines[i]], `"`, " "))[1:], b.keyLines[i]
	}
	return nil, 0
}

var argyllWord = lazy.Regexp(`"[^"]*"|\S+`)

// cells returns the named fields of each row.
func (b block) cells(p toolText, names ...string) (rows [][]string, err error) {
	if count, line := b.key(p, "NUMBER_OF_SETS"); len(count) > 0 && count[0] != strconv.Itoa(len(b.rows)) {
		return nil, p.errorf(line, "NUMBER_OF_SETS is %s, but %d rows follow; make them agree", show.Quote(count[0]), len(b.rows))
	}
	for _, i := range b.rows {
		words, cells := argyllWord().FindAllString(p.lines[i], len(b.fields)+1), []string{}
		if len(words) != len(b.fields) {
			return nil, p.errorf(i, "the row does not have the %d values that the format on line %d names", len(b.fields), b.format+1)
		}
		for _, name := range names {
			if !slices.Contains(b.fields, name) {
				return nil, p.errorf(b.format, "the field %s is missing; allowed: a display's readings, with %s", name, strings.Join(names, ", "))
			}
			cells = append(cells, words[slices.Index(b.fields, name)])
		}
		rows = append(rows, cells)
	}
	return rows, nil
}

func (p toolText) blocks() (blocks []block, err error) {
	var b block
	within := ""
	for i, line := range p.lines {
		switch words := strings.Fields(line); {
		case len(words) == 0 || strings.HasPrefix(words[0], "#"):
		case within == "" && strings.HasPrefix(words[0], "BEGIN_"):
			within = strings.TrimPrefix(words[0], "BEGIN_")
		case words[0] == "END_"+within:
			if within == "DATA" {
				blocks, b = append(blocks, b), block{}
			}
			within = ""
		case within == "DATA_FORMAT":
			b.fields, b.format = append(b.fields, words...), cmp.Or(b.format, i)
		case within == "DATA":
			b.rows = append(b.rows, i)
		case within == "" && table.NearNumber(words[0]):
			return nil, p.errorf(i, "%s looks like a reading, but is not between BEGIN_DATA and END_DATA", show.Quote(line))
		case within == "":
			b.keys, b.keyLines = append(b.keys, words[0]), append(b.keyLines, i)
		}
	}
	if within != "" || blocks == nil {
		return nil, p.errorf(len(p.lines)-1, "the file ends before END_%s; it is cut short", cmp.Or(within, "DATA"))
	}
	return blocks, nil
}

func (p toolText) argyll() (t toolFile, err error) {
	blocks, err := p.blocks()
	if err != nil {
		return t, err
	}
	b := blocks[0]
	rows, err := b.cells(p, "RGB_R", "RGB_G", "RGB_B", "XYZ_Y")
	if err != nil {
		return t, err
	}
	t.top, t.notes = 100, []string{"Read from an ArgyllCMS file: RGB in per cent, and XYZ_Y."}
	if normalised, _ := b.key(p, "NORMALIZED_TO_Y_100"); slices.Equal(normalised, []string{"NO"}) {
		t.inNits = true
	} else if white, line := b.key(p, "LUMINANCE_XYZ_CDM2"); white != nil {
		if t.scale, err = p.number(line, "the Y of LUMINANCE_XYZ_CDM2", append(white, "", "")[1], 0.01, 1e6); err != nil {
			return t, err
		}
		t.scale, t.inNits = t.scale/100, true
	}
	for _, other := range blocks[1:] {
		if !slices.Contains(other.fields, "RGB_I") {
			t.warnings = append(t.warnings, fmt.Sprintf("The further table on line %d was passed over. Give it a file of its own.", other.format+1))
		} else if t.card, err = p.cardCurve(other); err != nil {
			return t, err
		}
	}
	if t.card != nil {
		t.notes = append(t.notes, "A video card's curve (CAL) was in use, so the figures are those of card and panel together.")
	}
	clear(p.lines)
	p.lines[b.format] = "R\tG\tB\tY"
	for i, line := range b.rows {
		p.lines[line] = strings.Join(rows[i], "\t")
	}
	return t, nil
}

// cardCurve returns the green curve, which gives most of the light, or nil if all three are straight.
func (p toolText) cardCurve(b block) (*interp.PiecewiseLinear, error) {
	rows, err := b.cells(p, "RGB_I", "RGB_R", "RGB_G", "RGB_B")
	if err != nil {
		return nil, err
	}
	var in, out []float64
	straight := true
	for i, row := range rows {
		var v [4]float64
		for k := range v {
			if v[k], err = p.number(b.rows[i], "a value of CAL", row[k], 0, 1); err != nil {
				return nil, err
			}
			straight = straight && math.Abs(v[k]-v[0]) < 0.5/255
		}
		if in, out = append(in, v[0]*100), append(out, v[2]*100); i > 0 && in[i] <= in[i-1] {
			return nil, p.errorf(b.rows[i], "RGB_I is %s; allowed: more than in the row before", row[0])
		}
	}
	if straight || len(in) < 2 {
		return nil, nil
	}
	var curve interp.PiecewiseLinear
	return &curve, curve.Fit(in, out)
}

package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/interp"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file reads ArgyllCMS's .ti3: tables of readings, each of which a video card's curve (CAL) may follow.

func isArgyll(head string) bool {
	words := argyllWords(strings.TrimSpace(head), 1)
	return len(words) == 1 && strings.TrimRight(words[0], ",;") == "CTI3"
}

// argyllWords returns the first words of a line. Quotes keep a word together, and # starts a comment.
func argyllWords(line string, most int) (words []string) {
	for len(words) < most {
		line = strings.TrimLeftFunc(line, unicode.IsSpace)
		if line == "" || line[0] == '#' {
			break
		}
		end := strings.IndexFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == '#' })
		if end < 0 {
			end = len(line)
		}
		if line[0] == '"' && strings.Contains(line[1:], `"`) {
			end = strings.IndexByte(line[1:], '"') + 2
		}
		words, line = append(words, line[:end]), line[end:]
	}
	return words
}

// maxArgyllFields is several times what a spectrum takes.
const maxArgyllFields = 4096

// A block is one table of an ArgyllCMS file.
type block struct {
	fields, keys []string
	keyLines     []int
	rows         []int // their lines
	format       int   // the line of the fields
}

func (b block) isCard() bool { return slices.Contains(b.fields, "RGB_I") }

// key returns the words after a keyword, and its line.
func (b block) key(p toolText, name string) (words []string, line int) {
	i := slices.Index(b.keys, name)
	if i < 0 {
		return nil, 0
	}
	value := strings.Join(argyllWords(p.lines[b.keyLines[i]], maxArgyllFields)[1:], " ")
	return strings.Fields(strings.ReplaceAll(value, `"`, " ")), b.keyLines[i]
}

func (b block) says(p toolText, name, value string) bool {
	words, _ := b.key(p, name)
	return slices.Equal(words, []string{value})
}

// cells returns the named fields of each row.
func (b block) cells(p toolText, names ...string) (rows [][]string, err error) {
	if count, line := b.key(p, "NUMBER_OF_SETS"); len(count) > 0 && count[0] != strconv.Itoa(len(b.rows)) {
		return nil, p.errorf(line, "NUMBER_OF_SETS is %s, but %d rows follow; make them agree",
			show.Quote(count[0]), len(b.rows))
	}
	var columns []int
	for _, name := range names {
		if !slices.Contains(b.fields, name) {
			return nil, p.errorf(b.format, "the field %s is missing; allowed: a display's readings, with %s",
				name, strings.Join(names, ", "))
		}
		columns = append(columns, slices.Index(b.fields, name))
	}
	for _, i := range b.rows {
		words := argyllWords(p.lines[i], len(b.fields)+1)
		if len(words) != len(b.fields) {
			return nil, p.errorf(i, "the row does not have the %d values that the format on line %d names",
				len(b.fields), b.format+1)
		}
		var cells []string
		for _, column := range columns {
			cells = append(cells, words[column])
		}
		rows = append(rows, cells)
	}
	return rows, nil
}

func (p toolText) blocks() (blocks []block, err error) {
	var b block
	within, fields := "", 0
	for i, line := range p.lines {
		words := argyllWords(line, 1)
		switch {
		case len(words) == 0:
		case within == "" && strings.HasPrefix(words[0], "BEGIN_"):
			within = strings.TrimPrefix(words[0], "BEGIN_")
		case words[0] == "END_"+within:
			if within == "DATA" {
				blocks, b = append(blocks, b), block{}
			}
			within = ""
		case within == "DATA_FORMAT":
			words = argyllWords(line, maxArgyllFields+1)
			b.fields, b.format = append(b.fields, words...), cmp.Or(b.format, i)
			fields += len(words)
			if fields > maxArgyllFields {
				return nil, p.errorf(i, "the file names more than %d fields, which is the limit", maxArgyllFields)
			}
		case within == "DATA":
			b.rows = append(b.rows, i)
		case within == "" && table.NearNumber(words[0]):
			return nil, p.errorf(i, "%s looks like a reading, but is not between BEGIN_DATA and END_DATA",
				show.Quote(line))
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
	t = toolFile{top: 100, canSendVideo: true}
	t.notes = []string{"Read from an ArgyllCMS file: RGB in per cent, and XYZ_Y."}
	starts := []int{0} // of the sweeps, among the blocks
	for i, b := range blocks {
		if i > 0 && slices.Contains(b.fields, "RGB_R") && slices.Contains(b.fields, "XYZ_Y") {
			starts = append(starts, i)
		}
	}
	chosen, err := p.choose(&t, len(starts))
	if err != nil {
		return t, err
	}
	blocks = blocks[starts[chosen]:append(starts, len(blocks))[chosen+1]]
	b := blocks[0]
	rows, err := b.cells(p, "RGB_R", "RGB_G", "RGB_B", "XYZ_Y")
	if err != nil {
		return t, err
	}
	if err := cmp.Or(p.argyllUnit(&t, b), p.argyllExtras(&t, blocks[1:])); err != nil {
		return t, err
	}
	clear(p.lines)
	p.lines[b.format] = "R\tG\tB\tY"
	for i, line := range b.rows {
		p.lines[line] = strings.Join(rows[i], "\t")
	}
	return t, nil
}

// argyllUnit finds what turns Y into cd/m², if the file says.
func (p toolText) argyllUnit(t *toolFile, b block) error {
	if b.says(p, "NORMALIZED_TO_Y_100", "NO") {
		t.inNits = true
		return nil
	}
	white, line := b.key(p, "LUMINANCE_XYZ_CDM2")
	if white == nil {
		return nil
	}
	nits, err := p.number(line, "the Y of LUMINANCE_XYZ_CDM2", append(white, "", "")[1], 0.01, 1e6)
	t.scale, t.inNits = nits/100, true
	return err
}

// argyllExtras reads the tables that follow the readings.
func (p toolText) argyllExtras(t *toolFile, blocks []block) (err error) {
	const mostNamed = 20 // as many as a table's warnings
	for _, b := range blocks {
		if b.isCard() {
			t.saysVideo = b.says(p, "TV_OUTPUT_ENCODING", "YES")
			if t.card, err = p.cardCurve(b); err != nil {
				return err
			}
		} else if len(t.warnings) < mostNamed {
			t.warnings = append(t.warnings,
				fmt.Sprintf("The further table on line %d was skipped. Give it a file of its own.", b.format+1))
		}
	}
	if t.card != nil {
		t.notes = append(t.notes,
			"A video card's curve (CAL) was in use, so the figures are those of card and panel together.")
	}
	return nil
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
		in, out = append(in, v[0]*100), append(out, v[2]*100)
		if i > 0 && in[i] <= in[i-1] {
			return nil, p.errorf(b.rows[i], "RGB_I is %s; allowed: more than in the row before", row[0])
		}
	}
	if straight || len(in) < 2 {
		return nil, nil
	}
	var curve interp.PiecewiseLinear
	return &curve, curve.Fit(in, out)
}

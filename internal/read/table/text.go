package table

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file splits text into rows of cells.

const (
	maxColumns = 16384 // as many as a worksheet has
	sampleRows = 200   // the delimiter and the header are looked for in this many
)

var (
	sepLine       = regexp.MustCompile(`(?i)^"?sep=([,;|\t])"?[,;\t ]*$`)
	excelError    = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?]|##+$)`)
	inlineComment = regexp.MustCompile(`^([^"#]*\d[^"#]*?)\s+(#|//)\s`)
	decimalComma  = regexp.MustCompile(`^\d+,\d+$`)
)

func isComment(text string) bool {
	return strings.HasPrefix(text, "//") || strings.HasPrefix(text, "#") && !excelError.MatchString(text)
}

// isRule recognises the lines of Markdown and ASCII tables, and code fences.
func isRule(text string) bool {
	return strings.Trim(text, "-=+|: \t`─━┼│") == "" && len(strings.Trim(text, "|: \t")) >= 3
}

type line struct {
	number int
	text   string
	loose  bool
}

func readText(name, text string, s Schema) (*Table, error) {
	t := &Table{Name: name, schema: s}
	var lines []line
	var comments []string
	number := 0
	for raw := range strings.Lines(text) {
		number++
		raw = strings.TrimSuffix(raw, "\n")
		l := line{number, units.Fold(raw), strings.ContainsFunc(raw, func(r rune) bool { return r == '\t' || r >= 0x1100 && r != '−' })}
		trimmed := strings.TrimSpace(l.text)
		// In a bare column of numbers, dashes may stand for a value, and the rows are counted.
		gap := trimmed == "---" && lines != nil && s.number(strings.TrimSpace(lines[len(lines)-1].text))
		if trimmed == "" || isRule(trimmed) && !gap {
			continue
		}
		if len(lines)+len(comments) >= workbook.MaxRows {
			return nil, fmt.Errorf("%s: %w", name, workbook.ErrTooManyRows)
		}
		// "#" alone can head a column of row numbers.
		if isComment(strings.TrimPrefix(trimmed, `"`)) && s.roles(splitLoosely(trimmed)) < 2 {
			comments = append(comments, strconv.Itoa(number))
			continue
		}
		if lines == nil && t.kind == 0 {
			if m := sepLine.FindStringSubmatch(l.text); m != nil {
				t.kind = m[1][0]
				continue
			}
		}
		if strings.ContainsAny(l.text, "#/") {
			if m := inlineComment.FindStringSubmatch(l.text); m != nil {
				l.text = m[1]
			}
		}
		lines = append(lines, l)
	}
	if lines == nil {
		return nil, fmt.Errorf("%s: the file is empty; expected %s, such as %s", name, s.What, s.Example)
	}
	if comments != nil {
		t.Notes = append(t.Notes, "Passed over as comments, by line: "+show.List(comments, 12)+".")
	}
	if t.kind == 0 {
		var err error
		if t.kind, err = t.delimiter(lines[:min(len(lines), sampleRows)]); err != nil {
			return nil, err
		}
	}
	rows, err := t.split(lines, t.kind)
	if err != nil {
		return nil, err
	}
	return t, t.layOut(rows)
}

// splitLoosely returns the cells after a leading "#" that stands in a cell of its own.
func splitLoosely(text string) Row {
	rest, _ := strings.CutPrefix(strings.TrimPrefix(text, `"`), "#")
	if rest = strings.TrimPrefix(rest, `"`); len(rest) > 500 || !strings.HasPrefix(rest, "  ") && strings.IndexAny(rest, ",;\t") != 0 {
		return Row{}
	}
	return Row{Cells: strings.FieldsFunc(rest, func(r rune) bool { return strings.ContainsRune(",;\t \"", r) })}
}

// delimiter returns the one under which the most cells make sense.
func (t *Table) delimiter(sample []line) (byte, error) {
	best, bestSense := byte(0), -1
	var bestRows []Row
	var firstErr error
	for _, d := range []byte{'\t', '|', ';', ',', spaces} {
		present := func(l line) bool {
			return strings.IndexByte(l.text, d) >= 0 || d == ',' && strings.Contains(l.text, `"`)
		}
		if d != spaces && !slices.ContainsFunc(sample, present) {
			continue
		}
		rows, err := t.split(sample, d)
		firstErr = cmp.Or(firstErr, err)
		sense := 0
		for _, r := range rows {
			sense += t.schema.sense(r.Cells)
		}
		if d == spaces && best != ',' {
			sense = sense * 2 / 3 // spaces also split descriptions, whose words and numbers are no cells
		}
		if sense > bestSense {
			best, bestSense, bestRows = d, sense, rows
		}
	}
	if bestSense == 0 && firstErr != nil {
		return 0, firstErr
	}
	if best != ',' || !t.schema.Fractions {
		return best, nil
	}
	return t.commaOrDecimal(bestRows)
}

// commaOrDecimal settles lines such as 9,10: a column of decimal commas, or a channel and its value.
func (t *Table) commaOrDecimal(rows []Row) (byte, error) {
	var pairs [][2]int
	var first Row
	oneColumn := false
	for _, r := range rows {
		switch numbers := count(r.Cells, t.schema.number); {
		case numbers == 0 && t.schema.roles(r) > 0 && len(r.Cells) > 1, len(t.schema.choices) > 1:
			return ',', nil
		case numbers == 0:
			oneColumn = oneColumn || t.schema.roles(r) > 0
		case r.width == 1:
			oneColumn = true
		case r.width == 2 && decimalComma.MatchString(r.Cell(0)+","+strings.TrimRight(r.Cell(1), " mV")):
			channel, _ := strconv.Atoi(r.Cells[0])
			value, _ := strconv.Atoi(strings.TrimRight(r.Cells[1], " mV"))
			if pairs = append(pairs, [2]int{channel, value}); len(pairs) == 1 {
				first = r
			}
		default:
			return ',', nil
		}
	}
	if pairs == nil {
		return ',', nil
	}
	slices.SortStableFunc(pairs, func(a, b [2]int) int { return a[0] - b[0] })
	distinct := len(slices.CompactFunc(slices.Clone(pairs), func(a, b [2]int) bool { return a[0] == b[0] })) == len(pairs)
	consecutive := distinct && pairs[0][0] <= 1 && pairs[len(pairs)-1][0]-pairs[0][0] == len(pairs)-1
	monotonic := slices.IsSortedFunc(pairs, func(a, b [2]int) int { return a[1] - b[1] }) ||
		slices.IsSortedFunc(pairs, func(a, b [2]int) int { return b[1] - a[1] })
	if !oneColumn && (consecutive || distinct && monotonic) {
		return 0, t.Errorf(first, "%q could be one number with a decimal comma, or two columns; add a header line: voltage, or channel,voltage",
			strings.Join(first.Cells, ","))
	}
	return ';', nil
}

// split returns the rows that are not empty. With an error come the rows before it.
func (t *Table) split(lines []line, delimiter byte) (rows []Row, err error) {
	keep := func(r Row) {
		if len(r.Cells) > 0 {
			rows = append(rows, r)
		}
	}
	var joined strings.Builder
	for _, l := range lines {
		if len(l.text) > maxColumns && (delimiter == spaces || strings.Count(l.text, string(delimiter)) > maxColumns) {
			return rows, t.Errorf(Row{Line: l.number}, "the line is too long; allowed: 16,384 columns")
		}
		switch delimiter {
		case spaces:
			keep(t.spacedRow(l))
		case '|':
			cells := strings.Split(strings.ReplaceAll(strings.TrimPrefix(strings.TrimSpace(l.text), "|"), `\|`, "/"), "|")
			for i, cell := range cells {
				cells[i] = strings.Trim(cell, " *`\"") // bold and code
			}
			keep(newRow(l.number, cells))
		default:
			joined.WriteString(l.text + "\n")
		}
	}
	reader := csv.NewReader(strings.NewReader(joined.String()))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = rune(delimiter), -1, true, delimiter != '\t'
	for joined.Len() > 0 {
		cells, err := reader.Read()
		if err == io.EOF {
			break
		}
		if err != nil {
			return rows, fmt.Errorf("%s: %w", t.Name, err)
		}
		at, _ := reader.FieldPos(0)
		row := newRow(lines[at-1].number, cells)
		if slices.ContainsFunc(cells, func(cell string) bool { return t.swallowsRows(cell, delimiter) }) {
			return rows, t.Errorf(row, "a quote opens here and takes in the rows after it; close it or remove it")
		}
		keep(row)
	}
	return rows, nil
}

// swallowsRows reports whether a quoted cell runs on over lines that look like data.
func (t *Table) swallowsRows(cell string, delimiter byte) bool {
	_, rest, _ := strings.Cut(cell, "\n")
	for piece := range strings.FieldsFuncSeq(rest, func(r rune) bool { return r == '\n' || r == rune(delimiter) }) {
		if piece = strings.Trim(piece, ` "`); t.schema.number(piece) || t.schema.label(piece) {
			return true
		}
	}
	return false
}

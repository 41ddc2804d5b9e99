package table

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file splits text into rows of cells.

const (
	maxColumns = 16384 // as many as a worksheet has
	maxText    = 4 << 20
	maxLine    = 256 << 10
	sampleRows = 200 // the delimiter and the header are looked for in this many
)

var (
	sepLine       = lazy.Regexp(`(?i)^"?sep=([,;|\t])"?[,;\t ]*$`)
	excelError    = lazy.Regexp(`^#(N/A|[A-Z/0]+[!?]|##+$)`)
	inlineComment = lazy.Regexp(`^([^"#]*\d[^"#]*?)\s+(#|//)\s`)
	decimalComma  = lazy.Regexp(`^\d+,\d+$`)
)

func isComment(text string) bool {
	return strings.HasPrefix(text, "//") || strings.HasPrefix(text, "#") && !excelError().MatchString(text)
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
	t := newTable(name, s)
	if len(text) > maxText {
		return nil, t.fileError(errors.New("more than 4 MB of text, which is the limit for a table"))
	}
	if isArray(text) {
		return t, t.readArray(text)
	}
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
			return nil, t.fileError(workbook.ErrTooManyRows)
		}
		if len(l.text) > maxLine {
			return t, t.Errorf(Row{Line: number}, "the line is too long; allowed: 16,384 columns and 256 kB")
		}
		// "#" alone can head a column of row numbers.
		if isComment(strings.TrimPrefix(trimmed, `"`)) && s.roles(splitLoosely(trimmed)) < 2 {
			comments = append(comments, strconv.Itoa(number))
			t.addComment(number, 1, trimmed)
			continue
		}
		if lines == nil && t.kind == 0 && strings.Contains(l.text, "=") {
			if m := sepLine().FindStringSubmatch(l.text); m != nil {
				t.kind = m[1][0]
				continue
			}
		}
		if len(l.text) < 1000 && (strings.Contains(l.text, "# ") || strings.Contains(l.text, "// ") || strings.Contains(l.text, "#\t")) {
			if m := inlineComment().FindStringSubmatch(l.text); m != nil {
				t.addComment(number, maxColumns, l.text[len(m[1]):])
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
			for _, l := range lines {
				t.grid = append(t.grid, newRow(l.number, []string{l.text}))
			}
			return t, err
		}
	}
	rows, err := t.split(lines, t.kind)
	if t.grid = append(t.grid, rows...); err != nil {
		return t, err
	}
	return t, t.layOut(rows)
}

// addComment enters a comment in the ledger. One that ends a line of cells stands in the last column there is.
func (t *Table) addComment(line, column int, text string) {
	if r := newRow(line, []string{text}); len(r.Cells) > 0 {
		r.entries[0].column, r.outside = int32(column), true
		t.grid, t.Comments = append(t.grid, r), append(t.Comments, r)
		t.PassRow(r, asComment)
	}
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
	for i, size := 0, 0; i < len(sample); i++ {
		if size += len(sample[i].text); size > maxLine {
			sample = sample[:i]
		}
	}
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
		if d == ',' && best != 0 && 2*bestSense >= len(sample) && mostlyDecimalCommas(sample, best) {
			continue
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

// mostlyDecimalCommas reports whether most lines have the delimiter, and their commas between digits.
func mostlyDecimalCommas(sample []line, delimiter byte) bool {
	delimited, commas, decimal := 0, 0, 0
	for _, l := range sample {
		if strings.IndexByte(l.text, delimiter) >= 0 {
			delimited++
		}
		for i := 1; i < len(l.text)-1; i++ {
			if l.text[i] == ',' {
				if commas++; isDigits(l.text[i-1:i]) && isDigits(l.text[i+1:i+2]) {
					decimal++
				}
			}
		}
	}
	return 2*delimited > len(sample) && 3*decimal > 2*commas
}

// commaOrDecimal settles lines such as 9,10: a column of decimal commas, or a channel and its value.
func (t *Table) commaOrDecimal(rows []Row) (byte, error) {
	var pairs [][2]int
	var first Row
	oneColumn, odd := false, 0
	for _, r := range rows {
		switch numbers := count(r.Cells, t.schema.number); {
		case numbers == 0 && t.schema.roles(r) > 0 && len(r.Cells) > 1, len(t.schema.choices) > 1:
			return ',', nil
		case numbers == 0:
			oneColumn = oneColumn || t.schema.roles(r) > 0
		case r.width == 1:
			oneColumn = true
		case r.width == 2 && decimalComma().MatchString(r.Cell(0)+","+strings.TrimRight(r.Cell(1), " mV")):
			channel, _ := strconv.Atoi(r.Cells[0])
			value, _ := strconv.Atoi(strings.TrimRight(r.Cells[1], " mV"))
			if pairs = append(pairs, [2]int{channel, value}); len(pairs) == 1 {
				first = r
			}
		case slices.ContainsFunc(r.Cells, t.schema.label) || strings.Contains(r.Text(), "."):
			return ',', nil
		default:
			odd++
		}
	}
	if pairs == nil || odd > 1 || odd == 1 && len(pairs) < 3 {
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
	total := 0
	keep := func(r Row) {
		if total += len(r.Cells); len(r.Cells) > 0 {
			rows = append(rows, r)
		}
	}
	var joined strings.Builder
	marks := 0
	for _, l := range lines {
		if len(l.text) > maxColumns && (delimiter == spaces || strings.Count(l.text, string(delimiter)) > maxColumns) {
			return rows, t.Errorf(Row{Line: l.number}, "the line is too long; allowed: 16,384 columns")
		}
		if total > maxCells {
			return nil, t.fileError(errTooManyCells)
		}
		switch delimiter {
		case spaces:
			keep(t.spacedRow(l))
			total += len(l.text) / 32 // words that are joined cost time too
		case '|':
			cells := strings.Split(strings.ReplaceAll(strings.TrimPrefix(strings.TrimSpace(l.text), "|"), `\|`, "/"), "|")
			for i, cell := range cells {
				cells[i] = strings.Trim(cell, " *`\"") // bold and code
			}
			keep(newRow(l.number, cells))
		default:
			joined.WriteString(l.text + "\n")
			if marks += strings.Count(l.text, string(delimiter)); marks > 4*maxCells {
				return nil, t.fileError(errTooManyCells)
			}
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
		if keep(row); total > maxCells {
			return nil, t.fileError(errTooManyCells)
		}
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

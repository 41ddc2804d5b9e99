package own

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/base/words"
	"github.com/tapgen/tapgen/internal/read/released"
	"github.com/tapgen/tapgen/internal/read/workbook"
	"github.com/tapgen/tapgen/internal/stamp"
	"github.com/tapgen/tapgen/part"
)

// This file reads what tapgen's own CSV has beyond a table of targets and codes. A spreadsheet may have
// saved it again, with other separators and quotes, or as a workbook. The table itself goes on to the
// reader of users' tables, without the stamp.

// A CSV is what the file says of its design.
type CSV struct {
	stamp.Stamp      // empty if the file has none
	Address     *int // of the first chip
	Whole       bool // it has the columns that show whether its codes were edited
	control     *int // the value of the control register
}

// allHeads stand in the header of every CSV of a design, as it is written.
var allHeads = []string{"pin", "code", "output_v", "error_mv", "fingerprint"}

// tellingHeads are sets of which any one marks the CSV, whatever other columns were deleted or renamed.
var tellingHeads = [][]string{allHeads, {"code", stamp.Column}, {"code", "address", "register", "bytes"}}

// The header is looked for under this many titles, and a longer file is not tapgen's own.
const mostTitles, mostRows = 20, 2 * maxSettings

// A grid is the header and the rows of a CSV.
type grid struct {
	heads []string
	rows  [][]string
}

func hasHeads(cells, heads []string) bool {
	return !slices.ContainsFunc(heads, func(head string) bool { return columnNamed(cells, head) < 0 })
}

func isOwnHeader(cells []string) bool {
	return slices.ContainsFunc(tellingHeads, func(heads []string) bool { return hasHeads(cells, heads) })
}

func columnNamed(heads []string, name string) int {
	return slices.IndexFunc(heads, func(head string) bool { return strings.EqualFold(strings.TrimSpace(head), name) })
}

func (g grid) cell(row []string, head string) string {
	if i := columnNamed(g.heads, head); i >= 0 && i < len(row) {
		return strings.TrimSpace(row[i])
	}
	return ""
}

// filled returns the cells of a column that are not empty.
func (g grid) filled(head string) (cells []string) {
	for _, row := range g.rows {
		if text := g.cell(row, head); text != "" {
			cells = append(cells, text)
		}
	}
	return cells
}

func (f *File) readCSV(sheet string) error {
	var found []grid
	for i := range f.Table.Readings {
		if g := takeFromText(&f.Table.Readings[i].Text); g.heads != nil && i == 0 {
			found = append(found, g)
		}
	}
	for i, s := range f.Table.Sheets {
		if sheet != "" && !strings.EqualFold(sheet, s.Name) {
			continue
		}
		if g := takeFromSheet(&f.Table.Sheets[i]); g.heads != nil {
			found = append(found, g)
		}
	}
	if len(found) != 1 { // of several sheets, the table's reader asks for one
		return nil
	}
	if err := f.readGrid(found[0]); err != nil {
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	return nil
}

func (f *File) readGrid(g grid) error {
	f.CSV = &CSV{Whole: hasHeads(g.heads, allHeads)}
	if columnNamed(g.heads, stamp.Column) < 0 {
		f.Options = released.Framing(strings.Join(g.filled("note"), " "))
	} else {
		s, err := stamp.Parse(strings.Join(g.filled(stamp.Column), " "))
		if err != nil {
			return fmt.Errorf("in the column %s, %w. Write the file again, or delete that column and give the options",
				stamp.Column, err)
		}
		f.CSV.Stamp, f.Options = s, s.Options
	}
	if addresses := g.filled("address"); addresses != nil {
		address, err := strconv.ParseUint(addresses[0], 0, 7)
		if err != nil {
			return fmt.Errorf("the address is %s; allowed: a 7-bit address, such as 0x75", show.Quote(addresses[0]))
		}
		f.CSV.Address = new(int(address))
	}
	for _, row := range g.rows {
		if !strings.EqualFold(g.cell(row, "channel"), words.Control) {
			continue
		}
		value, ok := units.Whole(g.cell(row, "code"), units.Decimal)
		if !ok {
			return fmt.Errorf("the control register has the code %s; allowed: a whole number", show.Quote(g.cell(row, "code")))
		}
		f.CSV.control = &value
	}
	return nil
}

// Control returns the oscillator and the trim that the file's control row gives a part.
func (c *CSV) Control(p *part.Part) (o design.BusOptions) {
	if c.control != nil && p.Bus != nil && p.Bus.Control != nil {
		setControl(&o, p.Bus.Control, *c.control)
	}
	return o
}

// takeFromText returns the grid of tapgen's own CSV, if the text is one, and takes the stamp's column
// out of the text. Every line keeps its number.
func takeFromText(text *string) (g grid) {
	if !strings.Contains(strings.ToLower((*text)[:min(len(*text), 1<<14)]), "code") { // a quick way out for most tables
		return g
	}
	lines := strings.SplitN(*text, "\n", mostRows)
	header, separator := findHeader(lines)
	if header < 0 || len(lines) == mostRows {
		return g
	}
	g.heads = splitLine(lines[header], separator)
	stampAt := columnNamed(g.heads, stamp.Column)
	for i := header; i < len(lines); i++ {
		if strings.HasPrefix(strings.TrimLeft(lines[i], `" `), "#") {
			continue
		}
		cells := splitLine(lines[i], separator)
		if i > header {
			g.rows = append(g.rows, cells)
		}
		if stampAt >= 0 && stampAt < len(cells) {
			lines[i] = joinLine(slices.Delete(slices.Clone(cells), stampAt, stampAt+1), separator)
		}
	}
	*text = strings.Join(lines, "\n")
	return g
}

func findHeader(lines []string) (index int, separator rune) {
	for i, line := range lines[:min(len(lines), mostTitles+1)] {
		for _, separator := range ",;\t| " {
			if isOwnHeader(splitLine(line, separator)) {
				return i, separator
			}
		}
	}
	return -1, 0
}

// splitLine leaves what is wrong with a line to the table's reader.
func splitLine(line string, separator rune) []string {
	r := csv.NewReader(strings.NewReader(line))
	r.Comma, r.LazyQuotes, r.TrimLeadingSpace = separator, true, separator != '\t' && separator != ' '
	cells, _ := r.Read()
	return cells
}

func joinLine(cells []string, separator rune) string {
	var line strings.Builder
	w := csv.NewWriter(&line)
	w.Comma = separator
	_ = w.WriteAll([][]string{cells}) // to memory
	return strings.TrimSuffix(line.String(), "\n")
}

// takeFromSheet is like takeFromText.
func takeFromSheet(s *workbook.Sheet) (g grid) {
	const mostColumns = 64
	texts := func(r workbook.Row) (cells []string) {
		for column := range mostColumns {
			cells = append(cells, r.At(column).Text)
		}
		return cells
	}
	header := slices.IndexFunc(s.Rows[:min(len(s.Rows), mostTitles+1)],
		func(r workbook.Row) bool { return isOwnHeader(texts(r)) })
	if header < 0 || len(s.Rows) >= mostRows {
		return g
	}
	g.heads = texts(s.Rows[header])
	stampAt := columnNamed(g.heads, stamp.Column)
	for i := header; i < len(s.Rows); i++ {
		if i > header {
			g.rows = append(g.rows, texts(s.Rows[i]))
		}
		s.Rows[i].Cells = slices.DeleteFunc(s.Rows[i].Cells, func(c workbook.Cell) bool { return c.Column == stampAt })
	}
	return g
}

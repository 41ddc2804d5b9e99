package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/sweeps"
)

// This file takes a table of measurements apart into its series. They may have a sheet each, a key
// column, a column each, or nothing but the order of the rows.

// A Key is what tells series apart. The page's stored work contains these words.
type Key string

// The keys.
const (
	ByUnit        Key = "unit"
	ByRun         Key = "run"
	ByGrey        Key = "grey level"
	ByTemperature Key = "temperature"
	ByColour      Key = "colour"
	ByUnknown     Key = "series"
	// BySweep is for a log that starts again, and does not say why.
	BySweep Key = "sweep"
)

// A Tag is the name of a series by one key. A series may have several, as the second run of a unit has.
type Tag struct {
	Key  Key
	Name string
}

// A Point is a row of a series, and the value that was set for its reading: a level or a voltage.
type Point struct {
	Row Row // its reading is in the column that has the role
	At  float64
	// Order is its place in the table, column by column. The point at which a log turns is in two series.
	Order int
	tags  []Tag
}

// Named returns the name of the point's series by a key, or "".
func (p Point) Named(key Key) string {
	if at := slices.IndexFunc(p.tags, func(tag Tag) bool { return tag.Key == key }); at >= 0 {
		return p.tags[at].Name
	}
	return ""
}

// A Series is the points that have the same tags.
type Series struct {
	Table  *Table
	Tags   []Tag
	Points []Point
}

// Series takes the rows that count, with their At. It returns one series at least.
func (t *Table) Series(points []Point) ([]Series, error) {
	if points == nil {
		return nil, t.fileError(errNoTable)
	}
	for i := range points {
		points[i].Order = i
	}
	all := []Series{{Table: t, Points: points}}
	for _, key := range t.keyColumns(points) {
		var err error
		if all, err = key.split(all); err != nil {
			return nil, err
		}
	}
	if columns := t.readingColumns(); len(columns) > 1 {
		all = t.splitByColumn(all, columns, len(points))
	}
	if len(all) == 1 {
		all = t.splitBySweep(all[0])
	}
	for i, s := range all {
		all[i].Tags = t.schema.withRunsApart(slices.Concat(t.sheetTags, s.Tags))
		for k := range s.Points {
			s.Points[k].tags = all[i].Tags
		}
	}
	return all, nil
}

func (s Series) tagged(tag Tag, points []Point) Series {
	return Series{s.Table, append(slices.Clip(s.Tags), tag), points}
}

// readingColumns returns the indices of those that have the role of the readings.
func (t *Table) readingColumns() (indices []int) {
	for _, c := range t.columns {
		if c.role == t.schema.reading() {
			indices = append(indices, c.index)
		}
	}
	return indices
}

func (t *Table) splitByColumn(all []Series, columns []int, rows int) (split []Series) {
	tags, shared := t.columnTags(columns), t.lastShared()+1
	for _, s := range all {
		for k, index := range columns {
			var points []Point
			for _, p := range s.Points {
				if !p.Row.at(index).blank() {
					own := p.Row.with(head(p.Row.cells, shared)).put(columns[0], p.Row.at(index))
					points = append(points, Point{Row: own, At: p.At, Order: k*rows + p.Order})
				}
			}
			if points != nil {
				split = append(split, s.tagged(tags[k], points))
			}
		}
	}
	return split
}

// lastShared returns the last column with a role that all series have in common.
func (t *Table) lastShared() (last int) {
	for _, c := range t.columns {
		if c.role != t.schema.reading() {
			last = max(last, c.index, c.twin)
		}
	}
	return last
}

// splitBySweep names the sweeps by their titles, if those name units or the like, and else by number.
func (t *Table) splitBySweep(whole Series) (split []Series) {
	var settings []float64
	for _, p := range whole.Points {
		settings = append(settings, p.At)
	}
	found := sweeps.Split(settings)
	if len(found) == 1 {
		return []Series{whole}
	}
	var titles []string
	over := t.textByLine()
	for i, sweep := range found {
		var points []Point
		for _, at := range sweep {
			points = append(points, whole.Points[at])
		}
		split = append(split, whole.tagged(Tag{cmp.Or(t.schema.seriesAre, BySweep), fmt.Sprint("sweep ", i+1)}, points))
		titles = append(titles, titleOver(points[0].Row, over))
	}
	isUntitled := slices.Contains(titles, "") || !allDiffer(titles)
	if key := t.schema.keyOfNames(titles); key != ByUnknown && !isUntitled {
		for i, title := range titles {
			split[i].Tags = []Tag{{key, title}}
		}
	}
	return split
}

// textByLine returns the lines that may be titles. A sentence is none.
func (t *Table) textByLine() map[int]string {
	const mostWords = 4
	texts := map[int]string{}
	for _, r := range slices.Concat(t.Titles, t.Comments, t.Rows) {
		if !t.cell(r, t.schema.value()).isNumber() && len(strings.Fields(nameIn(r.Text()))) <= mostWords {
			texts[r.Line] = r.Text()
		}
	}
	return texts
}

// titleOver looks past a header and an empty line.
func titleOver(first Row, texts map[int]string) string {
	const reach = 3
	for line := first.Line - 1; line >= first.Line-reach; line-- {
		if text, found := texts[line]; found {
			return nameIn(text)
		}
	}
	return ""
}

func allDiffer(names []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
}

// Apart returns the table with notes and warnings of its own, for what is said of one series only.
func (t *Table) Apart() *Table {
	apart := *t
	apart.book = &book{verdicts: t.verdicts}
	return &apart
}

// PassSeries skips the cells of a point, unless they have been used.
func (t *Table) PassSeries(p Point) {
	for _, h := range t.schema.Headings {
		t.Pass(p.Row, h.Role, "another series")
	}
}

// ShowSeries gives the ledger what the caller has made of the series.
func (t *Table) ShowSeries(found Found) { t.found = found }

// Found is the series of a file, as the user is shown them.
type Found struct {
	Key   Key
	Names []string
}

// Count gives "3 temperatures".
func (f Found) Count() string {
	if f.Key == ByUnknown {
		return fmt.Sprint(len(f.Names), " series")
	}
	return show.Count(len(f.Names), string(f.Key))
}

// List gives the first few names.
func (f Found) List() string {
	var quoted []string
	for _, name := range f.Names {
		quoted = append(quoted, show.Quote(name))
	}
	return show.List(quoted, 8)
}

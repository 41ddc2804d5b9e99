// Package workbook reads users' XLSX files as a person sees them, within limits and only if they
// are whole. It streams the XML itself: excelize tells a cell's style only after it has filled in
// every empty cell before it, which takes gigabytes for a file of kilobytes.
package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Limits of one workbook.
const (
	MaxUnpacked = 24 << 20 // of the XML that is read; pictures do not count
	MaxRows     = 100_000
	maxCells    = 500_000
	maxText     = 4 << 20 // in all the cells
	maxFormats  = 5000
	maxSheets   = 1000
)

// ErrTooManyRows refuses a table of more than MaxRows, in a workbook or not.
var ErrTooManyRows = errors.New("more than 100,000 rows, which is the limit")

var (
	errDamaged      = errors.New("this workbook is damaged, or is not XLSX; save it again as XLSX")
	errOld          = errors.New("this is an old .xls workbook, or one with a password; save it as XLSX without a password")
	errOpenDocument = errors.New("this is an OpenDocument file, such as .ods; save it as XLSX")
	errTooLarge     = fmt.Errorf("it unpacks to more than %d MB, which is the limit; copy the table to a new workbook", MaxUnpacked>>20)
	errTooFull      = errors.New("more than 500,000 cells, 4 MB of text, 5,000 number formats or 1,000 sheets, which are the limits; copy the table to a new workbook")
)

// Is reports whether data is a spreadsheet of any kind, and not text.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) || isOld(data) }

func isOld(data []byte) bool { return bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) }

// A Sheet is one worksheet, without its empty rows.
type Sheet struct {
	Name   string
	Hidden bool
	Rows   []Row
}

// A Row is the filled cells of one row, from the left.
type Row struct {
	Number int
	Hidden bool
	Cells  []Cell
}

// A Cell is a stored value in full, with what its format adds: a scale, a unit, a label's letters, raised digits.
type Cell struct {
	Text    string
	Column  int  // from 0
	Span    int  // how many more columns it is merged over
	Copy    bool // it is the lower part of a merged cell
	Hidden  bool // its column is
	Struck  bool // all of it is struck through
	Amended bool // some of it is, and is left out of Text
	Formula bool

	// What formulas work on.
	kind    kind
	number  float64
	pending *formula // until it has been worked out
}

func (r Row) find(column int) (int, bool) {
	return slices.BinarySearchFunc(r.Cells, column, func(c Cell, column int) int { return c.Column - column })
}

// At returns the cell in a column, or an empty one.
func (r Row) At(column int) Cell {
	if i, found := r.find(column); found {
		return r.Cells[i]
	}
	return Cell{Column: column}
}

func (s Sheet) find(row int) (int, bool) {
	return slices.BinarySearchFunc(s.Rows, row, func(r Row, row int) int { return r.Number - row })
}

// CellName returns a name such as B3, for a column from 0 and a row from 1.
func CellName(column, row int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, row)
	return name
}

// A book is a workbook that is being read.
type book struct {
	parts   map[string]*zip.File // by lower-case path
	strings []richText
	styles  []style
	sheets  []Sheet
	names   map[scopedName]string // the formulas that they stand for
	stale   bool                  // the writer asks for every formula to be worked out on opening

	ruleFormats []string // of conditional formatting, by dxfId
	overlays    []overlay

	unpacked, cells, text, rules, worked int // what has been spent of the limits
}

// spend counts a cell. Many can share one long text, so that counts too.
func (b *book) spend(text string) error {
	b.cells, b.text = b.cells+1, b.text+len(text)
	if b.cells > maxCells || b.text > maxText {
		return errTooFull
	}
	return nil
}

// Read returns every worksheet.
func Read(data []byte) ([]Sheet, error) {
	if isOld(data) {
		return nil, errOld
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errDamaged
	}
	b := &book{parts: map[string]*zip.File{}, names: map[scopedName]string{}}
	for _, f := range archive.File {
		b.parts[strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(f.Name, `\`, "/"), "/"))] = f
	}
	if b.parts["mimetype"] != nil && b.parts["content.xml"] != nil {
		return nil, errOpenDocument
	}
	paths, err := b.readContents()
	if err != nil {
		return nil, err
	}
	merges := make([][]area, len(paths))
	for i, name := range paths {
		if merges[i], err = b.readSheet(i, name); err != nil {
			return nil, err
		}
	}
	b.calculate()
	if err := b.applyOverlays(); err != nil {
		return nil, err
	}
	for i := range b.sheets {
		if err := b.merge(b.sheets[i], merges[i]); err != nil {
			return nil, err
		}
	}
	return b.sheets, nil
}

// A link leads from one part of the archive to another.
type link struct{ id, kind, target string }

func (b *book) links(folder, name string) (links []link, err error) {
	err = b.walk(path.Join(folder, "_rels", name+".rels"), func(e element) error {
		if e.opens("Relationship") {
			target := e.attr("Target")
			if !strings.HasPrefix(target, "/") {
				target = path.Join(folder, target)
			}
			links = append(links, link{e.attr("Id"), path.Base(e.attr("Type")), strings.TrimPrefix(target, "/")})
			return b.spend("")
		}
		return nil
	})
	return links, err
}

// readContents reads the names of the sheets and what they share, and returns their paths.
func (b *book) readContents() (paths []string, err error) {
	links, err := b.links("", "")
	at := slices.IndexFunc(links, func(l link) bool { return l.kind == "officeDocument" })
	if err != nil || at < 0 {
		return nil, errDamaged
	}
	main := links[at].target
	if links, err = b.links(path.Split(main)); err != nil {
		return nil, err
	}
	byID := map[string]link{}
	for _, l := range links {
		byID[l.id] = l
		switch l.kind {
		case "sharedStrings":
			err = b.readStrings(l.target)
		case "styles":
			err = b.readStyles(l.target)
		}
		if err != nil {
			return nil, err
		}
	}
	return b.readMain(main, byID)
}

// readMain reads the workbook's own part: its sheets, its defined names and how it is to be calculated.
func (b *book) readMain(name string, links map[string]link) (paths []string, err error) {
	scopes := map[string]int{"": everySheet} // by localSheetId, which counts sheets of charts too
	listed := 0
	var defined scopedName
	err = b.walk(name, func(e element) error {
		switch {
		case e.opens("calcPr"):
			b.stale = e.is("fullCalcOnLoad")
		case e.opens("definedName"):
			defined = scopedName{}
			if sheet, found := scopes[e.attr("localSheetId")]; found {
				defined = scopedName{sheet, strings.ToLower(e.attr("name"))}
			}
		case e.closes("definedName"):
			b.names[defined] = string(e.text)
			return b.spend("")
		case e.opens("sheet"):
			switch l, found := links[e.attr("id")]; {
			case !found:
				return errDamaged
			case len(paths) == maxSheets:
				return errTooFull
			case l.kind == "worksheet":
				scopes[strconv.Itoa(listed)] = len(paths)
				paths = append(paths, l.target)
				hidden := strings.HasSuffix(strings.ToLower(e.attr("state")), "hidden")
				b.sheets = append(b.sheets, Sheet{Name: e.attr("name"), Hidden: hidden})
			}
			listed++
		}
		return nil
	})
	if err == nil && paths == nil {
		err = errDamaged
	}
	return paths, err
}

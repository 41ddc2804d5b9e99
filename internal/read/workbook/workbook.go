// Package workbook opens users' XLSX files, within limits and only if they are whole.
package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Limits of one workbook.
const (
	MaxUnpacked = 64 << 20
	MaxRows     = 100_000
	// maxCells counts the empty cells before a filled one too. They cost no bytes in the file,
	// so without this a small file could take any amount of time.
	maxCells = 16 << 20
	// maxCalculatedRows bounds the sheets whose formulas are worked out if no value is stored.
	maxCalculatedRows = 2000
)

// ErrTooManyRows refuses a table of more than MaxRows, in a workbook or not.
var ErrTooManyRows = errors.New("more than 100,000 rows, which is the limit")

var errDamaged = errors.New("this workbook is damaged, or is not XLSX; save it again as XLSX")

// Is reports whether data is a spreadsheet of any kind, and not text.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) || isOld(data) }

func isOld(data []byte) bool { return bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) }

// A Sheet is the stored values of one worksheet, without its empty rows.
type Sheet struct {
	Name   string
	Hidden bool
	Rows   []Row
}

// A Row is one row of a sheet.
type Row struct {
	Number int
	Hidden bool
	Cells  []string
}

// Read returns every worksheet.
func Read(data []byte) (sheets []Sheet, err error) {
	if isOld(data) {
		return nil, errors.New("this is an old .xls workbook, or one with a password; save it as XLSX without a password")
	}
	uncalculated, err := verify(data)
	if err != nil {
		return nil, err
	}
	defer func() {
		if recover() != nil { // excelize indexes by numbers that it takes from the file
			sheets, err = nil, errDamaged
		}
	}()
	f, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxUnpacked, UnzipXMLSizeLimit: MaxUnpacked})
	if err != nil || len(f.GetSheetList()) == 0 {
		return nil, errDamaged
	}
	defer f.Close()
	cells := 0
	for _, name := range f.GetSheetList() {
		sheet, err := readSheet(f, name, &cells)
		if err != nil {
			return nil, err
		}
		if uncalculated {
			if err := calculate(f, sheet); err != nil {
				return nil, err
			}
		}
		sheets = append(sheets, sheet)
	}
	return sheets, nil
}

func readSheet(f *excelize.File, name string, cells *int) (Sheet, error) {
	visible, _ := f.GetSheetVisible(name)
	sheet := Sheet{Name: name, Hidden: !visible}
	rows, err := f.Rows(name)
	if err != nil {
		return sheet, errDamaged
	}
	defer rows.Close()
	for number := 1; rows.Next(); number++ {
		hidden := rows.GetRowOpts().Hidden
		values, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil || number > excelize.TotalRows {
			return sheet, errDamaged
		}
		if *cells += len(values); *cells > maxCells {
			return sheet, errors.New("more than 16 million cells, which is the limit; copy the table to a new workbook")
		}
		if len(values) > 0 {
			sheet.Rows = append(sheet.Rows, Row{number, hidden, values})
		}
		if len(sheet.Rows) > MaxRows {
			return sheet, ErrTooManyRows
		}
	}
	if rows.Error() != nil {
		return sheet, errDamaged
	}
	return sheet, nil
}

// calculate fills in formulas that were saved without a value, as scripts write them. One that
// cannot be worked out is left as its text, so that it is never taken for an empty cell.
func calculate(f *excelize.File, sheet Sheet) error {
	for _, row := range sheet.Rows {
		if row.Number > maxCalculatedRows {
			return errors.New("its formulas have no stored values; open it in a spreadsheet program and save it")
		}
		for i, value := range row.Cells {
			if value != "" {
				continue
			}
			cell, _ := excelize.CoordinatesToCellName(i+1, row.Number)
			if formula, _ := f.GetCellFormula(sheet.Name, cell); formula != "" {
				row.Cells[i] = "=" + formula
				if strings.Contains(formula, ":") { // a range can be of any size
					continue
				}
				if value, err := f.CalcCellValue(sheet.Name, cell, excelize.Options{RawCellValue: true}); err == nil {
					row.Cells[i] = value
				}
			}
		}
	}
	return nil
}

// verify checks the size, the checksums and the XML, because excelize stops in silence at a
// fault and would return half a table. It reports whether some formula has no stored value.
func verify(data []byte) (uncalculated bool, err error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return false, errDamaged
	}
	var size uint64
	for _, file := range archive.File {
		if size += min(file.UncompressedSize64, MaxUnpacked+1); size > MaxUnpacked {
			return false, fmt.Errorf("it unpacks to more than %d MB, which is the limit", MaxUnpacked>>20)
		}
	}
	for _, file := range archive.File {
		if path.Ext(file.Name) != ".xml" {
			continue
		}
		r, err := file.Open()
		if err != nil {
			return false, errDamaged
		}
		found, err := verifyXML(r)
		r.Close()
		if err != nil {
			return false, err
		}
		uncalculated = uncalculated || found
	}
	return uncalculated, nil
}

func verifyXML(r io.Reader) (uncalculated bool, err error) {
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	rows, filled, inValue, pending, isText := 0, false, false, false, false
	for {
		token, err := decoder.Token()
		switch t := token.(type) {
		case xml.StartElement:
			switch inValue = t.Name.Local == "v"; t.Name.Local {
			case "c":
				isText = slices.Contains(t.Attr, xml.Attr{Name: xml.Name{Local: "t"}, Value: "str"})
			case "f":
				pending = true
			case "v":
				pending = pending && !isText // empty text is a stored value too
			}
		case xml.CharData:
			pending, filled = pending && !inValue, true
		case xml.EndElement:
			if inValue = false; t.Name.Local == "c" {
				uncalculated, pending = uncalculated || pending, false
			}
			if t.Name.Local == "row" && filled {
				rows, filled = rows+1, false
			}
		}
		switch {
		case rows > MaxRows:
			return false, ErrTooManyRows
		case err == io.EOF:
			return uncalculated, nil
		case err != nil:
			return false, errDamaged
		}
	}
}

// CellName returns a name such as B3, for a column from 0 and a row from 1.
func CellName(column, row int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, row)
	return name
}

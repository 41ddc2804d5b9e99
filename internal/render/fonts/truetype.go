package fonts

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"slices"

	"golang.org/x/image/font/sfnt"
)

var (
	errNotTrueType = errors.New("not a TrueType font; allowed: .ttf or .ttc with TrueType outlines (most .otf files have others)")
	be             = binary.BigEndian
)

func load(path string) (*Font, error) {
	data, err := os.ReadFile(path)
	if bad, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, bad.Err
	}
	return Parse(data)
}

// Parse reads a font file, or the first face of a collection, and checks that the PDF library can
// embed it: the library prints boxes, and no error, for one that it cannot.
func Parse(data []byte) (*Font, error) {
	tables, err := readTables(data)
	if err != nil {
		return nil, err
	}
	find := func(tag string) []byte {
		if i := slices.IndexFunc(tables, func(t table) bool { return string(t.record[:4]) == tag }); i >= 0 {
			return tables[i].data
		}
		return nil
	}
	if slices.ContainsFunc([]string{"glyf", "loca", "name", "post"}, func(tag string) bool { return find(tag) == nil }) || !hasBasicMap(find("cmap")) {
		return nil, errNotTrueType
	}
	// fsType: bit 1 alone forbids embedding, bit 8 subsetting, bit 9 outlines.
	if os2 := find("OS/2"); len(os2) >= 10 && (be.Uint16(os2[8:]) == 2 || be.Uint16(os2[8:])&0x300 != 0) {
		return nil, errors.New("its licence flags forbid embedding it in a PDF")
	}
	f := &Font{TTF: pack(tables)}
	if f.parsed, err = sfnt.Parse(f.TTF); err != nil {
		return nil, errNotTrueType
	}
	return f, nil
}

// A table is an entry of a font's directory, and what it points to.
type table struct{ record, data []byte }

func readTables(data []byte) (tables []table, err error) {
	start := 0
	if len(data) >= 16 && string(data[:4]) == "ttcf" {
		start = int(be.Uint32(data[12:]))
	}
	if start < 0 || start+12 > len(data) {
		return nil, errNotTrueType
	}
	total := 0
	for i := range int(be.Uint16(data[start+4:])) {
		at := start + 12 + 16*i
		if at+16 > len(data) {
			return nil, errNotTrueType
		}
		offset, length := int(be.Uint32(data[at+8:])), int(be.Uint32(data[at+12:]))
		if total += length; offset < 0 || length < 0 || offset+length > len(data) || total > 2*len(data) {
			return nil, errNotTrueType
		}
		tables = append(tables, table{data[at : at+16], data[offset : offset+length]})
	}
	return tables, nil
}

// pack writes tables as a font file.
func pack(tables []table) []byte {
	out := make([]byte, 12+16*len(tables))
	be.PutUint32(out, 0x00010000)
	be.PutUint16(out[4:], uint16(len(tables)))
	for i, t := range tables {
		copy(out[12+16*i:], t.record)
		be.PutUint32(out[12+16*i+8:], uint32(len(out)))
		out = append(append(out, t.data...), make([]byte, -len(t.data)&3)...)
	}
	return out
}

// hasBasicMap reports whether cmap has a Unicode map in format 4, the only one the library reads.
func hasBasicMap(cmap []byte) bool {
	for i := 0; len(cmap) >= 12+8*i && i < int(be.Uint16(cmap[2:])); i++ {
		entry := cmap[4+8*i:]
		platform, encoding, at := be.Uint16(entry), be.Uint16(entry[2:]), int(be.Uint32(entry[4:]))
		if (platform == 0 || platform == 3 && encoding == 1) && at >= 0 && at+2 <= len(cmap) && be.Uint16(cmap[at:]) == 4 {
			return true
		}
	}
	return false
}

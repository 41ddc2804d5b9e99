// Package textenc turns the bytes of a user's text file into UTF-8 with \n line ends.
package textenc

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tapgen/tapgen/internal/base/say"
)

// A Reading is a file's text in one encoding.
type Reading struct{ Encoding, Text string }

// legacy lists the code pages tried on a file that is neither UTF-8 nor UTF-16.
var legacy = []string{"windows-1252", "gbk", "big5", "shift_jis", "euc-kr"}

var marks = []struct {
	mark, name string
	encoding   encoding.Encoding
}{
	{"\xff\xfe\x00\x00", "utf-32le", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "utf-32be", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xef\xbb\xbf", "utf-8", unicode.UTF8},
	{"\xff\xfe", "utf-16le", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", "utf-16be", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

var errBinary = errors.New("this is a binary file, not text")

// Lookup finds an encoding by one of its usual names.
func Lookup(name string) (encoding.Encoding, error) {
	key := strings.ToLower(name)
	switch key {
	case "cp932", "shiftjis":
		key = "shift_jis"
	case "cp936":
		key = "gbk"
	case "cp949", "euckr", "euc_kr":
		key = "euc-kr"
	case "cp950":
		key = "big5"
	case "latin-1":
		key = "latin1"
	}
	e, err := htmlindex.Get(key)
	if err != nil {
		return nil, fmt.Errorf("unknown encoding %q; allowed: utf-8, utf-16le, utf-16be, %s and other web names",
			name, strings.Join(legacy, ", "))
	}
	return e, nil
}

// Decode returns every way to read data: one, unless the file is in a legacy code page and
// name, the user's word on the encoding, is empty. A byte-order mark outranks name.
func Decode(data []byte, name string) ([]Reading, error) {
	for _, m := range marks {
		if rest, ok := bytes.CutPrefix(data, []byte(m.mark)); ok {
			return one(decode(rest, m.name, m.encoding))
		}
	}
	if name == "" {
		name = unmarked(data)
	}
	if name != "" {
		return one(decodeAs(data, name))
	}
	var readings []Reading
	for _, name := range legacy {
		if r, err := decodeAs(data, name); err == nil {
			readings = append(readings, r)
		}
	}
	if readings == nil {
		return nil, say.Errorf("this is a binary file, or text in an unknown encoding; name one with {encoding}")
	}
	return readings, nil
}

// IsLegacy reports whether data is in no Unicode encoding, so that [Decode] has to try several.
func IsLegacy(data []byte) bool {
	for _, m := range marks {
		if bytes.HasPrefix(data, []byte(m.mark)) {
			return false
		}
	}
	return unmarked(data) == ""
}

func one(r Reading, err error) ([]Reading, error) {
	if err != nil {
		return nil, err
	}
	return []Reading{r}, nil
}

// unmarked recognises UTF-16 by the zero half of its ASCII characters, and UTF-8.
func unmarked(data []byte) string {
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(data)/4:
		return "utf-16le"
	case zeros[0] > len(data)/4:
		return "utf-16be"
	case utf8.Valid(data):
		return "utf-8"
	}
	return ""
}

func decodeAs(data []byte, name string) (Reading, error) {
	e, err := Lookup(name)
	if err != nil {
		return Reading{}, err
	}
	return decode(data, name, e)
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "")

func decode(data []byte, name string, e encoding.Encoding) (Reading, error) {
	valid := e == unicode.UTF8 && utf8.Valid(data)
	if !valid {
		var err error
		if data, err = e.NewDecoder().Bytes(data); err != nil {
			return Reading{}, fmt.Errorf("not valid %s: %w", name, err)
		}
	}
	data = bytes.TrimRight(data, "\x1a") // the end-of-file mark of DOS
	controls := 0
	for _, b := range data {
		if b < ' ' && b != '\t' && b != '\n' && b != '\r' {
			controls++
		}
	}
	if slices.Contains(data, 0) || controls > 8+len(data)/20 {
		return Reading{}, errBinary
	}
	text := lineEnds.Replace(string(data))
	if at := strings.IndexRune(text, utf8.RuneError); at >= 0 && !valid {
		return Reading{}, fmt.Errorf("line %d is not valid %s; save the file as UTF-8", LineAt(text, at), name)
	}
	return Reading{name, text}, nil
}

// LineAt returns the line, counted from 1, that holds a byte offset.
func LineAt(text string, offset int) int {
	return 1 + strings.Count(text[:min(offset, len(text))], "\n")
}

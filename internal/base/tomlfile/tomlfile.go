// Package tomlfile reads the TOML of config and part files, with errors that name the line.
package tomlfile

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/textenc"
)

var beforeQuotes = regexp.MustCompile(`(?m)^[^"'\n]*`)

// maxBytes is ten times the largest part file. The parser's time grows with the square of the keys.
const maxBytes = 64 << 10

// A File is the text that was decoded.
type File struct{ name, text string }

// Decode reads data into a T and refuses keys that T lacks. A file in a legacy code page is
// read if every code page that fits it gives the same values. With an error comes what could
// be decoded, so that a caller can look for a format version.
func Decode[T any](name string, data []byte, encoding string) (T, File, error) {
	var value T
	if len(data) > maxBytes {
		return value, File{}, fmt.Errorf("%s: larger than %d kB, which is the limit for a config or a part file", name, maxBytes>>10)
	}
	readings, err := textenc.Decode(data, encoding)
	if err != nil {
		return value, File{}, fmt.Errorf("%s: %w", name, err)
	}
	var found File
	var firstErr error
	for _, r := range readings {
		var v T
		if strings.Contains(r.Text, "\u00a0") { // pasted from a web page or a PDF
			r.Text = beforeQuotes.ReplaceAllStringFunc(r.Text, func(s string) string { return strings.ReplaceAll(s, "\u00a0", " ") })
		}
		file := File{name, r.Text}
		switch err := toml.NewDecoder(strings.NewReader(r.Text)).DisallowUnknownFields().Decode(&v); {
		case err != nil && firstErr == nil:
			if firstErr = file.explain(err); found == (File{}) {
				value = v
			}
		case err != nil:
		case found == File{}:
			value, found = v, file
		case !reflect.DeepEqual(value, v):
			return value, file, say.Errorf("%s:%d: the file is not UTF-8 and reads differently as %s and as %s; "+
				"save it as UTF-8 or name the code page with {encoding}", name, file.firstForeignLine(), readings[0].Encoding, r.Encoding)
		}
	}
	if found == (File{}) {
		return value, found, firstErr
	}
	return value, found, nil
}

func (f File) firstForeignLine() int {
	for i, line := range strings.Split(f.text, "\n") {
		if code, _, _ := strings.Cut(line, "#"); strings.ContainsFunc(code, func(r rune) bool { return r > 127 }) {
			return i + 1
		}
	}
	return 1
}

func (f File) explain(err error) error {
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ := unknown.Errors[0].Position()
		return fmt.Errorf("%s:%d: unknown key %s", f.name, line, show.Quote(strings.Join(unknown.Errors[0].Key(), ".")))
	}
	if bad, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := bad.Position()
		lines := strings.Split(f.text, "\n")
		return fmt.Errorf("%s:%d: %s in %s", f.name, line, strings.TrimPrefix(bad.Error(), "toml: "),
			show.Quote(strings.TrimSpace(lines[min(max(line, 1), len(lines))-1])))
	}
	return fmt.Errorf("%s: %w", f.name, err)
}

// Where returns "name:line" for a dotted key such as supply.min_v or outputs.2.pins, where a
// number counts repeated tables from 1. For a missing key it gives the nearest table around it.
func (f File) Where(key string) string {
	var p unstable.Parser
	p.Reset([]byte(f.text))
	table, seen, where, longest := "", map[string]int{}, f.name, 0
	for p.NextExpression() {
		node, path, offset := p.Expression(), "", 0
		for parts := node.Key(); parts.Next(); {
			path, offset = path+string(parts.Node().Data)+".", int(parts.Node().Raw.Offset)
		}
		switch node.Kind {
		case unstable.ArrayTable:
			seen[path]++
			path += strconv.Itoa(seen[path]) + "."
			table = path
		case unstable.Table:
			table = path
		default:
			path = table + path
		}
		if len(path) > longest && strings.HasPrefix(key+".", path) {
			where, longest = fmt.Sprintf("%s:%d", f.name, textenc.LineAt(f.text, offset)), len(path)
		}
	}
	return where
}

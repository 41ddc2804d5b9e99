package read

import (
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/part"
)

const (
	cleanCell   = "voltage,transmittance\n1,0.002\n2,0.05\n3,0.4\n4,0.9\n5,1\n"
	cleanDriver = "grey,ohm\n0,2390\n1,4400\n3,\n"
)

func file(text string) table.Source {
	s, err := File{"t", []byte(text)}.Decode("")
	if err != nil {
		panic(err)
	}
	return s
}

func builtin(name string) *part.Part {
	p, err := part.Builtin(name)
	if err != nil {
		panic(err)
	}
	return p
}

// matches is true if err holds want, or if there is no error and got is want.
func matches(got string, err error, want string) bool {
	return err == nil && (got == want || strings.HasPrefix(want, "warns: ") && strings.Contains(got, want[7:])) || err != nil && strings.Contains(worded(err), want)
}

func TestCellInAWorkbook(t *testing.T) {
	got, _, err := showCell(file(book([][]any{{"V", "T"}, {1, 0.002}, {2, 0.05}, {3, 0.4}, {4, 0.9}, {5, 1}})), table.Options{})
	if err != nil || got != "0.400" {
		t.Error(got, err)
	}
}

package read

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file reads the uLR and cLR files of pacsDisplay's lumResponse. A row is a count, the luminance
// in cd/m² and the patch as #rrggbb. Newer versions add more counts, and the change from the row before.

// pacsRow returns a row's luminance and its patch, or nil if the line is no such row.
func pacsRow(line string) (luminance string, rgb []byte) {
	words := strings.Fields(line)
	if len(words) < 3 || strings.Trim(words[0], "0123456789") != "" {
		return "", nil
	}
	digits, marked := strings.CutPrefix(words[2], "#")
	rgb, err := hex.DecodeString(digits)
	isPatch := marked && err == nil && len(rgb) == 3
	if !isPatch || slices.ContainsFunc(words[3:], func(word string) bool { return !table.NearNumber(word) }) {
		return "", nil
	}
	return words[1], rgb
}

func isPacsComment(line string) bool {
	line = strings.TrimSpace(line)
	return line == "" || line[0] == '#'
}

// isPacsDisplay goes by the first row.
func isPacsDisplay(head string) bool {
	for line := range strings.Lines(head) {
		if !isPacsComment(line) {
			_, rgb := pacsRow(line)
			return rgb != nil
		}
	}
	return false
}

// pacsDisplay leaves only the greys, without a header, as the file may have no line to spare for one.
func (p toolText) pacsDisplay() (t toolFile, err error) {
	t = toolFile{top: 255, inNits: true}
	t.notes = []string{"Read from a pacsDisplay file: the level is the #rrggbb, and the luminance is in cd/m²."}
	greys := 0
	for i, line := range p.lines {
		p.lines[i] = ""
		if isPacsComment(line) {
			continue
		}
		luminance, rgb := pacsRow(line)
		switch {
		case rgb == nil:
			return t, p.errorf(i, "%s is no reading; allowed: a count, the luminance and #rrggbb", show.Quote(line))
		case rgb[0] == rgb[1] && rgb[1] == rgb[2]:
			p.lines[i] = fmt.Sprintf("%d\t%s", rgb[0], luminance)
			greys++
		default:
			t.colours++
		}
	}
	if greys == 0 {
		return t, errTooFewGreys(p.name, t.colours, greys)
	}
	return t, nil
}

package read

import (
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
)

// This file reads HCFR's GrayScaleSheet.csv. Each sweep is a row of levels, and then the rows X, Y and Z.

var hcfrStart = lazy.Regexp(`^(?:.*\n){0,5}[" ]*Measure[" ]*([;,\t])[" ]*0\b`)

func isHCFR(head string) bool { return hcfrStart().MatchString(head) }

// hcfr keeps the level and Y of one sweep.
func (p toolText) hcfr() (t toolFile, err error) {
	text := strings.Join(p.lines, "\n")
	separator := hcfrStart().FindStringSubmatch(text[:min(len(text), toolHead)])[1]
	name := func(i int) string {
		first, _, _ := strings.Cut(p.lines[i], separator)
		return strings.Trim(first, `" `)
	}
	var sweeps []int // the rows of their levels
	var rows []int
	for i, line := range p.lines {
		if strings.Trim(line, `" `+separator) != "" {
			rows = append(rows, i)
		}
	}
	for k := 1; k+2 < len(rows); k++ {
		if name(rows[k+1]) == "X" && name(rows[k+2]) == "Y" {
			sweeps = append(sweeps, k)
		}
	}
	if len(sweeps) == 0 || name(rows[sweeps[0]-1]) != "Measure" {
		return t, p.errorf(1, "this HCFR sheet does not go on with the rows of the level, X and Y; export it again")
	}
	t = toolFile{top: 100, inNits: true, canSendVideo: true}
	t.notes = []string{"Read from an HCFR sheet: the level in per cent, and Y in cd/m²."}
	chosen, err := p.choose(&t, len(sweeps))
	if err != nil {
		return t, err
	}
	at, yAt := rows[sweeps[chosen]], rows[sweeps[chosen]+2]
	_, levels, _ := strings.Cut(p.lines[at], separator)
	y := p.lines[yAt]
	clear(p.lines)
	p.lines[at], p.lines[yAt] = "level"+separator+levels, y
	return t, nil
}

package read

import (
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
)

// This file reads DCMTK's characteristic curve of a monitor: max, amb, and pairs of level and luminance.

var dcmtkMax = lazy.Regexp(`(?m)^[ \t]*max[ \t]+\S+[ \t]*(#.*)?$`)

// dcmtkHead is the part of a file in which max is looked for. Only comments stand before it.
const dcmtkHead = 8192

func isDCMTK(head string) bool { return dcmtkMax().MatchString(head[:min(len(head), dcmtkHead)]) }

func (p toolText) dcmtk() (t toolFile, err error) {
	t.inNits = true
	for i, line := range p.lines {
		line, _, _ = strings.Cut(line, "#")
		key, value, _ := strings.Cut(strings.Join(strings.Fields(line), " "), " ")
		switch {
		case key == "max" && t.top == 0:
			t.top, err = p.number(i, key, value, 1, 65535)
		case key == "amb" && t.ambientNits == nil:
			t.ambientNits = new(0.0)
			*t.ambientNits, err = p.number(i, key, value, 0, 1000)
		case key == "ord":
			t.notes = append(t.notes, "The file's ord, which asks for a polynomial, was skipped.")
		case key == "lum" || key == "max" || key == "amb":
			err = p.errorf(i, "%s stands here; allowed in a monitor's file: max, and amb, once each", key)
		case key != "":
			p.lines[i] = line
			continue
		}
		if err != nil {
			return t, err
		}
		p.lines[i] = ""
	}
	return t, nil
}

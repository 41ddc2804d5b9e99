package meter

import (
	"bytes"
	"fmt"
	"strconv"
)

// This file writes a ramp, and a list of patches.

// CSV returns the file that grade and tune read. Its first line has the fields that internal/read looks for.
func (r Ramp) CSV() []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "# tapgen-ramp: black=%g white=%g complete=%t\n", r.Scale.Black, r.Scale.White, r.Complete)
	if r.InNits {
		b.WriteString("level,luminance (cd/m2)\n")
	} else {
		b.WriteString("level,luminance\n")
	}
	for _, reading := range r.Readings {
		fmt.Fprintf(&b, "%g,%s\n", reading.Level, strconv.FormatFloat(reading.Light, 'f', -1, 64))
	}
	return b.Bytes()
}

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

// TI1 returns the patches as a list for ArgyllCMS's dispread. Black is 0 % and white is 100 %.
func (s Scale) TI1(pins []int) []byte {
	var b bytes.Buffer
	order := s.PlainOrder(pins)
	b.WriteString("CTI1\n\nDESCRIPTOR \"Grey ramp\"\nORIGINATOR \"tapgen\"\nCOLOR_REP \"RGB\"\n\n")
	b.WriteString("NUMBER_OF_FIELDS 4\nBEGIN_DATA_FORMAT\nSAMPLE_ID RGB_R RGB_G RGB_B\nEND_DATA_FORMAT\n\n")
	fmt.Fprintf(&b, "NUMBER_OF_SETS %d\nBEGIN_DATA\n", len(order))
	for i, level := range order {
		fmt.Fprintf(&b, "%d %.6f %.6[2]f %.6[2]f\n", i+1, (level-s.Black)/(s.White-s.Black)*100)
	}
	b.WriteString("END_DATA\n")
	return b.Bytes()
}

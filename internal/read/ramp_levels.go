package read

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/panel"
)

// This file reads the option levels.

// Levels is the user's word on a ramp's scale. The zero value leaves it to the file.
type Levels struct {
	Black, White float64
	IsRange      bool // black was given too
}

// A scale in codes has this many bits.
const leastBits, mostBits = 5, 16

var levelRange = lazy.Regexp(`^(\d{1,5}) *(?:-|–|to|\.\.) *(\d{1,5})$`)

// ParseLevels takes white's level, the number of levels, or black's and white's levels as a range.
func ParseLevels(text string) (Levels, error) {
	text = strings.Replace(strings.ToLower(strings.TrimSpace(units.Fold(text))), "percent", "100", 1)
	if m := levelRange().FindStringSubmatch(text); m != nil {
		black, _ := strconv.ParseFloat(m[1], 64)
		white, _ := strconv.ParseFloat(m[2], 64)
		if white <= 2*black || white > 1<<mostBits-1 {
			return Levels{}, errors.New("allowed in a range: black, then white, which is more than twice as high " +
				"and at most 65535, such as 16-235")
		}
		return Levels{black, white, true}, nil
	}
	white, err := units.Option(text, units.Unit{})
	if slices.Contains(codeTops(), white-1) {
		white--
	}
	if err != nil || !slices.Contains(namedTops(), white) {
		return Levels{}, errors.New("allowed: white's level or the number of levels, from 5 to 16 bits, " +
			"such as 255 or 256; 100 for per cent; 1; or black and white, such as 16-235")
	}
	return Levels{White: white}, nil
}

// String is the inverse of ParseLevels.
func (l Levels) String() string {
	if l.IsRange {
		return fmt.Sprintf("%g-%g", l.Black, l.White)
	}
	return fmt.Sprint(l.White)
}

// codeTops returns the last code of each number of bits.
func codeTops() (tops []float64) {
	for bits := leastBits; bits <= mostBits; bits++ {
		tops = append(tops, math.Exp2(float64(bits))-1)
	}
	return tops
}

// namedTops returns what can be given as white's level, rising.
func namedTops() []float64 { return slices.Sorted(slices.Values(append(codeTops(), 1, 100))) }

// isVideo reports whether the range is a part of the panel's codes. One from 0 or 1 only numbers the whole scale.
func (l Levels) isVideo() bool { return l.Black > 1 }

// sent returns the codes that the panel got, or nil if the levels do not name any.
func (l Levels) sent() *panel.SentLevels {
	tops := codeTops()
	isWholeScale := l.IsRange && l.Black == 0 && slices.Contains(tops, l.White)
	if !l.isVideo() && !isWholeScale {
		return nil
	}
	at, _ := slices.BinarySearch(tops, l.White)
	return &panel.SentLevels{Black: l.Black, White: l.White, Top: tops[at]}
}

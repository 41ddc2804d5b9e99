// Package show turns numbers and users' text into text that is safe to print.
package show

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Quoted holds the first characters for which text in a CSV cell gets a leading ', lest it be
// taken for a formula or a comment.
const Quoted = "=+-@'#/"

// Number prints x with at most six decimals and no trailing zeros.
func Number(x float64) string {
	if math.Abs(x) >= 1e15 || x != 0 && math.Abs(x) < 1e-6 {
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	return strings.TrimSuffix(strings.TrimRight(Fixed(x, 6), "0"), ".")
}

// Fixed prints x with the given decimals, and never as a negative zero.
func Fixed(x float64, decimals int) string {
	s := strconv.FormatFloat(x, 'f', decimals, 64)
	if s[0] == '-' && strings.Trim(s, "-0.") == "" {
		return strings.TrimPrefix(s, "-")
	}
	return s
}

// Decimals returns how many decimals, from least to six, print a setting without rounding it.
func Decimals(x float64, least int) int {
	_, fraction, _ := strings.Cut(Number(x), ".")
	return max(len(fraction), least)
}

// Volts prints a setting in full, with at least two decimals.
func Volts(v float64) string { return Fixed(v, Decimals(v, 2)) + " V" }

// Cost prints an amount of money.
func Cost(x float64) string { return Fixed(x, CostDecimals(x)) }

// Rough prints an estimate with two digits, or in whole numbers.
func Rough(x float64) string { return Fixed(twoDigits(x), 0) }

// Short is like Rough, with k or M.
func Short(x float64) string {
	switch rounded := twoDigits(x); {
	case rounded >= 1e6:
		return Number(rounded/1e6) + "M"
	case rounded >= 1e3:
		return Number(rounded/1e3) + "k"
	}
	return Rough(x)
}

func twoDigits(x float64) float64 {
	scale := math.Pow10(max(int(math.Log10(max(math.Abs(x), 1)))-1, 0))
	return math.Round(x/scale) * scale
}

// CostDecimals returns two, or up to four for an amount so small that two would hide it.
func CostDecimals(x float64) int {
	if math.Abs(x) >= 0.1 {
		return 2
	}
	return Decimals(math.Round(x*1e4)/1e4, 2)
}

// Ohms prints a resistance with a prefix, and at most four digits.
func Ohms(ohm float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(ohm, 'g', 4, 64), 64)
	switch {
	case rounded >= 1e6:
		return Number(rounded/1e6) + " MΩ"
	case rounded >= 1e3:
		return Number(rounded/1e3) + " kΩ"
	}
	return Number(rounded) + " Ω"
}

// Count prints n and a noun, plural unless n is 1.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Hidden reports whether r steers a terminal or the direction of text instead of printing.
func Hidden(r rune) bool {
	if r < unicode.MaxASCII {
		return r < ' '
	}
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Text spells out the hidden characters of s, line ends too, as <U+001B>.
func Text(s string) string {
	if !strings.ContainsFunc(s, Hidden) && utf8.ValidString(s) {
		return s
	}
	var b strings.Builder
	for _, r := range s {
		if Hidden(r) {
			fmt.Fprintf(&b, "<%U>", r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// Quote quotes a user's value for a message, cut short if it is long.
func Quote(s string) string {
	const most = 60
	count := 0
	for i := range s {
		if count++; count > most {
			s = s[:i] + "…"
			break
		}
	}
	return `"` + Text(s) + `"`
}

// List joins items with commas, and counts those past the first most.
func List(items []string, most int) string {
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

// And joins items as a sentence does.
func And(items []string) string {
	if n := len(items) - 1; n > 0 {
		return strings.Join(items[:n], ", ") + " and " + items[n]
	}
	return strings.Join(items, "")
}

// Runs prints rising numbers as "7–11, 13".
func Runs(numbers []int) string {
	var runs []string
	for i := 0; i < len(numbers); i++ {
		first := i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		run := strconv.Itoa(numbers[first])
		if i > first {
			run += "–" + strconv.Itoa(numbers[i])
		}
		runs = append(runs, run)
	}
	return List(runs, 12)
}

package doc

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// A Measure gives the width of text, in any unit. Widths must add up.
type Measure func(string) float64

// Columns measures text as a terminal shows it.
func Columns(text string) float64 {
	n := 0
	for _, r := range text {
		switch {
		case r < 0x300:
			n++
		case unicode.Is(unicode.Mn, r):
		case width.LookupRune(r).Kind() == width.EastAsianWide, width.LookupRune(r).Kind() == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return float64(n)
}

// Wrap breaks text into lines no wider than room: at line ends, at spaces, and inside a word
// that is wider than a line.
func Wrap(text string, room float64, measure Measure) (lines []string) {
	room *= 1 + 1e-9
	if !strings.Contains(text, "\n") && measure(text) <= room {
		return []string{text}
	}
	space := measure(" ")
	for paragraph := range strings.SplitSeq(text, "\n") {
		line, used := "", 0.0
		for _, word := range keepUnits(strings.Split(paragraph, " ")) {
			w := measure(word)
			if line != "" && used+space+w <= room {
				line, used = line+" "+word, used+space+w
				continue
			}
			if line != "" {
				lines = append(lines, line)
			}
			if line, used = word, w; w <= room {
				continue
			}
			line, used = "", 0
			for _, r := range word {
				w := measure(string(r))
				if line != "" && used+w > room {
					lines, line, used = append(lines, line), "", 0
				}
				line, used = line+string(r), used+w
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// keepUnits joins each number to the unit after it, so that no line ends between them.
func keepUnits(words []string) (joined []string) {
	for _, word := range words {
		if n := len(joined) - 1; n >= 0 && slices.Contains([]string{"V", "mV", "mA", "W", "%", "°C", "Ω", "kΩ"}, strings.TrimRight(word, ".,;:)")) {
			if last, _ := utf8.DecodeLastRuneInString(joined[n]); unicode.IsDigit(last) {
				joined[n] += " " + word
				continue
			}
		}
		joined = append(joined, word)
	}
	return joined
}

// A Column is the width and the alignment of one column of a table.
type Column struct {
	Width float64
	Right bool
}

// Columns fits the table into room, with gap between columns. It wraps the heads first, and
// then the widest columns of text.
func (t *Table) Columns(room, gap float64, measure Measure) []Column {
	var cols []Column
	var numbers, words []bool // what each column holds
	for _, row := range t.Rows {
		for i, c := range row.Cells {
			if i == len(cols) {
				cols, numbers, words = append(cols, Column{}), append(numbers, false), append(words, false)
			}
			numbers[i], words[i] = numbers[i] || c.Value != nil, words[i] || !slices.Contains([]string{"", "-", Unknown, Unsure}, c.Text)
			cols[i].Right = t.Heads != nil && (numbers[i] || !words[i])
			cols[i].Width = max(cols[i].Width, measure(row.Printed[i]))
		}
	}
	excess := func(cols []Column) float64 {
		sum := -gap - room
		for _, c := range cols {
			sum += c.Width + gap
		}
		return sum
	}
	whole := slices.Clone(cols)
	for i, head := range t.Heads[:min(len(t.Heads), len(cols))] {
		whole[i].Width = max(whole[i].Width, measure(head))
		for word := range strings.SplitSeq(head, " ") {
			cols[i].Width = max(cols[i].Width, measure(word))
		}
	}
	if excess(whole) <= 0 || t.OneLine {
		return whole
	}
	for step := measure("0"); excess(cols) > 0; {
		widest := 0
		for i, c := range cols {
			if c.Width > cols[widest].Width {
				widest = i
			}
		}
		if cols[widest].Width <= 7*step {
			break
		}
		cols[widest].Width -= step
	}
	return cols
}

// What stands in a cell for a figure that is not known: in full, and where room is short.
const (
	Unknown = "unknown"
	Unsure  = "?"
)

// Lines wraps one row. With atBottom, as for heads, short cells are padded above.
func Lines(cells []string, cols []Column, measure Measure, atBottom bool) [][]string {
	fits := len(cells) <= len(cols)
	for i := 0; fits && i < len(cells); i++ {
		fits = measure(cells[i]) <= cols[i].Width
	}
	if fits {
		return [][]string{cells}
	}
	wrapped, height := make([][]string, len(cols)), 1
	for i := range min(len(cells), len(cols)) {
		wrapped[i] = Wrap(cells[i], cols[i].Width, measure)
		height = max(height, len(wrapped[i]))
	}
	lines := make([][]string, height)
	for k := range lines {
		lines[k] = make([]string, len(cols))
	}
	for i, parts := range wrapped {
		for k, part := range parts {
			if atBottom {
				k += height - len(parts)
			}
			lines[k][i] = part
		}
	}
	return lines
}

package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// This file chooses the separator of a text.

// separators are tried in this order, and a later one must make more sense to win.
var separators = []form{'\t', '|', ';', ',', bySpaces}

// separator returns the one under which the most cells make sense.
func (t *Table) separator(lines []line) (form, error) {
	sample := sampleOf(lines)
	best, bestSense := form(0), -1
	var bestRows []Row
	var firstErr error
	for _, f := range separators {
		commasAreDecimal := f == ',' && 2*bestSense >= len(sample) && mostlyDecimalCommas(sample, best)
		if !slices.ContainsFunc(sample, f.mayCut) || commasAreDecimal {
			continue
		}
		rows, err := t.split(sample, f)
		firstErr = cmp.Or(firstErr, err)
		sense := 0
		for _, r := range rows {
			sense += t.schema.sense(r)
		}
		if f == bySpaces && best != ',' {
			sense = sense * 2 / 3 // spaces also split descriptions, whose words and numbers are no cells
		}
		if sense > bestSense {
			best, bestSense, bestRows = f, sense, rows
		}
	}
	switch {
	case bestSense == 0 && firstErr != nil:
		return 0, firstErr
	case best == ',' && t.schema.Fractions:
		return t.commaOrDecimal(bestRows)
	}
	return best, nil
}

// sampleOf returns the first lines, up to the size of the longest that is allowed.
func sampleOf(lines []line) []line {
	size := 0
	for i, l := range head(lines, sampleRows) {
		if size += len(l.text); size > maxLine {
			return lines[:i]
		}
	}
	return head(lines, sampleRows)
}

func (f form) mayCut(l line) bool {
	quoted := f == ',' && strings.Contains(l.text, `"`)
	return f == bySpaces || quoted || strings.IndexByte(l.text, byte(f)) >= 0
}

// mostlyDecimalCommas reports whether most lines have another separator, and their commas between digits.
func mostlyDecimalCommas(sample []line, other form) bool {
	separated, commas, decimal := 0, 0, 0
	for _, l := range sample {
		if other.mayCut(l) {
			separated++
		}
		for i := 1; i < len(l.text)-1; i++ {
			if l.text[i] != ',' {
				continue
			}
			commas++
			if isDigits(l.text[i-1:i] + l.text[i+1:i+2]) {
				decimal++
			}
		}
	}
	return 2*separated > len(sample) && 3*decimal > 2*commas
}

// A commaPair is a line such as 9,10: a number with a decimal comma, or a channel and its value.
type commaPair struct {
	Row
	channel, value int
}

func asCommaPair(r Row) (commaPair, bool) {
	before, after := r.at(0).text, strings.TrimRight(r.at(1).text, " mV")
	channel, _ := strconv.Atoi(before)
	value, _ := strconv.Atoi(after)
	return commaPair{r, channel, value}, r.width == 2 && isDigits(before) && isDigits(after)
}

// commaOrDecimal settles whether the commas of a text separate cells, or are its decimal mark.
func (t *Table) commaOrDecimal(rows []Row) (form, error) {
	const decimal = ';' // no line has it
	var pairs []commaPair
	oneColumn, odd := false, 0
	for _, r := range rows {
		pair, isPair := asCommaPair(r)
		isHeader := !r.has(isNumber) && t.schema.roles(r) > 0
		switch {
		case isHeader && len(r.cells) > 1, len(t.schema.choices) > 1:
			return ',', nil
		case !r.has(isNumber):
			oneColumn = oneColumn || isHeader
		case r.width == 1:
			oneColumn = true
		case isPair:
			pairs = append(pairs, pair)
		case r.has(isLabel), strings.Contains(r.Text(), "."):
			return ',', nil
		default:
			odd++
		}
	}
	fewOdd := odd == 0 || odd == 1 && len(pairs) > 2
	switch {
	case pairs == nil, !fewOdd:
		return ',', nil
	case !oneColumn && couldBeChannels(pairs):
		return 0, t.lineError(pairs[0].Line, "%q could be one number with a decimal comma, or two columns; "+
			"add a header line: voltage, or channel,voltage", strings.Join(pairs[0].Texts(), ","))
	}
	return decimal, nil
}

// couldBeChannels reports whether each pair has a channel of its own, and they count up or their
// values keep one direction.
func couldBeChannels(pairs []commaPair) bool {
	pairs = slices.SortedStableFunc(slices.Values(pairs), func(a, b commaPair) int { return a.channel - b.channel })
	for i := 1; i < len(pairs); i++ {
		if pairs[i].channel == pairs[i-1].channel {
			return false
		}
	}
	first, last := pairs[0].channel, pairs[len(pairs)-1].channel
	countUp := first <= 1 && last-first == len(pairs)-1
	rise := slices.IsSortedFunc(pairs, func(a, b commaPair) int { return a.value - b.value })
	fall := slices.IsSortedFunc(pairs, func(a, b commaPair) int { return b.value - a.value })
	return countUp || rise || fall
}

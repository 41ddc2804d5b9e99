package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file tells from their names what the series of a table are.

// keyWords are tried in order, so "Panel temperature" is a temperature, and "Panel 1 reading" a unit.
var keyWords = []struct {
	key   Key
	words []string
}{
	{ByTemperature, vocab.ByTemperature}, {ByColour, vocab.ByColour}, {ByGrey, vocab.ByGrey},
	{ByUnit, vocab.ByUnit}, {ByRun, vocab.ByRun},
}

var (
	degrees      = lazy.Regexp(`(?i)\d ?(°|℃|deg|c\b)|°c|℃`)
	wordOrNumber = lazy.Regexp(`\pL+|\d+`)
	serialNumber = lazy.Regexp(`^[A-Z][A-Z\d-]*\d{3}[A-Z\d-]*$`)
	inBrackets   = lazy.Regexp(`[(\[][^()\[\]]*[)\]]`)
	numberedRun  = lazy.Regexp(`(?i)(^|[ _,(-]+)(` + strings.Join(vocab.ByRun, "|") + `)[ _#-]*\d\d?\)?([ _,-]+|$)`)
	numberInKey  = lazy.Regexp(`(\d+(?:\.\d+)?) ?(%?)`)
)

func hasDigit(text string) bool { return strings.ContainsFunc(text, unicode.IsDigit) }

// lettersOf returns the words of a text in lower case, without its numbers.
func lettersOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
}

// keyOfHeader is for the header of a key column. It reads "S/N" as one word too.
func (s *Schema) keyOfHeader(text string) Key {
	words := lettersOf(text)
	words = append(words, strings.Join(words, ""))
	for _, known := range keyWords {
		if hasAny(words, known.words) && (known.key != ByGrey || s.Grey != "") {
			return known.key
		}
	}
	if degrees().MatchString(text) {
		return ByTemperature
	}
	return ByUnknown
}

// keyOfNames goes by the words in which the names differ, and then by the others: "Panel 1, run 1" and
// "Panel 1, run 2" are runs. Names that differ in two ways are of the first key in [keyWords].
func (s *Schema) keyOfNames(names []string) Key {
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	if areColours(names) {
		return ByColour
	}
	key := cmp.Or(s.commonKey(withoutCommonStart(names)), s.commonKey(names), ByUnknown)
	switch {
	case key == ByGrey && !areGreyLevels(names), key == ByRun && !differOnlyByRun(names):
		return ByUnknown
	case key == ByUnknown && s.Grey != "" && areBareLevels(names):
		return ByGrey
	case key == ByUnknown && !slices.ContainsFunc(names, func(name string) bool { return !serialNumber().MatchString(name) }):
		return ByUnit
	}
	return key
}

// commonKey returns "" unless all the names have the same.
func (s *Schema) commonKey(names []string) Key {
	key := s.keyOfHeader(names[0])
	if key == ByUnknown || slices.ContainsFunc(names, func(name string) bool { return s.keyOfHeader(name) != key }) {
		return ""
	}
	return key
}

// withoutCommonStart cuts off what all names begin with, up to the end of a number.
func withoutCommonStart(sorted []string) (rests []string) {
	first, last, cut := sorted[0], sorted[len(sorted)-1], 0
	for i := 1; i < min(len(first), len(last)) && first[:i+1] == last[:i+1]; i++ {
		if isDigits(first[i-1:i]) && !isDigits(first[i:i+1]) {
			cut = i
		}
	}
	for _, name := range sorted {
		rests = append(rests, name[cut:])
	}
	return rests
}

// differOnlyByRun is false of "K101 reading" and "K102 reading", whose mean would hide a bad unit.
func differOnlyByRun(names []string) bool {
	rests := map[string]bool{}
	for _, name := range names {
		rest, afterRun := "", false
		for _, piece := range wordOrNumber().FindAllString(strings.ToLower(name), -1) {
			isRun := slices.Contains(vocab.ByRun, piece)
			if !isRun && !afterRun {
				rest += piece + " "
			}
			afterRun = isRun
		}
		rests[rest] = true
	}
	return len(rests) == 1
}

// withRunsApart makes two tags of a name such as "K101 run 2", unless the user has said what the series are.
func (s *Schema) withRunsApart(tags []Tag) (apart []Tag) {
	for _, tag := range tags {
		run := numberedRun().FindString(tag.Name)
		rest := nameIn(strings.Replace(tag.Name, run, " ", 1))
		mayBeUnit := s.seriesAre == "" && (tag.Key == ByUnit || tag.Key == ByUnknown)
		if mayBeUnit && run != "" && rest != "" {
			apart = append(apart, Tag{s.keyOfNames([]string{rest}), rest}, Tag{ByRun, strings.Trim(run, " _,()-")})
		} else {
			apart = append(apart, tag)
		}
	}
	return apart
}

// asChosen lets the user's word cover the names.
func (s *Schema) asChosen(key Key) Key { return cmp.Or(s.seriesAre, key) }

// areColours takes single letters for colours only if G and B are there, and A is not.
func areColours(names []string) bool {
	var words []string
	for _, name := range names {
		words = append(words, lettersOf(name)...)
	}
	has := func(word string) bool { return slices.Contains(words, word) }
	return has("g") && has("b") && !has("a") || hasAny(words, vocab.ByColour)
}

// areGreyLevels is true if each name has a level, and those do not count 1, 2, 3.
func areGreyLevels(names []string) bool {
	highest := 0.0
	for _, name := range names {
		level, _, found := LevelIn(name)
		if !found {
			return false
		}
		highest = max(highest, level)
	}
	return highest > float64(len(names))
}

// areBareLevels is true of numbers such as 0, 63 and 128, which are the usual levels and no serial numbers.
func areBareLevels(names []string) bool {
	const step = 8
	return areGreyLevels(names) && !slices.ContainsFunc(names, func(name string) bool {
		level, err := strconv.Atoi(name[strings.LastIndex(name, " ")+1:])
		return err != nil || level%step != 0 && (level+1)%step != 0
	})
}

// LevelIn returns the one number in the name of a grey level.
func LevelIn(name string) (level float64, inPercent, found bool) {
	all := numberInKey().FindAllStringSubmatch(name, 2)
	if len(all) != 1 {
		return 0, false, false
	}
	level, err := strconv.ParseFloat(all[0][1], 64)
	return level, all[0][2] != "", err == nil
}

// withoutUnit takes out a unit in brackets.
func withoutUnit(header string) string {
	return strings.TrimSpace(inBrackets().ReplaceAllStringFunc(header, func(bracket string) string {
		if _, isUnit := units.Lookup(bracket[1 : len(bracket)-1]); isUnit {
			return ""
		}
		return bracket
	}))
}

// nameIn returns a text as the name of a series.
func nameIn(text string) string {
	const longest = 80
	name := []rune(strings.Trim(text, " #/()[]:"))
	if strings.Count(string(name), "(") != strings.Count(string(name), ")") {
		name = []rune(strings.TrimSpace(text))
	}
	return string(head(name, longest))
}

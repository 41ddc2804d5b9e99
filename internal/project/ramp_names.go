package project

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/panel"
)

// This file names the units of a lot. A ramp that has the name of a saved unit is that unit, measured again.

// A unitName is all that a ramp is known by. Only file is never empty.
type unitName struct{ serial, series, file string }

// choices returns the names that the unit may have, the best first.
func (n unitName) choices() []string {
	inFile := n.file
	if n.series != "" {
		inFile += ", " + n.series
	}
	return slices.DeleteFunc([]string{n.serial, n.series, inFile}, func(name string) bool { return name == "" })
}

// nameUnits gives each unit the first of its names that no other has, or the name under which it was saved.
func nameUnits(units []unitName, saved []panel.Unit) []string {
	owners := map[string]int{}
	for _, u := range units {
		for _, name := range slices.Compact(u.choices()) {
			owners[name]++
		}
	}
	savedOwners := map[string]int{} // a serial that several saved units state is their model's name
	for _, u := range saved {
		savedOwners[u.Measured.Serial]++
	}
	isShared := func(name string) bool { return owners[name] > 1 || savedOwners[name] > 1 }
	names, own := make([]string, len(units)), make([][]string, len(units))
	for i, u := range units {
		choices := u.choices()
		last := len(choices) - 1
		own[i] = append(slices.DeleteFunc(slices.Clone(choices[:last]), isShared), choices[last])
		names[i] = own[i][0]
	}
	for i, u := range units {
		if name := savedName(own[i], u.serial, saved); name != "" && !slices.Contains(names, name) {
			names[i] = name
		}
	}
	return names
}

// savedName returns the saved unit that has one of the names, or "". A101.csv and SN A101 are A101, and the reverse.
// Two serial numbers are two units, whatever their files are called.
func savedName(names []string, serial string, saved []panel.Unit) string {
	same := func(a, b string) bool { return a == b }
	eitherWay := func(is func(a, b string) bool) func(a, b string) bool {
		return func(a, b string) bool { return is(a, b) || is(b, a) }
	}
	for _, matches := range []func(a, b string) bool{same, eitherWay(isFileOf), eitherWay(containsSerial)} {
		for _, name := range names {
			for _, u := range saved {
				isOther := serial != "" && u.Measured.Serial != "" && serial != u.Measured.Serial && !matches(serial, u.Measured.Serial)
				if name == u.Measured.Serial || matches(name, u.Name) && !isOther {
					return u.Name
				}
			}
		}
	}
	return ""
}

// containsSerial is true of SN_A101_r2.csv and A101. A word with fewer than three digits may be in many units' names.
func containsSerial(name, serial string) bool {
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	digits := slices.DeleteFunc([]rune(serial), func(r rune) bool { return !unicode.IsDigit(r) })
	return len(digits) >= 3 && slices.Contains(words, serial)
}

// isFileOf is true of A101.csv and A101, but not of A101.2 and A101.
func isFileOf(file, unit string) bool {
	extension := path.Ext(file)
	return strings.Trim(extension, ".0123456789") != "" && strings.EqualFold(file, unit+extension)
}

// fileNames gives a file the name of a saved unit if its path ends in that.
func fileNames(files []read.File, saved []panel.Unit) []string {
	names := shortestNames(files)
	for i, f := range files {
		for _, u := range saved {
			isLonger := len(u.Name) > len(names[i])
			if isLonger && strings.HasSuffix("/"+filepath.ToSlash(f.Name), "/"+u.Name) {
				names[i] = u.Name
			}
		}
	}
	return names
}

// shortestNames are the files' own, with as few of their folders as tell them apart.
func shortestNames(files []read.File) []string {
	names := make([]string, len(files))
	for depth := 1; ; depth++ {
		deeper := false
		for i, f := range files {
			folders := strings.Split(filepath.ToSlash(f.Name), "/")
			names[i] = path.Join(folders[max(len(folders)-depth, 0):]...)
			deeper = deeper || len(folders) > depth
		}
		distinct := len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
		if distinct || !deeper {
			return names
		}
	}
}

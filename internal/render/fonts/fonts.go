// Package fonts finds, for each character, a TrueType font that has it: the embedded Liberation
// Sans first, then the user's fonts, then the installed ones.
package fonts

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"

	"github.com/tapgen/tapgen/internal/base/say"
)

// A Font is one face, as a TrueType file of its own.
type Font struct {
	TTF    []byte
	parsed *sfnt.Font
	buffer sfnt.Buffer
}

func (f *Font) has(r rune) bool {
	glyph, err := f.parsed.GlyphIndex(&f.buffer, r)
	return err == nil && glyph != 0
}

// A Set is the fonts of one document.
type Set struct {
	Regular, Bold *Font
	others        []*Font
}

// NewSet returns the embedded fonts and those in the user's files. A file in memory is not read from disk.
func NewSet(paths []string, memory map[string][]byte) (*Set, error) {
	s := &Set{Regular: &Font{TTF: liberationsansregular.TTF}, Bold: &Font{TTF: liberationsansbold.TTF}}
	for _, f := range []*Font{s.Regular, s.Bold} {
		var err error
		if f.parsed, err = sfnt.Parse(f.TTF); err != nil {
			return nil, err
		}
	}
	for _, path := range paths {
		var f *Font
		var err error
		if data, found := memory[path]; found {
			f, err = Parse(data)
		} else {
			f, err = load(path)
		}
		if err != nil {
			return nil, fmt.Errorf("font %s: %w", path, err)
		}
		s.others = append(s.others, f)
	}
	return s, nil
}

// shaped are scripts whose letters change order or form by their neighbours. The PDF library
// would print them wrongly, and without an error.
var shaped = []*unicode.RangeTable{
	unicode.Arabic, unicode.Hebrew, unicode.Syriac, unicode.Thaana, unicode.Devanagari, unicode.Bengali, unicode.Gurmukhi,
	unicode.Gujarati, unicode.Oriya, unicode.Tamil, unicode.Telugu, unicode.Kannada, unicode.Malayalam, unicode.Sinhala, unicode.Khmer, unicode.Myanmar,
}

// For returns the font for r, which stands in text. A font that is looked for among the
// installed ones is chosen to cover as much of text as it can, so that a name keeps one style.
func (s *Set) For(r rune, bold bool, text string) (*Font, error) {
	own := s.Regular
	if bold {
		own = s.Bold
	}
	switch {
	case r >= ' ' && r <= '~':
		return own, nil
	case r > 0xFFFF || unicode.In(r, shaped...):
		return nil, fmt.Errorf("the character %q (%U) cannot be set in a PDF; write it another way, or use the XLSX", r, r)
	case own.has(r):
		return own, nil
	}
	if i := slices.IndexFunc(s.others, func(f *Font) bool { return f.has(r) }); i >= 0 {
		return s.others[i], nil
	}
	if f := s.installed(r, text); f != nil {
		s.others = append(s.others, f)
		return f, nil
	}
	return nil, say.Errorf("no font has the character %q (%U); give a TrueType font that does with {font}", r, r)
}

func (s *Set) installed(r rune, text string) *Font {
	needed := slices.DeleteFunc([]rune(text), func(r rune) bool { return r < ' ' || s.Regular.has(r) })
	var best *Font
	bestMissing := len(needed) + 1
	for _, path := range installedFiles() {
		if !mayHave(path, r) {
			continue
		}
		if f, err := load(path); err == nil && f.has(r) {
			if missing := len(slices.DeleteFunc(slices.Clone(needed), f.has)); missing < bestMissing {
				best, bestMissing = f, missing
			}
		}
		if bestMissing == 0 {
			break
		}
	}
	return best
}

// mayHave reads only the tables it needs, since a system has hundreds of fonts.
func mayHave(path string, r rune) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	collection, err := sfnt.ParseCollectionReaderAt(file)
	if err != nil {
		return false
	}
	parsed, err := collection.Font(0)
	return err != nil || (&Font{parsed: parsed}).has(r) // load mends misaligned tables, which sfnt refuses
}

// installedFiles lists the system's TrueType files, plain weights first. TAPGEN_FONT_DIRS
// replaces the folders that are searched.
func installedFiles() (paths []string) {
	home, _ := os.UserHomeDir()
	folders := []string{"/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts"}
	for _, under := range [][2]string{
		{home, ".fonts"}, {home, ".local/share/fonts"}, {home, "Library/Fonts"},
		{os.Getenv("WINDIR"), "Fonts"}, {os.Getenv("LOCALAPPDATA"), "Microsoft/Windows/Fonts"},
	} {
		if under[0] != "" {
			folders = append(folders, filepath.Join(under[0], under[1]))
		}
	}
	if list, ok := os.LookupEnv("TAPGEN_FONT_DIRS"); ok {
		folders = filepath.SplitList(list)
	}
	var styled []string
	for _, folder := range folders {
		_ = filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error { // a folder may well be missing
			switch name := strings.ToLower(filepath.Base(path)); {
			case !strings.HasSuffix(name, ".ttf") && !strings.HasSuffix(name, ".ttc"):
			case strings.Contains(name, "lastresort"): // Apple's font that draws a box for every character
			case slices.ContainsFunc([]string{"bold", "bd.", "italic", "oblique", "light", "thin"}, func(style string) bool { return strings.Contains(name, style) }):
				styled = append(styled, path)
			default:
				paths = append(paths, path)
			}
			return nil
		})
	}
	return append(paths, styled...)
}

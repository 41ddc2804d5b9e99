package app

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// glob is like [filepath.Glob], but a name with a wildcard in it matches in either case.
func glob(pattern string) []string {
	names := strings.Split(filepath.ToSlash(pattern), "/")
	for i, name := range names {
		if strings.ContainsAny(name, "*?[") {
			names[i] = eitherCase(name)
		}
	}
	found, _ := filepath.Glob(filepath.FromSlash(strings.Join(names, "/")))
	return found
}

func eitherCase(name string) string {
	var b strings.Builder
	for runes := []rune(name); len(runes) > 0; runes = runes[1:] {
		switch r, end := runes[0], slices.Index(runes, ']'); {
		case r == '\\' && len(runes) > 1:
			b.WriteString(string(runes[:2]))
			runes = runes[1:]
		case r == '[' && end > 0:
			class := string(runes[1:end])
			b.WriteString("[" + strings.ToLower(class) + strings.ToUpper(strings.TrimPrefix(class, "^")) + "]")
			runes = runes[end:]
		case unicode.ToLower(r) != unicode.ToUpper(r):
			b.WriteString("[" + string(unicode.ToLower(r)) + string(unicode.ToUpper(r)) + "]")
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// isOwnSummary reports whether an input is the summary that an earlier run of this command wrote.
// Any other file that is both an input and an output is refused when it is written.
func (w *work) isOwnSummary(in string) bool {
	if !w.onDisk() || len(w.Outputs) == 0 {
		return false
	}
	info, err := os.Stat(in)
	isOutput := slices.ContainsFunc(w.Outputs, func(path string) bool { return w.sameFile(in, path) })
	if err != nil || !info.Mode().IsRegular() || !isOutput {
		return false
	}
	f, err := os.Open(in)
	if err != nil {
		return false
	}
	defer f.Close()
	start, _ := io.ReadAll(io.LimitReader(f, 4096))
	text := strings.Join(strings.Fields(strings.TrimPrefix(string(start), "\ufeff")), " ")
	marks := []string{"File Verdict ", `"designs": [`} // of a batch's text and JSON
	if w.Shared {
		marks = append(marks, " shared by ")
	}
	isBatchCSV := strings.HasPrefix(text, "file,verdict,")
	return isBatchCSV || slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(text, mark) })
}

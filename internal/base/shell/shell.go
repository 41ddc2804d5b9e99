// Package shell writes the words of a command line so that they can be pasted.
package shell

import (
	"runtime"
	"strings"
	"unicode"
)

// Word returns the text as one argument, for the shells of this system.
func Word(text string) string {
	if runtime.GOOS == "windows" {
		return windowsWord(text)
	}
	return posixWord(text)
}

// Path is like Word, for a file whose name must not be taken for a flag. "-" stays standard input.
func Path(path string) string {
	if strings.HasPrefix(path, "-") && path != "-" {
		path = "./" + path
	}
	return Word(path)
}

// posixWord prefers double quotes, since those serve on Windows too.
func posixWord(text string) string {
	switch {
	case isPlain(text, "._-+=:/%"):
		return text
	case strings.ContainsAny(text, "\"$`\\!"):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return `"` + text + `"`
}

// windowsWord serves both cmd.exe and PowerShell where one spelling can. PowerShell reads $ and ` even between
// double quotes, and cmd.exe has no single quotes; such a word is written for PowerShell.
func windowsWord(text string) string {
	switch {
	case isPlain(text, `._-+=:/\`):
		return text
	case strings.ContainsAny(text, "\"$`"):
		return "'" + strings.ReplaceAll(text, "'", "''") + "'"
	case strings.HasSuffix(text, `\`): // a program would read \" as a quote
		return `"` + text + `\"`
	}
	return `"` + text + `"`
}

// isPlain reports whether the text has only letters, digits and harmless marks.
func isPlain(text, harmless string) bool {
	isSpecial := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(harmless, r)
	}
	return text != "" && !strings.ContainsFunc(text, isSpecial)
}

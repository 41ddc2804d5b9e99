package meter

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// split cuts a command at spaces. Single or double quotes keep spaces in a word. Nothing else is
// special, so the backslashes of a Windows path stay.
func split(command string) ([]string, error) {
	var (
		words  []string
		word   strings.Builder
		inWord bool
		quote  rune // the one that is open, or 0
	)
	for _, r := range command + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote != 0:
			word.WriteRune(r)
		case r == '"' || r == '\'':
			quote, inWord = r, true
		case !unicode.IsSpace(r):
			word.WriteRune(r)
			inWord = true
		case inWord:
			words, inWord = append(words, word.String()), false
			word.Reset()
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("the quote %c is not closed; to pass it on, put it inside quotes of the other kind",
			quote)
	}
	if len(words) == 0 || words[0] == "" {
		return nil, errors.New("it names no program; allowed: a program and its arguments")
	}
	return words, nil
}

// shellWords mean something to a shell only.
var shellWords = []string{"|", "||", "&", "&&", ";", "<", ">", "$" + LevelVariable, "%" + LevelVariable + "%"}

// shellHint explains a failure of a command that was written for a shell.
func (m *Meter) shellHint() string {
	for _, word := range m.words {
		if slices.Contains(shellWords, word) {
			return fmt.Sprintf(". No shell is used, so %s was passed on as it is; put the command in a script", word)
		}
	}
	return ""
}

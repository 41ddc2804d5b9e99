package main

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/simplifiedchinese"
)

// hintCommands read each kind of table. Every file is given to each, since the wrong file is a usual slip.
var hintCommands = []string{
	"solve FILE",
	"check FILE --vreg 14.4",
	"check FILE --part buf20800 --refh 15 --refl 0.2 --vdd 17",
	"curve --vt FILE --driver examples/panel-driver.csv --center 7.2",
	"curve --vt examples/panel-vt.csv --driver FILE --center 7.2",
	"solve examples/targets.csv --vt FILE --driver examples/panel-driver.csv --center 7.2",
	"grade FILE",
}

// A hint is advice in a refusal, and what a user would do about it.
type hint struct {
	pattern string
	flags   string // to add; $1 is from the pattern
}

var hints = []hint{
	{`--columns (\w+=\d+(?:,\w+=\d+)*)`, "--columns $1"},
	{`choose one with --sheet \S+ to (\S+)`, "--sheet $1"},
	{`\("([^"]+)".*\); choose one with --sheet`, "--sheet $1"},
	{`reads differently as \S+ and as (\S+);.* --encoding`, "--encoding $1"},
	{`(?:give|choose with) --vdd`, "--vdd 15"},
	{`(?:give|choose with) --vcom`, "--vcom 6"},
	{`give --ignore-pin-names|or --ignore-pin-names`, "--ignore-pin-names"},
	{`start the line with #`, ""},
}

var (
	anyFlag   = regexp.MustCompile(`--(columns|sheet|encoding|vdd|vcom|ignore-pin-names)\b`)
	errorLine = regexp.MustCompile(`:(\d+): `)
)

// hintFiles returns every made-up table that the tests have, by its path.
func hintFiles(t *testing.T) []string {
	paths := slices.Concat(must(filepath.Glob("testdata/slips/*.csv")), must(filepath.Glob("testdata/field/*.[ct][sx][vt]")))
	dir := t.TempDir()
	add := func(name string, content []byte) {
		path := filepath.Join(dir, strconv.Itoa(len(paths))+name)
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		paths = append(paths, path)
	}
	for _, path := range must(filepath.Glob("internal/read/testdata/*.txtar")) {
		for _, f := range must(txtar.ParseFile(path)).Files {
			if text, want, _ := bytes.Cut(f.Data, []byte("=> ")); bytes.HasPrefix(want, []byte("refused")) {
				add(".csv", text)
			}
		}
	}
	add(".csv", must(simplifiedchinese.GBK.NewEncoder().Bytes([]byte("channel,voltage\n伽马甲,9.1\n伽马乙,1\n"))))
	add(".csv", []byte("channel,voltage\nV1,9\nV2,1\nVCOM,5\nVCOM,6\n"))
	add(".csv", []byte("V1,9.1\nV2,5\n,V3,1.5\n"))
	book := excelize.NewFile()
	for _, name := range []string{"Sheet1", "Sheet2"} {
		must(book.NewSheet(name))
		for y, row := range [][]string{{"voltage", "light"}, {"9.1", "1"}, {"5.5", "50"}, {"1.5", "100"}} {
			if err := book.SetSheetRow(name, "A"+strconv.Itoa(y+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	add(".xlsx", must(book.WriteToBuffer()).Bytes())
	return paths
}

// refusal returns the message with which a command refuses a file, without the guesses before it, or "".
func refusal(command, path string) string {
	var stdout, stderr bytes.Buffer
	if run(strings.Fields(strings.Replace(command, "FILE", path, 1)), &stdout, &stderr) != 2 {
		return ""
	}
	message, _, _ := strings.Cut(stderr.String(), "Before that:")
	if !strings.Contains(message, filepath.Base(path)) {
		return ""
	}
	return message
}

func commentOut(t *testing.T, path, message string) string {
	lines := strings.SplitAfter(string(must(os.ReadFile(path))), "\n")
	at := must(strconv.Atoi(errorLine.FindStringSubmatch(message)[1])) - 1
	lines[at] = "# " + lines[at]
	edited := filepath.Join(t.TempDir(), filepath.Base(path))
	if err := os.WriteFile(edited, []byte(strings.Join(lines, "")), 0o600); err != nil {
		t.Fatal(err)
	}
	return edited
}

// Following a hint gets past what was refused. The file may have another fault after that.
func TestEveryHintWorks(t *testing.T) {
	t.Chdir(root)
	followed := map[string]int{}
	for _, path := range hintFiles(t) {
		for _, command := range hintCommands {
			message := refusal(command, path)
			at := slices.IndexFunc(hints, func(h hint) bool { return regexp.MustCompile(h.pattern).MatchString(message) })
			if at < 0 {
				if anyFlag.MatchString(message) && !strings.Contains(message, "delete the row") {
					t.Errorf("%s: no test follows the hint in %s", command, message)
				}
				continue
			}
			followed[hints[at].pattern]++
			if next := follow(t, hints[at], command, path, message); next != "" {
				t.Errorf("%s\n%sbut then\n%s", command, message, next)
			}
		}
	}
	for _, h := range hints {
		if followed[h.pattern] == 0 {
			t.Errorf("no refusal has the hint %s", h.pattern)
		}
	}
}

// follow returns the refusal after the hint has been followed, if that is about the same thing.
func follow(t *testing.T, h hint, command, path, message string) string {
	pattern := regexp.MustCompile(h.pattern)
	flags := string(pattern.ExpandString(nil, h.flags, message, pattern.FindStringSubmatchIndex(message)))
	if flags == "" {
		next := refusal(command, commentOut(t, path, message))
		if errorLine.FindString(next) == errorLine.FindString(message) {
			return next
		}
		return ""
	}
	next := refusal(command+" "+flags, path)
	if strings.Contains(next, strings.Fields(flags)[0]) {
		return next
	}
	return ""
}

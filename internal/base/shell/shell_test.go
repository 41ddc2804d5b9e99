package shell

import (
	"os/exec"
	"testing"

	"github.com/tapgen/tapgen/internal/base/testtool"
)

func TestAShellGetsEachWordBack(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		testtool.Missing(t, "bash")
	}
	for _, text := range []string{
		"mask.json", "mask(1).json", "my mask.json", "a&b;c", "it's", `say "hi"`, "$HOME", "`id`", `a\b`, "wow!", "*.csv",
		"~", "#1", "{a,b}", "面板 1.json", "", "it's $5",
	} {
		got, err := exec.Command("bash", "-c", "printf '[%s]' "+posixWord(text)).Output()
		if err != nil || string(got) != "["+text+"]" {
			t.Errorf("%s became %s, %v", posixWord(text), got, err)
		}
	}
}

func TestWindowsGetsDoubleQuotesWherePowerShellAllowsThem(t *testing.T) {
	for text, want := range map[string]string{
		`C:\work\mask.json`: `C:\work\mask.json`, `C:\my work\mask.json`: `"C:\my work\mask.json"`,
		"mask(1).json": `"mask(1).json"`, "a,b": `"a,b"`, "wow!": `"wow!"`, `my lot\`: `"my lot\\"`, "it's $5": "'it''s $5'",
	} {
		if got := windowsWord(text); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

func TestAPathIsNoFlag(t *testing.T) {
	if got := Path("-old.json") + " " + Path("-"); got != "./-old.json -" {
		t.Error(got)
	}
}

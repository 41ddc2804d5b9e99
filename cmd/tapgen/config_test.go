package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/base/textenc"
)

func TestConfigPartAndResultAsWindowsSavesThem(t *testing.T) {
	dir := t.TempDir()
	want := result(t, "solve", data("pin-table.csv"), "--config", data("v1/config.toml"), "--part-file", data("v1/part.toml"))
	resave := func(name, encoding, prefix string) string {
		text := prefix + strings.ReplaceAll(string(must(os.ReadFile(data("v1/"+name)))), "\n", "\r\n")
		if encoding != "gbk" { // it has no such space
			text = strings.Replace(text, "ambient = ", "ambient =\u00a0", 1)
		}
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, must(must(textenc.Lookup(encoding)).NewEncoder().Bytes([]byte(text))), 0o666); err != nil {
			t.Fatal(err)
		}
		return path
	}
	for encoding, prefix := range map[string]string{"utf-8": "\ufeff", "utf-16le": "\ufeff", "cp1252": "# 85 °C\r\n", "gbk": "# 配置\r\n"} {
		got := result(t, "solve", data("pin-table.csv"), "--config", resave("config.toml", encoding, prefix), "--part-file", resave("part.toml", encoding, prefix))
		if got.Fingerprint != want.Fingerprint || got.Thermal.AmbientC != 85 {
			t.Errorf("%s: %s at %g °C, want %s at 85 °C", encoding, got.Fingerprint, got.Thermal.AmbientC, want.Fingerprint)
		}
	}
	// PowerShell's > writes UTF-16.
	if got := result(t, "check", resave("result.json", "utf-16le", "\ufeff")); got.Fingerprint != "E83F-CB40" {
		t.Errorf("the saved result gives %s", got.Fingerprint)
	}
}

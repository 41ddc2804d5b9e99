package app

import (
	"embed"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

//go:embed starter
var starter embed.FS

// Example gives a targets file and a config to start from, for a folder that has neither. It
// makes the folder.
func Example(folder string) (*Outcome, error) {
	o := &Outcome{Main: Format{Write: func(io.Writer) error { return nil }}}
	for _, name := range []string{"targets.csv", "tapgen.toml"} {
		path := filepath.Join(folder, name)
		if _, err := os.Lstat(path); err == nil {
			return nil, fmt.Errorf("%s exists already, so nothing was written; name another folder", path)
		}
		text, err := starter.ReadFile("starter/" + name)
		if err != nil {
			return nil, err
		}
		o.Files = append(o.Files, Output{path,
			Format{Write: func(w io.Writer) error { _, err := w.Write(text); return err }}})
	}
	return o, os.MkdirAll(folder, 0o777)
}

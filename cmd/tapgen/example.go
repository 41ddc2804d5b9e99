package main

import (
	"embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

//go:embed starter
var starter embed.FS

func exampleCommand() command {
	return command{
		name: "example", args: "[FOLDER]", summary: "write a targets file and a config to start from", run: example,
		examples: "tapgen example\ntapgen solve targets.csv --config tapgen.toml",
	}
}

func example(c *call) error {
	if len(c.files) > 1 {
		return errors.New("example takes one folder, or none")
	}
	folder, names := append(c.files, ".")[0], []string{"targets.csv", "tapgen.toml"}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	defer c.outputs.Discard()
	var paths []string
	for _, name := range names {
		path := filepath.Join(folder, name)
		if _, err := os.Lstat(path); err == nil {
			return fmt.Errorf("%s exists already, so nothing was written; name another folder", path)
		}
		text, err := starter.ReadFile("starter/" + name)
		if err != nil {
			return err
		}
		w, err := c.outputs.Create(path)
		if err != nil {
			return err
		}
		if _, err := w.Write(text); err != nil {
			return err
		}
		paths = append(paths, path)
	}
	if err := c.outputs.Commit(); err != nil {
		return err
	}
	c.say("wrote %s and %s; now run: tapgen solve %[1]s --config %[2]s", paths[0], paths[1])
	return nil
}

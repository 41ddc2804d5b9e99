// Package read turns users' files into targets, settings and panels. It gives the rows of a
// table their meaning; package table finds them.
package read

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/tapgen/tapgen/internal/read/table"
)

// MaxBytes is the size limit of any file that is read.
const MaxBytes = 16 << 20

// Stdin is the file name that means standard input.
const Stdin = "-"

// A File is the name and the content of an input.
type File struct {
	Name string
	Data []byte
}

// Open reads a whole file.
func Open(path string) (File, error) {
	f, source := File{Name: path}, os.Stdin
	if path == Stdin {
		f.Name = "standard input"
	} else {
		var err error
		if source, err = os.Open(path); err != nil {
			return f, plain(path, err)
		}
		defer source.Close()
	}
	if info, err := source.Stat(); err == nil && info.IsDir() {
		return f, fmt.Errorf("%s: this is a directory, not a file", f.Name)
	}
	return Load(f.Name, source)
}

// Load reads all that a reader holds.
func Load(name string, source io.Reader) (f File, err error) {
	f.Name = name
	f.Data, err = io.ReadAll(io.LimitReader(source, MaxBytes+1))
	switch {
	case err != nil:
		return f, plain(f.Name, err)
	case len(f.Data) > MaxBytes:
		return f, fmt.Errorf("%s: larger than %d MB, which is the limit", f.Name, MaxBytes>>20)
	case len(f.Data) == 0:
		return f, fmt.Errorf("%s: the file is empty", f.Name)
	}
	return f, nil
}

func plain(name string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: no such file", name)
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// ParseColumns reads --columns, which may name the roles of any kind of table.
func ParseColumns(text string) ([]table.Choice, error) {
	return table.ParseColumns(text, targetsSchema, dividerSchema, settingsSchema, cellSchema, driverSchema, rampSchema, flickerSchema)
}

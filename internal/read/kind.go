package read

import (
	"fmt"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// This file decides what kind of file an input is. No other place looks at its bytes.

// Content is a file that has been parsed: a saved design, or else something with a table in it.
type Content struct {
	table.Source
	Saved *design.Saved // from a JSON result or a request form
}

// Decode unpacks a workbook, or decodes text. The encoding may be empty.
func (f File) Decode(encoding string) (s table.Source, err error) {
	if s.Name = f.Name; workbook.Is(f.Data) {
		s.Sheets, err = workbook.Read(f.Data)
	} else {
		s.Readings, err = textenc.Decode(f.Data, encoding)
	}
	if err != nil {
		return s, fmt.Errorf("%s: %w", f.Name, err)
	}
	return s, nil
}

// Parse decodes the file, and reads the design in it if it is a saved one.
func (f File) Parse(encoding string) (c Content, err error) {
	switch c.Source, err = f.Decode(encoding); {
	case err != nil:
	case c.Readings == nil:
		c.Saved, err = Form(f.Name, c.Sheets)
	case !strings.HasPrefix(strings.TrimSpace(c.Readings[0].Text), "{") && !strings.HasSuffix(strings.ToLower(f.Name), ".json"):
	case len(c.Readings) > 1:
		err = say.Errorf("%s: this JSON is not UTF-8; save it as UTF-8, or name the code page with {encoding}", f.Name)
	default:
		c.Saved, err = design.ParseSaved(f.Name, []byte(c.Readings[0].Text))
	}
	return c, err
}

// Targets reads a table of targets, or takes those of a saved design.
func (c Content) Targets(o table.Options, known Known) (design.Table, error) {
	switch {
	case c.Saved == nil:
		return Targets(c.Source, o, known)
	case len(c.Saved.Tables) != 1:
		return design.Table{}, fmt.Errorf("%s: this saved design has %d tables of targets, not one; `tapgen check` with -o FILE.csv turns its outputs into one",
			c.Name, len(c.Saved.Tables))
	}
	t := c.Saved.Tables[0]
	t.SupplyV, t.VCOMV = c.Saved.Stated().SupplyV, c.Saved.Options.VCOMV
	t.Notes = []string{"Only the targets, the supply and VCOM were taken from this saved design."}
	return t, nil
}

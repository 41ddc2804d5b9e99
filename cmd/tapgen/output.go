package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/plots"
	"github.com/tapgen/tapgen/internal/render/report"
)

// A format is one way to write a command's result.
type format struct {
	name      string // for --format; "" if it goes to files only
	extension string
	write     func(io.Writer) error
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// textFormat builds its document only when it is wanted.
func (c *call) textFormat(document func() *doc.Document) format {
	// Go writes Unicode to a Windows console, but a pipe there is read in the old code page.
	piped := runtime.GOOS == "windows" && !isTerminal(c.stdout)
	return format{"text", ".txt", func(w io.Writer) error {
		return document().WriteText(w, c.on("ascii") || piped && !c.has("ascii"))
	}}
}

func jsonFormat[T any](value T) format {
	return format{"json", ".json", func(w io.Writer) error {
		text, err := report.JSON(value, "")
		if err == nil {
			_, err = w.Write(text)
		}
		return err
	}}
}

func plotFormats(document func() *doc.Document) []format {
	return []format{
		{"", ".svg", func(w io.Writer) error { return plots.SVG(w, document()) }},
		{"", ".png", func(w io.Writer) error { return plots.PNG(w, document()) }},
	}
}

// dataFormats are those that every command with one result has.
func (c *call) dataFormats(r *design.Result, document func(*design.Result) *doc.Document) []format {
	return []format{
		c.textFormat(func() *doc.Document { return document(r) }),
		jsonFormat(r),
		{"csv", ".csv", func(w io.Writer) error { return report.CSV(w, r) }},
	}
}

// reviewFormats adds the design review and its plots.
func (c *call) reviewFormats(r *design.Result) []format {
	layout := c.layout()
	return slices.Concat(c.dataFormats(r, report.Design), plotFormats(func() *doc.Document { return report.Design(r) }), []format{
		{"", ".pdf", func(w io.Writer) error { return forms.ReviewPDF(w, r, layout) }},
		{"", ".xlsx", func(w io.Writer) error { return forms.ReviewXLSX(w, r, layout) }},
	})
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// writes reports whether an output file has one of the extensions.
func (c *call) writes(extensions ...string) bool {
	return slices.ContainsFunc(c.list("output"), func(path string) bool { return slices.Contains(extensions, extension(path)) })
}

func (c *call) wantsPlots() bool { return c.writes(".pdf", ".xlsx", ".svg", ".png") }

// choose returns the format of standard output, and that of each output file.
func (c *call) choose(formats []format) (stdout format, files []format, err error) {
	var names, extensions []string
	for _, f := range formats {
		if extensions = append(extensions, f.extension); f.name != "" {
			names = append(names, f.name)
		}
	}
	name := cmp.Or(c.choice("format", names...), "text")
	if c.err != nil {
		return stdout, nil, c.err
	}
	for _, path := range c.list("output") {
		i := slices.Index(extensions, extension(path))
		if i < 0 {
			return stdout, nil, fmt.Errorf("-o %s: the extension picks the format; allowed here: %s", show.Quote(path), strings.Join(extensions, ", "))
		}
		files = append(files, formats[i])
	}
	return formats[slices.IndexFunc(formats, func(f format) bool { return f.name == name })], files, nil
}

// emit writes the output files, and then standard output. If any fails, none is written.
func (c *call) emit(formats []format) error {
	stdout, files, err := c.choose(formats)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := stdout.write(&text); err != nil {
		return err
	}
	defer c.outputs.Discard()
	for i, path := range c.list("output") {
		w, err := c.outputs.Create(path)
		if err != nil {
			return err
		}
		if err := writeFile(w, files[i]); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
	}
	if err := c.commit(); err != nil {
		return err
	}
	_, err = text.WriteTo(c.stdout)
	return err
}

// writeFile marks a CSV file as UTF-8 if it needs to be, or Excel would garble it.
func writeFile(w io.Writer, f format) error {
	var content bytes.Buffer
	if err := f.write(&content); err != nil {
		return err
	}
	if f.name == "csv" && slices.ContainsFunc(content.Bytes(), func(b byte) bool { return b > 127 }) {
		if _, err := io.WriteString(w, "\ufeff"); err != nil {
			return err
		}
	}
	_, err := content.WriteTo(w)
	return err
}

func (c *call) commit() error {
	if err := c.outputs.Commit(); err != nil {
		return err
	}
	if paths := c.list("output"); paths != nil {
		c.say("wrote %s", strings.Join(paths, ", "))
	}
	return nil
}

func (c *call) passes(r *design.Result) bool {
	return r.Holds && !(c.on("strict") && len(r.Findings) > 0)
}

// deliver writes a result and returns its exit status.
func (c *call) deliver(r *design.Result, formats []format) error {
	if err := c.emit(formats); err != nil {
		return err
	}
	if stdout, _, _ := c.choose(formats); stdout.name != "text" {
		for _, f := range r.Findings { // or a person might never see them
			c.say("%s: %s", f.Severity, f.Message)
		}
	}
	switch {
	case c.passes(r):
		return nil
	case r.Holds:
		c.say("%s, which --strict does not allow", report.Tally(r))
	default:
		c.say("the design breaks a limit: %s", report.Tally(r))
	}
	return status(exitBreaks)
}

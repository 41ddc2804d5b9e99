package app

import (
	"bytes"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/plots"
	"github.com/tapgen/tapgen/internal/render/report"
)

// A Format is one way to write an outcome.
type Format struct {
	Name      string // for standard output; "" if it goes to files only
	Extension string // "" if it goes to standard output only
	Write     func(io.Writer) error
}

// WriteFile writes the bytes of a file. It marks CSV as UTF-8 if need be, or Excel would garble it.
func (f Format) WriteFile(w io.Writer) error {
	var content bytes.Buffer
	if err := f.Write(&content); err != nil {
		return err
	}
	if f.Name == "csv" && slices.ContainsFunc(content.Bytes(), func(b byte) bool { return b > 127 }) {
		if _, err := io.WriteString(w, "\ufeff"); err != nil {
			return err
		}
	}
	_, err := content.WriteTo(w)
	return err
}

// textFormats are the text for a screen, which is brief unless all is asked for, and that for a
// file. Each builds its document only when it is wanted.
func (w *work) textFormats(brief, full func() *doc.Document) []Format {
	ascii := w.ASCII || w.LegacyPipe && !w.has("ascii")
	if w.Full {
		brief = full
	}
	return []Format{
		{"text", "", func(out io.Writer) error { return brief().WriteText(out, doc.TextStyle{ASCII: ascii, Color: w.Color}) }},
		{"", ".txt", func(out io.Writer) error { return full().WriteText(out, doc.TextStyle{ASCII: ascii}) }},
	}
}

// on ties a report to its subject.
func on[T any](report func(T) *doc.Document, subject T) func() *doc.Document {
	return func() *doc.Document { return report(subject) }
}

func jsonFormat[T any](value T) Format {
	return Format{"json", ".json", func(w io.Writer) error {
		text, err := report.JSON(value, "")
		if err == nil {
			_, err = w.Write(text)
		}
		return err
	}}
}

// formatOf is the format that a writer of package report gives.
func formatOf[T any](name, extension string, write func(io.Writer, T) error, value T) Format {
	return Format{name, extension, func(w io.Writer) error { return write(w, value) }}
}

// pageFormat is the format that a writer of package forms gives.
func pageFormat[T any](extension string, write func(io.Writer, T, forms.Layout) error, value T, l forms.Layout) Format {
	return Format{"", extension, func(w io.Writer) error { return write(w, value, l) }}
}

func plotFormats(document func() *doc.Document) []Format {
	return []Format{
		{"", ".svg", func(w io.Writer) error { return plots.SVG(w, document()) }},
		{"", ".png", func(w io.Writer) error { return plots.PNG(w, document()) }},
	}
}

// dataFormats are those that every job with one result has.
func (w *work) dataFormats(r *design.Result, brief, full func(*design.Result) *doc.Document) []Format {
	return append(w.textFormats(on(brief, r), on(full, r)), jsonFormat(r), formatOf("csv", ".csv", report.CSV, r))
}

// reviewFormats adds the design review and its plots.
func (w *work) reviewFormats(r *design.Result) []Format {
	return slices.Concat(w.dataFormats(r, report.Brief, report.Design), plotFormats(on(report.Design, r)),
		[]Format{pageFormat(".pdf", forms.ReviewPDF, r, w.Layout), pageFormat(".xlsx", forms.ReviewXLSX, r, w.Layout)})
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// writes reports whether an output file has one of the extensions.
func (w *work) writes(extensions ...string) bool {
	return slices.ContainsFunc(w.Outputs, func(path string) bool { return slices.Contains(extensions, extension(path)) })
}

func (w *work) wantsPlots() bool { return w.writes(".pdf", ".xlsx", ".svg", ".png") }

package app

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/plots"
	"github.com/tapgen/tapgen/internal/render/report"
)

// A Format is one way to write an outcome.
type Format struct {
	Name      string // for standard output; "" if it goes to files only
	Extension string // "" if it goes to standard output only
	Write     func(io.Writer) error
	// export stands in for Write in a format that keeps only a part of a design, until it is picked.
	export func() ([]byte, []project.Loss, error)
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
	ascii := w.ASCII || w.LegacyPipe && !w.Has("ascii")
	if w.Full {
		brief = full
	}
	return []Format{
		{Name: "text", Write: func(out io.Writer) error { return brief().WriteText(out, doc.TextStyle{ASCII: ascii, Color: w.Color}) }},
		{Extension: ".txt", Write: func(out io.Writer) error { return full().WriteText(out, doc.TextStyle{ASCII: ascii}) }},
	}
}

// on ties a report to its subject.
func on[T any](report func(T) *doc.Document, subject T) func() *doc.Document {
	return func() *doc.Document { return report(subject) }
}

func jsonFormat[T any](value T) Format {
	return Format{Name: "json", Extension: ".json", Write: func(w io.Writer) error {
		text, err := report.JSON(value, "")
		if err == nil {
			_, err = w.Write(text)
		}
		return err
	}}
}

// formatOf is the format that a writer of package report gives.
func formatOf[T any](name, extension string, write func(io.Writer, T) error, value T) Format {
	return Format{Name: name, Extension: extension, Write: func(w io.Writer) error { return write(w, value) }}
}

// pageFormat is the format that a writer of package forms gives.
func pageFormat[T any](extension string, write func(io.Writer, T, forms.Layout) error, value T, l forms.Layout) Format {
	return Format{Extension: extension, Write: func(w io.Writer) error { return write(w, value, l) }}
}

func plotFormats(document func() *doc.Document) []Format {
	return []Format{
		{Extension: ".svg", Write: func(w io.Writer) error { return plots.SVG(w, document()) }},
		{Extension: ".png", Write: func(w io.Writer) error { return plots.PNG(w, document()) }},
	}
}

func (w *work) layoutOf(v project.Values) forms.Layout {
	return forms.Layout{Paper: forms.Paper(v.Paper), Fonts: v.Fonts, FontData: w.Memory}
}

// partialFormat is one that a later step can read, but that keeps only a part of the design.
func partialFormat(name, extension string, d *project.Design, write project.Writer) Format {
	return Format{Name: name, Extension: extension, export: func() ([]byte, []project.Loss,
		error) {
		return d.Export(write)
	}}
}

// picked returns a format for one file, or without a path for standard output. As it is written, the
// user is told what it does not keep. Standard output is seldom read back, so there the targets go unsaid.
func (w *work) picked(f Format, path string) Format {
	if f.export == nil {
		return f
	}
	f.Write = func(out io.Writer) error {
		data, losses, err := f.export()
		if err != nil {
			return err
		}
		var lost []string
		for _, loss := range losses {
			if path != "" || !loss.OfTargets {
				lost = append(lost, loss.What)
			}
		}
		switch isForm := f.Extension == ".xlsx" || f.Extension == ".pdf"; {
		case lost == nil:
		case isForm && !w.hasSavedDesign():
			w.notify(errors.New("a form does not keep the whole design; for later steps, add -o design.json"))
		case !isForm:
			w.notify(fmt.Errorf("for later steps, keep a .json result: tapgen cannot read %s back from %s",
				strings.Join(lost, ", "), cmp.Or(path, "this output")))
		}
		_, err = out.Write(data)
		return err
	}
	return f
}

func (w *work) hasSavedDesign() bool {
	return slices.ContainsFunc(slices.Concat(w.Inputs, w.Outputs), func(path string) bool { return extension(path) == ".json" })
}

// dataFormats are those that every job with one result has.
func (w *work) dataFormats(d *project.Design, brief, full func(*design.Result) *doc.Document) []Format {
	saved := Format{Name: "json", Extension: ".json",
		Write: func(out io.Writer) error { return jsonFormat(d.Saved()).Write(out) }}
	return append(w.textFormats(on(brief, d.Result), on(full, d.Result)), saved,
		partialFormat("csv", ".csv", d, report.CSV))
}

// reviewFormats adds the design review and its plots.
func (w *work) reviewFormats(d *project.Design) []Format {
	layout := w.layoutOf(d.Values())
	brief := func(r *design.Result) *doc.Document { return report.Brief(r, w.nextSteps(r)) }
	return slices.Concat(w.dataFormats(d, brief, report.Design), plotFormats(on(report.Design, d.Result)),
		[]Format{pageFormat(".pdf", forms.ReviewPDF, d.Result, layout), pageFormat(".xlsx", forms.ReviewXLSX, d.Result,
			layout)})
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// writes reports whether an output file has one of the extensions.
func (w *work) writes(extensions ...string) bool {
	return slices.ContainsFunc(w.Outputs, func(path string) bool { return slices.Contains(extensions, extension(path)) })
}

func (w *work) wantsPlots() bool { return w.writes(".pdf", ".xlsx", ".svg", ".png") }

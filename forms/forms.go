// Package forms writes the vendor's request form, the design review and the comparison of
// parts, as XLSX and PDF, and reads the request form back. The same input gives the same bytes.
// A result or a comparison must pass its Validate method.
package forms

import (
	"errors"
	"io"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/version"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// A Paper is a page size. The zero value is A4.
type Paper string

// The page sizes.
const (
	A4     Paper = "a4"
	Letter Paper = "letter"
)

// Layout says how a document is set.
type Layout struct {
	Paper Paper
	// Fonts are TrueType files for the characters that the embedded font lacks. Installed fonts
	// are tried after them. A character that no font has is an error.
	Fonts []string
	// FontData has the contents of those Fonts that are not to be read from disk, by name.
	FontData map[string][]byte
}

func (l Layout) validate() error {
	if l.Paper != "" && l.Paper != A4 && l.Paper != Letter {
		return say.Errorf("{paper} is %s; allowed: a4, letter", show.Quote(string(l.Paper)))
	}
	return nil
}

// ReviewPDF writes a design review. For the plot against VREG, solve with Options.Sweep.
func ReviewPDF(w io.Writer, r *design.Result, l Layout) error {
	return write(w, documentPDF, report.Design, r, l)
}

// ReviewXLSX is like ReviewPDF, with native charts.
func ReviewXLSX(w io.Writer, r *design.Result, l Layout) error {
	return write(w, documentXLSX, report.Design, r, l)
}

// ComparisonPDF writes the parts side by side.
func ComparisonPDF(w io.Writer, c *design.Comparison, l Layout) error {
	return write(w, documentPDF, report.Comparison, c, l)
}

// ComparisonXLSX is like ComparisonPDF, with native charts.
func ComparisonXLSX(w io.Writer, c *design.Comparison, l Layout) error {
	return write(w, documentXLSX, report.Comparison, c, l)
}

// GradePDF writes the page on which a measured ramp is signed off.
func GradePDF(w io.Writer, g *design.Graded, l Layout) error {
	return write(w, documentPDF, report.GradeSheet, g, l)
}

var errNoWriter = errors.New("there is no writer")

// write sets the report on a value, if that is whole.
func write[T interface{ Validate() error }](w io.Writer, set func(io.Writer, *doc.Document, Layout) error, report func(T) *doc.Document, value T, l Layout) error {
	if w == nil {
		return errNoWriter
	}
	if err := value.Validate(); err != nil {
		return err
	}
	return set(w, report(value), l)
}

func tool() string { return "tapgen " + version.String() }

// Colours, as 0xRRGGBB.
const (
	black     = 0x000000
	headInk   = 0x1F3864
	headFill  = 0xE4EAF3
	inputFill = 0xFFF8DC
	ruleInk   = 0xBFBFBF
	faintInk  = 0x595959
)

// toneInk is indexed by doc.Tone.
var toneInk = [...]int{black, 0x1E6B34, 0x8A5A00, 0xB00020}

package app

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/meter"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/report"
	"github.com/tapgen/tapgen/internal/render/safefile"
)

// A Status is the verdict of a job, and the program's exit status.
type Status int

// The statuses, from good to bad.
const (
	Holds Status = iota
	Breaks
	BadInput
	BusFault // of a chip's bus, or of a meter
)

// StatusOf returns the status that an error from a job or its delivery stands for.
func StatusOf(err error) Status {
	if _, ok := errors.AsType[*chip.Fault](err); ok {
		return BusFault
	}
	if _, ok := errors.AsType[*meter.Fault](err); ok {
		return BusFault
	}
	return BadInput
}

// An Outcome is what a job found. Nothing is written until [Outcome.Deliver], so a face may
// just as well take the bytes from Main and Files.
type Outcome struct {
	Status       Status
	Result       *design.Result     // nil unless the job gives one design
	Comparison   *design.Comparison // from Compare
	Graded       *design.Graded     // from Grade
	Hazard       error              // from Write: the harm that its bytes would do to another part
	AssumedBoard error              // from Write: the references that nobody has said the board has
	Main         Format             // for standard output
	Files        []Output
	Remarks      []error // for people, after the rest; see Request.Notify
	// Rescue, from Measure, is readings that cannot be worked out again. Show them if Deliver fails.
	Rescue []byte

	// Progress, if set before Deliver, is told of each file of a batch.
	Progress func(done, total int)

	inputs []string
	// late is work that waits until the files are known to be writable: sending to a chip, or a
	// batch, which writes its JSON as it goes. It may change Status and Remarks.
	late      func(json io.Writer) error
	readsLate bool // the inputs are read only then
}

// An Output is a file that the request asks for.
type Output struct {
	Path string
	Format
}

// outcome picks the formats that the request asks for.
func (w *work) outcome(formats []Format) (*Outcome, error) {
	var names, extensions []string
	for _, f := range formats {
		if f.Name != "" {
			names = append(names, f.Name)
		}
		if f.Extension != "" {
			extensions = append(extensions, f.Extension)
		}
	}
	name := "text"
	if w.Has("format") {
		var err error
		if name, err = project.Choose(w.Format, names); err != nil {
			return nil, w.At("format", say.Errorf("{format} %s: %w", show.Quote(w.Format), err))
		}
	}
	main := formats[slices.IndexFunc(formats, func(f Format) bool { return f.Name == name })]
	o := &Outcome{Main: w.picked(main, ""), inputs: w.read}
	for _, path := range w.Outputs {
		i := slices.IndexFunc(formats, func(f Format) bool { return f.Extension == extension(path) && f.Extension != "" })
		if i < 0 {
			return nil, fmt.Errorf("-o %s: the extension picks the format; allowed here: %s",
				show.Quote(path), strings.Join(extensions, ", "))
		}
		o.Files = append(o.Files, Output{path, w.picked(formats[i], path)})
	}
	return o, nil
}

func (o *Outcome) remark(format string, args ...any) {
	o.Remarks = append(o.Remarks, say.Errorf(format, args...))
}

// repeat makes remarks of findings that a person might otherwise never see.
func (o *Outcome) repeat(findings []design.Finding) {
	for _, f := range findings {
		if o.Main.Name != "text" {
			o.remark("%s: %s", f.Severity, f.Message)
		}
	}
}

// passes lets codes go to the bench whatever the limits for the product say.
func (w *work) passes(r *design.Result) bool {
	switch {
	case w.Strict:
		return len(r.Findings) == 0
	case w.job == "codes" || w.job == "write":
		return r.HoldsOnBench()
	}
	return r.Holds
}

// review is the verdict of a step, with the formats of the design review.
func (w *work) review(d *project.Design, err error) (*Outcome, error) {
	if err != nil {
		return nil, err
	}
	return w.verdict(d, w.reviewFormats(d))
}

// verdict is the outcome of a job that gives one design.
func (w *work) verdict(d *project.Design, formats []Format) (*Outcome, error) {
	r := d.Result
	o, err := w.outcome(formats)
	if err != nil {
		return nil, err
	}
	o.Result = r
	o.repeat(r.Findings)
	switch {
	case w.passes(r) && !r.Holds:
		o.remark("the design misses a limit for the product, but it is safe to load and measure")
		return o, nil
	case w.passes(r):
		return o, nil
	case r.Holds:
		o.remark("%s, which {strict} does not allow", report.Tally(r))
	default:
		o.remark("the design breaks a limit: %s", report.Tally(r))
	}
	o.Status = Breaks
	return o, nil
}

// Deliver writes the files, and then standard output. If any of them fails, no file is written.
func (o *Outcome) Deliver(stdout io.Writer) error {
	set := safefile.Set{Inputs: o.inputs}
	defer set.Discard()
	var files, streams []io.Writer
	for _, f := range o.Files {
		w, err := set.Create(f.Path)
		if err != nil {
			return err
		}
		files = append(files, w)
		if f.Name == "json" {
			streams = append(streams, w)
		}
	}
	if o.Main.Name == "json" {
		streams = append(streams, stdout)
	}
	if err := o.runLate(streams); err != nil {
		return err
	}
	var main bytes.Buffer
	if err := o.Main.Write(&main); err != nil {
		return err
	}
	for i, f := range o.Files {
		if err := f.WriteFile(files[i]); err != nil {
			return fmt.Errorf("cannot write %s: %w", f.Path, err)
		}
	}
	if err := set.Commit(); err != nil {
		return err
	}
	_, err := main.WriteTo(stdout)
	if err != nil {
		set.Undo()
	}
	return err
}

func (o *Outcome) runLate(streams []io.Writer) error {
	switch {
	case o.late == nil:
		return nil
	case streams == nil:
		return o.late(nil)
	}
	json := bufio.NewWriter(io.MultiWriter(streams...))
	return cmp.Or(o.late(json), json.Flush())
}

package app

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/meter"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/safefile"
	"github.com/tapgen/tapgen/panel"
)

// Measure takes a grey ramp with the request's meter, or without one lists the patches for ArgyllCMS.
// progress may be nil. If the meter fails or ctx ends, the outcome has the readings so far, under another name.
func Measure(ctx context.Context, q Request, progress func(done, total int)) (*Outcome, error) {
	return run("measure", q, func(w *work) (*Outcome, error) {
		pins, err := w.pinGreys()
		if err != nil {
			return nil, err
		}
		m, err := NewMeter(w.Values)
		if err != nil {
			return nil, err
		}
		if m == nil {
			return w.listPatches(pins)
		}
		return w.takeRamp(ctx, m, pins, progress)
	})
}

// pinGreys returns the levels of the driver's pins, from its file or a saved design, or nil if neither is given.
func (w *work) pinGreys() ([]int, error) {
	for i, path := range w.Inputs {
		if i > 0 || extension(path) != ".json" {
			return nil, say.Errorf("measure reads only one saved design, as .json, but got %s; name the output with -o, and put the whole of {meter} in quotes", show.Quote(path))
		}
	}
	files, err := w.load(w.Inputs)
	if err != nil || files == nil {
		return nil, err
	}
	p, err := project.Build(project.Inputs{Purpose: project.ToTune, Files: files, Given: w.Values, Notify: w.Notify})
	if err != nil {
		return nil, err
	}
	if p.PinGreys() == nil {
		w.notify(say.Errorf("%s has no panel, so the levels of the driver's pins are not read; give {driver}", p.Name()))
	}
	return p.PinGreys(), nil
}

func (w *work) listPatches(pins []int) (*Outcome, error) {
	if len(w.Outputs) == 0 || w.outputOtherThan(".ti1") != "" {
		return nil, say.Errorf("measure needs {meter} to take a ramp; without one, -o patches.ti1 writes the list of patches for ArgyllCMS")
	}
	for _, name := range []string{"settle", "meter-timeout"} {
		if w.Explicit(name) {
			w.notify(say.Errorf("%s was not used: it is for {meter}", say.Option(name)))
		}
	}
	scale := ScaleOf(w.Levels)
	o := &Outcome{Main: bytesFormat(nil), inputs: w.read}
	for _, path := range w.Outputs {
		o.Files = append(o.Files, Output{path, bytesFormat(scale.TI1(pins))})
	}
	if scale.Black > 1 {
		o.remark("the list runs from 0 to 100 %%; send it as video levels with dispread -E, and give {levels} %s with its readings", w.Levels)
	}
	return o, nil
}

// outputOtherThan returns the first output that has another extension, or "".
func (w *work) outputOtherThan(wanted string) string {
	for _, path := range w.Outputs {
		if extension(path) != wanted {
			return path
		}
	}
	return ""
}

func (w *work) takeRamp(ctx context.Context, m *meter.Meter, pins []int, progress func(done, total int)) (*Outcome, error) {
	if path := w.outputOtherThan(".csv"); path != "" {
		return nil, say.Errorf("-o %s: the extension picks the format; allowed: .csv with {meter}, and .ti1 without it",
			show.Quote(path))
	}
	if err := w.checkWritable(); err != nil {
		return nil, err
	}
	var hooks meter.Hooks
	if progress != nil {
		hooks.Progress = func(done, total int, _ panel.Reading) { progress(done, total) }
	}
	ramp, err := m.Ramp(ctx, ScaleOf(w.Levels), pins, hooks)
	if err != nil && len(ramp.Readings) == 0 {
		return nil, err
	}
	o := &Outcome{Main: bytesFormat(nil), Rescue: ramp.CSV(), inputs: w.read}
	if len(w.Outputs) == 0 {
		o.Main = bytesFormat(ramp.CSV())
	}
	if err != nil {
		w.keepBrokenOff(o, ramp, len(ramp.Scale.Order(pins)), err)
		return o, nil
	}
	for _, path := range w.Outputs {
		o.Files = append(o.Files, Output{path, bytesFormat(ramp.CSV())})
	}
	for _, warning := range ramp.Warnings() {
		o.remark("warning: %s", warning)
	}
	return o, nil
}

// keepBrokenOff leaves the outputs as they are, since they may contain a whole ramp.
func (w *work) keepBrokenOff(o *Outcome, ramp meter.Ramp, patches int, fault error) {
	place := "on standard output"
	if len(w.Outputs) > 0 {
		path := partialName(w.Outputs[0])
		o.Files = []Output{{path, bytesFormat(ramp.CSV())}}
		place = fmt.Sprintf("in %s; %s was not written", path, show.And(w.Outputs))
	}
	o.Status, o.Remarks = StatusOf(fault), []error{fault}
	o.remark("the readings so far, %d of %d, are %s", len(ramp.Readings), patches, place)
}

func partialName(path string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + ".partial" + filepath.Ext(path)
}

// checkWritable tries the outputs before minutes are spent on measuring, and leaves nothing behind.
func (w *work) checkWritable() error {
	if len(w.Outputs) == 0 {
		return nil
	}
	set := safefile.Set{Inputs: w.read}
	defer set.Discard()
	for _, path := range w.Outputs {
		if _, err := set.Create(path); err != nil {
			return err
		}
	}
	_, err := set.Create(partialName(w.Outputs[0]))
	return err
}

func bytesFormat(data []byte) Format {
	return Format{Write: func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}}
}

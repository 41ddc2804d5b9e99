package app

import (
	"cmp"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/render/report"
	"github.com/tapgen/tapgen/panel"
)

// Grade judges a measured grey ramp.
func Grade(q Request) (*Outcome, error) { return run("grade", q, (*work).grade) }

func (w *work) grade() (*Outcome, error) {
	in, err := w.onlyInput()
	if err != nil {
		return nil, err
	}
	ramp, err := w.ramp(in, w.Reading)
	if err := cmp.Or(err, w.needDICOM(w.Panel)); err != nil {
		return nil, err
	}
	specs := design.Specs{DeltaL: w.Design.SpecDeltaL, GammaWithin: w.SpecGamma}
	// A bare number is what is usual for the curve: a response of 10 or 20 %, or else a ratio.
	if c := w.SpecContrast; c != nil && (c.Percent || !c.Ratio && w.Panel.Tone.IsDICOM() && c.Value < 100) {
		specs.ContrastErrorPct = &c.Value
	} else if c != nil {
		specs.Contrast = &c.Value
	}
	g, err := design.Grade(w.Panel, ramp, specs)
	if err != nil {
		return nil, err
	}
	o, err := w.outcome(append(slices.Concat(plotFormats(on(report.Grade, g)), w.textFormats(on(report.BriefGrade, g), on(report.Grade, g))),
		jsonFormat(g), formatOf("csv", ".csv", report.GradeCSV, g), pageFormat(".pdf", forms.GradePDF, g, w.Layout)))
	if err != nil {
		return nil, err
	}
	o.Graded = g
	if o.repeat(g.Findings); !g.Holds {
		o.Status = Breaks
		o.remark("the ramp breaks a limit")
	} else if w.Strict && len(g.Findings) > 0 {
		o.Status = Breaks
		o.remark("there are warnings, which {strict} does not allow")
	}
	return o, nil
}

func (w *work) ramp(in Input, reading table.Options) (panel.Ramp, error) {
	f, err := w.decode(in)
	if err != nil {
		return panel.Ramp{}, err
	}
	return read.Ramp(f, reading, w.WhiteLevel)
}

// needDICOM refuses the options that only its curve uses.
func (w *work) needDICOM(p panel.Panel) error {
	for _, name := range []string{"ambient-light", "white"} {
		if w.direct(name) && !p.Tone.IsDICOM() {
			return say.Errorf("%s is for {gamma} dicom only; other curves run from the panel's own black to its white", say.Option(name))
		}
	}
	return nil
}

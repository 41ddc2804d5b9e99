package app

import (
	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
)

// This file reads the panel that a request names, and refuses the flags that it would leave unused.

func (w *work) readPanel(p *project.Project) error {
	if w.VT == "" || w.Driver == "" {
		return w.refuseWithoutCurve(p)
	}
	vt, err := w.open(w.VT)
	if err != nil {
		return err
	}
	driver, err := w.open(w.Driver)
	if err != nil {
		return err
	}
	if err := p.ReadPanel(vt, driver, len(w.Inputs) > 0); err != nil {
		return err
	}
	return w.refuseUnused(p)
}

func (w *work) refuseWithoutCurve(p *project.Project) error {
	for _, o := range option.All {
		needsCurve := w.Explicit(o.Name) && !p.HasPanel()
		isLoneFile := o.IsPath() && w.Has(o.Name)
		if o.Group == option.Panel && (needsCurve || isLoneFile) {
			return errNeedsCurve(o, p)
		}
	}
	return w.refuseUnused(p)
}

func (w *work) refuseUnused(p *project.Project) error {
	hasTargets := len(w.Inputs) > 0 && p.Values().Design.Objective != design.BestPicture
	if w.Explicit("drivers") && hasTargets {
		return say.Errorf("{drivers} is for the optimised gamma curve; give {objective} picture, or the currents with " +
			"the targets")
	}
	return w.needDICOM(p)
}

// needDICOM refuses the options that only its curve uses.
func (w *work) needDICOM(p *project.Project) error {
	for _, name := range []string{"ambient-light", "white"} {
		if w.Explicit(name) && !p.Values().Panel.Tone.IsDICOM() {
			return say.Errorf("%s is for {gamma} dicom only; other curves run from the panel's own black to its white",
				say.Option(name))
		}
	}
	return nil
}

// fromPanel reports whether the design is to come from a panel alone, with no targets.
func (w *work) fromPanel() bool { return len(w.Inputs) == 0 && (w.VT != "" || w.Driver != "") }

func errNeedsCurve(o *option.Option, p *project.Project) error {
	if o.Name == "driver" && p.File.Panel.Learnt != nil {
		return say.Errorf("this design was tuned with its own driver; to change that, give {driver} to tapgen tune, " +
			"with the ramps")
	}
	return say.Errorf("%s needs both {vt} and {driver}", say.Option(o.Name))
}

package project

import (
	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/option"
)

// This file refuses the options of a panel that the project would leave unused.

func (p *Project) refuseUnused(in Inputs) error {
	needsNoCurve := p.purpose == ToTune || p.purpose == ToGrade
	switch {
	case needsNoCurve:
		return p.needDICOM()
	case !p.HasPanel() && in.Unfinished:
		return nil
	case !p.HasPanel():
		return p.refusePanelOptions()
	}
	hasTargets := in.has(OwnFile) || p.purpose == ToSolveEach
	followsTargets := hasTargets && p.Values().Design.Objective != design.BestPicture
	if followsTargets && p.Given.Explicit("drivers") && p.changes(option.Named("drivers")) {
		return say.Errorf("{drivers} is for the optimised gamma curve; give {objective} picture, or the currents with the targets")
	}
	return p.needDICOM()
}

func (p *Project) refusePanelOptions() error {
	for _, o := range option.All {
		if o.Group == option.Panel && p.Given.Explicit(o.Name) {
			return p.errNeedsCurve(o.Name)
		}
	}
	return nil
}

// needDICOM refuses the options that only its curve uses.
func (p *Project) needDICOM() error {
	for _, name := range []string{"ambient-light", "white"} {
		if p.Given.Explicit(name) && !p.Values().Panel.Tone.IsDICOM() {
			return say.Errorf("%s is for {gamma} dicom only; other curves run from the panel's own black to its white",
				say.Option(name))
		}
	}
	return nil
}

func (p *Project) errNeedsCurve(name string) error {
	if name == "driver" && p.File.Panel.Learnt != nil {
		return say.Errorf("this design was tuned with its own driver; to change that, give {driver} to tapgen tune, with the ramps")
	}
	return say.Errorf("%s needs both {vt} and {driver}", say.Option(name))
}

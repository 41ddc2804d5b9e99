package meter

import (
	"context"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/sweeps"
	"github.com/tapgen/tapgen/panel"
)

// Hooks let a front end take part in a ramp. Either may be nil.
type Hooks struct {
	// Show puts a patch on the panel, and returns when it is there. The settling time follows.
	Show func(ctx context.Context, level float64) error
	// Progress is told of each reading.
	Progress func(done, total int, latest panel.Reading)
}

// A Ramp is readings in the order in which they were taken.
type Ramp struct {
	Scale    Scale
	Readings []panel.Reading
	InNits   bool // the meter said that they are in cd/m²
	Complete bool
}

// Ramp measures the patches in their [Scale.Order]. With an error, which is a [*Fault], it returns the
// readings so far.
func (m *Meter) Ramp(ctx context.Context, scale Scale, pins []int, hooks Hooks) (Ramp, error) {
	ramp, order := Ramp{Scale: scale, InNits: true}, scale.Order(pins)
	for _, level := range order {
		if hooks.Show != nil {
			if err := hooks.Show(ctx, level); err != nil {
				return ramp, &Fault{level, err}
			}
		}
		r, err := m.read(ctx, level)
		if err != nil {
			return ramp, err
		}
		if err := ramp.checkSign(level, r.luminance); err != nil {
			return ramp, &Fault{level, err}
		}
		latest := panel.Reading{Level: level, Light: r.luminance}
		ramp.Readings, ramp.InNits = append(ramp.Readings, latest), ramp.InNits && r.inNits
		if hooks.Progress != nil {
			hooks.Progress(len(ramp.Readings), len(order), latest)
		}
	}
	ramp.Complete = true
	return ramp, nil
}

// checkSign refuses a number such as -1, by which a program reports a failure. A meter whose zero is
// off may read black a little below zero.
func (r Ramp) checkSign(level, luminance float64) error {
	const mostNoise = 1e-3 // of white, as in the reader of ramps
	if level == r.Scale.White {
		if luminance <= 0 {
			return fmt.Errorf("white reads %s; allowed: above 0. Is the meter on the patch? %s",
				show.Number(luminance), sweeps.CalibrateText)
		}
		return nil
	}
	if luminance < -mostNoise*r.Readings[0].Light {
		return fmt.Errorf("the luminance is %s; allowed: 0 or more, apart from noise. %s",
			show.Number(luminance), sweeps.CalibrateText)
	}
	return nil
}

// Warnings says what is doubtful about a complete ramp.
func (r Ramp) Warnings() (warnings []string) {
	if !r.Complete || len(r.Readings) < 3 {
		return nil
	}
	var levels, lights []float64
	for _, reading := range r.Readings {
		levels, lights = append(levels, reading.Level), append(lights, reading.Light)
	}
	for _, drift := range sweeps.Drifts(levels, lights) {
		warnings = append(warnings, drift.Warning)
	}
	white, black := lights[0], lights[slices.Index(levels, slices.Min(levels))]
	if black > white/2 {
		warnings = append(warnings, fmt.Sprintf("Black reads %.5g and white %.5g, so the meter did not see the patches. Each level must be on the panel when it is read.", black, white))
		return warnings
	}
	if text, _ := sweeps.LostBlack(levels, lights); text != "" {
		warnings = append(warnings, "In this ramp, "+text+".")
	}
	if from, share := sweeps.FlatTop(levels, lights); share >= sweeps.FlatTopWarning {
		warnings = append(warnings, "In this ramp, "+sweeps.FlatTopText(from, slices.Max(lights))+".")
	}
	return warnings
}

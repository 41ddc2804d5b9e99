package web

import (
	"cmp"

	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/panel"
)

// This file draws a ramp while it is measured. It draws L*, in which the dark levels can be seen too.

// assumedContrast places the target until black is read, which is last. It is usual for an LCD.
const assumedContrast = 1000

// chart returns the readings without their target if there is an error, as DICOM without luminance is.
func (r *takenRamp) chart(p panel.Panel) (doc.Chart, error) {
	white, black := r.ends()
	add := func(s *doc.Series, level, light float64) {
		s.X, s.Y = append(s.X, level), append(s.Y, greys.Lightness(light/white))
	}
	target := doc.Series{Name: "Target, " + p.Tone.String(), Style: doc.Limit}
	if black == nil {
		target.Name += " (black is assumed until it is read)"
	}
	levels, err := r.target(p, white, num.Or(black, white/assumedContrast))
	for _, l := range levels {
		add(&target, l.Grey, l.WantedLight)
	}
	measured := doc.Series{Name: "Measured", Style: doc.Dots}
	for _, reading := range r.readings().Readings {
		add(&measured, reading.Level, reading.Light)
	}
	c := doc.Chart{Title: "Lightness", XLabel: "Level", YLabel: "L*", Series: []doc.Series{target, measured}}
	if r.Doubted != nil {
		leftOut := doc.Series{Name: "Left out", Style: doc.Rings}
		add(&leftOut, r.order()[r.next()], *r.Doubted)
		c.Series = append(c.Series, leftOut)
	}
	return c, err
}

// ends returns the readings of white and black. While white is not read, the brightest reading stands for it.
func (r *takenRamp) ends() (white float64, black *float64) {
	const anyWhite = 100 // before the first reading; DICOM allows it
	for _, reading := range r.readings().Readings {
		white = max(white, reading.Light)
		if reading.Level == r.Scale.Black {
			black = &reading.Light
		}
	}
	return num.Or(r.Light[0], cmp.Or(white, anyWhite)), black
}

// target has the tone curve at each patch. That depends only on black and white, so any light will do between them.
func (r *takenRamp) target(p panel.Panel, white, black float64) ([]panel.GradedLevel, error) {
	ramp := panel.Ramp{Bottom: r.Scale.Black, Top: r.Scale.White}
	for _, level := range r.order() {
		reading := panel.Reading{Level: level, Light: white}
		if level == r.Scale.Black {
			reading.Light = black
		}
		ramp.Readings = append(ramp.Readings, reading)
	}
	g, err := p.Grade(ramp)
	if err != nil {
		return nil, err
	}
	return g.Levels, nil
}

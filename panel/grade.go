package panel

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// A Ramp is the light that was measured at some grey levels.
type Ramp struct {
	Name     string    `json:"-"` // for messages
	Readings []Reading `json:"readings"`
	Top      float64   `json:"top"`     // the level of white: 255, or 100 for per cent
	InNits   bool      `json:"in_nits"` // the light is in cd/m²
	// Bottom is the level of black, if it is not 0: 16 for a ramp in the codes of video.
	Bottom float64 `json:"bottom,omitempty"`
	// Sent is the codes that the panel got. If it is nil, the ramp spans the panel's whole range.
	Sent *SentLevels `json:"sent_levels,omitempty"`
	// Serial is the name that the file gives the unit, if it gives one.
	Serial string `json:"serial,omitempty"`
	// AmbientNits is the file's own word on the ambient light, if it has one.
	AmbientNits *float64 `json:"ambient_nits,omitempty"`
	// What the reader of the file has to say. Warnings become findings.
	Notes    []string `json:"-"`
	Warnings []string `json:"-"`
}

// SentLevels are the codes that a panel got for a ramp's black and white: for video, 16 and 235 of 255.
type SentLevels struct {
	Black float64 `json:"black"`
	White float64 `json:"white"`
	Top   float64 `json:"top"` // the panel's own white
}

func (s *SentLevels) validate() error {
	if s == nil {
		return nil
	}
	const mostTop = 65535
	inOrder := 0 <= s.Black && s.Black < s.White && s.White <= s.Top
	if !inOrder || s.Top > mostTop {
		return fmt.Errorf("the panel got codes %g to %g of %g; allowed: rising codes from 0 to %d",
			s.Black, s.White, s.Top, mostTop)
	}
	return nil
}

// A Reading is one measurement. A level may have several.
type Reading struct {
	Level float64 `json:"level"`
	Light float64 `json:"light"`
	// Sent, if set, is the level that the panel got from a video card's table.
	Sent *float64 `json:"sent,omitempty"`
	Line int      `json:"-"`
}

// A Round is a ramp, and the outputs that it was measured with, from the highest down.
type Round struct {
	OutputsV []float64 `json:"outputs_v"`
	Ramp
}

// Learnt is what a cell and its driver's steps were learnt from.
type Learnt struct {
	Driver Driver  `json:"driver"` // as it was given
	Rounds []Round `json:"rounds"`
	// Units are a lot, which was measured LotRounds times. Rounds are then those of the prototype
	// before it, if there was one. They tell only of the driver.
	Units     []Unit `json:"units,omitempty"`
	LotRounds int    `json:"lot_rounds,omitempty"`
	// InDoubt means that the ramps hardly show which end is black. Settled means that they confirm the design which
	// has this panel; each step works that out anew.
	InDoubt bool `json:"polarity_in_doubt"`
	Settled bool `json:"settled"`
}

// Measurements returns the rounds that the cells rest on: those of a lot's units, or else the panel's own.
func (l *Learnt) Measurements() (rounds []Round) {
	if l == nil {
		return nil
	}
	if len(l.Units) == 0 {
		return l.Rounds
	}
	for _, u := range l.Units {
		rounds = append(rounds, u.Measured)
	}
	return rounds
}

// A Grade is a ramp held against the tone curve between its own black and white.
type Grade struct {
	Tone        string   `json:"tone"`
	MaxDeltaL   float64  `json:"max_delta_l"`
	WorstLevel  float64  `json:"worst_level"`
	FittedGamma *float64 `json:"fitted_gamma"`
	WantedGamma *float64 `json:"wanted_gamma"` // the tone curve's, fitted in the same way
	Black       float64  `json:"black"`
	White       float64  `json:"white"`
	InNits      bool     `json:"in_nits"`
	Contrast    *float64 `json:"contrast"`
	// WhiteEstimated means that the ramp stops short, and white is taken from the tone curve.
	WhiteEstimated bool          `json:"white_estimated"`
	Levels         []GradedLevel `json:"levels"`
	Merged         []float64     `json:"merged_levels"`   // as bright as the one before
	Reversed       []float64     `json:"reversed_levels"` // darker than the one before, beyond noise

	// For DICOM.
	MaxContrastErrorPct *float64       `json:"max_contrast_error_pct"`
	ContrastResponse    []ContrastStep `json:"contrast_response,omitempty"`
	JND                 []float64      `json:"jnd,omitempty"` // of black and white
	AmbientNits         *float64       `json:"ambient_nits,omitempty"`
}

// A GradedLevel is the mean of one level's readings. Light is in their unit.
type GradedLevel struct {
	Grey        float64  `json:"grey"`
	Signal      float64  `json:"signal"` // from 0 to 1
	Light       float64  `json:"light"`
	WantedLight float64  `json:"wanted_light"`
	DeltaL      float64  `json:"delta_l"`
	Gamma       *float64 `json:"gamma"` // the exponent through this level, with black taken off
	WantedGamma *float64 `json:"wanted_gamma"`
}

// A ContrastStep is how far the contrast between two neighbours, of 18 even levels, is from DICOM's.
type ContrastStep struct {
	Grey     float64 `json:"grey"` // the middle of the two
	ErrorPct float64 `json:"error_pct"`
}

// nearWhite is how far up a ramp must reach.
const nearWhite = 0.9

func (r Ramp) has(level float64) bool { return r.Bottom >= 0 && level >= r.Bottom && level <= r.Top }

// levels returns the mean of each level, rising.
func (r Ramp) levels() ([]GradedLevel, error) {
	if err := r.Sent.validate(); err != nil {
		return nil, err
	}
	var levels []GradedLevel
	count := 0.0
	byLevel := func(a, b Reading) int { return cmp.Compare(a.Level, b.Level) }
	for _, reading := range slices.SortedStableFunc(slices.Values(r.Readings), byLevel) {
		isNumber := math.Abs(reading.Light) < 1e12
		if !r.has(reading.Level) || !r.has(num.Or(reading.Sent, r.Top)) || !isNumber {
			return nil, fmt.Errorf("the reading %g at level %g; allowed: a number, at a level from %g to %g",
				reading.Light, reading.Level, r.Bottom, r.Top)
		}
		if len(levels) == 0 || levels[len(levels)-1].Grey != reading.Level {
			signal := (reading.Level - r.Bottom) / (r.Top - r.Bottom)
			levels, count = append(levels, GradedLevel{Grey: reading.Level, Signal: signal}), 0
		}
		count++
		l := &levels[len(levels)-1]
		l.Light += (reading.Light - l.Light) / count
	}
	if len(levels) < 3 {
		return nil, fmt.Errorf("too few levels: %d; allowed: black, white and at least one between them", len(levels))
	}
	switch first, last := levels[0], levels[len(levels)-1]; {
	case first.Grey != r.Bottom:
		return nil, fmt.Errorf("the ramp has no black: it starts at level %g; measure level %g too",
			first.Grey, r.Bottom)
	case !(last.Signal >= nearWhite):
		return nil, fmt.Errorf("the ramp has no white: it ends at level %g of %g; measure that too", last.Grey, r.Top)
	case last.Light <= max(first.Light, 0):
		return nil, fmt.Errorf("white, at %g, is no brighter than black, at %g; check the columns, and that level 0 is black",
			last.Light, first.Light)
	}
	return levels, nil
}

// Grade holds a ramp against the panel's tone curve. It needs no cell and no driver.
func (p Panel) Grade(r Ramp) (*Grade, error) {
	levels, err := r.levels()
	if err != nil {
		return nil, err
	}
	p.InNits, p.AmbientNits = r.InNits, cmp.Or(p.AmbientNits, r.AmbientNits)
	last := levels[len(levels)-1]
	g := &Grade{Tone: p.Tone.String(), Black: levels[0].Light, White: last.Light, InNits: r.InNits,
		WhiteEstimated: last.Signal < 1, Levels: levels, Merged: []float64{}, Reversed: []float64{}}
	goal, err := p.goal(g.Black, g.White)
	for pass := 0; g.WhiteEstimated && err == nil && pass < 20; pass++ {
		g.White = last.Light / goal.at(last.Signal)
		goal, err = p.goal(g.Black, g.White)
	}
	if err != nil {
		return nil, err
	}
	var fitted, wanted gammaFit
	for i := range levels {
		l := &levels[i]
		l.WantedLight = goal.at(l.Signal) * g.White
		l.DeltaL = greys.Lightness(l.Light/g.White) - greys.Lightness(l.WantedLight/g.White)
		if math.Abs(l.DeltaL) > g.MaxDeltaL {
			g.MaxDeltaL, g.WorstLevel = math.Abs(l.DeltaL), l.Grey
		}
		exponent := func(light float64, fit *gammaFit) *float64 {
			share := (light - g.Black) / (g.White - g.Black)
			fit.add(l.Signal, share)
			if share > 0 && l.Signal > 0 && l.Signal < 1 {
				return new(math.Log(share) / math.Log(l.Signal))
			}
			return nil
		}
		l.Gamma, l.WantedGamma = exponent(l.Light, &fitted), exponent(l.WantedLight, &wanted)
	}
	g.findDisorder(r)
	g.FittedGamma, g.WantedGamma = fitted.gamma(), wanted.gamma()
	if g.Black > 0 {
		g.Contrast = new(g.White / g.Black)
	}
	if p.Tone.IsDICOM() {
		g.respond(goal, r.Bottom, r.Top)
	}
	return g, nil
}

// respond works out the contrast response. Between readings it follows the ramp's own course in
// just noticeable differences, along which a good panel is straight.
func (g *Grade) respond(goal goal, bottom, top float64) {
	const steps = 17
	var signals, indices []float64
	for _, l := range g.Levels {
		signals, indices = append(signals, l.Signal), append(indices, dicomIndex(goal.nits(l.Light/g.White)))
	}
	if g.WhiteEstimated {
		signals, indices = append(signals, 1), append(indices, goal.toJND)
	}
	var measured interp.PiecewiseLinear
	_ = measured.Fit(signals, indices) // the signals rise strictly
	contrast := func(nits func(signal float64) float64, step float64) float64 {
		low, high := nits(step/steps), nits((step+1)/steps)
		return (high - low) / (high + low)
	}
	worst := 0.0
	for step := range steps {
		got := contrast(func(s float64) float64 { return dicomNits(measured.Predict(s)) }, float64(step))
		pct := (got/contrast(func(s float64) float64 { return goal.nits(goal.at(s)) }, float64(step)) - 1) * 100
		middle := bottom + (float64(step)+0.5)/steps*(top-bottom)
		g.ContrastResponse, worst = append(g.ContrastResponse, ContrastStep{middle, pct}), max(worst, math.Abs(pct))
	}
	g.MaxContrastErrorPct, g.JND, g.AmbientNits = &worst, []float64{goal.fromJND, goal.toJND}, &goal.ambientNits
}

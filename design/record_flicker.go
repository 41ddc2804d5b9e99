package design

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/flicker"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
)

// A FlickerSweep is flicker that was measured against VCOM, at one grey level or at several.
type FlickerSweep struct {
	Name     string // for messages
	Readings []FlickerReading
	// Top is the grey level of white. If it is 0, the levels are the driver's own.
	Top float64
	// OutputsV, if not nil, is what the panel got in place of the trial's design, from the highest down.
	OutputsV []float64
	// Driver places several levels between the pins, if the options have no panel.
	Driver *panel.Driver
	// KeepVCOMV, if not nil, is the VCOM that several levels move the centres to. Otherwise that is the best
	// VCOM of the level with the most voltage across the cell, so that the outputs near the rails move least.
	KeepVCOMV *float64
	// What the reader of the file has to say. Warnings become findings.
	Notes, Warnings []string
}

// A FlickerReading is one measurement.
type FlickerReading struct {
	Grey  *float64 // nil in a sweep that does not name its one level
	VCOMV float64
	// Flicker is an amplitude, such as per cent. For dB, give 10^(dB/20).
	Flicker float64
	Line    int // in the file, for messages; 0 if there is none
}

// Flicker is what sweeps have shown of a panel. It passes from step to step in the [History].
type Flicker struct {
	FlickerRound         // the latest
	VCOMV        float64 `json:"vcom_v"`
	// Centers leave no DC across the cell at VCOMV. They are nil until several levels have been swept.
	Centers []Center `json:"centers,omitempty"`
	// ExtrapolatedMV is the most that a centre was moved beyond the nearest measured level's shift.
	ExtrapolatedMV float64        `json:"extrapolated_mv"`
	Warnings       []string       `json:"warnings,omitempty"`
	Earlier        []FlickerRound `json:"earlier,omitempty"`
}

// A FlickerRound is the minima of one sweep, and the outputs that it was measured with, from the highest down.
type FlickerRound struct {
	OutputsV []float64      `json:"outputs_v"`
	Levels   []FlickerLevel `json:"levels"` // by rising grey level
}

// A FlickerLevel is the minimum at one grey level.
type FlickerLevel struct {
	Grey          *float64 `json:"grey"`
	BestVCOMV     float64  `json:"best_vcom_v"`
	UncertaintyMV float64  `json:"uncertainty_mv"`
	// ShiftMV is how far this level's centre must move: VCOM less BestVCOMV.
	ShiftMV float64 `json:"shift_mv"`
}

// A Center is the voltage midway between the two polarities, for one voltage across the cell.
type Center struct {
	CellV   float64 `json:"cell_v"`
	CenterV float64 `json:"center_v"`
}

// A FlickerReport says what the sweeps show of one design.
type FlickerReport struct {
	Flicker
	// MaxDCMV is the most DC that the nominal outputs leave across the cell: at any pin, or without Centers
	// at the level that was swept. It is nil if the design has no VCOM.
	MaxDCMV *float64 `json:"max_dc_mv"`
	// Repeated means that this step was given the latest sweep again, and did not apply it a second time.
	Repeated bool `json:"repeated,omitempty"`
}

const mostFlickerLevels, mostFlickerRounds, mostFlickerReadings = 256, 50, 10_000

func isVoltage(volts float64) bool { return math.Abs(volts) <= MaxVolts }

func (f *Flicker) validate() error {
	if len(f.Earlier) > mostFlickerRounds || len(f.Centers) > maxSavedList {
		return fmt.Errorf("more than %d flicker sweeps or %d centres, which is the limit",
			mostFlickerRounds, maxSavedList)
	}
	volts := []float64{f.VCOMV}
	for _, c := range f.Centers {
		volts = append(volts, c.CellV, c.CenterV)
	}
	whole := true
	for _, r := range f.rounds() {
		whole = whole && r.isWhole()
		volts = append(volts, r.OutputsV...)
		for _, l := range r.Levels {
			volts = append(volts, l.BestVCOMV)
		}
	}
	inRange := !slices.ContainsFunc(volts, func(v float64) bool { return !isVoltage(v) })
	if _, err := f.centerCurve(); err != nil || !whole || !inRange {
		return errors.New("the saved flicker sweep is damaged; delete the key flicker, and sweep again")
	}
	return nil
}

func (r FlickerRound) isWhole() bool {
	unnamed := slices.ContainsFunc(r.Levels, func(l FlickerLevel) bool { return l.Grey == nil })
	hasLevels := len(r.Levels) == 1 || len(r.Levels) > 1 && !unnamed
	return hasLevels && len(r.Levels) <= mostFlickerLevels && len(r.OutputsV) >= 2
}

// rounds returns all of them, the latest last. f may be nil.
func (f *Flicker) rounds() []FlickerRound {
	if f == nil {
		return nil
	}
	return append(slices.Clip(f.Earlier), f.FlickerRound)
}

// centerCurve returns nil if there are no centres. f may be nil.
func (f *Flicker) centerCurve() (*flicker.Curve, error) {
	if f == nil || len(f.Centers) == 0 {
		return nil, nil
	}
	var cellV, centersV []float64
	for _, c := range f.Centers {
		cellV, centersV = append(cellV, c.CellV), append(centersV, c.CenterV)
	}
	curve, err := flicker.NewCurve(cellV, centersV)
	if err != nil {
		return nil, fmt.Errorf("the centres of the flicker sweep are damaged: %w", err)
	}
	return curve, nil
}

func (f Flicker) clone() Flicker {
	f.FlickerRound = f.FlickerRound.clone()
	f.Centers, f.Warnings = slices.Clone(f.Centers), slices.Clone(f.Warnings)
	f.Earlier = slices.Clone(f.Earlier)
	for i, r := range f.Earlier {
		f.Earlier[i] = r.clone()
	}
	return f
}

func (r FlickerRound) clone() FlickerRound {
	r.OutputsV, r.Levels = slices.Clone(r.OutputsV), slices.Clone(r.Levels)
	for i, l := range r.Levels {
		r.Levels[i].Grey = num.Copy(l.Grey)
	}
	return r
}

// flicker returns nil if there is no history, or no sweep in it.
func (h *History) flicker() *Flicker { return num.Or(h, History{}).Flicker }

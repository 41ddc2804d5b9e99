package app

import (
	"github.com/tapgen/tapgen/internal/meter"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read"
)

// NewMeter returns the meter that the flags name, or nil if they name none. A front end calls it with
// the values that it was started with, and never with those of a page or a file.
func NewMeter(v project.Values) (*meter.Meter, error) {
	if !v.Explicit("meter") {
		return nil, nil
	}
	m, err := meter.New(v.Meter)
	if err != nil {
		return nil, err
	}
	if v.Settle != nil {
		m.Settle = v.Settle.Duration()
	}
	if v.MeterTimeout != nil {
		m.Timeout = v.MeterTimeout.Duration()
	}
	return m, nil
}

// ScaleOf returns the scale to measure on, for a value of the option levels.
func ScaleOf(levels read.Levels) meter.Scale {
	if levels == (read.Levels{}) {
		return meter.EightBits
	}
	return meter.Scale{Black: levels.Black, White: levels.White}
}

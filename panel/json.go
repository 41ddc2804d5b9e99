package panel

import (
	"encoding/json"
	"errors"
)

// This file lets a saved design keep its panel.

type storedCell struct {
	Volts []float64 `json:"volts"`
	Light []float64 `json:"light"`
}

// MarshalJSON writes the points that the cell was fitted to.
func (c Cell) MarshalJSON() ([]byte, error) {
	var s storedCell
	for _, p := range c.points {
		s.Volts, s.Light = append(s.Volts, p.Volts), append(s.Light, p.Light)
	}
	return json.Marshal(s)
}

// UnmarshalJSON fits the cell again.
func (c *Cell) UnmarshalJSON(data []byte) error {
	var s storedCell
	if err := json.Unmarshal(data, &s); err != nil || len(s.Volts) != len(s.Light) || c == nil {
		return errors.New("a cell needs two lists of numbers of one length, volts and light")
	}
	points := make([]Point, len(s.Volts))
	for i := range points {
		points[i] = Point{s.Volts[i], s.Light[i]}
	}
	fitted, err := FitCell(points)
	if err == nil {
		*c = *fitted
	}
	return err
}

// MarshalText is [Tone.String].
func (t Tone) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText is [ParseTone].
func (t *Tone) UnmarshalText(text []byte) error {
	parsed, err := ParseTone(string(text))
	if err == nil && t != nil {
		*t = parsed
	}
	return err
}

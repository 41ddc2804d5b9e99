package design

import (
	"errors"

	"github.com/tapgen/tapgen/internal/calc/sweeps"
	"github.com/tapgen/tapgen/panel"
)

// This file judges a ramp whose meter may have stored a lit patch as black.

func judgeMeterBlack(r panel.Ramp) (f findings) {
	if text, _ := sweeps.LostBlack(columnsOf(r)); text != "" {
		f.warn("meter-black", "In the ramp, %s.", text)
	}
	return f
}

// gradeWithTrueBlack refuses a ramp whose black is surely wrong, since tuning would make the panel undo that.
func gradeWithTrueBlack(p panel.Panel, r panel.Ramp) (*panel.Grade, error) {
	grade, err := p.Grade(r)
	if err != nil {
		return nil, err
	}
	if text, isSure := sweeps.LostBlack(columnsOf(r)); isSure {
		return nil, errors.New(text)
	}
	return grade, nil
}

package design

import (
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

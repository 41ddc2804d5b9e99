package panel

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/greys"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// This file treats a lot of panels as one, whose error is that of its worst unit.

// MaxUnits is the size of the largest lot.
const MaxUnits = 200

// A Unit is one panel of a lot. The units share the driver, and the voltages of black and white.
type Unit struct {
	Name string `json:"name"`
	Cell *Cell  `json:"cell"`
	// Measured is the ramp that the cell was learnt from, together with Earlier if the unit had been measured before.
	Measured Round  `json:"measured"`
	Earlier  *Round `json:"earlier,omitempty"`
}

// Lot returns the units, or nil if the panel is a single one.
func (p Panel) Lot() []Unit {
	if p.Learnt == nil {
		return nil
	}
	return p.Learnt.Units
}

// Each returns a panel for each unit of the lot. For a single panel, it returns just that one.
func (p Panel) Each() []Panel {
	if len(p.Lot()) == 0 {
		return []Panel{p}
	}
	var each []Panel
	for _, u := range p.Lot() {
		one := p
		one.Cell, one.InNits, one.Learnt = u.Cell, u.Measured.InNits, nil
		each = append(each, one)
	}
	return each
}

func (p Panel) validateLot() error {
	if len(p.Lot()) > MaxUnits {
		return fmt.Errorf("the lot has %d units; allowed: up to %d", len(p.Lot()), MaxUnits)
	}
	for _, u := range p.Lot() {
		if !u.Cell.fitted() || u.Cell.sign != p.Cell.sign {
			return errors.New("the lot is damaged: the unit " + show.Quote(u.Name) + " has no curve like the others")
		}
	}
	return nil
}

// Picture judges outputs, listed from the pin for the highest voltage down: two for each of
// the driver's reference pins. The targets are in the same order, or nil.
// For a lot, it is the picture of the worst unit.
func (p Panel) Picture(outputV, targetV []float64) (*Picture, error) {
	each, err := p.Pictures(outputV, targetV)
	if err != nil {
		return nil, err
	}
	return Worst(each), nil
}

// Worst returns the picture with the largest error, or nil if there is none. Its TargetsDeltaL is
// the largest of them all.
func Worst(pictures []*Picture) *Picture {
	if len(pictures) == 0 || slices.Contains(pictures, nil) {
		return nil
	}
	worst := *slices.MaxFunc(pictures, func(a, b *Picture) int { return cmp.Compare(a.MaxDeltaL, b.MaxDeltaL) })
	for _, other := range pictures {
		if num.Or(other.TargetsDeltaL, 0) > num.Or(worst.TargetsDeltaL, 0) {
			worst.TargetsDeltaL = other.TargetsDeltaL
		}
	}
	return &worst
}

// Pictures is like [Panel.Picture], but returns one for each of [Panel.Each].
func (p Panel) Pictures(outputV, targetV []float64) (pictures []*Picture, err error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	for _, one := range p.Each() {
		pic, err := one.picture(outputV, targetV)
		if err != nil {
			return nil, err
		}
		pictures = append(pictures, pic)
	}
	return pictures, nil
}

// A lot has a model for each of [Panel.Each].
type lot []*model

// lot settles the end points, as [Panel.model] does.
func (p Panel) lot(blackV, whiteV float64) (l lot, err error) {
	for _, one := range p.Each() {
		m, err := one.model(blackV, whiteV)
		if err != nil {
			return nil, err
		}
		l = append(l, m)
	}
	return l, nil
}

func (l lot) scale() *greys.Scale {
	var cells []greys.Cell
	for _, m := range l {
		cells = append(cells, greys.Cell{Light: m.Cell.Light, Wanted: m.wanted})
	}
	return greys.New(l[0].Driver.ladder(), l[0].blackV, l[0].whiteV, cells...)
}

// levels returns those of the worst unit.
func (l lot) levels(pinV []float64) (levels []Level, worst Level) {
	for _, m := range l {
		own, ownWorst := m.levels(pinV)
		if levels == nil || math.Abs(ownWorst.DeltaL) > math.Abs(worst.DeltaL) {
			levels, worst = own, ownWorst
		}
	}
	return levels, worst
}

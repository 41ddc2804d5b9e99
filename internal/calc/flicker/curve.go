package flicker

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/interp"
)

// A Curve is a voltage that follows the voltage across the cell. Between its points it is a cubic that
// never overshoots them, and beyond them a straight line.
type Curve struct {
	cellV, volts []float64
	between      interp.FritschButland
}

// NewCurve takes two or more points, by rising voltage across the cell.
func NewCurve(cellV, volts []float64) (*Curve, error) {
	if len(cellV) < 2 || len(cellV) != len(volts) {
		return nil, errors.New("a curve needs two points or more")
	}
	for i, v := range cellV[1:] {
		if !(v > cellV[i]) {
			return nil, errors.New("the voltages across the cell must rise")
		}
	}
	c := &Curve{cellV: cellV, volts: volts}
	return c, c.between.Fit(cellV, volts)
}

// At returns the value for a voltage across the cell.
func (c *Curve) At(cellV float64) float64 { return c.between.Predict(cellV) + c.Extrapolated(cellV) }

// Extrapolated returns what At adds to the nearer end point, or 0 between the points.
func (c *Curve) Extrapolated(cellV float64) float64 {
	last := len(c.cellV) - 1
	switch {
	case cellV < c.cellV[0]:
		return c.beyond(0, 1, cellV)
	case cellV > c.cellV[last]:
		return c.beyond(last, -1, cellV)
	}
	return 0
}

// beyond takes its slope over at least a quarter of the distance that it has to go, if the points reach so far.
// Two points that lie close together would magnify their noise.
func (c *Curve) beyond(end, inwards int, cellV float64) float64 {
	distance, farEnd := cellV-c.cellV[end], len(c.cellV)-1-end
	other := end + inwards
	for other != farEnd && math.Abs(c.cellV[other]-c.cellV[end]) < math.Abs(distance)/4 {
		other += inwards
	}
	return distance * (c.volts[other] - c.volts[end]) / (c.cellV[other] - c.cellV[end])
}

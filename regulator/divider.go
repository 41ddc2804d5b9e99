package regulator

import (
	"math"
	"slices"
)

// A Divider is three resistors from the supply to ground that make a DAC's two references:
// supply, top, REFH, middle, REFL, bottom, ground. A value of 0 is a wire.
type Divider struct{ TopOhm, MiddleOhm, BottomOhm float64 }

// The divider's current is kept far above that of the pins, yet low enough for small resistors.
const minDividerA, maxDividerA = 1e-3, 5e-3

// References returns what the divider gives with pinOhm between the two reference pins.
// Pins that draw nothing have an infinite pinOhm. Three wires give NaN.
func (d Divider) References(supplyV, pinOhm float64) (lowV, highV float64) {
	middle := parallel(d.MiddleOhm, pinOhm)
	amps := supplyV / (d.TopOhm + middle + d.BottomOhm)
	return amps * d.BottomOhm, amps * (d.BottomOhm + middle)
}

func parallel(a, b float64) float64 { return 1 / (1/a + 1/b) }

// FindDivider returns a divider of standard values that draws about 1 to 5 mA and whose
// references are near lowV and highV. It reports false if there is none, as for references
// beyond the supply.
func FindDivider(s Series, supplyV, lowV, highV, pinOhm float64) (Divider, bool) {
	return FindStiffDivider(s, supplyV, lowV, highV, pinOhm, pinOhm)
}

// FindStiffDivider is like FindDivider for pins that may have as little as leastOhm. It adds a quarter
// of what the references miss by then to what they miss by typically.
func FindStiffDivider(s Series, supplyV, lowV, highV, pinOhm, leastOhm float64) (Divider, bool) {
	if lowV < 0 || highV <= lowV || highV > supplyV {
		return Divider{}, false
	}
	values := append([]float64{0}, s.Values(0, math.Inf(1))...)
	around := func(ohm float64) []float64 {
		i, _ := slices.BinarySearch(values, ohm)
		return values[max(i-1, 0):min(i+1, len(values))]
	}
	best, bestMiss := Divider{}, math.Inf(1)
	for _, middle := range values[1:] {
		amps := (highV - lowV) / parallel(middle, pinOhm)
		if amps < minDividerA || amps > maxDividerA {
			continue
		}
		for _, top := range around((supplyV - highV) / amps) {
			for _, bottom := range around(lowV / amps) {
				d := Divider{top, middle, bottom}
				missAt := func(ohm float64) float64 {
					low, high := d.References(supplyV, ohm)
					return max(math.Abs(low-lowV), math.Abs(high-highV))
				}
				if miss := missAt(pinOhm) + missAt(leastOhm)/4; miss < bestMiss {
					best, bestMiss = d, miss
				}
			}
		}
	}
	return best, !math.IsInf(bestMiss, 1)
}

// Package thermal gives the dissipation of a chip of buffers and its junction temperature,
// by the formulas of ADD8708 Rev. 0, "Operating Temperature Range".
package thermal

// OutputW returns what one buffer dissipates. A positive current is sourced from the supply;
// a negative one is sunk to ground.
func OutputW(supplyV, outputV, currentMA float64) float64 {
	if currentMA < 0 {
		return outputV * -currentMA / 1e3
	}
	// A buffer asked for more than its supply sits at the rail; it does not cool the chip.
	return max(supplyV-outputV, 0) * currentMA / 1e3
}

// QuiescentW returns what the chip dissipates with no load.
func QuiescentW(supplyV, quiescentMA float64) float64 { return supplyV * quiescentMA / 1e3 }

// A Mounting is the thermal resistance of a package on its board, junction to ambient, in °C/W.
type Mounting float64

// JunctionC returns the junction temperature.
func (m Mounting) JunctionC(ambientC, powerW float64) float64 { return ambientC + float64(m)*powerW }

// MaxAmbientC returns the ambient at which the junction reaches limitC.
func (m Mounting) MaxAmbientC(limitC, powerW float64) float64 { return limitC - float64(m)*powerW }

// WorstMounting returns the largest thermal resistance that keeps the junction at limitC.
func WorstMounting(limitC, ambientC, powerW float64) Mounting {
	return Mounting((limitC - ambientC) / powerW)
}

package design

import (
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/num"
)

// judgeMeasurement credits a ramp to a design only if it was measured with that design's voltages.
// A limit that the ramp missed stays missed until another ramp, or tuning, shows otherwise.
func judgeMeasurement(r *Result, m Measurement) error {
	g, err := m.Grade()
	if err != nil {
		return err
	}
	r.Measured = &Measured{Measurement: m.clone(), MaxDeltaL: g.MaxDeltaL, OfThisDesign: r.gives(m.OutputsV)}
	var f findings
	switch {
	case r.Measured.OfThisDesign:
		for _, found := range g.Findings {
			f = append(f, Finding{found.Severity, found.Code, "Measured ramp: " + found.Message})
		}
		if m.Specs.DeltaL == nil && m.Specs.ContrastErrorPct == nil {
			f.warn("ramp-unjudged", "These voltages measured ΔL* %.2f, and no limit says whether that is good enough. "+
				"Tune the design, or give {spec-dl}.", g.MaxDeltaL)
		}
	case g.Holds:
		f.warn("ramp-outdated", "The ramp was measured at other voltages than this design gives, so it says nothing "+
			"of this design. Measure again, or tune from that ramp.")
	default:
		f.fail("ramp-outdated", "The last ramp missed a limit. It was measured at other voltages, and nothing shows "+
			"that this design meets the limit. Measure again, or tune from that ramp.")
	}
	r.add(f)
	return nil
}

// gives reports whether each output in use is less than a step from its voltage, from the highest down.
func (r *Result) gives(volts []float64) bool {
	return slices.EqualFunc(r.UsedOutputs(), volts, func(c Channel, v float64) bool {
		return math.Abs(c.OutputV-v)*1e3 < r.Chips[c.Chip].StepMV-dustMV
	})
}

func (m Measurement) clone() Measurement {
	m.OutputsV, m.ReaderWarnings = slices.Clone(m.OutputsV), slices.Clone(m.ReaderWarnings)
	m.Readings, m.Sent = slices.Clone(m.Readings), num.Copy(m.Sent)
	m.AmbientLightNits, m.WhiteNits, m.Specs = num.Copy(m.AmbientLightNits), num.Copy(m.WhiteNits), m.Specs.clone()
	m.Units = slices.Clone(m.Units)
	for i, u := range m.Units {
		m.Units[i].Readings, m.Units[i].ReaderWarnings = slices.Clone(u.Readings), slices.Clone(u.ReaderWarnings)
	}
	return m
}

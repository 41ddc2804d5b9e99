package design

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/flicker"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// aimDCV is tapgen's own aim, about one tap of the mask. No source gives a usual limit, so more is only a warning.
const aimDCV = 0.03

// judgeFlicker holds a design's VCOM and centres against what the sweeps found. known may be nil.
func judgeFlicker(r *Result, known *Flicker) error {
	if known == nil {
		return nil
	}
	if err := known.validate(); err != nil {
		return err
	}
	r.Flicker = &FlickerReport{Flicker: known.clone()}
	f := known.doubts()
	vcomV, hasVCOM := r.vcomOnPanel()
	if !hasVCOM {
		f.warn("flicker-offset", "The design has no VCOM, but the flicker sweep found %s. Give it with {vcom}.",
			show.Volts(known.VCOMV))
		r.add(f)
		return nil
	}
	r.creditVCOM(known.VCOMV)
	var outputsV []float64
	for _, c := range r.UsedOutputs() {
		outputsV = append(outputsV, c.OutputV)
	}
	dcV := toTenthMV(known.largestDC(outputsV, vcomV))
	r.Flicker.MaxDCMV = new(num.Millivolts(dcV))
	if dcV > aimDCV {
		f.warn("flicker-offset", "By the flicker sweep, this design leaves up to %.0f mV of DC across the cell; "+
			"the aim is %.0f mV. Its VCOM is %.3f V, and the sweep's is %.3f V. "+
			"Check {vcom}, {center} and the codes, or sweep again.", dcV*1e3, aimDCV*1e3, vcomV, known.VCOMV)
	}
	r.add(f)
	return nil
}

// creditVCOM names the sweep as the origin of a VCOM that it found.
func (r *Result) creditVCOM(foundV float64) {
	isFound := r.VCOM.TargetV != nil && *r.VCOM.TargetV == foundV
	for i, c := range r.Conditions {
		if c.Name == "vcom" && isFound {
			r.Conditions[i].Origin = "from the flicker sweep"
		}
	}
}

// vcomOnPanel returns what the part's first VCOM output gives, or else the target.
func (r *Result) vcomOnPanel() (volts float64, known bool) {
	vcom := num.Or(r.VCOM, VCOM{})
	if len(vcom.Outputs) > 0 {
		return vcom.Outputs[0].OutputV, true
	}
	return num.Or(vcom.TargetV, 0), vcom.TargetV != nil
}

// largestDC needs a valid record. After one level, it knows only how far all centres have moved together.
func (f *Flicker) largestDC(outputsV []float64, vcomV float64) float64 {
	if curve, _ := f.centerCurve(); curve != nil {
		return largestOffCurve(curve, outputsV, vcomV-f.VCOMV)
	}
	return math.Abs(stat.Mean(outputsV, nil) - stat.Mean(f.OutputsV, nil) - (vcomV - f.VCOMV))
}

// largestOffCurve returns how far the worst pair's centre is from the curve, once that is raised by a voltage.
func largestOffCurve(curve *flicker.Curve, outputsV []float64, raisedV float64) (worstV float64) {
	cellV, centersV := halves(outputsV, true)
	for i, v := range cellV {
		worstV = max(worstV, math.Abs(centersV[i]-curve.At(v)-raisedV))
	}
	return worstV
}

// doubts are about the sweep itself.
func (f *Flicker) doubts() (found findings) {
	for _, warning := range f.Warnings {
		found.warn("flicker-sweep", "%s", warning)
	}
	const mostUncertaintyMV = 10
	for _, l := range f.Levels {
		if l.UncertaintyMV > mostUncertaintyMV {
			found.warn("flicker-sweep", "Flicker sweep: %sthe minimum at %.3f V is uncertain by %.0f mV, "+
				"as the readings scatter. Sweep again, with finer steps around it.",
				l.prefix(), l.BestVCOMV, l.UncertaintyMV)
		}
	}
	if f.ExtrapolatedMV > aimDCV*1e3 {
		found.warn("flicker-sweep", "Beyond the grey levels of the flicker sweep, the centres' shift was "+
			"extrapolated by up to %.0f mV. To confirm it, sweep levels nearer to black and white too.",
			f.ExtrapolatedMV)
	}
	return found
}

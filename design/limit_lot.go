package design

import "github.com/tapgen/tapgen/internal/base/show"

// judgeOddUnit warns if one unit of several doubles the lot's error. That is more often a wrong ramp than a real panel.
func judgeOddUnit(r *Result) (f findings) {
	const fewestUnits, visibleDeltaL = 4, 1
	if r.Lot == nil || r.Lot.Costliest == nil || len(r.Lot.Units) < fewestUnits {
		return nil
	}
	with, without := r.Picture.MaxDeltaL, r.Lot.Costliest.WithoutDeltaL
	if with > 2*without && with-without > visibleDeltaL {
		f.warn("odd-unit", "%s alone raises the lot's ΔL* from %.2f to %.2f. Check that it is the same type of panel, "+
			"and was measured with the same design.", show.Text(r.Lot.Costliest.Name), without, with)
	}
	return f
}

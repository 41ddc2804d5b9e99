package design

func (j *job) judgeTrim(t *TrimReport) (f findings) {
	low, typical, high := t.Spread[0], t.Spread[1], t.Spread[2]
	if !t.Reached {
		f.fail("trim", "The best resistors that were found leave %.1f mV; the aim is %g mV. "+
			"Widen {within}, try a finer {series}, or order a new mask. No resistor moves a tap at either end of the string.",
			typical.MaxErrorMV, t.WithinMV)
	} else if worst := max(low.MaxErrorMV, high.MaxErrorMV); worst > t.WithinMV {
		f.warn("trim-spread", "If the string is %g %% off, the error grows to %.1f mV; the aim is %g mV. "+
			"Measure the string of the lot before you fit resistors.",
			stringSpread*100, worst, t.WithinMV)
	}
	if limit := *j.Part.Mask.MaxLoadMA.Value; typical.LoadMA <= limit && low.LoadMA > limit {
		f.warn("trim-spread", "If the string is %g %% low, the regulator's load is %.2f mA; the limit is %g mA. "+
			"Ask for a smaller change.", stringSpread*100, low.LoadMA, limit)
	}
	return f
}

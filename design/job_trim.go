package design

import (
	"cmp"
	"math"

	"github.com/tapgen/tapgen/internal/calc/network"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/regulator"
)

const (
	defaultWithinMV = 10
	stringSpread    = 0.2 // an assumption: only a typical resistance is published
)

// Trim finds few external resistors that bring a mask that is already made near new targets.
// Resistors that the settings already have are replaced.
func Trim(o Options, mask Settings, t Table, trim TrimOptions) (*Result, error) {
	series, err := regulator.ParseSeries(cmp.Or(trim.Series, string(regulator.E96)))
	if err := cmp.Or(err, option.Named("within").CheckRange(trim.WithinMV)); err != nil {
		return nil, err
	}
	mask.Resistors, o.History = []Resistor{}, o.History.Without(AboutResistors)
	j, s, seatings, err := prepare(o, mask, []Table{t})
	if err != nil {
		return nil, err
	}
	report := &TrimReport{WithinMV: num.Or(trim.WithinMV, defaultWithinMV), Series: string(series)}
	vregV := s.refs[0].HighV
	baseLoadMA := num.Or(j.RegLoadMA, j.stringMA(vregV))
	goal := network.Goal{
		WithinV: report.WithinMV / 1e3, Values: series.Values(10, 1e7),
		MaxExtraA: max(*j.Part.Mask.MaxLoadMA.Value-baseLoadMA, 0) / 1e3,
	}
	for seat, target := range seatings[0] {
		want := network.Want{}
		want.MinV, want.MaxV = j.swing(j.pins[seat])
		if target != nil {
			want.Volts, want.Used = target.Volts, true
		}
		goal.Wants = append(goal.Wants, want)
	}
	worstMV := func(volts []float64) (worst float64) {
		for seat, target := range seatings[0] {
			if target != nil {
				worst = max(worst, math.Abs(num.Millivolts(volts[seat]-target.Volts)))
			}
		}
		return worst
	}
	untrimmed, _ := j.outputVolts(s, 1)
	report.UntrimmedErrorMV = worstMV(untrimmed)
	for _, l := range j.network(s, 1).Trim(goal) {
		to := ToGround
		if l.ToTop {
			to = ToVREG
		}
		s.resistors = append(s.resistors, Resistor{inputPin(j.pins[l.Tap].Name), to, l.Ohm})
	}
	for _, scale := range []float64{1 - stringSpread, 1, 1 + stringSpread} {
		volts, extraMA := j.outputVolts(s, scale)
		report.Spread = append(report.Spread, StringCase{num.Tidy(*j.Part.Mask.StringOhm.Value * scale), worstMV(volts),
			num.Tidy(baseLoadMA + extraMA)})
	}
	r, err := j.evaluateGiven(s, mask, []Table{t}, seatings)
	if err != nil {
		return nil, err
	}
	report.Reached, r.Trim = *r.MaxErrorMV <= report.WithinMV, report
	r.keep(AboutResistors, j.judgeTrim(report))
	return r, nil
}

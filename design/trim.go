package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/network"
	"github.com/tapgen/tapgen/internal/show"
	"github.com/tapgen/tapgen/regulator"
)

// A Rail is where an external resistor leads.
type Rail string

// The two ends of the string.
const (
	ToVREG   Rail = "VREG"
	ToGround Rail = "GND"
)

// A Resistor runs from a buffer's input pin to a rail.
type Resistor struct {
	Pin string  `json:"pin"` // VIN9 is the input of VOUT9
	To  Rail    `json:"to"`
	Ohm float64 `json:"ohm"`
}

// TrimOptions say what Trim aims for. The zero value is 10 mV with E96 resistors.
type TrimOptions struct {
	WithinMV *float64
	Series   string
}

// A TrimReport says how well the resistors do.
type TrimReport struct {
	WithinMV         float64 `json:"within_mv"`
	Reached          bool    `json:"reached"`
	Series           string  `json:"series"`
	UntrimmedErrorMV float64 `json:"untrimmed_max_error_mv"`
	// Spread is the outcome with the string at its typical resistance and 20 % to either side.
	Spread []StringCase `json:"spread"`
}

// A StringCase is the trimmed mask at one resistance of the string.
type StringCase struct {
	StringOhm  float64 `json:"string_ohm"`
	MaxErrorMV float64 `json:"max_error_mv"`
	LoadMA     float64 `json:"load_ma"`
}

const (
	defaultWithinMV = 10
	stringSpread    = 0.2 // an assumption: only a typical resistance is published
)

// InputPin returns the name of the pin that leads to the channel's tap on a mask part.
func (c Channel) InputPin() string { return inputPin(c.Pin) }

func inputPin(output string) string {
	if strings.Contains(output, "OUT") {
		return strings.Replace(output, "OUT", "IN", 1)
	}
	return output + "_IN"
}

// Trim finds few external resistors that bring a mask that is already made near new targets.
// Resistors that the settings already have are replaced.
func Trim(o Options, mask Settings, t Table, trim TrimOptions) (*Result, error) {
	series, err := regulator.ParseSeries(cmp.Or(trim.Series, string(regulator.E96)))
	if err := cmp.Or(err, number{"within", "mV", &trim.WithinMV, 0.001, 1e4, anyPart}.check()); err != nil {
		return nil, err
	}
	mask.Resistors = []Resistor{}
	j, s, seatings, err := prepare(o, mask, []Table{t})
	if err != nil {
		return nil, err
	}
	report := &TrimReport{WithinMV: or(trim.WithinMV, defaultWithinMV), Series: string(series)}
	vregV := s.refs[0].HighV
	baseLoadMA := or(j.RegLoadMA, j.stringMA(vregV))
	goal := network.Goal{
		WithinV: report.WithinMV / 1e3, Values: series.Values(10, 1e7),
		MaxExtraA: max(*j.Part.Mask.MaxLoadMA.Value-baseLoadMA, 0) / 1e3,
	}
	for seat, target := range seatings[0] {
		want := network.Want{}
		if want.MinV, want.MaxV = j.swing(j.pins[seat]); target != nil {
			want.Volts, want.Used = target.Volts, true
		}
		goal.Wants = append(goal.Wants, want)
	}
	worstMV := func(volts []float64) (worst float64) {
		for seat, target := range seatings[0] {
			if target != nil {
				worst = max(worst, math.Abs(millivolts(volts[seat]-target.Volts)))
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
		report.Spread = append(report.Spread, StringCase{tidy(*j.Part.Mask.StringOhm.Value * scale), worstMV(volts), tidy(baseLoadMA + extraMA)})
	}
	r, err := j.evaluateGiven(s, mask, []Table{t}, seatings)
	if err != nil {
		return nil, err
	}
	report.Reached, r.Trim = *r.MaxErrorMV <= report.WithinMV, report
	r.add(j.judgeTrim(report))
	return r, nil
}

func (j *job) judgeTrim(t *TrimReport) (f findings) {
	low, typical, high := t.Spread[0], t.Spread[1], t.Spread[2]
	if !t.Reached {
		f.fail("trim", "The nearest that was found leaves %.1f mV; the aim is %g mV. Widen --within, try a finer --series, or order a new mask. No resistor moves a tap at either end of the string.",
			typical.MaxErrorMV, t.WithinMV)
	} else if worst := max(low.MaxErrorMV, high.MaxErrorMV); worst > t.WithinMV {
		f.warn("trim-spread", "If the string is %g %% off, the error grows to %.1f mV; the aim is %g mV. Measure the string of the lot before you fit resistors.",
			stringSpread*100, worst, t.WithinMV)
	}
	if limit := *j.Part.Mask.MaxLoadMA.Value; typical.LoadMA <= limit && low.LoadMA > limit {
		f.warn("trim-spread", "If the string is %g %% low, the regulator's load is %.2f mA; the limit is %g mA. Ask for a smaller change.", stringSpread*100, low.LoadMA, limit)
	}
	return f
}

func (j *job) resistorSeat(r Resistor) int {
	for seat, pin := range j.pins {
		if samePin(inputPin(pin.Name), r.Pin) {
			return seat
		}
	}
	return -1
}

func (j *job) checkResistors(s state, name string) error {
	if j.Part.Mask == nil {
		return fmt.Errorf("%sthe %s is programmable and has no string to trim; solve it again with the new targets", where(name, 0), title(j.Part))
	}
	if slices.Contains(s.outputs, nil) {
		return fmt.Errorf("%sresistors act on the whole string, so all %d taps are needed", where(name, 0), len(j.pins))
	}
	for _, r := range s.resistors {
		if j.resistorSeat(r) < 0 || r.To != ToVREG && r.To != ToGround || !(r.Ohm >= 0) {
			return fmt.Errorf("%sa resistor of %g Ω from %s to %s; allowed: 0 Ω or more from an input pin to VREG or GND",
				where(name, 0), r.Ohm, show.Quote(r.Pin), show.Quote(string(r.To)))
		}
	}
	return nil
}

func (j *job) network(s state, stringScale float64) network.String {
	m := j.Part.Mask
	n := network.String{TopV: s.refs[0].HighV, Ohm: *m.StringOhm.Value * stringScale, PinOhm: *m.PinOhm.Value}
	for _, o := range s.outputs {
		n.Taps = append(n.Taps, float64(o.Code)/float64(j.ladder.Steps))
	}
	return n
}

// outputVolts returns the nominal output of each seat, and what the regulator gives beyond the
// current of a typical string alone.
func (j *job) outputVolts(s state, stringScale float64) (volts []float64, extraLoadMA float64) {
	if s.resistors == nil {
		volts = make([]float64, len(s.outputs))
		for seat, o := range s.outputs {
			if o != nil {
				volts[seat] = j.ladder.Volts(s.refs[seat/len(j.pins)], o.Code)
			}
		}
		return volts, 0
	}
	var links []network.Link
	for _, r := range s.resistors {
		links = append(links, network.Link{Tap: j.resistorSeat(r), ToTop: r.To == ToVREG, Ohm: r.Ohm})
	}
	volts, amps := j.network(s, stringScale).Solve(links)
	for i := range volts {
		volts[i] = tidy(volts[i])
	}
	return volts, amps*1e3 - j.stringMA(s.refs[0].HighV)
}

package design

import (
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/network"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// This file moves the spare outputs of a mask to where their bias currents bend the curve least.

const (
	// lightLoadMA is the most that may leave a strong buffer. On the ADD8708 that costs 0.25 mV.
	lightLoadMA = 1
	// worthwhileMV is the least gain in typical bias error that is worth other pins.
	worthwhileMV = 2
)

// biasTerm returns the name of the part's error that spares add to, or "".
func (j *job) biasTerm() string {
	if i := slices.IndexFunc(j.Part.Errors, func(e part.ErrorTerm) bool { return e.Kind == part.BiasMicroamps }); i >= 0 {
		return j.Part.Errors[i].Name
	}
	return ""
}

// wantsQuietSpares is the default for the optimised gamma curve.
func (j *job) wantsQuietSpares() bool {
	byDefault := j.Spares == "" && j.Objective == BestPicture
	return j.biasTerm() != "" && (j.Spares == QuietSpares || byDefault)
}

// quietest returns the best placement for the taps that were found, and the share of the bias
// error that it leaves.
func (j *job) quietest(s state, t Table, seats seating) (network.Placement, float64) {
	if j.biasTerm() == "" || !slices.Contains(seats, nil) || upsideDown([]seating{seats}) {
		return network.Placement{}, 1
	}
	var now network.Placement
	var buffers []network.Buffer
	var uses []network.Use
	stepV, pinsAreFixed := j.ladder.StepV(s.refs[0]), j.board != nil || j.pinNames(t) == len(t.Targets)
	for seat, pin := range j.pins {
		minV, maxV := j.swing(pin)
		buffers = append(buffers, network.Buffer{MinTap: int(math.Ceil(num.Tidy(minV / stepV))),
			MaxTap: min(int(num.Tidy(maxV/stepV)), j.ladder.MaxCode)})
		now.Taps = append(now.Taps, s.outputs[seat].Code)
	}
	ohm := func(seat int) float64 { return num.Or(j.pins[seat].Group.LoadOhm.Worst(), 0) }
	for seat, target := range seats {
		if target == nil {
			continue
		}
		// Of unknown loads, those at the ends count as heavy: they carry the driver's whole ladder.
		u, lightLoad := network.Use{Tap: now.Taps[seat]}, len(uses) > 0 && len(uses) < len(t.Targets)-1
		if target.CurrentMA != nil {
			lightLoad = math.Abs(*target.CurrentMA) <= lightLoadMA
		}
		for other, b := range buffers {
			reaches := u.Tap >= b.MinTap && u.Tap <= b.MaxTap
			strongEnough := lightLoad || ohm(other) <= ohm(seat)
			mayMove := !pinsAreFixed && reaches && strongEnough
			u.May = append(u.May, other == seat || mayMove)
		}
		uses, now.Seats = append(uses, u), append(now.Seats, seat)
	}
	best, before := network.Quietest(buffers, uses, j.ladder.Steps, now), now.WorstSag(j.ladder.Steps)
	if before == 0 {
		return now, 1
	}
	return best, best.WorstSag(j.ladder.Steps) / before
}

func (j *job) quietGain(r *Result, share float64) *QuietGain {
	for _, t := range r.Accuracy.Terms {
		if t.Name == j.biasTerm() && num.Or(t.TypicalMV, 0)*(1-share) >= worthwhileMV {
			return &QuietGain{*t.TypicalMV, *t.TypicalMV * share}
		}
	}
	return nil
}

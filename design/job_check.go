package design

import (
	"fmt"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/num"
)

// Check judges settings and changes none. With tables, it adds their errors and how far the
// settings are from the optimum.
func Check(o Options, given Settings, tables ...Table) (*Result, error) {
	j, s, seatings, err := prepare(o, given, tables)
	if err != nil {
		return nil, err
	}
	var optimum *Optimum
	forGamma := j.Objective == BestPicture
	hasOptimum := len(tables) > 0 && s.resistors == nil // no search places resistors
	s.given = forGamma
	if hasOptimum && !forGamma {
		if optimum, err = j.optimum(s, seatings); err != nil {
			return nil, err
		}
		s.given = !optimum.Reached
	}
	r, err := j.evaluateGiven(s, given, tables, seatings)
	if err != nil {
		return nil, err
	}
	r.Optimum = optimum
	hasOnePanel := r.Picture != nil && len(tables) == 1
	if hasOptimum && forGamma && hasOnePanel {
		r.Optimum, err = j.pictureOptimum(r, tables)
		r.add(judgeAgainstBest(r))
	}
	return r, err
}

// prepare seats the settings and the targets.
func prepare(o Options, given Settings, tables []Table) (j *job, s state, seatings []seating, err error) {
	own := Table{Name: given.Name, SupplyV: given.SupplyV}
	// ParseSaved gives the options and the settings one pointer. Another one is the caller's own supply.
	supplyIsSaved := given.SupplyFrom != "" && o.SupplyV == given.SupplyV
	if given.SupplyFrom == Default && num.Or(given.SupplyV, 0) == defaultSupplyV {
		own.SupplyV = nil
		if supplyIsSaved {
			o.SupplyV = nil
		}
	}
	if j, err = newJob(o, tables, own); err != nil {
		return nil, s, nil, err
	}
	j.checks = true
	if supplyIsSaved && given.SupplyFrom == FromFile {
		j.SupplyV, j.supplyFrom = nil, FromFile
	}
	if s, err = j.seatSettings(given); err != nil {
		return nil, s, nil, err
	}
	if given.References == nil { // then the options only say what the settings have, and the optimum may differ
		j.bounds = Options{}
	}
	if len(tables) > 0 {
		seatings, err = j.match(s, tables)
	}
	return j, s, seatings, err
}

func (j *job) evaluateGiven(s state, given Settings, tables []Table, seatings []seating) (*Result, error) {
	r, err := j.evaluateAll(s, tables, seatings)
	if err != nil {
		return nil, err
	}
	r.Source, r.Checked, r.InputNotes = given.Name, true, append(r.InputNotes, given.Notes...)
	r.add(j.judgeCodesSupply(r, given))
	r.keep(AboutSettings, j.judgeFile(r, given))
	j.hintUnused(r)
	r.keep(AboutSettings, inputWarnings(given.Warnings))
	return r, nil
}

func (j *job) optimum(s state, seatings []seating) (*Optimum, error) {
	for chip := range s.refs {
		if !slices.ContainsFunc(seatings[0][chip*len(j.pins):(chip+1)*len(j.pins)],
			func(t *Target) bool { return t != nil }) {
			return nil, fmt.Errorf("no target belongs to chip %d; give targets for both chips", chip)
		}
	}
	ranked, err := j.search(seatings, 0)
	if err != nil {
		return nil, err
	}
	best, same, worst := &Optimum{}, true, 0.0
	for chip, settings := range ranked {
		a, ref := settings[0], s.refs[chip]
		best.Chips, best.MaxErrorMV = append(best.Chips, a), max(best.MaxErrorMV, a.MaxErrorMV)
		same = same && a.RefHV == ref.HighV && a.RefLV == ref.LowV
		for pin, code := range a.Codes {
			seat := chip*len(j.pins) + pin
			if seatings[0][seat] == nil {
				continue
			}
			if s.outputs[seat].Code != code {
				best.CodesDiffer++
			}
			for _, targets := range seatings {
				worst = max(worst, math.Abs(num.Millivolts(j.ladder.Volts(ref, s.outputs[seat].Code)-targets[seat].Volts)))
			}
		}
	}
	best.GapMV, best.Reached = num.Tidy(worst-best.MaxErrorMV), same && best.CodesDiffer == 0
	return best, nil
}

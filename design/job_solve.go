package design

import (
	"cmp"
	"errors"

	"github.com/tapgen/tapgen/internal/calc/network"
	"github.com/tapgen/tapgen/tap"
)

// Solve returns the best design for a panel. Given several tables, it returns the one design
// that serves them all best, and what sharing costs each of them.
//
// With Options.Panel and no table, or with the objective [BestPicture], it returns the design
// with the least worst lightness error. Its targets are then its own outputs.
func Solve(o Options, tables ...Table) (*Result, error) {
	o.History = o.History.Without(AboutSettings, AboutResistors)
	r, err := bestDesign(o, tables)
	if err != nil {
		return nil, err
	}
	r.ToleranceCost = toleranceCost(r, o, tables)
	return r, nil
}

func bestDesign(o Options, tables []Table) (*Result, error) {
	if o.Objective == BestPicture || len(tables) == 0 && o.Panel != nil {
		return solvePicture(o, tables, nil)
	}
	if len(tables) == 0 {
		return nil, errors.New("no table of targets")
	}
	j, err := newJob(o, tables)
	if err != nil {
		return nil, err
	}
	seatings, err := j.place(tables)
	if err != nil {
		return nil, err
	}
	r, err := j.solve(tables, seatings)
	if err == nil && j.Part.Mask != nil {
		r.PlainRounding = j.plainRounding(seatings)
	}
	return r, err
}

func (j *job) solve(tables []Table, seatings []seating) (*Result, error) {
	s, runnersUp, err := j.best(seatings)
	if err != nil {
		return nil, err
	}
	var quiet network.Placement
	gain := 1.0
	if j.Spares != EvenSpares {
		quiet, gain = j.quietest(s, tables[0], seatings[0])
	}
	if j.wantsQuietSpares() && gain < 1 {
		seatings = seatAll(tables, quiet.Seats, len(s.outputs))
		if runnersUp != nil { // on the same pins
			if _, runnersUp, err = j.best(seatings); err != nil {
				return nil, err
			}
		}
		for seat, code := range quiet.Taps {
			s.outputs[seat].Code = code
		}
	}
	r, err := j.evaluateAll(s, tables, seatings)
	if err != nil {
		return nil, err
	}
	r.Alternatives = runnersUp
	if !j.wantsQuietSpares() {
		r.Quiet = j.quietGain(r, gain)
	}
	return r, nil
}

// best searches each chip, and gives VCOM its codes.
func (j *job) best(seatings []seating) (s state, runnersUp []Alternative, err error) {
	ranked, err := j.search(seatings, j.Alternatives)
	if err != nil {
		return s, nil, err
	}
	for _, chip := range ranked {
		s.refs = append(s.refs, tap.Reference{LowV: chip[0].RefLV, HighV: chip[0].RefHV})
		for _, code := range chip[0].Codes {
			s.outputs = append(s.outputs, &Setting{Code: code})
		}
		runnersUp = append(runnersUp, chip[1:]...)
	}
	if j.vcomV != nil && j.Part.VCOM != nil {
		for _, pin := range j.Part.VCOM.Pins {
			s.vcom = append(s.vcom, Setting{Pin: pin, Code: j.ladder.Nearest(s.refs[0], *cmp.Or(j.ownVCOM(pin), j.vcomV))})
		}
	}
	return s, runnersUp, nil
}

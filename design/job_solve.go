package design

import (
	"errors"

	"github.com/tapgen/tapgen/tap"
)

// Solve returns the best design for a panel. Given several tables, it returns the one design
// that serves them all best, and what sharing costs each of them.
func Solve(o Options, tables ...Table) (*Result, error) {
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
	ranked, err := j.search(seatings, j.Alternatives)
	if err != nil {
		return nil, err
	}
	var s state
	var runnersUp []Alternative
	for _, chip := range ranked {
		s.refs = append(s.refs, tap.Reference{LowV: chip[0].RefLV, HighV: chip[0].RefHV})
		for _, code := range chip[0].Codes {
			s.outputs = append(s.outputs, &Setting{Code: code})
		}
		runnersUp = append(runnersUp, chip[1:]...)
	}
	if j.vcomV != nil && j.Part.VCOM != nil {
		for _, pin := range j.Part.VCOM.Pins {
			s.vcom = append(s.vcom, Setting{Pin: pin, Code: j.ladder.Nearest(s.refs[0], *j.vcomV)})
		}
	}
	r, err := j.evaluateAll(s, tables, seatings)
	if err != nil {
		return nil, err
	}
	r.Alternatives = runnersUp
	if j.Part.Mask != nil {
		r.PlainRounding = j.plainRounding(seatings)
	}
	return r, nil
}

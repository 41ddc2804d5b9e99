// Package sweeps finds the sweeps in a log of readings, and tells whether they agree.
// The constants of each file give the rules.
package sweeps

import "slices"

// A Sweep is one pass over the grey scale: the places of its readings in the log.
type Sweep []int

// Split takes the levels in the order of the log. There is always one sweep at least. Where the log
// turns at black or white, one reading may belong to two sweeps.
func Split(levels []float64) []Sweep {
	if len(levels) == 0 {
		return []Sweep{nil}
	}
	l := log{levels, slices.Min(levels), slices.Max(levels)}
	var all []Sweep
	for _, s := range l.joined(l.pieces()) {
		sweep := make(Sweep, 0, s.to-s.from)
		for i := s.from; i < s.to; i++ {
			sweep = append(sweep, i)
		}
		all = append(all, sweep)
	}
	if len(all) == 1 {
		return l.interleaved(all[0])
	}
	return all
}

// A log's ends are its lowest and highest level. Tools read those at any time, so only the levels
// between them show where a sweep begins.
type log struct {
	levels       []float64
	black, white float64
}

// A span is the readings from one place up to another.
type span struct{ from, to int }

func (l log) isEnd(level float64) bool { return level == l.black || level == l.white }

// A pass is what has been seen of the sweep that is being followed.
type pass struct {
	seen        map[float64]bool
	first, last int // the places of its first and last level between the ends, or -1
	rose, fell  bool
}

func newPass() *pass { return &pass{seen: map[float64]bool{}, first: -1, last: -1} }

func (p *pass) add(l log, i int) {
	if p.first < 0 {
		p.first, p.last = i, i
	}
	p.rose = p.rose || l.levels[i] > l.levels[p.last]
	p.fell = p.fell || l.levels[i] < l.levels[p.last]
	p.seen[l.levels[i]], p.last = true, i
}

// endsBefore reports whether reading i, which lies between the ends, belongs to another sweep.
func (p *pass) endsBefore(l log, i int) bool {
	if p.first < 0 || l.levels[i] == l.levels[i-1] {
		return false
	}
	from, to := l.levels[p.first], l.levels[p.last]
	crossedTheScale := p.rose != p.fell && max(from, to)-min(from, to) > (l.white-l.black)/2
	return p.seen[l.levels[i]] || crossedTheScale && l.isEnd(l.levels[i-1])
}

// pieces cuts the log wherever a sweep may begin.
func (l log) pieces() (pieces []span) {
	from, p := 0, newPass()
	for i, level := range l.levels {
		if l.isEnd(level) {
			continue
		}
		if p.endsBefore(l, i) {
			cut := l.cut(from, p, i)
			pieces = append(pieces, span{from, cut})
			from, p = cut, newPass()
		}
		p.add(l, i)
	}
	return append(pieces, span{from, len(l.levels)})
}

// cut shares out the readings of black and white that lie between a pass and reading next.
func (l log) cut(from int, p *pass, next int) int {
	start := p.last + 1
	head, between := l.levels[from:p.first], l.levels[start:next]
	kept := len(between) / 2 // the log turns here
	if rest := len(between) - len(head); rest >= 0 && slices.Equal(between[rest:], head) {
		kept = rest // the next sweep begins as this one did
	}
	for _, end := range []float64{l.black, l.white} {
		reachesEnd := len(between) > 0 && between[0] == end
		if reachesEnd && !slices.Contains(l.levels[from:start], end) && !l.startsAgain(p, end) {
			kept = max(kept, 1)
		}
	}
	return start + kept
}

// startsAgain reports whether an end lies behind a pass, so that it cannot be the pass's last reading.
func (l log) startsAgain(p *pass, end float64) bool {
	if p.rose == p.fell {
		return false
	}
	return p.rose == (end == l.black)
}

// joined gives a piece that is no sweep, such as a level that was read again, to the sweep before it.
func (l log) joined(pieces []span) []span {
	all := pieces[:1]
	before := l.set(pieces[0])
	for _, piece := range pieces[1:] {
		levels := l.set(piece)
		if turn := l.levels[piece.from-1]; l.isEnd(turn) && !levels[turn] && !l.isEnd(l.levels[piece.from]) {
			piece.from--
			levels[turn] = true
		}
		if l.isSweep(piece, levels, before) {
			all, before = append(all, piece), levels
			continue
		}
		all[len(all)-1].to = piece.to
		for level := range levels {
			before[level] = true
		}
	}
	return all
}

// isSweep takes a piece with both ends, or one that was broken off: it starts at an end, and repeats levels.
func (l log) isSweep(piece span, levels, before map[float64]bool) bool {
	repeated := 0
	for level := range levels {
		if before[level] && !l.isEnd(level) {
			repeated++
		}
	}
	whole := levels[l.black] && levels[l.white]
	brokenOff := l.isEnd(l.levels[piece.from]) && repeated >= 2
	return whole || brokenOff
}

func (l log) set(s span) map[float64]bool {
	levels := map[float64]bool{}
	for _, level := range l.levels[s.from:s.to] {
		levels[level] = true
	}
	return levels
}

// interleaved takes a log that is sorted by level apart, if each level was read equally often.
func (l log) interleaved(whole Sweep) []Sweep {
	var all []Sweep
	counts := map[float64]int{}
	for i, level := range l.levels {
		if counts[level] == len(all) {
			all = append(all, nil)
		}
		all[counts[level]] = append(all[counts[level]], i)
		counts[level]++
	}
	if len(all[0]) != len(all[len(all)-1]) {
		return []Sweep{whole}
	}
	return all
}

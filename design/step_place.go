package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/part"
)

// A seat is an output's place in Result.Channels: chip × pins + pin.

// A seating gives the target of each seat, or nil for a spare.
type seating []*Target

// A capacityError says that a part has too few outputs. Compare reports it and goes on.
type capacityError struct{ error }

func (j *job) chipsFor(count int, name string, line int) (int, error) {
	most := len(j.pins) * j.Part.MaxChips()
	if count <= most {
		return (count + len(j.pins) - 1) / len(j.pins), nil
	}
	serves := "the " + title(j.Part) + " serves"
	if j.Part.MaxChips() > 1 {
		serves = "two " + title(j.Part) + ", all that one bus can hold, serve"
	}
	return 0, capacityError{fmt.Errorf("%s%d channels, but %s at most %d", where(name, line), count, serves, most)}
}

var pinSpelling = strings.NewReplacer(" ", "", "_", "")

func samePin(a, b string) bool {
	return strings.EqualFold(pinSpelling.Replace(a), pinSpelling.Replace(b))
}

// pinIndex returns the output that a label names, or -1.
func (j *job) pinIndex(label string) int {
	return slices.IndexFunc(j.pins, func(p part.Pin) bool { return samePin(p.Name, label) })
}

// pin returns a channel's output.
func (j *job) pin(c Channel) part.Pin { return j.pins[exactPin(j.pins, c.Pin)] }

func exactPin(pins []part.Pin, name string) int {
	return slices.IndexFunc(pins, func(p part.Pin) bool { return p.Name == name })
}

// pinNames counts the labels that are the part's own pin names.
func (j *job) pinNames(t Table) (count int) {
	for _, target := range t.Targets {
		if !j.IgnorePinNames && j.pinIndex(target.Label) >= 0 {
			count++
		}
	}
	return count
}

// falling returns the targets from the highest voltage down.
func falling(t Table) []Target {
	targets := slices.Clone(t.Targets)
	if up, _ := t.rises(); up {
		slices.Reverse(targets)
	}
	return targets
}

// seatsByName returns the seats that a table's labels name, from the highest voltage down, or
// nil unless they are all pin names.
func (j *job) seatsByName(t Table) ([]int, error) {
	if j.pinNames(t) < len(t.Targets) {
		return nil, nil
	}
	var seats []int
	for _, target := range falling(t) {
		seats = append(seats, j.pinIndex(target.Label))
	}
	for i := 1; i < len(seats); i++ {
		if seats[i] == seats[i-1] || cmp.Less(seats[i-1], seats[i]) != cmp.Less(seats[0], seats[1]) {
			target := falling(t)[i]
			return nil, fmt.Errorf("%s%s is repeated or out of the order of the pins; allowed: "+
				"each pin once, all rising or all falling",
				where(t.Name, target.Line), target)
		}
	}
	return seats, nil
}

// seatsByVoltage places falling voltages, one row for each table. Two chips take half each. On
// a chip the upper half goes from the top pin down and the lower half from the bottom pin up;
// the boundary moves if that leaves less voltage outside the pins' ranges.
func (j *job) seatsByVoltage(volts [][]float64, chips int) []int {
	var seats []int
	for chip := range chips {
		first, end := len(seats), chipEnd(len(volts[0]), chip, chips)
		count := end - first
		pinOf := func(i, upper int) int {
			if i < upper {
				return i
			}
			return len(j.pins) - count + i
		}
		best, bestCost := 0, math.Inf(1)
		for upper := range count + 1 {
			cost := math.Abs(float64(upper-(count+1)/2)) * 1e-9
			for _, row := range volts {
				for i, v := range row[first:end] {
					minV, maxV := j.swing(j.pins[pinOf(i, upper)])
					cost += max(minV-v, v-maxV, 0)
				}
			}
			if cost < bestCost {
				best, bestCost = upper, cost
			}
		}
		for i := range count {
			seats = append(seats, chip*len(j.pins)+pinOf(i, best))
		}
	}
	return seats
}

// chipEnd returns how many of count channels are on this chip and those before it.
func chipEnd(count, chip, chips int) int { return (count*(chip+1) + chips - 1) / chips }

// place gives each table's targets their seats; all tables get the same ones.
func (j *job) place(tables []Table) ([]seating, error) {
	if j.board != nil {
		return seatAll(tables, j.board.seats, j.board.chips*len(j.pins)), nil
	}
	first, line := tables[0], 0
	if most := len(j.pins) * j.Part.MaxChips(); len(first.Targets) > most {
		line = first.Targets[most].Line
	}
	chips, err := j.chipsFor(len(first.Targets), first.Name, line)
	if err != nil {
		return nil, err
	}
	var seats []int
	var volts [][]float64
	for _, t := range tables {
		if len(t.Targets) != len(first.Targets) {
			return nil, fmt.Errorf("%s%d targets, but %s has %d; panels that share a design need the same number",
				where(t.Name, 0), len(t.Targets), first.Name, len(first.Targets))
		}
		named, err := j.seatsByName(t)
		if err != nil {
			return nil, err
		}
		if named != nil && seats != nil && !slices.Equal(named, seats) {
			return nil, say.Errorf("%sits labels name other pins than those of the table before it; "+
				"use the same pins, or {ignore-pin-names}", where(t.Name, 0))
		}
		if named != nil {
			seats = named
		}
		var row []float64
		for _, target := range falling(t) {
			row = append(row, target.Volts)
		}
		volts = append(volts, row)
	}
	if seats == nil {
		seats = j.seatsByVoltage(volts, chips)
	}
	return seatAll(tables, seats, chips*len(j.pins)), nil
}

// seatAll puts each table's targets, from the highest down, on the seats.
func seatAll(tables []Table, seats []int, total int) []seating {
	seatings := make([]seating, len(tables))
	for k, t := range tables {
		seatings[k] = make(seating, total)
		for i, target := range falling(t) {
			seatings[k][seats[i]] = &target
		}
	}
	return seatings
}

// upsideDown reports whether the targets rise from the top pin to the bottom one, as labels
// that are pin names can demand.
func upsideDown(seatings []seating) bool {
	return slices.ContainsFunc(seatings, func(s seating) bool {
		used := slices.DeleteFunc(slices.Clone(s), func(t *Target) bool { return t == nil })
		return used[0].Volts < used[len(used)-1].Volts
	})
}

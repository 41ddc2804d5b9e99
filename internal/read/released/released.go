// Package released reads the sentences in which the first two releases stated a design, in their bus
// data and their CSV. Later files have a stamp. These patterns describe files that exist, so they
// never change with the wording of today's reports.
package released

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/stamp"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

var (
	saysPart       = lazy.Regexp(`(\S+) codes from tapgen, fingerprint (\S+)`)
	saysReferences = lazy.Regexp(`Chip (\d) needs \S+ = ([\d.]+) V(?: and REFL = ([\d.]+) V|\.)`) // or its supply
	saysSupply     = lazy.Regexp(`Designed for a supply of ([\d.]+) V(, the default)?`)
	saysUnused     = lazy.Regexp(`Unused on chip (\d): ([^.]+)\.`)
	saysSpare      = lazy.Regexp(`(\S+): \(unused\), code`) // all that the first release wrote
	saysOrder      = lazy.Regexp(`byte order (high-first|low-first)`)
	saysMode       = lazy.Regexp(`These bytes are for (\w+) mode`)
	saysBank       = lazy.Regexp(`These bytes are for bank (\d)`)
	saysBus        = lazy.Regexp(`These write to I2C bus (\d+);`)
)

// BusData is what the comments of bus data say.
type BusData struct {
	stamp.Stamp
	LacksSupply bool // the first release did not state it
	Warnings    []string
}

// ReadBusData takes the comments as one line.
func ReadBusData(comments string, parts func(name string) (*part.Part, error)) (d BusData, err error) {
	head := saysPart().FindStringSubmatch(comments)
	if head == nil {
		return d, errors.New("the comment that names the part and the fingerprint is damaged")
	}
	p, err := parts(strings.ToLower(head[1]))
	if err != nil {
		return d, err
	}
	d.Part, d.Fingerprint, d.Options = p.Name, show.Text(head[2]), Framing(comments)
	if d.References, err = references(comments, p); err != nil {
		return d, err
	}
	supply := saysSupply().FindStringSubmatch(comments)
	d.LacksSupply = supply == nil
	if supply != nil && supply[2] == "" {
		volts, err := strconv.ParseFloat(supply[1], 64)
		if err != nil {
			return d, fmt.Errorf("the comment %s is damaged", show.Quote(supply[0]))
		}
		d.SupplyV = &volts
	}
	d.Unused = unused(comments, len(d.References))
	if _, finding, failed := strings.Cut(comments, strings.ToUpper(string(design.Error))+": "); failed {
		d.Warnings = []string{"The file was written for a design that broke a limit: " + show.Quote(finding) +
			" Check the saved result, which has all its conditions."}
	}
	return d, nil
}

func references(comments string, p *part.Part) (refs []tap.Reference, err error) {
	for _, m := range saysReferences().FindAllStringSubmatch(comments, -1) {
		highV, highErr := strconv.ParseFloat(m[2], 64)
		lowV, lowErr := strconv.ParseFloat(cmp.Or(m[3], "0"), 64)
		inOrder := m[1] == strconv.Itoa(len(refs))
		suitsPart := (m[3] == "") == p.FromSupply()
		if cmp.Or(highErr, lowErr) != nil || !inOrder || !suitsPart {
			return nil, fmt.Errorf("the comment %s is repeated or damaged", show.Quote(m[0]))
		}
		refs = append(refs, tap.Reference{LowV: lowV, HighV: highV})
	}
	if refs == nil {
		return nil, errors.New(`the comment "Chip 0 needs REFH = … V and REFL = … V" is missing or damaged`)
	}
	return refs, nil
}

func unused(comments string, chips int) (outputs []stamp.Output) {
	for _, m := range saysUnused().FindAllStringSubmatch(comments, -1) {
		for pin := range strings.SplitSeq(m[2], ",") {
			outputs = append(outputs, stamp.Output{Chip: int(m[1][0] - '0'), Pin: strings.TrimSpace(pin)})
		}
	}
	if chips > 1 { // the first release did not say on which
		return outputs
	}
	for _, m := range saysSpare().FindAllStringSubmatch(comments, -1) {
		outputs = append(outputs, stamp.Output{Pin: m[1]})
	}
	return outputs
}

// Framing returns the options of the bus that comments, or the note column of a CSV, state.
func Framing(notes string) (values []stamp.Value) {
	add := func(name string, match []string) {
		if match != nil {
			values = append(values, stamp.Value{Name: name, Value: match[1]})
		}
	}
	add("mode", saysMode().FindStringSubmatch(notes))
	add("byte-order", saysOrder().FindStringSubmatch(notes))
	add("bank", saysBank().FindStringSubmatch(notes))
	add("i2c-bus", saysBus().FindStringSubmatch(notes))
	return values
}

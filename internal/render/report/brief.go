package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file writes the reports that fit a screen.

const screenLines = 45

func asItIs(label string) string { return label }

// shortened keeps a label from taking a second line.
func shortened(label string) string {
	const most = 24
	if doc.Columns(label) <= most {
		return label
	}
	cut := []rune(label)
	for doc.Columns(string(cut)) > most-3 {
		cut = cut[:len(cut)-1]
	}
	return string(cut) + "…"
}

// Brief returns the verdict, the settings, and a line or two on all else.
func Brief(r *design.Result) *doc.Document {
	d := &doc.Document{Tight: true}
	s := d.Section("")
	verdict(s, r, false)
	heat(s, r)
	s = d.Section("")
	references(s, r)
	briefDividers(s, r)
	briefTrim(s, r)
	briefSharing(s, r)
	if r.Tune != nil {
		changes(d.Section(""), r, shortened)
	} else {
		outputs(d.Section(""), r, shortened)
	}
	if r.PlainRounding != nil || r.Optimum != nil || r.Quiet != nil {
		others(d.Section(""), r)
	}
	fit(d, r)
	if r.Alternatives != nil { // they were asked for, however many they are
		last := d.Sections[len(d.Sections)-1]
		d.Sections = d.Sections[:len(d.Sections)-1]
		alternatives(d.Section("Runners-up"), r)
		d.Sections = append(d.Sections, last)
	}
	return d
}

// Figures returns what Brief has beside its first line, its table and its findings.
func Figures(r *design.Result) *doc.Document {
	d := &doc.Document{}
	s := d.Section("")
	references(s, r)
	briefDividers(s, r)
	briefTrim(s, r)
	others(s, r)
	accuracy(s, r)
	heat(s, r)
	return d
}

// Order returns what there is to say of a form, beside the form itself.
func Order(r *design.Result) *doc.Document {
	d := &doc.Document{Tight: true}
	s := d.Section("")
	headline(s, r)
	s.Say("VREG %s    %s    Fingerprint %s", show.Volts(r.Regulator.VregV), r.Thermal.Chosen().OrderCode, r.Fingerprint)
	if len(r.Findings) > 0 {
		fit(d, r)
	}
	return d
}

// fit ends a document with as many findings as the screen has room for: errors first, then guesses
// about the input. The rest are counted.
func fit(d *doc.Document, r *design.Result) {
	rank := func(f design.Finding) int {
		return slices.Index([]bool{f.Severity == design.Error, f.Code == "input", true}, true)
	}
	list := slices.SortedStableFunc(slices.Values(r.Findings), func(a, b design.Finding) int { return rank(a) - rank(b) })
	s := d.Section("")
	for shown := min(len(list), screenLines); ; shown-- {
		if s.Blocks = nil; shown > 0 {
			findings(s, list[:shown], "")
		}
		if rest := list[shown:]; len(rest) > 0 {
			s.Item(doc.Caution, "", fmt.Sprintf("Not shown: %s (%s).", show.Count(len(rest), "more finding"), findingCodes(rest, design.Error, design.Warning)))
		}
		if read := doc.Wrap(strings.Join(r.InputNotes, " "), 88, doc.Columns); len(r.InputNotes) > 0 {
			if most := 4 - 2*min(len(list)-shown, 1); len(read) > most {
				read = append(read[:most], "…")
			}
			s.Item(doc.Plain, "read     ", strings.Join(read, " "))
		}
		s.Say("{full} gives the error budget, the heat of each package, the conditions and all assumptions.")
		if shown <= 1 || d.Height() <= screenLines {
			return
		}
	}
}

func heat(s *doc.Section, r *design.Result) {
	h, m := r.Thermal, r.Thermal.Chosen()
	bound := ""
	if h.AtLeast {
		bound = "at least "
	}
	text := fmt.Sprintf("Heat: %s%s", bound, watts(&h.PowerW))
	switch {
	case h.PowerW == 0:
		text = "Heat: unknown"
	case m.TjC != nil:
		text += fmt.Sprintf("; junction %s%.1f °C in %s at %s °C ambient (limit %g °C)", bound, *m.TjC, m.Name, show.Number(h.AmbientC), h.LimitC)
	case h.MaxThetaJA != nil:
		text += say.Sprintf("; θJA is unknown ({theta-ja}), and at %s °C must be under %.1f °C/W", show.Number(h.AmbientC), *h.MaxThetaJA)
	}
	s.Say("%s.", text)
}

func briefDividers(s *doc.Section, r *design.Result) {
	for i, c := range r.Chips {
		if d := c.Divider; d != nil && r.Options.RefTolPct == nil {
			s.Say("Divider assumed for chip %d, from %s down: %s, %s, %s.", i, r.Spec.Supply.Pin, ohms(d.TopOhm), ohms(d.MiddleOhm), ohms(d.BottomOhm))
		}
	}
}

func briefTrim(s *doc.Section, r *design.Result) {
	trimSummary(s, r)
	var links []string
	for _, res := range r.Resistors {
		links = append(links, fmt.Sprintf("%s to %s %s", res.Pin, res.To, show.Ohms(res.Ohm)))
	}
	if links != nil {
		s.Say("Fit %s.", strings.Join(links, ", "))
	}
}

func briefSharing(s *doc.Section, r *design.Result) {
	var costs []string
	for _, p := range slices.SortedStableFunc(slices.Values(r.Panels), func(a, b design.SharedPanel) int { return cmp.Compare(b.CostMV, a.CostMV) }) {
		costs = append(costs, fmt.Sprintf("%s %+.2f mV", filepath.Base(p.Name), p.CostMV))
	}
	if costs != nil {
		s.Say("Cost of sharing: %s.", show.List(costs, 4))
	}
}

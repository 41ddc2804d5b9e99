package report

import (
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/render/doc"
)

// This file lists what a mask rests on, to be read once more before it is ordered.

// A Basis says how well a thing is known.
type Basis string

// The bases.
const (
	Given    Basis = "given"
	Measured Basis = "measured"
	Assumed  Basis = "assumed"
)

// A Ground is one thing that a mask rests on.
type Ground struct {
	Name, Value string
	Basis       Basis
	Option      string // that sets it; "" for the loads and for the confirmation
}

// The grounds that no option sets.
const LoadsGround, ConfirmedGround = "Loads", "Voltages"

func givenIf(isGiven bool) Basis {
	if isGiven {
		return Given
	}
	return Assumed
}

// Grounds returns them for a mask.
func Grounds(r *design.Result) []Ground {
	o := r.Options
	tolerance := "none"
	if o.SupplyTolPct != nil {
		tolerance = fmt.Sprintf("± %g %%", *o.SupplyTolPct)
	}
	tolerance += fmt.Sprintf("; the mask fails below %s (margin %s)", neededSupply(r), supplyMargin(r))
	return []Ground{
		{"Supply", show.Number(r.SupplyV) + " V", givenIf(r.SupplyFrom != design.Default), "vdd"},
		{"Supply tolerance", tolerance, givenIf(o.SupplyTolPct != nil), "vdd-tol"},
		{"Ambient", show.Number(r.Thermal.AmbientC) + " °C", givenIf(o.AmbientC != nil), "ambient"},
		{"Package", r.Thermal.Chosen().Title, givenIf(o.Package != ""), "package"},
		loadsGround(r), vcomGround(r), limitGround(r), confirmedGround(r),
	}
}

func loadsGround(r *design.Result) Ground {
	used := r.UsedOutputs()
	all := len(used)
	unknown := len(slices.DeleteFunc(used, func(c design.Channel) bool { return c.CurrentMA != nil }))
	if unknown > 0 {
		return Ground{LoadsGround, fmt.Sprintf("unknown for %d of %d outputs, so errors and heat are larger than shown", unknown, all), Assumed, ""}
	}
	return Ground{LoadsGround, "a current for each output", Given, ""}
}

func vcomGround(r *design.Result) Ground {
	vcom := num.Or(r.VCOM, design.VCOM{})
	switch {
	case vcom.TargetV == nil || len(r.UsedOutputs()) == 0:
		return Ground{"VCOM", "none; the outputs are taken to suit your VCOM", Assumed, "vcom"}
	case r.Flicker != nil && show.Fixed(r.Flicker.VCOMV, 3) == show.Fixed(*vcom.TargetV, 3):
		return Ground{"VCOM", show.Fixed(*vcom.TargetV, 3) + " V, from a flicker sweep", Measured, "vcom"}
	}
	used := r.UsedOutputs()
	middleV := (used[0].OutputV + used[len(used)-1].OutputV) / 2
	return Ground{"VCOM", fmt.Sprintf("%s V, not checked; the middle of the outputs is %.2f V", show.Number(*vcom.TargetV), middleV), Given, "vcom"}
}

func limitGround(r *design.Result) Ground {
	g := Ground{"Limit", "none, so the verdict is only about the chip's own limits", Assumed, "spec-mv"}
	if r.Picture != nil || r.Measured != nil {
		g.Option = "spec-dl"
	}
	var limits []string
	if limit := r.Options.SpecDeltaL; limit != nil {
		limits = append(limits, "ΔL* "+show.Number(*limit))
	}
	if limit := r.Options.SpecMV; limit != nil {
		limits = append(limits, show.Number(*limit)+" mV")
	}
	if n := len(slices.DeleteFunc(r.UsedOutputs(), func(c design.Channel) bool { return c.ToleranceMV == nil })); n > 0 {
		limits = append(limits, fmt.Sprintf("the tolerances of %d of %d targets", n, len(r.UsedOutputs())))
	}
	if limits != nil {
		g.Value, g.Basis = show.And(limits), Given
	}
	if limits != nil && r.Spread != nil && r.Spread.Yield != nil {
		g.Value += fmt.Sprintf("; the yield is %g %%", *yieldCell(r.Spread.Yield, r.Spread.AtBest).Value)
		if r.Spread.AtBest {
			g.Value += " at best"
		}
	}
	return g
}

func confirmedGround(r *design.Result) Ground {
	switch {
	case r.Panel == nil || r.Panel.Learnt == nil:
		return Ground{ConfirmedGround, "not confirmed: this design has no record of a round of tuning", Assumed, ""}
	case !r.Panel.Learnt.Settled:
		return Ground{ConfirmedGround, "not confirmed: no unit was measured twice, the second time near them", Assumed, ""}
	}
	return Ground{ConfirmedGround, "confirmed by a second round on the same unit", Measured, ""}
}

// Order returns what there is to say of a form, beside the form itself.
func Order(r *design.Result, next []Step) *doc.Document {
	d := &doc.Document{Tight: true}
	s := d.Section("")
	headline(s, r)
	s.Fact("VREG", "%s", show.Volts(r.Regulator.VregV))
	s.Fact("Ordering code", "%s", r.Thermal.Chosen().OrderCode)
	s.Fact("Fingerprint", "%s", r.Fingerprint)
	s = d.Section("")
	s.Say("A mask cannot be edited. This one rests on:")
	t := s.Table()
	for _, g := range Grounds(r) {
		if g.Basis == Assumed && g.Option != "" {
			g.Value += "; give " + say.Flag(g.Option)
		}
		t.Add(doc.Text(g.Name), doc.Text(string(g.Basis)), doc.Text(g.Value))
	}
	fit(d, r, next)
	return d
}

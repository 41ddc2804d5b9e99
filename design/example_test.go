package design_test

import (
	"fmt"
	"math"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
)

func ExampleTune() {
	// The prototype has five pins for each polarity, evenly spaced from 1 to 5 V across the cell.
	var prototype design.Table
	for i, volts := range []float64{12, 11, 10, 9, 8, 6, 5, 4, 3, 2} {
		prototype.Targets = append(prototype.Targets, design.Target{Label: fmt.Sprint("V", i+1), Volts: volts})
	}
	// These readings are made up: the panel has a gamma of 1.8, where 2.2 is wanted.
	ramp := panel.Ramp{Name: "ramp", Top: 255}
	for level := 0.0; level <= 255; level += 15 {
		ramp.Readings = append(ramp.Readings, panel.Reading{Level: level, Light: 0.3 + 300*math.Pow(level/255, 1.8)})
	}
	chip, err := part.Builtin("buf20800")
	if err != nil {
		panic(err)
	}
	driver := panel.Driver{Greys: []int{0, 64, 128, 192, 255}}
	board := design.Options{Part: chip, RefLV: new(0.5), RefHV: new(14.0), Panel: &panel.Panel{Driver: driver}}
	next, err := design.Tune(board, design.Trial{Voltages: prototype, Ramp: ramp, NormallyWhite: new(false)})
	if err != nil {
		panic(err)
	}
	fmt.Printf("measured ΔL* %.0f, expected %.0f\n", next.Tune.MeasuredDeltaL, next.Tune.ExpectedDeltaL)
	// Output: measured ΔL* 8, expected 2
}

func ExampleCompare() {
	table := design.Table{Targets: []design.Target{
		{Label: "V1", Volts: 9.1}, {Label: "V2", Volts: 6.24}, {Label: "V3", Volts: 3.82}, {Label: "V4", Volts: 0.7},
	}}
	var parts []*part.Part
	for _, name := range []string{"add8708", "buf20800"} {
		p, err := part.Builtin(name)
		if err != nil {
			panic(err)
		}
		parts = append(parts, p)
	}
	madeUpCosts := design.Costs{MaskCost: new(10_000.0), Volume: new(50_000),
		Prices: []design.Price{{Part: "add8708", Each: 1}, {Part: "buf20800", Each: 1.5}}}
	c, err := design.Compare(design.Options{SupplyV: new(10.0)}, table, parts, madeUpCosts)
	if err != nil {
		panic(err)
	}
	fmt.Println(*c.Pick, "saves", *c.Saving.Total, "and pays from", c.Turns[0].At, "panels")
	// Output: add8708 saves 15000 and pays from 20000 panels
}

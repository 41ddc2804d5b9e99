// This program solves a gamma table from Go.
package main

import (
	"fmt"
	"log"

	"github.com/tapgen/tapgen/design"
)

func main() {
	var table design.Table
	for i, volts := range []float64{9.10, 8.80, 7.13, 6.24, 5.42, 4.77, 3.82, 2.78, 1.00, 0.70} {
		table.Targets = append(table.Targets, design.Target{Label: fmt.Sprint("VREF", i+1), Volts: volts})
	}
	r, err := design.Solve(design.Options{SupplyV: new(10.0)}, table)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("holds: %v, VREG %.2f V, worst nominal error %.1f mV\n", r.Holds, r.Regulator.VregV, *r.MaxErrorMV)
	for _, c := range r.Channels[:2] {
		fmt.Println(c.Label, c.Pin, c.Code)
	}
}

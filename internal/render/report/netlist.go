package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
)

// Netlist writes a trimmed mask for SPICE: the string, the pins' resistors, the external ones,
// and an ideal buffer for each output, whose node has the pin's name.
func Netlist(w io.Writer, r *design.Result) error {
	mask, steps := r.Spec.Mask, r.Spec.Ladder.Steps
	name := func(pin string) string { return strings.ToLower(strings.ReplaceAll(pin, "-", "_")) }
	node := func(code int) string {
		switch code {
		case 0:
			return "0"
		case steps:
			return "vreg"
		}
		return fmt.Sprintf("tap%d", code)
	}
	var b strings.Builder
	fmt.Fprintf(&b, "%s mask %s with external resistors, from tapgen\n", PartName(r), r.Fingerprint)
	fmt.Fprintf(&b, "* The string has its typical resistance; that of the pins is assumed to be in series.\nVREG vreg "+
		"0 DC %s\n", show.Number(r.Regulator.VregV))
	codes := []int{0, steps}
	for _, c := range r.Channels {
		codes = append(codes, c.Code)
	}
	slices.Sort(codes)
	codes = slices.Compact(codes)
	for i := 1; i < len(codes); i++ {
		fmt.Fprintf(&b, "RS%d %s %s %s\n", i, node(codes[i]), node(codes[i-1]),
			show.Number(*mask.StringOhm.Value*float64(codes[i]-codes[i-1])/float64(steps)))
	}
	for i, c := range r.Channels {
		fmt.Fprintf(&b, "* %s: expect %.6f V\nE%d %s 0 %s 0 1\n", c.Pin, c.OutputV, i+1, name(c.Pin), node(c.Code))
		if k := slices.IndexFunc(r.Resistors, func(res design.Resistor) bool { return res.Pin == c.InputPin() }); k >= 0 {
			res, rail := r.Resistors[k], node(0)
			if res.To == design.ToVREG {
				rail = node(steps)
			}
			fmt.Fprintf(&b, "RP%d %s %s %s\n", i+1, node(c.Code), name(res.Pin), show.Number(*mask.PinOhm.Value))
			fmt.Fprintf(&b, "RX%d %s %s %s\n", i+1, name(res.Pin), rail, show.Number(res.Ohm))
		}
	}
	b.WriteString(".op\n.end\n")
	_, err := io.WriteString(w, b.String())
	return err
}

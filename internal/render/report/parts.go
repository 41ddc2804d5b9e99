package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/part"
)

// Parts returns a line for each part.
func Parts(parts []*part.Part) *doc.Document {
	d := &doc.Document{}
	s := d.Section("")
	t := s.Table("Part", "Outputs", "VCOM", "Steps", "Supply (V)", "Bus", "Life cycle")
	for _, p := range parts {
		t.Add(doc.Text(p.Name), doc.Int(len(p.Pins())), doc.Int(vcomCount(p)), doc.Int(p.Ladder.Steps),
			doc.Text(specText(p.Supply.LimitV)), doc.Text(busName(p)), doc.Text(lifeCycle(p)))
	}
	s.Say("`tapgen parts NAME` gives every figure with its source.")
	return d
}

func vcomCount(p *part.Part) int {
	if p.VCOM == nil {
		return 0
	}
	return len(p.VCOM.Pins)
}

func busName(p *part.Part) string {
	switch {
	case p.Bus == nil:
		return "none (mask)"
	case p.Bus.Kind == part.SPI:
		return "3-wire"
	}
	return "I²C"
}

func atPowerUp(p *part.Part) string {
	switch {
	case p.Bus != nil && p.Bus.KeepsCodes == nil:
		return doc.Unknown
	case p.Bus == nil || *p.Bus.KeepsCodes:
		return "no"
	}
	return "yes"
}

func lifeCycle(p *part.Part) string {
	if p.LifeCycle == nil {
		return doc.Unknown
	}
	return string(p.LifeCycle.Status)
}

func specText(s part.Spec) string {
	if s.Min != nil && s.Max != nil && s.Typical == nil {
		return show.Number(*s.Min) + " to " + show.Number(*s.Max)
	}
	var figures []string
	for i, v := range []*float64{s.Min, s.Typical, s.Max} {
		if v != nil {
			figures = append(figures, show.Number(*v)+[]string{" min", " typical", " max"}[i])
		}
	}
	return cmp.Or(strings.Join(figures, ", "), doc.Unknown)
}

type facts struct{ *doc.Table }

func (f facts) add(name, value, source string) {
	f.Add(doc.Text(name), doc.Text(value), doc.Text(source))
}

func (f facts) spec(name string, s part.Spec) { f.add(name, specText(s), s.Source) }

func (f facts) figure(name string, v part.Figure) {
	value := doc.Unknown
	if v.Value != nil {
		value = show.Number(*v.Value)
	}
	if v.Assumed {
		value += " (assumed)"
	}
	f.add(name, value, v.Source)
}

// Part returns all that is known of a part.
func Part(p *part.Part) *doc.Document {
	d := &doc.Document{}
	s := d.Section("")
	s.Say("%s ({part} %s)", p.Title, p.Name)
	f, source := facts{s.Table("Fact", "Value", "Source")}, ""
	if p.LifeCycle != nil {
		source = p.LifeCycle.Source
	}
	f.add("Life cycle", lifeCycle(p), source)
	f.add("Ladder", fmt.Sprintf("%d steps, codes 0 to %d", p.Ladder.Steps, p.Ladder.MaxCode), p.Ladder.Source)
	f.spec(p.Supply.Pin+" limits (V)", p.Supply.LimitV)
	if p.Supply.SpecifiedV != nil {
		f.spec(p.Supply.Pin+" specified (V)", *p.Supply.SpecifiedV)
	}
	f.spec("Quiescent (mA)", p.Supply.QuiescentMA)
	swing := func(low, high *float64) string { return fmt.Sprintf("%g to %s − %g", *low, p.Supply.Pin, *high) }
	loaded := func(s *part.Swing) {
		if s != nil {
			f.add("  under load (V)", swing(s.AboveGroundV, s.BelowSupplyV), s.Source)
		}
	}
	for _, g := range p.Outputs {
		f.add(g.Pins[0]+" to "+g.Pins[len(g.Pins)-1]+" (V)", swing(g.AboveGroundV, g.BelowSupplyV), g.Source)
		loaded(g.Loaded)
		f.figure("  current (mA)", g.MaxMA)
		f.spec("  load shift (mV/mA)", g.LoadOhm)
	}
	if v := p.VCOM; v != nil {
		f.add("VCOM outputs", strings.Join(v.Pins, ", "), v.Source)
		loaded(v.Loaded)
		f.figure("  current (mA)", v.MaxMA)
	}
	if m := p.Mask; m != nil {
		f.spec("VREG (V)", m.VregV)
		f.figure("Headroom (V)", m.HeadroomV)
		f.figure("Feedback (V)", m.FeedbackV)
		f.figure("R1 (Ω)", m.R1Ohm)
		f.figure("Regulator load (mA)", m.MaxLoadMA)
		f.figure("String (Ω)", m.StringOhm)
		f.figure("Input pin (Ω)", m.PinOhm)
	} else if p.FromSupply() {
		f.add("References", "none: the ladder spans "+p.Supply.Pin, p.References.Source)
		f.bus(p)
	} else {
		f.add("References (V)", swing(p.References.AboveGroundV, p.References.BelowSupplyV), p.References.Source)
		f.spec("  between the pins (Ω)", p.References.InputOhm)
		f.bus(p)
	}
	f.errors(p)
	f.spec("Ambient (°C)", p.Thermal.AmbientC)
	f.figure("Junction limit (°C)", p.Thermal.JunctionC)
	if p.Thermal.DamageC.Value != nil {
		f.figure("Junction, absolute (°C)", p.Thermal.DamageC)
	}
	for _, k := range p.Packages {
		f.add("Package "+k.Name, fmt.Sprintf("%s; θJA (°C/W) %s; ordering code %s",
			k.Title, doc.Maybe(k.ThetaJA, 2, doc.Unknown), cmp.Or(k.OrderCode, doc.Unknown)), k.Source)
	}
	list(d, NotesSection, "Notes", slices.Concat(p.Notes, num.Or(p.Bus, part.Bus{}).Notes))
	return d
}

func (f facts) bus(p *part.Part) {
	b := p.Bus
	if b.Kind == part.SPI {
		f.add("Bus", fmt.Sprintf("3-wire, 16-bit words with %d data bits", b.DataBits), b.Source)
	} else {
		f.add("Bus", fmt.Sprintf("I²C at %#x, modes %s", b.Addresses, b.Modes), b.Source)
		order := string(b.ByteOrder)
		if b.ByteOrderAssumed != "" {
			order += " (assumed)"
		}
		f.add("  byte order", order, b.ByteOrderAssumed)
	}
	if b.LatchBit != nil {
		f.add("  latch", fmt.Sprintf("bit %d", *b.LatchBit), b.Source)
	}
	if b.Banks != nil {
		f.add("  banks", fmt.Sprintf("from registers %#x", b.Banks), b.Source)
	}
	switch {
	case b.Read == nil:
		f.add("  read back", "no", "")
	case b.Read.Assumed:
		f.add("  read back", "yes (assumed)", b.Read.Source)
	default:
		f.add("  read back", "yes", b.Read.Source)
	}
	if id := b.Identity; id != nil {
		f.add("  identity", fmt.Sprintf("0x%04X in register 0x%02X", id.Value, id.Register), id.Source)
	}
	f.add("  needed at power-up", atPowerUp(p), "")
	if c := b.Control; c != nil {
		f.add("  control register", fmt.Sprintf("%d: oscillator on bit %d, trim of %v mV from bit 0",
			c.Register, c.ExternalOscBit, c.TrimMV), c.Source)
	}
}

func (f facts) errors(p *part.Part) {
	units := map[part.ErrorKind]string{
		part.GainPct: "%", part.GainPctPerV: "%/V", part.GainPctPerMA: "%/mA", part.FullScalePct: "% FS", part.Steps: "steps",
		part.Millivolts: "mV", part.DriftUVPerC: "µV/°C", part.DroopMVPerMS: "mV/ms", part.BiasMicroamps: "µA",
	}
	for _, e := range p.Errors {
		f.spec(fmt.Sprintf("Error: %s (%s)", e.Name, units[e.Kind]), e.Spec)
		if e.MaxOverAmbient != nil {
			f.spec("  away from 25 °C", part.Spec{Max: e.MaxOverAmbient, Source: e.Source})
		}
	}
	if p.TotalErrorPct != nil {
		f.spec("Total error (% FS)", *p.TotalErrorPct)
	}
}

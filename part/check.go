package part

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
)

// A checker keeps the first fault it is shown.
type checker struct {
	where     func(key string) string
	err       error
	pins      []string
	registers []int
}

func (c *checker) need(ok bool, key, value, allowed string) {
	if !ok && c.err == nil {
		c.err = fmt.Errorf("%s: %s is %s; allowed: %s", c.where(key), key, value, allowed)
	}
}

func (c *checker) text(key, s string) {
	c.need(strings.TrimSpace(s) != "", key, "missing", "some text")
}

// word checks a name that will stand in C identifiers, shell lines and plots.
func (c *checker) word(key, s string) {
	odd := strings.ContainsFunc(s, func(r rune) bool {
		return !(r|0x20 >= 'a' && r|0x20 <= 'z' || r >= '0' && r <= '9' || r == '_' || r == '-')
	})
	if odd || s == "" || len(s) > 24 || s[0] < 'A' {
		c.need(false, key, show.Quote(s), "a letter, then up to 23 letters, digits, _ or -")
	}
}

func (c *checker) number(key string, v *float64, lo, hi float64) {
	if v != nil && !(*v >= lo && *v <= hi) {
		c.need(false, key, show.Number(*v), show.Number(lo)+" to "+show.Number(hi))
	}
}

func (c *checker) whole(key string, v, lo, hi int) {
	c.number(key, new(float64(v)), float64(lo), float64(hi))
}

func (c *checker) required(key string, v *float64, lo, hi float64) {
	c.need(v != nil, key, "missing", "a number")
	c.number(key, v, lo, hi)
}

func (c *checker) figure(key string, f Figure, lo, hi float64) {
	if f.Value != nil {
		c.number(key+".value", f.Value, lo, hi)
		c.text(key+".source", f.Source)
	}
}

func (c *checker) requiredFigure(key string, f Figure, lo, hi float64) {
	c.required(key+".value", f.Value, lo, hi)
	c.text(key+".source", f.Source)
}

// spec checks that min, typical and max lie within lo to hi, and in that order.
func (c *checker) spec(key string, s Spec, lo, hi float64) {
	for i, v := range []*float64{s.Min, s.Typical, s.Max} {
		if v != nil {
			c.number(key+[]string{".min", ".typical", ".max"}[i], v, lo, hi)
			c.text(key+".source", s.Source)
			lo = *v
		}
	}
}

func (c *checker) requiredRange(key string, s Spec, lo, hi float64) {
	c.need(s.Min != nil && s.Max != nil, key, "incomplete", "{ min = …, max = …, source = … }")
	c.spec(key, s, lo, hi)
}

func (c *checker) part(p *Part) {
	c.whole("format_version", p.FormatVersion, formatVersion, formatVersion)
	c.word("name", p.Name)
	c.need(p.Name == strings.ToLower(p.Name), "name", show.Quote(p.Name), "lower case")
	c.text("title", p.Title)
	if l := p.LifeCycle; l != nil {
		c.need(slices.Contains([]Status{InProduction, NotRecommended, Obsolete}, l.Status), "life_cycle.status",
			show.Quote(string(l.Status)), fmt.Sprintf("%q, %q, %q", InProduction, NotRecommended, Obsolete))
		c.text("life_cycle.source", l.Source)
	}
	c.whole("ladder.steps", p.Ladder.Steps, 2, 1<<16)
	c.whole("ladder.max_code", p.Ladder.MaxCode, p.Ladder.Steps-1, p.Ladder.Steps)
	c.text("ladder.source", p.Ladder.Source)
	c.word("supply.pin", p.Supply.Pin)
	c.requiredRange("supply.limit_v", p.Supply.LimitV, 0, 50)
	if p.Supply.SpecifiedV != nil {
		c.requiredRange("supply.specified_v", *p.Supply.SpecifiedV, 0, 50)
	}
	c.spec("supply.quiescent_ma", p.Supply.QuiescentMA, 0.001, 1000)
	c.programming(p)
	c.outputs(p)
	c.errorTerms(p)
	c.spec("thermal.ambient_c", p.Thermal.AmbientC, -100, 300)
	c.requiredFigure("thermal.junction_c", p.Thermal.JunctionC, 50, 300)
	c.figure("thermal.damage_c", p.Thermal.DamageC, 50, 300)
	c.need(len(p.Packages) > 0, "packages", "missing", "one [[packages]] table or more")
	for i, k := range p.Packages {
		key := fmt.Sprintf("packages.%d.", i+1)
		c.word(key+"name", k.Name)
		c.need(slices.IndexFunc(p.Packages, func(o Package) bool { return o.Name == k.Name }) == i,
			key+"name", "repeated", "each name once")
		c.text(key+"title", k.Title)
		c.number(key+"theta_ja", k.ThetaJA, 0.1, 1000)
		c.text(key+"source", k.Source)
	}
}

func (c *checker) programming(p *Part) {
	if m := p.Mask; m != nil {
		c.need(p.References == nil && p.Bus == nil && p.VCOM == nil, "mask",
			"given beside [references], [bus] or [vcom]", "either [mask] or those")
		c.requiredFigure("mask.feedback_v", m.FeedbackV, 0.1, 10)
		if m.FeedbackV.Value != nil {
			c.requiredRange("mask.vreg_v", m.VregV, *m.FeedbackV.Value+0.01, 50)
		}
		c.requiredFigure("mask.headroom_v", m.HeadroomV, 0, 10)
		c.requiredFigure("mask.r1_ohm", m.R1Ohm, 1, 1e7)
		c.requiredFigure("mask.max_load_ma", m.MaxLoadMA, 0.001, 1000)
		c.requiredFigure("mask.string_ohm", m.StringOhm, 1, 1e7)
		c.requiredFigure("mask.pin_ohm", m.PinOhm, 0.001, 1e6)
		return
	}
	c.need(p.References != nil, "references", "missing", "[references] and [bus], or [mask]")
	c.need(p.Bus != nil, "bus", "missing", "[references] and [bus], or [mask]")
	if c.err != nil {
		return
	}
	c.required("references.above_ground_v", p.References.AboveGroundV, 0, 10)
	c.required("references.below_supply_v", p.References.BelowSupplyV, 0, 10)
	c.text("references.source", p.References.Source)
	c.spec("references.input_ohm", p.References.InputOhm, 1, 1e12)
	if r := p.References; r.FromSupply && c.err == nil {
		c.need(*r.AboveGroundV == 0 && *r.BelowSupplyV == 0 && r.InputOhm.Worst() == nil, "references.from_supply", "set beside figures of reference pins", "either")
	}
	c.bus(p.Bus, p.Ladder.MaxCode, p.FromSupply())
}

func (c *checker) bus(b *Bus, maxCode int, fromSupply bool) {
	c.text("bus.source", b.Source)
	c.number("bus.max_hz", b.MaxHz, 1e3, 1e9)
	switch b.Kind {
	case SPI:
		c.whole("bus.spi_mode", num.Or(b.SPIMode, 0), 0, 3)
		c.whole("bus.data_bits", b.DataBits, 1, 15)
		c.need(c.err != nil || maxCode < 1<<b.DataBits, "bus.data_bits", fmt.Sprint(b.DataBits), "enough for ladder.max_code")
		c.need(b.Addresses == nil && b.Modes == nil && b.ByteOrder == "" && b.ByteOrderAssumed == "", "bus.kind",
			`"spi" beside addresses, modes or byte_order`, `those with "i2c" only`)
	case I2C:
		c.need(len(b.Addresses) == 1 || len(b.Addresses) == 2 && b.Addresses[0] != b.Addresses[1],
			"bus.addresses", fmt.Sprint(b.Addresses), "one address, or two different ones")
		for _, a := range b.Addresses {
			c.whole("bus.addresses", a, 0x08, 0x77)
		}
		c.need(len(b.Modes) > 0, "bus.modes", "missing", "standard, register, burst")
		for _, m := range b.Modes {
			c.need(m == Standard || m == Register || m == Burst, "bus.modes", show.Quote(string(m)), "standard, register, burst")
		}
		c.need(b.ByteOrder == HighFirst || b.ByteOrder == LowFirst, "bus.byte_order", show.Quote(string(b.ByteOrder)), "high-first, low-first")
		c.need(maxCode <= math.MaxUint16, "ladder.max_code", fmt.Sprint(maxCode), "what two bytes hold")
		c.need(b.DataBits == 0 && b.Control == nil && b.SPIMode == nil, "bus.kind", `"i2c" beside data_bits, spi_mode or [bus.control]`, `those with "spi" only`)
	default:
		c.need(false, "bus.kind", show.Quote(string(b.Kind)), "spi, i2c")
	}
	c.need(b.Kind == I2C || b.LatchBit == nil && b.Banks == nil && b.Read == nil, "bus.kind", `"spi" beside latch_bit, banks or read`, `those with "i2c" only`)
	if b.LatchBit != nil {
		c.whole("bus.latch_bit", *b.LatchBit, latchBit, latchBit)
	}
	if b.Kind == I2C && (b.LatchBit != nil || b.Identity != nil || b.Banks != nil || fromSupply) { // the marks of TI's family
		const why = ": on a part with latch_bit, identity, banks or from_supply, bit 14 of a word can burn one-time memory"
		c.need(maxCode < 1<<latchedBits, "ladder.max_code", fmt.Sprint(maxCode), "what 14 bits hold"+why)
		c.need(b.ByteOrder == HighFirst, "bus.byte_order", show.Quote(string(b.ByteOrder)), "high-first"+why)
		c.need(b.ByteOrderAssumed == "", "bus.byte_order_assumed", "set", "a byte order that is known"+why)
	}
	if b.Read != nil {
		c.text("bus.read.source", b.Read.Source)
	}
	c.need(b.Banks == nil && b.Read == nil || !slices.Contains(b.Modes, Standard), "bus.modes", "standard, beside banks or read", "register, burst")
	if id := b.Identity; id != nil {
		c.need(b.Read != nil, "bus.read", "missing", "{ source = … }, since the identity must be read")
		c.register("bus.identity.register", id.Register, b)
		c.whole("bus.identity.value", id.Value, 0, math.MaxUint16)
		c.text("bus.identity.source", id.Source)
	}
	if k := b.Control; k != nil {
		c.register("bus.control.register", k.Register, b)
		c.whole("bus.control.external_osc_bit", k.ExternalOscBit, len(k.TrimMV), b.DataBits-1)
		for i := range k.TrimMV {
			c.number("bus.control.trim_mv", &k.TrimMV[i], -1000, 1000)
		}
		c.text("bus.control.source", k.Source)
	}
}

func (c *checker) register(key string, register int, b *Bus) {
	last := math.MaxUint8
	if b.Kind == SPI && c.err == nil {
		last = math.MaxUint16 >> b.DataBits
	}
	c.whole(key, register, 0, last)
	if slices.Contains(c.registers, register) {
		c.need(false, key, fmt.Sprintf("%d a second time", register), "each register once")
	}
	c.registers = append(c.registers, register)
}

func (c *checker) pinList(key string, pins []string, registers []int, b *Bus) {
	c.need(len(pins) > 0 && len(c.pins)+len(pins) <= 64, key+"pins", show.Count(len(pins), "name"), "1 or more, and 64 in the part")
	if c.err != nil {
		return
	}
	pinsKey := key + "pins"
	for _, pin := range pins {
		c.word(pinsKey, pin)
		if slices.Contains(c.pins, strings.ToUpper(pin)) {
			c.need(false, pinsKey, show.Quote(pin)+" a second time", "each pin once")
		}
		c.pins = append(c.pins, strings.ToUpper(pin))
	}
	if b == nil {
		c.need(registers == nil, key+"registers", "given", "none on a mask part")
		return
	}
	c.need(len(registers) == len(pins), key+"registers", show.Count(len(registers), "number"), "one for each pin")
	for _, r := range registers {
		if len(b.Banks) == 0 {
			c.register(key+"registers", r, b)
		}
		for _, offset := range b.Banks {
			c.register(key+"registers", offset+r, b)
		}
	}
}

func (c *checker) outputs(p *Part) {
	for i, g := range p.Outputs {
		key := fmt.Sprintf("outputs.%d.", i+1)
		c.pinList(key, g.Pins, g.Registers, p.Bus)
		c.required(key+"above_ground_v", g.AboveGroundV, 0, 10)
		c.required(key+"below_supply_v", g.BelowSupplyV, 0, 10)
		c.text(key+"source", g.Source)
		c.figure(key+"max_ma", g.MaxMA, 0.001, 1e4)
		c.spec(key+"load_ohm", g.LoadOhm, 0, 1e4)
		c.swing(key+"loaded.", g.Loaded)
	}
	c.need(len(c.pins) >= 2, "outputs", show.Count(len(c.pins), "pin"), "[[outputs]] tables with 2 pins or more")
	if v := p.VCOM; v != nil {
		c.pinList("vcom.", v.Pins, v.Registers, p.Bus)
		c.text("vcom.source", v.Source)
		c.figure("vcom.max_ma", v.MaxMA, 0.001, 1e4)
		c.swing("vcom.loaded.", v.Loaded)
	}
}

func (c *checker) swing(key string, s *Swing) {
	if s != nil {
		c.required(key+"above_ground_v", s.AboveGroundV, 0, 10)
		c.required(key+"below_supply_v", s.BelowSupplyV, 0, 10)
		c.number(key+"over_ma", s.OverMA, 0, 1e4)
		c.text(key+"source", s.Source)
	}
}

func (c *checker) errorTerms(p *Part) {
	c.need(len(p.Errors) > 0, "errors", "missing", "one [[errors]] table or more; leave out its figures if they are unknown")
	for i, e := range p.Errors {
		key := fmt.Sprintf("errors.%d", i+1)
		c.text(key+".name", e.Name)
		c.need(e.Min == nil, key+".min", "given", "typical and max")
		if e.MaxOverAmbient != nil {
			c.need(e.Max != nil, key+".max", "missing", "a number, beside max_over_ambient")
			c.number(key+".max_over_ambient", e.MaxOverAmbient, num.Or(e.Max, 0), 1000)
		}
		switch e.Kind {
		case GainPct, FullScalePct:
			c.spec(key, e.Spec, 0, 10)
		case Steps, Millivolts:
			c.spec(key, e.Spec, 0, 1000)
		case GainPctPerV, DriftUVPerC, DroopMVPerMS:
			c.spec(key, e.Spec, 0, 1000)
			c.required(key+".at", e.At, 0, 1000)
		case GainPctPerMA, BiasMicroamps:
			c.spec(key, e.Spec, 0, 1000)
			c.need(p.Mask != nil, key+".kind", show.Quote(string(e.Kind)), "this kind on a mask part only")
		default:
			c.need(false, key+".kind", show.Quote(string(e.Kind)), "gain_pct, gain_pct_per_v, gain_pct_per_ma, "+
				"full_scale_pct, steps, mv, drift_uv_per_c, droop_mv_per_ms, bias_ua")
		}
		c.need(e.PartOf == "" || slices.ContainsFunc(p.Errors, func(o ErrorTerm) bool { return o.Name == e.PartOf && o.PartOf == "" }),
			key+".part_of", show.Quote(e.PartOf), "the name of another term")
	}
	if p.TotalErrorPct != nil {
		c.spec("total_error_pct", *p.TotalErrorPct, 0, 100)
	}
}

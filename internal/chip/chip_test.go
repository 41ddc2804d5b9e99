package chip_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"periph.io/x/conn/v3/i2c"
	"periph.io/x/conn/v3/i2c/i2ctest"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/chip/chiptest"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func pick[T any](rng *rand.Rand, from ...T) T { return from[rng.IntN(len(from))] }

// Any codes, in order or not, under any options: the chips fail the test if they are harmed.
func TestAnyDesignReachesItsOutputsAndHarmsNothing(t *testing.T) {
	rng, sent := rand.New(rand.NewPCG(15, 1)), map[string]int{}
	designs := testtool.Size(600, 3000)
	for range designs {
		p := must(part.Builtin(pick(rng, part.Names()[1:]...)))
		var s design.Settings
		for c := range 1 + rng.IntN(p.MaxChips()) {
			s.References = append(s.References, tap.Reference{LowV: 0.2, HighV: 15})
			for _, pin := range p.Pins() {
				s.Outputs = append(s.Outputs, design.Setting{Chip: c, Pin: pin.Name, Code: rng.IntN(p.Ladder.MaxCode + 1)})
			}
		}
		if p.VCOM != nil && rng.IntN(2) == 0 {
			s.Outputs = append(s.Outputs, design.Setting{Pin: pick(rng, p.VCOM.Pins...), Code: rng.IntN(p.Ladder.MaxCode + 1)})
		}
		o := design.BusOptions{Mode: pick(rng, "", "", part.Standard, part.Register, part.Burst), ByteOrder: pick(rng, "", "", part.HighFirst, part.LowFirst), Bank: pick(rng, nil, nil, nil, new(1), new(2))}
		r, err := design.Check(design.Options{Part: p, I2CAddress: pick(rng, nil, nil, nil, new(0x75), new(0x76))}, s)
		if err != nil || r.Encode(o) != nil {
			continue
		}
		board := &chiptest.Board{T: t, Part: p.Name, Addresses: []uint16{0x74, 0x75}, Standard: r.Program.Mode == part.Standard, LowFirst: o.ByteOrder == part.LowFirst}
		if got := must(chip.Send(board, "bus", r)); got.ReadBack != strings.HasPrefix(p.Name, "buf") || got.ReadBack == strings.Contains(strings.ToLower(got.Message), "not read back") {
			t.Fatalf("%s: %+v", p.Name, got)
		}
		for i, c := range r.Channels {
			if got := board.Code(num.Or(r.Chips[c.Chip].Address, 0x74)-0x74, i%len(p.Pins())+0x10*num.Or(o.Bank, 0)); got != c.Code {
				t.Fatalf("%s, %+v: %s has %d, not %d", p.Name, o, c.Pin, got, c.Code)
			}
		}
		if sent[p.Name]++; p.FromSupply() && board.Updates != len(r.Chips) {
			t.Fatalf("%s: the outputs moved %d times", p.Name, board.Updates)
		}
	}
	for _, name := range part.Names()[1:] {
		if sent[name] < designs/150 {
			t.Errorf("only %d designs were sent to the %s", sent[name], name)
		}
	}
}

// Whatever bytes the guard lets through, a chip takes without harm.
func TestGuardOnAnyBytes(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 2))
	for _, name := range []string{"buf20800", "buf12840", "buf16821"} {
		p, passed := must(part.Builtin(name)), 0
		bus := must((&chiptest.Board{T: t, Part: name, Addresses: []uint16{0x74, 0x75}}).I2C(""))
		tries := testtool.Size(6000, 30_000)
		for range tries {
			w := []byte{byte(rng.IntN(0x40))}
			for range rng.IntN(7) {
				w = append(w, pick(rng, 0, 3, 0x40, 0x43, 0x80, 0x83, 0xC0, byte(rng.IntN(256))))
			}
			f := chip.Framing{Mode: pick(rng, part.Standard, part.Register, part.Burst), ByteOrder: pick(rng, part.HighFirst, part.LowFirst)}
			if address, r := 0x73+rng.IntN(4), make([]byte, pick(rng, 0, 0, 2)); chip.Permit(p, f, address, w, len(r)) == nil {
				passed++
				if err := bus.Tx(uint16(address), w, r); err != nil {
					t.Fatal(err)
				}
			}
		}
		if passed < tries/600 {
			t.Errorf("%s: only %d passed", name, passed)
		}
	}
}

func encoded(name string, targets int, o design.BusOptions) *design.Result {
	var table design.Table
	for i := range targets {
		table.Targets = append(table.Targets, design.Target{Label: fmt.Sprint("V", i), Volts: 14 - 0.7*float64(i)})
	}
	r := must(design.Solve(design.Options{Part: must(part.Builtin(name))}, table))
	if err := r.Encode(o); err != nil {
		panic(err)
	}
	return r
}

func TestChangedBytesNeverReachTheBus(t *testing.T) {
	r, board := encoded("buf20800", 4, design.BusOptions{}), &chiptest.Board{T: t, Part: "buf20800"}
	r.Program.Transfers[17].Bytes[1] |= 0x40
	if _, err := chip.Send(board, "bus", r); err == nil || board.Opened > 0 {
		t.Errorf("%v; the bus was opened %d times", err, board.Opened)
	}
}

func TestFaultsSayWhatWasWritten(t *testing.T) {
	one, burst := []uint16{0x74}, design.BusOptions{Mode: part.Burst}
	for _, c := range []struct {
		board   chiptest.Board
		targets int
		o       design.BusOptions
		want    string
		updates int
	}{
		{chiptest.Board{Part: "buf12840"}, 4, burst, "BUF12840 at 0x74 on /dev/x: no acknowledge; .* No output was written", 0},
		{chiptest.Board{Part: "buf12840", Addresses: one}, 18, burst, "at 0x75 on /dev/x: no acknowledge.* No output was written", 0},
		{chiptest.Board{Part: "buf12840", Addresses: one, BreakAfter: 8}, 4, design.BusOptions{}, "Already written: OUT0, OUT1. In doubt: OUT2. .* only with its last word", 0},
		{chiptest.Board{Part: "buf20800", Addresses: one, BreakAfter: 8}, 4, burst, "No output is known to have been written. In doubt: OUT1, OUT2, .*OUT18", 3},
		{chiptest.Board{Part: "buf16821", Addresses: one, Foreign: true}, 4, burst, "reads 0x5926, not 0x5927.* No output was written", 0},
		{chiptest.Board{Part: "buf16821", Addresses: one, Stuck: new(2)}, 4, burst, `read-back differs: OUT3 reads \d+, not \d+\. .* All outputs were written`, 1},
		{chiptest.Board{Part: "buf20800", Addresses: one, LoadDisabled: true}, 4, burst, "OUT1 reads 0, .* may not have latched", 0},
		{chiptest.Board{Part: "el5226", Addresses: one, Standard: true}, 18, design.BusOptions{}, "at 0x75 .* Already written: 0:OUTA, .* In doubt: 1:OUTA", 10},
		{chiptest.Board{Part: "el5625", BreakAfter: 2}, 4, design.BusOptions{}, "EL5625 on /dev/x: the SPI adapter .* Already written: OUTA. In doubt: OUTB", 1},
	} {
		c.board.T = t
		_, err := chip.Send(&c.board, "/dev/x", encoded(c.board.Part, c.targets, c.o))
		if _, fault := errors.AsType[*chip.Fault](err); !fault || !regexp.MustCompile(c.want).MatchString(err.Error()) || c.board.Updates != c.updates {
			t.Errorf("%v, with %d updates; want %s", err, c.board.Updates, c.want)
		}
	}
}

// periph's own player holds the bytes to SBOS712: identity, a probe, the words, and the read-back.
func TestBytesOfABUF16821(t *testing.T) {
	r := must(design.Check(design.Options{Part: must(part.Builtin("buf16821"))}, design.Settings{Outputs: []design.Setting{{Pin: "OUT1", Code: 0x3C0}, {Pin: "OUT16", Code: 0x40}}}))
	bus := &i2ctest.Playback{Ops: []i2ctest.IO{
		{Addr: 0x74, W: []byte{0x3D}, R: []byte{0x59, 0x27}}, {Addr: 0x74, W: []byte{0}, R: []byte{2, 0}},
		{Addr: 0x74, W: []byte{0, 3, 0xC0}}, {Addr: 0x74, W: []byte{0x0F, 0x80, 0x40}},
		{Addr: 0x74, W: []byte{0}, R: []byte{3, 0xC0}}, {Addr: 0x74, W: []byte{0x0F}, R: []byte{0, 0x40}},
	}}
	err := r.Encode(design.BusOptions{})
	if err == nil {
		_, err = chip.Send(player{bus: bus}, "bus", r)
	}
	if err != nil || bus.Count != len(bus.Ops) {
		t.Errorf("%v, after %d transfers", err, bus.Count)
	}
}

type player struct {
	chip.Ports
	bus i2c.BusCloser
}

func (p player) I2C(string) (i2c.BusCloser, error)  { return p.bus, nil }
func (player) DriverOwns(string, int) (bool, error) { return false, nil }

package part_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/part"
)

func ExampleBus_Encode() {
	p, _ := part.Builtin("el5625")
	transfers, _ := p.Bus.Encode([]part.Write{{Register: 0, Value: 1966}, {Register: 16, Value: 464}}, "", "")
	for _, t := range transfers {
		fmt.Printf("%X\n", t.Bytes)
	}
	// Output:
	// 07AE
	// 81D0
}

func builtin(t *testing.T, name string) *part.Part {
	t.Helper()
	p, err := part.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestBuiltinParts(t *testing.T) {
	for i, want := range []string{"18 VOUT18 VOUT1", "18 OUTA OUTR", "10 OUTA OUTJ", "12 OUTA OUTL", "18 OUT1 OUT18"} {
		p := builtin(t, part.Names()[i])
		pins := p.Pins()
		if got := fmt.Sprint(len(pins), " ", pins[0].Name, " ", pins[len(pins)-1].Name); got != want || p.Name != part.Names()[i] {
			t.Errorf("%s: %s, want %s", p.Name, got, want)
		}
	}
}

// FN7488 Rev 1.00, Table 3.
func TestControlWordsOfEL5625(t *testing.T) {
	bus := builtin(t, "el5625").Bus
	for _, c := range []struct {
		external bool
		mv       float64
		word     string
	}{
		{false, 0, "9800"}, {false, 13.5, "9801"}, {false, -24.3, "9802"}, {false, 43.74, "9804"},
		{false, -78.73, "9808"}, {false, 141.7, "9810"}, {true, 13.5, "9881"}, {true, -24.3, "9882"},
		{true, 43.74, "9884"}, {true, -78.73, "9888"}, {true, 141.7, "9890"},
		{false, 20, "9806"}, {false, 200, "9815"},
	} {
		value, _, err := bus.Control.Value(c.external, c.mv)
		transfers, _ := bus.Encode([]part.Write{{Register: bus.Control.Register, Value: value}}, "", "")
		if got := fmt.Sprintf("%X", transfers[0].Bytes); got != c.word || err != nil {
			t.Errorf("%+v: got %s, %v", c, got, err)
		}
	}
	if _, _, err := bus.Control.Value(false, 300); err == nil || !strings.Contains(err.Error(), "-103.03 to 198.94") {
		t.Errorf("a trim of 300 mV: %v", err)
	}
}

// FN7118 Rev 3.00, Tables 1 and 2; TI E2E thread 779092.
func TestI2CExamples(t *testing.T) {
	table1 := []part.Write{{Register: 0, Value: 0}, {Register: 1, Value: 512}, {Register: 2, Value: 31}, {Register: 3, Value: 1023}}
	table2 := []part.Write{{Register: 0, Value: 0}, {Register: 1, Value: 512}, {Register: 2, Value: 31}, {Register: 7, Value: 1023}}
	for _, c := range []struct {
		part   string
		writes []part.Write
		mode   part.Mode
		order  part.ByteOrder
		want   string
	}{
		{"el5226", table1, part.Standard, part.HighFirst, "00000200001F03FF "},
		{"el5226", table1, part.Standard, part.LowFirst, "000000021F00FF03 "},
		{"el5326", table2, part.Register, part.HighFirst, "000000 010200 02001F 0703FF "},
		{"el5326", table2, part.Standard, part.HighFirst, "3 has no code"},
		{"el5326", table2, part.Burst, part.HighFirst, "allowed for this part"},
		{"buf20800", table2, part.Burst, part.HighFirst, "0000000200001F 0703FF "},
		{"buf20800", []part.Write{{Register: 13, Value: 1008}}, part.Register, part.HighFirst, "0D03F0 "},
		{"el5625", []part.Write{{Register: 0, Value: 2048}}, "", "", "does not fit"},
	} {
		transfers, err := builtin(t, c.part).Bus.Encode(c.writes, c.mode, c.order)
		got := ""
		for _, t := range transfers {
			got += fmt.Sprintf("%X ", t.Bytes)
		}
		if got != c.want && (err == nil || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%+v: got %s, %v", c, got, err)
		}
	}
}

func TestBadPartFiles(t *testing.T) {
	good, err := os.ReadFile("data/el5226.toml")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ old, new, want string }{
		{"format_version = 1", "format_version = 2\nnovelty = 1", "format_version 2 is newer"},
		{"steps = 1024", "stesp = 1024", `p.toml:10: unknown key "ladder.stesp"`},
		{"steps = 1024", `steps = "many"`, "p.toml:10: "},
		{"steps = 1024", "steps = 0", "p.toml:10: ladder.steps is 0; allowed: 2 to 65536"},
		{"above_ground_v = 0.15", "", "outputs.1.above_ground_v is missing"},
		{"above_ground_v = 0.15", "above_ground_v = nan", "p.toml:37: outputs.1.above_ground_v is NaN"},
		{`"OUTB"`, `"outa"`, "each pin once"},
		{`"OUTB"`, `"B*/"`, "a letter, then"},
		{"[0, 1, 2,", "[0, 0, 2,", "each register once"},
		{"[0, 1, 2,", "[0, 2,", "one for each pin"},
		{"typical = 9, max = 11", "typical = 12, max = 11", "supply.quiescent_ma.max is 11; allowed: 12"},
		{`source = "FN7118 Rev 3.00, Transfer Function"`, "", "p.toml:9: ladder.source is missing"},
		{`kind = "mv"`, `kind = "bias_ua"`, "mask part only"},
		{`kind = "i2c"`, `kind = "usb"`, "allowed: spi, i2c"},
	} {
		_, err := part.Parse("p.toml", []byte(strings.Replace(string(good), c.old, c.new, 1)), "")
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.new, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range part.Names() {
		text, _ := os.ReadFile("data/" + name + ".toml")
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if p, err := part.Parse("p.toml", text, ""); err == nil && (len(p.Pins()) < 2 || (p.Mask == nil) == (p.Bus == nil)) {
			t.Errorf("accepted %+v", p)
		}
	})
}

package main

import (
	"encoding/hex"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
)

// A bench plays the chips, from their datasheets and with none of tapgen's part data.
type bench struct {
	part, mode string
	lowFirst   bool
	codes      map[string]int // by "chip:pin"
}

func (b bench) receive(t *testing.T, bytes []byte) {
	set := func(chip int, pin string, code int) { b.codes[fmt.Sprint(chip, ":", pin)] = code }
	if b.part == "el5625" { // FN7488, Table 1: five address bits, then eleven of data
		switch address, code := bytes[0]>>3, int(bytes[0]&7)<<8|int(bytes[1]); {
		case len(bytes) != 2 || address > 19:
			t.Fatalf("bad word %X", bytes)
		case address < 18:
			set(0, "OUT"+string(rune('A'+address)), code)
		case address == 18:
			set(0, "OUTCOM", code)
		}
		return
	}
	chip, register, payload := int(bytes[0])-0x74, 0, bytes[1:]
	if b.mode != "standard" {
		register, payload = int(payload[0]), payload[1:]
	}
	outputs := map[string]int{"el5226": 10, "el5326": 12, "buf20800": 20}[b.part]
	if len(payload)%2 != 0 || register+len(payload)/2 > outputs || b.mode == "standard" && len(payload) != 2*outputs ||
		b.mode == "register" && len(payload) != 2 || b.part == "buf20800" && chip != 0 {
		t.Fatalf("bad write %X", bytes)
	}
	for pair := range slices.Chunk(payload, 2) {
		high, low := pair[0], pair[1]
		if b.lowFirst {
			high, low = low, high
		}
		pin := "OUT" + string(rune('A'+register))
		if b.part == "buf20800" {
			if pin = fmt.Sprint("OUT", register+1); register >= 0x12 {
				pin = fmt.Sprint("VCOM", register-0x11)
			}
			if high>>6 == 1 {
				t.Fatalf("bits 15 and 14 are 01 in %X", pair)
			}
		}
		set(chip, pin, int(high&3)<<8|int(low))
		register++
	}
}

// judge feeds lines of hex to the chips, and compares their outputs with the design's targets.
func (b bench) judge(t *testing.T, r design.Result, lines string) {
	t.Helper()
	b.codes = map[string]int{}
	for line := range strings.Lines(lines) {
		if !strings.HasPrefix(line, "#") {
			b.receive(t, must(hex.DecodeString(strings.Join(strings.Fields(line), ""))))
		}
	}
	steps, channels := 1024.0, slices.Clone(r.Channels)
	if b.part == "el5625" {
		steps = 2048
	}
	for _, v := range r.VCOM.Outputs {
		channels = append(channels, design.Channel{Pin: v.Pin, OutputV: v.OutputV, TargetV: r.VCOM.TargetV})
	}
	for _, c := range channels {
		code, written := b.codes[fmt.Sprint(c.Chip, ":", c.Pin)]
		ref := r.Chips[c.Chip]
		step := (ref.RefHV - ref.RefLV) / steps
		volts := ref.RefLV + float64(code)*step
		if !written || math.Abs(volts-c.OutputV) > 1e-9 || c.TargetV != nil && math.Abs(volts-*c.TargetV) > step/2+1e-9 || len(b.codes) != len(channels) {
			t.Fatalf("%+v: %s of chip %d gives %g V, want %g V\n%s", b, c.Pin, c.Chip, volts, c.OutputV, lines)
		}
	}
}

var benches = []bench{
	{part: "el5625"}, {part: "el5226", mode: "standard"}, {part: "el5226", mode: "register", lowFirst: true},
	{part: "el5326", mode: "standard", lowFirst: true}, {part: "el5326", mode: "register"},
	{part: "buf20800", mode: "register"}, {part: "buf20800", mode: "burst"},
}

// hostile labels try to leave a C comment or a shell line.
var hostile = []string{`*/ x /*`, `a\`, `??/`, "b\nexit 1", `$(exit 1); exit 1`, `*//*/`, "\u202e"}

// program writes a random table's codes in every format to dir.
func (b bench) program(t *testing.T, rng *rand.Rand, dir string) design.Result {
	n, table := 2+rng.IntN(17), "channel,voltage\n"
	for i := range n {
		table += fmt.Sprintf("\"x%c%s\",%.3f\n", 'a'+i, hostile[i%len(hostile)], 14-13*float64(i)/float64(n)-rng.Float64()/2)
	}
	path := filepath.Join(dir, "t.csv")
	if err := os.WriteFile(path, []byte(table), 0o666); err != nil {
		t.Fatal(err)
	}
	args := []string{"codes", path, "--part", b.part, "--vcom", "6.5"}
	for _, name := range []string{"c.hex", "c.h", "c.sh"} {
		if name != "c.sh" || b.mode != "" {
			args = append(args, "-o", filepath.Join(dir, name))
		}
	}
	if b.mode != "" {
		args = append(args, "--mode", b.mode)
	}
	if b.lowFirst {
		args = append(args, "--byte-order", "low-first")
	}
	return result(t, args...)
}

func TestHexAndJSONDecodeToTheTargets(t *testing.T) {
	rng := rand.New(rand.NewPCG(74, 75))
	for _, b := range benches {
		for range testtool.Size(2, 8) {
			dir := t.TempDir()
			r := b.program(t, rng, dir)
			b.judge(t, r, string(must(os.ReadFile(filepath.Join(dir, "c.hex")))))
			lines := ""
			for _, transfer := range r.Program.Transfers {
				if transfer.Address != nil {
					lines += fmt.Sprintf("%02x", *transfer.Address)
				}
				lines += strings.Trim(fmt.Sprintf("%02x", transfer.Bytes), "[]") + "\n"
			}
			b.judge(t, r, lines)
		}
	}
}

func TestCHeaderCompilesAndDecodes(t *testing.T) {
	rng := rand.New(rand.NewPCG(74, 76))
	for _, b := range testtool.Sample(benches, 3, 0) {
		dir := t.TempDir()
		r, name := b.program(t, rng, dir), b.part
		body := fmt.Sprintf(`for (int i = 0; i < %s_TRANSFER_COUNT; i++) { printf("%%02X", %s_transfers[i].address);
			for (int k = 0; k < %[2]s_transfers[i].length; k++) printf("%%02X", %[2]s_transfers[i].bytes[k]); puts(""); }`, strings.ToUpper(name), name)
		if b.mode == "" {
			body = `for (int i = 0; i < EL5625_WORD_COUNT; i++) printf("%04X\n", el5625_words[i]);`
		}
		source := "#include <stdio.h>\n#include \"c.h\"\n#include \"c.h\"\nint main(void) {" + strings.ReplaceAll(body, "; puts", ";\n\t\t puts") + "}\n"
		if err := os.WriteFile(filepath.Join(dir, "main.c"), []byte(source), 0o666); err != nil {
			t.Fatal(err)
		}
		testtool.Run(t, dir, "gcc", "-Wall", "-Werror", "-c", "-x", "c", "c.h", "-o", "c.o")
		testtool.Run(t, dir, "gcc", "-std=c99", "-Wall", "-Werror", "main.c", "-o", "main.exe")
		b.judge(t, r, testtool.Run(t, dir, filepath.Join(dir, "main.exe")))
	}
}

// The shell runs the lines against a function that stands in for i2ctransfer; no bus is touched.
func TestShellLinesDecode(t *testing.T) {
	const standIn = `i2ctransfer() { m=$3; shift 3; [ "${m%@*}" = "w$#" ] || exit 1; printf %02x "${m#*@}" "$@"; echo; }; . ./c.sh`
	rng := rand.New(rand.NewPCG(74, 77))
	for _, b := range benches[1:] {
		dir := t.TempDir()
		r := b.program(t, rng, dir)
		b.judge(t, r, testtool.Run(t, dir, "sh", "-ec", standIn))
	}
}

func TestShellScriptStopsAtTheFirstFailure(t *testing.T) {
	dir := t.TempDir()
	tapgen(t, 0, "codes", data("pin-table.csv"), "--part", "el5226", "--mode", "register", "--i2c-address", "0x75", "-o", filepath.Join(dir, "c.sh"))
	if out := testtool.Run(t, dir, "sh", "-c", `sh -c 'i2ctransfer() { echo "$3"; return 7; }; . ./c.sh'; echo $?`); out != "w3@0x75\n7\n" {
		t.Errorf("%q", out)
	}
}

package chip_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/chip/chiptest"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

const (
	burnsMemory     = "can burn its one-time memory"
	disablesWriting = "disables writing"
	safeMode        = "--mode register with --byte-order high-first; the chip's mode pin must agree"
)

// withCodes sets every output of so many chips, in order, to the next code.
func withCodes(p *part.Part, chips int, o design.BusOptions, nextCode func() int) *design.Result {
	var s design.Settings
	for c := range chips {
		s.References = append(s.References, tap.Reference{LowV: 0.2, HighV: 15})
		for _, pin := range p.Pins() {
			s.Outputs = append(s.Outputs, design.Setting{Chip: c, Pin: pin.Name, Code: nextCode()})
		}
	}
	r := must(design.Check(design.Options{Part: p}, s))
	must(0, r.Encode(o))
	return r
}

// warningFor returns the hazard as the command line words it, after a simulated BUF part has borne it out.
func warningFor(t *testing.T, r *design.Result) (warning string) {
	t.Helper()
	err := chip.Hazard(r)
	if err != nil {
		warning = say.Word(err, say.Flag)
	}
	if _, isFault := errors.AsType[*chip.Fault](err); isFault {
		t.Errorf("%v is a fault", err)
	}
	var board chiptest.MistakenBoard
	must(chip.Send(&board, "bus", r))
	harmed := board.Burnt || board.WriteDisabled
	if harmed != (err != nil) || board.Burnt != strings.Contains(warning, burnsMemory) {
		t.Fatalf("%+v gives %+v, but the warning is %q", r.Program.Transfers, board, warning)
	}
	return warning
}

func TestHazardAgreesWithASimulatedBUF(t *testing.T) {
	const designs = 300
	for _, c := range []struct {
		mode        part.Mode
		order       part.ByteOrder
		least, most int
	}{
		{part.Standard, part.HighFirst, 270, designs},
		{part.Standard, part.LowFirst, 1, 40}, // the two swaps cancel; only register 0x14 is at risk
		{part.Register, part.HighFirst, 0, 0},
		{part.Register, part.LowFirst, 270, designs},
	} {
		rng, hazards := rand.New(rand.NewPCG(15, 3)), 0
		for range designs {
			p := must(part.Builtin(pick(rng, "el5226", "el5326")))
			o := design.BusOptions{Mode: c.mode, ByteOrder: c.order}
			warning := warningFor(t, withCodes(p, 1+rng.IntN(2), o, func() int { return rng.IntN(1024) }))
			if warning == "" {
				continue
			}
			hazards++
			if !strings.Contains(warning, safeMode) || !strings.Contains(warning, strings.ToUpper(p.Name)) {
				t.Fatal(warning)
			}
		}
		t.Logf("%s, %s: %d of %d", c.mode, c.order, hazards, designs)
		if hazards < c.least || hazards > c.most {
			t.Errorf("want %d to %d", c.least, c.most)
		}
	}
}

func TestHazardOfAUsersPart(t *testing.T) {
	const (
		at40, at75 = "addresses = [0x40]", "addresses = [0x75]"
		modes      = `modes = ["burst", "register"]`
		standard   = `modes = ["standard"]`
		either     = `modes = ["standard", "register"]`
		bits10     = "steps = 1024\nmax_code = 1023"
		bits16     = "steps = 65536\nmax_code = 65535"
	)
	for name, c := range map[string]struct {
		edits    []string // old and new text, in the example's part file
		code     int
		want     string
		safeMode bool
	}{
		"another address":  {[]string{modes, standard}, 0x140, "", false},
		"burst":            {[]string{at40, at75}, 0x140, "", false},
		"standard":         {[]string{at40, at75, modes, either}, 0x140, burnsMemory, true},
		"no register mode": {[]string{at40, at75, modes, standard}, 0x140, burnsMemory, false},
		"only low-first":   {[]string{at40, at75, "high-first", "low-first"}, 0x140, burnsMemory, false},
		"16 bits":          {[]string{at40, at75, bits10, bits16}, 0x4000, burnsMemory, false},
		"register 0x14":    {[]string{at40, at75, "10, 11]", "10, 0x14]"}, 0x140, disablesWriting, false},
		"a burst through 0x14": {
			[]string{at40, at75, "[0, 1, 2, 3, 4, 5, 6, 7, 8, 9,", "[16, 17, 18, 19, 20, 21, 22, 23, 24, 25,"},
			0x140, disablesWriting, false,
		},
		"a latch bit, in standard mode": {
			[]string{at40, at75, modes, "latch_bit = 15\n" + standard}, 0x140, burnsMemory, false,
		},
	} {
		t.Run(name, func(t *testing.T) {
			text := strings.NewReplacer(c.edits...).Replace(string(must(os.ReadFile("../../examples/mydac.toml"))))
			p := must(part.Parse("mydac.toml", []byte(text), ""))
			warning := warningFor(t, withCodes(p, 1, design.BusOptions{}, func() int { return c.code }))
			if (warning == "") != (c.want == "") || !strings.Contains(warning, c.want) {
				t.Errorf("got %q, want %q", warning, c.want)
			}
			if warning != "" && !strings.Contains(warning, "at 0x75") {
				t.Errorf("the address is missing from %q", warning)
			}
			if strings.Contains(warning, safeMode) != c.safeMode {
				t.Errorf("got %q; want a safe mode: %v", warning, c.safeMode)
			}
		})
	}
}

func TestBUFPartsAndSPIAreNoHazard(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 4))
	for name, options := range map[string][]design.BusOptions{
		"buf20800": {{}, {Mode: part.Burst}},
		"buf16821": {{}, {Mode: part.Burst}},
		"buf12840": {{}, {Bank: new(1)}, {Bank: new(1), Mode: part.Burst}},
		"el5625":   {{}},
	} {
		for range 30 {
			r := withCodes(must(part.Builtin(name)), 1, pick(rng, options...), func() int { return rng.IntN(1024) })
			if err := chip.Hazard(r); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
	}
	if err := errors.Join(chip.Hazard(nil), chip.Hazard(&design.Result{})); err != nil {
		t.Error(err)
	}
}

func TestHazardLeavesTheDesignAlone(t *testing.T) {
	r := withCodes(must(part.Builtin("el5226")), 1, design.BusOptions{}, func() int { return 0x140 })
	if chip.Hazard(r) == nil || r.Program.Mode != part.Standard || len(r.Program.Transfers) != 1 {
		t.Errorf("%+v", r.Program)
	}
}

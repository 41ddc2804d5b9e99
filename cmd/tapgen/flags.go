package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

type flagKind int

const (
	valueFlag flagKind = iota
	switchFlag
	listFlag // may be repeated
	pathFlag // in a config file, relative to that file
	pathListFlag
)

// A flag is also a key of the config file. Values stay text until a command reads them, so
// that both are read the same way.
type flag struct {
	name  string
	kind  flagKind
	usage string
}

var allFlags = []flag{
	{"part", valueFlag, "the chip, by `NAME` (default: add8708; see tapgen parts)"},
	{"part-file", pathListFlag, "add the part in this TOML `FILE`; repeatable"},
	{"vdd", valueFlag, "analog supply in `V` (default: the file's AVDD row, or 16)"},
	{"vdd-tol", valueFlag, "supply tolerance in `PERCENT` (default: 0)"},
	{"ambient", valueFlag, "ambient in `DEGC` (default: 25)"},
	{"iq", valueFlag, "quiescent current in `mA` (default: the part's maximum)"},
	{"package", valueFlag, "`NAME`: lfcsp-soldered (default), lfcsp-unsoldered or lqfp"},
	{"theta-ja", valueFlag, "junction to ambient on your board, in `DEGC/W`"},
	{"vcom", valueFlag, "common voltage in `V` (default: the file's VCOM row)"},
	{"objective", valueFlag, "what to minimise, by `NAME`: max (default), rms or total"},
	{"allow-shared-taps", switchFlag, "let different targets share a tap"},
	{"ignore-pin-names", switchFlag, "place by voltage even if the labels are the chip's pin names"},
	{"vreg", valueFlag, "fix VREG, in `V`"},
	{"vreg-step", valueFlag, "try VREG at multiples of this, in `V` (default: 0.01)"},
	{"series", valueFlag, "use standard resistors of the `SERIES` E24, E96 or E192"},
	{"r1", valueFlag, "the regulator's R1 in `OHM` (default: 5k, an assumption)"},
	{"reg-load", valueFlag, "the regulator's whole load in `mA` (default: the string alone)"},
	{"refh", valueFlag, "fix REFH, in `V`"},
	{"refl", valueFlag, "fix REFL, in `V`"},
	{"refh2", valueFlag, "fix REFH of the second chip, in `V` (default: --refh)"},
	{"refl2", valueFlag, "fix REFL of the second chip, in `V` (default: --refl)"},
	{"ref-tol", valueFlag, "tolerance of REFH and REFL in `PERCENT` (default: unknown)"},
	{"alternatives", valueFlag, "list `N` runners-up"},
	{"shared", switchFlag, "find one design for all the files"},
	{"targets", pathFlag, "the wanted voltages, from `FILE`"},

	{"name", valueFlag, "the customer's `NAME`"},
	{"company", valueFlag, "the customer's `COMPANY`"},
	{"address", valueFlag, "the customer's `ADDRESS`; \\n starts a new line"},
	{"date", valueFlag, "the form's date, as `YYYY-MM-DD`"},
	{"force", switchFlag, "write the form even if the design breaks a limit"},
	{"paper", valueFlag, "page `SIZE`: a4 (default) or letter"},
	{"font", pathListFlag, "a TrueType `FILE` for characters the PDF's font lacks; repeatable"},

	{"match", valueFlag, "with `mask`, aim at what the ADD8708 design really gives"},
	{"mode", valueFlag, "I2C `MODE`: standard, register or burst (default: the part's)"},
	{"byte-order", valueFlag, "`ORDER` of a code's bytes: high-first (default) or low-first"},
	{"osc", valueFlag, "oscillator `SOURCE`: internal (default) or external"},
	{"bandgap-trim", valueFlag, "band-gap trim in `mV`; the nearest is taken (default: 0)"},
	{"i2c-bus", valueFlag, "bus `NUMBER` for i2ctransfer (default: 1)"},

	{"mask-cost", valueFlag, "the one-time `COST` of the mask"},
	{"price", listFlag, "the price of one chip, as `PART=PRICE`; repeatable"},
	{"volume", valueFlag, "the `NUMBER` of panels"},

	{"vt", pathFlag, "the cell's voltage-transmittance table, from `FILE`"},
	{"driver", pathFlag, "the source driver's reference grey levels, from `FILE`"},
	{"gamma", valueFlag, "tone `CURVE`: an exponent (default: 2.2), srgb or bt1886"},
	{"center", valueFlag, "the voltage midway between the polarities at black, in `V`"},
	{"center-shift", valueFlag, "how much higher the centre is at white, in `V` (default: 0)"},
	{"v-black", valueFlag, "the cell's voltage at black, in `V`"},
	{"v-white", valueFlag, "the cell's voltage at white, in `V`"},
	{"drivers", valueFlag, "the `NUMBER` of source drivers, for the load currents"},
	{"within", valueFlag, "the error to reach, in `mV` (default: 10)"},

	{"sheet", valueFlag, "the worksheet, by `NAME` (default: the one with a table)"},
	{"columns", valueFlag, "which column is which, as `ROLE=HEADER,...`"},
	{"encoding", valueFlag, "the code page, by `NAME`, where it is in doubt"},
	{"config", pathFlag, "a TOML `FILE` with keys named as the flags; flags win"},
	{"format", valueFlag, "`FORMAT` of standard output (default: text)"},
	{"output", pathListFlag, "write `FILE` too; its extension picks the format; repeatable"},
	{"ascii", switchFlag, "spell out symbols in text (default: on if piped on Windows)"},
	{"strict", switchFlag, "let warnings fail too"},
}

// Groups of flags that several commands take.
var (
	partFlags      = []string{"part", "part-file"}
	conditionFlags = []string{"vdd", "vdd-tol", "ambient", "iq", "package", "theta-ja", "vcom", "objective", "allow-shared-taps", "ignore-pin-names"}
	maskFlags      = []string{"vreg", "vreg-step", "series", "r1", "reg-load"}
	referenceFlags = []string{"refh", "refl", "refh2", "refl2", "ref-tol"}
	panelFlags     = []string{"vt", "driver", "gamma", "center", "center-shift", "v-black", "v-white"}
	layoutFlags    = []string{"paper", "font"}
	fileFlags      = []string{"sheet", "columns", "encoding", "config", "format", "output", "ascii", "strict"}
)

// lookupFlag returns the zero flag for a name that no command has.
func lookupFlag(name string) flag {
	if i := slices.IndexFunc(allFlags, func(f flag) bool { return f.name == name }); i >= 0 {
		return allFlags[i]
	}
	return flag{}
}

func (f flag) repeatable() bool { return f.kind == listFlag || f.kind == pathListFlag }

func (f flag) isPath() bool { return f.kind == pathFlag || f.kind == pathListFlag }

// helpLine replaces the library's, which prints a repeatable flag twice and too wide.
func helpLine(shown cli.Flag) string {
	f := lookupFlag(shown.Names()[0])
	name := "--" + strings.Join(shown.Names(), ", -")
	if f.name == "" {
		return name + "\tshow the " + shown.Names()[0]
	}
	if parts := strings.Split(f.usage, "`"); len(parts) == 3 {
		name += " " + parts[1]
	}
	return name + "\t" + strings.ReplaceAll(f.usage, "`", "")
}

func (f flag) cli() cli.Flag {
	switch {
	case f.kind == switchFlag:
		return &cli.BoolFlag{Name: f.name, Usage: f.usage, DisableDefaultText: true}
	case f.name == "output":
		return &cli.StringSliceFlag{Name: f.name, Usage: f.usage, Aliases: []string{"o"}}
	case f.repeatable():
		return &cli.StringSliceFlag{Name: f.name, Usage: f.usage}
	}
	return &cli.StringFlag{Name: f.name, Usage: f.usage}
}

package option

import (
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/part"
)

// The groups, in the order of the manual.
var (
	Board      = &Group{Title: "Board", Saved: true, Portable: true}
	Chip       = &Group{Title: "Chip", Saved: true, Portable: true, OfOnePart: true}
	References = &Group{Title: "Fixed references", Saved: true, Portable: true, OfOnePart: true}
	Search     = &Group{Title: "Search", Saved: true, Portable: true, OfOnePart: true}
	Bus        = &Group{Title: "Bus", Saved: true, Portable: true, OfOnePart: true}
	Ramp       = &Group{Title: "Measured ramp", Saved: true}
	Panel      = &Group{Title: "Target gamma curve", Saved: true}
	Limits     = &Group{Title: "Part-to-part variation", Saved: true}
	Costs      = &Group{Title: "Costs", Saved: true}
	Customer   = &Group{Title: "Request form", Saved: true}
	Meter      = &Group{Title: "Meter"}
	Reading    = &Group{Title: "How files are read"}
	Run        = &Group{Title: "One run"}
)

// Sets of commands that many options share.
const (
	designs  = Solve | Form | Check | Codes | Write | Compare | Tune | Trim | Serve
	senders  = Codes | Write | Serve
	pictures = Solve | Check | Compare | Curve | Tune | Trim | Serve
	spreads  = designs &^ (Codes | Write)
	pages    = spreads | Grade // they can write a PDF
	readers  = designs | Curve | Grade
	printers = readers &^ Serve
)

// MaxVolts is the highest voltage that a target, a supply or a reference may have.
const MaxVolts = 50

func isMask(p *part.Part) bool         { return p.Mask != nil }
func hasReferences(p *part.Part) bool  { return p.Mask == nil && !p.FromSupply() }
func takesTwo(p *part.Part) bool       { return hasReferences(p) && p.MaxChips() > 1 }
func isI2C(p *part.Part) bool          { return p.Bus != nil && p.Bus.Kind == part.I2C }
func hasEitherOrder(p *part.Part) bool { return isI2C(p) && p.Bus.ByteOrderAssumed != "" }
func hasControl(p *part.Part) bool     { return p.Bus != nil && p.Bus.Control != nil }
func hasBanks(p *part.Part) bool       { return p.Bus != nil && p.Bus.Banks != nil }

// All is the table of options, in the order of the help.
var All = []*Option{{
	Name: "part", Group: Board, Jobs: designs &^ Compare, Once: true,
	Label: "Part", Example: "el5625",
	Help: "the chip, by `NAME` (default: add8708; see tapgen parts)",
}, {
	Name: "part-file", Group: Board, Jobs: designs | Parts, Kind: Paths,
	Help: "add the part in this TOML `FILE`; repeatable",
}, {
	Name: "vdd", Group: Board, Jobs: designs,
	Label: "Supply", Unit: units.Volt, Min: 1, Max: MaxVolts, Example: "15.5",
	Help: "analog supply in `V` (default: the file's AVDD row, or 16)",
}, {
	Name: "vdd-tol", Group: Board, Jobs: designs,
	Label: "Supply tolerance", Unit: units.Percent, Max: 50, Example: "1",
	Help: "supply tolerance in `PERCENT` (default: unknown)",
}, {
	Name: "ambient", Group: Board, Jobs: designs,
	Label: "Ambient", Unit: units.Celsius, Min: -273, Max: 500, Example: "60",
	Help: "ambient in `DEGC` (default: 25)",
}, {
	Name: "vcom", Group: Board, Jobs: designs,
	Label: "VCOM", Unit: units.Volt, Min: -MaxVolts, Max: MaxVolts, Example: "6.5",
	Help: "common voltage in `V` (default: the file's VCOM row)",
}, {
	Name: "package", Group: Chip, Jobs: designs,
	Label: "Package", Example: "lqfp",
	Help: "`NAME`: lfcsp-soldered (default), lfcsp-unsoldered or lqfp",
}, {
	Name: "theta-ja", Group: Chip, Jobs: designs,
	Label: "θJA", Unit: units.CPerWatt, Min: 0.1, Max: 1000, Example: "35",
	Help: "junction to ambient on your board, in `DEGC/W`",
}, {
	Name: "iq", Group: Chip, Jobs: designs,
	Label: "Quiescent current", Unit: units.Milliamp, Max: 1000, Example: "12",
	Help: "quiescent current in `mA` (default: the part's maximum)",
}, {
	Name: "r1", Group: Chip, Jobs: designs, Parts: isMask,
	Label: "R1", Unit: units.Ohm, Min: 10, Max: 1e6, Example: "4700",
	Help: "the regulator's R1 in `OHM` (default: 5k, an assumption)",
}, {
	Name: "reg-load", Group: Chip, Jobs: designs, Parts: isMask,
	Label: "Regulator load", Unit: units.Milliamp, Max: 1000, Example: "2.5",
	Help: "the regulator's whole load in `mA` (default: the string alone)",
}, {
	Name: "ref-tol", Group: Chip, Jobs: designs &^ (Form | Trim), Parts: hasReferences,
	Label: "Reference tolerance", Unit: units.Percent, Max: 50, Example: "0.5",
	Help: "tolerance of REFH and REFL in `PERCENT` (default: from the divider)",
}, {
	Name: "resistor-tol", Group: Chip, Jobs: designs &^ (Form | Trim), Parts: hasReferences,
	Label: "Resistor tolerance", Unit: units.Percent, Max: 20, Example: "0.1",
	Help: "tolerance of the divider's resistors in `PERCENT` (default: 1)",
}, {
	Name: "vreg", Group: References, Jobs: designs, Parts: isMask,
	Label: "VREG", Unit: units.Volt, Min: 0.1, Max: MaxVolts, Example: "13.5",
	Help: "fix VREG, in `V`",
}, {
	Name: "refh", Group: References, Jobs: designs &^ (Form | Trim), Parts: hasReferences,
	Label: "REFH", Unit: units.Volt, Min: 0.01, Max: MaxVolts, Example: "13.8",
	Help: "fix REFH, in `V`",
}, {
	Name: "refl", Group: References, Jobs: designs &^ (Form | Trim), Parts: hasReferences,
	Label: "REFL", Unit: units.Volt, Max: MaxVolts, Example: "0.25",
	Help: "fix REFL, in `V`",
}, {
	Name: "refh2", Group: References, Jobs: designs &^ (Form | Trim), Parts: takesTwo,
	Label: "Second REFH", Unit: units.Volt, Min: 0.01, Max: MaxVolts, Example: "8",
	Help: "fix REFH of the second chip, in `V` (default: as the first)",
}, {
	Name: "refl2", Group: References, Jobs: designs &^ (Form | Trim), Parts: takesTwo,
	Label: "Second REFL", Unit: units.Volt, Max: MaxVolts, Example: "0.3",
	Help: "fix REFL of the second chip, in `V` (default: as the first)",
}, {
	Name: "objective", Group: Search, Jobs: designs &^ (Tune | Trim),
	Label: "Minimise", Choices: []string{"max", "rms", "total", "picture"}, Example: "rms",
	Help: "the error to minimise, by `NAME`: max (default), rms, total, picture",
}, {
	Name: "spares", Group: Search, Jobs: designs &^ (Check | Trim),
	Label: "Unused outputs", Choices: []string{"even", "quiet"}, Example: "quiet",
	Help: "`WHERE` unused outputs go: even, or quiet (default for picture)",
}, {
	Name: "series", Group: Search, Jobs: designs, Parts: isMask,
	Label: "Resistor series", Choices: []string{"E24", "E96", "E192"}, Example: "E96",
	Help: "use standard resistors of the `SERIES` E24, E96 or E192",
}, {
	Name: "vreg-step", Group: Search, Jobs: designs &^ Trim, Parts: isMask,
	Label: "VREG step", Unit: units.Volt, Min: 0.0001, Max: 1, Example: "0.05",
	Help: "try VREG at multiples of this, in `V` (default: 0.01)",
}, {
	Name: "allow-shared-taps", Group: Search, Jobs: designs &^ Tune, Kind: Switch,
	Label: "Allow shared taps",
	Help:  "let different targets share a tap",
}, {
	Name: "ignore-pin-names", Group: Search, Jobs: designs, Kind: Switch,
	Label: "Ignore pin names",
	Help:  "place by voltage even if the labels are the chip's pin names",
}, {
	Name: "mode", Group: Bus, Jobs: senders, Parts: isI2C,
	Label: "I²C mode", Choices: []string{"standard", "register", "burst"}, Example: "register",
	Help: "I2C `MODE`: standard, register or burst (default: the part's)",
}, {
	Name: "byte-order", Group: Bus, Jobs: senders, Parts: hasEitherOrder,
	Label: "Byte order", Choices: []string{"high-first", "low-first"}, Example: "low-first",
	Help: "`ORDER` of a code's bytes: high-first (default) or low-first",
}, {
	Name: "i2c-address", Group: Bus, Jobs: senders | Check | Tune, Parts: isI2C,
	Label: "I²C address", Unit: units.Hex, Example: "0x75",
	Help: "the `ADDRESS` of a single chip, such as 0x75 (default: the first)",
}, {
	Name: "i2c-bus", Group: Bus, Jobs: senders, Parts: isI2C,
	Label: "Bus number", Example: "3",
	Help: "bus `NUMBER` for i2ctransfer (default: 1)",
}, {
	Name: "bank", Group: Bus, Jobs: senders | Check, Parts: hasBanks,
	Label: "Bank", Example: "1",
	Help: "the `NUMBER` of the register bank (default: 0)",
}, {
	Name: "osc", Group: Bus, Jobs: senders, Parts: hasControl,
	Label: "Oscillator", Choices: []string{"internal", "external"}, Example: "external",
	Help: "oscillator `SOURCE`: internal (default) or external",
}, {
	Name: "bandgap-trim", Group: Bus, Jobs: senders, Parts: hasControl,
	Label: "Band-gap trim", Unit: units.Millivolt, Example: "43.74",
	Help: "band-gap trim in `mV`; the nearest is taken (default: 0)",
}, {
	Name: "measured", Group: Ramp, Jobs: Tune | Serve, Kind: Paths,
	Help: "the design's grey ramp, from `FILE`; several, or a folder, are a lot",
}, {
	Name: "flicker", Group: Ramp, Jobs: Tune | Serve, Kind: Path,
	Help: "flicker against VCOM, as the design gave it, from `FILE`",
}, {
	Name: "levels", Group: Ramp, Jobs: Grade | Tune | Serve | Measure, Once: true,
	Label: "Levels", Example: "255",
	Help: "the ramp's `SCALE`: white's level, as 255 or 100, or a range, as 16-235",
}, {
	Name: "normally", Group: Ramp, Jobs: Tune | Serve,
	Label: "Normally", Choices: []string{"black", "white"}, Example: "black",
	Help: "the cell's `STATE` at 0 V: black or white (default: from the ramp)",
}, {
	Name: "one-unit", Group: Ramp, Jobs: Tune | Serve, Kind: Switch, Once: true,
	Label: "Tune only this unit",
	Help:  "tune only the measured unit, and forget the design's earlier ramps",
}, {
	Name: "spec-gamma", Group: Ramp, Jobs: Grade | Serve,
	Label: "Limit on gamma", Symbol: "either way", Min: 0.001, Max: 1, Example: "0.6",
	Help: "the `DISTANCE` of the fitted gamma from the target, at most",
}, {
	Name: "spec-contrast", Group: Ramp, Jobs: Grade | Serve,
	Label: "Limit on contrast", Example: "400:1",
	Help: "a `LIMIT`: the minimum contrast, as 1000:1, or dicom's response, as 10%",
}, {
	Name: "vt", Group: Panel, Jobs: pictures &^ Tune, Kind: Path,
	Help: "the cell's voltage-transmittance table, from `FILE`",
}, {
	Name: "driver", Group: Panel, Jobs: pictures | Measure, Kind: Path,
	Help: "the source driver's reference grey levels, from `FILE`",
}, {
	Name: "gamma", Group: Panel, Jobs: pictures | Grade,
	Label: "Tone curve", Example: "2.4",
	Help: "tone `CURVE`: an exponent (default: 2.2), srgb, bt1886 or dicom",
}, {
	Name: "center", Group: Panel, Jobs: pictures,
	Label: "Centre", Unit: units.Volt, Example: "7.2",
	Help: "the voltage midway between the polarities at black, in `V`",
}, {
	Name: "center-shift", Group: Panel, Jobs: pictures,
	Label: "Centre shift", Unit: units.Volt, Example: "0.1",
	Help: "how much higher the centre is at white, in `V` (default: 0)",
}, {
	Name: "v-black", Group: Panel, Jobs: pictures,
	Label: "Cell at black", Unit: units.Volt, Example: "0.7",
	Help: "the cell's voltage at black, in `V`",
}, {
	Name: "v-white", Group: Panel, Jobs: pictures,
	Label: "Cell at white", Unit: units.Volt, Example: "4.9",
	Help: "the cell's voltage at white, in `V`",
}, {
	Name: "drivers", Group: Panel, Jobs: pictures &^ (Check | Trim),
	Label: "Source drivers", Min: 1, Example: "4",
	Help: "the `NUMBER` of source drivers, for the load currents",
}, {
	Name: "ambient-light", Group: Panel, Jobs: pictures | Grade,
	Label: "Ambient light", Unit: units.Nit, Example: "1.5",
	Help: "for dicom, reflected light in `CD/M2` (default: the file's, or 0)",
}, {
	Name: "white", Group: Panel, Jobs: pictures | Grade,
	Label: "White", Unit: units.Nit, Example: "300",
	Help: "for dicom, white in `CD/M2`, if the luminance is only relative",
}, {
	Name: "spread", Group: Limits, Jobs: spreads, Kind: Switch,
	Label: "Simulate real chips",
	Help:  "simulate part-to-part variation (Monte Carlo)",
}, {
	Name: "spec-dl", Group: Limits, Jobs: spreads | Grade,
	Label: "Limit on ΔL*", Symbol: "ΔL*", Min: 0.001, Max: 100, Example: "12",
	Help: "the largest lightness error (delta L*) of a good panel, in `DL`",
}, {
	Name: "spec-mv", Group: Limits, Jobs: spreads,
	Label: "Limit on error", Unit: units.Millivolt, Min: 0.001, Max: 1e4, Example: "250",
	Help: "the largest output error of a good chip, in `mV`",
}, {
	Name: "min-yield", Group: Limits, Jobs: spreads,
	Label: "Minimum yield", Unit: units.Percent, Max: 100, Example: "50",
	Help: "fail if fewer than this `PERCENT` of chips are good",
}, {
	Name: "samples", Group: Limits, Jobs: spreads,
	Label: "Chips", Min: 100, Max: 1e6, Example: "200",
	Help: "the `NUMBER` of simulated chips (default: 10000)",
}, {
	Name: "seed", Group: Limits, Jobs: spreads,
	Label: "Seed", Example: "7",
	Help: "the `NUMBER` that seeds the simulation (default: 1)",
}, {
	Name: "mask-cost", Group: Costs, Jobs: Compare | Serve,
	Label: "Mask cost", Max: 1e12, Example: "9150",
	Help: "the one-time `COST` of the mask",
}, {
	Name: "volume", Group: Costs, Jobs: Compare | Serve,
	Label: "Panels", Min: 1, Example: "20500",
	Help: "the `NUMBER` of panels",
}, {
	Name: "price", Group: Costs, Jobs: Compare | Serve, Kind: Values,
	Label: "Price", Example: "el5625=2.45",
	Help: "the price of one chip, as `PART=PRICE`; repeatable",
}, {
	Name: "tune-cost", Group: Costs, Jobs: Compare | Serve,
	Label: "Cost of tuning a panel", Max: 1e12, Example: "0.35",
	Help: "the `COST` of tuning one panel",
}, {
	Name: "reject-cost", Group: Costs, Jobs: Compare | Serve,
	Label: "Cost of a reject", Max: 1e12, Example: "18.5",
	Help: "the `COST` of one panel that misses the limits",
}, {
	Name: "name", Group: Customer, Jobs: Form | Serve,
	Label: "Name", Example: "Purchasing",
	Help: "the customer's `NAME`",
}, {
	Name: "company", Group: Customer, Jobs: Form | Serve,
	Label: "Company", Example: "Example Displays",
	Help: "the customer's `COMPANY`",
}, {
	Name: "address", Group: Customer, Jobs: Form | Serve,
	Label: "Address", Example: "1 First Street",
	Help: "the customer's `ADDRESS`; \\n starts a new line",
}, {
	Name: "date", Group: Customer, Jobs: Form | Serve,
	Label: "Date", Example: "2026-01-15",
	Help: "the form's date, as `YYYY-MM-DD`",
}, {
	Name: "paper", Group: Customer, Jobs: pages,
	Label: "Paper", Choices: []string{"a4", "letter"}, Example: "letter",
	Help: "page `SIZE`: a4 (default) or letter",
}, {
	Name: "font", Group: Customer, Jobs: pages, Kind: Paths,
	Help: "a TrueType `FILE` for characters the PDF's font lacks; repeatable",
}, {
	Name: "force", Group: Customer, Jobs: Form | Write | Serve, Kind: Switch, Once: true,
	Label: "Even if it fails",
	Help:  "go ahead even if the design breaks a limit",
}, {
	Name: "meter", Group: Meter, Jobs: Measure | Serve, FlagOnly: true,
	Example: "./read-patch",
	Help:    "the `COMMAND` that prints the luminance of the patch TAPGEN_LEVEL",
}, {
	Name: "settle", Group: Meter, Jobs: Measure | Serve,
	Symbol: "s", Max: 600, Example: "1",
	Help: "the wait before each reading, in `SECONDS` (default: 0.25)",
}, {
	Name: "meter-timeout", Group: Meter, Jobs: Measure | Serve,
	Symbol: "s", Min: 0.01, Max: 3600, Example: "60",
	Help: "the time limit for one reading, in `SECONDS` (default: 30)",
}, {
	Name: "sheet", Group: Reading, Jobs: readers,
	Label: "Sheet", Example: "Gamma",
	Help: "the worksheet, by `NAME`, or one series of a table, by its number",
}, {
	Name: "columns", Group: Reading, Jobs: readers,
	Label: "Columns", Example: "channel=Symbol,voltage=3",
	Help: "which column is which, as `ROLE=HEADER,...`",
}, {
	Name: "encoding", Group: Reading, Jobs: readers | Parts | Measure,
	Label: "Code page", Example: "gbk",
	Help: "the code page, by `NAME`, where it is in doubt",
}, {
	Name: "unset", Group: Run, Jobs: designs &^ Serve, Kind: Values,
	Example: "vreg",
	Help:    "leave out the saved design's value of the option `NAME`; repeatable",
}, {
	Name: "alternatives", Group: Run, Jobs: Solve,
	Max: 100, Example: "3",
	Help: "list `N` runners-up",
}, {
	Name: "shared", Group: Run, Jobs: Solve | Form, Kind: Switch,
	Help: "find one design for all the files",
}, {
	Name: "targets", Group: Run, Jobs: Check | Trim | Serve, Kind: Path,
	Help: "the target voltages, from `FILE`",
}, {
	Name: "set", Group: Run, Jobs: Check, Kind: Values,
	Example: "VOUT9=226",
	Help:    "change one code of a saved design, as `PIN=CODE`; repeatable",
}, {
	Name: "within", Group: Run, Jobs: Trim,
	Unit: units.Millivolt, Min: 0.001, Max: 1e4, Example: "5",
	Help: "the error to reach, in `mV` (default: 10)",
}, {
	Name: "match", Group: Run, Jobs: Codes | Write,
	Choices: []string{"mask"}, Example: "mask",
	Help: "with `mask`, aim at what the ADD8708 design really gives",
}, {
	Name: "bus", Group: Run, Jobs: Write | Check | Serve,
	Example: "/dev/i2c-1",
	Help:    "the chip's bus, by `PATH`, such as /dev/i2c-1 or /dev/spidev0.0",
}, {
	Name: "dry-run", Group: Run, Jobs: Write, Kind: Switch,
	Help: "open no bus, and print what codes would",
}, {
	Name: "port", Group: Run, Jobs: Serve,
	Max: 65535, Example: "8080",
	Help: "the `PORT` on 127.0.0.1; 0 for any (default: 8708, or any if busy)",
}, {
	Name: "no-browser", Group: Run, Jobs: Serve, Kind: Switch,
	Help: "only print the address",
}, {
	Name: "config", Group: Run, Jobs: readers | Parts | Measure, Kind: Path,
	Help: "a TOML `FILE` with keys named as the flags; flags win",
}, {
	Name: "format", Group: Run, Jobs: printers | Parts,
	Example: "json",
	Help:    "`FORMAT` of standard output (default: text)",
}, {
	Name: "output", Group: Run, Jobs: printers | Parts | Measure, Kind: Paths,
	Help: "write `FILE` too; its extension picks the format; repeatable",
}, {
	Name: "ascii", Group: Run, Jobs: printers | Parts, Kind: Switch,
	Help: "spell out symbols in text (default: on if piped on Windows)",
}, {
	Name: "full", Group: Run, Jobs: printers, Kind: Switch,
	Help: "print the whole report, and not what fits a screen",
}, {
	Name: "strict", Group: Run, Jobs: printers, Kind: Switch,
	Help: "let warnings fail too",
}}

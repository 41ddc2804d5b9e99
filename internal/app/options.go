package app

import (
	"maps"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

// This file declares each option once: its name, its help, and its field in a Request. Flags,
// config keys and the merging of saved designs all follow from that.

var options = []Option{
	{"part", "the chip, by `NAME` (default: add8708; see tapgen parts)", text(func(q *Request) *string { return &q.Part })},
	{"part-file", "add the part in this TOML `FILE`; repeatable", list(Paths, func(q *Request) *[]Input { return &q.PartFiles }, always(File))},
	{"vdd", "analog supply in `V` (default: the file's AVDD row, or 16)", number(units.Volt, func(q *Request) **float64 { return &q.Design.SupplyV })},
	{"vdd-tol", "supply tolerance in `PERCENT` (default: unknown)", number(units.Percent, func(q *Request) **float64 { return &q.Design.SupplyTolPct })},
	{"ambient", "ambient in `DEGC` (default: 25)", number(units.Celsius, func(q *Request) **float64 { return &q.Design.AmbientC })},
	{"iq", "quiescent current in `mA` (default: the part's maximum)", number(units.Milliamp, func(q *Request) **float64 { return &q.Design.QuiescentMA })},
	{"package", "`NAME`: lfcsp-soldered (default), lfcsp-unsoldered or lqfp", text(func(q *Request) *string { return &q.Design.Package })},
	{"theta-ja", "junction to ambient on your board, in `DEGC/W`", number(units.CPerWatt, func(q *Request) **float64 { return &q.Design.ThetaJA })},
	{"vcom", "common voltage in `V` (default: the file's VCOM row)", number(units.Volt, func(q *Request) **float64 { return &q.Design.VCOMV })},
	{"objective", "what to minimise, by `NAME`: max (default), rms, total or picture",
		choice(func(q *Request) *tap.Objective { return &q.Design.Objective }, tap.Max, tap.RMS, tap.Total, design.BestPicture)},
	{"spares", "`WHERE` unused outputs go: even, or quiet (default for the picture)",
		choice(func(q *Request) *design.Spares { return &q.Design.Spares }, design.EvenSpares, design.QuietSpares)},
	{"allow-shared-taps", "let different targets share a tap", toggle(func(q *Request) *bool { return &q.Design.AllowSharedTaps })},
	{"ignore-pin-names", "place by voltage even if the labels are the chip's pin names", toggle(func(q *Request) *bool { return &q.Design.IgnorePinNames })},
	{"vreg", "fix VREG, in `V`", number(units.Volt, func(q *Request) **float64 { return &q.Design.VregV })},
	{"vreg-step", "try VREG at multiples of this, in `V` (default: 0.01)", number(units.Volt, func(q *Request) **float64 { return &q.Design.VregStepV })},
	{"series", "use standard resistors of the `SERIES` E24, E96 or E192", choice(func(q *Request) *string { return &q.Design.Series }, "E24", "E96", "E192")},
	{"r1", "the regulator's R1 in `OHM` (default: 5k, an assumption)", number(units.Ohm, func(q *Request) **float64 { return &q.Design.R1Ohm })},
	{"reg-load", "the regulator's whole load in `mA` (default: the string alone)", number(units.Milliamp, func(q *Request) **float64 { return &q.Design.RegLoadMA })},
	{"refh", "fix REFH, in `V`", number(units.Volt, func(q *Request) **float64 { return &q.Design.RefHV })},
	{"refl", "fix REFL, in `V`", number(units.Volt, func(q *Request) **float64 { return &q.Design.RefLV })},
	{"refh2", "fix REFH of the second chip, in `V` (default: --refh)", number(units.Volt, func(q *Request) **float64 { return &q.Design.RefH2V })},
	{"refl2", "fix REFL of the second chip, in `V` (default: --refl)", number(units.Volt, func(q *Request) **float64 { return &q.Design.RefL2V })},
	{"ref-tol", "tolerance of REFH and REFL in `PERCENT` (default: from the divider)", number(units.Percent, func(q *Request) **float64 { return &q.Design.RefTolPct })},
	{"resistor-tol", "tolerance of the divider's resistors in `PERCENT` (default: 1)",
		number(units.Percent, func(q *Request) **float64 { return &q.Design.ResistorTolPct })},
	{"alternatives", "list `N` runners-up", one(Value, func(q *Request) *int { return &q.Design.Alternatives }, whole(0))},
	{"shared", "find one design for all the files", toggle(func(q *Request) *bool { return &q.Shared })},
	{"targets", "the wanted voltages, from `FILE`", file(func(q *Request) **Input { return &q.Targets })},
	{"set", "change one code of a saved design, as `PIN=CODE`; repeatable", list(Values, func(q *Request) *[]design.Setting { return &q.Changes }, parseSetting)},

	{"spread", "simulate the chips that will be delivered", toggle(func(q *Request) *bool { return &q.Design.Spread })},
	{"samples", "the `NUMBER` of simulated chips (default: 10000)", one(Value, func(q *Request) *int { return &q.Design.Samples }, whole(1))},
	{"seed", "the `NUMBER` that picks them (default: 1)", one(Value, func(q *Request) **int { return &q.Design.Seed }, pointer(whole(0)))},
	{"spec-mv", "the error that a good chip stays within, in `mV`", number(units.Millivolt, func(q *Request) **float64 { return &q.Design.SpecMV })},
	{"spec-dl", "the lightness error that a good one stays within, in `DL`", number(units.Unit{}, func(q *Request) **float64 { return &q.Design.SpecDeltaL })},
	{"min-yield", "fail if fewer than this `PERCENT` of chips are good", number(units.Percent, func(q *Request) **float64 { return &q.Design.MinYieldPct })},

	{"name", "the customer's `NAME`", text(func(q *Request) *string { return &q.Form.Name })},
	{"company", "the customer's `COMPANY`", text(func(q *Request) *string { return &q.Form.Company })},
	{"address", "the customer's `ADDRESS`; \\n starts a new line", text(func(q *Request) *string { return &q.Form.Address })},
	{"date", "the form's date, as `YYYY-MM-DD`", text(func(q *Request) *string { return &q.Form.Date })},
	{"force", "go ahead even if the design breaks a limit", toggle(func(q *Request) *bool { return &q.Force })},
	{"paper", "page `SIZE`: a4 (default) or letter", choice(func(q *Request) *forms.Paper { return &q.Layout.Paper }, forms.A4, forms.Letter)},
	{"font", "a TrueType `FILE` for characters the PDF's font lacks; repeatable", list(Paths, func(q *Request) *[]string { return &q.Layout.Fonts }, asIs)},

	{"match", "with `mask`, aim at what the ADD8708 design really gives", one(Value, func(q *Request) *bool { return &q.Match }, parseMatch)},
	{"mode", "I2C `MODE`: standard, register or burst (default: the part's)",
		choice(func(q *Request) *part.Mode { return &q.Bus.Mode }, part.Standard, part.Register, part.Burst)},
	{"byte-order", "`ORDER` of a code's bytes: high-first (default) or low-first",
		choice(func(q *Request) *part.ByteOrder { return &q.Bus.ByteOrder }, part.HighFirst, part.LowFirst)},
	{"osc", "oscillator `SOURCE`: internal (default) or external", choice(func(q *Request) *string { return &q.Bus.Oscillator }, "internal", "external")},
	{"bandgap-trim", "band-gap trim in `mV`; the nearest is taken (default: 0)", number(units.Millivolt, func(q *Request) **float64 { return &q.Bus.BandgapTrimMV })},
	{"i2c-address", "the `ADDRESS` of a single chip, such as 0x75 (default: the first)",
		one(Value, func(q *Request) **int { return &q.Design.I2CAddress }, pointer(parseAddress))},
	{"bank", "the `NUMBER` of the register bank (default: 0)", one(Value, func(q *Request) **int { return &q.Bus.Bank }, pointer(whole(0)))},
	{"bus", "the chip's bus, by `PATH`, such as /dev/i2c-1 or /dev/spidev0.0", text(func(q *Request) *string { return &q.BusPath })},
	{"dry-run", "open no bus, and print what codes would", toggle(func(q *Request) *bool { return &q.DryRun })},
	{"i2c-bus", "bus `NUMBER` for i2ctransfer (default: 1)", one(Value, func(q *Request) **int { return &q.I2CBus }, pointer(whole(0)))},

	{"mask-cost", "the one-time `COST` of the mask", number(units.Unit{}, func(q *Request) **float64 { return &q.Costs.MaskCost })},
	{"price", "the price of one chip, as `PART=PRICE`; repeatable", list(Values, func(q *Request) *[]design.Price { return &q.Costs.Prices }, parsePrice)},
	{"volume", "the `NUMBER` of panels", one(Value, func(q *Request) **int { return &q.Costs.Volume }, pointer(whole(1)))},

	{"vt", "the cell's voltage-transmittance table, from `FILE`", file(func(q *Request) **Input { return &q.VT })},
	{"driver", "the source driver's reference grey levels, from `FILE`", file(func(q *Request) **Input { return &q.Driver })},
	{"gamma", "tone `CURVE`: an exponent (default: 2.2), srgb, bt1886 or dicom", one(Value, func(q *Request) *panel.Tone { return &q.Panel.Tone }, parseTone)},
	{"ambient-light", "for dicom, reflected light in `CD/M2` (default: the file's, or 0)", number(units.Nit, func(q *Request) **float64 { return &q.Panel.AmbientNits })},
	{"white", "for dicom, white in `CD/M2`, where the light is only relative", number(units.Nit, func(q *Request) **float64 { return &q.Panel.WhiteNits })},
	{"center", "the voltage midway between the polarities at black, in `V`", number(units.Volt, func(q *Request) **float64 { return &q.Panel.CenterV })},
	{"center-shift", "how much higher the centre is at white, in `V` (default: 0)",
		one(Value, func(q *Request) *float64 { return &q.Panel.CenterShiftV }, quantity(units.Volt))},
	{"v-black", "the cell's voltage at black, in `V`", number(units.Volt, func(q *Request) **float64 { return &q.Panel.BlackV })},
	{"v-white", "the cell's voltage at white, in `V`", number(units.Volt, func(q *Request) **float64 { return &q.Panel.WhiteV })},
	{"drivers", "the `NUMBER` of source drivers, for the load currents", one(Value, func(q *Request) *int { return &q.Panel.Drivers }, whole(1))},
	{"measured", "the grey ramp that the design gave, from `FILE`", file(func(q *Request) **Input { return &q.Measured })},
	{"levels", "the ramp's `SCALE`, by white's level: 255, 1023, 100, 1 or the like", one(Value, func(q *Request) *float64 { return &q.WhiteLevel }, parseLevels)},
	{"normally", "the cell's `STATE` at 0 V: black or white (default: from the ramp)", choice(func(q *Request) *string { return &q.Normally }, "black", "white")},
	{"spec-gamma", "the `DISTANCE` of the fitted gamma from the wanted, at most", number(units.Unit{}, func(q *Request) **float64 { return &q.SpecGamma })},
	{"spec-contrast", "a `LIMIT`: the least contrast, as 1000:1, or dicom's response, as 10%",
		one(Value, func(q *Request) **ContrastLimit { return &q.SpecContrast }, pointer(parseContrast))},
	{"within", "the error to reach, in `mV` (default: 10)", number(units.Millivolt, func(q *Request) **float64 { return &q.WithinMV })},
	{"port", "the `PORT` on 127.0.0.1; 0 for any (default: 8708, or any if busy)", one(Value, func(q *Request) **int { return &q.Port }, pointer(parsePort))},
	{"no-browser", "only print the address", toggle(func(q *Request) *bool { return &q.NoBrowser })},

	{"sheet", "the worksheet, by `NAME` (default: the one with a table)", text(func(q *Request) *string { return &q.Reading.Sheet })},
	{"columns", "which column is which, as `ROLE=HEADER,...`", one(Value, func(q *Request) *[]table.Choice { return &q.Reading.Columns }, read.ParseColumns)},
	{"encoding", "the code page, by `NAME`, where it is in doubt", one(Value, func(q *Request) *string { return &q.Reading.Encoding }, parseEncoding)},
	{"config", "a TOML `FILE` with keys named as the flags; flags win", file(func(q *Request) **Input { return &q.Config })},
	{"format", "`FORMAT` of standard output (default: text)", text(func(q *Request) *string { return &q.Format })},
	{"output", "write `FILE` too; its extension picks the format; repeatable", list(Paths, func(q *Request) *[]string { return &q.Outputs }, asIs)},
	{"ascii", "spell out symbols in text (default: on if piped on Windows)", toggle(func(q *Request) *bool { return &q.ASCII })},
	{"full", "print the whole report, and not what fits a screen", toggle(func(q *Request) *bool { return &q.Full })},
	{"strict", "let warnings fail too", toggle(func(q *Request) *bool { return &q.Strict })},
}

// Groups of options that several jobs take.
const (
	partOptions      = " part part-file"
	boardOptions     = " vdd vdd-tol ambient iq package theta-ja vcom"
	placeOptions     = " allow-shared-taps ignore-pin-names"
	conditionOptions = boardOptions + " objective" + placeOptions
	maskOptions      = " vreg vreg-step series r1 reg-load"
	referenceOptions = " refh refl refh2 refl2 ref-tol resistor-tol"
	panelOptions     = " vt driver" + toneOptions + endOptions
	toneOptions      = " gamma ambient-light white"
	endOptions       = " center center-shift v-black v-white"
	spreadOptions    = " spread samples seed spec-mv spec-dl min-yield"
	layoutOptions    = " paper font"
	fileOptions      = " sheet columns encoding config format output ascii full strict"
	codesOptions     = partOptions + " match mode byte-order osc bandgap-trim bank i2c-address i2c-bus" + conditionOptions + referenceOptions + maskOptions + " spares" + fileOptions
)

// jobOptions are in the order of the help.
var jobOptions = map[string]string{
	"solve":   partOptions + conditionOptions + maskOptions + referenceOptions + " spares alternatives shared" + panelOptions + " drivers" + spreadOptions + layoutOptions + fileOptions,
	"form":    "name company address date force shared" + layoutOptions + partOptions + conditionOptions + maskOptions + " spares" + spreadOptions + fileOptions,
	"check":   "targets set" + partOptions + " bus bank i2c-address" + conditionOptions + maskOptions + referenceOptions + panelOptions + spreadOptions + layoutOptions + fileOptions,
	"codes":   codesOptions,
	"write":   "bus dry-run force" + codesOptions,
	"compare": "mask-cost price volume part-file" + conditionOptions + maskOptions + referenceOptions + " spares" + panelOptions + " drivers" + spreadOptions + layoutOptions + fileOptions,
	"parts":   "part-file encoding config format output ascii",
	"curve":   panelOptions + " drivers" + fileOptions,
	"grade":   toneOptions + " levels spec-dl spec-gamma spec-contrast" + layoutOptions + fileOptions,
	"tune": "measured driver levels normally" + toneOptions + endOptions + " drivers" + partOptions + boardOptions + " ignore-pin-names i2c-address" + maskOptions + referenceOptions +
		" spares" + spreadOptions + layoutOptions + fileOptions,
	"serve": "port no-browser bus targets measured levels normally spec-gamma spec-contrast" + partOptions + conditionOptions + maskOptions + referenceOptions + " spares" + panelOptions +
		" drivers" + spreadOptions + " mask-cost price volume name company address date force" + layoutOptions + " mode byte-order osc bandgap-trim bank i2c-address i2c-bus sheet columns encoding config",
	"trim": "targets within series vreg r1 reg-load" + partOptions + boardOptions + placeOptions + panelOptions + spreadOptions + layoutOptions + fileOptions,
}

// Options returns every option.
func Options() []Option { return slices.Clone(options) }

// Jobs returns the names of the jobs that take options.
func Jobs() []string { return slices.Sorted(maps.Keys(jobOptions)) }

// Takes returns the options of a job.
func Takes(job string) (taken []Option) {
	for name := range strings.FieldsSeq(jobOptions[job]) {
		o, _ := Lookup(name)
		taken = append(taken, o)
	}
	return taken
}

// Lookup finds an option by its name.
func Lookup(name string) (Option, bool) {
	if i := slices.IndexFunc(options, func(o Option) bool { return o.Name == name }); i >= 0 {
		return options[i], true
	}
	return Option{}, false
}

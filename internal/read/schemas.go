package read

import (
	"slices"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

// This file describes each kind of table: its columns, and the headers that name them.

const (
	voltage   table.Role = "voltage"
	current   table.Role = "current_ma"
	tolerance table.Role = "tolerance_mv"
	minimum   table.Role = "min"
	maximum   table.Role = "max"

	from table.Role = "from"

	code        table.Role = "code"
	chip        table.Role = "chip"
	register    table.Role = "register"
	fingerprint table.Role = "fingerprint"
	// A table of settings may give each output's voltage: as it is, or as it was wanted.
	outputV table.Role = "output_v"
	wantedV table.Role = "supply_v" // the AVDD row has the supply there

	light table.Role = "transmittance"
	grey  table.Role = "grey"
	ohm   table.Role = "ohm"

	level     table.Role = "level"
	luminance table.Role = "luminance"
	green     table.Role = "green"
	blue      table.Role = "blue"

	vcom    table.Role = "vcom"
	flicker table.Role = "flicker"
)

var targetsSchema = table.Schema{
	What: "a table of target voltages", Row: "a gamma row", Example: "channel,voltage",
	Headings: []table.Heading{
		{Role: table.Channel, Names: vocab.Channel},
		{Role: voltage, Unit: units.Volt, Names: vocab.Target},
		{Role: current, Unit: units.Milliamp, Names: vocab.Current},
		{Role: tolerance, Unit: units.Millivolt, Names: vocab.Tolerance},
		{Role: minimum, Unit: units.Volt, Names: vocab.Minimum},
		{Role: maximum, Unit: units.Volt, Names: vocab.Maximum},
		{Role: table.Pin, Names: vocab.Pin},
	},
	Beside: vocab.BesideTargets, Needs: []table.Role{voltage},
	IsValue: isVoltage, IsValueInColumn: isVoltageInColumn, Fractions: true, AmongPins: true,
}

var dividerSchema = table.Schema{
	What: "a divider", Row: "a resistor", Example: "ohm,node below",
	Headings: []table.Heading{
		{Role: table.Channel, Names: slices.Concat(vocab.NodeBelow, vocab.Node), Shows: namesGround},
		{Role: from, Names: vocab.NodeAbove, Shows: namesSupply},
		{Role: ohm, Unit: units.Ohm, Names: slices.Concat(vocab.Resistance, vocab.Resistor)},
		{Role: voltage, Unit: units.Volt, Names: vocab.NodeVoltage, Shows: isInVolts},
	},
	Needs: []table.Role{ohm}, IsValue: isResistorOrSum,
	States: func(cell string) bool { return parseNode(cell).isEnd() },
}

var settingsSchema = table.Schema{
	What: "a table of taps or codes", Row: "a setting", Example: "channel,tap",
	Headings: []table.Heading{
		{Role: table.Channel, Names: vocab.Channel},
		{Role: code, Unit: units.Decimal, Names: vocab.Code},
		{Role: chip, Unit: units.Decimal, Names: vocab.Chip},
		{Role: wantedV, Unit: units.Volt, Names: vocab.ListedVoltage},
		{Role: outputV, Unit: units.Volt, Names: vocab.OutputVoltage},
		{Role: register, Names: vocab.Register},
		{Role: fingerprint, Names: vocab.Fingerprint},
		{Role: table.Pin, Names: vocab.Pin},
		{Role: current, Unit: units.Milliamp, Names: vocab.Current},
	},
	Beside: vocab.BesideSettings, Needs: []table.Role{code}, States: statesCondition,
}

var cellSchema = table.Schema{
	What: "a voltage–transmittance table", Row: "a point of the curve", Example: "voltage,transmittance",
	Headings: []table.Heading{
		{Role: voltage, Unit: units.Volt, Names: vocab.CellVoltage, WarnIfUnknown: true},
		{Role: light, Unit: units.Percent, Names: vocab.Transmittance},
	},
	Beside: vocab.BesideCurve, Needs: []table.Role{voltage, light}, Measured: true,
}

var driverSchema = table.Schema{
	What: "a table of the driver's grey levels", Row: "a grey level", Example: "grey,ohm",
	Headings: []table.Heading{
		{Role: grey, Unit: units.Decimal, Names: vocab.Grey},
		{Role: ohm, Unit: units.Ohm, Names: vocab.Resistance},
		{Role: table.Pin, Names: vocab.DriverPin},
	},
	Needs: []table.Role{grey},
}

var rampSchema = table.Schema{
	What: "a grey ramp", Row: "a reading", Example: "level,luminance", SeriesExample: "level,Unit 1,Unit 2",
	Headings: []table.Heading{
		{Role: level, Unit: units.Decimal, Names: vocab.Level},
		{Role: luminance, Unit: units.Percent, Names: vocab.Luminance, TakeFirst: true},
		{Role: green, Unit: units.Decimal, Names: vocab.Green},
		{Role: blue, Unit: units.Decimal, Names: vocab.Blue},
	},
	Yields: vocab.YieldInRamp, Beside: vocab.BesideRamp, Needs: []table.Role{level, luminance}, Measured: true,
}

var flickerSchema = table.Schema{
	What: "a flicker sweep", Row: "a reading", Example: "vcom,flicker", SeriesExample: "vcom,L0,L255",
	Headings: []table.Heading{
		{Role: vcom, Unit: units.Volt, Names: vocab.SweptVCOM, WarnIfUnknown: true},
		{Role: flicker, Unit: units.Percent, Names: vocab.Flicker, WarnIfUnknown: true, TakeFirst: true},
		{Role: grey, Unit: units.Decimal, Names: vocab.SweptGrey},
	},
	Beside: vocab.BesideFlicker, Needs: []table.Role{vcom, flicker}, Measured: true, Grey: grey,
}

var flickerCodesSchema = func() table.Schema {
	s := flickerSchema
	s.Headings = slices.Clone(s.Headings)
	s.Headings[0].Unit, s.Headings[0].Names = units.Decimal, slices.Concat(vocab.SweptCode, vocab.SweptVCOM)
	return s
}()
